"""Seeded random graphs for property tests."""

import networkx as nx
from hypothesis import settings
from hypothesis import strategies as st


def seeded(examples):
    return settings(max_examples=examples, derandomize=True, deadline=None, database=None)


@st.composite
def graphs(draw, max_nodes=12):
    """Any simple graph, often disconnected and with isolated nodes."""
    graph = nx.empty_graph(draw(st.integers(2, max_nodes)))
    pairs = sorted(nx.non_edges(graph))
    graph.add_edges_from(draw(st.lists(st.sampled_from(pairs), unique=True, min_size=1)))
    return graph


def with_weights(graph, values):
    graph = graph.copy()
    for (_, _, data), value in zip(graph.edges(data=True), values, strict=False):
        data["w"] = value
    return graph
