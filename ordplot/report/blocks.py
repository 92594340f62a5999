"""The blocks that a report is made of. All text here is plain, and the template escapes it."""

from base64 import b64encode
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, ClassVar

import numpy as np
import pandas as pd

MOST_LINES = 30  # of a table


@dataclass(frozen=True)
class Download:
    """A file that the page holds in itself."""

    name: str
    content: bytes
    media_type: str
    description: str = ""

    @property
    def address(self) -> str:
        """The data URL that holds the file."""
        return f"data:{self.media_type};base64,{b64encode(self.content).decode()}"

    @property
    def size(self) -> str:
        """The file's size in words, such as '12 kB'."""
        n_bytes = len(self.content)
        if n_bytes >= 1e6:
            return f"{n_bytes / 1e6:.1f} MB"
        kilobytes = max(round(n_bytes / 1e3), 1)
        return f"{kilobytes} kB"


@dataclass(frozen=True)
class Figure:
    """A plot with its title and caption.

    `narrow` is the same plot laid out for a phone, where a wide one would be illegible.
    """

    kind: ClassVar[str] = "figure"
    title: str
    caption: str
    svg: Download
    narrow: Download | None = None
    wide: bool = False


@dataclass(frozen=True)
class Listing:
    """A table whose first column names the lines. `prose` gives the columns that hold words."""

    kind: ClassVar[str] = "listing"
    caption: str
    header: Sequence[str]
    lines: Sequence[Sequence[str]]
    prose: Sequence[int] = ()


@dataclass(frozen=True)
class Facts:
    """A list of terms, each with a line of text."""

    kind: ClassVar[str] = "facts"
    items: dict[str, str]


@dataclass(frozen=True)
class Section:
    """A titled part of the page, which links reach by its `name`.

    A string among the blocks is a paragraph, and a tuple holds blocks that go side by side.
    `leads` are its main results, which open the page and which the section does not repeat.
    """

    name: str
    title: str
    blocks: Sequence[Any]
    leads: Sequence[str] = ()


def number(value: float, form: str = ".3f") -> str:
    """Write a number with a true minus sign and no negative zero, or a dash if it is undefined."""
    if not np.isfinite(value):
        return "–"
    return format(float(value), "z" + form).replace("-", "−")


def common_form(values: Any) -> str:
    """Choose one format for some numbers, so that they line up. The largest gets four digits."""
    sizes = np.abs(np.asarray(values, dtype=float))
    largest = sizes[np.isfinite(sizes)].max(initial=0) or 1.0
    if not 1e-4 <= largest < 1e9:
        return ".2e"
    # Below 1, the zero before the decimal point counts as one of the four digits.
    leading = max(largest, 10 * min(largest, 0.1))
    exponent = int(np.floor(np.log10(leading)))
    decimals = max(3 - exponent, 0)
    return f",.{decimals}f"


def lines_shown(count: int, usual: int) -> int:
    """Say how many lines of a table to show: the usual number, or all if that is few more."""
    leeway = max(5, usual // 3)
    return count if count <= usual + leeway else usual


def listing_of(
    caption: str, noun: str, frame: pd.DataFrame, more: dict[str, list[str]], form: str = ""
) -> Listing:
    """List the first lines of a frame of numbers, all in one format.

    `noun` heads the labels, and `more` holds further columns that are already written out.
    """
    n_shown = lines_shown(len(frame), MOST_LINES)
    if n_shown < len(frame):
        caption += f" The first {n_shown} of {len(frame):,} are listed."
    frame = frame.iloc[:n_shown]
    form = form or common_form(frame)

    columns = [[str(label) for label in frame.index]]
    for _, values in frame.items():
        columns.append([number(value, form) for value in values])
    for cells in more.values():
        columns.append(cells[:n_shown])
    lines = list(zip(*columns, strict=True))
    return Listing(caption, [noun, *frame.columns, *more], lines)
