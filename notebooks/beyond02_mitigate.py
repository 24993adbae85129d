# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3 (ipykernel)
#     language: python
#     name: python3
# ---

# %% [markdown]
# # Beyond the paper: the most good from a few links
#
# *Nothing in this notebook is a result of the paper.*
#
# The paper removes links until the epidemic is gone, which on the air network takes more than half
# of all routes. Nobody can close that many. Suppose that you may close one in ten, and may cut off
# no airport. Which routes lower the incidence most? That is the question that `mitigate` answers.
#
# Here the **incidence** is the share of nodes that the link equations find infected in the long
# run. That is quick to compute, and right for large, well-connected networks. To plan for the real
# process over a stretch of time, give `mitigate` a horizon `within`, as in
# [the tournament](beyond03_tournament.ipynb).

# %% tags=["parameters"]
scale = "paper"  # or "quick": small stand-in networks
beta = 0.06  # these three are for the plan on the map
mu = 0.5
fraction = 0.1
recompute = False  # True computes the stored rows here instead: about 8 min of CPU time

# %%
from itertools import combinations

import matplotlib.pyplot as plt
import networkx as nx
import numpy as np
import pandas as pd
from matplotlib.lines import Line2D
from matplotlib.ticker import PercentFormatter

import elelib
from elelib.model.solver.system import LinkSystem
from elelib.networks.convert import as_network
from elelib.paper.networks import paper_network, title
from elelib.paper.notebook import Notebook
from elelib.paper.plots import maps, style
from elelib.paper.tables import mitigation
from elelib.paper.tables.mitigation import link_importance_plan

notebook = Notebook(
    "beyond02_mitigate", scale, tables=["mitigation"], networks=["air-transportation"]
)
style.use()

# %% [markdown]
# ## The idea
#
# Give each link a strength $x_e$ between 0 (removed) and 1 (intact), so that it infects with
# probability $x_e \beta$. The stationary probabilities $p$ solve the link equations,
# $F(p, x) = 0$, and $\rho = \mathbf{1} \cdot p / N$. Differentiating $F = 0$, with the Jacobian
# $J = \partial F / \partial p$,
#
# $$\frac{\partial \rho}{\partial x_e}
# = -\frac{1}{N}\, \mathbf{1} \cdot J^{-1} \frac{\partial F}{\partial x_e}
# = -\frac{1}{N}\, y \cdot \frac{\partial F}{\partial x_e},
# \qquad J^{\mathsf T} y = \mathbf{1}.$$
#
# The *adjoint* $y$ is the same for every link, so one linear solve prices them all. Its entry $y_i$
# counts all the infection that a little more at node $i$ would cause, however far away. The paper's
# link importance looks two steps ahead, and does not ask whether a node would have been infected
# anyway.
#
# Take a tiny case: a group of five who all meet, and a group of three, joined by two links. Here
# are both scores for each kind of link, beside what its removal really saves.

# %%
tiny = nx.disjoint_union(nx.complete_graph(5), nx.complete_graph(3))
tiny.add_edges_from([(3, 5), (4, 6)])
tiny = as_network(tiny)
state = elelib.solve(tiny, 0.4, 0.5)
system = LinkSystem(tiny, np.full(tiny.n_links, 0.4), 0.5)
system.solve()


def incidence_without(links):
    return elelib.solve(tiny.without(links), 0.4, 0.5).incidence


scores = tiny.link_table(
    importance=state.links.importance,
    gradient=system.gradient(),
    saved=[state.incidence - incidence_without([link]) for link in tiny.pairs()],
).round(4)
scores.drop_duplicates("saved").sort_values("saved").set_index(["source", "target"])

# %% [markdown]
# Link importance favours the large group, where the most infections pass. But its members are
# exposed from so many sides that one link less hardly helps them. The gradient sees that, and
# points to the small group.
#
# It also underestimates every saving, because a link counts for more as its neighbours weaken.
# Removals help each other in the same way: a hub or a clique yields little until most of its links
# are gone, and then a lot. Taking the best link again and again never starts on such a project. So
# `mitigate` does this:
#
# 1. **Relax.** Weaken all links. Find the allowed set with the largest sum of gradients, and move
#    the strengths a tenth of the way to that plan. Repeat (the Frank–Wolfe method), and remove the
#    links that were chosen most. The best set that splits nothing is
#    found by going down the ranking and skipping bridges, the links whose loss would split the
#    network. Li et al. (2023, arXiv:2303.09086) also use Frank–Wolfe steps to cut links against
#    an epidemic. They lower the network's leading singular values, and we lower the incidence.
# 2. **Compare** with link importance under the same limits, and near extinction with `eradicate`.
# 3. **Swap** the least useful removals for better ones, where the equations confirm a gain.
#
# Unlike `eradicate`, it proves nothing about the optimum. On the tiny case we can try every plan.

