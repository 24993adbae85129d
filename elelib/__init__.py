"""Epidemic Link Equations, and the containment of an epidemic by removing links.

An independent reproduction of Matamalas, Arenas and Gómez, *Effective approach to epidemic
containment using link equations in complex networks*, Science Advances 4, eaau4212 (2018).
"""

from elelib import _compat
from elelib._version import __version__
from elelib.containment.certificate import certified_bound
from elelib.containment.comparison import compare
from elelib.containment.eradicate import eradicate
from elelib.containment.mitigate import mitigate
from elelib.containment.removal import contain
from elelib.errors import ConvergenceError, InputError
from elelib.model.evolution import evolve
from elelib.model.process.evaluation import evaluate
from elelib.model.process.quasistationary import simulate
from elelib.model.stationary import beta_for_incidence, solve
from elelib.model.threshold import threshold
from elelib.networks.betweenness import edge_betweenness
from elelib.networks.catalogue import load
from elelib.networks.network import Network
from elelib.networks.read import read_network
from elelib.plots import plot

__all__ = [
    "ConvergenceError",
    "InputError",
    "Network",
    "__version__",
    "beta_for_incidence",
    "certified_bound",
    "compare",
    "contain",
    "edge_betweenness",
    "eradicate",
    "evaluate",
    "evolve",
    "load",
    "mitigate",
    "plot",
    "read_network",
    "simulate",
    "solve",
    "threshold",
]

_compat.forward()
