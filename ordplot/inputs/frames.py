"""Any kind of frame or array as a pandas frame, and matching by label."""

import re
from collections.abc import Hashable
from numbers import Number
from os import PathLike
from typing import Any, Literal

import numpy as np
import pandas as pd
from pandas.api import types
from scipy import sparse

from ordplot.errors import InputError, collected, listing, plural, quoted, warn
from ordplot.inputs import annotated, column_notes, foreign
from ordplot.inputs.dtypes import distinct_dtypes
from ordplot.numerics.arrays import Array
from ordplot.remedies import Message, Option

_NUMBER_LIKE = re.compile(r"\s*[-+−]?(\d[\d,.]*|\.\d+)([eE][-+]?\d+)?\s*%?\s*")
_CONVERT_OR_SET_ASIDE = Message(
    "Convert it with pd.to_numeric; or, if it is a label or a group, make it the index or a "
    "category, or name the variables with ",
    Option("columns"),
    ".",
)
_CELLS_INSPECTED = 2000  # of a column of text, to tell whether it is mostly numerals
_LEAST_ROWS_IN_A_PART = 4  # on average. Numbers in random order fall back every second row


def received(x: Any) -> Any:
    """Convert a table from another library, so that looking at it again costs nothing.

    A frame of any library, a dict of columns or a lazy 2-D array becomes a pandas frame. An
    ``AnnData`` or a ``biom.Table`` becomes an `Annotated`. Anything else is returned as it is.
    """
    if isinstance(x, pd.DataFrame):
        return x
    if annotated.kind_of(x):
        return annotated.unpacked(x)
    is_lazy_matrix = hasattr(type(x), "compute") and getattr(x, "ndim", 0) == 2
    if is_lazy_matrix:
        return as_frame(x)
    return with_named_columns(x)


def as_frame(x: Any) -> pd.DataFrame:
    """Convert any table to pandas, maybe sharing memory. An array's columns are V1, V2, …"""
    x = foreign.computed(x)
    if isinstance(x, pd.Series):
        x = x.to_frame()
    if isinstance(x, pd.DataFrame):
        return _flat(foreign.restored(x))
    if isinstance(x, str | PathLike):
        raise InputError(f"Expected a table, got {str(x)!r}. Read the file with op.read_table.")
    if annotated.kind_of(x):
        return annotated.unpacked(x).to_frame()
    if isinstance(x, dict):
        return pd.DataFrame(x)
    if sparse.issparse(x):
        x = x.toarray()
    if not isinstance(x, np.ndarray | list | tuple):
        frame = foreign.converted(x)
        if frame is not None:
            return as_frame(frame)
    array = _array(x)
    return pd.DataFrame(array, columns=numbered_variables(array.shape[1]), copy=False)


def with_named_columns(x: Any) -> Any:
    """Convert any library's frame, or a dict of columns, to pandas. Leave all else as it is."""
    if foreign.is_frame(x) or isinstance(x, dict):
        return as_frame(x)
    return x


def _array(x: Any) -> Array:
    """Convert x to a 2-D array, with NaN for masked cells."""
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
    """Name variables that have no names: V1, V2, and so on."""
    return pd.Index([f"V{j + 1}" for j in range(count)])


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
    """Tell whether the cells are real numbers, whatever the dtype that holds them."""
    if column.dtype != object:
        return is_real(column.dtype)
    present = column.dropna()
    return len(present) > 0 and all(
        isinstance(cell, Number) and not isinstance(cell, bool | complex) for cell in present
    )


def is_real(dtype: Any) -> bool:
    """Tell whether a dtype holds real numbers."""
    return types.is_numeric_dtype(dtype) and dtype.kind not in "bc"


def refuse_numbers_as_text(
    name: Hashable, column: pd.Series, remedy: str = _CONVERT_OR_SET_ASIDE
) -> None:
    """Refuse a column of text that is mostly numerals, since it was meant as a variable."""
    if isinstance(column.dtype, pd.CategoricalDtype) or column.dtype.kind not in "OUT":
        return
    text = column.dropna().iloc[:_CELLS_INSPECTED].astype(str)
    numeral = np.array([bool(_NUMBER_LIKE.fullmatch(cell)) for cell in text], dtype=bool)
    if 2 * numeral.sum() > len(numeral):
        odd = text[~numeral]
        cell = f" (row {quoted(odd.index[0])} has {odd.iloc[0]!r})" if len(odd) else ""
        raise InputError(f"Column {quoted(name)} holds numbers stored as text{cell}. ", remedy)


