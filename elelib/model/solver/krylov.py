"""BiCGStab (van der Vorst, 1992) for x_i − scale_i Σ_j coupling_ij x_j = b_i, on a list of links.

SciPy's version spends longer between two products than on a product of this size.
"""

import numpy as np

from elelib._jit import kernel

# Link visits in one call of the kernel: a fraction of a second, so that Ctrl-C is heard.
_WORK_PER_CALL = 20_000_000
_MAX_ITERATIONS = 20_000


def solve_linear(
    source: np.ndarray,
    target: np.ndarray,
    coupling: np.ndarray,
    scale: np.ndarray,
    b: np.ndarray,
    x: np.ndarray,
    tolerance: float,
    weights: np.ndarray | None = None,
) -> bool:
    """Improve `x` in place until no residual exceeds `tolerance`. False if that fails.

    ``coupling[e]`` holds the effect of the link's target on its source, then the reverse. With
    `weights`, the tolerance is on the weighted sum of the residuals' sizes.
    """
    goal = tolerance, np.zeros(0) if weights is None else weights
    vectors, scalars = np.empty((5, x.size)), np.zeros(1)
    chunk = min(_WORK_PER_CALL // (source.size + x.size + 1) + 1, _MAX_ITERATIONS)
    for _ in range(_MAX_ITERATIONS // chunk):
        if _iterate(source, target, coupling, scale, b, x, *goal, vectors, scalars, chunk):
            return True
        if not np.isfinite(x).all():
            break
    return False


@kernel
def product(
    source: np.ndarray,
    target: np.ndarray,
    coupling: np.ndarray,
    scale: np.ndarray,
    x: np.ndarray,
    out: np.ndarray,
) -> None:
    """out_i = x_i − scale_i Σ_j coupling_ij x_j."""
    out[:] = 0
    for e in range(source.size):
        i, j = source[e], target[e]
        to_i, to_j = coupling[e, 0] * x[j], coupling[e, 1] * x[i]
        out[i] += to_i
        out[j] += to_j
    for i in range(x.size):
        out[i] = x[i] - scale[i] * out[i]


@kernel
def scaled(
    source: np.ndarray, target: np.ndarray, coupling: np.ndarray, scale: np.ndarray
) -> np.ndarray:
    """scale_i coupling_ij. With it, exchanging `source` and `target` transposes the matrix."""
    out = np.empty_like(coupling)
    for e in range(source.size):
        out[e, 0], out[e, 1] = scale[source[e]] * coupling[e, 0], scale[target[e]] * coupling[e, 1]
    return out


@kernel
def _dot(a: np.ndarray, b: np.ndarray) -> float:
    total = 0.0
    for i in range(a.size):
        total += a[i] * b[i]
    return total


@kernel
def _move(x: np.ndarray, r: np.ndarray, size: float, d: np.ndarray, ad: np.ndarray) -> None:
    """x += size·d and r −= size·Ad. Two loops, because d may be r."""
    for i in range(x.size):
        x[i] += size * d[i]
    for i in range(x.size):
        r[i] -= size * ad[i]


@kernel
def _within(r: np.ndarray, tolerance: float, weights: np.ndarray) -> bool:
    if weights.size:
        total = 0.0
        for i in range(r.size):
            total += weights[i] * abs(r[i])
        return total <= tolerance
    count = 0
    for i in range(r.size):
        count += abs(r[i]) <= tolerance
    return count == r.size


@kernel
def _iterate(
    source: np.ndarray,
    target: np.ndarray,
    coupling: np.ndarray,
    scale: np.ndarray,
    b: np.ndarray,
    x: np.ndarray,
    tolerance: float,
    weights: np.ndarray,
    vectors: np.ndarray,
    scalars: np.ndarray,
    iterations: int,
) -> bool:
    """Some iterations. `vectors` and `scalars` carry the recurrence to the next call."""
    r, shadow, d, ad, ar = vectors[0], vectors[1], vectors[2], vectors[3], vectors[4]
    rho = scalars[0]
    for _ in range(iterations):
        if rho == 0:  # The start, or a restart after a breakdown.
            if _within(x, 0.0, weights):
                ar[:] = 0
            else:
                product(source, target, coupling, scale, x, ar)
            for i in range(x.size):
                r[i] = shadow[i] = d[i] = b[i] - ar[i]
            if _within(r, tolerance, weights):
                return True
            rho = _dot(r, r)
        product(source, target, coupling, scale, d, ad)
        alpha = rho / _dot(shadow, ad)
        if not np.isfinite(alpha):
            alpha = 1.0
        _move(x, r, alpha, d, ad)
        if _within(r, tolerance, weights):
            return True
        product(source, target, coupling, scale, r, ar)
        omega = _dot(ar, r) / _dot(ar, ar)
        _move(x, r, omega, r, ar)
        if _within(r, tolerance, weights):
            return True
        previous, rho = rho, _dot(shadow, r)
        factor = rho / previous * alpha / omega
        if not np.isfinite(factor) or abs(rho) < 1e-14 * abs(previous):
            rho = 0.0
        for i in range(x.size):
            d[i] = r[i] + factor * (d[i] - omega * ad[i])
    scalars[0] = rho
    return False
