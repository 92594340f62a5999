"""What `rda`, `cca` and `dbrda` share: the SVD of a regression's fit, then of its residuals."""

from dataclasses import dataclass, replace
from typing import Any, cast

import numpy as np
import pandas as pd

from ordplot.errors import InputError, check_choice, listing, plural
from ordplot.inputs import frames
from ordplot.inputs.categories import indicators
from ordplot.inputs.table import Table
from ordplot.inputs.terms import coded, term_name
from ordplot.methods.constrained.chance import adjusted_r2
from ordplot.methods.constrained.design import Design, design_of
from ordplot.methods.constrained.reading import Predictors
from ordplot.numerics.arrays import Array, divide, require_memory
from ordplot.numerics.decomposition import decompose, signs
from ordplot.numerics.span import whitener
from ordplot.numerics.sparse_points import Points, SparsePoints
from ordplot.ordination.assembly import axes_wanted, axis_names, note_fewer_axes
from ordplot.ordination.findings import Constraints
from ordplot.ordination.model import Model
from ordplot.ordination.parts import Description, Embedding, Geometry, Placement, Space
from ordplot.ordination.regression import Regression
from ordplot.ordination.side import Block
from ordplot.remedies import Option
from ordplot.tags import part, stored

# The weighted points, their residuals and the SVD's work space come to seven copies of 8 bytes.
_BYTES_PER_CELL = 56.0
# Shares of the total inertia under which an axis is rounding error. An eigendecomposition works
# on squares, and so is less exact than an SVD.
_NEGLIGIBLE_IN_SVD = 1e-20
_NEGLIGIBLE_IN_EIGH = 1e-11
# With less than this share of the inertia left over, the regression is exact and has no test.
_LEAST_RESIDUAL = 1e-12


@part("constrained rows")
class ConstrainedSVD:
    """The decomposition points = U·D·V′ of a constrained fit. Calling it places new rows.

    Attributes
    ----------
    space
        What turns new rows into points.
    design
        What turns their predictors into a design matrix.
    coefficients
        The regression coefficients of the points on the whole design.
    v, d
        The right singular vectors and the singular values.
    rank
        How many of the first axes are constrained, and so lie in the span of the design.
    total
        The total inertia.
    weighted_averages
        Whether rows are placed by their own values ("wa"), or by their fitted values ("lc").
    partial
        The coefficients of the points on the condition alone, if there is one.
    """

    space: Embedding = stored("space")
    design: Design = stored("design", inner={"center": "constraints"})
    coefficients: Array = stored("coefficients", shape="constraints columns")
    v: Array = stored("v", shape="columns axes")
    d: Array = stored("d", shape="axes")
    rank: int = stored("rank")
    total: float = stored("total")
    weighted_averages: bool = stored("weighted_averages")
    partial: Array | None = stored("partial", default=None)

    def scores(self, points: Points, design: Array | None, weighted_averages: bool) -> Array:
        """Give standard coordinates. Weighted averages on constrained axes need no design."""
        observed = points @ self.v
        fitted: Array | int = 0
        conditioned: Array | int = 0
        if design is not None:
            fitted = design @ (self.coefficients @ self.v)
            if self.partial is not None:
                conditioned = design[:, : len(self.partial)] @ (self.partial @ self.v)
        constrained = (observed if weighted_averages else fitted) - conditioned
        is_constrained = np.arange(len(self.d)) < self.rank
        return np.where(is_constrained, constrained, observed - fitted) / self.d

    def __call__(self, new: Any) -> Block:
        """Place new rows, which bring their predictors unless no axis needs them."""
        points, rows = self.space.points_of(new)
        design = None
        has_residual_axes = len(self.d) > self.rank
        if not self.weighted_averages or has_residual_axes or self.partial is not None:
            self._require_predictors(rows)
            # No constraint can be passed over, as a variable can with missing="available".
            missing = rows.missing if rows.missing in ("drop", "mean") else "raise"
            predictors = self.design.table.conform(frames.as_frame(rows.notes), missing)
            points = points[predictors.positions]
            rows = rows.take(predictors.positions)
            design = self.design.of(predictors)
        standard = self.scores(points, design, self.weighted_averages)
        return Block(standard, "point", rows.notes, table=rows if len(rows.variables) else None)

    def _require_predictors(self, rows: Table) -> None:
        """Refuse new rows whose annotations lack a variable of the design."""
        absent = self.design.table.variables.difference(rows.notes.columns, sort=False)
        if absent.empty:
            return
        if self.partial is not None:
            raise InputError(
                "The new rows need their condition and constraints too, and lack "
                f"{listing(absent)}. Join them on."
            )
        raise InputError(
            f"The new rows need their constraints too, and lack {listing(absent)}. Join "
            "them on, or fit only the constrained axes with ",
            Option("n_axes", self.rank),
            " and ",
            Option("site_scores", "wa"),
            ".",
        )


