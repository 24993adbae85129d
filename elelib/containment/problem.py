"""What a planner is asked: an epidemic, the actions that it may take, and the limits on them.

Unless the user names others, there is one action for each link, which removes that link.

The sets of links whose removal splits no component form a matroid. So with equal costs, going down
a ranking and skipping each bridge gives the allowed set of the highest total score.
"""

import math
from collections.abc import Hashable, Iterable, Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from numbers import Real
from typing import Any, TypeAlias

import numpy as np
import pandas as pd

from elelib._jit import kernel
from elelib.arguments import whole_number
from elelib.containment.actions import Actions, as_actions
from elelib.containment.ranking import ranked
from elelib.errors import InputError
from elelib.model.adjoint import first_use
from elelib.model.epidemic import Epidemic, as_epidemic, frozen
from elelib.model.outbreak import lacking_efficacy
from elelib.networks.components import spare
from elelib.networks.convert import Graph

Links: TypeAlias = Iterable[tuple[Hashable, Hashable]]

#: Costs that add up to the budget on paper may exceed it by rounding: 0.1 + 0.2 > 0.3.
ROUNDING = 1e-12

#: On more links than this, a search leaves out the work that gains least.
LARGE = 100_000

# Stands in the place of an attribute where the user gave the cost of each action by its name.
_BY_NAME = "cost by name"


