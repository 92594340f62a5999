"""This module wraps scikit-learn's models of a table as scores times loadings, on oblique axes.

Each keeps the library's own scores, signs and order of axes.
"""

from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from ordplot.adapters.coordinates import require_same_count
from ordplot.adapters.pipeline import Steps
from ordplot.adapters.projections import Transformed
from ordplot.errors import InputError
from ordplot.inputs.amounts import require_nonnegative
from ordplot.inputs.proximities import MetricName
from ordplot.inputs.scaling import Scaling
from ordplot.inputs.table import Table
from ordplot.methods.linear import projection as linear
from ordplot.numerics.arrays import Array, divide
from ordplot.ordination.assembly import assemble
from ordplot.ordination.model import Model
from ordplot.ordination.ordination import Ordination
from ordplot.ordination.parts import Description, Geometry, Placement, Rule
from ordplot.ordination.side import Block
from ordplot.tags import part, stored

_CLUSTER = "cluster"
_SAME_LENGTH = 1e-4  # relative; the model may have been fitted in single precision
_NULL_AXIS = 1e-7  # an axis this short beside the longest is only rounding
_LEAST_SHARE = 1e-12  # keeps a squared length finite where nothing is rebuilt


def of_pls(steps: Steps, data: Any, metric: MetricName) -> Ordination:
    """Wrap a PLS regression as X ≈ T·P′. An axis's share of X's variance is |t|²·|p|² / |X|²."""
    model = steps.estimator
    table = steps.required_table(data).dense()
    require_same_count(len(table.labels), len(model.x_scores_))
    table = _as_pls_scales(table, model)

    # The shares hold only for the rows that were fitted, in whatever order.
    scores = table.values @ model.x_rotations_
    lengths = np.linalg.norm(model.x_scores_, axis=0)
    new_lengths = np.linalg.norm(scores, axis=0)
    if not np.allclose(new_lengths, lengths, rtol=_SAME_LENGTH, atol=_NULL_AXIS * lengths.max()):
        raise InputError(
            "These are not the data that the PLSRegression was fitted to. Give those, and add "
            "other rows with supplement_rows."
        )

    # scikit-learn leaves axes of zeros once the response is fitted exactly.
    singular = lengths * np.linalg.norm(model.x_loadings_, axis=0)
    real = singular > _NULL_AXIS * singular.max()
    singular = singular[real]
    origin = np.zeros(len(table.variables))
    about = Description(
        "Partial least squares regression",
        inertia="the variance of the predictors",
        aims_at_distances=False,
        caveat=(
            "The axes were chosen to predict the response, so groups can lie apart on them by "
            "chance. Judge the model by cross-validation."
        ),
    )
    factors = _Factors(table, origin, model.x_loadings_[:, real].astype(float), singular)
    rule = _Scores(factors, model.x_rotations_[:, real].astype(float))
    rows = rule.of_table(table)
    return assemble(
        Model(about, table, linear.ScaledRows(table), Placement(rule)),
        "PLS",
        rows,
        [factors.cols(rows)],
        singular=singular,
        total=float(np.sum(table.values**2)),
        fix_signs=False,
    )


def _as_pls_scales(table: Table, model: Any) -> Table:
    """Centre and scale a table as PLSRegression does, on top of any earlier scaling."""
    earlier = table.scaling
    mean = table.values.mean(axis=0)
    spread = np.ones(len(mean))
    name = earlier.name or "demean"
    if model.scale:
        spread = table.values.std(axis=0, ddof=1)
        spread[spread == 0] = 1
        name = "z"
    scaling = Scaling(name, earlier.center + earlier.spread * mean, earlier.spread * spread)
    return replace(table, scaling=scaling)


