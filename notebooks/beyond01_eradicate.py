# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3 (ipykernel)
#     language: python
#     name: python3
# ---

# %% [markdown]
# # Beyond the paper: the fewest links, with a proof
#
# *Nothing in this notebook is a result of the paper.*
#
# The paper removes links one batch after another until the equations have no epidemic, and shows
# that its ranking beats others. How much better could any method do? `eradicate` answers with two
# numbers: the size of a plan that it found, and a lower bound on the size of every plan.
#
# The goal here is the **threshold** of the link equations: below it, no outbreak can persist, even
# if the disease is brought in again and again. To end one epidemic by a deadline takes fewer links,
# because chance helps. That is `eradicate(..., within=)`, in
# [the tournament](beyond03_tournament.ipynb).

# %% tags=["parameters"]
scale = "paper"  # or "quick": small stand-in networks
incidence = 0.2  # of the intact air network, for the certificate and the map
mu = 0.5
recompute = False  # True computes the stored rows here instead: about 18 min of CPU time

# %%
import matplotlib.pyplot as plt
import networkx as nx
import numpy as np
import pandas as pd
from matplotlib.lines import Line2D
from matplotlib.ticker import PercentFormatter

import elelib
from elelib.paper.networks import paper_network, title
from elelib.paper.notebook import Notebook
from elelib.paper.plots import maps, style
from elelib.paper.tables import eradication

notebook = Notebook(
    "beyond01_eradicate", scale, tables=["eradication"], networks=["air-transportation"]
)
style.use()

# %% [markdown]
# ## The idea
#
# Let $A$ be the adjacency matrix, $k$ the nodes' degrees and $L$ the number of links. $\Upsilon$ is
# the paper's correction for neighbours that are infected together, a number that depends only on
# $\beta$ and $\mu$.
#
# The epidemic dies out when the largest eigenvalue of $B = (1-\Upsilon)A - \Upsilon\,
# \mathrm{diag}(k)$ is at most $\tau = \mu/\beta$. That is, the set $K$ of links that we keep must
# satisfy, for every vector $x$,
#
# $$x \cdot B_K\, x = \sum_{ij \in K} s_{ij} \le \tau |x|^2, \qquad
# s_{ij} = 2(1-\Upsilon)\,x_i x_j - \Upsilon\,(x_i^2 + x_j^2).$$
#
# Think of $s_{ij}$ as the price of a link and of $\tau|x|^2$ as a budget. These are only aids to
# the proof, and have nothing to do with `cost=`. Since
# $1 \le s + \max(0, 1-s)$, adding up over $K$ gives
#
# $$|K| \le \tau|x|^2 + \sum_{ij} \max(0,\, 1 - s_{ij}).$$
#
# The last sum may run over *all* links, so the right side no longer mentions $K$. Any $x$ at all
# limits every plan.
#
# That limit is weak on trees with hubs, and a second fact mends it. A star with more than
#
# $$d = \left\lfloor \frac{\tau}{(1-\Upsilon)^2/(\Upsilon+\tau) - \Upsilon} \right\rfloor$$
#
# leaves is above threshold, and so is any network that contains it, because the linearised link
# equations have no negative coefficient. So no plan keeps more than $d$ links at a node. Let node
# $i$ charge each of its links a toll $\lambda_i \ge 0$. It collects at most $d\lambda_i$, and
#
# $$|K| \le \tau|x|^2 + d\sum_i \lambda_i
# + \sum_{ij} \max(0,\, 1 - s_{ij} - \lambda_i - \lambda_j).$$
#
# $L$ minus this is the lower bound. The expression is convex in $(x^2, \lambda)$, so the best
# choice can be found.
#
# ## Two cases by hand
#
# Take $\mu = 1$, so that $\Upsilon = 0$, and $\beta = 0.4$, so that $\tau = 2.5$ and
# $d = \lfloor \tau^2 \rfloor = 6$.
#
# - **Six people who all meet.** With $x_i^2 = 1/2$ and no tolls, every $s_{ij} = 1$, and
#   $|K| \le 2.5 \times 3 = 7.5$. At least 8 of the 15 links must go.
# - **A hub with 20 leaves.** With $x = 0$ and a toll of 1 at the hub, $|K| \le 6$. At least 14
#   links must go.

