"""Spread a list of records, such as site, species and count, into a table."""

import re
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from ordplot.errors import InputError, listing, plural, quoted, suggestion, warn
from ordplot.files.contents import Contents
from ordplot.files.sheets import limits
from ordplot.files.tables.labels import typed_index
from ordplot.files.tables.layout import LABEL_NAME
from ordplot.inputs import column_notes
from ordplot.inputs.frames import is_real
from ordplot.numerics.arrays import Array
from ordplot.remedies import Message, Option

_VARIABLE = re.compile(
    r"(species|taxon|taxa|otu|asv|gene|feature|variable|parameter|analyte|item|term|word)"
    r"([ _.-]?(id|name|code))?|spp?\.?|scientific[ _.]?name",
    re.IGNORECASE,
)
_WIDEST_LIST = 50  # A file with more columns than this is a table.
_VALUE = re.compile(r"(counts?|abundance|cover|value|reads|freq(uency)?|biomass|n)", re.IGNORECASE)
_NAME_THE_KEYS = Message(
    "Name the columns of rows, variables and values with ",
    Option("long", ("site", "species", "count")),
    ".",
)


class Keys(NamedTuple):
    """The columns that give each record's row, its column and its value."""

    row: str
    column: str
    value: str


def stated_keys(long: Any) -> Keys | None:
    """The columns that `long` names, if it is not just a switch."""
    if isinstance(long, bool):
        return None
    listed = isinstance(long, Sequence) and not isinstance(long, str)
    if not listed or len(long) != 3 or len(set(map(str, long))) != 3:
        raise InputError(f"long takes three different columns, not {long!r}. ", _NAME_THE_KEYS)
    return Keys(*map(str, long))


def _records(frame: pd.DataFrame) -> pd.DataFrame:
    """Move the labels back among the columns, if they came from one."""
    is_named = frame.index.name is not None and frame.index.name not in frame
    return frame.reset_index(drop=not is_named)


def _first_records(codes: Array) -> Array:
    """Find the first record of each group, where `codes` numbers the groups from 0."""
    return np.unique(codes, return_index=True)[1]


def _is_constant_within(codes: Array, column: pd.Series) -> bool:
    """Tell whether a column has a single value within each group of records."""
    cells, _ = pd.factorize(column)
    first_cells = cells[_first_records(codes)]
    return bool((cells == first_cells[codes]).all())


def _guessed_keys(records: pd.DataFrame) -> Keys | None:
    """Guess the keys by their names, or else by the usual order: row, column, value."""
    numeric = [name for name, dtype in records.dtypes.items() if is_real(dtype)]
    if records.shape[1] < 3 or not numeric:
        return None
    value = next(filter(_VALUE.fullmatch, numeric), numeric[-1])

    # A key repeats, unlike a serial number of the records.
    others = [name for name in records if name != value]
    repeating = [name for name in others if not records[name].is_unique] or others
    worded = [name for name in repeating if name not in numeric]
    last = worded[-1] if len(worded) > 1 else repeating[-1]
    column = next(filter(_VARIABLE.fullmatch, repeating), last)

    def fitness_as_row(name: str) -> tuple[bool, bool, bool]:
        return name in repeating, bool(LABEL_NAME.fullmatch(name)), name not in numeric

    row = max((name for name in others if name != column), key=fitness_as_row)
    return Keys(row, column, value)


def apparent_keys(frame: pd.DataFrame) -> Keys | None:
    """Give the keys of a frame that looks like a list of records, and None for a table."""
    if frame.shape[1] > _WIDEST_LIST:
        return None
    records = _records(frame)
    keys = _guessed_keys(records)
    if keys is None:
        return None
    pairs = records[[keys.row, keys.column]]
    if pairs.isna().any(axis=None) or not all(1 < n < len(pairs) for n in pairs.nunique()):
        return None
    if _VARIABLE.fullmatch(keys.column) and _VALUE.fullmatch(keys.value):
        return keys

    # The names prove nothing. So the keys must be names that occur together only once,
    has_fractions = any(dtype.kind == "f" for dtype in pairs.dtypes)
    if has_fractions or all(map(is_real, pairs.dtypes)) or pairs.duplicated().any():
        return None
    # and every further column of numbers must describe one of the two.
    groupings = [pd.factorize(pairs[name])[0] for name in pairs]
    further = records.drop(columns=list(keys)).select_dtypes("number")
    for name in further:
        if not any(_is_constant_within(codes, further[name]) for codes in groupings):
            return None
    return keys