@dataclass(frozen=True, eq=False)
class Solution:
    """All that a constrained method needs to assemble its Ordination."""

    svd: ConstrainedSVD
    axes: list[str]
    sites: Array  # the rows' standard coordinates, of the kind that `site_scores` asked for
    lc_scores: Array  # the same as linear combinations of the constraints
    constraints: list[Block]
    null: Regression | None
    details: dict[str, Any]
    remark: str
    finding: Constraints

    def model(self, title: str, table: Table | None, cols: Placement, **geometry: Any) -> Model:
        """Make the fit's model. `cols` holds the method's own rule for new columns."""
        return Model(
            Description(title, aims_at_distances=False, findings=(self.finding,)),
            table,
            cast(Space, self.svd.space),
            replace(cols, rows=self.svd),
            Geometry(n_constrained=self.svd.rank, **geometry),
            null=self.null,
        )


def constrain(
    space: Embedding,
    points: Points,
    weights: Array,
    predictors: Predictors,
    *,
    n_axes: int | None,
    site_scores: str,
    prefixes: tuple[str, str],
    column_scale: Array | float = 1.0,
    signature: Array | None = None,
) -> Solution:
    """Regress points on the predictors, and decompose the fitted values and the residuals.

    Parameters
    ----------
    space, points, weights
        The rows' space, their centred coordinates in it, and their weights. Sparse points need
        equal weights and a number of axes.
    predictors, n_axes, site_scores
        What the user asked for.
    prefixes
        The names of the constrained axes and of the residual ones, less their numbers.
    column_scale
        The columns will be drawn at V times this, which decides the signs of the axes.
    signature
        −1 for each imaginary coordinate, whose square counts against the rest, and otherwise +1.
    """
    check_choice("site_scores", site_scores, ("wa", "lc"))
    if not isinstance(points, SparsePoints):
        job = "A constrained ordination this large"
        require_memory(_BYTES_PER_CELL * points.size, job, "Use fewer columns.")

    # Weighted least squares, on an orthonormal basis Q = √w·X·S of the design. The condition
    # comes first in Q, so the later rows of the effects Q′Y are what the constraints add to it.
    design, column_names = design_of(predictors, weights)
    n_conditioned = design.n_conditioned
    root_weights = np.sqrt(weights)[:, None]
    x = design.of(predictors.table)
    y = points if isinstance(points, SparsePoints) else root_weights * points
    regression = _regression(predictors, y, weights, signature)
    whitening = whitener(root_weights * x)
    basis = root_weights * x @ whitening
    effects = basis.T @ y
    total = regression.inertia(y)

    wanted = axes_wanted(n_axes, sum(points.shape))
    fitted_d, fitted_v = _axes(effects[n_conditioned:], None, total, signature)
    if not len(fitted_d):
        raise InputError("The constraints explain none of the variation. Choose others.")
    n_residual = None if wanted is None else max(wanted - len(fitted_d), 0)
    residual_d, residual_v = _residual_axes(regression, basis, effects, n_residual)
    d = np.append(fitted_d, residual_d)[:wanted]
    v = np.hstack([fitted_v, residual_v])[:, :wanted]
    note_fewer_axes(len(d), wanted)
    v = v * signs(v * np.reshape(column_scale, (-1, 1)))
    rank = min(len(fitted_d), len(d))
    axes = axis_names(prefixes[0], rank) + axis_names(prefixes[1], len(d) - rank)

    partial = None
    if n_conditioned:
        partial = whitening[:n_conditioned, :n_conditioned] @ effects[:n_conditioned]
    svd = ConstrainedSVD(
        space, design, whitening @ effects, v, d, rank, total, site_scores == "wa", partial
    )
    wa_scores = svd.scores(points, x, weighted_averages=True)
    lc_scores = svd.scores(points, x, weighted_averages=False)

    explained = regression.inertia(effects[n_conditioned:])
    conditioned = regression.inertia(effects[:n_conditioned])
    # A variance inflation factor is the diagonal of (X′WX)⁻¹ = S·S′ times that of X′WX.
    inflation = np.sum(whitening**2, axis=1) * (weights @ x**2)
    details: dict[str, Any] = {
        "n_constrained": rank,
        "constrained_inertia": explained,
        "conditioned_inertia": conditioned,
        "r2": explained / total,
        "vif": pd.Series(inflation, column_names, name="vif"),
    }
    has_residual_freedom = x.shape[1] < len(x) - 1
    is_testable = has_residual_freedom and explained + conditioned < total * (1 - _LEAST_RESIDUAL)
    if is_testable:
        of_both = adjusted_r2((explained + conditioned) / total, basis, y)
        of_condition = adjusted_r2(conditioned / total, basis[:, :n_conditioned], y)
        details["adjusted_r2"] = of_both - of_condition
    for name, scores in (("wa_scores", wa_scores), ("lc_scores", lc_scores)):
        details[name] = pd.DataFrame((scores * d)[:, :rank], predictors.table.labels, axes[:rank])

    finding = Constraints(
        r2=details["r2"],
        adjusted_r2=details.get("adjusted_r2"),
        site_scores=site_scores,
        terms=regression.names,
        condition=tuple(map(term_name, predictors.condition)),
        conditioned=conditioned / total,
    )
    return Solution(
        svd=svd,
        axes=axes,
        sites=wa_scores if site_scores == "wa" else lc_scores,
        lc_scores=lc_scores,
        constraints=_constraint_blocks(predictors, weights, lc_scores, rank),
        null=regression if is_testable else None,
        details=details,
        remark=_remark(finding, len(fitted_d)),
        finding=finding,
    )


