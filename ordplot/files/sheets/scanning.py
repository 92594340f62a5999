"""The quick way through a block of clean delimited text.

pandas parses a narrow table as it stands. For wide and triangular files, where its cost for each
column would dominate, NumPy finds the cells and pandas parses them as one long column. Anything
irregular gives None, and the block is then read cell by cell, which can name the place.
"""

import io
from collections.abc import Collection
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from ordplot.files.sheets.numerals import Notation
from ordplot.files.sheets.sheet import Block, Sheet
from ordplot.numerics.arrays import Array

_NEWLINE, _QUOTE, _ZERO = b'\n"0'
_WORTHWHILE = 20_000  # characters
_USUAL = frozenset(["", "NA", "NaN", "nan"])
_NARROW = 100  # columns
_OLD_PANDAS = tuple(map(int, pd.__version__.split(".")[:2])) < (3, 1)


class Scan(NamedTuple):
    """A block's cells, row after row."""

    widths: Array  # how many cells each row has
    values: Array  # the numbers, and NaN in the places of the text
    text: list[str]


def _cell_ends(data: Array, separator: int) -> Array | None:
    """Find the byte after each cell. Irregular quotes, or a cell of several lines, give None."""
    is_break = (data == separator) | (data == _NEWLINE)
    ends = np.flatnonzero(is_break)
    quotes = np.flatnonzero(data == _QUOTE)
    if len(quotes) == 0:
        return ends
    # Outside each pair of quotes there must be the edge of a cell, or the other half of a "".
    outside = np.concatenate([quotes[::2] - 1, quotes[1::2] + 1])
    if len(quotes) % 2 or not (is_break[outside] | (data[outside] == _QUOTE)).all():
        return None
    is_quoted = np.searchsorted(quotes, ends) % 2 == 1
    if (data[ends[is_quoted]] == _NEWLINE).any():
        return None
    return ends[~is_quoted]


def _parsed(
    raw: bytes, notation: Notation, separator: str, width: int, as_text: Collection[int]
) -> pd.DataFrame | None:
    """Parse lines with pandas. The result is None unless all columns but the text are numbers."""
    # pandas prepares each column's spellings afresh, so the rare ones are left to `scan`.
    missing = list(notation.missing if width == 1 else notation.missing & _USUAL)
    numeric = [j for j in range(width) if j not in as_text]
    # Before release 3.1, pandas counts leading zeros among the 17 digits that it reads.
    needs_exact_parser = _OLD_PANDAS and (notation.decimal or ".").encode() + b"00000" in raw
    if (
        needs_exact_parser and notation.decimal == "," and b"." in raw
    ):  # its exact parser takes both marks
        return None
    options: dict[str, Any] = {}
    if needs_exact_parser:
        options.update(float_precision="round_trip")
    if width == 1:
        options.update(names=[0], index_col=False)
    try:
        frame = pd.read_csv(
            io.BytesIO(raw),
            sep=separator,
            header=None,
            dtype=dict.fromkeys(as_text, object),
            decimal=notation.decimal or ".",
            na_values=dict.fromkeys(numeric, missing),
            keep_default_na=False,
            skip_blank_lines=False,
            low_memory=False,
            **options,
        )
    except ValueError:
        return None
    kinds = [dtype.kind for dtype in frame.dtypes]
    return frame if len(kinds) == width and all(kinds[j] in "if" for j in numeric) else None


def _floats(column: bytes, notation: Notation) -> Array | None:
    """Parse one plain number a line, or give None."""
    if any(mark.encode() in column for mark in notation.other_marks):
        return None
    frame = _parsed(column, notation, "\x1f", 1, ())
    return None if frame is None else frame[0].to_numpy(float)


def _clean_bytes(sheet: Sheet, block: Block) -> bytes | None:
    """Encode the block if it is worth scanning and has no line to skip, or else give None."""
    text = block.text
    separator = (sheet.separator or "").encode()
    if text is None or len(text) < _WORTHWHILE or len(separator) != 1 or "\0" in text:
        return None
    skipped = [line for line in sheet.skip if line >= block.first_line]
    if skipped and min(skipped) < block.first_line + text.count("\n"):
        return None
    return text.encode()


def _are_digits(data: Array) -> Array:
    # Bytes below "0" wrap round to large numbers, so one comparison tests both ends.
    return data - np.uint8(_ZERO) < 10


