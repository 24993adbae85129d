"""The link equations as the judge: each strategy removes links as in `contain`."""

import math
from collections.abc import Hashable
from itertools import islice
from typing import Any

import numpy as np

from elelib.containment.eradicate import threshold_plan
from elelib.containment.eradicate.threshold import proven_bound
from elelib.containment.judges.entries import SIMPLE_RULES, Entry, ranked_order
from elelib.containment.judges.verdict import Verdict, outcome
from elelib.containment.mitigate import stationary_plan
from elelib.containment.ordering import trace
from elelib.containment.plan import Plan
from elelib.containment.problem import Problem
from elelib.containment.remainder import check_containable
from elelib.containment.removal import batch_sizes, removal_plan
from elelib.containment.strategies import as_strategy, named
from elelib.containment.strategies.scored import in_order
from elelib.containment.trials import without
from elelib.errors import InputError
from elelib.model.threshold import is_subcritical


def by_equations(
    problem: Problem, entries: dict[Hashable, Entry], batch: Any, until: str, seed: int
) -> dict[Hashable, Verdict]:
    """The verdict on each entry."""
    problem.require_plain("compare without within=", "Give within=, the steps that count.")
    for entry in entries.values():
        if entry.name in SIMPLE_RULES:
            raise InputError(f"The strategy {entry.name!r} needs within=.")
    # `contain` knows a budget of links and protected links. Other limits need a whole ranking.
    sizes = None
    if not problem.keep_connected and (problem.cost is None or problem.budget == math.inf):
        sizes = _batch_sizes(problem, batch, until)
    elif batch is not None:
        raise InputError("batch= does not go with keep_connected= or a budget of costs.")
    if problem.budget == math.inf:
        check_containable(problem, until)

    plans = {label: _plan(problem, entry, sizes, until, seed) for label, entry in entries.items()}
    bound = None
    if until == "threshold" and problem.budget == math.inf:
        # A plan of `eradicate` brings the bound with it.
        known = [plan.lower_bound for plan in plans.values() if plan.lower_bound is not None]
        bound = known[0] if known else proven_bound(problem)
    verdicts = {}
    for label, plan in plans.items():
        cut = problem.network.link_positions(plan.removed)
        row = outcome(problem, cut) | {"incidence": plan.curve["incidence"].iloc[-1]}
        if bound is not None:
            row |= {"bound": bound, "gap": _gap(problem, cut, bound)}
        verdicts[label] = Verdict(row, plan, plan.note)
    return verdicts


def _gap(problem: Problem, cut: np.ndarray, bound: float) -> float:
    """The share of a plan's cost that lies above the bound. NaN if it misses the threshold."""
    if not is_subcritical(problem.network, problem.betas * without(problem, cut), problem.mu):
        return math.nan
    cost = problem.costs[cut].sum()
    return 1 - bound / cost if cost else 0.0


def _plan(problem: Problem, entry: Entry, sizes: list[int] | None, until: str, seed: int) -> Plan:
    if entry.name == "mitigate":
        return stationary_plan(problem)
    if entry.name == "eradicate":
        whole = threshold_plan(problem.unlimited())
        order = problem.allowed(problem.network.link_positions(whole.removed))
        if order.size == len(whole.removed):
            return whole
    elif sizes is not None and not entry.is_listed:
        strategy = as_strategy(entry.given, problem.network)
        return removal_plan(problem, strategy, entry.method, sizes, seed, until, _count(problem))
    else:
        order = ranked_order(problem, entry, seed)
    if entry.is_finished:  # It may be for other rates, so its curve is traced anew.
        return trace(problem, order, entry.method)
    most = order.size if problem.budget < math.inf else None
    return removal_plan(problem, in_order(order), entry.method, None, seed, until, most)


def _batch_sizes(problem: Problem, batch: Any, until: str) -> list[int]:
    """The sizes of the batches, as a list that every strategy can go through."""
    if isinstance(batch, str) and batch == "node_infectivity":
        pace = removal_plan(problem, named(batch), batch, until=until, budget=_count(problem))
        return np.diff(pace.curve["removed"]).tolist() or [1]
    return list(islice(batch_sizes(batch, problem.network), problem.network.n_links + 1))


def _count(problem: Problem) -> int | None:
    """A budget of links, as `contain` takes it."""
    return int(problem.budget) if problem.budget < math.inf else None
