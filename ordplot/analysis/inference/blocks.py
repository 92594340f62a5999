"""Rows that fall into blocks, such as subjects or strata: their means, and what is left."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from scipy import sparse

from ordplot.numerics.arrays import Array


@dataclass(frozen=True, eq=False)
class Blocks:
    """Some blocks of rows.

    Attributes
    ----------
    codes
        Each row's block, numbered from 0 with no number left out.
    first_rows
        The position of each block's first row.
    weights
        The rows' weights, under which the means are taken.
    """

    codes: Array
    first_rows: Array
    weights: Array

    @classmethod
    def of(cls, labels: Array, weights: Array | None = None) -> "Blocks":
        """Put the rows that have the same label in one block."""
        _, first_rows, codes = np.unique(labels, return_index=True, return_inverse=True)
        return cls(codes, first_rows, np.ones(len(codes)) if weights is None else weights)

    @property
    def count(self) -> int:
        """The number of blocks."""
        return len(self.first_rows)

    @cached_property
    def sizes(self) -> Array:
        """The number of rows in each block."""
        return np.bincount(self.codes)

    @cached_property
    def totals(self) -> Array:
        """The weight of each block."""
        return np.bincount(self.codes, self.weights)

    @cached_property
    def _averaging(self) -> Any:
        shares = self.weights / self.totals[self.codes]
        return sparse.csr_array((shares, (self.codes, np.arange(len(self.codes)))))

    def firsts(self, values: Array) -> Array:
        """Take one row of some values for each block."""
        return values[self.first_rows]

    def are_constant(self, values: Array) -> bool:
        """Tell whether all the rows of each block have the same values."""
        return bool((values == self.firsts(values)[self.codes]).all())

    def means(self, values: Array) -> Array:
        """Give each block's mean of some values, which have a row for each row."""
        return self._averaging @ values

    def sums(self, values: Array) -> Array:
        """Add up each block's rows of some values."""
        return (self._averaging != 0) @ values

    def centred(self, values: Array) -> Array:
        """Take each block's mean from its rows."""
        return values - self.means(values)[self.codes]


def are_indicators(columns: Array) -> bool:
    """Tell whether a term's coded columns put each row in one category."""
    return bool(np.isin(columns, (0, 1)).all() and (columns.sum(axis=1) == 1).all())
