"""scikit-learn's models that write a table as scores times loadings, on oblique axes.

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
from ordplot.inputs.proximities import MetricName
from ordplot.inputs.scaling import Scaling
from ordplot.inputs.table import Table
from ordplot.inputs.transforms import require_nonnegative
from ordplot.methods.linear import projection as linear
from ordplot.numerics.arrays import Array, divide
from ordplot.ordination.assembly import assemble
from ordplot.ordination.model import Model
from ordplot.ordination.ordination import Ordination
from ordplot.ordination.parts import Description, Geometry, Placement, Rule
from ordplot.ordination.side import Block
from ordplot.tags import part, stored

_CLUSTER = "cluster"


def of_pls(steps: Steps, data: Any, metric: MetricName) -> Ordination:
    """Wrap a PLS regression as X ≈ T·P′. An axis's share of X's variance is |t|²·|p|² / |X|²."""
    model = steps.estimator
    table = steps.required_table(data).dense()
    require_same_count(len(table.labels), len(model.x_scores_))
    table = _as_pls_scales(table, model)

    # The shares hold only for the rows that were fitted, in whatever order.
    scores = table.values @ model.x_rotations_
    lengths = np.linalg.norm(model.x_scores_, axis=0)
    if not np.allclose(np.linalg.norm(scores, axis=0), lengths, 1e-4, 1e-7 * lengths.max()):
        raise InputError(
            "These are not the data that the PLSRegression was fitted to. Give those, and add "
            "other rows with supplement_rows."
        )

    # scikit-learn leaves axes of zeros once the response is fitted exactly.
    singular = lengths * np.linalg.norm(model.x_loadings_, axis=0)
    real = singular > 1e-7 * singular.max()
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
    """The table, centred and scaled as PLSRegression does it, on top of any earlier scaling."""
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
    """MiniBatchNMF does not check new rows, and gives NaN for negative ones."""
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
    """The model of a factorisation whose axes have no shares."""
    about = Description(title, aims_at_distances=False)
    return Model(about, table, linear.ScaledRows(table), Placement(rule), Geometry(is_map=True))


@part("scores and loadings")
class _Factors:
    """The model that a table's scaled values, less `center`, are about scores · loadings′."""

    table: Table = stored("table")
    center: Array = stored("center")
    loadings: Array = stored("loadings")
    singular: Array = stored("singular")

    def rows(self, table: Table, scores: Array) -> Block:
        """Some rows as points at their scores."""
        squares = self._whole_squares(table, scores, axis=1)
        return Block(scores / self.singular, "point", table.notes, squares=squares, table=table)

    def cols(self, fitted: Block) -> Block:
        """The variables as arrows at their loadings."""
        squares = self._whole_squares(self.table, fitted.standard * self.singular, axis=0)
        return replace(linear.variables(self.table, self.loadings, self.center), squares=squares)

    def _whole_squares(self, table: Table, scores: Array, axis: int) -> Array:
        """The squared lengths that give columns (axis 0) or rows (axis 1) their cos².

        The axes are not at right angles, so a length on them is no part of the length in the
        table. The cos² on all axes is made the share that is rebuilt, 1 − |residual|² / |x|².
        """
        if axis == 1:
            own, other, shown = scores, self.loadings, scores
            products = table.values @ self.loadings - self.center @ self.loadings
        else:
            own, other, shown = self.loadings, scores, self.loadings * self.singular
            products = table.values.T @ scores - np.outer(self.center, scores.sum(axis=0))
        # |x|² − |x − fitted|² = 2 x·fitted − |fitted|², which keeps a sparse table sparse.
        rebuilt = np.sum(own * (2 * products - own @ (other.T @ other)), axis=1)
        whole = np.asarray(linear.Squares(table, self.center, axis)()).ravel()
        share = np.clip(divide(rebuilt, whole), 1e-12, 1)
        return np.sum(shown**2, axis=1) / share


def _uncentred(table: Table, components: Array) -> _Factors:
    """The factors of a model that rebuilds the table itself, from a component in each line."""
    origin = np.zeros(len(table.variables))
    return _Factors(table, origin, components.T.astype(float), np.ones(len(components)))


@part("oblique scores")
class _Scores:
    """Places rows at (scaled values − center) · weights."""

    factors: _Factors = stored("factors")
    weights: Array = stored("weights")

    def __call__(self, new: Any) -> Block:
        return self.of_table(self.factors.table.conform(new).dense())

    def of_table(self, rows: Table) -> Block:
        """The scores of a checked table."""
        return self.factors.rows(rows, (rows.values - self.factors.center) @ self.weights)


@part("non-negative amounts")
class _Amounts:
    """Places rows at the amounts of fixed parts that rebuild them, as `NMF.transform` does."""

    factors: _Factors = stored("factors")
    solving: dict[str, Any] = stored("solving")

    def __call__(self, new: Any) -> Block:
        return self.of_table(self.factors.table.conform(new))

    def of_table(self, rows: Table) -> Block:
        """The amounts in the rows of a checked table."""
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
    """Places rows at 1 on the axis of the nearest centre, as `KMeans.predict` assigns them."""

    factors: _Factors = stored("factors")

    def __call__(self, new: Any) -> Block:
        rows = self.factors.table.conform(new)
        return self.of_table(rows.dense() if rows.scaling.name else rows)

    def of_table(self, rows: Table) -> Block:
        """The membership of a checked table's rows, which is also an annotation."""
        from sklearn.metrics import pairwise_distances_argmin

        centres = self.factors.loadings.T
        n_clusters = len(centres)
        nearest = pairwise_distances_argmin(rows.values, centres)
        notes = rows.notes.rename(columns={_CLUSTER: f"{_CLUSTER}_input"})
        notes[_CLUSTER] = pd.Categorical(nearest, range(n_clusters))
        return replace(self.factors.rows(rows, np.eye(n_clusters)[nearest]), notes=notes)
