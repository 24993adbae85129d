"""A small search of each table of planners, run again and compared with its stored row.

The table's own ``sample`` leaves searches out, because its rows must agree in every digit.
"""

from dataclasses import replace
from unittest.mock import patch

import pytest

import elelib
from elelib.paper.standings import PLANNERS, SCORES
from elelib.paper.tables import ablation, lower_beta, summing, tournament

# Another processor rounds differently, which steers a search elsewhere as another seed does. The
# stored seeds of this contest lie within 2% of each other, and its best rival is 9% or more behind.
NETWORK = "ia-infect-dublin"
TOLERANCE = 0.05
STALE = "the table is stale: a new search ends elsewhere"


def assert_stored(row, stored, keys):
    """The stored row with the same `keys` has nearly this row's score."""
    same = stored[(stored[keys] == row[keys]).all(axis=1)]
    score = SCORES[row["goal"]]
    assert row[score] == pytest.approx(same[score].item(), rel=TOLERANCE), STALE


def check_tournament(stored, parameters):
    """The whole search for a budget. tests/paper/test_tournament.py has that of `eradicate`."""
    problem, setting = tournament.contest(f"{NETWORK}@0", parameters)
    cut = tournament.plan(problem, "budget", setting["within"], parameters.seed, parameters)
    setting |= {"seed": parameters.seed}
    rows = tournament.judged(problem, setting, {("budget", "mitigate"): cut}, parameters)
    assert_stored(rows.iloc[0], stored, ["network", "mu", "seed", "goal", "strategy"])


def check_ablation(stored, parameters):
    """Both planners without their exchanges, the stage that gains most and takes longest."""
    with patch.dict(ablation._STAGES, dict.fromkeys(PLANNERS, ("exchanges",))):
        for goal in PLANNERS:
            rows = ablation.run(f"{NETWORK}@0,{parameters.seed},{goal}", parameters)
            assert_stored(rows.iloc[0], stored, ["network", "seed", "goal", "skipped"])


def check_lower_beta(stored, parameters):
    """The strongest rival on a budget, which gains most from the choice."""
    with patch.dict(lower_beta._RIVALS, budget=("greedy_gradient",)):
        rows = lower_beta.run(f"{NETWORK}@0,budget", replace(parameters, seeds=(1, 1)))
    assert_stored(rows.iloc[0], stored, ["network", "mu", "seed", "goal", "strategy"])


def check_summing(stored, parameters):
    """The plan that knows the register's times and directions, by the public calls."""
    ((name, mu, within, _),) = (log for log in parameters.logs if log[0] == "register")
    rows = stored.query("network == @name and experiment == 'budget' and strategy == 'mitigate'")
    model = summing.open_log(name), rows["beta"].item(), mu
    plan = elelib.mitigate(
        *model, rows["removed"].item(), keep_connected=False, within=within, seed=parameters.seed
    )
    assert plan.evaluation.incidence == pytest.approx(rows["incidence"].item(), rel=TOLERANCE), (
        STALE
    )


SEARCHES = {
    "tournament": check_tournament,
    "ablation": check_ablation,
    "lower_beta": check_lower_beta,
    "summing": check_summing,
}
