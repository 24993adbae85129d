"""Which sets of links a plan may remove, and the greedy way to fill one."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from elelib._jit import kernel
from elelib.containment.remainder import Remainder
from elelib.containment.strategies import Chooser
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

    def left(self, removed: np.ndarray) -> float:
        """What remains of the budget after removing these links."""
        return self.budget * (1 + ROUNDING) - float(self.costs[removed].sum())

    def admissible(self, alive: np.ndarray, links: np.ndarray) -> np.ndarray:
        """Go through `links` in order, removing each that the limits allow. True for those."""
        allowed = np.ones(links.size, dtype=bool)
        if self.keep_connected:
            allowed = spare(self.network, alive, links)
        return _affordable(self.costs[links], allowed, self.left(~alive))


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
        if allowed[e] and costs[e] <= max(left, 0.0):
            bought[e] = True
            left -= costs[e]
    return bought


def spend(problem: Problem, remainder: Remainder, choose: Chooser, batch: int, bar: Any) -> None:
    """Remove what `choose` ranks highest, `batch` links a step, skipping what is not allowed.

    It ends when the epidemic does, or when no link that carries it is allowed.
    """
    remainder.has_protected = True
    while not remainder.contained("threshold"):
        before = remainder.n_removed
        while (size := before + batch - remainder.n_removed) and _step(
            problem, remainder, choose, size
        ):
            pass
        if remainder.n_removed == before:
            return
        bar.update(remainder.n_removed - before)


def _step(problem: Problem, remainder: Remainder, choose: Chooser, size: int) -> bool:
    """Remove or rule out at least one link, and remove at most `size`. False if there is none."""
    remainder.removable &= problem.costs <= max(problem.left(~remainder.alive), 0)
    if not remainder.removable.any():
        return False
    count = size
    while True:
        links = choose(count)
        allowed = problem.admissible(remainder.alive, links)
        if allowed.sum() >= size or links.size < count:
            break
        count *= 4
    taken = links[allowed][:size]
    remainder.remove(taken)
    return bool(taken.size)