@dataclass(frozen=True, eq=False)
class Problem(Epidemic):
    """Arrays hold one value per action. A plan is an array `alive`, true for each one not taken.

    Without `actions`, each link is an action. `cost` names the attribute from which `costs` came.
    Without one, every action costs 1. A search leaves out those of its ``STAGES`` that are in
    `skip`, which shows what each of them gains.
    """

    cost: str | None
    costs: np.ndarray
    protected: np.ndarray
    keep_connected: bool
    budget: float = math.inf
    skip: frozenset[str] = frozenset()
    actions: Actions | None = None

    @property
    def extras(self) -> list[str]:
        """What this problem has and the paper's lacks."""
        return [*super().extras, "actions"] if self.actions else super().extras

    @property
    def is_outbreak(self) -> bool:
        """Whether it asks for more than whole, lasting cuts of links in an established SIS."""
        return bool(self.start is not None or self.partial or self.during or self.actions)

    @property
    def noun(self) -> str:
        """What a message calls an action."""
        return "action" if self.actions else "link"

    def names(self, taken: np.ndarray) -> list[Any]:
        """What the user calls the actions at these positions."""
        return [self.actions.names[k] for k in taken] if self.actions else self.network.pairs(taken)

    def links_of(self, taken: np.ndarray) -> np.ndarray:
        """The links of the actions at these positions, in their order and each once."""
        return pd.unique(self.actions.members[taken].indices) if self.actions else taken

    def links_left(self, alive: np.ndarray) -> np.ndarray:
        """True for each link that a plan leaves. Fractions stand for weakened actions and links."""
        return self.actions.links_left(alive) if self.actions else alive

    def per_action(self, values: np.ndarray) -> np.ndarray:
        """For each action, the sum of its links' `values`."""
        return self.actions.members @ values if self.actions else values

    def within_reach(self, within: int) -> tuple["Problem", np.ndarray]:
        """The part that the first cases can reach in so many steps, and its actions' positions."""
        everything = np.arange(self.costs.size)
        if self.start is None:
            return self, everything
        reached = np.isfinite(first_use(self, within))
        if reached.any() and not self.keep_connected:
            return self._on_links(reached)
        # The links out of reach help to hold the network together, so they stay in it.
        is_idle = self.per_action(reached.astype(float)) == 0
        return replace(self, protected=self.protected | is_idle), everything

    def _on_links(self, keep: np.ndarray) -> tuple["Problem", np.ndarray]:
        """The problem on only the links to `keep`, and the positions of the actions that remain.

        A node that is left with no link, and that nothing else infects, is dropped.
        """
        epidemic = self.keep_links(keep)
        if self.start is not None:
            matters = (epidemic.network.degree > 0) | (self.start > 0) | (self.imports > 0)
            epidemic = epidemic.keep_nodes(matters)
        remain = np.flatnonzero(self.per_action(keep.astype(float)))
        actions = self.actions and self.actions.part(remain, keep)
        smaller = replace(
            self,
            **epidemic.parts(),
            costs=self.costs[remain],
            protected=self.protected[remain],
            actions=actions,
        )
        return smaller, remain

    @cached_property
    def relative_costs(self) -> np.ndarray:
        """The costs, fit to divide by: a free action is far cheaper than any other."""
        paid = self.costs > 0
        if not paid.any():
            return np.ones(self.costs.size)
        return np.where(paid, self.costs / self.costs[paid].min(), 1e-6)

    @property
    def prices(self) -> np.ndarray:
        """The name under which `relative_costs` was released."""
        return self.relative_costs

    def total_cost(self, taken: np.ndarray) -> float | None:
        """What these actions cost together, if the user gave costs."""
        return None if self.cost is None else float(self.costs[taken].sum())

    def left(self, alive: np.ndarray) -> float:
        """What a plan leaves of the budget."""
        return max(self.budget * (1 + ROUNDING) - float(self.costs @ ~alive), 0.0)

    def candidates(self, alive: np.ndarray) -> np.ndarray:
        """True for each action that is not taken, is not protected and can be paid for."""
        return alive & ~self.protected & (self.costs <= self.left(alive))

    def spare(self, alive: np.ndarray, order: np.ndarray) -> np.ndarray:
        """Go through the actions in `order`, taking each that splits nothing. True for those."""
        network = self.network
        if not self.keep_connected:
            return np.ones(order.size, dtype=bool)
        if self.actions:
            return self.actions.spare(network, alive, order)
        return spare(network.n_nodes, network.source, network.target, alive, order)

    def admissible(self, alive: np.ndarray, order: np.ndarray) -> np.ndarray:
        """As `spare`, for the budget too."""
        return _affordable(self.costs[order], self.spare(alive, order), self.left(alive))

    def allowed(self, order: np.ndarray) -> np.ndarray:
        """The actions of `order` that all the limits allow, when they are taken in turn."""
        order = order[~self.protected[order]]
        return order[self.admissible(np.ones(self.costs.size, dtype=bool), order)]

    def fill(self, alive: np.ndarray, scores: np.ndarray) -> np.ndarray:
        """The plan that also takes the actions of highest positive score that the limits allow."""
        among = np.flatnonzero(self.candidates(alive) & (scores > 0))
        if not among.size:
            return alive
        scores, costs = scores[among], self.costs[among]
        left = self.left(alive)
        # Only the head of the ranking is sorted, and it grows until the budget runs out in it.
        affordable_share = left / costs.sum() if left < costs.sum() else 1
        count = 16 + 2 * int(among.size * affordable_share)
        while True:
            head = ranked(scores, count)
            taken = head[self.admissible(alive, among[head])]
            if count >= among.size or left - costs[taken].sum() < costs.min():
                break
            count *= 4
        alive = alive.copy()
        alive[among[taken]] = False
        return alive

    def with_budget(self, budget: Any) -> "Problem":
        """The same, with a user's budget."""
        total = float(self.costs.sum())
        return replace(self, budget=checked_budget(budget, total, self.cost, self.noun))

    def unlimited(self) -> "Problem":
        """The same, with no budget."""
        return replace(self, budget=math.inf)

    def by_link(self) -> "Problem":
        """The same with no budget, and with single links in the place of the actions."""
        if not self.actions:
            return self.unlimited()
        limits: dict[str, Any] = {"protected": self.actions.protected, "budget": math.inf}
        if self.cost is not None and self.cost != _BY_NAME:
            return replace(self, **limits, costs=self.network.link_values(self.cost), actions=None)
        return replace(self, **limits, cost=None, costs=np.ones(self.network.n_links), actions=None)

    def require_efficacy(self, taken: np.ndarray) -> None:
        """Refuse actions that cut a link for which the user's `efficacy` has no value."""
        if pair := lacking_efficacy(self.network, self.efficacy, self.links_of(taken)):
            raise InputError(
                f"efficacy lacks the link {pair!r}, which may be removed. Give it one, or list the "
                "link in protected."
            )


