"""The search for the allowed set of links whose removal leaves the lowest incidence.

Removals help each other: a clique or a hub yields little until most of its links are gone, and
then a lot. A greedy planner never starts on one. So links are first only weakened, all at once,
and the choice hardens gradually. A plan is an array `alive`, true for each link that stays.
"""

from collections.abc import Callable
from contextlib import suppress
from typing import Any, NamedTuple

import numpy as np

from elelib._runtime import progress
from elelib.containment.actions import FAINT
from elelib.containment.baseline import by_link_importance
from elelib.containment.eradicate.threshold import below_threshold
from elelib.containment.exchange import LEAST_GAIN
from elelib.containment.mitigate.few import every_plan
from elelib.containment.ordering import most_useful_first
from elelib.containment.problem import Problem
from elelib.containment.ranking import ranked
from elelib.errors import ConvergenceError, InputError
from elelib.model.solver.system import TOLERANCE, LinkSystem

#: Four sources of plans besides link importance, the trades that improve them, and a trial of
#: every plan where they are few.
STAGES = ("fringe", "core", "dear_links", "near_threshold", "trades", "every_plan")

# The strength of every link when a relaxation starts. From nearly intact links it tends to work on
# the fringe of the epidemic, and from weak ones on its core. Neither wins on every network.
_STARTS = {"fringe": 0.9, "core": 0.2}
_STEPS, _STEP_SIZE = 40, 0.1

# Up to this many links, swaps improve every plan, not only the most promising one.
_SMALL = 3000

# Below this share of the first incidence, aiming at the threshold rivals following the gradient.
_NEAR_EXTINCTION = 1 / 3

# A smaller fall of the incidence may be the solver's error.
_REAL_FALL = 10 * TOLERANCE

# The tolerance of a relaxation's solves.
_ROUGH = 1e-6

# The trials of swaps: as many as fit this number of links, between the fewest and the most.
_SWAP_WORK = 1_000_000
_SWAPS = (30, 200)
# The first trial trades one in so many of a plan's links.
_FIRST_TRADE = 32
# After a success, the harm that a link was once seen to do is remembered at this share.
_MEMORY = 0.9

# Every plan is solved if their number times that of the links is at most this.
_WORK_FOR_ALL = 500_000


class Assessment(NamedTuple):
    """The incidence ρ, and ∂ρ/∂x for the strength x of each link."""

    incidence: float
    gains: np.ndarray


class Assessed(NamedTuple):
    """A plan and its assessment."""

    alive: np.ndarray
    state: Assessment

    @property
    def incidence(self) -> float:
        return self.state.incidence


def assess(problem: Problem, strength: np.ndarray, tolerance: float = TOLERANCE) -> Assessment:
    """Solve the equations with infection probabilities x·β, and their adjoint."""
    strength = np.maximum(strength, FAINT)
    # No warm start: where links come back, the old state may lie below the endemic one.
    system = LinkSystem(problem.network, problem.betas * strength, problem.mu)
    system.solve(tolerance)
    return Assessment(system.incidence, gains(system, tolerance) / strength)


def gains(system: LinkSystem, tolerance: float) -> np.ndarray:
    """The gradient of a system solved to `tolerance`; 0 for links that no infection reaches."""
    network = system.network
    reached = system.infected() > 10 * tolerance
    if not reached.any():
        return np.zeros(network.n_links)
    try:
        gradient = system.gradient(1e-3)
    except ConvergenceError:  # With a part exactly at its threshold, ρ has no derivative.
        gradient = system.importance()
    return gradient * (reached[network.source] | reached[network.target])


def search(problem: Problem) -> np.ndarray:
    """The best plan found, which leaves no higher an incidence than link importance does."""
    intact = np.ones(problem.network.n_links, dtype=bool)
    if not problem.candidates(intact).any():
        return intact
    before = assess(problem, intact)
    baseline = _prepare(problem, by_link_importance(problem).alive)
    plans = [baseline]
    if baseline.incidence > _REAL_FALL:
        with progress("Searching for a plan", len(_STARTS) * _STEPS, "solve") as bar:
            for start in [_STARTS[name] for name in _STARTS if name not in problem.skip]:
                with suppress(ConvergenceError):  # Weakened links can do this at β = μ = 1.
                    plans.append(_prepare(problem, relax(problem, start, bar)))
        if np.ptp(problem.costs) and "dear_links" not in problem.skip:
            # Gain per cost can overlook one dear link that is worth more than all the cheap ones.
            plans.append(_prepare(problem, problem.fill(intact, before.gains)))
    finalists = plans if intact.size <= _SMALL else [_best(problem, plans)]
    finalists = [swap(problem, *plan) for plan in finalists]
    near = _best(problem, finalists).incidence < _NEAR_EXTINCTION * before.incidence
    if near and "near_threshold" not in problem.skip:
        finalists.append(swap(problem, *_prepare(problem, _toward_threshold(problem))))
    most = 0 if "every_plan" in problem.skip else _WORK_FOR_ALL // intact.size
    for alive in every_plan(problem, most):
        with suppress(ConvergenceError):
            finalists.append(Assessed(alive, assess(problem, alive)))
    return _best(problem, finalists).alive


