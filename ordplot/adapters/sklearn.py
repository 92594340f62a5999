"""This module wraps scikit-learn's estimators, and the maps that follow their conventions."""

from collections.abc import Callable
from copy import copy, deepcopy
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd
from scipy import linalg, sparse

from ordplot.adapters import discriminant, factorisations
from ordplot.adapters.coordinates import from_coordinates, require_same_count
from ordplot.adapters.pipeline import Steps
from ordplot.adapters.projections import Transformed, citing, projected, with_model
from ordplot.errors import InputError, warn
from ordplot.inputs import frames
from ordplot.inputs.dissimilarity import Objects, measure, objects_of
from ordplot.inputs.proximities import MetricName, dissimilarity
from ordplot.methods.linear.fa import factor_fit
from ordplot.numerics.arrays import Array
from ordplot.numerics.decomposition import signs
from ordplot.numerics.disparities import Level
from ordplot.numerics.factors import score_weights
from ordplot.ordination.ordination import Ordination, changed, core_of
from ordplot.ordination.parts import (
    Given,
    Placement,
    Rule,
)
from ordplot.ordination.side import Block, Side
from ordplot.remedies import Option

_NULL_EIGENVALUE = 1e-14  # an eigenvalue this small beside the first is only rounding
_KERNEL_ROUNDING = 1e-7  # of the trace; a kernel may have been computed in single precision
# Kernels whose centred matrices never have a negative eigenvalue.
_DEFINITE_KERNELS = ("linear", "rbf", "laplacian", "cosine", "chi2")
# Other libraries' names for metrics that ordplot has.
_METRIC_NAMES: dict[Any, str] = {
    "l1": "manhattan",
    "taxicab": "manhattan",
    "l2": "euclidean",
    "linf": "chebyshev",
    "linfty": "chebyshev",
    "linfinity": "chebyshev",
}


def wrap(model: Any, data: Any, metric: MetricName) -> Ordination:
    """Wrap a fitted estimator or pipeline. It is copied, so that a refit changes nothing here."""
    steps = Steps.of(model)
    estimator = steps.estimator
    class_names = [kind.__name__ for kind in type(estimator).__mro__]
    name = next((name for name in class_names if name in ESTIMATORS), None)
    if name is None and hasattr(estimator, "embedding_"):
        return of_embedding(model, data, metric)
    if name is None:
        raise InputError(
            f"The pipeline ends in {type(estimator).__name__}, which has no adapter or has not "
            f"been fitted. Slice it to end in a fitted map such as UMAP, or in one of "
            f"{', '.join(ESTIMATORS)}."
        )
    steps = deepcopy(steps)
    adapter, attribute = ESTIMATORS[name]
    if not hasattr(estimator, attribute):
        raise InputError(
            f"This {name} has no {attribute}. Fit it first, with a solver that finds axes."
        )
    fit = adapter(steps, data, metric)
    rule = core_of(fit).model.placement.rows
    if steps.before is None or rule is None or isinstance(rule, Transformed):
        return fit
    table = core_of(fit).model.table
    if steps.only_standardise and table is not None and table.scaling.name:
        return fit  # the table holds the scaler's numbers, and unlike the scaler can be saved
    return with_model(
        fit, placement=replace(core_of(fit).model.placement, rows=_AfterSteps(steps, rule))
    )


@dataclass(frozen=True, eq=False)
class _AfterSteps:
    """This rule passes new rows through a pipeline's earlier steps, and then places them."""

    steps: Steps
    rule: Rule

    def __call__(self, new: Any) -> Block:
        table = self.steps.table(new)
        raw = table.raw if sparse.issparse(table.raw) else table.to_frame()
        block = self.rule(raw)
        notes = table.notes.copy()
        for name, column in block.notes.items():  # what the rule found, such as a cluster
            notes = notes.rename(columns={name: f"{name}_input"})
            notes[name] = column.array
        return replace(block, notes=notes)


