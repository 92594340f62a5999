"""Hashes by which a record on a frame is known to be still true of it."""

import hashlib
from collections import defaultdict
from typing import Any

import numpy as np
import pandas as pd

_CELLS_AT_ONCE = 1 << 21  # which bounds the memory that hashing takes


def of_frame(frame: pd.DataFrame | pd.Series) -> str:
    """Hash all that a fit can depend on: the cells, the labels, the types and the order."""
    digest = hashlib.sha1(bytes([frame.ndim]), usedforsecurity=False)
    table = frame.to_frame() if isinstance(frame, pd.Series) else frame
    for labels in (table.index, table.columns):
        digest.update(repr((len(labels), list(labels.names))).encode())
        _add_values(digest, labels)

    numeric_places = defaultdict(list)
    other_places = []
    for place, dtype in enumerate(table.dtypes):
        if isinstance(dtype, np.dtype) and dtype.kind in "biuf":
            numeric_places[dtype.str].append(place)
        else:
            other_places.append(place)

    # Numbers are taken many columns at a time, since a table may have very many.
    width = max(1, _CELLS_AT_ONCE // max(1, len(table)))
    for kind, places in numeric_places.items():
        digest.update(kind.encode() + np.array(places, "<i8").tobytes())
        for first in range(0, len(places), width):
            block = table.iloc[:, places[first : first + width]].to_numpy()
            digest.update(np.ascontiguousarray(block.T).tobytes())
    if other_places:
        # A selection copies an object for each column, and a sparse table has very many.
        others = table.iloc[:, other_places] if numeric_places else table
        for _, column in others.items():
            _add_values(digest, column.array)
    return digest.hexdigest()


def _add_values(digest: Any, values: Any) -> None:
    """Add labels, or the array of a column, to a hash."""
    if isinstance(values, pd.arrays.SparseArray):
        digest.update(repr((values.sp_values.dtype.str, values.fill_value)).encode())
        digest.update(values.sp_index.indices.tobytes())
        digest.update(values.sp_values.tobytes())
        return
    digest.update(str(values.dtype).encode())
    if isinstance(values.dtype, pd.CategoricalDtype):
        digest.update(repr((values.dtype.categories.tolist(), values.dtype.ordered)).encode())
        digest.update(np.asarray(values.codes).tobytes())
        return
    # A repr tells 1 from "1", and takes cells of any kind.
    digest.update(repr(values.tolist()).encode(errors="backslashreplace"))
