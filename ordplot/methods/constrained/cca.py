"""Canonical correspondence analysis."""

import numpy as np

from ordplot.inputs.hints import TableLike, Terms
from ordplot.inputs.scaling import Scale
from ordplot.inputs.transformation import Transform
from ordplot.inputs.variables import Columns
from ordplot.methods.constrained.reading import read_table_and_predictors
from ordplot.methods.constrained.regression import constrain
from ordplot.methods.constrained.sampling import ConstrainedSample
from ordplot.methods.correspondence.profiles import Profiles
from ordplot.ordination.assembly import assemble, method
from ordplot.ordination.ordination import Ordination


@method(ConstrainedSample(of_profiles=True))
def cca(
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
    """Canonical correspondence analysis: `ca` of what the constraints fit, then of the rest.

    The regression is weighted by the row masses. The inertia is on the rows (vegan's scaling 1),
    so sites lie among their species; ``confer_inertia("cols")`` gives vegan's scaling 2, which
    puts species among their sites.

    Parameters
    ----------
    x : table
        Counts or other amounts: none negative, and no row or column all zero.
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
        With axes ``CCA1``, …, then ``CA1``, …, and the `details` of `rda`. Ezekiel's formula
        does not hold under weights, so ``adjusted_r2`` is 1 − (1 − R²)/(1 − E), where E is the
        mean R² over all permutations of the weighted rows. vegan 2.6-4 estimates E from a
        sample of them, and here it is exact.

    See Also
    --------
    ca, rda, anova

    References
    ----------
    ter Braak, C. J. F. (1986). Canonical correspondence analysis: a new eigenvector technique for
    multivariate direct gradient analysis. Ecology, 67, 1167-1179.

    Examples
    --------
    >>> env = op.datasets.load("dune_env")[["A1", "Management"]]
    >>> op.cca(op.datasets.load("dune"), env, 2).inertia.round(3).tolist()
    [0.319, 0.237]
    """
    table, predictors = read_table_and_predictors(
        x, constraints, condition, data, columns, transform, scale, missing
    )
    profiles = Profiles.of(table, "Canonical correspondence analysis")
    solution = constrain(
        profiles,
        profiles.points,
        profiles.r,
        predictors,
        n_axes=n_axes,
        site_scores=site_scores,
        prefixes=("CCA", "CA"),
        column_scale=1 / np.sqrt(profiles.c),
    )
    svd = solution.svd
    placement = profiles.model(solution.lc_scores, svd.d, svd.v).placement
    return assemble(
        solution.model(profiles.title, profiles.table, placement),
        solution.axes,
        profiles.rows(solution.sites),
        [profiles.cols(svd.v), *solution.constraints],
        singular=svd.d,
        total=svd.total,
        details=solution.details,
        remarks=[solution.remark],
    )
