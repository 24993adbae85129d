"""The Snakefile, run for real on a toy checkout."""

import json
import re
import shutil
import sys
import time
from contextlib import suppress

import numpy as np
import pandas as pd
import psutil
import pytest
from PIL import Image

from elelib import __version__


def planned(output):
    """The notebooks that a run builds."""
    return set(re.findall(r"output: build/paper/executed/(\w+)/", output))


def test_a_run_stores_tables_figures_and_notebooks(built):
    root, output = built
    table = pd.read_csv(root / "data/results/draws.csv")
    np.testing.assert_allclose(table["draw"], np.random.default_rng([0, 2]).random(2), rtol=1e-9)
    assert set(table["threads"]) == {1}
    provenance = json.loads((root / "data/results/draws.json").read_text())
    assert provenance["parameters"] == {"sizes": [2], "seed": 0}
    assert provenance["code"]["elelib"] == __version__
    with Image.open(root / "figures/plot.png") as image:
        assert (image.text["Title"], image.text["Software"]) == ("plot", f"elelib {__version__}")
    assert "2 rows" in (root / "notebooks/plot.ipynb").read_text()
    assert provenance["format"] == 2
    assert provenance["jobs"]["2"]["cpu_seconds"] > 0
    assert "Table draws names no commit that others can check out" in output
    figures = {path.relative_to(root / "figures").as_posix() for path in root.glob("figures/**/*")}
    assert figures == {"plot.png", "plot.pdf", "plot.html", "data", "data/plot.csv"}

    assert not (root / "notebooks/world.ipynb").exists()
    assert re.search(r"Left as committed.*\(ca-GrQc\): world\..*ELELIB_DATA", output)


def test_a_fresh_clone_rebuilds_the_notebooks_to_the_byte_and_computes_nothing(checkout):
    for folder in ("build", ".snakemake"):
        shutil.rmtree(checkout.root / folder)
    before = checkout.committed()
    assert planned(checkout.snakemake()) == {"plot", "text"}
    assert checkout.committed() == before
    assert not (checkout.root / "started").exists()


def test_a_changed_notebook_alone_is_rebuilt(checkout):
    checkout.edit("notebooks/text.py", "words", "other words")
    (checkout.root / "notebooks/plot.py").touch()
    (checkout.root / "elelib/errors.py").touch()
    assert planned(checkout.snakemake("--dry-run", "--config", "recompute=true")) == {"text"}


def test_a_lost_or_edited_result_is_put_back_from_the_build(checkout):
    before = {path: content for path, (content, _) in checkout.committed().items()}
    (checkout.root / "figures/data/plot.csv").unlink()
    (checkout.root / "notebooks/text.ipynb").write_text("{}")
    (checkout.root / "data/results/draws.csv").write_text("draw\n1\n")
    assert not planned(checkout.snakemake("--config", "recompute=true"))
    assert {path: content for path, (content, _) in checkout.committed().items()} == before
    assert not (checkout.root / "started").exists()


def test_the_jobs_that_took_longest_start_first(checkout):
    path = checkout.root / "data/results/draws.json"
    seconds = {"1": 20, "2": 5, "3": 30, "4": 10}
    jobs = {job: {"cpu_seconds": value} for job, value in seconds.items()}
    path.write_text(json.dumps(json.loads(path.read_text()) | {"jobs": jobs}))
    sizes = "tables={draws: {sizes: [1, 2, 3, 4, 5]}}"
    checkout.snakemake("table_draws", "--config", "recompute=draws", sizes)
    assert (checkout.root / "started").read_text().split() == list("31425")


def test_a_recomputed_table_rebuilds_the_notebooks_that_read_it(checkout):
    output = checkout.snakemake("--config", "recompute=draws", "tables={draws: {sizes: [2, 3]}}")
    assert planned(output) == {"plot"}
    assert "5 rows" in (checkout.root / "notebooks/plot.ipynb").read_text()
    for name in ("data/results/draws.csv", "figures/data/plot.csv"):
        assert len(pd.read_csv(checkout.root / name)) == 5


def test_changed_code_rebuilds_the_notebooks_but_keeps_finished_jobs(checkout):
    checkout.edit("elelib/errors.py", "import", "import ")
    checkout.edit("Snakefile", "2>&1", " 2>&1")
    output = checkout.snakemake("--dry-run", "--config", "recompute=true")
    assert planned(output) == {"plot", "text"}
    assert "rule compute" not in output


