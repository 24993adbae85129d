"""`eradicate` against brute force, dense linear algebra and the literal equations."""

import math
from importlib import import_module
from itertools import combinations

import networkx as nx
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import elelib
from elelib.containment.eradicate import eradicate
from tests.reference import Literal, largest_eigenvalue_of_b

KARATE = nx.karate_club_graph()


def upsilon(beta, mu):
    return beta * (1 - mu) / (mu * (2 - mu) + 2 * beta * (1 - mu))


def link_arrays(graph, beta, weight=None, cost=None, protected=()):
    """Per link of `graph.edges`: its ends as positions, β, cost and whether it is protected."""
    position = {node: k for k, node in enumerate(graph)}
    links = list(graph.edges(data=True))
    i, j = (np.array([position[link[end]] for link in links]) for end in (0, 1))
    betas = np.array([1 - (1 - beta) ** data.get(weight, 1) for *_, data in links])
    costs = np.array([data.get(cost, 1) for *_, data in links], dtype=float)
    return i, j, betas, costs, mask(graph, protected)


def mask(graph, pairs):
    chosen = {frozenset(pair) for pair in pairs}
    return np.array([frozenset(link) in chosen for link in graph.edges])


def growth(n, i, j, betas, mu, kept):
    """λ_max(M) / μ for each row of `kept`."""
    link, terms = np.arange(i.size), np.zeros((i.size, n, n))
    terms[link, i, j] = terms[link, j, i] = betas * (1 - upsilon(betas, mu))
    terms[link, i, i] = terms[link, j, j] = -betas * upsilon(betas, mu)
    return np.linalg.eigvalsh(np.tensordot(kept.astype(float), terms, 1))[..., -1] / mu


def documented_bound(graph, plan, beta, mu, **options):
    """The general formula in the docstring of `eradicate`."""
    i, j, betas, c, protected = link_arrays(graph, beta, **options)
    x, lam = plan.certificate.loc[list(graph), ["x", "lambda"]].to_numpy().T
    assert (lam >= 0).all()
    equal = np.ptp(betas) == 0
    beta = betas[0] if equal else beta
    tau, r, u = mu / beta, betas / beta, upsilon(betas, mu)
    s = r * (2 * (1 - u) * x[i] * x[j] - u * (x[i] ** 2 + x[j] ** 2))
    w = r**2 * (1 - u) ** 2 / (r * u + tau) - r * u
    d = math.floor(tau / w[0] + 1e-9) if equal else tau
    p = s + (1 if equal else w) * (lam[i] + lam[j])
    terms = np.where(protected, p, np.where(w > tau * (1 + 1e-9), c, np.minimum(c, p)))
    return terms.sum() - tau * x @ x - d * lam.sum()


@st.composite
def cases(draw):
    n = draw(st.integers(2, 7))
    pairs = st.sampled_from(list(combinations(range(n), 2)))
    links = draw(st.lists(pairs, min_size=n - 1, max_size=11, unique=True))
    graph = nx.empty_graph(n)
    for link in links:
        weight = draw(st.sampled_from([1, 2, 0.3, 5, 40, 0]))
        graph.add_edge(*link, w=weight, c=draw(st.sampled_from([1, 2, 3.5, 0.01, 1e4, 0])))
    options = {
        "weight": draw(st.sampled_from([None, "w"])),
        "cost": draw(st.sampled_from([None, "c"])),
        "protected": draw(st.lists(st.sampled_from(links), max_size=2)),
    }
    beta = draw(st.sampled_from([0.43, 0.31, 0.17, 0.62, 0.9, 1.0]))
    return graph, beta, draw(st.sampled_from([0.5, 0.23, 0.81, 0.04, 1.0])), options


