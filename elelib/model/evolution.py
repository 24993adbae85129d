"""The link equations in time, and the β at which they reach a given incidence."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cache
from typing import TypeAlias

import numpy as np
import pandas as pd

from elelib._runtime import progress
from elelib.arguments import whole_number
from elelib.errors import ConvergenceError, InputError
from elelib.model import immunity as staged
from elelib.model.closure import solver
from elelib.model.epidemic import Epidemic, as_epidemic
from elelib.model.process.evaluation import MOST_STEPS
from elelib.model.process.runs import MOST_HOURS
from elelib.model.solver.course import Course
from elelib.model.start import Rate, Start, infected_at_start
from elelib.networks.convert import Graph

AnyCourse: TypeAlias = Course | solver.Course | staged.Course

# CPU seconds per node or contact and step, on a network too large for the cache.
_LINK_SECONDS = 1e-7
# The factor by which a search for β steps until it brackets the answer: from 1, and from a guess.
_STRIDE, _STRIDE_FROM_GUESS = 4, 1.2
# Such a search follows the equations about so many times. Each gets that share of the CPU time.
_SOLVES = 20
# A long run begins with a stretch of so many times 1/μ steps, and may take so many steps in all.
_FIRST_STRETCH, _LONGEST_RUN = 8, 20 * MOST_STEPS
# It has settled if it moves by less than this share of its distance from the target.
_SETTLED = 0.02
# An incidence within this share of its target has met it.
_MET = 1e-8


@dataclass(frozen=True, eq=False, repr=False)
class Evolution:
    """What `evolve` returns.

    Attributes
    ----------
    course : pandas.DataFrame
        Indexed by step from 0: the ``incidence``, which is the share of nodes that are infectious,
        and ``new``, the share that catches the infection in that step.
    nodes : pandas.DataFrame
        One row per node, indexed by label, with the probability ``infected`` at the last step.
    """

    course: pd.DataFrame
    nodes: pd.DataFrame

    def __repr__(self) -> str:
        first, last = self.course["incidence"].iloc[[0, -1]]
        return (
            f"Link equations over {len(self.course) - 1:,} steps: incidence {first:.4f} -> "
            f"{last:.4f} (see .course and .nodes)"
        )


def evolve(
    graph: Graph,
    beta: float | str,
    mu: Rate,
    steps: int,
    *,
    start: Start = 0.01,
    weight: str | None = None,
    imports: Rate = 0,
    closure: str = "paper",
    immunity: float = 0,
    latency: float = 0,
) -> Evolution:
    """Follow the Epidemic Link Equations step by step.

    The equations know no extinction by chance, so from a few cases they overstate the mean
    incidence. `evaluate` simulates the process itself.

    Parameters
    ----------
    graph, beta, weight
        As in `solve`. The contacts may also have times and directions, from `read_network`. Step 1
        is then the first step of the log, which repeats.
    mu
        The probability that an infected node recovers in one step: one number, or one for each
        node as a dict or Series by label.
    steps
        The number of steps, at most a million.
    start
        Who is infected at step 0, each node independently. Give one probability for all nodes, or
        a list of the labels of the infected, or a probability per node. That is a dict or a Series
        by label, in which a missing node has 0, or a sequence in the order of the nodes.
    imports
        The probability that a susceptible node is infected from outside in one step: one number,
        or a dict or Series by label, in which a missing node has 0.
    closure
        As in `solve`. Only the paper's takes times, directions, a `mu` by node, `imports`,
        `immunity` or `latency`.
    immunity, latency
        As in `evaluate`. With lasting immunity the equations are exact on a tree. Short loops make
        them overstate an outbreak.

    Examples
    --------
    >>> import networkx as nx
    >>> evolve(nx.karate_club_graph(), beta=0.2, mu=0.5, steps=100, start=[0])
    Link equations over 100 steps: incidence 0.0294 -> 0.3753 (see .course and .nodes)
    >>> wave = evolve(nx.path_graph(3), beta=0.5, mu=1, steps=3, start=[0], immunity=float("inf"))
    >>> (3 * wave.course["new"]).round(6).tolist()
    [0.0, 0.5, 0.25, 0.0]
    """
    steps = whole_number("steps", steps)
    epidemic = as_epidemic(
        graph, beta, mu, weight, imports=imports, immunity=immunity, latency=latency, general=True
    )
    network = epidemic.network
    state = _course(epidemic, infected_at_start(network, start), closure)
    most_steps = min(MOST_STEPS, _affordable_steps(state))
    if steps > most_steps:
        advice = " solve gives the state in which the equations end." if epidemic.plain else ""
        raise InputError(
            f"steps may be at most {most_steps:,} on this network, not {steps:,}.{advice}"
        )
    infectious = [state.infected.sum()]
    new = [0.0]
    with progress("Link equations", steps, "step") as bar:
        while state.steps < steps:
            more_infectious, more_new = _advance(epidemic, state, steps - state.steps)
            infectious.extend(more_infectious)
            new.extend(more_new)
            bar.update(len(more_new))
    course = pd.DataFrame({"incidence": infectious, "new": new}) / max(network.n_nodes, 1)
    nodes = pd.DataFrame({"infected": state.infected}, network.labels)
    return Evolution(course.rename_axis("step"), nodes)


def _course(epidemic: Epidemic, infected: np.ndarray, closure: str) -> AnyCourse:
    """The equations for this disease and closure, at step 0."""
    model = solver.as_model(epidemic, closure)
    if model:
        return solver.Course(model, infected)
    if epidemic.staged:
        return staged.Course(epidemic, infected)
    return Course(epidemic, infected)


def _advance(epidemic: Epidemic, state: AnyCourse, most_steps: int) -> tuple[Sequence, Sequence]:
    """Take some steps. Returns the number infectious after each, and the number newly infected."""
    if isinstance(state, staged.Course):
        caught = state.advance()
        return [state.infected.sum()], [caught]

    # In SIS, all who are infected after a step are new, but for those who have stayed infected.
    if np.ndim(epidemic.mu):
        stayed = state.infected @ (1 - epidemic.mu)
        infectious = state.advance(1)
    else:
        before = state.infected.sum()
        infectious = state.advance(min(state.piece, most_steps))
        stayed = np.append(before, infectious[:-1]) * (1 - epidemic.mu)
    return infectious.tolist(), np.maximum(infectious - stayed, 0).tolist()


def calibrated_beta(
    epidemic: Epidemic,
    incidence: float,
    reached: Callable[[Epidemic], float] | None = None,
    guess: float | None = None,
) -> float:
    """The β at which this incidence is `reached`, by default in the long run of `evolve`."""
    from scipy.optimize import brentq

    with progress("Finding beta", unit="solve") as bar:

        @cache
        def excess(beta: float) -> float:
            bar.update()
            trial = epidemic.at(beta)
            return (reached(trial) if reached else _long_run(trial, incidence)) - incidence

        imported = float(np.mean(epidemic.imports / (epidemic.imports + epidemic.mu)))
        if imported >= incidence:
            raise InputError(
                f"No beta gives an incidence of {incidence:g}: imports alone give {imported:.6g}."
            )
        high = guess or 1.0
        stride = _STRIDE_FROM_GUESS if guess else _STRIDE
        while high < 1 and excess(high) < 0:
            high = min(stride * high, 1.0)
        if excess(high) < 0:
            mu = "" if np.ndim(epidemic.mu) else f" at mu = {epidemic.mu:g}"
            raise InputError(
                f"No beta gives an incidence of {incidence:g}{mu}: the most that this network "
                f"reaches, at beta = 1, is {excess(1.0) + incidence:.6g}."
            )
        while excess(high / stride) > 0:
            high /= stride
        return float(brentq(excess, high / stride, high, xtol=1e-300, rtol=1e-10))


def _long_run(epidemic: Epidemic, target: float) -> float:
    """The mean incidence of `evolve` over whole periods, once it has settled.

    It is the more accurate the nearer it is to the `target`, as a search for that value needs.
    """
    state = Course(epidemic, 0.5)
    most_steps = min(_LONGEST_RUN, _affordable_steps(state) // _SOLVES)
    steps = epidemic.whole_periods(_FIRST_STRETCH)
    before = np.inf
    while state.steps + steps <= most_steps:
        now = float(state.advance(steps).mean()) / max(epidemic.network.n_nodes, 1)
        distance = abs(now - target)
        if abs(now - before) <= _SETTLED * distance + _MET * target:
            return now if distance > _MET * target else target
        before = now
        steps = state.steps  # The time doubles with each stretch.
    raise ConvergenceError(
        f"At beta = {epidemic.beta:g}, the equations need over {state.steps + steps:,} steps to "
        "settle. Use longer steps, so that mu is larger."
    )


def _affordable_steps(state: AnyCourse) -> int:
    return int(3600 * MOST_HOURS / _LINK_SECONDS / state.size)
