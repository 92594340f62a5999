"""This module draws two maps laid over each other."""

import pandas as pd
from plotnine import aes, ggplot, labs, scale_fill_manual

from ordplot.analysis.quality.procrustes import Procrustes
from ordplot.numerics.alignment import padded
from ordplot.plot.drawing.plot import Plot
from ordplot.plot.figures.marks import point_style
from ordplot.plot.geoms.geom_cloud import geom_cloud
from ordplot.plot.geoms.geom_text_repel import geom_text_repel
from ordplot.plot.geoms.geom_vector import geom_vector
from ordplot.plot.grammar.coord import coord_biplot
from ordplot.plot.style.palette import ROW_INK

_MOST_NAMED_UNASKED = 30


def procrustes_figure(result: Procrustes, *, label: bool | None = None) -> ggplot:
    """Draw an arrow from each aligned point to its match, on the first two axes."""
    x, y = padded(result.target.to_numpy()[:, :2], 2).T
    xend, yend = padded(result.aligned.to_numpy()[:, :2], 2).T
    labels = result.target.index
    frame = pd.DataFrame({"x": x, "y": y, "xend": xend, "yend": yend, "name": labels}, labels)
    frame["residual"] = result.residuals.to_numpy()
    both_maps = pd.concat([frame.assign(x=xend, y=yend, map="Aligned"), frame.assign(map="Target")])

    style = point_style(len(frame)) | {"stroke": 0.3}  # white points need their rims
    plot = Plot(frame, aes("x", "y"), labelled=True)
    plot += geom_cloud(aes(fill="map"), both_maps, **style)
    plot += geom_vector(aes(xend="xend", yend="yend"), size=0.3, head=3.5)
    if label is None:
        label = len(frame) <= _MOST_NAMED_UNASKED
    if label:
        plot += geom_text_repel(aes(label="name", priority="residual"))

    titles = [*map(str, result.target.columns), ""]  # there may be only one axis
    return (
        plot
        + scale_fill_manual(["white", ROW_INK])
        + coord_biplot()
        + labs(x=titles[0], y=titles[1], fill="", subtitle=f"Procrustes m² = {result.m2:.3f}")
    )
