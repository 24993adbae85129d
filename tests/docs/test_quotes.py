"""Each number that the README or the manual quotes is the one in the table it comes from."""

import json
import re
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from elelib.paper.standings import standings, with_lower_beta
from elelib.paper.tables import closures, synthetic
from elelib.paper.tables.descriptors import printed_table
from elelib.paper.tables.susceptibility import peaks

ROOT = Path(__file__).parents[2]
HELD_OUT = closures.Parameters().held_out


def table(name):
    return pd.read_csv(ROOT / f"data/results/{name}.csv")


def drawn(name):
    return pd.read_csv(ROOT / f"figures/data/{name}.csv")


def scorecard():
    verdicts = pd.read_csv(ROOT / "figures/data/claims.csv").verdict
    held, partly, failed = (sum(verdicts == v) for v in ("holds", "holds in part", "fails"))
    yield f"Of {verdicts.size} claims, {held} hold, {partly} hold in part and {failed} fail"


def agreement():
    runs = table("incidence")
    yield f"differ by at most {(runs.equations - runs.montecarlo).abs().max():.4f}"
    above = peaks(table("susceptibility")).groupby(level=0).mean() - 1
    yield f"threshold is {above.min():.0%} to {above.max():.0%} above"


def comparisons():
    real = table("real").pivot(
        index=["network", "mu", "rho_ini"], columns="strategy", values="fraction_removed"
    )
    lead = (real.eigenscore - real.link_importance).dropna()
    wins, losses = (lead > 0.01).sum(), (lead < -0.01).sum()
    yield f"Of {lead.size} settings on real networks"
    yield f"wins {wins} and {f'loses {losses}' if losses else 'ties the rest'}"
    leads = drawn("beyond06_batches_lead").dropna()
    yield f"For one epidemic on {len(leads)} networks"
    yield f"takes away {1 - leads.finest.mean() / leads.paper.mean():.0%} of its mean lead"
    pieces = table("real").query("strategy == 'link_importance'").components
    yield f"one piece in only {sum(pieces == 1)} of those {pieces.size} settings"


def closure():
    errors = drawn("beyond05_closure_errors").query("network in @HELD_OUT")
    by_method = errors.pivot(index=["network", "mu", "target"], columns="method")
    paper, stderr = by_method.error.paper.abs(), by_method.stderr.paper
    gains = (paper / np.maximum(by_method.error.full.abs(), stderr))[paper > 5 * stderr]
    yield f"On {len(HELD_OUT)} other real ones"
    yield f"over all settings is {gains.median():.1f}"
    yield f"in those cases is only {paper[gains.index].median():.4f}"
    over_memory = gains * by_method.error.memory.abs() / paper
    yield f"the median gain is {over_memory.median():.1f}"


def bound():
    plans = table("bounds")
    rules = plans.merge(table("to_threshold"))
    ours, papers = 1 - plans.bound / plans.eradicate, 1 - rules.bound / rules.link_importance
    yield f"{len(plans)} settings, our planner `eradicate` is within {ours.median():.1%}"
    yield f"{len(rules)} of them, is within {papers.median():.1%}, and up to {papers.max():.0%}"


def planners():
    rows = with_lower_beta(table("tournament"), table("lower_beta")).query("mu == 0.5")
    untuned = standings(rows).query("untuned")
    saved = untuned.groupby("goal").saved.median()
    yield f"on {untuned.network.nunique()} networks that we did not use for tuning"
    yield f"a median {saved['end']:.1%} fewer links"
    yield f"the best of {rows[rows.goal == 'end'].strategy.nunique() - 1} rivals"
    yield f"leaves {saved['budget']:.1%} less infection"


def speed():
    results = json.loads((ROOT / "data/benchmarks.json").read_text(encoding="utf-8"))
    one_run = [row for row in results["simulate"]["rows"] if row["work"].startswith("simulate,")]
    for rows in (one_run, results["evaluate"]["rows"], results["contain"]["rows"]):
        ratios = [row["peer_s"] / row["ours_s"] for row in rows]
        yield f"{min(ratios):.0f} to {max(ratios):.0f} times"


def differences():
    nodes, printed = table("descriptors").groupby("network").nodes.first(), printed_table()
    yield f"soc-gplus | {printed.N['soc-gplus']} nodes | All {nodes['soc-gplus']} nodes"
    yield f"soc-epinions | {printed.N['soc-epinions']} nodes"
    yield f"under that name has {nodes['soc-epinions']}"
    setting = synthetic.Parameters()
    yield f"after every {1 / setting.rankings:.1%} of the links"
    yield f"not run beyond {setting.betweenness_up_to:,} nodes"
    timed = table("cost").query("strategy == 'betweenness' and repetitions > 0")
    yield f"ends at {timed.nodes.max():,} nodes"


def largest_network():
    row = table("eradication").set_index("network").loc["soc-twitter-follows"]
    yield f"removes {row.link_importance:,.0f} of its {row.links:,.0f} links"


@pytest.mark.parametrize(
    ("page", "phrases"),
    [
        *(("README.md", f) for f in (scorecard, agreement, comparisons, bound, planners, speed)),
        ("docs/closure.md", closure),
        ("docs/differences.md", differences),
        ("docs/performance.md", largest_network),
    ],
)
def test_the_page_quotes_the_stored_numbers(page, phrases):
    source = (ROOT / page).read_text(encoding="utf-8").replace("**", "")
    without_links = re.sub(r"\[([^\]]*)\]\([^)]*\)", r"\1", source)
    text = " ".join(without_links.split())
    assert [phrase for phrase in phrases() if phrase not in text] == []


def test_the_readme_leads_to_the_notebook_of_every_figure():
    linked = re.findall(
        r"\(notebooks/((?:fig|table)\w+)\.ipynb\)", (ROOT / "README.md").read_text("utf-8")
    )
    notebooks = [path.stem for path in (ROOT / "notebooks").glob("*.py")]
    assert set(linked) == {name for name in notebooks if name.startswith(("fig", "table"))}
    assert all((ROOT / f"figures/{name}.pdf").is_file() for name in linked)
