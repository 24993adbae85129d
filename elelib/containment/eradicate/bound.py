"""The relaxed problem, in which a link may be kept in part: a lower bound, and its rounding.

Give each link the price p_e = s_e(x) + load_e (λ_i + λ_j), for any x and any λ ≥ 0. The prices of
links that are below threshold together add up to at most |x|² + capacity Σ λ. So every plan costs

    at least  Σ_e min(cost_e, p_e) − |x|² − capacity Σ_i λ_i,

with p_e as the term of a protected link, and cost_e as that of a link that cannot be kept. The
bound is concave in (x², λ). Its maximum is a saddle point with the kept shares z_e in [0, 1].
"""

from dataclasses import dataclass

import numpy as np

from elelib._jit import kernel
from elelib.containment.eradicate.quadratic import WORK_PER_CALL, Quadratic


@dataclass(frozen=True, eq=False)
class Point:
    """A value of x and λ for each node, and the share z of each link that is kept."""

    x: np.ndarray
    multiplier: np.ndarray
    share: np.ndarray

    def copy(self) -> "Point":
        return Point(self.x.copy(), self.multiplier.copy(), self.share.copy())


def prices(form: Quadratic, point: Point) -> np.ndarray:
    """p_e for every link."""
    tolls = point.multiplier[form.source] + point.multiplier[form.target]
    return form.score(point.x) + form.load * tolls


def lower_bound(form: Quadratic, point: Point) -> float:
    """The bound that `point` proves, less an allowance for rounding error."""
    price = prices(form, point)
    terms = np.where(form.protected, price, np.minimum(form.cost, price))
    terms = np.where(form.allowed, terms, form.cost)
    budget = np.sum(point.x**2) + form.capacity * point.multiplier.sum()
    return float(terms.sum() - budget - 1e-12 * (np.abs(terms).sum() + budget))


def relax(form: Quadratic) -> Point:
    """The point with the highest bound found. It is valid whether or not the steps converge."""
    x = np.full(form.n_nodes, np.sqrt(np.median(form.worth) / (4 * form.a.max())))
    point = Point(x, np.zeros(form.n_nodes), np.full(form.cost.size, 0.5))
    best, highest, inertia, calm = point, -np.inf, 2.5, 0
    for _ in range(60):
        _iterate(form, point, form.worth, [(0.0, inertia)], 40, hold=10)
        bound = lower_bound(form, point)
        relaxed_cost = np.sum(form.cost * (1 - point.share))
        tolerance = 1e-5 * abs(bound)
        calm = calm + 1 if abs(bound - highest) <= tolerance else 0
        if bound < highest - tolerance:  # The steps overshoot.
            inertia = min(1.5 * inertia, 10)
        if bound > highest:
            best, highest = point.copy(), bound
        if calm and abs(relaxed_cost - bound) <= 100 * calm * tolerance:
            break
    return best


def round_shares(form: Quadratic, point: Point) -> np.ndarray:
    """Which links to keep. They are near the threshold, but may lie just above it.

    A bonus for being kept, cost · γ (z − ½), drives each share to 0 or 1 as γ rises. The prices go
    on adjusting, so the links that are still undecided make up for those that have been rounded.
    """
    point = point.copy()
    # The leaves of one hub are tied, and would rise and fall together for ever.
    worth = form.worth * np.random.default_rng(0).uniform(0.995, 1.005, form.cost.size)
    stages = [(bonus, 6.0) for bonus in np.geomspace(0.1, 8, 25).tolist()]
    stages += [(8.0, 2.0), (8.0, 2.0)]
    _iterate(form, point, worth, stages, 20 if form.large else 30, hold=20)
    return point.share > 0.5


def _node_mean(form: Quadratic, values: np.ndarray) -> np.ndarray:
    return form.at_nodes(values) / np.maximum(form.at_nodes(np.ones(values.size)), 1)


def _iterate(
    form: Quadratic,
    point: Point,
    worth: np.ndarray,
    stages: list[tuple[float, float]],
    sweeps: int,
    hold: int,
) -> None:
    """Advance `point` in place, by `sweeps` for each stage's bonus and inertia.

    On a large network, a share may be held at 0 or 1 for up to `hold` sweeps.
    """
    # These only set the size of steps. A few prohibitive costs must not inflate them.
    mean_worth = _node_mean(form, np.minimum(worth, np.median(worth))) + worth.min() / 1e3
    mean_load = _node_mean(form, form.load) + 1e-12
    links = form.source, form.target, form.a, form.g, form.load, worth
    limits = form.protected, form.allowed, form.capacity, mean_worth, mean_load
    state = point.x, point.multiplier, point.share
    most, firm = 1 + WORK_PER_CALL // worth.size, None
    if form.large:
        most, firm = min(most, hold), 0.03
    for bonus, inertia in stages:
        for done in range(0, sweeps, most):
            _sweep(*links, *limits, *state, bonus, inertia, firm, min(most, sweeps - done))


