"""A Shepard plot sets the distances in a map against the dissimilarities that they stand for."""

from textwrap import TextWrapper
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.ticker import MaxNLocator
from plotnine import (
    aes,
    facet_wrap,
    geom_abline,
    ggplot,
    labs,
    scale_x_continuous,
    theme,
)

from ordplot.analysis.quality.shepard import shepard
from ordplot.errors import InputError, check_choice, plural
from ordplot.ordination.ordination import Ordination
from ordplot.plot.drawing.plot import Plot
from ordplot.plot.geoms.geom_cloud import geom_cloud
from ordplot.plot.geoms.geom_shepard import BINNED_FROM, geom_shepard
from ordplot.plot.grammar.coord import coord_biplot
from ordplot.plot.style.palette import COLORS, COLUMN_INK
from ordplot.plot.style.theme import DefaultSize
from ordplot.remedies import Option

_MOST_PANELS = 16  # four by four is the most that a page holds legibly
_STRIP_LETTERS = 10  # on each line of a source's name


def shepard_plot(fit: Ordination, *, n_axes: int | None = None, show: str | None = None) -> ggplot:
    """Draw distances in the map against dissimilarities, with the fitted transform and the stress.

    Parameters
    ----------
    fit : Ordination
    n_axes : int, optional
        By default all axes of a map, and the first two of a decomposition.
    show : {"distance", "inner_product", "cosine"}, optional
        An `eigen` fit shows by default its matrix against the map's inner products, with the
        line of equality.

    Returns
    -------
    plotnine.ggplot

    Examples
    --------
    >>> figure = op.shepard_plot(op.smacof(op.datasets.load("voting"), level="ordinal")).draw()
    """
    check_choice("show", show, (None, "distance", "inner_product", "cosine"))
    return pairs_figure(shepard(fit, n_axes), show)


def pairs_figure(pairs: pd.DataFrame, show: str | None = None) -> ggplot:
    """Draw a frame from `shepard`."""
    if not show:
        show = "inner_product" if "similarity" in pairs else "distance"
    if show not in pairs:
        raise InputError(Option("show", show), " is for eigen fits. This fit has distances only.")
    point_size = float(np.interp(np.log10(len(pairs)), [1.5, 4], [1.7, 0.5]))
    if show == "distance":
        return _distance_figure(pairs, point_size)
    return _similarity_figure(pairs, show, point_size)


def _similarity_figure(pairs: pd.DataFrame, show: str, point_size: float) -> ggplot:
    """Draw the map's inner products or cosines against the matrix, with the line of equality."""
    axes = plural(pairs.attrs["n_axes"], "axis")
    rms = np.sqrt(np.mean((pairs["similarity"] - pairs[show]) ** 2))
    return (
        Plot(pairs, aes("similarity", show))
        + geom_abline(color=COLUMN_INK, size=0.5)
        + geom_cloud(color=COLORS[0], size=point_size, alpha=0.8)
        + coord_biplot()
        + labs(
            x="Correlation" if pairs.attrs["standardised"] else "Covariance",
            y=f"{show.replace('_', ' ').capitalize()} in the map",
            subtitle=f"Root mean square difference {rms:.3g} on {axes}",
        )
        + theme(figure_size=DefaultSize(4.4, 4.4))
    )


def _distance_figure(pairs: pd.DataFrame, point_size: float) -> ggplot:
    """Draw the map's distances against the dissimilarities, with the fitted transform."""
    facts = pairs.attrs
    n_in_panel = len(pairs)
    notes = []
    if facts["sampled"]:
        notes.append(f"A sample of {len(pairs):,} pairs.")
    panels: list[Any] = []
    if "source" in pairs:
        pairs, panels = _by_source(pairs, notes)
        n_in_panel = int(pairs["source"].value_counts().max())
    if n_in_panel >= BINNED_FROM:
        notes.append("Darker bins hold more pairs (log scale).")
        pairs = pairs.filter(["source", "dissimilarity", "distance", "disparity"])  # less to copy

    if facts.get("conditional", False):
        # With a transform for each row, only the disparities put all the pairs on one line.
        layer = geom_shepard(aes(x="disparity"), size=point_size)
        x_title = "Transformed dissimilarity"
    else:
        layer = geom_shepard(step=facts["level"] == "ordinal", size=point_size)
        x_title = "Dissimilarity"
    axes = plural(facts["n_axes"], "axis")
    return (
        Plot(pairs)
        + layer
        + labs(
            x=x_title,
            y="Distance in the map",
            subtitle=f"Stress-1 {facts['stress']:.3f} ({facts['level']}, {axes})",
            caption=" ".join(notes) or None,
        )
        + theme(figure_size=DefaultSize(4.8, 4.0))
        + panels
    )


def _by_source(pairs: pd.DataFrame, notes: list[str]) -> tuple[pd.DataFrame, list[Any]]:
    """Choose the pairs to draw, and give each source a panel, since each has its own transform."""
    source = pairs["source"]
    misfit = ((pairs["distance"] - pairs["disparity"]) ** 2).groupby(source, observed=True).sum()
    if len(misfit) > _MOST_PANELS:
        misfit /= (pairs["distance"] ** 2).groupby(source, observed=True).sum()
        pairs = pairs[source.isin(misfit.nlargest(_MOST_PANELS).index)]
        pairs = pairs.assign(source=pairs["source"].cat.remove_unused_categories())
        notes.append(f"The worst {_MOST_PANELS} of {len(misfit):,} sources.")
    tops = pairs.groupby("source", observed=True)["dissimilarity"].max()
    scales: Any = "free_x" if tops.max() > 2 * tops.min() else "fixed"
    wrapped: Any = TextWrapper(_STRIP_LETTERS).fill
    return pairs, [
        facet_wrap("source", scales=scales, labeller=wrapped),
        scale_x_continuous(breaks=lambda span: list(MaxNLocator(3).tick_values(*span))),
        theme(figure_size=DefaultSize(4.8, 4.8 if len(tops) > 3 else 2.6)),
    ]
