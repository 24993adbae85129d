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
# Here they meet the paper's five strategies and [eight more rivals](../docs/rivals.md).

# %% tags=["parameters"]
scale = "paper"  # or "quick": one small stand-in network
beta = 0.25  # these three are for the star
mu = 0.5
within = 100
recompute = False  # True computes the stored rows here instead: over three hours of CPU time

# %%
import matplotlib.pyplot as plt
import networkx as nx
import numpy as np
import pandas as pd
from IPython.display import display
from matplotlib.colors import SymLogNorm
from scipy.stats import spearmanr

import elelib
from elelib.paper.networks import title
from elelib.paper.notebook import Notebook
from elelib.paper.plots import style
from elelib.paper.standings import (
    CONTEST,
    PLANNERS,
    SCORES,
    by_margin,
    median_interval,
    with_lower_beta,
)
from elelib.paper.tables import tournament
from elelib.plots.looks import LOOKS

notebook = Notebook(
    "beyond03_tournament",
    scale,
    tables=["tournament", "lower_beta"],
    networks=["ca-CSphd"],
)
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
# other. [The model](../docs/model.md#planning-by-simulation) describes the searches.
#
# ## The tournament
#
# The contests are on the air network and on every real network of the paper that has up to 100,000
# links. The recovery probability is $\mu = 0.5$, and $\beta$ gives each intact network an incidence
# of 0.2 in the equations. Any plan may split the network.
#
# A rival gives an order of links, and plays with
# [the best of its variants and batch sizes](../docs/rivals.md#in-the-tournament). To end the
# epidemic, it removes the fewest links from the top of its list that pass the test which
# `eradicate` uses. Every plan is then judged on new runs, and we compare the means over the seeds.
# [Batches matter](beyond06_batches.ipynb) a great deal. For a contest on your own network, call
# `elelib.compare`.
#
# Our planners also try plans that were made for a lower β, so the rivals that depend on β get
# the same choice. They make it on runs other than those that judge them.
#
# The *untuned* networks played no part in choosing the stages and constants of our searches, though
# we saw their results. They are the fairer test, so they come first, above the gap.

# %%
at_true_beta = notebook.table("tournament", recompute)
table = with_lower_beta(at_true_beta, notebook.table("lower_beta", recompute))
setting = notebook.parameters("tournament")
print("Seeds for each contest: {} up to 20,000 links, and {} above.".format(*setting.seeds))
GOALS = {"end": "Links to end the epidemic", "budget": "Incidence on a budget"}


def at_first(rows):
    """True for the rows of the main setting."""
    return (rows[CONTEST[1:]] == list(setting.settings[0])).all(axis=1)


def by_strategy(goal, column):
    """The mean over the seeds, with a row for each network and a column for each strategy."""
    rows = table[at_first(table) & (table["goal"] == goal) & (table["strategy"] != "none")]
    return rows.pivot_table(column, "network", "strategy")


everywhere = by_margin(table)
results = everywhere[at_first(everywhere)].set_index(["goal", "network"])
ranking = results.loc["end"].sort_values(["untuned", "saved"], ascending=False, kind="stable")
order = ranking.index
savings = {}  # What our planner saves of each rival's links or incidence, in percent.
for goal, planner in PLANNERS.items():
    scores = by_strategy(goal, SCORES[goal]).loc[order]
    savings[goal] = 100 * (1 - scores.drop(columns=planner).rdiv(scores[planner], axis=0))

