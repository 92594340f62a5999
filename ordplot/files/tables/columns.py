"""Decide whether a column that is not plain numbers is a variable, a code or an annotation."""

import re
from typing import Any

import numpy as np
import pandas as pd

from ordplot.errors import InputError, warn
from ordplot.files.sheets import numerals
from ordplot.files.sheets.numerals import MISSING, MISSING_TEXT, NEARLY, PADDED, Notation
from ordplot.files.sheets.sheet import Sheet
from ordplot.files.tables.grid import Grid, TextColumn
from ordplot.inputs.frames import refuse_numbers_as_text
from ordplot.numerics.arrays import Array
from ordplot.remedies import Message, Option

_MEASURE = re.compile(r"([-+−]?\d[\d.,]*)(\s?(?:[°µ]|[^\W\d_])[^\s\d]{0,7}[23]?)")  # 12.5 mm
_UNIT_SIGNS = "%$€£¥"
_TRUTH = {"true": True, "false": False}
_MOST_TRUTH_SPELLINGS = 6  # true, True and TRUE, and the same for false
_SAMPLED_CELLS = 200
_MOST_DOSES = 12  # More distinct amounts than this are not the levels of a treatment.
_QUOTED_CHARACTERS = 60


def as_numbers(
    sheet: Sheet, grid: Grid, j: int, *, decimal_is_stated: bool, must_be_numeric: bool
) -> Array | None:
    """Read column j as numbers, or give None if it is text. A word among numbers is an error."""
    column = grid.text[j]
    notation = sheet.notation
    name = grid.names[j] or f"V{j + 1}"
    values, are_words = numerals.parse(column.distinct, notation)

    if not are_words.any():
        if not must_be_numeric and is_code(column, first=j == 0):
            _doubt_lone_zero(grid, j, name)
            return None
        if not decimal_is_stated:
            slip = numerals.stray_grouping(column.distinct, notation.decimal)
            if slip is not None:
                place = grid.place(column.row_of(slip), j)
                raise numerals.ambiguous(place, column.distinct[slip])
        return values[column.codes]

    with_unit = _split_off_unit(column, notation, must_be_numeric)
    if with_unit is not None:
        amounts, unit = with_unit
        kind = "percentages, read as fractions" if unit == "%" else f"amounts in {unit}"
        sheet.notes.append(f"Column {name!r} holds {kind}.")
        return amounts

    if not must_be_numeric and _is_mostly_text(column, values, are_words):
        return None
    raise _word_among_numbers(grid, j, name, are_words)


def as_annotation(column: TextColumn, notation: Notation) -> Any:
    """Read a column as text or as truth values. Text that looks like numbers becomes a category."""
    missing = _missing_in_text(column, notation)
    cells = [None if cell in missing else cell for cell in column.distinct]
    if len(cells) <= _MOST_TRUTH_SPELLINGS:
        truths = [_TRUTH.get(str(cell).lower()) for cell in cells]
        if None not in truths:
            return np.array(truths)[column.codes]

    series = pd.Series(np.array(cells, dtype=object)[column.codes])
    try:
        refuse_numbers_as_text("", series)
    except InputError:
        return pd.Categorical(series)
    return series.to_numpy() if series.dtype == object else series.array


def is_code(column: TextColumn, first: bool) -> bool:
    """Tell whether the numerals of a column are names, as 007 is."""
    text = "\n".join(column.distinct)
    padded = PADDED.findall(text)
    if not padded or re.search(r"\d[.,]\d", text):
        return False
    if first or len(padded) > 1:
        return True
    lengths = {len(cell) for cell in column.distinct if cell.isdecimal()}
    return len(lengths) == 1


def is_measure(column: TextColumn) -> bool:
    """Tell whether cells such as 12.5 mm vary as measurements do, unlike a few doses or codes."""
    present = [cell for cell in column.distinct[:_SAMPLED_CELLS] if cell not in MISSING]
    is_varied = len(present) > _MOST_DOSES or 2 * len(present) > len(column.codes)
    if not is_varied:
        return False
    units = set()
    for cell in present:
        measure = _MEASURE.fullmatch(cell)
        if measure is None:
            return False
        units.add(measure[2])
    # With neither a space nor a fraction, cells such as 12a are codes.
    return len(units) == 1 and any(mark in cell for cell in present for mark in " .,")


