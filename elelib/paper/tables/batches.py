"""How the comparison of Fig. 5 turns on the batch size.

``exact_fraction_removed`` comes from `contain`, without the shortcuts of the sweeps. It is left out
at one link a step, for its cost.
"""

from dataclasses import dataclass

import pandas as pd

from elelib.containment.removal import contain
from elelib.paper.networks import paper_network
from elelib.paper.tables import _sweeps


@dataclass(frozen=True)
class Parameters:
    """One link a step, and ⌈L / steps⌉ for each of `steps`, on the networks under 15,000 links."""

    networks: tuple[str, ...] = (
        "ia-infect-dublin",
        "soc-wiki-Vote",
        "ca-CSphd",
        "ia-fb-messages",
        "socfb-nips-ego",
        "ca-GrQc",
        "power-US-Grid",
        "ca-Erdos992",
        "ia-reality",
    )
    mu: float = 0.5
    incidence: float = 0.2
    steps: tuple[int, ...] = (1000, 300, 100)


QUICK = Parameters(networks=("small-ca-GrQc",))


def jobs(parameters: Parameters) -> list[str]:
    """One job per network."""
    return list(parameters.networks)


def run(job: str, parameters: Parameters) -> pd.DataFrame:
    """Both strategies under every rule."""
    network = paper_network(job)
    rules = {"1": 1} | {f"L/{steps}": -(-network.n_links // steps) for steps in parameters.steps}
    setting = (job, network, [parameters.mu], [parameters.incidence])
    variants = ("strategy", _sweeps.PAIR)
    parts = []
    for rule, batch in rules.items():
        part = _sweeps.sweep(*setting, *variants, _sweeps.against_eigenscore(network, batch))
        if rule != "1" and part["beta"].notna().all():
            part["exact_fraction_removed"] = [
                contain(network, row.beta, row.mu, row.strategy, batch).fraction_removed
                for row in part.itertuples()
            ]
        parts.append(part.assign(batch=batch, rule=rule))
    return pd.concat(parts)
