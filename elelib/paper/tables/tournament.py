"""Beyond the paper: the planners by simulation against thirteen strategies, on the real process.

One row per contest, ``seed``, ``goal`` and ``strategy``. With the goal ``end``, a strategy removes
its shortest prefix that passes the test by which `eradicate` picks its own plan. With ``budget``,
all remove the same number of links, and ``none`` is the intact network. Any plan may split the
network. A rival plays with the ``variant`` that does best in simulation, and ``seconds`` is the CPU
time of that order or of a planner's search. ``extinct`` with its 95% interval, and ``incidence``
with its ``stderr``, come from ``runs`` runs of `evaluate` on a seed that no search used.

A seed changes all simulations, the random order, the Frank–Wolfe plans for one size and the
coarsest order of betweenness.
"""

from dataclasses import dataclass, field, replace
from functools import partial

import numpy as np
import pandas as pd

from elelib.containment.comparison import outcome, shortest_prefixes
from elelib.containment.eradicate.deadline import over_in_time
from elelib.containment.mitigate.horizon import lowest_over_time
from elelib.containment.order import removal_order
from elelib.containment.problem import Problem, as_problem
from elelib.containment.strategies import RIVALS, STRATEGIES, frank_wolfe_plan
from elelib.containment.trials import Trials, without
from elelib.model.process.evaluation import run_many
from elelib.networks.catalogue import SOURCES
from elelib.paper.networks import paper_network
from elelib.paper.standings import PLANNERS
from elelib.paper.standings import standings as standings
from elelib.paper.tables._orders import Order, candidates, continued, timed
from elelib.paper.tables._sweeps import rounded_beta

_UP_TO_100000_LINKS = (
    "air-transportation ia-infect-dublin soc-wiki-Vote ca-CSphd ia-fb-messages soc-hamsterster "
    "socfb-USFCA72 socfb-nips-ego ca-GrQc web-spam power-US-Grid ca-Erdos992 soc-advogato "
    "p2p-Gnutella08 ia-reality ca-HepTh soc-anybeat ca-CondMat soc-gplus tech-as-caida2007 "
    "ia-email-EU"
)
# The numbers of singular values that Frank–Wolfe may lower. It plays with the best of them.
_RANKS = (1, 3, 7)

#: The links that go, by goal and strategy.
Cuts = dict[tuple[str, str], Order]


@dataclass(frozen=True)
class Parameters:
    """A setting is μ, the equations' incidence, which fixes β, and the horizon in steps.

    All `networks` meet at the first setting, and the `varied` ones at the others too. `seeds` says
    how many seeds, from `seed` on, a network gets up to 20,000 links and above.
    """

    networks: tuple[str, ...] = tuple(_UP_TO_100000_LINKS.split())
    varied: tuple[str, ...] = ("ca-CSphd", "ia-infect-dublin", "soc-wiki-Vote")
    settings: tuple[tuple[float, float, int], ...] = (
        (0.5, 0.2, 365),
        (0.2, 0.1, 120),
        (0.8, 0.3, 1000),
    )
    confidence: float = 0.95
    fraction: float = 0.1
    runs_to_end: int = 1024
    runs_on_budget: int = 256
    seed: int = 1
    seeds: tuple[int, int] = field(default=(5, 3), metadata={"added": True})


QUICK = Parameters(
    networks=("small-air-transportation",),
    varied=("small-air-transportation",),
    settings=((0.5, 0.2, 30), (0.8, 0.3, 15)),
    confidence=0.9,
    seeds=(1, 1),
)


def contests(parameters: Parameters) -> list[str]:
    """Each network with the number of a setting."""
    others = range(1, len(parameters.settings))
    return [f"{name}@0" for name in parameters.networks] + [
        f"{name}@{setting}" for setting in others for name in parameters.varied
    ]


def seeds(contest: str, parameters: Parameters) -> range:
    """The seeds at which a contest is played."""
    source = SOURCES.get(contest.split("@")[0])
    is_large = bool(source and source[0].size[1] > 20_000)
    return range(parameters.seed, parameters.seed + parameters.seeds[is_large])


def jobs(parameters: Parameters) -> list[str]:
    """One job per seed, contest and side."""
    return [
        f"{name},{seed},{side}"
        for seed in range(parameters.seed, parameters.seed + max(parameters.seeds))
        for name in contests(parameters)
        for side in ("planners", "rivals")
        if seed in seeds(name, parameters)
    ]


