"""What the workflow costs: ``python -m elelib.paper.workflow.costs``, after a run.

Summarises the benchmarks under ``build/`` into ``data/benchmarks.csv``, and from that rewrites the
costs in the manual and the resources in the Slurm profile.
"""

import json
import math
from collections.abc import Iterable
from pathlib import Path

import pandas as pd

from elelib.paper.project import SCALES, Project
from elelib.paper.store import to_csv
from elelib.paper.tables import is_exclusive, table_names
from elelib.paper.workflow.receipts import last_receipt

_KEY = ["scale", "kind", "name"]
_COLUMNS = [*_KEY, "jobs", "wall_seconds", "longest_seconds", "cpu_seconds", "peak_mb"]
_BEGIN, _END = "Generated from data/benchmarks.csv", "End of the generated part"
# Room for a slower node, and for compiling the kernels on first use.
_MEMORY_FACTOR, _TIME_FACTOR, _SPARE_MINUTES = 2, 3, 5


def measure(project: Project) -> list[list[object]]:
    """A row of the summary for each table and notebook that was built here at this scale."""
    rows = []
    for kind, names in (("table", table_names()), ("notebook", project.notebook_names())):
        for name in names:
            receipt = last_receipt(project.build / f"{kind}s" / name)
            if receipt is None:
                continue
            records = [receipt]
            if kind == "table":
                files = [project.root / file for file in json.loads(receipt.read_bytes())["files"]]
                records = [path for path in files if path.is_relative_to(project.build / "jobs")]
            if records and all(r.exists() and r.with_suffix(".tsv").exists() for r in records):
                rows.append([project.scale, kind, name, *_totals(records)])
    return rows


def summarise(root: Path) -> pd.DataFrame:
    """The committed summary, with each row replaced that was measured in this checkout."""
    path = root / "data" / "benchmarks.csv"
    rows = pd.read_csv(path).to_numpy().tolist() if path.exists() else []
    rows += [row for scale in SCALES for row in measure(Project(root, scale))]
    names = {"table": table_names(), "notebook": Project(root).notebook_names()}
    summary = pd.DataFrame([row for row in rows if row[2] in names[row[1]]], columns=_COLUMNS)
    return summary.drop_duplicates(_KEY, keep="last").sort_values(_KEY)


def generated_files(root: Path, summary: pd.DataFrame) -> dict[Path, str]:
    """The manual's page and the Slurm profile, as they should read given the summary."""
    parts = {
        root / "docs" / "reproducing.md": _cost_tables(summary),
        root / "profiles" / "slurm" / "config.yaml": _slurm_resources(summary),
    }
    return {path: _replace(path.read_text(encoding="utf-8"), part) for path, part in parts.items()}


def _totals(records: list[Path]) -> list[float]:
    wall = [float(pd.read_csv(r.with_suffix(".tsv"), sep="\t")["s"].iloc[0]) for r in records]
    usage = [json.loads(record.read_bytes()) for record in records]
    cpu = sum(used["cpu_seconds"] for used in usage)
    peak = max(used.get("peak_mb", 0) for used in usage)
    return [len(records), round(sum(wall), 1), round(max(wall), 1), round(cpu, 1), peak]


def _cost_tables(summary: pd.DataFrame) -> list[str]:
    paper = summary[summary["scale"] == "paper"]
    commands = [
        ("Default rebuild", paper[paper["kind"] == "notebook"]),
        ("`scale=quick`", summary[summary["scale"] == "quick"]),
        ("`recompute=true`", paper),
    ]
    tables = [(f"`{name}`", rows) for name, rows in paper[paper["kind"] == "table"].groupby("name")]
    return ["", *_markdown("Run", commands), "", *_markdown("Table", tables), ""]


def _markdown(heading: str, groups: Iterable[tuple[str, pd.DataFrame]]) -> list[str]:
    lines = [
        f"| {heading} | Jobs | On two cores | CPU time | Summed wall time | Peak memory |",
        "|---|--:|--:|--:|--:|--:|",
    ]
    for label, rows in groups:
        if rows.empty:
            continue
        jobs, cpu = rows["jobs"].sum(), rows["cpu_seconds"].sum()
        times = " | ".join(map(duration, (on_two_cores(rows), cpu, rows["wall_seconds"].sum())))
        lines.append(f"| {label} | {jobs} | {times} | {rows['peak_mb'].max()} MB |")
    return lines


def on_two_cores(rows: pd.DataFrame) -> float:
    """Seconds for all these jobs: half their wall time, but all of it for those that run alone."""
    tables = rows[rows["kind"] == "table"]
    alone = sum(row.wall_seconds for row in tables.itertuples() if is_exclusive(row.name))
    return float(alone + (rows["wall_seconds"].sum() - alone) / min(rows["jobs"].sum(), 2))


def duration(seconds: float) -> str:
    """In seconds or minutes, as the manual gives it."""
    if seconds < 90:
        return f"{seconds:.0f} s"
    return f"{seconds / 60:.1f} min" if seconds < 600 else f"{seconds / 60:.0f} min"


def _slurm_resources(summary: pd.DataFrame) -> list[str]:
    lines = ["set-resources:"]
    for rule, kind in (("compute", "table"), ("notebook", "notebook")):
        rows = summary[summary["kind"] == kind]
        if not rows.empty:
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
