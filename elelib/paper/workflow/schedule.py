"""What the Snakefile asks for, given the configuration and the files as they are."""

import json
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from elelib.errors import InputError
from elelib.paper import store
from elelib.paper.config import Configuration
from elelib.paper.project import Project
from elelib.paper.workflow.compute import job_names, parameters_digest
from elelib.paper.workflow.needs import declaration, missing_networks
from elelib.paper.workflow.receipts import library_digest, wanted_receipt


class Schedule:
    """The files that stand for each piece of work, as paths relative to the checkout.

    Nothing is imported or read until a target needs it, so one broken notebook or table does not
    stop work on another.
    """

    def __init__(self, settings: Mapping[str, Any]) -> None:
        self.configuration = Configuration.from_mapping(settings)
        self.project = Project.find(self.configuration.scale)
        self.library = library_digest(self.project.root)
        self._receipts: dict[Path, str] = {}
        self._left: dict[str, list[str]] = {}
        self._computed: set[str] = set()

    def overrides(self, table: str) -> str:
        """The table's overridden parameters, as a step takes them on its command line."""
        return json.dumps(self.configuration.tables.get(table, {}))

    def key(self, table: str) -> str:
        """The folder of a table's jobs. Hours of work outlive a change of code; seconds do not."""
        digest = parameters_digest(self.configuration.parameters(table))
        return digest if self.project.scale == "paper" else f"{digest}-{self.library}"

    def jobs(self, table: str) -> list[str]:
        """The outputs of a table's jobs."""
        folder = self.project.build / "jobs" / table / self.key(table)
        names = job_names(table, self.configuration.parameters(table))
        return [self._relative(folder / f"{job}.json") for job in names]

    def table(self, name: str) -> str:
        """The receipt of a computed table."""
        self._computed.add(name)
        return self._receipt(self.project.build / "tables" / name, self.key(name))

    def tables_for(self, notebook: str) -> list[str]:
        """The receipts of the tables that must be computed before a notebook runs."""
        tables = declaration(self.project, notebook).tables
        return [self.table(name) for name in tables if self.configuration.computes(name)]

    def notebooks(self, names: list[str]) -> list[str]:
        """The receipts of those notebooks that can run, once their stored tables prove valid."""
        notebooks = [declaration(self.project, name) for name in names]
        problems = []
        for table in sorted({table for notebook in notebooks for table in notebook.tables}):
            if not self.configuration.computes(table):
                try:
                    store.check_current(self.project, table, self.configuration.parameters(table))
                except InputError as error:
                    problems.append(str(error))
        if problems:
            raise InputError("\n".join(problems))
        self._left |= {n.name: missing for n in notebooks if (missing := missing_networks(n))}
        folder = self.project.build / "notebooks"
        return [self._receipt(folder / n, self.library) for n in names if n not in self._left]

    def closing_lines(self) -> list[str]:
        """What the run did not do, and how to make it."""
        lines = []
        for table in sorted(self._computed):
            paths = [self.project.root / job for job in self.jobs(table)]
            records = [json.loads(path.read_bytes()) for path in paths if path.exists()]
            if older := sum(record["library"] != self.library for record in records):
                lines.append(
                    f"Table {table}: {older} of {len(paths)} jobs were computed before the code "
                    f"last changed. To redo them, delete build/{self.project.scale}/jobs/{table}."
                )
        if self._left:
            networks = sorted({network for names in self._left.values() for network in names})
            lines.append(
                f"Left as committed, for lack of raw data ({', '.join(networks)}): "
                f"{', '.join(self._left)}. To rebuild them, allow downloads (a connection, and "
                "ELELIB_OFFLINE unset) or set ELELIB_DATA to a folder with the files that "
                "docs/data.md lists."
            )
        return lines

    def _receipt(self, folder: Path, key: str) -> str:
        # One answer a run, however the files change meanwhile.
        if folder not in self._receipts:
            self._receipts[folder] = self._relative(wanted_receipt(self.project.root, folder, key))
        return self._receipts[folder]

    def _relative(self, path: Path) -> str:
        return path.relative_to(self.project.root).as_posix()
