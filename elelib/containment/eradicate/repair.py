"""Cut links until the rest are below threshold, and put back those that fit."""

from dataclasses import replace

import numpy as np

from elelib.containment.eradicate.quadratic import Quadratic
from elelib.networks.components import component_roots


def seal(form: Quadratic) -> Quadratic:
    """`form`, changed so that its protected links pass the test with its margin.

    A component of them may lie at the threshold itself. It can then take no further link, so
    those are ruled out, and the component is treated as if it transmitted nothing.
    """
    source, target = form.source, form.target
    while True:
        live = form.protected & (form.a > 0)
        below, x = form.witness(live)
        if below:
            return form
        root = component_roots(form.n_nodes, source[live], target[live])
        room = np.bincount(root, x * form.part(live).slack(x))
        roots = root[source[live]]
        inside = root == roots[np.argmin(room[roots])]
        touches = (inside[source] | inside[target]) & (form.a > 0)
        load = np.where(touches & ~live, 2 * form.capacity + 1, form.load)
        form = replace(form, a=form.a * ~touches, g=form.g * ~touches, load=load)


def repair(form: Quadratic, kept: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """A subset of `kept` that is below threshold, and its witness.

    The protected links must pass the test by themselves: see `seal`.
    """
    kept, cuts = kept.copy(), 0
    while True:
        below, x = form.witness(kept)
        if below:
            return kept, x
        links = np.flatnonzero(kept & ~form.protected)
        free = form.part(links)
        source, target, merit = free.source, free.target, free.score(x) / form.worth[links]
        # A large network can be above threshold in many places at once. Take at most one link
        # from each, and more places as the count of cuts shows that there are many.
        peak = np.full(form.n_nodes, -np.inf)
        np.maximum.at(peak, source, merit)
        np.maximum.at(peak, target, merit)
        excess = -x * form.part(kept).slack(x)
        peaks = np.flatnonzero((merit >= peak[source]) & (merit >= peak[target]) & (merit > 0))
        peaks = peaks[excess[source[peaks]] + excess[target[peaks]] > 0]
        peaks = peaks[np.unique(source[peaks], return_index=True)[1]]
        peaks = peaks[np.unique(target[peaks], return_index=True)[1]]
        chosen = peaks[np.argsort(-merit[peaks], kind="stable")[: cuts // 4]]
        chosen = np.union1d(chosen, [np.argmax(merit)])
        kept[links[chosen]] = False
        cuts += chosen.size


def put_back(form: Quadratic, kept: np.ndarray, x: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """`kept`, whose witness is `x`, with further links that fit, and the new witness.

    Links that join two components go first, then those that strain the threshold least for their
    cost. Each trial solves the whole network, so a large one stops after a few links have failed.
    """
    queue = np.flatnonzero(~kept & form.allowed)
    batch, failures = 1, 4 if form.large else 20 + 50_000 // kept.size
    held = None
    while failures and queue.size:
        if held is None:
            held, others = form.part(kept), form.part(queue)
            strain, room = _strain(held, others, x)
            load = held.at_nodes(held.load)
            fullest = np.maximum(load[others.source], load[others.target])
            fits = (strain < room) & (fullest + others.load <= form.capacity * (1 + 1e-9))
            queue, strain = queue[fits], strain[fits]
            root = component_roots(form.n_nodes, held.source, held.target)
            inside = root[form.source[queue]] == root[form.target[queue]]
            queue = queue[np.lexsort((queue, strain / form.worth[queue], inside))]
            continue
        links, trial = queue[:batch], kept.copy()
        trial[links] = True
        below, found = form.witness(trial)
        if below:
            kept, x, queue, batch, held = trial, found, queue[batch:], 2 * batch, None
        elif links.size > 1:
            batch = max(1, links.size // 4)
        else:
            strain, room = _strain(held, form.part(queue[1:]), found)
            queue, failures = queue[1:][strain < room], failures - 1
    return kept, x


def _strain(held: Quadratic, others: Quadratic, x: np.ndarray) -> tuple[np.ndarray, float]:
    """How far each of `others` lowers x·H·x, once x adapts at one of its ends, and x·H·x.

    H is that of `held`. A link that lowers it to zero cannot be put back, now or after others.
    """
    slack = held.slack(x)
    at_source, at_target = (
        (pull - slack[end]) ** 2 / (held.diagonal[end] + others.g)
        for pull, end in zip(others.pulls(x), (others.source, others.target), strict=True)
    )
    return others.score(x) + np.maximum(at_source, at_target), float(np.sum(x * slack))
