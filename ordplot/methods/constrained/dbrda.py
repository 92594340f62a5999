"""Distance-based redundancy analysis."""

from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from ordplot.errors import InputError
from ordplot.inputs.dissimilarity import Objects
from ordplot.inputs.door import received
from ordplot.inputs.hints import MatrixLike, TableLike, Terms
from ordplot.inputs.matrices import is_matrix_of_pairs
from ordplot.inputs.proximities import MetricName, as_dissimilarity
from ordplot.inputs.scaling import Scale, fit_scaling
from ordplot.inputs.table import Table, resolve_missing
from ordplot.inputs.transformation import Transform
from ordplot.inputs.variables import Columns
from ordplot.methods.constrained.reading import read_predictors, response_columns
from ordplot.methods.constrained.regression import constrain
from ordplot.methods.constrained.sampling import ConstrainedSample
from ordplot.methods.scaling.cmds import complete_pairs, object_block
from ordplot.numerics.arrays import Array
from ordplot.numerics.decomposition import signs as axis_signs
from ordplot.ordination.assembly import assemble, method
from ordplot.ordination.ordination import Ordination, core_of
from ordplot.ordination.parts import Given, Placement
from ordplot.ordination.side import Block
from ordplot.ordination.supplement import Regressed
from ordplot.tags import part, stored

# An eigenvalue under this share of the largest one is rounding error.
_NEGLIGIBLE_EIGENVALUE = 1e-11
# The eigendecomposition holds several square matrices, each twice the size of the list of pairs.
_COPIES_OF_PAIRS = 16


@method(ConstrainedSample())
def dbrda(
    x: MatrixLike | Ordination,
    constraints: Terms,
    n_axes: int | None = None,
    *,
    data: TableLike | None = None,
    condition: Terms | None = None,
    site_scores: str = "wa",
    metric: MetricName = None,
    columns: Columns = None,
    transform: Transform = None,
    scale: Scale = False,
    missing: str = "raise",
) -> Ordination:
    """Distance-based redundancy analysis: `rda` of any dissimilarities.

    With B = −½·J·Δ²·J as in `cmds`, and H the projection on the constraints, the axes are the
    eigenvectors of H·B·H and then of (I − H)·B·(I − H) (McArdle and Anderson 2001). Negative
    eigenvalues count in every inertia, as in vegan's ``dbrda``, and have no axes, so the shares
    of the axes can add up to more than 100%. If the dissimilarities come from a table, its
    numeric columns are arrows: their regressions on the ``"lc"`` scores.

    Parameters
    ----------
    x : Dissimilarity, matrix, table or Ordination
        With no `metric`, a square matrix with a zero or empty diagonal is read as
        dissimilarities, and any other table is measured by Euclidean distance.

        A fit stands for its input dissimilarities, and not for its map; formulas may name its row
        annotations.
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
    metric : str, optional
        A measure that `distances` knows, or ``"precomputed"``.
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
        With axes ``dbRDA1``, …, then ``PCo1``, …, and the `details` of `rda`.

    See Also
    --------
    cmds, rda, permanova, anova

    References
    ----------
    Legendre, P. and Anderson, M. J. (1999). Distance-based redundancy analysis: testing
    multispecies responses in multifactorial ecological experiments. Ecological Monographs, 69,
    1-24.

    McArdle, B. H. and Anderson, M. J. (2001). Fitting multivariate models to community data: a
    comment on distance-based redundancy analysis. Ecology, 82, 290-297.

    Examples
    --------
    >>> dune, env = op.datasets.load("dune"), op.datasets.load("dune_env")
    >>> fit = op.dbrda(dune, "A1 + Management", 2, data=env, metric="bray")
    >>> fit.explained.round(3).tolist()
    [0.224, 0.158]
    """
    x = received(x)
    if isinstance(x, Ordination):
        x = _dissimilarities_of(x)
    elif metric != "precomputed" and not isinstance(x, Objects | Table):
        responses = response_columns(x, (constraints, condition), data, columns)
        if responses is not None and not is_matrix_of_pairs(x):
            columns = responses
    d = as_dissimilarity(x, metric, columns, scale, missing, transform=transform)

    # The predictors are matched to a table. A matrix has none, so its annotations stand in.
    measured_table = _measured_table(d)
    if measured_table is None:
        all_rows = _table_without_variables(d.notes)
    else:
        all_rows = replace(measured_table, notes=d.notes)
    rows, predictors = read_predictors(all_rows, constraints, condition, data, missing)
    if len(rows.labels) < len(d):
        d = d.take(np.flatnonzero(np.isin(all_rows.positions, rows.positions)))
    d = replace(d, notes=rows.notes)
    table = None if measured_table is None else rows

    space, points, eigenvalues = _principal_coordinates(d)
    signature = np.sign(eigenvalues)
    solution = constrain(
        space,
        points,
        np.ones(len(d)),
        predictors,
        n_axes=n_axes,
        site_scores=site_scores,
        prefixes=("dbRDA", "PCo"),
        signature=signature,
    )
    svd = solution.svd
    column_rule = Regressed(rows, solution.lc_scores, svd.d)
    species = _species(table, column_rule, len(solution.axes))

    # `assemble` is about to fix the axes' signs, and the scores in the details must follow suit.
    sign_giver = species.standard if len(species.notes) else solution.sites
    flips = axis_signs(sign_giver)[: svd.rank]
    scores = {name: solution.details[name] * flips for name in ("wa_scores", "lc_scores")}

    remarks = [solution.remark]
    if eigenvalues[0] < 0:
        share = -eigenvalues[eigenvalues < 0].sum() / svd.total
        remarks.append(f"Not Euclidean: negative eigenvalues come to {share:.1%} of the inertia")
    model = solution.model("Distance-based redundancy analysis", table, Placement(cols=column_rule))
    return assemble(
        replace(model, space=Given(d)),
        solution.axes,
        object_block(d, solution.sites, points**2 @ signature),
        [species, *solution.constraints],
        singular=svd.d,
        total=svd.total,
        details=solution.details | scores,
        remarks=remarks,
    )


