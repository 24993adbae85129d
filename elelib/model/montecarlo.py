"""Quasistationary Monte Carlo of the discrete-time SIS process."""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from elelib._runtime import parallel_map, progress, thread_count
from elelib.errors import InputError
from elelib.model.montecarlo_kernels import CERTAIN, SCALE, advance
from elelib.model.parameters import link_betas, link_weights, probability, whole_number
from elelib.networks.convert import Graph, as_network
from elelib.networks.network import Network

# The paper's memory of active configurations: how many, and the chance that a step replaces one.
_STORED = 50
_UPDATE = 0.2
# The measured steps are summed in this many blocks, from which the standard error comes.
_BLOCKS = 100
# Nodes plus links visited between two returns to Python: at most a few tenths of a second.
_WORK = 20_000_000


@dataclass(frozen=True, repr=False)
class Simulation:
    """The time average of one Monte Carlo run.

    Attributes
    ----------
    incidence : float
        The mean fraction of infected nodes, ρ.
    stderr : float
        Its standard error, allowing for the correlation between steps.
    absorbed : float
        The share of the measured steps at which the epidemic died out and was restarted. Above
        zero, the epidemic does not last by itself, and `incidence` is its level given that it is
        still alive: never less than one node.
    beta, mu, transient, steps, seed
        What the run was given.
    """

    incidence: float
    stderr: float
    absorbed: float
    beta: float
    mu: float
    transient: int
    steps: int
    seed: int

    def __repr__(self) -> str:
        text = (
            f"Simulation at β = {self.beta:g}, μ = {self.mu:g}: "
            f"incidence {self.incidence:.4g} ± {self.stderr:.2g} over {self.steps:,} steps"
        )
        if self.incidence == 0:
            return f"{text}\n  No link can transmit, so there is no epidemic."
        if self.absorbed:
            return (
                f"{text}\n  The epidemic died out in {round(self.absorbed * self.steps):,} of "
                "them and was restarted: this is its level while it lasts."
            )
        return text


def simulate(
    graph: Graph,
    beta: float,
    mu: float,
    *,
    transient: int = 100_000,
    steps: int = 20_000,
    seed: int = 0,
    weight: str | None = None,
) -> Simulation:
    """Measure the incidence by quasistationary Monte Carlo, as the paper does.

    In each step, all at once, an infected node recovers with probability μ, and a susceptible one
    with n infected neighbours is infected with probability 1 − (1 − β)^n. A node that recovers is
    not reinfected in the same step. When nobody is left infected, the run continues from one of
    50 stored configurations, of which each step replaces one with probability 0.2.

    Parameters
    ----------
    graph : Network, NetworkX or igraph graph, pandas edge list or SciPy sparse matrix
        It is not modified.
    beta, mu : float
        The probabilities, per step, of infection along a link and of recovery.
    transient : int
        Steps to discard first. The run starts with one end of every link infected.
    steps : int
        Steps to average over. `stderr` holds if they span many correlation times, and these are
        longest near the threshold.
    seed : int
        The same seed gives the same result. Runs that differ in seed or in β are independent.
    weight : str, optional
        A link attribute w, which gives each link its own β_ij = 1 − (1 − β)^w.

    Returns
    -------
    Simulation
        With `incidence`, `stderr` and `absorbed`. Below the threshold the restarts hold the
        incidence at a few nodes, not at zero, and `absorbed` is positive. Only if no link can
        transmit is the incidence 0.

    Examples
    --------
    >>> import networkx as nx
    >>> run = simulate(nx.karate_club_graph(), beta=0.4, mu=0.5)
    >>> round(run.incidence, 2), run.stderr < 0.001, run.absorbed
    (0.55, True, 0.0)
    """
    return _simulate(as_network(graph, weight), [beta], mu, transient, steps, seed, weight)[0]


def simulate_curve(
    graph: Graph,
    betas: Iterable[float],
    mu: float,
    *,
    transient: int = 100_000,
    steps: int = 20_000,
    seed: int = 0,
    weight: str | None = None,
) -> list[Simulation]:
    """What `simulate` gives for each of `betas`, computed on all cores.

    ``pandas.DataFrame(runs)`` turns the list into a table.

    Examples
    --------
    >>> import networkx as nx
    >>> runs = simulate_curve(nx.karate_club_graph(), [0.0, 0.4, 1.0], mu=0.5)
    >>> [round(run.incidence, 2) for run in runs]
    [0.0, 0.55, 0.66]
    """
    try:
        values = list(None if isinstance(betas, str | bytes) else betas)  # type: ignore[arg-type]
    except TypeError:
        raise InputError(f"betas must be a sequence of numbers, not {betas!r}.") from None
    return _simulate(as_network(graph, weight), values, mu, transient, steps, seed, weight)


