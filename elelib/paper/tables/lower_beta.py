"""A control for the tournament's budget contests: rivals that may plan at a lower β.

`mitigate` tries the equations' plans for several β, and lets simulation choose. Here the rivals
that depend on β do the same, on runs other than the judge's. The rows are like those of the table
``tournament``, judged on the same seeds. ``level`` is the share of the true β at which the rival
planned.
"""

from dataclasses import dataclass
from functools import cache

import pandas as pd

from elelib.containment.order import removal_order
from elelib.containment.trials import Trials, without
from elelib.paper.tables import tournament
from elelib.paper.tables._orders import CAPS, COARSEST, FINEST, Order

# On a network without weights, no other rival's order changes with β.
_RIVALS = ("greedy_gradient", "link_importance", "node_infectivity")


@dataclass(frozen=True)
class Parameters(tournament.Parameters):
    """A rival tries all `levels`, and then the `lower` ones for as long as each is its best."""

    levels: tuple[float, ...] = (1.0, 0.9, 0.8, 0.7, 0.6, 0.5)
    lower: tuple[float, ...] = (0.4, 0.3, 0.2, 0.1)


QUICK = Parameters(**vars(tournament.QUICK), levels=(1.0, 0.7), lower=(0.4,))


def jobs(parameters: Parameters) -> list[str]:
    """One job per contest."""
    return tournament.contests(parameters)


def run(job: str, parameters: Parameters, rivals: tuple[str, ...] = _RIVALS) -> pd.DataFrame:
    """The rows of one contest, for each of its seeds in the tournament."""
    problem, setting = tournament.contest(job, parameters)
    n_links = problem.network.n_links
    budget = int(parameters.fraction * n_links)

    @cache
    def order(name: str, level: float, rankings: int) -> Order:
        eased = problem.at(level * problem.beta)
        links = removal_order(eased, name, budget, rankings=rankings, seed=1)
        return Order(links, f"rankings={rankings}")

    def best(name: str, trials: Trials) -> tuple[float, Order]:
        """Coarse orders choose the level, and then the finer ones of that level compete."""

        def incidence(candidate: Order) -> float:
            return trials.run(without(problem, candidate.links), trials.plenty).incidence

        left = {level: incidence(order(name, level, COARSEST)) for level in parameters.levels}
        for level in parameters.lower:
            if left[min(left)] > min(left.values()):
                break
            left[level] = incidence(order(name, level, COARSEST))
        level = min(left, key=left.__getitem__)
        orders = [order(name, level, rankings) for rankings in _rankings(name, n_links)]
        return level, min(orders, key=incidence) if len(orders) > 1 else orders[0]

    parts = []
    for seed in tournament.seeds(job, parameters):
        trials = Trials(problem, setting["within"], 1000 + seed)
        for name in rivals:
            level, chosen = best(name, trials)
            cuts = {("budget", name): chosen}
            rows = tournament.judged(problem, setting | {"seed": seed}, cuts, parameters)
            parts.append(rows.drop(columns="seconds").assign(level=level))
    return pd.concat(parts, ignore_index=True)


def sample(parameters: Parameters) -> pd.DataFrame:
    """The setting of one contest. A choice is left out: another processor can steer it."""
    return pd.DataFrame([tournament.contest(f"{parameters.varied[0]}@0", parameters)[1]])


def _rankings(name: str, n_links: int) -> list[int]:
    """How often a rival may rank the links: as often as the tournament's caps allow."""
    found = [COARSEST]
    while found[-1] < min(2 * n_links, FINEST) and 4 * found[-1] * n_links <= CAPS.get(name, 0):
        found.append(4 * found[-1])
    return found
