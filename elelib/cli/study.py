"""The simulations behind the report. Their work is counted and not timed, so the page repeats."""

import math
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

import elelib
from elelib.cli.outcome import Outcome
from elelib.cli.request import Request
from elelib.cli.rivals import Rival, contact_by_link, simple_rules
from elelib.cli.tolerance import Tolerance, errors_to_try, mistaken, uncertain_rates
from elelib.containment.plan import Plan
from elelib.containment.problem import as_problem
from elelib.errors import ConvergenceError, InputError, counted
from elelib.model.process.evaluation import Evaluation
from elelib.model.process.replicas import RUNS_PER_WORD, WORD_SECONDS
from elelib.model.process.runs import steps_to_start
from elelib.networks.network import Network, Pair

# The CPU seconds that one simulation aims at, and the most that a part of the report may take.
_SECONDS = 1
_MOST_SECONDS = 60
# The steps of a run without --within: usually, and on the largest networks.
_STEPS = 365
_FEWER_STEPS = 100
# The numbers of runs that a simulation may get.
_RUNS = (1024, 512, 256, 128, 64)
# A step costs at least as much as on a network of this many nodes and links.
_LEAST_SIZE = 2000
# Solving the equations costs about as much as this many steps of a row of runs.
_SOLVING_STEPS = 100
# Up to this many links, a second search takes about as long as the other parts may.
_MOST_LINKS = 20_000
_UNFINISHED = "It was interrupted, or had not yet finished. The list of links is complete."
_MODEL = ("beta", "mu", "weight", "imports", "immunity", "latency", "start", "efficacy", "during")


class Course(NamedTuple):
    """The epidemic without the plan and with it. If nothing is removed, the two are one."""

    no_change: Outcome
    plan: Outcome


class Halves(NamedTuple):
    """Outcomes on a log's second half. `early` is that of the `early_plan`, from the first half."""

    no_change: Outcome
    early: Outcome
    plan: Outcome
    early_plan: Plan


