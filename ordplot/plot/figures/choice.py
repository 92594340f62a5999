"""Which of a fit's variables a finished figure draws, and in what order they matter."""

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

_MOST_COLUMNS, _BEST_COLUMNS = 50, 25


@dataclass(frozen=True, eq=False)
class Choice:
    """`top`, `by` and `show` as `biplot` takes them, for the variables on one side."""

    top: int | None = None
    by: str = "contribution"
    show: Any = None
    side: str = "cols"

    def __deepcopy__(self, memo: Any) -> "Choice":
        return self

    @property
    def is_listed(self) -> bool:
        """Whether the user said just which to draw."""
        return self.show is not None and self.show is not True and self.top is None

    @property
    def is_asked(self) -> bool:
        """Whether the user said which or how many, so that a shortfall is worth a warning."""
        return self.is_listed or self.top is not None

    @property
    def turn(self) -> Turn:
        """When their names are given room."""
        return Turn.BY_NAME if self.is_listed else Turn.LEADING_COLUMNS

    @property
    def rule(self) -> str:
        """What ranks them, in a caption's words."""
        return "cos²" if self.by == "cos2" else self.by

    def ranked(self, view: View) -> tuple[Array, Array]:
        """Positions of the table's own elements, best first, and of constraints and the like."""
        frame, own = view.whole(self.side, MEASURES), view.core.side(self.side).own
        wanted = np.ones(len(frame), dtype=bool)
        if self.show is not None and self.show is not True:
            show = [] if self.show is False else self.show
            wanted = selection(frame, [show] if np.isscalar(show) and show in frame.index else show)
            wanted = wanted | (~own & ~wanted[~own].any())
        # The measure that was not asked for breaks ties.
        order = np.lexsort([-self._merit(frame, name) for name in (*MEASURES, self.by)])
        best = order[(own & wanted)[order]]
        most = None if self.top is None else check_count("top", self.top, 0)
        return best[:most], np.flatnonzero(~own & wanted)

    def _merit(self, frame: pd.DataFrame, name: str) -> Array:
        numeric = [column for column in frame if frame[column].dtype.kind in "biuf"]
        if name != self.by and name not in numeric:
            return np.zeros(len(frame))
        if len(frame) and name not in numeric:
            raise InputError(
                f"by={name!r} is neither 'contribution', 'cos2' nor a numeric annotation of the "
                f"columns. {suggestion(name, numeric)}"
            )
        values = frame.get(name, pd.Series([], dtype=float))
        return values.to_numpy(dtype=float, na_value=np.nan).round(12)

    def caption(self, shown: int, total: int) -> str | None:
        """What is shown, and by what rule."""
        if not 0 < shown < total or self.is_listed:
            return None
        return f"The top {shown} of {total:,} variables by {self.rule} are shown."

    def kept(self, view: View) -> tuple[Array, str | None]:
        """Which elements to draw when the page's size is not known, and a caption if any go."""
        best, added = self.ranked(view)
        if not self.is_asked and len(best) > _MOST_COLUMNS:
            best = best[:_BEST_COLUMNS]
        side = view.core.side(self.side)
        keep = np.isin(np.arange(len(side.notes)), [*best, *added])
        return keep, self.caption(len(best), int(side.own.sum()))

    def applied(self, fit: Ordination, plane: list[int]) -> tuple[Ordination, str | None]:
        """The fit with only the `kept` elements, and the caption."""
        keep, caption = self.kept(View(fit, plane, 1))
        if keep.all():
            return fit, None
        return with_side(fit, self.side, core_of(fit).side(self.side).filtered(keep)), caption
