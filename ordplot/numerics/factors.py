"""This module finds the maximum-likelihood factors of a correlation matrix R (Jöreskog 1967).

The model is R ≈ Σ = Λ·Λ′ + Ψ, with loadings Λ and diagonal uniquenesses Ψ. For any Ψ the best Λ
has a closed form, so only Ψ is searched for.
"""

from dataclasses import dataclass

import numpy as np

from ordplot.numerics.arrays import Array

LEAST_UNIQUENESS = 0.005  # the bound of R's factanal
_STEP = 0.01  # short first steps keep the descent in the basin where it starts
_STOPPING = {"ftol": 1e-15, "gtol": 1e-11, "maxiter": 5000}  # as far as rounding allows
_OUT_OF_ITERATIONS = 1  # a status of SciPy's L-BFGS-B


@dataclass(frozen=True)
class Factors:
    """A fitted factor model, in the rotation that makes Λ′·Ψ⁻¹·Λ diagonal."""

    loadings: Array
    uniquenesses: Array
    discrepancy: float
    n_iter: int
    converged: bool


def _best_loadings(r: Array, psi: Array, k: int) -> tuple[float, Array]:
    """Give the least discrepancy for these uniquenesses, and the loadings that reach it.

    Let √Ψ⁻¹·R·√Ψ⁻¹ have eigenvalues θ and vectors Ω. Then Λ = √Ψ·Ω·√(θ − 1) on the first k, and
    the discrepancy is Σ(θ − log θ − 1) over those that no factor accounts for.
    """
    root = np.sqrt(psi)
    values, vectors = np.linalg.eigh(r / np.outer(root, root))
    values = values[::-1]
    vectors = vectors[:, ::-1]
    unexplained = np.append(np.minimum(values[:k], 1), values[k:])
    loadings = root[:, None] * vectors[:, :k] * np.sqrt(np.maximum(values[:k] - 1, 0))
    return float(np.sum(unexplained - np.log(unexplained) - 1)), loadings


def discrepancy(psi: Array, r: Array, k: int) -> tuple[float, Array]:
    """Compute log|Σ| + tr(R·Σ⁻¹) − log|R| − p, and its gradient diag(Σ − R) / Ψ²."""
    value, loadings = _best_loadings(r, psi, k)
    communalities = np.sum(loadings**2, axis=1)
    return value, (communalities + psi - 1) / psi**2


def maximum_likelihood(problem: tuple[Array, int], seed: int | None) -> Factors:
    """Minimise the discrepancy from Jöreskog's start, or from the random one that `seed` gives.

    `problem` holds R and the number of factors.
    """
    from scipy.optimize import minimize

    r, k = problem
    p = len(r)
    # A uniqueness is at most 1 / (R⁻¹)ᵢᵢ, which is what the other variables leave unexplained.
    # The start is a share of that.
    share = 1 - k / (2 * p) if seed is None else np.random.default_rng(seed).random(p)
    start = np.maximum(share / np.diag(np.linalg.inv(r)), LEAST_UNIQUENESS)

    def in_steps(x: Array) -> tuple[float, Array]:
        value, gradient = discrepancy(_STEP * x, r, k)
        return value, _STEP * gradient

    end = minimize(
        in_steps,
        start / _STEP,
        jac=True,
        method="L-BFGS-B",
        bounds=[(LEAST_UNIQUENESS / _STEP, 1 / _STEP)] * p,
        options=_STOPPING,
    )
    psi = _STEP * end.x
    _, loadings = _best_loadings(r, psi, k)
    return Factors(loadings, psi, float(end.fun), end.nit, end.status != _OUT_OF_ITERATIONS)


def score_weights(loadings: Array, uniquenesses: Array, regression: bool = True) -> Array:
    """Find the matrix that takes centred variables to factor scores.

    It is Ψ⁻¹Λ·(Λ′Ψ⁻¹Λ + I)⁻¹ for regression scores, and the same without I for Bartlett's.
    """
    relative = loadings / uniquenesses[:, None]
    precision = loadings.T @ relative
    if regression:
        precision = precision + np.eye(loadings.shape[1])
    return relative @ np.linalg.inv(precision)
