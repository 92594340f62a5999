"""A panel is one plot in a figure that it shares, on a page or as an inset.

It is drawn in steps, so that the figure can decide things in between: `build`, `draw_frame`, and
last `draw_marks`, once `place` has settled its size and limits. Lengths are in points, from the
figure's lower left corner.
"""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import numpy as np
from matplotlib.figure import Figure
from matplotlib.transforms import Affine2D, Bbox
from plotnine import theme

from ordplot.numerics.arrays import Array
from ordplot.plot import internals
from ordplot.plot.grammar import coord
from ordplot.plot.internals import sharing
from ordplot.plot.internals.plots import POINTS_PER_INCH, undrawn
from ordplot.plot.page.caption import Caption
from ordplot.plot.page.record import record_of
from ordplot.plot.page.sizing import frame_height, sized
from ordplot.plot.style.mathtext import has_mathtext, parsing_math

_SAME_SHAPE = 1e-6
# Margins are measured in a cell that is larger than the figure, so that they always fit in it.
_MEASURING_CELL = Bbox.from_extents(-2, -2, 3, 3)


def shares_to_points(figure: Figure) -> Affine2D:
    """Make the transform from shares of a figure's sides to points."""
    return Affine2D().scale(*POINTS_PER_INCH * figure.get_size_inches())


def margins_between(frame: Bbox, cell: Bbox) -> Array:
    """Measure how far a cell reaches past a frame: to the left, below, to the right and above."""
    return np.append(frame.p0 - cell.p0, cell.p1 - frame.p1)


def with_margins(frame: Bbox, margins: Array) -> Bbox:
    """Grow a frame by margins, which are in the order of `margins_between`."""
    return Bbox(np.array([frame.p0 - margins[:2], frame.p1 + margins[2:]]))


class PlotPanel:
    """This draws a working copy of a plot in a cell, which at first is only a guess."""

    def __init__(self, plot: Any, figure: Figure, cell: Bbox) -> None:
        self.plot = plot
        self.figure = figure
        self.usual_size = plot.theme.getp("figure_size")
        self.usual_shape: float | None = None
        self._margins: dict[Any, Array] = {}
        self._placed_for: Any = None
        plot.theme += sized(*figure.get_size_inches()) + theme(dpi=figure.dpi)
        plot.is_finished_by_composition = True
        plot.has_neighbours = cell.width < 1
        self._unbuilt = undrawn(plot)
        sharing.give_cell(plot, figure, cell)

    @contextmanager
    def drawing(self) -> Iterator[None]:
        """Put the plot's settings in force."""
        with sharing.drawing_as(self.plot), parsing_math(has_mathtext(self.plot)):
            yield

    def build(self) -> None:
        """Compute the layers and train the scales, from which the legends are known."""
        with self.drawing():
            self.plot.build_ahead()

    def draw_frame(self, *, own_caption: bool) -> None:
        """Draw all but the marks. Without `own_caption`, the figure prints `caption` elsewhere."""
        plot = self.plot
        plot.has_own_caption = own_caption
        if not own_caption:
            plot.caption = Caption(plot, plot.labels.caption or "", room=0)
            plot.labels.caption = None
        plot.before_drawing = self._unbuilt  # plotnine copies what it draws, and this is cheaper
        engine = self.figure.get_layout_engine()
        plot.draw()
        self.figure.set_layout_engine(engine)  # plotnine has set its own
        self.usual_shape = sharing.fixed_shape(plot)
        record_of(self.figure).unfinished.append(self.draw_marks)

    def draw_marks(self) -> None:
        """Draw the layers, some of which reach to the limits that the panel has now."""
        with self.drawing():
            self.plot.draw_marks()

    def wished_height(self, width: float) -> float:
        """Give the height that suits a frame of this width."""
        if self.usual_shape is None:
            return frame_height(self.usual_size, width)
        across, down = sharing.facets_across_and_down(self.plot)
        return width * self.usual_shape * down / across

    def margins(self) -> Array:
        """Measure the room that the ticks, titles and legends need around the frame."""
        lettering = self._lettering()
        if lettering not in self._margins:
            self._arrange_in(_MEASURING_CELL)
            to_points = shares_to_points(self.figure)
            frame = Bbox.union([ax.get_position() for ax in self.plot.axs])
            self._margins[lettering] = margins_between(
                frame.transformed(to_points), _MEASURING_CELL.transformed(to_points)
            )
            self._placed_for = None
        return self._margins[lettering]

    def _lettering(self) -> Any:
        """Sum up the text around the frame that may change, and the height that gaps may follow."""
        ticks = []
        for ax in self.plot.axs:
            labels = [*ax.get_xticklabels(), *ax.get_yticklabels()]
            ticks += [(label.get_text(), label.get_fontsize()) for label in labels]
        caption = self.plot.theme.targets.plot_caption
        return tuple(ticks), caption and caption.get_text(), sharing.height_in_gaps(self.figure)

    def place(self, frame: Bbox) -> None:
        """Put the frame in a box. A map fills it by widening its limits, if they are free."""
        cell = with_margins(frame, self.margins())
        state = (np.round(cell.extents, 3).tolist(), self.figure.get_size_inches().tolist())
        if state == self._placed_for:
            return
        self._placed_for = state
        self._arrange_in(cell.transformed(shares_to_points(self.figure).inverted()))
        if self.usual_shape is None:
            return
        width, height = self.plot.axs[0].bbox.size
        if coord.reshape(self.plot, height / width):
            self._show_limits()
        if not np.isclose(sharing.fixed_shape(self.plot) or 0, height / width, rtol=_SAME_SHAPE):
            sharing.arrange(self.plot, keep_shape=True)

    def _arrange_in(self, cell: Bbox) -> None:
        sharing.follow_figure_size(self.plot)
        sharing.move_cell(self.plot, cell)
        sharing.arrange(self.plot, keep_shape=False)

    def _show_limits(self) -> None:
        """Give the drawn axes the ranges and the ticks that the plot now has."""
        panels = internals.built(self.plot).layout.panel_params
        with self.drawing():
            for ax, panel in zip(self.plot.axs, panels, strict=True):
                for axis, view in ((ax.xaxis, panel.x), (ax.yaxis, panel.y)):
                    axis.set_ticks(view.breaks, view.labels)
                    axis.set_ticks(view.minor_breaks, minor=True)
                ax.set(xlim=panel.x.range, ylim=panel.y.range)
