"""This module decides which of a fit's variables a finished figure draws, and ranks them."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from ordplot.errors import InputError, check_count, suggestion
from ordplot.numerics.arrays import Array
from ordplot.ordination.annotation import selection
from ordplot.ordination.ordination import Ordination, core_of, with_side
from ordplot.plot.grammar.view import MEASURES, View
from ordplot.plot.labels.label import Turn
from ordplot.remedies import Option

# Where the page's size is not known, all columns are drawn if they are few, and else the best.
_MOST_COLUMNS = 50
_BEST_COLUMNS = 25
_DECIMALS = 12  # merits that differ only by rounding errors are ties


@dataclass(frozen=True, eq=False)
class ColumnChoice:
    """A choice holds `top`, `by` and `show` as `biplot` takes them, for one side of a fit."""

    top: int | None = None
    by: str = "contribution"
    show: Any = None
    side: str = "cols"

    def __deepcopy__(self, memo: Any) -> "ColumnChoice":
        return self

    @property
    def is_listed(self) -> bool:
        """Tell whether the user said just which to draw."""
        return self.show is not None and self.show is not True and self.top is None

    @property
    def is_asked(self) -> bool:
        """Tell whether the user said which or how many, so that a shortfall is worth a warning."""
        return self.is_listed or self.top is not None

    @property
    def turn(self) -> Turn:
        """Return the turn in which their names are given room."""
        return Turn.BY_NAME if self.is_listed else Turn.LEADING_COLUMNS

    @property
    def rule(self) -> str:
        """Say what ranks them, in a caption's words."""
        return "cos²" if self.by == "cos2" else self.by

    def ranked(self, view: View) -> tuple[Array, Array]:
        """Give the positions of the table's own columns, best first, and of the added ones.

        Added columns are constraints, external variables and the like. They are not ranked.
        """
        frame = view.whole(self.side, MEASURES)
        is_own = view.core.side(self.side).own
        is_wanted = self._wanted(frame, is_own)
        # lexsort sorts by its last key, so the measures that were not asked for break ties.
        order = np.lexsort([-self._merit(frame, name) for name in (*MEASURES, self.by)])
        best = order[(is_own & is_wanted)[order]]
        if self.top is not None:
            best = best[: check_count("top", self.top, 0)]
        return best, np.flatnonzero(~is_own & is_wanted)

    def _wanted(self, frame: pd.DataFrame, is_own: Array) -> Array:
        """Tell which columns `show` picks. Added ones all stay unless it picks some of them."""
        if self.show is None or self.show is True:
            return np.ones(len(frame), dtype=bool)
        show = self.show
        if show is False:
            show = []
        elif np.isscalar(show) and show in frame.index:
            show = [show]
        is_picked = selection(frame, show)
        if is_picked[~is_own].any():
            return is_picked
        return is_picked | ~is_own

    def _merit(self, frame: pd.DataFrame, name: str) -> Array:
        """Give each column's value of a measure or annotation. A missing tie-breaker is zero."""
        numeric = [column for column in frame if frame[column].dtype.kind in "biuf"]
        if name in numeric:
            return frame[name].to_numpy(dtype=float, na_value=np.nan).round(_DECIMALS)
        if name == self.by and len(frame):
            raise InputError(
                Option("by", name),
                " is neither 'contribution', 'cos2' nor a numeric annotation of the columns. ",
                suggestion(name, numeric),
            )
        return np.zeros(len(frame))

    def caption(self, shown: int, total: int) -> str | None:
        """Say how many variables are shown and by what rule, or give None if that is plain."""
        if not 0 < shown < total or self.is_listed:
            return None
        return f"The top {shown} of {total:,} variables by {self.rule} are shown."

    def kept(self, view: View) -> tuple[Array, str | None]:
        """Tell which elements to draw on a page of unknown size, with a caption if any go."""
        best, added = self.ranked(view)
        if not self.is_asked and len(best) > _MOST_COLUMNS:
            best = best[:_BEST_COLUMNS]
        side = view.core.side(self.side)
        keep = np.isin(np.arange(len(side.notes)), [*best, *added])
        return keep, self.caption(len(best), int(side.own.sum()))

    def applied(self, fit: Ordination, plane: list[int]) -> tuple[Ordination, str | None]:
        """Filter the fit down to the `kept` elements, and give it with the caption."""
        keep, caption = self.kept(View(fit, plane, 1))
        if keep.all():
            return fit, None
        return with_side(fit, self.side, core_of(fit).side(self.side).filtered(keep)), caption
