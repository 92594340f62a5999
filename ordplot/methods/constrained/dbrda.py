"""Distance-based redundancy analysis."""

from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from ordplot.errors import InputError
from ordplot.inputs.dissimilarity import Objects
from ordplot.inputs.hints import MatrixLike, TableLike, Terms
from ordplot.inputs.matrices import is_matrix_of_pairs
from ordplot.inputs.proximities import MetricName, as_dissimilarity
from ordplot.inputs.scaling import Scale, fit_scaling
from ordplot.inputs.table import Columns, Table
from ordplot.methods.constrained.reading import read_predictors, response_columns
from ordplot.methods.constrained.regression import constrain
from ordplot.methods.constrained.sampling import ConstrainedSample
from ordplot.methods.scaling.cmds import complete, objects
from ordplot.numerics.arrays import Array
from ordplot.numerics.decomposition import signs as axis_signs
from ordplot.ordination.assembly import assemble, method
from ordplot.ordination.ordination import Ordination, core_of
from ordplot.ordination.parts import Given, Placement
from ordplot.ordination.side import Block
from ordplot.ordination.supplement import Regressed
from ordplot.tags import part, stored

_NULL = 1e-11  # of the largest eigenvalue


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
    if isinstance(x, Ordination):
        x = _input_of(x)
    elif metric != "precomputed" and not isinstance(x, Objects | Table):
        chosen = response_columns(x, (constraints, condition), data, columns)
        columns = columns if chosen is None or is_matrix_of_pairs(x) else chosen
    d = as_dissimilarity(x, metric, columns, scale, missing)
    table = _table_of(d)
    start = _annotations(d.notes) if table is None else replace(table, notes=d.notes)
    rows, given = read_predictors(start, constraints, condition, data, missing)
    if len(rows.labels) < len(d):
        d = d.take(np.flatnonzero(np.isin(start.positions, rows.positions)))
    d, table = replace(d, notes=rows.notes), None if table is None else rows
    space, points, values = _principal_coordinates(d)
    signs, names = np.sign(values), ("dbRDA", "PCo")
    parts = constrain(space, points, np.ones(len(d)), given, n_axes, site_scores, names, 1, signs)
    found, rule, species = parts.rule, None, [_no_columns(len(parts.axes))]
    if table is not None:
        rule = Regressed(table, parts.linear, found.d)
        numbers = table.to_frame().drop(columns=list(table.levels))
        species = [rule(numbers)] if numbers.shape[1] else species
    else:
        rule = Regressed(rows, parts.linear, found.d)
    flips = axis_signs(species[0].standard if len(species[0].notes) else parts.sites)[: found.rank]
    scores = {name: parts.details[name] * flips for name in ("wa_scores", "lc_scores")}
    remarks = [parts.remark]
    if values[0] < 0:
        share = -values[values < 0].sum() / found.total
        remarks.append(f"Not Euclidean: negative eigenvalues come to {share:.1%} of the inertia")
    model = parts.model("Distance-based redundancy analysis", table, Placement(cols=rule))
    return assemble(
        replace(model, space=Given(d)),
        parts.axes,
        objects(d, parts.sites, points**2 @ signs),
        [*species, *parts.constraints],
        singular=found.d,
        total=found.total,
        details=parts.details | scores,
        remarks=remarks,
    )


def _no_columns(k: int) -> Block:
    """A side's first block is the table's own, so the constraints must not take its place."""
    return Block(np.empty((0, k)), "vector", pd.DataFrame(index=pd.Index([], dtype=object)))


def _input_of(fit: Ordination) -> Objects:
    core = core_of(fit)
    d = core.model.dissimilarity
    return replace(d, notes=core.rows.notes.reindex(d.labels))


def _table_of(d: Objects) -> Table | None:
    return d.measured.table if d.measured and d.measured.between == "rows" else None


def _annotations(notes: pd.DataFrame) -> Table:
    """A table of objects that have no variables."""
    raw, names = np.empty((len(notes), 0)), pd.Index([])
    return Table(raw, names, notes, fit_scaling(raw, False, names))


def _principal_coordinates(d: Objects) -> tuple["_Coordinates", Array, Array]:
    """The rule for new objects, the real and imaginary coordinates, and their eigenvalues."""
    d.require_memory(16)
    from scipy.spatial.distance import squareform

    squares = squareform(complete(d) ** 2)
    means = squares.mean(axis=0)
    values, vectors = np.linalg.eigh(-0.5 * (squares - means - means[:, None] + means.mean()))
    kept = abs(values) > _NULL * abs(values).max()
    values, vectors = values[kept], vectors[:, kept]
    points = vectors * np.sqrt(abs(values))
    return _Coordinates(d, means, points / values), points, values


@part("principal coordinates")
class _Coordinates:
    """Gower's formula, on the imaginary axes too."""

    d: Objects = stored("d")
    mean_squares: Array = stored("mean_squares")
    projection: Array = stored("projection")

    def points_of(self, new: Any) -> tuple[Array, Table]:
        given, notes = self.d.to_new(new)
        if np.isnan(given).any():
            raise InputError(
                "A new object needs its dissimilarity to every fitted one, and some are missing. "
                "Fill them in, or leave the object out."
            )
        return 0.5 * (self.mean_squares - given**2) @ self.projection, _annotations(notes)
