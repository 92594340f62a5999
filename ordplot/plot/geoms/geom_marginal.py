"""`geom_marginal` draws each group's distribution in a band above the panel and one beside it."""

from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.cbook import boxplot_stats
from matplotlib.collections import PolyCollection
from plotnine.geoms.geom import geom

from ordplot.errors import InputError
from ordplot.numerics.arrays import Array
from ordplot.plot import internals
from ordplot.plot.geoms.inks import LAYER_PARAMS, draw_lines, line_aesthetics, rgba
from ordplot.plot.grammar import edges
from ordplot.plot.style.palette import ROW_INK
from ordplot.remedies import Option

# Lengths in points.
_GAP = 2.5  # between a band and what lies inside it
_BAND_SHARE = 0.11  # of the room of a panel
_BAND_LIMITS = (16, 36)
_BOX_THICKNESS = 6.5  # for each group
_THICKEST = 0.25  # the share of a panel's room that boxes may take

_GRID_POINTS = 256
_KERNEL_REACH = 3  # bandwidths past the outermost points
_HEADROOM = 0.95  # the height of the tallest curve in its band
_BOX_HALF_HEIGHT = 0.36  # of a group's lane

# A drawing of one group: the outline to fill, and further lines. Heights are from 0 to 1.
Drawing = tuple[Array, list[Array]]


def _densities(samples: list[Array], lanes: Array) -> list[Drawing]:
    """Draw Gaussian kernel densities of area 1, with Silverman's bandwidth as in R."""
    from scipy.ndimage import gaussian_filter1d

    curves = []
    for values in samples:
        spread = values.std(ddof=1) if np.ptp(values) else 0.0
        quartile_spread = np.ptp(np.quantile(values, (0.25, 0.75))) / 1.34
        bandwidth = 0.9 * min(spread, quartile_spread or spread) * len(values) ** -0.2
        if not bandwidth:
            curves.append(np.array([[values[0], np.nan]]))  # All its points are on one spot.
            continue
        reach = _KERNEL_REACH * bandwidth
        ends = (values.min() - reach, values.max() + reach)
        heights, bin_edges = np.histogram(values, _GRID_POINTS, ends, density=True)
        step = bin_edges[1] - bin_edges[0]
        smooth = gaussian_filter1d(heights, bandwidth / step, mode="constant")
        curves.append(np.column_stack([bin_edges[:-1] + step / 2, smooth]))
    return _standing(curves)


def _histograms(samples: list[Array], lanes: Array) -> list[Drawing]:
    """Draw the groups' counts in the same bins, of which there are as many as Rice's rule gives."""
    bin_edges = np.histogram_bin_edges(np.concatenate(samples), "rice")
    steps = bin_edges.repeat(2)[1:-1]
    counts = [np.histogram(values, bin_edges)[0] for values in samples]
    return _standing([np.column_stack([steps, each.repeat(2)]) for each in counts])


def _standing(curves: list[Array]) -> list[Drawing]:
    """Scale curves alike, and bring both ends down to the base. A NaN stands for a spike."""
    tallest = np.nan_to_num(np.concatenate(curves)[:, 1]).max() or 1
    drawings: list[Drawing] = []
    for curve in curves:
        scaled = np.nan_to_num(curve * (1, _HEADROOM / tallest), nan=_HEADROOM)
        drawings.append((np.vstack([(curve[0, 0], 0), scaled, (curve[-1, 0], 0)]), []))
    return drawings


def _boxes(samples: list[Array], lanes: Array) -> list[Drawing]:
    """Draw Tukey's boxes, each in a lane that is given by its middle and its height."""
    drawings = []
    for values, (middle, height) in zip(samples, lanes, strict=True):
        (box,) = boxplot_stats(values)
        low, high = middle - _BOX_HALF_HEIGHT * height, middle + _BOX_HALF_HEIGHT * height
        q1, q3 = box["q1"], box["q3"]
        outline = np.array([(q1, low), (q1, high), (q3, high), (q3, low), (q1, low)])
        lines = [
            [(box["whislo"], middle), (q1, middle)],
            [(q3, middle), (box["whishi"], middle)],
            [(box["med"], low), (box["med"], high)],
        ]
        drawings.append((outline, list(np.array(lines))))
    return drawings


