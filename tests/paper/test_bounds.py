"""The stored benchmark covers the paper's settings, agrees with other tables, and can be rerun."""

from pathlib import Path

import numpy as np
import pandas as pd

import elelib
from elelib.paper.networks import paper_network

RESULTS = Path(__file__).parents[2] / "data/results"


def table(name):
    return pd.read_csv(RESULTS / f"{name}.csv").set_index(["network", "mu", "rho_ini"])


BOUNDS = table("bounds")
RULES = table("to_threshold")
PAPER = pd.concat([table("synthetic"), table("real")]).query("strategy == 'link_importance'")


def test_it_has_the_900_settings_of_the_figures():
    assert len(BOUNDS) == 900 and set(BOUNDS.index) == set(PAPER.index)
    np.testing.assert_allclose(BOUNDS.beta, PAPER.beta[BOUNDS.index], rtol=1e-5)
    assert set(RULES.index) == set(BOUNDS.query("links <= 100_000").index)
    assert RULES.beta.equals(BOUNDS.beta[RULES.index])


def test_the_short_benchmark_is_as_its_notebook_says():
    short = BOUNDS.query("links <= 5000").reset_index().network
    assert (len(short), short.nunique(), short.str.startswith("ggm").sum()) == (192, 16, 12 * 12)


def test_no_plan_is_below_its_bound():
    assert (BOUNDS.bound > 0).all() and (BOUNDS.eradicate >= BOUNDS.bound).all()
    assert RULES.drop(columns="beta").ge(BOUNDS.bound[RULES.index], axis=0).all(axis=None)


def test_the_bounds_are_those_that_eradicate_gave_for_one_epidemic():
    earlier = pd.read_csv(RESULTS / "eradication.csv", index_col="network").bound
    now = BOUNDS.bound.xs((0.5, 0.2), level=["mu", "rho_ini"])
    shared = now.index.intersection(earlier.index)
    assert shared.size == 27
    np.testing.assert_allclose(now[shared], earlier[shared], rtol=2e-4, atol=1)


def test_one_call_of_compare_gives_a_stored_setting():
    key = "ggm-a0.0-n1000-k4", 0.75, 0.1
    stored = BOUNDS.loc[key]
    rules = ["link_importance", "eradicate"]
    network = paper_network(key[0])
    found = elelib.compare(network, stored.beta, key[1], rules, until="threshold").table
    assert (found.bound == stored.bound).all()
    assert found.removed["link_importance"] == RULES.link_importance[key]
    assert abs(found.removed["eradicate"] - stored.eradicate) <= 0.02 * stored.eradicate
