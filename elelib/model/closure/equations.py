"""The link equations with memory and triangles, in plain NumPy. The article explains them.

A node is in state 0 if it is infected. It recovers into state 1, and then ages towards the last.
``joint[link, a, b]`` is P_ij(a, b). As in `elelib.model.equations`, other arrays have a row for the
view from each end, and a view's number is its place when the two rows are laid end to end.
`kernels` reaches the same numbers faster, and is tested against this file.
"""

from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from elelib.model.epidemic import Epidemic
from elelib.model.equations import _conditional, _ends

if TYPE_CHECKING:
    from scipy.sparse import csr_array

#: Keeps the ratio of two chances of escape defined where infection is certain.
FLOOR = 1e-100
# Enough sweeps of the fit of a triangle to reach rounding error on all but the tightest links.
_SWEEPS = 50


class Model(NamedTuple):
    """An epidemic, and what a closure adds to it."""

    epidemic: Epidemic
    closure: str
    #: For each state, the chance to move on to the next in a step that ends susceptible.
    ageing: tuple[float, ...]
    #: For each link ij and each common neighbour r, the views ij, ir and jr.
    triangles: np.ndarray
    #: In row ij and column jr: β_ir, and β_ir times the share w of jr's triangles that count.
    reach: "csr_array"
    overlap: "csr_array"


def views(joint: np.ndarray) -> np.ndarray:
    """P(j in b | i in a), from each end."""
    both = np.stack([joint, joint.mT])
    return _conditional(both, both.sum(axis=-1, keepdims=True))


def common_neighbours(model: Model, given: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """T_ij(a, b), the chance that no common neighbour infects i, and that none infects i or j.

    A common neighbour r is susceptible with chance 1 − x = f(a) g(b). The factors are scaled in
    turn until the triangle has the margins that the links ir and jr hold.
    """
    n_links = given.shape[1]
    betas = np.tile(model.epidemic.betas, 2)[:, None, None]
    given = np.concatenate(given)
    ij, ir, jr = model.triangles.T
    ji = (ij + n_links) % (2 * n_links)
    g = np.ones_like(given[ij, :, :1])
    for _ in range(_SWEEPS):
        f = _conditional(1 - given[ir, :, :1], given[ij] @ g)
        g = _conditional(1 - given[jr, :, :1], given[ji] @ f)
    x = np.maximum(1 - f * g.mT, 0)
    spared = np.ones_like(given)
    both = np.ones_like(given)
    for view, near, far, chance in (ij, ir, jr, x), (ji, jr, ir, x.mT):
        np.multiply.at(spared, view, 1 - betas[near] * chance)
        np.multiply.at(both, view, 1 - (1 - (1 - betas[near]) * (1 - betas[far])) * chance)
    return np.stack(np.split(np.maximum(spared, FLOOR), 2)), both[:n_links]


def discount(given: np.ndarray, spared: np.ndarray) -> np.ndarray:
    """R_ij(a) = T_ij(a, infected) / Σ_b P(b | a) T_ij(a, b): how j's infection changes T_ij."""
    return _conditional(spared[..., 0], np.einsum("...b,...b", given, spared))


def together(model: Model, given: np.ndarray, spared: np.ndarray, both: np.ndarray) -> np.ndarray:
    """The chance that both ends escape, over the product of their own chances.

    A common neighbour r threatens both. If it is infected, so are often its own common neighbours
    with j. That adds the factor T_ij^(−d), and its like from the other end. Here d is the mean of
    w (1 − R_jr), in which each r weighs as much as it threatens i.
    """
    hostility = np.concatenate(given[..., 0])
    discounted = np.concatenate(1 - discount(given, spared)).clip(0)
    d = _conditional(model.overlap @ (hostility * discounted), model.reach @ hostility)
    d = d.reshape(2, -1, 1, len(model.ageing))
    alone = np.exp((1 + d) * np.log(spared))
    return both / np.maximum(alone[0] * alone[1].mT, FLOOR**2)


def escape(model: Model, given: np.ndarray, spared: np.ndarray) -> np.ndarray:
    """q_ij(a, b), the chance that i is susceptible one step later.

    Over the states of j it averages to Q_i(a) = Π_j [1 − β h_ij(a) (1 + R_ij(a)) / 2], whichever
    link is asked. The discount counts by half, since two links share each triangle at i.
    """
    network = model.epidemic.network
    beta = model.epidemic.betas[:, None]
    hostility = given[..., 0] * (1 + discount(given, spared)) / 2
    node = np.ones((network.n_nodes, len(model.ageing)))
    np.multiply.at(node, _ends(network), 1 - beta * hostility)
    q = spared.copy()
    q[..., 0] *= 1 - beta
    q *= _conditional(node[_ends(network)], np.sum(given * q, axis=-1))[..., None]
    q[:, :, 0] = model.epidemic.mu
    return np.minimum(q, 1)


def step(model: Model, joint: np.ndarray) -> np.ndarray:
    """P_ij one step later. The terms are those in which both ends, one or none are susceptible."""
    given = views(joint)
    spared, both = common_neighbours(model, given)
    q = escape(model, given, spared)
    excess = together(model, given, spared, both)
    excess[:, 0] = excess[:, :, 0] = 1  # Recovery depends on nothing.
    q_i, q_j = q[0], q[1].mT
    q_both = np.clip(q_i * q_j * excess, q_i + q_j - 1, np.minimum(q_i, q_j))
    # Where an end goes from each state, if it is susceptible after the step and if it is infected.
    ageing = np.array(model.ageing)
    older = np.diag(1 - ageing) + np.diag(ageing[:-1], 1)
    infected = np.zeros_like(older)
    infected[:, 0] = 1
    return (
        older.T @ (joint * q_both) @ older
        + older.T @ (joint * (q_i - q_both)) @ infected
        + infected.T @ (joint * (q_j - q_both)) @ older
        + infected.T @ (joint * np.maximum(1 - q_i - q_j + q_both, 0)) @ infected
    )
