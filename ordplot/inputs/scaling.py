"""Column scalings: (x − center) / spread, remembered so that new rows get the same."""

from typing import Any

import numpy as np
import pandas as pd
from scipy import sparse

from ordplot.errors import InputError, check_choice, listing
from ordplot.numerics.arrays import Array
from ordplot.numerics.centring import column_means, partly_centred
from ordplot.tags import part, stored

SCALINGS = ("z", "mad", "range", "range_adjust", "demean")
Scale = bool | str | None


@part("scaling")
class Scaling:
    """What was subtracted from each column, and what it was divided by."""

    name: str | None = stored("name")
    center: Array = stored("center", shape="columns")
    spread: Array = stored("spread", shape="columns")

    def apply(self, x: Any) -> Any:
        """Scale x. A sparse table is only divided: see `pending_shift`."""
        if self.name is None:
            return x
        if sparse.issparse(x):
            return x @ sparse.diags_array(1 / self.spread)
        out = x - self.center
        out /= self.spread
        return out

    def pending_shift(self, x: Any) -> Array:
        """What is left to subtract after `apply`."""
        return self.center / self.spread if sparse.issparse(x) else np.zeros(x.shape[1])


def scaling_name(scale: Scale) -> str | None:
    """The name of the scaling that the `scale` argument asks for."""
    check_choice("scale", scale, (False, True, None, *SCALINGS))
    return "z" if scale is True else scale or None


def fit_scaling(x: Any, scale: Scale, names: pd.Index, weights: Array | None = None) -> Scaling:
    """Estimate a scaling. Cells that are still missing are passed over."""
    name = scaling_name(scale)
    zeros, ones = np.zeros(x.shape[1]), np.ones(x.shape[1])
    if name is None:
        return Scaling(None, zeros, ones)
    used = x if weights is None else x[weights > 0]
    if sparse.issparse(x):
        low, high = used.min(axis=0).toarray().ravel(), used.max(axis=0).toarray().ravel()
    else:
        low, high = np.nanmin(used, axis=0), np.nanmax(used, axis=0)
    constant = high - low <= 8 * np.finfo(float).eps * np.maximum(abs(low), abs(high))
    if name != "demean" and constant.any():
        raise InputError(
            f"Constant columns cannot be scaled: {listing(names[constant])}. Leave them out "
            "with columns=, or use scale=False."
        )
    if name in ("range", "range_adjust"):
        return Scaling(name, low if name == "range" else zeros, high - low)
    power = 2 if name == "z" else 1
    mean, deviation, count = _moments(x, power, weights)
    if name == "demean":
        return Scaling(name, mean, ones)
    spread = np.sqrt(deviation / (count - 1)) if name == "z" else deviation / count
    return Scaling(name, mean, spread)


def _moments(x: Any, power: int, weights: Array | None) -> tuple[Array, Array, Any]:
    """Each column's mean, its sum of |x − mean|ᵖ, and its count."""
    n = x.shape[0]
    w = np.ones(n) if weights is None else weights
    mean = column_means(x, w)
    if sparse.issparse(x):
        x, rest = partly_centred(x, mean)
        cells = x.tocoo()
        beyond_zero = abs(cells.data - rest[cells.col]) ** power - abs(rest[cells.col]) ** power
        stored = np.bincount(cells.col, w[cells.row] * beyond_zero, x.shape[1])
        return mean, stored + n * abs(rest) ** power, n
    if np.isnan(mean).any():
        mean = np.nanmean(x, axis=0)
        return mean, np.nansum(abs(x - mean) ** power, axis=0), np.sum(~np.isnan(x), axis=0)
    return mean, w @ abs(x - mean) ** power, n
