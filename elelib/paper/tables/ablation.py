"""Beyond the paper: the planners by simulation, with one stage of the search ``skipped``.

The other columns are the tournament's, whose rows for the same seeds are those of the whole search.

The last stage of `mitigate` falls back on the greedy rule, which would hide what the other stages
gain. So every row for a budget leaves that stage out too, and is compared with the row ``greedy``.
"""

from dataclasses import dataclass, replace

import pandas as pd

from elelib.containment.eradicate.deadline import STAGES as TO_END
from elelib.containment.mitigate.horizon import STAGES as ON_BUDGET
from elelib.paper.standings import PLANNERS
from elelib.paper.tables import tournament

_STAGES = {"end": TO_END, "budget": ON_BUDGET}
_NETWORKS = "ca-CSphd ia-infect-dublin ia-reality air-transportation p2p-Gnutella08 ia-email-EU"


@dataclass(frozen=True)
class Parameters(tournament.Parameters):
    """Contests of the tournament, chosen after trials so that each stage matters in some."""

    networks: tuple[str, ...] = tuple(_NETWORKS.split())
    varied: tuple[str, ...] = ()
    seeds: tuple[int, int] = (3, 3)


QUICK = replace(Parameters(**vars(tournament.QUICK)), varied=())


def jobs(parameters: Parameters) -> list[str]:
    """One job per seed, contest and goal."""
    turns = [job.removesuffix("rivals") for job in tournament.jobs(parameters) if "rivals" in job]
    return [turn + goal for turn in turns for goal in PLANNERS]


def run(job: str, parameters: Parameters) -> pd.DataFrame:
    """A row for each stage of one planner."""
    name, seed, goal = job.split(",")
    problem, setting = tournament.contest(name, parameters)
    rows = []
    for stage in _STAGES[goal]:
        lesser = replace(problem, skip=frozenset([stage, "greedy"]))
        cut = tournament.plan(lesser, goal, setting["within"], int(seed), parameters)
        columns = setting | {"seed": int(seed), "skipped": stage}
        rows.append(tournament.judged(problem, columns, {(goal, PLANNERS[goal]): cut}, parameters))
    return pd.concat(rows).drop(columns="variant")


def sample(parameters: Parameters) -> pd.DataFrame:
    """The setting of one contest. A search is left out: another processor can steer it."""
    return pd.DataFrame([tournament.contest(f"{parameters.networks[0]}@0", parameters)[1]])
