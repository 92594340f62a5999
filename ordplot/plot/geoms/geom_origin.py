"""`geom_origin` marks the origin."""

from typing import Any

import pandas as pd
from plotnine import aes
from plotnine.geoms.geom import geom

from ordplot.errors import check_choice
from ordplot.inputs.hints import Setting
from ordplot.plot.geoms.inks import LAYER_PARAMS, draw_lines, line_aesthetics
from ordplot.plot.labels.scene import GUIDE
from ordplot.plot.style.palette import GUIDE_INK

_ARM = 0.02  # the length of each arm of the cross, as a share of the panel's shorter side


class geom_origin(geom):
    """Draw faint lines through the origin, or a small cross on it.

    Parameters
    ----------
    mark : {"lines", "cross"}, default "lines"
    **kwargs
        Fixed values of the aesthetics below, and plotnine's layer arguments, such as ``position``,
        ``na_rm``, ``inherit_aes`` and ``show_legend``.

    Other Parameters
    ----------------
    alpha : aesthetic, default 1
    color : aesthetic, default "#D4D4D4"
    linetype : aesthetic, default "solid"
    size : aesthetic, default 0.25

    Examples
    --------
    >>> fit = op.cmds(op.datasets.load("us_cities"))
    >>> figure = (op.ggbiplot(fit) + op.geom_origin() + op.geom_rows_point()).draw()
    """

    DEFAULT_AES = line_aesthetics("#D4D4D4", 0.25)
    REQUIRED_AES = {"x", "y"}
    DEFAULT_PARAMS = LAYER_PARAMS | {"mark": "lines"}

    def __init__(self, *, mark: str = "lines", **kwargs: Setting) -> None:
        check_choice("mark", mark, ("lines", "cross"))
        options: dict[str, Any] = {"inherit_aes": False, "show_legend": False, "mark": mark}
        if mark == "cross":
            options |= {"color": GUIDE_INK, "size": 0.5}
        super().__init__(aes("x", "y"), pd.DataFrame({"x": [0.0], "y": [0.0]}), **options | kwargs)

    def draw_panel(self, data: pd.DataFrame, panel_params: Any, coord: Any, ax: Any) -> None:
        x, y = panel_params.x.range, panel_params.y.range
        if self.params["mark"] == "cross":
            arm = _ARM * min(x[1] - x[0], y[1] - y[0])
            x = y = (-arm, arm)
        lines = [[(x[0], 0), (x[1], 0)], [(0, y[0]), (0, y[1])]]
        draw_lines(ax, lines, data.iloc[[0, 0]], self.params, gid=GUIDE)
