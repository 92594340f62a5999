"""`geom_crosshair` draws what `stat_center` computes."""

from typing import Any

import numpy as np
import pandas as pd

from ordplot.plot.geoms.geom_cloud import geom_cloud
from ordplot.plot.geoms.inks import draw_lines, xy


class geom_crosshair(geom_cloud):
    """Draw a point with a bar from xmin to xmax and one from ymin to ymax."""

    DEFAULT_AES = geom_cloud.DEFAULT_AES | {"size": 2.2}

    def draw_panel(self, data: pd.DataFrame, panel_params: Any, coord: Any, ax: Any) -> None:
        bars = coord.transform(data.copy(), panel_params).assign(size=0.5, linetype="solid")
        horizontal = np.stack([xy(bars, "xmin", "y"), xy(bars, "xmax", "y")], axis=1)
        vertical = np.stack([xy(bars, "x", "ymin"), xy(bars, "x", "ymax")], axis=1)
        draw_lines(ax, horizontal, bars, self.params)
        draw_lines(ax, vertical, bars, self.params)
        super().draw_panel(data, panel_params, coord, ax)
