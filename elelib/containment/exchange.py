"""One step of a search by simulation: put back links of low gain, and remove some of high gain.

A link's *gain* is what it adds to the epidemic, as `elelib.model.process.influence` estimates it.
"""

import numpy as np

from elelib._jit import kernel
from elelib.containment.problem import Problem
from elelib.networks.network import Network

# In one step, a node gets or loses one link, and one more for every so many that it has.
_LINKS_PER_CHANGE = 20
# A link that never decided a run still gets a score, so that costs and chance can rank it.
LEAST_GAIN = 1e-30
# Scores are raised at random by up to this factor, which breaks ties.
_JITTER = 1.001


def exchange(
    problem: Problem, alive: np.ndarray, gains: np.ndarray, share: float, rng: np.random.Generator
) -> np.ndarray:
    """Trade up to a `share` of the plan where the `gains` favour it, and meet the budget.

    A gain holds for one change at a time. If all the links of a hub came back at once, they would
    rekindle it. So the changes at each node are limited.
    """
    network = problem.network
    scores = (gains + LEAST_GAIN) / problem.relative_costs * rng.uniform(1, _JITTER, gains.size)

    # The removed links of lowest score come back: enough to meet the budget, and the share more.
    removed = np.flatnonzero(~alive)
    back = _apart(network, alive, removed[np.argsort(scores[removed])])
    overspent = problem.costs @ ~alive - problem.budget
    n_needed = np.searchsorted(np.cumsum(problem.costs[back]), overspent) + 1
    n_traded = share * min(removed.size, alive.sum())
    back = back[: int(n_needed + n_traded)]
    restored = alive.copy()
    restored[back] = True

    # They compete for the budget with the kept links of highest score.
    kept = np.flatnonzero(alive & ~problem.protected)
    kept = kept[np.argsort(-scores[kept])]
    rivals = _apart(network, alive, kept[problem.spare(restored, kept)])
    offered = np.zeros(alive.size, dtype=bool)
    offered[back] = True
    offered[rivals] = True
    return problem.fill(restored, scores * offered)


def cooled(ends: tuple[float, float], elapsed: float) -> float:
    """The value that falls geometrically between its `ends` as `elapsed` goes from 0 to 1."""
    first, last = ends
    return first * (last / first) ** elapsed


def crowding(problem: Problem, alive: np.ndarray) -> np.ndarray:
    """A rough gain for links that no simulation has counted: β times the degrees at their ends."""
    network = problem.network
    degree = _degrees(network, alive)
    return problem.betas * degree[network.source] * degree[network.target]


def _apart(network: Network, alive: np.ndarray, links: np.ndarray) -> np.ndarray:
    """`links`, less those that would change one node's degree by too much in one step."""
    room = 1 + _degrees(network, alive) // _LINKS_PER_CHANGE
    return links[_while_room(network.source[links], network.target[links], room)]


def _degrees(network: Network, alive: np.ndarray) -> np.ndarray:
    ends = np.append(network.source[alive], network.target[alive])
    return np.bincount(ends, minlength=network.n_nodes)


@kernel
def _while_room(source: np.ndarray, target: np.ndarray, room: np.ndarray) -> np.ndarray:
    """Take links in order while both their ends have `room`. True for those."""
    taken = np.zeros(source.size, dtype=np.bool_)
    for e in range(source.size):
        if room[source[e]] and room[target[e]]:
            taken[e] = True
            room[source[e]] -= 1
            room[target[e]] -= 1
    return taken
