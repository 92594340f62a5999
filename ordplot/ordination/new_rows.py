"""Placing new rows, and those with gaps by least squares from the cells that they have.

A fit's axes predict each column as a + u·B, where u is a row's standard coordinates. For a row
with gaps, u is chosen to fit the cells that are known. Where those are too few to decide it, the
u nearest to the centre is taken, which is the regression of the gaps on the known cells. The gaps
are then filled with their predictions, and the row is placed by the method's own rule.
"""

from dataclasses import replace
from typing import Any

import numpy as np
from scipy import sparse

from ordplot.errors import InputError, check_choice, listing
from ordplot.inputs import frames
from ordplot.inputs.amounts import profiles
from ordplot.inputs.categories import indicators
from ordplot.inputs.metrics import PAIRWISE
from ordplot.inputs.table import Table
from ordplot.inputs.transform_formulas import BY_ROW
from ordplot.numerics.arrays import Array, divide
from ordplot.ordination.core import Core
from ordplot.ordination.naming import rows_are_variables
from ordplot.ordination.parts import Projected
from ordplot.ordination.side import Block
from ordplot.remedies import Option

_CHOICES = (None, "raise", "drop", "mean", "available")
_UNCENTRED = 1e-8  # Rows whose mean is further from the origin than this were not centred.
# The unknown total of a row is scaled by this, so that it is not drawn towards zero as u is.
_FREE = 1e4


def placed_rows(core: Core, new: Any, missing: str | None) -> Block:
    """Place new rows as `Ordination.supplement_rows` describes."""
    check_choice("missing", missing, _CHOICES)
    model = core.model
    rule = model.placement.rows
    if rule is None:
        raise InputError(
            f"This fit ({model.title}) has no rule for placing new rows. Refit with them included."
        )
    if missing is None:
        return rule(new)

    new = frames.received(new)
    table = _table_for_gaps(core, new)
    if missing != "available":
        return rule(table.conform(new, missing))
    if _passes_over_gaps(core):
        return rule(table.conform(new, "pairwise"))
    if table.levels and isinstance(rule, Projected):
        return _from_known_categories(rule, table, table.conform(new, "pairwise").dense())
    if _only_ratios_count(core, table):
        return rule(table.prepared(_filled_as_profiles(core.rows.blocks[0], table, new)))
    return rule(_filled(core, table, table.conform(new, "pairwise")))


def _table_for_gaps(core: Core, new: Any) -> Table:
    """Give the fitted table, and refuse ``missing=`` if the new rows are not rows of it."""
    model = core.model
    model.require_collected("A choice of missing")
    are_dissimilarities = model.scales_dissimilarities and model.dissimilarity.names_objects(new)
    if model.table is None or are_dissimilarities or rows_are_variables(model, core.rows.blocks[0]):
        raise InputError(
            Option("missing"), " applies to new rows of a fitted table, and these are not. Omit it."
        )
    return model.table


def _passes_over_gaps(core: Core) -> bool:
    """Tell whether the method's own rule can use a row with gaps."""
    model = core.model
    measured = model.dissimilarity.measured if model.scales_dissimilarities else None
    if measured is not None:
        return measured.metric.name in PAIRWISE
    return model.rows_to_columns is not None


def _only_ratios_count(core: Core, table: Table) -> bool:
    """Tell whether the fit uses each row's total, which a gap leaves unknown."""
    own_steps = table.transforms[len(table.earlier_transforms) :]
    if any(step.startswith(BY_ROW) for step in own_steps):
        return True
    has_profiles = bool(core.cols.blocks) and core.cols.blocks[0].role == "point"
    return has_profiles or (core.model.space is not None and core.model.space.ignores_row_size)


def _gaps(rows: Table) -> Array:
    """Mark the missing cells, and refuse a row that has nothing else."""
    is_gap = np.isnan(rows.raw)
    is_empty = is_gap.all(axis=1)
    if is_empty.any():
        raise InputError(
            f"Every cell is missing in the new rows {listing(rows.labels[is_empty])}. Remove them."
        )
    return is_gap


