"""`heatmap` draws a square matrix, in an order that puts alike objects together."""

from typing import Any

import numpy as np
import pandas as pd
from plotnine import (
    aes,
    coord_fixed,
    element_blank,
    element_text,
    geom_raster,
    geom_text,
    ggplot,
    labs,
    scale_color_identity,
    scale_fill_gradientn,
    scale_x_continuous,
    scale_y_continuous,
    theme,
)

from ordplot.errors import InputError
from ordplot.inputs.dissimilarity import Dissimilarity, Objects
from ordplot.inputs.hints import MatrixLike
from ordplot.inputs.matrices import read_pairs
from ordplot.numerics.arrays import Array
from ordplot.ordination.ordination import Ordination, core_of
from ordplot.plot.drawing.plot import Plot
from ordplot.plot.style.theme import DefaultSize

_MOST = 1500  # objects; the optimal order takes time that grows as their cube
_MOST_NAMED = 60  # the names of more would be too small to read
_MOST_NUMBERED = 12  # the cells of more are too small to hold their values
_DARK_FROM = 0.68  # of the largest value; darker cells get white text
_DIVERGING = ["#8F3B00", "#E69F00", "#FAFAFA", "#56B4E9", "#003F66"]


def heatmap(matrix: MatrixLike, *, seriate: bool = True) -> ggplot:
    """Draw a correlation or dissimilarity matrix, ordered so that alike objects are neighbours.

    The order is that of an average-linkage tree with optimal leaf ordering. Correlations get a
    scale that is white at zero, and missing pairs are grey.

    Parameters
    ----------
    matrix : matrix, Dissimilarity or Ordination
        Of up to 1,500 objects. A zero or empty diagonal marks dissimilarities.
    seriate : bool
        False keeps the given order.

    Returns
    -------
    plotnine.ggplot

    Examples
    --------
    >>> figure = op.heatmap(op.datasets.load("qs_kendall")).draw()
    """
    square, labels = _square(matrix)
    n = len(labels)
    largest = float(np.nanmax(abs(square)))
    if square.diagonal().any():
        title = "Correlation" if np.allclose(square.diagonal(), 1) else "Similarity"
        unlikeness = np.nanmax(square) - square
        colors = _DIVERGING
        limits = (-largest, largest)
    else:
        title = "Dissimilarity"
        unlikeness = square
        colors = _DIVERGING[2:]  # from white to blue
        limits = (0, largest)

    order = _seriation(unlikeness) if seriate else np.arange(n)
    row, column = np.indices((n, n)).reshape(2, -1)
    frame = pd.DataFrame({"x": column, "y": -row, "value": square[np.ix_(order, order)].ravel()})
    names = [str(label) for label in labels[order]] if n <= _MOST_NAMED else []
    ticks = list(range(len(names)))
    font_size = float(np.interp(n, [25, _MOST_NAMED], [7.2, 4.5]))
    plot = (
        Plot(frame, aes("x", "y"))
        + geom_raster(aes(fill="value"), interpolation="nearest")
        + scale_fill_gradientn(colors, limits=limits, na_value="#9A9A9A")
        + scale_x_continuous(breaks=ticks, labels=names, expand=(0, 0))
        + scale_y_continuous(breaks=[-tick for tick in ticks], labels=names, expand=(0, 0))
        + coord_fixed()
        + labs(fill=title)
        + theme(
            axis_title=element_blank(),
            axis_ticks=element_blank(),
            axis_text=element_text(size=font_size),
            axis_text_x=element_text(rotation=90),
            figure_size=DefaultSize(5.4, 4.5),
        )
    )
    if n <= _MOST_NUMBERED:
        cells = frame.dropna()
        template = "{:.2f}" if largest < 10 else "{:.4g}"
        is_dark = cells["value"].abs() > _DARK_FROM * largest
        cells = cells.assign(
            text=cells["value"].map(template.format), ink=np.where(is_dark, "white", "black")
        )
        plot += geom_text(aes(label="text", color="ink"), cells, size=6.5 if n <= 7 else 5)
        plot += scale_color_identity()
    return plot


def _square(matrix: Any) -> tuple[Array, pd.Index]:
    """Read a matrix, or the one that a fit was made from, as a square array and its labels."""
    from scipy.spatial.distance import squareform

    if isinstance(matrix, Ordination):
        model = core_of(matrix).model
        matrix = model.dissimilarity
        if model.inner_products is not None:
            matrix = pd.DataFrame(model.inner_products, matrix.labels, matrix.labels)
    if isinstance(matrix, Dissimilarity | Objects):
        _require_few(len(matrix))
        return matrix.to_frame().to_numpy(), matrix.labels
    values, diagonal, labels = read_pairs(matrix)
    _require_few(len(labels))
    return squareform(values, checks=False) + np.diag(np.nan_to_num(diagonal)), labels


def _require_few(n: int) -> None:
    if n > _MOST:
        raise InputError(f"A heatmap can show {_MOST:,} objects, not {n:,}. Draw a sample.")


def _seriation(square: Array) -> Array:
    """Order objects by a tree of their dissimilarities. A missing pair counts as the mean."""
    from scipy.cluster.hierarchy import leaves_list, linkage

    values = square[np.triu_indices(len(square), 1)]
    values = np.where(np.isnan(values), np.nanmean(values), values)
    return leaves_list(linkage(values - min(values.min(), 0), "average", optimal_ordering=True))
