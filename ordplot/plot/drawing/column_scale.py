"""This module draws the columns' own scale along the top and right, as plotnine 0.15 cannot."""

from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np
from matplotlib.ticker import FixedFormatter, FixedLocator

from ordplot.plot import internals
from ordplot.plot.grammar import edges
from ordplot.plot.grammar.coord import AxisTransform, is_linear, transforms
from ordplot.plot.grammar.ticks import Ticks, common_ticks
from ordplot.plot.style.lettering import text_width
from ordplot.plot.style.minus import with_minus_signs

_TICK_LENGTH = 2.2  # points
_TICK_PADDING = 2.0  # points between a tick and its number
_USUAL_MOST_TICKS = 8
_CLEAR_SHARE = 0.04  # of each end of an edge, so that the numbers do not meet in the corner
_HAIRLINE = 1e-6  # points; matplotlib cannot place axes of no thickness


@dataclass
class ColumnScale:
    """These ticks and numbers give the true values of stretched columns.

    They stand outside the outer panels, beyond the facets' titles.
    """

    plot: Any
    stretch: float
    ink: str

    def make_room(self) -> None:
        """Widen the gaps above the panel and to its right, for plotnine's own layout to keep."""
        first_panel = internals.built(self.plot).layout.panel_params[0]
        _, right_ticks = self._ticks(first_panel)
        widths = [text_width(number, self._text_size("y")) for number in right_ticks.labels]
        for edge, text_room in (("top", self._text_size("x")), ("right", max(widths, default=0))):
            if text_room:
                edges.reserve(self.plot, edge, text_room + _TICK_LENGTH + _TICK_PADDING)

    def draw(self) -> None:
        """Add the scale to each panel. As with the rows' scale, only outer panels show it."""
        layout = internals.built(self.plot).layout
        cells = layout.layout[["ROW", "COL"]].to_numpy()
        last_column = cells[:, 1].max()
        panels = zip(self.plot.axs, layout.panel_params, cells, strict=True)
        for ax, panel, (row, column) in panels:
            is_outer = {"x": row == 1, "y": column == last_column}
            axes = zip("xy", transforms(self.plot), self._ticks(panel), strict=True)
            for name, transform, ticks in axes:
                if self._text_size(name):
                    edge = self._add_edge(ax, name, transform, ticks)
                    edge.set_visible(is_outer[name])

    def _text_size(self, name: str) -> float:
        """Give the size of the numbers along "x" or "y", or 0 if the theme has none there."""
        element = f"axis_text_{name}"
        if internals.is_blank(self.plot, element):
            return 0
        return float(self.plot.theme.getp((element, "size"), 7))

    def _ticks(self, panel: Any) -> list[Ticks]:
        """Choose the ticks along the top and the right of a panel, in the columns' true values."""
        axes = list(zip(transforms(self.plot), (panel.x, panel.y), strict=True))
        if is_linear(self.plot):
            ranges = [transform.inverse(axis.range) / self.stretch for transform, axis in axes]
            most = getattr(self.plot.coordinates, "most_ticks", 0) or _USUAL_MOST_TICKS
            return common_ticks(np.sort(ranges), most, _CLEAR_SHARE)
        # Each axis has its own spacing, so take round numbers near its own ticks.
        ticks = []
        for transform, axis in axes:
            exact = transform.inverse(axis.breaks) / self.stretch
            values = [float(f"{value:.1g}") for value in exact]
            ticks.append(
                Ticks(np.array(values), with_minus_signs(f"{value:g}" for value in values))
            )
        return ticks

    def _add_edge(self, ax: Any, name: str, transform: AxisTransform, ticks: Ticks) -> Any:
        """Add matplotlib's secondary axis for "x" or "y" to a panel, and return it."""

        def to_value(place: Any) -> Any:
            return transform.inverse(place) / self.stretch

        def to_place(value: Any) -> Any:
            return transform.forward(np.multiply(value, self.stretch))

        side = edges.EDGE_OF_AXIS[name]
        add_secondary = ax.secondary_xaxis if name == "x" else ax.secondary_yaxis
        edge = add_secondary(side, functions=(to_value, to_place))
        edge.spines[side].set_visible(False)
        locate = partial(edges.band_beyond, self.plot, ax, name, -_HAIRLINE, 0)
        edge.set_axes_locator(lambda _, renderer: locate(renderer))

        axis = edge.xaxis if name == "x" else edge.yaxis
        axis.set_major_locator(FixedLocator(list(ticks.values)))
        axis.set_major_formatter(FixedFormatter(ticks.labels))
        axis.set_minor_locator(FixedLocator([]))
        has_no_marks = internals.is_blank(self.plot, f"axis_ticks_major_{name}")
        axis.set_tick_params(
            colors=self.ink,
            labelsize=self._text_size(name),
            labelfontfamily=self.plot.theme.getp((f"axis_text_{name}", "family"), None),
            length=0 if has_no_marks else _TICK_LENGTH,
            width=0.5,
            pad=_TICK_PADDING,
        )
        return edge
