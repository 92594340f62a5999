"""These figures show groups of variables: their partial points, and their ties to the axes."""

from typing import Any

import numpy as np
import pandas as pd
from plotnine import aes, geom_blank, geom_segment, ggplot, labs

from ordplot.errors import InputError, check_count
from ordplot.inputs.frames import is_unlabelled
from ordplot.inputs.hints import Selection
from ordplot.numerics.arrays import Array
from ordplot.ordination.annotation import selection
from ordplot.ordination.ordination import Ordination, core_of
from ordplot.ordination.partials import Partials
from ordplot.plot.drawing.ggbiplot import Axes
from ordplot.plot.drawing.plot import Plot
from ordplot.plot.figures.marks import point_style
from ordplot.plot.geoms.geom_cloud import geom_cloud
from ordplot.plot.geoms.geom_origin import geom_origin
from ordplot.plot.geoms.geom_text_repel import geom_text_repel
from ordplot.plot.grammar.coord import coord_biplot
from ordplot.plot.grammar.view import View
from ordplot.plot.style.palette import COLUMN_INK, GUIDE_INK, ROW_INK
from ordplot.remedies import Option

_JOINED_BY_DEFAULT = 6  # rows; the lines of more would be a tangle
_MOST_NAMED = 30  # joined rows; more names could not be traced


def _partials_and_view(fit: Ordination, axes: Axes, caller: str) -> tuple[Partials, View]:
    """Return a fit's groups of variables and its view. A fit without groups is refused."""
    core = core_of(fit, caller)
    if core.model.partials is None:
        raise InputError(
            f"{caller} needs groups of variables, and this fit ({core.model.title}) has none. "
            "Fit them with mfa, or use biplot."
        )
    return core.model.partials, View(fit, core.basis.plane(axes), 1)


def partial_plot(
    fit: Ordination,
    *,
    axes: Axes = (1, 2),
    show: Selection | bool | None = None,
    top: int | None = None,
) -> ggplot:
    """Join rows to their partial points, where each group of variables alone would put them.

    Each row is the mean of its partial points, so long lines mean that the groups disagree.

    Parameters
    ----------
    fit : Ordination
        From `mfa`. Supplementary rows are not drawn.
    axes : pair
    show : labels, str, callable or booleans, optional
        Join only these rows; see `Ordination.filter_rows`. The others are pale.
    top : int, optional
        Join only this many: those whose partial points are furthest from them on this plane. By
        default all that `show` picks, or else 6.

    Returns
    -------
    plotnine.ggplot

    Examples
    --------
    >>> groups = {"odour": ["Fruity", "Flower", "Spice"], "taste": ["Acidity", "Balance"]}
    >>> fit = op.mfa(op.datasets.load("loire_wines"), groups)
    >>> figure = op.partial_plot(fit, show=["1VAU", "T2"]).draw()
    """
    partials, view = _partials_and_view(fit, axes, "partial_plot")
    shown, source = view.fitted("rows")
    means = view.points[shown]
    # The shape is (rows, groups, 2).
    points = partials.coords(view.core.basis)[source][..., view.plane]
    disagreement = np.sum((points - means[:, None]) ** 2, axis=(1, 2))
    order = np.argsort(-disagreement, kind="stable")
    if show is not None:
        is_picked = _picked(view, show)[shown]
        order = order[is_picked[order]]
    if not len(order):
        raise InputError(
            "No fitted row is left to join. Change ", Option("show"), ", or filter fewer rows."
        )
    joined = order
    if top is not None:
        joined = order[: check_count("top", top, 1)]
    elif show is None:
        joined = order[:_JOINED_BY_DEFAULT]

    names = pd.Index(view.names("rows"))[shown]
    rows = pd.DataFrame({"x": means[:, 0], "y": means[:, 1], "name": names})
    ends = _segments(rows.iloc[joined], points[joined], list(partials.groups))

    style = point_style(len(rows))
    plot: Any = Plot(rows.iloc[joined], aes("x", "y"), labelled=True) + geom_origin()
    has_pale_rows = len(joined) < len(rows)
    if has_pale_rows:
        plot += geom_cloud(data=rows.drop(index=joined), color=GUIDE_INK, **style)
    plot += geom_segment(aes(xend="xend", yend="yend", color="group"), ends, size=0.35)
    plot += geom_cloud(aes("xend", "yend", color="group", shape="group"), ends, size=1.2)
    plot += geom_cloud(color=ROW_INK, **style)
    if len(joined) <= _MOST_NAMED and (has_pale_rows or not is_unlabelled(names)):
        plot += geom_text_repel(aes(label="name"), size=7)

    caption = None
    if len(joined) < len(order):
        everyone = view.core.noun("rows").counted(len(order))
        caption = f"Joined: the {len(joined)} of {everyone} where the groups differ most."
    x, y = view.titles
    return plot + coord_biplot() + labs(x=x, y=y, color="Group", shape="Group", caption=caption)


def _picked(view: View, show: Any) -> Array:
    """Mark the rows that `show` picks. A row's own label is not read as an expression."""
    frame = view.whole("rows")
    if np.isscalar(show) and show in frame.index:
        show = [show]
    return selection(frame, show)


def _segments(rows: pd.DataFrame, points: Array, groups: list[str]) -> pd.DataFrame:
    """Make a frame with a segment from each row to each of its partial points."""
    repeated = np.repeat(np.arange(len(rows)), len(groups))
    segments = rows.iloc[repeated].reset_index(drop=True)
    segments[["xend", "yend"]] = points.reshape(-1, 2)
    segments["group"] = pd.Categorical(np.tile(groups, len(rows)), groups)
    return segments


def group_plot(fit: Ordination, *, axes: Axes = (1, 2)) -> ggplot:
    """Draw each group of variables at its tie to two axes, from 0 to 1.

    The tie, Lg, is the inertia that the group has along an axis, over the most that it has along
    any. It is 1 if the axis is the group's own first.

    Parameters
    ----------
    fit : Ordination
        From `mfa`.
    axes : pair

    Returns
    -------
    plotnine.ggplot

    Examples
    --------
    >>> groups = {"odour": ["Fruity", "Flower", "Spice"], "taste": ["Acidity", "Balance"]}
    >>> figure = op.group_plot(op.mfa(op.datasets.load("loire_wines"), groups)).draw()
    """
    partials, view = _partials_and_view(fit, axes, "group_plot")
    ties = partials.group_coords(view.core.basis)[view.axes].set_axis(["x", "y"], axis=1)
    x, y = view.titles
    return (
        Plot(ties.assign(name=partials.groups), aes("x", "y"), labelled=True)
        + geom_blank(data=pd.DataFrame({"x": [0, 1], "y": [0, 1]}))
        + geom_origin()
        + geom_cloud(color=COLUMN_INK, shape="^", size=2)
        + geom_text_repel(aes(label="name"))
        + coord_biplot()
        + labs(x=x, y=y)
    )
