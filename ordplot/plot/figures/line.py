"""The biplot of a fit that has one axis."""

import numpy as np
import pandas as pd
from plotnine import aes, element_blank, geom_vline, ggplot, labs, scale_y_continuous, theme

from ordplot.ordination.ordination import Ordination
from ordplot.plot.figures.marks import count_groups, group_marks, legend_keys, point_style
from ordplot.plot.geoms.geom_cloud import geom_cloud
from ordplot.plot.geoms.geom_text_repel import geom_text_repel
from ordplot.plot.geoms.geom_vector import geom_vector
from ordplot.plot.ggbiplot import NO_TICKS
from ordplot.plot.mappings import with_levels
from ordplot.plot.palette import COLUMN_INK, GUIDE_INK
from ordplot.plot.plot import Plot
from ordplot.plot.view import View

_BAND = 3  # the height of a group's band of rows, in lines


def line_figure(
    fit: Ordination,
    color: str | None,
    shape: str | None,
    label: str | None,
    stretch: float | str,
    caption: str | None,
) -> ggplot:
    """Rows in a band for each group, spread to be seen; below them a line for each variable."""
    view, marks = View(fit, [0], stretch), group_marks(fit, color, shape)
    axis, of_variables = view.axes[0], bool(view.arrows("rows").any())
    side = "rows" if of_variables else "cols"
    points = view.whole("rows", [*marks.values(), label or ""]).iloc[: 0 if of_variables else None]
    groups = with_levels(points, [color])[color] if count_groups(fit, color) else ""
    codes, bands = pd.factorize(pd.Series(groups, points.index).astype(str), sort=True)
    # Steps of the golden ratio, in order along the axis, keep neighbours apart.
    steps = points[axis].groupby(codes).rank(method="first").to_numpy() * 0.618034 % 1
    points = points.assign(_y=-_BAND * (codes + 0.5 + 0.7 * (steps - 0.5)))
    lines = view.whole(side).assign(_arrow=view.arrows(side)).sort_values(axis, ascending=False)
    lines["_y"] = -_BAND * len(bands) - 0.7 - np.arange(len(lines))
    breaks = [*(-_BAND * (np.arange(len(bands)) + 0.5)), *lines["_y"]]
    names = [*bands, *lines["name"].astype(str)]
    notes = [caption, view.stretch_note]
    plot = Plot(points, aes(axis, "_y")) + geom_vline(xintercept=0, color=GUIDE_INK, size=0.3)
    if len(points):
        plot += [legend_keys(fit, marks), geom_cloud(aes(**marks), **point_style(len(points)))]
        plot += geom_text_repel(aes(label=label)) if label else None
    if (arrows := lines["_arrow"]).any():
        plot += geom_vector(aes(yend="_y"), lines[arrows], color=COLUMN_INK)
    if not arrows.all():
        plot += geom_cloud(data=lines[~arrows], color=COLUMN_INK, shape="^", size=1.2)
    depth = _BAND * len(bands) + len(lines) + 0.2 * bool(len(lines))
    plot += [
        scale_y_continuous(breaks=breaks, labels=names, limits=(-depth, 0), expand=(0, 0.1)),
        labs(x=view.titles[0], y="", caption=" ".join(filter(None, notes)) or None),
        theme(figure_size=(5.6, max(0.9 + 0.2 * depth, 2.4)), axis_ticks_major_y=element_blank()),
    ]
    return plot if fit._model.has_units else plot + NO_TICKS
