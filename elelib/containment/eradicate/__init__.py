"""Beyond the paper: the fewest links whose removal ends the epidemic."""

from typing import Any

import pandas as pd

from elelib.arguments import whole_number
from elelib.containment.eradicate.connected import reconnect
from elelib.containment.eradicate.deadline import checked_confidence, over_in_time
from elelib.containment.eradicate.threshold import below_threshold
from elelib.containment.ordering import trace
from elelib.containment.plan import Plan
from elelib.containment.problem import Links, Problem, as_problem
from elelib.errors import InputError
from elelib.model.process.evaluation import horizon
from elelib.model.start import Start
from elelib.networks.convert import Graph


def eradicate(
    graph: Graph,
    beta: float | str,
    mu: Any,
    *,
    weight: str | None = None,
    cost: str | None = None,
    protected: Links | None = None,
    within: int | None = None,
    confidence: float = 0.95,
    keep_connected: bool = False,
    imports: Any = 0,
    seed: int = 0,
    start: Start | None = None,
) -> Plan:
    """The fewest links found whose removal ends the epidemic.

    With `within`, the stochastic epidemic must be over in that many steps. The search simulates
    it, and the plan's ``evaluation`` confirms it on fresh runs. Such a plan has no lower bound.
    Contacts may then have times and directions, μ may differ by node, and the first cases may be
    known.

    Without `within`, the network must fall below the threshold of the link equations, which is
    slightly stricter than the ρ < 1/N at which `contain` stops by default. That plan comes with a
    proven ``lower_bound`` on the size of any such plan.

    In both, the links that lower the equations' incidence most come first.

    Parameters
    ----------
    graph, beta, mu, weight
        As in `solve`, or with `within` as in `evaluate`.
    cost
        The link attribute that gives the cost of a removal. The plan then minimises the total
        cost, and the bound is on that.
    protected
        Links that must stay, as pairs of labels in either orientation.
    within
        The number of steps after which nobody may be infected. Runs start as in `evaluate`.
    confidence
        With `within`, the least share of runs that must be over, above 0 and below 1. The lower
        end of ``evaluation.extinct_interval`` reaches it.
    keep_connected
        Whether to split no component. The lower bound stays that of plans which may split.
    imports
        Must be 0, since imported cases never let an epidemic end. `mitigate` plans for them.
    seed
        With `within`, the seed of the simulations.
    start
        With `within`, the first cases, as in `evaluate`. The plan then ends their outbreak, and
        may leave a network on which another one would last.

    Returns
    -------
    Plan
        With `within` it has an ``evaluation``, and otherwise a ``lower_bound`` and its proof.

    Raises
    ------
    InputError
        If the limits or the deadline leave no way to end the epidemic, or if the simulations could
        take more than six hours of CPU time.

    Notes
    -----
    ``certificate`` is a DataFrame indexed by node, with columns ``x`` and ``lambda``. Let τ = μ/β,
    and let Υ = β (1 − μ) / [μ (2 − μ) + 2 β (1 − μ)], which says how closely a link ties its ends
    near the threshold. A link has s = 2 (1 − Υ) x_i x_j − Υ (x_i² + x_j²) and
    w = (1 − Υ)² / (Υ + τ) − Υ. No plan keeps more than d = ⌊τ / w⌋ links at a node, and none
    removes fewer than

        L − τ Σ x² − d Σ λ − Σ max(0, 1 − s − λ_i − λ_j),

    which, rounded up, is ``lower_bound``. `certified_bound` checks that. With costs c or protected
    links, the bound is

        Σ min(c, p) − τ Σ x² − d Σ λ,   where p = s + λ_i + λ_j,

    with the term p for a protected link, and the term c for a link with w > τ, which no plan keeps.
    If weights make the links differ, each has its own Υ and r = β_ij / β. Then s is r times the
    above, w = r² (1 − Υ)² / (r Υ + τ) − r Υ, p = s + w (λ_i + λ_j) and d = τ. Where all links
    have the same weight, β stands for their β_ij. Where `beta` names an attribute, β is its largest
    value below 1.

    A call gives the same plan every time. Another processor rounds differently, and may find a
    different plan of nearly the same size.

    Examples
    --------
    >>> import networkx as nx
    >>> plan = eradicate(nx.star_graph(20), beta=0.2, mu=0.5)
    >>> len(plan.removed), plan.lower_bound
    (8, 8)
    >>> plan = eradicate(nx.star_graph(60), beta=0.2, mu=0.5, within=365)
    >>> len(plan.removed) < 48, plan.evaluation.extinct_interval[0] >= 0.95
    (True, True)
    >>> eradicate(nx.lollipop_graph(10, 1), beta=0.2, mu=0.5, within=30, start=[10]).removed
    [(9, 10)]
    """
    problem = as_problem(
        graph, beta, mu, weight, cost, protected, keep_connected, imports, start=start
    )
    seed = whole_number("seed", seed)
    confidence = checked_confidence(problem, confidence)
    if within is None and confidence != 0.95:
        raise InputError("confidence needs within=, the steps in which the epidemic must end.")
    if within is not None:
        links, check = over_in_time(problem, horizon(within), confidence, seed)
        return trace(problem, links, "eradicate", rank=True, evaluation=check)
    problem.require_plain("eradicate without within=", "Give within=, the steps that it may take.")
    return threshold_plan(problem)


def threshold_plan(problem: Problem) -> Plan:
    """The plan that brings the paper's model below its threshold, with its bound and proof."""
    links, bound, proof = below_threshold(problem)
    return trace(
        problem,
        reconnect(problem, links),
        "eradicate",
        rank=True,
        lower_bound=bound,
        certificate=pd.DataFrame(proof, problem.network.labels, ["x", "lambda"]),
    )