def _remark(finding: Constraints, n_constrained: int) -> str:
    """Say how much the constraints explain, for the printed fit."""
    remark = f"The constraints explain {finding.r2:.1%} of the inertia"
    if finding.adjusted_r2 is not None:
        remark += f" ({finding.adjusted_r2:z.1%} adjusted for chance)"
    remark += f", on {plural(n_constrained, 'axis')}"
    if finding.condition:
        remark += f", after the condition's {finding.conditioned:.1%}"
    return remark


def _regression(
    predictors: Predictors, y: Points, weights: Array, signature: Array | None
) -> Regression:
    """Keep what the permutation tests need to repeat the regression."""
    no_columns = np.empty((len(weights), 0))
    condition = np.hstack([no_columns, *coded(predictors.table, list(predictors.condition))])
    terms = tuple(coded(predictors.table, list(predictors.terms)))
    names = tuple(map(term_name, predictors.terms))
    return Regression(y, weights, condition, terms, names, predictors.terms, signature)


def _residual_axes(
    regression: Regression, basis: Array, effects: Array, k: int | None
) -> tuple[Array, Array]:
    """Find up to k axes of what the regression leaves."""
    y = regression.y
    total = regression.inertia(y)
    if not isinstance(y, SparsePoints):
        return _axes(y - basis @ effects, k, total, regression.signs)
    left_over = total - regression.inertia(effects)
    if not k or left_over <= _NEGLIGIBLE_IN_EIGH * total:
        return np.empty(0), np.empty((y.shape[1], 0))
    return y.residual_axes(basis, k, left_over)


def _axes(x: Array, k: int | None, total: float, signature: Array | None) -> tuple[Array, Array]:
    """Find up to k singular values of x, and the directions that give its principal coordinates."""
    if signature is not None:
        # An SVD cannot count squares as negative, so decompose the inner products instead.
        values, u = np.linalg.eigh((x * signature) @ x.T)
        kept = np.flatnonzero(values > _NEGLIGIBLE_IN_EIGH * total)[::-1][:k]
        d = np.sqrt(values[kept])
        return d, (x * signature).T @ u[:, kept] / d
    if k == 0 or np.vdot(x, x) <= _NEGLIGIBLE_IN_SVD * total:
        return np.empty(0), np.empty((x.shape[1], 0))
    _, d, v, _ = decompose(x, k)
    is_real = d**2 > _NEGLIGIBLE_IN_SVD * total
    return d[is_real], v[:, is_real]


def _constraint_blocks(
    predictors: Predictors, weights: Array, lc_scores: Array, rank: int
) -> list[Block]:
    """Place numeric constraints at their correlations with the axes, and levels at centroids."""
    columns, notes = indicators(predictors.table)
    # A variable that was partialled out may be in an interaction, but itself lies at the origin.
    names = [
        name for term in predictors.terms for name in term if (name,) not in predictors.condition
    ]
    is_constraint = notes["variable"].isin(names).to_numpy()
    columns = columns[:, is_constraint]
    notes = notes[is_constraint]
    is_numeric = notes["level"].isna().to_numpy()
    # The constraints have no part in the residual axes.
    scores = lc_scores * (np.arange(lc_scores.shape[1]) < rank)

    center = weights @ columns[:, is_numeric] / weights.sum()
    centred = columns[:, is_numeric] - center
    spread = np.sqrt(weights @ centred**2)
    correlations = divide((weights * centred.T) @ scores, spread[:, None])
    arrows = Block(
        correlations,
        "gradient",
        notes[is_numeric],
        squares=np.ones(len(spread)),
        center=center,
        spread=spread,
    )

    members = weights * columns[:, ~is_numeric].T
    means = members @ scores / members.sum(axis=1, keepdims=True)
    centroids = Block(means, "centroid", notes[~is_numeric])
    return [block for block in (arrows, centroids) if len(block.notes)]