# %%
for name, graph in {"clique": nx.complete_graph(6), "star": nx.star_graph(20)}.items():
    plan = elelib.eradicate(graph, beta=0.4, mu=1.0)
    print(f"{name}: at least {plan.lower_bound} links must go; the plan has {len(plan.removed)}")

# %% [markdown]
# Both plans meet their bound, so both are optimal.
#
# The search for the best bound also yields, for each link, a share between 0 and 1 that is worth
# keeping. `eradicate` drives those shares gradually to 0 or 1, and cuts links until an exact
# threshold test passes. It then puts back links that fit, and swaps links within small regions to
# make room for more.
#
# ## Check the proof yourself
#
# The plan carries its $x$ and $\lambda$. Here they are for the air network.

# %%
air = paper_network("small-air-transportation" if notebook.quick else "air-transportation")
beta = elelib.beta_for_incidence(air, incidence, mu)
plan = elelib.eradicate(air, beta, mu)

x, toll = plan.certificate["x"].to_numpy(), plan.certificate["lambda"].to_numpy()
i, j = air.source, air.target
tau, upsilon = mu / beta, beta * (1 - mu) / (mu * (2 - mu) + 2 * beta * (1 - mu))

# %% [markdown]
# You need not trust the search. Three lines give the bound from those numbers.

# %%
d = np.floor(tau / ((1 - upsilon) ** 2 / (upsilon + tau) - upsilon))
s = 2 * (1 - upsilon) * x[i] * x[j] - upsilon * (x[i] ** 2 + x[j] ** 2)
most_kept = tau * x @ x + d * toll.sum() + np.maximum(0, 1 - s - toll[i] - toll[j]).sum()

print(f"No toll is negative: {toll.min() >= 0}")
print(f"At least {np.ceil(air.n_links - most_kept):,.0f} of the {air.n_links:,} routes must close")
print(f"plan.lower_bound is {plan.lower_bound:,}; the plan closes {plan.fraction_removed:.0%}")
print(f"certified_bound gives {elelib.certified_bound(air, beta, mu, plan.certificate):,}")

# %% [markdown]
# `elelib.certified_bound` makes the same check, and shares no code with the search.
# With `weight`, `cost` or `protected` the same argument holds, and the docstring of `eradicate`
# gives its formula.
#
# ## All the real networks
#
# Each network starts at $\rho = 0.2$, with $\mu = 0.5$. The *gap* of a plan is
# (plan − bound) / plan: the largest part of it that a perfect method could save. Link importance
# and eigenscore run here until the network is below threshold, in steps of $\lceil L/1000 \rceil$
# links. That is slightly stricter than the paper's $\rho < 1/N$, so these sizes are not those of
# its Fig. 5. [The benchmark](beyond08_benchmark.ipynb) has the gaps for all the paper's settings.

# %%
table = notebook.table("eradication", recompute).set_index("network")
planners = ["eradicate", "link_importance", "eigenscore"]
gaps = 1 - table[planners].rdiv(table["bound"], axis=0)
rows = gaps.sort_values("eradicate", kind="stable").index
height = np.arange(len(rows))

figure, axes = plt.subplots(
    1, 3, figsize=(style.PAGE, 1.1 + 0.14 * len(rows)), sharey=True, width_ratios=[2, 3, 2.6]
)
size, gap, simulated = axes
size.barh(
    height, (table["bound"] / table["links"])[rows], 0.7, color="#D5D8DC", label="Lower bound"
)
for name in planners[::-1]:
    size.plot((table[name] / table["links"])[rows], height, **style.point(name), markersize=3)
    gap.plot(gaps.loc[rows, name], height, **style.point(name) | {"label": None})
