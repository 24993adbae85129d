"""The cheapest cut found after which the stochastic epidemic is over in time.

The search starts from the best of a few orders of links, and exchanges links by their simulated
gains. Fresh runs then confirm the plan, since one that was picked for passing a test looks better
than it is.

From known first cases, the search covers only the links that they can reach in time.
"""

import math
from collections import deque
from dataclasses import replace
from numbers import Real
from typing import Any

import numpy as np

from elelib._runtime import progress
from elelib.arguments import probability
from elelib.containment.eradicate import first
from elelib.containment.eradicate.connected import thinnest
from elelib.containment.eradicate.cuts import Cut, by_gain, cheapest, continued
from elelib.containment.exchange import cooled, exchange
from elelib.containment.greedy import nearest_first
from elelib.containment.problem import Problem
from elelib.containment.trials import Trials, without
from elelib.errors import InputError, counted
from elelib.model.process.evaluation import Evaluation, at_least, run_many
from elelib.model.process.influence import Influence
from elelib.model.process.runs import check_work, steps_to_start

#: Two orders to start from, and then the exchanges.
STAGES = ("degrees", "threshold", "exchanges")
#: The same, for an established epidemic in any other model than the paper's.
GENERAL_STAGES = ("steepest", "heaviest", "summed", "exchanges")

# The chance of confirming a plan that falls short: one side of a 95% interval. The first check
# takes half of it, and each later one half of what is left.
_RISK = 0.025
# A check has at least so many runs, and enough that so many of them may last.
_LEAST_RUNS, _LEAST_LASTING = 8000, 400
# The search aims this many standard errors under what is allowed, so that a check seldom fails.
_MARGIN = 4
# A whole search takes about as many runs as so many checks.
_CHECKS_PER_SEARCH = 5
# After a failed check, the search aims at this share of the lasting runs that it aimed at before.
_STRICTER = 0.9
# If a failed plan must grow by more than this factor, the search is repeated.
_LONGER = 1.01

# The rounds of a short pass of exchanges, and of the long one that follows it.
_PASSES = (60, 240)
# Up to this many links the long pass always runs, since the short one can fail by chance.
_SMALL = 10_000
# The share of the trials' allowance that a round may take on average.
_ROUND_SHARE = 1 / 400
# The share of the plan that a round may trade, and the weight of its gains against the earlier
# ones. Each falls geometrically during a pass, from the first number to the second.
_TRADED = (0.1, 0.0004)
_WEIGHT = (0.3, 0.075)
# A pass returns the orders of so many of its last rounds, which lie so many rounds apart.
_KEPT_ROUNDS, _ROUNDS_APART = 3, 4
# The exchanges let at least this share of runs last, since a round has too few to measure less.
_LEAST_AIM = 0.02
# The times at which a round pairs pasts with futures, as shares of the horizon. Two make up only
# 70% of it, since more runs last that long, and so the gains are less noisy.
_MARKS = np.linspace(0.1, 0.6, 8)


def standard(confidence: float, plenty: int = 1) -> tuple[float, int]:
    """The share of lasting runs at which a search aims, and the runs that confirm its plan."""
    allowed = 1 - confidence
    runs = plenty * max(_LEAST_RUNS, round(_LEAST_LASTING / allowed))
    standard_error = math.sqrt(confidence * allowed / runs)
    return allowed - _MARGIN * standard_error, runs


def checked_confidence(problem: Problem, confidence: Any) -> float:
    """A user's confidence, if this epidemic can end and runs can show that so many do."""
    if problem.imported:
        raise InputError(
            "With imported cases the epidemic never ends, so it cannot be eradicated. Use mitigate "
            "or compare with within= and budget=, which go by the mean incidence."
        )
    if isinstance(confidence, Real) and float(confidence) >= 1:
        raise InputError(
            f"confidence must be below 1, not {confidence}: it is a share, such as 0.95, and no "
            "number of runs shows a certainty."
        )
    return probability("confidence", confidence, zero=False)


def trials_to_end(problem: Problem, within: int, confidence: float, seed: int) -> Trials:
    """The simulations for a search, unless they would take too long."""
    _, runs = standard(confidence)
    steps = within + steps_to_start(problem)
    check_work(problem, steps, _CHECKS_PER_SEARCH * runs, "Lower within or confidence.")
    return Trials(problem, within, seed)