def as_problem(
    graph: Graph,
    beta: Any,
    mu: Any,
    weight: str | None = None,
    cost: Any = None,
    protected: Links | None = None,
    keep_connected: Any = False,
    imports: Any = 0,
    *,
    actions: Any = None,
    **outbreak: Any,
) -> Problem:
    """Check and convert a planner's arguments, for any model. From here on, links are positions.

    The `outbreak` is given by further arguments of `as_epidemic`.
    """
    if not isinstance(keep_connected, bool | np.bool_):
        raise InputError(f"keep_connected must be True or False, not {keep_connected!r}.")
    costs_by_name = isinstance(cost, Mapping | pd.Series)
    if costs_by_name and actions is None:
        raise InputError("cost by name needs actions=. For single links, name a link attribute.")
    attribute = None if costs_by_name else cost
    epidemic = as_epidemic(
        graph, beta, mu, weight, attribute, imports=imports, general=True, **outbreak
    )
    network = epidemic.network
    costs = np.ones(network.n_links) if attribute is None else network.link_values(attribute)
    is_protected = network.link_mask(protected)
    if actions is not None:
        if isinstance(actions, str) and actions == "nodes" and keep_connected:
            raise InputError(
                "Isolating a node splits the network, so keep_connected must be False."
            )
        actions = as_actions(network, actions, is_protected)
        is_protected = np.diff(actions.members.indptr) == 0
        if costs_by_name:
            costs = actions.costs(cost)
        else:
            costs = np.ones(len(actions.names)) if cost is None else actions.members @ costs
    return Problem(
        **epidemic.parts(),
        cost=_BY_NAME if costs_by_name else cost,
        costs=frozen(costs),
        protected=frozen(is_protected),
        keep_connected=bool(keep_connected),
        actions=actions,
    )


def checked_budget(budget: Any, total: float, cost: str | None, noun: str = "link") -> float:
    """A user's budget, where all actions together come to `total` in the attribute `cost`."""
    is_number = isinstance(budget, Real) and not isinstance(budget, bool)
    if cost is None:
        if is_number and 0 < budget < 1:
            raise InputError(
                f"budget is a number of {noun}s, not a fraction: {float(budget):g} of the "
                f"{total:,.0f} {noun}s is {int(budget * total)}."
            )
        budget = whole_number("budget", budget)
    elif not (is_number and budget >= 0):
        raise InputError(f"budget must be a cost of at least 0, not {budget!r}.")
    if budget > total * (1 + ROUNDING):
        whole = f"the {cost!r} of all {noun}s together" if cost else f"the number of {noun}s"
        raise InputError(f"budget is {budget}, which is more than {whole}, {total:,.15g}.")
    return float(budget)


@kernel
def _affordable(costs: np.ndarray, allowed: np.ndarray, left: float) -> np.ndarray:
    """Buy in order each allowed action that still fits. True for those."""
    bought = np.zeros(costs.size, dtype=np.bool_)
    for e in range(costs.size):
        if allowed[e] and costs[e] <= left:
            bought[e] = True
            left -= costs[e]
    return bought


def positive(cost: np.ndarray) -> np.ndarray:
    """`cost`, with zeros lifted to a small fraction of the least other cost."""
    least = cost[cost > 0].min() if cost.any() else 1.0
    return np.maximum(cost, max(1e-3 * least, 1e-100 * cost.max(initial=0)))
