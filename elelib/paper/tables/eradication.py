"""Beyond the paper: `eradicate` against its lower bound and two of the paper's strategies.

One row per network. ``bound``, ``eradicate``, ``link_importance`` and ``eigenscore`` are numbers
of links, all to the same criterion: below threshold. The other columns are:

- ``margin``: 1 − β Λ_max(B) / μ after `eradicate`, by ARPACK. Positive means below threshold.
- ``<plan>_components``; ``<plan>_isolated``, the nodes left with no link; and ``<plan>_to_one``,
  the nodes that had several links and are left with one.
- ``<case>_incidence``, ``<case>_stderr`` and ``<case>_absorbed``, from `simulate`. The cases are
  ``intact``; ``pruned`` by `eradicate`; and ``random``, with as many links removed at random.
- ``<plan>_s``: CPU seconds of the whole call, curve included and compilation not.
"""

import time
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

import numpy as np
import pandas as pd
from scipy.sparse.linalg import eigsh

from elelib.containment.eradicate import eradicate
from elelib.containment.plan import Plan
from elelib.containment.removal import contain
from elelib.model.process.quasistationary import simulate
from elelib.model.stationary import beta_for_incidence
from elelib.model.threshold import threshold_matrix
from elelib.networks.catalogue import NAMES
from elelib.networks.network import Network
from elelib.paper.networks import paper_network

PLANNERS: dict[str, Callable[..., Plan]] = {
    "eradicate": eradicate,
    "link_importance": partial(contain, strategy="link_importance", until="threshold"),
    "eigenscore": partial(contain, strategy="eigenscore", until="threshold"),
}


@dataclass(frozen=True)
class Parameters:
    """β gives the intact network this `incidence`. The steps and the seed are for `simulate`."""

    networks: tuple[str, ...] = tuple(NAMES)
    incidence: float = 0.2
    mu: float = 0.5
    transient: int = 10_000
    steps: int = 5_000
    seed: int = 0


QUICK = Parameters(networks=("small-air-transportation", "small-ca-GrQc", "small-power-law"))


def jobs(parameters: Parameters) -> list[str]:
    """One job per network."""
    return list(parameters.networks)


def run(job: str, parameters: Parameters) -> pd.DataFrame:
    """The row of one network."""
    network, mu = paper_network(job), parameters.mu
    beta = beta_for_incidence(network, parameters.incidence, mu)
    row = {"network": job, "nodes": network.n_nodes, "links": network.n_links, "beta": beta}
    cases = {"intact": network}
    clique = Network.from_links(range(12), *np.triu_indices(12, 1))
    for name, planner in PLANNERS.items():
        planner(clique, 0.2, 0.5)  # Compiles or loads the kernels.
        start = time.process_time()
        plan = planner(network, beta, mu)
        seconds = time.process_time() - start
        left = network.without(plan.removed)
        if name == "eradicate":
            cases["pruned"] = left
            row |= {"bound": plan.lower_bound, "margin": margin(left, beta, mu)}
        row |= {
            name: len(plan.removed),
            f"{name}_components": plan.curve["components"].iloc[-1],
            f"{name}_isolated": np.sum(left.degree == 0),
            f"{name}_to_one": np.sum((left.degree == 1) & (network.degree > 1)),
            f"{name}_s": round(seconds, 3),
        }
    shuffled = np.random.default_rng(parameters.seed).permutation(network.n_links)
    cases["random"] = network.keep_links(shuffled < cases["pruned"].n_links)
    transient, steps = parameters.transient, parameters.steps
    for case, graph in cases.items():
        result = simulate(graph, beta, mu, transient=transient, steps=steps, seed=parameters.seed)
        row |= {
            f"{case}_{key}": getattr(result, key) for key in ("incidence", "stderr", "absorbed")
        }
    return pd.DataFrame([row])


def sample(parameters: Parameters) -> pd.DataFrame:
    """The columns that every processor gives alike, for the second network, which is small."""
    row = run(parameters.networks[:2][-1], parameters)
    return row[["network", "bound", "link_importance", "eigenscore"]]


def margin(network: Network, beta: float, mu: float) -> float:
    """1 − β Λ_max(B) / μ, from the paper's matrix, by a solver that no planner uses."""
    linked = np.flatnonzero(network.degree)
    matrix = threshold_matrix(network, beta, mu)[linked][:, linked]
    top = eigsh(matrix, 1, which="LA", v0=np.ones(linked.size), ncv=min(30, linked.size), tol=1e-7)
    return float(1 - beta * top[0][0] / mu)
