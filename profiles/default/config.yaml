# Snakemake applies this profile to every run.

# A killed run would leave a lock behind, and every write to a committed file is atomic without one.
nolock: true
rerun-incomplete: true
# An edit to the Snakefile redoes nothing.
rerun-triggers: [mtime, input, params]
# The rules with a `run` block take milliseconds. A process of their own would take seconds.
force-use-threads: true
keep-going: true
show-failed-logs: true
# Each job takes one core, so there is nothing for the integer program to gain.
scheduler: greedy
# A job takes 1 of these. One that measures time takes them all, and so runs alone.
resources:
  machine: 1000
