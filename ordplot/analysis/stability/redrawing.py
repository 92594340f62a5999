"""The three ways to draw one bootstrap replicate and turn it towards the fit.

Each function's result is the replicate's coordinates, and its stress or its axes' inertia.
`target` is always the fit's own coordinates.
"""

import numpy as np

from ordplot.analysis.stability import refitting
from ordplot.analysis.stability.replicates import Replicate
from ordplot.errors import InputError
from ordplot.numerics.alignment import align
from ordplot.numerics.arrays import Array
from ordplot.ordination.model import Model
from ordplot.ordination.ordination import core_of
from ordplot.ordination.sampling import Redrawn

_TOLERANCE = 1e-6  # of a map's solver: quicker than its default, and far inside the scatter


def sampled_units(model: Model) -> tuple[int, str]:
    """Say how many of what are drawn: variables for a map of rows, and otherwise rows."""
    measured = model.dissimilarity.measured if model.scales_dissimilarities else None
    table = model.table if measured is None else measured.table
    assert table is not None
    if measured is not None and measured.between == "rows":
        return len(table.variables), "variables"
    return len(table.labels), "rows"


def of_map(model: Model, target: Array, seed: int) -> Replicate:
    """Resample what the dissimilarities were measured over, and match the new map by Procrustes."""
    measured = model.dissimilarity.measured
    assert measured is not None
    count, _ = sampled_units(model)
    drawn = np.random.default_rng(seed).integers(count, size=count)
    if measured.between == "rows":
        objects = refitting.remeasured(measured, measured.table.take_variables(drawn), drawn)
    else:
        objects = refitting.remeasured(measured, measured.table.take(drawn))
    has_default_tolerance = model.call.settings.get("tol", 0) is None
    settings = {"tol": _TOLERANCE} if has_default_tolerance else {}
    refit = model.refit(objects, **settings)
    coords = refitting.leading(refit, target.shape[1])
    aligned = align(target, coords)(coords)
    return Replicate(refit, (aligned, [refitting.stress_of_fit(refit)]))


def of_variables(
    model: Model, target: Array, side: str, factor_turn: Array | None, seed: int
) -> Replicate:
    """Resample the rows. Loadings keep their origin and their size, so they are only turned.

    `factor_turn` is the rotation with which the fit was made, if it is one of factors.
    """
    from scipy.linalg import orthogonal_procrustes
    from scipy.optimize import linear_sum_assignment

    assert model.table is not None
    n_rows = len(model.table.labels)
    n_axes = target.shape[1]
    drawn = np.random.default_rng(seed).integers(n_rows, size=n_rows)
    refit = refitting.refit_rows(model, drawn, n_axes)
    loadings = refitting.leading(refit, n_axes, side)
    turn, _ = orthogonal_procrustes(loadings, target)
    basis = core_of(refit).basis
    inertia = basis.fitted_inertia
    if factor_turn is not None and basis.rest is not None and len(factor_turn) == n_axes:
        # A refit's own factors may trade places, so each is matched to the nearest fitted one.
        nearness = abs(factor_turn.T @ turn.T @ basis.rest)
        _, matches = linear_sum_assignment(nearness, maximize=True)
        inertia = inertia[matches]
    return Replicate(refit, (loadings @ turn, inertia))


def by_own_scheme(model: Model, target: Array, mass: Array, seed: int) -> Replicate:
    """Let the fit draw its own sample. Columns that the sample lacks are placed at NaN."""
    from scipy.linalg import orthogonal_procrustes

    assert isinstance(model.resampling, Redrawn)
    n_axes = target.shape[1]
    refit, kept = model.resampling.refit(model, np.random.default_rng(seed), n_axes)
    coords = refitting.leading(refit, n_axes, "cols")
    n_constrained = min(model.geometry.n_constrained, n_axes)
    if core_of(refit).model.geometry.n_constrained != n_constrained:
        raise InputError("The sample lacks a level of a constraint, and so an axis.")
    placed = np.full_like(target, np.nan)
    weighted_target = (mass[:, None] * target)[kept]
    # Constrained and residual axes never mix, so each set is turned on its own.
    for axes in (slice(n_constrained), slice(n_constrained, n_axes)):
        if coords[:, axes].size:
            turn, _ = orthogonal_procrustes(coords[:, axes], weighted_target[:, axes])
            placed[kept, axes] = coords[:, axes] @ turn
    return Replicate(refit, (placed, core_of(refit).basis.fitted_inertia))


def fill_missed(replicates: Array, target: Array) -> Array:
    """Where a sample lacks a column, repeat one of its other places, in place.

    The result is each column's share of such samples.
    """
    missed = np.isnan(replicates[:, :, 0])
    for column in np.flatnonzero(missed.any(axis=0)):
        gaps = missed[:, column]
        places = replicates[:, column]
        known = target[column] if gaps.all() else places[~gaps]
        places[gaps] = np.resize(known, places[gaps].shape)
    return missed.mean(axis=0)
