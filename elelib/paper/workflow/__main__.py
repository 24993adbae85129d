"""One step of the workflow, as the Snakefile runs it: ``python -m elelib.paper.workflow``."""

import argparse
import json
import os
from pathlib import Path

from elelib.errors import InputError
from elelib.paper.config import Configuration
from elelib.paper.project import SCALES, Project


def main() -> None:
    """Run the step that the command line names."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("step", choices=["compute", "assemble", "notebook"])
    parser.add_argument("scale", choices=SCALES)
    parser.add_argument("name", help="the table or the notebook")
    parser.add_argument("output", type=Path, help="the job's record, or the receipt")
    parser.add_argument("--overrides", type=json.loads, default={}, help="parameters, as JSON")
    parser.add_argument("--key", help="the folder of the jobs to assemble")
    arguments = parser.parse_args()
    project, name, output = Project.find(arguments.scale), arguments.name, arguments.output
    # Snakemake gives each job its share of the cores in OMP_NUM_THREADS, which this would override.
    os.environ.pop("ELELIB_THREADS", None)

    if arguments.step == "notebook":
        from elelib.paper.workflow.execute import build_notebook

        build_notebook(project, name, output)
        return

    from elelib.paper.workflow.compute import assemble, run_job

    parameters = Configuration(project.scale, tables={name: arguments.overrides}).parameters(name)
    if arguments.step == "compute":
        run_job(project, name, parameters, output)
    else:
        assemble(project, name, parameters, arguments.key, output)


if __name__ == "__main__":
    try:
        main()
    except InputError as error:
        raise SystemExit(str(error)) from None
