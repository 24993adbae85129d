"""Where a removal ends, without its curve: what the large comparisons of strategies need.

Scores are not refined, and a step that barely changes the incidence is followed by one Newton step
only. Links with nearly equal scores can therefore go in another order than in `contain`. The test
of containment is the same.
"""

from bisect import bisect_left
from collections.abc import Iterator
from itertools import repeat
from typing import NamedTuple

import numpy as np

from elelib.containment.remainder import Chooser, Remainder
from elelib.containment.removal import batches, remove_batch
from elelib.containment.strategies import Strategy, node_infectivity
from elelib.model.epidemic import as_epidemic
from elelib.networks.network import Network

# The search for a fixed order's end takes at most this many strides before it bisects.
_STRIDES = 50


class Outcome(NamedTuple):
    """The positions of the links removed until containment, and the size of each step."""

    links: np.ndarray
    sizes: np.ndarray


def follow_epidemic(
    network: Network,
    beta: float,
    mu: float,
    strategy: Strategy,
    sizes: Iterator[int],
    until: str = "incidence",
) -> Outcome:
    """Run a strategy whose ranking depends on the state, and so needs a solve at every step."""
    remainder = Remainder(as_epidemic(network, beta, mu), refine=False)
    choose, ends = strategy(remainder, np.random.default_rng(0)), [0]
    system = remainder.system

    def done() -> bool:
        # A full solve now and then checks that the tracked state is the stable one.
        tracked = len(ends) % 16 != 1 and system.track() and system.incidence * network.n_nodes > 2
        return not tracked and remainder.contained(until)

    def choose_once(size: int) -> np.ndarray:
        if remainder.n_removed > ends[-1]:  # The ranking did not fill the batch.
            remainder.solve_coarsely()
        return choose(size)

    sizes = repeat(1) if strategy is node_infectivity else sizes
    for _ in batches(remainder, choose_once, sizes, done):
        ends.append(remainder.n_removed)
    return Outcome(remainder.order(), np.diff(ends))


class FixedOrder:
    """The order of a strategy that ignores the epidemic. It is extended only as far as needed."""

    def __init__(
        self, network: Network, strategy: Strategy, sizes: Iterator[int], seed: int = 0
    ) -> None:
        self._network, self._sizes, self._ends = network, sizes, [0]
        self._ranked = Remainder(as_epidemic(network, 1.0, 1.0), refine=False)
        self._choose = strategy(self._ranked, np.random.default_rng(seed))

    def outcome(self, beta: float, mu: float) -> Outcome:
        """The first step that contains this epidemic: by strides, and then by bisection."""
        # The latest step that is known to leave an epidemic. Its state is the start of each solve.
        endemic = Remainder(as_epidemic(self._network, beta, mu))

        def contained(step: int) -> bool:
            nonlocal endemic
            trial = endemic.copy()
            trial.remove(self._ranked.order()[trial.n_removed : self._ends[step]])
            if trial.contained():
                return True
            endemic = trial
            return False

        n_links = self._network.n_links
        low = high = 0
        while not contained(high):
            low = high + 1
            goal = min(endemic.n_removed + n_links / _STRIDES, n_links)
            while self._end(high) < goal:
                high += 1
        step = bisect_left(range(high), True, low, high, key=contained)
        return Outcome(self._ranked.order()[: self._ends[step]], np.diff(self._ends[: step + 1]))

    def replay(self, remainder: Remainder, rng: np.random.Generator) -> Chooser:
        """A strategy that takes its links from this order, in steps of any other size."""

        def choose(size: int) -> np.ndarray:
            goal = min(remainder.n_removed + size, self._network.n_links)
            while self._ends[-1] < goal:
                self._end(len(self._ends))
            return self._ranked.order()[remainder.n_removed : goal]

        return choose

    def _end(self, step: int) -> int:
        """The number of links removed after this many steps."""
        while len(self._ends) <= step:
            remove_batch(self._ranked, self._choose, next(self._sizes))
            self._ends.append(self._ranked.n_removed)
        return self._ends[step]
