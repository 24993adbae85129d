"""The simulations by which a search compares its plans. None of them judges the final one."""

import copy
import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from elelib._runtime import parallel_map
from elelib.containment.problem import Problem
from elelib.model.process.replicas import (
    CASE_SECONDS,
    RUNS_PER_WORD,
    WORD_SECONDS,
    Process,
    independent,
)
from elelib.model.process.runs import Starts

# The rows of 64 runs in the stock of endemic states.
_STOCK = 16
# A trial is shared out among the threads in at most this many parts.
_PARTS = 8
# A run is copied up to this many times, and all copies exist once it is down to this many cases.
_COPIES, _CASES = 8, 20
# The stretches of the horizon, before each of which runs may be copied.
_STRETCHES = 16
# The most rows that a test of survival simulates at once.
_MOST_ROWS = 256

# A search's allowance is this many CPU seconds, but within these bounds per node and link.
_USUAL_SECONDS = 15
_MOST_SIZE_PER_SECOND, _LEAST_SIZE_PER_SECOND = 2000, 200
# The usual number of runs is multiplied by at most this. The multiple is also limited so that it
# times the nodes and links stays under a size, and the rows of a check under some CPU seconds.
_MOST_PLENTY = 4
_PLENTY_SIZE = 8000
_CHECK_ROWS, _CHECK_SECONDS = 125, 8
# A round of exchanges has a multiple of `_COPIES` rows: as many as fit this size times steps.
_ROUND_WORK = 1_600_000


class Trial(NamedTuple):
    """The share of `runs` that last to the end, their mean incidence, and the states asked for."""

    runs: int
    survival: float
    incidence: float
    states: np.ndarray


class _Part(NamedTuple):
    """What some rows of a trial add up to. `work` counts the cases that had to be advanced."""

    survivors: float
    infected: float
    work: float
    states: np.ndarray


