"""Beyond the paper: two rules, run until the threshold for which the table ``bounds`` holds.

The paper stops at ρ < 1/N, which can take fewer links than that bound. ``link_importance`` takes
⌈L/1000⌉ links at a time, as `compare` does by default. ``degree_product`` takes one at a time. It
is the control: a rule that knows nothing of the epidemic.
"""

from bisect import bisect_left
from dataclasses import dataclass, replace
from itertools import repeat

import numpy as np
import pandas as pd

from elelib.containment.eradicate.quadratic import pose
from elelib.containment.eradicate.starts import by_degrees
from elelib.containment.problem import Problem, as_problem
from elelib.containment.remainder import default_batch
from elelib.containment.strategies import link_importance
from elelib.containment.trials import without
from elelib.paper.networks import paper_network
from elelib.paper.sweep import follow_epidemic
from elelib.paper.tables import bounds, tournament


@dataclass(frozen=True)
class Parameters(bounds.Parameters):
    """The networks of up to 100,000 links. Near the threshold, larger ones are very slow."""

    networks: tuple[str, ...] = tuple(
        name
        for name in bounds.Parameters.networks
        if name.startswith("ggm") or name in tournament.Parameters.networks
    )


QUICK = Parameters(**vars(bounds.QUICK))


def jobs(parameters: Parameters) -> list[str]:
    """One job per network."""
    return list(parameters.networks)


def run(job: str, parameters: Parameters) -> pd.DataFrame:
    """The rows of one network."""
    network = paper_network(job)
    by_degree = by_degrees(as_problem(network, 1.0, 1.0))  # The order is the same at any rates.
    rows = []
    for problem, setting in bounds.settings(network, parameters):
        model = network, problem.beta, problem.mu
        sizes = repeat(default_batch(network))
        ranked = follow_epidemic(*model, link_importance, sizes, until="threshold")
        setting["link_importance"] = ranked.links.size
        setting["degree_product"] = _shortest_prefix(problem, by_degree)
        rows.append(setting)
    return pd.DataFrame(rows)


def sample(parameters: Parameters) -> pd.DataFrame:
    """The first network, at the first μ."""
    return run(parameters.networks[0], replace(parameters, mus=parameters.mus[:1]))


def _shortest_prefix(problem: Problem, order: np.ndarray) -> int:
    """How many links of `order` bring the equations below their threshold."""
    form = pose(problem)

    def is_below(size: int) -> bool:
        return form.witness(without(problem, order[:size]))[0]

    return bisect_left(range(order.size), True, key=is_below)
