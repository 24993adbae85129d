"""The check of a certificate, and the gap that `compare` reports, against every possible cut."""

import ast
import inspect
from itertools import product

import networkx as nx
import numpy as np
import pandas as pd
import pytest

from elelib import InputError, certified_bound, compare, contain, eradicate
from elelib.containment import certificate
from tests.graphs import with_weights

KARATE = nx.karate_club_graph()
RATES = [(0.4, 0.5), (0.5, 1.0), (0.9, 0.3), (0.15, 0.1)]


def cheapest_cut(graph, beta, mu, costs=1):
    """The least cost of reaching the threshold, by the matrix B of every set of links."""
    upsilon = beta * (1 - mu) / (mu * (2 - mu) + 2 * beta * (1 - mu))
    terms = np.zeros((graph.size(), len(graph), len(graph)))
    for term, (i, j) in zip(terms, graph.edges, strict=True):
        term[[i, j], [j, i]] = 1 - upsilon
        term[[i, j], [i, j]] = -upsilon
    kept = np.array(list(product([0, 1], repeat=graph.size())))
    below = np.linalg.eigvalsh(np.tensordot(kept, terms, 1))[:, -1] <= mu / beta * (1 + 1e-12)
    return ((1 - kept[below]) * costs).sum(axis=1).min()


@pytest.mark.parametrize(("beta", "mu"), RATES)
def test_no_certificate_proves_more_than_the_smallest_cut(beta, mu):
    rng = np.random.default_rng(0)
    for seed in range(3):
        graph = nx.gnm_random_graph(7, 11, seed=seed)
        plan = eradicate(graph, beta, mu)
        fewest = cheapest_cut(graph, beta, mu)
        assert 0 < certified_bound(graph, beta, mu, plan.certificate) == plan.lower_bound <= fewest
        for _ in range(30):
            forged = plan.certificate * rng.lognormal(0, 0.3, plan.certificate.shape)
            assert certified_bound(graph, beta, mu, forged) <= fewest


def test_the_two_proofs_by_hand():
    clique = pd.DataFrame({"x": 0.5**0.5, "lambda": 0.0}, index=range(6))
    assert certified_bound(nx.complete_graph(6), 0.4, 1, clique) == 8
    star = pd.DataFrame({"x": 0.0, "lambda": [1] + 20 * [0]})
    assert certified_bound(nx.star_graph(20), 0.4, 1, star) == 14
    # At μ / β = 2, a star of four lies exactly at the threshold, and may stay.
    assert certified_bound(nx.star_graph(20), 0.5, 1, star) == 16


def test_rows_are_matched_by_label_and_a_wrong_match_proves_less():
    graph = nx.relabel_nodes(KARATE, {node: ("member", str(node)) for node in KARATE})
    plan = eradicate(graph, 0.2, 0.5)
    assert certified_bound(graph, 0.2, 0.5, plan.certificate[::-1]) == plan.lower_bound
    shifted = plan.certificate.set_axis(np.roll(plan.certificate.index, 7))
    assert certified_bound(graph, 0.2, 0.5, shifted) < plan.lower_bound / 2


@pytest.mark.parametrize(
    ("spoil", "message"),
    [
        (lambda proof: proof.assign(**{"lambda": -1e-9}), "negative lambda"),
        (lambda proof: proof[1:], "for every node"),
        (lambda proof: proof[["x"]], "for every node"),
        (lambda proof: proof.assign(x=np.inf), "finite"),
        (lambda proof: proof.assign(x="high"), "finite"),
        (lambda proof: pd.concat([proof, proof]), "one row for each node"),
        (lambda proof: None, "must be a DataFrame"),
    ],
)
def test_a_faulty_certificate_is_refused(spoil, message):
    with pytest.raises(InputError, match=message):
        certified_bound(KARATE, 0.2, 0.5, spoil(eradicate(KARATE, 0.2, 0.5).certificate))


def test_the_check_imports_neither_the_search_nor_the_model():
    tree = ast.parse(inspect.getsource(certificate))
    modules = {node.module for node in ast.walk(tree) if isinstance(node, ast.ImportFrom)}
    assert modules == {"elelib.arguments", "elelib.errors", "elelib.networks.convert"}


def test_compare_gives_a_rule_s_gap_to_the_bound_of_eradicate():
    def degree_sum(network):
        return network.degree[network.source] + network.degree[network.target]

    table = compare(KARATE, 0.2, 0.5, [degree_sum, "eradicate"], until="threshold").table
    ours = eradicate(KARATE, 0.2, 0.5)
    sizes = [len(contain(KARATE, 0.2, 0.5, degree_sum, until="threshold").removed)]
    sizes.append(len(ours.removed))
    assert table["bound"].tolist() == 2 * [ours.lower_bound]
    assert table["gap"].tolist() == [1 - ours.lower_bound / size for size in sizes]


def test_a_plan_for_another_epidemic_does_not_lend_its_bound():
    other = eradicate(KARATE, 0.4, 0.5)
    table = compare(KARATE, 0.2, 0.5, [other], until="threshold").table
    assert table["bound"].item() == eradicate(KARATE, 0.2, 0.5).lower_bound < other.lower_bound


def test_with_costs_the_gap_is_one_of_costs():
    costs = np.random.default_rng(1).integers(1, 9, 11)
    graph = with_weights(nx.gnm_random_graph(7, 11, seed=1), costs)
    row = compare(graph, 0.4, 0.5, ["random"], until="threshold", cost="w").table.iloc[0]
    best = cheapest_cut(graph, 0.4, 0.5, costs)
    assert 0.7 * best < row["bound"] <= best
    assert row["gap"] == pytest.approx(1 - row["bound"] / row["total_cost"])


def test_a_plan_that_stops_short_of_the_threshold_has_no_gap():
    short = contain(KARATE, 0.2, 0.5, budget=29)
    assert np.isnan(compare(KARATE, 0.2, 0.5, [short], until="threshold").table["gap"].item())
    for options in ({}, {"until": "threshold", "budget": 5}):
        assert "gap" not in compare(KARATE, 0.2, 0.5, ["eigenscore"], **options).table


def test_below_the_threshold_the_gap_is_zero():
    row = compare(KARATE, 0.05, 0.5, ["eigenscore"], until="threshold").table.iloc[0]
    assert row[["removed", "bound", "gap"]].tolist() == [0, 0, 0]
