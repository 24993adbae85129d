# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3 (ipykernel)
#     language: python
#     name: python3
# ---

# %% [markdown]
# # Beyond the paper: plans for the epidemic itself
#
# *Nothing in this notebook is a result of the paper.*
#
# The link equations describe an average. A real epidemic is a game of chance, and you care about a
# stretch of time, such as the next year. So we ask two questions of the random process itself.
#
# 1. How few links must go for the epidemic to be over within 365 steps, in 95% of runs?
# 2. With a tenth of the links to spend, how low can the **incidence** go? That is the share of the
#    nodes that are infected, averaged over those steps and over all runs.
#
# `eradicate` answers the first and `mitigate` the second, when they are given a horizon `within`.
# Here they meet the paper's five strategies and [six published rivals](../docs/rivals.md).

# %% tags=["parameters"]
scale = "paper"  # or "quick": one small stand-in network
beta = 0.25  # these three are for the small example
mu = 0.5
within = 100
recompute = False  # True computes the stored rows here instead: about 37 min of CPU time

# %%
import matplotlib.pyplot as plt
import networkx as nx
import numpy as np
import pandas as pd

import elelib
from elelib.paper.networks import title
from elelib.paper.notebook import Notebook
from elelib.paper.plots import style
from elelib.paper.tables import tournament

notebook = Notebook("beyond03_tournament", scale, tables=["tournament"], networks=["ca-CSphd"])
style.use()

# %% [markdown]
# ## Where the equations and the process part
#
# Take one person who meets 15 others, and infect them all. `evolve` follows the equations in time.
# `evaluate` simulates many runs of the process, and averages them.

# %%
star = nx.star_graph(15)
equations = elelib.evolve(star, beta, mu, within, start=1.0).course
process = elelib.evaluate(star, beta, mu, within=within, start=1.0).course

figure, ax = plt.subplots()
ax.plot(equations["incidence"], label="Incidence in the equations")
ax.plot(process["incidence"], color=style.INK, label="Mean incidence of the runs")
ax.plot(process["extinct"], color=style.GREY, linestyle=":", label="Share of runs that are over")
ax.set(xlabel="Step", ylabel="Share")
ax.legend()
notebook.show(figure, alt="On a small star the equations stay endemic, while all runs end.")

# %% [markdown]
# In the equations the epidemic stays for ever. In the process, the hub soon recovers at a moment
# when no neighbour infects it again, and that is the end. A plan made for the equations pays to
# dismantle every such hub. A plan made for the process need only keep them from reinfecting each
# other.
#
# ## A small example
#
# Scatter 150 people over a square, and link those who live close together. We make three plans,
# and judge all three on a seed that no search has seen. Runs start from the epidemic as it stands.

# %%
town = nx.random_geometric_graph(150, 0.11, seed=2)
by_simulation = elelib.eradicate(town, beta, mu, within=within)
same_size = len(by_simulation.removed)
plans = {
    "eradicate, to the equations' threshold": elelib.eradicate(town, beta, mu),
    "eradicate, with a deadline": by_simulation,
    "Link importance, as many links": elelib.contain(town, beta, mu, budget=same_size),
}
runs = {key: elelib.evaluate(town, beta, mu, p, within=within, seed=7) for key, p in plans.items()}
# The first plan has many equals, and the processor's rounding picks one, so we omit its digits.
over = [f"{run.extinct:.1%}" if run.extinct < 0.98 else "98% or more" for run in runs.values()]
pd.DataFrame(
    {
        "Links removed": [len(plan.removed) for plan in plans.values()],
        "Runs over in time": over,
    },
    index=list(plans),
)

# %% [markdown]
# The plan with a deadline needs far fewer links than the plan for the equations. The paper's rule,
# with as many links, does not reach 95%. [The model](../docs/model.md#planning-by-simulation)
# describes the search.
#
# ## The tournament
#
# The contests are on the air network and on every real network of the paper that has up to 100,000
# links. The recovery probability is $\mu = 0.5$, and $\beta$ gives each intact network an incidence
# of 0.2 in the equations. Any plan may split the network.
#
# A rival gives an order of links. To end the epidemic, it removes the fewest links from the top
# of its list that pass the test which `eradicate` uses. Every plan is then judged on new runs.