height = np.arange(len(order)) + 0.5 * ~ranking["untuned"].to_numpy()
figure, axes = plt.subplots(1, 2, figsize=(style.PAGE, 1.3 + 0.15 * len(order)), sharey=True)
shade = SymLogNorm(1, vmin=0, vmax=100, clip=True)
headings = ["Links to end the epidemic, % saved", "Incidence with a tenth of the links, % saved"]
for ax, rows, heading in zip(axes, savings.values(), headings, strict=True):
    rows = rows[rows.median().sort_values(kind="stable").index]
    for y, values in zip(height, rows.to_numpy(), strict=True):
        for x, value in enumerate(values):
            depth, best = 0.85 * shade(value), value == values.min()
            colour = plt.cm.Blues(depth) if round(value, 1) >= 0 else "#F5C9A0"
            frame = {"edgecolor": style.INK if best else "white", "zorder": 1 + best}
            ax.add_patch(plt.Rectangle((x - 0.5, y - 0.5), 1, 1, facecolor=colour, lw=0.6, **frame))
            text = f"{value:.0f}" if abs(value) >= 9.95 else f"{round(value, 1) + 0:.1f}"
            ink = {"color": "white" if depth > 0.6 else style.INK, "size": 6}
            ax.text(x, y, text.replace("-", "−"), ha="center", va="center_baseline", **ink)
    labels = [LOOKS[name].label for name in rows]
    ax.set_xticks(range(len(labels)), labels, rotation=50, ha="right", rotation_mode="anchor")
    ax.set(title=heading, xlim=(-0.55, len(labels) - 0.45), ylim=(height[-1] + 0.6, -0.6))
    ax.tick_params(length=0)
    ax.spines[:].set_visible(False)
axes[0].set_yticks(height, [title(name) for name in order])
style.letter(axes)
notebook.save(
    figure,
    alt="For each real network and each rival, the share of the rival's links that eradicate "
    "saves, and the share of its incidence that mitigate saves.",
)
notebook.export(pd.concat(savings, names=["goal"]).reset_index(), "savings")

# %% [markdown]
# Each cell says how many percent of a rival's links or incidence our planner saves, and an orange
# cell is a rival that does better. A frame marks the best rival on each network. The next table
# gives the numbers against that rival, with 95% intervals over the seeds.
#
# A contest is won or lost only if the difference passes two tests, and is otherwise level. It must
# exceed the margin by which [the scorecard](claims.ipynb) judges the paper: 1% of the network's
# links, or 0.01 in the incidence. And it must be more than luck, by a test that allows for all the
# contests (Welch's test with Holm's correction, at 5%).


# %%
def against_the_best(rows):
    """One line per contest, with the columns of both goals."""
    parts = {}
    for goal, form in (("end", "{:,.0f}"), ("budget", "{:.4f}")):
        part = rows.loc[goal]
        noise = part["noise"].map(lambda x: f" ± {100 * x:.1f}" if x == x else "")
        parts[GOALS[goal]] = pd.DataFrame(
            {
                "Ours": part["score"].map(form.format),
                "Best rival": part["rival"].map(lambda name: LOOKS[name].label),
                "We save, %": (100 * part["saved"]).round(1).add(0).astype(str) + noise,
                "Verdict": part["verdict"],
            }
        )
    return pd.concat(parts, axis=1)


against_the_best(results).loc[order]

# %% [markdown]
# ## On the median network
#
# The intervals below treat the networks as a sample, and hold the median with a chance of at least
# 95%.


# %%
def with_interval(values):
    """The median of some shares and its interval, in percent."""
    median, low, high = 100 * median_interval(values)
    return f"{median:.1f}" + (f" ({low:.1f} to {high:.1f})" if low == low else "")


summary = {}
for goal, heading in GOALS.items():
    rows = results.loc[goal]
    for group, part in (("Untuned", rows[rows["untuned"]]), ("All", rows)):
        if len(part):
            verdicts = (
                part["verdict"].value_counts().reindex(["won", "level", "lost"], fill_value=0)
            )
            summary[heading, f"{group} networks"] = {
                "Median saving, %": with_interval(part["saved"]),
                "Smallest, %": round(100 * part["saved"].min(), 1),
                "Largest, %": round(100 * part["saved"].max(), 1),
                **verdicts.rename(str.capitalize),
            }
pd.DataFrame(summary).T

