"""This module draws a part of a panel again, larger, in a corner of it."""

from copy import copy
from dataclasses import dataclass
from functools import partial
from itertools import product
from typing import Any

import numpy as np
from matplotlib.collections import LineCollection
from matplotlib.transforms import Bbox

from ordplot.errors import InputError
from ordplot.numerics.arrays import Array
from ordplot.plot import internals
from ordplot.plot.drawing import corners
from ordplot.plot.drawing.inset_box import LARGEST_SIZE, Inset
from ordplot.plot.grammar.coord import has_free_facets, transforms
from ordplot.plot.labels.placer import Placer
from ordplot.plot.labels.scene import GUIDE
from ordplot.plot.page.record import record_of
from ordplot.plot.style.theme import text_style

_MOST_OBLONG = 1.5  # how much longer than its share one side of the box may be than the other
_LINE_WIDTH = 0.5  # points
_ABOVE_MARKS = 80  # a z-order, which is below the labels'


@dataclass(eq=False)
class Magnifier(Inset):
    """This inset has the host's own layers, on axes with narrower limits."""

    limits: Array  # the two ends of x, and then those of y, as the user gave them

    def make_room(self, host: Any) -> None:
        is_flipped = "y" in internals.built(host).layout.panel_params[0].x.aesthetics
        limits = self.limits[::-1] if is_flipped else self.limits
        ends = [way.forward(each) for way, each in zip(transforms(host), limits, strict=True)]
        self._region = Bbox(np.sort(ends).T)
        marks = corners.marks_of(host)
        if not ((self._region.p0 <= marks) & (marks <= self._region.p1)).all(axis=1).any():
            (left, right), (bottom, top) = self.limits
            raise InputError(
                f"Nothing is drawn between x = {left:g} and {right:g}, and y = {bottom:g} and "
                f"{top:g}, so the inset would be empty. Read xlim and ylim from the figure's axes."
            )
        super().make_room(host)

    def kept_clear(self) -> Array:
        return np.vstack([super().kept_clear(), self._region.corners()])

    def sides(self, ranges: Array) -> Array:
        width, height = self._region.size / np.ptp(ranges, axis=1)
        shape = np.clip(height / width, 1 / _MOST_OBLONG, _MOST_OBLONG)
        return np.minimum(self.size * np.array([1, shape]) / np.sqrt(shape), LARGEST_SIZE)

    def draw(self) -> None:
        host = self.host
        built = internals.built(host)
        layout = copy(built.layout)
        layout.axs = [self._add_axes(panel) for panel in range(len(host.axs))]
        layout.panel_params = [self._narrowed(panel) for panel in built.layout.panel_params]
        for layer in built.layers:
            if not getattr(layer.geom, "is_outside", False):
                layer.geom.draw_layer(layer.data, layout, host.coordinates)
        host.caption.magnifiers += layout.axs

    def _shown(self, ranges: Array) -> Bbox:
        """Widen the region to the shape of the box, so that both axes are magnified alike."""
        unmagnified = self.box.size * np.ptp(ranges, axis=1)
        half = unmagnified * (self._region.size / unmagnified).max() / 2
        middle = (self._region.p0 + self._region.p1) / 2
        return Bbox(np.array([middle - half, middle + half]))

    def _narrowed(self, panel: Any) -> Any:
        """Copy a panel's view, for the layers that draw up to its limits."""
        shown = self._shown(np.array([panel.x.range, panel.y.range]))
        narrowed = copy(panel)
        narrowed.x, narrowed.y = copy(panel.x), copy(panel.y)
        narrowed.x.range, narrowed.y.range = tuple(shown.intervalx), tuple(shown.intervaly)
        return narrowed

    def _add_axes(self, panel: int) -> Any:
        host = self.host
        ax = host.axs[panel]
        ink = text_style(host.theme, "axis_text")["color"]
        lens = host.figure.add_axes((0, 0, 1, 1), xticks=[], yticks=[], autoscale_on=False)
        lens.set_facecolor(host.theme.getp(("panel_background", "facecolor"), "white"))
        Placer.of(lens).magnifies = True
        lens.spines[:].set(visible=True, color=ink, linewidth=_LINE_WIDTH)
        lines = LineCollection([], colors=ink, linewidths=_LINE_WIDTH, zorder=_ABOVE_MARKS)
        lines.set(transform=ax.transAxes, gid=GUIDE)
        ax.add_collection(lines, autolim=False)
        record_of(host.figure).insets.append(partial(self._place, panel, lens, lines))
        return lens

    def _place(self, panel: int, lens: Any, lines: LineCollection) -> None:
        """Put a facet's inset in its box, and join it to an outline of what it shows."""
        ax = self.host.axs[panel]
        ranges = np.array([ax.get_xlim(), ax.get_ylim()])
        shown = self._shown(ranges)
        lens.set_position(self.cover(panel))
        lens.set(xlim=shown.intervalx, ylim=shown.intervaly)
        outline = Bbox(corners.in_shares(shown.get_points(), ranges))
        lines.set_segments([outline.corners()[[0, 1, 3, 2, 0]], *_joins(outline, self.box)])
        Placer.of(ax).magnified[self] = shown
        magnification = self.box.width / outline.width
        is_repeated = panel > 0 and not has_free_facets(self.host)
        finding = ("The inset is magnified", f"×{float(f'{magnification:.2g}'):g}")
        Placer.of(lens).findings = [] if is_repeated else [finding]


def _joins(a: Bbox, b: Bbox) -> list[Array]:
    """List the lines between like corners of two boxes that cross neither box."""
    joins = []
    for start, end, outward in zip(
        a.corners(), b.corners(), product((-1, 1), repeat=2), strict=True
    ):
        goes_out = (end - start) * outward > 0
        if goes_out[0] != goes_out[1]:
            joins.append(np.array([start, end]))
    return joins
