"""Saving the values of one column or index, in each of pandas' dtypes."""

import math
from collections.abc import Callable
from importlib.util import find_spec
from typing import Any, Literal, TypeAlias

import numpy as np
import pandas as pd
from pandas.api.extensions import ExtensionArray

from ordplot.numerics.arrays import Array
from ordplot.store import arrow, limits, npy, scalars, times
from ordplot.store.kinds import Pieces, builds

Values: TypeAlias = np.ndarray | ExtensionArray
NoteLoss = Callable[[str], None]  # A function that is told of each thing that cannot be kept.

_NULLABLE = (pd.arrays.IntegerArray, pd.arrays.FloatingArray, pd.arrays.BooleanArray)
_ALWAYS_SAVED = (
    pd.arrays.TimedeltaArray,
    pd.arrays.PeriodArray,
    pd.arrays.IntervalArray,
    *_NULLABLE,
)
_BYTES_A_STRING = 64  # About what Python takes for an empty string and the pointer to it.
_LENGTH_IF_MISSING = -1


def storable(values: Any, where: str, note_loss: NoteLoss) -> Values:
    """Give a column's values in a form that can be saved, and note what that loses.

    A cell that cannot be saved becomes its text, and a dtype that cannot becomes ``object``.
    `where` names the column to the user.
    """
    if isinstance(values, pd.Series | pd.Index):
        values = _array_of(values)
    if _has_known_dtype(values):
        return values
    if times.has_odd_zone(values):
        note_loss(f"the time zone of {where}, kept as UTC")
        return values.tz_convert("UTC")

    cells = np.asarray(values.astype(object))
    odd_places = [at for at, cell in enumerate(cells.flat) if not scalars.is_plain(cell)]
    if odd_places:
        odd_type = type(cells.flat[odd_places[0]]).__name__
        note_loss(f"the {odd_type} objects in {where}, kept as text")
        for at in odd_places:
            cells.flat[at] = str(cells.flat[at])
    elif values.dtype != object:
        note_loss(f"the dtype {values.dtype} of {where}, kept as objects")
    return cells


def _array_of(column: pd.Series | pd.Index) -> Values:
    if isinstance(column.dtype, np.dtype):
        # This is a copy, since some versions of pandas lend their own array read-only.
        return column.to_numpy(copy=True)
    return column.array


def _has_known_dtype(values: Values) -> bool:
    """Say whether an array can be saved whole, with no look at its cells."""
    if isinstance(values, np.ndarray):
        return npy.is_plain_dtype(values.dtype)
    if isinstance(values, pd.Categorical):
        return values.categories.dtype != object or all(map(scalars.is_plain, values.categories))
    if isinstance(values, pd.arrays.SparseArray):
        return _has_known_dtype(values.sp_values)
    if isinstance(values.dtype, pd.ArrowDtype):
        return arrow.type_of(values.dtype) is not None
    if isinstance(values, pd.arrays.DatetimeArray):
        return not times.has_odd_zone(values)
    return isinstance(values, _ALWAYS_SAVED) or isinstance(values.dtype, pd.StringDtype)


def take_apart(values: Any) -> Pieces:
    """Take apart what `storable` gave. A plain NumPy array needs no such step."""
    dtype = values.dtype
    if isinstance(values, np.ndarray):
        return _take_text_apart(values) or ("objects", values.shape, list(values.flat))
    if isinstance(dtype, pd.StringDtype):
        storage = "python" if dtype.storage == "python" else "pyarrow"
        cells = values.to_numpy(object, na_value=None)
        return "strings", cells, storage, dtype.na_value is pd.NA
    if isinstance(dtype, pd.ArrowDtype):
        import pyarrow as pa

        cells = _objects((len(values),), pa.array(values).to_pylist())
        return "arrow", cells, arrow.type_of(dtype)
    match values:
        case pd.Categorical():
            return "categorical", np.array(values.codes), values.categories, bool(values.ordered)
        case pd.arrays.DatetimeArray() | pd.arrays.TimedeltaArray():
            in_utc = np.array(values.asi8).view(f"{dtype.kind}8[{values.unit}]")
            return "times", in_utc, times.zone_of(getattr(values, "tz", None))
        case pd.arrays.PeriodArray():
            return "periods", np.array(values.asi8), values.freqstr
        case pd.arrays.IntervalArray():
            return "intervals", values.left, values.right, values.closed
        case pd.arrays.SparseArray():
            return "sparse column", np.array(values.to_dense()), values.fill_value
    zeros_for_gaps = values.to_numpy(dtype.numpy_dtype, copy=True, na_value=dtype.type(0))
    return "nullable", zeros_for_gaps, values.isna()


