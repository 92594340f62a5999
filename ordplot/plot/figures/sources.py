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


def fit_figure(fit: Ordination, **options: Any) -> Any:
    """A fit's `biplot`, with its sources' weights if it has them."""
    figure = biplot if core_of(fit).model.sources is None else space_and_weights
    return figure(fit, **options)


def space_and_weights(fit: Ordination, **options: Any) -> Any:
    """The group space, which takes the options of `biplot`, and the weights on the same axes."""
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
    """A line for each source, sorted by how much it favours the first axis over the second."""
    core = core_of(fit)
    if (sources := core.model.sources) is None:
        raise InputError(f"This fit ({core.model.title}) has no sources to weigh. Use indscal.")
    plane, m = core.plane(axes), len(sources.names)
    shown = sources.stretches[:, plane]
    order = np.argsort(shown @ [1, -1][: len(plane)], kind="stable")
    names = [core.basis.fitted_names[a] for a in plane]
    frame = pd.DataFrame(
        {
            "weight": shown[order].ravel(),
            "place": np.arange(m).repeat(len(plane)),
            "axis": pd.Categorical(names * m, names),
        }
    )
    named = [_short(str(name)) for name in sources.names[order]] if m <= _MOST_NAMED else []
    turned = "" if core.basis.is_diagonal else ",\nbefore rotation"
    return (
        Plot(frame, aes("weight", "place"))
        + geom_vline(xintercept=1, color=GUIDE_INK, linetype="dashed", size=0.3)
        + (geom_line(aes(group="place"), color=GUIDE_INK, size=0.3) if len(plane) > 1 else None)
        + geom_point(aes(color="axis", shape="axis"), size=1.6 if named else 0.8, stroke=0)
        + scale_color_manual(list(COLORS[:2]))
        + scale_x_continuous(breaks=lambda span: list(breaks_extended(4)(span)), expand=(0.08, 0))
        + scale_y_continuous(breaks=list(range(len(named))), labels=named, expand=(0, 0.7))
        + guides(color=guide_legend(nrow=1))
        + labs(x=f"Source's weight{turned}", y=f"{m:,} sources", color="", shape="")
        + theme(
            axis_title_y=element_blank() if named else element_text(),
            legend_position="top",
            legend_title=element_blank(),
            figure_size=DefaultSize(3.5, max(3.0, 1.2 + 0.15 * len(named))),
        )
    )


def _short(name: str) -> str:
    """Shorten a long name in its middle, since sources often end in a number."""
    half = _LONGEST_NAME // 2
    return name if len(name) <= _LONGEST_NAME else f"{name[: half - 1]}…{name[-half:]}"
