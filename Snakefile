"""Raw networks → tables → notebooks → figures → article. docs/reproducing.md has the commands.

Every output lies under build/, because Snakemake deletes the outputs of a job that fails, and git
keeps no modification times. Only the publish rules, which come last, write committed files.
"""

import json
import sys
import time
from functools import cache, partial
from pathlib import Path

from elelib.errors import InputError
from elelib.networks.download import checksum
from elelib.paper import article, store
from elelib.paper.config import Configuration, as_json
from elelib.paper.project import Project
from elelib.paper.tables import is_exclusive, table_names
from elelib.paper.workflow import compute, needs


configfile: "config.yaml"


def plainly(function, *arguments):
    """Report a mistake in the configuration or a notebook by its message, with no traceback."""
    try:
        return function(*arguments)
    except InputError as error:
        sys.exit(f"Error: {error}")


settings = plainly(Configuration.from_mapping, config)
project = Project(Path.cwd(), settings.scale)
closing_lines = []
# The raw networks that each skipped notebook lacks.
left_as_committed = {}
past_seconds = cache(partial(needs.past_seconds, project))

SCALE = settings.scale
# Not `script:`, which fails when the path of Python has a space, and writes no log.
STEP = "{sys.executable:q} -m elelib.paper.workflow {rule} {SCALE}"
CODE = compute.library_digest(project.root)
LIBRARY = "build/library.txt"
NETWORK = "build/networks/{network}.txt"
# Each set of parameters has a folder of its own, so trying another seed loses no finished job.
TABLE = f"build/{SCALE}/jobs/{{table}}/{{parameters}}"
NOTEBOOK = f"build/{SCALE}/executed/{{notebook}}"
PUBLISHED_TABLE = f"build/{SCALE}/published/tables/{{table}}"
PUBLISHED_NOTEBOOK = f"build/{SCALE}/published/notebooks/{{notebook}}"
PUBLISHED_ARTICLE = "build/paper/published/article"
# Steps that fetch data or save results go first. Then a table's jobs go by their past seconds.
AT_ONCE = 10**6
ARTICLE_SOURCES = sorted(Path("docs/article").glob("[!.]*"))


wildcard_constraints:
    parameters="[0-9a-f]+",


def computed(table):
    """The folder of a table's jobs. With .csv and .json added, it names the assembled table."""
    parameters = compute.digest(as_json(settings.parameters(table)))
    return TABLE.format(table=table, parameters=parameters)


def jobs(wildcards):
    names = plainly(compute.job_names, wildcards.table, settings.parameters(wildcards.table))
    return [f"{computed(wildcards.table)}/{job}.json" for job in names]


def declared(wildcards):
    return plainly(needs.declaration, project, wildcards.notebook)


def computed_tables(wildcards):
    """The tables that a notebook reads from this run, and their files."""
    return {t: computed(t) + ".csv" for t in declared(wildcards).tables if settings.computes(t)}


def stored(tables):
    """The committed files of those tables that this run does not compute."""
    tables = [table for table in tables if not settings.computes(table)]
    for table in tables:
        plainly(store.check_current, project, table, settings.parameters(table))
    return expand("data/results/{table}.{suffix}", table=tables, suffix=["csv", "json"])


def committed_inputs(wildcards):
    """A notebook's source, and the tables that it reads as they are stored."""
    return [f"notebooks/{wildcards.notebook}.py", *stored(declared(wildcards).tables)]


def article_inputs(_):
    """The article reads what is published, so a figure that is left as committed serves too."""
    if SCALE != "paper":
        sys.exit("Error: the article reports the paper's scale. Build it without scale=quick.")
    new = expand(PUBLISHED_TABLE, table=filter(settings.computes, article.TABLES))
    return [*ARTICLE_SOURCES, *stored(article.TABLES), *new, *runnable(article.NOTEBOOKS)]


def runnable(notebooks):
    """The last step of each notebook whose raw data can be had."""
    for name in notebooks:
        if missing := plainly(needs.missing_networks, plainly(needs.declaration, project, name)):
            left_as_committed[name] = missing
    return expand(PUBLISHED_NOTEBOOK, notebook=[n for n in notebooks if n not in left_as_committed])


rule all:
    """Every notebook and figure, the article, and the tables that the configuration says to compute."""
    input:
        lambda _: runnable(project.notebook_names()),
        expand(PUBLISHED_TABLE, table=filter(settings.computes, table_names())),
        PUBLISHED_ARTICLE if ARTICLE_SOURCES and SCALE == "paper" else [],


rule paper:
    """The paper's own figures and table. With recompute=true, only the tables that they read."""
    input:
        lambda _: runnable(project.paper_notebooks()),


rule article:
    """The article, and the notebooks whose figures it shows."""
    input:
        PUBLISHED_ARTICLE,


rule tables:
    """Compute every table, and run no notebook."""
    input:
        expand(PUBLISHED_TABLE, table=table_names()),


for name in table_names():

    rule:
        name:
            f"table_{name}"
        input:
            PUBLISHED_TABLE.format(table=name),


for name in project.notebook_names():

    rule:
        name:
            name
        input:
            lambda _, name=name: runnable([name]),


rule network:
    """Find or download a raw network, and note the checksums of its files."""
    output:
        NETWORK,
    priority: AT_ONCE
    localrule: True
    run:
        files = needs.raw_files(wildcards.network)
        Path(output[0]).write_text("".join(f"{checksum(f)}  {f.name}\n" for f in files))


rule library:
    """Stands for the package, its fixed data and the lock file."""
    input:
        compute.library_files(project.root),
    output:
        LIBRARY,
    params:
        digest=CODE,
    localrule: True
    message:
        "Noting the state of the library."
    run:
        Path(output[0]).write_text(params.digest)


