"""The plan found, within a budget, after which the simulated mean incidence is lowest."""

import numpy as np

from elelib._runtime import progress
from elelib.containment.mitigate.established import GENERAL_STAGES as GENERAL_STAGES
from elelib.containment.mitigate.established import STAGES as STAGES
from elelib.containment.mitigate.established import against_established
from elelib.containment.mitigate.few import every_plan
from elelib.containment.mitigate.outbreak import against_outbreak
from elelib.containment.mitigate.race import first_round_seconds, race
from elelib.containment.problem import Problem
from elelib.containment.trials import Trials, without
from elelib.model.process.evaluation import Evaluation, run_many
from elelib.model.process.runs import check_work, steps_to_start

# The runs that judge the plan.
_RUNS = 1024
# A search may need this many times as many.
_SEARCH = 8
# Every plan is tried if one short trial of each takes at most so many CPU seconds.
_SECONDS_FOR_ALL = 20
# Up to this many plans, each gets so many runs that no search could add anything.
_VERY_FEW = 100


def lowest_over_time(problem: Problem, within: int, seed: int) -> tuple[np.ndarray, Evaluation]:
    """The plan, and fresh runs of it."""
    alive, fresh_seed = plan_over_time(problem, within, seed)
    return alive, run_many(problem, problem.links_left(alive), within, _RUNS, fresh_seed)


def plan_over_time(problem: Problem, within: int, seed: int) -> tuple[np.ndarray, int]:
    """The plan, and a seed whose runs the search has not seen."""
    check_work(problem, within + steps_to_start(problem), _SEARCH * _RUNS, "Lower within.")
    problem.require_efficacy(np.flatnonzero(~problem.protected))
    near, positions = problem.within_reach(within)
    trials = Trials(near, within, seed)
    alive = _search(trials, seed)
    return without(problem, positions[~alive]), trials.fresh_seed()


def _search(trials: Trials, seed: int) -> np.ndarray:
    search = against_outbreak if trials.problem.is_outbreak else against_established
    with progress("Planning by simulation", unit="round") as bar:
        plans = every_plan(trials.problem)
        if not plans or first_round_seconds(trials.aside(), plans) > _SECONDS_FOR_ALL:
            return search(trials, seed, bar)
        best = race(trials, plans)
        if len(plans) <= _VERY_FEW:
            return best
        # The first, short trials can drop a good plan by chance.
        return race(trials, [best, search(trials, seed, bar)])
