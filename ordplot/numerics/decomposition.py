"""This module finds the leading singular values and vectors of dense and sparse tables.

`decompose` takes one of three routes. A small table goes to LAPACK's SVD. A large one goes through
its Gram matrix, A′A or AA′, whose eigenvalues are the squared singular values. A sparse table, or
a huge one of which few axes are wanted, goes to Lanczos iteration. See Golub and Van Loan (2013),
Matrix Computations, sections 8.6 and 10.4.
"""

from collections.abc import Callable, Iterator
from typing import Any, NamedTuple

import numpy as np
from scipy import sparse

from ordplot.numerics.arrays import Array
from ordplot.numerics.centring import partly_centred

_EPS = np.finfo(float).eps
_CENTRING_ERROR = 4  # how many units in a mean's last place a centred cell may be out by
_DIRECT_CELLS = 200_000  # up to here the direct SVD is quick enough
# Lanczos iteration is used when the table's shorter side is this long, and has this many rows or
# columns for each axis that is wanted.
_LANCZOS_FROM = 1500
_LANCZOS_SIDE_PER_AXIS = 50
_LANCZOS_RANGE = 1e-7  # it works on A′A, so a singular value this far below the first is noise
_CHUNK_CELLS = 100_000  # a piece of this size stays in the processor's cache
_LEAST_CHUNK_ROWS = 1000  # fewer would make the matrix products inefficient
# A Gram matrix squares the condition number: an eigenvalue this far below the first is
# still good to about 1e-9, and smaller ones are left to the direct SVD.
_GRAM_RANGE = 1e-7
_CANCELLATION_MARGIN = 100  # a safety factor on the digits lost by taking the mean out of X′X
_TIED = 1e-9  # coordinates whose sizes differ by this share tie, when a sign is chosen


class Decomposition(NamedTuple):
    """A centred table written as u·diag(d)·v′, with its whole weighted sum of squares."""

    u: Array
    d: Array
    v: Array
    total: float


def decompose(
    x: Any, k: int | None = None, center: Array | None = None, root_weights: Array | None = None
) -> tuple[Array, Array, Array, float]:
    """Find the k leading singular triplets of A = diag(root_weights)·(x − center).

    Returns U, d, V with x − center ≈ U·diag(d)·V′, and the sum of squares of A. Axes that are
    zero to rounding are left out, so there may be fewer than k.
    """
    n, p = x.shape
    shorter_side = min(n, p)
    if center is None:
        most_axes = shorter_side
        center = np.zeros(p)
    else:
        most_axes = min(n - 1, p)  # centring uses up one dimension of the rows
    k = most_axes if k is None else min(k, most_axes)

    if sparse.issparse(x):
        if k < shorter_side - 1:  # ARPACK cannot find all the axes
            return _of_sparse(x, k, center, root_weights)
        x = x.toarray()
    if n * p > _DIRECT_CELLS:
        if shorter_side > _LANCZOS_FROM and k <= shorter_side // _LANCZOS_SIDE_PER_AXIS:
            return _by_lanczos(x - center, k, np.zeros(p), root_weights)
        by_gram = _of_tall if n >= p else _of_wide
        result = by_gram(x, k, center, root_weights)
        if result is not None:
            return result
    return _directly(x, k, center, root_weights)


def above_noise(d: Array, vt: Array, n: int, center: Array) -> Array:
    """Give the positions of the axes that are more than rounding, for n rows less `center`."""
    of_solver = max(n, len(center)) * d[0]  # the usual bound, as in `numpy.linalg.matrix_rank`
    # Centring leaves errors the size of the mean's last digit, which reach an axis by its loadings.
    of_centring = _CENTRING_ERROR * np.sqrt(n) * (abs(vt) @ abs(center))
    return np.flatnonzero(d > _EPS * (of_solver + of_centring))


def _directly(x: Array, k: int, center: Array, root_weights: Array | None) -> Decomposition:
    """Decompose by LAPACK's SVD, which is the most accurate route."""
    centred = x - center
    u, d, vt = np.linalg.svd(_weigh(centred, root_weights), full_matrices=False)
    total = float(d @ d)
    kept = above_noise(d, vt, len(x), center)[:k]
    d = d[kept]
    v = vt[kept].T
    if root_weights is None:
        return Decomposition(u[:, kept], d, v, total)
    # Projecting also places the rows of zero weight, which dividing by the weights would not.
    return Decomposition(centred @ (v / d), d, v, total)


def _of_sparse(x: Any, k: int, center: Array, root_weights: Array | None) -> Decomposition:
    """Decompose a sparse table without filling it."""
    x, left_to_subtract = partly_centred(x, center)
    u, d, v, total = _by_lanczos(x, k, left_to_subtract, root_weights)
    mass = x.shape[0] if root_weights is None else root_weights @ root_weights
    noise = _CENTRING_ERROR * _EPS * np.sqrt(mass) * (abs(center) @ abs(v))  # see `above_noise`
    kept = d > noise
    return Decomposition(u[:, kept], d[kept], v[:, kept], total)


def _weigh(x: Array, root_weights: Array | None, rows: slice = slice(None)) -> Array:
    if root_weights is None:
        return x
    return x * root_weights[rows, None]


