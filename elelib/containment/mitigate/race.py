"""Find the best of many plans by simulation, with few runs for those that are clearly bad."""

import math
from functools import partial
from typing import NamedTuple

import numpy as np

from elelib._runtime import parallel_map
from elelib.containment.trials import Trials
from elelib.model.process.replicas import RUNS_PER_WORD, Process, n_runs

# A round may take so many CPU seconds, or so many for each plan if that is more.
_ROUND_SECONDS, _PLAN_SECONDS = 0.5, 0.003
# The fewest and the most rows of 64 runs that a plan gets in a round.
_FEWEST_ROWS, _MOST_ROWS = 4, 2048
# The fewest rows grow by this factor in each round, while the plans become half as many.
_GROWTH = 1.5
# No round has more runs than it takes to measure the incidence to this share of itself.
_PRECISION = 0.002
# A plan is out once it trails the leader by so many standard errors.
_CLEARLY = 4


class _Sums(NamedTuple):
    """Over some runs of a plan: each run's infectious steps, their squares, and the CPU seconds."""

    steps: float
    squares: float
    seconds: float


def race(trials: Trials, plans: list[np.ndarray]) -> np.ndarray:
    """The winner. After each round, the worse half is out, and so is any plan that clearly trails.

    All plans of a round start from the same new states, and a plan's runs add up over the rounds.
    """
    distinct: dict[bytes, np.ndarray] = {}
    for plan in plans:
        distinct.setdefault(trials.problem.links_left(plan).tobytes(), plan)
    plans = list(distinct.values())
    if len(plans) == 1:
        return plans[0]

    pilot = _pilot(trials, plans[0])
    most = min(_runs_for_precision(pilot) / RUNS_PER_WORD, _MOST_ROWS)
    fewest = float(_FEWEST_ROWS)
    sums = np.zeros((len(plans), len(_Sums._fields)))
    runs = 0
    while len(plans) > 1:
        affordable = max(_ROUND_SECONDS / len(plans), _PLAN_SECONDS) / pilot.seconds
        starts = _fresh_starts(trials, int(max(min(affordable, most), fewest)))
        entries = zip(plans, trials.rng.spawn(len(plans)), strict=True)
        sums += parallel_map(partial(_follow, trials, starts), entries)
        runs += n_runs(starts)
        fewest *= _GROWTH

        means, squares, _ = sums.T / runs
        variances = np.maximum(squares - means**2, 0) / runs
        better = np.argsort(means, kind="stable")[: math.ceil(len(plans) / 2)]
        leader = better[0]
        margins = _CLEARLY * np.sqrt(variances[better] + variances[leader])
        going_on = better[means[better] <= means[leader] + margins]
        plans = [plans[k] for k in going_on]
        sums = sums[going_on]
    return plans[0]


def first_round_seconds(trials: Trials, plans: list[np.ndarray]) -> float:
    """The least CPU time that the first round of a race would take."""
    return len(plans) * _FEWEST_ROWS * _pilot(trials, plans[0]).seconds


def _pilot(trials: Trials, plan: np.ndarray) -> _Sums:
    """What a row of 64 runs adds up to, on average over a few."""
    sums = _follow(trials, trials.starts(_FEWEST_ROWS), (plan, trials.rng))
    return _Sums(*(total / _FEWEST_ROWS for total in sums))


def _runs_for_precision(row: _Sums) -> float:
    """The runs that measure the mean to `_PRECISION`, if they vary as those of this row do."""
    if not row.steps:
        return math.inf
    variance_over_squared_mean = row.squares / (row.steps**2 / RUNS_PER_WORD) - 1
    return variance_over_squared_mean / _PRECISION**2


def _fresh_starts(trials: Trials, rows: int) -> np.ndarray:
    """The trials' own stock is too small to tell plans apart that differ by one percent."""
    if trials.problem.start is not None:
        return trials.starts(rows)
    generators = trials.rng.spawn(math.ceil(rows / trials.source.rows))
    return np.concatenate(parallel_map(trials.source.draw, generators))[:rows]


def _follow(
    trials: Trials, starts: np.ndarray, entry: tuple[np.ndarray, np.random.Generator]
) -> _Sums:
    plan, rng = entry
    process = Process(trials.problem, trials.problem.links_left(plan))
    by_run = np.zeros(n_runs(starts))
    seconds = 0.0
    for counts in process.course(process.state(starts.copy()), trials.within, rng):
        by_run += counts.sum(axis=0)
        seconds += process.seconds(counts)
    return _Sums(by_run.sum(), np.sum(by_run**2), seconds)