@settings(derandomize=True, deadline=None, max_examples=200, database=None)
@given(cases())
def test_the_optimum_lies_between_the_bound_and_the_plan(case):
    graph, beta, mu, options = case
    i, j, betas, costs, protected = link_arrays(graph, beta, **options)
    subsets = (np.arange(2**i.size)[:, None] >> np.arange(i.size) & 1).astype(bool)
    subsets = subsets[subsets[:, protected].all(axis=1)]
    below = subsets[growth(len(graph), i, j, betas, mu, subsets) <= 1 + 1e-12]
    if not below.size:
        with pytest.raises(elelib.InputError, match="protected"):
            eradicate(graph, beta, mu, **options)
        return
    plan = eradicate(graph, beta, mu, **options)
    removed = mask(graph, plan.removed)
    assert removed.sum() == len(plan.removed)
    assert (below == ~removed).all(axis=1).any()
    assert 0 <= plan.lower_bound <= (~below @ costs).min()
    if options["cost"]:
        assert plan.total_cost == pytest.approx(costs[removed].sum())
    if plan.lower_bound:
        proven = documented_bound(graph, plan, beta, mu, **options)
        expected = pytest.approx(proven, abs=1e-6) if options["cost"] else math.ceil(proven - 1e-9)
        assert plan.lower_bound == expected
    # No removed link could safely have stayed.
    again = ~removed | np.eye(i.size, dtype=bool)[removed]
    assert (growth(len(graph), i, j, betas, mu, again) > 1 - 1e-6).all()


def test_a_reader_can_check_the_certificate():
    beta, mu = 0.2, 0.5
    graph = nx.dual_barabasi_albert_graph(600, 1, 3, 0.8, seed=1)
    plan = eradicate(graph, beta, mu)
    x, lam = plan.certificate["x"].to_numpy(), plan.certificate["lambda"].to_numpy()
    (i, j), tau, u = np.array(graph.edges).T, mu / beta, upsilon(beta, mu)
    d = np.floor(tau / ((1 - u) ** 2 / (u + tau) - u))
    s = 2 * (1 - u) * x[i] * x[j] - u * (x[i] ** 2 + x[j] ** 2)
    most = tau * x @ x + d * lam.sum() + np.maximum(0, 1 - s - lam[i] - lam[j]).sum()
    assert lam.min() >= 0 < lam.max()
    assert plan.lower_bound == math.ceil(i.size - most)
    assert 0.95 * len(plan.removed) <= plan.lower_bound <= len(plan.removed)


@pytest.mark.parametrize(("beta", "mu"), [(0.2, 0.5), (0.1, 0.1), (0.3, 1.0), (0.9, 0.2)])
def test_a_star_keeps_as_many_leaves_as_the_threshold_allows(beta, mu):
    stars = (nx.to_numpy_array(nx.star_graph(leaves)) for leaves in range(1, 41))
    most = sum(largest_eigenvalue_of_b(star, beta, mu) <= mu / beta for star in stars)
    plan = eradicate(nx.star_graph(40), beta, mu)
    assert len(plan.removed) == plan.lower_bound == 40 - most > 0


@pytest.mark.parametrize(("n", "beta", "mu"), [(30, 0.1, 0.5), (60, 0.02, 0.02)])
def test_the_bound_of_a_clique_is_that_of_a_regular_graph(n, beta, mu):
    # With x constant, the mean degree k that is kept obeys (1 − 2Υ) k ≤ μ / β.
    most = math.floor(n / 2 * mu / beta / (1 - 2 * upsilon(beta, mu)) + 1e-9)
    plan = eradicate(nx.complete_graph(n), beta, mu)
    assert plan.lower_bound == math.comb(n, 2) - most
    assert len(plan.removed) <= 1.01 * plan.lower_bound


@pytest.mark.parametrize(
    ("graph", "beta"),
    [
        (KARATE, 0.2),
        (nx.grid_2d_graph(15, 15), 0.25),
        (nx.powerlaw_cluster_graph(400, 3, 0.8, seed=1), 0.1),
        (nx.disjoint_union_all([nx.complete_graph(6), nx.empty_graph(2), nx.star_graph(30)]), 0.2),
    ],
    ids=["karate", "grid", "clustered", "disconnected"],
)
def test_the_plan_ends_the_epidemic_and_is_no_larger_than_the_heuristics(graph, beta):
    plan = eradicate(graph, beta, 0.5)
    left = nx.restricted_view(graph, [], plan.removed)
    assert largest_eigenvalue_of_b(nx.to_numpy_array(left, weight=None), beta, 0.5) < 0.5 / beta
    assert plan.curve["incidence"].iloc[-1] == 0
    assert plan.curve["removed"].iloc[-1] == len(plan.removed)
    for strategy in ("link_importance", "eigenscore"):
        rival = elelib.contain(graph, beta, 0.5, strategy, until="threshold")
        assert plan.lower_bound <= len(plan.removed) <= len(rival.removed)


