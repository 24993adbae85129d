"""Rebuilds the tables, notebooks and figures. docs/reproducing.md explains the commands.

No committed file is an output here, since Snakemake deletes the outputs of a job that fails. Each
step publishes its files when it has succeeded, and leaves a receipt under build/.
"""

import sys

from elelib.errors import InputError
from elelib.paper.tables import is_exclusive, table_names
from elelib.paper.workflow.schedule import Schedule


configfile: "config.yaml"


def plainly(function, *arguments):
    """Report a mistake in the configuration or a notebook by its message, with no traceback."""
    try:
        return function(*arguments)
    except InputError as error:
        sys.exit(f"Error: {error}")


schedule = plainly(Schedule, config)
SCALE = schedule.project.scale
NOTEBOOKS = schedule.project.notebook_names()
PYTHON = sys.executable
STEP = "{PYTHON:q} -m elelib.paper.workflow {rule} {SCALE} {wildcards.name:q} {output:q}"
JOB = f"build/{SCALE}/jobs/{{name}}/{{key}}/{{job}}"
TABLE = f"build/{SCALE}/tables/{{name}}/{{number}}"
NOTEBOOK = f"build/{SCALE}/notebooks/{{name}}/{{number}}"


rule all:
    """Every notebook and figure, and the tables that the configuration says to compute."""
    input:
        lambda _: plainly(schedule.notebooks, NOTEBOOKS),
        lambda _: [schedule.table(t) for t in table_names() if schedule.configuration.computes(t)],


rule tables:
    """Compute every table, and run no notebook."""
    input:
        lambda _: [schedule.table(table) for table in table_names()],


for table in table_names():

    rule:
        name:
            f"table_{table}"
        input:
            lambda _, table=table: schedule.table(table),


for notebook in NOTEBOOKS:

    rule:
        name:
            notebook
        input:
            lambda _, notebook=notebook: plainly(schedule.notebooks, [notebook]),


rule compute:
    """One job of one table."""
    output:
        JOB + ".json",
    log:
        JOB + ".log",
    benchmark:
        JOB + ".tsv"
    params:
        overrides=lambda wildcards: schedule.overrides(wildcards.name),
    resources:
        machine=lambda wildcards: 1000 if is_exclusive(wildcards.name) else 1,
        slurm_extra=lambda wildcards: "--exclusive" if is_exclusive(wildcards.name) else "",
    shell:
        STEP + " --overrides {params.overrides:q} > {log:q} 2>&1"


rule assemble:
    """Join a table's jobs and store it with its provenance."""
    input:
        lambda wildcards: plainly(schedule.jobs, wildcards.name),
    output:
        TABLE + ".json",
    log:
        TABLE + ".log",
    params:
        overrides=lambda wildcards: schedule.overrides(wildcards.name),
        key=lambda wildcards: schedule.key(wildcards.name),
    priority: 1
    localrule: True
    resources:
        machine=1,
    shell:
        STEP + " --overrides {params.overrides:q} --key {params.key} > {log:q} 2>&1"


rule notebook:
    """Run one notebook with papermill, and store it and its figures."""
    input:
        lambda wildcards: schedule.tables_for(wildcards.name),
    output:
        NOTEBOOK + ".json",
    log:
        NOTEBOOK + ".log",
    benchmark:
        NOTEBOOK + ".tsv"
    resources:
        machine=1,
    shell:
        STEP + " > {log:q} 2>&1"


onsuccess:
    for line in schedule.closing_lines():
        logger.warning(line)


onerror:
    logger.error(
        "The logs above say what failed. Whatever depends on it was left as it was, and the same "
        "command carries on from here."
    )
