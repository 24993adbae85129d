# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3 (ipykernel)
#     language: python
#     name: python3
# ---

# %% [markdown]
# # Beyond the paper: how good are the two searches?
#
# *Nothing in this notebook is a result of the paper.*
#
# Given a horizon `within`, two planners search for a cut by simulation. `eradicate` seeks the
# fewest links that end the epidemic in time. `mitigate` seeks the lowest incidence for a budget of
# links. [The tournament](beyond03_tournament.ipynb) sets them against rivals. Here we set each
# against itself with one stage left out, and then against the best possible plan on tiny graphs.
# [The model](../docs/model.md#planning-by-simulation) describes the stages.

# %% tags=["parameters"]
scale = "paper"  # or "quick": one small stand-in network
recompute = False  # True computes the stored rows here instead: over three hours of CPU time

# %%
from itertools import combinations

import matplotlib.pyplot as plt
import networkx as nx
import numpy as np
import pandas as pd

import elelib
from elelib.paper.notebook import Notebook
from elelib.paper.plots import style
from elelib.paper.standings import CONTEST, SCORES

notebook = Notebook("beyond09_searches", scale, tables=["tournament", "ablation"])
style.use()

# %% [markdown]
# ## What does each stage of a search gain?
#
# We play six of the tournament's networks again, with three seeds, and leave out one stage at a
# time. The six are no random sample: they were chosen so that each stage matters on some. The table
# says by how many percent the result is then worse, with its standard error, and how the CPU time
# changes. The last stage of `mitigate` falls back on the greedy gradient, which would hide the loss
# of another stage. So we measure the other stages in a search that lacks it.

# %%
whole = notebook.table("tournament", recompute)
lesser = notebook.table("ablation", recompute)
is_last = lesser["skipped"] == "greedy"
lacks_two = (lesser["goal"] == "budget") & ~is_last
pairing = {"on": [*CONTEST, "seed", "goal", "strategy"], "suffixes": ("", "_whole")}
lesser = pd.concat(
    [
        lesser[~lacks_two].merge(whole, **pairing),
        lesser[lacks_two].merge(lesser[is_last].drop(columns="skipped"), **pairing),
    ],
    ignore_index=True,
)
worse = {
    goal: 100 * (lesser[score] / lesser[f"{score}_whole"] - 1) for goal, score in SCORES.items()
}
lesser["worse"] = worse["end"].where(lesser["goal"] == "end", worse["budget"])
stages = lesser.groupby(["strategy", "skipped", "network"], sort=False).agg(
    worse=("worse", "mean"),
    stderr=("worse", "sem"),
    seconds=("seconds", "mean"),
    seconds_whole=("seconds_whole", "mean"),
)
notebook.export(stages.reset_index(), "ablation")
shown = stages["worse"].round(1).add(0).astype(str) + stages["stderr"].map(
    lambda x: f" ± {x:.1f}" if x == x else ""
)
times = stages.groupby(["strategy", "skipped"]).sum()
change = (100 * (times["seconds"] / times["seconds_whole"] - 1)).round().astype(int)
shown.unstack().assign(**{"CPU time, %": change})

# %% [markdown]
# On the small networks, the exchanges do most of the work of both planners. On the larger ones they
# often gain nothing, and the start decides. For `mitigate` that is the stationary plan on the air
# network, and the plans for a lower β on ia-reality and ia-email-EU. The restarts gain about 1%.
# The last stage gains on those two networks too, and takes about a third of the time.
#
# The clear gains of `eradicate`'s two starts are only tenths of a percent, since the exchanges make
# up for a poor start. Those starts also save time. Without the plan for the threshold,
# p2p-Gnutella08 takes twice as long. Without the degree product, the search ranks the links by
# their first degrees alone. On ia-email-EU it then takes over three times as long, for a slightly
# better plan.
#
# ## How far from the best possible plan?
#
# On eight nodes we can try every cut, and need no simulation. The epidemic has only $2^8$ states,
# so we follow the exact chance of each. It starts from the law that it has while it lasts.

# %%
STATES = (np.arange(2**8)[:, None] >> np.arange(8)) & 1
BETA, MU, STEPS, BUDGET = 0.3, 0.4, 30, 3


def transitions(graph, cut):
    """The chance of going from each state to each other in one step."""
    contacts = nx.to_numpy_array(graph)
    for i, j in cut:
        contacts[i, j] = contacts[j, i] = 0
    infected = np.where(STATES, 1 - MU, 1 - (1 - BETA) ** (STATES @ contacts))
    chances = np.ones((len(STATES), 1))
    for node in infected.T[:, :, None]:
        chances = np.hstack([chances * (1 - node), chances * node])
    return chances


def exactly(graph, cuts):
    """For each cut, the chance that the epidemic is over in time, and its mean incidence."""
    start = np.linalg.matrix_power(transitions(graph, [])[1:, 1:], 256).sum(axis=0)
    found = []
    for cut in cuts:
        step, laws = transitions(graph, cut), [np.append(0, start / start.sum())]
        for _ in range(STEPS):
            laws.append(laws[-1] @ step)
        found.append((laws[-1][0], np.mean(laws[1:], axis=0) @ STATES.mean(axis=1)))
    return pd.DataFrame(found, columns=["over", "incidence"])


optimum = []
for seed in range(2 if notebook.quick else 6):
    graph = nx.gnm_random_graph(8, 12, seed=seed)
    ending = elelib.eradicate(graph, BETA, MU, within=STEPS).removed
    spending = elelib.mitigate(graph, BETA, MU, BUDGET, False, within=STEPS).removed
    fewest = len(ending)
    while exactly(graph, combinations(graph.edges, fewest - 1))["over"].max() >= 0.95:
        fewest -= 1
    plans = exactly(graph, [ending, spending])
    left = exactly(graph, combinations(graph.edges, BUDGET))["incidence"]
    optimum.append(
        {"nodes": len(graph), "size": graph.size(), "within": STEPS, "budget": BUDGET}
        | {"links": len(ending), "fewest": fewest, "over": plans["over"][0]}
        | {"incidence": plans["incidence"][1], "lowest": left.min(), "typical": left.median()}
    )
optimum = pd.DataFrame(optimum).rename_axis("graph")
notebook.export(optimum.reset_index(), "optimum")

figure, axes = plt.subplots(1, 2, figsize=(style.PAGE, 2.2))
best = {"marker": "_", "markersize": 16, "linestyle": "none", "color": style.INK}
axes[0].plot(optimum["fewest"], **best)
axes[0].plot(optimum["links"], **style.point("eradicate"))
axes[1].plot(optimum["incidence"], **style.point("mitigate"))
axes[1].plot(optimum["lowest"], **best, label="Best of all cuts")
axes[1].plot(optimum["typical"], **best | {"color": style.GREY}, label="Median cut")
axes[0].set(xlabel="Graph", ylabel="Links of 12 to end the epidemic", ylim=(0, 8))
axes[1].set(xlabel="Graph", ylabel="Incidence with 3 links removed", ylim=(0, None))
figure.legend(loc="outside right center")
style.letter(axes)
notebook.save(figure, alt="The plans of both planners beside the best cuts of tiny graphs.")

# %% [markdown]
# `eradicate` is not exact, even here. It finds a smallest cut on about half of these graphs, and on
# the others removes one link more. On graphs this small, `mitigate` simulates every cut, so only
# noise can keep it from the best. That says nothing of its search on large networks, where no
# optimum is known.
