"""`screeplot` draws each axis's share of the inertia."""

from typing import Any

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
    scale_fill_manual,
    scale_x_continuous,
    scale_y_continuous,
    theme,
)

from ordplot.errors import InputError, check_count
from ordplot.numerics.arrays import Array
from ordplot.ordination.ordination import Ordination, core_of
from ordplot.plot.drawing.plot import Plot
from ordplot.plot.style.palette import COLORS, COLUMN_INK, TEXT_INK
from ordplot.plot.style.theme import DefaultSize
from ordplot.remedies import OptionName, Step

_MOST_NAMED = 8  # bars; more are only numbered
_MOST_TICKS = 15
_ROUNDING = 1e-6  # percent; a share that is less negative than this is really zero


def screeplot(
    fit: Ordination, *, max_axes: int = 25, cumulative: bool = False, broken_stick: bool = False
) -> ggplot:
    """Draw bars of each axis's share of the inertia.

    Where the fit knows its whole spectrum that is drawn, negative eigenvalues included.
    Constrained axes are darker than residual ones.

    Parameters
    ----------
    fit : Ordination
    max_axes : int
        The most bars to draw. The caption says if there are more.
    cumulative : bool
        Add the running total as a line.
    broken_stick : bool
        Add the shares expected if the inertia of p axes were divided at random: for axis k,
        (1/k + … + 1/p) / p of it. Of a constrained fit, this is done for the residual axes.

    Returns
    -------
    plotnine.ggplot

    Examples
    --------
    >>> figure = op.screeplot(op.cmds(op.datasets.load("eurodist"))).draw()
    """
    core = core_of(fit, "screeplot")
    explained, basis = fit.explained, core.basis
    if explained is None or basis.total is None:
        raise InputError(
            f"This fit ({core.model.title}) has no inertia to share among its axes. Use ",
            Step.PLOT_STRESS_BY_DIMENSION,
            ".",
        )
    geometry = core.model.geometry
    beyond = np.empty(0) if geometry.spectrum is None else geometry.spectrum[len(explained) :]
    shares = 100 * np.concatenate([explained, beyond / basis.total])
    shown = shares[: check_count("max_axes", max_axes)]
    frame = pd.DataFrame({"axis": np.arange(len(shown)) + 1, "share": shown, "sum": shown.cumsum()})
    caption = f"The first {len(shown)} of {len(shares):,} axes." if len(shown) < len(shares) else ""
    lowest = 100 * geometry.lowest_eigenvalue / basis.total
    if lowest < min(shown.min(), 0) - _ROUNDING:
        caption += f" Negative eigenvalues reach {lowest:.1f}%."
    named = len(shown) <= min(len(fit.axes), _MOST_NAMED)
    breaks = list(frame["axis"][:: 1 + len(shown) // _MOST_TICKS])
    room_below = 0.04 if shown.min() < -_ROUNDING else 0
    constrained = geometry.n_constrained
    bars: dict[str, Any] = {"fill": COLORS[0]}
    if constrained:
        frame["kind"] = np.where(frame["axis"] <= constrained, "constrained", "residual")
        bars = {"mapping": aes(fill="kind")}
    plot: Any = (
        Plot(frame, aes("axis", "share"))
        + geom_col(width=0.72, **bars)
        + geom_hline(yintercept=0, size=0.3, color=TEXT_INK)
        + scale_x_continuous(breaks=breaks, labels=fit.axes[: len(shown)] if named else True)
        + scale_y_continuous(expand=(room_below, 0, 0.05, 0))
        + labs(x="Axis", y="Share of inertia (%)", caption=caption.strip() or None)
        + theme(figure_size=DefaultSize(5.0, 3.4))
    )
    if constrained:
        plot += scale_fill_manual({"constrained": COLORS[0], "residual": "#B4BCC5"}, name="Axes")
    if broken_stick:
        expected = _broken_stick(fit, shares, constrained)[: max(len(shown) - constrained, 0)]
        stick = pd.DataFrame(
            {"axis": constrained + 1 + np.arange(len(expected)), "share": expected}
        )
        if len(stick) > 1:
            plot += geom_line(data=stick, color=COLUMN_INK, size=0.4)
        plot += geom_point(data=stick, color=COLUMN_INK, fill="white", size=1.2)
        plot.note("Rings: the broken stick, or shares expected by chance.")
    if cumulative:
        plot += geom_point(aes(y="sum"), color=TEXT_INK, size=1)
        if len(shown) > 1:
            plot += geom_line(aes(y="sum"), color=TEXT_INK, size=0.4)
    return plot


def _broken_stick(fit: Ordination, shares: Array, constrained: int) -> Array:
    """Give the percentages that chance would give the unconstrained axes of positive inertia."""
    if abs(shares.sum() - 100) > 0.01:
        raise InputError(
            f"The broken stick needs every axis, and this fit ({core_of(fit).model.title}) has "
            f"{shares.sum():.1f}% of the inertia. Refit it without ",
            OptionName("n_axes"),
            ".",
        )
    residual = shares[constrained:]
    free = residual[residual > 1e-9]
    # The k-th longest of p random pieces is expected to be (1/k + … + 1/p) / p of the stick.
    return free.sum() * np.cumsum(1 / np.arange(len(free), 0, -1))[::-1] / max(len(free), 1)