# %% [markdown]
# The median savings are small. About half of the contests to end the epidemic are level, and so are
# nearly all on a budget. There the margin of 0.01 also hides large savings of a small incidence, as
# on the power grid.
#
# What a planner gains depends on the network. On the dense social networks the epidemic lives
# everywhere at once. To end it there is to get near the equations' threshold, for which [the good
# rivals are within about 1% of a proven bound](beyond01_eradicate.ipynb).
#
# The median of six untuned networks is fragile: its interval spans all six savings. The tuned
# networks include the hardest cases for `eradicate`, so its untuned median is probably too high.
#
# ## What a lower β gives a rival
#
# The equations keep small clusters infected that in truth die out. At a lower β they give those up
# too, so a rule spends its links elsewhere. The table has our median saving against the best rival,
# with and without that choice.

# %%
fields = {"Rivals at the true β": by_margin(at_true_beta), "Rivals at their best β": everywhere}
saved = pd.concat({label: rows[at_first(rows)] for label, rows in fields.items()}, names=["field"])
groups = pd.concat({"Untuned": saved[saved["untuned"]], "All": saved}, names=["networks"])
medians = groups.groupby(["goal", "networks", "field"], sort=False)["saved"].median()
display((100 * medians).round(1).unstack(sort=False).loc[list(GOALS)].rename(GOALS))
levels = table.query("goal == 'budget' and strategy == 'greedy_gradient'")["level"]
print(f"On a budget, the greedy gradient plans at a median of {levels.median():.1f} β.")

# %% [markdown]
# **On a budget, a simple rule at a lower β gets most of the gain.** Against rivals at the true β,
# `mitigate` would seem far ahead. With the same choice, the greedy gradient comes within a few
# percent of it on most networks, and beats it on two. To end the epidemic, the choice helps the
# rivals on a few small networks, and does not move our median.
#
# ## What the savings cost
#
# Each planner lowers one number, and ignores all others. Here we set two of the others against
# those of the best rival on each network: the infection on the way, and the pieces that are left.

# %%
costs = []
for goal, planner in PLANNERS.items():
    found = results.loc[goal, ["rival", "saved"]].assign(goal=goal)
    for column in ("incidence", "components"):
        means = by_strategy(goal, column)
        found[column] = means[planner]
        found[f"rival_{column}"] = [means.loc[pair] for pair in found["rival"].items()]
    costs.append(found)
costs = pd.concat(costs).assign(more=lambda rows: rows["incidence"] / rows["rival_incidence"] - 1)
notebook.export(costs.reset_index(), "costs")
pd.DataFrame(
    {
        PLANNERS[goal]: {
            "More infection than the best rival, median, %": with_interval(rows["more"]),
            "The same at most, %": round(100 * rows["more"].max(), 1),
            "Median pieces left": round(rows["components"].median()),
            "Median pieces left by the best rival": round(rows["rival_components"].median()),
            "Networks that we split": sum(rows["components"] > 1),
            "Networks left in more pieces": sum(rows["components"] > rows["rival_components"]),
        }
        for goal, rows in costs.groupby("goal", sort=False)
    }
)

# %% [markdown]
# `eradicate` keeps as many links as the deadline allows, so under its plans the epidemic tends to
# fade more slowly. If the cases on the way matter to you, use `mitigate`. On a budget, the good
# plans cut nodes and groups off, and the best rival leaves about as many pieces as ours. Link
# importance leaves more infection, but tends to keep the network whole. Both planners take
# `keep_connected=True`.
#
# ## Which networks gain most?
#
# We try two explanations by their rank correlation with the saving. One is that a network is
# sparse. The other is that chance matters on it: the equations then overrate the intact network's
# incidence, because they keep small clusters infected that in truth die out.