def _coefficients(values: Array, is_known: Array, loadings: Array) -> Array:
    """Solve values ≈ u·loadings for each row's u, on its known cells alone."""
    u = np.empty((len(values), len(loadings)))
    patterns, pattern_of_row = np.unique(is_known, axis=0, return_inverse=True)
    for number, known in enumerate(patterns):
        alike = pattern_of_row.ravel() == number
        u[alike] = np.linalg.lstsq(loadings[:, known].T, values[alike][:, known].T)[0].T
    return u


def _regression(fitted: Block, values: Any, with_constant: bool) -> tuple[Array, Array]:
    """Regress the fitted table's columns on its rows' coordinates, and give a and B."""
    scores = fitted.standard
    weights = np.ones(len(scores)) if fitted.mass is None else fitted.mass
    weights = weights / weights.sum()
    mean_score = weights @ scores
    constant = np.zeros(values.shape[1])
    if with_constant or abs(mean_score).max() <= _UNCENTRED * abs(scores).max():
        scores = scores - mean_score
        constant = weights @ values
    # Scores of equal variance make the least u the most likely one.
    scores = divide(scores, np.sqrt(weights @ scores**2))
    roots = np.sqrt(weights)
    return constant, (np.linalg.pinv(roots[:, None] * scores) * roots) @ values


def _filled(core: Core, table: Table, rows: Table) -> Table:
    """Fill the gaps of new rows that have been transformed, but not yet scaled."""
    if sparse.issparse(rows.raw):
        return rows  # A table with gaps would have been made dense.
    is_gap = _gaps(rows)
    constant, loadings = _regression(core.rows.blocks[0], table.values, with_constant=False)
    constant = constant - table.scaling.pending_shift(table.raw)
    u = _coefficients(rows.values - constant, ~is_gap, loadings)
    predicted = table.scaling.center + table.scaling.spread * (constant + u @ loadings)
    # A measure of abundances would refuse a negative prediction.
    if core.model.scales_dissimilarities and table.raw.min() >= 0:
        predicted = np.maximum(predicted, 0)
    return replace(rows, raw=np.where(is_gap, predicted, rows.raw), missing="raise")


def _filled_as_profiles(fitted: Block, table: Table, new: Any) -> Table:
    """Fill the gaps of raw new rows, each taken as an unknown total times a fitted profile."""
    rows = table.with_same_variables(new, "pairwise").dense()
    is_gap = _gaps(rows)
    shares = profiles(table.as_given().raw)
    mean, loadings = _regression(fitted, shares, with_constant=True)
    # The cells are weighted as in the chi-square distance.
    weights = divide(1, np.sqrt(abs(mean)))
    design = np.vstack([_FREE * mean, loadings])
    predicted = _coefficients(rows.raw * weights, ~is_gap, design * weights) @ design
    if not sparse.issparse(shares):
        # No prediction goes below the fitted shares, so that logarithms can still be taken.
        predicted = np.maximum(predicted, shares.min(axis=0) * np.nansum(rows.raw, axis=1)[:, None])
    predicted = np.maximum(predicted, 0)
    return replace(rows, raw=np.where(is_gap, predicted, rows.raw), missing="raise")


def _from_known_categories(rule: Projected, table: Table, rows: Table) -> Block:
    """Place rows of categories by least squares. No one category could stand in a gap."""
    is_gap = _gaps(rows)
    # The stand-ins only let the rows be coded, and their coded columns are then passed over.
    with_stand_ins = replace(rows, raw=np.where(is_gap, table.raw[0], rows.raw))
    points, _ = rule.space.points_of(with_stand_ins)
    variable_of_column = indicators(with_stand_ins, table)[1]["variable"]
    is_known = ~is_gap[:, table.variables.get_indexer(variable_of_column)]
    loadings = np.linalg.pinv(rule.projection)
    standard = _coefficients(points, is_known, loadings)
    points = np.where(is_known, points, standard @ loadings)
    return Block(standard, "point", rows.notes, squares=np.sum(points**2, axis=1), table=rows)
