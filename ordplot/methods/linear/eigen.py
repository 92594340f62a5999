"""The eigendecomposition of covariances or correlations."""

from typing import Any

import numpy as np
import pandas as pd

from ordplot.errors import InputError, check_choice, listing, plural, warn
from ordplot.inputs import frames
from ordplot.inputs.dissimilarity import Dissimilarity, measure
from ordplot.inputs.door import as_table
from ordplot.inputs.hints import MatrixLike
from ordplot.inputs.matrices import ROUNDING, name_pair, read_pairs
from ordplot.inputs.metrics import CORRELATIONS
from ordplot.inputs.table import Table
from ordplot.inputs.transformation import Transform, refuse_transform
from ordplot.inputs.variables import Columns
from ordplot.methods.linear import projection as linear
from ordplot.numerics.arrays import Array
from ordplot.ordination.assembly import assemble, axes_wanted, method, note_fewer_axes
from ordplot.ordination.model import Model
from ordplot.ordination.ordination import Ordination
from ordplot.ordination.parts import Description, Geometry, InnerProducts, Placement, RowSample
from ordplot.ordination.side import Block
from ordplot.remedies import Option
from ordplot.tags import part, stored

ASSOCIATIONS = (*CORRELATIONS, "covariance")
# The solver's error, relative to the largest eigenvalue, is about this for each variable.
_ROUNDING_PER_VARIABLE = 8 * np.finfo(float).eps
# A negative eigenvalue under this share of the largest one is not worth a warning.
_HARMLESS_NEGATIVE = 1e-10
# A list of pairs has two labels and a value on each line.
_COLUMNS_OF_PAIR_LIST = 3


@method(RowSample())
def eigen(
    matrix: MatrixLike,
    n_axes: int | None = None,
    *,
    of: str | None = None,
    columns: Columns = None,
    transform: Transform = None,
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
    transform : str or list of str, optional
        A name that `transform` knows, such as ``"hellinger"``, or several in order. It comes before
        `scale`. New rows and resamples are given untransformed, and get it too.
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
            raise InputError(
                Option("columns"),
                " applies to a table. Add ",
                Option("of", "pearson"),
                " to correlate one.",
            )
        refuse_transform(transform, "without of= this is taken for a square matrix")
        square, labels = _read_square(matrix)
    else:
        check_choice("of", of, ASSOCIATIONS)
        table = as_table(
            matrix, columns=columns, transform=transform, missing=missing, min_rows=3
        ).dense()
        square = association(table, of)
        labels = table.variables
    wanted = axes_wanted(n_axes, len(square))

    values, vectors = np.linalg.eigh(square)
    values = values[::-1]
    vectors = vectors[:, ::-1]
    noise = _ROUNDING_PER_VARIABLE * len(square) * abs(values).max()
    _warn_if_indefinite(values, noise)
    v = vectors[:, values > noise][:, :wanted]
    note_fewer_axes(v.shape[1], wanted)
    kept_values = values[: v.shape[1]]

    holds_correlations = np.allclose(square.diagonal(), 1)
    model = Model(
        Description("Eigendecomposition"),
        table,
        InnerProducts(square, labels),
        Placement(_NewVariables(labels, v / kept_values), linear.NO_COLUMNS),
        Geometry(
            unit=1.0 if holds_correlations else None,
            spectrum=values,
            lowest_eigenvalue=min(values[-1], 0),
        ),
    )
    return assemble(
        model,
        "EV",
        Block(v, "vector", pd.DataFrame(index=labels), squares=square.diagonal()),
        singular=np.sqrt(kept_values),
        total=float(np.trace(square)),
        details={"eigenvalues": values},
    )


def association(table: Table, of: str) -> Array:
    """Compute the covariances or correlations of a table's columns."""
    if of == "covariance":
        return np.atleast_2d(np.cov(table.values.T))
    # The metrics of correlation give the distance d = √(2 − 2r).
    distances = measure(table, of, "cols").to_frame().to_numpy()
    return 1 - distances**2 / 2


def _warn_if_indefinite(descending: Array, noise: float) -> None:
    """Warn of eigenvalues that are negative by more than rounding error."""
    limit = max(noise, _HARMLESS_NEGATIVE * descending[0])
    n_negative = int(np.sum(descending < -limit))
    if n_negative:
        warn(
            f"The matrix is indefinite: it has {plural(n_negative, 'negative eigenvalue')}, "
            f"down to {descending[-1]:.3g}. Only the positive axes are kept, and their percentages "
            "add up to more than 100. Pairwise deletion or rounding can cause this."
        )


def _read_square(matrix: Any) -> tuple[Array, pd.Index]:
    """Read a matrix, a triangle or a list of pairs into a symmetric array and its labels."""
    from scipy.spatial.distance import squareform

    if isinstance(matrix, Dissimilarity):
        raise InputError("eigen takes covariances or correlations. For dissimilarities use cmds.")
    matrix = frames.with_named_columns(matrix)
    _refuse_table(getattr(matrix, "shape", ()))
    values, diagonal, labels = read_pairs(matrix)
    if np.isnan(values).any():
        pair = name_pair(int(np.argmax(np.isnan(values))), labels)
        raise InputError(f"The value for {pair} is missing. Fill it in, or leave a variable out.")
    # Correlations are often printed without their diagonal.
    if np.isnan(diagonal).all() and (abs(values) <= 1 + ROUNDING).all():
        diagonal = np.ones(len(labels))
    if not (diagonal >= 0).all() or not diagonal.any() or np.isinf(diagonal).any():
        is_variance = (diagonal > 0) & np.isfinite(diagonal)
        raise InputError(
            "The diagonal must hold variances, or 1 for correlations, and does not for "
            f"{listing(labels[~is_variance])}. For dissimilarities use cmds."
        )
    return squareform(values) + np.diag(diagonal), labels


def _refuse_table(shape: tuple[int, ...]) -> None:
    """Refuse a shape that is neither a list of pairs, nor square give or take a line of labels."""
    if len(shape) != 2:
        return
    n_rows, n_columns = shape
    if abs(n_rows - n_columns) > 1 and n_columns != _COLUMNS_OF_PAIR_LIST:
        raise InputError(
            f"The matrix is {n_rows:,} × {n_columns:,}, not square. To decompose the "
            "correlations of a table, add ",
            Option("of", "pearson"),
            ".",
        )


@part("eigen variables")
class _NewVariables:
    """The rule that places new variables from their covariances with the fitted ones."""

    labels: pd.Index = stored("labels", shape="columns")
    projection: Array = stored("projection", shape="columns axes")

    def __call__(self, new: Any) -> Block:
        if isinstance(new, pd.Series):  # one variable
            new = new.to_frame().T
        frame = frames.as_frame(new)
        is_unlabelled = isinstance(new, np.ndarray | list)
        if is_unlabelled and frame.shape[1] == len(self.labels):
            frame = frame.set_axis(self.labels, axis=1)
        positions = frames.match(self.labels, frame.columns, "the columns of the new rows")
        table = as_table(frame, columns=frame.columns[positions], min_rows=1)
        return Block(table.values @ self.projection, "vector", table.notes)
