"""Where the compendium keeps its files at each scale, and how a file is replaced safely."""

import hashlib
import os
import uuid
from dataclasses import dataclass
from pathlib import Path

from elelib.errors import InputError, unknown

SCALES = ("paper", "quick")


@dataclass(frozen=True)
class Project:
    """A checkout of the repository, at one scale."""

    root: Path
    scale: str = "paper"

    def __post_init__(self) -> None:
        if self.scale not in SCALES:
            raise unknown("scale", self.scale, SCALES)

    @classmethod
    def find(cls, scale: str = "paper") -> "Project":
        """The checkout that holds the working folder, or else the one that holds this package."""
        here = Path.cwd().resolve()
        for folder in (here, *here.parents, Path(__file__).resolve().parents[2]):
            if (folder / "Snakefile").is_file() and (folder / "elelib").is_dir():
                return cls(folder, scale)
        raise InputError(
            f"{here} is not inside a clone of the elelib repository, which holds the stored tables."
        )

    @property
    def build(self) -> Path:
        """Unfinished work, logs and benchmarks. Git ignores it."""
        return self.root / "build" / self.scale

    @property
    def published(self) -> Path:
        """The parent of the finished ``data/results``, ``figures`` and ``notebooks``."""
        return self.root if self.scale == "paper" else self.build

    def table(self, name: str) -> Path:
        """A finished table. Its provenance lies beside it, with the suffix ``.json``."""
        return self.published / "data" / "results" / f"{name}.csv"

    def source(self, notebook: str) -> Path:
        """The text form of a notebook."""
        return self.root / "notebooks" / f"{notebook}.py"

    def notebook_names(self) -> list[str]:
        """The names of all notebooks."""
        paths = (self.root / "notebooks").glob("[!._]*.py")
        return sorted(path.stem for path in paths if path.stem != "conftest")

    def publish(self, path: Path, content: bytes) -> None:
        """Replace a file in one step, and only if its bytes differ.

        The draft lies in the ignored folder, so a killed job leaves nothing among committed files.
        """
        if path.is_file() and path.read_bytes() == content:
            return
        draft = self.build / "drafts" / uuid.uuid4().hex
        for folder in (draft.parent, path.parent):
            folder.mkdir(parents=True, exist_ok=True)
        try:
            with draft.open("wb") as file:
                file.write(content)
                file.flush()
                os.fsync(file.fileno())
            draft.replace(path)
        finally:
            draft.unlink(missing_ok=True)


def checksum(path: Path) -> str | None:
    """The SHA-256 of a file, or ``None`` if there is no such file."""
    try:
        return hashlib.sha256(path.read_bytes()).hexdigest()
    except FileNotFoundError:
        return None
