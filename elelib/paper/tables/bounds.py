"""Beyond the paper: a proven lower bound for each of the 900 settings of Figs. 4 and 5.

One row per ``network``, ``mu`` and ``rho_ini``. No plan with fewer than ``bound`` links brings the
equations to their threshold. The bound is the one that `certified_bound` reads from the search's
certificate. ``eradicate``, ``link_importance`` and ``degree_product`` are the links that these
methods remove until that same threshold, which is stricter than the ρ < 1/N of the figures.
"""

from bisect import bisect_left
from dataclasses import dataclass, replace
from itertools import product, repeat

import pandas as pd

from elelib.containment import strategies
from elelib.containment.certificate import certified_bound
from elelib.containment.eradicate.quadratic import pose
from elelib.containment.eradicate.starts import by_degrees
from elelib.containment.eradicate.threshold import below_threshold
from elelib.containment.problem import Problem, as_problem
from elelib.containment.remainder import default_batch
from elelib.containment.trials import without
from elelib.model.stationary import beta_for_incidence
from elelib.networks.network import Network
from elelib.paper.networks import paper_network
from elelib.paper.sweep import follow_epidemic
from elelib.paper.tables import real, synthetic


@dataclass(frozen=True)
class Parameters:
    """The settings of the tables ``synthetic`` and ``real``.

    Link importance takes ⌈L/1000⌉ links at a time on every network, as `compare` does by default.
    The degree product takes one at a time.
    """

    networks: tuple[str, ...] = (*synthetic.Parameters().networks(), *real.Parameters.networks)
    mus: tuple[float, ...] = real.Parameters.mus
    incidences: tuple[float, ...] = real.Parameters.incidences


QUICK = Parameters(networks=(*synthetic.QUICK.networks(), *real.QUICK.networks), mus=real.QUICK.mus)


def jobs(parameters: Parameters) -> list[str]:
    """One job per network."""
    return list(parameters.networks)


def run(job: str, parameters: Parameters) -> pd.DataFrame:
    """The rows of one network."""
    network = paper_network(job)
    settings = product(parameters.mus, parameters.incidences)
    return pd.DataFrame([_row(network, mu, incidence) for mu, incidence in settings])


def sample(parameters: Parameters) -> pd.DataFrame:
    """The first network at the first μ, without the plan: another processor can steer that."""
    rows = run(parameters.networks[0], replace(parameters, mus=parameters.mus[:1]))
    return rows.drop(columns="eradicate")


def _row(network: Network, mu: float, incidence: float) -> dict[str, object]:
    # Rounded, so that the table holds the very β that the bound is for.
    beta = float(f"{beta_for_incidence(network, incidence, mu):.6g}")
    problem = as_problem(network, beta, mu)
    plan, _, proof = below_threshold(problem)
    certificate = pd.DataFrame(proof, network.labels, ["x", "lambda"])
    sizes = repeat(default_batch(network))
    ranked = follow_epidemic(network, beta, mu, strategies.link_importance, sizes, "threshold")
    return {
        "network": network.name,
        "mu": mu,
        "rho_ini": incidence,
        "beta": beta,
        "nodes": network.n_nodes,
        "links": network.n_links,
        "bound": certified_bound(network, beta, mu, certificate),
        "eradicate": plan.size,
        "link_importance": ranked.links.size,
        "degree_product": _by_degree_product(problem),
    }


def _by_degree_product(problem: Problem) -> int:
    """The links needed by a rule that knows nothing of the epidemic."""
    order = by_degrees(problem)
    form = pose(problem)

    def is_below(size: int) -> bool:
        return form.witness(without(problem, order[:size]))[0]

    return bisect_left(range(order.size), True, key=is_below)