class Study:
    """What a command found, judged on runs that had no part in choosing its links.

    `run` calls the methods named in `PARTS`, and keeps what each returns in `found`. For a part
    that is missing, `why_not` has the reason.
    """

    PARTS = ("course", "rivals", "errors", "halves")

    def __init__(self, request: Request, result: Plan | Evaluation) -> None:
        self.request = request
        self.network = request.network
        self.found: dict[str, Any] = {}
        self.why_not = dict.fromkeys(self.PARTS, _UNFINISHED)

        self.plan = result if isinstance(result, Plan) else None
        #: The command's own simulation of its links, if it made one.
        self.check = result.evaluation if isinstance(result, Plan) else result
        self.removed = self.plan.removed if self.plan else request.arguments.get("removed", [])
        self.cut = self.network.link_mask(self.removed)

        model = request.given(*_MODEL)
        self.model = {name: value for name, value in model.items() if value is not None}
        self.efficacy = self.model.get("efficacy", 1)
        limits = request.given("cost", "protected", "keep_connected", "actions")
        rates = request.given("beta", "mu", "weight", "imports", "start", "during")
        self.problem = as_problem(self.network, **rates, **limits)

        size = self.network.n_nodes + self.problem.schedule.link.size / self.network.period
        self._step_seconds = max(size, _LEAST_SIZE) * WORD_SECONDS
        if self.check:
            self.within = self.check.within
            self.seed = self.check.seed
        else:
            # Fewer than a row of runs would cost no less, so the largest networks get fewer steps.
            self.within = _STEPS if _STEPS * self._step_seconds <= _SECONDS else _FEWER_STEPS
            self.seed = request.arguments.get("seed", 0) + 1
        #: The steps from which and to which the cut acts.
        self.window = tuple(self.model.get("during", (0, self.within)))
        self.contact = contact_by_link(self.problem, *self.window)

        self._settling_steps = steps_to_start(self.problem) / 2
        is_quick = 8 * self._settling_steps * self._step_seconds <= _SECONDS
        #: Where settling costs too much, the equations give the start. But the command's own check
        #: has settled, so its controls must too.
        self.settles = is_quick or self.check is not None

    def run(self) -> None:
        """Make each part that applies. All rest on the course."""
        applies = {"rivals": self.cut.any(), "halves": self.cut.any() and self.network.timed}
        for part in self.PARTS:
            try:
                if applies.get(part, True):
                    self.found[part] = getattr(self, part)()
            except (InputError, ConvergenceError) as error:
                self.why_not[part] = str(error)
            except MemoryError:
                self.why_not[part] = "There was not enough memory for it."
            if "course" not in self.found:
                return

    def course(self) -> Course:
        """The epidemic without the plan and with it."""
        if self.check is None:
            if not self.removed:
                raise InputError("The plan removes no link.")
            return Course(self._judge([], self._runs()), self._judge(self.removed, self._runs()))
        plan = Outcome(self.check, self.cut)
        if not self.removed:
            return Course(plan, plan)
        # The cases averted are only as precise as the less precise of the two simulations.
        return Course(self._judge([], self._runs(choices=(4096, 2048, *_RUNS))), plan)

    def rivals(self) -> dict[Rival, Outcome]:
        """The outcome of each simple rule that gives up no more than the plan."""
        problem = self.problem
        if self.plan and self.plan.total_cost is not None:
            problem = replace(problem, budget=self.plan.total_cost)
        rules = simple_rules(problem, self.cut, self.contact, self.within, self.seed)
        runs = self._runs(len(rules))
        outcomes = {}
        for rule in rules:
            if rule.share == 1 and np.array_equal(rule.cut, self.cut):
                outcomes[rule] = self.found["course"].plan
            else:
                model = self.model | {"efficacy": rule.share * self.efficacy}
                outcomes[rule] = self._judge(self.network.pairs(rule.cut), runs, model=model)
        return outcomes

    def errors(self) -> list[Tolerance]:
        """For each rate, the outcomes if it is not as assumed."""
        course = self.found["course"]
        rates = uncertain_rates(self.model)
        errors = errors_to_try(self.measure)
        runs = self._runs(2 * len(rates) * len(errors), _RUNS[:3])
        found = []
        for rate in rates:
            tolerance = Tolerance(rate, {}, {})
            for error in sorted([0, *errors]):
                no_change, plan = course
                if error:
                    network, model = mistaken(self.network, self.model, rate, error)
                    if rate.name != "efficacy":
                        no_change = self._judge([], runs, network, model)
                    plan = no_change
                    if self.removed:
                        plan = self._judge(self.removed, runs, network, model)
                tolerance.no_change[error] = no_change
                tolerance.plan[error] = plan
            found.append(tolerance)
        return found

    def halves(self) -> Halves:
        """The same search on the first half of a timed log, and its plan on the second half."""
        if self.plan is None:
            raise InputError("The list of links was given, so there is no search to repeat.")
        if self.network.n_links > _MOST_LINKS:
            raise InputError(
                "It needs a second search, as long as the first, and is made only for networks of "
                f"up to {_MOST_LINKS:,} links."
            )
        runs = self._runs(3)
        first, second = _split(self.network)
        early_plan = getattr(elelib, self.request.command)(first, **self._arguments_for(first))
        early = early_plan.removed
        if self.request.actions_kind:  # An action also takes the links that the first half lacks.
            early = self.network.pairs(self.links_of(early_plan.actions))
        no_change, early_outcome, plan = (
            self._judge(_among(second, pairs), runs, second) for pairs in ([], early, self.removed)
        )
        return Halves(no_change, early_outcome, plan, early_plan)

    @property
    def measure(self) -> str:
        """The estimate by which choices are compared: "over", "cases" or "infected"."""
        no_change, plan = self.found["course"]
        if self.model.get("immunity") == math.inf:
            return "cases"  # Every such outbreak ends, and its size is what counts.
        if self.request.command == "eradicate":
            is_ending = plan.over.value >= 0.2
        else:
            is_ending = plan.over.value >= 0.8 > no_change.over.value
        return "over" if is_ending and not self.problem.imported else "infected"

    def given_up(self, cut: np.ndarray) -> float:
        """The share of all contact that stops, while the measure lasts, if these links are cut."""
        return self.efficacy * self.contact[cut].sum() / (self.contact.sum() or 1)

    def links_of(self, names: list[Any]) -> np.ndarray:
        """The positions of the links that the actions of these `names` cut."""
        assert self.problem.actions is not None
        return self.problem.links_of(self.problem.actions.positions(names))

    def by_group(self) -> pd.DataFrame:
        """Each group's nodes, the share of its contact that stops, and its share infected."""
        no_change, plan = self.found["course"]
        ends = np.append(self.network.source, self.network.target)
        n_nodes = self.network.n_nodes
        nodes = {
            "no_change": no_change.evaluation.nodes["infected"].to_numpy(),
            "plan": plan.evaluation.nodes["infected"].to_numpy(),
            "contact": np.bincount(ends, np.tile(self.contact, 2), n_nodes),
            "lost": np.bincount(ends, np.tile(self.contact * self.cut, 2), n_nodes),
        }
        groups = pd.DataFrame(nodes).groupby(self.request.groups)
        table = groups.mean()
        lost = self.efficacy * table["lost"] / table["contact"]
        return table.assign(nodes=groups.size(), lost=lost.fillna(0))

    def _arguments_for(self, half: Network) -> dict[str, Any]:
        """The planner's arguments, less what one half of the log lacks."""
        arguments = dict(self.request.arguments)
        arguments["protected"] = _among(half, arguments.get("protected", []))
        choices = half.n_links
        if isinstance(arguments.get("actions"), dict):
            present = set(map(frozenset, half.pairs()))
            actions = {
                name: [pair for pair in pairs if frozenset(pair) in present]
                for name, pairs in arguments["actions"].items()
            }
            arguments["actions"] = {name: pairs for name, pairs in actions.items() if pairs}
            choices = len(arguments["actions"])
        elif "actions" in arguments:
            choices = int(np.count_nonzero(half.degree))
        if not choices:
            raise InputError("The first half of the log has no contact that a plan could stop.")
        if "budget" in arguments and (cost := arguments.get("cost")):  # Costs add up over the rows.
            whole = self.network.link_values(cost).sum()
            arguments["budget"] *= half.link_values(cost).sum() / (whole or 1)
        elif "budget" in arguments:
            arguments["budget"] = min(arguments["budget"], choices)
        return arguments

    def _runs(self, simulations: int = 0, choices: tuple[int, ...] = _RUNS) -> int:
        """The runs that one simulation can afford, unless so many `simulations` take too long."""

        def seconds(runs: int) -> float:
            rows = runs / RUNS_PER_WORD
            # However few the runs, four rows of them settle.
            start = max(rows, 4) * self._settling_steps if self.settles else _SOLVING_STEPS
            return self._step_seconds * (rows * self.within + start)

        # More than ten simulations share the time of ten.
        aim = _SECONDS / max(simulations / 10, 1)
        # Where the start is most of the work, a few more runs cost next to nothing.
        aim = max(aim, 1.3 * seconds(choices[-1]))
        runs = next(runs for runs in choices if seconds(runs) <= aim)
        if (total := simulations * seconds(runs)) > _MOST_SECONDS:
            time = counted(np.ceil(total / 60), "minute")
            raise InputError(
                f"Its {simulations} simulations would add about {time} of computing. "
                "The command 'elelib evaluate' makes any one of them."
            )
        return runs

    def _judge(
        self,
        removed: list[Pair],
        runs: int,
        network: Network | None = None,
        model: dict[str, Any] | None = None,
    ) -> Outcome:
        """Simulate a cut, by default on the command's own network and model."""
        network = network or self.network
        model = model or self.model
        if not self.settles:
            state = elelib.solve(network, model["beta"], model["mu"], weight=model.get("weight"))
            model = model | {"start": state.nodes}
        evaluation = elelib.evaluate(
            network, removed=removed, within=self.within, runs=runs, seed=self.seed, **model
        )
        return Outcome(evaluation, network.link_mask(removed))


def _split(network: Network) -> tuple[Network, Network]:
    """The two halves of a timed log. Each gets its share of the empty steps of the cycle."""
    steps = np.asarray(network.record_step)
    first, end = int(steps.min()), int(steps.max()) + 1
    if end - first < 2:
        raise InputError("All the contacts are in one step.")

    def part(start: int, stop: int) -> Network:
        period = round((stop - start) * network.period / (end - first))
        return replace(network.during(start, stop), period=period)

    middle = (first + end) // 2
    return part(first, middle), part(middle, end)


def _among(network: Network, pairs: list[Pair]) -> list[Pair]:
    """Those of the `pairs` that are links of the network."""
    positions = network.link_positions(pairs, strict=False)
    return network.pairs(positions[positions >= 0])
