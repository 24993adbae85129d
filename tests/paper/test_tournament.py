"""The stored tournament is fair, the planners still give its rows, and its figure draws it."""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import elelib
from elelib.containment.strategies import RIVALS, STRATEGIES
from elelib.networks.download import DataUnavailable
from elelib.paper.networks import paper_network
from elelib.paper.standings import SCORES, standings, with_lower_beta
from elelib.paper.tables import tournament

ROOT = Path(__file__).parents[2]
TABLE = pd.read_csv(ROOT / "data/results/tournament.csv")
MAIN = TABLE[TABLE.mu == 0.5]
EASED = pd.read_csv(ROOT / "data/results/lower_beta.csv")


def test_every_strategy_meets_on_every_network_of_up_to_100000_links():
    sizes = pd.read_csv(ROOT / "data/results/eradication.csv")
    assert set(MAIN.network) == set(sizes.network[sizes.links <= 100_000])
    for (goal, *_), contest in TABLE.groupby(["goal", "network", "mu", "seed"]):
        ours = {"eradicate"} if goal == "end" else {"mitigate", "none"}
        assert sorted(contest.strategy) == sorted(ours | set(STRATEGIES | RIVALS))
    spent = TABLE.query("goal == 'budget' and strategy != 'none'")
    assert (spent.removed == spent.links // 10).all()


def test_every_contest_has_the_seeds_for_its_size():
    for (*_, links), seeds in TABLE.groupby(["network", "mu", "links"]).seed:
        assert seeds.nunique() == tournament.Parameters().seeds[int(links > 20_000)]


def test_the_rivals_that_depend_on_beta_play_every_contest_again():
    keys = ["goal", "network", "mu", "beta", "seed", "strategy"]
    again = TABLE[TABLE.strategy.isin(["greedy_gradient", "link_importance", "node_infectivity"])]
    again = again.query("goal == 'budget' or strategy != 'node_infectivity'")
    assert sorted(EASED[keys].to_numpy().tolist()) == sorted(again[keys].to_numpy().tolist())
    spent = EASED.query("goal == 'budget'")
    assert (spent.removed == spent.links // 10).all()


@pytest.mark.parametrize("name", sorted(STRATEGIES | RIVALS))
def test_no_other_rival_depends_on_beta(name):
    network = paper_network("small-ca-GrQc")
    first, second = (
        elelib.contain(network, beta, 0.5, name, batch=20, budget=160).removed
        for beta in (0.8, 0.3)
    )
    assert (first != second) == (name in set(EASED.strategy))


def test_no_plan_of_ours_is_shown_to_miss_its_confidence():
    ours = TABLE[TABLE.strategy == "eradicate"]
    assert ours.extinct_high.min() > 0.95 and ours.extinct.mean() > 0.955


@pytest.mark.parametrize("goal", SCORES)
def test_the_public_planner_gives_its_stored_row(goal):
    """Another processor steers a search elsewhere, so the row may differ as two seeds do."""
    try:
        network = paper_network("ia-infect-dublin")
    except DataUnavailable:
        pytest.skip("this needs raw data: set ELELIB_DATA")
    rows = MAIN.query("network == 'ia-infect-dublin' and goal == @goal and seed == 1")
    row = rows[rows.strategy.isin(["eradicate", "mitigate"])].squeeze()
    model, rules = (network, row.beta, row.mu), {"within": row.within, "seed": row.seed}
    if goal == "end":
        plan = elelib.eradicate(*model, **rules)
    else:
        plan = elelib.mitigate(*model, row.removed, keep_connected=False, **rules)
    result = elelib.evaluate(*model, plan, within=row.within, runs=row.runs, seed=2000 + row.seed)
    score = len(plan.removed) if goal == "end" else result.incidence
    assert score == pytest.approx(row[SCORES[goal]], rel=0.04)
    assert score < 0.92 * standings(rows).rival_score.item()
    assert goal == "budget" or result.extinct_interval[1] > 0.95


def test_the_figure_s_best_rivals_are_those_of_the_standings():
    drawn = pd.read_csv(ROOT / "figures/data/beyond03_tournament_savings.csv", index_col=[0, 1])
    field = with_lower_beta(MAIN, EASED[EASED.mu == 0.5])
    found = standings(field).set_index(["goal", "network"]).loc[drawn.index]
    assert set(drawn) == set(STRATEGIES | RIVALS) and len(drawn) == 2 * MAIN.network.nunique()
    np.testing.assert_allclose(drawn.min(axis=1), 100 * found.saved, rtol=1e-4, atol=1e-6)
