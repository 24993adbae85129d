"""The largest eigenvalue of a symmetric matrix given by links, by Lanczos's method.

Removal needs it thousands of times, from a good start, on matrices whose product takes
microseconds. ARPACK's own work per product would be most of the time.
"""

from typing import NamedTuple

import numpy as np

from elelib._jit import kernel, unnamed
from elelib.errors import ConvergenceError
from elelib.model.solver.twins import merge_twins

#: The Lanczos basis is kept up to this many numbers. Past that, a second pass rebuilds it.
BASIS_SIZE = 80_000_000
#: It has at most this many vectors.
BASIS_ROWS = 1000
# Link visits in one call of the kernel: a fraction of a second, so that Ctrl-C is heard.
_WORK_PER_CALL = 50_000_000
# Convergence is tested after this many further vectors, or when the basis has grown by this part.
_LEAST_GROWTH = 8
_GROWTH_DIVISOR = 6
# Eigenvalues that differ by this share count as one: any mixture of their vectors will do.
_TOO_CLOSE = 1e-12
# A new vector this short, relative to the matrix, shows that the basis spans an invariant subspace.
_NEGLIGIBLE = 1e-9


class Eigenpair(NamedTuple):
    """The largest eigenvalue, a non-negative unit eigenvector, and an estimate of its error."""

    value: float
    vector: np.ndarray
    error: float


class _Matrix(NamedTuple):
    source: np.ndarray
    target: np.ndarray
    values: np.ndarray
    diagonal: np.ndarray


class _Lanczos(NamedTuple):
    """The `basis`, in a ring of rows, and the tridiagonal matrix that M becomes in it."""

    basis: np.ndarray
    alpha: np.ndarray
    beta: np.ndarray


def leading_eigenpair(
    source: np.ndarray,
    target: np.ndarray,
    values: np.ndarray,
    diagonal: np.ndarray,
    start: np.ndarray | None = None,
    tolerance: float = 1e-8,
    scratch: np.ndarray | None = None,
) -> Eigenpair:
    """For the matrix with these non-negative `values` on the links, and this `diagonal`.

    `tolerance` bounds the error of the vector: its residual over the spectral gap. The value's
    error is about the square of that. A constant is added to `start`, so that a new leader in a
    part of the graph where `start` vanishes is found. Repeated calls can share a `scratch` array
    for the basis: fresh memory costs more than the arithmetic.
    """
    n = diagonal.size
    if not n:
        return Eigenpair(0.0, np.zeros(0), 0.0)
    if not source.size:
        leaders = (diagonal == diagonal.max()).astype(float)
        return Eigenpair(float(diagonal.max()), leaders / np.sqrt(leaders.sum()), 0.0)
    first = np.full(n, n**-0.5) + (0 if start is None else start)
    first /= np.sqrt(first @ first)
    per_call = _WORK_PER_CALL // (source.size + n) + 1

    matrix = _Matrix(source, target, values, diagonal)
    merged = None if diagonal.any() else merge_twins(source, target, values, first)
    if merged:
        first = merged.start
        matrix = _Matrix(merged.source, merged.target, merged.values, np.zeros(first.size))
    value, vector, error = _lanczos(unnamed(matrix), first, tolerance, per_call, scratch)
    if merged:
        vector = merged.expanded(vector)
    return Eigenpair(value, np.abs(vector) / np.sqrt(vector @ vector), error)


