"""Several strategies on one epidemic, under the same limits and judged by the same test."""

from collections.abc import Callable, Hashable, Iterable, Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import pandas as pd

from elelib.arguments import whole_number
from elelib.containment.judges.entries import labelled
from elelib.containment.judges.equations import by_equations
from elelib.containment.judges.simulation import by_simulation
from elelib.containment.judges.simulation import shortest_prefixes as shortest_prefixes
from elelib.containment.judges.verdict import outcome as outcome
from elelib.containment.plan import Plan
from elelib.containment.problem import Links, as_problem
from elelib.containment.removal import criterion
from elelib.containment.strategies.scored import for_rules
from elelib.errors import InputError
from elelib.model.process.evaluation import Evaluation
from elelib.model.start import Start
from elelib.networks.convert import Graph


@dataclass(frozen=True, eq=False, repr=False)
class Comparison:
    """What `compare` returns.

    Attributes
    ----------
    table : pandas.DataFrame
        One row per strategy, indexed by label: the links ``removed`` and their
        ``fraction_removed``, the ``components`` that are left, and the ``incidence``. With
        ``cost`` it has the ``total_cost``. With ``within`` the incidence is the simulated mean,
        with its ``stderr``, and ``extinct`` is the share of runs that are over. The columns that
        end in ``_low`` and ``_high`` are the 95% intervals of those two. With ``start`` it has the
        share of nodes that are ``ever`` infected, and with ``actions`` the number of those taken.

        With ``until="threshold"`` and no budget, ``bound`` is the proven ``lower_bound`` of
        `eradicate` on the links or their cost. A plan's ``gap`` is (plan − bound) / plan: the
        most of it that any method could save. A plan that misses the threshold has no gap.
    evaluations : dict
        With ``within``, the `Evaluation` behind each row.
    notes : dict
        For each row that needs it, why the strategy fell short or what its row leaves out.
    methods : dict
        The name of the strategy behind each label.
    """

    table: pd.DataFrame
    evaluations: dict[Hashable, Evaluation]
    notes: dict[Hashable, str]
    methods: dict[Hashable, str]
    _plans: dict[Hashable, Plan | Callable[[], Plan]]

    @cached_property
    def plans(self) -> dict[Hashable, Plan]:
        """The `Plan` of each strategy, by label."""
        return {label: plan() if callable(plan) else plan for label, plan in self._plans.items()}

    def __repr__(self) -> str:
        notes = [f"{label}: {note}" for label, note in self.notes.items()]
        return "\n".join([self.table.round(4).to_string(), *notes])


def compare(
    graph: Graph,
    beta: float | str,
    mu: Any,
    strategies: Iterable[Any] | Mapping[Any, Any],
    *,
    within: int | None = None,
    budget: float | None = None,
    weight: str | None = None,
    cost: str | Mapping[Any, float] | None = None,
    protected: Links | None = None,
    keep_connected: bool = False,
    batch: int | Iterable[int] | str | None = None,
    until: str = "incidence",
    confidence: float = 0.95,
    runs: int = 2000,
    imports: Any = 0,
    start: Start | None = None,
    efficacy: Any = 1,
    seed: int = 0,
    immunity: float = 0,
    latency: float = 0,
    during: tuple[int, int] | None = None,
    actions: str | Mapping[Any, Links] | None = None,
) -> Comparison:
    """Give several strategies the same task, and tabulate how each does.

    Without `within`, the link equations judge, and each ranking removes links as in `contain`.

    With `within`, simulation judges, on runs that no search saw. Without a budget, each ranking
    gets its shortest prefix that ends the epidemic in time, by the test that `eradicate` applies to
    its own candidates. Links are then ranked anew 200 to 800 times, most often at first.
    Betweenness is sampled where the number of nodes times that of links exceeds ten million.

    Parameters
    ----------
    graph, beta, mu, weight
        As in `solve`. With `within`, the model may be any that `evaluate` takes.
    strategies
        A list, or a dict by label. Each entry is one of these:

        - A name or a function, as in `contain`. These rank links. With `actions`, a link scores
          the number of links that are ranked after it, and an action the sum for its cost.
        - ``"eradicate"`` or ``"mitigate"``.
        - With `within`, ``"heaviest"`` for the actions with the most contact, or ``"nearest"`` for
          those that the infection can reach soonest from `start`.
        - A finished policy, which needs no budget: a `Plan`, or a set of pairs or of names.
        - A list of pairs or of actions' names. It is a ranking. But with no budget and any of
          `start`, `imports`, `efficacy`, `during` or `actions`, it is a finished policy.
    within, runs, seed, imports, start, immunity, latency, efficacy, during
        As in `evaluate`.
    budget, cost, protected, keep_connected, actions
        As in `mitigate`. Each strategy passes over what these limits forbid.
    batch, until
        Without `within`, as in `contain`. `eradicate` always goes on to the threshold. With
        ``batch="node_infectivity"``, all take the steps of that strategy, as in the paper. With
        ``until="threshold"``, the table gives each strategy's gap to a proven lower bound.
    confidence
        With `within` and no budget, as in `eradicate`.

    Examples
    --------
    >>> import networkx as nx
    >>> def degree_sum(network):
    ...     return network.degree[network.source] + network.degree[network.target]
    >>> compare(nx.karate_club_graph(), 0.2, 0.5, ["link_importance", degree_sum]).table.removed
    strategy
    link_importance    31
    degree_sum         32
    Name: removed, dtype: int64
    >>> result = compare(nx.karate_club_graph(), 0.2, 0.5, [degree_sum], until="threshold")
    >>> result.table.loc["degree_sum", ["removed", "bound", "gap"]].round(2).tolist()
    [35.0, 30.0, 0.14]
    """
    entries = labelled(strategies)
    seed = whole_number("seed", seed)
    rules = [entry.given for entry in entries.values()]
    graph = for_rules(graph, rules, beta, weight, cost)
    problem = as_problem(
        graph,
        beta,
        mu,
        weight,
        cost,
        protected,
        keep_connected,
        imports,
        start=start,
        immunity=immunity,
        latency=latency,
        efficacy=efficacy,
        during=during,
        actions=actions,
    )
    if budget is not None:
        problem = problem.with_budget(budget)
    elif any(entry.name == "mitigate" for entry in entries.values()):
        raise InputError(f"mitigate needs budget=, the number of {problem.noun}s to choose.")
    if confidence != 0.95 and (within is None or budget is not None):
        raise InputError("confidence= needs within=, and no budget.")

    if within is None:
        verdicts = by_equations(problem, entries, batch, criterion(until), seed)
    elif batch is not None:
        raise InputError("batch= gives the steps of the equations, and does not go with within=.")
    elif criterion(until) != "incidence":
        raise InputError("until= is a test of the equations, and does not go with within=.")
    else:
        verdicts = by_simulation(problem, entries, within, runs, confidence, seed)

    index = pd.Index(list(entries), name="strategy", tupleize_cols=False)
    return Comparison(
        table=pd.DataFrame([verdict.row for verdict in verdicts.values()], index),
        evaluations={label: v.evaluation for label, v in verdicts.items() if v.evaluation},
        notes={label: v.note for label, v in verdicts.items() if v.note},
        methods={label: entry.method for label, entry in entries.items()},
        _plans={label: verdict.plan for label, verdict in verdicts.items()},
    )
