"""From a planner's set of links to its plan: the order of removal, and the curve along it."""

import math
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from threading import Lock
from typing import Any

import numpy as np
import pandas as pd

from elelib._runtime import parallel_map, progress
from elelib.containment.greedy import steepest_first as steepest_first
from elelib.containment.plan import CURVE_COLUMNS, Plan, Recorder, pieces
from elelib.containment.problem import LARGE, Problem, positive
from elelib.containment.remainder import Remainder
from elelib.containment.trials import without
from elelib.errors import ConvergenceError
from elelib.model.adjoint import Adjoint
from elelib.model.process.evaluation import Evaluation
from elelib.model.process.replicas import Process, n_runs, new_tally
from elelib.model.process.runs import Starts

# The links are ranked anew this often, and the curve has a row after each of this many steps.
_RANKINGS = 20
_CURVE_STEPS = 100
# A ranking needs only a rough state and gradient. On a large network, only the mean is solved for.
_STATE_TOLERANCE = 1e-5
_MEAN_TOLERANCE = 3e-3
_GRADIENT_TOLERANCE = 1e-3
# The steps of a simulated curve, and the rows of 64 runs behind each of its points.
_SIMULATED_STEPS = 10
_ROWS = 4
# Beside the seed, these keep the curve's starts and steps apart from those of its evaluation.
_START_STREAM = 3
_STEP_STREAM = 4


def most_useful_first(problem: Problem, links: np.ndarray) -> np.ndarray:
    """`links`, by the incidence that each saves for its cost, scored anew as they are removed.

    Where the equations cannot be solved, as can happen at β = μ = 1, the rest keep their order.
    """
    order = links.copy()
    size = math.ceil(links.size / _RANKINGS) or 1
    with suppress(ConvergenceError), progress("Ordering the links", links.size, "link") as bar:
        for remainder in _walk(problem, order, size, rank=True):
            bar.update(min(size, links.size - remainder.n_removed))
    return order


def steepest_among(problem: Problem, taken: np.ndarray, within: int) -> np.ndarray:
    """As `most_useful_first` for any model: the actions that are `taken`, by the mean field."""
    only = replace(problem.unlimited(), protected=without(problem, taken))
    return steepest_first(only, Adjoint(problem, within))


def trace(
    problem: Problem, taken: np.ndarray, method: str, rank: bool = False, **extras: Any
) -> Plan:
    """The `Plan` that takes the actions at these positions. `extras` are further fields.

    They go in the given order or, with `rank`, the most useful first. Links that come with a
    ``lower_bound`` are known to bring the network below threshold. With an ``evaluation``, the
    curve is simulated where the stationary equations do not apply or cannot be solved.
    """
    check = extras.get("evaluation")
    if check is None:
        problem.require_plain("A plan without within=")
        return _solved(problem, taken, method, rank, extras)
    if problem.plain:
        with suppress(ConvergenceError):
            return _solved(problem, taken, method, rank, extras)
    elif rank:
        taken = steepest_among(problem, taken, check.within)
    curve = _simulated(problem, taken, check)
    return Plan(
        removed=problem.network.pairs(problem.links_of(taken)),
        fraction_removed=float(curve["fraction_removed"].iloc[-1]),
        curve=curve,
        method=method,
        total_cost=problem.total_cost(taken),
        simulated=True,
        action_names=problem.names(taken) if problem.actions else None,
        **extras,
    )


def _simulated(problem: Problem, taken: np.ndarray, check: Evaluation) -> pd.DataFrame:
    """The curve of mean incidences. It ends at the `check`, so that a plan has one estimate."""
    network = problem.network
    start = Starts(problem).draw(np.random.default_rng([check.seed, _START_STREAM]))[:_ROWS]
    runs = n_runs(start)

    def infected(alive: np.ndarray) -> np.ndarray:
        process = Process(problem, alive)
        tally = new_tally(start, runs, check.within)
        rng = np.random.default_rng([check.seed, _STEP_STREAM])
        list(process.course(process.state(start.copy()), check.within, rng, tally=tally))
        return tally.infected / (runs * check.within)

    def row(count: int) -> tuple:
        alive = problem.links_left(without(problem, taken[:count]))
        by_node = check.nodes["infected"].to_numpy() if count == taken.size else infected(alive)
        in_giant, *sizes = pieces(network, alive)
        removed = int((~alive).sum())
        share = removed / max(network.n_links, 1)
        return removed, share, by_node.mean(), by_node[in_giant].mean(), *sizes

    counts = np.unique(np.linspace(0, taken.size, _SIMULATED_STEPS + 1).round().astype(int))
    return pd.DataFrame(parallel_map(row, counts.tolist()), columns=list(CURVE_COLUMNS))


