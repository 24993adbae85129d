"""The search for whole and lasting cuts of single links, against an epidemic that is established.

The equations overrate a small cluster, which in truth dies out by chance. At a lower β they give
it up too. So the candidates are their plans for several β, and simulation chooses among them.
Restarts from the winner look for a better one nearby, and exchanges by simulated influence follow.
Last, the plan meets that of the greedy gradient at its own best β.

Times, directions, μ by node and imports have no stationary equations. The candidates then come from
the mean field in time, and compete with the summed network's plan and with the heaviest pairs.
"""

import math
from contextlib import suppress
from functools import partial
from typing import Any

import numpy as np

from elelib.containment.exchange import LEAST_GAIN, cooled, crowding, exchange
from elelib.containment.greedy import rule_order, steepest_first
from elelib.containment.mitigate.race import race
from elelib.containment.mitigate.search import relax, search
from elelib.containment.problem import Problem
from elelib.containment.trials import Trials, without
from elelib.errors import ConvergenceError
from elelib.model.adjoint import Adjoint
from elelib.model.process.influence import Influence

#: The stages, in order. The first is the plan for the stationary state, which has its own.
STAGES = ("stationary", "lower_beta", "restarts", "exchanges", "greedy")
#: The stages for any other model.
GENERAL_STAGES = ("summed", "heaviest", "steepest", "relaxation", "exchanges")
#: The strengths from which a relaxation starts: of a link that stays, and of one that has gone.
KEPT, GONE = 0.9, 0.1

# The shares of β that are tried, until a plan leaves `_WORSE` times the lowest incidence so far.
_SHARES = (0.9, 0.8, 0.7, 0.6, 0.5, 0.4, 0.3, 0.2, 0.1)
_WORSE = 1.1
# From this share on, each plan must be the best so far.
_LOW_SHARE = 0.4
# The shares of β for the relaxations of the mean field in time.
_SHARES_IN_TIME = (1, 0.8, 0.6, 0.4)

# The restarts: as many as fit this sum of nodes and links, between the fewest and the most.
_RESTART_WORK = 1_000_000
_RESTARTS = (8, 60)
# They end early once this share of them in a row gains nothing.
_PATIENCE = 1 / 3
# The range of the standard deviation of a node's luck in a restart.
_LUCK = (0.05, 0.35)

# The rounds of exchanges, and the times at which each takes pasts.
_ROUNDS = 40
_MARKS = 8
# The share of the trials' allowance that goes into counting the links' gains.
_COUNTING = 0.5
# The share of the plan that the first and the last round may trade.
_TRADED = (0.08, 0.008)
# The weight of a round's gains against the earlier ones.
_WEIGHT = 0.3
# Exchanges end early if, after the first rounds, they leave `_HARMFUL` times the incidence.
_FIRST_ROUNDS = 3
_HARMFUL = 1.015
# Of the plans of the exchanges, every so many-th is a candidate.
_STRIDE = 5

# The walks of the greedy rule through the shares of β: down, up, and then in finer steps.
_GREEDY_STRIDES = (-0.1, 0.1, -0.05, 0.05)
# A walk ends at this many times the rule's lowest incidence.
_NOISE = 1.005
# The rule stays in the contest while it leaves at most this many times our incidence.
_CLOSE = 1.03


def against_established(trials: Trials, seed: int, bar: Any) -> np.ndarray:
    """The best plan found."""
    problem = trials.problem
    intact = np.ones(problem.costs.size, dtype=bool)
    if not problem.candidates(intact).any():
        return intact
    incidences: dict[float, float] = {}
    if problem.plain:
        plans, incidences = _from_equations(trials, bar)
        alive = _knock_out(trials, [spent(problem, plan) for plan in plans or [intact]])
        if "restarts" not in problem.skip:
            lowest_share = min(incidences, default=_SHARES[0])
            alive = _knock_out(trials, _restarts(trials, alive, lowest_share, bar))
    else:
        plans = _for_any_model(trials, seed, bar)
        alive = _knock_out(trials, [spent(problem, plan) for plan in plans or [intact]])
    if "exchanges" not in problem.skip:
        alive = _knock_out(trials, [alive, *_exchanged(trials, alive, bar)])
    if incidences and "greedy" not in problem.skip:
        alive = _or_greedy(trials.aside(), alive, min(incidences, key=incidences.__getitem__))
    return alive


def _for_any_model(trials: Trials, seed: int, bar: Any) -> list[np.ndarray]:
    """The plans of three simple rules, and relaxations of the mean field at several β."""
    problem = trials.problem
    adjoint = Adjoint(problem, trials.within)
    plans = []
    if "summed" not in problem.skip:
        plans.append(against_established(Trials(problem.summed(), trials.within, seed), seed, bar))
    if "heaviest" not in problem.skip:
        plans.append(problem.fill(np.ones(problem.costs.size, dtype=bool), problem.contact))
    if "steepest" not in problem.skip:
        plans.append(without(problem, steepest_first(problem, adjoint)))
    if "relaxation" not in problem.skip:
        for share in _SHARES_IN_TIME:
            # Weaker links stand for a lower β, while the start stays that of the true one.
            plans.append(relax(problem, KEPT, bar, slopes=partial(adjoint.slopes, share=share)))
    return plans


def _from_equations(trials: Trials, bar: Any) -> tuple[list[np.ndarray], dict[float, float]]:
    """The stationary plan, and plans for ever lower β while they promise well.

    Also returns the simulated incidence of those, by their share of β.
    """
    problem = trials.problem
    plans = []
    incidences = {}
    with suppress(ConvergenceError):  # The equations can fail near β = μ = 1. Simulation cannot.
        if "stationary" not in problem.skip:
            plans.append(search(problem))
        for share in () if "lower_beta" in problem.skip else _SHARES:
            plans.append(relax(problem.at(share * problem.beta), KEPT, bar))
            incidences[share] = trials.run(plans[-1], trials.plenty).incidence
            lowest = min(incidences.values())
            if incidences[share] > (_WORSE * lowest if share > _LOW_SHARE else lowest):
                break
    return plans, incidences


