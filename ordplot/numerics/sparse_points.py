"""Centred points that are held as a sparse table and its centre."""

from typing import Any

from ordplot.numerics.arrays import Array, require_memory
from ordplot.numerics.centring import partly_centred
from ordplot.numerics.decomposition import lanczos_axes
from ordplot.tags import part, stored

_BYTES_PER_CELL = 24.0  # the cells, the points, and what is made of them


@part("sparse points")
class SparsePoints:
    """The matrix Y = X − 1·c′, for a sparse X whose column means are c. It works with ``@``."""

    cells: Any = stored("cells", shape="rows columns")
    center: Array = stored("center", shape="columns")

    __array_ufunc__ = None  # This makes NumPy leave ``array @ points`` to `__rmatmul__`.

    @classmethod
    def of(cls, cells: Any, center: Array) -> "SparsePoints":
        """Hold a sparse table less its means, without losing digits in a column far from zero."""
        return cls(*partly_centred(cells, center))

    @property
    def shape(self) -> tuple[int, int]:
        """The numbers of points and of their coordinates."""
        return self.cells.shape

    def __matmul__(self, right: Array) -> Array:
        return self.cells @ right - self.center @ right

    def __rmatmul__(self, left: Array) -> Array:
        return left @ self.cells - left.sum(axis=-1, keepdims=True) * self.center

    def written_out(self) -> Array:
        """Give Y itself, if memory allows."""
        n, p = self.shape
        require_memory(
            _BYTES_PER_CELL * n * p, f"A dense {n:,} × {p:,} table", "Use fewer columns."
        )
        return self.cells.toarray() - self.center

    def row_squares(self) -> Array:
        """Give each point's squared length, as ‖x‖² − 2·x·c + ‖c‖²."""
        own = self.cells.multiply(self.cells).sum(axis=1)
        return own - 2 * (self.cells @ self.center) + self.center @ self.center

    def inner_products(self) -> Array:
        """Give Y·Y′, which is X·X′ centred by rows and by columns."""
        products = (self.cells @ self.cells.T).toarray()
        products -= products.mean(axis=0)
        products -= products.mean(axis=1, keepdims=True)
        return products

    def residual_axes(self, basis: Array, k: int, total: float) -> tuple[Array, Array]:
        """Find k singular values and right vectors of (I − Q·Q′)·Y, for an orthonormal basis Q.

        `total` is the sum of squares of that residual.
        """

        def residual_of(column: Array) -> Array:
            return column - basis @ (basis.T @ column)

        def times(v: Array) -> Array:
            return residual_of(self @ v)

        def transpose_times(u: Array) -> Array:
            return residual_of(u) @ self

        return lanczos_axes(times, transpose_times, self.shape, k, total)


Points = Array | SparsePoints
