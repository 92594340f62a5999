"""What a page is made of. All text here is plain: the template escapes it."""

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
        """Its data URL."""
        return f"data:{self.media_type};base64,{b64encode(self.content).decode()}"

    @property
    def size(self) -> str:
        """'12 kB'."""
        count = len(self.content)
        return f"{count / 1e6:.1f} MB" if count >= 1e6 else f"{max(round(count / 1e3), 1)} kB"


@dataclass(frozen=True)
class Figure:
    """`narrow` is the same plot laid out for a phone, where a wide one would be illegible."""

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
    """Terms and what is to be said of each."""

    kind: ClassVar[str] = "facts"
    items: dict[str, str]


@dataclass(frozen=True)
class Section:
    """A string among the blocks is a paragraph, and a tuple is blocks side by side."""

    name: str
    title: str
    blocks: Sequence[Any]
    headlines: Sequence[tuple[str, str]] = ()  # a number and what it is, for the top of the page


def number(value: float, form: str = ".3f") -> str:
    """With a true minus sign, never a negative zero, and a dash for what is undefined."""
    return format(float(value), "z" + form).replace("-", "−") if np.isfinite(value) else "–"


def common_form(values: Any) -> str:
    """A format that gives the largest of some numbers four digits, so that they line up."""
    sizes = np.abs(np.asarray(values, dtype=float))
    largest = sizes[np.isfinite(sizes)].max(initial=0) or 1.0
    if not 1e-4 <= largest < 1e9:
        return ".2e"
    return f",.{max(3 - int(np.floor(np.log10(max(largest, 10 * min(largest, 0.1))))), 0)}f"


def p_is(value: float) -> str:
    """'p = 0.012', or a bound for a value too small to matter."""
    return "p < 0.0001" if value < 1e-4 else f"p = {value:.2g}"


def lines_shown(count: int, usual: int) -> int:
    """How many lines of a table to show: the usual number, or all if that is only a few more."""
    return count if count <= usual + max(5, usual // 3) else usual


def listing_of(
    caption: str, noun: str, frame: pd.DataFrame, more: dict[str, list[str]], form: str = ""
) -> Listing:
    """The first lines of a frame of numbers, all in one format, and then `more` columns."""
    if (shown := lines_shown(len(frame), MOST_LINES)) < len(frame):
        caption += f" The first {shown} of {len(frame):,} are listed."
    frame = frame.iloc[:shown]
    form = form or common_form(frame)
    numbers = [[number(value, form) for value in column] for _, column in frame.items()]
    further = [column[:shown] for column in more.values()]
    lines = list(zip(map(str, frame.index), *numbers, *further, strict=True))
    return Listing(caption, [noun, *frame.columns, *more], lines)


def series(items: Any, most: int = 12) -> str:
    """'a, b and c', with a count in place of any past `most`."""
    words = [str(item) for item in items[:most]]
    if len(items) > most:
        words.append(f"{len(items) - most:,} more")
    return " and ".join([", ".join(words[:-1]), words[-1]] if len(words) > 1 else words)
