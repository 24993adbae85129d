"""The configuration, the table store, the receipts and the reading of a notebook's needs."""

import dataclasses
import sys
import types

import nbformat
import pandas as pd
import pytest

from elelib.errors import InputError
from elelib.paper import store, tables
from elelib.paper.config import Configuration, as_json, with_values
from elelib.paper.notebook import Notebook
from elelib.paper.project import Project
from elelib.paper.workflow import compute, costs, receipts
from elelib.paper.workflow.execute import build_notebook, normalise
from elelib.paper.workflow.needs import declaration


@dataclasses.dataclass(frozen=True)
class Parameters:
    networks: tuple[str, ...] = ("a", "b")
    pairs: tuple[tuple[str, float], ...] = (("a", 0.5),)
    sources: int | None = 10
    tolerance: float = 1e-8
    exact: bool = False
    seed: int = 0


@pytest.fixture
def project(tmp_path, monkeypatch):
    """An empty checkout whose only table is "toy"."""
    (tmp_path / "elelib").mkdir()
    (tmp_path / "notebooks").mkdir()
    for name in ("elelib/toy.py", "Snakefile", "config.yaml"):
        (tmp_path / name).touch()
    rows = {"a": {"n": [1], "x": [1 / 3]}, "b": {"x": [2.0], "why": ['NA, "quoted"\nNA']}}
    module = types.SimpleNamespace(
        Parameters=Parameters,
        QUICK=Parameters(networks=("a",)),
        jobs=lambda parameters: parameters.networks,
        run=lambda job, parameters: pd.DataFrame(rows.get(job)),
    )
    monkeypatch.setattr(tables, "__path__", [str(tmp_path / "elelib")])
    monkeypatch.setitem(sys.modules, "elelib.paper.tables.toy", module)
    monkeypatch.chdir(tmp_path)
    return Project.find()


def build(project, parameters):
    key = compute.parameters_digest(parameters)
    for job in parameters.networks:
        output = project.build / "jobs/toy" / key / f"{job}.json"
        compute.run_job(project, "toy", parameters, output)
    compute.assemble(project, "toy", parameters, key, project.build / "tables/toy/1.json")
    return key


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"scael": "quick"}, "'scael'. Did you mean 'scale'"),
        ({"scale": "quik"}, "Did you mean 'quick'"),
        ({"recompute": "ture"}, "Did you mean 'true'"),
        ({"recompute": ["toi"]}, "Did you mean 'toy'"),
        ({"tables": {"toys": {}}}, "Did you mean 'toy'"),
        ({"tables": {"toy": {"sead": 1}}}, "Did you mean 'seed'"),
        ({"tables": ["toy"]}, "must map names to values"),
        ({"tables": {"toy": 3}}, "tables.toy must map names to values"),
        ({"tables": {"toy": {"seed": 1.5}}}, "tables.toy.seed must be int, not 1.5"),
        ({"tables": {"toy": {"seed": True}}}, "must be int"),
        ({"tables": {"toy": {"tolerance": "nan"}}}, "must be float"),
        ({"tables": {"toy": {"networks": "a"}}}, r"must be tuple\[str, ...\]"),
        ({"tables": {"toy": {"pairs": [["a"]]}}}, "must be tuple"),
    ],
)
def test_a_bad_setting_is_named(project, settings, message):
    with pytest.raises(InputError, match=message):
        Configuration.from_mapping(settings)


def test_overrides_from_the_command_line_get_their_types(project):
    text = {"pairs": [["7", "1"]], "sources": "null", "tolerance": "1e-3", "exact": "true"}
    settings = {"scale": "quick", "recompute": "true", "tables": {"toy": text | {"seed": "3"}}}
    configuration = Configuration.from_mapping(settings)
    assert configuration.recompute == ("toy",)
    assert configuration.parameters("toy") == Parameters(("a",), (("7", 1.0),), None, 1e-3, True, 3)
    assert with_values("toy", Parameters(seed=1), as_json(Parameters())) == Parameters()


def test_jobs_with_different_columns_keep_their_values(project):
    build(project, Parameters(networks=("a", "empty", "b")))
    expected = 'n,x,why\n1,0.3333333333,\n,2.0,"NA, ""quoted""\nNA"\n'
    assert project.table("toy").read_text() == expected
    assert store.read_table(project, "toy")["why"][1] == 'NA, "quoted"\nNA'


