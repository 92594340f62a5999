"""Redundancy analysis."""

import numpy as np
from scipy import sparse

from ordplot.inputs.hints import TableLike, Terms
from ordplot.inputs.scaling import Scale
from ordplot.inputs.table import Table
from ordplot.inputs.transformation import Transform
from ordplot.inputs.variables import Columns
from ordplot.methods.constrained.reading import read_table_and_predictors
from ordplot.methods.constrained.regression import constrain
from ordplot.methods.constrained.sampling import ConstrainedSample
from ordplot.methods.linear import projection as linear
from ordplot.numerics.centring import column_means
from ordplot.numerics.sparse_points import Points, SparsePoints
from ordplot.ordination.assembly import assemble, axes_wanted, method
from ordplot.ordination.ordination import Ordination
from ordplot.ordination.parts import Placement
from ordplot.ordination.supplement import Regressed


@method(ConstrainedSample())
def rda(
    x: TableLike,
    constraints: Terms,
    n_axes: int | None = None,
    *,
    data: TableLike | None = None,
    condition: Terms | None = None,
    site_scores: str = "wa",
    columns: Columns = None,
    transform: Transform = None,
    scale: Scale = False,
    missing: str = "raise",
) -> Ordination:
    """Redundancy analysis: `pca` of what a regression on the constraints fits, then of the rest.

    Inertia is a sum of squares, as in `pca`: n − 1 times vegan's variance. After the variables,
    the columns hold each numeric constraint as an arrow and each level of a factor as a centroid.
    With the inertia on the columns (vegan's scaling 2), an arrow ends at its correlations with the
    axes. With it on the rows (scaling 1), each of those shrinks as the rows do along that axis,
    by dₖ/d₁. Either way, its angle to a variable shows their correlation in sign. Collinear
    constraints are named in a warning. `anova` tests them. A sparse table stays sparse if `n_axes`
    is given.

    Parameters
    ----------
    x : table
    constraints : table, list or str
        Numeric and categorical variables for the same rows, matched by label; or column names,
        or a formula such as ``"Management * A1"``, over `data` and `x`. They also annotate the
        rows. New rows bring theirs as columns. An interaction is fitted, and has no arrow.
    n_axes : int, optional
        The number of axes to keep, constrained and unconstrained together.
    data : table, optional
        The variables that names and formulas refer to. They all annotate the rows.
    condition : table, list or str, optional
        Variables to partial out first, given as the constraints are. They have no axes, and
        ``explained`` stays a share of the whole inertia.
    site_scores : {"wa", "lc"}
        On the constrained axes: weighted sums of the variables, as vegan plots them; or linear
        combinations of the constraints, for which rows times columns give the centred table.
    columns : list, optional
        The variables. The other columns become annotations.
    transform : str or list of str, optional
        A name that `transform` knows, such as ``"hellinger"``, or several in order. It comes before
        `scale`. New rows and resamples are given untransformed, and get it too.
    scale : bool or str
        Divide each variable by its standard deviation (True or ``"z"``), or scale it by ``"mad"``,
        ``"range"``, ``"range_adjust"`` or ``"demean"``; see `transform`.
    missing : {"raise", "drop", "mean"}
        Refuse missing cells, drop their rows with a warning, or fill them with column means.

    Returns
    -------
    Ordination
        With axes ``RDA1``, …, then ``PC1``, … Its `details` hold ``n_constrained``,
        ``constrained_inertia``, its share ``r2``, Ezekiel's ``adjusted_r2``, and the principal,
        unrotated ``wa_scores`` and ``lc_scores``. ``conditioned_inertia`` is the condition's,
        whose own adjusted R² is subtracted from that of both sets together. ``vif`` holds the
        variance inflation factor, 1/(1 − R²) on the others, of each column in treatment coding.

    See Also
    --------
    cca, dbrda, anova, varpart

    References
    ----------
    Rao, C. R. (1964). The use and interpretation of principal component analysis in applied
    research. Sankhyā A, 26, 329-358.

    Examples
    --------
    >>> env = op.datasets.load("dune_env")[["A1", "Management"]]
    >>> op.rda(op.datasets.load("dune"), env, 6).axes
    ['RDA1', 'RDA2', 'RDA3', 'RDA4', 'PC1', 'PC2']
    """
    table, predictors = read_table_and_predictors(
        x, constraints, condition, data, columns, transform, scale, missing, keep_sparse=True
    )
    if not _needs_few_axes(table, n_axes):
        table = table.dense()
    n_rows = len(table.labels)
    center = column_means(table.values)
    if sparse.issparse(table.raw):
        points: Points = SparsePoints.of(table.values, center)
    else:
        points = table.values - center
    solution = constrain(
        linear.ScaledRows(table),
        points,
        np.ones(n_rows),
        predictors,
        n_axes=n_axes,
        site_scores=site_scores,
        prefixes=("RDA", "PC"),
    )
    svd = solution.svd
    placement = Placement(cols=Regressed(table, solution.lc_scores, svd.d))
    return assemble(
        solution.model("Redundancy analysis", table, placement, unit=float(np.sqrt(n_rows - 1))),
        solution.axes,
        linear.observations(table, solution.sites, center),
        [linear.variables(table, svd.v, center), *solution.constraints],
        singular=svd.d,
        total=svd.total,
        details=solution.details,
        remarks=[solution.remark],
    )


def _needs_few_axes(table: Table, n_axes: int | None) -> bool:
    """Tell whether so few axes are wanted that iteration can find them in a sparse table."""
    wanted = axes_wanted(n_axes, sum(table.raw.shape))
    return wanted is not None and wanted < min(table.raw.shape) / 2