def _take_text_apart(cells: Array) -> Pieces | None:
    """Pack a column of text into two arrays, which keeps it out of the manifest.

    Give None unless every cell is text or missing, with one mark for all that are missing.
    """
    marks = [cell for cell in cells.flat if type(cell) is not str]
    mark = marks[0] if marks else None
    has_one_mark = all(type(other) is type(mark) and _is_missing(other) for other in marks)
    if cells.ndim != 1 or not has_one_mark:
        return None
    lengths = np.array(
        [len(cell) if type(cell) is str else _LENGTH_IF_MISSING for cell in cells], np.int64
    )
    joined = "".join(cells[lengths != _LENGTH_IF_MISSING])
    utf8 = np.frombuffer(joined.encode("utf-8", "surrogatepass"), np.uint8)
    return "text", utf8, lengths, mark


def _is_missing(cell: Any) -> bool:
    return cell is None or cell is pd.NA or (type(cell) is float and math.isnan(cell))


@builds("text", shared=True)
def _text(utf8: Array, lengths: Array, missing: Any) -> Array:
    """Cut the joined text of a column into its cells again."""
    limits.check_unpacked(_BYTES_A_STRING * lengths.size)
    joined = utf8.tobytes().decode("utf-8", "surrogatepass")
    ends = np.cumsum(np.maximum(lengths, 0))
    if lengths.ndim != 1 or ends.max(initial=0) != len(joined):
        raise limits.damaged("a column's text is not of its stated length")
    cells = [
        missing if length < 0 else joined[end - length : end]
        for end, length in zip(ends.tolist(), lengths.tolist(), strict=True)
    ]
    return _objects(ends.shape, cells)


@builds("objects", shared=True)
def _objects(shape: tuple[int, ...], cells: list[Any]) -> Array:
    # np.array would unpack cells that are tuples or lists.
    return np.fromiter(cells, object, len(cells)).reshape(shape)


@builds("strings", shared=True)
def _strings(cells: Array, storage: Literal["python", "pyarrow"], has_na: bool) -> Values:
    """Build pandas' strings. They mark a gap with NA if `has_na`, and otherwise with NaN."""
    if find_spec("pyarrow") is None:
        storage = "python"
    if has_na:
        return pd.array(cells, pd.StringDtype(storage))
    try:
        return pd.array(cells, pd.StringDtype(storage, np.nan))
    except TypeError:  # Before pandas 2.3, text that marks gaps with NaN is held as objects.
        return np.where(pd.isna(cells), np.nan, cells)


@builds("categorical", shared=True)
def _categorical(codes: Array, categories: pd.Index, ordered: bool) -> Values:
    return pd.Categorical.from_codes(codes, dtype=pd.CategoricalDtype(categories, ordered))


@builds("times", shared=True)
def _times(ticks: Array, zone: times.Zone) -> Values:
    values = pd.array(ticks)
    return times.in_zone(values, zone)


@builds("periods", shared=True)
def _periods(ordinals: Array, frequency: str) -> Values:
    return pd.arrays.PeriodArray(ordinals, dtype=pd.PeriodDtype(frequency))


@builds("intervals", shared=True)
def _intervals(left: pd.Index, right: pd.Index, closed: str) -> Values:
    return pd.arrays.IntervalArray.from_arrays(left, right, closed)


@builds("sparse column", shared=True)
def _sparse_column(dense: Array, fill: Any) -> Values:
    return pd.arrays.SparseArray(dense, fill_value=fill)


@builds("nullable", shared=True)
def _nullable(values: Array, missing: Array) -> Values:
    if values.dtype.kind == "f":
        return pd.arrays.FloatingArray(values, missing)
    if values.dtype.kind == "b":
        return pd.arrays.BooleanArray(values, missing)
    return pd.arrays.IntegerArray(values, missing)