KINDS: dict[str, Callable[[list[Array], Array], list[Drawing]]] = {
    "density": _densities,
    "box": _boxes,
    "histogram": _histograms,
}


class geom_marginal(geom):
    """This layer draws outside its panels, in the room that `make_room` has kept for it."""

    DEFAULT_AES = line_aesthetics(ROW_INK, 0.35) | {"alpha": 0.25, "fill": None}
    REQUIRED_AES = {"x", "y"}
    DEFAULT_PARAMS = LAYER_PARAMS | {"kind": "density"}
    is_outside = True

    def __radd__(self, other: Any) -> Any:
        if hasattr(other, "layers") and not hasattr(other, "taken_at_edges"):
            raise InputError("marginals needs one of ordplot's figures. Start from op.ggbiplot.")
        if hasattr(other, "layers") and not {"x", "y"} <= {*other.mapping, *(self.mapping or ())}:
            raise InputError(
                "marginals needs a figure that maps x and y, such as a biplot. For this one, name "
                "two columns of its data in ",
                Option("mapping"),
                ".",
            )
        return super().__radd__(other)

    def make_room(self, plot: Any, data: pd.DataFrame) -> None:
        """Widen the gaps above the panels and to their right."""
        self.plot = plot
        self.groups = np.unique(data["group"]) if len(data) else np.zeros(1)
        room = plot.room[0]
        self.thickness = float(np.clip(_BAND_SHARE * room, *_BAND_LIMITS))
        if self.params["kind"] == "box":
            self.thickness = min(_BOX_THICKNESS * len(self.groups), _THICKEST * room)
        band = self.thickness + _GAP
        self.taken = {
            name: edges.reserve(plot, edge, band) for name, edge in edges.EDGE_OF_AXIS.items()
        }
        if len(internals.built(plot).layout.panel_params) > 1:
            edges.widen(plot, "panel_spacing_x", band + _GAP)
            edges.widen(plot, "panel_spacing_y", band + _GAP)

    def draw_panel(self, data: pd.DataFrame, panel_params: Any, coord: Any, ax: Any) -> None:
        groups = coord.transform(data, panel_params).groupby("group")
        styles = groups.head(1).sort_values("group")
        # A group has the same lane in every facet, and the first is outermost.
        lane = 1 / len(self.groups)
        middles = 1 - lane * (np.searchsorted(self.groups, styles["group"]) + 0.5)
        lanes = np.column_stack([middles, np.full(len(middles), lane)])
        for name in "xy":
            samples = [values.to_numpy(dtype=float) for _, values in groups[name]]
            drawings = KINDS[self.params["kind"]](samples, lanes)
            self._draw(self._add_band(ax, name), drawings, styles, is_upright=name == "y")

    def _add_band(self, ax: Any, name: str) -> Any:
        """Add bare axes that share a panel's "x" or "y", and follow it wherever it goes."""
        cell = ax.get_subplotspec()
        is_outer = cell.is_first_row() if name == "x" else cell.is_last_col()
        start = _GAP + (self.taken[name] if is_outer else 0)
        locate = partial(edges.band_beyond, self.plot, ax, name, start, start + self.thickness)
        band = ax.figure.add_axes((0, 0, 1, 1), **{f"share{name}": ax})
        band.set_axes_locator(lambda _, renderer: locate(renderer))
        band.set_axis_off()
        band.set(**{"ylim" if name == "x" else "xlim": (-0.02, 1)})  # The base line shows whole.
        return band

    def _draw(
        self, band: Any, drawings: list[Drawing], styles: pd.DataFrame, *, is_upright: bool
    ) -> None:
        way = -1 if is_upright else 1
        fills = rgba(styles["fill"].fillna(styles["color"]), styles["alpha"])
        outlines = [outline[:, ::way] for outline, _ in drawings]
        band.add_collection(PolyCollection(outlines, facecolors=fills), autolim=False)
        lines = [line[:, ::way] for outline, more in drawings for line in (outline, *more)]
        owners = np.repeat(np.arange(len(drawings)), [1 + len(more) for _, more in drawings])
        draw_lines(band, lines, styles.iloc[owners].assign(alpha=1), self.params)