def over_in_time(
    problem: Problem, within: int, confidence: float, seed: int
) -> tuple[np.ndarray, Evaluation]:
    """The links to remove, and the fresh runs that confirm them."""
    if problem.staged or problem.partial or problem.during or problem.actions:
        raise InputError(
            "eradicate removes single links, wholly and for good, from an epidemic without "
            "immunity or latency. For anything else, use mitigate with within= and budget=."
        )

    def plan_for(simpler: Problem) -> np.ndarray | None:
        try:
            return over_in_time(simpler, within, confidence, seed)[0]
        except InputError:
            return None

    near, positions = problem.within_reach(within)
    with progress("Planning by simulation", sum(_PASSES), "round") as bar:
        trials = trials_to_end(near, within, confidence, seed)
        aim, runs = standard(confidence, trials.plenty)
        least, survival = _least_left(trials, 1 - confidence, runs)
        if survival > 1 - confidence:
            raise _out_of_reach(problem, within, confidence, 1 - survival)

        if problem.plain:
            cut = first.for_the_papers_model(trials, least, aim, runs)
        elif problem.start is None:
            cut = first.for_any_model(trials, least, aim, runs, plan_for)
        else:
            cut = first.for_an_outbreak(trials, least, aim, runs, plan_for)
        return _confirmed(trials, cut, confidence, problem, positions, bar)


def _least_left(trials: Trials, allowed: float, runs: int) -> tuple[np.ndarray, float]:
    """The links that the most thorough cut found leaves, and the share of runs that then last."""
    problem = trials.problem
    options = [thinnest(problem.summed())]
    if problem.keep_connected and problem.start is not None:
        # A forest that is poor on the whole may still keep the first cases far from its hubs.
        options.append(without(problem, nearest_first(problem, trials.within)))
    survivals = [trials.survival(alive, allowed, runs) for alive in options]
    return options[np.argmin(survivals)], min(survivals)


