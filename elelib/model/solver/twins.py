"""Shrink an adjacency matrix that is mostly leaves, without changing what Lanczos's method finds.

Leaves of one node, on links of equal value, are twins. The matrix sees only the sum of their
entries in a vector. So c twins act as one leaf, whose link has √c times the value and whose entry
is √c times their mean. The matrix sends their differences from that mean to zero. One extra node
without links stands for all such differences in the starting vector.
"""

from typing import NamedTuple

import numpy as np

from elelib._jit import kernel

# With fewer twins than this, or a smaller share of the nodes, merging is not worth its cost.
_LEAST_TWINS = 5000
_LEAST_SHARE = 0.25


class Merged(NamedTuple):
    """The links of the smaller matrix and its starting vector, whose last node is the extra one."""

    source: np.ndarray
    target: np.ndarray
    values: np.ndarray
    start: np.ndarray
    group: np.ndarray  # The merged node of each original one.
    root_size: np.ndarray  # √c of each merged node.
    differences: np.ndarray  # The unit vector that the extra node stands for, or zero.

    def expanded(self, vector: np.ndarray) -> np.ndarray:
        """A vector of the smaller matrix, on the original nodes."""
        means = vector[:-1] / self.root_size
        return means.take(self.group) + vector[-1] * self.differences


def merge_twins(
    source: np.ndarray, target: np.ndarray, values: np.ndarray, start: np.ndarray
) -> Merged | None:
    """For the matrix with these `values` on the links and no diagonal. None if twins are few."""
    n = start.size
    if n < _LEAST_TWINS:
        return None
    first_twin = _first_twins(n, source, target, values)
    kept = first_twin == np.arange(n)
    if n - np.count_nonzero(kept) < max(_LEAST_TWINS, _LEAST_SHARE * n):
        return None

    group = (np.cumsum(kept) - 1).take(first_twin)
    size = np.bincount(group)
    root_size = np.sqrt(size)
    links = np.flatnonzero(kept.take(source) & kept.take(target))
    source, target = (group.take(end.take(links)).astype(end.dtype) for end in (source, target))
    values = values.take(links) * root_size.take(source) * root_size.take(target)

    means = np.bincount(group, start) / size
    differences = start - means.take(group)
    length = np.sqrt(differences @ differences)
    start = np.append(means * root_size, length)
    return Merged(source, target, values, start, group, root_size, differences / (length or 1))


@kernel
def _first_twins(n: int, source: np.ndarray, target: np.ndarray, values: np.ndarray) -> np.ndarray:
    """For each twin of a node's first leaf, that leaf. Any other node stands for itself."""
    degree = np.zeros(n, np.uint32)
    for e in range(source.size):
        degree[source[e]] += 1
        degree[target[e]] += 1
    first_twin = np.arange(n)
    first_leaf = np.full(n, -1)
    first_value = np.empty(n)
    for e in range(source.size):
        leaf, parent = source[e], target[e]
        if degree[leaf] > 1:
            leaf, parent = parent, leaf
        if degree[leaf] > 1:
            continue
        if first_leaf[parent] < 0:
            first_leaf[parent] = leaf
            first_value[parent] = values[e]
        elif values[e] == first_value[parent]:
            first_twin[leaf] = first_leaf[parent]
    return first_twin
