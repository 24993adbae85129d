"""Pajek. NetworkX's reader merges nodes that share a label and passes over some sections."""

import re
from collections.abc import Iterator

import numpy as np
import pandas as pd

from elelib.errors import InputError
from elelib.networks.formats.limits import check_limit
from elelib.networks.formats.links import Links, matrix_links, quoted
from elelib.networks.formats.market import node_numbers, real_numbers
from elelib.networks.formats.numbers import is_number
from elelib.networks.formats.rows import Rows, read_cells

_SECTION = re.compile(rb"(?m)^[ \t]*\*(\w*)(.*)")
_NODE_VALUES = ("partition", "vector", "permutation", "cluster", "hierarchy")


def read_pajek(text: bytes, notes: list[str]) -> Links:
    """One network: ``*Vertices``, then any ``*Edges``, ``*Arcs``, their lists, or ``*Matrix``."""
    labels: range | np.ndarray | None = None
    parts: list[tuple[np.ndarray, np.ndarray]] = []
    directed = skipping = False
    for keyword, arguments, rows in _sections(text):
        line = f"Line {rows.first_line}"
        skipping = keyword in _NODE_VALUES or (skipping and keyword == "vertices")
        if skipping or keyword == "network":
            continue
        if keyword == "vertices":
            if labels is not None:
                raise InputError(f"{line} starts a second network. Save each in its own file.")
            if not arguments or not re.fullmatch(r"[0-9]{1,30}", arguments[0]):
                raise InputError(f"{line} does not give the number of vertices.")
            check_limit("declared nodes", int(arguments[0]), line)
            labels = _labels(rows, int(arguments[0]), notes)
        elif labels is None:
            raise InputError(f"{line} comes before *Vertices.")
        elif keyword in ("edges", "arcs", "edgeslist", "arcslist"):
            parts.append((_lists if keyword.endswith("list") else _pairs)(rows, len(labels)))
            directed |= keyword.startswith("arcs") and len(parts[-1][0]) > 0
        elif keyword == "matrix":
            matrix = _matrix(rows, len(labels))
            parts.append((matrix.ends, matrix.records["weight"]))
            directed |= matrix.directed
        else:
            raise InputError(f"{line} starts the unknown section {quoted(['*' + keyword])}.")
    if labels is None:
        raise InputError("It has no *Vertices line, so it is not a Pajek network.")
    ends = np.concatenate([np.empty((0, 2), dtype=np.int64), *(part[0] for part in parts)])
    weights = np.concatenate([np.empty(0), *(part[1] for part in parts)])
    # In Pajek, a link without a value has the value 1.
    records = {} if np.isnan(weights).all() else {"weight": np.nan_to_num(weights, nan=1.0)}
    return Links("a Pajek file", labels, ends, records, directed)


def _sections(text: bytes) -> Iterator[tuple[str, list[str], Rows]]:
    marks = list(_SECTION.finditer(text))
    line, position = 1, 0
    for mark, following in zip(marks, [*marks[1:], None], strict=False):
        line, position = line + text.count(b"\n", position, mark.start()), mark.start()
        body = text[mark.end() : following.start() if following else None]
        yield mark[1].decode().lower(), mark[2].decode().split(), Rows(body, first_line=line)


def _labels(rows: Rows, n: int, notes: list[str]) -> range | np.ndarray:
    cells = read_cells(rows, rows.first_line, 2, pad=True, cut=True)
    positions = node_numbers(rows, rows.first_line, cells[:, :1], n).ravel()
    given = {
        i: str(name) for i, name in zip(positions.tolist(), cells[:, 1], strict=True) if name != ""
    }
    if not given:
        return range(1, n + 1)
    labels = [given.get(i) or str(i + 1) for i in range(n)]
    if len(set(labels)) < n:
        notes.append("Some vertices share a label, so all go by their numbers.")
        return range(1, n + 1)
    return np.array(labels, dtype=object)


def _pairs(rows: Rows, n: int) -> tuple[np.ndarray, np.ndarray]:
    first = rows.first_line
    cells = rows.integers(first)
    if cells is None or cells.shape[1] < 2:
        cells = read_cells(rows, first, 3, pad=True, cut=True)
    weights = np.full(len(cells), np.nan)
    if cells.shape[1] > 2:
        # What follows the ends is a value, or else a drawing option such as "c Blue".
        third = cells[:, 2:3]
        codes, texts = pd.factorize(third.ravel())
        given = np.array([is_number(text) for text in texts], dtype=bool)[codes]
        values = real_numbers(rows, first, np.where(given[:, None], third, 0))
        weights[given] = values[given, 0]
    return node_numbers(rows, first, cells[:, :2], n), weights


def _lists(rows: Rows, n: int) -> tuple[np.ndarray, np.ndarray]:
    ends = []
    for line, cells in rows:
        if not all(re.fullmatch(r"[0-9]{1,9}", cell) and 1 <= int(cell) <= n for cell in cells):
            raise InputError(f"Line {line} ({quoted(cells)}) is not node numbers from 1 to {n:,}.")
        ends += [(int(cells[0]) - 1, int(cell) - 1) for cell in cells[1:]]
    return np.array(ends, dtype=np.int64).reshape(-1, 2), np.full(len(ends), np.nan)


def _matrix(rows: Rows, n: int) -> Links:
    values = real_numbers(rows, rows.first_line, read_cells(rows, rows.first_line, max(n, 1)))
    if len(values) != n:
        raise InputError(f"The matrix at line {rows.first_line} has {len(values)} rows, not {n}.")
    return matrix_links("", range(n), np.argwhere(values), values[values != 0])
