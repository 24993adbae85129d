"""The one place that keeps released names working after their code has moved."""

import math
import sys
from collections.abc import Sequence
from importlib import import_module
from importlib.abc import Loader, MetaPathFinder
from importlib.machinery import ModuleSpec
from types import ModuleType
from typing import Any

from elelib.model import equations
from elelib.model.process import endemic, evaluation, replicas, runs
from elelib.model.solver import kernels

MOVED = {
    f"elelib.{old}": f"elelib.{new}"
    for old, new in {
        "cli_inputs": "cli.inputs",
        "cli_results": "cli.results",
        "containment.betweenness": "networks.betweenness",
        "containment.sweep": "paper.sweep",
        "model.krylov": "model.solver.krylov",
        "model.layout": "model.solver.layout",
        "model.spectrum": "model.solver.spectrum",
        "model.montecarlo": "model.process.quasistationary",
        "model.system": "model.solver.system",
        "paper.comparisons": "paper.plots.comparisons",
        "paper.curves": "paper.plots.curves",
        "paper.maps": "paper.plots.maps",
        "paper.style": "paper.plots.style",
    }.items()
}


class _Forwarder(MetaPathFinder, Loader):
    """Importing an old name gives the new module itself, and imports it only then."""

    def find_spec(
        self, name: str, path: Sequence[str] | None, target: ModuleType | None = None
    ) -> ModuleSpec | None:
        return ModuleSpec(name, self) if name in MOVED else None

    def exec_module(self, module: ModuleType) -> None:
        sys.modules[module.__name__] = import_module(MOVED[module.__name__])


def _kernel(name: str) -> Any:
    """The solver's kernels were released in `elelib.model.equations`."""
    if name.startswith("_") or not hasattr(kernels, name):
        raise AttributeError(f"module {equations.__name__!r} has no attribute {name!r}")
    return getattr(kernels, name)


def _outward(interval: tuple[float, float]) -> tuple[float, float]:
    """An interval, widened to tenths of a percent. `percent` now rounds as it prints."""
    return math.floor(1000 * interval[0]) / 1000, math.ceil(1000 * interval[1]) / 1000


def forward() -> None:
    """Make the old names work. Those that ``import elelib`` loaded are attributes at once."""
    sys.meta_path.append(_Forwarder())
    vars(equations)["__getattr__"] = _kernel
    vars(evaluation)["outward"] = _outward
    vars(evaluation)["check_work"] = runs.check_work
    vars(evaluation)["MOST_HOURS"] = runs.MOST_HOURS
    vars(replicas)["Endemic"] = endemic.Endemic
    for old, new in MOVED.items():
        if new in sys.modules:
            import_module(old)
