"""What the tables of total containment share: their configurations and rows."""

import zlib
from collections.abc import Callable, Iterable, Iterator
from functools import partial
from itertools import repeat
from typing import Any, TypeAlias

import numpy as np
import pandas as pd

from elelib.containment import strategies
from elelib.containment.removal import batch_sizes
from elelib.errors import InputError
from elelib.model.stationary import beta_for_incidence
from elelib.networks.network import Network
from elelib.paper.sweep import FixedOrder, Outcome, follow_epidemic

#: From β and μ to the outcome of each variant that a table compares.
Experiment: TypeAlias = Callable[[float, float], dict[Any, Outcome]]

PAIR = ("link_importance", "eigenscore")


def sweep(
    name: str,
    network: Network,
    mus: Iterable[float],
    incidences: Iterable[float],
    column: str,
    variants: Iterable[Any],
    experiment: Experiment,
) -> pd.DataFrame:
    """One row per μ, initial incidence and variant, which goes in `column`.

    An incidence that no β reaches keeps its rows, with the reason as their ``note``.
    """
    rows = []
    for mu in mus:
        for incidence in incidences:
            try:
                beta, note = beta_for_incidence(network, incidence, mu), ""
            except InputError as error:
                beta, note = np.nan, str(error)
            outcomes = {} if note else experiment(beta, mu)
            setting = {"network": name, "mu": mu, "rho_ini": incidence, "beta": beta}
            size = {"nodes": network.n_nodes, "links": network.n_links, "note": note}
            for variant in variants:
                result = measure(network, outcomes.get(variant))
                rows.append(setting | {column: variant} | result | size)
    return pd.DataFrame(rows)


def measure(network: Network, outcome: Outcome | None) -> dict[str, float]:
    """The columns that say where a removal ended. They are empty if it was not run."""
    if outcome is None:
        return dict.fromkeys(("fraction_removed", "components", "removed", "steps"), np.nan)
    keep = np.ones(network.n_links, dtype=bool)
    keep[outcome.links] = False
    return {
        "fraction_removed": outcome.links.size / network.n_links,
        "components": network.keep_links(keep).components().max() + 1,
        "removed": outcome.links.size,
        "steps": outcome.sizes.size,
    }


def node_schedule(
    network: Network, beta: float, mu: float
) -> tuple[Outcome, Callable[[], Iterator[int]]]:
    """The run of node infectivity, and a source of its batch sizes for the other strategies."""
    outcome = follow_epidemic(network, beta, mu, strategies.node_infectivity, repeat(1))
    return outcome, partial(batch_sizes, outcome.sizes.tolist() or 1, network)


def five_strategies(
    network: Network, beta: float, mu: float, betweenness: strategies.Strategy | None, seed: int
) -> dict[str, Outcome]:
    """The paper's comparison, in the steps of node infectivity. None leaves betweenness out."""
    by_node, sizes = node_schedule(network, beta, mu)
    by_link = follow_epidemic(network, beta, mu, strategies.link_importance, sizes())
    structural = {
        "eigenscore": strategies.eigenscore,
        "betweenness": betweenness,
        "random": strategies.random,
    }
    return {"node_infectivity": by_node, "link_importance": by_link} | {
        name: FixedOrder(network, strategy, sizes(), seed).outcome(beta, mu)
        for name, strategy in structural.items()
        if strategy is not None
    }


def ranked_once(
    network: Network, strategy: strategies.Strategy, rankings: int
) -> strategies.Strategy:
    """A structural strategy, scored anew after every ⌈L / rankings⌉ links for all who use it."""
    return FixedOrder(network, strategy, repeat(-(-network.n_links // rankings))).replay


def against_eigenscore(network: Network, batch: int, names: Iterable[str] = PAIR) -> Experiment:
    """Link importance and eigenscore at one batch size. Eigenscore's order serves every β and μ."""
    by_eigenscore = FixedOrder(network, strategies.eigenscore, repeat(batch))

    def by_importance(beta: float, mu: float) -> Outcome:
        return follow_epidemic(network, beta, mu, strategies.link_importance, repeat(batch))

    ways = dict(zip(PAIR, (by_importance, by_eigenscore.outcome), strict=True))
    return lambda beta, mu: {name: ways[name](beta, mu) for name in names}


def rounded_beta(network: Network, incidence: float, mu: float) -> float:
    """The β of an incidence, to six digits, which a table holds exactly.

    Its last bits depend on the machine, and would steer the simulations and searches.
    """
    return float(f"{beta_for_incidence(network, incidence, mu):.6g}")


def configuration_seed(seed: int, name: str, beta: float, mu: float) -> int:
    """A seed of its own for each configuration, whichever job computes it."""
    return zlib.crc32(f"{seed} {name} {beta:.4g} {mu}".encode())
