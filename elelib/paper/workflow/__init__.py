"""The steps that the Snakefile runs, and what it needs to know to schedule them."""