def _pca(steps: Steps, data: Any, metric: MetricName) -> Ordination:
    """Wrap a PCA. Its explained variances have the divisor n − 1."""
    model = steps.estimator
    table = steps.required_table(data)
    d = np.sqrt(model.explained_variance_ * (len(table.labels) - 1))
    total = d @ d / model.explained_variance_ratio_.sum()
    title = "Principal component analysis"
    return projected(title, "PC", table, model.mean_, model.components_.T, d, total)


def _truncated_svd(steps: Steps, data: Any, metric: MetricName) -> Ordination:
    """Wrap a TruncatedSVD, which does not centre the table."""
    table = steps.required_table(data)
    v = steps.estimator.components_.T
    d = np.linalg.norm(table.values @ v, axis=0)
    total = float((table.values**2).sum())
    return projected("Singular value decomposition", "SV", table, np.zeros(len(v)), v, d, total)


def _factor_analysis(steps: Steps, data: Any, metric: MetricName) -> Ordination:
    """Wrap a FactorAnalysis, without the factors that have no loadings."""
    model = steps.estimator
    table = steps.required_table(data).dense()
    loadings = model.components_.T[:, model.components_.any(axis=1)]
    loadings = loadings * signs(loadings)
    weights = score_weights(loadings, model.noise_variance_)
    total = np.sum(loadings**2) + model.noise_variance_.sum()
    return citing(factor_fit(table, model.mean_, loadings, weights, total), "fa")


def _kernel_pca(steps: Steps, data: Any, metric: MetricName) -> Ordination:
    """Wrap a KernelPCA. The kernel is computed again, for the total inertia."""
    from sklearn.metrics.pairwise import pairwise_kernels

    model = steps.estimator
    options = {"gamma": model.gamma_, "degree": model.degree, "coef0": model.coef0}
    if callable(model.kernel):
        options = model.kernel_params or {}
    kernel = pairwise_kernels(model.X_fit_, metric=model.kernel, filter_params=True, **options)
    real = model.eigenvalues_ > _NULL_EIGENVALUE * model.eigenvalues_.max()
    values = model.eigenvalues_[real]
    precomputed = model.kernel == "precomputed"
    total, caveat = _kernel_inertia(kernel, model.kernel)
    fit = from_coordinates(
        model.eigenvectors_[:, real] * np.sqrt(values),
        inertia=values,
        total=total,
        data=None if precomputed else _measured(steps, data, metric, len(kernel)),
        title="Kernel principal component analysis",
        prefix="KPC",
    )
    fit = with_model(fit, about=replace(core_of(fit).model.about, caveat=caveat))
    return fit if precomputed else _placing(fit, steps)


def _kernel_inertia(kernel: Array, name: Any) -> tuple[float, str | None]:
    """Sum a centred kernel's positive eigenvalues, with a caveat if others are negative."""
    kernel = np.asarray(kernel, dtype=float)
    trace = float(np.trace(kernel) - kernel.sum() / len(kernel))
    if name in _DEFINITE_KERNELS:
        return trace, None
    means = kernel.mean(axis=0)
    centred = kernel - means - means[:, None] + means.mean()
    rounding = _KERNEL_ROUNDING * abs(trace)
    try:  # much quicker than the eigenvalues, and it succeeds if none is negative
        linalg.cholesky(centred + rounding * np.eye(len(kernel)), overwrite_a=True)
    except linalg.LinAlgError:
        values = linalg.eigvalsh(centred)
        caveat = "The kernel has negative eigenvalues. The shares are of the positive ones' sum."
        return float(values[values > 0].sum()), caveat
    return trace, None


class _UnknownMetricError(InputError):
    """The estimator's own dissimilarities cannot be computed again."""


