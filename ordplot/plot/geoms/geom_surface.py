"""`geom_surface` draws the contours of a smooth surface."""

from typing import Any

import numpy as np
import pandas as pd
from matplotlib.path import Path
from matplotlib.ticker import MaxNLocator
from plotnine import aes
from plotnine.geoms.geom import geom

from ordplot.errors import InputError, check_count
from ordplot.inputs.frames import aligned
from ordplot.inputs.hints import Setting, Values
from ordplot.numerics.arrays import Array
from ordplot.numerics.shapes import hull
from ordplot.numerics.surface import smooth_surface
from ordplot.plot.geoms.inks import LAYER_PARAMS, draw_lines, line_aesthetics, xy
from ordplot.plot.grammar.view import View
from ordplot.plot.labels.placer import Placer
from ordplot.plot.style.lettering import text_scale

_LEAST_POINTS = 6
_MARGIN = 0.06  # how far the surface reaches past the hull, as a share of the hull's size
_GRID_SIZE = 150  # heights along each side, enough for the contours to look smooth
_POINTS_PER_KNOT = 10
_USUAL_KNOTS = (10, 60)  # the fewest and the most, by default
_FLAT = 0.005  # a surface that explains less has only the contours of rounding errors
_ROUND_STEPS = [1, 2, 2.5, 5, 10]


class geom_surface(geom):
    """Draw labelled contours of a variable's smooth surface, like vegan's ``ordisurf``.

    The surface is a thin-plate regression spline, smoothed by restricted maximum likelihood. It
    is drawn only over the points' convex hull, with a small margin. The caption gives the share of
    the variable's variance that it explains. Where that is small, the contours mean little.

    Parameters
    ----------
    variable : str or Series
        An annotation or fitted variable, or in a `ggbiplot` values by label.
    levels : int or sequence, default 7
        About how many contours, or their values.
    knots : int, default None
        The most degrees of freedom that the surface may use: vegan's 10 for up to 100 points, and
        then one for every ten points, up to 60.
    **kwargs
        Fixed values of the aesthetics below, and plotnine's layer arguments, such as ``position``,
        ``na_rm``, ``inherit_aes`` and ``show_legend``.

    Other Parameters
    ----------------
    alpha : aesthetic, default 1
    color : aesthetic, default "#3F7F6B"
    linetype : aesthetic, default "solid"
    size : aesthetic, default 0.3

    Examples
    --------
    >>> fit = op.nmds(op.datasets.load("dune"))
    >>> depth = op.datasets.load("dune_env")["A1"]
    >>> figure = (op.ggbiplot(fit) + op.geom_surface(depth) + op.geom_rows_point()).draw()
    """

    DEFAULT_AES = line_aesthetics("#3F7F6B", 0.3) | {"z": np.nan}
    REQUIRED_AES = {"x", "y"}
    DEFAULT_PARAMS = LAYER_PARAMS | {"levels": 7, "knots": None}
    needs_plane = False

    def __init__(self, variable: Values, **kwargs: Setting) -> None:
        if isinstance(variable, str):
            self.values = None
            name: Any = variable
            column = variable
        else:
            self.values = variable
            name = getattr(variable, "name", None)
            column = "_surface"
        self.lead = "The contours explain" if name is None else f"Contours of {name} explain"
        mapping = aes(**{"z": column, **kwargs.pop("mapping", {})})
        # The style is fixed, so that the contours do not inherit the colours of the points.
        style = {key: value for key, value in self.DEFAULT_AES.items() if key != "z"}
        super().__init__(mapping, **style | {"show_legend": False} | kwargs)

    def with_view(
        self, view: View, side: str, frame: pd.DataFrame
    ) -> tuple[pd.DataFrame, dict[str, str]]:
        """Join values that were given by label."""
        if self.values is not None:
            frame = frame.assign(
                _surface=aligned(self.values, frame.index, "the surface").iloc[:, 0].array
            )
        return frame, {}

    def draw_panel(self, data: pd.DataFrame, panel_params: Any, coord: Any, ax: Any) -> None:
        data = data.dropna(subset="z")
        points = xy(coord.transform(data[["x", "y"]].copy(), panel_params))
        varies = data["z"].dtype.kind in "iuf" and data["z"].nunique() >= 2
        if not varies or len(points) < _LEAST_POINTS or len(hull(points)) < 3:
            raise InputError(
                "A surface needs a numeric variable that varies over "
                f"{_LEAST_POINTS} or more points."
            )
        z = data["z"].to_numpy(dtype=float)
        knots = self.params["knots"] or int(np.clip(len(z) // _POINTS_PER_KNOT, *_USUAL_KNOTS))
        surface = smooth_surface(points, z, check_count("knots", knots, 4, 200))
        explained = max(1 - np.var(z - surface(points)) / np.var(z), 0)
        Placer.of(ax).findings.append((self.lead, f"{explained:.0%}"))
        if explained >= _FLAT:
            self._draw_contours(surface, points, data, ax)

    def _draw_contours(self, surface: Any, points: Array, data: pd.DataFrame, ax: Any) -> None:
        """Trace a surface over the points' hull, and label the longest line of each level."""
        from contourpy import contour_generator

        corners = points[hull(points)]
        corners = corners + _MARGIN * (corners - corners.mean(axis=0))
        ticks = np.linspace(corners.min(axis=0), corners.max(axis=0), _GRID_SIZE)
        x, y = np.meshgrid(*ticks.T)
        grid = np.column_stack([x.ravel(), y.ravel()])
        is_outside = ~Path(corners).contains_points(grid)
        height = np.ma.masked_array(surface(grid), is_outside).reshape(x.shape)

        levels = self.params["levels"]
        if np.ndim(levels) == 0:
            levels = MaxNLocator(levels, steps=_ROUND_STEPS).tick_values(height.min(), height.max())
        tracer = contour_generator(x, y, height, line_type="Separate")
        style = {"color": data["color"].iloc[0], "size": 6.5 * text_scale()}
        for level in levels:
            lines: list[Any] = list(tracer.lines(level))
            if not lines:
                continue
            draw_lines(ax, lines, data.iloc[[0] * len(lines)], self.params, label=f"{level:g}")
            longest = max(lines, key=len)
            Placer.of(ax).add(longest[0], f"{level:g}", style)
