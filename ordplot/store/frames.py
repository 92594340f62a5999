"""Saving indexes, Series, frames and sparse matrices."""

from contextlib import suppress
from typing import Any, Literal

import numpy as np
import pandas as pd
from scipy import sparse

from ordplot.errors import quoted
from ordplot.inputs.frames import as_frame
from ordplot.numerics.arrays import Array
from ordplot.store import limits, npy
from ordplot.store.columns import NoteLoss, Values, storable
from ordplot.store.kinds import Pieces, builds


def take_apart(value: Any, note_loss: NoteLoss) -> Pieces | None:
    """Take an index, a Series, a frame or a sparse matrix apart. Give None for other values."""
    match value:
        case pd.RangeIndex():
            return "range index", range(value.start, value.stop, value.step), value.name
        case pd.MultiIndex():
            codes = [np.array(level) for level in value.codes]
            return "multi-index", list(value.levels), codes, list(value.names)
        case pd.Index():
            labels = storable(value, "the labels", note_loss)
            return "index", labels, value.name, _frequency(value)
        case pd.Series():
            values = storable(value, f"column {quoted(value.name)}", note_loss)
            return "series", values, value.index, value.name
        case pd.DataFrame():
            return _take_frame_apart(value, note_loss)
    if sparse.issparse(value) and value.ndim == 2:
        return _take_sparse_apart(value)
    library = type(value).__module__.partition(".")[0]
    if library in ("polars", "pyarrow") and hasattr(value, "__len__"):
        return take_apart(_in_pandas(value, library), note_loss)
    return None


def _in_pandas(value: Any, library: str) -> pd.DataFrame | pd.Series:
    """Convert a table or a column of polars or of Arrow."""
    if hasattr(value, "columns"):
        return as_frame(value)
    cells = value.to_list() if library == "polars" else value.to_pylist()
    return pd.Series(cells, name=getattr(value, "name", None))


def _frequency(index: pd.Index) -> str | None:
    """Give the frequency of regular times, if it can be rebuilt from its name alone."""
    if isinstance(index, pd.DatetimeIndex | pd.TimedeltaIndex) and index.freq is not None:
        with suppress(ValueError):
            if pd.tseries.frequencies.to_offset(index.freqstr) == index.freq:
                return index.freqstr
    return None


def _take_frame_apart(frame: pd.DataFrame, note_loss: NoteLoss) -> Pieces:
    """Take a frame apart by columns, or as one array if they all have the same plain dtype.

    A table can have so many columns that an array for each would not fit in the zip's list.
    """
    dtypes = list(frame.dtypes)
    if dtypes and all(npy.is_plain_dtype(dtype) and dtype == dtypes[0] for dtype in dtypes):
        return "matrix", frame.to_numpy().copy("K"), frame.index, frame.columns
    columns = [
        storable(cells, f"column {quoted(name)}", note_loss) for name, cells in frame.items()
    ]
    return "frame", columns, frame.index, frame.columns


def _take_sparse_apart(matrix: Any) -> Pieces:
    """Take a sparse matrix of any format apart as compressed rows."""
    csr = matrix.tocsr()
    shape = tuple(int(size) for size in csr.shape)
    is_array = isinstance(matrix, sparse.sparray)
    return "sparse", csr.data, csr.indices, csr.indptr, shape, matrix.format, is_array


@builds("range index", shared=True)
def _range_index(numbers: range, name: Any) -> pd.Index:
    return pd.RangeIndex(numbers, name=name)


@builds("multi-index", shared=True)
def _multi_index(levels: list[pd.Index], codes: list[Array], names: list[Any]) -> pd.Index:
    return pd.MultiIndex(levels, codes, names=names)


@builds("index", shared=True)
def _index(values: Values, name: Any, frequency: str | None) -> pd.Index:
    index = pd.Index(values, values.dtype, name=name, tupleize_cols=False)
    if frequency is not None and isinstance(index, pd.DatetimeIndex | pd.TimedeltaIndex):
        with suppress(ValueError):  # Versions of pandas differ on what is regular.
            return type(index)(index, freq=frequency)
    return index


@builds("series", shared=True)
def _series(values: Values, index: pd.Index, name: Any) -> pd.Series:
    return pd.Series(values, index, values.dtype, name, copy=True)


@builds("matrix", shared=True)
def _matrix(values: Array, index: pd.Index, names: pd.Index) -> pd.DataFrame:
    return pd.DataFrame(values.copy("K"), index, names, copy=False)


@builds("frame", shared=True)
def _frame(columns: list[Values], index: pd.Index, names: pd.Index) -> pd.DataFrame:
    if any(values.shape != (len(index),) for values in columns):
        raise limits.damaged("a frame's columns are not as long as its labels")
    # Each dtype is stated, or pandas would take objects for text or for dates.
    series = {j: pd.Series(values, dtype=values.dtype) for j, values in enumerate(columns)}
    frame = pd.DataFrame(series, pd.RangeIndex(len(index)))
    frame.index, frame.columns = index, names
    return frame


@builds("sparse", shared=True)
def _sparse(
    data: Array,
    indices: Array,
    starts: Array,
    shape: tuple[int, int],
    form: Literal["csr", "csc", "coo", "bsr", "dia", "dok", "lil"],
    is_array: bool,
) -> Any:
    """Build a sparse matrix from compressed rows, and check them."""
    limits.check_unpacked(limits.BYTES_A_NUMBER * sum(shape))
    make = sparse.csr_array if is_array else sparse.csr_matrix
    csr = make((data, indices, starts), shape)
    csr.check_format(full_check=True)  # Compiled code trusts the indices.
    if (np.diff(csr.indptr) < 0).any():  # SciPy overlooks this if there are no values.
        raise limits.damaged("a sparse matrix's rows are out of order")
    # The other formats can take far more memory than the file gives reason to expect.
    return csr.asformat(form) if form in ("csc", "coo") else csr
