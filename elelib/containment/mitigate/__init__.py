"""Beyond the paper: the lowest incidence for a given budget."""

import math
from collections.abc import Mapping
from typing import Any

import numpy as np

from elelib._runtime import progress
from elelib.arguments import whole_number
from elelib.containment.exchange import LEAST_GAIN
from elelib.containment.mitigate.horizon import lowest_over_time
from elelib.containment.mitigate.search import gains, search
from elelib.containment.ordering import trace
from elelib.containment.plan import Plan, Recorder
from elelib.containment.problem import Links, Problem, as_problem
from elelib.containment.ranking import ranked
from elelib.containment.remainder import Remainder
from elelib.model.process.evaluation import horizon
from elelib.model.start import Start
from elelib.networks.convert import Graph

# The rows of a plan's curve: as many as fit this number of links, between the fewest and the most.
_CURVE_WORK = 1_000_000
_CURVE_ROWS = (10, 40)


def mitigate(
    graph: Graph,
    beta: float | str,
    mu: Any,
    budget: float,
    keep_connected: bool | None = None,
    *,
    weight: str | None = None,
    cost: str | Mapping[Any, float] | None = None,
    protected: Links | None = None,
    within: int | None = None,
    imports: Any = 0,
    seed: int = 0,
    start: Start | None = None,
    immunity: float = 0,
    latency: float = 0,
    efficacy: float | Mapping[Any, float] = 1,
    during: tuple[int, int] | None = None,
    actions: str | Mapping[Any, Links] | None = None,
) -> Plan:
    """The links or actions found, within a budget, that lower the incidence most.

    With `within`, that is the mean incidence of the stochastic epidemic over so many steps. The
    search simulates it, and the plan's ``evaluation`` measures it on fresh runs. The model may then
    be any that `evaluate` takes. Where the limits allow at most 5,000 plans and runs are cheap, all
    of them are tried.

    Without `within`, it is the stationary incidence of the equations. The search follows its
    gradient, and near extinction also tries the plan of `eradicate`. It runs link importance under
    the same limits too, and never leaves a higher incidence than that.

    A call gives the same plan every time, but the plan is not proven to be the best. Li et al.
    (2023, arXiv:2303.09086) also cut links against an epidemic by Frank–Wolfe steps on their
    strengths. They lower the leading singular values, and this search lowers the incidence itself.

    Parameters
    ----------
    graph, beta, mu, weight
        As in `solve`, or with `within` as in `evaluate`.
    budget
        The number of links or actions or, with `cost`, the most that they may cost together.
    keep_connected
        Whether to spare every link or action that would split a component. The default is True,
        but False with `start` or `actions`.
    cost
        A link attribute: the cost of removing the link. It may be 0. An action costs the sum over
        the links that it removes, even if another action removes some of them too. With `actions`,
        it may also be a dict by name.
    protected
        Links that stay whatever is chosen, as pairs of labels in either orientation.
    within
        The number of steps over which the incidence counts. Runs start as in `evaluate`.
    imports, start, immunity, latency, efficacy, during
        With `within`, as in `evaluate`.
    actions
        With `within`, what can be chosen in the place of single links. ``"nodes"`` has an action
        for each node, which isolates it. A dict gives the pairs that each name stands for, as
        `Network.links_between` does for groups. Actions may overlap.
    seed
        With `within`, the seed of the simulations.

    Returns
    -------
    Plan
        The most useful links or actions come first, but they were chosen together: for a smaller
        budget, a new call usually beats the head of this plan. If the epidemic dies out sooner, or
        the limits allow no more, the plan is shorter than the budget and its ``note`` says why.

    Raises
    ------
    InputError
        If the budget is negative, not a number, or more than all links come to, or if the
        simulations could take more than six hours of CPU time.

    Examples
    --------
    >>> import networkx as nx
    >>> mitigate(nx.karate_club_graph(), beta=0.2, mu=0.5, budget=8)
    Plan by mitigate
      links removed: 8 (10.26%)
      incidence:     0.3753 -> 0.3141
      components:    1 -> 1
    >>> mitigate(nx.wheel_graph(5), beta=0.9, mu=0.5, budget=6).note
    'The budget is not spent: removing any other link would split the network.'
    >>> outbreak = dict(start=["a"], immunity=math.inf, within=20)
    >>> mitigate(nx.path_graph("abcde"), 0.9, 0.5, 1, **outbreak).removed
    [('a', 'b')]
    """
    if keep_connected is None:
        keep_connected = start is None and actions is None
    problem = as_problem(
        graph,
        beta,
        mu,
        weight,
        cost,
        protected,
        keep_connected,
        imports,
        start=start,
        immunity=immunity,
        latency=latency,
        efficacy=efficacy,
        during=during,
        actions=actions,
    ).with_budget(budget)
    seed = whole_number("seed", seed)
    if within is None:
        problem.require_plain("mitigate without within=", "Give within=, the steps that count.")
        return stationary_plan(problem)
    alive, check = lowest_over_time(problem, horizon(within, problem), seed)
    note = why_unspent(problem, alive)
    return trace(
        problem, np.flatnonzero(~alive), "mitigate", rank=True, note=note, evaluation=check
    )


def stationary_plan(problem: Problem) -> Plan:
    """The plan without ``within``. Links go by gain for cost, until the epidemic is gone."""
    alive = search(problem)
    remainder = Remainder(problem, protected=alive)
    recorder = Recorder(remainder)
    recorder.record()
    size = int((~alive).sum())
    # Each row costs a solve and an adjoint, so a large network gets a coarser curve.
    rows = int(np.clip(_CURVE_WORK // max(alive.size, 1), *_CURVE_ROWS))
    with progress("Tracing the curve", size, "link") as bar:
        while remainder.removable.any() and not remainder.contained("threshold"):
            links = np.flatnonzero(remainder.removable)
            scores = gains(remainder.system, remainder.system.error) / problem.relative_costs
            best = ranked(np.maximum(scores[links], LEAST_GAIN), math.ceil(size / rows))
            remainder.remove(links[best])
            recorder.record()
            bar.update(best.size)
    note = why_unspent(problem, remainder.alive, remainder.contained("threshold"))
    return recorder.plan("mitigate", total_cost=problem.total_cost(remainder.order()), note=note)


def why_unspent(problem: Problem, alive: np.ndarray, extinct: bool = False) -> str:
    """Why a plan takes no more actions, unless the budget could not pay for one."""
    if not (problem.costs[alive] <= problem.left(alive)).any():
        return ""
    others = np.flatnonzero(problem.candidates(alive))
    other = "other" if np.ptp(problem.costs) == 0 else "other affordable"
    verb = "taken" if problem.actions else "removed"
    if extinct:
        reason = "the epidemic dies out without more removals"
    elif not others.size and problem.actions:
        reason = f"no {other} action has a link that may be removed"
    elif not others.size:
        reason = f"every {other} link is protected"
    elif problem.admissible(alive, others).any():
        reason = f"no other {problem.noun} that may be {verb} lowers the incidence"
    elif problem.actions:
        reason = f"any {other} action would split the network"
    else:
        unprotected = " that is not protected" if problem.protected.any() else ""
        reason = f"removing any {other} link{unprotected} would split the network"
    return f"The budget is not spent: {reason}."