def to_floats(frame: pd.DataFrame) -> Array:
    """Copy a frame's cells as floats, with NaN for every kind of missing cell."""
    dtypes = distinct_dtypes(frame.dtypes)
    if all(isinstance(dtype, np.dtype) and dtype.kind in "biuf" for dtype in dtypes):
        return frame.to_numpy(dtype=float, copy=True)
    out = np.empty(frame.shape)
    for j, (_, column) in enumerate(frame.items()):
        present = column.notna().to_numpy()
        out[:, j] = np.nan
        out[present, j] = column[present].to_numpy(dtype=float)
    return out


def is_unlabelled(index: pd.Index) -> bool:
    """Tell whether an index is only pandas' count from zero."""
    return index.name is None and index.equals(pd.RangeIndex(len(index)))


def with_labels(x: Any) -> Any:
    """Convert x to pandas if it carries row labels, as Dask and Arrow can, and else leave it."""
    if annotated.kind_of(x):
        return as_frame(x)
    x = foreign.computed(x)
    if isinstance(x, pd.Series | pd.DataFrame) or not foreign.is_frame(x):
        return x
    frame = as_frame(x)
    return x if is_unlabelled(frame.index) else frame


def before_dropping(labels: pd.Index, dropped: pd.Index | None) -> pd.Index:
    """Restore pandas' row numbers to those before rows were dropped. Other labels stay."""
    if dropped is None or not len(dropped) or labels.name is not None:
        return labels
    count = pd.RangeIndex(len(labels) + len(dropped))
    return count if labels.equals(count.delete(dropped)) else labels


def find(wanted: pd.Index, offered: pd.Index, source: str) -> Array:
    """Find each wanted label's position among those offered, or −1. The number 7 matches "7".

    This is for labels of one origin. Those of two tables are matched by `locate`.
    """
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


def locate(
    wanted: pd.Index, offered: pd.Index, source: str, whole: pd.Index | None = None
) -> Array:
    """Find labels as `find` does, but object if pandas' row numbers may be taken for labels.

    `whole` is the wanted labels before any were dropped or filtered out, where that is known.
    """
    positions = find(wanted, offered, source)
    if (positions < 0).all() or wanted.equals(offered):
        return positions
    _check_restarted_count(wanted, offered, source)

    has_one_for_each = len(offered) == len(wanted)
    if is_unlabelled(offered) and has_one_for_each and (positions < 0).any():
        # The offered rows were numbered afresh, and the wanted ones kept their old numbers.
        _object_to_numbering(wanted, offered, source, is_certain=True)

    whole = wanted if whole is None else whole
    verdict = _shift(offered, whole) or _shift(whole, offered)
    if verdict is not None:
        _object_to_numbering(wanted, offered, source, is_certain=verdict == "certain")
    return positions


def _object_to_numbering(
    wanted: pd.Index, offered: pd.Index, source: str, *, is_certain: bool
) -> None:
    """Refuse two sets of row numbers that are certainly shifted, or warn that they may be."""
    numbering = (
        f"The rows of the fit ({listing(wanted, 3)}) and of {source} ({listing(offered, 3)})"
    )
    remedy = (
        "Give both their own labels, by reading them with op.read_table or index_col=0. If equal "
        "numbers do mean the same row, say so by naming the index that counts from 0: "
        ".rename_axis('row')."
    )
    if is_certain:
        both_have_zero = 0 in wanted and 0 in offered
        how = "each from 0" if both_have_zero else "one from 0 and one from 1"
        raise InputError(
            f"{numbering} are numbered differently, {how}, so matching by label would shift the "
            f"values. {remedy} Values in an array, as from .to_numpy(), go by position."
        )
    warn(
        f"{numbering} may be numbered differently, one from 0 and one from 1. If so, matching them "
        f"by label shifts every row. {remedy}"
    )


