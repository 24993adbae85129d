"""Computing a table: one job at a time, and then their concatenation."""

import hashlib
import io
import json
import platform
import re
import subprocess
from importlib.metadata import version
from pathlib import Path
from typing import Any

import pandas as pd

from elelib._version import __version__
from elelib.errors import InputError
from elelib.paper import store
from elelib.paper.config import as_json
from elelib.paper.project import Project
from elelib.paper.tables import table_module
from elelib.paper.workflow.receipts import checksums, library_digest, usage, write_receipt


def parameters_digest(parameters: Any) -> str:
    """Names the folder of a table's jobs, so that jobs with different parameters never mix."""
    return hashlib.sha256(json.dumps(as_json(parameters), sort_keys=True).encode()).hexdigest()[:12]


def job_names(table: str, parameters: Any) -> list[str]:
    """The jobs of a table, checked to be usable as file names."""
    jobs = list(table_module(table).jobs(parameters))
    if not jobs:
        raise InputError(f"The table {table!r} has no jobs with these parameters.")
    if len({job.casefold() for job in jobs}) < len(jobs):
        raise InputError(f"The table {table!r} has a job twice. Is a parameter's value repeated?")
    for job in jobs:
        if not re.fullmatch(r"\w[\w.,=+@-]*", job):
            raise InputError(f"The job {job!r} of table {table!r} cannot serve as a file name.")
    return jobs


def run_job(project: Project, table: str, parameters: Any, output: Path) -> None:
    """Compute the job that the output is named after. Its record holds its rows, as CSV text."""
    _check_folder(table, parameters, output.parent.name)
    code, library = _code_version(project.root), library_digest(project.root)
    rows = table_module(table).run(output.stem, parameters)
    record = {"code": code, "library": library, **usage(), "csv": store.to_csv(rows).decode()}
    project.publish(output, store.to_json(record))


def assemble(project: Project, table: str, parameters: Any, key: str, receipt: Path) -> None:
    """Concatenate the finished jobs, and store the table with its provenance."""
    _check_folder(table, parameters, key)
    parts, jobs, versions = [], {}, []
    folder = project.build / "jobs" / table / key
    files = [folder / f"{job}.json" for job in job_names(table, parameters)]
    for path in files:
        record = json.loads(path.read_bytes())
        # As text, so that a column which one job lacks does not turn integers into floats.
        part = pd.DataFrame()
        if record["csv"].strip():
            part = pd.read_csv(io.StringIO(record["csv"]), dtype=str, keep_default_na=False)
        parts.append(part)
        jobs[path.stem] = {"rows": len(part), "cpu_seconds": record["cpu_seconds"]}
        if record["code"] not in versions:
            versions.append(record["code"])
    provenance = {"parameters": as_json(parameters), "code": _merge(versions), "jobs": jobs}
    store.write_table(project, table, store.to_csv(pd.concat(parts)), provenance)
    files += [project.table(table), project.table(table).with_suffix(".json")]
    write_receipt(project, receipt, key, checksums(project.root, files))


def _check_folder(table: str, parameters: Any, key: str) -> None:
    if not key.startswith(parameters_digest(parameters)):
        raise InputError(f"The parameters of table {table!r} changed during the run. Start again.")


def _merge(versions: list[dict[str, str]]) -> dict[str, str]:
    """A resumed run can span several commits. All of them are named."""
    return {key: ", ".join(dict.fromkeys(v[key] for v in versions)) for key in versions[0]}


def _code_version(root: Path) -> dict[str, str]:
    def git(*arguments: str) -> str:
        command = ["git", "--no-optional-locks", *arguments]
        return subprocess.check_output(command, cwd=root, text=True, stderr=subprocess.DEVNULL)

    try:
        commit = git("rev-parse", "--short=10", "HEAD").strip()
        commit += "+changes" if git("status", "--porcelain", "elelib") else ""
    except (OSError, subprocess.CalledProcessError):
        commit = "unknown"
    packages = {name: version(name) for name in ("numpy", "scipy", "numba", "networkx")}
    return {
        "elelib": __version__,
        "commit": commit,
        "python": platform.python_version(),
        **packages,
        "processor": _processor(),
    }


def _processor() -> str:
    info = Path("/proc/cpuinfo")
    found = re.search(r"model name\s*: (.+)", info.read_text()) if info.exists() else None
    return found[1] if found else platform.processor() or platform.machine()
