"""A list of records, such as site, species and count, spread into a table."""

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
_VALUE = re.compile(r"(counts?|abundance|cover|value|reads|freq(uency)?|biomass|n)", re.IGNORECASE)
_HOW = Message(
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
        raise InputError(f"long takes three different columns, not {long!r}. ", _HOW)
    return Keys(*map(str, long))


def _records(frame: pd.DataFrame) -> pd.DataFrame:
    named = frame.index.name is not None and frame.index.name not in frame
    return frame.reset_index(drop=not named)


def _is_constant_within(codes: Array, column: pd.Series) -> bool:
    cells = pd.factorize(column)[0]
    return bool((cells == cells[np.unique(codes, return_index=True)[1]][codes]).all())


def _guessed_keys(records: pd.DataFrame) -> Keys | None:
    """By their names, or else by the usual order: row, column, value."""
    numbers = [name for name, dtype in records.dtypes.items() if is_real(dtype)]
    if records.shape[1] < 3 or not numbers:
        return None
    value = next(filter(_VALUE.fullmatch, numbers), numbers[-1])
    others = [name for name in records if name != value]
    others = [name for name in others if not records[name].is_unique] or others
    words = [name for name in others if name not in numbers]
    unnamed = (words if len(words) > 1 else others)[-1]
    column = next(filter(_VARIABLE.fullmatch, others), unnamed)
    rows = [name for name in records if name not in (value, column)]
    rows.sort(
        key=lambda name: (name not in others, not LABEL_NAME.fullmatch(name), name in numbers)
    )
    return Keys(rows[0], column, value)


def apparent_keys(frame: pd.DataFrame) -> Keys | None:
    """The keys of a frame that looks like a list of records, and not like a table."""
    if frame.shape[1] > 50 or (keys := _guessed_keys(records := _records(frame))) is None:
        return None
    pairs = records[[keys.row, keys.column]]
    if pairs.isna().any(axis=None) or not all(1 < n < len(pairs) for n in pairs.nunique()):
        return None
    if _VARIABLE.fullmatch(keys.column) and _VALUE.fullmatch(keys.value):
        return keys
    sides = [pd.factorize(pairs[name])[0] for name in pairs]
    further = records.drop(columns=list(keys)).select_dtypes("number")
    explained = all(any(_is_constant_within(s, further[n]) for s in sides) for n in further)
    measured = any(pairs[name].dtype.kind == "f" for name in pairs)
    worded = not all(map(is_real, pairs.dtypes))
    return keys if worded and explained and not measured and not pairs.duplicated().any() else None


def _checked(records: pd.DataFrame, keys: Keys | None) -> Keys:
    if (keys := keys or _guessed_keys(records)) is None:
        raise InputError(
            "A list of records needs two columns of names and one of numbers. This has "
            f"{listing(records.columns)}. If it is a table already, do not read it as long."
        )
    for name in keys:
        if name not in records:
            raise InputError(f"There is no column {name!r}. {suggestion(name, records.columns)}")
    if not is_real(records[keys.value].dtype):
        raise InputError(f"Column {keys.value!r} does not hold numbers. ", _HOW)
    for name in keys[:2]:
        if (absent := records[name].isna()).any():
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
    """The further columns that describe the rows, and those that describe the variables."""
    further = records.drop(columns=list(keys))
    of_rows = [name for name in further if _is_constant_within(rows, further[name])]
    rest = further.columns.drop(of_rows)
    of_cols = [name for name in rest if _is_constant_within(cols, further[name])]
    if len(lost := rest.drop(of_cols)):
        warn(
            f"Left out {listing(lost)}, which can differ within one {keys.row!r}, so its records "
            "are pooled. To keep them apart, add a column that names each sample, and use that."
        )
    first_row, first_col = (np.unique(codes, return_index=True)[1] for codes in (rows, cols))
    return further[of_rows].iloc[first_row], further[of_cols].iloc[first_col]


def _doubt_spellings(names: pd.Index) -> None:
    plain = names.str.normalize("NFKC").str.casefold().str.rstrip(".")
    if len(alike := names[plain.duplicated(keep=False)]):
        warn(f"{listing(alike)} are spelled nearly alike, and were kept apart. Correct any slip.")


def spread(frame: pd.DataFrame, keys: Keys | None, transpose: bool) -> Contents:
    """The table, in order of first appearance, and sentences on how it was made."""
    records = _records(frame)
    keys = _checked(records, keys)
    if transpose:
        keys = Keys(keys.column, keys.row, keys.value)
    (rows, labels), (cols, names) = (pd.factorize(records[name].astype(str)) for name in keys[:2])
    limits.check_cells(len(labels), len(names), limits.MAX_CELLS, 16)
    _doubt_spellings(labels)
    _doubt_spellings(names)
    if repeats := int(pd.Index(rows * len(names) + cols).duplicated().sum()):
        warn(
            f"Added up the values of {plural(repeats, 'record')} with the same {keys.row!r} and "
            f"{keys.column!r} as an earlier one. If they are not amounts, average them first."
        )
    values = records[keys.value].to_numpy()
    cells = np.zeros((len(labels), len(names)), dtype=np.result_type(values.dtype, np.int64))
    np.add.at(cells, (rows, cols), values)
    index = typed_index(labels.to_numpy(dtype=object)).rename(keys.row)
    of_rows, of_cols = _annotations(records, keys, rows, cols)
    if len(shared := of_rows.columns.intersection(names)):
        raise InputError(f"{listing(shared)} names a column and a {keys.column!r}. Rename one.")
    # As numbers they would be fitted with the variables.
    of_rows = of_rows.astype(dict.fromkeys(of_rows.select_dtypes("number"), "category"))
    table = pd.DataFrame(cells, index=index, columns=list(names), copy=False)
    table = pd.concat([table, of_rows.set_axis(index)], axis=1)
    notes = [
        f"Spread {plural(len(records), 'record')} of {quoted(keys.value)} into a row for each "
        f"{quoted(keys.row)} and a column for each {quoted(keys.column)}, with 0 where none is."
    ]
    if of_cols.shape[1]:
        notes.append(f"Took {listing(of_cols.columns)} as annotations of the variables.")
    return Contents(column_notes.attach(table, of_cols.set_axis(names)), notes)