def _has_code(data: Array, separator: int, first_is_text: bool) -> bool:
    """Tell whether any cell but a leading label may be a code such as 007."""
    precedes_cell = (data == separator) | (data == _QUOTE) | (data == ord(" "))
    is_digit = _are_digits(data)
    if not first_is_text:
        precedes_cell |= data == _NEWLINE
        if data[0] == _ZERO and is_digit[1]:
            return True
    return bool((precedes_cell[:-2] & (data[1:-1] == _ZERO) & is_digit[2:]).any())


def scan_narrow(
    sheet: Sheet, block: Block, as_text: Collection[int], width: int
) -> tuple[Array, Array] | None:
    """Read the values and the text columns of a block whose lines each have `width` cells."""
    notation = sheet.notation
    separator = sheet.separator or ""
    if not len(as_text) < width <= _NARROW:
        return None
    raw = _clean_bytes(sheet, block)
    if raw is None:
        return None
    data = np.frombuffer(raw, np.uint8)
    if (notation.decimal is None and b"." in raw) or _has_code(data, ord(separator), 0 in as_text):
        return None
    frame = _parsed(raw, notation, separator, width, as_text)
    if frame is None or len(frame) != np.count_nonzero(data == _NEWLINE):
        return None
    values = np.full((len(frame), width), np.nan, order="F")
    text = np.empty((len(frame), len(as_text)), dtype=object, order="F")
    for k, j in enumerate(sorted(as_text)):
        text[:, k] = frame.pop(j).to_numpy()
    for j, column in frame.items():
        values[:, j] = column.to_numpy()
    # pandas refuses long lines but fills short ones, which only the count of separators shows.
    spare = np.count_nonzero(data == ord(separator)) - (width - 1) * len(frame)
    if b'"' in raw:
        cells = "".join(text.ravel(order="K"))
        spare -= cells.count(separator)
        if separator.encode() + b' "' in raw:
            return None
    if spare or np.isnan(values).all(axis=1).any():
        return None
    return values, text


def _unquoted(cell: str) -> str:
    return cell[1:-1].replace('""', '"') if cell.startswith('"') else cell


def scan(sheet: Sheet, block: Block, as_text: Collection[int]) -> Scan | None:
    """Split a block of any width, keeping the cells at some positions of each row as text."""
    raw = _clean_bytes(sheet, block)
    if raw is None:
        return None
    data = np.frombuffer(raw, np.uint8)
    ends = _cell_ends(data, ord(sheet.separator or ""))
    if ends is None:
        return None
    starts = np.concatenate([[0], ends[:-1] + 1])

    # Cells are numbered through the whole block. Find each one's position in its row.
    last_cells = np.flatnonzero(data[ends] == _NEWLINE)
    widths = np.diff(last_cells, prepend=-1)
    first_cells = last_cells + 1 - widths
    is_text_column = np.zeros(widths.max(), dtype=bool)
    is_text_column[[j for j in as_text if j < len(is_text_column)]] = True
    is_text = is_text_column[np.arange(len(ends)) - np.repeat(first_cells, widths)]

    number_starts = starts[~is_text]
    if len(number_starts) == 0:
        return None
    number_starts += (data[number_starts] == _QUOTE) | (data[number_starts] == ord(" "))
    leading_zeros = number_starts[data[number_starts] == _ZERO]
    if _are_digits(data[leading_zeros + 1]).any():  # a code such as 007
        return None

    # With each cell on a line of its own, the numbers are one long column.
    one_a_line = data.copy()
    one_a_line[ends] = _NEWLINE
    is_text_byte = np.repeat(is_text, ends + 1 - starts)
    numbers = _floats(one_a_line[~is_text_byte].tobytes(), sheet.notation)
    if numbers is None or len(numbers) != len(number_starts):
        return None
    values = np.full(len(ends), np.nan)
    values[~is_text] = numbers
    # A row with no number may be empty, ruled or a remark, which the slow way tells apart.
    if np.logical_and.reduceat(np.isnan(values), first_cells).any():
        return None

    all_text = one_a_line[is_text_byte].tobytes().decode()
    text = all_text.split("\n")[:-1]
    if '"' in all_text:
        text = [_unquoted(cell) for cell in text]
    return Scan(widths, values, text)