def _checked(records: pd.DataFrame, keys: Keys | None) -> Keys:
    """Guess the keys if none are given, and check that they can make a table."""
    keys = keys or _guessed_keys(records)
    if keys is None:
        raise InputError(
            "A list of records needs two columns of names and one of numbers. This has "
            f"{listing(records.columns)}. If it is a table already, do not read it as long."
        )
    for name in keys:
        if name not in records:
            raise InputError(f"There is no column {name!r}. {suggestion(name, records.columns)}")
    if not is_real(records[keys.value].dtype):
        raise InputError(f"Column {keys.value!r} does not hold numbers. ", _NAME_THE_KEYS)
    for name in keys[:2]:
        absent = records[name].isna()
        if absent.any():
            raise InputError(
                f"Record {absent.argmax() + 1:,} has no {name!r}. Fill it in or give its line in ",
                Option("skip"),
                "; or if it is a name such as NA, give ",
                Option("na", ""),
                ".",
            )
    return keys


def _annotations(
    records: pd.DataFrame, keys: Keys, rows: Array, cols: Array
) -> tuple[pd.DataFrame, pd.DataFrame]:
    """Sort further columns into those that describe the rows and those of the variables."""
    further = records.drop(columns=list(keys))
    of_rows = [name for name in further if _is_constant_within(rows, further[name])]
    rest = further.columns.drop(of_rows)
    of_cols = [name for name in rest if _is_constant_within(cols, further[name])]
    lost = rest.drop(of_cols)
    if len(lost):
        warn(
            f"Left out {listing(lost)}, which can differ within one {keys.row!r}, so its records "
            "are pooled. To keep them apart, add a column that names each sample, and use that."
        )
    return further[of_rows].iloc[_first_records(rows)], further[of_cols].iloc[_first_records(cols)]


def _doubt_spellings(names: pd.Index) -> None:
    """Warn of names that differ only in case or in a final point."""
    plain = names.str.normalize("NFKC").str.casefold().str.rstrip(".")
    alike = names[plain.duplicated(keep=False)]
    if len(alike):
        warn(f"{listing(alike)} are spelled nearly alike, and were kept apart. Correct any slip.")


def _add_up(values: Array, rows: Array, cols: Array, shape: tuple[int, int], keys: Keys) -> Array:
    """Put each record's value in its cell, with a warning if some share one."""
    n_repeats = int(pd.Index(rows * shape[1] + cols).duplicated().sum())
    if n_repeats:
        warn(
            f"Added up the values of {plural(n_repeats, 'record')} with the same {keys.row!r} and "
            f"{keys.column!r} as an earlier one. If they are not amounts, average them first."
        )
    cells = np.zeros(shape, dtype=np.result_type(values.dtype, np.int64))
    np.add.at(cells, (rows, cols), values)
    return cells


def spread(frame: pd.DataFrame, keys: Keys | None, transpose: bool) -> Contents:
    """Make the table, with its rows and columns in order of first appearance."""
    records = _records(frame)
    keys = _checked(records, keys)
    if transpose:
        keys = Keys(keys.column, keys.row, keys.value)
    rows, labels = pd.factorize(records[keys.row].astype(str))
    cols, names = pd.factorize(records[keys.column].astype(str))
    limits.check_cells(len(labels), len(names), limits.MAX_CELLS, limits.BYTES_A_NUMBER)
    _doubt_spellings(labels)
    _doubt_spellings(names)
    cells = _add_up(records[keys.value].to_numpy(), rows, cols, (len(labels), len(names)), keys)

    of_rows, of_cols = _annotations(records, keys, rows, cols)
    clashing = of_rows.columns.intersection(names)
    if len(clashing):
        raise InputError(f"{listing(clashing)} names a column and a {keys.column!r}. Rename one.")
    # As numbers, the annotations would be fitted with the variables.
    of_rows = of_rows.astype(dict.fromkeys(of_rows.select_dtypes("number"), "category"))
    index = typed_index(labels.to_numpy(dtype=object)).rename(keys.row)
    table = pd.DataFrame(cells, index=index, columns=list(names), copy=False)
    table = pd.concat([table, of_rows.set_axis(index)], axis=1)

    notes = [
        f"Spread {plural(len(records), 'record')} of {quoted(keys.value)} into a row for each "
        f"{quoted(keys.row)} and a column for each {quoted(keys.column)}, with 0 where none is."
    ]
    if of_cols.shape[1]:
        notes.append(f"Took {listing(of_cols.columns)} as annotations of the variables.")
    return Contents(column_notes.attach(table, of_cols.set_axis(names)), notes)
