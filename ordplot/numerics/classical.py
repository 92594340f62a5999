"""This module does classical scaling (Torgerson 1952; Gower 1966).

The coordinates come from the eigenvectors of B = −½·J·Δ²·J, where Δ² holds the squared
dissimilarities and J = I − 11′/n centres. B has no negative eigenvalue just when the
dissimilarities are Euclidean, and the two constants at the end of the module make them so.
"""

from typing import Any

import numpy as np

from ordplot.numerics.arrays import Array
from ordplot.numerics.pairs import n_objects, row_slices
from ordplot.tags import part, stored

# Up to these numbers of objects, all the eigenvalues are found. Beyond, a few are iterated for.
WHOLE_SPECTRUM_UP_TO = 500
_WHOLE_ROUGH_UP_TO = 100
_WHOLE_LINGOES_UP_TO = 3000  # the lowest eigenvalue is slow to find by iteration
_OBJECTS_PER_AXIS = 10  # with fewer, iteration saves nothing
_NULL = 1e-11  # an eigenvalue this small beside the largest is only rounding

# These are ARPACK's tolerances, and the numbers of vectors that it works with.
_ROUGH_TOLERANCE = 1e-4
_FINE_TOLERANCE = 1e-10
_CONSTANT_TOLERANCE = 1e-12
_SPARE_VECTORS = 12
_CAILLIEZ_VECTORS = 60

_KEPT_PRODUCTS = 20  # for the bound on the lowest eigenvalue
_INDEPENDENT = 1e-4  # directions that those products span more weakly would magnify rounding


@part("spectrum")
class Spectrum:
    """The eigenvalues of B, with the vectors of the leading positive ones.

    Attributes
    ----------
    values
        The eigenvalues in falling order: all of them, or only the leading ones if B is large.
    vectors
        The unit eigenvectors, one to a column.
    trace
        The sum of all the eigenvalues.
    lowest
        The most negative eigenvalue, or 0 if none was found. If B is large it is an upper bound.
    mean_squares
        The mean of each object's squared dissimilarities, for Gower's formula.
    """

    values: Array = stored("values", shape="any")
    vectors: Array = stored("vectors", shape="rows any")
    trace: float = stored("trace")
    lowest: float = stored("lowest")
    mean_squares: Array = stored("mean_squares", shape="rows")

    @property
    def roots(self) -> Array:
        """Square roots of the eigenvalues that have vectors."""
        return np.sqrt(self.values[: self.vectors.shape[1]])

    def place(self, squared: Array) -> Array:
        """Give new objects' standard coordinates from squared dissimilarities (Gower 1968)."""
        return 0.5 * (self.mean_squares - squared) @ self.vectors / self.roots**2


class _DoublyCentred:
    """The matrix −½·J·Δᵖ·J, which multiplies a vector when it is called.

    Only one triangle of Δᵖ is filled, and J is applied in the product. The power p is 1 or 2.
    """

    def __init__(
        self, condensed: Array, power: int = 2, dtype: Any = float, unit: float = 1
    ) -> None:
        from scipy.linalg import get_blas_funcs

        n = n_objects(len(condensed))
        self.n = n
        self.upper = np.zeros((n, n), dtype)
        raise_to_power = np.square if power == 2 else np.positive
        for i, where in row_slices(n):
            row = condensed[where]
            if unit != 1:
                row = row / unit
            raise_to_power(row, out=self.upper[i, i + 1 :], casting="same_kind")
        # BLAS multiplies by a symmetric matrix from one triangle. The transpose is in its order.
        self.symv = get_blas_funcs("symv", dtype=dtype)
        self.row_means = self.symv(1 / n, self.upper.T, np.ones(n, dtype), lower=1)

    def __call__(self, v: Array) -> Array:
        v = v.ravel()
        product = self.symv(-0.5, self.upper.T, v - v.mean(), lower=1)
        return product - product.mean()

    def dense(self) -> Array:
        """Write the whole matrix out."""
        b = self.upper + self.upper.T
        b -= self.row_means
        b -= (self.row_means - self.row_means.mean())[:, None]
        b *= -0.5
        return b


def _start(n: int) -> Array:
    """Give ARPACK the same first vector each time, so that its results repeat."""
    return np.random.default_rng(0).standard_normal(n)


