"""Programs written against a release keep working: its imports, arguments and flags."""

import inspect
import subprocess
import sys
from importlib import import_module

import networkx as nx
import numpy as np
import pytest

import elelib
from elelib.cli import main

# What each release's notebooks and manual import, beyond what the releases before it do.
IMPORTS = {}
IMPORTS["4820eb2"] = {
    "elelib": "ConvergenceError InputError Network __version__ "
    "beta_for_incidence contain edge_betweenness eradicate load "
    "mitigate read_network simulate solve threshold",
    "elelib.cli_inputs": "column read_input read_protected",
    "elelib.cli_results": "check_folder plan_report printable save",
    "elelib.containment.plan": "Plan",
    "elelib.containment.ranking": "top",
    "elelib.containment.strategies": "STRATEGIES",
    "elelib.model": "equations meanfield",
    "elelib.model.equations": "half_step",
    "elelib.model.meanfield": "link_importance mean_degree",
    "elelib.model.montecarlo": "Simulation simulate_curve",
    "elelib.model.stationary": "StationaryState",
    "elelib.model.system": "LinkSystem",
    "elelib.model.threshold": "threshold_matrix",
    "elelib.networks": "generators",
    "elelib.networks.convert": "as_network",
    "elelib.networks.generators": "erdos_renyi gomez_gardenes_moreno holme_kim",
    "elelib.paper": "comparisons curves maps style",
    "elelib.paper.comparisons": "CONFIGURATION against_rivals coverage paired tally",
    "elelib.paper.curves": "describe five_panels giant_incidence incidence_at outcome "
    "overview select",
    "elelib.paper.maps": "ASPECT draw_airports draw_routes draw_world epidemic_maps label_cities",
    "elelib.paper.networks": "paper_network title",
    "elelib.paper.notebook": "Notebook",
    "elelib.paper.style": "GREY INK LEVELS LOOKS PAGE WIDE by_label letter line point use",
    "elelib.paper.tables": "descriptors world",
    "elelib.paper.tables.cost": "rank_and_remove",
    "elelib.paper.tables.descriptors": "LARGEST WHOLE describe printed_table realigned_table",
    "elelib.paper.tables.mitigation": "link_importance_plan",
    "elelib.paper.tables.world": "Parameters REGIONS describe remaining",
}
IMPORTS["4e57250"] = {
    "elelib": "evaluate evolve",
    "elelib.cli.inputs": "column read_input read_protected",
    "elelib.cli.results": "check_folder plan_report printable save",
    "elelib.containment.order": "removal_order",
    "elelib.model.epidemic": "as_epidemic",
    "elelib.model.evolution": "Evolution",
    "elelib.model.process.evaluation": "Evaluation MOST_HOURS check_work outward",
    "elelib.model.process.quasistationary": "Simulation",
    "elelib.model.solver.system": "LinkSystem",
    "elelib.paper": "claims",
    "elelib.paper.claims.equations": "iterate",
    "elelib.paper.intervals": "interval written",
    "elelib.paper.plots": "comparisons curves frames maps style",
    "elelib.paper.tables": "cost draws eradication mitigation percolation real susceptibility "
    "synthetic tournament",
}
IMPORTS["d6ccccb"] = {
    "elelib": "compare plot",
    "elelib.arguments": "percent",
    "elelib.cli.inputs": "checksum",
    "elelib.cli.nodes": "read_nodes",
    "elelib.paper.notebook": "FIGURES_VARIABLE each",
    "elelib.paper.standings": "CONTEST PLANNERS SCORES median_interval standings",
    "elelib.paper.tables": "closures refinement summing",
    "elelib.plots.looks": "LOOKS",
}

