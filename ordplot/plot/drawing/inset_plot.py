"""This module draws one plot inside the panel of another."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from matplotlib.transforms import Bbox
from plotnine import coord_flip, element_text, theme

from ordplot.errors import warn
from ordplot.plot.drawing.inset_box import Inset
from ordplot.plot.internals.plots import POINTS_PER_INCH
from ordplot.plot.page.laid_out_plot import working_copy
from ordplot.plot.page.panel import PlotPanel, shares_to_points, with_margins
from ordplot.plot.page.record import record_of
from ordplot.plot.style.legends import hide_legends, legends_by_content
from ordplot.plot.style.lettering import wrapped
from ordplot.plot.style.mathtext import has_mathtext
from ordplot.plot.style.theme import text_style

_TEXT_SHARES = {  # of the size of the host's tick labels
    "text": 0.9,
    "axis_text": 0.8,
    "axis_title": 0.9,
    "legend_text": 0.8,
    "legend_title": 0.9,
    "plot_title": 1.0,
    "strip_text": 0.8,
}
_MARGIN = 1.5  # points
_FRAME_SHARE = 0.6  # of the box's sides, as a guess that allows for the host's margins too
_LEAST_FRAME = 16.0  # points
_ABOVE_HOST = 10_000  # added to the z-order of all its parts


@dataclass(eq=False)
class InsetPlot(Inset):
    """This inset is another plot, which is laid out in the box as a page's panel is in its cell."""

    other: Any
    _has_warned = False

    def draw(self) -> None:
        host = self.host
        figure = host.figure
        earlier = set(figure.get_children())
        plot = self._small_copy()
        self._panel = PlotPanel(plot, figure, self.cover(0))
        self._panel.build()
        for content, aesthetics in legends_by_content(plot).items():
            if content in host.legend_contents:
                hide_legends(plot, aesthetics)
        self._fit_axis_titles(plot)
        self._panel.draw_frame(own_caption=False)
        for artist in set(figure.get_children()) - earlier:
            artist.set_zorder(artist.get_zorder() + _ABOVE_HOST)
        host.caption.insets.append(plot.caption)
        record_of(figure).insets.append(self._place)

    def _small_copy(self) -> Any:
        """Copy the plot, with smaller text and margins, and with its subtitle in its caption."""
        plot = working_copy(self.other)
        if self.host.greyscale and hasattr(plot.scales, "greyscale"):
            plot.scales.greyscale = True
        style = text_style(self.host.theme, "axis_text")
        for name, share in _TEXT_SHARES.items():
            if not plot.theme.themeables.is_blank(name):
                plot += theme(**{name: element_text(size=share * style["size"])})
        plot += theme(
            text=element_text(family=self.host.theme.getp(("text", "family"))),
            plot_margin=_MARGIN / (POINTS_PER_INCH * self.host.figure.get_figwidth()),
        )
        words = [text.strip() for text in (plot.labels.subtitle, plot.labels.caption) if text]
        plot.labels.caption = " ".join(f"{text.removesuffix('.')}." for text in words if text)
        plot.labels.subtitle = None
        return plot

    def _fit_axis_titles(self, plot: Any) -> None:
        """Break the axes' titles where they would reach out of the box, and bring them closer."""
        size = text_style(plot.theme, "axis_title")["size"]
        rooms = _FRAME_SHARE * np.multiply(self.box.size, self.host.room)
        if isinstance(plot.coordinates, coord_flip):
            rooms = rooms[::-1]
        for labels in (plot.labels, getattr(plot, "built", plot).labels):
            for name, room in zip("xy", rooms, strict=True):
                if isinstance(title := getattr(labels, name), str):
                    setattr(labels, name, wrapped(title, size, room, has_mathtext(plot)))
        for name, side in (("axis_title_x", "t"), ("axis_title_y", "r")):
            if not plot.theme.themeables.is_blank(name):
                margin: Any = {side: _MARGIN, "unit": "pt"}
                plot += theme(**{name: element_text(margin=margin)})

    def _place(self) -> None:
        cell = self.cover(0).transformed(shares_to_points(self.host.figure))
        for _ in range(2):  # A map's ticks, and so its margins, follow the size of its frame.
            frame = with_margins(cell, -self._panel.margins())
            self._panel.place(Bbox.from_bounds(*frame.p0, *np.maximum(frame.size, _LEAST_FRAME)))
        if min(frame.size) < _LEAST_FRAME and not self._has_warned:
            self._has_warned = True
            warn(
                "The inset's titles and legends leave no room for its panel. Raise its size, or "
                "add theme(legend_position='none') to it."
            )