def _centred_chunks(x: Array, center: Array) -> Iterator[tuple[slice, Array]]:
    """Centre a piece at a time, so that it is still in cache when it is used."""
    step = max(_CHUNK_CELLS // x.shape[1], _LEAST_CHUNK_ROWS)
    for start in range(0, len(x), step):
        rows = slice(start, start + step)
        yield rows, x[rows] - center


def _leading(gram: Array, k: int, cancelled: float = 0) -> tuple[Array, Array] | None:
    """Find k singular values and vectors from a Gram matrix, or None if they would be inaccurate.

    `cancelled` is the size of whatever was subtracted from the matrix, which costs digits too.
    """
    values, vectors = np.linalg.eigh(gram)
    values = values[::-1][:k]
    vectors = vectors[:, ::-1][:, :k]
    if values[-1] > _GRAM_RANGE * (values[0] + cancelled):
        return np.sqrt(values), vectors
    return None


def _of_tall(x: Array, k: int, center: Array, root_weights: Array | None) -> Decomposition | None:
    """Decompose through A′A = V·D²·V′, or give None if that would be inaccurate."""
    leading = None
    if root_weights is None:
        # The centre c is the mean or zero, so A′A = X′X − n·c·c′, and the table is not copied.
        gram = x.T @ x - len(x) * np.outer(center, center)
        leading = _leading(gram, k, cancelled=_CANCELLATION_MARGIN * len(x) * center @ center)
    if leading is None:
        gram = np.zeros((x.shape[1], x.shape[1]))
        for rows, chunk in _centred_chunks(x, center):
            chunk = _weigh(chunk, root_weights, rows)
            gram += chunk.T @ chunk
        leading = _leading(gram, k)
    if leading is None:
        return None
    d, v = leading
    u = ((v / d).T @ x.T).T  # column-major, so that work on an axis runs along memory
    u -= center @ (v / d)
    return Decomposition(u, d, v, float(np.trace(gram)))


def _of_wide(x: Array, k: int, center: Array, root_weights: Array | None) -> Decomposition | None:
    """Decompose through AA′ = U·D²·U′, or give None if that would be inaccurate."""
    centred = x - center
    weighted = _weigh(centred, root_weights)
    gram = weighted @ weighted.T
    leading = _leading(gram, k)
    if leading is None:
        return None
    d, u = leading
    v = ((u / d).T @ weighted).T
    if root_weights is not None:
        u = centred @ (v / d)
    return Decomposition(u, d, v, float(np.trace(gram)))


def _by_lanczos(x: Any, k: int, center: Array, root_weights: Array | None) -> Decomposition:
    """Decompose by ARPACK. Each product does the centring, so a sparse table stays sparse."""
    n, p = x.shape
    roots = np.ones(n) if root_weights is None else root_weights
    weights = roots * roots
    squares = x.multiply(x) if sparse.issparse(x) else x * x
    # Σw‖x − c‖² = Σw‖x‖² − 2·(Σw·x)·c + (Σw)·‖c‖²
    total = float(
        (weights @ squares).sum() - 2 * (weights @ x) @ center + weights.sum() * center @ center
    )
    if total <= 0:
        return Decomposition(np.empty((n, 0)), np.empty(0), np.empty((p, 0)), 0.0)

    def times(v: Array) -> Array:
        return roots * (x @ v - center @ v)

    def transpose_times(u: Array) -> Array:
        return x.T @ (roots * u) - center * (roots @ u)

    d, v = lanczos_axes(times, transpose_times, x.shape, k, total)
    return Decomposition((x @ v - center @ v) / d, d, v, total)


def lanczos_axes(
    times: Callable[[Array], Array],
    transpose_times: Callable[[Array], Array],
    shape: tuple[int, int],
    k: int,
    total: float,
) -> tuple[Array, Array]:
    """Find up to k singular values and right vectors of a matrix A, from its products alone.

    `times` gives A·v, `transpose_times` gives A′·u, and `total` is the sum of squares of A.
    """
    from scipy.sparse.linalg import LinearOperator, svds

    unit = np.sqrt(total)  # ARPACK's tolerance has an absolute floor
    operator = LinearOperator(
        shape,
        matvec=lambda v: times(v.ravel()) / unit,
        rmatvec=lambda u: transpose_times(u.ravel()) / unit,
        dtype=float,
    )
    start = np.random.default_rng(0).standard_normal(min(shape))
    _, d, vt = svds(operator, k, v0=start, tol=0)
    order = np.argsort(-d)
    order = order[d[order] > _LANCZOS_RANGE * d.max()]
    return unit * d[order], vt[order].T


def signs(coords: Array) -> Array:
    """Give, for each axis, the sign that makes its largest coordinate positive.

    Of coordinates that tie to within rounding the first decides, so solvers agree.
    """
    sizes = np.abs(coords)
    deciding_rows = np.argmax(sizes >= sizes.max(axis=0) * (1 - _TIED), axis=0)
    deciding = coords[deciding_rows, np.arange(coords.shape[1])]
    return np.where(deciding < 0, -1.0, 1.0)


def principal_axes(coords: Array) -> Array:
    """Find the rotation that puts a cloud of points on its principal axes, longest first."""
    centred = coords - coords.mean(axis=0)
    _, vectors = np.linalg.eigh(centred.T @ centred)
    return vectors[:, ::-1]
