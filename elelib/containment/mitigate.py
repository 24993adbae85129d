"""Beyond the paper: the lowest incidence for a given budget of links."""

from collections.abc import Hashable, Iterable
from numbers import Real
from typing import Any

import numpy as np

from elelib._runtime import progress
from elelib.containment.budget import ROUNDING, Problem, by_link_importance, ranked
from elelib.containment.eradicate import eradicate
from elelib.containment.mitigate_search import gains, search
from elelib.containment.plan import Plan, Recorder
from elelib.containment.remainder import Remainder
from elelib.errors import InputError
from elelib.model.parameters import link_betas, link_weights, rates, whole_number
from elelib.networks.convert import Graph, as_network


def mitigate(
    graph: Graph,
    beta: float,
    mu: float,
    budget: float,
    keep_connected: bool = True,
    *,
    weight: str | None = None,
    cost: str | None = None,
    protected: Iterable[tuple[Hashable, Hashable]] | None = None,
) -> Plan:
    """The links found, within a budget, whose removal lowers the incidence most.

    This goes beyond the paper. The search follows the gradient of the incidence, and near
    extinction also tries the plan of `eradicate`. It runs link importance under the same limits
    too, and never leaves a higher incidence than that. A call gives the same plan every time, but
    the plan is not proven to be the best.

    Parameters
    ----------
    graph, beta, mu, weight
        As in `solve`.
    budget
        The number of links to remove or, with `cost`, the most that they may cost together.
    keep_connected
        Whether to spare every link whose removal would split a component.
    cost
        A link attribute: the cost of removing the link. It may be 0.
    protected
        Links that must stay, as pairs of labels in either orientation.

    Returns
    -------
    Plan
        The most useful links come first, but they were chosen together: for a smaller budget, a
        new call usually beats the head of this plan. If the epidemic dies out sooner, or the
        limits allow no more removals, the plan is shorter than the budget and its ``note`` says
        why.

    Raises
    ------
    InputError
        If the budget is negative, not a number, or more than all links come to.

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
    """
    beta, mu = rates(beta, mu)
    if not isinstance(keep_connected, bool | np.bool_):
        raise InputError(f"keep_connected must be True or False, not {keep_connected!r}.")
    network = as_network(graph, weight, cost)
    betas = link_betas(beta, link_weights(network, weight), network.n_links)
    costs = np.ones(network.n_links) if cost is None else network.link_values(cost)
    budget = _checked_budget(budget, float(costs.sum()), cost)
    kept = network.link_mask(protected)
    problem = Problem(network, betas, mu, costs, budget, kept, bool(keep_connected))

    def eradication() -> np.ndarray:
        try:
            links = eradicate(
                network, beta, mu, weight=weight, cost=cost, protected=network.pairs(kept)
            ).removed
        except InputError:  # The protected links sustain the epidemic.
            links = []
        rank = {link: len(links) - position for position, link in enumerate(links)}
        return np.array([rank.get(link, 0) for link in network.pairs()], dtype=float)

    alive = np.ones(network.n_links, dtype=bool)
    if problem.candidates(alive).any():
        alive = search(problem, by_link_importance(problem).alive, eradication)
    recorder = _carry_out(problem, alive)
    done = recorder.remainder
    total = None if cost is None else float(costs[done.order()].sum())
    return recorder.plan("mitigate", total_cost=total, note=_why_unspent(problem, done))


def _checked_budget(budget: Any, total: float, cost: str | None) -> float:
    is_number = isinstance(budget, Real) and not isinstance(budget, bool)
    if cost is None:
        if is_number and 0 < budget < 1:
            raise InputError(
                f"budget is a number of links, not a fraction: {float(budget):g} of the "
                f"{total:,.0f} links is {int(budget * total)}."
            )
        budget = whole_number("budget", budget)
    elif not (is_number and budget >= 0):
        raise InputError(f"budget must be a cost of at least 0, not {budget!r}.")
    if budget > total * (1 + ROUNDING):
        whole = "the number of links" if cost is None else f"the {cost!r} of all links together"
        raise InputError(f"budget is {budget}, which is more than {whole}, {total:,.15g}.")
    return float(budget)


def _carry_out(problem: Problem, alive: np.ndarray) -> Recorder:
    """Remove a plan's links, highest gain per cost first, until they or the epidemic are gone."""
    remainder = Remainder(problem.network, problem.betas, problem.mu, protected=alive)
    recorder = Recorder(remainder)
    recorder.record()
    size = int((~alive).sum())
    # Each step costs a solve and an adjoint, so a large network gets a coarser curve.
    steps = int(np.clip(1_000_000 // max(alive.size, 1), 10, 40))
    with progress("Tracing the curve", size, "link") as bar:
        while remainder.removable.any() and not remainder.contained("threshold"):
            links = np.flatnonzero(remainder.removable)
            scores = gains(remainder.system, remainder.system.error)[links] / problem.prices[links]
            best = ranked(np.maximum(scores, 1e-30), -(-size // steps))
            remainder.remove(links[best])
            recorder.record()
            bar.update(best.size)
    return recorder


def _why_unspent(problem: Problem, done: Remainder) -> str:
    """Why no more links were removed, unless the budget could not pay for one."""
    if not (problem.costs[done.alive] <= problem.left(done.alive)).any():
        return ""
    links = np.flatnonzero(problem.candidates(done.alive))
    other = "other link" if np.ptp(problem.costs) == 0 else "other affordable link"
    if done.contained("threshold"):
        reason = "the epidemic dies out without more removals"
    elif not links.size:
        reason = f"every {other} is protected"
    elif not problem.admissible(done.alive, links).any():
        unprotected = " that is not protected" if problem.protected.any() else ""
        reason = f"removing any {other}{unprotected} would split the network"
    else:
        reason = "no other link that may be removed lowers the incidence"
    return f"The budget is not spent: {reason}."
