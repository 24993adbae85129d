"""The stored results, and the tables of docs/performance.md that are made from them.

The results map the name of a benchmark to its ``rows`` and the ``machine`` that they come from.
"""

import json
import re
from pathlib import Path

ROOT = Path(__file__).parents[2]
STORED = ROOT / "data" / "benchmarks.json"
PAGE = ROOT / "docs" / "performance.md"

COMPARISONS = (
    "solve",
    "critical",
    "simulate",
    "evaluate",
    "immunity",
    "replay",
    "betweenness",
    "contain",
)
_MARKED = re.compile(r"(<!-- begin (\w+) -->\n).*?(<!-- end \2 -->)", re.DOTALL)


def read_results():
    return json.loads(STORED.read_text(encoding="utf-8")) if STORED.exists() else {}


def write_results(results):
    page = fill(PAGE.read_text(encoding="utf-8"), results)
    text = json.dumps(results, indent=1, ensure_ascii=False, sort_keys=True, allow_nan=False)
    STORED.write_text(text + "\n", encoding="utf-8")
    PAGE.write_text(page, encoding="utf-8")


def fill(page, results):
    """`page`, with each table between its two marker comments."""
    return _MARKED.sub(lambda found: f"{found[1]}\n{table(found[2], results)}\n\n{found[3]}", page)


def table(name, results):
    """One table, in Markdown."""
    if name == "machine":
        machines = {}
        for key, result in sorted(results.items()):
            machines.setdefault(result["machine"], []).append(f"`{key}`")
        rows = [{"Benchmarks": ", ".join(keys), "Measured on": on} for on, keys in machines.items()]
    else:
        keys = COMPARISONS if name == "comparisons" else (name,)
        rows = [cells(key, row) for key in keys if key in results for row in results[key]["rows"]]
    return markdown(rows)


def markdown(rows):
    if not rows:
        return "Not measured."
    header = list(rows[0])
    head, *body = (f"| {' | '.join(line)} |" for line in [header, *(row.values() for row in rows)])
    return "\n".join([head, "|---" * len(header) + "|", *body])


def cells(benchmark, row):
    """The text of one row, by column."""
    return (_comparison if benchmark in COMPARISONS else _OTHERS[benchmark])(row)


def _comparison(row):
    skipped = row["peer_s"] is None
    return {
        "Work": row["work"],
        "Network": row["network"],
        "elelib": _duration(row["ours_s"]),
        "Peer": row["peer"],
        "Peer's time": _duration(row["peer_s"]),
        "Speed-up": "skipped" if skipped else f"{_rounded(row['peer_s'] / row['ours_s'])}×",
        # The page says once how near two simulations must be.
        "Agreement": row["agreement"].replace(", under 6 standard errors", ""),
    }


def _size(row):
    peak = row["peak_bytes"]
    added = None if peak is None else (peak - row["start_bytes"]) / row["links"]
    return {
        "Links": f"{row['links']:,}",
        "`solve`": _duration(row["solve_s"]),
        **_passes(row),
        "Peak memory": _gigabytes(peak),
        "Above start-up, per link": "skipped" if peak is None else f"{added:.0f} B",
    }


def _startup(row):
    return {
        "`import elelib` and one `solve`": _duration(row["ours_s"]),
        "Importing the dependencies": _duration(row["peer_s"]),
        "Ratio": f"{row['ours_s'] / row['peer_s']:.2f}",
    }


def _planners(row):
    return {
        "Network": row["network"],
        "Nodes": f"{row['nodes']:,}",
        "Links": f"{row['links']:,}",
        "`eradicate`": _duration(row["eradicate_s"]),
        "`mitigate`": _duration(row["mitigate_s"]),
    }


def _logs(row):
    return {
        "Rows": f"{row['rows']:,}",
        "Links": f"{row['links']:,}",
        "A step of 64 runs": _duration(row["runs_s"]),
        "A step of the equations": _duration(row["equations_s"]),
        "Peak memory": _gigabytes(row["peak_bytes"]),
    }


def _register(row):
    sizes = {"Nodes": "nodes", "Links": "links", "Rows": "rows", "Days": "period"}
    found = {title: f"{row[key]:,}" for title, key in sizes.items()}
    return found | {"`mitigate`": _duration(row["mitigate_s"])}


def _outbreak(row):
    return {
        "Farms": f"{row['nodes']:,}",
        "Moves": f"{row['rows']:,}",
        "Farms within reach": f"{row['reached']:,}",
        "`mitigate`": _duration(row["mitigate_s"]),
        "Peak memory": _gigabytes(row["peak_bytes"]),
    }


_OTHERS = {
    "outbreak": _outbreak,
    "planners": _planners,
    "size": _size,
    "logs": _logs,
    "register": _register,
    "startup": _startup,
}


def _gigabytes(size):
    return "skipped" if size is None else f"{size / 1e9:.2f} GB"


def _passes(row):
    titles = {"sweep_s": "Sweep", "product_s": "Jacobian product", "scipy_s": "SciPy product"}
    return {
        f"{title}, per link": _duration(row[key] / row["links"]) for key, title in titles.items()
    }


def _duration(seconds):
    if seconds is None:
        return "skipped"
    units = {"s": 1, "ms": 1e-3, "µs": 1e-6}
    unit, size = next((item for item in units.items() if seconds >= item[1]), ("ns", 1e-9))
    return f"{_rounded(seconds / size)} {unit}"


def _rounded(number):
    return f"{number:,.{0 if number >= 100 else 1 if number >= 10 else 2}f}"
