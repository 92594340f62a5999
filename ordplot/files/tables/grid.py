"""The cells below a header: plain numbers as one array, and every other column as typed."""

from collections.abc import Callable, Collection
from dataclasses import dataclass, replace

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


@dataclass(frozen=True)
class TextColumn:
    """A column as typed. Each distinct cell is held, and later parsed, once."""

    codes: Array
    distinct: Array

    @classmethod
    def of(cls, cells: Array) -> "TextColumn":
        """The column of these cells, trimmed."""
        codes, distinct = pd.factorize(cells)
        joined = "\n" + "\n".join(distinct) + "\n"
        bare = joined.isascii() and not any(mark in joined for mark in ("\n ", " \n", *"'\t\0\x1a"))
        if bare and joined.count("\n") == len(distinct) + 1:
            return cls(codes, distinct)
        merged, distinct = pd.factorize(np.array(list(map(trimmed, distinct)), dtype=object))
        return cls(merged[codes], distinct)

    @property
    def cells(self) -> Array:
        """One for each row."""
        return self.distinct[self.codes]

    def row_of(self, k: int) -> int:
        """The first row that has the k-th distinct cell."""
        return int(np.argmax(self.codes == k))

    def parse(self, notation: Notation) -> tuple[Array, Array]:
        """Each row's value, and whether it is a word."""
        values, words = parse(self.distinct, notation)
        return values[self.codes], words[self.codes]


@dataclass(frozen=True)
class Grid:
    """A column is in `text` if it is there at all, and otherwise in `values`."""

    names: list[str]
    values: Array
    text: dict[int, TextColumn]
    place: Callable[[int, int], str]  # a cell's position in the file, in words

    def without_last_rows(self, n: int) -> "Grid":
        """The same cells but for those."""
        text = {j: TextColumn.of(column.cells[:-n]) for j, column in self.text.items()}
        return replace(self, values=self.values[:-n], text=text)

    def numbers(self, j: int, notation: Notation) -> Array:
        """A column's values, with NaN for words."""
        return self.text[j].parse(notation)[0] if j in self.text else self.values[:, j]


def _squared(sheet: Sheet, rows: list[Row], width: int) -> Array:
    """The cells of rows that must all have the same number."""
    cells = np.empty((len(rows), width), dtype=object)
    for i, (line, found) in enumerate(rows):
        if len(found) >= (sheet.least_cells or width):
            found = found + [""] * (width - len(found))
        if len(found) < width or (len(found) > width and extent(found) > width):
            cause = "Quote any cell that holds the separator" if len(found) > width else "Fill it"
            raise InputError(
                f"{sheet.line(line)} has {plural(len(found), 'cell')} and the table has {width}: "
                f"it begins {found[0][:40]!r}. {cause}, or leave it out with ",
                Option("skip", line),
                ". If the layout was misread, give ",
                Option("sep"),
                " or ",
                Option("header"),
                ".",
            )
        cells[i] = found[:width]
    return cells


def _plain_columns(cells: Array, as_text: set[int], notation: Notation) -> Array:
    """The values of plain columns. Those that are not plain are added to `as_text`."""
    values = np.full(cells.shape, np.nan)
    spans = [np.array([j for j in range(cells.shape[1]) if j not in as_text], dtype=int)]
    while spans:  # halving finds a few odd columns among thousands in few steps
        span = spans.pop()
        if (found := plain(cells[:, span].ravel(), notation)) is not None:
            values[:, span] = found.reshape(len(cells), len(span))
        elif len(span) == 1:
            as_text.add(int(span[0]))
        else:
            spans += np.array_split(span, min(len(span), 8))
    return values


def _read_block(
    sheet: Sheet, block: Block, width: int, as_text: set[int]
) -> tuple[Array, Array, Array]:
    """The line numbers, the values, and the cells of the columns that are `as_text`."""
    if (narrow := scan_narrow(sheet, block, as_text, width)) is not None:
        return block.first_line + np.arange(len(narrow[0])), *narrow
    found = scan(sheet, block, as_text)
    if found is not None and (found.widths == width).all():
        n = len(found.widths)
        text = np.array(found.text, dtype=object).reshape(n, -1)
        return block.first_line + np.arange(n), found.values.reshape(n, width), text
    rows = list(sheet.rows(block))
    cells = _squared(sheet, rows, width)
    values = _plain_columns(cells, as_text, sheet.notation)
    return np.array([row.line for row in rows], dtype=int), values, cells[:, sorted(as_text)]


def _shared(cells: Array) -> Array:
    """The same cells, with one string for all repeats of a group's name, to spare memory."""
    for column in cells.T:
        if len(set(column[:50])) < len(column[:50]):
            codes, distinct = pd.factorize(column)
            column[:] = distinct[codes]
    return cells


def _width(layout: TableLayout, sample: list[Row]) -> int:
    """The number of columns, less empty ones at the end that only some lines spell out."""
    spelled = min(len(layout.names), *(len(row.cells) for row in sample))
    return max(extent(layout.names), spelled) if layout.has_header else len(layout.names)


def read_grid(sheet: Sheet, layout: TableLayout, first: int, keep_text: Collection[int]) -> Grid:
    """Read every row, and settle the decimal mark. The `first` column may be the labels."""
    sample = [row for row in sheet.head if row.line >= layout.start] or sheet.sample(layout.start)
    width = _width(layout, sample)
    most_rows = sheet.n_lines - layout.start + 1
    limits.check_cells(most_rows, width, limits.MAX_CELLS, 16)
    head, as_text = _squared(sheet, sample, width), {j for j in (first, *keep_text) if j < width}
    measured = [j for j in range(width) if j not in keep_text]
    sheet.settle(decimal_mark(((j, head[:, j]) for j in measured), sheet.separator))
    _plain_columns(head, as_text, sheet.notation)
    values = np.empty((most_rows, width), order="F")
    while True:  # a second time if a column turns out, far down, not to be plain
        known, n, numbered, typed = sorted(as_text), 0, [], []
        for block in sheet.blocks(layout.start):
            found, numbers, cells = _read_block(sheet, block, width, as_text)
            values[n : n + len(found)] = numbers
            n += len(found)
            numbered.append(found)
            typed.append(_shared(cells))
        if len(as_text) == len(known):
            break
    lines, names = np.concatenate(numbered), layout.names[:width]
    text = {
        j: TextColumn.of(np.concatenate([part[:, k] for part in typed]))
        for k, j in enumerate(known)
    }

    def place(i: int, j: int) -> str:
        return f"{sheet.line(int(lines[i]))}, column {quoted(names[j] or j + 1)}"

    if sheet.notation.decimal is None:
        columns = ((j, text[j].distinct) for j in known if j not in keep_text)
        sheet.settle(
            decimal_mark(columns, sheet.separator, lambda k, j: place(text[j].row_of(k), j))
        )
    return Grid(names, values[:n], text, place)
