"""Building a notebook: from its text form, through papermill, to a reproducible ``.ipynb``."""

import ast
import os
import sys
import tempfile
from pathlib import Path

import jupytext
import nbformat
import papermill
from nbformat import NotebookNode
from traitlets.config import Config

from elelib.errors import InputError
from elelib.paper.notebook import FIGURES_VARIABLE
from elelib.paper.project import Project
from elelib.paper.workflow.needs import declaration
from elelib.paper.workflow.receipts import checksums, library_digest, write_receipt
from elelib.paper.workflow.sockets import kernel_sockets

_METADATA = {
    "kernelspec": {"display_name": "Python 3 (ipykernel)", "language": "python", "name": "python3"},
    "language_info": {"name": "python", "file_extension": ".py", "pygments_lexer": "ipython3"},
}


def build_notebook(project: Project, name: str, receipt: Path) -> None:
    """Run a notebook and, only if all of it ran, publish it and its figures."""
    tables = [project.table(table) for table in declaration(project, name).tables]
    inputs = [project.source(name), *tables, *(path.with_suffix(".json") for path in tables)]
    read, library = checksums(project.root, inputs), library_digest(project.root)
    notebook = jupytext.read(project.source(name), fmt="py:percent")
    _check_parameters(notebook, name)
    with tempfile.TemporaryDirectory() as folder:
        figures = Path(folder, "figures")
        figures.mkdir()
        os.environ[FIGURES_VARIABLE] = str(figures)
        executed = _execute(project, normalise(notebook), Path(folder))
        files = {project.published / "figures" / p.name: p.read_bytes() for p in figures.iterdir()}
    text = nbformat.writes(normalise(executed)) + "\n"
    files[project.published / "notebooks" / f"{name}.ipynb"] = text.encode()
    for path, content in files.items():
        project.publish(path, content)
    write_receipt(project, receipt, library, read | checksums(project.root, files))


def normalise(notebook: NotebookNode) -> NotebookNode:
    """Drop what differs between two runs: times, paths, random cell ids and standard error."""
    notebook.metadata = nbformat.from_dict(_METADATA)
    for number, cell in enumerate(notebook.cells, start=1):
        cell.id = f"cell-{number}"
        for key in ("papermill", "execution", "lines_to_next_cell"):
            cell.metadata.pop(key, None)
        if not cell.metadata.get("tags"):
            cell.metadata.pop("tags", None)
        if cell.cell_type == "code":
            cell.outputs = _join_streams(cell.outputs)
    return notebook


def _join_streams(outputs: list[NotebookNode]) -> list[NotebookNode]:
    """Printed text arrives in pieces that depend on timing."""
    joined: list[NotebookNode] = []
    for output in outputs:
        if output.get("name") == "stderr":
            print(output.text, end="", file=sys.stderr)
        elif output.output_type == "stream" and joined and joined[-1].output_type == "stream":
            joined[-1].text += output.text
        else:
            joined.append(output)
    return joined


def _execute(project: Project, notebook: NotebookNode, folder: Path) -> NotebookNode:
    # Progress bars would be dropped anyway, and a user's matplotlibrc must not change a figure.
    (folder / "matplotlibrc").touch()
    os.environ.update(ELELIB_PROGRESS="0", MATPLOTLIBRC=str(folder), JUPYTER_PREFER_ENV_PATH="1")
    os.environ.pop("MPLBACKEND", None)
    nbformat.write(notebook, folder / "input.ipynb")
    try:
        with kernel_sockets() as sockets:
            return papermill.execute_notebook(
                folder / "input.ipynb",
                None,
                # At the paper's scale nothing is injected, so the pair has the same cells.
                parameters={} if project.scale == "paper" else {"scale": project.scale},
                cwd=project.root / "notebooks",
                progress_bar=False,
                start_timeout=300,
                config=Config({"KernelManager": sockets}),
            )
    except papermill.PapermillExecutionError as error:
        raise SystemExit(str(error)) from None


def _check_parameters(notebook: NotebookNode, name: str) -> None:
    """papermill only warns when it is given a parameter that the notebook does not have."""
    cells = [cell for cell in notebook.cells if "parameters" in cell.metadata.get("tags", ())]
    statements = [ast.unparse(node) for cell in cells for node in ast.parse(cell.source).body]
    if len(cells) != 1 or "scale = 'paper'" not in statements:
        raise InputError(
            f'notebooks/{name}.py needs one cell tagged "parameters" that sets scale = "paper".'
        )
