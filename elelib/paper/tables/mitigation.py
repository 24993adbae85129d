"""What a budget of links buys, and who pays: `mitigate` against link importance. Beyond the paper.

Each case has three rows, whose ``strategy`` is ``intact``, ``link_importance`` or ``mitigate``.
Neither strategy may split the network. The ``experiment`` is ``networks`` (every network, one
incidence, one budget) or ``budgets`` (two networks at the paper's β, many budgets).

``incidence`` comes from the equations and ``montecarlo`` from simulation. ``one_link`` counts the
nodes that had several links and are left with one, ``risk_rises`` the nodes whose P(infected)
grows, and ``distance`` is the mean number of hops from a sample of nodes, the same in all rows.
"""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from elelib.containment.baseline import by_link_importance
from elelib.containment.mitigate import mitigate
from elelib.containment.problem import as_problem
from elelib.model.process.quasistationary import simulate
from elelib.model.stationary import solve
from elelib.networks.catalogue import NAMES
from elelib.networks.network import Network
from elelib.paper.networks import paper_network
from elelib.paper.tables._sweeps import rounded_beta


@dataclass(frozen=True)
class Parameters:
    """A budget is a fraction of the links, rounded down. `swept` pairs networks with their β."""

    networks: tuple[str, ...] = tuple(NAMES)
    mu: float = 0.5
    incidence: float = 0.2
    fraction: float = 0.1
    swept: tuple[tuple[str, float], ...] = (("air-transportation", 0.06), ("ca-GrQc", 0.11))
    fractions: tuple[float, ...] = (0.02, 0.05, 0.1, 0.2, 0.3, 0.4, 0.5, 0.6)
    transient: int = 5_000
    steps: int = 5_000
    sources: int = 256
    seed: int = 1


QUICK = Parameters(
    networks=("small-air-transportation",),
    swept=(("small-air-transportation", 0.06), ("small-ca-GrQc", 0.11)),
    fractions=(0.1, 0.3),
)


def jobs(parameters: Parameters) -> list[str]:
    """One job per network and experiment."""
    return [*parameters.networks, *(f"{name}@budgets" for name, _ in parameters.swept)]


def run(job: str, parameters: Parameters) -> pd.DataFrame:
    """The rows of one job."""
    name, _, swept = job.partition("@")
    network = paper_network(name)
    if swept:
        beta, fractions = dict(parameters.swept)[name], parameters.fractions
    else:
        beta = rounded_beta(network, parameters.incidence, parameters.mu)
        fractions = (parameters.fraction,)
    setting = {"experiment": swept or "networks", "network": name, "mu": parameters.mu}
    setting |= {"beta": beta, "nodes": network.n_nodes, "links": network.n_links}
    return pd.DataFrame(
        setting | row
        for fraction in fractions
        for row in _case(network, beta, fraction, parameters)
    )


def sample(parameters: Parameters) -> pd.DataFrame:
    """The rows of the second network, which is the smallest, computed again."""
    return run(parameters.networks[:2][-1], parameters)


def link_importance_plan(network: Network, beta: float, mu: float, budget: int) -> np.ndarray:
    """True for each link that stays when link importance spends `budget`, sparing every bridge."""
    problem = as_problem(network, beta, mu, keep_connected=True)
    return by_link_importance(replace(problem, budget=budget)).alive


def mean_distance(network: Network, sources: np.ndarray) -> float:
    """The mean number of hops from `sources` to the other nodes of a connected network.

    Each bit of a word carries the breadth-first search of one source.
    """
    adjacency, total = network.adjacency(), 0
    for start in range(0, sources.size, 64):
        group = sources[start : start + 64]
        seen = np.zeros(network.n_nodes, dtype=np.uint64)
        seen[group] = np.uint64(1) << np.arange(group.size, dtype=np.uint64)
        front, hops = seen.copy(), 0
        while front.any():
            front = np.bitwise_or.reduceat(front[adjacency.indices], adjacency.indptr[:-1]) & ~seen
            seen |= front
            hops += 1
            total += hops * int(np.bitwise_count(front).sum())
    return total / (sources.size * (network.n_nodes - 1))


def _case(network: Network, beta: float, fraction: float, parameters: Parameters) -> list[dict]:
    mu, budget = parameters.mu, int(fraction * network.n_links)
    plan = mitigate(network, beta, mu, budget)
    variants = {
        "intact": network,
        "link_importance": network.keep_links(link_importance_plan(network, beta, mu, budget)),
        "mitigate": network.without(plan.removed),
    }
    sources = np.random.default_rng(parameters.seed).permutation(network.n_nodes)
    states = {strategy: solve(pruned, beta, mu) for strategy, pruned in variants.items()}
    rows = []
    for strategy, pruned in variants.items():
        state = states[strategy]
        simulated = simulate(
            pruned,
            beta,
            mu,
            transient=parameters.transient,
            steps=parameters.steps,
            seed=parameters.seed,
        )
        rows.append(
            {
                "fraction": fraction,
                "budget": budget,
                "strategy": strategy,
                "removed": network.n_links - pruned.n_links,
                "components": pruned.components().max() + 1,
                "incidence": state.incidence,
                "montecarlo": simulated.incidence,
                "stderr": simulated.stderr,
                "absorbed": simulated.absorbed,
                "one_link": np.sum((pruned.degree == 1) & (network.degree > 1)),
                "risk_rises": np.sum(state.infected > states["intact"].infected + 1e-8),
                "distance": mean_distance(pruned, sources[: parameters.sources]),
                "note": plan.note if strategy == "mitigate" else "",
            }
        )
    return rows
