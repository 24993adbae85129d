"""A strategy's order of removal, for comparisons that judge its prefixes by another test."""

import math
from typing import Any

import numpy as np

from elelib._runtime import progress
from elelib.arguments import whole_number
from elelib.containment.remainder import Remainder
from elelib.containment.removal import batches
from elelib.containment.strategies import as_strategy, named
from elelib.containment.strategies.scored import Rule
from elelib.model.epidemic import Epidemic

# These have nothing to say once the epidemic is contained.
_NEED_THE_STATE = ("link_importance", "node_infectivity")

# Exact betweenness would search from all N nodes for every ranking.
_OPTIONS = {"betweenness": {"sources": 128, "memory": 0.85}}

# How often the links are ranked, and the strategies that lose most by coarse batches.
_USUAL_RANKINGS = 200
_RANKINGS = {"link_importance": 800, "eigenscore": 800, "non_backtracking": 400}


def default_rankings(name: str) -> int:
    """How often `removal_order` ranks the links for a strategy, unless it is told."""
    return _RANKINGS.get(name, _USUAL_RANKINGS)


def removal_order(
    epidemic: Epidemic,
    name: str | Rule,
    count: int | None = None,
    *,
    seed: int = 0,
    rankings: int | None = None,
    protected: np.ndarray | None = None,
    **options: Any,
) -> np.ndarray:
    """The positions of the first `count` links that a strategy removes, by default of all.

    Links in the mask `protected` are left out. A smaller `count` gives a prefix of the same order.
    Ranking t ends at a share (t / `rankings`)² of the links, so short prefixes are scored most
    often. By default there are 200 to 800 rankings, as `default_rankings` gives them.

    Where the strategy has nothing left to say, as link importance once ρ < 1/N, the degree product
    goes on. `options` go to the strategy. Betweenness is sampled, unless they are
    ``sources=None, memory=0``. A named strategy knows no times or directions, and ranks the
    summed network.
    """
    strategy = as_strategy(name, epidemic.network)
    rng = np.random.default_rng(whole_number("seed", seed))
    built_in = "" if callable(name) else name
    if rankings is None:
        rankings = default_rankings(built_in)
    rankings = whole_number("rankings", rankings, 1)
    remainder = Remainder(epidemic.summed(), protected, refine=False)
    choose = strategy(remainder, rng, **(_OPTIONS.get(built_in, {}) | options))
    n_links = int(remainder.removable.sum())
    count = n_links if count is None else min(whole_number("count", count), n_links)
    # Each size is worked out when its turn comes, since a batch may overshoot.
    ends = (math.ceil(n_links * step**2 / rankings**2) for step in range(1, rankings + 1))
    sizes = (end - remainder.n_removed for end in ends if end > remainder.n_removed)

    def done() -> bool:
        if remainder.n_removed >= count:
            return True
        return built_in in _NEED_THE_STATE and remainder.contained()

    with progress("Ranking the links", count, "link") as bar:
        for size in batches(remainder, choose, sizes, done):
            bar.update(size)
    by_degrees = named("degree_product")(remainder, rng)
    while remainder.n_removed < count:
        remainder.remove(by_degrees(n_links))
    return remainder.order()[:count]
