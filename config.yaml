# Settings of the workflow. Override one for a single run with, say, --config scale=quick.

# paper: the paper's sizes, into data/results/, figures/ and notebooks/.
# quick: small generated networks, from nothing, into build/quick/.
scale: paper

# false: read the stored tables. true: compute them all. Or a list of the tables to compute.
recompute: false

# Overrides of the Parameters in elelib/paper/tables/<table>.py, as in
#   tables:
#     synthetic: {seed: 7}
# A stored table that was computed with other values is refused until it is recomputed.
tables: {}