def _species(table: Table | None, rule: Regressed, n_axes: int) -> Block:
    """Place the table's numeric columns as arrows.

    With no such columns the block is empty. It is still needed, since a side's first block is
    taken to be the table's own, and the constraints must not take that place.
    """
    if table is not None:
        numeric = np.flatnonzero(~table.variables.isin(list(table.levels)))
        if len(numeric):
            numbers = table.dense().take_variables(numeric)
            numbers = replace(numbers, variables=table.variables[numeric]).rescaled(False)
            # A pairwise metric leaves gaps in the table, and a regression cannot take them.
            return rule(resolve_missing(numbers, "raise"))
    no_notes = pd.DataFrame(index=pd.Index([], dtype=object))
    return Block(np.empty((0, n_axes)), "vector", no_notes)


def _dissimilarities_of(fit: Ordination) -> Objects:
    """Give a fit's dissimilarities, with the annotations that its rows have now."""
    core = core_of(fit)
    d = core.model.dissimilarity
    return replace(d, notes=core.rows.notes.reindex(d.labels))


def _measured_table(d: Objects) -> Table | None:
    """Give the table between whose rows the dissimilarities were measured, if there is one."""
    if d.measured and d.measured.between == "rows":
        return d.measured.table
    return None


def _table_without_variables(notes: pd.DataFrame) -> Table:
    """Make a table that has only the labels and annotations of some objects."""
    raw = np.empty((len(notes), 0))
    names = pd.Index([])
    return Table(raw, names, notes, fit_scaling(raw, False, names))


def _principal_coordinates(d: Objects) -> tuple["_PrincipalCoordinates", Array, Array]:
    """Find the space of the objects, their coordinates in it, and its ascending eigenvalues.

    An axis with a negative eigenvalue is imaginary, and its coordinates are scaled by √|λ|.
    """
    from scipy.spatial.distance import squareform

    d.require_memory(_COPIES_OF_PAIRS)
    squares = squareform(complete_pairs(d) ** 2)
    means = squares.mean(axis=0)
    # B = −½·J·Δ²·J, where J takes out the row and column means.
    values, vectors = np.linalg.eigh(-0.5 * (squares - means - means[:, None] + means.mean()))
    kept = abs(values) > _NEGLIGIBLE_EIGENVALUE * abs(values).max()
    values = values[kept]
    points = vectors[:, kept] * np.sqrt(abs(values))
    return _PrincipalCoordinates(d, means, points / values), points, values


@part("principal coordinates")
class _PrincipalCoordinates:
    """The space of all the principal coordinates of some objects, the imaginary ones included.

    A new object at dissimilarities δ lies at ½·(mean_squares − δ²)·projection (Gower 1968).
    """

    d: Objects = stored("d")
    mean_squares: Array = stored("mean_squares")
    projection: Array = stored("projection")

    def points_of(self, new: Any) -> tuple[Array, Table]:
        """Give the coordinates of new objects, and a table of their annotations."""
        to_fitted, notes = self.d.to_new(new)
        if np.isnan(to_fitted).any():
            raise InputError(
                "A new object needs its dissimilarity to every fitted one, and some are missing. "
                "Fill them in, or leave the object out."
            )
        points = 0.5 * (self.mean_squares - to_fitted**2) @ self.projection
        return points, _table_without_variables(notes)
