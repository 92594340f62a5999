"""Maximum-likelihood factors of a correlation matrix."""

from dataclasses import dataclass

import numpy as np

from ordplot.numerics.arrays import Array

LEAST_UNIQUENESS = 0.005  # the bound of R's factanal
_STEP = 0.01  # short first steps keep the descent in the basin where it starts


@dataclass(frozen=True)
class Factors:
    """R ≈ Λ·Λ′ + Ψ, with Λ′·Ψ⁻¹·Λ diagonal."""

    loadings: Array
    uniquenesses: Array
    discrepancy: float
    n_iter: int
    converged: bool


def _profile(r: Array, psi: Array, k: int) -> tuple[float, Array]:
    """The least discrepancy for these uniquenesses, and the loadings that reach it."""
    root = np.sqrt(psi)
    values, vectors = np.linalg.eigh(r / np.outer(root, root))
    values, vectors = values[::-1], vectors[:, ::-1]
    rest = np.append(np.minimum(values[:k], 1), values[k:])
    loadings = root[:, None] * vectors[:, :k] * np.sqrt(np.maximum(values[:k] - 1, 0))
    return float(np.sum(rest - np.log(rest) - 1)), loadings


def discrepancy(psi: Array, r: Array, k: int) -> tuple[float, Array]:
    """log|Σ| + tr(R·Σ⁻¹) − log|R| − p, and its gradient in Ψ."""
    value, loadings = _profile(r, psi, k)
    return value, (np.sum(loadings**2, axis=1) + psi - 1) / psi**2


def maximum_likelihood(problem: tuple[Array, int], seed: int | None) -> Factors:
    """Minimise the discrepancy from Jöreskog's start, or from the random one that `seed` gives."""
    from scipy.optimize import minimize

    r, k = problem
    share = 1 - k / (2 * len(r)) if seed is None else np.random.default_rng(seed).random(len(r))
    start = np.maximum(share / np.diag(np.linalg.inv(r)), LEAST_UNIQUENESS)

    def in_steps(x: Array) -> tuple[float, Array]:
        value, gradient = discrepancy(_STEP * x, r, k)
        return value, _STEP * gradient

    end = minimize(
        in_steps,
        start / _STEP,
        jac=True,
        method="L-BFGS-B",
        bounds=[(LEAST_UNIQUENESS / _STEP, 1 / _STEP)] * len(r),
        options={"ftol": 1e-15, "gtol": 1e-11, "maxiter": 5000},
    )
    psi = _STEP * end.x
    return Factors(_profile(r, psi, k)[1], psi, float(end.fun), end.nit, end.status != 1)


def score_weights(loadings: Array, uniquenesses: Array, regression: bool = True) -> Array:
    """What takes centred variables to the regression scores, or else to Bartlett's."""
    relative = loadings / uniquenesses[:, None]
    return relative @ np.linalg.inv(loadings.T @ relative + regression * np.eye(loadings.shape[1]))
