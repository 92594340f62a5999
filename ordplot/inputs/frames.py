"""Any kind of frame or array as a pandas frame, and matching by label."""

import re
from collections.abc import Hashable
from numbers import Number
from os import PathLike
from typing import Any

import numpy as np
import pandas as pd
from pandas.api import types
from scipy import sparse

from ordplot.errors import InputError, listing, plural, quoted, warn
from ordplot.numerics.arrays import Array

_NUMBER_LIKE = re.compile(r"\s*[-+−]?(\d[\d,.]*|\.\d+)([eE][-+]?\d+)?\s*%?\s*")


def as_frame(x: Any) -> pd.DataFrame:
    """A pandas frame of x, which may share its memory. Array columns are named V1, V2, …"""
    if isinstance(x, pd.Series):
        x = x.to_frame()
    if isinstance(x, pd.DataFrame):
        return _flat(x)
    if isinstance(x, str | PathLike):
        raise InputError(f"Expected a table, got {str(x)!r}. Read the file with op.read_table.")
    if isinstance(x, dict):
        return pd.DataFrame(x)
    if sparse.issparse(x):
        x = x.toarray()
    if not isinstance(x, np.ndarray | list | tuple):
        import narwhals as nw

        frame = nw.from_native(x, pass_through=True)
        if isinstance(frame, nw.LazyFrame):
            frame = frame.collect()
        if isinstance(frame, nw.DataFrame):
            return pd.DataFrame({name: _column(frame[name]) for name in frame.columns})
    array = _array(x)
    return pd.DataFrame(array, columns=numbered_variables(array.shape[1]), copy=False)


def _array(x: Any) -> Array:
    if np.ma.isMaskedArray(x):
        x = np.ma.filled(x.astype(float), np.nan)
    try:
        array = np.asarray(x)
    except ValueError:
        raise InputError("The rows differ in length. Give every row the same columns.") from None
    if array.ndim != 2:
        got = f"an array of shape {array.shape}" if array.ndim else type(x).__name__
        raise InputError(f"Expected a data frame or a 2-D array, got {got}.")
    return array


def numbered_variables(count: int) -> pd.Index:
    """V1, V2, …"""
    return pd.Index([f"V{j + 1}" for j in range(count)])


def _column(series: Any) -> Any:
    import narwhals as nw

    if series.dtype.is_numeric():
        whole = series.dtype.is_integer() and not series.null_count()
        return (series if whole else series.cast(nw.Float64)).to_numpy()
    if series.dtype == nw.Enum:
        return pd.Categorical(series.to_list(), categories=series.dtype.categories)
    values = series.to_list()
    return pd.Categorical(values) if series.dtype == nw.Categorical else values


def _flat(frame: pd.DataFrame) -> pd.DataFrame:
    """Join the levels of a MultiIndex into labels; named row levels stay as annotations."""
    if isinstance(frame.columns, pd.MultiIndex):
        frame = frame.set_axis([" ".join(map(str, key)) for key in frame.columns], axis=1)
    if isinstance(frame.index, pd.MultiIndex):
        levels = {
            name: pd.Categorical(frame.index.get_level_values(name))
            for name in frame.index.names
            if isinstance(name, str) and name not in frame
        }
        labels = [" ".join(map(str, key)) for key in frame.index]
        frame = frame.set_axis(labels).assign(**levels)
    return frame


def holds_numbers(column: pd.Series) -> bool:
    """Whether the cells are real numbers, whatever the dtype that holds them."""
    if column.dtype != object:
        return is_real(column.dtype)
    present = column.dropna()
    return len(present) > 0 and all(
        isinstance(cell, Number) and not isinstance(cell, bool | complex) for cell in present
    )


def is_real(dtype: Any) -> bool:
    """Whether a dtype holds real numbers."""
    return types.is_numeric_dtype(dtype) and dtype.kind not in "bc"


def refuse_numbers_as_text(name: Hashable, column: pd.Series) -> None:
    """A column that is mostly numerals was meant as a variable, and must not ride along."""
    if isinstance(column.dtype, pd.CategoricalDtype) or column.dtype.kind not in "OUT":
        return
    text = column.dropna().iloc[:2000].astype(str)
    numeral = np.array([bool(_NUMBER_LIKE.fullmatch(cell)) for cell in text], dtype=bool)
    if 2 * numeral.sum() > len(numeral):
        odd = text[~numeral]
        cell = f" (row {quoted(odd.index[0])} has {odd.iloc[0]!r})" if len(odd) else ""
        raise InputError(
            f"Column {quoted(name)} holds numbers stored as text{cell}. Convert it with "
            "pd.to_numeric; or, if it is a label or a group, make it the index or a category, "
            "or name the variables with columns=."
        )


