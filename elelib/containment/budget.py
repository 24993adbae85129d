"""Which sets of links a plan with a budget may remove, and the greedy ways to fill one.

The sets whose removal splits no component form a matroid. So with equal costs, going down a
ranking and skipping each bridge gives the allowed set of the highest total score.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from elelib._jit import kernel
from elelib._runtime import progress
from elelib.containment.ranking import top
from elelib.containment.remainder import Remainder, default_batch
from elelib.containment.strategies import Chooser, link_importance
from elelib.networks.components import component_roots
from elelib.networks.network import Network

# Costs that add up to the budget on paper may exceed it by rounding: 0.1 + 0.2 > 0.3.
ROUNDING = 1e-12


@dataclass(frozen=True, eq=False)
class Problem:
    """An epidemic, and the limits on the links to remove. Arrays hold one value per link."""

    network: Network
    betas: np.ndarray
    mu: float
    costs: np.ndarray
    budget: float
    protected: np.ndarray
    keep_connected: bool

    @cached_property
    def prices(self) -> np.ndarray:
        """The costs, fit to divide by: a free link is far cheaper than any other."""
        paid = self.costs > 0
        if not paid.any():
            return np.ones(self.costs.size)
        return np.where(paid, self.costs / self.costs[paid].min(), 1e-6)

    def left(self, alive: np.ndarray) -> float:
        """What remains of the budget when only the links `alive` do."""
        return max(self.budget * (1 + ROUNDING) - float(self.costs @ ~alive), 0.0)

    def candidates(self, alive: np.ndarray) -> np.ndarray:
        """True for each remaining link that is not protected and can be paid for."""
        return alive & ~self.protected & (self.costs <= self.left(alive))

    def admissible(self, alive: np.ndarray, links: np.ndarray) -> np.ndarray:
        """Go through `links` in order, removing each that the limits allow. True for those."""
        allowed = np.ones(links.size, dtype=bool)
        if self.keep_connected:
            allowed = spare(self.network, alive, links)
        return _affordable(self.costs[links], allowed, self.left(alive))

    def fill(self, alive: np.ndarray, scores: np.ndarray) -> np.ndarray:
        """`alive`, less the links of highest positive score that the limits allow."""
        among = np.flatnonzero(self.candidates(alive) & (scores > 0))
        if not among.size:
            return alive
        scores, costs, left = scores[among], self.costs[among], self.left(alive)
        # Only the head of the ranking is sorted, and it grows until the budget runs out in it.
        count = 16 + 2 * int(among.size * min(left / (costs.sum() or np.inf), 1))
        while True:
            head = ranked(scores, count)
            taken = head[self.admissible(alive, among[head])]
            if count >= among.size or left - costs[taken].sum() < costs.min():
                break
            count *= 4
        alive = alive.copy()
        alive[among[taken]] = False
        return alive


def ranked(scores: np.ndarray, count: int) -> np.ndarray:
    """`top` for positive scores of any range: a tie is a ratio near 1, not a small difference."""
    logs = np.log(scores)
    return top(logs - logs.min(initial=0) + 1, count)[0]


def spare(network: Network, alive: np.ndarray, links: np.ndarray) -> np.ndarray:
    """True for each of `links` that splits no component, once the earlier such ones are gone.

    The others are the links that Kruskal's algorithm keeps when it meets `links` last, backwards.
    """
    others = alive.copy()
    others[links] = False
    roots = component_roots(network.n_nodes, network.source[others], network.target[others])
    return _closes_cycle(roots, network.source[links], network.target[links])


@kernel
def _closes_cycle(root: np.ndarray, source: np.ndarray, target: np.ndarray) -> np.ndarray:
    """Add links, last first, to the union-find forest `root`. True where the ends were joined."""
    out = np.empty(source.size, dtype=np.bool_)
    for e in range(source.size - 1, -1, -1):
        i, j = source[e], target[e]
        while root[i] != i:
            root[i] = root[root[i]]
            i = root[i]
        while root[j] != j:
            root[j] = root[root[j]]
            j = root[j]
        out[e] = i == j
        root[max(i, j)] = min(i, j)
    return out


@kernel
def _affordable(costs: np.ndarray, allowed: np.ndarray, left: float) -> np.ndarray:
    """Buy in order each allowed link that still fits. True for those."""
    bought = np.zeros(costs.size, dtype=np.bool_)
    for e in range(costs.size):
        if allowed[e] and costs[e] <= left:
            bought[e] = True
            left -= costs[e]
    return bought


def by_link_importance(problem: Problem) -> Remainder:
    """The paper's removal, in the batches of `contain`, skipping links that the limits forbid.

    It ends when the epidemic does, or when no link that carries it is allowed.
    """
    remainder = Remainder(problem.network, problem.betas, problem.mu, problem.protected)
    remainder.has_protected = True  # Links become unremovable on the way.
    choose = link_importance(remainder, np.random.default_rng(0))
    batch, going = default_batch(problem.network), True
    with progress("Removing by link_importance", unit="link") as bar:
        while going and not remainder.contained("threshold"):
            goal = remainder.n_removed + batch
            while going and remainder.n_removed < goal:
                going = _step(problem, remainder, choose, goal - remainder.n_removed)
            bar.update(batch)
    return remainder


def _step(problem: Problem, remainder: Remainder, choose: Chooser, size: int) -> bool:
    """Remove up to `size` links, or rule some out. False if there are none left to consider."""
    remainder.removable &= problem.candidates(remainder.alive)
    if not remainder.removable.any():
        return False
    count = size
    while True:
        links = choose(count)
        chosen = np.flatnonzero(problem.admissible(remainder.alive, links))[:size]
        if chosen.size == size or links.size < count:
            break
        count *= 4
        remainder.system.solve(1e-9)  # Now the order within the ranking counts, not just its set.
    # Where money was no object, a skipped link was a bridge, and a bridge stays one.
    seen = links[: chosen[-1]] if chosen.size else links
    if not chosen.size or problem.costs[seen].sum() <= problem.left(remainder.alive):
        remainder.removable[seen] = False
    remainder.remove(links[chosen])
    return bool(links.size)
