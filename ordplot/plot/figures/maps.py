"""Several maps of the same objects, side by side."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd
from plotnine import aes, facet_wrap, ggplot, labs, theme

from ordplot.analysis.coordinates import coordinates, same_objects
from ordplot.analysis.quality.compare import Comparison
from ordplot.errors import InputError
from ordplot.inputs.hints import MatrixLike, Setting, Style
from ordplot.inputs.proximities import as_dissimilarity
from ordplot.methods.scaling.tsne import tsne
from ordplot.numerics.alignment import align, padded
from ordplot.ordination.ordination import Ordination
from ordplot.plot.drawing.plot import Plot
from ordplot.plot.figures.marks import cloud, row_marks
from ordplot.plot.geoms.geom_text_repel import geom_text_repel
from ordplot.plot.geoms.inks import with_defaults
from ordplot.plot.grammar.coord import coord_biplot
from ordplot.plot.grammar.spelling import either_spelling
from ordplot.plot.grammar.view import View
from ordplot.plot.page.sizing import within_page


def side_by_side(fits: dict[str, Ordination], color: Any, label: bool) -> ggplot:
    """Each map turned to match the first, and scaled to fill its panel. So there are no ticks."""
    first, marks, fixed = row_marks(next(iter(fits.values())), color=color)
    view = View(first, list(range(min(len(first.axes), 2))), 1)
    notes = view.whole("rows", marks.values())
    target = coordinates(first, as_shown=True).iloc[:, :2]
    panels = []
    for name, fit in fits.items():
        coords = coordinates(fit, as_shown=True).iloc[:, :2]
        xy = padded(coords.to_numpy()[same_objects(target.index, coords.index)], 2)
        xy = align(target.to_numpy(), xy)(xy)
        x, y = ((xy - (xy.min(axis=0) + xy.max(axis=0)) / 2) / np.ptp(xy, axis=0).max()).T
        panels.append(notes.assign(_x=x, _y=y, _map=name))
    frame = pd.concat(panels)
    frame["_map"] = pd.Categorical(frame["_map"], list(fits))
    across = 2 if len(fits) == 4 else min(len(fits), 3)
    plot = Plot(frame, aes("_x", "_y"), labelled=True, groups_of=view)
    plot.has_ticks = False
    if len(fits) > 1:
        plot.note("Each map is turned, mirrored and scaled to match the first.")
    return (
        plot
        + cloud(3 * len(notes), marks, **fixed)
        + (with_defaults(geom_text_repel(aes(label="name")), size=6) if label else None)
        + facet_wrap("_map", ncol=across)
        + coord_biplot()
        + labs(x="", y="")
        + theme(
            figure_size=within_page(7.2, 6.6 / across * -(-len(fits) // across) + 0.3),
        )
    )


@either_spelling
def comparison_figure(result: Comparison, *, color: Any = None, label: bool = False) -> ggplot:
    """The figure of a `compare`."""
    return side_by_side(result.fits, color, label)


@either_spelling
def perplexity_plot(
    x: MatrixLike,
    perplexities: Sequence[float] | None = None,
    *,
    color: Style = None,
    **options: Setting,
) -> ggplot:
    """A grid of t-SNE maps, one for each perplexity. Trust what they have in common.

    Parameters
    ----------
    x : Dissimilarity, matrix or table
    perplexities : sequence of float, optional
        By default those of 2, 5, 10, 30, 50 and 100 that the number of rows allows.
    color : str, optional
        Of the rows: an annotation, a fitted variable, ``"cos2"``, ``"contribution"``, an
        expression in these, a value for each row, or one style such as ``"red"`` or 0.5. For
        colours, whole numbers with up to eight values are groups. More than eight groups also get
        shapes.
    **options
        Passed to `tsne`.

    Returns
    -------
    plotnine.ggplot

    Examples
    --------
    >>> table = op.datasets.load("diabetes")
    >>> figure = op.perplexity_plot(table, [5, 30], color="group", scale=True).draw()
    """
    reading = {"metric": None, "columns": None, "scale": False, "missing": "raise"}
    given: dict[str, Any] = {name: options.pop(name, value) for name, value in reading.items()}
    d = as_dissimilarity(x, **given)
    if perplexities is None:
        perplexities = [p for p in (2, 5, 10, 30, 50, 100) if p <= (len(d) - 1) / 3] or [1]
    if not len(perplexities):
        raise InputError("Give at least one perplexity.")
    fits = {f"Perplexity {p:g}": tsne(d, perplexity=p, **options) for p in perplexities}
    return side_by_side(fits, color, False)
