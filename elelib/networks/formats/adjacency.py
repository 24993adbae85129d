"""Tables that are adjacency matrices."""

from dataclasses import replace

import numpy as np
import pandas as pd

from elelib.errors import InputError
from elelib.networks.formats.links import Links, matrix_links, quoted
from elelib.networks.formats.numbers import all_numbers, is_counter, is_number, parse_column
from elelib.networks.formats.options import Options
from elelib.networks.formats.rows import SPACES, Row, Rows, read_cells

_HOW = "Pass format='matrix' if it is one, or source= and target= if it is a list of links."


def read_adjacency(rows: Rows, head: list[Row], options: Options, forced: bool) -> Links | None:
    """The matrix, or None if the table is not one."""
    full = [row.cells for row in head if sum(map(bool, row.cells)) > 1]
    if margin := min((list(map(bool, cells)).index(True) for cells in full), default=0):
        rows = replace(rows, margin=margin)
        head = rows.head()
    top = next((i for i, row in enumerate(head) if sum(map(bool, row.cells)) > 1), 0)
    # Between spaces a title has several cells too, so the labels may be a few rows down.
    for i in range(top, min(top + (4 if rows.delimiter == SPACES else 1), len(head) - 1)):
        if links := _labelled(rows, head[i], head[i + 1 :], options, forced and i == top):
            return links
    links = _unlabelled(rows, head[top:], options, forced)
    if forced and links is None:
        raise InputError(f"The table that starts at line {head[top].line} is not a square matrix.")
    return links


def _trimmed(cells: list[str]) -> list[str]:
    return cells[: max(i for i, cell in enumerate(cells) if cell) + 1]


def _labelled(
    rows: Rows, top: Row, body: list[Row], options: Options, forced: bool
) -> Links | None:
    """Labels along the top and down the side. The corner may be named, empty or left out."""
    names, side = _trimmed(top.cells), [row.cells[0] for row in body]
    lacks_corner = bool(names[0]) and len(_trimmed(body[0].cells)) == len(names) + 1
    columns = names if lacks_corner else names[1:]
    shared = set(columns) & set(side)
    if options.header is False or len(columns) < 2:
        return None
    if len(side) > len(columns) and is_counter(side) and not forced:
        return None  # The row numbers and the default column names of pandas.
    if all(map(is_number, names)):  # Numbers above numbers are just as often links or entries.
        if len(set(columns)) < max(len(columns), 4) or columns[: len(side)] != side:
            return None
    else:
        has_side = (forced or not names[0]) and not all(map(is_number, side))
        entries = [cell for row in body[:5] for cell in row.cells[1:]]
        is_sure = forced or (not names[0] and len(shared) > 2)
        if not (has_side or len(shared) > 1) or not (is_sure or all_numbers(entries)):
            return None
    cells = read_cells(rows, body[0].line, len(columns) + 1, pad=rows.delimiter != SPACES)
    side = [str(cell) for cell in cells[:, 0]]
    for where, labels in (("column", columns), ("row", side)):
        wrong = pd.Index(labels).duplicated() | (np.array(labels, dtype=object) == "")
        if wrong.any():
            raise InputError(
                f"Line {top.line} seems to start an adjacency matrix, but the {where} label "
                f"{quoted([labels[wrong.argmax()]])} is empty or repeated. If it is a list of "
                "links, pass source= and target=."
            )
    if (odd := sorted(set(columns) ^ set(side))) and not forced:
        raise InputError(
            f"Line {top.line} seems to start an adjacency matrix, but its rows and columns differ "
            f"in {quoted(odd)}. {_HOW}"
        )
    codes, nodes = pd.factorize(np.array(side + columns, dtype=object))
    values = _values(rows, body[0].line, cells[:, 1:], options)
    i, j = np.nonzero(values)
    ends = np.column_stack([codes[i], codes[len(side) + j]])
    return matrix_links("a labelled adjacency matrix", nodes, ends, values[i, j])


def _unlabelled(rows: Rows, head: list[Row], options: Options, forced: bool) -> Links | None:
    """A square of numbers, perhaps with labels along the top."""
    names = _trimmed(head[0].cells)
    n = len(names)
    has_names = options.header or not all(map(is_number, names))
    body = head[1:] if has_names else head
    if not body or len(body) > n or (n < 3 and not forced):
        return None
    if any(len(row.cells) < n or not all_numbers(row.cells) for row in body):
        return None
    cells = read_cells(rows, body[0].line, n)
    if len(cells) != n or (has_names and len(set(names) - {""}) < n):
        return None
    values = _values(rows, body[0].line, cells, options)
    plain = np.isin(values, (0, 1)).all() or (
        np.array_equal(values, values.T) and not values.diagonal().any()
    )
    if not (plain or forced):
        if n <= 4:
            return None
        raise InputError(f"The table at line {head[0].line} may be an adjacency matrix. {_HOW}")
    links = matrix_links("an adjacency matrix", range(n), np.argwhere(values), values[values != 0])
    return replace(links, labels=np.array(names, dtype=object)) if has_names else links


def _values(rows: Rows, first: int, cells: np.ndarray, options: Options) -> np.ndarray:
    """Numbers, with 0 for an empty cell or a dash."""
    flat = cells.ravel()
    if flat.dtype == object:
        flat = np.where((flat == "") | (flat == "-"), "0", flat)
    values = parse_column(flat, options.decimal, rows.delimiter)
    if values.dtype == object or not np.isfinite(values).all():
        bad = next(i for i, x in enumerate(values) if isinstance(x, str) or not np.isfinite(x))
        line = rows.line_of(first, bad // cells.shape[1])
        raise InputError(
            f"Line {line} of the adjacency matrix has {str(values[bad])[:100]!r}, not a number."
        )
    return values.reshape(cells.shape)
