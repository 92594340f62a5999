"""The share of each axis."""

import numpy as np
import pandas as pd
from plotnine import (
    aes,
    geom_col,
    geom_hline,
    geom_line,
    geom_point,
    ggplot,
    labs,
    scale_x_continuous,
    scale_y_continuous,
    theme,
)

from ordplot.errors import InputError, check_count
from ordplot.ordination.ordination import Ordination, require_fit
from ordplot.plot.palette import COLORS, TEXT_INK
from ordplot.plot.plot import Plot


def screeplot(fit: Ordination, *, max_axes: int = 25, cumulative: bool = False) -> ggplot:
    """Bars of each axis's share of the inertia.

    Where the fit knows its whole spectrum that is drawn, negative eigenvalues included.

    Parameters
    ----------
    fit : Ordination
    max_axes : int
        The most bars to draw. The caption says if there are more.
    cumulative : bool
        Add the running total as a line.

    Returns
    -------
    plotnine.ggplot

    Examples
    --------
    >>> figure = op.screeplot(op.cmds(op.datasets.load("eurodist"))).draw()
    """
    explained, basis = require_fit(fit, "screeplot").explained, fit._basis
    if explained is None:
        raise InputError(
            f"This fit ({fit._model.title}) has no inertia to share among its axes. Use "
            "op.autoplot(op.stress_by_dimension(fit))."
        )
    beyond = fit._details.get("eigenvalues", np.empty(0))[len(explained) :]
    shares = 100 * np.concatenate([explained, beyond / basis.total])
    shown = shares[: check_count("max_axes", max_axes)]
    frame = pd.DataFrame({"axis": np.arange(len(shown)) + 1, "share": shown, "sum": shown.cumsum()})
    caption = f"The first {len(shown)} of {len(shares):,} axes." if len(shown) < len(shares) else ""
    lowest = (
        100 * fit._details.get("lowest_eigenvalue", shares.min() * basis.total / 100) / basis.total
    )
    if lowest < min(shown.min(), 0) - 1e-6:
        caption += f" Negative eigenvalues reach {lowest:.1f}%."
    named = len(shown) <= min(len(fit.axes), 8)
    breaks = list(frame["axis"][:: 1 + len(shown) // 15])
    plot = (
        Plot(frame, aes("axis", "share"))
        + geom_col(fill=COLORS[0], width=0.72)
        + geom_hline(yintercept=0, size=0.3, color=TEXT_INK)
        + scale_x_continuous(breaks=breaks, labels=fit.axes[: len(shown)] if named else True)
        + scale_y_continuous(expand=(0.04 * (shown.min() < -1e-6), 0, 0.05, 0))
        + labs(x="Axis", y="Share of inertia (%)", caption=caption.strip() or None)
        + theme(figure_size=(5.0, 3.4))
    )
    if cumulative:
        plot += geom_point(aes(y="sum"), color=TEXT_INK, size=1)
        plot += geom_line(aes(y="sum"), color=TEXT_INK, size=0.4) if len(shown) > 1 else None
    return plot
