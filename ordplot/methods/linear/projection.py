"""What PCA, the SVD and their kin share: a fit whose rows are a linear map of the variables."""

from typing import Any, NamedTuple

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
from ordplot.remedies import Message, Option
from ordplot.tags import part, stored

# A whole SVD holds about five arrays of the table's size, and a truncated one three of its axes'.
_COPIES_OF_TABLE = 5.0
_COPIES_OF_AXES = 3.0
_BYTES_PER_NUMBER = 8
# A variable with more than this share of the inertia was probably measured in larger units.
_DOMINANT_SHARE = 0.9
# Of two variables, one may well dominate without that being a mistake.
_FEWEST_TO_DOMINATE = 3


class Decomposition(NamedTuple):
    """The leading axes U·diag(d)·V′ of a table, and the total inertia of all its axes."""

    u: Array
    d: Array
    v: Array
    total: float


def decompose_table(
    table: Table, n_axes: int | None, center: Array | None, weights: Array | None = None
) -> Decomposition:
    """Decompose a table's scaled values less `center`, with its rows weighted."""
    return decompose_values(table.values, n_axes, center, weights)


def decompose_values(
    x: Any, n_axes: int | None, center: Array | None, weights: Array | None
) -> Decomposition:
    """Decompose a dense or sparse array less `center`, after checking `n_axes` and the memory."""
    n, p = x.shape
    k = axes_wanted(n_axes, min(n, p))
    n_numbers = _COPIES_OF_TABLE * n * p if k is None else _COPIES_OF_AXES * (n + p) * k
    require_memory(
        _BYTES_PER_NUMBER * n_numbers,
        f"Decomposing a {n:,} × {p:,} table",
        Message("Ask for a few with ", Option("n_axes"), "."),
    )
    root_weights = None if weights is None else np.sqrt(weights)
    decomposition = Decomposition(*decompose(x, k, center, root_weights))
    note_fewer_axes(len(decomposition.d), k)
    return decomposition


def variables(table: Table, standard: Array, center: Array, weights: Array | None = None) -> Block:
    """Make the block of a table's columns, as vectors. `center` was taken off the scaled values."""
    scaling = table.scaling
    origin = scaling.center + scaling.spread * (center - scaling.pending_shift(table.raw))
    return Block(
        standard,
        "vector",
        pd.DataFrame(index=table.variables),
        squares=Squares(table, center, axis=0, weights=weights),
        center=origin,
        spread=scaling.spread,
    )


def observations(
    table: Table, standard: Array, center: Array | None = None, weights: Array | None = None
) -> Block:
    """Make the block of a table's rows, as points.

    Their whole space is that of the scaled values less `center`. With no centre it is unknown.
    """
    squares = None if center is None else Squares(table, center, axis=1)
    return Block(standard, "point", table.notes, mass=weights, squares=squares, table=table)


def on_dominance(table: Table, v: Array, d: Array, total: float) -> list[str]:
    """Remark on a variable that has nearly all the inertia, which is a sign of unscaled units."""
    if table.scaling.name or len(v) < _FEWEST_TO_DOMINATE or not len(d):
        return []
    # No variable can have more of the inertia than the first axis has.
    if d[0] ** 2 <= _DOMINANT_SHARE * total:
        return []
    inertias = v**2 @ d**2
    if inertias.max() <= _DOMINANT_SHARE * total:
        return []
    name = quoted(table.variables[inertias.argmax()])
    return [
        f"{name} alone has {inertias.max() / total:.1%} of the inertia; if the variables' units "
        "differ, scale them"
    ]


@part("squares")
class Squares:
    """The squared lengths of a table's columns (axis 0) or rows (axis 1) about a centre.

    They are computed when this is called, since many fits never need them.
    """

    table: Table = stored("table", shape="rows columns")
    center: Array = stored("center", shape="columns")
    axis: int = stored("axis")
    weights: Array | None = stored("weights", shape="rows", default=None)

    def __call__(self) -> Array:
        x = self.table.values
        of_rows = self.axis == 1
        weights = np.ones(x.shape[0]) if self.weights is None else self.weights
        if not sparse.issparse(x):
            squares = (x - self.center) ** 2
            return np.sum(squares, axis=1) if of_rows else weights @ squares
        # (x − c)² = x² − 2·x·c + c², which fills in no zeros.
        x, center = partly_centred(x, self.center)
        if of_rows:
            return x.multiply(x).sum(axis=1) - 2 * x @ center + center @ center
        return weights @ x.multiply(x) - 2 * (weights @ x) * center + weights.sum() * center**2


@part("scaled rows")
class ScaledRows(Space):
    """The space of a table's scaled rows, in which distances are Euclidean."""

    table: Table = stored("table")
    distances_in_words = "Euclidean distances"

    def objects(self) -> Objects:
        return measure(self.table, "euclidean")

    def points_of(self, new: Any) -> tuple[Array, Table]:
        """Give new rows' coordinates about the fitted mean, and their table."""
        rows = self.table.conform(new).dense()
        # Scaling leaves a sparse table unshifted, to keep its zeros.
        center = column_means(self.table.values) - self.table.scaling.pending_shift(self.table.raw)
        return rows.values - center, rows


@part("linear projection")
class Projection:
    """The rule that places new rows at (scaled values − center) · matrix."""

    table: Table = stored("table", shape="any columns")
    center: Array = stored("center", shape="columns")
    matrix: Array = stored("matrix", shape="columns axes")

    def __call__(self, new: Any) -> Block:
        rows = self.table.conform(new)
        # Scaling leaves a sparse table unshifted, to keep its zeros. Either table may be sparse.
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
    """Refuse variables whose covariance matrix cannot be inverted, and name the cause.

    `matrix` is what the message calls it. `n_means` counts the means that centring took off each
    column: one, or one for each group.
    """
    n, p = centred.shape
    if n - n_means < p:
        raise InputError(
            f"{matrix} is singular: {plural(p, 'variable')} need at least {p + n_means:,} rows, "
            f"and there are {n:,}. Use fewer variables, or their leading axes from pca."
        )
    is_independent = independent(centred, table.raw / table.scaling.spread)
    if not is_independent.all():
        constant = "constant within groups" if n_means > 1 else "constant"
        raise InputError(
            f"{matrix} is singular, because of {listing(table.variables[~is_independent])}: "
            f"{constant}, or a combination of earlier columns. Leave those out with ",
            Option("columns"),
            ".",
        )
