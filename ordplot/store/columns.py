"""The values of one column or index, in each of pandas' dtypes."""

from collections.abc import Callable
from importlib.util import find_spec
from typing import Any, Literal, TypeAlias

import numpy as np
import pandas as pd
from pandas.api.extensions import ExtensionArray

from ordplot.numerics.arrays import Array
from ordplot.store import arrow, limits, npy, scalars, times
from ordplot.store.kinds import Apart, builds

Values: TypeAlias = np.ndarray | ExtensionArray
Note = Callable[[str], None]  # is told what could not be kept

_MASKED = (pd.arrays.IntegerArray, pd.arrays.FloatingArray, pd.arrays.BooleanArray)
_BYTES_A_STRING = 64


def storable(values: Any, where: str, note: Note) -> Values:
    """An array that can be written: odd cells become text, and odd dtypes objects."""
    if isinstance(values, pd.Series | pd.Index):
        # A copy, since whether pandas lends its own read-only depends on its version.
        values = values.to_numpy(copy=True) if isinstance(values.dtype, np.dtype) else values.array
    if _has_known_dtype(values):
        return values
    if times.has_odd_zone(values):
        note(f"the time zone of {where}, kept as UTC")
        return values.tz_convert("UTC")
    cells = np.asarray(values.astype(object))
    odd = [at for at, cell in enumerate(cells.flat) if not scalars.is_plain(cell)]
    if odd:
        note(f"the {type(cells.flat[odd[0]]).__name__} objects in {where}, kept as text")
        for at in odd:
            cells.flat[at] = str(cells.flat[at])
    elif values.dtype != object:
        note(f"the dtype {values.dtype} of {where}, kept as objects")
    return cells


def _has_known_dtype(values: Values) -> bool:
    if isinstance(values, np.ndarray):
        return bool(npy.DTYPE.fullmatch(values.dtype.str))
    if isinstance(values, pd.Categorical):
        return values.categories.dtype != object or all(map(scalars.is_plain, values.categories))
    if isinstance(values, pd.arrays.SparseArray):
        return _has_known_dtype(values.sp_values)
    if isinstance(values.dtype, pd.ArrowDtype):
        return arrow.type_of(values.dtype) is not None
    if isinstance(values, pd.arrays.DatetimeArray):
        return not times.has_odd_zone(values)
    others = (pd.arrays.TimedeltaArray, pd.arrays.PeriodArray, pd.arrays.IntervalArray, *_MASKED)
    return isinstance(values, others) or isinstance(values.dtype, pd.StringDtype)


def apart(values: Any) -> Apart:
    """Of what `storable` gave, unless that is an array which a .npy file holds."""
    dtype = values.dtype
    if isinstance(values, np.ndarray):
        return _text_apart(values) or ("objects", values.shape, list(values.flat))
    if isinstance(dtype, pd.StringDtype):
        storage = "python" if dtype.storage == "python" else "pyarrow"
        return "strings", values.to_numpy(object, na_value=None), storage, dtype.na_value is pd.NA
    if isinstance(dtype, pd.ArrowDtype):
        import pyarrow as pa

        return "arrow", _objects((len(values),), pa.array(values).to_pylist()), arrow.type_of(dtype)
    match values:
        case pd.Categorical():
            return "categorical", np.array(values.codes), values.categories, bool(values.ordered)
        case pd.arrays.DatetimeArray() | pd.arrays.TimedeltaArray():
            ticks = np.array(values.asi8).view(f"{dtype.kind}8[{values.unit}]")
            return "times", ticks, times.zone_of(getattr(values, "tz", None))
        case pd.arrays.PeriodArray():
            return "periods", np.array(values.asi8), values.freqstr
        case pd.arrays.IntervalArray():
            return "intervals", values.left, values.right, values.closed
        case pd.arrays.SparseArray():
            return "sparse column", np.array(values.to_dense()), values.fill_value
    return "nullable", values.to_numpy(dtype.numpy_dtype, True, dtype.type(0)), values.isna()


def _text_apart(cells: Array) -> Apart | None:
    """Text with at most one mark for what is missing goes in arrays, and not in the manifest."""
    marks = [cell for cell in cells.flat if type(cell) is not str]
    mark = marks[0] if marks else None
    if cells.ndim != 1 or not all(type(m) is type(mark) and _is_missing(m) for m in marks):
        return None
    lengths = np.array([len(cell) if type(cell) is str else -1 for cell in cells], np.int64)
    whole = "".join(cells[lengths >= 0]).encode("utf-8", "surrogatepass")
    return "text", np.frombuffer(whole, np.uint8), lengths, mark


def _is_missing(cell: Any) -> bool:
    return cell is None or cell is pd.NA or (type(cell) is float and cell != cell)


@builds("text", shared=True)
def _text(utf8: Array, lengths: Array, missing: Any) -> Array:
    limits.check_unpacked(_BYTES_A_STRING * lengths.size)
    whole = utf8.tobytes().decode("utf-8", "surrogatepass")
    ends = np.cumsum(np.maximum(lengths, 0))
    if lengths.ndim != 1 or ends.max(initial=0) != len(whole):
        raise limits.damaged("a column's text is not of its stated length")
    spans = zip(ends.tolist(), lengths.tolist(), strict=True)
    return _objects(ends.shape, [missing if n < 0 else whole[end - n : end] for end, n in spans])


@builds("objects", shared=True)
def _objects(shape: tuple[int, ...], cells: list[Any]) -> Array:
    return np.fromiter(cells, object, len(cells)).reshape(shape)


@builds("strings", shared=True)
def _strings(cells: Array, storage: Literal["python", "pyarrow"], has_na: bool) -> Values:
    storage = storage if find_spec("pyarrow") else "python"
    if has_na:
        return pd.array(cells, pd.StringDtype(storage))
    try:
        return pd.array(cells, pd.StringDtype(storage, np.nan))
    except TypeError:  # before pandas 2.3, the default for text is objects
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
    integers, floats, booleans = _MASKED
    return {"f": floats, "b": booleans}.get(values.dtype.kind, integers)(values, missing)
