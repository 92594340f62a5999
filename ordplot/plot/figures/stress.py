"""These figures show stress: by object, by number of axes and by iteration."""

from typing import Any

import numpy as np
import pandas as pd
from plotnine import (
    aes,
    element_blank,
    expand_limits,
    geom_line,
    geom_point,
    geom_segment,
    geom_vline,
    ggplot,
    labs,
    scale_size_area,
    scale_x_continuous,
    scale_y_continuous,
    theme,
)

from ordplot.analysis.quality.stress import stress_per_point
from ordplot.errors import InputError, check_choice, check_count
from ordplot.ordination.ordination import Ordination, core_of
from ordplot.plot import layers
from ordplot.plot.drawing.ggbiplot import Axes, ggbiplot
from ordplot.plot.drawing.plot import Plot
from ordplot.plot.geoms.geom_origin import geom_origin
from ordplot.plot.page.sizing import within_page
from ordplot.plot.style.palette import COLORS, GUIDE_INK
from ordplot.plot.style.theme import DefaultSize
from ordplot.remedies import Option

_WIDE = theme(figure_size=DefaultSize(4.8, 3.3))


def stress_plot(
    fit: Ordination, *, kind: str = "ranked", top: int = 30, axes: Axes = (1, 2), side: str = "rows"
) -> ggplot:
    """Draw each object's share of the stress, ranked or as bubbles on the map.

    Parameters
    ----------
    fit : Ordination
    kind : {"ranked", "map"}
        The area of a bubble is proportional to the share.
    top : int
        How many of the worst-fitted objects to name.
    axes : pair
        The axes of the map.
    side : {"rows", "cols"}
        In an unfolding, the stress can be shared among the rows or among the columns.

        Columns are ranked, not mapped.

    Returns
    -------
    plotnine.ggplot

    Examples
    --------
    >>> figure = op.stress_plot(op.smacof(op.datasets.load("voting")), kind="map").draw()
    """
    check_choice("kind", kind, ("ranked", "map"))
    shares = stress_per_point(fit, side=side)
    if kind == "ranked":
        return ranked_figure(shares, top)
    if side == "cols":
        raise InputError(
            "The map shows the stress of the rows. For the columns use ",
            Option("kind", "ranked"),
            ".",
        )
    core = core_of(fit)
    parts = [np.full(len(block.standard), np.nan) for block in core.rows.blocks[1:]]
    values = core.rows.gather([shares.to_numpy(), *parts])
    fit = fit.assign_rows(stress=values).filter_rows(~np.isnan(values))
    worst = fit.rows["stress"].rank(ascending=False, method="first") <= check_count("top", top, 0)
    return (
        ggbiplot(fit, axes=axes)
        + geom_origin()
        + layers.geom_rows_point(aes(size="stress"), color=COLORS[0], alpha=0.55)
        + layers.geom_rows_text_repel(aes(priority="stress"), subset=worst.to_numpy())
        + scale_size_area(max_size=7 if len(values) < 200 else 3)
        + labs(size="Stress (%)")
    )


def ranked_figure(shares: pd.Series, top: int = 30) -> ggplot:
    """Draw the figure of a Series from `stress_per_point`."""
    worst = shares.nlargest(check_count("top", top))
    frame = pd.DataFrame({"share": worst.to_numpy(), "place": -np.arange(len(worst))})
    cut = f"The worst {len(worst)} of {len(shares):,} objects. " if len(worst) < len(shares) else ""
    return (
        Plot(frame, aes("share", "place"))
        + geom_vline(xintercept=100 / len(shares), color=GUIDE_INK, linetype="dashed", size=0.4)
        + geom_segment(aes(xend=0, yend="place"), color=COLORS[0], size=0.4)
        + geom_point(color=COLORS[0], size=1.5)
        + scale_x_continuous(expand=(0, 0, 0.05, 0))
        + scale_y_continuous(
            breaks=list(frame["place"]), labels=[str(n) for n in worst.index], expand=(0, 0.7)
        )
        + labs(x="Share of the stress (%)", caption=cut + "Dashed: an equal share.")
        + theme(axis_title_y=element_blank(), figure_size=within_page(3.5, 0.9 + 0.13 * len(worst)))
    )


def _line(frame: pd.DataFrame, x: str, y: str) -> Any:
    line = geom_line(color=COLORS[0], size=0.6) if len(frame) > 1 else None
    dots = geom_point(color=COLORS[0], size=1.4) if len(frame) <= 30 else None
    return Plot(frame, aes(x, y)) + line + dots + _WIDE


def dimension_figure(frame: pd.DataFrame) -> ggplot:
    """Draw the figure of a frame from `stress_by_dimension`."""
    return (
        _line(frame, "n_axes", "stress1")
        + expand_limits(y=0)
        + scale_x_continuous(breaks=list(frame["n_axes"]))
        + labs(x="Number of axes", y="Stress-1")
    )


def convergence_plot(fit: Ordination) -> ggplot:
    """Draw the loss of an iterative fit at each step: raw stress, or t-SNE's KL divergence.

    Parameters
    ----------
    fit : Ordination

    Returns
    -------
    plotnine.ggplot

    Examples
    --------
    >>> figure = op.convergence_plot(op.smacof(op.datasets.load("voting"))).draw()
    """
    search = core_of(fit, "convergence_plot").model.search
    if search is None or search.history is None:
        raise InputError(
            f"This fit ({core_of(fit).model.title}) has no iterations to show. Use screeplot or "
            "shepard_plot to judge it."
        )
    history = search.history
    frame = pd.DataFrame({"step": history.index, "loss": history.to_numpy()})
    return _line(frame, "step", "loss") + labs(x="Iteration", y=history.name)
