"""Many independent runs of the stochastic epidemic at once, and the states that they start from.

A `state` is an array of words with one row per 64 runs and one column per node.
"""

import math
from collections.abc import Iterator

import numpy as np

from elelib.model.epidemic import Epidemic
from elelib.model.process import replica_kernels as kernels
from elelib.model.process.replica_kernels import DIGITS, RUNS_PER_WORD, STREAMS, VOLLEY

#: CPU seconds per link or node and step for a row of 64 runs, and per listed case and step. They
#: choose between the two kinds of step and size a search. Nothing is timed, so results repeat.
WORD_SECONDS, CASE_SECONDS = 7e-9, 12e-9

# Nodes plus links visited by the rows between two returns to Python, so that Ctrl-C is heard.
_WORK = 40_000_000


class Process:
    """The epidemic on the links that are `alive`, by default all."""

    def __init__(self, epidemic: Epidemic, alive: np.ndarray | None = None) -> None:
        from scipy.sparse import csr_array

        network, self.mu = epidemic.network, epidemic.mu
        live = epidemic.betas > 0 if alive is None else alive & (epidemic.betas > 0)
        source, target, betas = network.source[live], network.target[live], epidemic.betas[live]
        self.n_nodes, self.size = network.n_nodes, network.n_nodes + betas.size
        self._links = (source, target, *_coins(np.append(betas, np.full(self.n_nodes, self.mu))))
        ends = np.concatenate([target, source]), np.concatenate([source, target])
        hazards = np.tile(-np.log1p(-np.minimum(betas, 1 - 2.0**-53)), 2)
        matrix, largest = csr_array((hazards, ends), (self.n_nodes,) * 2), np.zeros(self.n_nodes)
        np.maximum.at(largest, ends[0], hazards)
        # A node fires as if all its links were like its strongest. Weaker ones are often missed.
        degree = np.diff(matrix.indptr)
        aim, shots = matrix.data / largest.repeat(degree), largest * degree
        draws = 1 + shots // VOLLEY
        volleys = np.column_stack([draws, shots / draws, np.exp(-shots / draws)])
        first, neighbour = matrix.indptr.astype(np.uint32), matrix.indices.astype(np.uint32)
        self._arcs = volleys, first, neighbour, aim if aim.min(initial=1) < 1 else aim[:0]
        #: A row with at most this many infected is cheaper to advance as a list.
        self.few = int(self.size * WORD_SECONDS / CASE_SECONDS / max(shots.mean(), 1))

    def advance(self, state: np.ndarray, steps: int, rng: np.random.Generator) -> np.ndarray:
        """Advance `state` in place. Returns the number infected, by step from 0 and by run."""
        seeds = rng.bit_generator.random_raw(len(state))
        return kernels.advance(state, steps, seeds, self._links, self._arcs, self.mu, self.few)

    def course(
        self, state: np.ndarray, steps: int, rng: np.random.Generator
    ) -> Iterator[np.ndarray]:
        """The counts of `advance` from step 1, in pieces. They end early if every run is over."""
        piece = self.piece(state)
        for done in range(0, steps, piece):
            yield (counts := self.advance(state, min(piece, steps - done), rng)[1:])
            if not counts[-1].any():
                return

    def piece(self, state: np.ndarray) -> int:
        """The steps that take a fraction of a second at most."""
        return int(np.clip(_WORK // (self.size * len(state)), 1, 512))


def independent(infected: np.ndarray, rows: int, rng: np.random.Generator) -> np.ndarray:
    """Runs in which each node is infected independently, with the given probability."""
    level, rest = _coins(infected)
    state = np.empty((rows, level.size), dtype=np.uint64)
    for row in state:
        kernels.toss(level, rest, rng.bit_generator.random_raw(1), row)
    return state[:, : infected.size].copy()


class Endemic:
    """Draws from the quasistationary state: the epidemic as it stands, given that it is not over.

    Runs start with half the nodes infected. One that ends goes on as a copy of another (the method
    of Fleming and Viot). A trial sets the number of `steps` that they get to settle: it doubles
    until the mean incidence changes by less than 1%, from 16/μ up to 1024/μ.
    """

    def __init__(self, epidemic: Epidemic, rng: np.random.Generator) -> None:
        self.process = Process(epidemic)
        #: The rows of one draw. Small networks, where runs often end, get more to copy from.
        self.rows = 4 * int(np.clip(4000 // self.process.size, 1, 8))
        self.steps, state = math.ceil(8 / epidemic.mu), self._half(rng)
        level = self._survive(state, self.steps, rng)[0]
        for _ in range(7):
            before, (level, ended) = level, self._survive(state, self.steps, rng)
            self.steps *= 2
            if abs(level - before) <= 0.01 * level:
                break
        #: Whether runs end so often that many draws descend from the same few.
        self.fragile = ended > 0.05

    def draw(self, rng: np.random.Generator) -> np.ndarray:
        """A new state."""
        state = self._half(rng)
        self._survive(state, self.steps, rng)
        drawn = state.copy()
        if self.fragile:  # Copies resemble each other, so take only a quarter of the runs at once.
            for quarter in range(1, 4):
                self._survive(state, self.steps // 4 | 1, rng)
                drawn[quarter::4] = state[quarter::4]
        return drawn

    def _half(self, rng: np.random.Generator) -> np.ndarray:
        """Everybody would be fatal at μ = 1."""
        return independent(np.full(self.process.n_nodes, 0.5), self.rows, rng)

    def _survive(
        self, state: np.ndarray, steps: int, rng: np.random.Generator
    ) -> tuple[float, float]:
        """Advance and copy. Returns the mean number infected late on, and the copies per run."""
        done, piece, levels, copies = 0, 1, [], 0.0
        while done < steps:
            piece, trial = min(piece, steps - done, self.process.piece(state)), state.copy()
            counts = self.process.advance(trial, piece, rng)
            if not counts[-1].any():
                if piece > 1:
                    piece = 1
                    continue
                trial, counts = state, counts[[0, 0]]  # Nothing can last a step, so time stands.
            state[:], over = trial, counts[-1] == 0
            givers = rng.choice(np.flatnonzero(~over), over.sum())
            kernels.copy_runs(state, givers, np.flatnonzero(over))
            levels += list(counts[1:].sum(axis=1) / np.count_nonzero(counts[1:], axis=1))
            done, copies = done + piece, copies + over.mean()
            piece = 2 * piece if over.mean() < 0.1 else max(piece // 2, 1)
        return float(np.mean(levels[steps // 2 :])), copies


def _coins(chances: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Chances as `toss` takes them. One above 1/2 is the complement of the opposite event."""
    chances = np.pad(chances, (0, -chances.size % STREAMS))
    opposite = chances > 0.5
    lesser = np.where(opposite, 1 - chances, chances)
    level = np.floor(lesser * 2**DIGITS)
    rest = np.log1p(-level / 2**DIGITS) - np.log1p(-lesser)
    return (level + opposite * 2**DIGITS).astype(np.uint64), rest


def n_runs(state: np.ndarray) -> int:
    """The number of runs that a state holds."""
    return RUNS_PER_WORD * len(state)
