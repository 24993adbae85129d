"""The tournament's statistics against SciPy and by hand, and on the table of one seed."""

import shutil
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from scipy import stats

from elelib.paper.notebook import Notebook
from elelib.paper.standings import by_margin, median_interval, with_lower_beta
from elelib.paper.tables.tournament import standings

ROOT = Path(__file__).parents[2]


def ending(network="x", **removed):
    rows = pd.DataFrame(removed).rename_axis("seed").reset_index()
    rows = rows.melt("seed", var_name="strategy", value_name="removed")
    return rows.assign(goal="end", network=network, mu=1, rho_ini=1, within=1)


def test_one_seed_is_compared_with_the_best_rival_and_not_tested():
    rows = {"strategy": ["none", "mitigate", "a", "b"], "incidence": [0.01, 0.15, 0.3, 0.2]}
    contest = pd.DataFrame(rows).assign(goal="budget", network="x", mu=1, rho_ini=1, within=1)
    (row,) = standings(contest.assign(stderr=[1, 0.003, 1, 0.004])).itertuples()
    assert (row.rival, row.saved, row.noise) == ("b", pytest.approx(0.25), pytest.approx(0.05))
    assert row.verdict == "untested"


def test_seeds_are_compared_with_the_best_mean_by_welchs_test():
    ours, steady, lucky = [90, 93, 91, 95, 92], [100, 108, 96, 101, 104], [80, 120, 120, 120, 120]
    (row,) = standings(ending(eradicate=ours, steady=steady, lucky=lucky)).itertuples()
    test = stats.ttest_ind(steady, ours, equal_var=False)
    assert (row.rival, row.seeds, row.verdict) == ("steady", 5, "won")
    assert row.p == pytest.approx(test.pvalue)
    interval = (row.saved + np.array([-1, 1]) * row.noise) * np.mean(steady)
    assert interval == pytest.approx(test.confidence_interval())


def test_seeds_that_agree_are_no_more_exact_than_a_link():
    (row,) = standings(ending(eradicate=[50, 50, 50], rival=[50, 50, 50])).itertuples()
    assert (row.p, row.verdict) == (1, "level") and row.noise > 0


def test_a_narrow_result_does_not_survive_many_comparisons():
    narrow = ending("narrow", eradicate=[103, 104, 107], rival=[98, 100, 101])
    clear = ending("clear", eradicate=[50, 51, 52], rival=[99, 100, 101])
    even = [ending(name, eradicate=[9, 10, 11], rival=[9, 11, 11]) for name in "abc"]
    # Bonferroni would ask for p < 0.025 here. Holm does not count the test that has passed.
    found = standings(pd.concat([narrow, clear]))
    assert 0.025 < found.p[0] < 0.05 and found.verdict.tolist() == ["lost", "won"]
    assert standings(pd.concat([narrow, clear, *even])).verdict[:2].tolist() == ["level", "won"]


@pytest.mark.parametrize(("links", "verdict"), [(4_000, "won"), (6_000, "level")])
def test_a_clear_lead_within_a_hundredth_of_the_links_is_level(links, verdict):
    contest = ending(eradicate=[50, 51, 52], rival=[100, 101, 102]).assign(links=links)
    (row,) = by_margin(contest).itertuples()
    assert (row.lead, row.verdict) == (pytest.approx(50 / links), verdict)


@pytest.mark.parametrize(("rival", "verdict"), [(0.12, "won"), (0.105, "level"), (0.08, "lost")])
def test_the_margin_of_an_incidence_is_absolute(rival, verdict):
    rows = {"strategy": ["mitigate", "a"] * 3, "incidence": [0.1, rival] * 3, "stderr": 1e-4}
    contest = pd.DataFrame(rows).assign(goal="budget", network="x", mu=1, rho_ini=1, within=1)
    assert by_margin(contest.assign(links=1000)).verdict.item() == verdict


def test_a_rival_keeps_whichever_of_its_two_results_is_better_on_average():
    table = ending(eradicate=[50, 50], a=[70, 70], b=[60, 60]).assign(incidence=0.1, seconds=3.0)
    eased = ending(a=[72, 58], b=[55, 66]).assign(incidence=0.2, level=0.7)
    found = with_lower_beta(table, eased)
    assert found.removed.tolist() == [50, 50, 72, 58, 60, 60]
    assert found["level"].tolist() == [1, 1, 0.7, 0.7, 1, 1] and (found.seconds == 3).all()
    # On a budget the incidence decides, and it is higher in every row that was played again.
    on_budget = with_lower_beta(table.assign(goal="budget"), eased.assign(goal="budget"))
    assert on_budget.removed.equals(table.removed)


@pytest.mark.parametrize(("size", "ranks"), [(5, [np.nan] * 2), (7, [1, 7]), (21, [6, 16])])
def test_the_interval_of_a_median_is_that_of_the_sign_test(size, ranks):
    values = pd.Series(np.random.default_rng(0).permutation(size) + 1.0)
    np.testing.assert_array_equal(median_interval(values), [(size + 1) / 2, *ranks])


def test_the_released_table_of_one_seed_still_opens(tmp_path, monkeypatch):
    shutil.copytree(Path(__file__).with_name("one_seed"), tmp_path / "data/results")
    for name in ("Snakefile", "config.yaml"):
        shutil.copy(ROOT / name, tmp_path)
    (tmp_path / "elelib").mkdir()
    monkeypatch.chdir(tmp_path)
    table = Notebook("any", tables=["tournament"]).table("tournament")
    assert len(table) == 675 and "seed" not in table
    air = standings(table).set_index(["network", "goal"]).loc["air-transportation"]
    assert air.rival.tolist() == ["link_importance", "betweenness"]
    assert air.saved.tolist() == pytest.approx([1 - 9866 / 10079, 1 - 0.1442475811 / 0.1730031506])
