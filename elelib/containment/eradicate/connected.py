"""Cuts that split no component: such a cut leaves a spanning forest, which must be harmless."""

from dataclasses import replace

import numpy as np

from elelib.containment.baseline import by_link_importance
from elelib.containment.eradicate.threshold import below_threshold
from elelib.containment.problem import Problem
from elelib.containment.trials import without
from elelib.errors import InputError
from elelib.model.threshold import is_subcritical, leading_mode
from elelib.networks.network import Network

_WAYS_OUT = "Allow the network to split, or give within= to let the epidemic end by chance."


def thinnest(problem: Problem, unwanted: np.ndarray | float = 0.0, enough: float = 0) -> np.ndarray:
    """The least that the limits let remain: the protected links and perhaps a spanning forest.

    The best forest is NP-hard to find. Kruskal's algorithm runs again and again, each time with
    higher tolls on the nodes that it loaded, since a star's eigenvalue grows with Σ β², and on
    those where the eigenvector peaks. `unwanted` is a further toll on each link. The search ends
    early if the eigenvalue falls to `enough`.
    """
    if not problem.keep_connected:
        return problem.protected
    network, intact = problem.network, np.ones(problem.network.n_links, dtype=bool)
    ends, loads = (network.source, network.target), problem.betas**2 + 1e-300
    fixed = 4 * np.log(loads) + np.random.default_rng(0).gumbel(size=loads.size) + unwanted
    tolls, best, lowest = np.zeros(network.n_nodes), intact, np.inf
    every = min(1 + network.n_links // 5000, 20)  # An eigenvector costs far more than a forest.
    for step, rate in enumerate(np.geomspace(2, 0.05, 100), 1):
        scores = fixed + tolls[ends[0]] + tolls[ends[1]]
        forest = problem.fill(intact, scores - scores.min(initial=0) + 1)
        load = sum(np.bincount(end, loads * forest, network.n_nodes) for end in ends)
        tolls += rate * np.log(load + 1e-300)
        if step % every == 0:
            mode = leading_mode(network, problem.betas * forest, problem.mu)
            if mode.value <= enough:
                return forest
            tolls += rate * mode.vector**2 / np.max(mode.vector**2)
            best, lowest = (forest, mode.value) if mode.value < lowest else (best, lowest)
    return best


def reconnect(problem: Problem, links: np.ndarray) -> np.ndarray:
    """The cut `links` to below the threshold or, if it splits a component, one that does not.

    A forest is protected and the search repeated. It is at first one that `links` mostly spares.
    """
    network, removed = problem.network, ~without(problem, links)
    if problem.spare(np.ones(removed.size, dtype=bool), links).all():
        return links
    also = " and the protected links" if problem.protected.any() else ""
    unavoidable = _bridges(network) | problem.protected
    if not is_subcritical(network, problem.betas * unavoidable, problem.mu):
        raise InputError(
            "No plan can end the epidemic and keep the network connected: the bridges, whose loss "
            f"would split it,{also} sustain the epidemic by themselves ({unavoidable.sum():,} "
            f"links). {_WAYS_OUT}"
        )
    cuts, rival = [], by_link_importance(problem)
    for toll in (16, 4, 0):
        forest = thinnest(problem, toll * removed, enough=problem.mu)
        if is_subcritical(network, problem.betas * forest, problem.mu):
            cuts.append(below_threshold(replace(problem, protected=forest))[0])
            break
    if rival.contained("threshold"):
        cuts.append(rival.order())
    if not cuts:
        raise InputError(
            "No plan was found that ends the epidemic and keeps the network connected: the best "
            f"spanning tree found{also} would still sustain it. {_WAYS_OUT}"
        )
    return min(cuts, key=lambda cut: problem.costs[cut].sum())


def _bridges(network: Network) -> np.ndarray:
    import networkx as nx

    return network.link_mask(nx.bridges(nx.Graph(network.pairs())))
