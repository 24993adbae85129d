"""Cut links until the rest are below threshold, and put back those that fit."""

from dataclasses import replace

import numpy as np

from elelib.containment.eradicate_problem import MARGIN, Problem
from elelib.networks.components import component_roots


def seal(problem: Problem) -> Problem:
    """`problem`, changed so that its protected links pass the test with its margin.

    A component of them may lie at the threshold itself. It can then take no further link, so
    those are ruled out, and the component is treated as if it transmitted nothing.
    """
    source, target = problem.source, problem.target
    while True:
        live = problem.protected & (problem.a > 0)
        below, x = problem.witness(live)
        if below:
            return problem
        root = component_roots(problem.n_nodes, source[live], target[live])
        room = np.bincount(root, x * problem.slack(live, x))
        roots = root[source[live]]
        inside = root == roots[np.argmin(room[roots])]
        touches = (inside[source] | inside[target]) & (problem.a > 0)
        load = np.where(touches & ~live, 2 * problem.capacity + 1, problem.load)
        problem = replace(problem, a=problem.a * ~touches, g=problem.g * ~touches, load=load)


def repair(problem: Problem, kept: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """A subset of `kept` that is below threshold, and its witness.

    The protected links must pass the test by themselves: see `seal`.
    """
    kept, cuts = kept.copy(), 0
    while True:
        below, x = problem.witness(kept)
        if below:
            return kept, x
        merit = np.where(kept & ~problem.protected, problem.score(x) / problem.worth, -np.inf)
        # A large network can be above threshold in many places at once. Take at most one link
        # from each, and more places as the count of cuts shows that there are many.
        peak = np.full(problem.n_nodes, -np.inf)
        np.maximum.at(peak, problem.source, merit)
        np.maximum.at(peak, problem.target, merit)
        excess = -x * problem.slack(kept, x)
        is_peak = (merit >= peak[problem.source]) & (merit >= peak[problem.target]) & (merit > 0)
        growing = excess[problem.source] + excess[problem.target] > 0
        peaks = np.flatnonzero(is_peak & growing)
        peaks = peaks[np.unique(problem.source[peaks], return_index=True)[1]]
        peaks = peaks[np.unique(problem.target[peaks], return_index=True)[1]]
        chosen = peaks[np.argsort(-merit[peaks], kind="stable")[: cuts // 4]]
        chosen = np.union1d(chosen, [np.argmax(merit)])
        kept[chosen] = False
        cuts += chosen.size


def put_back(problem: Problem, kept: np.ndarray, x: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """`kept`, whose witness is `x`, with further links that fit, and the new witness.

    Links that join two components go first, then those that strain the threshold least for their
    cost. Each trial solves the whole network, so a large one stops after 20 links have failed.
    """
    untried = ~kept & problem.allowed
    batch, failures = 1, 20 + 50_000 // kept.size
    queue = None
    while failures:
        if queue is None:
            strain, room = _strain(problem, kept, x)
            load = problem.at_nodes(kept * problem.load)
            fullest = np.maximum(load[problem.source], load[problem.target])
            untried &= (strain < room) & (fullest + problem.load <= problem.capacity * (1 + 1e-9))
            root = component_roots(problem.n_nodes, problem.source[kept], problem.target[kept])
            queue = np.flatnonzero(untried)
            inside = root[problem.source[queue]] == root[problem.target[queue]]
            queue = queue[np.lexsort(((strain / problem.worth)[queue], inside))]
        queue = queue[untried[queue]]
        if not queue.size:
            break
        links, trial = queue[:batch], kept.copy()
        trial[links] = True
        below, found = problem.witness(trial)
        if below:
            untried[links] = False
            kept, x, batch, queue = trial, found, 2 * batch, None
        elif links.size > 1:
            batch = max(1, links.size // 4)
        else:
            untried[links] = False
            strain, room = _strain(problem, kept, found)
            untried &= strain < room
            failures -= 1
    return kept, x


def _strain(problem: Problem, kept: np.ndarray, x: np.ndarray) -> tuple[np.ndarray, float]:
    """How far each further link lowers x·H·x, once x adapts at one of its ends, and x·H·x.

    A link that lowers it to zero cannot be put back, now or after others.
    """
    slack = problem.slack(kept, x)
    diagonal = 1 - MARGIN + problem.at_nodes(kept * problem.g)
    at_source, at_target = (
        (pull - slack[end]) ** 2 / (diagonal[end] + problem.g)
        for pull, end in zip(problem.pulls(x), (problem.source, problem.target), strict=True)
    )
    return problem.score(x) + np.maximum(at_source, at_target), float(np.sum(x * slack))
