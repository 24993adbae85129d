"""Brandes' algorithm for `LANES` sources at once, one in each lane of a vector.

With σ_v the number of shortest paths from the source s to v, and d_v their length, the arc v → w
of a shortest path carries

    d_v σ_v c_w,    where    c_w = m_s m_w / ((d_w − 1) σ_w) + Σ_{w → x} c_x.

Brandes gives each link of a path half the pair's weight m_s m_t from either end. Here the link
that starts i steps along a path of D links gets the share i / (D − 1) from one end, and the rest
from the other. The sum over all sources is the same. A sample of sources is far less noisy,
because the links next to a source no longer get all its paths (the linear scaling of Geisberger,
Sanders and Schultes, 2008). Paths of one link are left to `core`.
"""

from collections.abc import Callable
from typing import Any

import numpy as np
from llvmlite import ir
from numba import types
from numba.extending import intrinsic

from elelib._jit import kernel

LANES = 16

# Above this many paths, 1/σ comes close to underflow, and the search is redone with logarithms.
_MOST_PATHS = 1e280

# Numba does not reliably turn a loop over the bits of a mask into masked vector instructions, so
# three operations on a row of LANES floats are written for LLVM, which fits them to any CPU.
_ROW = ir.VectorType(ir.DoubleType(), LANES)
_operation: Callable[[Any], Any] = intrinsic  # Callers do not pass the first argument.


def _row(context: Any, builder: Any, kind: Any, table: Any, index: Any) -> Any:
    """The address of ``table[index]``."""
    data = context.make_array(kind)(context, builder, table).data
    return builder.gep(builder.bitcast(data, _ROW.as_pointer()), [index])


def _where(builder: Any, mask: Any, chosen: Any, other: Any) -> Any:
    """`chosen` in the lanes whose bit is set in `mask`, and `other` in the rest."""
    # Each lane tests its own bit. Without AVX-512, that is a little faster than a cast.
    words = ir.VectorType(mask.type, LANES)
    first = builder.insert_element(words(None), mask, ir.IntType(32)(0))
    lane_bits = words([1 << lane for lane in range(LANES)])
    own_bits = builder.and_(_pick(builder, first, [0] * LANES), lane_bits)
    return builder.select(builder.icmp_unsigned("==", own_bits, lane_bits), chosen, other)


def _pick(builder: Any, vector: Any, lanes: list[int]) -> Any:
    """``vector[lanes]``."""
    indices = ir.Constant(ir.VectorType(ir.IntType(32), len(lanes)), lanes)
    return builder.shuffle_vector(vector, vector, indices)


@_operation
def _fill(typing: Any, table: Any, row: Any, factor: Any, values: Any, mask: Any) -> Any:
    """``table[row, mask] = factor * values[mask]``."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> None:
        array, index, number, vector, bits = arguments
        address = _row(context, builder, table, array, index)
        first = builder.insert_element(_ROW(None), number, ir.IntType(32)(0))
        given = builder.load(_row(context, builder, values, vector, index.type(0)), align=8)
        new = builder.fmul(_pick(builder, first, [0] * LANES), given)
        builder.store(_where(builder, bits, new, builder.load(address, align=8)), address, 8)

    return types.void(table, types.uint64, types.float64, values, types.uint64), generate


@_operation
def _add(typing: Any, table: Any, row: Any, other: Any, mask: Any) -> Any:
    """``table[row, mask] += table[other, mask]``."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> None:
        array, *indices, bits = arguments
        addresses = [_row(context, builder, table, array, index) for index in indices]
        old, added = (builder.load(address, align=8) for address in addresses)
        builder.store(builder.fadd(old, _where(builder, bits, added, _ROW(None))), addresses[0], 8)

    return types.void(table, types.uint64, types.uint64, types.uint64), generate


