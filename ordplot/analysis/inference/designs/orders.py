"""Orders of rows within strata: drawn at random, or all listed if they are few."""

from dataclasses import dataclass
from functools import cached_property
from itertools import combinations, groupby, product
from math import lgamma, log
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from ordplot.analysis.inference.p_values import p_value
from ordplot.errors import check_count
from ordplot.numerics.arrays import Array, Seed
from ordplot.numerics.repeat import seeds

# A batch holds about this many numbers. Changing it changes every seeded p-value.
_BATCH_CELLS = 500_000
# Keys that agree to this many decimals differ only by rounding, which the rows' order can cause.
_KEY_DECIMALS = 9
# More strata than this are sorted by size, so that all of one size are shuffled in one step.
# Changing it changes seeded p-values too.
_MANY_STRATA = 50
_UNFILLED = -1


class RandomBatch(NamedTuple):
    """A batch of `size` random permutations, and the seed that draws them."""

    seed: int
    size: int


def random_batches(count: int, cells_each: int, seed: Seed) -> list[RandomBatch]:
    """Split `count` permutations, each of which needs `cells_each` numbers, into batches."""
    count = check_count("permutations", count, 0)
    full_size = max(_BATCH_CELLS // cells_each, 1)
    sizes = [min(full_size, count - start) for start in range(0, count, full_size)]
    batch_seeds = seeds(seed, len(sizes))
    return [RandomBatch(*pair) for pair in zip(batch_seeds, sizes, strict=True)]


@dataclass(frozen=True, eq=False)
class RandomOrders:
    """Random permutations of `n_rows` positions, each of which stays in its stratum."""

    batches: list[RandomBatch]
    n_rows: int
    strata: Array | None = None

    def draw(self, batch: RandomBatch) -> Array:
        """Draw a batch, with one permutation a row."""
        rng = np.random.default_rng(batch.seed)
        orders = np.tile(np.arange(self.n_rows), (batch.size, 1))
        if self.strata is None:
            return rng.permuted(orders, axis=1, out=orders)
        for members in self._runs:
            each_time = np.repeat(members[:, None, :], batch.size, axis=1)
            shuffled = rng.permuted(each_time, axis=2, out=each_time)
            orders[:, members] = shuffled.swapaxes(0, 1)
        return orders

    @cached_property
    def _runs(self) -> list[Array]:
        """The strata's positions, with a matrix for each run of strata that have one size."""
        strata = list(pd.Series(self.strata).groupby(self.strata).indices.values())
        if len(strata) > _MANY_STRATA:
            strata.sort(key=len)
        return [np.array(list(run)) for _, run in groupby(strata, key=len)]


@dataclass(frozen=True, eq=False)
class ListedOrders:
    """Every distinct permutation but the observed one, with one a row."""

    every: Array
    batch_size: int

    @property
    def batches(self) -> list[slice]:
        """The rows of `every` that make each batch."""
        starts = range(0, len(self.every), self.batch_size)
        return [slice(start, start + self.batch_size) for start in starts]

    def draw(self, batch: slice) -> Array:
        """Look up a batch."""
        return self.every[batch]


@dataclass(frozen=True, eq=False)
class Orders:
    """The orders in which a test takes its variables, against a response that stays as it is.

    They are made for the rows in a canonical order, so that sorting the input changes no p-value.

    Attributes
    ----------
    canonical
        The rows' positions, in an order that does not depend on how they were given.
    source
        The permutations of the rows in that order.
    count
        How many there are, besides the observed one.
    """

    canonical: Array
    source: RandomOrders | ListedOrders
    count: int

    @classmethod
    def of(
        cls,
        count: int,
        variables: Array,
        key: Array,
        strata: Array | None,
        seed: Seed,
        cost: int = 1,
    ) -> "Orders":
        """Draw or list permutations within strata. `Shuffle.orders` explains the arguments."""
        n_rows = len(key)
        # Rows with equal values of all the variables are of one kind.
        _, kinds = np.unique(np.reshape(variables, (n_rows, -1)), axis=0, return_inverse=True)
        kinds = kinds.ravel()
        largest_key = abs(key).max() or 1
        canonical = np.lexsort([kinds, np.round(key / largest_key, _KEY_DECIMALS)])
        kinds = kinds[canonical]
        if strata is None:
            strata = np.zeros(n_rows)
        strata = pd.factorize(strata[canonical])[0]

        batches = random_batches(count, n_rows * cost, seed)
        # The observed order is one more than `count`, and the half allows for rounding.
        if not count or _log_n_distinct(kinds, strata) > log(count + 1.5):
            return cls(canonical, RandomOrders(batches, n_rows, strata), int(count))
        every = _distinct_orders(kinds, strata)
        return cls(canonical, ListedOrders(every, batches[0].size), len(every))

    @property
    def exact(self) -> bool:
        """Whether these are all the distinct permutations."""
        return isinstance(self.source, ListedOrders)

    @property
    def batches(self) -> list[Any]:
        """What `draw` needs to make each batch."""
        return self.source.batches

    def draw(self, batch: Any) -> Array:
        """Make a batch with one order a row, such that ``variables[order]`` is permuted."""
        among_canonical = self.source.draw(batch)
        orders = np.empty_like(among_canonical)
        orders[:, self.canonical] = self.canonical[among_canonical]
        return orders

    def least_p(self, observed: Any, null: Array) -> Any:
        """Give the least p-value that the test could have given.

        Among all the distinct orders, it is the share that tie for the largest statistic.
        """
        if not self.exact:
            return 1 / (1 + len(null))
        values = np.concatenate([[observed], null])
        n_largest = p_value(values.max(axis=0), values) * (1 + len(values)) - 1
        return n_largest / len(values)


def _log_n_distinct(kinds: Array, strata: Array) -> float:
    """Count the distinct orders, as a logarithm: Π over strata of n! / Π over its kinds of m!."""
    _, cell_sizes = np.unique(np.column_stack([strata, kinds]), axis=0, return_counts=True)
    of_strata = sum(lgamma(size + 1) for size in np.bincount(strata))
    of_cells = sum(lgamma(size + 1) for size in cell_sizes)
    return of_strata - of_cells


def _distinct_orders(kinds: Array, strata: Array) -> Array:
    """List an order for each sequence of kinds that the strata allow, but the observed one."""
    members = [np.flatnonzero(strata == code) for code in range(strata.max() + 1)]
    of_each_stratum = [_arrangements(rows, kinds) for rows in members]
    choices = list(product(*of_each_stratum))
    every = np.empty((len(choices), len(kinds)), dtype=int)
    every[:, np.concatenate(members)] = [np.concatenate(choice) for choice in choices]
    differs_from_observed = (kinds[every] != kinds).any(axis=1)
    return every[differs_from_observed]


def _arrangements(rows: Array, kinds: Array) -> list[Array]:
    """List these rows in every order that gives another sequence of kinds.

    The rows of one kind after another are put into each choice of the places that are still free.
    """
    arrangements = [np.full(len(rows), _UNFILLED)]
    for kind in np.unique(kinds[rows]):
        alike = rows[kinds[rows] == kind]
        extended = []
        for partial in arrangements:
            free_places = np.flatnonzero(partial == _UNFILLED)
            for places in combinations(free_places, len(alike)):
                arrangement = partial.copy()
                arrangement[list(places)] = alike
                extended.append(arrangement)
        arrangements = extended
    return arrangements
