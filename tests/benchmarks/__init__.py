"""Timings beside the peers. Run `python -m tests.benchmarks`; pytest leaves this folder alone."""
