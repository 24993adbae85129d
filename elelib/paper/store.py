"""Stored tables: a CSV file, and beside it a JSON file that says how it was computed."""

import hashlib
import json
from collections.abc import Mapping
from typing import Any

import pandas as pd

from elelib.errors import InputError
from elelib.paper.config import as_json
from elelib.paper.project import Project, checksum

# Beyond the solvers' tolerance, further digits are noise that makes the files larger.
DIGITS = 10


def to_csv(rows: pd.DataFrame) -> bytes:
    """The bytes of a table, the same on every platform."""
    return rows.to_csv(
        index=False, lineterminator="\n", float_format=lambda x: repr(float(f"{x:.{DIGITS}g}"))
    ).encode()


def to_json(record: Mapping[str, Any]) -> bytes:
    """The bytes of a record, laid out for people and for ``git diff``."""
    return (json.dumps(record, indent=1, ensure_ascii=False) + "\n").encode()


def read_table(project: Project, name: str) -> pd.DataFrame:
    """A stored table. Only an empty field is a missing value."""
    read_provenance(project, name)
    return pd.read_csv(
        project.table(name),
        keep_default_na=False,
        na_values=[""],
        low_memory=False,
    )


def read_provenance(project: Project, name: str) -> dict[str, Any]:
    """The parameters, jobs and code behind a stored table, once its checksum is confirmed."""
    path = project.table(name)
    shown = path.relative_to(project.root).as_posix()
    if not path.is_file():
        raise InputError(f"The table {shown} does not exist. {_remedy(project, name)}")
    try:
        provenance = json.loads(path.with_suffix(".json").read_bytes())
        intact = provenance["sha256"] == checksum(path)
    except (FileNotFoundError, ValueError, KeyError, TypeError):
        intact = False
    if not intact:
        raise InputError(
            f"The table {shown} is not the one that {name}.json describes: one of them was edited "
            f"or lost. Restore them from git, or compute them again. {_remedy(project, name)}"
        )
    return provenance


def check_current(project: Project, name: str, parameters: Any) -> None:
    """Refuse a stored table that was computed with other parameters."""
    stored, wanted = read_provenance(project, name)["parameters"], as_json(parameters)
    changes = [
        f"{key} was {stored.get(key, 'absent')} and is now {wanted.get(key, 'absent')}"
        for key in {**stored, **wanted}
        if stored.get(key, ...) != wanted.get(key, ...)
    ]
    if changes:
        raise InputError(
            f"The stored table {name!r} is invalid, because its parameters changed: "
            f"{'; '.join(changes)}. {_remedy(project, name)}"
        )


def write_table(project: Project, name: str, content: bytes, provenance: Mapping[str, Any]) -> None:
    """Store a table. One that comes out as before keeps its provenance, so git sees no change."""
    digest = hashlib.sha256(content).hexdigest()
    try:
        old = read_provenance(project, name)
    except InputError:
        old = {}
    if old.get("sha256") == digest and old["parameters"] == provenance["parameters"]:
        return
    path = project.table(name)
    project.publish(path, content)
    project.publish(path.with_suffix(".json"), to_json({"sha256": digest, **provenance}))


def _remedy(project: Project, name: str) -> str:
    setting = "scale=quick" if project.scale == "quick" else f"recompute={name}"
    return f"To compute it: ./run snakemake --cores all --config {setting}"
