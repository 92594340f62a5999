"""This module draws once, for the page, each legend that several of its panels would have."""

from collections import Counter
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from matplotlib.transforms import Bbox
from plotnine import theme

from ordplot.numerics.arrays import Array
from ordplot.plot.internals import sharing
from ordplot.plot.internals.plots import POINTS_PER_INCH
from ordplot.plot.page.legend_layout import place_legends
from ordplot.plot.page.panel import PlotPanel, shares_to_points
from ordplot.plot.style.legends import (
    hide_legends,
    legend_side,
    legends_by_content,
    legends_of,
    without_legends,
)
from ordplot.plot.style.theme import DefaultSide

_GAP = 14.0  # points between two legends in a row
_PADDING = 3.0  # points around each


@dataclass
class SharedLegends:
    """These are the page's own legends, all on one side of its panels."""

    side: str = "bottom"
    boxes: list[Any] = field(default_factory=list)

    @classmethod
    def taken_from(cls, panels: list[PlotPanel]) -> "SharedLegends":
        """Draw the legends that built panels have in common, and hide them in the panels."""
        panels = [panel for panel in panels if legend_side(panel.plot)]
        legends = [legends_by_content(panel.plot) for panel in panels]
        counts = Counter(content for own in legends for content in own)
        undrawn = {content for content, count in counts.items() if count > 1}

        shared = cls()
        for panel, own in zip(panels, legends, strict=True):
            first_here = [name for content in own if content in undrawn for name in own[content]]
            undrawn -= own.keys()
            if first_here:
                shared._draw(panel, first_here)
            for content, aesthetics in own.items():
                if counts[content] > 1:
                    hide_legends(panel.plot, aesthetics)
        return shared

    def _draw(self, panel: PlotPanel, aesthetics: list[str]) -> None:
        """Draw some of a panel's legends, fitted to the width of the page."""
        stand_in = sharing.legends_only(panel.plot)
        if self.boxes:  # It joins the first, and the default side is the bottom.
            side = DefaultSide(self.side) if self.side == "bottom" else self.side
            stand_in += theme(legend_position=side)
        others = [name for name in legends_of(stand_in) if name not in aesthetics]
        with panel.drawing(), without_legends(stand_in, others):
            # Height is cheap on a page, and every panel would pay for a legend at the side.
            place_legends(stand_in, underneath=True)
            self.side = legend_side(stand_in) or self.side
            self.boxes += sharing.draw_legends(stand_in)

    def _sizes(self) -> Array:
        """Measure each legend's width and height in points."""
        figure = self.boxes[0].figure
        renderer = sharing.renderer_of(figure)
        pixels = np.array([box.get_window_extent(renderer).size for box in self.boxes])
        return pixels * POINTS_PER_INCH / figure.dpi + 2 * _PADDING

    def _block(self, page_width: float) -> tuple[Array, Array]:
        """Set the legends in a row or a column. Give its size, and each one's corner within it."""
        sizes = self._sizes()
        widths, heights = sizes.T
        is_level = self.side in ("top", "bottom")
        row_width = widths.sum() + _GAP * (len(sizes) - 1)
        if is_level and row_width <= page_width:
            lefts = np.cumsum(widths + _GAP) - widths - _GAP
            corners = np.column_stack([lefts, (heights.max() - heights) / 2])
            return np.array([row_width, heights.max()]), corners
        lefts = (widths.max() - widths) / 2 if is_level else np.zeros(len(sizes))
        corners = np.column_stack([lefts, heights.sum() - np.cumsum(heights)])
        return np.array([widths.max(), heights.sum()]), corners

    def margins(self, page_width: float) -> Array:
        """Give the room that they take to the left, below, to the right and above, in points."""
        if not self.boxes:
            return np.zeros(4)
        size, _ = self._block(page_width)
        return np.tile(size, 2) * (np.array(["left", "bottom", "right", "top"]) == self.side)

    def place(self, room: Bbox) -> None:
        """Put the legends in the middle of their side, just outside the room of the panels."""
        if not self.boxes:
            return
        figure = self.boxes[0].figure
        size, corners = self._block(POINTS_PER_INCH * figure.get_figwidth())
        left, bottom = (room.p0 + room.p1 - size) / 2
        origin = {
            "left": (room.x0 - size[0], bottom),
            "right": (room.x1, bottom),
            "bottom": (left, room.y0 - size[1]),
            "top": (left, room.y1),
        }[self.side]
        places = shares_to_points(figure).inverted().transform(corners + origin + _PADDING)
        for box, place in zip(self.boxes, places, strict=True):
            sharing.move_legend(box, tuple(place))