def _solved(problem: Problem, links: np.ndarray, method: str, rank: bool, extras: dict) -> Plan:
    """`trace`, with the curve of the equations' stationary states."""
    step = math.ceil(links.size / _CURVE_STEPS) or 1
    eradicates = "lower_bound" in extras
    if problem.network.n_links > LARGE and links.size:
        recorder = _in_stretches(problem, links.copy(), step, rank, eradicates)
    else:
        links = most_useful_first(problem, links) if rank else links
        recorder = Recorder(Remainder(problem))
        with progress("Tracing the curve", links.size, "link") as bar:
            _record(recorder, links, step, bar)
    if eradicates:  # No link is left to remove, so the epidemic has ended everywhere.
        recorder.remainder.system.confine(links[:0])
    recorder.record()
    return recorder.plan(method, total_cost=problem.total_cost(links), **extras)


def _record(recorder: Recorder, links: np.ndarray, step: int, bar: Any) -> None:
    """Remove `links`, `step` at a time, and record a row before each step."""
    for done in range(0, links.size, step):
        batch = links[done : done + step]
        recorder.record()
        recorder.remainder.remove(batch)
        bar.update(batch.size)


def _walk(
    problem: Problem, order: np.ndarray, size: int, rank: bool, eradicates: bool = False
) -> Iterator[Remainder]:
    """What is left before each `size` links of `order` go, with its equations roughly solved.

    With `rank`, the rest of `order` is first sorted in place. If the whole `order` `eradicates` the
    epidemic, it has ended already in each component that has no more links to lose.
    """
    remainder = Remainder(problem)
    system = remainder.system
    costs = positive(problem.costs)
    for done in range(0, order.size, size):
        rest = order[done:]
        if eradicates:
            system.confine(rest)
        if problem.network.n_links > LARGE:
            system.solve_means(_MEAN_TOLERANCE)
        else:
            system.solve(_STATE_TOLERANCE)
        if rank:
            saving_per_cost = system.gradient(_GRADIENT_TOLERANCE)[rest] / costs[rest]
            order[done:] = rest[np.argsort(-saving_per_cost, kind="stable")]
        yield remainder
        remainder.remove(order[done : done + size])


def _in_stretches(
    problem: Problem, order: np.ndarray, step: int, rank: bool, eradicates: bool
) -> Recorder:
    """All rows of the curve but the last, on all threads, with every link removed at the end.

    Each stretch of rows starts from a copy of the state that ranked its links. So the ranking runs
    beside the curve, and the result does not depend on the number of threads. One thread gains
    nothing by this, but about four fifths of the work can be shared among several.
    """
    size = step * _CURVE_STEPS // _RANKINGS
    walk = _walk(problem, order, size, rank, eradicates)
    one_at_a_time = Lock()
    rows: list[tuple] = []

    def next_stretch(_: int) -> Remainder | None:
        """Trace whichever stretch is next. Only the last keeps its remainder, to save memory."""
        with one_at_a_time:
            remainder = next(walk).copy()
        recorder = Recorder(remainder, means_only=True)
        _record(recorder, order[remainder.n_removed : remainder.n_removed + size], step, bar)
        rows.extend(recorder.rows)
        return remainder if remainder.n_removed == order.size else None

    with progress("Tracing the curve", order.size, "link") as bar:
        [last] = filter(None, parallel_map(next_stretch, range(0, order.size, size)))
    return Recorder(last, sorted(rows))
