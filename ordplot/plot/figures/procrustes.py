"""Two maps laid over each other."""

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


def procrustes_figure(result: Procrustes, *, label: bool | None = None) -> ggplot:
    """An arrow from each aligned point to its match, on the first two axes."""
    (x, y), (xend, yend) = (
        padded(f.to_numpy()[:, :2], 2).T for f in (result.target, result.aligned)
    )
    columns = {"x": x, "y": y, "xend": xend, "yend": yend, "name": result.target.index}
    frame = pd.DataFrame(columns | {"residual": result.residuals.to_numpy()}, result.target.index)
    both = pd.concat([frame.assign(x=xend, y=yend, map="Aligned"), frame.assign(map="Target")])
    names = [*map(str, result.target.columns), ""]
    named = len(frame) <= 30 if label is None else label
    return (
        Plot(frame, aes("x", "y"), labelled=True)
        + geom_cloud(
            aes(fill="map"),
            both,
            **point_style(len(frame)) | {"stroke": 0.3},
        )
        + geom_vector(aes(xend="xend", yend="yend"), size=0.3, head=3.5)
        + (geom_text_repel(aes(label="name", priority="residual")) if named else None)
        + scale_fill_manual(["white", ROW_INK])
        + coord_biplot()
        + labs(x=names[0], y=names[1], fill="", subtitle=f"Procrustes m² = {result.m2:.3f}")
    )
