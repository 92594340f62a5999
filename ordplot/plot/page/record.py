"""A record is kept with a matplotlib figure, and several plots may add to it as they draw."""

from collections.abc import Callable
from dataclasses import dataclass, field

from matplotlib.figure import Figure

from ordplot.plot.page.axis_names import AxisNames
from ordplot.plot.page.caption import Caption, JointCaption

_ATTRIBUTE = "ordplot_record"


@dataclass
class FigureRecord:
    """A record holds the parts of a figure that follow its layout, and what has been reported."""

    captions: list[Caption | JointCaption] = field(default_factory=list)
    axis_names: list[AxisNames] = field(default_factory=list)
    insets: list[Callable[[], None]] = field(default_factory=list)  # each places one in its host
    unfinished: list[Callable[[], None]] = field(default_factory=list)  # each draws a panel's marks
    missing_characters: set[str] = field(default_factory=set)  # which no font has


def record_of(figure: Figure) -> FigureRecord:
    """Give a figure's record, which is empty when it is first asked for."""
    if not hasattr(figure, _ATTRIBUTE):
        setattr(figure, _ATTRIBUTE, FigureRecord())
    return getattr(figure, _ATTRIBUTE)
