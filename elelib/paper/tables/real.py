"""Figs. 5 and S11: total containment by link importance and eigenscore, on 27 real networks."""

from dataclasses import dataclass

import pandas as pd

from elelib.networks.catalogue import NAMES
from elelib.paper.networks import paper_network
from elelib.paper.tables import _sweeps


@dataclass(frozen=True)
class Parameters:
    """A batch is ⌈L / steps⌉ links."""

    networks: tuple[str, ...] = tuple(NAMES[1:])
    mus: tuple[float, ...] = (0.25, 0.5, 0.75)
    incidences: tuple[float, ...] = (0.05, 0.1, 0.2, 0.4)
    steps: int = 1000


QUICK = Parameters(networks=("small-ca-GrQc", "small-air-transportation"), mus=(0.25, 0.75))

# These take minutes, so each μ is a job of its own.
_LARGE = ("soc-brightkite", "soc-slashdot", "soc-twitter-follows")


def jobs(parameters: Parameters) -> list[str]:
    """One job per network, or three."""
    large = [(name, name in _LARGE) for name in parameters.networks]
    return _sweeps.job_names(large, parameters.mus)


def run(job: str, parameters: Parameters) -> pd.DataFrame:
    """Both strategies on one network."""
    name, mus = _sweeps.parse_job(job, parameters.mus)
    network = paper_network(name)
    experiment = _sweeps.against_eigenscore(network, -(-network.n_links // parameters.steps))
    variants = ("strategy", ("link_importance", "eigenscore"), experiment)
    return _sweeps.sweep(name, network, mus, parameters.incidences, *variants)
