# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3 (ipykernel)
#     language: python
#     name: python3
# ---

# %% [markdown]
# # Beyond the paper: a benchmark with proven bounds
#
# *Nothing in this notebook is a result of the paper.*
#
# The paper's Figs. 4 and 5 compare link importance with other rules in 900 settings: 75 networks,
# each with three recovery probabilities $\mu$ and four initial incidences $\rho_\mathrm{ini}$. A
# comparison says which rule is better, but not how much room is left. So for every setting we
# [prove a lower bound](beyond01_eradicate.ipynb) on the links that any method must remove. The
# *gap* of a plan is (plan − bound) / plan: the largest part of it that a perfect method could save.

# %% tags=["parameters"]
scale = "paper"  # or "quick": small stand-in networks
subset = "links <= 3000 and mu == 0.75 and rho_ini == 0.2"  # the settings for a rule of your own
recompute = False  # True computes the stored rows here instead: about two hours of CPU time

# %%
import matplotlib.pyplot as plt
import pandas as pd
from matplotlib.ticker import PercentFormatter

import elelib
from elelib.paper.networks import paper_network, title
from elelib.paper.notebook import Notebook
from elelib.paper.plots import style

notebook = Notebook(
    "beyond08_benchmark",
    scale,
    tables=["bounds", "to_threshold", "synthetic", "real"],
    networks=[
        "ca-CSphd",
        "ca-Erdos992",
        "ia-infect-dublin",
        "power-US-Grid",
        "soc-wiki-Vote",
        "socfb-nips-ego",
    ],
)
style.use()
SETTING = ["network", "mu", "rho_ini"]

# %% [markdown]
# ## The bounds
#
# `data/results/bounds.csv` has a row for each setting. Beside the `bound` is the size of the plan
# that `eradicate` found, so the smallest possible plan lies between the two.

# %%
bounds = notebook.table("bounds", recompute)
gap = 1 - bounds["bound"] / bounds["eradicate"]
print(f"In {len(bounds)} settings, the gap of eradicate is {gap.median():.2%} at the median.")
print(f"It is under 1% in {sum(gap < 0.01)} of them, and 0 in {sum(gap == 0)}.")
print(f"The largest is {gap.max():.0%}.")
bounds.head(3)

# %% [markdown]
# You need not trust the search. Each bound comes with a *certificate* of two numbers for each node.
# `certified_bound` turns those into the bound with one sum, and shares no code with the search.
# Every stored bound came from that function. Here is the first one again.

# %%
first = bounds.iloc[0]
model = paper_network(first["network"]), first["beta"], first["mu"]
proven = elelib.certified_bound(*model, elelib.eradicate(*model).certificate)
live = bounds.head(1)[SETTING].assign(bound=proven)
notebook.compare("bounds", live, on=SETTING, show=["bound"])

# %% [markdown]
# ## Like with like
#
# The bound is for the *threshold* of the link equations, below which no epidemic lasts. The paper
# stops a little sooner, when less than one node is infected on average. So its counts must not be
# set against the bound:

# %%
in_paper = pd.concat([notebook.table(name, recompute) for name in ("synthetic", "real")])
in_paper = in_paper.query("strategy == 'link_importance'").merge(bounds, on=SETTING)
fewer = sum(in_paper["removed"] < in_paper["bound"])
print(f"In {fewer} of {len(in_paper)} settings, the paper's rule stops before the bound.")

# %% [markdown]
# We therefore ran link importance again, on to the threshold, in batches of a thousandth of the
# links. That is slow on large networks, so we leave out the seven with more than 100,000 links. As
# in Fig. 5, links are ranked from [an approximate solution](../docs/differences.md#shortcuts).
#
# A small gap would mean little if any rule had one. So the control is the *degree product*, which
# removes the link whose ends have the most links, and knows nothing of the epidemic.

# %%
table = bounds.merge(notebook.table("to_threshold", recompute), on=[*SETTING, "beta"])
table["kind"] = table["network"].str.startswith("ggm").map({True: "Generated", False: "Real"})
table["degree"] = 2 * table["links"] / table["nodes"]
methods = ["link_importance", "degree_product", "eradicate"]
gaps = 1 - table[methods].rdiv(table["bound"], axis=0)

summary = {
    f"{kind}, {len(rows)} settings": style.by_label(100 * rows.agg(["median", "max"]).T)
    for kind, rows in [("All", gaps), *gaps.groupby(table["kind"])]
}
pd.concat(summary, axis=1, names=["Gap, %", None]).round(1)

