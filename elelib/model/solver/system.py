"""Newton's method on the link equations, warm-started while links are removed."""

import copy

import numpy as np

from elelib.errors import ConvergenceError
from elelib.model.solver import kernels
from elelib.model.solver.krylov import scaled, solve_linear
from elelib.model.solver.layout import Layout, lay_out
from elelib.networks.components import component_roots
from elelib.networks.network import Network

#: The bound on the error of every probability that `elelib.solve` returns.
TOLERANCE = 1e-10

_MAX_STEPS = 80
_ROUNDING = 1e-14


class LinkSystem:
    """The stationary state of a network, with one β per link.

    Newton's method starts above the solution, so that it descends to the endemic state where there
    is one. A small residual proves little near the threshold, so a state is accepted only with a
    certificate: a vector z > 0 with Jz ≈ 1, for the Jacobian J. It shows that the state is stable,
    which the disease-free one is not above threshold, and that the error is at most about max(z)
    times the residual. `solve_means` uses the transpose of J.

    Attributes
    ----------
    error : float
        The bound on the error of each probability. Infinite except after `solve`.
    """

    def __init__(self, network: Network, betas: np.ndarray, mu: float) -> None:
        self.network, self.mu, self.error = network, mu, np.inf
        self._nodes, self._links, self._source, self._target = lay_out(network)
        self._betas = betas.take(self._links)
        if mu > 1 - 1e-11:  # At β = μ = 1 the hostility is 0/0. Take the limit from below.
            self._betas = np.minimum(self._betas, 1 - 1e-11)
        self._p, self._theta = np.empty(network.n_nodes), np.empty(network.n_links)
        self._slot: np.ndarray | None = None
        self._removed = 0
        self._allocate()
        self._restart()

    def solve(self, tolerance: float = TOLERANCE) -> None:
        """Bring every probability within `tolerance` of the stationary state."""
        if self.error <= tolerance:
            return
        self._compact_if_due()
        if not self._newton(tolerance, forcing=0.03):
            self._recover(tolerance)
        if tolerance <= TOLERANCE and self._p.size and self._p.min() <= 2 * tolerance:
            self._compact(2 * tolerance)

    def solve_means(self, tolerance: float, among: np.ndarray | None = None) -> None:
        """Bring only the incidence within `tolerance`, and also that `among` whole components.

        The certificate is then a vector y with Jᵀy ≈ 1. To first order, a residual r leaves an
        error of y·r in the sum of all probabilities. The residual is seldom large at more than a
        few nodes, so this takes far fewer steps than a bound on every probability.
        """
        self._compact_if_due()
        weights = np.full(self._p.size, 1 / max(self.network.n_nodes, 1))
        if among is not None:
            weights[among[self._nodes]] = 1 / among.sum()
        if not self._newton(tolerance, 0.07, weights):
            self._recover(tolerance)

    def track(self) -> bool:
        """Follow a small change with one Newton step, and no bound on the error.

        False if the incidence moved by more than 2%, so that one step is not enough.
        """
        self._compact_if_due()
        before, residual = self.incidence, self._linearise()[0]
        if not (np.isfinite(residual) and np.isfinite(self._step(0.01 * residual))):
            return False
        return abs(self.incidence - before) <= 0.02 * before

    def remove(self, links: np.ndarray) -> None:
        """Take out the links at these positions of the network. The state stays, as a start."""
        self._betas[self._slots(links)] = 0
        self._removed += len(links)
        self.error = np.inf

    def confine(self, links: np.ndarray) -> None:
        """End the epidemic in each component that has none of these links.

        This is for a caller who knows that they are below threshold. If they are so only narrowly,
        Newton's method would take many steps to find it out.
        """
        roots, holds = self._roots(), np.zeros(self._p.size, dtype=bool)
        holds[roots.take(self._source.take(self._slots(links)))] = True
        dead = ~holds.take(roots)
        ended = np.flatnonzero(dead.take(self._source) | dead.take(self._target))
        self._removed += int(np.count_nonzero(self._betas[ended]))
        self._p[dead] = self._theta[ended] = self._betas[ended] = 0
        self.error = np.inf

    def _slots(self, links: np.ndarray) -> np.ndarray:
        """Where the arrays hold these links of the network, if they still do."""
        if self._slot is None:
            self._slot = np.full(self.network.n_links, -1)
            self._slot[self._links] = np.arange(self._links.size)
        slots = self._slot[links]
        return slots[slots >= 0]

    def _roots(self) -> np.ndarray:
        live = self._betas > 0
        return component_roots(self._p.size, self._source[live], self._target[live])

    def copy(self) -> "LinkSystem":
        """A system in the same state that goes on by itself."""
        twin = copy.copy(self)
        twin._p, twin._theta, twin._z = self._p.copy(), self._theta.copy(), self._z.copy()
        twin._betas = self._betas.copy()
        twin._allocate()
        return twin

    @property
    def incidence(self) -> float:
        """ρ, the mean of P(infected) over all nodes."""
        return float(self._p.sum()) / max(self.network.n_nodes, 1)

    @property
    def peak(self) -> float:
        """The largest P(infected)."""
        return float(self._p.max(initial=0))

    def infected(self) -> np.ndarray:
        """P(infected) of each node."""
        out = np.zeros(self.network.n_nodes)
        out[self._nodes] = self._p
        return out

    def both_infected(self) -> np.ndarray:
        """Θ^I of each link. The ends of a link that transmits nothing are independent."""
        p = self.infected()
        out = p[self.network.source] * p[self.network.target]
        out[self._links] = self._theta
        return out

    def importance(self) -> np.ndarray:
        """The epidemic importance of each link; 0 for a removed one."""
        out = np.zeros(self.network.n_links)
        kernels.link_importance(
            self._source, self._target, self._betas, self._p, self._theta, self._links, out
        )
        return out

    def gradient(self, tolerance: float = 1e-8) -> np.ndarray:
        """β_ij ∂ρ/∂β_ij for each link: to first order, the incidence that its removal saves.

        One solve with the transposed Jacobian gives it for all links, to a relative `tolerance`.
        """
        self._linearise()
        scale, adjoint = self._scale, self._scale.copy()
        transposed = (self._target, self._source, self._coupling, scale)
        if not solve_linear(*transposed, scale, adjoint, tolerance * scale.max(initial=0)):
            raise ConvergenceError("The gradient of the incidence did not converge.")
        out = np.zeros(self.network.n_links)
        state = (self._source, self._target, self._betas, self.mu, self._p, self._theta)
        kernels.link_gradient(*state, adjoint, self._links, out)
        return out / max(self.network.n_nodes, 1)

    def _allocate(self) -> None:
        n_nodes, n_links = self._p.size, self._theta.size
        self._coupling, self._response = np.empty((n_links, 2)), np.empty((n_links, 3))
        self._scale, self._residual = np.empty(n_nodes), np.empty(n_nodes)

    def _restart(self) -> None:
        state = (self._betas, self.mu, self._p, self._theta)
        kernels.mean_field_start(self._source, self._target, *state)
        self._z = np.zeros(self._p.size)
        self._gain = 30.0  # A guess at max(z), until the first certificate.

    def _linearise(self) -> tuple[float, float]:
        return kernels.linearise(
            self._source,
            self._target,
            self._betas,
            self.mu,
            self._p,
            self._theta,
            self._coupling,
            self._response,
            self._scale,
            self._residual,
        )

    def _certify(self, transposed: bool) -> bool:
        ones = np.ones(self._z.size)
        matrix = (self._source, self._target, self._coupling, self._scale)
        if transposed:
            matrix = (self._target, self._source, scaled(*matrix), ones)
        # With Jz ≥ 1/2 everywhere, the norm of the inverse of J is at most 2 max(z).
        if not solve_linear(*matrix, ones, self._z, 0.5):
            return False
        # Near β = μ = 1 some couplings are negative, and then z can be too. But there p is close
        # to 1/2, and so plainly not the disease-free solution.
        if self._z.min(initial=1) <= 0 and np.any((self._z <= 0) & (self._p < 0.4)):
            return False
        self._gain = 2 * float(np.abs(self._z).max(initial=0.5))
        return True

    def _step(self, goal: float, weights: np.ndarray | None = None) -> float:
        """Solve Newton's system to a residual of `goal`, and move. How far, or NaN on failure."""
        step = np.zeros(self._p.size)
        jacobian = (self._source, self._target, self._coupling, self._scale)
        if not solve_linear(*jacobian, self._residual, step, goal, weights):
            return np.nan
        return kernels.advance(
            self._source, self._target, self.mu, self._response, step, self._p, self._theta
        )

    def _newton(self, tolerance: float, forcing: float, weights: np.ndarray | None = None) -> bool:
        """Inexact Newton: each linear solve cuts the residual by `forcing` or more.

        The `tolerance` is on every probability, or on their sum with these `weights`.
        """

        def measure() -> tuple[float, float, np.ndarray | None]:
            """The residual's size, the error for each unit of it, and the weights in that size."""
            if weights is None:
                return largest, self._gain, None
            norm = weights * np.maximum(np.abs(self._z), 1)
            # Jᵀy may be as low as 1/2, and at a threshold the first order is half of the error.
            return float(np.einsum("i,i", norm, np.abs(self._residual))), 4, norm

        moved = previous = np.inf
        for _ in range(_MAX_STEPS):
            largest, lag = self._linearise()
            if not np.isfinite(largest):
                return False
            if weights is not None:  # The nodes' residual allows for the links' to first order.
                lag **= 2
            residual, gain, norm = measure()
            # Exactly at a threshold z has no bound, and the size of the step has to decide.
            stalled = largest <= _ROUNDING and moved <= tolerance
            if lag <= tolerance and (stalled or residual * gain <= tolerance):
                if not self._certify(transposed=weights is not None):
                    return False
                residual, gain, norm = measure()
                if stalled or residual * gain <= tolerance:
                    error = min(max(residual * gain, lag), tolerance)
                    self.error = error if weights is None else np.inf
                    return True
            # Means lag at nearly critical nodes, where a finer step would gain no more.
            finer = weights is None and previous < np.inf
            cut = min(forcing, (residual / previous) ** 2) if finer else forcing
            goal = max(cut * residual, min(0.5 * tolerance / gain, 0.1 * residual))
            if not np.isfinite(moved := self._step(goal, norm)):
                return False
            previous = residual or np.inf
        return False

    def _recover(self, tolerance: float) -> None:
        """Let the dynamics itself approach the solution, ever longer, until Newton succeeds.

        This happens near β = μ = 1, where neighbours alternate and mean field is a poor start, and
        at μ ≪ β, where two nodes on their own are all but critical.
        """
        self._restart()
        self._compact(0)
        for steps in (0, 8, 64, 512, 4096, 32768):
            self._restart()
            for _ in range(steps):
                state = (self._betas, self.mu, self._p, self._theta)
                kernels.half_step(self._source, self._target, *state)
            # In the corners of the (β, μ) square, rounding alone can exceed the usual tolerance.
            if any(self._newton(max(tolerance, least), forcing=1e-5) for least in (0, 1e-8)):
                self.error = min(self.error, tolerance)
                return
        self._restart()
        raise ConvergenceError(
            f"The link equations did not converge at beta = {self._betas.max():.12g} and "
            f"mu = {self.mu:g}."
        )

    def _compact_if_due(self) -> None:
        if self._removed > self._links.size // 16:
            self._compact(TOLERANCE / 100)

    def _compact(self, extinct: float) -> None:
        """Forget removed links, and components where no node exceeds `extinct`.

        Removing more links cannot bring an epidemic back. Nor can two nodes sustain one.
        """
        live, roots = self._betas > 0, self._roots()
        endemic = np.zeros(self._p.size, dtype=bool)
        endemic[roots[self._p > extinct]] = True
        kept = endemic[roots] & (np.bincount(roots)[roots] > 2)
        live &= kept[self._source]
        layout = Layout(self._nodes, self._links, self._source, self._target)
        self._nodes, self._links, self._source, self._target = layout.restricted(kept, live)
        self._betas, self._theta = self._betas[live], self._theta[live]
        self._p, self._z = self._p[kept], self._z[kept]
        self._slot, self._removed = None, 0
        self._allocate()
