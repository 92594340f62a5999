"""These figures show the weights of several sources, beside the space that they share."""

from typing import Any

import numpy as np
import pandas as pd
from mizani.breaks import breaks_extended
from plotnine import (
    aes,
    element_blank,
    element_text,
    geom_line,
    geom_point,
    geom_vline,
    ggplot,
    guide_legend,
    guides,
    labs,
    scale_color_manual,
    scale_x_continuous,
    scale_y_continuous,
    theme,
)

from ordplot.errors import InputError
from ordplot.ordination.ordination import Ordination, core_of
from ordplot.plot.drawing.ggbiplot import Axes
from ordplot.plot.drawing.plot import Plot
from ordplot.plot.figures.biplot import biplot
from ordplot.plot.style.palette import COLORS, GUIDE_INK
from ordplot.plot.style.theme import DefaultSize

_MOST_NAMED = 30  # objects or sources
_LONGEST_NAME = 20  # letters of a source's name
# The letters of names that a map holds in half a column, less some for each of a source's name.
_LETTERS_BESIDE = 90
_LETTERS_LOST = 5
# These are in inches.
_LEAST_HEIGHT = 3.0
_FRAME_HEIGHT = 1.2  # of all but the sources' lines
_LINE_HEIGHT = 0.15


def fit_figure(fit: Ordination, **options: Any) -> Any:
    """Draw a fit's `biplot`, with its sources' weights if it has them."""
    figure = biplot if core_of(fit).model.sources is None else space_and_weights
    return figure(fit, **options)


def space_and_weights(fit: Ordination, **options: Any) -> Any:
    """Draw the group space, which takes `biplot`'s options, and the weights on the same axes."""
    weights = weights_figure(fit, options.get("axes", (1, 2)))
    space = biplot(fit, **options)
    sources = core_of(fit).model.sources
    assert sources is not None
    objects = fit.rows.index
    is_named = options.get("label") or len(objects) <= _MOST_NAMED
    letters_needed = sum(len(str(name)) for name in objects)
    longest_source = max(len(str(name)) for name in sources.names)
    if is_named and letters_needed > _LETTERS_BESIDE - _LETTERS_LOST * longest_source:
        return space / weights  # half a column has no room for the objects' names
    return space | weights


def weights_figure(fit: Ordination, axes: Axes = (1, 2)) -> ggplot:
    """Draw a line for each source, sorted by how much it favours the first axis over the second."""
    core = core_of(fit)
    sources = core.model.sources
    if sources is None:
        raise InputError(f"This fit ({core.model.title}) has no sources to weigh. Use indscal.")
    plane = core.plane(axes)
    n_sources = len(sources.names)
    weights = sources.stretches[:, plane]
    contrast = [1, -1][: len(plane)]  # the first weight, less the second if there is one
    order = np.argsort(weights @ contrast, kind="stable")
    axis_names = [core.basis.fitted_names[axis] for axis in plane]
    frame = pd.DataFrame(
        {
            "weight": weights[order].ravel(),
            "place": np.arange(n_sources).repeat(len(plane)),
            "axis": pd.Categorical(axis_names * n_sources, axis_names),
        }
    )

    labels = []
    if n_sources <= _MOST_NAMED:
        labels = [_short(str(name)) for name in sources.names[order]]
    title = "Source's weight"
    if not core.basis.is_diagonal:
        title += ",\nbefore rotation"
    height = max(_LEAST_HEIGHT, _FRAME_HEIGHT + _LINE_HEIGHT * len(labels))

    plot = Plot(frame, aes("weight", "place"))
    plot += geom_vline(xintercept=1, color=GUIDE_INK, linetype="dashed", size=0.3)
    if len(plane) > 1:
        plot += geom_line(aes(group="place"), color=GUIDE_INK, size=0.3)
    return (
        plot
        + geom_point(aes(color="axis", shape="axis"), size=1.6 if labels else 0.8, stroke=0)
        + scale_color_manual(list(COLORS[:2]))
        + scale_x_continuous(breaks=lambda span: list(breaks_extended(4)(span)), expand=(0.08, 0))
        + scale_y_continuous(breaks=list(range(len(labels))), labels=labels, expand=(0, 0.7))
        + guides(color=guide_legend(nrow=1))
        + labs(x=title, y=f"{n_sources:,} sources", color="", shape="")
        + theme(
            axis_title_y=element_blank() if labels else element_text(),
            legend_position="top",
            legend_title=element_blank(),
            figure_size=DefaultSize(3.5, height),
        )
    )


def _short(name: str) -> str:
    """Shorten a long name in its middle, since sources often end in a number."""
    half = _LONGEST_NAME // 2
    if len(name) <= _LONGEST_NAME:
        return name
    return f"{name[: half - 1]}…{name[-half:]}"
