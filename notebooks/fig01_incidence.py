# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3 (ipykernel)
#     language: python
#     name: python3
# ---

# %% [markdown]
# # Figure 1: do the link equations predict the epidemic?
#
# Everything else in the paper rests on the Epidemic Link Equations. The paper claims that they
# agree closely with simulations of the epidemic for every infection probability, and give a good
# prediction of its *threshold* $\beta_c$, the lowest infection probability at which it lasts, even
# on networks with many triangles.

# %% tags=["parameters"]
network = None  # the paper's four; or a name, a file, or a list of them
beta = None  # the values at which to simulate: a grid from 0 to 1, or a number or a list
mu = 0.5
scale = "paper"  # or "quick": small stand-in networks
recompute = False  # True computes the stored rows here instead: about 7 min of CPU time

# %%
from dataclasses import replace

import matplotlib.pyplot as plt
import networkx as nx
import numpy as np
import pandas as pd

import elelib
from elelib.paper.claims.equations import largest_excess
from elelib.paper.intervals import interval, written
from elelib.paper.networks import paper_network, title
from elelib.paper.notebook import Notebook, each
from elelib.paper.plots import style
from elelib.paper.tables import susceptibility

notebook = Notebook("fig01_incidence", scale, tables=["incidence", "susceptibility"])
changed = notebook.departs([network, beta, mu], paper=[None, None, 0.5])
style.use()

# %% [markdown]
# ## The idea
#
# In each step an infected node infects each susceptible neighbour with probability $\beta$, and
# recovers with probability $\mu$. The *incidence* $\rho$ is the fraction of nodes that are infected
# once this has settled.
#
# The state $\sigma_i$ of node $i$ is susceptible ($S$) or infected ($I$), and $A_{ij}$ is 1 if a
# link joins $i$ and $j$. The equations follow the joint state of the two ends of every link, such
# as $\Phi_{ij} = P(\sigma_i = S, \sigma_j = I)$. A susceptible node $i$ escapes infection with
# probability
#
# $$q_i = \prod_{j} \left(1 - \beta A_{ij} h_{ij}\right), \qquad
#   h_{ij} = P(\sigma_j = I \mid \sigma_i = S) = \frac{\Phi_{ij}}{P(\sigma_i = S)}.$$
#
# The product is the one approximation: it treats the neighbours of a node as independent, given the
# state of that node. Here is what it gives on Zachary's karate club, which has 34 nodes.

# %%
club = nx.karate_club_graph()
print(f"ρ   = {elelib.solve(club, beta=0.2, mu=0.5).incidence:.8f}")
print(f"β_c = {elelib.threshold(club, mu=0.5):.8f}")

# %% [markdown]
# Now run the epidemic itself, with random numbers: a *Monte Carlo* simulation. On a finite network
# it dies out sooner or later, so the simulation is *quasistationary*: when nobody is left infected,
# it goes on from one of 50 configurations that it stored on the way.

# %%
elelib.simulate(club, beta=0.2, mu=0.5)

# %% [markdown]
# At $\beta = 0.2$ the two are close, though several standard errors apart. Below the threshold they
# answer different questions. The equations say that the epidemic is gone; the simulation says how
# large it is while it lasts, which is never less than one node.

# %%
print(f"Equations: ρ = {elelib.solve(club, 0.04, 0.5).incidence:.4f}")
elelib.simulate(club, 0.04, 0.5)

# %% [markdown]
# ## The figure
#
# Lines are the equations, circles are simulations, and the dotted line is the predicted threshold.
# A circle is open if the epidemic died out at least once while it was measured. Error bars are one
# standard error, mostly far smaller than the circles. The insets enlarge the threshold, where the
# full view would hide any disagreement.
#
# The defaults draw a stored table of a few hundred long simulations. Other parameters compute the
# rows here, with the calls below and with runs of 10,000 steps in place of 120,000.


