"""This module draws the biplot of a fit that has one axis."""

from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from plotnine import (
    aes,
    element_blank,
    geom_errorbarh,
    geom_vline,
    ggplot,
    labs,
    scale_y_continuous,
    theme,
)

from ordplot.errors import InputError
from ordplot.ordination.ordination import Ordination, core_of
from ordplot.plot.drawing.plot import Plot
from ordplot.plot.figures.columns import ShownColumns
from ordplot.plot.figures.marks import cloud, count_groups, stress_note
from ordplot.plot.geoms.geom_cloud import geom_cloud
from ordplot.plot.geoms.geom_text_repel import geom_text_repel
from ordplot.plot.geoms.geom_vector import geom_vector
from ordplot.plot.geoms.inks import with_defaults
from ordplot.plot.grammar.mappings import with_levels
from ordplot.plot.grammar.rarity import is_gap
from ordplot.plot.grammar.view import NAMES, View
from ordplot.plot.labels.label import Tally, Turn
from ordplot.plot.page.sizing import within_page
from ordplot.plot.stats.membership import SUPPLEMENTARY_NOTE, without_supplementary
from ordplot.plot.stats.stat_normal_ellipse import described
from ordplot.plot.style.palette import COLUMN_INK, GUIDE_INK, TEXT_INK
from ordplot.remedies import Option

# Heights are counted in lines, each of which holds one variable.
_BAND = 3  # the height of a group's band of rows
_JITTER = 0.7  # the share of its band that a group's points fill
_GOLDEN_STEP = 0.618034  # steps of this size, modulo 1, keep successive points far apart
_BAR_OFFSET = 0.44  # of a band from its middle: ranges go above the points, and ellipses below
_INCHES_PER_LINE = 0.2


class Bars(NamedTuple):
    """Bars stand on one axis for the hulls or the ellipses of the groups."""

    wanted: Any  # the user's `hull` or `ellipse`
    kind: str  # "range" for a hull, or else the kind of ellipse
    level: float | None


def _span(values: pd.Series, kind: str, level: float | None) -> tuple[float, float, float]:
    """Give the low end, the mean and the high end of a hull or an ellipse in one dimension."""
    from scipy.special import ndtri, stdtrit  # the quantiles of the normal and of Student's t

    mean = values.mean()
    if kind == "range":
        return values.min(), mean, values.max()

    n = len(values)
    probability = (1 + (level or 0.95)) / 2
    if kind in ("data", "mean"):
        multiple = stdtrit(n - 1, probability)
    elif level:
        multiple = ndtri(probability)
    else:
        multiple = 1
    unit = values.std()
    if kind in ("mean", "se"):
        unit = unit / np.sqrt(n)
    return mean - multiple * unit, mean, mean + multiple * unit


def line_figure(
    fit: Ordination,
    marks: dict[str, str],
    fixed: dict[str, Any],
    label: str | None,
    label_is_asked: bool,
    stretch: float | str,
    columns: ShownColumns,
    all_bars: list[Bars],
) -> ggplot:
    """Draw the rows in a band for each group, and below them a line for each variable."""
    view = View(fit, [0], stretch)
    axis = view.axes[0]
    color = marks.get("color")
    keep, caption = columns.choice.kept(view)

    points = view.whole("rows", [*marks.values(), label or ""])
    if columns.choice.side == "rows":  # the fit has only variables
        points = points.iloc[:0]
    groups = pd.Categorical([""] * len(points))
    if count_groups(fit, color):
        groups = pd.Categorical(with_levels(points, [color])[color])
    points = points.assign(_y=_jittered_heights(points[axis], groups))
    bands = groups.categories.astype(str)

    variables = _variables(view, columns)[keep].sort_values("_x", ascending=False)
    first_line = -_BAND * len(bands) - 0.7
    variables["_y"] = first_line - np.arange(len(variables))

    plot = Plot(points, aes(axis, "_y"), labelled=True, groups_of=view)
    plot += geom_vline(xintercept=0, color=GUIDE_INK, size=0.3)
    if len(points):
        plot += cloud(len(points), marks, **fixed)
        plot.note("Points are jittered vertically to keep them apart; their height means nothing.")
        if label:
            text = geom_text_repel(aes(label=label))
            turn = Turn.ROWS if label_is_asked else Turn.UNASKED_ROWS
            text.tally = Tally(turn, label_is_asked, core_of(fit).noun("rows").many)
            plot += text
        for bars in all_bars:
            if bars.wanted is not False and bars.wanted is not None:
                _require_color_groups(bars.wanted, color)
                plot += _bar_layer(plot, fit, points, axis, groups, bars)
    plot += _variable_layers(plot, variables, columns)
    plot.note(stress_note(fit))
    plot.note(caption)
    plot.note(view.stretch_note)

    band_middles = -_BAND * (np.arange(len(bands)) + 0.5)
    names = [""] * len(variables)
    if columns.label:
        names = list(variables[columns.label].astype(str))
    depth: float = _BAND * len(bands) + len(variables)
    if len(variables):
        depth += 0.2  # so that the last line is as far from the border as from its neighbour
    plot += [
        scale_y_continuous(
            breaks=[*band_middles, *variables["_y"]],
            labels=[*bands, *names],
            limits=(-depth, 0),
            expand=(0, 0.1),
        ),
        labs(x=view.titles[0], y=""),
        theme(
            figure_size=within_page(5.6, max(0.9 + _INCHES_PER_LINE * depth, 2.4)),
            axis_ticks_major_y=element_blank(),
        ),
    ]
    plot.has_ticks = core_of(fit).model.geometry.has_units
    return plot


