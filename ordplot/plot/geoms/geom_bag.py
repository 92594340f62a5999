"""`geom_bag` draws what `stat_bagplot` computes."""

from typing import Any

import pandas as pd
from plotnine import geom_path
from plotnine.geoms.geom import geom

from ordplot.plot.geoms.inks import LAYER_PARAMS, draw_lines, line_aesthetics, rgba, xy
from ordplot.plot.style.palette import ROW_INK

_SHADES = {"loop": 0.08, "bag": 0.25}  # the opacity of each part's fill


class geom_bag(geom):
    """Draw a shaded bag in a paler loop, a cross on the median, and rings on the outliers."""

    DEFAULT_AES = line_aesthetics(ROW_INK, 0.35)
    REQUIRED_AES = {"x", "y"}
    DEFAULT_PARAMS = LAYER_PARAMS
    draw_legend = staticmethod(geom_path.draw_legend)

    @staticmethod
    def draw_group(data: pd.DataFrame, panel_params: Any, coord: Any, ax: Any, params: Any) -> None:
        data = coord.transform(data, panel_params)
        zorder = params["zorder"]
        ink = rgba(data["color"][:1], data["alpha"][:1])[0]
        for part, shade in _SHADES.items():
            corners = xy(data[data["part"] == part])
            ax.fill(*corners.T, color=ink * (1, 1, 1, shade), linewidth=0, zorder=zorder)
            draw_lines(ax, [[*corners, corners[0]]], data[:1], params)

        median = xy(data[data["part"] == "median"])
        ax.scatter(*median.T, s=30, marker="+", color=ink, linewidth=1.2, zorder=zorder + 0.5)
        outliers = xy(data[data["part"] == "outlier"])
        ax.scatter(*outliers.T, s=14, facecolor="none", edgecolor=ink, linewidth=0.6, zorder=zorder)
