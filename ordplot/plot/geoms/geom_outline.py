"""`geom_outline` draws lightly filled outlines, such as hulls and ellipses."""

from typing import Any

import numpy as np
import pandas as pd
from matplotlib.collections import PolyCollection
from plotnine import geom_path, geom_polygon

from ordplot.numerics.arrays import Array
from ordplot.plot.geoms.inks import rgba, xy
from ordplot.plot.internals import SIZE_FACTOR


class geom_outline(geom_polygon):
    """Draw a polygon for each group. Unless it has a fill, it is filled in its edge's colour."""

    DEFAULT_AES = geom_polygon.DEFAULT_AES | {
        "color": "#666666",
        "fill": None,
        "alpha": 0.1,
        "size": 0.4,
    }

    @staticmethod
    def draw_legend(data: Any, da: Any, lyr: Any) -> Any:
        return geom_path.draw_legend({**data, "alpha": 1}, da, lyr)

    @staticmethod
    def legend_key_size(data: Any, min_size: Any, lyr: Any) -> Any:
        return 1.8 * min_size[0], min_size[1]  # long enough to show a pattern of dashes

    @staticmethod
    def shapes(data: pd.DataFrame) -> tuple[list[Array], pd.DataFrame, Array]:
        """Split the data into each group's corners, its first line for its style, and its fill."""
        data = data.sort_values("group", kind="stable")
        starts = np.flatnonzero(np.diff(data["group"], prepend=-2))
        styles = data.iloc[starts]
        fills = styles["fill"].where(styles["fill"].notna(), styles["color"])
        return np.split(xy(data), starts[1:]), styles, rgba(fills, styles["alpha"])

    def draw_panel(self, data: pd.DataFrame, panel_params: Any, coord: Any, ax: Any) -> None:
        corners, styles, fills = self.shapes(coord.transform(data, panel_params))
        shapes = PolyCollection(
            corners,
            facecolors=fills,
            edgecolors=rgba(styles["color"], 1),
            linewidths=styles["size"].to_numpy(dtype=float) * SIZE_FACTOR,
            linestyles=list(styles["linetype"]),
            zorder=self.params["zorder"],
            rasterized=self.params["raster"],
        )
        ax.add_collection(shapes, autolim=False)
