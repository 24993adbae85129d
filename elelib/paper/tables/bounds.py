"""Beyond the paper: a proven lower bound for each of the 900 settings of Figs. 4 and 5.

One row per ``network``, ``mu`` and ``rho_ini``. No plan with fewer than ``bound`` links brings the
equations to their threshold, and the plan of ``eradicate`` does. The bound is the one that
`certified_bound` reads from the search's certificate.
"""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import product
from typing import Any

import pandas as pd

from elelib.containment.certificate import certified_bound
from elelib.containment.eradicate.threshold import below_threshold
from elelib.containment.problem import Problem, as_problem
from elelib.networks.network import Network
from elelib.paper.networks import paper_network
from elelib.paper.tables import real, synthetic
from elelib.paper.tables._sweeps import rounded_beta


@dataclass(frozen=True)
class Parameters:
    """The settings of the tables ``synthetic`` and ``real``."""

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
    rows = []
    for problem, setting in settings(network, parameters):
        plan, _, proof = below_threshold(problem)
        certificate = pd.DataFrame(proof, network.labels, ["x", "lambda"])
        bound = certified_bound(network, problem.beta, problem.mu, certificate)
        size = {"nodes": network.n_nodes, "links": network.n_links}
        rows.append(setting | size | {"bound": bound, "eradicate": plan.size})
    return pd.DataFrame(rows)


def sample(parameters: Parameters) -> pd.DataFrame:
    """The first network at the first μ, without the plan: another processor can steer that."""
    rows = run(parameters.networks[0], replace(parameters, mus=parameters.mus[:1]))
    return rows.drop(columns="eradicate")


def settings(network: Network, parameters: Parameters) -> Iterator[tuple[Problem, dict[str, Any]]]:
    """Each epidemic on a network, and the columns that describe it."""
    for mu, incidence in product(parameters.mus, parameters.incidences):
        beta = rounded_beta(network, incidence, mu)
        setting = {"network": network.name, "mu": mu, "rho_ini": incidence, "beta": beta}
        yield as_problem(network, beta, mu), setting
