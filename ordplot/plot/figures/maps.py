"""These figures set several maps of the same objects side by side."""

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

_PERPLEXITIES = (2, 5, 10, 30, 50, 100)
_NEIGHBORS_PER_PERPLEXITY = 3  # t-SNE needs this many other objects for each unit


def side_by_side(fits: dict[str, Ordination], color: Any, label: bool) -> ggplot:
    """Draw each map turned to match the first, and scaled to fill its panel, without ticks."""
    first, marks, fixed = row_marks(next(iter(fits.values())), color=color)
    view = View(first, list(range(min(len(first.axes), 2))), 1)
    notes = view.whole("rows", marks.values())
    target = coordinates(first, as_shown=True).iloc[:, :2]
    panels = []
    for name, fit in fits.items():
        x, y = _matched(fit, target).T
        panels.append(notes.assign(_x=x, _y=y, _map=name))
    frame = pd.concat(panels)
    frame["_map"] = pd.Categorical(frame["_map"], list(fits))

    plot: Any = Plot(frame, aes("_x", "_y"), labelled=True, groups_of=view)
    plot.has_ticks = False
    if len(fits) > 1:
        plot.note("Each map is turned, mirrored and scaled to match the first.")
    plot += cloud(3 * len(notes), marks, **fixed)  # a small panel is as crowded as more rows
    if label:
        plot += with_defaults(geom_text_repel(aes(label="name")), size=6)

    n_across = 2 if len(fits) == 4 else min(len(fits), 3)
    n_down = int(np.ceil(len(fits) / n_across))
    size = within_page(7.2, 6.6 / n_across * n_down + 0.3)
    plot += [facet_wrap("_map", ncol=n_across), coord_biplot(), labs(x="", y="")]
    return plot + theme(figure_size=size)


def _matched(fit: Ordination, target: pd.DataFrame) -> Any:
    """Turn a fit's first plane to match a target, and centre it in a square of side 1."""
    coords = coordinates(fit, as_shown=True).iloc[:, :2]
    places = padded(coords.to_numpy()[same_objects(target.index, coords.index)], 2)
    move = align(target.to_numpy(), places)
    places = move(places)
    middle = (places.min(axis=0) + places.max(axis=0)) / 2
    return (places - middle) / np.ptp(places, axis=0).max()


@either_spelling
def comparison_figure(result: Comparison, *, color: Any = None, label: bool = False) -> ggplot:
    """Draw the figure of a `compare`."""
    return side_by_side(result.fits, color, label)


@either_spelling
def perplexity_plot(
    x: MatrixLike,
    perplexities: Sequence[float] | None = None,
    *,
    color: Style = None,
    **options: Setting,
) -> ggplot:
    """Draw a grid of t-SNE maps, one for each perplexity. Trust what they have in common.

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
    # The dissimilarities are computed once, so the options that bear on them are taken out.
    defaults = {"metric": None, "columns": None, "scale": False, "missing": "raise"}
    reading: dict[str, Any] = {name: options.pop(name, value) for name, value in defaults.items()}
    dissimilarity = as_dissimilarity(x, **reading, transform=options.pop("transform", None))
    if perplexities is None:
        highest = (len(dissimilarity) - 1) / _NEIGHBORS_PER_PERPLEXITY
        perplexities = [value for value in _PERPLEXITIES if value <= highest] or [1]
    if not len(perplexities):
        raise InputError("Give at least one perplexity.")
    fits = {}
    for perplexity in perplexities:
        fits[f"Perplexity {perplexity:g}"] = tsne(dissimilarity, perplexity=perplexity, **options)
    return side_by_side(fits, color, label=False)
