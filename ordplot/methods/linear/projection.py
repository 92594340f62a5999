"""What PCA, the SVD and their kin share: a fit whose rows are a linear map of the variables."""

from typing import Any

import numpy as np
import pandas as pd
from scipy import sparse

from ordplot.errors import InputError, listing, plural, quoted
from ordplot.inputs.dissimilarity import Objects, measure
from ordplot.inputs.table import Table
from ordplot.numerics.arrays import Array, require_memory
from ordplot.numerics.centring import column_means, partly_centred
from ordplot.numerics.decomposition import decompose
from ordplot.numerics.span import independent
from ordplot.ordination.assembly import axes_wanted, note_fewer_axes
from ordplot.ordination.parts import Refusal, Space
from ordplot.ordination.side import Block
from ordplot.tags import part, stored


def decompose_table(
    table: Table, n_axes: int | None, center: Array | None, weights: Array | None = None
) -> tuple[Array, Array, Array, float]:
    """U, d, V and the total inertia of the scaled table less `center`."""
    return decompose_values(table.values, n_axes, center, weights)


def decompose_values(
    x: Any, n_axes: int | None, center: Array | None, weights: Array | None
) -> tuple[Array, Array, Array, float]:
    """The same for any array, once its size is checked."""
    n, p = x.shape
    k = axes_wanted(n_axes, min(n, p))
    cells = 5.0 * n * p if k is None else 3.0 * (n + p) * k
    require_memory(8 * cells, f"Decomposing a {n:,} × {p:,} table", "Ask for a few with n_axes=.")
    found = decompose(x, k, center, None if weights is None else np.sqrt(weights))
    note_fewer_axes(len(found[1]), k)
    return found


def variables(table: Table, standard: Array, center: Array, weights: Array | None = None) -> Block:
    """The table's columns as vectors. `center` is what was taken from the scaled values."""
    scaling = table.scaling
    origin = scaling.center + scaling.spread * (center - scaling.pending_shift(table.raw))
    notes = pd.DataFrame(index=table.variables)
    return Block(
        standard,
        "vector",
        notes,
        squares=Squares(table, center, 0, weights),
        center=origin,
        spread=scaling.spread,
    )


def observations(
    table: Table, standard: Array, center: Array | None = None, weights: Array | None = None
) -> Block:
    """The table's rows as points, whose whole space is that of the scaled values less `center`."""
    squares = None if center is None else Squares(table, center, 1)
    return Block(standard, "point", table.notes, mass=weights, squares=squares, table=table)


def on_dominance(table: Table, v: Array, d: Array, total: float) -> list[str]:
    """The usual sign of variables in different units that were not scaled."""
    # No variable can have more of the inertia than the first axis has.
    if table.scaling.name or len(v) < 3 or not len(d) or d[0] ** 2 <= 0.9 * total:
        return []
    inertias = v**2 @ d**2
    if inertias.max() <= 0.9 * total:
        return []
    return [
        f"{quoted(table.variables[inertias.argmax()])} alone has {inertias.max() / total:.1%} of "
        "the inertia; if the variables' units differ, scale them"
    ]


@part("squares")
class Squares:
    """The squared lengths of a table's columns (axis 0) or rows (axis 1) about a centre."""

    table: Table = stored("table", shape="rows columns")
    center: Array = stored("center", shape="columns")
    axis: int = stored("axis")
    weights: Array | None = stored("weights", shape="rows", default=None)

    def __call__(self) -> Array:
        x, center = self.table.values, self.center
        w = np.ones(x.shape[0]) if self.weights is None else self.weights
        if not sparse.issparse(x):
            return np.sum((x - center) ** 2, axis=1) if self.axis else w @ (x - center) ** 2
        x, center = partly_centred(x, center)
        if self.axis:
            return x.multiply(x).sum(axis=1) - 2 * x @ center + center @ center
        return w @ x.multiply(x) - 2 * (w @ x) * center + w.sum() * center**2


@part("scaled rows")
class ScaledRows(Space):
    """Euclidean distances among the scaled rows."""

    table: Table = stored("table")

    def objects(self) -> Objects:
        return measure(self.table.dense(), "euclidean")

    def points_of(self, new: Any) -> tuple[Array, Table]:
        """New rows about the fitted mean, and their table."""
        rows = self.table.conform(new).dense()
        return rows.values - column_means(self.table.values), rows


@part("linear projection")
class Projection:
    """Places new rows at (scaled values − center) · matrix."""

    table: Table = stored("table", shape="any columns")
    center: Array = stored("center", shape="columns")
    matrix: Array = stored("matrix", shape="columns axes")

    def __call__(self, new: Any) -> Block:
        rows = self.table.conform(new)
        center = self.center - self.table.scaling.pending_shift(self.table.raw)
        if sparse.issparse(rows.raw):
            shift = center + rows.scaling.pending_shift(rows.raw)
            return observations(rows, rows.values @ self.matrix - shift @ self.matrix, shift)
        return observations(rows, (rows.values - center) @ self.matrix, center)


NO_COLUMNS = Refusal(
    "The variables of a fit to a matrix are its rows, and it has no columns. For eigen, use "
    "supplement_rows, with their correlations to the fitted variables."
)


def require_independent(centred: Array, table: Table, matrix: str, n_means: int) -> None:
    """Refuse variables whose covariance matrix cannot be inverted, and name the cause."""
    n, p = centred.shape
    if n - n_means < p:
        raise InputError(
            f"{matrix} is singular: {plural(p, 'variable')} need at least {p + n_means:,} rows, "
            f"and there are {n:,}. Use fewer variables, or their leading axes from pca."
        )
    if not (keep := independent(centred, table.raw / table.scaling.spread)).all():
        flat = "constant within groups" if n_means > 1 else "constant"
        raise InputError(
            f"{matrix} is singular, because of {listing(table.variables[~keep])}: {flat}, or a "
            "combination of earlier columns. Leave those out with columns=."
        )