def _check_restarted_count(wanted: pd.Index, offered: pd.Index, source: str) -> None:
    """Object to matching rows that were counted part by part with rows counted as a whole.

    Stacked frames and filtered Dask partitions have such numbers: each part's rise from near 0.
    """
    if wanted.name is not None or wanted.dtype.kind not in "iu" or not wanted.has_duplicates:
        return
    if not is_unlabelled(offered) or len(offered) < len(wanted):
        return  # a table of subjects or sites, to which many rows refer
    restarts = np.count_nonzero(wanted[1:] <= wanted[:-1])
    reach = wanted.max() + 1
    if restarts > len(wanted) / _LEAST_ROWS_IN_A_PART or reach >= len(offered):
        return  # rows drawn with replacement from the offered ones
    message = (
        "The row numbers of the fit repeat, as when each file or partition counts its own rows, "
        f"and those of {source} run from 0 to {len(offered) - 1:,}. Matching them would give "
        "rows the values of other rows. Make a column of identifiers the index of both. If equal "
        "numbers do mean the same row, say so by naming the index: .rename_axis('row')."
    )
    if 2 * reach <= len(offered):  # half of the offered rows or more could never be matched
        raise InputError(message)
    warn(message)


def _shift(count: pd.Index, labels: pd.Index) -> Literal["certain", "possible"] | None:
    """Judge whether `count` is pandas' numbering from 0, and `labels` another table's from 1.

    None means that there is no sign of it.
    """
    if count.name is not None or count.dtype.kind not in "iu" or count.min() != 0:
        return None
    candidates = labels if labels.dtype.kind in "iu" else labels.astype(str)
    numbers = pd.to_numeric(candidates, errors="coerce")
    if not numbers.min() >= 1:  # The minimum is NaN if no label is a number.
        return None
    if len(labels) > 1 and is_unlabelled(count) and numbers.max() == len(count):
        return "certain"  # They end just where the count would, had it begun at 1.
    is_slice_of_count = isinstance(labels, pd.RangeIndex) and labels.name is None
    if is_slice_of_count and labels.min() != 1:
        return None
    return "possible"


def match(wanted: pd.Index, offered: pd.Index, source: str, whole: pd.Index | None = None) -> Array:
    """Find labels as `locate` does, and refuse any that is absent."""
    with collected() as doubts:
        positions = locate(wanted, offered, source, whole)
    if (positions < 0).any():
        absent = wanted[positions < 0]
        raise InputError(
            f"{plural(len(absent), 'label')} cannot be found in {source}: {listing(absent)}. "
            f"Its labels are {listing(offered, 4)}. Matching is by label: give both the same."
        )
    for doubt in doubts:
        warn(doubt)
    return positions


def aligned(
    x: Any,
    labels: pd.Index,
    source: str,
    dropped: pd.Index | None = None,
    whole: pd.Index | None = None,
) -> pd.DataFrame:
    """Make x a frame with one row for each label: by label if it has any, or else by position.

    Input by position may still hold rows that `missing="drop"` took out (`dropped` gives their
    positions).
    """
    x = with_labels(x)
    if isinstance(x, pd.Series | pd.DataFrame):
        frame = as_frame(x)
        if whole is None:
            whole = before_dropping(labels, dropped)
        positions = match(labels, frame.index, source, whole)
        frame = frame.iloc[positions].set_axis(labels)
        return column_notes.set_aside(frame, frame.columns[:0])  # Every column was asked for.

    frame = _unlabelled_frame(x, source)
    if dropped is not None and len(frame) == len(labels) + len(dropped):
        frame = frame.drop(index=frame.index[dropped])
    if len(frame) != len(labels):
        raise InputError(
            f"There are {plural(len(frame), 'value')} in {source} for {plural(len(labels), 'row')}."
            " Give one for each, or a pandas object indexed by label."
        )
    return frame.set_axis(labels)


def _unlabelled_frame(x: Any, source: str) -> pd.DataFrame:
    """Convert a table, or a single column of any kind, that has no row labels."""
    column = foreign.as_series(x)
    if column is not None:
        x = column.to_frame(column.name or "V1")
    if foreign.is_frame(x) or isinstance(x, dict):
        return as_frame(x)
    try:
        n_dimensions = np.ndim(x)
    except ValueError:
        raise InputError(f"The items of {source} differ in length. Give one value a row.") from None
    if n_dimensions != 1:
        return as_frame(x)
    values = x if hasattr(x, "dtype") else list(x)
    return pd.DataFrame({"V1": values})