size.set(xlabel="Links removed, $L_r/L_0$", xlim=(0, 1), ylim=(len(rows) - 0.4, -0.6))
size.set_yticks(height, [title(name) for name in rows])
gap.set_xscale("symlog", linthresh=1e-4, linscale=0.5)
gap.set(xlabel="Gap to the lower bound", xlim=(-4e-5, 1))
gap.set_xticks([0, 1e-3, 1e-2, 0.1, 1], ["0", "0.1%", "1%", "10%", "100%"])
cases = {
    "intact": {"label": "Intact", "color": style.INK, "marker": "|", "linestyle": "none"},
    "random": style.point("random") | {"label": "As many at random"},
    "pruned": style.point("eradicate") | {"label": None},
}
for case, look in cases.items():
    value, error = (table.loc[rows, f"{case}_{column}"] for column in ("incidence", "stderr"))
    simulated.errorbar(value, height, xerr=error, elinewidth=0.6, **look)
simulated.set(xlabel=r"Monte Carlo incidence, $\rho$", xscale="log")
for ax in axes:
    ax.grid(axis="y", color="#EEEEEE", linewidth=0.5)
    ax.set_axisbelow(True)
style.letter(axes)
figure.legend(loc="outside lower center", ncols=6, handlelength=1.2, columnspacing=1.4)
notebook.save(
    figure,
    alt="For each real network: the links that three planners remove beside the lower bound, their "
    "gaps to that bound, and the simulated incidence before and after the plan.",
)

# %%
summary = gaps.agg(["median", "max"]).T.map("{:.2%}".format).add_suffix(" gap")
summary["proven optimal"] = (gaps == 0).sum()
summary["smallest plan"] = table[planners].eq(table[planners].min(axis=1), axis=0).sum()
print(f"Below threshold by a separate eigensolver: {(table['margin'] > 0).sum()} of {len(table)}")
style.by_label(summary)

# %% [markdown]
# These networks have the widest gaps:

# %%
(100 * gaps["eradicate"].nlargest(3)).round(1).rename(title).to_frame("Gap of eradicate, %")

# %% [markdown]
# The stored rows come from `eradication.run`. Here it computes the row of one network again. We
# compare the columns that every processor gives alike.

# %%
live = eradication.sample(notebook.parameters("eradication"))
notebook.compare("eradication", live, on=["network"], show=live.columns[1:])

# %% [markdown]
# On most networks the question is settled: no method can save more than a fraction of a percent of
# the plan. The bound also speaks well of the paper. Its greedy ranking is typically within a few
# percent of the best possible, though it loses more than a tenth on some sparse networks.
#
# The widest gaps are on very sparse networks such as the power grid. There a single link is a large
# part of what a neighbourhood can bear, so fractions of links mislead the most. How much of that
# gap is the plan's fault, and how much the bound's, is open.
#
# ## Does the real process die out?
#
# The proof is about the threshold of the *equations*, which follow pairs of nodes but no larger
# groups. It says nothing rigorous about the random process, so panel C simulates that.
# The quasistationary method
# restarts the epidemic whenever it dies, so its incidence is never zero: below threshold it rests
# on a floor, set by the small outbreaks that follow each restart. What shows eradication is that
# the epidemic keeps dying. As a control, we also remove the same number of links at random.

# %%
setting = notebook.parameters("eradication")
print(f"Medians over {setting.steps:,} steps, after {setting.transient:,} to settle")
outcome = {
    label: {
        "incidence": f"{table[f'{case}_incidence'].median():.4f}",
        "infected nodes": f"{(table[f'{case}_incidence'] * table['nodes']).median():,.0f}",
        "extinctions": f"{table[f'{case}_absorbed'].median() * setting.steps:.0f}",
        "networks with any": f"{(table[f'{case}_absorbed'] > 0).sum()} of {len(table)}",
    }
    for case, label in {"intact": "Intact", "random": "Random", "pruned": "Eradicate"}.items()
}
pd.DataFrame(outcome).T

