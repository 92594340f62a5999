"""The eigendecomposition of covariances or correlations."""

from typing import Any

import numpy as np
import pandas as pd

from ordplot.errors import InputError, check_choice, listing, plural, warn
from ordplot.inputs import frames
from ordplot.inputs.dissimilarity import Dissimilarity, measure
from ordplot.inputs.hints import MatrixLike
from ordplot.inputs.matrices import ROUNDING, name_pair, read_pairs
from ordplot.inputs.metrics import CORRELATIONS
from ordplot.inputs.table import Columns, Table, as_table
from ordplot.methods.linear import projection as linear
from ordplot.numerics.arrays import Array
from ordplot.ordination.assembly import assemble, axes_wanted, method, note_fewer_axes
from ordplot.ordination.model import Model
from ordplot.ordination.ordination import Ordination
from ordplot.ordination.parts import Description, Geometry, InnerProducts, Placement, RowSample
from ordplot.ordination.side import Block
from ordplot.tags import part, stored

ASSOCIATIONS = (*CORRELATIONS, "covariance")


@method(RowSample())
def eigen(
    matrix: MatrixLike,
    n_axes: int | None = None,
    *,
    of: str | None = None,
    columns: Columns = None,
    missing: str = "raise",
) -> Ordination:
    """The eigendecomposition V·Λ·V′ of a covariance or correlation matrix.

    The variables are the rows, at V·Λ^½, so that their inner products give the matrix. An
    indefinite matrix warns, and only its positive axes are kept.

    Parameters
    ----------
    matrix : matrix or table
        Symmetric, or one triangle with its diagonal. With `of`, a table.
    n_axes : int, optional
        The number of axes to keep. By default, all positive ones.
    of : {"pearson", "spearman", "kendall", "covariance"}, optional
        Compute the matrix from a table, which the fit remembers for `bootstrap`.
    columns : list, optional
        The variables. The other columns become annotations.

        Used when `of` is given.
    missing : {"raise", "drop", "mean"}
        Refuse missing cells, drop their rows with a warning, or fill them with column means.

        Used when `of` is given.

    Returns
    -------
    Ordination
        With axes ``EV1``, ``EV2``, …, inertia Λ, and all of Λ in ``details["eigenvalues"]``.

    See Also
    --------
    pca, cmds, monoplot

    References
    ----------
    Hotelling, H. (1933). Analysis of a complex of statistical variables into principal components.
    Journal of Educational Psychology, 24, 417-441.

    Examples
    --------
    >>> op.eigen(op.datasets.load("qs_kendall"), 2).explained.round(3).tolist()
    [0.482, 0.143]
    """
    table = None
    if of is None:
        if columns is not None:
            raise InputError("columns= applies to a table. Add of='pearson' to correlate one.")
        square, labels = _read(matrix)
    else:
        check_choice("of", of, ASSOCIATIONS)
        table = as_table(matrix, columns=columns, missing=missing, min_rows=3).dense()
        square, labels = association(table, of), table.variables
    k = axes_wanted(n_axes, len(square))
    values, vectors = np.linalg.eigh(square)
    values, vectors = values[::-1], vectors[:, ::-1]
    null = 8 * len(square) * np.finfo(float).eps * abs(values).max()
    if (negative := values < -max(null, 1e-10 * values[0])).any():
        warn(
            f"The matrix is indefinite: it has {plural(int(negative.sum()), 'negative eigenvalue')}"
            f", down to {values[-1]:.3g}. Only the positive axes are kept, and their percentages "
            "add up to more than 100. Pairwise deletion or rounding can cause this."
        )
    v = vectors[:, values > null][:, :k]
    note_fewer_axes(v.shape[1], k)
    kept, notes = values[: v.shape[1]], pd.DataFrame(index=labels)
    model = Model(
        Description("Eigendecomposition"),
        table,
        InnerProducts(square, labels),
        Placement(_NewVariables(labels, v / kept), linear.NO_COLUMNS),
        Geometry(
            unit=1.0 if np.allclose(square.diagonal(), 1) else None,
            spectrum=values,
            lowest_eigenvalue=min(values[-1], 0),
        ),
    )
    return assemble(
        model,
        "EV",
        Block(v, "vector", notes, squares=square.diagonal()),
        singular=np.sqrt(kept),
        total=float(np.trace(square)),
        details={"eigenvalues": values},
    )


def association(table: Table, of: str) -> Array:
    """The covariances or correlations of a table's columns."""
    if of == "covariance":
        return np.atleast_2d(np.cov(table.values.T))
    return 1 - measure(table, of, "cols").to_frame().to_numpy() ** 2 / 2


def _read(matrix: Any) -> tuple[Array, pd.Index]:
    from scipy.spatial.distance import squareform

    if isinstance(matrix, Dissimilarity):
        raise InputError("eigen takes covariances or correlations. For dissimilarities use cmds.")
    matrix = frames.with_named_columns(matrix)
    shape: Any = getattr(matrix, "shape", ())
    if len(shape) == 2 and abs(shape[0] - shape[1]) > 1 and shape[1] != 3:
        raise InputError(
            f"The matrix is {shape[0]:,} × {shape[1]:,}, not square. To decompose the "
            "correlations of a table, add of='pearson'."
        )
    values, diagonal, labels = read_pairs(matrix)
    if np.isnan(values).any():
        pair = name_pair(int(np.argmax(np.isnan(values))), labels)
        raise InputError(f"The value for {pair} is missing. Fill it in, or leave a variable out.")
    if np.isnan(diagonal).all() and (abs(values) <= 1 + ROUNDING).all():
        diagonal = np.ones(len(labels))
    if not (diagonal >= 0).all() or not diagonal.any() or np.isinf(diagonal).any():
        bad = labels[~((diagonal > 0) & np.isfinite(diagonal))]
        raise InputError(
            f"The diagonal must hold variances, or 1 for correlations, and does not for "
            f"{listing(bad)}. For dissimilarities use cmds."
        )
    return squareform(values) + np.diag(diagonal), labels


@part("eigen variables")
class _NewVariables:
    """Places new variables from their covariances with the fitted ones."""

    labels: pd.Index = stored("labels", shape="columns")
    projection: Array = stored("projection", shape="columns axes")

    def __call__(self, new: Any) -> Block:
        frame = frames.as_frame(new.to_frame().T if isinstance(new, pd.Series) else new)
        if isinstance(new, np.ndarray | list) and frame.shape[1] == len(self.labels):
            frame = frame.set_axis(self.labels, axis=1)
        found = frames.match(self.labels, frame.columns, "the columns of the new rows")
        table = as_table(frame, columns=frame.columns[found], min_rows=1)
        return Block(table.values @ self.projection, "vector", table.notes)
