"""The threshold and the eigenvalue solver, against closed forms and dense linear algebra."""

import math

import networkx as nx
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import elelib
from elelib.model.epidemic import as_epidemic
from elelib.model.solver import spectrum, twins
from elelib.model.threshold import critical_beta, threshold_matrix
from elelib.networks.convert import as_network
from tests.graphs import graphs, seeded
from tests.reference import Literal, largest_eigenvalue_of_b


@pytest.mark.parametrize("mu", [0.1, 0.5, 1])
@pytest.mark.parametrize("k", [2, 3, 10])
def test_regular_graph(k, mu):
    # β k (1 − 2Υ) = μ is linear in β.
    expected = mu * (2 - mu) / (k * (2 - mu) - 2 * (1 - mu))
    graph = nx.random_regular_graph(k, 30, seed=1)
    assert elelib.threshold(graph, mu) == pytest.approx(expected, rel=1e-10)


@pytest.mark.parametrize("mu", [0.1, 0.5, 1])
@pytest.mark.parametrize("leaves", [2, 7, 10_000])
def test_star(leaves, mu):
    # With τ = μ/β, the star is critical at leaves = (1 − μ)(1 + 2τ) + (2 − μ) τ².
    tau = np.roots([2 - mu, 2 * (1 - mu), 1 - mu - leaves]).max()
    assert elelib.threshold(nx.star_graph(leaves), mu) == pytest.approx(mu / tau, rel=1e-10)


@pytest.mark.parametrize("mu", [0.01, 0.5, 1])
def test_one_link_sustains_nothing(mu):
    assert elelib.threshold(nx.path_graph(2), mu) == math.inf


def test_a_weighted_network_that_has_lost_every_link_sustains_nothing():
    """`eradicate` asks this when only the removal of all links meets its deadline."""
    epidemic = as_epidemic(nx.karate_club_graph(), 0.2, 0.5, "weight")
    assert critical_beta(epidemic.keep_links(np.zeros(78, dtype=bool))) == math.inf


@seeded(60)
@given(graphs(), st.floats(0.05, 1))
def test_is_the_first_root_of_the_papers_equation(graph, mu):
    adjacency, critical = nx.to_numpy_array(graph), elelib.threshold(graph, mu)
    for beta in np.linspace(0.01, 0.999, 8) * min(critical, 1):
        assert beta * largest_eigenvalue_of_b(adjacency, beta, mu) < mu
    if critical <= 1:
        assert critical * largest_eigenvalue_of_b(adjacency, critical, mu) == pytest.approx(mu)


def test_matrix_b():
    graph = nx.barbell_graph(4, 2)
    value = np.linalg.eigvalsh(threshold_matrix(graph, 0.3, 0.4).toarray())[-1]
    assert value == pytest.approx(largest_eigenvalue_of_b(nx.to_numpy_array(graph), 0.3, 0.4))


def test_weighted_threshold_is_where_the_literal_equations_turn_endemic():
    network = as_network(nx.karate_club_graph(), "weight")
    critical = elelib.threshold(network, 0.5, weight="weight")

    def incidence(factor):
        betas = 1 - (1 - critical * factor) ** network.link_values("weight")
        return Literal.of(network, betas, 0.5).converge(1e-12).incidence()

    assert incidence(0.99) < 1e-8
    assert incidence(1.02) / incidence(1.01) == pytest.approx(2, rel=0.03)


@pytest.mark.parametrize("basis_size", [30_000_000, 1], ids=["one pass", "two passes"])
@pytest.mark.parametrize("graph", [nx.path_graph(300), nx.barabasi_albert_graph(200, 2, seed=1)])
def test_leading_eigenpair(graph, basis_size, monkeypatch):
    monkeypatch.setattr(spectrum, "BASIS_SIZE", basis_size)
    network = as_network(graph)
    ends, ones, zeros = (
        (network.source, network.target),
        np.ones(network.n_links),
        [0.0] * len(graph),
    )
    found = spectrum.leading_eigenpair(*ends, ones, np.array(zeros))
    values, vectors = np.linalg.eigh(network.adjacency().toarray())
    assert found.value == pytest.approx(values[-1], rel=1e-13)
    np.testing.assert_allclose(found.vector, np.abs(vectors[:, -1]), atol=1e-7)


def leafy_matrix(seed):
    """A tree that is mostly leaves, a star and a lone link, with values that some twins share."""
    parts = [nx.barabasi_albert_graph(150, 1, seed=seed), nx.star_graph(9), nx.path_graph(2)]
    network = as_network(nx.disjoint_union_all(parts))
    values = np.random.default_rng(seed).choice([1.0, 1.0, 1.0, 0.5], network.n_links)
    return network.source, network.target, values, np.zeros(network.n_nodes)


@pytest.fixture
def always_merge(monkeypatch):
    monkeypatch.setattr(twins, "_LEAST_TWINS", 0)
    monkeypatch.setattr(twins, "_LEAST_SHARE", 0)


@pytest.mark.parametrize("has_diagonal", [False, True])
@pytest.mark.parametrize("seed", range(3))
def test_merged_twins_give_the_eigenpair_of_the_whole_matrix(always_merge, seed, has_diagonal):
    source, target, values, diagonal = leafy_matrix(seed)
    diagonal += has_diagonal * np.random.default_rng(seed).random(diagonal.size)
    dense = np.diag(diagonal)
    dense[source, target] = dense[target, source] = values
    expected, vectors = np.linalg.eigh(dense)
    found = spectrum.leading_eigenpair(source, target, values, diagonal)
    assert found.value == pytest.approx(expected[-1], rel=1e-13)
    np.testing.assert_allclose(found.vector, np.abs(vectors[:, -1]), atol=1e-7)


@pytest.mark.parametrize("seed", range(3))
def test_merging_twins_changes_not_even_the_error_of_a_rough_vector(request, seed):
    """The sweeps rank by rough vectors, so their results depend on that error."""
    matrix = leafy_matrix(seed)
    start = np.random.default_rng(seed).random(matrix[-1].size)
    whole = spectrum.leading_eigenpair(*matrix, start, tolerance=0.1)
    assert whole.error > 1e-6
    request.getfixturevalue("always_merge")
    assert twins.merge_twins(*matrix[:3], start).start.size < 0.9 * start.size
    merged = spectrum.leading_eigenpair(*matrix, start, tolerance=0.1)
    np.testing.assert_allclose(merged.vector, whole.vector, rtol=0, atol=1e-12)


def test_a_start_on_another_component_still_finds_the_leader():
    network = as_network(nx.disjoint_union(nx.complete_graph(5), nx.complete_graph(6)))
    start = np.repeat([5**-0.5, 0], [5, 6])
    ends = network.source, network.target
    assert spectrum.leading_eigenpair(*ends, np.ones(25), np.zeros(11), start).value == (
        pytest.approx(5)
    )
