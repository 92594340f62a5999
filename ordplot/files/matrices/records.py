"""Read the lines of a matrix, however many numbers each has."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from ordplot.errors import InputError
from ordplot.files.sheets import limits
from ordplot.files.sheets.numerals import decimal_mark, parse, plain
from ordplot.files.sheets.scanning import scan
from ordplot.files.sheets.sheet import Sheet, trimmed
from ordplot.numerics.arrays import Array
from ordplot.remedies import Option


@dataclass
class Record:
    """A line: its first cell, which may be a label, and the values after that."""

    line: int
    first: str
    values: Array


def _lines(sheet: Sheet, start: int, margin: int) -> Iterator[tuple[int, str, Array | list[str]]]:
    """Give each line's number, its first cell, and the rest: as numbers if they are plain."""
    for block in sheet.blocks(start):
        scanned = None if margin else scan(sheet, block, [0])
        if scanned is not None:
            rows = np.split(scanned.values, np.cumsum(scanned.widths)[:-1])
            for k, values in enumerate(rows):
                yield block.first_line + k, scanned.text[k], values[1:]
            continue
        for line, cells in sheet.rows(block):
            first, *rest = cells[margin:] or [""]
            numbers = plain(rest, sheet.notation, padded=True)
            if numbers is None:
                yield line, first, [trimmed(cell) for cell in rest]
            else:
                yield line, first, numbers


def read_records(sheet: Sheet, start: int, margin: int, *, wrapped: bool) -> list[Record]:
    """Read the lines from `start` on, past `margin` empty cells, and settle the decimal mark.

    Unless rows are `wrapped` over several lines, each line is an object.
    """
    top_rows = [row for row in sheet.head if row.line >= start]
    top_cells = [cell for row in top_rows for cell in row.cells[margin + 1 :]]
    sheet.settle(decimal_mark([(0, top_cells)], sheet.separator))

    position = margin + 2  # of a line's second cell, counted from 1
    records: list[Record] = []
    undecided = []  # the lines that wait for the decimal mark
    for line, first, rest in _lines(sheet, start, margin):
        record = Record(line, trimmed(first), np.empty(0))
        records.append(record)
        limits.check_objects(len(rest) if wrapped else max(len(rest), len(records)))
        if not isinstance(rest, list):
            record.values = rest
        elif sheet.notation.decimal is None:
            undecided.append((record, rest))
        else:
            record.values = parsed(sheet, rest, line, position)

    def place(k: int, line: int) -> str:
        return _place(sheet, line, position + k)

    cells_by_line = ((record.line, rest) for record, rest in undecided)
    sheet.settle(decimal_mark(cells_by_line, sheet.separator, place))
    for record, rest in undecided:
        record.values = parsed(sheet, rest, record.line, position)
    return records


def _place(sheet: Sheet, line: int, position: int) -> str:
    return f"{sheet.line(line)}, cell {position}"


def parsed(sheet: Sheet, cells: list[str], line: int, position: int) -> Array:
    """Read cells that begin at a `position` in their line, and refuse any word among them."""
    values, words = parse(cells, sheet.notation)
    if words.any():
        k = int(np.argmax(words))
        cell = cells[k][:60]
        raise InputError(
            f"{_place(sheet, line, position + k)} is {cell!r}, which is not a number. Correct "
            "it, or give ",
            Option("na", cell),
            " if it means missing. A matrix has only numbers after each label.",
        )
    return values
