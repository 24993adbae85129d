"""The paper's equations, transcribed literally, with no thought for speed beyond using NumPy.

Nothing here is shared with `elelib`. Arrays run over directed links: entry e is (i, j) and entry
e + L is (j, i), so ``phi`` holds Φ_ij = P(i susceptible, j infected) for both orientations.
"""

import numpy as np


class Literal:
    """The 3L link equations, iterated in time. `beta` is a number or one value per link."""

    def __init__(self, n_nodes, source, target, beta, mu, rho_0=0.5):
        self.n_nodes, self.mu = n_nodes, mu
        self.i = np.concatenate([source, target]).astype(np.intp)
        self.j = np.concatenate([target, source]).astype(np.intp)
        self.beta = np.tile(beta, 2) if np.ndim(beta) else beta
        self.phi = np.full(self.i.size, rho_0 * (1 - rho_0))
        self.theta = np.full(len(source), rho_0**2)

    @classmethod
    def of(cls, network, beta, mu):
        return cls(network.n_nodes, network.source, network.target, beta, mu)

    def step(self, damping=0.0):
        """One time step. Returns the largest change. Damping calms the oscillation at μ = 1."""
        mu, n = self.mu, self.theta.size
        beta = self.beta[:n] if np.ndim(self.beta) else self.beta
        phi_ij, phi_ji, theta_i = self.phi[:n], self.phi[n:], self.theta
        theta_s = 1 - phi_ij - phi_ji - theta_i
        hostility = self.phi / (self.phi + np.tile(theta_s, 2))
        # q_ij is the product over all neighbours r of i, except j, of 1 − β h_ir.
        logs = np.log(1 - self.beta * hostility)
        q = np.exp(np.bincount(self.i, logs, self.n_nodes)[self.i] - logs)
        q_ij, q_ji = q[:n], q[n:]

        def next_phi(phi_ij, phi_ji, q_ij, q_ji):
            return (
                theta_s * q_ij * (1 - q_ji)
                + phi_ij * (1 - beta) * q_ij * (1 - mu)
                + phi_ji * mu * (1 - (1 - beta) * q_ji)
                + theta_i * mu * (1 - mu)
            )

        phi = np.concatenate(
            [next_phi(phi_ij, phi_ji, q_ij, q_ji), next_phi(phi_ji, phi_ij, q_ji, q_ij)]
        )
        theta = (
            theta_s * (1 - q_ij) * (1 - q_ji)
            + phi_ij * (1 - (1 - beta) * q_ij) * (1 - mu)
            + phi_ji * (1 - mu) * (1 - (1 - beta) * q_ji)
            + theta_i * (1 - mu) ** 2
        )
        change = max(np.abs(phi - self.phi).max(initial=0), np.abs(theta - theta_i).max(initial=0))
        if damping:
            phi, theta = phi + damping * (self.phi - phi), theta + damping * (theta_i - theta)
        self.phi, self.theta = phi, theta
        return change

    def converge(self, change=1e-14, damping=0.0, max_steps=200_000):
        """Iterate until a step changes nothing by more than `change`."""
        for _ in range(max_steps):
            if self.step(damping) <= change:
                return self
        raise RuntimeError("The literal iteration did not converge.")

    def keep(self, mask):
        """Drop the links where `mask` is false. The rest keep their state, as a warm start."""
        both = np.tile(mask, 2)
        self.i, self.j, self.phi = self.i[both], self.j[both], self.phi[both]
        self.theta = self.theta[mask]
        self.beta = self.beta[both] if np.ndim(self.beta) else self.beta

    def infected(self):
        """P(j infected) = Σ_i (Φ_ij + Θ^I_ij) / k_j, and 0 for an isolated node."""
        total = np.bincount(self.j, self.phi + np.tile(self.theta, 2), self.n_nodes)
        return total / np.maximum(np.bincount(self.j, minlength=self.n_nodes), 1)

    def incidence(self):
        return self.infected().mean()

    def importance(self):
        """I_ij = n_ij + n_ji, with n_ij = β Φ_ji Σ_r A_jr β Φ_rj / (Φ_rj + Θ^I_rj)."""
        infected = np.maximum(self.phi + np.tile(self.theta, 2), 1e-300)
        onward = np.bincount(self.j, self.beta * self.phi / infected, self.n_nodes)
        directed = self.beta * self.phi * onward[self.i]
        return directed[: self.theta.size] + directed[self.theta.size :]


def largest_eigenvalue_of_b(adjacency, beta, mu):
    """Λ_max of B_ij = (1 − Υ) A_ij − Υ k_i δ_ij, for a dense adjacency matrix."""
    upsilon = beta * (1 - mu) / (mu * (2 - mu) + 2 * beta * (1 - mu))
    b = (1 - upsilon) * adjacency - upsilon * np.diag(adjacency.sum(axis=1))
    return np.linalg.eigvalsh(b)[-1]
