"""This module draws the slots of a page in one figure, and lays that figure out.

`panels` and the operators ``|`` and ``/`` both end here. Lengths are in points.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import count, repeat
from string import ascii_lowercase, ascii_uppercase
from typing import Any

import numpy as np
from matplotlib.figure import Figure
from matplotlib.text import Text
from matplotlib.transforms import Bbox
from plotnine import ggplot
from plotnine.composition import plot_spacer

from ordplot.errors import warn
from ordplot.numerics.arrays import Array
from ordplot.plot import internals
from ordplot.plot.internals import sharing
from ordplot.plot.internals.figure_parts import PlainLayoutEngine
from ordplot.plot.internals.plots import POINTS_PER_INCH
from ordplot.plot.page.axes_panel import AxesPanel
from ordplot.plot.page.caption import JointCaption
from ordplot.plot.page.grid import Slot
from ordplot.plot.page.laid_out_plot import finish, working_copy
from ordplot.plot.page.panel import PlotPanel, shares_to_points
from ordplot.plot.page.record import record_of
from ordplot.plot.page.shared_legends import SharedLegends
from ordplot.plot.page.sizing import PAGE_HEIGHT, PAGE_WIDTH
from ordplot.plot.page.tracks import Tracks
from ordplot.plot.style.legends import hide_legends, legends_of
from ordplot.plot.style.mathtext import has_mathtext
from ordplot.plot.style.theme import text_style

_EDGE = 4.0  # between the page's edge and a tag or the caption
_LEAST_FRAME = 12.0
_MOST_ROUNDS = 3  # Wider limits can change the ticks, and so the margins.
_SAME_LENGTH = 0.05


@dataclass(frozen=True)
class Sheet:
    """A sheet is all that is needed to draw a page.

    Attributes
    ----------
    slots
        Their items are plots and functions of an `Axes`.
    theme
        That of the tags, the caption and the functions.
    legend
        ``"shared"``, ``"each"`` or ``"none"``.
    tags
        One for each slot, or the first of a series, or None. A plot's own tag takes their place.
    size
        In inches, if the user chose one.
    """

    slots: list[Slot]
    theme: Any
    legend: str = "shared"
    tags: str | list[str] | None = None
    size: tuple[float, float] | None = None

    def draw(self, *, show: bool = False) -> Figure:
        """Draw the page at the size that the user chose, or else as wide as a journal's."""
        return self.draw_at(*self.size or (PAGE_WIDTH, None), show=show)

    def draw_at(self, width: float, height: float | None, *, show: bool = False) -> Figure:
        """Draw the page at a size in inches. With no height, it takes what its panels need."""
        figure = sharing.new_figure((width, height or PAGE_HEIGHT), self.theme.getp("dpi"))
        figure.set_facecolor(self.theme.getp(("plot_background", "facecolor"), "white"))
        panels = [self._panel(slot, figure) for slot in self.slots]
        tags = [_taken_tag(panel, tag) for panel, tag in zip(panels, self._tags(), strict=True)]

        plots = [panel for panel in panels if isinstance(panel, PlotPanel)]
        for each in plots:
            each.build()
            if self.legend == "none":
                hide_legends(each.plot, list(legends_of(each.plot)))
        legends = SharedLegends.taken_from(plots if self.legend == "shared" else [])

        captions = []
        for panel, tag in zip(panels, tags, strict=True):
            if isinstance(panel, PlotPanel):
                panel.draw_frame(own_caption=not tag)
                if tag:
                    captions.append((tag, panel.plot.caption))
        caption = figure.text(0, 0, "", **text_style(self.theme, "plot_caption"))
        room = POINTS_PER_INCH * width - 2 * _EDGE
        record_of(figure).captions.append(JointCaption(caption, captions, room))

        tag_texts = [self._tag_text(figure, *pair) for pair in zip(panels, tags, strict=True)]
        layout = _Layout(self.slots, panels, tag_texts, legends, caption, height is None)
        figure.set_layout_engine(layout)
        finish(figure, show=show)
        layout.is_height_free = False  # If the user resizes the figure, it keeps that size.
        if layout.is_cramped:
            warn(
                "The page is too small for its panels' titles, ticks and legends, so they overlap. "
                "Give it more room, fewer panels or smaller text."
            )
        return figure

    def _panel(self, slot: Slot, figure: Figure) -> PlotPanel | AxesPanel:
        left, right = map(float, slot.across)
        top, bottom = map(float, slot.down)
        cell = Bbox.from_extents(left, 1 - bottom, right, 1 - top)
        if isinstance(slot.item, ggplot):
            return PlotPanel(working_copy(slot.item), figure, cell)
        return AxesPanel(slot.item, figure, cell, self.theme)

    def _tags(self) -> Iterator[str]:
        """Yield each slot's tag. A series passes over spacers."""
        if isinstance(self.tags, list):
            yield from self.tags
            return
        series = _series(self.tags)
        for slot in self.slots:
            yield "" if isinstance(slot.item, plot_spacer) else next(series)

    def _tag_text(self, figure: Figure, panel: Any, tag: str) -> Text:
        plot: Any = getattr(panel, "plot", None)
        style = text_style(self.theme if plot is None else plot.theme, "plot_tag")
        return figure.text(0, 0, tag, va="top", parse_math=has_mathtext(plot), **style)