def _measured(steps: Steps, data: Any, metric: MetricName, n: int) -> Any:
    """Compute the dissimilarities that the estimator saw, or that `metric` gives."""
    if data is None or hasattr(data, "condensed"):
        return data
    model = steps.estimator
    # MDS has called its metric `dissimilarity`, and used `metric` for True or False.
    declared = [getattr(model, name, None) for name in ("metric", "dissimilarity")]
    if metric == "precomputed" or ("precomputed" in declared and steps.before is None):
        return dissimilarity(data)
    if "precomputed" in declared:
        if metric is None:
            raise _UnknownMetricError("Earlier steps of the pipeline computed its dissimilarities.")
        steps = Steps(steps.before)  # the named metric measures the pipeline's input
    table = steps.table(data).dense()
    require_same_count(len(table.labels), n)
    named: Any = "euclidean"
    if isinstance(declared[0], str) or callable(declared[0]):
        named = declared[0]
    parameters = getattr(model, "metric_params", None) or getattr(model, "metric_kwds", None)
    options = dict(parameters or {})
    if named == "minkowski" and hasattr(model, "p"):
        options["p"] = model.p
    if metric is not None:
        return measure(table, metric)
    try:
        return measure(table, _METRIC_NAMES.get(named, named), options=options)
    except InputError as error:
        raise _UnknownMetricError(f"Its metric, {named!r}, cannot be computed here.") from error


def _placing(fit: Ordination, steps: Steps) -> Ordination:
    """Let a fit place new rows through the estimator's own ``transform``."""
    rule = Transformed(steps.transform, core_of(fit).basis.singular)
    return with_model(fit, placement=Placement(rule))


def _map(steps: Steps, data: Any, metric: MetricName, **options: Any) -> Ordination:
    """Wrap the estimator's ``embedding_``."""
    return _judged(steps.estimator.embedding_, steps, data, metric, **options)


def _judged(
    coords: Array, steps: Steps, data: Any, metric: MetricName, **options: Any
) -> Ordination:
    """Wrap coordinates with the data's labels, and its dissimilarities if they can be had."""
    try:
        return from_coordinates(coords, data=_measured(steps, data, metric, len(coords)), **options)
    except _UnknownMetricError as error:
        reason = str(error)
    # No other metric is put in its place, since the map would be judged by what it never saw.
    table = None
    if steps.before is None:
        table = steps.table(data)
        notes = table.notes
    elif sparse.issparse(data):
        notes = pd.DataFrame(index=pd.RangeIndex(data.shape[0]))
    else:
        notes = frames.as_frame(data).copy()
    require_same_count(len(notes), len(coords))
    fit = from_coordinates(coords, **options)
    if not hasattr(steps.estimator, "dissimilarity_matrix_"):
        warn(
            f"The map is kept, with no measures of its fit. {reason} For those, give the "
            "dissimilarities as the data, or name another metric with ",
            Option("metric"),
            ".",
        )
    rows = replace(core_of(fit).rows.blocks[0], notes=notes, table=table)
    return changed(fit, rows=Side().extended(rows))


def _mds(steps: Steps, data: Any, metric: MetricName) -> Ordination:
    """Wrap an MDS, which is judged at the level at which it was fitted."""
    model = steps.estimator
    fit = _map(steps, data, metric, title="Multidimensional scaling", prefix="MDS")
    ordinal = model.metric is False or not getattr(model, "metric_mds", True)
    level = Level("ordinal" if ordinal else "ratio")
    objects = _dissimilarities(fit, model)
    return citing(with_model(fit, space=Given(objects, level)), "nmds" if ordinal else "smacof")


def _dissimilarities(fit: Ordination, model: Any) -> Objects:
    """Give the dissimilarities measured on the data, or else those that the estimator kept."""
    core = core_of(fit)
    if core.model.space is not None:
        return core.model.dissimilarity
    kept = objects_of(dissimilarity(pd.DataFrame(model.dissimilarity_matrix_)))
    return Objects(core.rows.notes, kept.condensed())


