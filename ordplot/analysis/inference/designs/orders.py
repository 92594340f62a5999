"""The permutations of a test: drawn within strata, or all of them if they are few."""

from dataclasses import dataclass
from itertools import combinations, product
from math import lgamma, log
from typing import Any

import numpy as np
import pandas as pd

from ordplot.analysis.inference.engine import batches, p_value, shuffles
from ordplot.numerics.arrays import Array, Seed


@dataclass(frozen=True, eq=False)
class Permutations:
    """Orders in which to take the rows of a design, against a response that stays as it is."""

    canonical: Array  # the rows, in an order that does not depend on how they were given
    strata: Array  # in that order
    batches: list[tuple[int, int]]  # a seed and a count, or in `every` a start and a count
    every: Array | None = None  # all distinct orders but the observed one, if they are that few

    @classmethod
    def of(
        cls, count: int, design: Array, key: Array, strata: Array | None, seed: Seed, cost: int = 1
    ) -> "Permutations":
        """Orders that differ only among equal rows of `design` are the same.

        `key` has a number for each row of the response that does not depend on the rows' order,
        such as its sum of squares. A batch is smaller for a larger `cost` of each row.
        """
        n = len(key)
        kinds = np.unique(np.reshape(design, (n, -1)), axis=0, return_inverse=True)[1].ravel()
        canonical = np.lexsort([kinds, np.round(key / (abs(key).max() or 1), 9)])
        within = pd.factorize(np.zeros(n) if strata is None else strata[canonical])[0]
        drawn, kinds = batches(count, n * cost, seed), kinds[canonical]
        if not count or _log_distinct(kinds, within) > log(count + 1.5):
            return cls(canonical, within, drawn)
        every, size = _distinct(kinds, within), drawn[0][1]
        parts = [(start, size) for start in range(0, len(every), size)]
        return cls(canonical, within, parts, every)

    @property
    def count(self) -> int:
        """How many there are, besides the observed one."""
        return sum(size for _, size in self.batches) if self.every is None else len(self.every)

    def orders(self, batch: tuple[int, int]) -> Array:
        """One order a row: ``design[order]`` is a permuted design."""
        if self.every is None:
            found = shuffles(batch, len(self.strata), self.strata)
        else:
            found = self.every[batch[0] : sum(batch)]
        out = np.empty_like(found)
        out[:, self.canonical] = self.canonical[found]
        return out

    def least_p(self, observed: Any, null: Array) -> Any:
        """The least p that the test could give. Among all orders, the most extreme ones may tie."""
        if self.every is None:
            return 1 / (1 + len(null))
        values = np.concatenate([[observed], null])
        return (p_value(values.max(axis=0), values) * (1 + len(values)) - 1) / len(values)


def _log_distinct(kinds: Array, strata: Array) -> float:
    """The log of the product of each stratum's multinomial coefficient."""
    cells = np.unique(np.column_stack([strata, kinds]), axis=0, return_counts=True)[1]
    return sum(lgamma(m + 1) for m in np.bincount(strata)) - sum(lgamma(m + 1) for m in cells)


def _distinct(kinds: Array, strata: Array) -> Array:
    members = [np.flatnonzero(strata == s) for s in range(strata.max() + 1)]
    choices = list(product(*(_arrangements(rows, kinds) for rows in members)))
    every = np.empty((len(choices), len(kinds)), dtype=int)
    every[:, np.concatenate(members)] = [np.concatenate(choice) for choice in choices]
    return every[(kinds[every] != kinds).any(axis=1)]


def _arrangements(rows: Array, kinds: Array) -> list[Array]:
    """These rows in every order that gives another sequence of kinds."""
    found = [np.full(len(rows), -1)]
    for kind in np.unique(kinds[rows]):
        alike, earlier, found = rows[kinds[rows] == kind], found, []
        for order in earlier:
            for places in combinations(np.flatnonzero(order < 0), len(alike)):
                found.append(order.copy())
                found[-1][list(places)] = alike
    return found