def _or_greedy(trials: Trials, alive: np.ndarray, first_share: float) -> np.ndarray:
    """`alive`, unless the greedy gradient does better at some share of β, near `first_share`.

    That rule clears one hub after another, where a relaxation weakens all of them a little.
    """
    problem = trials.problem
    ours = trials.run(alive, trials.plenty).incidence
    plans: dict[float, np.ndarray] = {}
    incidences: dict[float, float] = {}

    def best_share() -> float:
        return min(incidences, key=incidences.__getitem__)

    def walk(stride: float) -> None:
        """From the best share so far, go on in one direction while that does no harm."""
        share = best_share() + stride if incidences else first_share
        while 0 < (share := round(share, 2)) <= 1 and share not in plans:
            order = rule_order(problem.at(share * problem.beta), "greedy_gradient")
            plans[share] = without(problem, order)
            incidences[share] = trials.run(plans[share], trials.plenty).incidence
            if incidences[share] >= _NOISE * incidences[best_share()]:
                break
            share += stride

    with suppress(ConvergenceError):
        for stride in _GREEDY_STRIDES:
            walk(stride)
            if incidences[best_share()] > _CLOSE * ours:
                return alive
    return race(trials, [alive, *(plans[k] for k in plans if incidences[k] <= _CLOSE * ours)])


def _restarts(trials: Trials, alive: np.ndarray, lowest_share: float, bar: Any) -> list[np.ndarray]:
    """Soften the best plan so far and relax it again. Returns each plan that was the best.

    A relaxation settles on some clusters to clear, and never gives one up for another. So each
    restart favours the links of random nodes, and takes a random β down to its `lowest_share`.
    """
    problem, network = trials.problem, trials.problem.network
    count = int(np.clip(_RESTART_WORK // (network.n_nodes + network.n_links), *_RESTARTS))
    patience = max(_PATIENCE * count, _RESTARTS[0])
    plans = [alive]
    lowest = trials.run(alive, 2 * trials.plenty).incidence
    failures = 0
    with suppress(ConvergenceError):
        for _ in range(count):
            if failures >= patience:
                break
            eased = problem.at(trials.rng.uniform(lowest_share, 1) * problem.beta)
            luck = trials.rng.normal(0, trials.rng.uniform(*_LUCK), network.n_nodes)
            favour = luck[network.source] + luck[network.target]
            plan = spent(problem, relax(eased, np.where(plans[-1], KEPT, GONE), bar, favour))
            incidence = trials.run(plan, trials.plenty).incidence
            failures += 1
            if incidence < lowest:
                plans.append(plan)
                lowest = incidence
                failures = 0
    return plans


def spent(problem: Problem, alive: np.ndarray) -> np.ndarray:
    """Where the equations' epidemic ends early, the rest of the budget hastens the real one."""
    links = problem.links_left(alive)
    gains = problem.per_action(crowding(problem, links) * links)
    return problem.fill(alive, gains / problem.relative_costs)


def _knock_out(trials: Trials, plans: list[np.ndarray]) -> np.ndarray:
    """The best of the plans. The better half goes on, to twice the runs."""
    rows = trials.plenty * (1 if trials.problem.plain else 4)  # The candidates differ less.
    while len(plans) > 1:
        incidences = [trials.run(plan, rows).incidence for plan in plans]
        better = np.argsort(incidences, kind="stable")[: math.ceil(len(plans) / 2)]
        plans = [plans[k] for k in better]
        rows *= 2
    return plans[0]


def _exchanged(trials: Trials, alive: np.ndarray, bar: Any) -> list[np.ndarray]:
    """Exchange links, ever fewer. Returns some of the plans on the way, the last one first."""
    problem = trials.problem
    influence = Influence(problem)
    gains = np.zeros(alive.size)
    plans, incidences = [], []
    # The epidemic changes fastest just after the cut, so most pasts are taken early.
    edges = np.linspace(0, 1, _MARKS + 1) ** 2 * trials.within
    for done in range(_ROUNDS):
        marks = trials.rng.uniform(edges[:-1], edges[1:]).astype(int).tolist()
        trial = trials.run(alive, trials.plenty, marks)
        incidences.append(trial.incidence)
        if done >= _ROUNDS // 4 and min(incidences[_FIRST_ROUNDS:]) > _HARMFUL * incidences[0]:
            break  # Chance matters little here, and the gains are noisier than the equations.
        if problem.plain:
            seconds = _COUNTING * trials.allowance / (_ROUNDS * _MARKS * trials.plenty)
            for mark, weight, pasts in zip(marks, np.diff(edges), trial.states, strict=True):
                steps = trials.within - mark
                for past in pasts:
                    influence.on_incidence(past, alive, steps, weight, seconds, trials.rng)
        else:
            seconds = _COUNTING * trials.allowance / _ROUNDS
            starts = trials.starts(trials.plenty)
            influence.on_replay(starts, alive, trials.within, trials.rng, seconds)
        gains += _WEIGHT * (influence.gains(alive) - gains)
        alive = exchange(problem, alive, gains, cooled(_TRADED, done / _ROUNDS), trials.rng)
        plans.append(problem.fill(alive, (gains + LEAST_GAIN) / problem.relative_costs))
        bar.update()
    return plans[::-_STRIDE]