def run(job: str, parameters: Parameters) -> pd.DataFrame:
    """The rows of one job or, given a contest alone, of both sides at the first seed."""
    if "," not in job:
        sides = [f"{job},{parameters.seed},{side}" for side in ("planners", "rivals")]
        return pd.concat([run(side, parameters) for side in sides], ignore_index=True)
    name, seed, side = job.split(",")
    problem, setting = contest(name, parameters)
    rules = setting["within"], int(seed), parameters
    if side == "planners":
        cuts = {(goal, planner): plan(problem, goal, *rules) for goal, planner in PLANNERS.items()}
    else:
        cuts = _rivals(problem, *rules)
    return judged(problem, setting | {"seed": int(seed)}, cuts, parameters)


def sample(parameters: Parameters) -> pd.DataFrame:
    """Two rows of one contest. A search is left out: another processor can steer it elsewhere."""
    problem, setting = contest(f"{parameters.varied[0]}@0", parameters)
    order = removal_order(problem, "netmelt", int(parameters.fraction * problem.network.n_links))
    cuts = {("budget", "none"): Order(order[:0]), ("budget", "netmelt"): Order(order)}
    rows = judged(problem, setting | {"seed": parameters.seed}, cuts, parameters)
    return rows.drop(columns=["variant", "seconds"])


def contest(job: str, parameters: Parameters) -> tuple[Problem, dict]:
    """The epidemic of a job, and the columns that describe it."""
    name, number = job.split("@")
    network, (mu, incidence, within) = paper_network(name), parameters.settings[int(number)]
    beta = rounded_beta(network, incidence, mu)
    setting = {"network": name, "nodes": network.n_nodes, "links": network.n_links, "mu": mu}
    setting |= {"rho_ini": incidence, "beta": beta, "within": within}
    return as_problem(network, beta, mu), setting


def plan(problem: Problem, goal: str, within: int, seed: int, parameters: Parameters) -> Order:
    """The search behind `eradicate` or `mitigate`, without the curve of its plan."""
    if goal == "end":
        return timed(lambda: over_in_time(problem, within, parameters.confidence, seed)[0])
    limited = replace(problem, budget=int(parameters.fraction * problem.network.n_links))
    return timed(lambda: np.flatnonzero(~lowest_over_time(limited, within, seed)[0]))


def judged(problem: Problem, setting: dict, cuts: Cuts, parameters: Parameters) -> pd.DataFrame:
    """A row for each cut, from runs on a seed of their own."""
    rows = []
    for (goal, name), cut in cuts.items():
        runs = parameters.runs_to_end if goal == "end" else parameters.runs_on_budget
        alive, seed = without(problem, cut.links), 2000 + setting["seed"]
        row = outcome(problem, cut.links, run_many(problem, alive, setting["within"], runs, seed))
        who = {"goal": goal, "strategy": name, "variant": cut.variant, "runs": runs}
        rows.append(setting | who | row | {"seconds": round(cut.seconds, 2)})
    return pd.DataFrame(rows).drop(columns=["fraction_removed", "incidence_low", "incidence_high"])


def _rivals(problem: Problem, within: int, seed: int, parameters: Parameters) -> Cuts:
    budget = int(parameters.fraction * problem.network.n_links)
    trials, confidence = Trials(problem, within, 1000 + seed), parameters.confidence
    orders = {name: candidates(problem, name, budget, seed) for name in STRATEGIES | RIVALS}

    def with_plans_for(size: int) -> dict[str, list[Order]]:
        """Frank–Wolfe's plans are not nested, so it also gets some for the size that counts."""
        (nested,), make = orders["frank_wolfe"], partial(frank_wolfe_plan, problem, size, seed=seed)
        plans = [timed(partial(make, rank), f"rank={rank}") for rank in _RANKS]
        return orders | {"frank_wolfe": [*(continued(problem, p, nested) for p in plans), nested]}

    def incidence(order: Order) -> float:
        return trials.run(without(problem, order.links[:budget]), trials.plenty).incidence

    strong = orders["link_importance"][0].links
    ending = with_plans_for(trials.shortest_prefix(strong, 1 - confidence, 256) or strong.size)
    links = {name: [order.links for order in variants] for name, variants in ending.items()}
    cuts = {
        ("end", name): ending[name][which].head(size)
        for name, (which, size) in shortest_prefixes(trials, links, confidence).items()
    }
    cuts["budget", "none"] = Order(strong[:0])
    for name, variants in with_plans_for(budget).items():
        best = min(variants, key=incidence) if len(variants) > 1 else variants[0]
        cuts["budget", name] = best.head(budget)
    return cuts