def decorated(seed):
    graph, rng = nx.powerlaw_cluster_graph(200, 3, 0.5, seed=seed), np.random.default_rng(seed)
    for *_, data in graph.edges(data=True):
        data.update(w=rng.lognormal(0, 0.5), c=rng.lognormal(0, 1), one=1)
    return graph


def treat_as_large(patch):
    """Make every network take the path of those with over 100,000 links."""
    for module in ("ordering", "eradicate.quadratic"):
        patch.setattr(import_module(f"elelib.containment.{module}"), "LARGE", 0)


@pytest.mark.parametrize(
    ("graph", "beta"),
    [
        (nx.dual_barabasi_albert_graph(400, 1, 5, 0.6, seed=1), 0.15),
        (nx.disjoint_union(nx.empty_graph(3), nx.star_graph(40)), 0.2),
        (nx.grid_2d_graph(12, 12), 0.2),
    ],
    ids=["hubs", "star", "grid"],
)
def test_the_short_cuts_for_large_networks_keep_the_bound_and_the_curve(graph, beta, monkeypatch):
    thorough = eradicate(graph, beta, 0.5)
    treat_as_large(monkeypatch)
    monkeypatch.setattr("elelib.model.solver.layout._CACHED_NODES", 0)  # Nodes are renumbered.
    plans = []
    for threads in "12":
        monkeypatch.setenv("ELELIB_THREADS", threads)
        plans.append(plan := eradicate(graph, beta, 0.5))
    assert plan.removed == plans[0].removed and plan.curve.equals(plans[0].curve)
    assert plan.lower_bound == thorough.lower_bound
    assert plan.lower_bound == math.ceil(documented_bound(graph, plan, beta, 0.5) - 1e-7)
    assert len(plan.removed) <= len(thorough.removed) + 2
    left = nx.restricted_view(graph, [], plan.removed)
    assert largest_eigenvalue_of_b(nx.to_numpy_array(left), beta, 0.5) < 0.5 / beta
    size = math.ceil(len(plan.removed) / 100)
    assert plan.curve.removed.tolist() == [*range(0, len(plan.removed), size), len(plan.removed)]
    for row in plan.curve.iloc[::-7].itertuples():
        left = nx.restricted_view(graph, [], plan.removed[: row.removed])
        assert row.incidence == pytest.approx(elelib.solve(left, beta, 0.5).incidence, abs=1e-7)
        if row.giant_size > row.second_size:
            giant = left.subgraph(max(nx.connected_components(left), key=len))
            exact = elelib.solve(giant, beta, 0.5).incidence
            assert row.incidence_giant == pytest.approx(exact, abs=1e-7)
        assert row.components == nx.number_connected_components(left)


@pytest.mark.parametrize("large", [False, True])
def test_weights_costs_and_protection_together(large, monkeypatch):
    if large:
        treat_as_large(monkeypatch)
    graph = decorated(1)
    options = {"weight": "w", "cost": "c", "protected": [(v, u) for u, v in graph.edges][::9]}
    plan = eradicate(graph, 0.12, 0.5, **options)
    i, j, betas, costs, protected = link_arrays(graph, 0.12, **options)
    removed = mask(graph, plan.removed)
    assert not (removed & protected).any()
    assert plan.lower_bound == pytest.approx(documented_bound(graph, plan, 0.12, 0.5, **options))
    assert 0.9 * plan.total_cost < plan.lower_bound < plan.total_cost
    blind = eradicate(graph, 0.12, 0.5, **options | {"cost": None})
    assert plan.total_cost < 0.8 * costs[mask(graph, blind.removed)].sum()
    # The literal equations decay like 1/t at a threshold, and level off above it.
    literal = Literal(len(graph), i[~removed], j[~removed], betas[~removed], 0.5)
    history = [(literal.step(), literal.incidence())[1] for _ in range(4000)]
    assert history[-1] < 0.51 * history[1999]


