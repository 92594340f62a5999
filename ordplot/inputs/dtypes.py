"""A quick look at the types of a frame's columns."""

from typing import Any

import pandas as pd


def distinct_dtypes(dtypes: pd.Series) -> set[Any]:
    """Give the different ones among a frame's ``dtypes``.

    A wide table has thousands of columns and few dtypes. Those that are one object are dropped
    first, because hashing a sparse dtype is slow.
    """
    return set({id(dtype): dtype for dtype in dtypes}.values())
