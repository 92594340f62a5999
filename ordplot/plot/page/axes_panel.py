"""This module makes a panel of a function that draws on a matplotlib `Axes`."""

from collections.abc import Callable
from typing import Any

import matplotlib as mpl
import numpy as np
from matplotlib.figure import Figure
from matplotlib.transforms import Bbox, BboxTransform

from ordplot.errors import InputError
from ordplot.numerics.arrays import Array
from ordplot.plot.internals import SIZE_FACTOR, sharing
from ordplot.plot.internals.plots import POINTS_PER_INCH
from ordplot.plot.page.panel import margins_between, shares_to_points
from ordplot.plot.page.sizing import frame_height
from ordplot.plot.style import palette
from ordplot.plot.style.theme import THEME_SIZE, text_style

_PADDING = 5.0  # points around all that is drawn, as a plot has
_TICK_LENGTH = 2.2  # points
_LINE_WIDTH = 0.45 * SIZE_FACTOR  # that of an arrow in a biplot
_MARKER_SIZE = 3.5  # points


class AxesPanel:
    """This calls the function once, and afterwards moves whatever axes it made together."""

    def __init__(self, draw: Callable[[Any], Any], figure: Figure, cell: Bbox, theme: Any) -> None:
        self.figure = figure
        self.frame = cell  # in shares of the figure's sides
        earlier = list(figure.axes)
        with mpl.rc_context(_settings(theme)):
            ax = figure.add_axes(cell.bounds)
            answer = draw(ax)
            # Colour bars and twins count too.
            self.axes = [each for each in figure.axes if each not in earlier]
            for each in self.axes:
                each.get_tightbbox()  # Ticks are made when first needed, in the fonts of that time.
        if hasattr(answer, "layers") and hasattr(answer, "theme"):
            raise InputError(
                "A function in panels must draw on the Axes that it is given, and this one "
                "returned a plot. Put the plot itself in the row."
            )
        self.ax = ax
        self._limits = np.array([ax.get_xlim(), ax.get_ylim()])

    def wished_height(self, width: float) -> float:
        """Give the height that suits a frame of this width."""
        return frame_height(THEME_SIZE, width)

    def margins(self) -> Array:
        """Measure the room that the ticks, titles and legends need around the frame."""
        renderer = sharing.renderer_of(self.figure)
        frame = self.frame.transformed(self.figure.transFigure)
        boxes = [ax.get_tightbbox(renderer) for ax in self.axes]
        whole = Bbox.union([frame, *filter(None, boxes)])
        return margins_between(frame, whole) * POINTS_PER_INCH / self.figure.dpi + _PADDING

    def place(self, frame: Bbox) -> None:
        """Put the frame in a box, which is given in points."""
        shares = frame.transformed(shares_to_points(self.figure).inverted())
        move = BboxTransform(self.frame, shares)
        places = [ax.get_position(original=True).transformed(move) for ax in self.axes]
        for ax, place in zip(self.axes, places, strict=True):
            ax.set_position(place)
        self.frame = shares
        self._widen_map()

    def _widen_map(self) -> None:
        """Widen the limits of axes that have a fixed aspect, so that they fill their frame."""
        ax = self.ax
        is_linear = ax.name == "rectilinear" and ax.get_xscale() == ax.get_yscale() == "linear"
        aspect = ax.get_aspect()
        if aspect == "auto" or not is_linear or ax.images or ax.get_adjustable() != "box":
            return
        sides = ax.get_position(original=True).size * self.figure.get_size_inches()
        halves = np.diff(self._limits).ravel() / 2
        units_per_inch = abs(halves) * (1, aspect) / sides
        widened = halves * units_per_inch.max() / units_per_inch
        x_limits, y_limits = self._limits.mean(axis=1)[:, None] + np.outer(widened, (-1, 1))
        ax.set(xlim=x_limits, ylim=y_limits)


def _settings(theme: Any) -> Any:
    """Translate a theme into matplotlib's settings."""
    ticks = text_style(theme, "axis_text")
    titles = text_style(theme, "axis_title")
    is_grey = getattr(theme, "greyscale", False)
    colors = palette.greys(len(palette.COLORS)) if is_grey else palette.COLORS
    settings = {
        "font.family": ticks["family"],
        "font.size": ticks["size"],
        "text.color": titles["color"],
        "text.parse_math": False,
        "axes.labelsize": titles["size"],
        "axes.labelcolor": titles["color"],
        "axes.titlesize": text_style(theme, "plot_title")["size"],
        "axes.titlelocation": "left",
        "axes.edgecolor": ticks["color"],
        "axes.linewidth": 0.6,
        "axes.prop_cycle": mpl.rcsetup.cycler(color=colors),
        "legend.fontsize": ticks["size"],
        "legend.frameon": False,
        "lines.linewidth": _LINE_WIDTH,
        "lines.markersize": _MARKER_SIZE,
    }
    for axis in ("xtick", "ytick"):
        settings[f"{axis}.labelsize"] = ticks["size"]
        settings[f"{axis}.color"] = ticks["color"]
        settings[f"{axis}.major.size"] = _TICK_LENGTH
        settings[f"{axis}.major.width"] = 0.5
        settings[f"{axis}.major.pad"] = 2
    return settings
