"""`stat_trajectory` finds the stops of each group's course."""

from typing import Any

import pandas as pd

from ordplot.errors import plural
from ordplot.plot.geoms.geom_arrow_path import geom_arrow_path
from ordplot.plot.grammar.ranks import order_ranks
from ordplot.plot.stats.outline import stat_of_points, stat_params


class stat_trajectory(stat_of_points):
    """Draw arrows through each group's points in turn, from a dot at the first.

    ``aes(order=)`` gives the turn: numbers, dates or categories, and otherwise the table's order.
    Points that tie are averaged, so replicates give their group's mean course. Points whose order
    is missing are left out, and the caption says so. ``aes(label=)`` names the stops.

    Parameters
    ----------
    **kwargs
        Fixed values of the aesthetics below, and plotnine's layer arguments, such as ``position``,
        ``na_rm``, ``inherit_aes`` and ``show_legend``.

    Other Parameters
    ----------------
    x, y : aesthetics, required
    alpha : aesthetic, default 1
    color : aesthetic, default "#3B4A5A"
    linetype : aesthetic, default "solid"
    size : aesthetic, default 0.45
    label : aesthetic, default None

    Examples
    --------
    >>> from plotnine import aes, ggplot
    >>> plot = ggplot(op.datasets.load("diabetes"), aes("relwt", "sspg", order="group"))
    >>> figure = (plot + op.stat_trajectory(aes(group=1))).draw()
    """

    DEFAULT_PARAMS = stat_params(geom_arrow_path)

    def compute_panel(self, data: pd.DataFrame, scales: Any) -> pd.DataFrame:
        ranks = order_ranks(data["order"]) if "order" in data else range(1, len(data) + 1)
        data = data.assign(order=ranks)
        if n_unplaced := int((data["order"] == 0).sum()):
            self.n_unplaced = getattr(self, "n_unplaced", 0) + n_unplaced
            points = plural(self.n_unplaced, "point")
            self.caption = f"Paths leave out {points} whose order is missing."

        stops = data[data["order"] > 0].groupby(["group", "order"], as_index=False)
        result = stops.first()
        result[["x", "y"]] = stops[["x", "y"]].mean()[["x", "y"]]
        # An aesthetic that varies within any stop is dropped for all, or it would have gaps.
        others = result.columns.difference(["x", "y", "group", "order"])
        varies = (stops[others].nunique()[others] > 1).any()
        return result.drop(columns=["order", *others[varies]])
