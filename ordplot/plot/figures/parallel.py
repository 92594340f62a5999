"""Parallel coordinates."""

from typing import Any

import numpy as np
import pandas as pd
from matplotlib.colors import is_color_like
from plotnine import (
    aes,
    element_blank,
    element_text,
    geom_segment,
    geom_vline,
    ggplot,
    guide_legend,
    guides,
    labs,
    scale_x_continuous,
    theme,
)

from ordplot.errors import InputError
from ordplot.inputs.hints import Selection, TableLike
from ordplot.inputs.table import Columns, Table, as_table, require_columns
from ordplot.ordination.annotation import selection
from ordplot.ordination.ordination import Ordination, core_of
from ordplot.plot.drawing.plot import Plot
from ordplot.plot.grammar.groups import groups_in, whole_values
from ordplot.plot.grammar.mappings import with_levels
from ordplot.plot.grammar.spelling import either_spelling
from ordplot.plot.grammar.view import View
from ordplot.plot.style.palette import COLORS, GUIDE_INK
from ordplot.plot.style.theme import DefaultSize

_MOST_SEGMENTS = 300_000


def fitted_variables(fit: Ordination, columns: Columns = None) -> pd.DataFrame:
    """The shown rows' numeric variables, in the user's units."""
    core = core_of(fit)
    core.model.require_collected()
    table = core.rows.blocks[0].table
    if table is None or all(name in table.levels for name in table.variables):
        raise InputError(
            f"The rows of this fit ({core.model.title}) have no numeric variables. "
            "Give a table instead."
        )
    names = (
        [n for n in table.variables if n not in table.levels] if columns is None else list(columns)
    )
    require_columns(pd.DataFrame(columns=table.variables), names)
    return pd.DataFrame({name: core.rows.variable(name) for name in names}, core.rows.notes.index)


def _source(x: Any, columns: Columns, missing: str) -> tuple[Table, pd.DataFrame]:
    """The z-scored variables, and the frame in which conditions and colours are looked up."""
    if not isinstance(x, Ordination):
        table = as_table(x, columns=columns, scale=True, missing=missing)
        return table, pd.concat([table.to_frame(), table.notes], axis=1)
    table = as_table(fitted_variables(x, columns), scale=True, missing=missing)
    frame = View(x, [0, 0], 1).whole("rows", table.variables.astype(str))
    return table, frame.iloc[table.positions]


def _all_groups(x: Any, frame: pd.DataFrame, color: str) -> list[Any]:
    """The groups of a column, with those that are filtered out or not highlighted."""
    if not isinstance(x, Ordination):
        return groups_in(frame[color])
    values = whole_values(View(x, [0, 0], 1), "rows", color, None)
    return [] if values is None else groups_in(values, core_of(x).rows)


@either_spelling
def parallel_plot(
    x: TableLike,
    highlight: Selection | None = None,
    *,
    color: str | None = None,
    columns: Columns = None,
    missing: str = "raise",
) -> ggplot:
    """Parallel coordinates of z-scored variables, one line a row.

    Parameters
    ----------
    x : table or Ordination
    highlight : labels, str, callable or booleans, optional
        Rows to draw in colour over the others in grey; see `Ordination.filter_rows`. Up to eight
        are named in the legend.
    color : str, optional
        The column to colour the lines by.
    columns : list, optional
        The variables. The other columns become annotations.
    missing : {"raise", "drop", "mean"}
        Refuse missing cells, drop their rows with a warning, or fill them with column means.

    Returns
    -------
    plotnine.ggplot

    Examples
    --------
    >>> figure = op.parallel_plot(op.datasets.load("guerry"), ["Creuse", "Seine"]).draw()
    """
    table, frame = _source(x, columns, missing)
    z, (n, p) = table.values, table.raw.shape
    if p < 2 or n * (p - 1) > _MOST_SEGMENTS:
        raise InputError(
            f"Parallel coordinates need at least 2 variables and at most {_MOST_SEGMENTS:,} line "
            f"segments, not {n:,} rows of {p:,}. Choose columns, or sample the rows."
        )
    one_label = isinstance(highlight, str) and highlight in frame.index
    chosen = (
        np.ones(n, bool)
        if highlight is None
        else selection(frame, [highlight] if one_label else highlight)
    )
    row, left = np.indices((n, p - 1)).reshape(2, -1)
    lines = pd.DataFrame({"x": left, "y": z[row, left], "yend": z[row, left + 1]})
    few = highlight is not None and chosen.sum() <= len(COLORS)
    fixed = COLORS[0]
    if color is not None and color not in frame and is_color_like(color):
        fixed, color = color, None
    if color is not None:
        require_columns(frame, [color])
    if color is not None or few:
        lines["by"] = (frame.index.astype(str) if color is None else frame[color].array)[row]
    size, alpha = (
        (0.8, 1) if few else (0.35, float(np.interp(chosen.sum(), [20, 1000], [0.8, 0.15])))
    )
    ink: Any = {"mapping": aes(color="by")} if "by" in lines else {"color": fixed}
    slant = (
        element_text(rotation=35, ha="right")
        if p * max(map(len, map(str, table.variables))) > 50
        else element_text()
    )
    plot = Plot(lines, aes("x", "y", xend="x + 1", yend="yend"))
    if color is not None:
        plot.scales.whole_groups = {"color": [_all_groups(x, frame, color)]}
    return (
        plot
        + geom_vline(xintercept=range(p), color=GUIDE_INK, size=0.3)
        + geom_segment(data=lines[~chosen[row]], color=GUIDE_INK, size=0.25, alpha=0.5)
        + geom_segment(data=with_levels(lines[chosen[row]], ["by"]), size=size, alpha=alpha, **ink)
        + scale_x_continuous(breaks=range(p), labels=list(map(str, table.variables)))
        + (
            guides(color=guide_legend(override_aes={"alpha": 1, "size": 0.8}))
            if "by" in lines and lines["by"].dtype.kind not in "iuf"
            else None
        )
        + labs(y="z-score", color=color or "")
        + theme(axis_title_x=element_blank(), axis_text_x=slant, figure_size=DefaultSize(6.4, 3.6))
    )
