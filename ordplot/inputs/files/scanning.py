"""The quick way through a block of clean delimited text.

NumPy finds where the cells end, and pandas parses all the numbers as one long column, so the
cost is the same for tall, wide and triangular files. Anything irregular gives None, and the
block is then read cell by cell, which can say what is wrong and where.
"""

import io
from collections.abc import Collection
from typing import NamedTuple

import numpy as np
import pandas as pd

from ordplot.inputs.files.numerals import Notation
from ordplot.inputs.files.sheet import Block, Sheet
from ordplot.numerics.arrays import Array

_NEWLINE, _QUOTE, _ZERO = b'\n"0'
_WORTHWHILE = 20_000  # characters


class Scan(NamedTuple):
    """A block's cells, row after row."""

    widths: Array  # how many cells each row has
    values: Array  # the numbers, and NaN in the places of the text
    text: list[str]


def _cell_ends(data: Array, separator: int) -> Array | None:
    breaks = (data == separator) | (data == _NEWLINE)
    ends = np.flatnonzero(breaks)
    if not len(quotes := np.flatnonzero(data == _QUOTE)):
        return ends
    beside = np.concatenate([quotes[::2] - 1, quotes[1::2] + 1])
    if len(quotes) % 2 or not (breaks[beside] | (data[beside] == _QUOTE)).all():
        return None
    enclosed = np.searchsorted(quotes, ends) % 2 == 1
    return None if (data[ends[enclosed]] == _NEWLINE).any() else ends[~enclosed]


def _floats(column: bytes, notation: Notation) -> Array | None:
    if any(mark.encode() in column for mark in notation.other_marks + "\0"):
        return None
    try:
        frame = pd.read_csv(
            io.BytesIO(column),
            sep="\x1f",
            names=["value"],
            index_col=False,
            decimal=notation.decimal or ".",
            na_values=list(notation.missing),
            keep_default_na=False,
            skip_blank_lines=False,
            low_memory=False,
        )
    except ValueError:
        return None
    return frame["value"].to_numpy(float) if frame["value"].dtype.kind in "if" else None


def scan(sheet: Sheet, block: Block, as_text: Collection[int]) -> Scan | None:
    """Split a block, keeping the cells at some positions of each row as text."""
    separator = (sheet.separator or "").encode()
    if block.text is None or len(block.text) < _WORTHWHILE or len(separator) != 1:
        return None
    raw = block.text.encode()
    data = np.frombuffer(raw, np.uint8)
    if (ends := _cell_ends(data, separator[0])) is None:
        return None
    last = np.flatnonzero(data[ends] == _NEWLINE)
    widths = np.diff(last, prepend=-1)
    if any(0 <= line - block.first_line < len(last) for line in sheet.skip):
        return None
    wanted = np.zeros(widths.max(), dtype=bool)
    wanted[[j for j in as_text if j < len(wanted)]] = True
    is_text = wanted[np.arange(len(ends)) - np.repeat(last + 1 - widths, widths)]
    starts = np.concatenate([[0], ends[:-1] + 1])
    lead = starts[~is_text]
    lead += (data[lead] == _QUOTE) | (data[lead] == ord(" "))
    if (data[lead[data[lead] == _ZERO] + 1] - np.uint8(_ZERO) < 10).any():  # a code such as 007
        return None
    lines, in_text = data.copy(), np.repeat(is_text, ends + 1 - starts)
    lines[ends] = _NEWLINE
    numbers = _floats(lines[~in_text].tobytes(), sheet.notation) if len(lead) else np.empty(0)
    if numbers is None or len(numbers) != len(lead):
        return None
    words = lines[in_text].tobytes().decode()
    text = words.split("\n")[:-1]
    if '"' in words:
        text = [cell[1:-1].replace('""', '"') if cell[:1] == '"' else cell for cell in text]
    values = np.full(len(ends), np.nan)
    values[~is_text] = numbers
    # A row with no number may be empty, ruled or a remark, which the slow way tells apart.
    if len(lead) == 0 or np.logical_and.reduceat(np.isnan(values), last + 1 - widths).any():
        return None
    return Scan(widths, values, text)
