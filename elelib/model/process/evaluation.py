"""What a cut does to the stochastic epidemic over a stretch of time."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
import pandas as pd

from elelib.arguments import percent, whole_number
from elelib.errors import InputError, counted
from elelib.model.epidemic import Epidemic, as_epidemic
from elelib.model.outbreak import lacking_efficacy
from elelib.model.process.runs import Sums, sum_runs
from elelib.model.start import Rate, Start
from elelib.networks.convert import Graph

#: The longest horizon, in steps.
MOST_STEPS = 1_000_000


@dataclass(frozen=True, eq=False, repr=False)
class Evaluation:
    """What `evaluate` returns.

    Attributes
    ----------
    extinct : float
        The share of runs in which nobody is infectious or latent at step `within`.
    extinct_interval : tuple of float
        Its 95% interval (Clopper–Pearson).
    incidence : float
        The mean fraction of infectious nodes over steps 1 to `within` and over all runs. A run
        that is over counts as 0.
    stderr : float
        The standard error of `incidence`, from the spread between runs. A single run has NaN.
    course : pandas.DataFrame
        The ``incidence``, the share of runs that are ``extinct``, and the share of nodes that catch
        the infection, ``new``, indexed by step from 0. The cases of the start are not new.
    within, runs, seed
        What `evaluate` was given.
    nodes : pandas.DataFrame
        One row per node, indexed by label. ``infected`` is its share of infectious steps, over the
        same steps and runs as `incidence`. ``ever`` is the share of runs in which it is ever
        infected.
    skipped : int
        The removed links that the network lacks, with ``strict=False``.
    imported : bool
        Whether cases came from outside. A run that counts as extinct can then flare up again.
    ever, ever_stderr : float
        The mean share of nodes that have caught the infection by step `within`, those of the start
        included, and its standard error.
    cases, cases_stderr : float
        The mean number of infections after step 0, divided by the number of nodes, and its standard
        error. A node that is infected twice counts twice. It is the sum of ``course["new"]``.
    staged : bool
        Whether the model had immunity or latency.
    """

    extinct: float
    extinct_interval: tuple[float, float]
    incidence: float
    stderr: float
    course: pd.DataFrame
    within: int
    runs: int
    seed: int
    nodes: pd.DataFrame = field(default_factory=pd.DataFrame)
    skipped: int = 0
    imported: bool = False
    ever: float = math.nan
    ever_stderr: float = math.nan
    cases: float = math.nan
    cases_stderr: float = math.nan
    staged: bool = False

    def __setstate__(self, stored: dict[str, Any]) -> None:
        """An evaluation that was pickled before there were `nodes` gets an empty table."""
        vars(self).update({"nodes": pd.DataFrame(columns=["infected"])} | stored)

    def __repr__(self) -> str:
        low, high = self.extinct_interval
        interval = f"{percent(low, rounding=math.floor)} to {percent(high, rounding=math.ceil)}"
        over = "clear just then" if self.imported else "over by then"
        lines = [
            f"In {counted(self.runs, 'simulated run')} of {counted(self.within, 'step')}",
            f"  {over}:  {self.extinct:.1%} (95% interval {interval})",
            f"  mean incidence: {_estimate(self.incidence, self.stderr)}",
        ]
        if self.staged:
            lines.append(f"  ever infected:  {_estimate(self.ever, self.ever_stderr)}")
        if self.skipped:
            missing = counted(self.skipped, "removed link")
            lines.append(f"  skipped: {missing} that the network lacks")
        return "\n".join(lines)


def _estimate(mean: float, stderr: float) -> str:
    places = decimals(mean)
    error = "" if math.isnan(stderr) else f" ± {stderr:.{places}f}"
    return f"{mean:.{places}f}{error}"


def decimals(share: float) -> int:
    """The decimal places for a simulated share: four, or enough for three digits of a tiny one."""
    return 2 - math.floor(math.log10(share)) if 0 < share < 0.001 else 4


def evaluate(
    graph: Graph,
    beta: float | str,
    mu: Rate,
    removed: Any = (),
    *,
    within: int = 365,
    runs: int = 2000,
    start: Start | None = None,
    seed: int = 0,
    weight: str | None = None,
    imports: Rate = 0,
    efficacy: float | Mapping[Any, float] = 1,
    strict: bool = True,
    immunity: float = 0,
    latency: float = 0,
    during: tuple[int, int] | None = None,
) -> Evaluation:
    """Simulate the epidemic after some links are removed.

    The steps are those of `simulate`, but a run that is over stays over, unless cases are
    imported. The runs use all cores.

    Parameters
    ----------
    graph, beta, mu, weight, imports
        As in `evolve`.
    removed
        A `Plan`, or links as pairs of labels in either orientation. They all go together.
    within
        The number of steps to follow.
    runs
        The number of independent runs.
    start
        Who is infected at step 0, as in `evolve`. By default each run starts from the epidemic as
        it stands on the intact network: every cluster that sustains it is in its endemic state.
        With `immunity` or `latency`, a start must be given. Its nodes begin infectious.
    seed
        The same seed gives the same result, on any number of threads.
    efficacy
        The share of its contacts that a removed link loses: one number, or a dict or Series by
        pair. A link of weight w then infects with probability 1 − (1 − β)^((1 − efficacy) w).
    strict
        With False, removed links that the network lacks are counted and skipped.
    immunity
        The mean number of steps for which a recovered node is immune. 0 is SIS, and ``math.inf``
        is SIR. Immunity ends with probability 1/`immunity` in each step.
    latency
        The mean number of steps from catching the infection to being infectious. A node moves
        S → E → I → R → S, at most once in a step, and a mean of 0 leaves its state out.
    during
        ``(first, last)``: the cut acts in the steps that lead from step `first` to step `last`.
        By default it acts in all of them.

    Raises
    ------
    InputError
        If `within` exceeds a million, or the runs could take more than six hours of CPU time.

    Examples
    --------
    >>> import networkx as nx
    >>> import elelib
    >>> club = nx.karate_club_graph()
    >>> round(evaluate(club, beta=0.3, mu=0.5).incidence, 2)
    0.49
    >>> evaluate(club, 0.3, 0.5, elelib.contain(club, 0.3, 0.5)).extinct > 0.99
    True
    >>> outbreak = dict(start=[0], immunity=math.inf, within=30)
    >>> round(evaluate(club, 0.3, 0.5, club.edges(0), during=(0, 30), **outbreak).ever * 34)
    1
    """
    runs = whole_number("runs", runs, 1)
    if not isinstance(strict, bool | np.bool_):
        raise InputError(f"strict must be True or False, not {strict!r}.")
    epidemic = as_epidemic(
        graph,
        beta,
        mu,
        weight,
        imports=imports,
        immunity=immunity,
        latency=latency,
        start=start,
        efficacy=efficacy,
        during=during,
        strict=strict,
        general=True,
    )
    within = horizon(within, epidemic)
    alive, skipped = _alive(epidemic, getattr(removed, "removed", removed), strict)
    result = run_many(epidemic, alive, within, runs, whole_number("seed", seed))
    return replace(result, skipped=skipped)


def _alive(epidemic: Epidemic, removed: Any, strict: bool) -> tuple[np.ndarray, int]:
    """True for each link that is not `removed`, and how many of those the network lacks."""
    network = epidemic.network
    removed = list(removed) if isinstance(removed, Iterator) else removed
    links = network.link_positions(removed, strict)
    cut = links[links >= 0]
    if pair := lacking_efficacy(network, epidemic.efficacy, cut):
        raise InputError(f"efficacy lacks the removed link {pair!r}.")
    alive = np.ones(network.n_links, dtype=bool)
    alive[cut] = False
    if cut.size == links.size:
        return alive, 0
    missing = {frozenset(pair) for pair, link in zip(removed, links, strict=True) if link < 0}
    return alive, len(missing)


def horizon(within: Any, epidemic: Epidemic | None = None) -> int:
    """`within`, checked, and so is that the `epidemic` can be simulated for that long."""
    if (steps := whole_number("within", within, 1)) > MOST_STEPS:
        raise InputError(f"within may be at most {MOST_STEPS:,} steps, not {steps:,}.")
    if epidemic is None:
        return steps
    if epidemic.staged and epidemic.start is None:
        raise InputError(
            "With immunity or latency, give start=, the first cases. Runs can begin from an "
            "established epidemic only if it has neither."
        )
    if epidemic.during and epidemic.during[1] > steps:
        raise InputError(
            f"during={epidemic.during} ends after the last step, within={steps}. Raise within, or "
            "end the cut sooner."
        )
    return steps


def run_many(
    epidemic: Epidemic, alive: np.ndarray, within: int, runs: int, seed: int
) -> Evaluation:
    """`evaluate`, for the links that are `alive`."""
    return run_each(epidemic, [alive], within, runs, seed)[0]


def run_each(
    epidemic: Epidemic, plans: list[np.ndarray], within: int, runs: int, seed: int
) -> list[Evaluation]:
    """`run_many` for each of several plans, from the same starts."""
    totals = sum_runs(epidemic, plans, within, runs, seed)
    return [_evaluation(epidemic, sums, within, runs, seed) for sums in totals]


def _evaluation(epidemic: Epidemic, sums: Sums, within: int, runs: int, seed: int) -> Evaluation:
    network = epidemic.network
    infected, new, going = sums.by_step
    course = pd.DataFrame(
        {
            "incidence": infected / (runs * network.n_nodes),
            "extinct": (runs - going) / runs,
            "new": new / (runs * network.n_nodes),
        }
    )
    by_node = {"infected": sums.by_node[0] / (runs * within), "ever": sums.by_node[1] / runs}
    incidence = float(course["incidence"].iloc[1:].mean())
    ever = float(by_node["ever"].mean())
    cases = float(course["new"].sum())
    stderr, ever_stderr, cases_stderr = (
        math.sqrt(max(squares / runs - mean**2, 0) / (runs - 1)) if runs > 1 else math.nan
        for mean, squares in zip((incidence, ever, cases), sums.squares, strict=True)
    )
    over = runs - int(going[-1])
    return Evaluation(
        extinct=over / runs,
        extinct_interval=(at_least(over, runs), 1 - at_least(runs - over, runs)),
        incidence=incidence,
        stderr=stderr,
        course=course.rename_axis("step"),
        within=within,
        runs=runs,
        seed=seed,
        nodes=pd.DataFrame(by_node, network.labels),
        imported=epidemic.imported,
        ever=ever,
        ever_stderr=ever_stderr,
        cases=cases,
        cases_stderr=cases_stderr,
        staged=epidemic.staged,
    )


def at_least(count: int, runs: int, risk: float = 0.025) -> float:
    """The binomial lower bound on a chance that came true `count` times, wrong with this `risk`."""
    from scipy.special import betaincinv

    return float(betaincinv(count, runs - count + 1, risk)) if count else 0.0