def test_unit_weights_and_costs_change_nothing_and_calls_repeat():
    graph = decorated(2)
    plain, unit = eradicate(graph, 0.12, 0.5), eradicate(graph, 0.12, 0.5, weight="one", cost="one")
    assert plain.removed == eradicate(graph, 0.12, 0.5).removed
    assert unit.total_cost == len(plain.removed)
    assert math.ceil(unit.lower_bound) == plain.lower_bound
    assert plain.total_cost is None


@pytest.mark.parametrize("currency", [2.0**-500, 2.0**500])
def test_the_currency_does_not_matter(currency):
    graph = KARATE.copy()
    for *_, data in graph.edges(data=True):
        data["price"] = data["weight"] * currency
    plain, scaled = (eradicate(graph, 0.2, 0.5, cost=cost) for cost in ("weight", "price"))
    assert scaled.removed == plain.removed
    assert scaled.lower_bound / currency == pytest.approx(plain.lower_bound)


def test_one_prohibitive_cost_acts_as_protection():
    graph = decorated(3)
    link = eradicate(graph, 0.12, 0.5, cost="c").removed[0]
    protecting = eradicate(graph, 0.12, 0.5, cost="c", protected=[link])
    graph.edges[link]["c"] = 1e18
    plan = eradicate(graph, 0.12, 0.5, cost="c")
    assert plan.total_cost == pytest.approx(protecting.total_cost, rel=0.03)
    assert plan.lower_bound == pytest.approx(protecting.lower_bound, rel=0.01)


def test_the_most_useful_links_come_first():
    plan = eradicate(KARATE, 0.2, 0.5)
    first, last = (
        elelib.solve(nx.restricted_view(KARATE, [], links), 0.2, 0.5).incidence
        for links in (plan.removed[:10], plan.removed[-10:])
    )
    assert first < last - 0.01
    assert plan.curve.set_index("removed")["incidence"][10] == pytest.approx(first, abs=1e-6)


def test_impossible_protection_reports_the_incidence_in_reach():
    graph, clique = nx.complete_graph(9), list(combinations(range(6), 2))
    reachable = elelib.solve(nx.Graph(clique), 0.3, 0.5).incidence * 6 / 9
    with pytest.raises(elelib.InputError, match=f"incidence of {reachable:.6g}"):
        eradicate(graph, 0.3, 0.5, protected=clique)


def test_protected_links_exactly_at_the_threshold():
    # At μ = 1, B is the adjacency matrix, and a star of four has the eigenvalue 2 = μ / β.
    graph = nx.disjoint_union(nx.star_graph(6), nx.path_graph(3))
    plan = eradicate(graph, 0.5, 1.0, protected=[(0, leaf) for leaf in range(1, 5)])
    assert sorted(plan.removed) == [(0, 5), (0, 6)]


@pytest.mark.parametrize(
    ("graph", "beta"), [(nx.Graph(), 0.5), (nx.empty_graph(3), 0.5), (KARATE, 0), (KARATE, 0.08)]
)
def test_nothing_is_removed_below_the_threshold(graph, beta):
    plan = eradicate(graph, beta, 0.5)
    assert (plan.removed, plan.lower_bound, plan.fraction_removed) == ([], 0, 0)
    assert list(plan.certificate.index) == list(graph)


def test_one_link_is_enough_just_above_the_threshold():
    plan = eradicate(KARATE, elelib.threshold(KARATE, 0.5) * (1 + 1e-6), 0.5)
    assert len(plan.removed) == plan.lower_bound == 1


def test_results_speak_in_labels():
    graph = nx.relabel_nodes(KARATE, {node: ("member", str(node)) for node in KARATE})
    plan = eradicate(graph, 0.2, 0.5)
    assert all(graph.has_edge(*link) for link in plan.removed)
    assert list(plan.certificate.index) == list(graph)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"cost": "c"}, r"\(0, 1\) has 'c' = -1"),
        ({"weight": "missing"}, "Unknown link attribute"),
        ({"protected": [(0, 2)]}, r"\(0, 2\) is not in the network"),
    ],
)
def test_bad_input_names_its_cause(options, message):
    graph = nx.Graph([(0, 1, {"c": -1}), (1, 2, {"c": 1})])
    with pytest.raises(elelib.InputError, match=message):
        eradicate(graph, 0.01, 0.5, **options)