def test_a_changed_parameter_invalidates_the_table(checkout):
    checkout.edit("config.yaml", "tables: {}", "tables: {draws: {seed: 7}}")
    output = checkout.snakemake(succeeds=False)
    assert "'draws' is invalid, because its parameters changed: seed was 0 and is now 7" in output
    assert "--config recompute=draws" in output
    assert "Traceback" not in output


def test_failed_jobs_leave_committed_files_intact(checkout):
    (checkout.root / "fail").touch()
    # This notebook fails after it has saved a different picture under the name of a stored one.
    source = (checkout.root / "notebooks/plot.py").read_text()
    source = source.replace("(2, 2)", "(3, 3)").replace('notebook.table("draws")["draw"]', "[1]")
    source = source.replace(', tables=["draws"]', "").replace('notebook.table("draws")', "[]")
    (checkout.root / "notebooks/plot.py").write_text(source + 'raise OSError("this cell fails")\n')
    before = checkout.committed()
    settings = ["recompute=true", "tables={draws: {seed: 7}}"]
    output = checkout.snakemake("--config", *settings, succeeds=False)
    assert "RuntimeError: this job fails" in output
    assert "this cell fails" in output
    assert checkout.committed() == before


def test_a_killed_run_resumes_with_the_unfinished_jobs(checkout):
    started, hold = checkout.root / "started", checkout.root / "hold"
    started.touch()
    hold.touch()
    before = checkout.committed()
    arguments = ["table_draws", "--config", "scale=quick"]
    process = checkout.start("snakemake", "--cores=1", *arguments)
    try:
        deadline = time.monotonic() + 600
        while len(started.read_text().split()) < 2:
            assert process.poll() is None, process.stdout.read()
            assert time.monotonic() < deadline
            time.sleep(0.05)
    finally:
        children = psutil.Process(process.pid).children(recursive=True)
        process.kill()
        for child in reversed(children):
            with suppress(psutil.NoSuchProcess):
                child.kill()
        process.communicate()
    finished, _ = started.read_text().split()
    started.unlink()
    hold.unlink()

    checkout.snakemake(*arguments)
    assert sorted(started.read_text().split()) == sorted({"1", "2", "3"} - {finished})
    table = pd.read_csv(checkout.root / "build/quick/data/results/draws.csv")
    expected = np.concatenate([np.random.default_rng([0, n]).random(n) for n in (1, 2, 3)])
    np.testing.assert_allclose(table["draw"], expected, rtol=1e-9)
    assert checkout.committed() == before


def test_nbval_catches_a_changed_number_but_not_standard_error(checkout):
    notebooks = checkout.root / "notebooks"
    shutil.copy(notebooks / "text.ipynb", notebooks / "world.ipynb")
    checkout.edit("notebooks/text.ipynb", '"words\\n"', '"0.208\\n"')
    before = checkout.committed()
    options = ["--nbval", "--nbval-current-env", "-rA"]
    output = checkout.run("pytest", *options, "notebooks", succeeds=False)
    assert "PASSED notebooks/plot.ipynb::Cell 1" in output
    assert "FAILED notebooks/text.ipynb::Cell 1" in output
    assert "world needs raw data (ca-GrQc)" in output
    assert checkout.committed() == before


@pytest.mark.skipif(sys.platform == "win32", reason="Windows has no socket files")
def test_kernels_take_no_tcp_port_even_with_a_long_temporary_path(checkout, tmp_path):
    temporary = tmp_path / ("long" * 30)
    temporary.mkdir()
    checkout.env["TMPDIR"] = str(temporary)
    probe = 'import ipykernel\nprint(ipykernel.get_connection_info(unpack=True)["transport"])'
    checkout.edit("notebooks/text.py", 'print("words")', probe)
    checkout.snakemake("text")
    assert '"ipc\\n"' in (checkout.root / "notebooks/text.ipynb").read_text()
    checkout.run("pytest", "--nbval", "--nbval-current-env", "notebooks/text.ipynb")


def test_the_scheduler_sleeps_until_a_job_ends(checkout):
    """Snakemake's verbose log has a line for each time that it looks for a job to start."""
    checkout.edit("elelib/paper/tables/draws.py", "    draws = ", "    time.sleep(2)\n    draws = ")
    output = checkout.snakemake("table_draws", "--verbose", "--config", "scale=quick")
    looks = output.count("Resources before job selection")
    assert 3 <= looks <= output.count("Finished jobid") + 1
