"""The lines of a matrix, however many numbers each has."""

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
    for block in sheet.blocks(start):
        found = None if margin else scan(sheet, block, [0])
        if found is not None:
            rows = np.split(found.values, np.cumsum(found.widths)[:-1])
            for k, values in enumerate(rows):
                yield block.first_line + k, found.text[k], values[1:]
            continue
        for line, cells in sheet.rows(block):
            first, *rest = cells[margin:] or [""]
            numbers = plain(rest, sheet.notation, padded=True)
            yield line, first, [trimmed(cell) for cell in rest] if numbers is None else numbers


def read_records(sheet: Sheet, start: int, margin: int, *, wrapped: bool) -> list[Record]:
    """The lines from `start` on, past `margin` empty cells, and settle the decimal mark.

    Unless rows are `wrapped` over several lines, each line is an object.
    """
    head = [cell for row in sheet.head if row.line >= start for cell in row.cells[margin + 1 :]]
    sheet.settle(decimal_mark([(0, head)], sheet.separator))
    records: list[Record] = []
    undecided = []
    for line, first, rest in _lines(sheet, start, margin):
        limits.check_objects(max(len(rest), 0 if wrapped else len(records) + 1))
        records.append(
            Record(line, trimmed(first), np.empty(0) if isinstance(rest, list) else rest)
        )
        if isinstance(rest, list) and sheet.notation.decimal is None:
            undecided.append((records[-1], rest))
        elif isinstance(rest, list):
            records[-1].values = parsed(sheet, rest, line, margin + 2)
    rows = ((record.line, rest) for record, rest in undecided)
    mark = decimal_mark(rows, sheet.separator, lambda k, n: _place(sheet, n, margin + 2 + k))
    sheet.settle(mark)
    for record, rest in undecided:
        record.values = parsed(sheet, rest, record.line, margin + 2)
    return records


def _place(sheet: Sheet, line: int, position: int) -> str:
    return f"{sheet.line(line)}, cell {position}"


def parsed(sheet: Sheet, cells: list[str], line: int, position: int) -> Array:
    """The values of cells from a `position` in their line on. None may be a word."""
    values, words = parse(cells, sheet.notation)
    if words.any():
        cell = cells[k := int(np.argmax(words))][:60]
        raise InputError(
            f"{_place(sheet, line, position + k)} is {cell!r}, which is not a number. Correct "
            "it, or give ",
            Option("na", cell),
            " if it means missing. A matrix has only numbers after each label.",
        )
    return values
