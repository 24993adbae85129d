"""A user's labels and file names stay text in whatever the command writes."""

import csv
import io
import sys
from pathlib import Path

import matplotlib
import networkx as nx
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from PIL import Image

from elelib import cli
from elelib.cli import results as cli_results
from tests.cli.files import DRAW, FERRIES, MODEL, rows, write

pytestmark = pytest.mark.usefixtures("scratch")


@pytest.mark.parametrize("command", ["eradicate", "rank"])
def test_labels_stay_text_in_every_table(run, command):
    plain = [
        "007",
        "7",
        "-5",
        "-0.50",
        "NA",
        "123456789012345678",
        "a;=1",
        'a,"b"',
        "東京",
        "a\u202eb",
    ]
    guarded = ["=1+1", "+A1", "-A1", "-1+1", "@SUM(A1)", "＝1+1", "\u200b=1", "'t Zand", "'=1"]
    graph = nx.complete_graph(plain + guarded)
    write("net.csv", [("source", "target"), *graph.edges], quoting=csv.QUOTE_ALL)
    run(command, "net.csv")
    nodes, links = {"rank": ("infected", "importance"), "eradicate": ("certificate", "removed")}[
        command
    ]
    written = {*plain, *(f"'{label}" for label in guarded)}
    assert {row[0] for row in rows(f"out/{nodes}.csv")[1:]} == written
    assert {end for row in rows(f"out/{links}.csv")[1:] for end in row[:2]} == written
    assert '"a;=1"' in Path(f"out/{links}.csv").read_text(encoding="utf-8")


@settings(derandomize=True, deadline=None, database=None)
@given(st.text(" \t\r\n'=+-@1.a", max_size=6))
def test_dropping_one_apostrophe_gives_any_label_back(label):
    cell = cli_results.spreadsheet_text(label)
    assert cell.removeprefix("'") == label
    if cell.lstrip().startswith(("=", "+", "-", "@")):
        float(cell)


def test_a_file_s_name_stays_text_in_the_picture_and_in_an_ascii_terminal(monkeypatch):
    monkeypatch.setattr(cli_results, "_png", DRAW)
    monkeypatch.setitem(matplotlib.rcParams, "text.usetex", True)
    monkeypatch.setattr(sys, "stdout", io.TextIOWrapper(io.BytesIO(), encoding="ascii"))
    name = "$a^^b$ 東京.csv"  # As mathtext, this is a syntax error.
    Path(name).write_bytes(FERRIES.read_bytes())
    assert cli.main(["contain", name, *MODEL]) == 0
    assert rb"$a^^b$ \u6771\u4eac.csv" in sys.stdout.buffer.getvalue()
    with Image.open("out/curve.png") as picture:
        assert (0, 0x72, 0xB2) in {color for _, color in picture.convert("RGB").getcolors(10**6)}
