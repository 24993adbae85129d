"""Beyond the paper: the lowest incidence for a given budget of links."""

from collections.abc import Hashable, Iterable

import numpy as np

from elelib._runtime import progress
from elelib.containment.budget import ROUNDING, Problem, spend
from elelib.containment.plan import Plan, trace
from elelib.containment.ranking import top
from elelib.containment.remainder import Remainder, default_batch
from elelib.containment.strategies import link_importance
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
    """The links found, within a budget, whose removal lowers the incidence most."""
    beta, mu = rates(beta, mu)
    network = as_network(graph, weight, cost)
    costs = np.ones(network.n_links) if cost is None else network.link_values(cost)
    if cost is None:
        budget = whole_number("budget", budget)
    if not 0 <= budget <= costs.sum() * (1 + ROUNDING):
        raise InputError(f"budget must be from 0 to {costs.sum():,.10g}, not {budget}.")
    betas = link_betas(beta, link_weights(network, weight), network.n_links)
    kept = network.link_mask(protected)
    problem = Problem(network, betas, mu, costs, budget, kept, keep_connected)
    ours, theirs = Remainder(network, betas, mu, kept), Remainder(network, betas, mu, kept)
    prices = np.maximum(costs, 1e-3 * costs[costs > 0].min(initial=1))

    def choose(size: int) -> np.ndarray:
        ours.system.solve(1e-8)
        return top(ours.system.gradient() * ours.removable / prices, size)[0]

    with progress("Mitigating", unit="link") as bar:
        spend(problem, ours, choose, default_batch(network), bar)
        baseline = link_importance(theirs, np.random.default_rng(0))
        spend(problem, theirs, baseline, default_batch(network), bar)
    ours.system.solve()
    theirs.system.solve()
    best = min(ours, theirs, key=lambda r: (r.system.incidence, costs[r.order()].sum()))
    note = ""
    if (costs[best.alive] <= problem.left(best.order())).any():
        note = (
            "The budget is not spent: the epidemic dies out without more removals."
            if best.contained("threshold")
            else "The budget is not spent: any other link is protected or would split the network."
        )
    total = None if cost is None else float(costs[best.order()].sum())
    return trace(network, betas, mu, best.order(), "mitigate", total_cost=total, note=note)