def _toward_threshold(problem: Problem) -> np.ndarray:
    """As much of the plan of `eradicate` as the limits allow."""
    scores = np.zeros(problem.network.n_links)
    with suppress(InputError):  # The protected links sustain the epidemic.
        order = most_useful_first(problem, below_threshold(problem)[0])
        scores[order] = np.arange(order.size, 0, -1)
    return problem.fill(np.ones(scores.size, dtype=bool), scores)


def _prepare(problem: Problem, alive: np.ndarray) -> Assessed:
    return _top_up(problem, alive, assess(problem, alive))


def _best(problem: Problem, plans: list[Assessed]) -> Assessed:
    """The plan of lowest incidence. Of equally good ones the cheapest, and then the first."""
    lowest = min(plan.incidence for plan in plans)
    good = [plan for plan in plans if plan.incidence <= lowest + _REAL_FALL]
    return max(good, key=lambda plan: problem.left(plan.alive))


def relax(
    problem: Problem,
    start: np.ndarray | float,
    bar: Any,
    favour: np.ndarray | float = 0,
    slopes: Callable[[np.ndarray], np.ndarray] | None = None,
) -> np.ndarray:
    """Frank–Wolfe steps on the links' strengths, then rounding.

    Each step moves the strengths part of the way to the plan that is best to first order. The
    result removes the links that those plans chose most often, and most recently. The scores are
    multiplied by exp(`favour`) at first, and that fades away by the middle step. `slopes` gives the
    gradient at given strengths, by default that of the stationary incidence.
    """
    intact = np.ones(problem.costs.size, dtype=bool)
    strength = np.where(problem.protected, 1.0, start)
    votes = np.zeros(intact.size)
    for step in range(_STEPS):
        gradient = slopes(strength) if slopes else assess(problem, strength, _ROUGH).gains
        scores = gradient / problem.relative_costs
        fading = max(1 - 2 * step / _STEPS, 0)
        alive = problem.fill(intact, scores * np.exp(favour * fading))
        strength += _STEP_SIZE * (alive - strength)
        votes += _STEP_SIZE * (~alive - votes)
        bar.update()
    return problem.fill(intact, votes)


def swap(problem: Problem, alive: np.ndarray, state: Assessment) -> Assessed:
    """Trade the least useful removals for better ones.

    A trade stands only if solving the equations confirms it. After a failure the next is half as
    large, down to single links. Once all those fail, the next best replacements get a turn.
    """
    size = max(int((~alive).sum()) // _FIRST_TRADE, 1)
    harm = state.gains.copy()  # What it would do to put each removed link back.
    untried = ~alive  # Removed links that have not yet failed in a trade of one for one.
    failed = np.zeros(alive.size, dtype=bool)  # Replacements that have failed in such a trade.
    barred = np.zeros(alive.size, dtype=bool)  # Those that now stand aside for the next best.
    trials = 0 if "trades" in problem.skip else int(np.clip(_SWAP_WORK // alive.size, *_SWAPS))
    with progress("Swapping links", trials, "trial") as bar:
        for _ in range(trials):
            if not untried.any() and (failed & ~barred).any():
                untried = ~alive
                barred = failed.copy()
            if state.incidence <= _REAL_FALL or not untried.any():
                break
            links = np.flatnonzero(untried)
            cost_per_harm = problem.relative_costs[links] / np.maximum(harm[links], LEAST_GAIN)
            back = links[ranked(cost_per_harm, size)]
            scores = state.gains / problem.relative_costs * ~barred
            scores[back] = 0
            trial = alive.copy()
            trial[back] = True
            trial = problem.fill(trial, scores)
            outcome = assess(problem, trial)
            if outcome.incidence < state.incidence - _REAL_FALL:
                alive, state = trial, outcome
                untried = ~alive
                failed[:] = barred[:] = False
                harm = np.maximum(state.gains, _MEMORY * harm)
            else:
                # The gradient cannot foresee that a link rekindles an extinct cluster. Remember it.
                harm[back] = np.maximum(harm[back], outcome.gains[back])
                if size == 1:
                    untried[back] = False
                    failed |= alive & ~trial
                size = max(size // 2, 1)
            bar.update()
    return _top_up(problem, alive, state)


def _top_up(problem: Problem, alive: np.ndarray, state: Assessment) -> Assessed:
    """Spend what is left of the budget."""
    while True:
        fuller = problem.fill(alive, state.gains / problem.relative_costs)
        if np.array_equal(fuller, alive):
            break
        outcome = assess(problem, fuller)
        if outcome.incidence > state.incidence + TOLERANCE:
            break
        alive, state = fuller, outcome
    return Assessed(alive, state)
