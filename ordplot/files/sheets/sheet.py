"""Numbered rows of text cells: what delimited text, aligned text and workbooks have in common."""

import re
import unicodedata
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import NamedTuple

from ordplot.files.sheets.numerals import Notation
from ordplot.files.spreadsheets import unguarded

_INVISIBLE = " \t\n\r\0\x1a\xa0\u2007\u200b\u202f\u3000\ufeff"
_HEAD_ROWS = 200
# A table with more cells than this in its sample is judged by fewer rows.
_HEAD_CELLS = 50_000
_FEWEST_HEAD_ROWS = 12
# A line drawn across a table, as in Markdown.
_RULE = re.compile(r"[-=:+_| ]*[-=_]{3}[-=:+_| ]*")
# How a comment, a footnote or a credit begins.
_REMARK = re.compile(
    r"```|#\s|[*†©]\s?\w+ \w|(data )?(sources?|notes?|quelle|fuente|fonte)\s?:", re.IGNORECASE
)


class Row(NamedTuple):
    """The cells of one row, and the number of its line counted from 1."""

    line: int
    cells: list[str]


@dataclass(frozen=True)
class Block:
    """Consecutive rows. Text may also come whole, for `scanning` to try first."""

    rows: Callable[[], Iterator[Row]]
    first_line: int
    text: str | None = None


def trimmed(cell: str) -> str:
    """Strip the space around a cell, and put its accents in composed form."""
    cell = unguarded(cell.strip(_INVISIBLE))
    return cell if cell.isascii() else unicodedata.normalize("NFC", cell)


def extent(cells: list[str]) -> int:
    """Count the cells up to the last that is filled."""
    n = len(cells)
    while n and not cells[n - 1].strip(_INVISIBLE):
        n -= 1
    return n


@dataclass
class Sheet:
    """A source of rows, which can be read more than once, and notes on how it was read."""

    blocks: Callable[[int], Iterator[Block]]  # from a line number on
    n_lines: int
    notation: Notation
    separator: str | None  # " " for aligned text, and None for a workbook
    skip: frozenset[int]
    width: int | None = None  # of most lines, where a remark's own commas may cut it
    least_cells: int | None = None  # in a row, where the rest may be left off
    notes: list[str] = field(default_factory=list)
    remarks: set[int] = field(default_factory=set)  # lines passed over as titles or footnotes

    def line(self, number: int) -> str:
        """Refer to a line as the program that shows the file would."""
        return f"{'Line' if self.separator else 'Row'} {number:,}"

    def rows(self, block: Block) -> Iterator[Row]:
        """Give a block's rows that are not empty, ruled, remarks or skipped on request."""
        for row in block.rows():
            n_cells = extent(row.cells)
            if row.line in self.skip or n_cells == 0:
                continue
            first = row.cells[0]
            if (not first or first[0] in "-=:+_|") and _RULE.fullmatch(" ".join(row.cells)):
                continue
            may_be_prose = n_cells == 1 or self.width not in (None, len(row.cells))
            if first.startswith("#q2:") or (may_be_prose and _REMARK.match(first)):
                self.remarks.add(row.line)
            else:
                yield row

    def sample(self, start: int) -> list[Row]:
        """Read enough trimmed rows, from line `start` on, to tell the layout."""
        rows: list[Row] = []
        n_cells = 0
        for block in self.blocks(start):
            for line, cells in self.rows(block):
                rows.append(Row(line, [trimmed(cell) for cell in cells]))
                n_cells += len(cells)
                enough = _FEWEST_HEAD_ROWS if n_cells > _HEAD_CELLS else _HEAD_ROWS
                if len(rows) >= enough:
                    return rows
        return rows

    @cached_property
    def head(self) -> list[Row]:
        """The sample from the top."""
        return self.sample(1)

    def pass_over_lines_above(self, line: int) -> None:
        """Note the filled lines above this one as remarks."""
        self.remarks.update(row.line for row in self.head if row.line < line)

    def settle(self, decimal: str | None) -> None:
        """Take a decimal mark, unless one is known."""
        self.notation = replace(self.notation, decimal=self.notation.decimal or decimal)
