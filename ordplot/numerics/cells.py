"""This module holds the known cells of a table to be unfolded, and finds their transforms."""

from functools import cached_property

import numpy as np

from ordplot.numerics.arrays import Array, divide
from ordplot.numerics.disparities import Level, Projection

_TINY = 1e-300  # keeps a group of zeros from being divided by zero
_LIFT = 3  # between groups whose values are scaled to lie within ±1, so that they cannot overlap


class Cells:
    """These are the known dissimilarities between rows and columns, in reading order.

    The cells of a *group* share a transform. Each row is a group if the table is `conditional`, and
    otherwise the whole table is one.
    """

    def __init__(self, values: Array, level: Level, conditional: bool) -> None:
        self.values = values
        self.level = level
        self.conditional = conditional
        self.known = ~np.isnan(values)
        self.row, self.col = (np.ascontiguousarray(index) for index in np.nonzero(self.known))
        self.delta = values[self.known]
        self.sizes = self.known.sum(axis=1) if conditional else np.array([len(self.delta)])
        self.starts = np.cumsum(self.sizes) - self.sizes

    def means(self, x: Array) -> Array:
        """Average one value for each cell within each group."""
        return np.add.reduceat(x, self.starts) / self.sizes

    def each(self, by_group: Array) -> Array:
        """Repeat each group's value for each of its cells."""
        return by_group.repeat(self.sizes)

    def centred(self, x: Array) -> Array:
        """Subtract from each cell's value the mean of its group."""
        return x - self.each(self.means(x))

    def ranks(self, x: Array) -> Array:
        """Rank the values from 1 within each group, with ties at their mean rank."""
        from scipy.stats import rankdata

        axis = 1 if self.conditional else None
        table = np.full(self.known.shape, np.inf)  # unknown cells rank last
        table[self.known] = x
        return np.asarray(rankdata(table, axis=axis).reshape(table.shape)[self.known])

    def correlation(self, x: Array, y: Array) -> float:
        """Average Pearson's correlation over the groups. It is 0 where x or y is constant."""
        x = self.centred(x)
        y = self.centred(y)
        spreads = np.sqrt(self.means(x**2) * self.means(y**2))
        return float(divide(self.means(x * y), spreads).mean())

    @cached_property
    def comparable(self) -> Array:
        """The table with only what the level keeps of it, at a mean square of 1 in each group."""
        x = self.delta
        if self.level.name == "ordinal":
            x = self.ranks(x)
        elif self.level.name == "interval":
            x = x - self.each(np.minimum.reduceat(x, self.starts))
        table = np.full(self.known.shape, np.nan)
        table[self.known] = divide(x, self.each(np.sqrt(self.means(x**2))))
        return table

    @cached_property
    def projection(self) -> Projection:
        """The function from distances to the nearest transform of each group's dissimilarities."""
        if self.level.name == "ordinal":
            return self._monotone()
        is_ratio = self.level.name == "ratio"
        x = self.delta if is_ratio else self.centred(self.delta)
        squares = self.means(x**2)

        def line(d: Array) -> Array:
            slopes = np.maximum(divide(self.means(x * d), squares), 0)  # no line may fall
            sloped = x * self.each(slopes)
            return sloped if is_ratio else sloped + self.each(self.means(d))

        return line

    def _monotone(self) -> Projection:
        """Make the ordinal projection: one regression, with each group lifted above the last."""
        place = self.each(self.starts) + self.ranks(self.delta)
        regress = self.level.projection(place, None)
        lift = _LIFT * self.each(np.arange(len(self.sizes), dtype=float))

        def steps(d: Array) -> Array:
            tops = self.each(np.maximum.reduceat(abs(d), self.starts)) + _TINY
            return (regress(d / tops + lift) - lift) * tops

        return steps

    def distances(self, rows: Array, cols: Array) -> Array:
        """Give the distance in a map between each cell's row and its column."""
        from scipy.spatial.distance import cdist

        return np.asarray(cdist(rows, cols)[self.known])
