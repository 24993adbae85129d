"""The search for a plan against an outbreak: with first cases, immunity, actions or a window.

The mean field in time says what each action gains. It overrates an outbreak, which in truth often
dies out by chance, and so it gives up too early on holding the first cases in. At a lower β it does
not. So there are candidates for many β, beside those of two simple rules, and simulation chooses.
"""

import warnings
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from elelib.containment.greedy import action_slopes, heaviest_first, nearest_first, steepest_first
from elelib.containment.mitigate.established import KEPT, against_established, spent
from elelib.containment.mitigate.race import race
from elelib.containment.mitigate.search import relax
from elelib.containment.trials import Trials, without
from elelib.model.adjoint import Adjoint

#: The sources of candidates.
STAGES = ("heaviest", "nearest", "steepest", "relaxation", "established")

# The shares of β for the greedy rule. They are close together, since the best one is often a narrow
# dip just below the β at which the mean field gives up. A relaxation takes that one, and these.
_STEEPEST = np.arange(20, 0, -1) / 20
_RELAXED = (1.0, 0.7, 0.5, 0.3)
# The full search for an established epidemic runs if a quick one gains this share of what the best
# plan so far does.
_PROMISING = 1 / 3
# The rows of 64 runs that measure those gains.
_ROWS = 16


def against_outbreak(trials: Trials, seed: int, bar: Any) -> np.ndarray:
    """The best plan found."""
    problem = trials.problem
    adjoint = Adjoint(problem, trials.within)
    plans = []
    if "heaviest" not in problem.skip:
        plans.append(without(problem, heaviest_first(problem)))
    if "nearest" not in problem.skip:
        plans.append(without(problem, nearest_first(problem, trials.within)))
    shares = set(_RELAXED)
    if "steepest" not in problem.skip:
        best_share, steepest = _steepest(trials, adjoint, bar)
        shares.add(best_share)
        plans.append(steepest)
    if "relaxation" not in problem.skip:
        for share in sorted(shares):
            slopes = partial(action_slopes, problem, adjoint, share=share)
            plans.append(relax(problem, KEPT, bar, slopes=slopes))
    plans = plans or [np.ones(problem.costs.size, dtype=bool)]
    alive = race(trials, [spent(problem, plan) for plan in plans])
    if problem.actions or "established" in problem.skip:  # That search knows only single links.
        return alive
    return _or_established(trials, alive, seed, bar)


def _steepest(trials: Trials, adjoint: Adjoint, bar: Any) -> tuple[float, np.ndarray]:
    """The share of β at which the greedy rule does best, and its plan."""
    problem = trials.problem
    plans = []
    for share in _STEEPEST:
        plans.append(without(problem, steepest_first(problem, adjoint, share)))
        bar.update()
    best = race(trials, plans)
    return next(float(_STEEPEST[k]) for k, plan in enumerate(plans) if plan is best), best


def _or_established(trials: Trials, alive: np.ndarray, seed: int, bar: Any) -> np.ndarray:
    """`alive`, unless the plan for the established SIS does better.

    It can, where the outbreak spreads so far that its start hardly matters.
    """

    def search(*skipped: str) -> np.ndarray:
        problem = replace(trials.problem.established(), skip=trials.problem.skip | {*skipped})
        # A doubt about the established state is none about the outbreak, which judges this plan.
        with warnings.catch_warnings(action="ignore", category=UserWarning):
            return against_established(Trials(problem, trials.within, seed), seed, bar)

    rival = search("restarts", "exchanges")
    unchecked, ours, theirs = (
        trials.run(plan, _ROWS).incidence for plan in (np.ones_like(alive), alive, rival)
    )
    plans = [alive, rival]
    if unchecked - theirs >= _PROMISING * (unchecked - ours):
        plans.append(search())
    return race(trials, plans)