def to_floats(frame: pd.DataFrame) -> Array:
    """A float copy, with NaN for every kind of missing cell."""
    dtypes = set(frame.dtypes)
    if all(isinstance(dtype, np.dtype) and dtype.kind in "biuf" for dtype in dtypes):
        return frame.to_numpy(dtype=float, copy=True)
    out = np.empty(frame.shape)
    for j, (_, column) in enumerate(frame.items()):
        present = column.notna().to_numpy()
        out[:, j] = np.nan
        out[present, j] = column[present].to_numpy(dtype=float)
    return out


def is_unlabelled(index: pd.Index) -> bool:
    """Whether an index is only pandas' count from zero."""
    return index.name is None and index.equals(pd.RangeIndex(len(index)))


def locate(wanted: pd.Index, offered: pd.Index, source: str) -> Array:
    """Where each wanted label is among the offered ones, or −1. The number 7 matches "7"."""
    if wanted.equals(offered):
        return np.arange(len(wanted))
    if wanted.dtype.kind != offered.dtype.kind or wanted.dtype == object:
        wanted, offered = wanted.astype(str), offered.astype(str)
    if offered.has_duplicates:
        repeated = offered[offered.duplicated()].unique()
        raise InputError(
            f"Labels repeat in {source}, so they cannot be matched: {listing(repeated)}. "
            "Make them unique."
        )
    return offered.get_indexer(wanted)


def doubt_row_numbers(first: pd.Index, second: pd.Index, source: str, dropped: Any = None) -> None:
    """Catch pandas' count from 0 matched to labels from 1, which shifts every row by one."""
    if is_unlabelled(first) == is_unlabelled(second) or (dropped is not None and 0 in dropped):
        return
    count, labels = (first, second) if is_unlabelled(first) else (second, first)
    if isinstance(labels, pd.RangeIndex) and labels.name is None and len(labels) < len(count):
        return  # a slice of the same frame
    if len(labels) < 2 or str(labels[0]) != "1" or str(labels[-1]) != str(len(labels)):
        return
    message = (
        f"The rows of the fit and of {source} are numbered differently, one from 0 and one from 1, "
        "so matching them by label shifts every row. Read both with op.read_table or index_col=0."
    )
    if len(labels) == len(count):
        raise InputError(message)
    warn(message)


def match(wanted: pd.Index, offered: pd.Index, source: str) -> Array:
    """Like `locate`, and every wanted label must be there."""
    found = locate(wanted, offered, source)
    if (found < 0).any():
        absent = wanted[found < 0]
        raise InputError(
            f"{plural(len(absent), 'label')} cannot be found in {source}: {listing(absent)}. "
            f"Its labels are {listing(offered, 4)}. Matching is by label: give both the same."
        )
    return found


def aligned(x: Any, labels: pd.Index, source: str, dropped: pd.Index | None = None) -> pd.DataFrame:
    """A frame with one row for each label: pandas objects by label, all others by position.

    Input by position may still hold rows that `missing="drop"` took out (`dropped` gives their
    positions).
    """
    if isinstance(x, pd.Series | pd.DataFrame):
        frame = as_frame(x)
        doubt_row_numbers(labels, frame.index, source, dropped)
        return frame.iloc[match(labels, frame.index, source)].set_axis(labels)
    try:
        flat = not hasattr(x, "columns") and not isinstance(x, dict) and np.ndim(x) == 1
    except ValueError:
        raise InputError(f"The items of {source} differ in length. Give one value a row.") from None
    frame = pd.DataFrame({"V1": x if hasattr(x, "dtype") else list(x)}) if flat else as_frame(x)
    if dropped is not None and len(frame) == len(labels) + len(dropped):
        frame = frame.drop(index=frame.index[dropped])
    if len(frame) != len(labels):
        raise InputError(
            f"There are {plural(len(frame), 'value')} in {source} for {plural(len(labels), 'row')}."
            " Give one for each, or a pandas object indexed by label."
        )
    return frame.set_axis(labels)