def _simulate(
    network: Network,
    betas: list[float],
    mu: float,
    transient: int,
    steps: int,
    seed: int,
    weight: str | None,
) -> list[Simulation]:
    betas = [probability("beta", beta) for beta in betas]
    mu = probability("mu", mu, zero=False)
    transient = whole_number("transient", transient)
    steps = whole_number("steps", steps, minimum=2)
    seed = whole_number("seed", seed)
    arcs = _Arcs(network, link_weights(network, weight))
    chunk = int(np.clip(_WORK // (network.n_nodes + network.n_links + 1), 1, 100_000))
    results = []
    with progress("Monte Carlo", len(betas) * (transient + steps), "step") as bar:
        # One run per thread at a time bounds the memory, and short rounds let Ctrl-C through.
        for offset in range(0, len(betas), thread_count()):
            group = betas[offset : offset + thread_count()]
            runs = [_Run(arcs, beta, mu, transient, steps, seed) for beta in group]
            for done in range(0, transient + steps, chunk):
                n_steps = min(chunk, transient + steps - done)
                parallel_map(lambda run, n=n_steps: run.advance(n), runs)  # type: ignore[misc]
                bar.update(n_steps * len(runs))
            results += [run.result() for run in runs]
    return results


class _Arcs:
    """Both directions of every link, grouped by node.

    Nodes are renumbered by decreasing degree. Loops over neighbours then have the same length
    many times in a row, which the processor predicts, and the hubs share cache lines.
    """

    def __init__(self, network: Network, weights: np.ndarray | None) -> None:
        order = np.argsort(-network.degree, kind="stable")
        rank = np.argsort(order).astype(np.uint32)
        tail = rank[np.concatenate([network.source, network.target])]
        head = rank[np.concatenate([network.target, network.source])]
        by_tail = np.argsort(tail, kind="stable")
        self.n_nodes = network.n_nodes
        self.first = np.append(0, np.cumsum(network.degree[order])).astype(np.uint32)
        self.tail, self.neighbour = tail[by_tail], head[by_tail]
        self.weights = None if weights is None else np.tile(weights, 2)[by_tail]


class _Run:
    """One chain, and the sums over its measured steps."""

    def __init__(
        self, arcs: _Arcs, beta: float, mu: float, transient: int, steps: int, seed: int
    ) -> None:
        self.arcs, self.given = arcs, (beta, mu, transient, steps, seed)
        self.steps, self.time, self.absorbed = steps, -transient, 0
        self.sums, self.lengths = np.zeros((2, min(_BLOCKS, steps)))
        # β enters the seed, so that the points of a curve have independent errors.
        entropy = np.random.SeedSequence(seed, spawn_key=beta.as_integer_ratio())
        self.counter = entropy.generate_state(1, np.uint64)

        degree = np.diff(arcs.first).max(initial=0)
        chances = np.full((degree + 1, 2), mu)
        chances[:, 0] = link_betas(beta, np.arange(degree + 1.0), degree + 1)
        self.table = np.rint(chances.ravel() * SCALE).astype(np.int64)
        self.hazard = None
        if arcs.weights is None:
            strength = np.full(arcs.tail.size, int(round(beta * SCALE) > 0), dtype=np.int32)
        else:
            with np.errstate(divide="ignore"):
                hazard = -np.log1p(-link_betas(beta, arcs.weights, arcs.tail.size))
            strength = self.hazard = np.rint(np.minimum(hazard, CERTAIN) * SCALE).astype(np.int64)

        # Infecting everybody would be fatal at μ = 1. This start leaves an infected and a
        # susceptible node in every component that can transmit.
        infected = np.zeros(arcs.n_nodes, dtype=np.uint8)
        infected[arcs.tail[(arcs.tail < arcs.neighbour) & (strength > 0)]] = 1
        self.alive = bool(infected.any())
        self.stored = np.tile(infected, (_STORED, 1))
        self.code = infected.astype(strength.dtype)
        np.add.at(self.code, arcs.neighbour, 2 * strength * infected[arcs.tail])

    def advance(self, n_steps: int) -> None:
        if not self.alive:
            return
        infected, absorbed = advance(
            n_steps,
            self.code,
            self.stored,
            self.counter,
            self.arcs.first,
            self.arcs.neighbour,
            self.hazard,
            self.table,
            round(_UPDATE * SCALE),
        )
        skipped = max(-self.time, 0)
        block = np.arange(self.time + skipped, self.time + n_steps) * self.sums.size // self.steps
        self.sums += np.bincount(block, infected[skipped:], self.sums.size)
        self.lengths += np.bincount(block, minlength=self.sums.size)
        self.absorbed += int(absorbed[skipped:].sum())
        self.time += n_steps

    def result(self) -> Simulation:
        if not self.alive:
            return Simulation(0.0, 0.0, 1.0, *self.given)
        mean, error = _mean_and_error(self.sums, self.lengths)
        n = self.arcs.n_nodes
        return Simulation(mean / n, error / n, self.absorbed / self.steps, *self.given)


def _mean_and_error(sums: np.ndarray, lengths: np.ndarray) -> tuple[float, float]:
    """The mean of a correlated series and its standard error, from the sums of its blocks.

    The variance of the total is the sum of the blocks' autocovariances over all lags. Lags count
    up to the first that is not positive, beyond which they are noise.
    """
    mean = sums.sum() / lengths.sum()
    excess = sums - mean * lengths
    covariance = np.correlate(excess, excess, "full")[excess.size - 1 :]
    lags = int(np.argmax(np.append(covariance[1:], 0) <= 0))
    variance = covariance[0] + 2 * covariance[1 : lags + 1].sum()
    # Subtracting the sample's own mean takes one block's share from each lag that is counted.
    variance /= max(1 - (2 * lags + 1) / excess.size, 0.5)
    return float(mean), float(np.sqrt(variance) / lengths.sum())