# %%
table, setting = notebook.table("tournament", recompute), notebook.parameters("tournament")
first = (table[["mu", "rho_ini", "within"]] == setting.settings[0]).all(axis=1)
standings = tournament.standings(table[first]).set_index(["goal", "network"])
goals = {"end": ("eradicate", "removed"), "budget": ("mitigate", "incidence")}
excess = {}  # What each rival needs or leaves beyond our planner, in percent.
for goal, (planner, column) in goals.items():
    rows = table[first & (table["goal"] == goal) & (table["strategy"] != "none")]
    scores = rows.pivot(index="network", columns="strategy", values=column)
    excess[goal] = 100 * (scores.drop(columns=planner).div(scores[planner], axis=0) - 1)

order = standings.loc["end", "saved"].sort_values(kind="stable").index
height = np.arange(len(order))
figure, axes = plt.subplots(1, 2, figsize=(style.PAGE, 1.3 + 0.145 * len(order)), sharey=True)
labels = ["Links to end the epidemic, % more", "Incidence with a tenth of the links, % more"]
for ax, (goal, (planner, _)), label in zip(axes, goals.items(), labels, strict=True):
    rivals, look = excess[goal].loc[order], style.LOOKS[planner]
    ax.axvline(0, color=look.color, linewidth=1.2, label=f"{look.label}, by simulation")
    names = (
        ["All eleven rivals", "Best rival", "Link importance"] if goal == "budget" else [None] * 3
    )
    ticks = {"marker": "|", "linestyle": "none", "color": style.GREY, "markeredgewidth": 0.7}
    ax.plot(rivals.to_numpy().ravel(), height.repeat(rivals.shape[1]), **ticks, label=names[0])
    ring = {"markersize": 6.5, "markerfacecolor": "none", "markeredgewidth": 0.8}
    ax.plot(rivals.min(axis=1), height, "o", color=style.INK, **ring, label=names[1])
    ax.plot(
        rivals["link_importance"], height, **style.point("link_importance") | {"label": names[2]}
    )
    ax.set_xscale("symlog", linthresh=1, linscale=0.5)
    ax.xaxis.set_major_formatter("{x:,.0f}")
    ax.set(xlabel=label, xlim=(min(-1, 1.5 * rivals.min(axis=None)), None))
    ax.grid(axis="y", color="#EEEEEE", linewidth=0.5)
axes[0].set_yticks(height, [title(name) for name in order])
style.letter(axes)
figure.legend(loc="outside lower center", ncols=5, handlelength=1.2, columnspacing=1.4)
notebook.save(
    figure,
    alt="For each real network, how many more links each rival needs to end the epidemic than "
    "eradicate, and how much more incidence it leaves than mitigate.",
)

# %% [markdown]
# A mark to the right of the line is a rival that does worse than our planner. The axes are linear
# up to 1%, and logarithmic beyond. The next table gives the numbers against the best rival.


# %%
def against_the_best(rows):
    """One line per contest, with the columns of both goals."""
    digits = {"end": 0, "budget": 4}
    headings = {"end": "Links to end the epidemic", "budget": "Incidence on a budget"}
    parts = {
        headings[goal]: pd.DataFrame(
            {
                "Ours": rows.loc[goal, "score"].map(f"{{:,.{digits[goal]}f}}".format),
                "Best rival": rows.loc[goal, "rival"],
                "Its score": rows.loc[goal, "rival_score"].map(f"{{:,.{digits[goal]}f}}".format),
                "We save, %": (100 * rows.loc[goal, "saved"]).round(1),
            }
        )
        for goal in goals
    }
    return pd.concat(parts, axis=1)


against_the_best(standings).loc[order[::-1]]

# %% [markdown]
# ## Did we reach our targets?
#
# We set out to save 5% of the links and 25% of the incidence on the median network, against the
# best rival on each, and never to be worse beyond the noise. For an incidence, the noise is two
# standard errors. For a number of links it is 0.5%, or one link if that is more: the search for
# that number is no more exact.

