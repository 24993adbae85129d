"""A check of the proof that `eradicate` returns. It shares no code with the search."""

import math

import numpy as np
import pandas as pd

from elelib.arguments import probability
from elelib.errors import InputError
from elelib.networks.convert import Graph, as_network

# Rounding error must never raise the bound. These cover it, in the sums and in a node's limit.
_SUM_ERROR = 1e-13
_LIMIT_ERROR = 1e-9


def certified_bound(graph: Graph, beta: float, mu: float, certificate: pd.DataFrame) -> int:
    """The number of links that a certificate proves must go, to reach the equations' threshold.

    Any numbers x and λ ≥ 0 prove some bound, so the result is true wherever they came from. It is
    for one β on all links, none of which is protected. `eradicate` gives the formula.

    Parameters
    ----------
    graph : Network, NetworkX or igraph graph, pandas edge list or SciPy sparse matrix
    beta, mu
        The probabilities of infection and of recovery, both above 0.
    certificate
        The columns ``x`` and ``lambda``, with a row for each node's label.

    Examples
    --------
    >>> import networkx as nx, elelib
    >>> club = nx.karate_club_graph()
    >>> plan = elelib.eradicate(club, beta=0.2, mu=0.5)
    >>> certified_bound(club, 0.2, 0.5, plan.certificate) == plan.lower_bound
    True
    """
    network = as_network(graph)
    beta = probability("beta", beta, zero=False)
    mu = probability("mu", mu, zero=False)
    x, toll = _by_node(certificate, network.labels)
    i, j = network.source, network.target

    tau = mu / beta
    upsilon = beta * (1 - mu) / (mu * (2 - mu) + 2 * beta * (1 - mu))
    w = (1 - upsilon) ** 2 / (upsilon + tau) - upsilon
    most_at_node = math.floor(tau / w + _LIMIT_ERROR)
    s = 2 * (1 - upsilon) * x[i] * x[j] - upsilon * (x[i] ** 2 + x[j] ** 2)
    prices = np.minimum(1, s + toll[i] + toll[j])
    budget = tau * math.fsum(x**2) + most_at_node * math.fsum(toll)
    error = _SUM_ERROR * (math.fsum(x[i] ** 2 + x[j] ** 2 + np.abs(prices)) + budget)
    return max(math.ceil(math.fsum(prices) - budget - error), 0)


def _by_node(certificate: pd.DataFrame, labels: pd.Index) -> np.ndarray:
    """x and λ in the network's order."""
    if not isinstance(certificate, pd.DataFrame) or not certificate.index.is_unique:
        raise InputError("certificate must be a DataFrame with one row for each node.")
    columns = certificate.reindex(index=labels, columns=["x", "lambda"])
    values = columns.apply(pd.to_numeric, errors="coerce").to_numpy(float)
    if not np.isfinite(values).all():
        raise InputError("The certificate must give a finite x and lambda for every node.")
    if (values[:, 1] < 0).any():
        raise InputError("The certificate has a negative lambda, and so proves nothing.")
    return values.T
