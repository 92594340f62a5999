"""The biplot of a fit that has one axis."""

from typing import Any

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
from ordplot.plot.figures.columns import Columns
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

_BAND = 3  # the height of a group's band of rows, in lines


def _span(values: pd.Series, kind: str, level: float | None) -> tuple[float, float, float]:
    """What a hull or an ellipse of this kind is in one dimension: low, mean and high."""
    from scipy.special import ndtri, stdtrit

    mean, n, tail = values.mean(), len(values), (1 + (level or 0.95)) / 2
    if kind == "range":
        return values.min(), mean, values.max()
    reach = stdtrit(n - 1, tail) if kind in ("data", "mean") else ndtri(tail) if level else 1
    reach *= values.std() / np.sqrt(n if kind in ("mean", "se") else 1)
    return mean - reach, mean, mean + reach


def line_figure(
    fit: Ordination,
    marks: dict[str, str],
    fixed: dict[str, Any],
    label: str | None,
    label_is_asked: bool,
    stretch: float | str,
    columns: Columns,
    spans: list[tuple[Any, str, float | None]],
) -> ggplot:
    """Rows in a band for each group, spread to be seen; below them a line for each variable.

    `spans` holds the outlines, each as the user's wish for it, its kind and its level.
    """
    side, color = columns.choice.side, marks.get("color")
    keep, caption = columns.choice.kept(view := View(fit, [0], stretch))
    axis, points = view.axes[0], view.whole("rows", [*marks.values(), label or ""])
    points = points.iloc[:0] if side == "rows" else points
    grouped = bool(count_groups(fit, color))
    groups = pd.Categorical(with_levels(points, [color])[color] if grouped else [""] * len(points))
    codes, bands = groups.codes.astype(int), groups.categories.astype(str)
    # Steps of the golden ratio, in order along the axis, keep neighbours apart.
    steps = points[axis].groupby(codes).rank(method="first").to_numpy() * 0.618034 % 1
    points = points.assign(_y=-_BAND * (codes + 0.5 + 0.7 * (steps - 0.5)))
    lines = view.whole(side, [columns.color or "", NAMES, columns.label or ""]).assign(
        _arrow=view.arrows(side)
    )
    lines = lines.assign(_x=view.places(side)[:, 0])[keep].sort_values("_x", ascending=False)
    lines["_y"] = -_BAND * len(bands) - 0.7 - np.arange(len(lines))
    breaks = [*(-_BAND * (np.arange(len(bands)) + 0.5)), *lines["_y"]]
    names = [*bands, *(lines[columns.label].astype(str) if columns.label else [""] * len(lines))]
    plot = Plot(points, aes(axis, "_y"), labelled=True, groups_of=view)
    plot += geom_vline(xintercept=0, color=GUIDE_INK, size=0.3)
    if len(points):
        plot += cloud(len(points), marks, **fixed)
        plot.note("Points are jittered vertically to keep them apart; their height means nothing.")
    if len(points) and label:
        text = geom_text_repel(aes(label=label))
        text.tally = Tally(
            Turn.ROWS if label_is_asked else Turn.UNASKED_ROWS, label_is_asked, "rows"
        )
        plot += text
    for i, (wanted, kind, level) in enumerate(spans):
        if wanted is False or wanted is None or not len(points):
            continue
        if isinstance(wanted, str) and wanted != color:
            raise InputError(
                f"On one axis the bands are the colour's groups. Give color={wanted!r}."
            )
        in_a_group = ~is_gap(pd.Series(groups))
        counted = without_supplementary(points, in_a_group)
        if (counted != in_a_group).any():
            plot.note(SUPPLEMENTARY_NOTE.format("rows"))
        by_band = points[axis][counted].groupby(codes[counted])
        ends = {band: _span(values, kind, level) for band, values in by_band}
        bars = pd.DataFrame(list(ends.values()), columns=["low", "mean", "high"])
        bars["_y"] = -_BAND * (np.array(list(ends)) + 0.5 + (-0.44, 0.44)[i])
        bar = aes("mean", "_y", xmin="low", xmax="high")
        style = {"inherit_aes": False, "color": TEXT_INK if i else "#888888", "size": 0.4}
        plot += geom_errorbarh(bar, bars.dropna(), height=0.35, **style)
        plot.note(described(kind, level, "Black bars") if i else "Grey bars: each group's range.")
    mapping, style = columns.inked(plot)
    if (arrows := lines["_arrow"]).any():
        mark: Any = geom_vector(aes("_x", yend="_y", **mapping), lines[arrows], **style)
        plot += with_defaults(mark, color=columns.ink or COLUMN_INK, fill=None)
    if not arrows.all():
        mark = geom_cloud(aes("_x", **mapping), lines[~arrows], shape="^", size=1.2, **style)
        plot += with_defaults(mark, color=columns.ink or COLUMN_INK)
    plot.note(stress_note(fit))
    plot.note(caption)
    plot.note(view.stretch_note)
    depth = _BAND * len(bands) + len(lines) + 0.2 * bool(len(lines))
    plot += [
        scale_y_continuous(breaks=breaks, labels=names, limits=(-depth, 0), expand=(0, 0.1)),
        labs(x=view.titles[0], y=""),
        theme(
            figure_size=within_page(5.6, max(0.9 + 0.2 * depth, 2.4)),
            axis_ticks_major_y=element_blank(),
        ),
    ]
    plot.has_ticks = core_of(fit).model.geometry.has_units
    return plot