def of_sparse_pca(steps: Steps, data: Any, metric: MetricName) -> Ordination:
    """Wrap a sparse PCA. Its scores are correlated, so the axes have no shares of their own."""
    model = steps.estimator
    table = steps.required_table(data).dense()
    used = np.flatnonzero(model.components_.any(axis=1))
    if not len(used):
        raise InputError("Every loading of this sparse PCA is zero. Refit it with a lower alpha.")
    loadings = model.components_[used].T.astype(float)

    # The scores are ridge regressions of the rows on the loadings: X·V·(V′V + αI)⁻¹.
    gram = loadings.T @ loadings + model.ridge_alpha * np.eye(len(used))
    factors = _Factors(table, model.mean_.astype(float), loadings, np.ones(len(used)))
    rule = _Scores(factors, loadings @ np.linalg.pinv(gram))
    rows = rule.of_table(table)
    remarks = ["The scores are correlated, so the axes have no percentages"]
    if len(used) < len(model.components_):
        remarks.append("Components whose loadings are all zero are left out")
    return assemble(
        _model("Sparse principal component analysis", table, rule),
        [f"SPC{axis + 1}" for axis in used],
        rows,
        [factors.cols(rows)],
        remarks=remarks,
        fix_signs=False,
    )


def of_nmf(steps: Steps, data: Any, metric: MetricName) -> Ordination:
    """Wrap a non-negative factorisation X ≈ W·H, with W as the rows and H′ as the columns."""
    model = steps.estimator
    table = steps.required_table(data)
    factors = _uncentred(table, model.components_)
    rule: Rule
    if hasattr(model, "batch_size"):  # MiniBatchNMF, which has a solver of its own
        rule = Transformed(partial(_transform_nonnegative, steps), factors.singular)
        rows = factors.rows(table, rule(data).standard)
    else:
        names = ("solver", "beta_loss", "tol", "max_iter", "alpha_W", "l1_ratio")
        rule = _Amounts(factors, {name: getattr(model, name) for name in names})
        rows = rule.of_table(table)
    return assemble(
        _model("Non-negative matrix factorisation", table, rule),
        "NMF",
        rows,
        [factors.cols(rows)],
        remarks=["The parts overlap, so the axes have no percentages"],
        fix_signs=False,
    )


def _transform_nonnegative(steps: Steps, new: Any) -> tuple[Array, Table]:
    """Transform new rows after refusing negative ones, for which MiniBatchNMF would give NaN."""
    require_nonnegative(steps.table(new), "A non-negative factorisation")
    return steps.transform(new)


def of_kmeans(steps: Steps, data: Any, metric: MetricName) -> Ordination:
    """Wrap k-means as X ≈ membership · centres, with an axis for each cluster."""
    table = steps.required_table(data)
    centres = steps.estimator.cluster_centers_
    factors = _uncentred(table, centres)
    rule = _Membership(factors)
    rows = rule.of_table(table)
    model = _model("K-means clustering", table, rule)
    return assemble(
        replace(model, geometry=replace(model.geometry, groups=_CLUSTER)),
        [f"Cluster{label}" for label in range(len(centres))],  # numbered as in `labels_`
        rows,
        [factors.cols(rows)],
        remarks=[
            "A row is 1 on its cluster's axis and 0 on the others, and a column is at the "
            "clusters' centres"
        ],
        fix_signs=False,
    )


def _model(title: str, table: Table, rule: Rule) -> Model:
    """Build the model of a factorisation whose axes have no shares."""
    about = Description(title, aims_at_distances=False)
    return Model(about, table, linear.ScaledRows(table), Placement(rule), Geometry(is_map=True))