# %%
def circle(graph, beta, mu, transient=5000, steps=5000, seed=1):
    run = elelib.simulate(graph, beta, mu, transient=transient, steps=steps, seed=seed)
    values = {"montecarlo": run.incidence, "stderr": run.stderr, "absorbed": run.absorbed}
    return point(graph, beta, mu, "montecarlo") | values


def point(graph, beta, mu, kind="equations"):
    incidence = elelib.solve(graph, beta, mu).incidence
    return {"network": graph.name, "kind": kind, "beta": beta, "equations": incidence}


def panel(graph, betas, mu):
    critical = elelib.threshold(graph, mu)
    if critical > 1:
        raise elelib.InputError(f"At μ = {mu}, no β sustains an epidemic on {graph.name}.")
    fine = np.r_[0:1:101j, critical * np.geomspace(1.01, 10, 40)]
    coarse = np.r_[0.05:1:20j, critical * np.geomspace(0.5, 6, 14)]
    rows = [point(graph, critical, mu, "threshold") | {"equations": 0.0}]
    rows += [point(graph, value, mu) for value in fine[fine <= 1]]
    betas = np.unique(coarse[coarse <= 1] if betas is None else betas)
    return rows + [circle(graph, value, mu) for (value,) in each(betas)]


parameters = notebook.parameters("incidence")
if changed:
    graphs = notebook.graphs(network or parameters.networks)
    table = pd.DataFrame([row for graph in graphs for row in panel(graph, beta, mu)])
else:
    table = notebook.table("incidence", recompute)

# %%
names = table["network"].unique() if changed else parameters.networks
networks = {name: dict(list(table[table["network"] == name].groupby("kind"))) for name in names}
thresholds = {name: rows["threshold"]["beta"].item() for name, rows in networks.items()}
blue, orange = style.LOOKS["link_importance"].color, style.LOOKS["eigenscore"].color


def draw(axes, rows, unit=1):
    """One network, with β in multiples of `unit`."""
    runs, critical = rows["montecarlo"], rows["threshold"]["beta"].item()
    curve = pd.concat([rows["equations"], rows["threshold"]]).sort_values("beta")
    axes.axvline(critical / unit, color=style.GREY, linestyle=":", label=r"Threshold $\beta_c$")
    axes.plot(curve["beta"] / unit, curve["equations"], color=blue, label="Link equations")
    marks = {"fmt": "o", "color": orange, "markersize": 3, "mew": 0.6, "elinewidth": 0.6}
    for died, label in [(False, "Monte Carlo"), (True, "Monte Carlo, with restarts")]:
        part = runs[(runs["absorbed"] > 0) == died]
        points = part["beta"] / unit, part["montecarlo"], part["stderr"]
        axes.errorbar(*points, mfc="white" if died else orange, label=label, **marks)