def _lanczos(
    matrix: _Matrix, first: np.ndarray, tolerance: float, per_call: int, scratch: np.ndarray | None
) -> tuple[float, np.ndarray, float]:
    """The value, a vector of any sign and its error. The basis grows `per_call` vectors at most."""
    n = first.size
    most_steps = 10 * n + 100  # In exact arithmetic, n would do.
    rows = max(3, min(BASIS_SIZE // n, BASIS_ROWS))
    if scratch is None or scratch.size < rows * n:
        scratch = np.empty(rows * n)
    basis = scratch[: rows * n].reshape(rows, n)
    basis[0] = first
    lanczos = _Lanczos(basis, np.empty(most_steps), np.empty(most_steps))

    size = 0
    while size < most_steps:
        growth = min(max(_LEAST_GROWTH, size // _GROWTH_DIVISOR), per_call)
        size = _extend(matrix, unnamed(lanczos), size, min(size + growth, most_steps))
        if size == 1:
            return float(lanczos.alpha[0]), first, 0.0
        value, gap, weights = _largest_ritz_pair(lanczos.alpha[:size], lanczos.beta[: size - 1])
        residual = abs(lanczos.beta[size - 1] * weights[-1])
        if residual <= max(tolerance * gap, _TOO_CLOSE * abs(value)):
            error = min(residual / max(gap, 1e-300), tolerance)
            return value, _combined(matrix, lanczos, first, weights), error
    raise ConvergenceError("The largest eigenvalue did not converge.")


def _largest_ritz_pair(alpha: np.ndarray, beta: np.ndarray) -> tuple[float, float, np.ndarray]:
    """A tridiagonal matrix's largest eigenvalue, its gap to the next, and its eigenvector.

    SciPy's `eigh_tridiagonal` calls the same two routines, but its checks take longer than they do.
    """
    from scipy.linalg.lapack import dstebz, dstein

    by_index = 2  # LAPACK's code for eigenvalues that are picked by their rank, counted from 1.
    size = alpha.size
    _, two, block, split, _ = dstebz(alpha, beta, by_index, 0, 0, size - 1, size, 0, "B")
    top = 1 if two[1] > two[0] else 0  # They are sorted only within each block of the matrix.
    block[0] = block[top]
    vectors, _ = dstein(alpha, beta, two[top : top + 1], block, split)
    return float(two[top]), abs(two[1] - two[0]), vectors[:, 0]


def _combined(
    matrix: _Matrix, lanczos: _Lanczos, first: np.ndarray, weights: np.ndarray
) -> np.ndarray:
    """Σ weights_k v_k. If the ring has lost the early vectors, they are made again from `first`."""
    basis = lanczos.basis
    if weights.size < len(basis):
        return weights @ basis[: weights.size]
    basis[0] = first
    vector = np.zeros(first.size)
    for k, weight in enumerate(weights):
        vector += weight * basis[k % len(basis)]
        _extend(matrix, unnamed(lanczos), k, k + 1)
    return vector


@kernel
def _extend(matrix: _Matrix, lanczos: _Lanczos, begin: int, end: int) -> int:
    """β_k v_{k+1} = M v_k − α_k v_k − β_{k−1} v_{k−1}, for k up to `end`. Returns the new size."""
    source, target, values, diagonal = matrix
    basis, alpha, beta = lanczos
    rows = basis.shape[0]
    for k in range(begin, end):
        last, now, new = basis[max(k - 1, 0) % rows], basis[k % rows], basis[(k + 1) % rows]
        last_beta = beta[k - 1] if k else 0.0
        for i in range(now.size):
            new[i] = diagonal[i] * now[i] - last_beta * last[i]
        for e in range(source.size):
            i, j = source[e], target[e]
            to_i, to_j = values[e] * now[j], values[e] * now[i]
            new[i] += to_i
            new[j] += to_j
        overlap = 0.0
        for i in range(now.size):
            overlap += new[i] * now[i]
        square = 0.0
        for i in range(now.size):
            new[i] -= overlap * now[i]
            square += new[i] * new[i]
        alpha[k] = overlap
        beta[k] = np.sqrt(square)
        if beta[k] <= _NEGLIGIBLE * (abs(overlap) + last_beta):
            beta[k] = 0
            return k + 1
        inverse = 1 / beta[k]
        for i in range(now.size):
            new[i] *= inverse
    return end