def _missing_in_text(column: TextColumn, notation: Notation) -> set[str]:
    """Choose the spellings of a missing cell for a column of text, where some have a meaning."""
    if notation.missing is not MISSING:  # The user has named them.
        return set(notation.missing)
    missing = set(MISSING_TEXT)
    present = [cell for cell in column.distinct if cell not in missing]
    if present and all(len(cell) == 2 and cell.isalpha() and cell.isupper() for cell in present):
        missing.remove("NA")  # North America, Namibia
    if "+" in present:
        missing -= {"-", "--", "−"}
    return missing


def _unit_of_first_cell(
    column: TextColumn, notation: Notation, must_be_numeric: bool
) -> str | None:
    cell = next((cell for cell in column.distinct if cell not in notation.missing), "")
    measure = _MEASURE.fullmatch(cell)
    if measure and (must_be_numeric or is_measure(column)):
        return measure[2].strip()
    ends = (cell.lstrip("-")[:1], cell[-1:])
    return next((sign for sign in _UNIT_SIGNS if sign in ends), None)


def _split_off_unit(
    column: TextColumn, notation: Notation, must_be_numeric: bool
) -> tuple[Array, str] | None:
    """Give the values and the unit, if every cell has the same unit, such as %, € or mm."""
    missing = notation.missing
    cells = column.distinct
    unit = _unit_of_first_cell(column, notation, must_be_numeric)
    if unit is None or not any(unit in cell and NEARLY.match(cell) for cell in cells):
        return None
    if not all(unit in cell or cell in missing for cell in cells):
        return None

    bare = [cell if cell in missing else cell.replace(unit, "", 1).strip() for cell in cells]
    decimal = notation.decimal or numerals.decimal_mark([(0, bare)], None)
    if decimal is None and any("," in cell or "." in cell for cell in set(bare) - missing):
        return None
    values, are_words = numerals.parse(bare, Notation(decimal, missing))
    if are_words.any():
        return None
    if unit == "%":
        values = values / 100
    return values[column.codes], unit


def _is_mostly_text(column: TextColumn, values: Array, are_words: Array) -> bool:
    """Tell a column of text from one of numbers of which many are mistyped or, as <0.01, marked."""
    counts = np.bincount(column.codes)
    n_numbers = counts[~np.isnan(values)].sum()
    n_words = counts[are_words].sum()
    if n_numbers >= n_words:
        return False
    resembles_number = NEARLY.match if n_numbers or is_measure(column) else _is_numeral
    words = np.flatnonzero(are_words)
    if not n_numbers and not resembles_number(column.distinct[words[0]]):
        return True
    n_resembling = sum(counts[k] for k in words if resembles_number(column.distinct[k]))
    return bool(2 * (n_numbers + n_resembling) <= n_numbers + n_words)


def _is_numeral(cell: str) -> bool:
    """Tell whether a cell is a number but for the file's decimal mark, a unit or an odd sign."""
    return numerals.is_number(cell.strip(_UNIT_SIGNS + " ()<>").removesuffix("-"))


def _word_among_numbers(grid: Grid, j: int, name: str, are_words: Array) -> InputError:
    """Make the error that points to the first word in a column of numbers."""
    column = grid.text[j]
    first = int(np.argmax(are_words))
    cell = column.distinct[first]
    shown = cell[:_QUOTED_CHARACTERS]
    n_words = np.bincount(column.codes)[are_words].sum()

    cause = f"{grid.place(column.row_of(first), j)} is {shown!r}, which is not a number"
    if n_words > 1:
        cause += f" ({n_words:,} such cells)"
    cause += "."
    if numerals.is_number(cell):
        cause += " Its decimal mark differs from the file's."
    advice = Message(
        " Correct it; or give ",
        Option("na", shown),
        " if it means missing, or ",
        Option("text", name),
        " if this is not a variable.",
    )
    if not any(grid.names):
        advice += Message(
            " If that line has the columns' names, give it as ", Option("header"), "."
        )
    return InputError(cause, advice)


def _doubt_lone_zero(grid: Grid, j: int, name: str) -> None:
    """Warn if a column was taken for codes because of a single cell with a leading zero."""
    column = grid.text[j]
    padded = [k for k, cell in enumerate(column.distinct) if PADDED.match(cell)]
    if len(padded) != 1 or len(column.distinct) <= 3:
        return
    (k,) = padded
    if (column.codes == k).sum() == 1:
        warn(
            f"{grid.place(column.row_of(k), j)} is {column.distinct[k]!r}, so {name!r} was read "
            "as codes and is not a variable. Give ",
            Option("numeric", name),
            " if it is one, or ",
            Option("text", name),
            " if it is not.",
        )
