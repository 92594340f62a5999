"""Apply the reader's options to a frame that a format has already made."""

from collections.abc import Hashable

import pandas as pd

from ordplot.errors import InputError, listing, suggestion, warn
from ordplot.files.sheets.opening import several
from ordplot.files.tables.table import TableOptions
from ordplot.inputs import column_notes
from ordplot.inputs.frames import holds_numbers
from ordplot.remedies import Option


def with_roles(frame: pd.DataFrame, notes: list[str], roles: TableOptions) -> pd.DataFrame:
    """Apply the user's roles to a frame, and add to the notes what that leaves out."""
    if roles.transpose:
        frame = _transposed(frame, notes)
    if roles.labels not in (None, True, frame.index.name):
        frame = _relabelled(frame, roles.labels)
    for name in several(roles.text):
        column = _column(frame, name)
        if holds_numbers(frame[column]):
            frame[column] = pd.Categorical(frame[column].to_numpy())
    numeric = several(roles.numeric)
    for name in numeric:
        column = _column(frame, name)
        frame[column] = _as_numbers(frame[column])
    still_aside = column_notes.aside(frame).difference(numeric)
    return column_notes.set_aside(frame, still_aside)


def _transposed(frame: pd.DataFrame, notes: list[str]) -> pd.DataFrame:
    """Turn the columns of numbers into rows, and note the columns that are left out."""
    aside = column_notes.aside(frame)
    is_kept = [holds_numbers(column) and name not in aside for name, column in frame.items()]
    if not any(is_kept):
        raise InputError("No column holds numbers. Leave ", Option("transpose", True), " out.")
    left_out = [name for name, kept in zip(frame, is_kept, strict=True) if not kept]
    if left_out:
        notes.append(f"Left out {listing(left_out)}: text about the variables.")
    return frame.loc[:, is_kept].T


def _as_numbers(column: pd.Series) -> pd.Series:
    """Convert a column that the user calls numeric."""
    try:
        return pd.to_numeric(column.astype(object))
    except (TypeError, ValueError):
        raise InputError(
            f"Column {column.name!r} has cells that are not numbers. Leave it out of ",
            Option("numeric"),
            ".",
        ) from None


def _column(frame: pd.DataFrame, name: str) -> Hashable:
    """Find the column that the user means, whose own name need not be text."""
    names = {str(column): column for column in frame.columns}
    if name not in names:
        raise InputError(f"There is no column {name!r}. {suggestion(name, names)}")
    return names[name]


def _labels_as_column(frame: pd.DataFrame) -> pd.DataFrame:
    """Number the rows, and keep any labels that they had as a first column of annotations."""
    labels = frame.index
    frame = frame.reset_index(drop=True)
    if isinstance(labels, pd.RangeIndex):
        return frame
    name = labels.name or "label"
    while name in frame.columns:
        name = f"{name}_"
    # Labels that are numbers must not become a variable.
    cells = pd.Categorical(labels) if labels.dtype.kind in "iuf" else labels
    widened = pd.concat([pd.DataFrame({name: cells}), frame], axis=1)
    widened.attrs = frame.attrs
    return widened


def _relabelled(frame: pd.DataFrame, labels: str | bool | None) -> pd.DataFrame:
    """Label the rows by another column, or by none. The former labels become an annotation."""
    frame = _labels_as_column(frame)
    if isinstance(labels, str):
        frame.index = pd.Index(frame.pop(_column(frame, labels)).to_numpy(), name=labels)
        if frame.index.hasnans:
            raise InputError(
                f"Column {labels!r} has empty cells. Choose another with ", Option("labels"), "."
            )
        if frame.index.has_duplicates:
            warn(f"Labels repeat in {labels!r}. Nothing can be matched to those rows by label.")
    return frame