# %%
intact = table[at_first(table) & (table["strategy"] == "none")].groupby("network")
intact = intact[["nodes", "links", "rho_ini", "incidence"]].mean()
traits = {
    "Mean degree": 2 * intact["links"] / intact["nodes"],
    "Error of the equations": intact["rho_ini"] - intact["incidence"],
}
tests = pd.DataFrame(
    [
        (goal, trait, *spearmanr(values[order], results.loc[goal, "saved"][order]))
        for goal in GOALS
        for trait, values in traits.items()
    ],
    columns=["goal", "trait", "correlation", "p"],
)
notebook.export(tests, "traits")
tests.replace(GOALS).set_index(["goal", "trait"]).round({"correlation": 2, "p": 4})

# %% [markdown]
# Sparseness explains little: its correlations could be luck. The error of the equations predicts
# the saving well. So a search by simulation pays where simulation and the equations disagree, which
# one call of `evaluate` can show beforehand. This is an observation on these networks, and we chose
# the second explanation after seeing the results.
#
# ## Which rival is strongest, and how long does each take?
#
# The table gives medians over the networks. A rival's time is that of the order with which it
# played at the true β, without the other orders and the simulations that chose among them. A
# planner's time is that of its whole search. All are CPU seconds on one thread of one machine.

# %%
methods = {}
for goal, planner in PLANNERS.items():
    methods[goal, "saved"] = savings[goal].assign(**{planner: 0.0}).median()
    methods[goal, "best"] = results.loc[goal, "rival"].value_counts()
    methods[goal, "seconds"] = by_strategy(goal, "seconds").median()
methods = pd.DataFrame(methods).sort_values(("end", "saved"), kind="stable")
notebook.export(
    methods.stack(0).dropna(how="all").reset_index(names=["strategy", "goal"]), "rivals"
)
names = {"saved": "We save, %", "best": "Times best rival", "seconds": "CPU, s"}
methods = methods.round(1).map(lambda x: f"{x:g}" if x == x else "")
methods.rename(index=lambda name: LOOKS[name].label, columns=GOALS | names)

# %% [markdown]
# To end the epidemic, link importance in fine batches is the strongest rival, and takes a small
# part of our time. On a budget it is no better than random removal, and the greedy gradient at a
# lower β is nearly always the best rival. So the question decides which links matter. The idea of
# the greedy gradient is from [Xian, Yang, Pan and Wang
# (2020)](https://arxiv.org/abs/2002.06567).
#
# ## Is the epidemic really over in 95% of runs?
#
# These are the shares of the new runs that were over in time. The search aims at 96%, so that 95%
# can be shown. A share from 1,024 runs has a standard error of 0.6 points.

# %%
ended = table[table["goal"] == "end"].merge(everywhere[["goal", *CONTEST, "rival"]])
ours, best = (ended["strategy"] == name for name in ("eradicate", ended["rival"]))
whose = np.select([ours, best], ["eradicate", "The best rival"], "The other rivals")
shares = (100 * ended["extinct"]).groupby(whose).agg(["min", "mean", "max"])
shares.round(1).rename_axis(columns="Runs over in time, %")

# %% [markdown]
# ## Other rates and horizons
#
# Three small networks also meet with a slower disease over a shorter time, and with a faster one
# over a longer time. These contests were used for tuning. `rho_ini` is the incidence of the intact
# network in the equations.

# %%
others = everywhere[~at_first(everywhere)].set_index(["goal", *CONTEST[1:], "network"])
against_the_best(others.sort_index())

# %% [markdown]
# [Another notebook](beyond09_searches.ipynb) asks what each stage of the two searches gains, and
# how far their plans are from the best possible on tiny graphs.
#
# ## Where the rows come from
#
# `tournament.run` computes one contest, which takes from half a minute to several minutes. Here we
# compute two of its rows again: the intact network, and one rival on a budget.
#
# The last stage of `mitigate` changes its plan only where the greedy gradient does better. The
# stored rows include that stage on the four networks where it does: ia-email-EU, ia-reality,
# soc-gplus and socfb-nips-ego. On the others, the plans and their times are without it.

# %%
live = tournament.sample(setting)
keys = ["network", "mu", "seed", "goal", "strategy"]
notebook.compare("tournament", live, on=keys, show=["removed", "incidence"])