class Trials:
    """Runs of `within` steps. They start from the first cases, or from a stock of endemic states.

    `seconds` adds up the work, in CPU seconds by count and not by the clock, so that a search that
    stops at its `allowance` gives the same plan on a slow machine.
    """

    def __init__(self, problem: Problem, within: int, seed: int) -> None:
        self.problem = problem
        self.within = within
        self._seed = seed
        self.rng = np.random.default_rng([seed, 2])
        self.seconds = 0.0
        #: Draws new states for step 0.
        self.source = Starts(problem)
        if problem.start is None:
            generators = self.rng.spawn(math.ceil(_STOCK / self.source.rows))
            self._stock = np.concatenate(parallel_map(self.source.draw, generators))

        size = problem.network.n_nodes + problem.network.n_links
        least, most = size / _MOST_SIZE_PER_SECOND, size / _LEAST_SIZE_PER_SECOND
        self.allowance = float(np.clip(_USUAL_SECONDS, least, most))
        check_seconds = _CHECK_ROWS * size * (within + 2 * self.source.steps) * WORD_SECONDS
        affordable = min(_PLENTY_SIZE // size, _CHECK_SECONDS // check_seconds)
        #: Small networks with short runs can afford this many times the usual number of runs.
        self.plenty = int(np.clip(affordable, 1, _MOST_PLENTY))
        sets_of_copies = np.clip(_ROUND_WORK // (size * within), self.plenty, _MOST_PLENTY)
        #: The rows of one round of exchanges: more where they are cheap.
        self.round_rows = _COPIES * int(sets_of_copies)

    def fresh_seed(self) -> int:
        """A seed for `evaluate`, whose runs share nothing with the trials."""
        return int(self.rng.integers(2**31))

    def aside(self) -> "Trials":
        """The same trials on random numbers of their own. Using them leaves these as they are."""
        twin = copy.copy(self)
        twin.rng = np.random.default_rng([self._seed, 5])
        return twin

    def starts(self, rows: int) -> np.ndarray:
        """The infectious at step 0. Rows of the stock come in a random order, and may repeat."""
        if self.problem.start is not None:
            return independent(self.problem.start, rows, self.rng)
        return self._stock[np.resize(self.rng.permutation(len(self._stock)), rows)]

    def run(
        self, alive: np.ndarray, rows: int, marks: Sequence[int] = (), split: bool = False
    ) -> Trial:
        """Simulate `rows` of 64 runs of a plan, and keep their states at the rising steps `marks`.

        With `split`, runs share their early steps, where many are infected and chance decides
        little, and are copied as the epidemic shrinks (Kahn and Harris 1951). Each is still a true
        run, so the means are unbiased. Runs from given cases are never split, since chance decides
        most at their start.
        """
        process = Process(self.problem, self.problem.links_left(alive))
        copies = math.gcd(_COPIES, rows) if split and self.problem.start is None else 1
        starts = process.state(self.starts(rows // copies))
        shares = np.array_split(starts, min(len(starts), _PARTS))
        parts = parallel_map(
            lambda pair: self._follow(process, pair[0], pair[1], copies, marks),
            zip(shares, self.rng.spawn(len(shares)), strict=True),
        )
        survivors, infected, work = np.sum([part[:3] for part in parts], axis=0)
        self.seconds += work * CASE_SECONDS
        runs = RUNS_PER_WORD * rows
        incidence = infected / (runs * self.within * process.n_nodes)
        states = np.concatenate([part.states for part in parts], axis=1)
        return Trial(runs, survivors / runs, incidence, states)

    def _follow(
        self,
        process: Process,
        state: np.ndarray,
        rng: np.random.Generator,
        copies: int,
        marks: Sequence[int],
    ) -> _Part:
        """Advance `state` to the end, doubling its rows on the way up to `copies` of each."""
        all_rows = copies * len(state)
        states = np.empty((len(marks), all_rows, state.shape[1]), dtype=state.dtype)
        stops = np.linspace(0, self.within, _STRETCHES + 1 if copies > 1 else 2, dtype=int)
        stops = np.union1d(stops, np.array(marks, dtype=int))
        infected = work = 0.0
        infected_now = math.inf
        for stop, steps in zip(stops, np.diff(stops, prepend=0), strict=True):
            while len(state) < all_rows and infected_now < RUNS_PER_WORD * all_rows * _CASES:
                state = np.concatenate([state, state])
                infected_now *= 2
            for counts in process.course(state, steps, rng, stop - steps):
                by_row = counts.reshape(len(counts), -1, RUNS_PER_WORD).sum(axis=2)
                infected += by_row.sum() * all_rows / len(state)
                infected_now = by_row[-1].sum()
                work += by_row.clip(max=process.few).sum()
            if stop in marks:
                states[np.equal(marks, stop)] = np.resize(state, states.shape[1:])
        survivors = np.bitwise_count(process.going(state)).mean() * all_rows
        return _Part(survivors, infected, work, states)

    def survival(self, alive: np.ndarray, aim: float, most: int) -> float:
        """The share of runs that last: from enough runs to tell it from `aim`, or else `most`.

        `most` is rounded up to whole sets of copies.
        """
        runs = 0
        survivors = 0.0
        # Three standard errors, and two runs more since small counts are skewed.
        while runs < most and abs(survivors - aim * runs) < 2 + 3 * math.sqrt(aim * runs):
            # One row first, and then about as many as so far, in whole sets of copies.
            rows = _COPIES * max(runs // (RUNS_PER_WORD * _COPIES), 1) if runs else 1
            rows = min(rows, math.ceil((most - runs) / RUNS_PER_WORD), _MOST_ROWS)
            if rows > _COPIES:
                rows += -rows % _COPIES
            trial = self.run(alive, rows, split=True)
            runs += trial.runs
            survivors += trial.survival * trial.runs
        return survivors / runs

    def shortest_prefix(self, order: np.ndarray, aim: float, most: int, low: int = 0) -> int | None:
        """How many links of `order` let at most the share `aim` of runs last, or None.

        The search is a bisection from `low`, with up to `most` runs a test. It stops where those
        could hardly tell two lengths apart: at 0.1% for 2,000 runs.
        """

        def suffices(size: int) -> bool:
            return self.survival(without(self.problem, order[:size]), aim, most) <= aim

        high = order.size
        if not suffices(high):
            return None
        while high - low > 2 * high // most:
            middle = (low + high) // 2
            if suffices(middle):
                high = middle
            else:
                low = middle + 1
        return high


def without(problem: Problem, taken: np.ndarray) -> np.ndarray:
    """The plan that takes these actions: true for every action but them."""
    alive = np.ones(problem.costs.size, dtype=bool)
    alive[taken] = False
    return alive
