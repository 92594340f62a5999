"""Read the cells below a header: plain numbers as one array, and every other column as typed."""

from collections.abc import Callable, Collection
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np
import pandas as pd

from ordplot.errors import InputError, plural, quoted
from ordplot.files.sheets import limits
from ordplot.files.sheets.numerals import Notation, decimal_mark, parse, plain
from ordplot.files.sheets.scanning import scan, scan_narrow
from ordplot.files.sheets.sheet import Block, Row, Sheet, extent, trimmed
from ordplot.files.tables.layout import TableLayout
from ordplot.numerics.arrays import Array
from ordplot.remedies import Option

_SIGNS_OF_PADDING = ("\n ", " \n", "'", "\t", "\0", "\x1a")  # in cells joined by newlines
_PARTS_OF_A_SEARCH = 8
_SAMPLED_FOR_REPEATS = 50


@dataclass(frozen=True)
class TextColumn:
    """A column as it was typed. Each distinct cell is held, and later parsed, only once."""

    codes: Array  # for each row, the position of its cell in `distinct`
    distinct: Array

    @classmethod
    def of(cls, cells: Array) -> "TextColumn":
        """Make the column of these cells, trimmed."""
        codes, distinct = pd.factorize(cells)
        # One look at all the text is much quicker than trimming each cell.
        text = "\n" + "\n".join(distinct) + "\n"
        is_bare = text.isascii() and not any(sign in text for sign in _SIGNS_OF_PADDING)
        if is_bare and text.count("\n") == len(distinct) + 1:
            return cls(codes, distinct)
        new_codes, distinct = pd.factorize(np.array(list(map(trimmed, distinct)), dtype=object))
        return cls(new_codes[codes], distinct)

    @property
    def cells(self) -> Array:
        """The cell of each row."""
        return self.distinct[self.codes]

    def row_of(self, k: int) -> int:
        """Find the first row that has the k-th distinct cell."""
        return int(np.argmax(self.codes == k))

    def parse(self, notation: Notation) -> tuple[Array, Array]:
        """Give each row's value, and whether its cell is a word."""
        values, are_words = parse(self.distinct, notation)
        return values[self.codes], are_words[self.codes]


@dataclass(frozen=True)
class Grid:
    """The cells of a table. A column that is in `text` has no meaningful `values` yet."""

    names: list[str]
    values: Array
    text: dict[int, TextColumn]  # by the column's position
    place: Callable[[int, int], str]  # puts a cell's position in the file into words

    def without_last_rows(self, n: int) -> "Grid":
        """Drop the last n rows."""
        text = {j: TextColumn.of(column.cells[:-n]) for j, column in self.text.items()}
        return replace(self, values=self.values[:-n], text=text)

    def numbers(self, j: int, notation: Notation) -> Array:
        """Give a column's values, with NaN for words."""
        if j in self.text:
            return self.text[j].parse(notation)[0]
        return self.values[:, j]


class _BlockCells(NamedTuple):
    """The rows of one block."""

    lines: Array  # the number of each row's line
    values: Array  # with a column for every column of the table
    text: Array  # with a column for each that is kept as text


def read_grid(sheet: Sheet, layout: TableLayout, first: int, keep_text: Collection[int]) -> Grid:
    """Read every row, and settle the sheet's decimal mark.

    Column `first`, which may be the labels, is kept as text, and so are those in `keep_text`.
    """
    sample = [row for row in sheet.head if row.line >= layout.start] or sheet.sample(layout.start)
    width = _width(layout, sample)
    most_rows = sheet.n_lines - layout.start + 1
    limits.check_cells(most_rows, width, limits.MAX_CELLS, limits.BYTES_A_NUMBER)

    top = _squared(sheet, sample, width)
    top_columns = ((j, top[:, j]) for j in range(width) if j not in keep_text)
    sheet.settle(decimal_mark(top_columns, sheet.separator))
    as_text = {j for j in (first, *keep_text) if j < width}
    _plain_columns(top, as_text, sheet.notation)

    values = np.empty((most_rows, width), order="F")
    lines, text = _read_rows(sheet, layout.start, as_text, values)
    names = layout.names[:width]

    def place(i: int, j: int) -> str:
        return f"{sheet.line(int(lines[i]))}, column {quoted(names[j] or j + 1)}"

    def place_of_distinct(k: int, j: int) -> str:
        return place(text[j].row_of(k), j)

    if sheet.notation.decimal is None:
        columns = ((j, column.distinct) for j, column in text.items() if j not in keep_text)
        sheet.settle(decimal_mark(columns, sheet.separator, place_of_distinct))
    return Grid(names, values[: len(lines)], text, place)


