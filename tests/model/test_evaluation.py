"""`evaluate` against the exact Markov chain and closed forms."""

import networkx as nx
import numpy as np
import pytest
from scipy.stats import binomtest

from elelib import InputError, contain, evaluate
from elelib.model.process import replicas
from tests.chain import Chain, after_cut
from tests.graphs import with_weights

KITE = with_weights(nx.krackhardt_kite_graph().subgraph(range(8)), [0.3, 1, 2.5, 0, 4] * 4)
CUT = [(3, 0), (5, 6)]
CLUB = nx.karate_club_graph()


@pytest.mark.parametrize("case_seconds", [1e-30, 1.0, 2e-9], ids=["lists", "words", "both"])
@pytest.mark.parametrize(
    ("beta", "mu", "weight"),
    [(0.2, 0.5, None), (0.7, 1, None), (0.0007, 0.01, None), (0.2, 0.6, "w"), (0.999, 0.9, None)],
)
def test_each_kind_of_step_follows_the_exact_chain(beta, mu, weight, case_seconds, monkeypatch):
    monkeypatch.setattr(replicas, "CASE_SECONDS", max(case_seconds, 1e-15))
    start, runs = np.linspace(0, 1, 8), 40_000
    chain = Chain(nx.restricted_view(KITE, [], CUT), beta, mu, weight)
    incidence, extinct = chain.course(chain.independent(start), 20)
    result = evaluate(KITE, beta, mu, CUT, within=20, runs=runs, start=start, weight=weight)
    assert result.incidence == pytest.approx(incidence[1:].mean(), abs=4 * result.stderr)
    assert result.course.index.tolist() == list(range(21))
    for name, exact in ("incidence", incidence), ("extinct", extinct):
        assert np.all(abs(result.course[name] - exact) <= 4 * np.sqrt(exact * (1 - exact) / runs))
    assert result.extinct == result.course["extinct"].iloc[-1]


@pytest.mark.parametrize(("beta", "mu"), [(0.08, 0.5), (0.3, 0.5), (0.5, 1)])
def test_runs_start_from_the_quasistationary_state_of_the_intact_network(beta, mu):
    incidence, extinct = after_cut(KITE, beta, mu, CUT, 4)
    result = evaluate(KITE, beta, mu, CUT, within=4, runs=20_000)
    assert result.incidence == pytest.approx(incidence, abs=4 * result.stderr)
    assert result.extinct == pytest.approx(extinct, abs=4 * np.sqrt(0.25 / 20_000))


def test_the_intervals_cover_the_truth_as_often_as_they_say():
    incidence, extinct = after_cut(KITE, 0.2, 0.5, CUT, 10)
    results = [evaluate(KITE, 0.2, 0.5, CUT, within=10, runs=150, seed=s) for s in range(300)]
    covered = [r.extinct_interval[0] <= extinct <= r.extinct_interval[1] for r in results]
    assert 0.93 <= np.mean(covered) <= 0.99
    assert (
        0.91 <= np.mean([abs(r.incidence - incidence) <= 1.96 * r.stderr for r in results]) <= 0.98
    )
    over = round(150 * results[0].extinct)
    assert results[0].extinct_interval == pytest.approx(binomtest(over, 150).proportion_ci())


def test_without_links_each_node_only_recovers():
    result = evaluate(CLUB, 0.9, 0.3, CLUB.edges, within=12, runs=20_000, start=1.0)
    assert result.extinct == pytest.approx((1 - 0.7**12) ** 34, abs=0.014)
    assert result.incidence == pytest.approx(
        np.mean(0.7 ** np.arange(1, 13)), abs=4 * result.stderr
    )


@pytest.mark.parametrize(("leaves", "beta"), [(3000, 0.3), (40, 1 - 1e-9), (500, 0.002)])
def test_a_hub_infects_a_binomial_number_of_its_leaves(leaves, beta, monkeypatch):
    monkeypatch.setattr(replicas, "CASE_SECONDS", 1e-15)
    result = evaluate(nx.star_graph(leaves), beta, 1, start=[0], within=1, runs=4000)
    mean, stderr = result.incidence * (leaves + 1), result.stderr * (leaves + 1)
    exact = np.sqrt(leaves * beta * (1 - beta) / 4000)
    assert mean == pytest.approx(leaves * beta, abs=4 * exact)
    assert stderr == pytest.approx(exact, rel=0.05, abs=1e-5)


def test_certain_steps_are_certain():
    assert evaluate(CLUB, 0.5, 1, start=1.0, within=1).extinct == 1
    front = evaluate(nx.path_graph("abcde"), 1, 1, start=["a"], within=3, runs=70)
    assert front.course["incidence"].tolist() == [0.2, 0.2, 0.4, 0.4]


def test_a_seed_gives_one_result_on_any_number_of_threads(monkeypatch):
    courses = []
    for threads, seed in (1, 5), (3, 5), (3, 6):
        monkeypatch.setenv("ELELIB_THREADS", str(threads))
        result = evaluate(CLUB, 0.15, 0.5, within=20, runs=7000, seed=seed)
        courses.append((result.stderr, result.course.to_dict()))
    assert courses[0] == courses[1] != courses[2]


def test_a_plan_stands_for_its_links():
    plan = contain(CLUB, 0.2, 0.5, budget=5)
    turned = [pair[::-1] for pair in plan.removed]
    first, second = (evaluate(CLUB, 0.2, 0.5, cut, within=9, runs=99) for cut in (plan, turned))
    assert first.course.equals(second.course)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"within": 0}, "within must be a whole number of at least 1"),
        ({"within": 10**9}, "at most 1,000,000 steps"),
        ({"runs": 10**13}, "hours of CPU time.*Lower runs or within"),
        ({"removed": [(0, 9)]}, r"\(0, 9\) is not in the network"),
        ({"start": ["x"]}, "start names 'x', which is not a node"),
        ({"start": 1.5}, "start must be a probability"),
    ],
)
def test_bad_arguments_are_named(options, message):
    with pytest.raises(InputError, match=message):
        evaluate(CLUB, 0.2, 0.5, **options)


def test_the_summary_claims_no_more_than_the_runs_show():
    all_over = evaluate(CLUB, 0.0, 1.0, within=2, runs=32_000, start=1.0)
    assert "99.9% to 100.0%" in repr(all_over)
    single = repr(evaluate(CLUB, 0.2, 0.5, within=1, runs=1))
    assert single.startswith("In 1 simulated run of 1 step\n") and "nan" not in single
