"""Frames and Series that remember what they are, so that `autoplot` can draw them."""

from typing import Any, TypeVar

import pandas as pd

Data = TypeVar("Data", pd.DataFrame, pd.Series)


def tagged(data: Data, kind: str, **facts: Any) -> Data:
    """Record a result's kind in its ``attrs``, with any facts that its figure needs."""
    data.attrs.update(kind=kind, **facts)
    return data
