"""The article: docs/article.pdf, typeset from docs/article/, the stored tables and the figures."""

import json

from elelib.errors import InputError
from elelib.paper.project import Project

#: The notebooks whose figures or verdicts it shows.
NOTEBOOKS = (
    "claims",
    "fig01_incidence",
    "fig02_percolation",
    "fig03_world",
    "fig04_synthetic",
    "fig05_real",
    "beyond03_tournament",
    "beyond04_times",
    "beyond05_closure",
    "beyond06_batches",
    "beyond08_benchmark",
    "beyond09_searches",
)
#: The tables whose numbers it quotes.
TABLES = (
    "incidence",
    "susceptibility",
    "sizes",
    "percolation",
    "draws",
    "synthetic",
    "real",
    "sampling",
    "world",
    "eradication",
    "mitigation",
    "bounds",
    "to_threshold",
    "tournament",
    "lower_beta",
    "closures",
    "summing",
)


def typeset(project: Project) -> bytes:
    """The PDF. It has no date and only Typst's own fonts, so the same inputs give the same bytes.

    A sentence that the tables no longer support stops the build, and the error quotes it.
    """
    import typst

    from elelib.paper.article.facts import facts

    try:
        pdf, warnings = typst.compile_with_warnings(
            project.root / "docs" / "article" / "article.typ",
            root=project.root,
            ignore_system_fonts=True,
            sys_inputs={"facts": json.dumps(facts(project), allow_nan=False)},
        )
    except typst.TypstError as error:
        raise InputError(f"The article was not built.\n{error.diagnostic}") from None
    if warnings:
        raise InputError(f"The article was not built.\n{warnings[0].diagnostic}")
    assert isinstance(pdf, bytes)
    return pdf
