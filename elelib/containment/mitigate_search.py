"""The search for the allowed set of links whose removal leaves the lowest incidence.

Removals help each other: a clique or a hub yields little until most of its links are gone, and
then a lot. A greedy planner never starts on one. So links are first only weakened, all at once,
and the choice hardens gradually. A plan is an array `alive`, true for each link that stays.
"""

from typing import Any, NamedTuple

import numpy as np

from elelib._runtime import progress
from elelib.containment.budget import Problem, ranked
from elelib.errors import ConvergenceError
from elelib.model.system import TOLERANCE, LinkSystem

# The strength of every link when a relaxation starts. From nearly intact links it tends to work on
# the fringe of the epidemic, and from weak ones on its core. Neither wins on every network.
_STARTS = (0.9, 0.2)
_STEPS, _STEP_SIZE = 40, 0.1

# A removed link keeps this much strength, so that the gradient also says what restoring it does.
_FAINT = 1e-12

# A smaller fall of the incidence may be the solver's error.
_REAL_FALL = 10 * TOLERANCE


class Assessment(NamedTuple):
    """The incidence ρ, and ∂ρ/∂x for the strength x of each link."""

    incidence: float
    gains: np.ndarray


def assess(problem: Problem, strength: np.ndarray, tolerance: float = TOLERANCE) -> Assessment:
    """Solve the equations with infection probabilities x·β, and their adjoint."""
    network, strength = problem.network, np.maximum(strength, _FAINT)
    # No warm start: where links come back, the old state may lie below the endemic one.
    system = LinkSystem(network, problem.betas * strength, problem.mu)
    system.solve(tolerance)
    return Assessment(system.incidence, gains(system, tolerance) / strength)


def gains(system: LinkSystem, tolerance: float) -> np.ndarray:
    """The gradient of a system solved to `tolerance`; 0 for links that no infection reaches."""
    network, reached = system.network, system.infected() > 10 * tolerance
    if not reached.any():
        return np.zeros(network.n_links)
    try:
        gradient = system.gradient(1e-4)
    except ConvergenceError:  # With a part exactly at its threshold, ρ has no derivative.
        gradient = system.importance()
    return gradient * (reached[network.source] | reached[network.target])


def search(problem: Problem, baseline: np.ndarray) -> np.ndarray:
    """The best plan found. It is `baseline` unless another has a lower incidence."""
    intact = np.ones(problem.network.n_links, dtype=bool)
    # Small networks can afford more trials.
    trials = int(np.clip(1_000_000 // intact.size, 30, 200))
    # Ranking by gain per cost can overlook one dear link that is worth more than all cheap ones.
    unequal = bool(np.ptp(problem.costs))
    total = len(_STARTS) * _STEPS + (len(_STARTS) + 1 + unequal) * trials
    with progress("Searching for a plan", total, "solve") as bar:
        plans = [baseline, *(relax(problem, start, bar) for start in _STARTS)]
        if unequal:
            plans.append(problem.fill(intact, assess(problem, intact).gains))
        best, lowest = baseline, np.inf
        for plan in plans:
            plan, incidence = swap(problem, plan, trials, bar)
            if incidence < lowest - _REAL_FALL:
                best, lowest = plan, incidence
    return best


def relax(problem: Problem, start: float, bar: Any) -> np.ndarray:
    """Frank–Wolfe steps on the links' strengths, then rounding.

    Each step moves the strengths part of the way to the plan that is best to first order. The
    result removes the links that those plans chose most often, and most recently.
    """
    intact = np.ones(problem.network.n_links, dtype=bool)
    strength, votes = np.where(problem.protected, 1.0, start), np.zeros(intact.size)
    for _ in range(_STEPS):
        scores = assess(problem, strength, 1e-6).gains / problem.prices
        alive = problem.fill(intact, scores)
        strength += _STEP_SIZE * (alive - strength)
        votes += _STEP_SIZE * (~alive - votes)
        bar.update()
    return problem.fill(intact, votes)


def swap(problem: Problem, alive: np.ndarray, trials: int, bar: Any) -> tuple[np.ndarray, float]:
    """Trade the least useful removals for better ones. Returns the plan and its incidence.

    A trade stands only if solving the equations confirms it. After a failure the next is half as
    large, down to single links, each of which gets one try.
    """
    alive, state = _top_up(problem, alive, assess(problem, alive))
    size, harm, untried = max(int((~alive).sum()) // 32, 1), state.gains.copy(), ~alive
    for _ in range(trials):
        if state.incidence <= _REAL_FALL or not untried.any():
            break
        links = np.flatnonzero(untried)
        back = links[ranked(problem.prices[links] / np.maximum(harm[links], 1e-30), size)]
        trial, scores = alive.copy(), state.gains / problem.prices
        trial[back], scores[back] = True, 0
        trial = problem.fill(trial, scores)
        outcome = assess(problem, trial)
        if outcome.incidence < state.incidence - _REAL_FALL:
            alive, state, untried = trial, outcome, ~trial
            harm = np.maximum(state.gains, 0.9 * harm)
        else:
            # The gradient cannot foresee that a link rekindles an extinct cluster. Now it is known.
            harm[back] = np.maximum(harm[back], outcome.gains[back])
            if size == 1:
                untried[back] = False
            size = max(size // 2, 1)
        bar.update()
    alive, state = _top_up(problem, alive, state)
    return alive, state.incidence


def _top_up(
    problem: Problem, alive: np.ndarray, state: Assessment
) -> tuple[np.ndarray, Assessment]:
    """Spend what is left of the budget."""
    while not np.array_equal(fuller := problem.fill(alive, state.gains / problem.prices), alive):
        outcome = assess(problem, fuller)
        if outcome.incidence > state.incidence + TOLERANCE:
            break
        alive, state = fuller, outcome
    return alive, state
