"""The reader's options, applied to a frame that a format has already made."""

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
        aside = column_notes.aside(frame)
        numbers = [holds_numbers(column) and name not in aside for name, column in frame.items()]
        if not any(numbers):
            raise InputError("No column holds numbers. Leave ", Option("transpose", True), " out.")
        if not all(numbers):
            described = [name for name, kept in zip(frame, numbers, strict=True) if not kept]
            notes.append(f"Left out {listing(described)}: text about the variables.")
        frame = frame.loc[:, numbers].T
    if roles.labels not in (None, True, frame.index.name):
        frame = _relabelled(frame, roles.labels)
    for name in (_column(frame, name) for name in several(roles.text)):
        if holds_numbers(frame[name]):
            frame[name] = pd.Categorical(frame[name].to_numpy())
    for name in (_column(frame, name) for name in several(roles.numeric)):
        try:
            frame[name] = pd.to_numeric(frame[name].astype(object))
        except (TypeError, ValueError):
            raise InputError(
                f"Column {name!r} has cells that are not numbers. Leave it out of ",
                Option("numeric"),
                ".",
            ) from None
    return column_notes.set_aside(
        frame, column_notes.aside(frame).difference(several(roles.numeric))
    )


def _column(frame: pd.DataFrame, name: str) -> Hashable:
    names = {str(column): column for column in frame.columns}
    if name not in names:
        raise InputError(f"There is no column {name!r}. {suggestion(name, names)}")
    return names[name]


def _relabelled(frame: pd.DataFrame, labels: str | bool | None) -> pd.DataFrame:
    """Label the rows by another column, or by none. The former labels become an annotation."""
    former = frame.index
    frame = frame.reset_index(drop=True)
    if not isinstance(former, pd.RangeIndex):
        name = former.name or "label"
        while name in frame.columns:
            name = f"{name}_"
        cells = pd.Categorical(former) if former.dtype.kind in "iuf" else former
        kept = pd.concat([pd.DataFrame({name: cells}), frame], axis=1)
        kept.attrs = frame.attrs
        frame = kept
    if isinstance(labels, str):
        frame.index = pd.Index(frame.pop(_column(frame, labels)).to_numpy(), name=labels)
        if frame.index.hasnans:
            raise InputError(
                f"Column {labels!r} has empty cells. Choose another with ", Option("labels"), "."
            )
        if frame.index.has_duplicates:
            warn(f"Labels repeat in {labels!r}. Nothing can be matched to those rows by label.")
    return frame
