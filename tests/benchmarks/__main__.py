"""Time elelib beside its peers on one core, and update docs/performance.md."""

import argparse
import os
import platform
import time
from contextlib import suppress
from importlib import import_module
from importlib.metadata import PackageNotFoundError, version

from tests.benchmarks import report

# Imported only when run, so that the thread limits below are set before NumPy loads.
BENCHMARKS = {
    "solve": ("comparisons", "solve_rows"),
    "critical": ("comparisons", "critical_rows"),
    "simulate": ("simulation", "rows"),
    "evaluate": ("simulation", "evaluate_rows"),
    "immunity": ("simulation", "immunity_rows"),
    "replay": ("logs", "replay_rows"),
    "betweenness": ("comparisons", "betweenness_rows"),
    "contain": ("comparisons", "contain_rows"),
    "size": ("scale", "size_rows"),
    "planners": ("scale", "planner_rows"),
    "logs": ("logs", "log_rows"),
    "register": ("logs", "register_rows"),
    "outbreak": ("outbreak", "rows"),
    "startup": ("scale", "startup_rows"),
}


def main():
    parser = argparse.ArgumentParser(prog="python -m tests.benchmarks", description=__doc__)
    parser.add_argument("names", nargs="*", help=f"any of {', '.join(BENCHMARKS)}; by default all")
    parser.add_argument("--no-save", action="store_true", help="print only, and change no file")
    arguments = parser.parse_args()
    for name in "ELELIB", "OMP_NUM", "OPENBLAS_NUM", "MKL_NUM":
        os.environ[f"{name}_THREADS"] = "1"
    os.environ["ELELIB_PROGRESS"] = "0"

    from elelib.errors import unknown

    for name in arguments.names:
        if name not in BENCHMARKS:
            parser.error(str(unknown("benchmark", name, BENCHMARKS)))
    networks, machine, results = _networks(), _machine(), report.read_results()
    for name in arguments.names or BENCHMARKS:
        module, function = BENCHMARKS[name]
        start = time.perf_counter()
        rows = getattr(import_module(f"tests.benchmarks.{module}"), function)(networks)
        print(f"\n{name}, in {time.perf_counter() - start:.0f} s")
        print(report.markdown([report.cells(name, row) for row in rows]), flush=True)
        if not arguments.no_save:
            results[name] = {"machine": machine, "rows": rows}
            report.write_results(results)


def _networks():
    import networkx as nx

    from elelib.networks.catalogue import NAMES, DataUnavailable, load
    from elelib.networks.convert import as_network

    networks = {
        f"BA, m = {m}": as_network(nx.barabasi_albert_graph(5000, m, seed=1)) for m in (3, 5)
    }
    try:
        networks["air"] = load(NAMES[0])
    except DataUnavailable as error:
        print(f"The air network is skipped. {error}")
    return networks


def _machine():
    from elelib.paper.workflow.compute import _processor

    parts = [_processor(), platform.system(), f"Python {platform.python_version()}"]
    for package in "elelib", "numba", "numpy", "scipy", "igraph":
        with suppress(PackageNotFoundError):
            parts.append(f"{package} {version(package)}")
    return ", ".join(parts)


if __name__ == "__main__":
    main()
