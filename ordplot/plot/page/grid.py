"""A grid says which part of a page each item has, before anything is measured.

Places are exact fractions of the page, from its top left corner, so that edges which should
coincide do. Rows of items and nested compositions both become one flat list of slots.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from itertools import accumulate, pairwise
from typing import Any, NamedTuple

from ordplot.errors import InputError, check_positive

_FINEST_RATIO = 10_000  # sizes are rounded to fractions with no larger a denominator


class Span(NamedTuple):
    """A span is a stretch across the page or down it."""

    start: Fraction
    end: Fraction

    @property
    def share(self) -> Fraction:
        """Return the span's length."""
        return self.end - self.start

    def within(self, outer: "Span") -> "Span":
        """Place this span of a nested grid inside the span that the whole grid has."""
        return Span(outer.start + self.start * outer.share, outer.start + self.end * outer.share)

    def overlaps(self, other: "Span") -> bool:
        """Tell whether two spans have more than an end in common."""
        return max(self.start, other.start) < min(self.end, other.end)

    def adjoins(self, other: "Span") -> bool:
        """Tell whether one of two spans starts where the other ends."""
        return self.end == other.start or other.end == self.start


@dataclass(frozen=True, eq=False)
class Slot:
    """A slot is an item, such as a plot, with its part of the page."""

    item: Any
    across: Span
    down: Span

    @property
    def area(self) -> Fraction:
        """Return the slot's share of the page."""
        return self.across.share * self.down.share

    def within(self, outer: "Slot") -> "Slot":
        """Place this slot of a nested grid inside the slot that the whole grid has."""
        return Slot(self.item, self.across.within(outer.across), self.down.within(outer.down))

    def touches(self, other: "Slot") -> bool:
        """Tell whether two slots share a stretch of one side."""
        beside = self.across.adjoins(other.across) and self.down.overlaps(other.down)
        above = self.down.adjoins(other.down) and self.across.overlaps(other.across)
        return beside or above


def spans(sizes: Sequence[float]) -> list[Span]:
    """Divide a side of the page in proportion to some sizes."""
    shares = [Fraction(size / max(sizes)).limit_denominator(_FINEST_RATIO) for size in sizes]
    edges = [edge / sum(shares) for edge in accumulate(shares, initial=Fraction(0))]
    return [Span(start, end) for start, end in pairwise(edges)]


def slots_of_rows(rows: list[list[Any]], widths: Any, heights: Any) -> list[Slot]:
    """Give each item its slot, in reading order. One object in neighbouring cells gets one."""
    row_spans = spans(_checked_sizes("heights", heights, len(rows), "rows"))
    cells = []
    for row, down in zip(rows, row_spans, strict=True):
        own_widths = None if len(row) == 1 < max(map(len, rows)) else widths  # it spans the page
        column_spans = spans(_checked_sizes("widths", own_widths, len(row), "items in a row"))
        for item, across in zip(row, column_spans, strict=True):
            if item is not None:
                cells.append(Slot(item, across, down))

    slots = []
    while cells:
        joined = _joined_to_first(cells)
        cells = [cell for cell in cells if cell not in joined]
        slots.append(_as_one(joined))
    return slots


def _checked_sizes(name: str, sizes: Any, count: int, what: str) -> list[float]:
    """Check the user's relative sizes, which by default are equal."""
    if sizes is None:
        return [1.0] * count
    if isinstance(sizes, str) or not hasattr(sizes, "__len__"):
        raise InputError(f"{name} must be a list of relative sizes, such as [2, 1], not {sizes!r}.")
    if len(sizes) != count:
        raise InputError(
            f"{name} has {len(sizes)} numbers, and there are {count} {what}. Give one for each. "
            "None leaves a cell empty, and a repeated plot spans its cells."
        )
    return [float(check_positive(name, size)) for size in sizes]


def _joined_to_first(cells: list[Slot]) -> list[Slot]:
    """Collect the first cell, and all that are linked to it by cells of the same object."""
    joined = [cells[0]]
    for member in joined:  # The list grows as neighbours are found.
        for cell in cells:
            if cell.item is member.item and cell not in joined and cell.touches(member):
                joined.append(cell)
    return joined


def _as_one(cells: list[Slot]) -> Slot:
    """Merge cells that make up a rectangle."""
    across = Span(min(cell.across.start for cell in cells), max(cell.across.end for cell in cells))
    down = Span(min(cell.down.start for cell in cells), max(cell.down.end for cell in cells))
    whole = replace(cells[0], across=across, down=down)
    if whole.area != sum(cell.area for cell in cells):
        raise InputError(
            "One plot is in neighbouring cells that do not make a rectangle, so it cannot span "
            "them. Repeat it in a whole block of cells, or give a copy to draw it twice."
        )
    return whole
