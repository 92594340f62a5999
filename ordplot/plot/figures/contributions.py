"""`contribution_plot` draws ranked bars of what some axes are made of."""

import re
from collections.abc import Sequence

import numpy as np
import pandas as pd
from plotnine import (
    aes,
    coord_flip,
    element_blank,
    element_text,
    geom_col,
    geom_hline,
    ggplot,
    labs,
    scale_x_discrete,
    scale_y_continuous,
    theme,
)

from ordplot.analysis.coordinates import axis_positions
from ordplot.errors import InputError, check_choice, check_count
from ordplot.ordination.ordination import Ordination, core_of, require_fit
from ordplot.plot.drawing.plot import Plot
from ordplot.plot.geoms.inks import with_defaults
from ordplot.plot.grammar.view import MEASURES, View
from ordplot.plot.page.sizing import within_page
from ordplot.plot.style.lettering import text_width, wrapped
from ordplot.plot.style.palette import COLORS, TEXT_INK
from ordplot.remedies import Option

_MOST_NAMED = 100  # bars; a page has no room for more names
_MOST_LINES = 3  # of one name
_TIE_DECIMALS = 10  # values that differ only by rounding error keep the table's order
_NAME_WIDTH = 16  # ems, which leaves the bars half of a journal's single column
_TITLE_WIDTH = 14  # ems of the title, under those bars
# These are in inches.
_WIDTH = 5.0
_FRAME = 1.2  # the height of all but the bars
_GAP = 0.04  # between two bars' names
_LINE = 0.135  # the height of a line of a name
# A line may end after a formula, after a word with its punctuation, or within a very long word.
_UNBROKEN = re.compile(r"\$[^$]+\$|[(\[]?[^\W_]{1,16}[ _;:,./)\]-]*|.")