def classical_scaling(condensed: Array, k: int | None, rough: bool = False) -> Spectrum:
    """Find up to k axes with positive eigenvalues, or all of them if k is None.

    `rough` suits a start: half the memory, four digits, and lengths relative to the largest.
    """
    n = n_objects(len(condensed))
    unit = condensed.max() if rough else 1
    whole_up_to = _WHOLE_ROUGH_UP_TO if rough else WHOLE_SPECTRUM_UP_TO
    if k is None or n <= whole_up_to or k > n // _OBJECTS_PER_AXIS:
        b = _DoublyCentred(condensed, unit=unit)
        values, vectors = np.linalg.eigh(b.dense())
        lowest = values[0]
    elif rough:
        b = _DoublyCentred(condensed, dtype=np.float32, unit=unit)
        values, vectors, lowest = _lanczos(b, k, _ROUGH_TOLERANCE)
    else:
        b = _DoublyCentred(condensed)
        values, vectors, lowest = _lanczos(b, k, _FINE_TOLERANCE)

    values = values[::-1]
    vectors = vectors[:, ::-1]
    rounding = _NULL * max(values[0], -lowest)
    n_axes = int(np.sum(values > rounding))
    if k is not None:
        n_axes = min(k, n_axes)
    return Spectrum(
        values=values,
        vectors=np.array(vectors[:, :n_axes]),
        trace=float(b.row_means.sum() / 2),
        lowest=float(lowest) if lowest < -rounding else 0.0,
        mean_squares=b.row_means,
    )


def _lanczos(b: _DoublyCentred, k: int, tol: float) -> tuple[Array, Array, float]:
    """Find the k largest eigenvalues in rising order, their vectors, and a bound on the lowest."""
    from scipy.sparse.linalg import LinearOperator, eigsh

    unit = float(b.row_means.sum())  # ARPACK's test for convergence is absolute near zero
    basis: list[Array] = []
    images: list[Array] = []

    def product(v: Array) -> Array:
        image = b(v) / unit
        if len(basis) < _KEPT_PRODUCTS:
            basis.append(v.ravel().copy())
            images.append(image)
        return image

    operator = LinearOperator((b.n, b.n), matvec=product, dtype=float)
    n_vectors = 2 * k + _SPARE_VECTORS
    values, vectors = eigsh(operator, k, which="LA", v0=_start(b.n), ncv=n_vectors, tol=tol)
    lowest = _lowest_ritz_value(np.array(basis), np.array(images))
    return values * unit, vectors, float(lowest * unit)


def _lowest_ritz_value(basis: Array, images: Array) -> Any:
    """Find the least v′Bv among unit vectors that `basis` spans, given their `images` under B.

    The lowest eigenvalue is no higher, so products already made bound it at no further cost.
    """
    # This uses einsum because NumPy's BLAS threads would wait on SciPy's, which are still spinning.
    sizes, directions = np.linalg.eigh(np.einsum("in,jn->ij", basis, basis))
    kept = sizes > _INDEPENDENT * sizes[-1]
    to_orthonormal = directions[:, kept] / np.sqrt(sizes[kept])
    projected = to_orthonormal.T @ np.einsum("in,jn->ij", basis, images) @ to_orthonormal
    return np.linalg.eigvalsh(projected)[0]


def lingoes_constant(condensed: Array) -> float:
    """Find the least c that makes √(δ² + 2c) Euclidean (Lingoes 1971).

    It is minus the lowest eigenvalue of B.
    """
    from scipy.sparse.linalg import LinearOperator, eigsh

    b = _DoublyCentred(condensed)
    unit = float(b.row_means.sum())
    if b.n <= _WHOLE_LINGOES_UP_TO:
        lowest = np.linalg.eigvalsh(b.dense())[0]
    else:
        # The spectrum is shifted by 1, because a Euclidean matrix has its lowest value at zero.
        shifted = LinearOperator((b.n, b.n), matvec=lambda v: b(v) / unit + v.ravel(), dtype=float)
        values, _ = eigsh(shifted, 1, which="SA", v0=_start(b.n), tol=_CONSTANT_TOLERANCE)
        lowest = (values[0] - 1) * unit
    if lowest < -_NULL * unit:
        return float(-lowest)
    return 0.0


def cailliez_constant(condensed: Array) -> float:
    """Find the least c that makes δ + c Euclidean (Cailliez 1983).

    It is the largest real eigenvalue of [[0, 2B], [−I, −4B₁]], where B₁ = −½·J·Δ·J.
    """
    from scipy.sparse.linalg import LinearOperator, eigs

    if lingoes_constant(condensed) == 0:
        return 0.0
    unit = float(condensed.max())
    b = _DoublyCentred(condensed / unit)
    b1 = _DoublyCentred(condensed / unit, power=1)
    n = b.n

    def product(v: Array) -> Array:
        return np.concatenate([2 * b(v[n:]), -v[:n].ravel() - 4 * b1(v[n:])])

    if n <= WHOLE_SPECTRUM_UP_TO:
        top = [np.zeros((n, n)), 2 * b.dense()]
        bottom = [-np.eye(n), -4 * b1.dense()]
        values = np.linalg.eigvals(np.block([top, bottom]))
    else:
        operator = LinearOperator((2 * n, 2 * n), matvec=product, dtype=float)
        values, _ = eigs(
            operator,
            1,
            which="LR",
            v0=_start(2 * n),
            ncv=_CAILLIEZ_VECTORS,
            tol=_CONSTANT_TOLERANCE,
        )
    return float(values.real.max() * unit)
