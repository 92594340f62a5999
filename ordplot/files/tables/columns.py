"""Whether a column that is not plain numbers is a variable, a code or an annotation."""

import re
from typing import Any

import numpy as np
import pandas as pd

from ordplot.errors import InputError, warn
from ordplot.files.sheets import numerals
from ordplot.files.sheets.numerals import MISSING, MISSING_TEXT, NEARLY, PADDED, Notation
from ordplot.files.sheets.sheet import Sheet
from ordplot.files.tables.grid import Grid, Text
from ordplot.inputs.frames import refuse_numbers_as_text
from ordplot.numerics.arrays import Array
from ordplot.remedies import Option

_MEASURE = re.compile(r"([-+−]?\d[\d.,]*)(\s?(?:[°µ]|[^\W\d_])[^\s\d]{0,7}[23]?)")  # 12.5 mm
_UNITS = "%$€£¥"
_TRUTH = {"true": True, "false": False}


def is_code(column: Text, first: bool) -> bool:
    """Whether numerals are names, as 007 is."""
    joined = "\n".join(column.distinct)
    if not (padded := PADDED.findall(joined)) or re.search(r"\d[.,]\d", joined):
        return False
    return first or len(padded) > 1 or len({len(c) for c in column.distinct if c.isdecimal()}) == 1


def is_measure(column: Text) -> bool:
    """Whether cells such as 12.5 mm vary as measurements do, unlike a few doses or codes."""
    present = [cell for cell in column.distinct[:200] if cell not in MISSING]
    varied = len(present) > 12 or 2 * len(present) > len(column.codes)
    if not present or not varied or not all(found := list(map(_MEASURE.fullmatch, present))):
        return False
    units = {match[2] for match in found if match}
    return len(units) == 1 and any(mark in cell for cell in present for mark in " .,")


def _without_unit(column: Text, notation: Notation, asked: bool) -> tuple[Array, str] | None:
    """The values of a column in which every cell has the same unit, such as %, € or mm."""
    missing = notation.missing
    sample = next((cell for cell in column.distinct if cell not in missing), "")
    unit = next((unit for unit in _UNITS if unit in (sample.lstrip("-")[:1], sample[-1:])), None)
    if (measure := _MEASURE.fullmatch(sample)) and (asked or is_measure(column)):
        unit = measure[2].strip()
    if unit is None or not any(unit in cell and NEARLY.match(cell) for cell in column.distinct):
        return None
    bare = [
        cell if cell in missing else cell.replace(unit, "", 1).strip() for cell in column.distinct
    ]
    mark = notation.decimal or numerals.decimal_mark([(0, bare)], None)
    if mark is None and any("," in cell or "." in cell for cell in set(bare) - missing):
        return None
    values, words = numerals.parse(bare, Notation(mark, missing))
    if words.any() or not all(unit in cell or cell in missing for cell in column.distinct):
        return None
    return (values / 100 if unit == "%" else values)[column.codes], unit


def as_numbers(sheet: Sheet, grid: Grid, j: int, stated: bool, asked: bool) -> Array | None:
    """A column's values, or None if it is text. A word among numbers is an error.

    `stated` is whether the user gave the decimal mark, and `asked` whether they call it numeric.
    """
    column, notation = grid.text[j], sheet.notation
    name = grid.names[j] or f"V{j + 1}"
    values, words = numerals.parse(column.distinct, notation)
    if not words.any():
        if not asked and is_code(column, j == 0):
            _doubt_lone_zero(grid, j, name)
            return None
        slip = None if stated else numerals.stray_grouping(column.distinct, notation.decimal)
        if slip is not None:
            raise numerals.ambiguous(grid.place(column.row_of(slip), j), column.distinct[slip])
        return values[column.codes]
    if (found := _without_unit(column, notation, asked)) is not None:
        how = "percentages, read as fractions" if found[1] == "%" else f"amounts in {found[1]}"
        sheet.notes.append(f"Column {name!r} holds {how}.")
        return found[0]
    counts = np.bincount(column.codes)
    n_numbers, n_words = counts[~np.isnan(values)].sum(), counts[words].sum()
    odd = np.flatnonzero(words)
    if not asked and n_numbers < n_words:
        like = NEARLY.match if n_numbers or is_measure(column) else _is_numeral
        if not n_numbers and not like(column.distinct[odd[0]]):
            return None
        nearly = sum(counts[k] for k in odd if like(column.distinct[k]))
        if 2 * (n_numbers + nearly) <= n_numbers + n_words:
            return None
    cell = column.distinct[odd[0]]
    more = f" ({n_words:,} such cells)" if n_words > 1 else ""
    mark = " Its decimal mark differs from the file's." if numerals.is_number(cell) else ""
    heads = Message()
    if not any(grid.names):
        heads = Message(" If that line has the columns' names, give it as ", Option("header"), ".")
    raise InputError(
        f"{grid.place(column.row_of(odd[0]), j)} is {cell[:60]!r}, which is not a "
        f"number{more}.{mark} Correct it; or give ",
        Option("na", cell[:60]),
        " if it means missing, or ",
        Option("text", name),
        f" if this is not a variable.",
        heads,
    )


def _is_numeral(cell: str) -> bool:
    """Whether a cell is a number but for the file's decimal mark, a unit or an odd sign."""
    return numerals.is_number(cell.strip(_UNITS + " ()<>").removesuffix("-"))


def _doubt_lone_zero(grid: Grid, j: int, name: str) -> None:
    column = grid.text[j]
    padded = [k for k, cell in enumerate(column.distinct) if PADDED.match(cell)]
    if len(padded) == 1 and len(column.distinct) > 3 and (column.codes == padded[0]).sum() == 1:
        warn(
            f"{grid.place(column.row_of(padded[0]), j)} is {column.distinct[padded[0]]!r}, so "
            f"{name!r} was read as codes and is not a variable. Give ",
            Option("numeric", name),
            " if it is one, or ",
            Option("text", name),
            " if it is not.",
        )


def as_annotation(column: Text, notation: Notation) -> Any:
    """Text with its missing cells; a category where it could be mistaken for numbers."""
    missing = set(MISSING_TEXT if notation.missing is MISSING else notation.missing)
    present = [cell for cell in column.distinct if cell not in missing]
    if notation.missing is MISSING:
        if present and all(len(c) == 2 and c.isalpha() and c.isupper() for c in present):
            missing.remove("NA")  # North America, Namibia
        if "+" in present:
            missing -= {"-", "--", "−"}
    cells = np.array([None if c in missing else c for c in column.distinct], dtype=object)
    if len(present) == len(cells) <= 6 and all(cell.lower() in _TRUTH for cell in present):
        return np.array([_TRUTH[cell.lower()] for cell in present])[column.codes]
    series = pd.Series(cells[column.codes])
    try:
        refuse_numbers_as_text("", series)
    except InputError:
        return pd.Categorical(series)
    return series.array if series.dtype != object else series.to_numpy()
