"""The files that the tests of the command give it, and those that it writes."""

import csv
import json
from pathlib import Path

import pytest

from elelib.cli import results as cli_results

EXAMPLES = Path(__file__).parents[2] / "data/examples"
FERRIES, LIFELINES = EXAMPLES / "ferries.csv", EXAMPLES / "lifelines.csv"
MODEL = ["--beta", "0.2", "--mu", "0.5", "--out", "out"]
DRAW = cli_results._png


def write(name, rows, **dialect):
    with open(name, "w", encoding="utf-8", newline="") as file:
        csv.writer(file, **dialect).writerows(rows)
    return name


def rows(name):
    with open(name, encoding="utf-8", newline="") as file:
        return [tuple(row) for row in csv.reader(file)]


def record():
    return json.loads(Path("out/record.json").read_text(), parse_constant=pytest.fail)


def contents(folder="out"):
    return {
        str(p.relative_to(folder)): p.is_file() and p.read_bytes() for p in Path(folder).rglob("*")
    }