# %%
plans = combinations(tiny.pairs(), 3)
allowed = [links for links in plans if not tiny.without(links).components().any()]
by_importance = tiny.pairs(~link_importance_plan(tiny, 0.4, 0.5, 3))
print(f"Intact:            {state.incidence:.4f}")
print(f"Link importance:   {incidence_without(by_importance):.4f}")
print(f"Mitigate:          {incidence_without(elelib.mitigate(tiny, 0.4, 0.5, 3).removed):.4f}")
print(f"Best of {len(allowed)} plans: {min(map(incidence_without, allowed)):.4f}")

# %% [markdown]
# ## The real networks
#
# Both strategies get the same budget, and neither may split the network: link importance skips a
# link that has become a bridge. The equations are an approximation, so each pruned network is also
# simulated.

# %%
table, setting = notebook.table("mitigation", recompute), notebook.parameters("mitigation")
strategies = ["link_importance", "mitigate"]
real = table.query("experiment == 'networks'").pivot(index="network", columns="strategy")
real = real.sort_values(("incidence", "mitigate"), kind="stable")
swept = table.query("experiment == 'budgets'")
print(f"mu = {setting.mu}; Monte Carlo: {setting.steps:,} steps after {setting.transient:,}")

figure, panels = plt.subplot_mosaic("AB;AC", figsize=(style.PAGE, 5.2), width_ratios=[1.15, 1])
hollow = {"markerfacecolor": "none", "label": None, "elinewidth": 0.6, "markersize": 4.5}
ax, height = panels["A"], np.arange(len(real))
ax.hlines(height, 0, setting.incidence, color="#EEEEEE", linewidth=0.6, zorder=0)
ax.axvline(setting.incidence, color=style.GREY, linewidth=0.6)
for name in strategies:
    ax.plot(real.incidence[name], height + 0.17, **style.point(name))
    simulated = {"x": real.montecarlo[name], "xerr": 2 * real.stderr[name]}
    ax.errorbar(y=height - 0.17, **simulated, **style.point(name) | hollow)
ax.set_yticks(height, real.index)
ax.set(xlabel=r"Incidence $\rho$", xlim=(0, None), ylim=(-0.7, len(real) - 0.3))
ax.xaxis.set_major_locator(plt.MultipleLocator(0.05))
ax.set_title(rf"Budget of {setting.fraction:.0%}, from $\rho$ = {setting.incidence}")
for ax, (network, rate) in zip([panels["B"], panels["C"]], setting.swept, strict=True):
    rows = swept[swept.network == network]
    start = rows[rows.strategy == "intact"].head(1).assign(fraction=0)
    for name in strategies:
        curve = pd.concat([start, rows[rows.strategy == name]])
        ax.plot(curve.fraction, curve.incidence, **style.line(name))
        ax.errorbar(
            curve.fraction, curve.montecarlo, 2 * curve.stderr, **style.point(name) | hollow
        )
    ax.set(xlabel="Budget, as a share of the links", ylabel=r"Incidence $\rho$")
    ax.set_title(rf"{title(network)}, $\beta$ = {rate}")
    ax.xaxis.set_major_formatter(PercentFormatter(1, decimals=0))
handles = []
for name in strategies:
    label = style.LOOKS[name].label
    equations = style.point(name) | style.line(name) | {"label": f"{label}, equations"}
    simulation = {"markerfacecolor": "none", "label": f"{label}, Monte Carlo"}
    handles += [Line2D([], [], **equations), Line2D([], [], **style.point(name) | simulation)]
figure.legend(handles=handles, loc="outside lower center", ncols=2)
style.letter(panels.values())
notebook.save(
    figure,
    alt="Incidence left by mitigate and by link importance: on each real network with a tenth of "
    "the links removed, and against the budget on the air network and ca-GrQc.",
)