@kernel
def _sweep(
    source: np.ndarray,
    target: np.ndarray,
    a: np.ndarray,
    g: np.ndarray,
    load: np.ndarray,
    worth: np.ndarray,
    protected: np.ndarray,
    allowed: np.ndarray,
    capacity: float,
    mean_worth: np.ndarray,
    mean_load: np.ndarray,
    x: np.ndarray,
    multiplier: np.ndarray,
    share: np.ndarray,
    bonus: float,
    inertia: float,
    firm: float | None,
    sweeps: int,
) -> None:
    """Primal-dual steps on Σ z_e (worth_e − p_e) + |x|² + capacity Σ λ: up in z, down in x and λ.

    Each share moves by (worth − p) / (inertia · max(worth, p)). Each node then takes a damped
    Newton step against the shares as they will be one step later, which stops the two circling.

    Most shares soon lie at 0 or 1. One that is pressed there by `firm` times its worth or more is
    held for the rest of the call, and its link then costs little or nothing.
    """
    # Per node: Σ z a x_j, Σ z g, Σ z load, and the curvature that moving shares give x and λ.
    sums = np.zeros((x.size, 5))
    least = 1e-4 * np.sqrt(worth.min())  # x = 0 is stationary, and the way back from it is slow.
    moving, n_moving = np.arange(source.size).astype(np.uint32), source.size
    held, n_held, held_sums = np.empty_like(moving), 0, np.zeros((x.size, 2))
    for _ in range(sweeps):
        for e in held[:n_held]:
            i, j = source[e], target[e]
            to_i, to_j = a[e] * x[j], a[e] * x[i]
            sums[i, 0] += to_i
            sums[j, 0] += to_j
        visits, n_moving, newly_held = n_moving, 0, n_held
        for k in range(source.size if firm is None else visits):
            e = np.uint32(k) if firm is None else moving[k]
            i, j = source[e], target[e]
            xi, xj = x[i], x[j]
            pull_i, pull_j = a[e] * xj - g[e] * xi, a[e] * xi - g[e] * xj
            price = pull_i * xi + pull_j * xj + load[e] * (multiplier[i] + multiplier[j])
            rate = 1 / (inertia * max(worth[e], abs(price)))
            step = rate * (worth[e] * (1 + bonus * (share[e] - 0.5)) - price)
            low, high = 1.0 * protected[e], 1.0 * allowed[e]
            share[e] = min(high, max(low, share[e] + step))
            ahead = share[e] + step
            z = min(high, max(low, ahead))
            rate *= (high - low) * (abs(ahead - 0.5) < 0.55)
            za, zg, zload, stiffness = z * a[e], z * g[e], z * load[e], rate * load[e] ** 2
            sums[i, 0] += za * xj
            sums[i, 1] += zg
            sums[i, 2] += zload
            sums[i, 3] += rate * pull_i**2
            sums[i, 4] += stiffness
            sums[j, 0] += za * xi
            sums[j, 1] += zg
            sums[j, 2] += zload
            sums[j, 3] += rate * pull_j**2
            sums[j, 4] += stiffness
            if firm is not None:
                stays = (abs(ahead - z) * inertia >= firm) & (z == share[e])
                moving[n_moving] = held[n_held] = e
                n_moving += not stays
                n_held += stays & (z > 0)
        for e in held[newly_held:n_held]:
            for i in (source[e], target[e]):
                held_sums[i, 0] += g[e]
                held_sums[i, 1] += load[e]
        for i in range(x.size):
            diagonal = 1 + sums[i, 1]
            move = 0.8 * (sums[i, 0] - diagonal * x[i]) / (diagonal + 4 * sums[i, 3])
            # Unchecked, x collapses when all shares of a clique touch 0 together, and they cycle.
            x[i] = max(x[i] + min(move, 0.25 * x[i]), 0.9 * x[i], least)
            scale = mean_worth[i] / mean_load[i] + multiplier[i]
            change = (sums[i, 2] - capacity) / (sums[i, 4] + mean_load[i] / scale)
            # So does λ, when all the leaves of a large hub touch 0 together.
            change = max(min(change, 0.3 * scale), -0.3 * scale)
            multiplier[i] = max(0.0, multiplier[i] + 0.4 * change)
            sums[i, 0] = sums[i, 3] = sums[i, 4] = 0
            sums[i, 1], sums[i, 2] = held_sums[i, 0], held_sums[i, 1]