def _width(layout: TableLayout, sample: list[Row]) -> int:
    """Count the columns, less empty ones at the end that only some lines spell out."""
    if not layout.has_header:
        return len(layout.names)
    shortest = min(len(layout.names), *(len(row.cells) for row in sample))
    return max(extent(layout.names), shortest)


def _read_rows(
    sheet: Sheet, start: int, as_text: set[int], values: Array
) -> tuple[Array, dict[int, TextColumn]]:
    """Fill `values` from line `start` on, and give the rows' line numbers and the text columns."""
    # If a column turns out, far down, not to be plain, its earlier text is gone: read again.
    while True:
        text_columns = sorted(as_text)
        n_rows = 0
        line_parts = []
        text_parts = []
        for block in sheet.blocks(start):
            cells = _read_block(sheet, block, values.shape[1], as_text)
            values[n_rows : n_rows + len(cells.lines)] = cells.values
            n_rows += len(cells.lines)
            line_parts.append(cells.lines)
            text_parts.append(_with_shared_strings(cells.text))
        if len(as_text) == len(text_columns):
            break

    text = {}
    for k, j in enumerate(text_columns):
        text[j] = TextColumn.of(np.concatenate([part[:, k] for part in text_parts]))
    return np.concatenate(line_parts), text


def _read_block(sheet: Sheet, block: Block, width: int, as_text: set[int]) -> _BlockCells:
    """Read a block in the quickest of three ways that suits it. This may add to `as_text`."""
    narrow = scan_narrow(sheet, block, as_text, width)
    if narrow is not None:
        values, text = narrow
        return _BlockCells(block.first_line + np.arange(len(values)), values, text)

    wide = scan(sheet, block, as_text)
    if wide is not None and (wide.widths == width).all():
        n_rows = len(wide.widths)
        values = wide.values.reshape(n_rows, width)
        text = np.array(wide.text, dtype=object).reshape(n_rows, -1)
        return _BlockCells(block.first_line + np.arange(n_rows), values, text)

    rows = list(sheet.rows(block))
    cells = _squared(sheet, rows, width)
    values = _plain_columns(cells, as_text, sheet.notation)
    lines = np.array([row.line for row in rows], dtype=int)
    return _BlockCells(lines, values, cells[:, sorted(as_text)])


def _squared(sheet: Sheet, rows: list[Row], width: int) -> Array:
    """Put rows into an array of cells, and refuse any that is too short or too long."""
    array = np.empty((len(rows), width), dtype=object)
    for i, (line, cells) in enumerate(rows):
        if len(cells) >= (sheet.least_cells or width):
            cells = cells + [""] * (width - len(cells))
        is_long = len(cells) > width and extent(cells) > width
        if is_long or len(cells) < width:
            advice = "Quote any cell that holds the separator" if is_long else "Fill it"
            raise InputError(
                f"{sheet.line(line)} has {plural(len(cells), 'cell')} and the table has {width}: "
                f"it begins {cells[0][:40]!r}. {advice}, or leave it out with ",
                Option("skip", line),
                ". If the layout was misread, give ",
                Option("sep"),
                " or ",
                Option("header"),
                ".",
            )
        array[i] = cells[:width]
    return array


def _plain_columns(cells: Array, as_text: set[int], notation: Notation) -> Array:
    """Give the values of the columns that are plain numbers, and add the others to `as_text`."""
    values = np.full(cells.shape, np.nan)
    untried = [np.array([j for j in range(cells.shape[1]) if j not in as_text], dtype=int)]
    # Splitting only the groups that fail finds a few odd columns among thousands in few steps.
    while untried:
        group = untried.pop()
        numbers = plain(cells[:, group].ravel(), notation)
        if numbers is not None:
            values[:, group] = numbers.reshape(len(cells), len(group))
        elif len(group) == 1:
            as_text.add(int(group[0]))
        else:
            untried += np.array_split(group, min(len(group), _PARTS_OF_A_SEARCH))
    return values


def _with_shared_strings(cells: Array) -> Array:
    """Let all repeats of a cell, such as a group's name, be one string, to spare memory."""
    for column in cells.T:
        top = column[:_SAMPLED_FOR_REPEATS]
        if len(set(top)) < len(top):
            codes, distinct = pd.factorize(column)
            column[:] = distinct[codes]
    return cells
