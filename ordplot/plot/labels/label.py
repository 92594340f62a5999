"""A label is a name that awaits a place, and a tally counts those that found one."""

from dataclasses import dataclass, field
from enum import IntEnum
from typing import Any

from matplotlib.patheffects import Stroke
from matplotlib.text import Text

from ordplot.numerics.arrays import Array

FEW = 15  # columns, of which a reader expects every name
LEADING = 12  # how many of a layer's labels are its leading ones
_HALO_WIDTH = 0.34  # font sizes; enough to close the gaps between letters


class Turn(IntEnum):
    """A turn says when a label is given room. Lower turns come first."""

    BY_NAME = 0
    CONSTRAINTS = 1
    LEADING_COLUMNS = 2
    ROWS = 3
    OTHER_COLUMNS = 4
    UNASKED_ROWS = 5


class Fate(IntEnum):
    """A fate says how a column's mark is drawn, once it is known whether it has a name."""

    GONE = 0
    PALE = 1
    NAMED = 2


@dataclass(eq=False)
class Tally:
    """A tally describes one layer's labels in all panels, and records which are shown.

    Attributes
    ----------
    turn : Turn
        When the labels are given room.
    asked : bool
        Whether the user asked for them. If not, they take only good places, and stop at the first
        signs of crowding.
    noun : str
        What the caption calls the things that they name.
    total : int
        How many such things there are, if that is more than were offered.
    rule : str
        What they were ranked by, in the caption's words.
    order : dict or None
        The rank of each element, for a layer whose marks fade when they have no name.
    finished : bool
        Whether a finished figure made the layer, and so limits how much it may cover.
    never_made : int
        How many labels were past the most that a panel is offered.
    offered, named : dict
        For each panel, the keys of the labels that are in view, and of those that are shown.
    """

    turn: Turn
    asked: bool = True
    noun: str = "labels"
    total: int = 0
    rule: str = ""
    order: dict[int, int] | None = None
    finished: bool = False
    is_counted: bool = False  # whether the caption says so even if none is named
    never_made: int = 0
    offered: dict[Any, set[Any]] = field(default_factory=dict)
    named: dict[Any, set[Any]] = field(default_factory=dict)

    @property
    def counts(self) -> tuple[int, int]:
        """Count how many are named in some panel, and how many were offered."""
        named = set().union(*self.named.values())
        offered = set().union(*self.offered.values())
        return len(named), len(offered) + self.never_made

    def turn_of(self, rank: int) -> Turn:
        """Give the turn of the label of some rank.

        Past the leading ones, columns that nobody asked for wait for rows that somebody did.
        """
        is_minor = rank >= LEADING and self.total > FEW and not self.asked
        if is_minor and self.turn == Turn.LEADING_COLUMNS:
            return Turn.OTHER_COLUMNS
        return self.turn


class Name(Text):
    """This text knows the point `xy` that it names. With a `halo` it still is text in a PDF."""

    xy: tuple[float, float]
    halo: Any = None  # a colour

    def draw(self, renderer: Any) -> None:
        if self.halo and self.get_visible():
            # A path effect turns glyphs into outlines, so only the halo is drawn through one.
            width = _HALO_WIDTH * self.get_fontproperties().get_size_in_points()
            self.set_path_effects(
                [Stroke(linewidth=width, foreground=self.halo, joinstyle="round")]
            )
            super().draw(renderer)
            self.set_path_effects([])
        super().draw(renderer)


@dataclass(eq=False)
class Label:
    """A label is a name together with the facts that decide its place."""

    text: Name
    anchor: tuple[float, float]
    tally: Tally
    rank: int  # within its layer, from 0 for the most important
    key: Any  # the same for one element in every panel
    tail: tuple[float, float] | None = None  # of the arrow or line whose end it names
    radiates: bool = False  # whether it would rather continue that line than lie level
    off_line: bool = False  # whether it must keep off that line, as in a corner it might not
    beside: bool = False  # never on top of its anchor
    wish: Array | None = None  # where it would best be, if the user said
