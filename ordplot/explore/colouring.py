"""Finding the fit and the column by which the linked view is coloured when it opens."""

from typing import Any, NamedTuple

import pandas as pd

from ordplot.ordination.ordination import Ordination, core_of
from ordplot.plot.figures.marks import annotated
from ordplot.plot.grammar.view import View


class Colouring(NamedTuple):
    """The title of a fit, and the name of one of its rows' columns."""

    fit: str
    column: str


def coloured(
    fits: dict[str, Ordination], color: Any
) -> tuple[dict[str, Ordination], Colouring | None]:
    """Resolve the user's `color`. Values that are given become a column of the first fit."""
    if color is None:
        return fits, _fitted_groups(fits)

    first = next(iter(fits))
    if pd.api.types.is_list_like(color):
        fit, column = annotated(fits[first], color, "color")
        return fits | {first: fit}, Colouring(first, str(column))

    owners = [
        title for title, fit in fits.items() if str(color) in View(fit, [0, 0], 1).columns("rows")
    ]
    # If no fit has the column, the first one raises the error that suggests another.
    owner = owners[0] if owners else first
    _, column = annotated(fits[owner], color, "color")
    return fits, Colouring(owner, str(column))


def _fitted_groups(fits: dict[str, Ordination]) -> Colouring | None:
    """Give the groups that a fit such as `lda` was made to separate, if any fit has them."""
    for title, fit in fits.items():
        groups = core_of(fit).model.geometry.groups
        if groups is not None:
            return Colouring(title, groups)
    return None
