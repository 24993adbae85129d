"""Many runs of the stochastic epidemic: their starts, their cost, and their sums on all cores."""

import copy
import math
from typing import NamedTuple

import numpy as np

from elelib._runtime import parallel_map, progress, thread_count
from elelib.errors import InputError
from elelib.model.epidemic import Epidemic
from elelib.model.process.endemic import Endemic, settling
from elelib.model.process.replica_kernels import RUNS_PER_WORD, count_by_run
from elelib.model.process.replicas import WORD_SECONDS, Process, independent, new_tally

#: The most CPU time that a call may be expected to need.
MOST_HOURS = 6
# The rows of 64 runs that one thread takes at a time, if the start is given.
_ROWS = 4
# The fixed cost of a step, as a number of nodes or contacts that would take as long.
_OVERHEAD = 500


def check_work(epidemic: Epidemic, steps: float, runs: float, advice: str) -> None:
    """Refuse runs that would take too long if the epidemic lasted through all their steps."""
    network = epidemic.network
    if not network.n_nodes:
        raise InputError("The network has no nodes, so there is no epidemic to simulate.")
    coins_of_a_node = 1 + epidemic.imported + bool(epidemic.immunity) + bool(epidemic.latency)
    contacts = epidemic.schedule.link.size * (2 if network.directed else 1) // epidemic.period
    size = coins_of_a_node * network.n_nodes + contacts + _OVERHEAD
    rows = min(max(runs, _ROWS * RUNS_PER_WORD), 10**30) / RUNS_PER_WORD
    if (hours := rows * steps * size * WORD_SECONDS / 3600) > MOST_HOURS:
        raise InputError(
            f"{runs:,} runs of {steps:,.0f} steps on this network could take {hours:,.0f} hours of "
            f"CPU time, and the limit is {MOST_HOURS}. {advice}"
        )


class Starts:
    """Draws the infectious of step 0, so many `rows` at a time. They first settle for `steps`."""

    def __init__(self, epidemic: Epidemic) -> None:
        self._given = epidemic.start
        self._endemic = Endemic(epidemic) if epidemic.start is None else None
        self.rows = self._endemic.rows if self._endemic else _ROWS
        self.steps = self._endemic.steps if self._endemic else 0

    def draw(self, rng: np.random.Generator) -> np.ndarray:
        """New words, with a column for each node."""
        if self._endemic:
            return self._endemic.draw(rng)
        return independent(np.asarray(self._given), self.rows, rng)


def steps_to_start(epidemic: Epidemic) -> int:
    """The most steps that `Starts` takes for one draw."""
    return settling(epidemic) if epidemic.start is None else 0


class Sums(NamedTuple):
    """What some runs add up to."""

    #: Rows for the infectious, the new cases and the runs that go on, with a column for each step.
    by_step: np.ndarray
    #: Rows for a node's infectious steps and for the runs in which it is ever infected.
    by_node: np.ndarray
    #: The sums of squares of each run's own `incidence`, `ever` and `cases`.
    squares: np.ndarray

    def plus(self, other: "Sums") -> "Sums":
        return Sums(*map(np.add, self, other))


def sum_runs(
    epidemic: Epidemic, plans: list[np.ndarray], within: int, runs: int, seed: int
) -> list[Sums]:
    """The sums under each plan, which marks the links that stay. The plans share their starts."""
    before = steps_to_start(epidemic)
    advice = "Lower runs or within."
    if before > within:
        advice += f" The first {before:,} only let the epidemic settle; start= skips them."
    check_work(epidemic, within + before, runs, advice)
    processes = [Process(epidemic, alive) for alive in plans]
    starts = Starts(epidemic)
    block_size = RUNS_PER_WORD * starts.rows

    def block(number: int) -> list[Sums]:
        rng = np.random.default_rng([seed, 1, number])
        count = min(block_size, runs - number * block_size)
        infectious = starts.draw(rng)[: math.ceil(count / RUNS_PER_WORD)]
        return [
            _follow(process, infectious.copy(), count, within, copy.deepcopy(rng))
            for process in processes
        ]

    blocks = range(math.ceil(runs / block_size))
    wave = 2 * thread_count()  # Few blocks are held at once, whatever the number of runs.
    totals = [Sums(*np.zeros(3))] * len(plans)
    with progress("Simulating", runs, "run") as bar:
        for first in blocks[::wave]:
            for sums in parallel_map(block, blocks[first : first + wave]):
                totals = list(map(Sums.plus, totals, sums))
            bar.update(min(wave * block_size, runs - first * block_size))
    return totals


def _follow(
    process: Process, infectious: np.ndarray, runs: int, within: int, rng: np.random.Generator
) -> Sums:
    """Simulate the first `runs` that start from these words."""
    tally = new_tally(infectious, runs, within)
    state = process.state(infectious)
    at_start = process.advance(state, 0, rng)[0, :runs]
    tally.going[0] = np.count_nonzero(at_start)
    infected_by_step = np.zeros(within + 1)
    infected_by_step[0] = at_start.sum()
    infected_by_run = np.zeros(runs)
    done = 1
    for counts in process.course(state, within, rng, tally=tally):
        infected_by_step[done : done + len(counts)] = counts[:, :runs].sum(axis=1)
        infected_by_run += counts[:, :runs].sum(axis=0)
        done += len(counts)

    if unused := -runs % RUNS_PER_WORD:
        tally.ever[-1] &= np.uint64(2 ** (RUNS_PER_WORD - unused) - 1)
    by_run = [
        infected_by_run / (within * process.n_nodes),
        count_by_run(tally.ever)[:runs] / process.n_nodes,
        tally.cases.ravel()[:runs] / process.n_nodes,
    ]
    return Sums(
        by_step=np.array([infected_by_step, tally.new, tally.going]),
        by_node=np.array([tally.infected, np.bitwise_count(tally.ever).sum(axis=0)]),
        squares=np.array([np.sum(values**2) for values in by_run]),
    )
