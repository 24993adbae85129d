# Snakemake applies this profile to every run.

# Every write is atomic, so a lock would protect nothing, and a killed run would leave it behind.
nolock: true
rerun-incomplete: true
# Receipts and the names of job folders say what is stale. An edit to the Snakefile redoes nothing.
rerun-triggers: mtime
keep-going: true
show-failed-logs: true
# The jobs are alike, so there is nothing for the integer program to gain.
scheduler: greedy
# A job takes 1 of these. One that measures time takes them all, and so runs alone.
resources:
  machine: 1000