def _confirmed(
    trials: Trials, cut: Cut, confidence: float, whole: Problem, positions: np.ndarray, bar: Any
) -> tuple[np.ndarray, Evaluation]:
    """Improve `cut` by exchanges, and lengthen it until fresh runs confirm it.

    The `trials` may cover only the links at these `positions`. The checks run on the `whole`.
    """
    problem = trials.problem
    within = trials.within
    aim, runs = standard(confidence, trials.plenty)
    orders = [cut.order]
    exchanged = _exchanged(trials, cut, aim, runs // 8, bar)
    if exchanged:
        orders = exchanged + orders
        cut = cheapest(trials, orders, aim, runs // 4)

    # Each check takes half of the risk that is left, so that all together stay within it.
    risk = _RISK / 2
    while True:
        links = positions[cut.links]
        check = run_many(whole, without(whole, links), within, runs, trials.fresh_seed())
        if at_least(round(check.extinct * runs), runs, risk) >= confidence:
            return links, check
        if cut.size == cut.order.size:
            raise _out_of_reach(whole, within, confidence, check.extinct)
        risk /= 2
        aim *= _STRICTER
        trials = Trials(problem, within, trials.fresh_seed())

        # A slightly longer prefix often suffices. If it must grow by more, the orders have fitted
        # the luck of their starts.
        longer = cheapest(trials, orders, aim, runs // 2)
        if longer.cost(problem) > _LONGER * cut.cost(problem):
            exchanged = _exchanged(trials, cut, aim, runs // 8, bar)
            if exchanged:
                orders = exchanged + orders[-1:]
                longer = cheapest(trials, orders, aim, runs // 4, longer)
        cut = longer


def _exchanged(trials: Trials, cut: Cut, aim: float, runs: int, bar: Any) -> list[np.ndarray]:
    """The orders that exchanges make of `cut`. On a large network, a short pass must gain first."""
    problem = trials.problem
    if not cut.size or "exchanges" in problem.skip:
        return []
    short, long = _PASSES
    orders = _exchange_pass(trials, cut.alive(problem), aim, short, bar)
    better = cheapest(trials, orders[:2], aim, runs, cut)
    if better is cut and problem.network.n_links > _SMALL:
        return []
    return [*_exchange_pass(trials, better.alive(problem), aim, long, bar), better.order]


def _exchange_pass(
    trials: Trials, alive: np.ndarray, aim: float, rounds: int, bar: Any
) -> list[np.ndarray]:
    """Exchange links, ever fewer, while the budget follows the share of runs that last.

    Any exchange can rekindle a cluster, so this returns the orders of several late rounds.
    """
    problem = trials.problem
    influence = Influence(problem)
    budget = _Budget(problem.costs @ ~alive, problem.costs.sum(), max(aim, _LEAST_AIM))
    allowance = trials.allowance * rounds * _ROUND_SHARE
    seconds_before = trials.seconds
    gains = np.zeros(alive.size)
    recent: deque[tuple[np.ndarray, np.ndarray]] = deque(maxlen=_KEPT_ROUNDS * _ROUNDS_APART)
    for done in range(rounds):
        elapsed = max(done / rounds, (trials.seconds - seconds_before) / allowance)
        if elapsed > 1:
            break
        survival = _count_decisions(trials, influence, alive)
        gains = gains + cooled(_WEIGHT, elapsed) * (influence.gains(alive) - gains)
        budget.follow(survival)
        limits = replace(problem, budget=budget.value)
        alive = exchange(limits, alive, gains, cooled(_TRADED, elapsed), trials.rng)
        recent.append((alive, gains))
        bar.update()

    orders = []
    for alive, gains in list(recent)[::-_ROUNDS_APART]:
        head = by_gain(problem, np.flatnonzero(~alive), gains)
        orders.append(continued(problem, head, gains))
    return orders


def _count_decisions(trials: Trials, influence: Influence, alive: np.ndarray) -> float:
    """Give `influence` one round of runs to count. Returns the share of runs that last."""
    if not trials.problem.plain:
        trial = trials.run(alive, trials.round_rows, split=True)
        starts = trials.starts(trials.round_rows // 4)
        trials.seconds += influence.on_replay(starts, alive, trials.within, trials.rng)
        return trial.survival

    # On a fixed, undirected network, a run forwards from the default start serves as a future too.
    marks = np.round(_MARKS * trials.within).astype(int).tolist()
    trial = trials.run(alive, trials.round_rows, marks, split=True)
    for pasts, futures in zip(trial.states, trial.states[::-1], strict=True):
        # Neighbouring rows can be copies of one run, so rows are paired from opposite ends.
        for past, future in zip(pasts, futures[::-1], strict=True):
            trials.seconds += influence.on_survival(past, future)
    return trial.survival


class _Budget:
    """A budget that rises while more runs last than the `aim`, and falls while fewer do.

    It moves by a share of itself, or of what is left of the `total` if that is less. That share is
    the *stride* times the *error*, which is about ln(survival / aim).
    """

    # The first, the least and the greatest stride.
    FIRST_STRIDE, LEAST_STRIDE, MOST_STRIDE = 0.01, 0.001, 0.03
    # The stride grows by one factor while the error keeps its sign, and else falls by the other.
    FASTER, SLOWER = 1.2, 0.8
    # This share of the aim is added to both sides of the error, so that a survival of 0 has one.
    FLOOR = 0.1
    MOST_ERROR = 1.5

    def __init__(self, value: float, total: float, aim: float) -> None:
        self.value = value
        self._total = total
        self._aim = aim
        self._stride = self.FIRST_STRIDE
        self._error = 0.0

    def follow(self, survival: float) -> None:
        ratio = (survival / self._aim + self.FLOOR) / (1 + self.FLOOR)
        error = np.clip(np.log(ratio), -self.MOST_ERROR, self.MOST_ERROR)
        factor = self.FASTER if error * self._error > 0 else self.SLOWER
        self._stride = np.clip(self._stride * factor, self.LEAST_STRIDE, self.MOST_STRIDE)
        self._error = error
        room = min(self.value, self._total - self.value)
        self.value = np.clip(self.value + self._stride * error * room, 0, self._total)


def _out_of_reach(problem: Problem, within: int, confidence: float, share: float) -> InputError:
    kept = []
    if problem.protected.any():
        kept.append("the protected links")
    if problem.keep_connected:
        kept.append("the best spanning tree found")
    cut = f"only {' and '.join(kept)} left" if kept else "every link removed"
    limit = "allow more links to go, " if kept else ""
    return InputError(
        f"The epidemic cannot be shown to end within {counted(within, 'step')} with confidence "
        f"{confidence:g}: even with {cut}, {share:.1%} of runs are over by then. You can {limit}"
        "raise within= or lower the confidence."
    )