rule compute:
    """One job of one table. Hours of work outlive a change of code, and seconds do not."""
    input:
        lambda w: [
            ancient(NETWORK.format(network=network))
            for network in needs.job_networks(w.table, w.job, settings.parameters(w.table))
        ],
        LIBRARY if SCALE == "quick" else [],
    output:
        TABLE + "/{job}.json",
    log:
        TABLE + "/{job}.log",
    params:
        values=lambda w: json.dumps(as_json(settings.parameters(w.table)), sort_keys=True),
    priority: lambda w: past_seconds(w.table).get(w.job, 0)
    resources:
        machine=lambda w: 1000 if is_exclusive(w.table) else 1,
        slurm_extra=lambda w: "--exclusive" if is_exclusive(w.table) else "",
    shell:
        STEP + " {wildcards.table} {params[0]:q} {output:q} > {log:q} 2>&1"


rule assemble:
    """Join a table's jobs, and record how they were computed."""
    input:
        jobs,
    output:
        csv=TABLE + ".csv",
        provenance=TABLE + ".json",
    priority: AT_ONCE
    localrule: True
    run:
        rows, provenance = compute.assemble(settings.parameters(wildcards.table), map(Path, input))
        store.write_files(project, Path(output.csv), rows, provenance)


rule notebook:
    """Run one notebook with papermill. Whatever it writes into its figure folder is kept."""
    input:
        committed_inputs,
        lambda w: list(computed_tables(w).values()),
        lambda w: expand(NETWORK, network=needs.raw_networks(declared(w))),
        LIBRARY,
    output:
        notebook=NOTEBOOK + "/notebook.ipynb",
        figures=directory(NOTEBOOK + "/figures"),
        usage=NOTEBOOK + "/usage.json",
    log:
        NOTEBOOK + ".log",
    params:
        tables=lambda w: json.dumps(computed_tables(w)),
        # Modification times would miss an edit that is made while the notebook runs.
        checksums=lambda w: [checksum(Path(file)) for file in committed_inputs(w)],
    resources:
        machine=1,
    shell:
        STEP + " {wildcards.notebook:q} {params.tables:q} {output.notebook:q} > {log:q} 2>&1"


# Snakemake cannot see what the publish rules write, so the clock makes them run every time. They
# replace a file in one step, and only if its bytes differ.
rule publish_table:
    input:
        csv=lambda w: computed(w.table) + ".csv",
        provenance=lambda w: computed(w.table) + ".json",
    output:
        touch(PUBLISHED_TABLE),
    params:
        now=time.time(),
    priority: AT_ONCE
    localrule: True
    run:
        table = wildcards.table
        provenance = json.loads(Path(input.provenance).read_bytes())
        store.write_table(project, table, Path(input.csv).read_bytes(), provenance)
        redo = f"delete build/{SCALE}/jobs/{table} and compute it again."
        if older := compute.count_older(map(Path, jobs(wildcards)), CODE):
            closing_lines.append(
                f"Table {table}: {older} of its jobs ran before the code last changed. "
                f"To redo them, {redo}"
            )
        if SCALE == "paper" and not store.is_clean(store.read_provenance(project, table)):
            closing_lines.append(
                f"Table {table} names no commit that others can check out. Before you commit it, "
                f"commit the code, {redo}"
            )


rule publish_notebook:
    input:
        notebook=rules.notebook.output.notebook,
        figures=rules.notebook.output.figures,
        tables=lambda w: expand(PUBLISHED_TABLE, table=list(computed_tables(w))),
    output:
        touch(PUBLISHED_NOTEBOOK),
    params:
        now=time.time(),
    priority: AT_ONCE
    localrule: True
    run:
        project.publish_folder(project.published / "figures", Path(input.figures))
        executed = project.published / "notebooks" / f"{wildcards.notebook}.ipynb"
        project.publish(executed, Path(input.notebook).read_bytes())


rule typeset:
    """Typeset the article. That takes seconds, and follows every publication of its figures."""
    input:
        article_inputs,
    output:
        "build/paper/article.pdf",
    log:
        "build/paper/article.log",
    params:
        now=time.time(),
    localrule: True
    shell:
        "{sys.executable:q} -m elelib.paper.article {output:q} > {log:q} 2>&1"


rule publish_article:
    input:
        rules.typeset.output,
    output:
        touch(PUBLISHED_ARTICLE),
    localrule: True
    run:
        project.publish(project.root / "docs" / "article.pdf", Path(input[0]).read_bytes())


onstart:
    # Under its limit on jobs per second, Snakemake 9.27 looks at every waiting job once a second
    # for each job that has finished. That costs a sixth of a long run's CPU time. No option lifts
    # the default limit, and only a cluster needs it.
    is_asked_for = any(word.startswith("--max-jobs-per") for word in sys.argv)
    if workflow.local_exec and not is_asked_for:
        workflow.scheduler.job_rate_limiter = None


onsuccess:
    if left_as_committed:
        networks = sorted(set().union(*left_as_committed.values()))
        closing_lines.append(
            f"Left as committed, for lack of raw data ({', '.join(networks)}): "
            f"{', '.join(left_as_committed)}. To rebuild them, allow downloads (a connection, and "
            "ELELIB_OFFLINE unset) or set ELELIB_DATA to a folder with the files that "
            "docs/data.md lists."
        )
    for line in closing_lines:
        logger.warning(line)


onerror:
    logger.error(
        "The logs above say what failed. Whatever depends on it was left as it was, and the same "
        "command carries on from here."
    )
