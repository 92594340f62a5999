"""Canonical correlation analysis."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np
import pandas as pd

from ordplot.errors import InputError, listing, warn
from ordplot.inputs.door import as_table
from ordplot.inputs.hints import TableLike
from ordplot.inputs.paired import paired, with_annotations
from ordplot.inputs.scaling import Scale
from ordplot.inputs.table import Table
from ordplot.inputs.transformation import Transform
from ordplot.inputs.variables import Columns
from ordplot.methods.linear import canonical
from ordplot.methods.linear import projection as linear
from ordplot.numerics.arrays import Array
from ordplot.numerics.decomposition import signs
from ordplot.numerics.span import whitener
from ordplot.ordination.assembly import assemble, axes_wanted, axis_names, method, note_fewer_axes
from ordplot.ordination.findings import CanonicalCorrelations
from ordplot.ordination.ordination import Ordination
from ordplot.ordination.parts import (
    Description,
    Geometry,
)
from ordplot.ordination.supplement import Correlated

# A canonical correlation above this is 1, but for rounding.
_PERFECT_CORRELATION = 1 - 1e-10


@method(canonical.PairedSample())
def cancor(
    x: TableLike,
    y: TableLike,
    n_axes: int | None = None,
    *,
    columns: Columns = None,
    transform: Transform = None,
    scale: Scale = False,
    missing: str = "raise",
) -> Ordination:
    """Canonical correlation analysis: the combinations of x and of y that correlate most.

    The rows are the canonical variates of x, of unit variance. The columns are the variables of
    both sets (annotated ``set``), at their correlations with those variates. On all axes, an x
    column times a y column is their correlation. An axis's inertia is its squared canonical
    correlation. `permutation_test` shuffles the rows of y. For the variates of y, swap the sets.

    Parameters
    ----------
    x : table
    y : table or list
        Numeric variables for the same rows, matched by label, or names of columns of `x`.
    n_axes : int, optional
        The number of axes to keep. By default, all that have any inertia.
    columns : list, optional
        The variables. The other columns become annotations.

        They are those of `x`.
    transform : str or list of str, optional
        A name that `transform` knows, such as ``"hellinger"``, or several in order. It comes before
        `scale`. New rows and resamples are given untransformed, and get it too.
    scale : bool or str
        Divide each variable by its standard deviation (True or ``"z"``), or scale it by ``"mad"``,
        ``"range"``, ``"range_adjust"`` or ``"demean"``; see `transform`.

        The result does not depend on it.
    missing : {"raise", "drop", "mean"}
        Refuse missing cells, drop their rows with a warning, or fill them with column means.

    Returns
    -------
    Ordination
        With axes ``CC1``, ``CC2``, … Its `details` hold the canonical ``correlations``, and the
        unrotated ``x_coefficients`` and ``y_coefficients`` of the centred variables.

    See Also
    --------
    rda, lda

    References
    ----------
    Hotelling, H. (1936). Relations between two sets of variates. Biometrika, 28, 321-377.

    Examples
    --------
    >>> guerry = op.datasets.load("guerry")
    >>> social = ["Literacy", "Donations", "Infants", "Suicides"]
    >>> fit = op.cancor(guerry, social, columns=["Crime_pers", "Crime_prop"])
    >>> fit.details["correlations"].round(3).tolist()
    [0.632, 0.144]
    """
    x_table, y_table = paired(
        x, y, "y", columns=columns, transform=transform, scale=scale, missing=missing
    )
    x_table = with_annotations(x_table, y_table)
    y_table = _numeric_part(y_table)
    x_table = x_table.rescaled("demean")
    y_table = y_table.rescaled("demean")
    freedom = len(x_table.labels) - 1

    # The canonical correlations are the singular values of Qx′Qy, for orthonormal bases Qx and Qy
    # of the two sets (Björck and Golub 1973).
    x_whitening = _whitening(x_table, "x")
    y_whitening = _whitening(y_table, "y")
    x_basis = x_table.values @ x_whitening / np.sqrt(freedom)
    y_basis = y_table.values @ y_whitening / np.sqrt(freedom)
    u, rho, vt = np.linalg.svd(x_basis.T @ y_basis, full_matrices=False)

    rank = int(np.sum(rho > canonical.NEGLIGIBLE_SINGULAR_VALUE))
    wanted = axes_wanted(n_axes, len(rho))
    if not rank:
        raise InputError("No variable of x correlates with any of y, so there are no axes.")
    if rho[0] > _PERFECT_CORRELATION:
        warn(
            "The first canonical correlation is 1: the sets share a variable, or there are too "
            "few rows for so many. Use fewer variables."
        )
    k = min(rank, wanted or rank)
    note_fewer_axes(k, wanted)
    axes = axis_names("CC", k)

    x_set = _correlate(x_table, x_basis, u[:, :rank])
    y_set = _correlate(y_table, x_basis, u[:, :rank])
    flips = signs(x_set.structure[:, :k])
    x_coefficients = x_whitening @ u[:, :k] * flips
    y_coefficients = y_whitening @ vt[:k].T * flips

    correlations = pd.Series(np.minimum(rho[:k], 1), axes)
    about = Description(
        "Canonical correlation analysis",
        inertia="the sum of the squared canonical correlations",
        second_set="second set of variables",
        findings=(CanonicalCorrelations(correlations),),
    )
    variates = x_basis @ u[:, :rank] * np.sqrt(freedom)
    model, rows = canonical.model_and_rows(
        about,
        canonical.Whitened(x_table, x_whitening),
        x_coefficients / rho[:k],
        Correlated(x_table, variates, freedom, flips, rho[:rank]),
        Geometry(unit=rho[:k]),
        canonical.Pillai(y_basis, x_basis),
    )
    cols = []
    for name, (table, spread, structure) in (("x", x_set), ("y", y_set)):
        squares = np.sum((structure * rho[:rank]) ** 2, axis=1)
        block = canonical.variables(table, structure[:, :k] * flips, spread, squares)
        cols.append(replace(block, notes=block.notes.assign(set=name)))
    details = {
        "correlations": correlations,
        "x_coefficients": pd.DataFrame(x_coefficients, x_table.variables, axes),
        "y_coefficients": pd.DataFrame(y_coefficients, y_table.variables, axes),
    }
    return assemble(model, axes, rows, cols, singular=rho[:k], total=rho @ rho, details=details)


class _VariableSet(NamedTuple):
    """One of the two centred sets of variables."""

    table: Table
    spread: Array  # the standard deviations
    structure: Array  # the correlations with the canonical variates of x


def _correlate(table: Table, x_basis: Array, directions: Array) -> _VariableSet:
    """Correlate a centred table's variables with the variates x_basis · directions."""
    spread = table.values.std(axis=0, ddof=1)
    structure = (table.values / spread).T @ x_basis @ directions / np.sqrt(len(x_basis) - 1)
    return _VariableSet(table, spread, structure)


def _numeric_part(y: Table) -> Table:
    """Leave the categorical variables out of the second set."""
    if not y.levels:
        return y
    numeric = y.variables.difference(list(y.levels), sort=False)
    if numeric.empty:
        raise InputError(f"y has no numeric column: {listing(y.levels)}. Use lda.")
    return as_table(y.to_frame()[numeric])


def _whitening(table: Table, name: str) -> Array:
    """Find the matrix that takes a centred table to uncorrelated variables of unit variance."""
    linear.require_independent(table.values, table, f"The covariance of {name}", n_means=1)
    return whitener(table.values) * np.sqrt(len(table.labels) - 1)
