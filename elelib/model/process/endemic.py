"""The epidemic as it stands, from which runs start by default.

The link equations say which clusters sustain an epidemic, and give a first guess at its state. Runs
then settle side by side. A cluster in which one of them ends goes on as a copy from another run
(the method of Fleming and Viot), so that each cluster reaches its quasistationary state. The seed
affects only the draws: the clusters and the time to settle follow from the network and the rates.
That time is a whole number of periods, and doubles until the incidence hardly changes. Where
imports come often, they restart a cluster and nothing is copied. With neither clusters nor imports,
the whole network is copied.

At a μ above about 0.82 the epidemic can *flicker*. A node that is sure to be reinfected is then
infected in every other step, and keeps that rhythm for long. Neighbours fall into opposite rhythms
only slowly, while the incidence stays near a half throughout. Such runs get a test of their own,
and more time.
"""

import math
from typing import Any

import numpy as np

from elelib.errors import warn
from elelib.model.epidemic import Epidemic
from elelib.model.process.clusters import lasting_clusters
from elelib.model.process.replica_kernels import RUNS_PER_WORD, revive
from elelib.model.process.replicas import Process, independent

# Times, in units of the longest time to recover, 1/μ. Runs settle for at least the first, and at
# most the second.
_LEAST, _MOST = 16, 128
# If they flicker, the most is this time. It is halved, down to `_MOST`, while its product with the
# number of nodes and links exceeds the work.
_MOST_IF_FLICKERING, _FLICKERING_WORK = 4096, 2_000_000
# After this time, two copies of one run have little in common.
_APART = 4
# The runs have settled if a mean moves by less than this share, or than so many standard errors.
_TOLERANCE, _STANDARD_ERRORS = 0.02, 3
# Runs have forgotten an earlier time once their correlation with it is below this.
_FORGOTTEN = 0.1
# With fewer infected than this, a cluster is fragile: its runs end so often that many are copies.
_FRAGILE = 4
# If fragile clusters have over this share of all cases, a draw is taken in so many parts.
_FRAGILE_SHARE, _PARTS = 0.1, 4
# A part has as many rows as make up so many nodes and links, and at most so many rows.
_PART_SIZE, _MOST_PART_ROWS = 4000, 8
# Where nothing lasts a step, the equations leave no case. Any node may then be the one.
_TRACE = 1e-120


