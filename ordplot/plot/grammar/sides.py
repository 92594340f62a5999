"""`rows` and `cols` are the values of ``data=`` that pick a side of the plotted ordination."""

from dataclasses import dataclass, replace
from typing import Any

import pandas as pd

from ordplot.errors import InputError
from ordplot.ordination.ordination import Ordination, core_of

SIDES = ("rows", "cols")


@dataclass(frozen=True, eq=False)
class Elements:
    """This is one side of the ordination, as the ``data`` of any plotnine layer in a `ggbiplot`.

    `rows` and `cols` are the two instances. The layer gets that side's tidy frame, and may also use
    ``cos2`` and ``contribution`` on the plane drawn. Only positions see the plot's stretch.

    Examples
    --------
    >>> from plotnine import geom_point
    >>> fit = op.pca(op.datasets.load("diabetes"), scale=True)
    >>> plot = op.ggbiplot(fit) + geom_point(data=op.rows.where("group == 'Normal'"))
    """

    side: str
    conditions: tuple[Any, ...] = ()  # all of which an element must meet
    mark: str | None = None  # "arrow" or "point", to draw only the elements of that kind
    insist: bool = True  # otherwise `mark` only chooses when the side has both kinds
    inherits: tuple[str, ...] | None = None  # of the plot's mapping, beside x and y; None for all

    def where(self, condition: Any) -> "Elements":
        """Keep only the elements that meet a condition, as in `Ordination.filter_rows`."""
        return replace(self, conditions=(*self.conditions, condition))

    @property
    def arrows(self) -> "Elements":
        """Keep only the elements that are read as directions, such as variables."""
        return replace(self, mark="arrow", insist=True)

    @property
    def points(self) -> "Elements":
        """Keep only the elements that are read as places, such as categories and centroids."""
        return replace(self, mark="point", insist=True)

    def __call__(self, source: Any) -> pd.DataFrame:
        """Give this side of a fit. plotnine calls this only outside a `ggbiplot`."""
        if isinstance(source, Ordination) and not self.conditions and not self.mark:
            return core_of(source).tidy(self.side)
        raise InputError(
            f"data=op.{self.side} and the geom_{self.side}_* layers need a plot made by "
            "op.ggbiplot(fit). In another ggplot, give the layer a frame such as fit.rows."
        )


rows = Elements("rows")
cols = Elements("cols")
