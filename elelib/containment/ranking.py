"""Pick the highest scores, breaking ties the same way on every machine."""

import numpy as np

from elelib._jit import kernel

#: Scores closer than this, relative to the highest, are tied. The earlier link or node wins.
TIE = 1e-7


def top(scores: np.ndarray, count: int, floor: float = 0.0) -> tuple[np.ndarray, float]:
    """The positions of the `count` highest scores, highest first, and the margin of that choice.

    Scores of at most `floor` times the highest are left out, and so are those that are not
    positive. The margin is the distance from the last score chosen to the first one left out,
    relative to the highest: scores with a smaller error would give the same set.
    """
    contenders = _contenders(scores, count + 1, floor)
    if not contenders.size:
        return contenders, np.inf
    contenders = contenders[np.argsort(-scores[contenders], kind="stable")]
    relative = scores[contenders] / scores[contenders[0]]
    margin = relative[:count][-1] - (relative[count] if count < relative.size else floor)
    return _break_ties(contenders, relative)[:count], float(margin)


@kernel
def _contenders(scores: np.ndarray, count: int, floor: float) -> np.ndarray:
    """In one pass, a few positions that include the `count` highest and all tied with them."""
    found = np.empty(scores.size, dtype=np.int64)
    size, room, highest, bar = 0, 2 * count + 16, 0.0, 0.0
    for position in range(scores.size + 1):
        if position < scores.size:
            if scores[position] <= bar:
                continue
            found[size] = position
            size += 1
            highest = max(highest, scores[position])
            if size < room:
                continue
        bar = max(bar, floor * highest)
        if size > count:
            bar = max(bar, _kth_highest(scores[found[:size]], count) - TIE * highest)
        before, size = size, 0
        for k in range(before):
            found[size] = found[k]
            size += scores[found[k]] > bar
        room = max(room, 2 * size)
    return found[:size].copy()


@kernel
def _kth_highest(values: np.ndarray, k: int) -> float:
    """Quickselect, in place. Numba's np.partition takes seconds to compile."""
    low, high = 0, values.size - 1
    while low < high:
        pivot, i, j = values[(low + high) // 2], low, high
        while i <= j:
            while values[i] > pivot:
                i += 1
            while values[j] < pivot:
                j -= 1
            if i <= j:
                values[i], values[j] = values[j], values[i]
                i, j = i + 1, j - 1
        if k - 1 <= j:
            high = j
        elif k - 1 >= i:
            low = i
        else:
            break
    return values[k - 1]


def _break_ties(positions: np.ndarray, descending: np.ndarray) -> np.ndarray:
    """Sort by position within each run of scores that are tied with the run's first."""
    if np.all(descending[:-1] - descending[1:] > TIE):
        return positions
    return positions[np.lexsort((positions, _runs(descending)))]


@kernel
def _runs(descending: np.ndarray) -> np.ndarray:
    first = np.zeros(descending.size, dtype=np.int64)
    for k in range(1, descending.size):
        first[k] = first[k - 1] if descending[first[k - 1]] - descending[k] <= TIE else k
    return first
