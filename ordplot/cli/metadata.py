"""Further tables, about the rows or the columns, matched to them by label."""

from pathlib import Path
from typing import Any, NamedTuple

import pandas as pd

from ordplot.cli import values
from ordplot.cli.advice import in_options, words_for
from ordplot.cli.loading import sheet_of
from ordplot.cli.notes import Log
from ordplot.errors import InputError, collected, listing, plural, warn
from ordplot.files import read_table
from ordplot.files.sheets.opening import reading
from ordplot.files.tables.bookkeeping import BY_NAME
from ordplot.inputs import frames
from ordplot.remedies import Option, message_of


class _SideWords(NamedTuple):
    """How the metadata of the rows, or of the columns, is spoken of."""

    flag: str
    noun: str
    how_to_label: str


_SIDES = {
    "rows": _SideWords("--metadata", "rows", "Name the column of labels with --index."),
    "cols": _SideWords("--col-metadata", "variables", "Name their line with --header."),
}
_NOT_A_NUMBER = ", which is not a number"
# The reader's arguments that --metadata-option and --col-metadata-option can set.
_KEYS = (
    *("labels", "transpose", "text", "numeric", "totals", "sheet"),
    *("encoding", "sep", "decimal", "header", "skip", "na"),
)


def _argument(path: Path, key: str, given: list[str]) -> Any:
    """Turn the texts that were given for one key into the reader's argument."""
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
            switch = values.scalar(last)
            return switch if isinstance(switch, bool) else last
    return values.scalar(last)


def _options(file: str, settings: list[str] | None, flag: str) -> dict[str, Any]:
    """Turn KEY=VALUE options into the reader's arguments."""
    given = values.settings(settings, flag, _KEYS)
    with reading(file) as path:
        return {key: _argument(path, key, texts) for key, texts in given.items()}


def _read(
    file: str, options: dict[str, Any], flag: str, modelled: str | None
) -> tuple[pd.DataFrame, list[str]]:
    """Read a table of metadata, and give its warnings with it.

    A column of numbers and words is read as text, and added to ``options["text"]``, unless the
    model uses it. `modelled` is text that names the model's columns; None means all of them.
    """
    warnings = []
    while True:
        try:
            with collected() as doubts:
                frame = read_table(file, **options)
            break
        except InputError as error:
            message = message_of(error)
            mixed = _mixed_column(error)
            settled = [*options.get("text", []), *options.get("numeric", [])]
            if mixed is None or modelled is None or mixed.name in modelled or mixed.name in settled:
                raise InputError(in_options(message, flag)) from None
            options["text"] = [*options.get("text", []), mixed.name]
            cell = message.rpartition(_NOT_A_NUMBER)[0]
            warnings.append(
                f"{cell}{_NOT_A_NUMBER}, so that column was read as text. If the cell means "
                f"missing, give {words_for(mixed.as_missing, flag)}."
            )
    for doubt in doubts:
        # That a column is named like an annotation is no cause for doubt in metadata.
        if BY_NAME not in doubt:
            warnings.append(f"{file}: {in_options(doubt, flag)}")
    return frame, warnings


class _MixedColumn(NamedTuple):
    """A column of numbers that holds a word, and the option that would read the word as a gap."""

    name: str
    as_missing: Option


def _mixed_column(error: InputError) -> _MixedColumn | None:
    """Find the column that an error is about, if the fault is a word among its numbers."""
    message = message_of(error)
    options = {remedy.name: remedy for remedy in message.remedies if isinstance(remedy, Option)}
    if _NOT_A_NUMBER in message and "na" in options and "text" in options:
        return _MixedColumn(options["text"].value, options["na"])
    return None


def offered_labels(file: str, settings: list[str] | None) -> list[pd.Index]:
    """List each set of labels by which the rows' metadata could be matched."""
    flag = "--metadata-option"
    frame, _ = _read(file, _options(file, settings, flag), flag, "")
    offered = [] if frames.is_unlabelled(frame.index) else [frame.index]
    offered += [pd.Index(frame[key]) for key in _keys(frame)]
    return [labels.astype(str) for labels in offered]


def _keys(frame: pd.DataFrame) -> list[str]:
    """List the columns that could hold the labels."""
    keys = []
    for position, (name, cells) in enumerate(frame.items()):
        # Among numbers only the first column is taken for a key: any count could match by chance.
        if (position == 0 or cells.dtype.kind == "O") and cells.is_unique:
            keys.append(name)
    return keys


def _better_key(frame: pd.DataFrame, labels: pd.Index) -> str | None:
    """Find the column to match on, if the labels that were guessed match none of the rows."""
    wanted = labels.astype(str)
    if not frames.is_unlabelled(frame.index) and wanted.isin(frame.index.astype(str)).any():
        return None
    matches = {key: wanted.isin(frame[key].astype(str)).sum() for key in _keys(frame)}
    if not any(matches.values()):
        return None
    return max(matches, key=lambda key: matches[key])


def load_metadata(
    log: Log,
    file: str | None,
    settings: list[str] | None,
    labels: pd.Index,
    side: str,
    modelled: str | None = "",
) -> pd.DataFrame | None:
    """Read the table about one side, indexed by its labels. Without a file, give None."""
    flag, noun, remedy = _SIDES[side]
    option = f"{flag}-option"
    if file is None:
        if settings:
            raise InputError(f"{option} says how to read a file. Name it with {flag}.")
        return None
    if frames.is_unlabelled(labels):
        raise InputError(
            f"The {noun} have no labels, so the metadata cannot be matched to them. {remedy}"
        )
    options = _options(file, settings, option)
    frame, doubts = _read(file, options, option, modelled)
    if "labels" not in options and (key := _better_key(frame, labels)):
        options["labels"] = key
        frame, later = _read(file, options, option, modelled)
        doubts = list(dict.fromkeys(doubts + later))
    if frames.is_unlabelled(frame.index):
        raise InputError(
            f"{file}: No column has the {noun}' labels, once each, and {noun} are never matched "
            f"by position. Add one, or name it with {option} labels=COLUMN."
        )
    for doubt in doubts:
        warn(doubt)
    log.notes.append(
        f"Joined {plural(frame.shape[1], 'column')} of {file} by label: {listing(frame.columns)}."
    )
    return frame