@pytest.mark.parametrize("networks", [(), ("a", "A"), ("../a",)])
def test_unusable_job_names_are_refused(project, networks):
    with pytest.raises(InputError, match="'toy'"):
        compute.job_names("toy", Parameters(networks=networks))


def test_an_equal_table_keeps_its_provenance(project):
    store.write_table(project, "toy", b"x\n1\n", {"parameters": {}, "code": "first"})
    store.write_table(project, "toy", b"x\n1\n", {"parameters": {}, "code": "second"})
    assert store.read_provenance(project, "toy")["code"] == "first"
    store.write_table(project, "toy", b"x\n2\n", {"parameters": {}, "code": "third"})
    assert store.read_provenance(project, "toy")["code"] == "third"


def test_a_notebook_refuses_a_missing_stale_edited_or_undeclared_table(project):
    notebook = Notebook("any", tables=["toy"])
    with pytest.raises(InputError, match=r"does not exist.*recompute=toy"):
        notebook.table("toy")
    build(project, Parameters(seed=1))
    with pytest.raises(InputError, match="seed was 1 and is now 0"):
        notebook.table("toy")
    (project.root / "config.yaml").write_text("tables: {toy: {seed: 1}}")
    assert notebook.parameters("toy") == Parameters(seed=1)
    with pytest.raises(InputError, match="Add 'toy'"):
        Notebook("any").table("toy")
    project.table("toy").write_text("n\n2\n")
    with pytest.raises(InputError, match="edited"):
        notebook.table("toy")


@pytest.mark.parametrize("lost", ["data/results/toy.csv", "build/paper/jobs/toy/*/a.json"])
def test_a_receipt_holds_until_a_file_or_the_key_changes(project, lost):
    key, folder = build(project, Parameters()), project.build / "tables/toy"
    assert receipts.wanted_receipt(project.root, folder, key).name == "1.json"
    assert receipts.wanted_receipt(project.root, folder, "other").name == "2.json"
    next(project.root.glob(lost)).unlink()
    assert receipts.wanted_receipt(project.root, folder, key).name == "2.json"


def test_costs_are_summed_from_the_benchmarks(project):
    folder = project.build / "jobs/toy" / build(project, Parameters())
    for job, seconds in (("a", 30), ("b", 100)):
        (folder / f"{job}.tsv").write_text(f"s\tmax_rss\n{seconds}\t1\n")
    (row,) = costs.summarise(project.root).to_dict("records")
    assert (row["name"], row["jobs"]) == ("toy", 2)
    assert (row["wall_seconds"], row["longest_seconds"]) == (130, 100)


@pytest.mark.parametrize(
    ("source", "message"),
    [
        ('Notebook("other", scale)', "calls itself 'other'"),
        ('Notebook("n", scale, tables=names)', "written out"),
        ('Notebook("n", scale, tables="toy")', "written out"),
        ('Notebook("n", scale, tabels=["toy"])', "written out"),
        ('Notebook("n", scale, tables=["toi"])', "Did you mean 'toy'"),
        ("x = (", "line 1"),
    ],
)
def test_a_bad_declaration_is_named(project, source, message):
    project.source("n").write_text(source)
    with pytest.raises(InputError, match=message):
        declaration(project, "n")


@pytest.mark.parametrize("line", ['scael = "paper"', 'scale = "quick"'])
def test_the_parameters_cell_must_set_the_papers_scale(project, line):
    project.source("n").write_text(f'# %% tags=["parameters"]\n{line}\n')
    with pytest.raises(InputError, match='sets scale = "paper"'):
        build_notebook(project, "n", project.build / "receipt.json")


def test_printed_text_is_joined_however_it_arrived():
    pieces = [("stdout", "a"), ("stderr", "50%"), ("stdout", "b\n")]
    outputs = [nbformat.v4.new_output("stream", name=name, text=text) for name, text in pieces]
    notebook = nbformat.v4.new_notebook(cells=[nbformat.v4.new_code_cell(outputs=outputs)])
    assert [output.text for output in normalise(notebook).cells[0].outputs] == ["ab\n"]
