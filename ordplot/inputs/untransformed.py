"""Noticing new rows that did not go through the `op.transform` which the fitted table did.

Such a fit cannot transform new rows itself, since the user may have done so by other means. It
can only see that they are unlike any transformed row.
"""

from typing import Any

import numpy as np
from scipy import sparse

from ordplot.inputs.provenance import WITH
from ordplot.numerics.arrays import Array

# After each of these a row's sum, or its sum of squares, is 1.
_POWER_THAT_SUMS_TO_ONE = {"relative": 1, "wisconsin": 1, "hellinger": 2, "chord": 2}
_SUM_TO_ZERO = ("clr", "rclr")
_SLACK = 0.05  # for values that were rounded, or that have lost a few rare columns
_BY_CHANCE = 1e-3  # A row is doubted if so few transformed rows would have only whole numbers.
_MARGIN = 0.5  # A cell is far out if it is this share of the fitted range beyond that range.
_FARTHER = 3.0  # times the length of the longest fitted row


def look_untransformed(rows: Any, fitted: Any, transforms: list[str]) -> Array:
    """Mark the new rows that plainly did not come from the transforms that gave `fitted`."""
    rows = rows.toarray() if sparse.issparse(rows) else rows
    is_complete = ~np.isnan(rows).any(axis=1)
    rows = np.nan_to_num(rows)
    last = transforms[-1].partition(WITH)[0]
    if last in _POWER_THAT_SUMS_TO_ONE:
        sums = np.sum(abs(rows) ** _POWER_THAT_SUMS_TO_ONE[last], axis=1)
        # Proportions sum to 1, though their squares do not.
        are_proportions = is_complete & np.isclose(rows.sum(axis=1), 1) & (sums < 1 - _SLACK)
        return (sums > 1 + _SLACK) | are_proportions
    if last in _SUM_TO_ZERO:
        return (rows >= 0).all(axis=1) & rows.any(axis=1) & is_complete
    return _are_oddly_whole(rows, fitted) | _are_far_out(rows, fitted)


def _are_oddly_whole(rows: Array, fitted: Any) -> Array:
    """Mark the rows of whole numbers, if the transform seldom gives whole numbers."""
    cells = fitted.data if sparse.issparse(fitted) else fitted
    cells = cells[cells != 0]
    share_whole = np.mean(cells == np.round(cells)) if cells.size else 1.0
    are_whole = (rows == np.round(rows)).all(axis=1)
    return are_whole & (share_whole ** np.count_nonzero(rows, axis=1) < _BY_CHANCE)


def _are_far_out(rows: Array, fitted: Any) -> Array:
    """Mark the rows that are far beyond the fitted ones, as a whole or in most of their cells."""
    if sparse.issparse(fitted):
        low, high = (end.toarray().ravel() for end in (fitted.min(axis=0), fitted.max(axis=0)))
        longest = fitted.multiply(fitted).sum(axis=1).max()
    else:
        low, high = np.nanmin(fitted, axis=0), np.nanmax(fitted, axis=0)
        longest = np.nansum(fitted**2, axis=1).max()
    margin = _MARGIN * (high - low)
    is_present = (rows != 0) & (high > low)
    is_far = is_present & ((rows < low - margin) | (rows > high + margin))
    are_mostly_far = 2 * is_far.sum(axis=1) > is_present.sum(axis=1)
    return are_mostly_far | (np.sum(rows**2, axis=1) > _FARTHER**2 * longest)