# %% [markdown]
# Error bars are two standard errors, and mostly smaller than the symbols. First, the two networks
# of panels B and C with a tenth of their links removed:

# %%
tenth = swept[swept.fraction == setting.fraction].set_index(["network", "strategy"])
names = {"removed": "Links removed", "components": "Pieces", "incidence": "ρ, equations"}
names |= {"montecarlo": "ρ, simulated", "stderr": "Standard error"}
tenth[list(names)].rename(columns=names).round(4)

# %% [markdown]
# On the air network link importance gains almost nothing at this budget, and `mitigate` takes off
# more than a quarter of the incidence. On ca-GrQc it takes off half. Simulation agrees. This is no
# fault of the paper's ranking, which aims at extinction: panels B and C show it catching up there.
#
# The stored rows come from `mitigation.run`. Here it computes those of one network again.

# %%
live = mitigation.sample(setting)
notebook.compare("mitigation", live, on=["experiment", "network", "strategy"], show=["incidence"])

# %% [markdown]
# ## Does simulation agree?
#
# Now all of panel A. A difference counts when it exceeds three standard errors.

# %%
for column, label in (("incidence", "Equations"), ("montecarlo", "Monte Carlo")):
    fall = 1 - real[column][strategies].div(real[column].intact, axis=0)
    print(
        f"{label}: the median fall is {fall.mitigate.median():.1%} with mitigate, "
        f"{fall.link_importance.median():.1%} with link importance"
    )
lead = real.montecarlo.link_importance - real.montecarlo.mitigate
clear = lead.abs() > 3 * np.hypot(real.stderr.link_importance, real.stderr.mitigate)
print(f"In simulation mitigate is clearly ahead on {(clear & (lead > 0)).sum()} of {len(real)}.")
print("It is not on:")
doubtful = real.loc[~clear | (lead < 0), ["incidence", "montecarlo"]]
doubtful.drop(columns="intact", level=1).astype(float).round(3)

# %%
error = (real.incidence - real.montecarlo).astype(float)
error.agg(["median", "max"]).round(4).rename_axis(columns="ρ, equations minus simulation")

# %% [markdown]
# On most networks the equations are accurate before and after pruning, and the gain is real.
# On socfb-nips-ego the two plans tie.
#
# **On two sparse networks it is not.** On the power grid, simulation reverses the verdict. Link
# importance leaves an epidemic that is weak everywhere: the equations sustain it, but by chance it
# dies out. The plan of `mitigate` is better only according to the equations. The nearly tree-like
# ca-CSphd points the same way, though a run of this length has not settled there. So on a sparse
# network with no large hubs, plan with `within=`, which is made for this case.
#
# ## The air network's plan

# %%
air = paper_network("small-air-transportation" if notebook.quick else "air-transportation")
budget = int(fraction * air.n_links)
pruned = {
    "link_importance": air.keep_links(link_importance_plan(air, beta, mu, budget)),
    "mitigate": air.without(elelib.mitigate(air, beta, mu, budget).removed),
}

figure, axes = plt.subplots(2, figsize=(style.PAGE, 2 * style.PAGE * maps.ASPECT + 0.8))
for ax, (name, rest) in zip(axes, pruned.items(), strict=True):
    look, after = style.LOOKS[name], elelib.solve(rest, beta, mu)
    maps.draw_world(ax)
    maps.draw_routes(ax, air.without(rest.pairs()), look.color, width=0.3, alpha=0.4, zorder=4)
    maps.draw_airports(ax, air, style.GREY, after.infected)
    closed = air.n_links - rest.n_links
    ax.set_title(rf"{look.label}: {closed:,} routes closed, $\rho$ = {after.incidence:.3f}")
style.letter(axes)
figure.supxlabel(
    "Lines are closed routes. A disc's area is the airport's probability of infection afterwards.",
    fontsize=7,
)
notebook.save(
    figure,
    "map",
    alt="Two world maps of the closed routes. Link importance closes routes between the largest "
    "hubs. Mitigate closes those into South America, Africa, southern Asia and Oceania.",
)

