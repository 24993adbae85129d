"""Receipts, which stand for committed files in Snakemake's graph.

Snakemake deletes a job's outputs before it runs and when it fails, and on a fresh clone it can only
compare modification times, which git does not keep. So no committed file is an output. A step
publishes its files itself and leaves a numbered receipt with the checksums of what it read and
wrote. When the last receipt no longer holds, the Snakefile asks for the next number.
"""

import hashlib
import json
import os
import sys
from collections.abc import Iterable
from pathlib import Path

from elelib.paper.project import Project, checksum
from elelib.paper.store import to_json


def library_digest(root: Path) -> str:
    """A digest of what any result may depend on: the package, its fixed data and the lock file."""
    paths = [root / "requirements.lock", *(root / "elelib").rglob("*")]
    for entry in (root / "data").glob("*"):
        if entry.name not in ("results", "benchmarks.csv", "benchmarks.json"):
            paths += [entry, *entry.rglob("*")]
    files = [p for p in paths if p.is_file() and p.parent.name != "__pycache__"]
    listing = checksums(root, (path for path in files if not path.name.startswith(".")))
    return hashlib.sha256(json.dumps(listing).encode()).hexdigest()[:12]


def checksums(root: Path, paths: Iterable[Path]) -> dict[str, str | None]:
    """The checksum of each file, by its path within the checkout."""
    return dict(sorted((path.relative_to(root).as_posix(), checksum(path)) for path in paths))


def last_receipt(folder: Path) -> Path | None:
    """The receipt with the highest number."""
    return max(folder.glob("*.json"), key=lambda path: int(path.stem), default=None)


def wanted_receipt(root: Path, folder: Path, key: str) -> Path:
    """The last receipt if it has this key and its files are unchanged, or else the next one."""
    last = last_receipt(folder)
    if last is None:
        return folder / "1.json"
    receipt = json.loads(last.read_bytes())
    files = receipt["files"]
    if receipt["key"] == key and files == checksums(root, (root / name for name in files)):
        return last
    return folder / f"{int(last.stem) + 1}.json"


def write_receipt(project: Project, path: Path, key: str, files: dict[str, str | None]) -> None:
    """Record that a step has finished."""
    project.publish(path, to_json({"key": key, "files": files, **usage()}))


def usage() -> dict[str, float]:
    """The CPU time and peak memory of this process and its finished children.

    Snakemake's benchmark files have both, but from samples up to 30 s apart.
    """
    record = {"cpu_seconds": round(sum(os.times()[:4]), 2)}
    if sys.platform != "win32":
        import resource

        groups = (resource.RUSAGE_SELF, resource.RUSAGE_CHILDREN)
        peak = max(resource.getrusage(group).ru_maxrss for group in groups)
        record["peak_mb"] = round(peak / (2**20 if sys.platform == "darwin" else 2**10))
    return record
