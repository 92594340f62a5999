"""A second table about the rows, matched to them by label."""

from pathlib import Path
from typing import Any

import pandas as pd

from ordplot.cli import values
from ordplot.cli.advice import in_options
from ordplot.cli.loading import sheet_of
from ordplot.cli.options import Variables
from ordplot.cli.transcript import Named, Transcript
from ordplot.errors import InputError, collected, listing, plural, warn
from ordplot.inputs import frames
from ordplot.inputs.files import read_table
from ordplot.inputs.files.opening import reading

_FLAG = "--metadata-option"
_KEYS = (
    *("labels", "transpose", "text", "numeric", "totals", "sheet"),
    *("encoding", "sep", "decimal", "header", "skip", "na"),
)


def _argument(path: Path, key: str, given: list[str]) -> Any:
    last = given[-1]
    match key:
        case "na":
            return given
        case "text" | "numeric":
            return values.names(given)
        case "skip":
            return [values.number_or_text(line) for line in values.names(given)]
        case "sheet":
            return sheet_of(path, last)
        case "sep":
            return values.separator(last)
        case "encoding":
            return last
        case "labels":
            return switch if isinstance(switch := values.scalar(last), bool) else last
    return values.scalar(last)


def _read(file: str, options: dict[str, Any]) -> tuple[pd.DataFrame, list[str]]:
    try:
        with collected() as doubts:
            frame = read_table(file, **options)
    except InputError as error:
        raise InputError(in_options(str(error), _FLAG)) from None
    return frame, [f"{file}: {in_options(doubt, _FLAG)}" for doubt in doubts]


def _better_key(frame: pd.DataFrame, labels: pd.Index) -> str | None:
    """The column to match on, where the labels that were guessed match none of the rows."""
    wanted = labels.astype(str)
    if not frames.is_unlabelled(frame.index) and wanted.isin(frame.index.astype(str)).any():
        return None
    # Among numbers only the first column is taken for a key: any count could match by chance.
    keys = [n for j, (n, cells) in enumerate(frame.items()) if j == 0 or cells.dtype.kind == "O"]
    found = {key: wanted.isin(frame[key].astype(str)).sum() for key in keys if frame[key].is_unique}
    return max(found, key=found.__getitem__) if any(found.values()) else None


def load_metadata(log: Transcript, variables: Variables, labels: pd.Index) -> Named | None:
    """The table, indexed by its labels."""
    if (file := variables.metadata) is None:
        if variables.metadata_option:
            raise InputError(f"{_FLAG} says how to read a file. Name it with --metadata.")
        return None
    if frames.is_unlabelled(labels):
        raise InputError(
            "The rows have no labels, so the metadata cannot be matched to them. Name the column "
            "of labels with --index."
        )
    given = values.settings(variables.metadata_option, _FLAG, _KEYS)
    with reading(file) as path:
        options = {key: _argument(path, key, texts) for key, texts in given.items()}
    frame, doubts = _read(file, options)
    if "labels" not in options and (key := _better_key(frame, labels)):
        options["labels"] = key
        frame, doubts = _read(file, options)
    if frames.is_unlabelled(frame.index):
        raise InputError(
            f"{file}: No column has the rows' labels, once each, and rows are never matched by "
            f"position. Add one, or name it with {_FLAG} labels=COLUMN."
        )
    for doubt in doubts:
        warn(doubt)
    log.write("metadata", "op.read_table", file, **options)
    log.notes.append(
        f"Joined {plural(frame.shape[1], 'column')} of {file} by label: {listing(frame.columns)}."
    )
    return Named("metadata", frame)
