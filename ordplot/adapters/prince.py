"""This module wraps the PCA, CA and MCA of the prince library."""

from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from ordplot.adapters.pipeline import standardised
from ordplot.adapters.projections import citing, projected
from ordplot.errors import InputError, warn
from ordplot.inputs import frames
from ordplot.inputs.door import as_table
from ordplot.inputs.proximities import MetricName
from ordplot.methods.correspondence.mca import categorical_table
from ordplot.methods.correspondence.profiles import Profiles
from ordplot.numerics.arrays import Array
from ordplot.ordination.assembly import assemble
from ordplot.ordination.ordination import Ordination

_NULL_INERTIA = 1e-14  # an axis with this share of the first one's inertia is only rounding


def _fitted_frame(model: Any, data: Any) -> pd.DataFrame:
    """Give the data as a frame, and refuse a model that is unfitted or comes without them."""
    name = type(model).__name__
    if not hasattr(model, "svd_"):
        raise InputError(f"This {name} has not been fitted. Call its fit method first.")
    if data is None:
        raise InputError(
            f"A {name} keeps no scores. Give the table too: as_ordination(model, data)."
        )
    return frames.as_frame(data)


def of_pca(model: Any, data: Any, metric: MetricName) -> Ordination:
    """Wrap a PCA. prince's inertia is a variance with divisor n, and ours a sum of squares."""
    frame = _fitted_frame(model, data)
    if np.any(getattr(model, "column_weight_", 1) != 1):
        raise InputError("A PCA with column weights has no adapter. Use op.from_coordinates.")
    if _has_row_weights(model):
        warn(
            "This PCA was fitted with sample weights. Its coordinates and percentages are kept, "
            "but the rows' contributions and the measures of fit treat all rows alike."
        )
    loadings = model.svd_.V.T
    active = list(model.column_coordinates_.index[: len(loadings)])  # supplementary ones follow
    table = as_table(frame, columns=active)
    if hasattr(model, "scaler_"):
        table = standardised(table, model.scaler_)
    n = len(table.labels)
    center = np.zeros(len(active))  # the scaler has done any centring
    singular = model.svd_.s * np.sqrt(n)
    total = model.total_inertia_ * n
    return projected("Principal component analysis", "PC", table, center, loadings, singular, total)


def _has_row_weights(model: Any) -> bool:
    """Say whether a PCA's rows were weighted. prince keeps weights only within contributions."""
    squares = model.svd_.U[:, 0] ** 2
    contributions = np.asarray(model.row_contributions_)[:, 0]
    return not np.allclose(contributions / contributions.sum(), squares / squares.sum())


def of_ca(model: Any, data: Any, metric: MetricName) -> Ordination:
    """Wrap a CA, with the rows and columns of the data that it was fitted to."""
    frame = _fitted_frame(model, data)
    active_rows = frames.match(model.row_masses_.index, frame.index, "the data")
    table = as_table(frame.iloc[active_rows], columns=list(model.col_masses_.index))
    profiles = Profiles.of(table, "Correspondence analysis")
    return _of_profiles(profiles, "CA", model.svd_.V.T, model)


def of_mca(model: Any, data: Any, metric: MetricName) -> Ordination:
    """Wrap an MCA, with prince's corrected inertias if it was asked for them."""
    frame = _fitted_frame(model, data)
    # prince names each category by its variable and its level, as in "Use__Pasture".
    category_names = model.col_masses_.index.astype(str)
    separator = getattr(model, "one_hot_prefix_sep", "__")
    active = [name for name in frame if category_names.str.startswith(f"{name}{separator}").any()]
    table = categorical_table(frame, active, "raise")
    profiles = Profiles.of(table, "Multiple correspondence analysis")

    categories = profiles.categories
    our_names = categories["variable"].astype(str) + separator + categories["level"]
    positions = category_names.get_indexer(our_names)
    if (positions < 0).any() or len(positions) != len(category_names):
        raise InputError(
            "The model's categories are not those of the data. Give the fitted table, with each "
            "variable as text or categories."
        )
    return _of_profiles(profiles, "MCA", model.svd_.V.T[positions], model)


def _of_profiles(profiles: Profiles, prefix: str, v: Array, model: Any) -> Ordination:
    """Assemble a CA or an MCA from its right singular vectors `v`."""
    inertia = np.asarray(model.eigenvalues_)
    kept = inertia > _NULL_INERTIA * inertia.max()
    v = v[:, kept]
    uncorrected = model.svd_.s[kept]
    singular = np.sqrt(inertia[kept])
    u = profiles.points @ v / uncorrected
    rows = profiles.rows(u)
    cols = profiles.cols(v)
    if not np.allclose(singular, uncorrected):
        # Corrected inertias do not add up to the points' squared distances from the centre.
        rows = replace(rows, squares=None)
        cols = replace(cols, squares=None)
    total = 100 * inertia[0] / model.percentage_of_variance_[0]
    wrapped = profiles.model(u, uncorrected, v, singular)
    fit = assemble(wrapped, prefix, rows, [cols], singular=singular, total=total, conference=(1, 1))
    return citing(fit, prefix.lower())
