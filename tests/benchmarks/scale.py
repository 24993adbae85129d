"""Large networks, the cost of one sweep, and the start of a new process."""

import json
import math
import os
import subprocess
import sys
import tempfile
from functools import partial
from pathlib import Path

import numpy as np
from scipy import sparse

import elelib
from elelib.model.solver.krylov import product
from elelib.model.solver.system import LinkSystem
from elelib.networks.convert import as_network
from tests.benchmarks.comparisons import INCIDENCE, MU
from tests.benchmarks.report import ROOT
from tests.benchmarks.timing import best, best_time, timed

BETA = 0.1
SIZES = (10**5, 10**6, 10**7)
DEPENDENCIES = "import numba, numpy, pandas, scipy.sparse"
FIRST_SOLVE = """
import elelib, numpy, scipy.sparse
elelib.solve(scipy.sparse.csr_array(1 - numpy.eye(10)), 0.2, 0.5)
"""


def size_rows(_networks):
    """Each size in a process of its own, whose peak memory is then that of `solve` alone."""
    elelib.solve(random_matrix(1000), BETA, MU)  # Fills the cache of compiled kernels.
    rows = []
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "matrix.npz")
        for n_links in SIZES:
            sparse.save_npz(path, random_matrix(n_links), compressed=False)
            rows.append(json.loads(_python("-m", __name__, path)[1]))
    return rows


def planner_rows(_networks):
    """The planners by simulation over 365 steps, with a tenth of the links for `mitigate`."""
    rows = []
    for n_links in (200, 20_000, 200_000):  # The first compiles the kernels.
        network = as_network(random_matrix(n_links))
        model = network, elelib.beta_for_incidence(network, INCIDENCE, MU), MU
        ending = partial(elelib.eradicate, *model, within=365)
        spending = partial(elelib.mitigate, *model, n_links // 10, within=365)
        size = {"network": "random", "nodes": network.n_nodes, "links": network.n_links}
        rows.append(size | {"eradicate_s": timed(ending)[0], "mitigate_s": timed(spending)[0]})
    return rows[1:]


def startup_rows(_networks):
    _python("-c", FIRST_SOLVE)  # Fills the cache of compiled kernels.
    ours_s, peer_s = (
        best(partial(_python, "-c", code), seconds=math.inf, most=4)[0]
        for code in (FIRST_SOLVE, DEPENDENCIES)
    )
    return [{"ours_s": ours_s, "peer_s": peer_s}]


def random_matrix(n_links):
    """A random graph with mean degree 6 and degrees that fall as k^-3, numbered at random."""
    rng, n = np.random.default_rng(0), n_links // 3
    first, second = rng.permutation(n).astype(np.int32)[
        (n * rng.random((2, n_links)) ** 2).astype(int)
    ]
    proper = first != second
    links = sparse.csr_array((proper, (first, second)), shape=(n, n))
    return (links + links.T).astype(float)


def _python(*arguments):
    """The CPU seconds and the output of a new Python process."""
    start = os.times()
    output = subprocess.check_output([sys.executable, *arguments], cwd=ROOT, text=True)
    end = os.times()
    spent = end.children_user + end.children_system - start.children_user - start.children_system
    return spent, output


def _sweep(network, beta):
    """The two passes over the links in which `solve` spends its time, and SciPy's product."""
    system = LinkSystem(network, np.full(network.n_links, beta), MU)
    x, out, adjacency = system.infected(), np.empty(network.n_nodes), network.adjacency()
    passes = {
        "sweep_s": system._linearise,
        "product_s": partial(product, system._jacobian, x, out),
        "scipy_s": partial(adjacency.__matmul__, x),
    }
    times = {key: best_time(call, seconds=1, most=200)[0] for key, call in passes.items()}
    return {"links": network.n_links, **times}


def _peak_bytes():
    """The most memory that this process has held. getrusage would count its parent's too."""
    status = Path("/proc/self/status")
    if not status.exists():
        return None
    return 1024 * int(status.read_text().split("VmHWM:")[1].split()[0])


def _size(path):
    elelib.solve(random_matrix(1000), BETA, MU)
    before = _peak_bytes()
    matrix = sparse.load_npz(path)
    seconds, incidence = timed(lambda: elelib.solve(matrix, BETA, MU).incidence)
    memory = {"start_bytes": before, "peak_bytes": _peak_bytes()}
    return {
        "solve_s": seconds,
        "incidence": incidence,
        **memory,
        **_sweep(as_network(matrix), BETA),
    }


if __name__ == "__main__":
    print(json.dumps(_size(sys.argv[1])))