@_operation
def _dot(typing: Any, left: Any, row: Any, right: Any, other: Any, mask: Any) -> Any:
    """``left[row, mask] @ right[other, mask]``."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        first = builder.load(_row(context, builder, left, *arguments[:2]), align=8)
        second = builder.load(_row(context, builder, right, *arguments[2:4]), align=8)
        terms = _where(builder, arguments[4], builder.fmul(first, second), _ROW(None))
        while (half := terms.type.count // 2) > 0:
            lanes = list(range(2 * half))
            terms = builder.fadd(
                _pick(builder, terms, lanes[:half]), _pick(builder, terms, lanes[half:])
            )
        return builder.extract_element(terms, ir.IntType(32)(0))

    return types.float64(left, types.uint64, right, types.uint64, types.uint64), generate


@kernel
def _table(rows: int) -> np.ndarray:
    """Uninitialised rows that start on cache lines."""
    memory = np.empty(rows * LANES + 8)
    skip = np.int64(-memory.ctypes.data % 64) // 8
    return memory[skip : skip + rows * LANES].reshape(rows, LANES)


@kernel
def arc_flows(
    first_arc: np.ndarray,
    tail: np.ndarray,
    head: np.ndarray,
    mass: np.ndarray,
    sources: np.ndarray,
    weights: np.ndarray,
    spans: np.ndarray,
) -> np.ndarray:
    """What each arc carries, summed over `sources`, which have the `weights` m_s.

    Batch b is the b-th `LANES` sources, and can reach only the nodes ``spans[b, 0]:spans[b, 1]``.
    """
    n = mass.size
    flow = np.zeros(head.size)
    paths, credit = _table(n), _table(n)
    unseen, arriving = np.empty(n, np.uint32), np.zeros(n, np.uint32)
    # A link lies on shortest paths in at most one direction per lane. Only the part of this list
    # that is written takes up memory.
    steps = np.empty(LANES * (head.size // 2) + 1, np.uint64)
    levels, frontier = np.empty(n + 2, np.int64), np.empty(n + 1, np.uint32)
    weight = np.zeros(LANES)
    for batch in range(spans.shape[0]):
        low, high = spans[batch]
        starts = sources[batch * LANES : (batch + 1) * LANES]
        for lane in range(starts.size):
            weight[lane] = weights[batch * LANES + lane]
        paths[low:high] = 0
        unseen[low:high] = 2**LANES - 1
        depth = _search(
            first_arc,
            tail,
            head,
            mass,
            starts,
            weight,
            paths,
            credit,
            unseen,
            arriving,
            frontier,
            steps,
            levels,
        )
        if _divide(credit[low:high].ravel(), paths[low:high].ravel()):
            _gather(tail, head, steps, levels[: depth + 1], paths, credit, flow)
        else:
            for lane in range(starts.size):
                _gather_by_logarithms(
                    tail, head, mass, steps, levels[: depth + 1], lane, weight[lane], flow
                )
    return flow


@kernel
def _search(
    first_arc: np.ndarray,
    tail: np.ndarray,
    head: np.ndarray,
    mass: np.ndarray,
    starts: np.ndarray,
    weight: np.ndarray,
    paths: np.ndarray,
    credit: np.ndarray,
    unseen: np.ndarray,
    arriving: np.ndarray,
    frontier: np.ndarray,
    steps: np.ndarray,
    levels: np.ndarray,
) -> int:
    """Breadth-first: σ_w = Σ_{v → w} σ_v goes into `paths`, m_s m_w / (d_w − 1) into `credit`.

    ``steps[levels[d]:levels[d + 1]]`` become the arcs that lead from distance d to d + 1, each
    with the mask of the lanes in which it does. Lists grow without a branch, which the processor
    could not predict: every candidate is written, and the end advances only past a good one.
    Returns the number of levels.
    """
    for lane in range(starts.size):
        frontier[lane] = starts[lane]
        arriving[starts[lane]] = 1 << lane
        paths[starts[lane], lane] = 1
    width, end, depth = np.uint64(starts.size), np.uint64(0), 0
    levels[0] = 0
    while width:
        share = 1 / (depth - 1) if depth > 1 else 0.0
        for v in frontier[:width]:
            unseen[v] ^= arriving[v]
            _fill(credit, v, share * mass[v], weight, arriving[v])
        begin = end
        for v in frontier[:width]:
            here = np.uint64(arriving[v])
            arriving[v] = 0
            for arc in range(np.uint64(first_arc[v]), np.uint64(first_arc[v + np.uint32(1)])):
                mask = here & unseen[head[arc]]
                steps[end] = np.uint64(arc) << np.uint64(32) | mask
                end += np.uint64(mask != 0)
        width = np.uint64(0)
        for step in steps[begin:end]:
            arc = step >> np.uint64(32)
            w = head[arc]
            _add(paths, w, tail[arc], step)
            frontier[width] = w
            width += np.uint64(arriving[w] == 0)
            arriving[w] |= np.uint32(step)
        depth += 1
        levels[depth] = end
    return depth


@kernel
def _divide(credit: np.ndarray, paths: np.ndarray) -> bool:
    """Divide `credit` by σ. False if some σ is too large for that.

    A lane that never reached a node holds rubbish there, which no mask selects.
    """
    too_many = False
    for i in range(credit.size):
        credit[i] /= paths[i]
        too_many |= paths[i] > _MOST_PATHS
    return not too_many


@kernel
def _gather(
    tail: np.ndarray,
    head: np.ndarray,
    steps: np.ndarray,
    levels: np.ndarray,
    paths: np.ndarray,
    credit: np.ndarray,
    flow: np.ndarray,
) -> None:
    """From the farthest level back: the arc v → w gets d_v σ_v c_w, and c_v gets c_w."""
    for depth in range(levels.size - 2, 0, -1):
        for step in steps[levels[depth] : levels[depth + 1]]:
            arc = step >> np.uint64(32)
            v, w = tail[arc], head[arc]
            carried = _dot(paths, v, credit, w, step)
            _add(credit, v, w, step)
            flow[arc] += depth * carried


@kernel
def _gather_by_logarithms(
    tail: np.ndarray,
    head: np.ndarray,
    mass: np.ndarray,
    steps: np.ndarray,
    levels: np.ndarray,
    lane: int,
    weight: float,
    flow: np.ndarray,
) -> None:
    """`_gather` for one lane, in terms of log σ and σ c, which cannot overflow."""
    bit = np.uint64(1 << lane)
    log_paths, beyond = np.full(mass.size, -np.inf), np.zeros(mass.size)
    for index in range(levels[-1]):
        if steps[index] & bit:
            arc = steps[index] >> np.uint64(32)
            before = log_paths[tail[arc]] if index >= levels[1] else 0.0
            log_paths[head[arc]] = np.logaddexp(log_paths[head[arc]], before)
    for depth in range(levels.size - 2, 0, -1):
        for step in steps[levels[depth] : levels[depth + 1]]:
            if step & bit:
                arc = step >> np.uint64(32)
                v, w = tail[arc], head[arc]
                part = np.exp(log_paths[v] - log_paths[w]) * (mass[w] / depth + beyond[w])
                beyond[v] += part
                flow[arc] += weight * depth * part