def _jittered_heights(places: pd.Series, groups: pd.Categorical) -> Any:
    """Spread each group's rows over its band, so that neighbours on the axis are apart."""
    band = groups.codes.astype(int)
    ranks = places.groupby(band).rank(method="first").to_numpy()
    scatter = ranks * _GOLDEN_STEP % 1
    return -_BAND * (band + 0.5 + _JITTER * (scatter - 0.5))


def _variables(view: View, columns: ShownColumns) -> pd.DataFrame:
    """Tabulate the variables, with their places and whether they are arrows."""
    side = columns.choice.side
    frame = view.whole(side, [columns.color or "", NAMES, columns.label or ""])
    return frame.assign(_arrow=view.arrows(side), _x=view.places(side)[:, 0])


def _require_color_groups(wanted: Any, color: str | None) -> None:
    """Refuse to outline any groups but the colour's."""
    if isinstance(wanted, str) and wanted != color:
        raise InputError(
            "On one axis the bands are the colour's groups. Give ", Option("color", wanted), "."
        )


def _bar_layer(
    plot: Plot, fit: Ordination, points: pd.DataFrame, axis: str, groups: pd.Categorical, bars: Bars
) -> Any:
    """Make a bar for each group, and say in the plot's caption what the bars mean."""
    in_a_group = ~is_gap(pd.Series(groups))
    counted = without_supplementary(points, in_a_group)
    if (counted != in_a_group).any():
        plot.note(SUPPLEMENTARY_NOTE.format(core_of(fit).noun("rows").many))

    if bars.kind == "range":
        offset, ink = -_BAR_OFFSET, "#888888"
        plot.note("Grey bars: each group's range.")
    else:
        offset, ink = _BAR_OFFSET, TEXT_INK
        plot.note(described(bars.kind, bars.level, "Black bars"))

    by_band = points[axis][counted].groupby(groups.codes.astype(int)[counted])
    spans = {band: _span(values, bars.kind, bars.level) for band, values in by_band}
    frame = pd.DataFrame(list(spans.values()), columns=["low", "mean", "high"])
    frame["_y"] = -_BAND * (np.array(list(spans)) + 0.5 + offset)
    mapping = aes("mean", "_y", xmin="low", xmax="high")
    return geom_errorbarh(
        mapping, frame.dropna(), height=0.35, inherit_aes=False, color=ink, size=0.4
    )


def _variable_layers(plot: Plot, variables: pd.DataFrame, columns: ShownColumns) -> list[Any]:
    """Make the arrows and the points of the variables."""
    mapping, style = columns.inked(plot)
    ink = columns.ink or COLUMN_INK
    is_arrow = variables["_arrow"]
    layers = []
    if is_arrow.any():
        arrows = geom_vector(aes("_x", yend="_y", **mapping), variables[is_arrow], **style)
        layers.append(with_defaults(arrows, color=ink, fill=None))
    if not is_arrow.all():
        points = geom_cloud(
            aes("_x", **mapping), variables[~is_arrow], shape="^", size=1.2, **style
        )
        layers.append(with_defaults(points, color=ink))
    return layers