@part("scores and loadings")
class _Factors:
    """The model that a table's scaled values, less `center`, are about scores · loadings′.

    Attributes
    ----------
    table
        The table that was fitted.
    center
        What is subtracted from each scaled variable.
    loadings
        A row for each variable, and a column for each axis.
    singular
        Each axis's singular value, or 1 where the axes have no shares.
    """

    table: Table = stored("table")
    center: Array = stored("center")
    loadings: Array = stored("loadings")
    singular: Array = stored("singular")

    def rows(self, table: Table, scores: Array) -> Block:
        """Make a block of points from some rows and their scores."""
        squares = self._whole_squares(table, scores, axis=1)
        return Block(scores / self.singular, "point", table.notes, squares=squares, table=table)

    def cols(self, fitted: Block) -> Block:
        """Make a block of arrows from the variables' loadings."""
        squares = self._whole_squares(self.table, fitted.standard * self.singular, axis=0)
        return replace(linear.variables(self.table, self.loadings, self.center), squares=squares)

    def _whole_squares(self, table: Table, scores: Array, axis: int) -> Array:
        """Find the squared lengths that give columns (axis 0) or rows (axis 1) their cos².

        The axes are not at right angles, so a length on them is no part of the length in the
        table. The cos² on all axes is made the share that is rebuilt, 1 − |residual|² / |x|².
        """
        if axis == 1:
            factor, other = scores, self.loadings
            shown = scores
            products = table.values @ self.loadings - self.center @ self.loadings
        else:
            factor, other = self.loadings, scores
            shown = self.loadings * self.singular
            products = table.values.T @ scores - np.outer(self.center, scores.sum(axis=0))
        # |x|² − |x − fitted|² = 2 x·fitted − |fitted|², which keeps a sparse table sparse.
        rebuilt = np.sum(factor * (2 * products - factor @ (other.T @ other)), axis=1)
        whole = np.asarray(linear.Squares(table, self.center, axis)()).ravel()
        share = np.clip(divide(rebuilt, whole), _LEAST_SHARE, 1)
        return np.sum(shown**2, axis=1) / share


def _uncentred(table: Table, components: Array) -> _Factors:
    """Make the factors of a model that rebuilds the table itself. Each component is a row."""
    origin = np.zeros(len(table.variables))
    return _Factors(table, origin, components.T.astype(float), np.ones(len(components)))


@part("oblique scores")
class _Scores:
    """This rule places rows at (scaled values − center) · weights."""

    factors: _Factors = stored("factors")
    weights: Array = stored("weights")

    def __call__(self, new: Any) -> Block:
        return self.of_table(self.factors.table.conform(new).dense())

    def of_table(self, rows: Table) -> Block:
        """Place the rows of a checked table at their scores."""
        return self.factors.rows(rows, (rows.values - self.factors.center) @ self.weights)


@part("non-negative amounts")
class _Amounts:
    """This rule places rows at the amounts of parts that rebuild them, like `NMF.transform`."""

    factors: _Factors = stored("factors")
    solving: dict[str, Any] = stored("solving")

    def __call__(self, new: Any) -> Block:
        return self.of_table(self.factors.table.conform(new))

    def of_table(self, rows: Table) -> Block:
        """Place the rows of a checked table at their amounts."""
        from sklearn.decomposition import non_negative_factorization

        require_nonnegative(rows, "A non-negative factorisation")
        amounts, _, _ = non_negative_factorization(
            rows.values,
            H=self.factors.loadings.T.copy(),
            n_components=len(self.factors.singular),
            update_H=False,
            **self.solving,
        )
        return self.factors.rows(rows, amounts)


@part("nearest centre")
class _Membership:
    """This rule places rows at 1 on the axis of the nearest centre, like `KMeans.predict`."""

    factors: _Factors = stored("factors")

    def __call__(self, new: Any) -> Block:
        rows = self.factors.table.conform(new)
        return self.of_table(rows.dense() if rows.scaling.name else rows)

    def of_table(self, rows: Table) -> Block:
        """Place the rows of a checked table, and annotate each with its cluster."""
        from sklearn.metrics import pairwise_distances_argmin

        centres = self.factors.loadings.T
        n_clusters = len(centres)
        nearest = pairwise_distances_argmin(rows.values, centres)
        notes = rows.notes.rename(columns={_CLUSTER: f"{_CLUSTER}_input"})
        notes[_CLUSTER] = pd.Categorical(nearest, range(n_clusters))
        return replace(self.factors.rows(rows, np.eye(n_clusters)[nearest]), notes=notes)
