"""This module finds the rows whose colour is so rare that a crowded figure would bury it."""

import numpy as np
import pandas as pd

from ordplot.numerics.arrays import Array
from ordplot.plot.style.default_scales import CONTINUOUS_KINDS, TIME_KINDS
from ordplot.plot.style.palette import MISSING

CROWDED = 500  # more points than this are taken to cover each other
_RARE_SHARE = 1 / 5  # a rare group is smaller than this share of the largest
_FAR_OUT = 3  # interquartile ranges beyond a quartile, as in Tukey's outer fences
_PREVAILING = 2 / 3  # where this share of the rows have one value, every other value is rare
_RESERVED = 0.05  # the most of a sample that goes to rare rows, so that they are still rare in it


def rarity(values: pd.Series) -> Array:
    """Score each row's rarity: 0 if it is ordinary or missing, and more the rarer it is.

    No row is rare among few, since all of them can be seen.
    """
    if len(values) <= CROWDED:
        return np.zeros(len(values))
    if _are_groups(values):
        return _rarity_of_groups(values)
    if values.dtype.kind in TIME_KINDS:
        values = (values - values.min()).dt.total_seconds()
    return _rarity_of_numbers(values.to_numpy(dtype=float, na_value=np.nan))


def rarity_note(values: pd.Series, larger: bool = False) -> str:
    """Write the caption's sentence for a figure that puts the rare ones of these values on top."""
    kind = "groups" if _are_groups(values) else "values"
    if larger:
        return f"Rare {kind} are drawn on top, and larger."
    return f"Rare {kind} are drawn on top."


def mixed_order(heights: Array) -> Array:
    """Order the rows from the lowest height to the highest, with ties in a fixed random order."""
    shuffled = np.random.default_rng(0).permutation(len(heights))
    return shuffled[np.argsort(heights[shuffled], kind="stable")]


def sample_with_rare(heights: Array, size: int) -> tuple[Array, int]:
    """Choose a sample of rows, and return its mask and how many it took for their rarity.

    `heights` are the rows' rarities. The rarest come first, and the others are drawn at random.
    """
    n_rare = min(int(np.count_nonzero(heights)), int(_RESERVED * size))
    chosen = np.zeros(len(heights), dtype=bool)
    if n_rare:
        chosen[mixed_order(heights)[-n_rare:]] = True
    others = np.flatnonzero(~chosen)
    chosen[np.random.default_rng(0).choice(others, size - n_rare, replace=False)] = True
    return chosen, n_rare


def is_gap(values: pd.Series) -> Array:
    """Mark the values that are missing, also where they have been given a level of their own."""
    gaps = values.isna().to_numpy()
    if isinstance(values.dtype, pd.CategoricalDtype):
        return gaps | (values == MISSING).to_numpy()
    return gaps


def _are_groups(values: pd.Series) -> bool:
    return values.dtype.kind not in CONTINUOUS_KINDS


def _rarity_of_groups(values: pd.Series) -> Array:
    """Score a small group's rows by how many times larger the largest group is."""
    codes = pd.factorize(values, use_na_sentinel=False)[0]
    sizes = np.bincount(codes)[codes]
    rare = (sizes < _RARE_SHARE * sizes.max()) & ~is_gap(values)
    return np.where(rare, sizes.max() / sizes, 0)


def _rarity_of_numbers(numbers: Array) -> Array:
    """Score unusual numbers by the rank of their distance from the median."""
    known = np.isfinite(numbers)
    if not known.any():
        return np.zeros(len(numbers))
    low, median, high = np.quantile(numbers[known], [0.25, 0.5, 0.75])
    if known.sum() < _RARE_SHARE * (~known).sum():  # so few rows have a value that all stand out
        rare = known
    elif np.mean(numbers[known] == median) >= _PREVAILING:
        rare = known & (numbers != median)
    else:
        reach = _FAR_OUT * (high - low)
        rare = known & ((numbers < low - reach) | (numbers > high + reach))
    scores = np.zeros(len(numbers))
    scores[rare] = pd.Series(abs(numbers[rare] - median)).rank(method="dense")
    return scores