def _series(first: Any) -> Iterator[str]:
    """Count 1, 2, 3, or a, b, c, which go on after z with aa. With no first tag, all are empty."""
    if first is None:
        return repeat("")
    if first == "1":
        return map(str, count(1))
    letters = ascii_uppercase if first == "A" else ascii_lowercase
    return (prefix + letter for prefix in ["", *letters] for letter in letters)


def _taken_tag(panel: PlotPanel | AxesPanel, offered: str) -> str:
    """Give the tag that the page is to draw for a panel, taking over any that the plot has."""
    if isinstance(panel, AxesPanel):
        return offered
    plot = panel.plot
    if internals.is_blank(plot, "plot_tag"):
        return ""
    tag = str(plot.labels.tag or offered)
    is_placed_by_user = plot.theme.getp("plot_tag_position") != "topleft"
    is_placed_by_user |= plot.theme.getp("plot_tag_location", "margin") != "margin"
    plot.labels.tag = tag if is_placed_by_user else None
    return "" if is_placed_by_user else tag


@dataclass
class _Layout(PlainLayoutEngine):
    """This is the layout engine of a page. Margins are to the left, below, right and above."""

    slots: list[Slot]
    panels: list[Any]
    tags: list[Text]
    legends: SharedLegends
    caption: Text
    is_height_free: bool
    is_cramped: bool = False

    def __post_init__(self) -> None:
        PlainLayoutEngine.__init__(self)

    def execute(self, fig: Any) -> None:
        margins = self._margins()
        for _ in range(_MOST_ROUNDS):
            self._arrange(fig, margins)
            used, margins = margins, self._margins()
            if np.allclose(used, margins, atol=_SAME_LENGTH):
                return
        self._arrange(fig, margins)

    def _margins(self) -> Array:
        """Measure each panel's margins, with room for its tag in the top left corner."""
        margins = np.array([panel.margins() for panel in self.panels])
        for own, panel, tag in zip(margins, self.panels, self.tags, strict=True):
            width, height = _size_of(tag)
            if not width:
                continue
            own[0] = max(own[0], width + 2 * _EDGE)
            if _has_title_in_corner(panel):
                own[3] += height
            own[3] = max(own[3], height + _EDGE)
        return margins

    def _arrange(self, figure: Figure, margins: Array) -> None:
        """Place the frames, the tags, the legends and the caption."""
        across_spans = [slot.across for slot in self.slots]
        down_spans = [slot.down for slot in self.slots]
        across = Tracks(across_spans, down_spans, margins[:, 0], margins[:, 2])
        down = Tracks(down_spans, across_spans, margins[:, 3], margins[:, 1])

        width = POINTS_PER_INCH * figure.get_figwidth()
        left, below, right, above = self.legends.margins(width)
        if caption_height := _size_of(self.caption)[1]:
            below += caption_height + 2 * _EDGE
        sides = left + across.frames(width - left - right)
        if self.is_height_free:
            needed = self._frames_height(np.diff(sides).ravel()) + down.taken + below + above
            figure.set_figheight(min(needed / POINTS_PER_INCH, PAGE_HEIGHT))
        top = POINTS_PER_INCH * figure.get_figheight() - above
        ends = top - down.frames(top - below)

        to_shares = shares_to_points(figure).inverted()
        corners = np.column_stack([sides[:, 0], ends[:, 0]])  # the frames' top left
        sizes = np.column_stack([sides[:, 1] - sides[:, 0], ends[:, 0] - ends[:, 1]])
        self.is_cramped = bool((sizes < _LEAST_FRAME).any())
        for panel, (x, y), (w, h) in zip(
            self.panels, corners, sizes.clip(_LEAST_FRAME), strict=True
        ):
            panel.place(Bbox.from_bounds(x, y - h, w, h))
        tag_places = corners + np.column_stack([_EDGE - across.leads, down.leads - _EDGE])
        for tag, place in zip(self.tags, to_shares.transform(tag_places), strict=True):
            tag.set_position(tuple(place))
        self.legends.place(Bbox.from_extents(left, below, width - right, top))
        self.caption.set(position=to_shares.transform((_EDGE, _EDGE)), va="bottom")

    def _frames_height(self, widths: Array) -> float:
        """Find the height for the rows of frames together. The larger panels have more say."""
        wishes = [
            panel.wished_height(max(width, _LEAST_FRAME)) / slot.down.share
            for panel, slot, width in zip(self.panels, self.slots, widths, strict=True)
        ]
        return float(np.average(wishes, weights=[float(slot.area) for slot in self.slots]))


def _size_of(text: Text) -> Array:
    """Measure a text's width and height, which are 0 if it is empty."""
    if not text.get_text():
        return np.zeros(2)
    figure: Any = text.figure
    pixels = text.get_window_extent(sharing.renderer_of(figure)).size
    return pixels * POINTS_PER_INCH / figure.dpi


def _has_title_in_corner(panel: Any) -> bool:
    """Tell whether a plot's headings start at its very left, where the tag would be."""
    if not isinstance(panel, PlotPanel):
        return False
    plot = panel.plot
    has_heading = plot.labels.title or plot.labels.subtitle
    return bool(has_heading) and plot.theme.getp("plot_title_position") == "plot"