# The positional arguments in order, and then those that are given by name. A default stands in
# for those after the slash. No release took an argument or a flag away, so the last has them all.
ARGUMENTS = {
    "solve": ("graph beta mu", "/ weight closure"),
    "threshold": ("graph mu", "/ weight closure"),
    "beta_for_incidence": ("graph incidence mu", "/ weight imports closure"),
    "simulate": ("graph beta mu", "/ transient steps seed weight"),
    "evolve": ("graph beta mu steps", "/ start weight imports closure"),
    "evaluate": (
        "graph beta mu / removed",
        "within / runs start seed weight imports efficacy strict",
    ),
    "contain": ("graph beta mu / strategy batch seed", "/ weight protected until budget"),
    "eradicate": (
        "graph beta mu",
        "/ weight cost protected within confidence keep_connected imports seed",
    ),
    "mitigate": (
        "graph beta mu budget / keep_connected",
        "/ weight cost protected within imports seed",
    ),
    "compare": (
        "graph beta mu strategies",
        "/ within budget weight cost protected keep_connected batch until confidence runs imports "
        "start efficacy seed",
    ),
    "plot": ("result / ax", "/ y x label"),
    "edge_betweenness": ("graph", ""),
    "load": ("name", "/ step period"),
    "read_network": (
        "path",
        "/ time step period directed dayfirst source target header delimiter decimal comments "
        "encoding member sheet format missing",
    ),
}

SHARED_FLAGS = (
    "out beta incidence mu weight imports nodes time step period directed source target header "
    "no-header dayfirst delimiter decimal comments missing encoding member sheet format"
)
FLAGS = {
    "rank": "closure",
    "contain": "protected strategy batch seed budget until",
    "eradicate": "protected cost within seed confidence keep-connected",
    "mitigate": "protected cost within seed budget allow-split keep-connected",
    "evaluate": "removed within runs start efficacy seed",
}


def test_every_import_works_in_a_new_process():
    lines = [
        f"from {module} import {', '.join(names.split())}"
        for release in IMPORTS.values()
        for module, names in release.items()
    ]
    documented = [
        "import elelib",
        "elelib.model.stationary.StationaryState.nodes",
        "elelib.model.stationary.StationaryState.links",
        "elelib.model.montecarlo.Simulation",
        "elelib.containment.plan.Plan",
        "elelib.Network.n_nodes, elelib.Network.n_links, elelib.Network.without",
        "elelib.Network.largest_component, elelib.Network.to_networkx",
    ]
    subprocess.run([sys.executable, "-c", "\n".join(documented + lines)], check=True)


def test_an_old_name_is_the_new_module_itself():
    for old, new in elelib._compat.MOVED.items():
        assert import_module(old) is import_module(new)
        assert import_module(new).__spec__.name == new


@pytest.mark.parametrize("name", ARGUMENTS)
def test_a_function_takes_its_released_arguments_and_needs_no_other(name):
    signature = inspect.signature(getattr(elelib, name))
    every = [text.replace("/", "").split() for text in ARGUMENTS[name]]
    needed = [text.partition("/")[0].split() for text in ARGUMENTS[name]]
    for positional, named in (every, needed):
        bound = signature.bind(*positional, **{key: key for key in named})
        assert bound.arguments == {key: key for key in positional + named}


@pytest.mark.parametrize("command", FLAGS)
def test_a_command_has_its_released_flags(command, capsys):
    with pytest.raises(SystemExit):
        main([command, "--help"])
    words = capsys.readouterr().out.replace(",", " ").split()
    assert {f"--{flag}" for flag in f"{SHARED_FLAGS} {FLAGS[command]}".split()} <= set(words)


def test_the_command_runs_as_a_module():
    printed = subprocess.check_output([sys.executable, "-m", "elelib.cli", "--version"], text=True)
    assert printed == f"elelib {elelib.__version__}\n"


def test_the_solver_s_parts_are_called_as_they_were():
    from elelib.model.system import LinkSystem

    from elelib.model import equations
    from elelib.networks.convert import as_network

    network, betas = as_network(nx.karate_club_graph()), np.full(78, 0.2)
    system = LinkSystem(network, betas, 0.5)
    system.solve()
    p, theta = np.full(34, 0.5), np.full(78, 0.25)
    for _ in range(300):
        equations.half_step(network.source, network.target, betas, 0.5, p, theta)
    assert [system.incidence, p.mean()] == pytest.approx([0.37525064] * 2)
