"""The committed article is the one that the committed tables and figures give."""

import json
import re
import shutil
import subprocess
import sys
from itertools import pairwise, product
from pathlib import Path

import networkx as nx
import numpy as np
import pandas as pd
import pytest
import typst
import yaml

import elelib
from elelib import __version__
from elelib.errors import InputError
from elelib.paper import article, store
from elelib.paper.article.facts import facts
from elelib.paper.project import Project

ROOT = Path(__file__).parents[2]
COMMITTED = ROOT / "docs/article.pdf"


@pytest.fixture
def copy(tmp_path):
    """In another place, only what the workflow declares as the article's inputs."""
    files = [*ROOT.glob("docs/article/*")]
    for name in article.TABLES:
        files += ROOT.glob(f"data/results/{name}.*")
    for name in article.NOTEBOOKS:
        files += [*ROOT.glob(f"figures/{name}*.pdf"), *ROOT.glob(f"figures/data/{name}*.csv")]
    for file in files:
        target = tmp_path / file.relative_to(ROOT)
        target.parent.mkdir(parents=True, exist_ok=True)
        shutil.copy(file, target)
    return Project(tmp_path)


def replace_table(project, name, rows):
    provenance = store.read_provenance(project, name)
    del provenance["sha256"]
    store.write_files(project, project.table(name), store.to_csv(rows), provenance)


def value(project, expression):
    """What the article's own code makes of an expression."""
    probe = project.root / "docs/article/probe.typ"
    probe.write_text(f'#import "results.typ": *\n#metadata({expression}) <it>', encoding="utf-8")
    inputs = {"facts": json.dumps(facts(project))}
    options = {"root": project.root, "ignore_system_fonts": True, "sys_inputs": inputs}
    return json.loads(typst.query(probe, "<it>", field="value", one=True, **options))


def test_a_rebuild_gives_the_committed_bytes(copy):
    same = article.typeset(copy) == COMMITTED.read_bytes()
    assert same, "rebuild it: ./run snakemake --cores all article"


def test_it_has_8_to_16_pages_and_no_date():
    pdf = COMMITTED.read_bytes()
    assert 8 <= len(re.findall(rb"/Type\s*/Page\b", pdf)) <= 16
    assert not re.search(rb"CreationDate|CreateDate|ModDate|ModifyDate", pdf)


def test_one_changed_number_in_a_table_changes_it(copy):
    before, rows = article.typeset(copy), store.read_table(copy, "tournament")
    # The article prints means over seeds, in which one link shows only if the plan is small.
    rows.loc[rows.query("strategy == 'eradicate'")["removed"].idxmin(), "removed"] += 1
    replace_table(copy, "tournament", rows)
    assert article.typeset(copy) != before


def test_a_sentence_that_the_tables_contradict_stops_the_build(copy):
    rows = store.read_table(copy, "percolation")
    rows.loc[rows["strategy"] == "eigenscore", "components"] += 1
    replace_table(copy, "percolation", rows)
    with pytest.raises(InputError, match=r"no longer support these words(?s:.*)Eigenscore keeps"):
        article.typeset(copy)


def test_a_changed_verdict_stops_the_build(copy):
    path = copy.root / "figures/data/claims.csv"
    card = pd.read_csv(path)
    card.loc[card["claim"].str.contains("London"), "verdict"] = "holds in part"
    card.to_csv(path, index=False)
    with pytest.raises(InputError, match=r'no longer support these words(?s:.*)see\("London"'):
        article.typeset(copy)


def test_savings_and_their_costs_come_from_the_table(copy):
    rows = store.read_table(copy, "tournament")
    ending, spending = (rows["strategy"] == name for name in ("eradicate", "mitigate"))
    incidence = 0.1 + 0.05 * ending - 0.03 * spending
    rows = rows.assign(removed=1000 - 200 * ending, incidence=incidence, components=1 + spending)
    replace_table(copy, "tournament", rows)
    eased = store.read_table(copy, "lower_beta").assign(removed=1000, incidence=0.1, components=1)
    replace_table(copy, "lower_beta", eased)
    found = '(saved(first("end")), saved(first("budget")), median(on-the-way), more-pieces)'
    assert value(copy, found) == pytest.approx([0.2, 0.3, 0.5, rows["network"].nunique()])


@pytest.mark.parametrize(("beta", "mu"), [(0.3, 0.5), (0.6, 0.9), (0.1, 0.1), (0.3, 1)])
def test_the_theorem_holds_for_every_cut_of_small_graphs(beta, mu):
    """As the article states it, with the certificate of `eradicate`."""
    upsilon, tau = beta * (1 - mu) / (mu * (2 - mu) + 2 * beta * (1 - mu)), mu / beta
    most = np.floor(tau / ((1 - upsilon) ** 2 / (upsilon + tau) - upsilon))
    for graph in (nx.wheel_graph(6), nx.lollipop_graph(4, 3), nx.complete_bipartite_graph(2, 5)):
        ends = nx.incidence_matrix(graph).toarray()
        kept = np.array(list(product((0, 1), repeat=ends.shape[1])))
        degrees = kept @ ends.T
        matrices = (1 - upsilon) * np.einsum("ie,ke,je->kij", ends, kept, ends)
        matrices -= degrees[:, :, None] * np.eye(len(graph))
        below = np.linalg.eigvalsh(matrices)[:, -1] <= tau
        assert degrees[below].max() <= most

        plan = elelib.eradicate(graph, beta, mu)
        x, toll = plan.certificate.to_numpy().T
        price = (1 - upsilon) * (x @ ends) ** 2 - x**2 @ ends + toll @ ends
        bound = np.minimum(1, price).sum() - tau * x @ x - most * toll.sum()
        assert plan.lower_bound == np.ceil(bound - 1e-9) <= (1 - kept[below]).sum(axis=1).min()


def test_numbers_are_written_as_python_writes_them(copy):
    numbers = (0.0, 0.0082, -0.031, 0.9996, 12.5, 1005.04, 1234567.0)
    found = value(
        copy, f"({numbers}.map(x => fixed(x, 3)), median((9, 1, 2)), median((9, 1, 2, 4)))"
    )
    assert found == [[f"{x:,.3f}".replace("-", "−") for x in numbers], 2, 3]


def test_the_readme_and_the_citation_file_name_this_article():
    citation = yaml.safe_load((ROOT / "CITATION.cff").read_text(encoding="utf-8"))
    ours, readme = citation["preferred-citation"], (ROOT / "README.md").read_text(encoding="utf-8")
    assert ours["title"].encode() in COMMITTED.read_bytes()
    assert ours["title"].replace("[Re]", "{[Re]}") in readme
    assert f"elelib {__version__} " in ours["notes"]
    assert ours["notes"] in readme


def test_the_default_rebuild_typesets_it_after_its_figures_and_then_publishes_it(tmp_path):
    for name in ("Snakefile", "config.yaml", "profiles", "elelib", "notebooks", "data", "docs"):
        (tmp_path / name).symlink_to(ROOT / name)
    command = [sys.executable, "-m", "snakemake", "--rulegraph"]
    dot = subprocess.check_output(command, cwd=tmp_path, text=True)
    rules = dict(re.findall(r'(\d+)\[label = "(\w+)', dot))
    edges = {(rules[start], rules[end]) for start, end in re.findall(r"(\d+) -> (\d+)", dot)}
    chain = ["notebook", "publish_notebook", "typeset", "publish_article", "all"]
    assert set(pairwise(chain)) <= edges