# %% [markdown]
# The simulation agrees. No intact network loses its epidemic, and every pruned one loses it again
# and again. The same number of links, chosen at random, typically only halves the incidence.
#
# A smallest plan has no safety margin in the equations: it stops just below their threshold, where
# outbreaks die slowly. If $\beta$ is uncertain, plan for the highest value that is plausible. For
# the real process it is often more than enough, since it pays to dismantle small hubs and cliques
# in which the epidemic would soon die out by chance.
#
# ## The plan on the map, and who loses

# %%
closed = air.link_mask(plan.removed)
left = air.keep_links(~closed)
lost = 1 - left.degree / air.degree
red, green = style.LOOKS["eigenscore"].color, style.LOOKS["eradicate"].color

figure, panels = plt.subplot_mosaic(
    "AA;BC", figsize=(style.PAGE, 5.6), height_ratios=[style.PAGE * maps.ASPECT, 1.8]
)
world, shares, degrees = panels.values()
maps.draw_world(world)
maps.draw_routes(world, air.keep_links(closed), red, alpha=0.12)
maps.draw_routes(world, left, style.LOOKS["link_importance"].color, alpha=0.25, zorder=1.5)
keys = [Line2D([], [], color=color) for color in (red, style.LOOKS["link_importance"].color)]
world.legend(keys, ["Closed", "Kept"], loc="lower left", bbox_to_anchor=(0.1, 0.03))

dots = {"color": green, "s": 6, "alpha": 0.4, "linewidths": 0, "rasterized": True}
shares.scatter(air.degree, lost, **dots)
shares.set(xscale="log", xlabel="Routes before, $k$", ylabel="Share of its routes closed")
shares.yaxis.set_major_formatter(PercentFormatter(1))
degrees.scatter(air.degree, left.degree, **dots)
degrees.axline((1, 1), (2, 2), color=style.GREY, linewidth=0.6)
degrees.set(xscale="log", yscale="log", xlabel="Routes before, $k$", ylabel="Routes after")
style.letter(panels.values())
notebook.save(
    figure,
    "air",
    alt="A world map of the air routes that the plan closes and keeps, and each airport's loss "
    "against its number of routes.",
)

# %% [markdown]
# The hubs pay. The busiest airports lose most of their routes, and most flights across the North
# Atlantic close, while the smallest airports lose nothing. The plan counts a route between two hubs
# the same as one to an island. Give it a `cost` if they differ. Routes are from OpenFlights and
# coastlines from Natural Earth.
#
# Elsewhere the small nodes pay. The table counts the nodes that are left with no link, and those
# that had several and keep one, for the air network and for the six networks that cut off the
# largest share of their nodes.

# %%
columns = {"components": "pieces", "isolated": "no link", "to_one": "one link"}
losses = pd.concat(
    {
        style.LOOKS[name].label: table[[f"{name}_{key}" for key in columns]].set_axis(
            list(columns.values()), axis=1
        )
        for name in planners[:2]
    },
    axis=1,
)
worst = (table["eradicate_isolated"] / table["nodes"]).nlargest(6).index
shown = losses.loc[list(dict.fromkeys([air.name, *worst]))]
for name in planners:
    whole = (table[f"{name}_components"] == 1).sum()
    print(f"{style.LOOKS[name].label} leaves {whole} of {len(table)} networks in one piece")
shown.rename(title).rename_axis(None)

# %% [markdown]
# In a network of a few hubs and their leaves, eradication means isolating most of the nodes. No
# cleverer plan avoids that, since a hub can keep only $d$ links. `eradicate` cuts off fewer nodes
# than link importance does here, but leaves more of them hanging by one link on several networks.
# With `keep_connected=True` it splits nothing, or says why that cannot be done.
