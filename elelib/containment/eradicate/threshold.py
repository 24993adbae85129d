"""The cheapest cut found that ends the epidemic in the equations, and the proof of a bound."""

import math

import numpy as np

from elelib._runtime import progress
from elelib.containment.eradicate.bound import Point, lower_bound, prices, relax, round_shares
from elelib.containment.eradicate.quadratic import Quadratic, pose
from elelib.containment.eradicate.repair import put_back, repair, seal
from elelib.containment.eradicate.swaps import swap_pass
from elelib.containment.problem import Problem
from elelib.containment.remainder import check_containable
from elelib.model.solver.layout import lay_out
from elelib.model.threshold import is_subcritical

#: Round the relaxed problem's shares, put back the links that fit, and swap links region by region.
STAGES = ("rounding", "put_back", "swaps")

_MOST_PASSES = 20
# A pass of swaps is barren unless it saves this share of the cost.
_LEAST_GAIN = 3e-4
# The wider the gap to the bound, the longer the search goes on without a gain: one barren pass for
# each 1/200 of the cost, and at most so many.
_PATIENCE_PER_GAP = 200
_MOST_PATIENCE = 12
# On a large network that has no pass to spare, this share of one tells whether swaps gain anything.
_PROBE = 1 / 16


def below_threshold(problem: Problem) -> tuple[np.ndarray, float, np.ndarray]:
    """The links to remove, a lower bound on their cost, and x and λ of each node."""
    network, betas, mu = problem.network, problem.betas, problem.mu
    proof = np.zeros((network.n_nodes, 2))
    if is_subcritical(network, betas, mu):
        return np.zeros(0, dtype=int), 0, proof
    check_containable(problem, "threshold")
    form, unit, nodes, links = _posed(problem)
    kept, point = _search(form, problem.cost is None, problem.skip)
    bound = _bound(problem, form, unit, point)
    if bound > 0:
        # From the search's units to those that `eradicate` documents.
        equal = np.all(betas == betas[0])
        tau = mu / (betas[0] if equal else problem.beta)
        proof[nodes, 0] = point.x * np.sqrt(unit / tau)
        proof[nodes, 1] = point.multiplier * unit / (1 if equal else tau)
    return np.sort(links[~kept]).astype(int), bound, proof


def proven_bound(problem: Problem) -> float:
    """The ``lower_bound`` of `eradicate`, without the search for a plan."""
    if is_subcritical(problem.network, problem.betas, problem.mu):
        return 0
    form, unit, _, _ = _posed(problem)
    return _bound(problem, form, unit, relax(form))


def _bound(problem: Problem, form: Quadratic, unit: float, point: Point) -> float:
    """What `point` proves, in the problem's own units. A count of links is rounded up."""
    bound = max(0.0, float(unit * lower_bound(form, point)))
    return math.ceil(bound) if problem.cost is None else bound


def _posed(problem: Problem) -> tuple[Quadratic, float, np.ndarray, np.ndarray]:
    """The search's form, its unit of cost, and the positions of its nodes and of its links."""
    network = problem.network
    # Whatever the currency, the search sees costs up to 1.
    unit = problem.costs[~problem.protected].max() or 1.0
    form = pose(problem, unit)
    if not form.large:
        return form, unit, np.arange(network.n_nodes), np.arange(network.n_links)
    layout = lay_out(network)  # In the network's own order, the search would wait for memory.
    return form.part(layout.links, layout.nodes), unit, layout.nodes, layout.links


def _search(form: Quadratic, whole: bool, skip: frozenset[str]) -> tuple[np.ndarray, Point]:
    """The links to keep, and the point that bounds the cost. `whole` costs are all 1."""
    with progress("Eradicating", unit="stage") as bar:
        point = relax(form)
        price = prices(form, point)
        bound = lower_bound(form, point)
        if whole:
            bound = math.ceil(bound)
        bar.update()

        form = seal(form)
        kept = form.allowed | form.protected if "rounding" in skip else round_shares(form, point)
        bar.update()
        kept, x = repair(form, kept)
        if "put_back" not in skip:
            kept, x = put_back(form, kept, x)

        rng = np.random.default_rng(0)
        spent = form.cost[~kept].sum()
        barren_passes = 0
        for _ in range(0 if "swaps" in skip else _MOST_PASSES):
            bar.update()
            patience = min(_MOST_PATIENCE, _PATIENCE_PER_GAP * (spent - bound) / max(spent, 1e-300))
            if barren_passes >= patience:
                break
            effort = _PROBE if form.large and patience < 1 else 1
            trial, trial_x = repair(form, swap_pass(form, kept, x, price, rng, effort))
            trial_cost = form.cost[~trial].sum()
            gain = spent - trial_cost
            barren_passes = 0 if gain > _LEAST_GAIN * effort * spent else barren_passes + 1
            if gain >= 0:
                kept, x, spent = trial, trial_x, trial_cost

        if "put_back" not in skip:
            kept, _ = put_back(form, kept, x)
        return kept, point
