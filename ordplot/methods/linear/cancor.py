"""Canonical correlation analysis."""

from dataclasses import replace

import numpy as np
import pandas as pd

from ordplot.errors import InputError, listing, warn
from ordplot.inputs.hints import TableLike
from ordplot.inputs.paired import paired, with_annotations
from ordplot.inputs.scaling import Scale
from ordplot.inputs.table import Columns, Table, as_table
from ordplot.methods.linear import canonical
from ordplot.methods.linear import projection as linear
from ordplot.numerics.arrays import Array
from ordplot.numerics.decomposition import signs
from ordplot.numerics.span import whitener
from ordplot.ordination.assembly import assemble, axes_wanted, method, note_fewer_axes
from ordplot.ordination.findings import CanonicalCorrelations
from ordplot.ordination.ordination import Ordination
from ordplot.ordination.parts import (
    Description,
    Geometry,
)
from ordplot.ordination.supplement import Correlated


@method(canonical.PairedSample())
def cancor(
    x: TableLike,
    y: TableLike,
    n_axes: int | None = None,
    *,
    columns: Columns = None,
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
    first, second = paired(x, y, "y", columns=columns, scale=scale, missing=missing)
    first = with_annotations(first, second)
    if second.levels:
        numeric = second.variables.difference(list(second.levels), sort=False)
        if numeric.empty:
            raise InputError(f"y has no numeric column: {listing(second.levels)}. Use lda.")
        second = as_table(second.to_frame()[numeric])
    sets = first.rescaled("demean"), second.rescaled("demean")
    n = len(first.labels)
    spheres = [_sphere(table, name) for table, name in zip(sets, "xy", strict=True)]
    qx, qy = (
        table.values @ sphere / np.sqrt(n - 1) for table, sphere in zip(sets, spheres, strict=True)
    )
    a, rho, bt = np.linalg.svd(qx.T @ qy, full_matrices=False)
    rank, wanted = int(np.sum(rho > 1e-8)), axes_wanted(n_axes, len(rho))
    if not rank:
        raise InputError("No variable of x correlates with any of y, so there are no axes.")
    if rho[0] > 1 - 1e-10:
        warn(
            "The first canonical correlation is 1: the sets share a variable, or there are too "
            "few rows for so many. Use fewer variables."
        )
    k = min(rank, wanted or rank)
    note_fewer_axes(k, wanted)
    spreads = [table.values.std(axis=0, ddof=1) for table in sets]
    structures = [
        (table.values / spread).T @ qx @ a[:, :rank] / np.sqrt(n - 1)
        for table, spread in zip(sets, spreads, strict=True)
    ]
    flips, axes = signs(structures[0][:, :k]), [f"CC{axis + 1}" for axis in range(k)]
    weights = spheres[0] @ a[:, :k] * flips, spheres[1] @ bt[:k].T * flips
    correlations = pd.Series(np.minimum(rho[:k], 1), axes)
    about = Description(
        "Canonical correlation analysis",
        inertia="the sum of the squared canonical correlations",
        second_set="second set of variables",
        findings=(CanonicalCorrelations(correlations),),
    )
    space, null = canonical.Whitened(sets[0], spheres[0]), canonical.Pillai(qy, qx)
    new = Correlated(sets[0], qx @ a[:, :rank] * np.sqrt(n - 1), n - 1, flips, rho[:rank])
    model, rows = canonical.scored(about, space, weights[0] / rho[:k], new, Geometry(rho[:k]), null)
    cols, details = [], {"correlations": correlations}
    for name, table, spread, structure, w in zip(
        "xy", sets, spreads, structures, weights, strict=True
    ):
        squares = np.sum((structure * rho[:rank]) ** 2, axis=1)
        block = canonical.correlated(table, structure[:, :k] * flips, spread, squares)
        cols.append(replace(block, notes=block.notes.assign(set=name)))
        details[f"{name}_coefficients"] = pd.DataFrame(w, table.variables, axes)
    return assemble(model, axes, rows, cols, singular=rho[:k], total=rho @ rho, details=details)


def _sphere(table: Table, name: str) -> Array:
    """What takes a centred table to uncorrelated variables of unit variance."""
    linear.require_independent(table.values, table, f"The covariance of {name}", 1)
    return whitener(table.values) * np.sqrt(len(table.labels) - 1)
