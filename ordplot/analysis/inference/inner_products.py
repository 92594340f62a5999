"""The response of a linear model, known through the matrix G of its rows' inner products."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from ordplot.numerics.arrays import Array
from ordplot.numerics.sparse_points import Points, SparsePoints

_BLOCK_SIZE = 256  # columns of G: wide enough for fast products, and narrow enough to skip half


@dataclass(frozen=True, eq=False)
class ProductMatrix:
    """Inner products that are held as the square matrix G itself."""

    g: Array

    @classmethod
    def of_dissimilarities(cls, condensed: Array) -> "ProductMatrix":
        """Centre −d²/2 by rows and columns (Gower 1966), which keeps any negative eigenvalues."""
        from scipy.spatial.distance import squareform

        g = squareform(-0.5 * condensed**2, checks=False)
        means = g.mean(axis=0)
        g -= means
        g -= (means - means.mean())[:, None]
        return cls(g)

    def diagonal(self) -> Array:
        """Give each row's squared distance from the centroid."""
        return self.g.diagonal()

    def times(self, x: Array) -> Array:
        """Compute G·x."""
        return self.g @ x

    def mapped(self, linear: Callable[[Array], Array]) -> "ProductMatrix":
        """Give A·G·A′, where `linear` multiplies a matrix by A."""
        return ProductMatrix(linear(np.ascontiguousarray(linear(self.g).T)))

    def quadratic_forms(self, v: Array) -> Array:
        """Compute V·G·V′ for each V of a stack.

        G is symmetric, so G = T + T′, where T has the blocks above the diagonal and half of those
        on it. Using T alone halves the work.
        """
        n_rows = len(self.g)
        flat = v.reshape(-1, n_rows)
        times_triangle = np.empty(flat.shape)
        for start in range(0, n_rows, _BLOCK_SIZE):
            block = slice(start, start + _BLOCK_SIZE)
            times_triangle[:, block] = flat[:, block] @ self.g[block, block] / 2
            times_triangle[:, block] += flat[:, :start] @ self.g[:start, block]
        half = times_triangle.reshape(v.shape) @ v.mT
        return half + half.mT


@dataclass(frozen=True, eq=False)
class ProductsOfPoints:
    """Inner products G = Y·diag(signs)·Y′ that are held as the points Y, and never formed."""

    y: Points
    signs: Array

    def diagonal(self) -> Array:
        """Give each row's squared distance from the centroid."""
        if isinstance(self.y, SparsePoints):
            return self.y.row_squares()
        return self.y**2 @ self.signs

    def times(self, x: Array) -> Array:
        """Compute G·x."""
        return self.y @ (self.signs[:, None] * (x.T @ self.y).T)

    def mapped(self, linear: Callable[[Array], Array]) -> "InnerProducts":
        """Give the inner products of A·Y, where `linear` multiplies a matrix by A."""
        y = self.y.written_out() if isinstance(self.y, SparsePoints) else self.y
        return of_points(linear(y), self.signs)

    def quadratic_forms(self, v: Array) -> Array:
        """Compute V·G·V′ for each V of a stack."""
        flat = v.reshape(-1, self.y.shape[0])
        effects = (flat @ self.y).reshape(*v.shape[:2], -1)
        return (effects * self.signs) @ effects.mT


InnerProducts = ProductMatrix | ProductsOfPoints


def of_points(y: Points, signs: Array | None) -> InnerProducts:
    """Hold the points' inner products in the quicker form, which is at most twice their size.

    `signs` is −1 for the axes of negative eigenvalues. None stands for no such axes.
    """
    n_rows, n_axes = y.shape
    if 2 * n_axes < n_rows:
        return ProductsOfPoints(y, np.ones(n_axes) if signs is None else signs)
    if isinstance(y, SparsePoints):
        return ProductMatrix(y.inner_products())
    if signs is None:
        return ProductMatrix(y @ y.T)
    return ProductMatrix((y * signs) @ y.T)
