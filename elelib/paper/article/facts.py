"""The numbers that the article quotes. Its text, in docs/article/, rounds and words them."""

import json
from dataclasses import asdict
from importlib import import_module
from typing import Any

import pandas as pd

from elelib import __version__
from elelib.containment.eradicate.deadline import standard
from elelib.paper import store
from elelib.paper.article import TABLES
from elelib.paper.claims import Rule
from elelib.paper.claims.equations import explained_by_size, largest_excess
from elelib.paper.claims.rule import count
from elelib.paper.intervals import interval, written
from elelib.paper.networks import title
from elelib.paper.plots.comparisons import CONFIGURATION, OURS, paired
from elelib.paper.plots.curves import all_draws
from elelib.paper.project import Project
from elelib.paper.standings import CONTEST, by_margin, median_interval, with_lower_beta
from elelib.paper.tables.sizes import peaks_by_size
from elelib.paper.tables.susceptibility import peaks
from elelib.plots.looks import LOOKS

# The modules whose named constants the text quotes.
_QUOTED = ("model.closure.solver", "paper.standings")


def facts(project: Project) -> dict[str, Any]:
    """Everything that the text reads, as plain values."""
    tables = {name: store.read_table(project, name) for name in TABLES}
    settings = {name: store.read_provenance(project, name)["parameters"] for name in TABLES}
    grqc = tables["percolation"].query("network == 'ca-GrQc'").groupby("strategy")["giant_size"]
    tournament = with_lower_beta(tables["tournament"], tables["lower_beta"])
    contests = by_margin(tournament)
    aim, confirming_runs = standard(settings["tournament"]["confidence"])
    return {
        "version": __version__,
        "settings": settings,
        "rule": asdict(Rule()),
        "equations": _equations(tables["incidence"], tables["susceptibility"], tables["sizes"]),
        "removals": _removals(tables["percolation"], tables["draws"]),
        "synthetic": _against_eigenscore(tables["synthetic"]),
        "real": _against_eigenscore(tables["real"]),
        "eradication": _rows(tables["eradication"]),
        "bounds": _rows(tables["bounds"]),
        "benchmark": _rows(tables["bounds"].merge(tables["to_threshold"])),
        "tournament": _rows(tournament),
        "summing": _rows(tables["summing"]),
        "standings": _rows(contests),
        "at_true_beta": _rows(by_margin(tables["tournament"])),
        "medians": _rows(_medians(contests, settings["tournament"]["settings"][0])),
        "aim": aim,
        "confirming_runs": confirming_runs,
        "largest": (grqc.last() / grqc.first()).to_dict(),
        "error_after_cuts": tables["mitigation"].eval("abs(incidence - montecarlo)").max(),
        "shortcuts": _shortcuts(tables["sampling"], tables["synthetic"]),
        "names": {name: look.label for name, look in LOOKS.items()},
        "constants": {module.split(".")[-1]: _constants(module) for module in _QUOTED},
    }


def _equations(
    incidence: pd.DataFrame, susceptibility: pd.DataFrame, sizes: pd.DataFrame
) -> dict[str, Any]:
    """By network: the largest errors in the incidence, the peak over β_c, and its controls."""
    gap = (incidence["equations"] - incidence["montecarlo"]).abs().groupby(incidence["network"])
    ratio = peaks(susceptibility)
    grown = peaks_by_size(sizes).groupby(["network", "nodes"])[["effective", "peak"]].mean()
    controls = sizes.query("draw == 0").set_index("network")[["effective", "complete"]]
    return {
        "gap": gap.max().to_dict(),
        "excess": largest_excess(incidence).to_dict(),
        "peak": interval(ratio)["mean"].to_dict(),
        "explained": explained_by_size(ratio, sizes, Rule()).to_dict(),
        "controls": controls.to_dict("index"),
        "grown": _rows(grown.reset_index()),
    }


def _removals(curves: pd.DataFrame, draws: pd.DataFrame) -> dict[str, Any]:
    """By network, as text with intervals: where each strategy ends, and link importance's lead."""
    removed = 100 * all_draws(curves, draws, "fraction_removed")
    columns = {name: written(removed[name]) for name in removed}
    columns["lead"] = written(removed["eigenscore"] - removed[OURS])
    pieces = all_draws(curves, draws, "components").groupby(level=0).max()
    table = pd.DataFrame(columns).join(pieces.add_suffix("_components"))
    return table.assign(title=table.index.map(title)).to_dict("index")


def _against_eigenscore(table: pd.DataFrame) -> dict[str, Any]:
    pairs = paired(table, "fraction_removed")
    lead = (pairs["eigenscore"] - pairs[OURS]).dropna()
    wins, ties, losses = count(Rule().positive(lead.reset_index(drop=True)))
    means = lead.groupby("network").mean().rename(lambda _: "mean")
    pieces, nodes = paired(table, "components"), paired(table, "nodes")
    return {
        "networks": means.size,
        "configurations": lead.size,
        "wins": wins,
        "ties": ties,
        "losses": losses,
        "behind": int((lead < 0).sum()),
        "lead": written(100 * means, 2).item(),
        "whole": (pieces == 1).sum().to_dict(),
        "shattered": (pieces > nodes / 2).sum().to_dict(),
    }


def _shortcuts(sampling: pd.DataFrame, synthetic: pd.DataFrame) -> dict[str, Any]:
    """How far one shared order of betweenness, or sampled scores, move the share of links."""
    runs = sampling.pivot(index=CONFIGURATION, columns="sources", values="fraction_removed")
    ways = {"shared": paired(synthetic, "fraction_removed")["betweenness"]}
    ways["sampled"] = runs[runs.columns.max()]
    return pd.DataFrame(ways).sub(runs[0], axis=0).abs().agg(["median", "max"]).to_dict()


def _medians(contests: pd.DataFrame, setting: list[float]) -> pd.DataFrame:
    """The median saving with its interval, by goal, on the untuned networks and on all."""
    rows = contests[(contests[CONTEST[1:]] == setting).all(axis=1)]
    groups = pd.concat({"untuned": rows[rows["untuned"]], "all": rows}, names=["group"])
    return groups.groupby(["goal", "group"])["saved"].apply(median_interval).unstack().reset_index()


def _constants(module: str) -> dict[str, Any]:
    return {
        name.strip("_"): value
        for name, value in vars(import_module(f"elelib.{module}")).items()
        if name.isupper() and isinstance(value, int | float | tuple)
    }


def _rows(table: pd.DataFrame) -> list[dict[str, Any]]:
    return json.loads(table.to_json(orient="records"))
