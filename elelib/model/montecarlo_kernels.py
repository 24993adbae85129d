"""The compiled steps of the quasistationary SIS process.

Each node has one integer, ``code = 2 * pressure + infected``. The pressure is the number of its
infected neighbours or, with weights, the sum of their hazards −log(1 − β_ij) in units of 2^−32.
It is kept up to date as nodes flip, so a step visits only the links of nodes that changed, and
being an integer it never drifts. Indices are unsigned, which spares Numba a test for wraparound.
"""

import numpy as np

from elelib._jit import kernel

#: A random draw is a whole number below this, so an event of chance p is ``draw < p * SCALE``.
SCALE = 2.0**32
#: A hazard at which infection is certain, to within the resolution of a draw.
CERTAIN = 32.0

_GAMMA = np.uint64(0x9E3779B97F4A7C15)
_ONE = np.uint32(1)


@kernel
def fill_random(words: np.ndarray, counter: np.uint64) -> np.uint64:
    """The next outputs of SplitMix64 (Steele, Lea and Flood 2014), and the counter after them.

    Each output is a hash of the counter alone, so the loop runs in vector lanes.
    """
    for i in range(words.size):
        counter += _GAMMA
        z = (counter ^ (counter >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
        z = (z ^ (z >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
        words[i] = z ^ (z >> np.uint64(31))
    return counter


@kernel
def weighted_chances(code: np.ndarray, recovery: int, chance: np.ndarray) -> None:
    """Each node's chance to flip, times SCALE: μ if infected, else 1 − exp(−pressure).

    A call to ``expm1`` would not vectorise. So p(h) = 1 − exp(−h) comes from its series at h/256,
    and is doubled back with p(2h) = p(h) (2 − p(h)). The error is below 1 / SCALE.
    """
    for i in range(code.size):
        h = min((code[i] >> 1) / SCALE, CERTAIN) / 256
        p = h * (1 - h * (1 / 2 - h * (1 / 6 - h * (1 / 24 - h * (1 / 120)))))
        for _ in range(8):
            p *= 2 - p
        chance[i] = recovery if code[i] & 1 else np.int64(p * SCALE + 0.5)


@kernel
def _flip(
    nodes: np.ndarray,
    code: np.ndarray,
    first: np.ndarray,
    neighbour: np.ndarray,
    hazard: np.ndarray | None,
) -> int:
    """Flip these nodes, pass the change to their neighbours, and give the change in infected."""
    change = 0
    for i in nodes:
        sign = 1 - 2 * (code[i] & 1)
        code[i] += sign
        change += sign
        for arc in range(np.uint64(first[i]), np.uint64(first[i + _ONE])):
            code[neighbour[arc]] += 2 * sign * (1 if hazard is None else hazard[arc])
    return change


@kernel
def advance(
    n_steps: int,
    code: np.ndarray,
    stored: np.ndarray,
    counter: np.ndarray,
    first: np.ndarray,
    neighbour: np.ndarray,
    hazard: np.ndarray | None,
    table: np.ndarray,
    update: int,
) -> tuple[np.ndarray, np.ndarray]:
    """Run synchronous steps, and give for each the number infected and whether it was absorbed.

    Node i flips if its draw is below ``table[code[i]]``. A step that leaves nobody infected goes
    to a random row of `stored`. Then, if a draw is below `update`, the configuration overwrites a
    random row. `code`, `stored` and ``counter[0]`` carry the state from one call to the next.
    """
    n = code.size
    words = np.empty((n + 4) // 2, np.uint64)
    draws = words.view(np.uint32)  # One per node, and three for the stored configurations.
    flips = np.empty(n, np.uint32)
    chance = np.empty(0 if hazard is None else n, np.int64)
    infected, absorbed = np.empty(n_steps, np.int64), np.zeros(n_steps, np.bool_)
    rows = np.uint64(stored.shape[0])
    count = np.sum(code & 1)
    for step in range(n_steps):
        counter[0] = fill_random(words, counter[0])
        if hazard is not None:
            weighted_chances(code, table[1], chance)
        # Flips are unpredictable, so they are listed without a branch.
        found = np.uint64(0)
        for i in range(n):
            flips[found] = i
            limit = table[np.uint32(code[i])] if hazard is None else chance[i]
            found += np.uint64(draws[i] < limit)
        count += _flip(flips[:found], code, first, neighbour, hazard)
        if count == 0:
            absorbed[step] = True
            row = stored[(draws[n] * rows) >> np.uint64(32)]
            count = _flip(np.flatnonzero(row), code, first, neighbour, hazard)
        if draws[n + 1] < update:
            row = stored[(draws[n + 2] * rows) >> np.uint64(32)]
            for i in range(n):
                row[i] = code[i] & 1
        infected[step] = count
    return infected, absorbed
