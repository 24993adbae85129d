"""Each stage of each search, on a case where the search does worse without it."""

from dataclasses import replace
from importlib import import_module

import networkx as nx
import numpy as np
import pytest

from elelib.containment.mitigate import outbreak
from elelib.containment.problem import as_problem
from elelib.model.process.evaluation import run_many
from elelib.networks.read import read_network
from elelib.paper.tables.summing import moves
from tests.graphs import with_weights

threshold, deadline, search, horizon = (
    import_module(f"elelib.containment.{name}")
    for name in ("eradicate.threshold", "eradicate.deadline", "mitigate.search", "mitigate.horizon")
)

CAVES = nx.connected_caveman_graph(6, 6)
TOWN = nx.random_geometric_graph(150, 0.11, seed=2)
CITY = nx.random_geometric_graph(400, 0.07, seed=2)
HUBS = nx.dual_barabasi_albert_graph(200, 1, 4, 0.7, seed=2)
STARS = nx.disjoint_union_all(nx.star_graph(size) for size in (150, 110, 80, 60, 45, 30))
BLOCKS = nx.planted_partition_graph(3, 60, 0.2, 0.005, seed=1)
DEAR, _rng = nx.gnm_random_graph(10, 20, seed=8), np.random.default_rng(8)
for link in DEAR.edges:
    DEAR.edges[link].update(w=int(_rng.integers(1, 5)), c=int(_rng.integers(1, 10)))
PRICED = with_weights(BLOCKS, np.random.default_rng(0).choice([1, 10], BLOCKS.size()))


def case(graph, beta, budget=np.inf, skip="", **options):
    """`skip` names the stages that could stand in for the one under test."""
    problem = as_problem(graph, beta, 0.5, **options)
    return replace(problem, budget=budget, skip=frozenset(skip.split()))


def with_and_without(problem, stage):
    return problem, replace(problem, skip=problem.skip | {stage})


TO_THRESHOLD = {
    "rounding": case(nx.barabasi_albert_graph(400, 3, seed=2), 0.15),
    "put_back": case(CAVES, 0.25, skip="swaps"),
    "swaps": case(CITY, 0.2),
}
STATIONARY = {
    "fringe": case(CITY, 0.2, 108),
    "core": case(HUBS, 0.25, 33),
    "dear_links": case(DEAR, 0.12, 10, "every_plan", weight="w", cost="c"),
    "every_plan": case(DEAR, 0.12, 10, "dear_links", weight="w", cost="c"),
    "near_threshold": case(HUBS, 0.25, 117),
    "trades": case(TOWN, 0.25, 38),
}
IN_TIME = {
    "threshold": (case(PRICED, 0.08, skip="degrees exchanges", cost="w"), 25),
    "degrees": (case(BLOCKS, 0.08, skip="threshold exchanges"), 25),
    "exchanges": (case(TOWN, 0.25), 60),
}
OVER_TIME = {
    "stationary": case(TOWN, 0.3, 38, "lower_beta restarts exchanges"),
    "lower_beta": case(TOWN, 0.25, 38, "restarts exchanges"),
    "restarts": case(HUBS, 0.25, 66, "lower_beta exchanges"),
    "exchanges": case(TOWN, 0.17, 45, "restarts"),
    "greedy": case(STARS, 0.25, 100, "restarts exchanges"),
}


@pytest.mark.parametrize("stage", threshold.STAGES)
def test_a_stage_on_the_way_to_the_threshold_saves_links(stage):
    both = with_and_without(TO_THRESHOLD[stage], stage)
    full, less = (threshold.below_threshold(problem)[0].size for problem in both)
    assert full < less


@pytest.mark.parametrize("stage", search.STAGES)
def test_a_stage_lowers_the_stationary_incidence(stage):
    both = with_and_without(STATIONARY[stage], stage)
    full, less = (search.assess(each, 1.0 * search.search(each)).incidence for each in both)
    assert full < 0.99 * less


@pytest.mark.parametrize("stage", deadline.STAGES)
def test_a_stage_saves_links_before_a_deadline(stage):
    problem, within = IN_TIME[stage]
    both = with_and_without(problem, stage)
    full, less = (deadline.over_in_time(each, within, 0.8, 0)[0] for each in both)
    assert problem.costs[full].sum() < 0.95 * problem.costs[less].sum()


@pytest.mark.parametrize("stage", horizon.STAGES)
def test_a_stage_lowers_the_simulated_incidence(stage):
    both = with_and_without(OVER_TIME[stage], stage)
    plans = [horizon.lowest_over_time(each, 100, 0)[0] for each in both]
    full, less = (run_many(both[0], alive, 100, 4000, 9) for alive in plans)
    assert full.incidence < less.incidence - 4 * np.hypot(full.stderr, less.stderr)


def alone_and_without(stage, stages, budget=np.inf):
    """A case for a search that has only this stage, and then none.

    Directions decide in the register. The summed network's plan gets a fixed one with a
    μ by node, and the heaviest pairs get one in which the best-connected group barely meets.
    """
    if stage == "summed":
        problem = as_problem(TOWN, 0.25, {node: 0.5 + 0.01 * (node % 2) for node in TOWN})
    elif stage == "heaviest":
        graph = nx.disjoint_union(nx.complete_graph(40), nx.circulant_graph(40, [1, 2]))
        weights = [1 if i < 40 else 30 for i, _ in graph.edges]
        mus = {node: 0.5 + 0.01 * (node % 2) for node in graph}
        problem = as_problem(with_weights(graph, weights), 0.01, mus, "w")
    else:
        problem = as_problem(
            read_network(moves(60, 7), time="day", step=1, directed=True), 0.5, 0.2
        )
    skip = frozenset({*stages, "restarts", "lower_beta"}) - {stage}
    return with_and_without(replace(problem, budget=budget, skip=skip), stage)


@pytest.mark.parametrize("stage", deadline.GENERAL_STAGES)
def test_a_stage_for_any_model_saves_links_before_a_deadline(stage):
    both = alone_and_without(stage, deadline.GENERAL_STAGES)
    full, less = (deadline.over_in_time(each, 50, 0.8, 0)[0].size for each in both)
    assert full < 0.9 * less


@pytest.mark.parametrize("stage", horizon.GENERAL_STAGES)
def test_a_stage_for_any_model_lowers_the_incidence(stage):
    both = alone_and_without(stage, horizon.GENERAL_STAGES, budget=20)
    full, less = (horizon.lowest_over_time(each, 50, 0)[1] for each in both)
    assert full.incidence < less.incidence - 4 * np.hypot(full.stderr, less.stderr)


@pytest.mark.parametrize("stage", outbreak.STAGES)
def test_a_stage_against_an_outbreak_lowers_the_incidence(stage):
    """Each is the only stage, against a search that just spends the budget on crowded links."""
    graph, beta, model = TOWN, 0.25, {"start": [3, 40, 77], "immunity": 10}
    if stage == "established":
        model = {"efficacy": 0.95}
    elif stage == "heaviest":  # The links of the clique are crowded, but those of the ring infect.
        graph = nx.disjoint_union(nx.complete_graph(40), nx.cycle_graph(40))
        graph = with_weights(graph, [1 if i < 40 else 300 for i, _ in graph.edges])
        beta, model = 0.01, {"start": 0.3, "weight": "w"}
    others = " ".join({*outbreak.STAGES, "restarts", "exchanges"} - {stage})
    both = with_and_without(case(graph, beta, 20, others, **model), stage)
    full, less = (horizon.lowest_over_time(each, 30, 0)[1] for each in both)
    assert full.incidence < less.incidence - 4 * np.hypot(full.stderr, less.stderr)
