"""The design in which rows are exchanged freely, or freely within each stratum."""

from dataclasses import dataclass

import numpy as np

from ordplot.analysis.inference.designs.design import Design
from ordplot.analysis.inference.designs.orders import Orders
from ordplot.numerics.arrays import Array, Seed


@dataclass(frozen=True, eq=False)
class WithinStrata(Design):
    """Any two rows of the same stratum may be exchanged.

    `codes` numbers each row's stratum. If it is None, all the rows are one stratum.
    """

    codes: Array | None = None

    @property
    def stratified(self) -> bool:
        """Whether there are strata at all."""
        return self.codes is not None

    def can_test(self, variables: Array) -> bool:
        """Say whether the variables vary within some stratum."""
        if self.codes is None:
            return True
        _, first_rows, stratum = np.unique(self.codes, return_index=True, return_inverse=True)
        of_first_in_stratum = variables[first_rows[stratum]]
        return bool((variables != of_first_in_stratum).any())

    def orders(self, count: int, variables: Array, key: Array, seed: Seed, cost: int = 1) -> Orders:
        """Choose permutations that keep every row in its stratum."""
        return Orders.of(count, variables, key, self.codes, seed, cost)

    def take(self, rows: Array) -> "WithinStrata":
        """Keep the strata of the rows at these positions."""
        if self.codes is None:
            return self
        return WithinStrata(self.codes[rows])
