"""The response of a linear model, known through its inner products G."""

from dataclasses import dataclass

import numpy as np

from ordplot.numerics.arrays import Array

_BLOCK = 256


@dataclass(frozen=True, eq=False)
class Square:
    """G itself."""

    g: Array

    @classmethod
    def of_dissimilarities(cls, condensed: Array) -> "Square":
        """Gower's centring of −d²/2, which keeps any negative eigenvalues."""
        from scipy.spatial.distance import squareform

        g = squareform(-0.5 * condensed**2, checks=False)
        means = g.mean(axis=0)
        g -= means
        g -= (means - means.mean())[:, None]
        return cls(g)

    def diagonal(self) -> Array:
        """Each row's squared distance from the centroid."""
        return self.g.diagonal()

    def times(self, x: Array) -> Array:
        """G·x."""
        return self.g @ x

    def forms(self, v: Array) -> Array:
        """V·G·V′ for each V of a stack. One triangle of G is enough, which halves the work."""
        n = len(self.g)
        flat, half = v.reshape(-1, n), np.empty((v.size // n, n))
        for start in range(0, n, _BLOCK):
            block = slice(start, start + _BLOCK)
            half[:, block] = flat[:, block] @ self.g[block, block] / 2
            half[:, block] += flat[:, :start] @ self.g[:start, block]
        products = half.reshape(v.shape) @ v.mT
        return products + products.mT


@dataclass(frozen=True, eq=False)
class Points:
    """G = Y·diag(signs)·Y′, which is never formed."""

    y: Array
    signs: Array

    def diagonal(self) -> Array:
        """Each row's squared distance from the centroid."""
        return self.y**2 @ self.signs

    def times(self, x: Array) -> Array:
        """G·x."""
        return self.y @ (self.signs[:, None] * (self.y.T @ x))

    def forms(self, v: Array) -> Array:
        """V·G·V′ for each V of a stack."""
        effects = (v.reshape(-1, len(self.y)) @ self.y).reshape(*v.shape[:2], -1)
        return (effects * self.signs) @ effects.mT


Response = Square | Points


def of_points(y: Array, signs: Array | None) -> Response:
    """Whichever form is quicker. Neither is larger than twice the points."""
    if 2 * y.shape[1] < len(y):
        return Points(y, np.ones(y.shape[1]) if signs is None else signs)
    return Square(y @ y.T if signs is None else (y * signs) @ y.T)
