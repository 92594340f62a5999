"""This module ranks the values of the ``order`` aesthetic."""

import re
from typing import Any

import numpy as np
import pandas as pd

from ordplot.errors import InputError
from ordplot.numerics.arrays import Array
from ordplot.plot.grammar.rarity import is_gap

_NUMBER = re.compile(r"(\d+(?:\.\d+)?)")


def order_ranks(values: pd.Series) -> Array:
    """Rank values from 1, with 0 for gaps and one rank for ties. Categories follow their levels."""
    gaps = is_gap(values)
    try:
        known = pd.Categorical(values[~gaps]).remove_unused_categories()
        levels = list(known.categories)
        is_text = all(isinstance(level, str) for level in levels)
        if not isinstance(values.dtype, pd.CategoricalDtype):
            levels.sort()
    except TypeError as error:
        raise InputError(
            "aes(order=) needs values of one kind, such as numbers, dates or ordered categories, "
            f"and these cannot be compared: {error}."
        ) from error
    # Levels in alphabetical order were sorted by pandas, and not by the user.
    if is_text and not known.ordered and levels == sorted(levels):
        levels.sort(key=_natural_key)
    ranks = np.zeros(len(values), dtype=int)
    ranks[~gaps] = known.reorder_categories(levels).codes.astype(int) + 1
    return ranks


def _natural_key(text: str) -> list[Any]:
    """Make a sorting key by which "week 2" comes before "week 10"."""
    parts: list[Any] = _NUMBER.split(text)
    parts[1::2] = map(float, parts[1::2])
    return parts