n_rows, n_columns = -(-len(networks) // 2), min(len(networks), 2)
size = (style.PAGE, 0.3 + (2.5 * n_rows if n_columns > 1 else 4))
figure, grid = plt.subplots(n_rows, n_columns, figsize=size, squeeze=False)
for axes in grid.flat[len(networks) :]:
    axes.set_axis_off()
for axes, (name, rows) in zip(grid.flat, networks.items(), strict=False):
    draw(axes, rows)
    axes.set_title(title(name), parse_math=False)
    axes.set(xlim=(-0.01, 1.01), ylim=(-0.01, 1.05 / (1 + mu)))
    axes.set(xlabel=r"Infection probability $\beta$", ylabel=r"Incidence $\rho$")
    inset = axes.inset_axes((0.55, 0.16, 0.42, 0.42))
    draw(inset, rows, thresholds[name])
    curve = rows["equations"].sort_values("beta")
    top = np.interp(2.2 * thresholds[name], curve["beta"], curve["equations"])
    inset.set(xlim=(0.4, 2.2), ylim=(-0.05 * top, top))
    inset.locator_params(axis="y", nbins=4)
    inset.set_xlabel(r"$\beta / \beta_c$", labelpad=0)
style.letter(grid.flat[: len(networks)])
figure.legend(*axes.get_legend_handles_labels(), loc="outside upper center", ncols=4)
notebook.save(
    figure,
    alt="Incidence against the infection probability on each network. At the defaults, the "
    "simulated points lie on the curve of the link equations, except close to the threshold.",
)

# %% [markdown]
# ## Where the stored rows come from
#
# They come from the same calls. At the defaults, we compute one circle of panel A again. The
# notebook stops if it differs from the stored row.

# %%
if not changed:
    run = parameters.transient, parameters.steps, parameters.seed
    row = circle(paper_network(parameters.networks[0]), 0.1, parameters.mu, *run)
    notebook.compare("incidence", pd.DataFrame([row]), on=["network", "kind", "beta"])

# %% [markdown]
# ## Do the incidences agree?
#
# The table gives the largest difference on each network, as equations minus simulation. A small
# difference can still be a large share of a small incidence. So the table also says by what share
# the equations are too high at worst, and from which $\beta$ onwards they are within 5%. At the
# defaults, the last row is a check that is not in the paper: a clustered network with more
# triangles, which [Fig. S3](figS03_clustered.ipynb) explains.


# %%
def agreement(rows):
    runs, critical = rows[rows["kind"] == "montecarlo"], rows["beta"].iloc[0]
    gap = runs["equations"] - runs["montecarlo"]
    worst = gap.abs().idxmax()
    close_from_here = (gap.abs() > 0.05 * runs["montecarlo"])[::-1].cumsum()[::-1] == 0
    return {
        "β_c": round(critical, 4),
        "largest difference in ρ": round(gap[worst], 4),
        "at β / β_c": round(runs["beta"][worst] / critical, 1),
        "largest excess, %": round(100 * largest_excess(rows).item()),
        "within 5% from β / β_c": round(runs["beta"][close_from_here].min() / critical, 1),
    }


by_network = table.groupby("network", sort=False)
pd.DataFrame({title(name): agreement(rows) for name, rows in by_network}).T

# %% [markdown]
# At the defaults the claim holds in absolute terms: no point is off by as much as 0.01. In relative
# terms it does not hold near the threshold. The largest errors are on the networks that are built
# from triangles and cliques, where neighbours are least independent, and there the equations
# overestimate. GrQc is the weak case. Its epidemic first lives in a few small groups of co-authors,
# which chance can clear, and the equations stay more than 5% too high over a wide range of $\beta$.
#
# That accuracy belongs to these intact networks. On a network that is nearly a tree, the equations
# are much too high. Where they give an incidence of 0.2 on ca-CSphd, the simulation gives 0.038
# less ([Eradicate](beyond01_eradicate.ipynb)). After link importance has cut that network, the gap
# is 0.113 ([Mitigate](beyond02_mitigate.ipynb)). So check any plan of your own by simulation.
#
# ## Would simpler equations do as well?
#
# The simplest equations keep one probability $p_i$ for each node, and treat all nodes as
# independent. The table gives their largest error on the two generated networks.


# %%
def by_nodes(graph, betas, mu, steps=100):
    """The stationary incidence of the equations for nodes, at each β."""
    adjacency = graph.adjacency()
    p = np.full((graph.n_nodes, len(betas)), 0.5)
    for _ in range(steps):
        escape = np.exp(adjacency @ np.log1p(-betas * p))
        p = (1 - p) * (1 - escape) + (1 - mu) * p
    return p.mean(axis=0)


errors = {}
for graph in graphs if changed else notebook.graphs(parameters.networks[:2]):
    runs = networks[graph.name]["montecarlo"]
    simple = by_nodes(graph, runs["beta"].to_numpy(), mu)
    errors[title(graph.name)] = {
        "equations for nodes": (simple - runs["montecarlo"]).abs().max(),
        "link equations": (runs["equations"] - runs["montecarlo"]).abs().max(),
    }
pd.DataFrame(errors).T.round(4)

# %% [markdown]
# The link equations are a few times more accurate. But the equations for nodes are only about 0.01
# off, so on these networks a small absolute error is not hard to reach.
#
# ## Is the threshold in the right place?
#
# On a finite network the simulated incidence rises smoothly, so the threshold has to be located in
# another way. The usual one is to find where the number of infected nodes $n$ fluctuates most. That
# is the peak of the *susceptibility*
#
# $$\chi = \frac{\langle n^2 \rangle - \langle n \rangle^2}{\langle n \rangle},$$
#
# where the brackets are means over the steps of a quasistationary run. Each run is measured in five
# consecutive blocks, and the bands are 95% intervals over those blocks. With your own parameters,
# the runs are a fifth as long as the stored ones.

# %%
setting = notebook.parameters("susceptibility")
if changed:
    shorter = replace(setting, mu=mu, transient=setting.transient // 5, steps=setting.steps // 5)
    scan = pd.concat(susceptibility.run(graph, shorter) for (graph,) in each(graphs))
else:
    scan = notebook.table("susceptibility", recompute)
peaks = susceptibility.peaks(scan)
scans = scan.groupby("network", sort=False)

n_rows, n_columns = len(scans) // 3 + 1, min(len(scans) + 1, 3)
figure, grid = plt.subplots(n_rows, n_columns, figsize=(style.PAGE, 0.5 + 1.7 * n_rows))
for axes, (name, rows) in zip(grid.flat, scans, strict=False):
    chi = interval(rows.set_index(rows["beta"] / rows["threshold"])["susceptibility"])
    band = chi["mean"] - chi["width"], chi["mean"] + chi["width"]
    axes.fill_between(chi.index, *band, color=orange, alpha=0.25, linewidth=0)
    axes.plot(chi["mean"], "o-", color=orange, markersize=2.5, linewidth=0.8, label="Monte Carlo")
    axes.axvline(1, color=style.GREY, linestyle=":", label=r"Predicted threshold $\beta_c$")
    axes.axvline(peaks[name].mean(), color=style.INK, linewidth=0.6, label="Simulated threshold")
    axes.set_title(title(name), parse_math=False)
    axes.set(xlabel=r"$\beta / \beta_c$", ylabel=r"Susceptibility $\chi$")
    axes.set_ylim(bottom=0)
for axes in grid.flat[len(scans) :]:
    axes.set_axis_off()
grid.flat[-1].legend(*grid.flat[0].get_legend_handles_labels(), loc="center")
style.letter(grid.flat[: len(scans)])
notebook.save(
    figure,
    "susceptibility",
    alt="Simulated susceptibility against the infection probability on each network. At the "
    "defaults, each curve peaks a little above the predicted threshold.",
)

# %%
predicted = scans["threshold"].first()
located = {
    "predicted β_c": predicted.round(4),
    "simulated": written(peaks * peaks.index.map(predicted), 4),
    "simulated over predicted": written(peaks, 2),
}
pd.DataFrame(located).rename(title).rename_axis(None)

# %% [markdown]
# At the defaults, the simulated threshold lies 14% to 24% above the predicted one. In $\beta$
# itself that is less than 0.01, but as a share of $\beta_c$ it is not small. On a finite network
# the peak also depends on the network's size, so the gap need not be an error of the equations. The
# [scorecard](claims.ipynb) runs two controls for that. GrQc has a second peak near $2\beta_c$, so
# one number describes its onset poorly.
#
# At the defaults, the call below checks the stored rows of one value of $\beta$.

# %%
if not changed:
    live = susceptibility.run(setting.networks[0], setting, points=slice(5, 6))
    notebook.compare("susceptibility", live, on=["network", "beta", "block"])

# %% [markdown]
# ## Where this differs from the paper
#
# - The two generated networks are our own draws from the paper's models. The clustered one has the
#   paper's $p = 0.8$, which gives fewer triangles than the paper says.
# - The air network has the paper's numbers of nodes and links, but comes from OpenFlights' files of
#   2017. GrQc, the network of co-authors in general relativity, is cut down to its largest
#   connected piece.
# - The paper gives neither its values of $\beta$ nor how a run starts. Ours starts with one end of
#   every link infected, and each $\beta$ is one independent run.
# - The paper does not measure the susceptibility.
