"""This module summarises blocks of rows, and merges the summaries without losing digits."""

from dataclasses import dataclass

import numpy as np

from ordplot.numerics.arrays import Array

# Products of columns square the condition number. With correlations whose eigenvalues span less
# than this, the smallest is still good to about 1e-11.
_PRODUCT_RANGE = 1e-5


@dataclass(frozen=True, eq=False)
class Scatter:
    """This summarises some rows: their total weight, mean, scatter and each column's range.

    R′R is the weighted sum of squares and products about the mean, for R the `root`.
    """

    weight: float
    mean: Array  # less an origin that all blocks share
    root: Array
    low: Array
    high: Array


def scatter_of(x: Array, weights: Array | None, origin: Array) -> Scatter:
    """Summarise one block, which is overwritten. Rows of no weight are passed over."""
    if weights is not None:
        x = x[weights > 0]
        weights = weights[weights > 0]
    if not len(x):
        endless = np.full(len(origin), np.inf)
        return Scatter(0.0, np.zeros(len(origin)), x, endless, -endless)
    low, high = x.min(axis=0), x.max(axis=0)
    w = np.ones(len(x)) if weights is None else weights
    x -= origin
    mean = np.where(low == high, x[0], w @ x / w.sum())  # exact for a constant column
    x -= mean
    if weights is not None:
        x *= np.sqrt(weights)[:, None]
    return Scatter(float(w.sum()), mean, _root(x), low, high)


def _root(x: Array) -> Array:
    """Find an R with R′R = x′x and at most as many rows as columns.

    The eigenvectors of x′x are the quick way, and the QR decomposition is the safe one.
    """
    if len(x) <= x.shape[1]:
        return x
    products = x.T @ x
    lengths = np.sqrt(products.diagonal())
    if lengths.all():
        values, vectors = np.linalg.eigh(products / np.outer(lengths, lengths))
        if values[0] > _PRODUCT_RANGE * values[-1]:
            return (vectors * np.sqrt(values)).T * lengths
    return _triangle(x)


def _triangle(x: Array) -> Array:
    """Give the R of the decomposition x = QR."""
    return np.asarray(np.linalg.qr(x, mode="r"))


def merged(*parts: Scatter) -> Scatter:
    """Merge the summaries of blocks. The whole scatter is theirs plus that of their means."""
    held = [part for part in parts if part.weight]
    if len(held) < 2:
        return held[0] if held else parts[0]
    w = np.array([part.weight for part in held])
    means = np.array([part.mean for part in held])
    mean = means[0] + w @ (means - means[0]) / w.sum()
    between = np.sqrt(w)[:, None] * (means - mean)
    stack = np.vstack([*(part.root for part in held), between])
    low = np.min([part.low for part in held], axis=0)
    high = np.max([part.high for part in held], axis=0)
    return Scatter(float(w.sum()), mean, _triangle(stack), low, high)