# %%
noise = standings["noise"].fillna((1 / standings["rival_score"]).clip(lower=0.005))
saved = standings["saved"]
summary = {
    "Target for the median saving, %": pd.Series({"end": 5, "budget": 25}),
    "Median saving, %": 100 * saved.groupby("goal").median(),
    "Largest saving, %": 100 * saved.groupby("goal").max(),
    "Smallest saving, %": 100 * saved.groupby("goal").min(),
    "Networks won beyond the noise": (saved > noise).groupby("goal").sum(),
    "Networks lost beyond the noise": (saved < -noise).groupby("goal").sum(),
}
pd.DataFrame(summary).T[list(goals)].set_axis(["Links", "Incidence"], axis=1).round(1)

# %% [markdown]
# **We miss both targets for the median.** Our planners are never worse than the best
# rival beyond the noise at this setting, but what they gain depends on the network.
#
# The gain is large on sparse networks and on those made of small groups, such as the power grid
# and the collaboration networks. There the epidemic can be broken into pockets that die out by
# chance. On the dense social networks it lives everywhere at once, and chance hardly helps. To end
# it there is to get near the equations' threshold, for which
# [the good rivals are within about 1% of a proven bound](beyond01_eradicate.ipynb).
#
# Searching longer does not close the gap. With twice the rounds, `eradicate` saved at most one
# point more on each of six networks, and 0.2 points or less on soc-gplus and soc-anybeat. That is
# no proof that no better plan exists.
#
# The constants of the searches were chosen on 14 of these networks. The other seven played no part
# in that: ca-CondMat, ca-HepTh, ia-email-EU, soc-advogato, socfb-USFCA72, tech-as-caida2007 and
# web-spam. [The article](../docs/article.md) gives the medians for those alone. Three of them did
# serve to check the speed and the noise of the simulator.
#
# ## Which rival is strongest?
#
# The table gives each rival's excess over our planners on the median network.

# %%
medians = pd.DataFrame({goal: rows.median() for goal, rows in excess.items()}).sort_values("end")
medians.set_axis(["More links, %", "More incidence, %"], axis=1).round(1)

# %% [markdown]
# To end the epidemic, the paper's link importance is the strongest rival. On a budget it is not.
# Betweenness and local flow then do better, since they cut whole regions off, and they are the two
# worst at ending the epidemic. So the question decides which links matter.
#
# ## Is the epidemic really over in 95% of runs?
#
# These are the shares of the new runs that were over in time. The search aims at 96%, so that 95%
# can be shown. A share from 1,024 runs has a standard error of 0.6 points.

# %%
ended = table[table["goal"] == "end"]
whose = np.where(ended["strategy"] == "eradicate", "eradicate", "The rivals")
shares = (100 * ended["extinct"]).groupby(whose).agg(["min", "mean", "max"])
shares.round(1).rename_axis(columns="Runs over in time, %")

# %% [markdown]
# ## Other rates and horizons
#
# Three small networks also meet with a slower disease over a shorter time, and with a faster one
# over a longer time. All three helped to tune the search, the slow setting included, so this is no
# independent test. `rho_ini` is the incidence of the intact network in the equations.

# %%
keys = ["goal", "mu", "rho_ini", "within", "network"]
against_the_best(tournament.standings(table[~first]).set_index(keys).sort_index())

# %% [markdown]
# We lose one of these twelve contests beyond the noise: on soc-wiki-Vote with the slow disease, the
# best rival needs 0.7% fewer links. The slow setting is also the least exact one. The epidemic
# there barely sustains itself, so a link more or less changes little, and on ca-CSphd the number of
# links that a rival needs can differ by more than a tenth between two searches.
#
# ## Where the rows come from
#
# `tournament.run` computes one contest, which takes from half a minute to several minutes. Here we
# compute two of its rows again: the intact network, and one rival on a budget.

# %%
live = tournament.sample(setting)
keys = ["network", "mu", "goal", "strategy"]
notebook.compare("tournament", live, on=keys, show=["removed", "incidence"])