# %% [markdown]
# Routes are from OpenFlights and coastlines from Natural Earth.
#
# The two plans have little in common. Link importance closes routes between the great hubs, which
# stay infected through their other routes. `mitigate` gives up on the dense cores of Europe, the
# United States and China. It closes the gateways to the regions where the epidemic depends on being
# imported, and nearly frees South America, Southeast Asia and Oceania.
#
# ## Would a simple rule do as well?
#
# Link importance was not made for a small budget, so it is an easy rival. Here are two rules that
# know nothing of the epidemic, and the [greedy gradient](../docs/rivals.md#two-baselines). That
# rule may also plan for a lower β, and the equations choose its best plan. None may split the
# network.


# %%
def left_by(rule, share=1):
    """The network that a rule leaves, if it plans for this share of β."""
    result = elelib.compare(air, share * beta, mu, [rule], budget=budget, keep_connected=True)
    return air.without(result.plans[rule].removed)


greedy = [left_by("greedy_gradient", share) for share in (1, 0.8, 0.7, 0.6)]
remains = {
    "Intact": air,
    "Link importance": pruned["link_importance"],
    "Random": left_by("random"),
    "Degree ratio": left_by("degree_ratio"),
    "Greedy gradient": greedy[0],
    "The same at its best β": min(greedy, key=lambda rest: elelib.solve(rest, beta, mu).incidence),
    "Mitigate": pruned["mitigate"],
}
incidences = {
    label: {
        "ρ, equations": elelib.solve(rest, beta, mu).incidence,
        "ρ, simulated": elelib.simulate(rest, beta, mu, transient=2000, steps=4000).incidence,
    }
    for label, rest in remains.items()
}
pd.DataFrame(incidences).T.round(3)

# %% [markdown]
# Even random removal beats link importance here, and the greedy gradient at a lower β gets most of
# the gain of `mitigate`. So the large lead in the figure above is mostly a weakness of link
# importance. [The tournament](beyond03_tournament.ipynb) sets `mitigate` against strong rivals.
#
# ## Who loses
#
# Group the airports by the number of routes that they had. What share of them does each lose, on
# average, and by how much does the group's probability of infection fall?

# %%
size = pd.cut(air.degree, [0, 1, 5, 20, 100, np.inf], labels=["1", "2-5", "6-20", "21-100", "more"])
before, columns = elelib.solve(air, beta, mu).nodes.infected.groupby(size, observed=True), {}
for name, rest in pruned.items():
    after = elelib.solve(rest, beta, mu).nodes.infected.groupby(size, observed=True)
    lost = pd.Series(1 - rest.degree / air.degree).groupby(size, observed=True)
    columns[name, "routes lost, %"] = lost.mean()
    columns[name, "risk falls, %"] = 1 - after.mean() / before.mean()
groups = (100 * pd.DataFrame(columns)).round().astype(int)
groups.insert(0, ("airports", ""), before.size())
groups.rename_axis("routes")

# %% [markdown]
# Small airports gain most and lose few routes. The bill goes to the regional gateways, and it is
# very uneven:

# %%
lost = air.degree - pruned["mitigate"].degree
for airport in np.argsort(-lost, kind="stable")[:3]:
    print(f"{air.node_data['city'][airport]} loses {lost[airport]} of {air.degree[airport]} routes")

# %% [markdown]
# Three more measures of loss, with a tenth of the links removed: the nodes that had several links
# and are left with one, the nodes whose own probability of infection rises in the equations, and
# the mean number of hops from a sample of nodes to all others.

# %%
names = {"one_link": "Nodes left with one link", "risk_rises": "Nodes whose risk rises"}
names["distance"] = "Mean hops"
tenth[list(names)].rename(columns=names).round(2)

# %% [markdown]
# Here are the same measures over all the networks of panel A.

# %%
losses = {
    "left with one link, % of nodes": 100 * real.one_link / real.nodes,
    "paths longer by, %": 100 * (real.distance.div(real.distance.intact, axis=0) - 1),
    "nodes whose risk rises": real.risk_rises,
}
summary = {key: value[strategies].agg(["median", "max"]) for key, value in losses.items()}
pd.concat(summary).astype(float).round(1)

# %% [markdown]
# Nobody's risk rises. But "in one piece" is a weak promise. `mitigate` leaves dozens of airports
# hanging on a single route, where link importance leaves none, and it about doubles the number of
# flights in the average journey. It lowers the mean incidence and weighs nothing else. To spare
# what matters, name those links in `protected=`, or give each link a price with `cost=`.
