"""`parallel_plot` draws parallel coordinates."""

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
from ordplot.inputs.door import as_table
from ordplot.inputs.hints import Selection, TableLike
from ordplot.inputs.table import Table
from ordplot.inputs.variables import Columns, require_columns
from ordplot.ordination.annotation import selection
from ordplot.ordination.ordination import Ordination, core_of
from ordplot.plot.drawing.plot import Plot
from ordplot.plot.grammar.groups import groups_in, whole_values
from ordplot.plot.grammar.mappings import with_levels
from ordplot.plot.grammar.spelling import either_spelling
from ordplot.plot.grammar.view import View
from ordplot.plot.style.palette import COLORS, GUIDE_INK
from ordplot.plot.style.theme import DefaultSize

_MOST_SEGMENTS = 300_000  # more are slow to draw, and show only a blot
_LETTERS_ACROSS = 50  # the variables' names are slanted if they need more room than this


def fitted_variables(fit: Ordination, columns: Columns = None) -> pd.DataFrame:
    """Return the shown rows' numeric variables, in the user's units."""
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
    """Return the z-scored variables, and the frame in which to look up conditions and colours."""
    if not isinstance(x, Ordination):
        table = as_table(x, columns=columns, scale=True, missing=missing)
        return table, pd.concat([table.to_frame(), table.notes], axis=1)
    table = as_table(fitted_variables(x, columns), scale=True, missing=missing)
    frame = View(x, [0, 0], 1).whole("rows", table.variables.astype(str))
    return table, frame.iloc[table.positions]


def _all_groups(x: Any, frame: pd.DataFrame, color: str) -> list[Any]:
    """List the groups of a column, with those that are filtered out or not highlighted."""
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
    """Draw parallel coordinates of z-scored variables, one line a row.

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
    n_rows, n_variables = table.raw.shape
    if n_variables < 2 or n_rows * (n_variables - 1) > _MOST_SEGMENTS:
        raise InputError(
            f"Parallel coordinates need at least 2 variables and at most {_MOST_SEGMENTS:,} line "
            f"segments, not {n_rows:,} rows of {n_variables:,}. Choose columns, or sample the rows."
        )
    is_chosen = _highlighted(frame, highlight)
    names_each_row = highlight is not None and is_chosen.sum() <= len(COLORS)

    # There is a segment for each row and each pair of neighbouring variables.
    z = table.values
    row, left = np.indices((n_rows, n_variables - 1)).reshape(2, -1)
    lines = pd.DataFrame({"x": left, "y": z[row, left], "yend": z[row, left + 1]})

    style: dict[str, Any] = {"color": COLORS[0]}
    if color is not None and color not in frame and is_color_like(color):
        style = {"color": color}
        color = None
    if color is not None:
        require_columns(frame, [color])
        lines["by"] = frame[color].array[row]
    elif names_each_row:
        lines["by"] = frame.index.astype(str)[row]
    if "by" in lines:
        style = {"mapping": aes(color="by")}
    if names_each_row:
        style |= {"size": 0.8, "alpha": 1}
    else:  # the more lines there are, the fainter they are
        style |= {"size": 0.35, "alpha": float(np.interp(is_chosen.sum(), [20, 1000], [0.8, 0.15]))}

    names = [str(name) for name in table.variables]
    name_style = element_text()
    if n_variables * max(len(name) for name in names) > _LETTERS_ACROSS:
        name_style = element_text(rotation=35, ha="right")

    plot: Any = Plot(lines, aes("x", "y", xend="x + 1", yend="yend"))
    if color is not None:
        plot.scales.whole_groups = {"color": [_all_groups(x, frame, color)]}
    if "by" in lines and lines["by"].dtype.kind not in "iuf":
        plot += guides(color=guide_legend(override_aes={"alpha": 1, "size": 0.8}))
    return (
        plot
        + geom_vline(xintercept=range(n_variables), color=GUIDE_INK, size=0.3)
        + geom_segment(data=lines[~is_chosen[row]], color=GUIDE_INK, size=0.25, alpha=0.5)
        + geom_segment(data=with_levels(lines[is_chosen[row]], ["by"]), **style)
        + scale_x_continuous(breaks=range(n_variables), labels=names)
        + labs(y="z-score", color=color or "")
        + theme(
            axis_title_x=element_blank(), axis_text_x=name_style, figure_size=DefaultSize(6.4, 3.6)
        )
    )


def _highlighted(frame: pd.DataFrame, highlight: Any) -> Any:
    """Tell which rows are drawn in colour. Without a selection, all are."""
    if highlight is None:
        return np.ones(len(frame), dtype=bool)
    if isinstance(highlight, str) and highlight in frame.index:
        highlight = [highlight]
    return selection(frame, highlight)