def contribution_plot(
    fit: Ordination,
    *,
    axes: int | str | Sequence[int | str] = (1, 2),
    side: str = "cols",
    measure: str = "contribution",
    top: int = 20,
) -> ggplot:
    """Draw ranked bars of the columns or rows that make some axes, or that they show best.

    The values are those of `quality`, in percent. A dashed line marks the contribution that each
    would have if all were equal. Supplementary elements and constraints are not ranked. The bars
    are named by the annotation ``name`` if there is one, and any annotation can be mapped, as in
    ``+ aes(fill="family")``.

    Parameters
    ----------
    fit : Ordination
    axes : int, str or sequence
        One axis or several, by name or by number from 1. A fit with one axis needs none.
    side : {"cols", "rows"}
        A fit of variables alone, such as `eigen`'s, ranks them for either.
    measure : {"contribution", "cos2"}
        An element's share of the axes' inertia, or the axes' share of the element's.
    top : int
        The most bars to draw. The caption says if there are more. Over 100 bars get no names.

    Returns
    -------
    plotnine.ggplot

    Examples
    --------
    >>> fit = op.ca(op.datasets.load("dune"))
    >>> figure = op.contribution_plot(fit, axes=1, top=10).draw()
    """
    has_one_axis = len(require_fit(fit, "contribution_plot").axes) == 1
    if has_one_axis and np.array_equal(axes, (1, 2)):
        axes = 1
    view = View(fit, axis_positions(fit, axes), 1)
    check_choice("side", side, ("cols", "rows"))
    check_choice("measure", measure, MEASURES)
    if view.arrows("rows").any():
        side = "rows"
    noun = view.core.noun(side).many
    _check_rankable(view, side, measure)

    elements = core_of(fit).side(side)
    percent = 100 * view.measure(side, measure)
    rankable = np.flatnonzero(elements.own)
    n_fitted = len(elements.blocks[0].standard)
    descending = np.argsort(-percent[rankable].round(_TIE_DECIMALS), kind="stable")
    best = rankable[descending[: check_count("top", top)]]
    ranks = [str(rank + 1) for rank in range(len(best))]  # names may repeat
    frame = view.whole(side, MEASURES).iloc[best]
    frame = frame.assign(_rank=pd.Categorical(ranks, ranks[::-1]), _percent=percent[best])

    plot = Plot(frame, aes("_rank", "_percent"), labelled=True, groups_of=view)
    plot += with_defaults(geom_col(width=0.72), fill=COLORS[0])
    if len(best) < n_fitted:
        among = f"{len(rankable):,}"
        if len(rankable) != n_fitted:
            among += f" kept from {n_fitted:,}"
        plot.note(f"The top {len(best):,} of {among} {noun} are shown.")
    n_added = len(percent) - len(rankable)
    if n_added:
        plot.note(f"Not ranked: {n_added:,} supplementary or from a second table.")
    if measure == "contribution":
        equal_share = 100 / n_fitted
        plot += geom_hline(yintercept=equal_share, color=TEXT_INK, linetype="dashed", size=0.4)
        plot.note(f"Dashed: an equal share, {equal_share:.3g}%.")

    what = "Contribution to" if measure == "contribution" else "cos² on"
    title = f"{what} {_in_words(view.axes)} (%)"
    if len(best) <= _MOST_NAMED:
        # A page holds about as many lines of small text as there may be named bars.
        most_lines = min(_MOST_NAMED // len(best), _MOST_LINES)
        names = [_folded(str(name), most_lines) for name in frame["name"]]
        plot += scale_x_discrete(labels=dict(zip(ranks, names, strict=True)))
        plot += theme(axis_text_y=element_text(ma="right"))
        if max(text_width(name, 1) for name in names) > _NAME_WIDTH / 2:
            title = wrapped(title, 1, _TITLE_WIDTH)
        n_lines = max(name.count("\n") + 1 for name in names)
        height = len(best) * (_GAP + _LINE * n_lines)
    else:
        plot += theme(axis_text_y=element_blank())
        plot.note(f"Names are left out above {_MOST_NAMED} bars.")
        height = _WIDTH
    plot += [
        scale_y_continuous(expand=(0, 0, 0.05, 0)),
        coord_flip(),
        labs(x="", y=title),
        theme(axis_ticks_major_y=element_blank(), figure_size=within_page(_WIDTH, _FRAME + height)),
    ]
    return plot


def _check_rankable(view: View, side: str, measure: str) -> None:
    """Refuse a side that has nothing to rank, or a measure that is the same for all."""
    fit = view.fit
    elements = view.core.side(side)
    title = view.core.model.title
    if not elements.blocks or elements.blocks[0].supplementary:
        raise InputError(
            f"This fit ({title}) has no columns of its own to rank. Give ",
            Option("side", "rows"),
            ".",
        )
    if not elements.own.any():
        raise InputError(f"None of the fitted {side} is left to rank. Filter fewer of them out.")
    if measure == "cos2" and fit.explained is None and len(view.plane) == len(fit.axes):
        raise InputError(
            f"This fit ({title}) has no space beyond these axes, so every cos² is 1. Give ",
            Option("measure", "contribution"),
            ", or fewer axes.",
        )


def _in_words(axes: list[str]) -> str:
    """Name the axes for a title, as in "PC1 and PC2" or "PC1 + PC2 + PC3"."""
    separator = " and " if len(axes) <= 2 else " + "
    return separator.join(axes)


def _folded(name: str, most_lines: int) -> str:
    """Fold a name on a few short lines. One that needs more loses its middle."""
    if most_lines == 1:
        return _shortened(name.replace("\n", " "))
    lines = [""]
    for piece in _UNBROKEN.findall(name.replace("\n", " ")):
        if lines[-1] and text_width(lines[-1] + piece.rstrip(), 1) > _NAME_WIDTH:
            lines.append("")
        lines[-1] += piece
    if len(lines) > most_lines:
        lines = [lines[0] + "…", *lines[1 - most_lines :]]
    return "\n".join(line.strip() for line in lines)


def _shortened(name: str) -> str:
    """Put a name on one line, without its middle if it is too long. A formula is never cut."""
    pieces = re.findall(r"\$[^$]+\$|.", name)
    kept = len(pieces) // 2  # at each end
    while kept > 1 and text_width(name, 1) > _NAME_WIDTH:
        kept -= 1
        name = "".join([*pieces[:kept], "…", *pieces[-kept:]])
    return name
