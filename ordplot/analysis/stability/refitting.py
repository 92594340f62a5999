"""Fitting a method again to changed data, for the bootstrap, the jackknife and permutations."""

from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from ordplot.analysis.quality.pairing import MAX_PAIRS, compare_pairs
from ordplot.errors import InputError, collected
from ordplot.inputs.dissimilarity import Measured, Objects, measure
from ordplot.inputs.door import as_table
from ordplot.inputs.table import Table
from ordplot.methods.linear.eigen import ASSOCIATIONS, association
from ordplot.numerics.arrays import Array
from ordplot.ordination.assembly import resampled_methods
from ordplot.ordination.model import Model
from ordplot.ordination.ordination import Ordination, core_of
from ordplot.ordination.parts import Resampling
from ordplot.ordination.sampling import Redrawn
from ordplot.remedies import Option, Step

_PRINTED_PRECISION = 1e-3  # a fitted matrix may have been copied from print, with three decimals


def resampled_model(fit: Ordination, caller: str, table: Any = None) -> Model:
    """Get a fit's model, or refuse if the function named `caller` cannot refit it.

    `table` is the table from which a fitted matrix was computed, if the user gave it.
    """
    model = core_of(fit, caller).model
    if not model.geometry.has_units:
        raise InputError(
            f"{caller} compares distances, which mean nothing in this fit ({model.title}). "
            "Compare fits from several seeds with neighbor_match."
        )
    model.require_collected(caller)
    scheme = model.resampling
    if caller == "permutation_test" and isinstance(scheme, Redrawn) and scheme.untested:
        raise InputError(scheme.untested)
    if not _serves(scheme, caller):
        methods = [name for name, kind in resampled_methods().items() if _serves(kind, caller)]
        choices = ", ".join(methods)
        if caller == "permutation_test":
            choices += " or one that has a test of its own"
        raise InputError(
            f"{caller} cannot refit this fit ({model.title}) to resampled data. It takes "
            f"{choices}: use one of those, or procrustes on your own refits."
        )
    if table is not None:
        return _with_source_table(model, table)
    if model.table is None and isinstance(scheme, Redrawn):
        raise InputError(
            f"{caller} needs the table whose rows these dissimilarities compare. Fit the table "
            "itself, with ",
            Option("metric"),
            ".",
        )
    if model.table is None and not model.scales_dissimilarities:
        raise InputError(
            f"{caller} needs the table behind this matrix. Pass it as ",
            Option("table"),
            ", or fit it with ",
            Step.EIGEN,
            "(table, ",
            Option("of", "pearson"),
            ").",
        )
    return model


def _serves(scheme: Resampling | None, caller: str) -> bool:
    """Say whether a scheme suits a function. One that draws its own samples only bootstraps."""
    if isinstance(scheme, Redrawn):
        return caller == "bootstrap"
    return scheme is not None


def _with_source_table(model: Model, table: Any) -> Model:
    """Give the model of a matrix its table, and find which association of it the matrix is."""
    fitted = model.inner_products
    if fitted is None:
        raise InputError(
            Option("table"), " is for an eigen fit of a matrix. Others remember their table."
        )
    names = model.dissimilarity.labels
    source = as_table(table, columns=None if isinstance(names, pd.RangeIndex) else names)
    for kind in ASSOCIATIONS:
        matrix = association(source, kind)
        if matrix.shape != fitted.shape:
            continue
        if np.allclose(matrix, fitted, rtol=_PRINTED_PRECISION, atol=_PRINTED_PRECISION):
            call = replace(model.call, settings=model.call.settings | {"of": kind})
            return replace(model, table=source, call=call)
    raise InputError("The fitted matrix is not this table's correlations or covariances.")


def remeasured(measured: Measured, table: Table, columns: Array | None = None) -> Objects:
    """Measure a changed table by the same metric, with its transform and scaling estimated afresh.

    `columns` are the positions that its variables had, if they were resampled.
    """
    options = measured.metric.options_to_remake(columns)
    return measure(table.afresh(), measured.metric.name, measured.between, options)


def some_objects(objects: Objects, kept: Array) -> Objects:
    """Take some objects, and measure them again if their transform rested on the others too."""
    measured = objects.measured
    if measured is None or measured.table.transformation is None:
        return objects.take(kept)
    if measured.between == "cols":
        return remeasured(measured, measured.table.take_variables(kept))
    if measured.table.transformation.has_statistics:
        return remeasured(measured, measured.table.take(kept))
    return objects.take(kept)


def refit_rows(model: Model, rows: Array, n_axes: int | None) -> Ordination:
    """Fit a table's method to some of its rows, which may repeat."""
    assert model.table is not None
    table = model.table.take(rows)
    settings: dict[str, Any] = {"n_axes": n_axes}
    weights = model.call.settings.get("weights")
    if weights is not None:
        settings["weights"] = weights[rows]
    return model.refit(table.afresh(), **settings)


def stress_of_fit(fit: Ordination) -> float:
    """Give a fit's stress-1, from the solver if it reports it."""
    stress = core_of(fit).model.stress
    if stress is not None:
        return stress
    with collected():  # every replicate would warn that its pairs were sampled
        return compare_pairs(fit, None, MAX_PAIRS, 0).stress1


def leading(fit: Ordination, n_axes: int, side: str = "rows") -> Array:
    """Give the principal coordinates of a replicate's fitted elements on its first axes."""
    if len(fit.axes) < n_axes:
        raise InputError(f"The replicate spans fewer than {n_axes} axes.")
    core = core_of(fit)
    return core.side(side).blocks[0].standard[:, :n_axes] * core.basis.singular[:n_axes]
