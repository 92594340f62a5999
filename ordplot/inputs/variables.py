"""Which columns of a frame are its variables. The others become annotations of its rows."""

from collections.abc import Hashable, Iterable

import numpy as np
import pandas as pd
from pandas.api import types

from ordplot.errors import InputError, listing, quoted, suggestion, warn
from ordplot.inputs import column_notes, frames
from ordplot.inputs.dtypes import distinct_dtypes
from ordplot.numerics.arrays import Array
from ordplot.remedies import Option

Columns = Iterable[Hashable] | None

_LOST_INDEX = "Unnamed: 0"  # what pandas calls a first column that has no heading


def listed_columns(columns: Columns) -> list[Hashable] | None:
    """Turn the `columns` argument, which may be one name or a generator, into a list."""
    if columns is None:
        return None
    if isinstance(columns, str):
        return [columns]
    return list(columns)


def choose_variables(frame: pd.DataFrame, columns: Columns, mixed: bool) -> pd.Index:
    """Choose a frame's variables: the named `columns`, or else its numeric columns.

    With `mixed`, categories are variables too, so the default is every column.
    """
    if frame.columns.has_duplicates:
        repeated = frame.columns[frame.columns.duplicated()].unique()
        raise InputError(f"Column names repeat: {listing(repeated)}. Make them unique.")
    if columns is None:
        return _default_variables(frame, mixed)
    names = pd.Index(listed_columns(columns))
    if names.has_duplicates or names.empty:
        raise InputError(Option("columns"), " must name at least one variable, and each only once.")
    require_columns(frame, names)
    return names


def require_columns(frame: pd.DataFrame, names: Iterable[Hashable]) -> None:
    """Refuse names that are not columns of the frame."""
    unknown = pd.Index(list(names)).difference(frame.columns, sort=False)
    if len(unknown):
        name = unknown[0]
        raise InputError(
            f"The table has no column {quoted(name)}. {suggestion(name, frame.columns)}"
        )


def _default_variables(frame: pd.DataFrame, mixed: bool) -> pd.Index:
    """Choose the variables of a frame for which the user named none."""
    if not mixed:
        declared_annotations = column_notes.aside(frame)
        if 0 < len(declared_annotations) < frame.shape[1]:
            frame = frame.drop(columns=declared_annotations)
    is_variable = _which_hold_numbers(frame)

    if _starts_with_lost_index(frame):
        would_be_variable = is_variable[0] or mixed
        if would_be_variable:
            warn(
                f"{_LOST_INDEX!r} was not used as a variable: it looks like row labels. Read the "
                "file with op.read_table, or with index_col=0."
            )
        return _default_variables(frame.drop(columns=_LOST_INDEX), mixed)

    if mixed and len(frame.columns):
        return frame.columns
    if not is_variable.any():
        # A table with no numbers may still record presence and absence.
        is_variable = np.array([types.is_bool_dtype(dtype) for dtype in frame.dtypes], dtype=bool)
    if not is_variable.any():
        present = listing(frame.columns) or "none at all"
        raise InputError(
            f"The table has no numeric column (it has {present}). Convert the variables to "
            "numbers; for categories use mca, or cmds with ",
            Option("metric", "gower"),
            ", and for a mixed table famd.",
        )
    if is_variable.all():
        return frame.columns
    return frame.columns[is_variable]


def _which_hold_numbers(frame: pd.DataFrame) -> Array:
    """Mark the columns that hold numbers, and refuse any that holds numerals as text."""
    not_real = [dtype for dtype in distinct_dtypes(frame.dtypes) if not frames.is_real(dtype)]
    is_numeric = np.ones(frame.shape[1], dtype=bool)
    if not_real:
        is_numeric = np.array([frames.is_real(dtype) for dtype in frame.dtypes], dtype=bool)
    for position in np.flatnonzero(~is_numeric):
        column = frame.iloc[:, position]
        is_numeric[position] = frames.holds_numbers(column)
        if not is_numeric[position]:
            frames.refuse_numbers_as_text(frame.columns[position], column)
    return is_numeric


def _starts_with_lost_index(frame: pd.DataFrame) -> bool:
    """Tell whether the first column is an index that was saved, and read back as data."""
    if frame.shape[1] < 2 or _LOST_INDEX not in frame.columns[:1]:
        return False
    return frame[_LOST_INDEX].is_unique
