"""The equations, betweenness and containment, each beside a peer that computes the same thing."""

import math
from functools import partial
from importlib.util import find_spec

import numpy as np

import elelib
from tests.benchmarks.timing import Stopwatch, best, best_time
from tests.reference import Literal

MU = 0.5
INCIDENCE = 0.2
TOLERANCE = 1e-8
LITERAL = "literal NumPy iteration"


class Disagreement(AssertionError):
    """The two sides gave different answers, so their times cannot be compared."""


def row(work, network, peer, ours_s, peer_s, agreement):
    """One comparison. `peer_s` is None if the peer is not installed."""
    times = {"ours_s": ours_s, "peer_s": peer_s}
    return {"work": work, "network": network, "peer": peer, **times, "agreement": agreement}


def solve_rows(networks):
    return [
        _solve("`solve` at ρ = 0.2", name, network, _usual_beta(network))
        for name, network in networks.items()
    ]


def critical_rows(networks):
    return [
        _solve("`solve` at 1.01 β_c", name, network, 1.01 * elelib.threshold(network, MU))
        for name, network in networks.items()
    ]


def betweenness_rows(networks):
    return [_betweenness(name, network) for name, network in networks.items()]


def contain_rows(networks):
    return [_contain(name, network) for name, network in networks.items()]


def _usual_beta(network):
    return elelib.beta_for_incidence(network, INCIDENCE, MU)


def _solve(work, name, network, beta):
    state = elelib.solve(network, beta, MU)
    ours_s, _ = best_time(partial(elelib.solve, network, beta, MU))
    peer_s, steps = best(partial(iterate_to, state))
    return row(work, name, LITERAL, ours_s, peer_s, f"within 1e-8 after {steps:,} steps")


def iterate_to(state):
    """The seconds and steps that the literal iteration takes to come within TOLERANCE of `state`.

    It is told when to stop, free of charge. On its own it would need further steps to know.
    """
    phi, theta = np.append(state.links["SI"], state.links["IS"]), state.links["II"].to_numpy()
    watch, steps, change = Stopwatch(), 0, math.inf
    with watch:
        literal = Literal.of(state.network, state.beta, state.mu)
    while change > 1e-14:
        with watch:
            change = literal.step()
        steps += 1
        if change < 1e4 * TOLERANCE:  # Any earlier, it is too far away to be worth a look.
            pairs = (literal.phi, phi), (literal.theta, theta), (literal.infected(), state.infected)
            if all(np.abs(theirs - ours).max() <= TOLERANCE for theirs, ours in pairs):
                return watch.seconds, steps
    raise Disagreement(f"The literal iteration settled elsewhere than {state!r}.")


def _betweenness(name, network):
    work = "Exact `edge_betweenness`"
    table = elelib.edge_betweenness(network)
    ours_s, _ = best_time(partial(elelib.edge_betweenness, network))
    if find_spec("igraph") is None:
        return row(work, name, "igraph", ours_s, None, "skipped: igraph is not installed")
    import igraph

    graph = igraph.Graph(
        network.n_nodes, np.column_stack([network.source, network.target]).tolist()
    )
    peer_s, theirs = best_time(graph.edge_betweenness)
    difference = np.abs(table["betweenness"].to_numpy() / theirs - 1).max()
    if not difference <= 1e-9:
        raise Disagreement(f"Betweenness on {name} differs from igraph's by {difference:.1e}.")
    return row(work, name, "igraph", ours_s, peer_s, f"relative difference {difference:.0e}")


def _contain(name, network):
    beta, batch = _usual_beta(network), math.ceil(network.n_links / 1000)
    plan = elelib.contain(network, beta, MU, batch=batch)
    ours_s, _ = best_time(partial(elelib.contain, network, beta, MU, batch=batch))
    peer_s, theirs = best_time(partial(literal_containment, network, beta, batch))
    shared = network.link_mask(plan.removed)[theirs].sum()
    ours = len(plan.removed)
    # Two all but equal scores may swap at the edge of a batch, and the runs then drift apart.
    if abs(ours - theirs.size) > max(batch, 0.01 * ours) or shared < 0.95 * ours:
        raise Disagreement(f"On {name}: {ours} and {theirs.size} links removed, {shared} by both.")
    agreement = f"{ours:,} and {theirs.size:,} links removed, {shared:,} by both"
    return row("`contain` in batches of L/1000", name, LITERAL, ours_s, peer_s, agreement)


def literal_containment(network, beta, batch):
    """The links that the paper's loop removes, each state iterated from the one before."""
    literal, left = Literal.of(network, beta, MU), np.arange(network.n_links)
    while literal.converge(TOLERANCE).incidence() >= 1 / network.n_nodes:
        keep = np.ones(left.size, dtype=bool)
        keep[np.argpartition(-literal.importance(), min(batch, left.size - 1))[:batch]] = False
        literal.keep(keep)
        left = left[keep]
    return np.setdiff1d(np.arange(network.n_links), left)
