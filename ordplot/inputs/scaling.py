"""Column scalings: (x − center) / spread, remembered so that new rows get the same."""

from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from scipy import sparse

from ordplot.errors import InputError, check_choice, listing
from ordplot.numerics.arrays import Array
from ordplot.numerics.centring import column_means, partly_centred
from ordplot.remedies import Option, Step
from ordplot.tags import part, stored

SCALINGS = ("z", "mad", "range", "range_adjust", "demean", "pareto")
Scale = bool | str | None

# A column whose range is within this share of its size varies only by rounding.
_ROUNDING_NOISE = 8 * np.finfo(float).eps


@part("scaling")
class Scaling:
    """How a table's columns were scaled.

    Attributes
    ----------
    name
        One of `SCALINGS`, or None if the columns were left as they are.
    center, spread
        What was subtracted from each column, and what it was then divided by.
    """

    name: str | None = stored("name")
    center: Array = stored("center", shape="columns")
    spread: Array = stored("spread", shape="columns")

    def apply(self, x: Any) -> Any:
        """Scale a matrix. A sparse one is only divided, to keep its zeros: see `pending_shift`."""
        if self.name is None:
            return x
        if sparse.issparse(x):
            return x @ sparse.diags_array(1 / self.spread)
        scaled = x - self.center
        scaled /= self.spread
        return scaled

    def pending_shift(self, x: Any) -> Array:
        """Return what is left to subtract from each column after `apply`."""
        if sparse.issparse(x):
            return self.center / self.spread
        return np.zeros(x.shape[1])


def no_scaling(n_columns: int) -> Scaling:
    """Make the scaling that leaves every column as it is."""
    return Scaling(None, np.zeros(n_columns), np.ones(n_columns))


def scaling_name(scale: Scale) -> str | None:
    """Check the `scale` argument, and return the name of the scaling that it asks for."""
    check_choice("scale", scale, (False, True, None, *SCALINGS))
    if scale is True:
        return "z"
    return scale or None


def fit_scaling(x: Any, scale: Scale, names: pd.Index, weights: Array | None = None) -> Scaling:
    """Estimate a scaling from a matrix. Cells that are still missing are passed over."""
    name = scaling_name(scale)
    n_columns = x.shape[1]
    if name is None:
        return no_scaling(n_columns)
    if name == "demean":
        return Scaling(name, _moments(x, 1, weights).mean, np.ones(n_columns))

    low, high = _extremes(x, weights)
    is_constant = high - low <= _ROUNDING_NOISE * np.maximum(abs(low), abs(high))
    if is_constant.any():
        raise InputError(
            f"Constant columns cannot be scaled: {listing(names[is_constant])}. "
            "Leave them out with ",
            Option("columns"),
            ", or ",
            Step.LEAVE_UNSCALED,
            ".",
        )
    if name == "range":
        return Scaling(name, low, high - low)
    if name == "range_adjust":
        return Scaling(name, np.zeros(n_columns), high - low)
    if name == "mad":
        moments = _moments(x, 1, weights)
        return Scaling(name, moments.mean, moments.deviation / moments.n_cells)
    moments = _moments(x, 2, weights)
    deviation = np.sqrt(moments.deviation / (moments.n_cells - 1))
    if name == "pareto":
        return Scaling(name, moments.mean, np.sqrt(deviation))
    return Scaling(name, moments.mean, deviation)


def _extremes(x: Any, weights: Array | None) -> tuple[Array, Array]:
    """Find each column's least and greatest value, among the rows that have weight."""
    if weights is not None:
        x = x[weights > 0]
    if sparse.issparse(x):
        return x.min(axis=0).toarray().ravel(), x.max(axis=0).toarray().ravel()
    return np.nanmin(x, axis=0), np.nanmax(x, axis=0)


class _Moments(NamedTuple):
    """Each column's mean, its sum of w·|x − mean|ᵖ, and its number of known cells."""

    mean: Array
    deviation: Array
    n_cells: Any


def _moments(x: Any, power: int, weights: Array | None) -> _Moments:
    """Measure each column's mean and its deviations to this power. Weights average 1."""
    n_rows = x.shape[0]
    if weights is None:
        weights = np.ones(n_rows)
    mean = column_means(x, weights)

    if sparse.issparse(x):
        # Count every cell as a zero, and then correct for the cells that are stored.
        x, shift = partly_centred(x, mean)
        cells = x.tocoo()
        cell_shifts = shift[cells.col]
        beyond_zero = abs(cells.data - cell_shifts) ** power - abs(cell_shifts) ** power
        correction = np.bincount(cells.col, weights[cells.row] * beyond_zero, x.shape[1])
        return _Moments(mean, correction + n_rows * abs(shift) ** power, n_rows)

    if np.isnan(mean).any():
        mean = np.nanmean(x, axis=0)
        deviation = np.nansum(abs(x - mean) ** power, axis=0)
        return _Moments(mean, deviation, np.sum(~np.isnan(x), axis=0))
    return _Moments(mean, weights @ abs(x - mean) ** power, n_rows)
