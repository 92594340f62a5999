"""This module holds what the two kinds of inset share: their box in the host's panel."""

from copy import copy
from dataclasses import dataclass
from typing import Any

import numpy as np
from matplotlib.transforms import Bbox, TransformedBbox

from ordplot.errors import InputError
from ordplot.numerics.arrays import Array
from ordplot.plot import internals
from ordplot.plot.drawing import corners
from ordplot.plot.grammar.coord import has_free_ranges
from ordplot.plot.labels.placer import Placer

LARGEST_SIZE = 0.75  # as a share of the panel's side


@dataclass(eq=False)
class Inset:
    """An inset has a place that the user gave, or else finds a corner as its host is drawn.

    The host calls `make_room` once it is built, and `draw` after its own layers.
    """

    at: str | Bbox | None
    size: float

    def __radd__(self, host: Any) -> Any:
        if not hasattr(host, "layers"):
            return NotImplemented
        if not hasattr(host, "insets"):
            raise InputError("An inset needs one of ordplot's figures. Start from op.ggbiplot.")
        host.insets = (*host.insets, copy(self))
        return host

    def draw(self) -> None:
        """Draw the inset in its host's figure."""
        raise NotImplementedError

    def sides(self, ranges: Array) -> Array:
        """Give the box's width and height, as shares of those of a panel with these ranges."""
        return np.full(2, self.size)

    def kept_clear(self) -> Array:
        """List the places that the box should not hide."""
        return corners.marks_of(self.host)

    def make_room(self, host: Any) -> None:
        """Choose the box, and have a map widen its ranges to leave it empty."""
        self.host = host
        if isinstance(self.at, Bbox):
            self.corner: str | None = None
            self.box = self.at
            return
        self._marks = self.kept_clear()
        layout = internals.built(host).layout
        if has_free_ranges(host):
            host.coordinates.zooms += (self._settle,)
            layout.setup_panel_params(host.coordinates)
        else:
            panel = layout.panel_params[0]
            self._settle(np.array([panel.x.range, panel.y.range]))

    def _settle(self, ranges: Array) -> Array:
        """Take the emptiest corner of a panel, and return the ranges at which it is empty."""
        earlier = self.host.insets[: self.host.insets.index(self)]
        taken = {each.corner for each in earlier}
        free = [corner for corner in corners.CORNERS if corner not in taken]
        offered = [str(self.at)] if self.at else free or list(corners.CORNERS)
        sides = self.sides(ranges)
        zooms = [corners.zoom_needed(self._marks, ranges, corner, sides) for corner in offered]
        self.corner = offered[int(np.argmin(zooms))]
        self.box = corners.box_in(self.corner, sides)
        return corners.zoomed(ranges, self.corner, max(min(zooms), 1))

    def cover(self, panel: int) -> Bbox:
        """Tell a facet's labels and the caption what the box hides. Give it in figure shares."""
        ax = self.host.axs[panel]
        points = corners.marks_of(self.host, only_points=True, panel=panel)
        shares = corners.in_shares(points, np.array([ax.get_xlim(), ax.get_ylim()]))
        is_hidden = ((self.box.p0 < shares) & (shares < self.box.p1)).all(axis=1)
        placer = Placer.of(ax)
        placer.covers[self] = TransformedBbox(self.box, ax.transAxes)
        placer.hidden[self] = int(is_hidden.sum())
        return self.box.transformed(ax.transAxes - ax.figure.transFigure)
