"""What the workflow costs: ``python -m elelib.paper.workflow.costs``.

Gathers the CPU time and peak memory that tables and notebooks have recorded into
``data/benchmarks.csv``, and from that rewrites the manual's costs and the Slurm profile.
"""

import json
import math
from pathlib import Path

import pandas as pd

from elelib.paper.project import SCALES, Project
from elelib.paper.store import read_provenance, to_csv
from elelib.paper.tables import is_exclusive, table_names
from elelib.paper.workflow.needs import declaration

_KEY = ["scale", "kind", "name"]
_BEGIN = "Generated from data/benchmarks.csv"
_END = "End of the generated part"
# Room for a slower node, and for compiling the kernels on first use.
_MEMORY_FACTOR = 2
_TIME_FACTOR = 3
_SPARE_MINUTES = 5


def measure(project: Project) -> list[dict[str, object]]:
    """A record for each job of the stored tables, and for each notebook that was built here."""
    jobs = []
    for name in table_names():
        if project.table(name).exists():
            key = {"scale": project.scale, "kind": "table", "name": name}
            jobs += [key | job for job in read_provenance(project, name)["jobs"].values()]
    for path in project.build.glob("executed/*/usage.json"):
        key = {"scale": project.scale, "kind": "notebook", "name": path.parent.name}
        jobs.append(key | json.loads(path.read_bytes()))
    return jobs


def summarise(root: Path) -> pd.DataFrame:
    """The committed summary, with each value replaced for which this checkout has a record."""
    records = [job for scale in SCALES for job in measure(Project(root, scale))]
    jobs = pd.DataFrame(records, columns=[*_KEY, "cpu_seconds", "peak_mb"])
    measured = jobs.groupby(_KEY).agg(
        jobs=("cpu_seconds", "size"),
        cpu_seconds=("cpu_seconds", "sum"),
        longest_seconds=("cpu_seconds", "max"),
        peak_mb=("peak_mb", "max"),
    )
    committed = pd.read_csv(root / "data" / "benchmarks.csv", index_col=_KEY)
    summary = measured.combine_first(committed)[measured.columns].sort_index().reset_index()
    summary = summary[summary["name"].isin([*table_names(), *Project(root).notebook_names()])]
    return summary.round(1).astype({"jobs": int, "peak_mb": "Int64"})


def generated_files(root: Path, summary: pd.DataFrame) -> dict[Path, str]:
    """The manual's page and the Slurm profile, as they should read given the summary."""
    parts = {
        root / "docs" / "reproducing.md": _cost_table(summary, _names_for_paper(Project(root))),
        root / "profiles" / "slurm" / "config.yaml": _slurm_resources(summary),
    }
    return {path: _replace(path.read_text(encoding="utf-8"), part) for path, part in parts.items()}


def _names_for_paper(project: Project) -> set[str]:
    """The notebooks and tables that the target ``paper`` builds."""
    notebooks = project.paper_notebooks()
    return set(notebooks).union(*(declaration(project, name).tables for name in notebooks))


def _cost_table(summary: pd.DataFrame, for_paper: set[str]) -> list[str]:
    full_size = summary[summary["scale"] == "paper"]
    commands = [
        ("Default rebuild", full_size[full_size["kind"] == "notebook"]),
        ("`scale=quick`", summary[summary["scale"] == "quick"]),
        ("`paper` with `recompute=true`", full_size[full_size["name"].isin(for_paper)]),
        ("`recompute=true`", full_size),
    ]
    lines = ["", "| Run | Jobs | CPU time | On two cores | Peak memory |", "|---|--:|--:|--:|--:|"]
    for label, rows in commands:
        times = f"{duration(rows['cpu_seconds'].sum())} | {duration(on_two_cores(rows))}"
        lines.append(
            f"| {label} | {rows['jobs'].sum()} | {times} | {rows['peak_mb'].max():.0f} MB |"
        )
    return [*lines, ""]


def on_two_cores(rows: pd.DataFrame) -> float:
    """Seconds on two idle cores. Jobs that measure time run alone, and no job can be split."""
    alone = rows["name"].isin(filter(is_exclusive, table_names()))
    shared = max([rows["cpu_seconds"][~alone].sum() / 2, *rows["longest_seconds"][~alone]])
    return float(rows["cpu_seconds"][alone].sum() + shared)


def duration(seconds: float) -> str:
    """In seconds or minutes, as the manual gives it."""
    if seconds < 90:
        return f"{seconds:.0f} s"
    return f"{seconds / 60:.1f} min" if seconds < 600 else f"{seconds / 60:.0f} min"


def _slurm_resources(summary: pd.DataFrame) -> list[str]:
    lines = ["set-resources:"]
    for rule, kind in (("compute", "table"), ("notebook", "notebook")):
        rows = summary[summary["kind"] == kind]
        memory = 100 * math.ceil(_MEMORY_FACTOR * rows["peak_mb"].max() / 100)
        minutes = math.ceil(_TIME_FACTOR * rows["longest_seconds"].max() / 60) + _SPARE_MINUTES
        lines += [f"  {rule}:", f"    mem_mb: {memory}", f"    runtime: {minutes}"]
    return lines


def _replace(text: str, part: list[str]) -> str:
    lines = text.splitlines()
    begin, end = (next(i for i, s in enumerate(lines) if mark in s) for mark in (_BEGIN, _END))
    return "\n".join([*lines[: begin + 1], *part, *lines[end:]]) + "\n"


def main() -> None:
    """Refresh the summary and what is generated from it."""
    project = Project.find()
    summary = summarise(project.root)
    project.publish(project.root / "data" / "benchmarks.csv", to_csv(summary))
    for path, text in generated_files(project.root, summary).items():
        project.publish(path, text.encode())


if __name__ == "__main__":
    main()
