"""The columns' own scale along the top and right edges, which plotnine 0.15 cannot draw."""

from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np
from matplotlib.ticker import FixedFormatter, FixedLocator
from matplotlib.transforms import Bbox
from plotnine import element_text, theme

from ordplot.numerics.arrays import Array
from ordplot.plot import internals
from ordplot.plot.grammar.coord import is_linear, transforms
from ordplot.plot.grammar.ticks import common_ticks
from ordplot.plot.style.legends import legend_side
from ordplot.plot.style.lettering import text_width

_TICK, _PAD = 2.2, 2.0  # points


@dataclass
class ColumnScale:
    """Outside the outer panels, beyond any strips."""

    plot: Any
    stretch: float
    ink: str

    def _size(self, name: str) -> float:
        """The size of an edge's numbers, or 0 if the theme has none on that axis."""
        element = f"axis_text_{name}"
        blank = internals.is_blank(self.plot, element)
        return 0 if blank else float(self.plot.theme.getp((element, "size"), 7))

    def _ticks(self, panel: Any) -> list[tuple[Array, list[str]]]:
        ends = [
            back(view.range) / self.stretch
            for (_, back), view in zip(transforms(self.plot), (panel.x, panel.y), strict=True)
        ]
        if not is_linear(self.plot):  # each axis has its own spacing, so follow its own ticks
            ticks = [
                [float(f"{value:.1g}") for value in back(view.breaks) / self.stretch]
                for (_, back), view in zip(transforms(self.plot), (panel.x, panel.y), strict=True)
            ]
            return [(np.array(values), [f"{value:g}" for value in values]) for values in ticks]
        most = getattr(self.plot.coordinates, "most_ticks", 0) or 8
        return common_ticks(np.sort(ends), most, 0.04)

    def make_room(self) -> None:
        """Widen the gaps above the panel and to its right, for plotnine's own layout to keep."""
        plot, side = self.plot, legend_side(self.plot)
        numbers = self._ticks(internals.built(plot).layout.panel_params[0])[1][1]
        width = max((text_width(number, self._size("y")) for number in numbers), default=0)
        rooms = {"top": self._size("x"), "right": width}
        for edge, room in rooms.items():
            if not room:
                continue
            room += _TICK + _PAD
            headings = [name for name in ("subtitle", "title") if plot.labels.get(name, "")]
            headings = [name for name in headings if not internals.is_blank(plot, f"plot_{name}")]
            if edge == "top" and side != "top" and headings:
                gap = element_text(margin={"b": room + 4, "unit": "pt"})
                plot += theme(**{f"plot_{headings[0]}": gap})
            else:
                name = "legend_box_spacing" if side == edge else f"plot_margin_{edge}"
                share = room / (72 * plot.theme.getp("figure_size")[0])
                plot += theme(**{name: plot.theme.getp(name) + share})

    def draw(self) -> None:
        """Add the scale to each panel. As with the rows' scale, inner panels share it."""
        plot, layout = self.plot, internals.built(self.plot).layout
        cells = layout.layout[["ROW", "COL"]].to_numpy()
        for ax, panel, cell in zip(plot.axs, layout.panel_params, cells, strict=True):
            outer = (cell[0] == 1, cell[1] == cells[:, 1].max())
            for name, shown, functions, ticks in zip(
                "xy", outer, transforms(plot), self._ticks(panel), strict=True
            ):
                if self._size(name):
                    self._edge(ax, name, shown, functions, ticks)

    def _edge(self, ax: Any, name: str, shown: bool, functions: Any, ticks: Any) -> None:
        plot, (forth, back), side = self.plot, functions, {"x": "top", "y": "right"}[name]
        edge = getattr(ax, f"secondary_{name}axis")(
            side,
            functions=(
                lambda place: back(place) / self.stretch,
                lambda value: forth(np.multiply(value, self.stretch)),
            ),
        )
        edge.spines[side].set_visible(False)
        edge.set_axes_locator(partial(_beyond_strips, plot, ax, name))
        axis = getattr(edge, f"{name}axis")
        axis.set_major_locator(FixedLocator(list(ticks[0])))
        axis.set_major_formatter(FixedFormatter(ticks[1]))
        axis.set_minor_locator(FixedLocator([]))
        axis.set_tick_params(
            colors=self.ink,
            labelsize=self._size(name),
            labelfontfamily=plot.theme.getp((f"axis_text_{name}", "family"), None),
            length=0 if internals.is_blank(plot, f"axis_ticks_major_{name}") else _TICK,
            width=0.5,
            pad=_PAD,
        )
        edge.set_visible(shown)


def _beyond_strips(plot: Any, ax: Any, name: str, edge: Any, renderer: Any) -> Bbox:
    """A line along the top or the right of a panel together with its strip."""
    box, outward = ax.bbox.frozen().get_points(), int(name == "x")
    for patch in internals.strip_backgrounds(plot, name):
        strip = patch.get_window_extent(renderer).get_points()
        if patch.get_visible() and np.allclose(
            strip[0], np.where([outward, 1 - outward], box[0], box[1]), atol=3
        ):
            box[1, outward] = strip[1, outward]
            break
    box[0, outward] = box[1, outward] - 1e-6
    return Bbox(box).transformed(ax.figure.transFigure.inverted())
