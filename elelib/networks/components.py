"""Connected components of a list of links."""

import numpy as np

from elelib._jit import kernel


@kernel
def component_roots(n_nodes: int, source: np.ndarray, target: np.ndarray) -> np.ndarray:
    """For each node, the lowest-numbered node of its component, by union-find."""
    root = np.arange(n_nodes, dtype=np.uint32)
    for e in range(source.size):
        i, j = root[source[e]], root[target[e]]
        if i == j:
            continue
        while root[i] != i:
            root[i] = root[root[i]]
            i = root[i]
        while root[j] != j:
            root[j] = root[root[j]]
            j = root[j]
        root[max(i, j)] = min(i, j)
    for node in range(n_nodes):  # A parent precedes its children, so one pass flattens the trees.
        root[node] = root[root[node]]
    return root
