"""`geom_projection` drops perpendiculars from points to an axis."""

from typing import Any

import numpy as np
import pandas as pd
from plotnine import geom_segment

from ordplot.errors import InputError, quoted, suggestion
from ordplot.numerics.arrays import Array, divide
from ordplot.plot.geoms.inks import line_aesthetics, xy
from ordplot.plot.grammar.view import View


def _feet(points: Array, direction: Array) -> dict[str, Array]:
    """Project points onto a line through the origin, as the columns ``xend`` and ``yend``."""
    x, y = np.outer(direction, divide(points @ direction, direction @ direction))
    return {"xend": x, "yend": y}


class geom_projection(geom_segment):
    """Draw a line from each point p to its foot b·(p·b)/‖b‖² on an axis through the origin.

    Parameters
    ----------
    onto : label or pair, default (1, 0)
        The direction b as (x, y) or, in a `ggbiplot`, the label of an element of the other side.
    **kwargs
        Fixed values of the aesthetics below, and plotnine's layer arguments, such as ``position``,
        ``na_rm``, ``inherit_aes`` and ``show_legend``.

    Other Parameters
    ----------------
    lineend : default "butt"
    arrow : default None
    x, y : aesthetics, required
    alpha : aesthetic, default 1
    color : aesthetic, default "#8A96A3"
    linetype : aesthetic, default "dotted"
    size : aesthetic, default 0.3

    Examples
    --------
    >>> fit = op.pca(op.datasets.load("us_arrests").iloc[:, :4], scale=True)
    >>> plot = op.ggbiplot(fit) + op.geom_cols_axis(subset=["Rape"])
    >>> figure = (plot + op.geom_rows_projection(onto="Rape", subset=["Nevada"])).draw()
    """

    DEFAULT_AES = line_aesthetics("#8A96A3", 0.3, "dotted")
    REQUIRED_AES = {"x", "y"}
    DEFAULT_PARAMS = geom_segment.DEFAULT_PARAMS | {"onto": (1, 0)}
    is_straight = True

    def with_view(
        self, view: View, side: str, frame: pd.DataFrame
    ) -> tuple[pd.DataFrame, dict[str, str]]:
        """Look the direction up, and find the feet before any scale is reversed."""
        onto = self.params["onto"]
        if np.ndim(onto) == 0:
            other = "cols" if side == "rows" else "rows"
            others = pd.DataFrame(view.places(other), view.core.side(other).notes.index)
            if onto not in others.index:
                raise InputError(
                    f"There is no {quoted(onto)} to project onto. {suggestion(onto, others.index)}"
                )
            onto = others.loc[[onto]].to_numpy()[0]
        feet = _feet(view.places(side), np.asarray(onto, dtype=float))
        return frame.assign(_x=feet["xend"], _y=feet["yend"]), {"xend": "_x", "yend": "_y"}

    def setup_data(self, data: pd.DataFrame) -> pd.DataFrame:
        if "xend" in data:  # `with_view` has found the feet
            return data
        onto: Any = self.params["onto"]
        if np.shape(onto) != (2,):
            raise InputError("Outside a ggbiplot, onto must be a direction such as (1, 0.5).")
        return data.assign(**_feet(xy(data), np.asarray(onto, dtype=float)))
