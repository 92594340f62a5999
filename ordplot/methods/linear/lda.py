"""Linear discriminant analysis."""

from dataclasses import replace

import numpy as np
import pandas as pd

from ordplot.errors import InputError, plural
from ordplot.inputs.categories import indicators
from ordplot.inputs.hints import TableLike, Values
from ordplot.inputs.paired import paired, with_annotations
from ordplot.inputs.scaling import Scale
from ordplot.inputs.table import Table
from ordplot.inputs.transformation import Transform
from ordplot.inputs.variables import Columns
from ordplot.methods.linear import canonical
from ordplot.methods.linear import projection as linear
from ordplot.numerics.decomposition import signs
from ordplot.numerics.span import whitener
from ordplot.ordination.assembly import assemble, axes_wanted, axis_names, method, note_fewer_axes
from ordplot.ordination.ordination import Ordination
from ordplot.ordination.parts import (
    Description,
    Geometry,
)
from ordplot.ordination.supplement import Correlated


@method(canonical.GroupSample())
def lda(
    x: TableLike,
    groups: Values,
    n_axes: int | None = None,
    *,
    columns: Columns = None,
    transform: Transform = None,
    scale: Scale = False,
    missing: str = "raise",
) -> Ordination:
    """Linear discriminant analysis: the axes that best separate groups, relative to their spread.

    The rows are the discriminant scores, of unit variance within groups, so their distances
    approximate Mahalanobis distances. An axis's inertia is its F ratio of between- to
    within-group variance. The columns are the variables' within-group correlations with the
    axes: rows times columns give the group means, in within-group standard deviations.
    `permutation_test` shuffles the groups, and `bootstrap` draws rows within them.

    Parameters
    ----------
    x : table
    groups : str, Series or sequence
        The name of a column, or a group for each row. `biplot` colours by it.
    n_axes : int, optional
        At most one fewer than the groups.
    columns : list, optional
        The variables. The other columns become annotations.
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
        With axes ``LD1``, ``LD2``, … Its `details` hold the ``coefficients``, which take the
        centred variables to the scores, and the groups' ``centroids``, both unrotated.

    See Also
    --------
    cancor, pca, permanova

    References
    ----------
    Fisher, R. A. (1936). The use of multiple measurements in taxonomic problems. Annals of
    Eugenics, 7, 179-188.

    Rao, C. R. (1948). The utilization of multiple measurements in problems of biological
    classification. Journal of the Royal Statistical Society B, 10, 159-203.

    Examples
    --------
    >>> op.lda(op.datasets.load("diabetes"), "group").explained.round(3).tolist()
    [0.881, 0.119]
    """
    table, grouping = paired(
        x,
        groups,
        "the groups",
        columns=columns,
        transform=transform,
        scale=scale,
        missing=missing,
        categorical=True,
    )
    grouping = _named_grouping(grouping, groups, table)
    name = grouping.variables[0]
    table = replace(table, notes=table.notes.drop(columns=name, errors="ignore"))
    table = with_annotations(table.rescaled("demean"), grouping)
    membership, _ = indicators(grouping)
    n_rows, n_groups = membership.shape
    if n_groups < 2 or n_groups == n_rows:
        raise InputError(
            f"There are {plural(n_rows, 'row')} in {plural(n_groups, 'group')}. lda needs at "
            "least 2 groups, with more rows than groups."
        )

    # Whiten the within-group covariance W = within′·within. The axes are then the principal
    # components of the group means, and each squared singular value is an F ratio.
    sizes = membership.sum(axis=0)
    means = membership.T @ table.values / sizes[:, None]
    within = (table.values - membership @ means) / np.sqrt(n_rows - n_groups)
    linear.require_independent(within, table, "The within-group covariance", n_groups)
    whitening = whitener(within)
    between = np.sqrt(sizes / (n_groups - 1))[:, None] * means @ whitening
    _, d, vt = np.linalg.svd(between, full_matrices=False)

    rank = min(int(np.sum(d > canonical.NEGLIGIBLE_SINGULAR_VALUE)), n_groups - 1)
    wanted = axes_wanted(n_axes, min(n_groups - 1, len(whitening)))
    if not rank:
        raise InputError("The groups have the same means, so no axis separates them.")
    k = min(rank, wanted or rank)
    note_fewer_axes(k, wanted)
    axes = axis_names("LD", k)

    # The structure holds the variables' within-group correlations with the axes.
    spread = np.linalg.norm(within, axis=0)
    structure = within.T @ (within @ whitening @ vt[:rank].T) / spread[:, None]
    flips = signs(structure[:, :k])
    coefficients = whitening @ vt[:k].T * flips
    scores = table.values @ whitening @ vt[:rank].T

    table_basis = table.values @ whitener(table.values)
    meaning = "the variation between the groups relative to that within them"
    model, rows = canonical.model_and_rows(
        Description("Linear discriminant analysis", inertia=meaning),
        canonical.Whitened(table, whitening),
        coefficients / d[:k],
        Correlated(table, scores, n_rows - n_groups, flips, d[:rank]),
        Geometry(unit=d[:k], groups=str(name)),
        canonical.Pillai(membership / np.sqrt(sizes), table_basis),
    )
    squares = np.sum((structure * d[:rank]) ** 2, axis=1)
    cols = canonical.variables(table, structure[:, :k] * flips, spread, squares)
    details = {
        "coefficients": pd.DataFrame(coefficients, table.variables, axes),
        "centroids": pd.DataFrame(means @ coefficients, grouping.levels[name], axes),
    }
    total = d[:rank] @ d[:rank]
    return assemble(model, axes, rows, [cols], singular=d[:k], total=total, details=details)


def _named_grouping(grouping: Table, groups: Values, table: Table) -> Table:
    """Check that the groups are one column, and name it as the rows' annotation will be.

    Values that came without a name, or whose name an annotation already has, become ``group``.
    """
    if len(grouping.variables) != 1:
        raise InputError("groups must be one column. Join several into one first.")
    name = grouping.variables[0]
    levels = grouping.levels[name]
    if not isinstance(groups, str):
        has_name = bool(getattr(groups, "name", None))
        if not has_name or name in table.notes:
            name = "group"
    return replace(grouping, variables=pd.Index([name]), levels={name: levels})
