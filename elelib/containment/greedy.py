"""Simple rules for any model. Each gives the positions of the actions that it takes, in order."""

import math
from dataclasses import replace
from typing import Any

import numpy as np

from elelib.containment.actions import FAINT
from elelib.containment.order import removal_order
from elelib.containment.problem import Problem
from elelib.containment.strategies.scored import Rule
from elelib.model.adjoint import Adjoint, first_use

# The steepest actions are found anew this often.
_BATCHES = 20
# A link counts this much less for each turn by which the infection reaches it later. Beyond so
# many turns, the numbers would be too small for a float.
_PER_TURN = 1e-3
_MOST_TURNS = 80
# Added to every slope, so that the budget is also spent on actions that seem to gain nothing.
_LEAST_SLOPE = 1e-200


def action_slopes(
    problem: Problem, adjoint: Adjoint, strength: np.ndarray, share: float = 1.0
) -> np.ndarray:
    """`Adjoint.slopes` by action: the sum over its links, as far as other actions leave them."""
    links = problem.links_left(strength)
    slopes = adjoint.slopes(links, share)
    if not problem.actions:
        return slopes
    return problem.per_action(slopes * links) / np.maximum(strength, FAINT)


def steepest_first(problem: Problem, adjoint: Adjoint, share: float = 1.0) -> np.ndarray:
    """In batches, the actions that lower the mean field most for their cost, at a `share` of β."""
    alive = np.ones(problem.costs.size, dtype=bool)
    order = np.arange(0)
    scores = None
    total = min(problem.budget, float(problem.costs @ ~problem.protected))
    for budget in [*np.linspace(0, total, _BATCHES + 1)[1:-1], problem.budget]:
        if scores is None:
            slopes = action_slopes(problem, adjoint, alive, share)
            scores = (slopes + _LEAST_SLOPE) / problem.relative_costs
        fewer = replace(problem, budget=budget).fill(alive, scores)
        if (batch := np.flatnonzero(alive & ~fewer)).size:
            order = np.append(order, batch[np.argsort(-scores[batch], kind="stable")])
            alive = fewer
            scores = None
    return order


def heaviest_first(problem: Problem) -> np.ndarray:
    """The actions that give up the most contact."""
    return by_score(problem, problem.per_action(problem.contact))


def nearest_first(problem: Problem, within: int) -> np.ndarray:
    """The actions with the most contact, for their cost, on the links that are reached first."""
    steps = first_use(problem, within)
    turns = np.unique(steps, return_inverse=True)[1]
    nearness = _PER_TURN ** np.minimum(turns, _MOST_TURNS) * np.isfinite(steps)
    scores = problem.per_action(problem.contact * nearness)
    return by_score(problem, scores / problem.relative_costs)


def rule_order(problem: Problem, rule: str | Rule, seed: int = 0, **options: Any) -> np.ndarray:
    """What a strategy of `contain` takes. The `options` are those of `removal_order`.

    Such a strategy ranks links. A link then scores the number of links that are ranked after it,
    and an action the sum of its links' scores, for its cost.
    """
    if problem.actions:
        if rule == "random":
            return problem.allowed(np.random.default_rng(seed).permutation(problem.costs.size))
        order = removal_order(problem, rule, seed=seed, **options)
        scores = np.empty(order.size)
        scores[order] = np.arange(order.size, 0, -1)
        return by_score(problem, problem.per_action(scores) / problem.relative_costs)
    # With other limits, nobody knows beforehand how far down the ranking the budget reaches.
    is_count = problem.cost is None and not problem.keep_connected and problem.budget < math.inf
    count = int(problem.budget) if is_count else None
    order = removal_order(problem, rule, count, seed=seed, protected=problem.protected, **options)
    return problem.allowed(order)


def by_score(problem: Problem, scores: np.ndarray) -> np.ndarray:
    """The actions of highest score that the limits allow. Of tied ones, the earlier goes first."""
    return problem.allowed(np.argsort(-scores, kind="stable"))
