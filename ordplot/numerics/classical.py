"""Classical scaling: the eigenvalues of B = −½·J·Δ²·J, where J centres."""

from typing import Any

import numpy as np

from ordplot.numerics.arrays import Array
from ordplot.numerics.pairs import n_objects, row_slices
from ordplot.tags import part, stored

WHOLE_SPECTRUM_UP_TO = 500
_NULL = 1e-11


@part("spectrum")
class Spectrum:
    """Eigenvalues in falling order, with the vectors of the leading positive ones."""

    values: Array = stored("values", shape="any")
    vectors: Array = stored("vectors", shape="rows any")
    trace: float = stored("trace")
    lowest: float = stored("lowest")
    # of each object's dissimilarities, for Gower's formula
    mean_squares: Array = stored("mean_squares", shape="rows")

    @property
    def roots(self) -> Array:
        """Square roots of the eigenvalues that have vectors."""
        return np.sqrt(self.values[: self.vectors.shape[1]])

    def place(self, squared: Array) -> Array:
        """Gower's formula: standard coordinates of objects with these squared dissimilarities."""
        return 0.5 * (self.mean_squares - squared) @ self.vectors / self.roots**2


class _Centred:
    """−½·J·Δᵖ·J as an operator. Only one triangle is filled, and J is applied in the product."""

    def __init__(
        self, condensed: Array, power: int = 2, dtype: Any = float, unit: float = 1
    ) -> None:
        from scipy.linalg import get_blas_funcs

        self.n = n = n_objects(len(condensed))
        self.upper = np.zeros((n, n), dtype)
        raise_to = np.square if power == 2 else np.positive
        for i, where in row_slices(n):
            raise_to(
                condensed[where] if unit == 1 else condensed[where] / unit,
                out=self.upper[i, i + 1 :],
                casting="same_kind",
            )
        self.symv = get_blas_funcs("symv", dtype=dtype)
        self.row_means = self.symv(1 / n, self.upper.T, np.ones(n, dtype), lower=1)

    def __call__(self, v: Array) -> Array:
        v = v.ravel()
        out = self.symv(-0.5, self.upper.T, v - v.mean(), lower=1)
        return out - out.mean()

    def dense(self) -> Array:
        b = self.upper + self.upper.T
        b -= self.row_means
        b -= (self.row_means - self.row_means.mean())[:, None]
        b *= -0.5
        return b


def _start(n: int) -> Array:
    return np.random.default_rng(0).standard_normal(n)


def classical_scaling(condensed: Array, k: int | None, rough: bool = False) -> Spectrum:
    """Up to k positive axes, or all of them.

    `rough` suits a start: half the memory, four digits, and lengths relative to the largest.
    """
    n = n_objects(len(condensed))
    whole = k is None or n <= (100 if rough else WHOLE_SPECTRUM_UP_TO) or k > n // 10
    b = _Centred(
        condensed, 2, np.float32 if rough and not whole else float, condensed.max() if rough else 1
    )
    if whole or k is None:
        values, vectors = np.linalg.eigh(b.dense())
        lowest = values[0]
    else:
        values, vectors, lowest = _lanczos(b, k, 1e-4 if rough else 1e-10)
    values, vectors = values[::-1], vectors[:, ::-1]
    null = _NULL * max(values[0], -lowest)
    positive = int(np.sum(values > null))
    return Spectrum(
        values=values,
        vectors=np.array(vectors[:, : positive if k is None else min(k, positive)]),
        trace=float(b.row_means.sum() / 2),
        lowest=float(lowest) if lowest < -null else 0.0,
        mean_squares=b.row_means,
    )


def _lanczos(b: _Centred, k: int, tol: float) -> tuple[Array, Array, float]:
    from scipy.sparse.linalg import LinearOperator, eigsh

    seen: list[tuple[Array, Array]] = []
    unit = float(b.row_means.sum())  # ARPACK's test for convergence is absolute near zero

    def product(v: Array) -> Array:
        out = b(v) / unit
        if len(seen) < 20:
            seen.append((v.ravel().copy(), out))
        return out

    operator = LinearOperator((b.n, b.n), matvec=product, dtype=float)
    values, vectors = eigsh(operator, k, which="LA", v0=_start(b.n), ncv=2 * k + 12, tol=tol)
    # The products already made span a Krylov space, whose lowest Ritz value bounds the most
    # negative eigenvalue at no further cost.
    # (einsum, because NumPy's BLAS threads would wait on SciPy's, which are still spinning.)
    basis, images = (np.array(side) for side in zip(*seen, strict=True))
    size, turn = np.linalg.eigh(np.einsum("in,jn->ij", basis, basis))
    turn = turn[:, size > 1e-4 * size[-1]] / np.sqrt(size[size > 1e-4 * size[-1]])
    ritz = np.linalg.eigvalsh(turn.T @ np.einsum("in,jn->ij", basis, images) @ turn)
    return values * unit, vectors, float(ritz[0] * unit)


def lingoes_constant(condensed: Array) -> float:
    """The least c for which sqrt(δ² + 2c) is Euclidean."""
    from scipy.sparse.linalg import LinearOperator, eigsh

    b = _Centred(condensed)
    unit = float(b.row_means.sum())
    if b.n <= 3000:
        lowest = np.linalg.eigvalsh(b.dense())[0]
    else:
        # Shifted, because a Euclidean matrix has its lowest eigenvalue at zero.
        shifted = LinearOperator((b.n, b.n), matvec=lambda v: b(v) / unit + v.ravel(), dtype=float)
        lowest = (eigsh(shifted, 1, which="SA", v0=_start(b.n), tol=1e-12)[0][0] - 1) * unit
    return float(-lowest) if lowest < -_NULL * unit else 0.0


def cailliez_constant(condensed: Array) -> float:
    """The least c for which δ + c is Euclidean: an eigenvalue of [[0, 2B], [−I, −4B₁]]."""
    from scipy.sparse.linalg import LinearOperator, eigs

    if lingoes_constant(condensed) == 0:
        return 0.0
    unit = float(condensed.max())
    squared, plain = _Centred(condensed / unit), _Centred(condensed / unit, power=1)
    n = squared.n
    if n <= WHOLE_SPECTRUM_UP_TO:
        top = [np.zeros((n, n)), 2 * squared.dense()]
        values = np.linalg.eigvals(np.block([top, [-np.eye(n), -4 * plain.dense()]]))
    else:
        operator = LinearOperator(
            (2 * n, 2 * n),
            matvec=lambda v: np.r_[2 * squared(v[n:]), -v[:n].ravel() - 4 * plain(v[n:])],
            dtype=float,
        )
        values = eigs(operator, 1, which="LR", v0=_start(2 * n), ncv=60, tol=1e-12)[0]
    return float(values.real.max() * unit)