class Endemic:
    """Draws states at the first step of the period, each of which has settled for `steps`."""

    def __init__(self, epidemic: Epidemic, _rng: Any = None) -> None:
        self.process = Process(epidemic)
        #: The rows of one draw. Small networks, where runs often end, get more to copy from.
        self.rows = _PARTS * int(np.clip(_PART_SIZE // self.process.size, 1, _MOST_PART_ROWS))
        self._steps_apart = epidemic.whole_periods(_APART)
        self._steps_between_copies = math.ceil(1 / np.max(epidemic.mu))

        least_steps = epidemic.whole_periods(_LEAST)
        self._guess, cluster = lasting_clusters(epidemic, least_steps)
        nodes = np.flatnonzero(cluster >= 0)
        _, cluster = np.unique(cluster[nodes], return_inverse=True)
        first = np.append(0, np.bincount(cluster).cumsum())
        self._clusters = first, nodes[cluster.argsort()]

        self._guess[nodes] += _TRACE
        cases = np.bincount(cluster, self._guess[nodes])
        # A cluster that is kept going has at least one case.
        self._guess[nodes] /= np.minimum(cases, 1)[cluster]
        self._is_fragile = cases[cases < _FRAGILE].sum() > _FRAGILE_SHARE * cases.sum()
        self._flickers = _can_flicker(epidemic)
        self._network = epidemic.network
        self.steps = max(least_steps, self._steps_to_settle(epidemic))

    def draw(self, rng: np.random.Generator) -> np.ndarray:
        """A new state."""
        state = self._guessed(rng)
        self._keep_going(state, self.steps, rng)
        drawn = state.copy()
        if self._is_fragile:
            # Copies of one run are correlated, so let them run on until they differ.
            for part in range(1, _PARTS):
                self._keep_going(state, self._steps_apart, rng)
                drawn[part::_PARTS] = state[part::_PARTS]
        return drawn

    def _steps_to_settle(self, epidemic: Epidemic) -> int:
        """Double the time of a trial, with a fixed seed, until its runs have settled."""
        rng = np.random.default_rng(0)
        state = self._guessed(rng)
        cases = self.process.advance(state, 0, rng)
        *checks, most_steps = _doublings(epidemic)
        if self._flickers:
            checks.append(most_steps)
        done = 0
        for steps in checks:
            state_before = state.copy()
            cases_before = cases
            self._keep_going(state, steps - done, rng)
            cases = self.process.advance(state, 0, rng)
            done = steps
            if not _agree(cases_before, cases):
                continue
            if not self._flickers or self._has_new_rhythms(state_before, state, rng):
                return steps
        if self._flickers:
            warn(
                f"The epidemic has not settled after {most_steps:,} steps, so the results depend "
                "on a guess at its state. With mu so near 1, nodes are infected in every other "
                "step, and keep that rhythm for very long. Give start=, or use shorter steps.",
                UserWarning,
            )
        return most_steps

    def _has_new_rhythms(
        self, before: np.ndarray, now: np.ndarray, rng: np.random.Generator
    ) -> bool:
        """Whether runs have forgotten how many neighbours were out of step, and keep the mean.

        The same mean alone would prove nothing, since runs that are frozen have it too.
        """
        before, now = self._out_of_step(before, rng), self._out_of_step(now, rng)
        covariance = np.mean((before - before.mean()) * (now - now.mean()))
        allowed = max(_FORGOTTEN, _STANDARD_ERRORS / math.sqrt(now.size))
        return _agree(before, now) and covariance <= allowed * before.std() * now.std()

    def _out_of_step(self, state: np.ndarray, rng: np.random.Generator) -> np.ndarray:
        """For each run, the links with just one infected end, over an odd and an even step."""
        network = self._network
        later = state.copy()
        self.process.advance(later, network.period, rng)
        both = np.stack([state, later])
        differ = both[..., network.source] ^ both[..., network.target]
        bits = np.arange(RUNS_PER_WORD, dtype=np.uint64)
        return np.concatenate([(differ >> bit & np.uint64(1)).sum(axis=(0, 2)) for bit in bits])

    def _guessed(self, rng: np.random.Generator) -> np.ndarray:
        """Runs whose nodes are infected independently, as often as the equations say."""
        state = independent(self._guess, self.rows, rng)
        revive(state, state, *self._clusters, rng.bit_generator.random_raw(1))
        if self._flickers:
            # Odd and even steps may differ for ever, so each row starts a period before the last.
            for row in range(1, self.rows):
                self._keep_going(state[row:], self._network.period, rng)
        return state

    def _keep_going(self, state: np.ndarray, steps: int, rng: np.random.Generator) -> None:
        """Advance `state` in place. A cluster that dies out is copied from another run."""
        piece = min(self._steps_between_copies, self.process.piece(state))
        for done in range(0, steps, piece):
            before = state.copy()
            self.process.advance(state, min(piece, steps - done), rng, done)
            revive(state, before, *self._clusters, rng.bit_generator.random_raw(1))


def settling(epidemic: Epidemic) -> int:
    """The most steps that a draw takes."""
    steps = _doublings(epidemic)[-1] + (_PARTS - 1) * epidemic.whole_periods(_APART)
    if _can_flicker(epidemic):
        steps += _PARTS * _MOST_PART_ROWS * epidemic.period
    return steps


def _can_flicker(epidemic: Epidemic) -> bool:
    """Whether a rhythm can outlast the least time to settle. In each step, 1 − μ of it is lost."""
    return float(np.max(epidemic.mu)) ** epidemic.whole_periods(_LEAST) > _TOLERANCE


def _doublings(epidemic: Epidemic) -> list[int]:
    """The steps at which a trial looks at its runs. The last is the most that they may take."""
    most = _MOST
    if _can_flicker(epidemic):
        size = epidemic.network.n_nodes + epidemic.network.n_links
        most = _MOST_IF_FLICKERING
        while most > _MOST and most * size > _FLICKERING_WORK:
            most //= 2
    times = [_LEAST // 2]
    while times[-1] < most:
        times.append(2 * times[-1])
    *earlier, last = (epidemic.whole_periods(time) for time in times)
    return [*sorted(set(earlier)), last]


def _agree(before: np.ndarray, now: np.ndarray) -> bool:
    """Whether two sets of runs have the same mean, within the tolerance or the noise."""
    noise = _STANDARD_ERRORS * math.sqrt((now.var() + before.var()) / now.size)
    return abs(now.mean() - before.mean()) <= max(_TOLERANCE * now.mean(), noise)