def _classical(steps: Steps, data: Any, metric: MetricName) -> Ordination:
    """Wrap a ClassicalMDS. It keeps its dissimilarities, so the shares are of their trace."""
    model = steps.estimator
    real = model.eigenvalues_ > _NULL_EIGENVALUE * model.eigenvalues_.max()
    square = model.dissimilarity_matrix_
    fit = _judged(
        model.embedding_[:, real],
        steps,
        data,
        metric,
        inertia=model.eigenvalues_[real],
        total=np.vdot(square, square) / (2 * len(square)),
        title="Classical scaling",
        prefix="PCo",
    )
    return citing(with_model(fit, space=Given(_dissimilarities(fit, model))), "cmds")


def of_embedding(model: Any, data: Any, metric: MetricName) -> Ordination:
    """Wrap any estimator with ``embedding_``, which may name its metric as scikit-learn's do."""
    steps = Steps.of(model)
    estimator = steps.estimator
    title = type(estimator).__name__
    fit = _map(steps, data, metric, title=title, prefix=title, has_units=False)
    if not hasattr(estimator, "transform") or getattr(estimator, "metric", None) == "precomputed":
        return fit
    # A shallow copy outlasts a refit, and a deep one would make UMAP build its search index.
    return _placing(fit, Steps(copy(estimator), deepcopy(steps.before)))


def of_opentsne(model: Any, data: Any, metric: MetricName) -> Ordination:
    """Wrap an openTSNE embedding, whose metric is kept by its index of neighbours."""
    index = getattr(model.affinities, "knn_index", None)
    coords = np.asarray(model)
    if type(index).__name__ == "PrecomputedDistanceMatrix" and np.shape(data) == (len(coords),) * 2:
        metric = metric or "precomputed"
    steps = Steps.of(index)
    fit = _judged(coords, steps, data, metric, title="t-SNE", prefix="tSNE", has_units=False)
    return citing(fit, "tsne")


def _tsne(steps: Steps, data: Any, metric: MetricName) -> Ordination:
    """Wrap a TSNE, whose distances have no unit."""
    return citing(_map(steps, data, metric, title="t-SNE", prefix="tSNE", has_units=False), "tsne")


def _isomap(steps: Steps, data: Any, metric: MetricName) -> Ordination:
    """Wrap an Isomap, which can place new rows unless it was fitted to dissimilarities."""
    fit = _map(steps, data, metric, title="Isomap", prefix="Isomap")
    return fit if steps.estimator.metric == "precomputed" else _placing(fit, steps)


# Each estimator's adapter, and an attribute that shows it to be fitted.
ESTIMATORS: dict[str, tuple[Callable[[Steps, Any, MetricName], Ordination], str]] = {
    "PCA": (_pca, "components_"),
    "IncrementalPCA": (_pca, "components_"),
    "TruncatedSVD": (_truncated_svd, "components_"),
    "KernelPCA": (_kernel_pca, "eigenvectors_"),
    "FactorAnalysis": (_factor_analysis, "components_"),
    "LinearDiscriminantAnalysis": (discriminant.of_lda, "scalings_"),
    "PLSRegression": (factorisations.of_pls, "x_rotations_"),
    "SparsePCA": (factorisations.of_sparse_pca, "components_"),
    "MiniBatchSparsePCA": (factorisations.of_sparse_pca, "components_"),
    "NMF": (factorisations.of_nmf, "components_"),
    "MiniBatchNMF": (factorisations.of_nmf, "components_"),
    "KMeans": (factorisations.of_kmeans, "cluster_centers_"),
    "MiniBatchKMeans": (factorisations.of_kmeans, "cluster_centers_"),
    "MDS": (_mds, "embedding_"),
    "ClassicalMDS": (_classical, "embedding_"),
    "Isomap": (_isomap, "embedding_"),
    "TSNE": (_tsne, "embedding_"),
}
