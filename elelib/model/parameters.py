"""Checks on the model's parameters, and the infection probability of each link."""

from numbers import Integral, Real
from typing import Any

import numpy as np

from elelib.errors import InputError
from elelib.networks.network import Network


def probability(name: str, value: Any, *, zero: bool = True) -> float:
    """`value` as a float in [0, 1], or in (0, 1] if `zero` is false."""
    is_number = isinstance(value, Real) and not isinstance(value, bool)
    if not (is_number and 0 <= value <= 1 and (zero or value > 0)):
        allowed = "from 0 to 1" if zero else "above 0 and at most 1"
        shown = value if is_number else repr(value)
        raise InputError(f"{name} must be a number {allowed}, not {shown}.")
    return float(value)


def rates(beta: Any, mu: Any) -> tuple[float, float]:
    """Checked β and μ. Without recovery there is no stationary state to contain, so μ > 0."""
    return probability("beta", beta), probability("mu", mu, zero=False)


def whole_number(name: str, value: Any, minimum: int = 0) -> int:
    """`value` as an int of at least `minimum`. A float such as 1e5 counts if it is whole."""
    whole = isinstance(value, Integral) or (isinstance(value, float) and value.is_integer())
    if isinstance(value, bool) or not whole or value < minimum:
        raise InputError(f"{name} must be a whole number of at least {minimum}, not {value!r}.")
    return int(value)


def link_weights(network: Network, weight: str | None) -> np.ndarray | None:
    """The checked weight of each link, or None if every link weighs 1."""
    if weight is None:
        return None
    weights = network.link_values(weight)
    return None if np.all(weights == 1) else weights


def link_betas(beta: float, weights: np.ndarray | None, n_links: int) -> np.ndarray:
    """β_ij = 1 − (1 − β)^w_ij: a link of weight w acts as w independent contacts."""
    if weights is None:
        return np.full(n_links, beta)
    if beta == 1:
        return (weights > 0).astype(float)
    return -np.expm1(weights * np.log1p(-beta))
