"""The rivals' orders of removal for the tournament, each in its variants and at ever finer batches.

They need no simulation, so all seeds share them. Those of the real networks are kept beside the
tournament's jobs, in ``build/paper/jobs/tournament/orders``, and a job that finds one there does
not compute it again. The table ``refinement`` shares most, so whichever runs first pays for them.
"""

import io
import time
from bisect import bisect_left
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from elelib.containment.eradicate.starts import by_degrees
from elelib.containment.order import removal_order
from elelib.containment.problem import Problem
from elelib.containment.remainder import Remainder
from elelib.containment.trials import without
from elelib.networks.catalogue import NAMES
from elelib.paper.project import Project

#: The first order ranks the links this often, and each finer one four times as often.
COARSEST, FINEST = 200, 12_800
#: A rival has stopped improving when a finer order gains less than this share: of the incidence,
#: and of the links that it removes or keeps, whichever are fewer.
GAIN = 0.005
#: The rivals that are refined, and the cap on their rankings × links. Dearer ones have a lower cap.
CAPS = {
    "link_importance": 7e8,
    "eigenscore": 3e8,
    "degree_product": 7e8,
    "degree_ratio": 7e8,
    "greedy_gradient": 2e8,
    "non_backtracking": 1e8,
    "greedy_walk": 5e7,
    "betweenness": 5e7,
}
# These need far more links than the others to end an epidemic, and are refined for the budget only.
_FOR_BUDGET = ("betweenness", "degree_ratio")
# Each seed draws the coarsest order of these anew.
_REDRAWN = ("random", "betweenness")
_VARIANTS: dict[str, list[dict[str, Any]]] = {
    "local_flow": [{"locality": locality} for locality in (0.02, 0.1, 0.5)],
    "degree_ratio": [{"rankings": 1}],
}


class Order(NamedTuple):
    """Positions of links, the options that gave them, and the CPU time that it took."""

    links: np.ndarray
    variant: str = ""
    seconds: float = 0.0

    def head(self, size: int | None) -> "Order":
        return self._replace(links=self.links[:size])


class Rung(NamedTuple):
    """An order by the equations: the links until ρ < 1/N, and the incidence after the budget."""

    order: Order
    rankings: int
    removed: float
    incidence: float


def candidates(problem: Problem, name: str, budget: int, seed: int) -> list[Order]:
    """Every order with which a rival may play, the finest first."""
    orders = [_order(problem, name, rankings=COARSEST, seed=seed if name in _REDRAWN else 1)]
    orders += [_order(problem, name, **options) for options in _VARIANTS.get(name, [])]
    if name in CAPS:
        orders += [rung.order for rung in ladder(problem, name, budget)[1:]]
    if name == "degree_product":
        orders.append(timed(lambda: by_degrees(problem), "one by one"))
    return orders[::-1]


def ladder(problem: Problem, name: str, budget: int) -> list[Rung]:
    """Ever finer orders, until neither score gains, links go one at a time, or the cap is reached.

    A finer order is computed only as far as its gain can reach, and goes on as the one before.
    """
    n_links = problem.network.n_links
    order = _order(problem, name, rankings=COARSEST, seed=1)
    ending = name not in _FOR_BUDGET
    rungs: list[Rung] = []
    for rankings in allowed_rankings(name, n_links):
        if rungs:
            count = max(budget, int(rungs[-1].removed) if ending else 0)
            finer = _order(problem, name, count, rankings=rankings, seed=1)
            order = continued(problem, finer, order)
        system = _after(problem, order.links[:budget]).system
        system.solve(1e-7)
        removed = until_contained(problem, order.links) if ending else np.nan
        rungs.append(Rung(order, rankings, removed, round(system.incidence, 6)))
        if len(rungs) > 1:
            ending = rungs[-2].removed - removed > GAIN * min(removed, n_links - removed)
            if not ending and rungs[-1].incidence >= (1 - GAIN) * rungs[-2].incidence:
                break
    return rungs


def allowed_rankings(name: str, n_links: int) -> list[int]:
    """How often a rival may rank the links, coarsest first. One without a cap is not refined."""
    found = [COARSEST]
    while found[-1] < min(2 * n_links, FINEST) and 4 * found[-1] * n_links <= CAPS.get(name, 0):
        found.append(4 * found[-1])
    return found


def continued(problem: Problem, head: Order, order: Order) -> Order:
    """The links of `head`, and then the others of `order`."""
    rest = order.links[without(problem, head.links)[order.links]]
    return head._replace(links=np.append(head.links, rest))


def timed(search: Callable[[], np.ndarray], variant: str = "") -> Order:
    """What `search` finds, with its CPU time."""
    start = time.process_time()
    return Order(search(), variant, time.process_time() - start)


def _after(problem: Problem, links: np.ndarray) -> Remainder:
    return Remainder(problem.keep_links(without(problem, links)))


def until_contained(problem: Problem, order: np.ndarray) -> int:
    """How many links of `order` bring the equations' incidence below 1/N."""
    sizes = range(order.size)
    return bisect_left(sizes, True, key=lambda size: _after(problem, order[:size]).contained())


def _order(problem: Problem, name: str, count: int | None = None, **options: Any) -> Order:
    """`removal_order`, from the disk if it is there."""
    key = ",".join(map(str, [name, problem.beta, problem.mu, count, *options.items()]))
    variant = " ".join(f"{option}={value}" for option, value in options.items() if option != "seed")
    if keep := problem.network.name in NAMES:
        project, stem = Project.find(), "".join(c for c in key if c not in "()' ")
        path = project.build / "jobs/tournament/orders" / f"{problem.network.name},{stem}.npz"
        if path.is_file():
            with np.load(path) as stored:
                return Order(stored["links"], variant, float(stored["seconds"]))
    order = timed(lambda: removal_order(problem, name, count, **options), variant)
    if keep:
        np.savez(file := io.BytesIO(), links=order.links, seconds=order.seconds)
        project.publish(path, file.getvalue())
    return order
