"""Decide which two columns of a table hold the ends of the links."""

import re
from itertools import combinations, pairwise

import numpy as np

from elelib.errors import InputError, unknown
from elelib.networks.formats.header import are_twins, named_ends
from elelib.networks.formats.links import PLAIN_INTEGER, quoted
from elelib.networks.formats.numbers import all_numbers, is_counter
from elelib.networks.formats.options import Options

#: What pandas, R and spreadsheets call a column of row numbers.
INDEX_NAME = re.compile(r"|#|index|row|unnamed: 0|\.\.\.1", re.IGNORECASE)
_NOT_AN_END = re.compile(r"w|weights?|costs?|value|count|date|year|time(stamp)?", re.IGNORECASE)
_SAMPLE = 20_000


def find_ends(
    names: list[str] | None, cells: np.ndarray, line: int, options: Options, spaced: bool
) -> tuple[int, int]:
    """From the options, else the header, else the content. `line` is the table's first."""
    if options.ends:
        first, second = (_column(end, names, cells.shape[1]) for end in options.ends)
        if first == second:
            raise InputError("source= and target= are the same column.")
        return first, second
    pairs = named_ends(names, options) if names else []
    if not pairs:
        sample = [list(map(str, column)) for column in cells[:_SAMPLE, :12].T.tolist()]
        pair = _guess_named(names, sample) if names else _guess_unnamed(sample, spaced)
        pairs = [pair] if pair else []
    if len(pairs) != 1:
        raise InputError(
            f"Line {line} ({quoted(names or cells[0])}) does not show which two columns are the "
            "ends of the links. Give their names, or positions from 0, as source= and target=."
        )
    return pairs[0]


def _column(end: str | int, names: list[str] | None, width: int) -> int:
    if isinstance(end, str):
        for spell in (str, str.casefold):
            found = [i for i, name in enumerate(names or []) if spell(name) == spell(end.strip())]
            if len(found) > 1:
                raise InputError(f"Columns {found} are all called {end!r}. Give a position.")
            if found:
                return found[0]
        if not re.fullmatch(r"[0-9]{1,9}", end):
            if names is None:
                raise InputError(f"There is no header with the column {end!r}. Give a position.")
            raise unknown("column", end, names)
    if int(end) >= width:
        raise InputError(f"There is no column {end}: positions run from 0 to {width - 1}.")
    return int(end)


def _overlap(first: list[str], second: list[str]) -> float:
    """The share of their labels that two columns have in common. It is high for the two ends."""
    a, b = set(first) - {""}, set(second) - {""}
    return len(a & b) / max(len(a | b), 1)


def _guess_named(names: list[str], columns: list[list[str]]) -> tuple[int, int] | None:
    used = [i for i, column in enumerate(columns) if names[i] or any(column)]
    if [name.casefold() for name in names[:2]] == ["id", "label"]:
        return None  # A table of nodes.
    while len(used) > 2 and (
        INDEX_NAME.fullmatch(names[used[0]])
        or (re.fullmatch(r"(?i)(edge|link)?[ _]?(id|no\.?|nr\.?)", names[used[0]]) is not None
            and is_counter(columns[used[0]]))
    ):  # fmt: skip
        index = used.pop(0)
        if not all_numbers(columns[index]) and all(all_numbers(columns[i]) for i in used):
            return None  # A matrix whose rows and columns have different labels.
    used = [i for i in used if not _NOT_AN_END.fullmatch(names[i])]
    twins = [(i, j) for i, j in pairwise(used) if are_twins(names[i], names[j])]
    if len(twins) == 1 and twins[0] == tuple(used[:2]):
        return twins[0]
    return _leading_pair(used, columns)


def _leading_pair(used: list[int], columns: list[list[str]]) -> tuple[int, int] | None:
    """The first two columns, if no other two look more like the ends."""
    if len(used) < 2:
        return None
    pair = used[0], used[1]
    if len(used) == 2 or tuple(i for i in used if not all_numbers(columns[i])) == pair:
        return pair
    own, *others = (_overlap(columns[i], columns[j]) for i, j in combinations(used, 2))
    return pair if own > max(others) else None


def _guess_unnamed(columns: list[list[str]], spaced: bool) -> tuple[int, int] | None:
    used = [i for i, column in enumerate(columns) if any(column)]
    if len(used) < 2 or used[1] > used[0] + 1:
        return None
    if len(used) == 2:
        return used[0], used[1]
    first, second, third = (columns[i] for i in used[:3])
    numeric = [all_numbers(column) for column in (first, second, third)]
    if numeric == [True, False, False] and is_counter(first):
        return _leading_pair(used[1:], columns)
    if numeric[:2] == [True, True] and not numeric[2] and not _overlap(second, third):
        return used[0], used[1]
    if not all(numeric):
        rest_numeric = all(all_numbers(columns[i]) for i in used[2:])
        if all(cell.endswith(":") for cell in first):
            return None  # Each node with a list of its neighbours.
        if rest_numeric and (not any(numeric[:2]) or not _overlap(first, third)):
            return used[0], used[1]
        return _leading_pair(used, columns)
    whole = [all(map(PLAIN_INTEGER.fullmatch, column)) for column in (first, second, third)]
    if whole[1] and whole[2] and len(set(third)) > 1:
        # The first column may be row numbers, times or weights.
        is_chain = spaced and len(set(second)) == len(second)
        if len(first) > 2 and is_counter(first) and not is_chain:
            return None
        later = _overlap(second, third)
        if (len(first) >= 10 or not whole[0]) and later > max(0.3, 2 * _overlap(first, second)):
            return None
    return used[0], used[1]
