"""A control for the tournament: rivals that may plan at a lower β, as our planners do.

Each rival that depends on β makes its order for several shares of the true β, and runs other than
the judge's choose among them. The rows are like those of the table ``tournament``, and are judged
on the same seeds. ``level`` is the share that was chosen.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cache, partial
from typing import TypeAlias

import pandas as pd

from elelib.containment.comparison import shortest_prefixes
from elelib.containment.order import default_rankings, removal_order
from elelib.containment.trials import Trials, without
from elelib.paper.tables import tournament
from elelib.paper.tables._orders import COARSEST, Order, allowed_rankings

# On a network without weights, no other rival's order changes with β. Node infectivity is far
# behind at ending an epidemic, and its whole order needs a solve for every node.
_RIVALS = {
    "budget": ("greedy_gradient", "link_importance", "node_infectivity"),
    "end": ("greedy_gradient", "link_importance"),
}

#: From a share of β and a number of rankings to a rival's order.
Orders: TypeAlias = Callable[[float, int], Order]


@dataclass(frozen=True)
class Parameters(tournament.Parameters):
    """A rival tries `levels` and then `lower`. For a budget, it goes lower only while it gains."""

    levels: tuple[float, ...] = (1.0, 0.9, 0.8, 0.7, 0.6, 0.5)
    lower: tuple[float, ...] = (0.4, 0.3, 0.2, 0.1)


QUICK = Parameters(**vars(tournament.QUICK), levels=(1.0, 0.7), lower=(0.4,))


def jobs(parameters: Parameters) -> list[str]:
    """One job per goal and contest."""
    return [f"{contest},{goal}" for goal in _RIVALS for contest in tournament.contests(parameters)]


def run(job: str, parameters: Parameters) -> pd.DataFrame:
    """The rows of one contest and goal, for each of its seeds in the tournament."""
    contest, goal = job.split(",")
    problem, setting = tournament.contest(contest, parameters)
    count = int(parameters.fraction * problem.network.n_links) if goal == "budget" else None
    choose = _for_budget if goal == "budget" else _to_end

    @cache
    def order(name: str, level: float, rankings: int) -> Order:
        eased = problem.at(level * problem.beta)
        links = removal_order(eased, name, count, rankings=rankings, seed=1)
        return Order(links, f"rankings={rankings}")

    parts = []
    for seed in tournament.seeds(contest, parameters):
        trials = Trials(problem, setting["within"], 1000 + seed)
        for name in _RIVALS[goal]:
            level, cut = choose(name, partial(order, name), trials, parameters)
            cuts = {(goal, name): cut}
            rows = tournament.judged(problem, setting | {"seed": seed}, cuts, parameters)
            parts.append(rows.drop(columns="seconds").assign(level=level))
    return pd.concat(parts, ignore_index=True)


def sample(parameters: Parameters) -> pd.DataFrame:
    """The setting of one contest. A choice is left out: another processor can steer it."""
    return pd.DataFrame([tournament.contest(f"{parameters.varied[0]}@0", parameters)[1]])


def _for_budget(
    name: str, orders: Orders, trials: Trials, parameters: Parameters
) -> tuple[float, Order]:
    """Coarse orders choose the level, and then the finer ones of that level compete."""

    def incidence(order: Order) -> float:
        return trials.run(without(trials.problem, order.links), trials.plenty).incidence

    left = {level: incidence(orders(level, COARSEST)) for level in parameters.levels}
    for level in parameters.lower:
        lowest_so_far = min(left)
        if left[lowest_so_far] > min(left.values()):
            break
        left[level] = incidence(orders(level, COARSEST))
    level = min(left, key=left.__getitem__)
    n_links = trials.problem.network.n_links
    finer = [orders(level, rankings) for rankings in allowed_rankings(name, n_links)]
    return level, min(finer, key=incidence) if len(finer) > 1 else finer[0]


def _to_end(
    name: str, orders: Orders, trials: Trials, parameters: Parameters
) -> tuple[float, Order]:
    """The level whose order passes the tournament's test with the fewest links, and those links."""
    levels = parameters.levels + parameters.lower
    rankings = default_rankings(name)
    links = [orders(level, rankings).links for level in levels]
    which, size = shortest_prefixes(trials, {name: links}, parameters.confidence)[name]
    return levels[which], orders(levels[which], rankings).head(size)
