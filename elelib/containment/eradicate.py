"""The fewest links whose removal ends the epidemic, with a proof of how few could do."""

import math
from collections.abc import Hashable, Iterable
from itertools import repeat

import numpy as np
import pandas as pd

from elelib._runtime import progress
from elelib.containment.eradicate_bound import Point, lower_bound, prices, relax, round_shares
from elelib.containment.eradicate_problem import Problem, pose, positive
from elelib.containment.eradicate_repair import put_back, repair, seal
from elelib.containment.eradicate_swaps import swap_pass
from elelib.containment.plan import Plan, trace
from elelib.containment.remainder import check_containable
from elelib.model.parameters import link_betas, link_weights, rates
from elelib.model.system import LinkSystem
from elelib.model.threshold import is_subcritical
from elelib.networks.convert import Graph, as_network
from elelib.networks.network import Network

_CURVE_STEPS = 100
_ORDER_STEPS = 20


def eradicate(
    graph: Graph,
    beta: float,
    mu: float,
    *,
    weight: str | None = None,
    cost: str | None = None,
    protected: Iterable[tuple[Hashable, Hashable]] | None = None,
) -> Plan:
    """The fewest links found whose removal puts the network below the epidemic threshold.

    The plan comes with a proven ``lower_bound`` on the size of any such plan. The threshold is
    that of the link equations, and being below it is slightly stricter than the ρ < 1/N at which
    `contain` stops by default. The links that lower the incidence most come first.

    Parameters
    ----------
    graph, beta, mu, weight
        As in `solve`.
    cost
        The link attribute that gives the cost of a removal. The plan then minimises the total
        cost, and the bound is on that.
    protected
        Links that must stay, as pairs of labels in either orientation.

    Raises
    ------
    InputError
        If the protected links sustain the epidemic by themselves.

    Notes
    -----
    ``certificate`` is a DataFrame indexed by node, with columns ``x`` and ``lambda``. With
    τ = μ/β and the paper's Υ, a link has s = 2 (1 − Υ) x_i x_j − Υ (x_i² + x_j²) and
    w = (1 − Υ)² / (Υ + τ) − Υ. No plan keeps more than d = ⌊τ / w⌋ links at a node, and none
    removes fewer than

        L − τ Σ x² − d Σ λ − Σ max(0, 1 − s − λ_i − λ_j),

    which, rounded up, is ``lower_bound``. With costs c or protected links, the bound is

        Σ min(c, p) − τ Σ x² − d Σ λ,   where p = s + λ_i + λ_j,

    with the term p for a protected link, and the term c for a link with w > τ, which no plan keeps.
    If weights make the links differ, each has its own Υ and r = β_ij / β. Then s is r times the
    above, w = r² (1 − Υ)² / (r Υ + τ) − r Υ, p = s + w (λ_i + λ_j) and d = τ. Where all links
    have the same weight, β stands for their β_ij.

    A call gives the same plan every time. Another processor rounds differently, and may find a
    different plan of nearly the same size.

    Examples
    --------
    >>> import networkx as nx
    >>> plan = eradicate(nx.star_graph(20), beta=0.2, mu=0.5)
    >>> len(plan.removed), plan.lower_bound
    (8, 8)
    """
    beta, mu = rates(beta, mu)
    network = as_network(graph, weight, cost)
    betas = link_betas(beta, link_weights(network, weight), network.n_links)
    costs = np.ones(network.n_links) if cost is None else network.link_values(cost)
    fixed = network.link_mask(protected)
    kept, bound = np.ones(network.n_links, dtype=bool), 0.0
    certificate = pd.DataFrame({"x": 0.0, "lambda": 0.0}, index=network.labels)
    if not is_subcritical(network, betas, mu):
        check_containable(network, betas, mu, fixed, "threshold")
        unit = costs[~fixed].max() or 1.0  # Whatever the currency, the search sees costs up to 1.
        problem = pose(network, betas, mu, costs / unit, fixed)
        kept, point = _search(problem, whole=cost is None)
        if (bound := max(0.0, unit * lower_bound(problem, point))) > 0:
            # From the search's units to those of the Notes.
            equal = np.all(betas == betas[0])
            tau = mu / (betas[0] if equal else beta)
            certificate["x"] = point.x * np.sqrt(unit / tau)
            certificate["lambda"] = point.multiplier * unit / (1 if equal else tau)
    order = _most_useful_first(network, betas, mu, np.flatnonzero(~kept), costs)
    return trace(
        network,
        betas,
        mu,
        order,
        "eradicate",
        repeat(math.ceil(order.size / _CURVE_STEPS)),
        total_cost=None if cost is None else float(costs[order].sum()),
        lower_bound=math.ceil(bound) if cost is None else float(bound),
        certificate=certificate,
    )


def _search(problem: Problem, whole: bool) -> tuple[np.ndarray, Point]:
    """The links to keep, and the point that bounds the cost. `whole` costs are all 1."""
    with progress("Eradicating", unit="stage") as bar:
        point = relax(problem)
        bound, price = lower_bound(problem, point), prices(problem, point)
        bound = math.ceil(bound) if whole else bound
        bar.update()
        problem = seal(problem)
        kept = round_shares(problem, point)
        bar.update()
        kept, x = put_back(problem, *repair(problem, kept))
        rng, spent, barren = np.random.default_rng(0), problem.cost[~kept].sum(), 0
        for _ in range(20):
            bar.update()
            # The wider the gap, the longer the search goes on without a gain.
            if barren >= min(12, 200 * (spent - bound) / max(spent, 1e-300)):
                break
            trial, witness = repair(problem, swap_pass(problem, kept, x, price, rng))
            gain = spent - problem.cost[~trial].sum()
            barren = 0 if gain > 3e-4 * spent else barren + 1
            if gain >= 0:
                kept, x, spent = trial, witness, problem.cost[~trial].sum()
        return put_back(problem, kept, x)[0], point


def _most_useful_first(
    network: Network, betas: np.ndarray, mu: float, links: np.ndarray, costs: np.ndarray
) -> np.ndarray:
    """`links`, by the incidence that each saves for its cost, scored anew as they are removed."""
    if not links.size:
        return links
    system, size = LinkSystem(network, betas, mu), math.ceil(links.size / _ORDER_STEPS)
    worth, order = positive(costs), links.copy()
    with progress("Ordering the links", links.size, "link") as bar:
        for done in range(0, links.size, size):
            system.solve(1e-5)
            rest = order[done:]
            order[done:] = rest[np.argsort(-(system.gradient(1e-3) / worth)[rest], kind="stable")]
            system.remove(order[done : done + size])
            bar.update(min(size, rest.size))
    return order