# %% [markdown]
# On the typical network, no method can save more than a few percent of the links that link
# importance removes. But on the generated networks the degree product does as well, so a small gap
# there says little for a rule. It is the real networks that tell the rules apart.
#
# ## Where is link importance furthest from the bound, and why?
#
# We take the worst setting of each of the four worst networks, among those of up to 20,000 links.
# A batch is chosen from one ranking, so its links cannot allow for each other. To test that cause,
# we run link importance with exact scores, in batches and then one link at a time.

# %%
by_gap = table.assign(gap=gaps["link_importance"]).sort_values(
    "gap", ascending=False, kind="stable"
)
worst = by_gap.query("links <= 20_000").drop_duplicates("network").head(4)
controls = {}
for row in worst.itertuples():
    model = paper_network(row.network), row.beta, row.mu
    sizes = {
        "In batches": len(elelib.contain(*model, until="threshold").removed),
        "One at a time": len(elelib.contain(*model, until="threshold", batch=1).removed),
        "Eradicate": row.eradicate,
    }
    controls[row.network] = 1 - row.bound / pd.Series(sizes)
controls = pd.DataFrame(controls).T
notebook.export(controls.reset_index(names="network"), "batches")

# %%
figure, axes = plt.subplots(1, 3, figsize=(style.PAGE, 2.6), width_ratios=[1, 1, 0.9])
spread, sparse, why = axes
blue = style.LOOKS["link_importance"].color
for name in methods:
    spread.ecdf(gaps[name], **style.line(name))
spread.set_xscale("symlog", linthresh=1e-3, linscale=0.4)
spread.set_xticks([0, 1e-3, 1e-2, 0.1, 1], ["0", "0.1%", "1%", "10%", "100%"])
spread.set(xlabel="Gap to the bound", ylabel="Share of settings within that gap", xlim=(0, 1))
spread.legend(loc="upper left", handlelength=1.8, borderaxespad=0.2)

for (kind, rows), colour, marker in zip(
    by_gap.groupby("kind"), (style.GREY, blue), "_o", strict=True
):
    sparse.scatter(rows["degree"], rows["gap"], 7, colour, marker, alpha=0.6, lw=0.5, label=kind)
sparse.set(xscale="log", xlabel=r"Mean degree $\langle k \rangle$", ylabel="Gap of link importance")
sparse.set_xticks([2, 4, 8, 16, 32], ["2", "4", "8", "16", "32"])
sparse.minorticks_off()
sparse.yaxis.set_major_formatter(PercentFormatter(1, decimals=0))
sparse.legend(handlelength=1)

colours = [blue, "#9ECAE1", style.LOOKS["eradicate"].color]
labels = ["Link importance", "The same, link by link", "Eradicate"]
controls.set_axis(labels, axis=1).plot.bar(ax=why, color=colours, width=0.8)
why.set_xticks(range(len(controls)), map(title, controls.index), rotation=25, ha="right")
why.set(ylabel="Gap in the worst setting", ylim=(0, 1.45 * controls.max(axis=None)))
why.yaxis.set_major_formatter(PercentFormatter(1, decimals=0))
why.legend(handlelength=1, borderaxespad=0)
style.letter(axes)
notebook.save(
    figure,
    alt="The gaps of three methods to the proven bound, the gap of link importance against a "
    "network's mean degree, and its gap on four networks with and without batches.",
)

# %%
by_degree = table["degree"].lt(5).map({True: "below 5", False: "5 or more"})
for label, values in gaps["link_importance"].groupby(by_degree):
    print(f"At a mean degree {label}, link importance has a median gap of {values.median():.1%}.")
(100 * controls).round(1).rename_axis(columns="Gap, %")

# %% [markdown]
# Link importance is furthest from the bound on sparse networks, and the main cause there is its
# batches. One link at a time, it comes much closer to the plan of `eradicate`. We do not know how
# much of the gap that remains is the plans' fault, and how much the bound's.
#
# ## Your own rule
#
# With `until="threshold"`, `compare` gives the bound and each rule's gap. The **short benchmark**
# is the 192 settings with `subset = "links <= 5000"`, on 4 real and 12 generated networks. For a
# simple rule it takes about a minute. This notebook's default is a few of them.


# %%
def my_rule(left):
    return left.degree[left.source] + left.degree[left.target]


if bounds.query(subset).empty:
    raise elelib.InputError(f"No setting has {subset}.")

results = {}
for row in bounds.query(subset).itertuples():
    network = paper_network(row.network)
    result = elelib.compare(network, row.beta, row.mu, [my_rule], until="threshold")
    results[row.network, row.mu, row.rho_ini] = result.table.iloc[0]

results = pd.DataFrame(results).T.rename_axis(SETTING)
print(f"The median gap in {len(results)} settings is {results['gap'].median():.1%}.")
results[["removed", "bound"]].astype(int)

# %% [markdown]
# All this is about the equations. [The tournament](beyond03_tournament.ipynb) judges plans by
# simulation, where no bound is known.
