"""The design in which rows are exchanged freely, or freely within each stratum."""

from dataclasses import dataclass, replace

from ordplot.analysis.inference.blocks import Blocks
from ordplot.analysis.inference.designs.design import Design, ErrorLevel, Exchange
from ordplot.analysis.inference.designs.orders import Orders
from ordplot.analysis.inference.linear_model import LinearModel
from ordplot.numerics.arrays import Array, Seed


@dataclass(frozen=True, eq=False)
class WithinStrata(Design):
    """Any two rows of the same stratum may be exchanged. This is both a design and its `Shuffle`.

    `codes` numbers each row's stratum. If it is None, all the rows are one stratum.
    """

    codes: Array | None = None
    words: str = ""

    @property
    def stratified(self) -> bool:
        """Whether there are strata at all."""
        return self.codes is not None

    def can_test(self, variables: Array) -> bool:
        """Say whether the variables vary within some stratum."""
        return self.codes is None or not Blocks.of(self.codes).are_constant(variables)

    def orders(self, count: int, variables: Array, key: Array, seed: Seed, cost: int = 1) -> Orders:
        """Choose permutations that keep every row in its stratum."""
        return Orders.of(count, variables, key, self.codes, seed, cost)

    def take(self, rows: Array) -> "WithinStrata":
        """Keep the strata of the rows at these positions."""
        if self.codes is None:
            return self
        return replace(self, codes=self.codes[rows])

    def exchange(self, variables: Array) -> Exchange:
        """Exchange single rows, whatever is tested."""
        return Exchange(self)

    def error_levels(self, model: LinearModel) -> list[ErrorLevel]:
        """Test every term against the one residual."""
        return [ErrorLevel(model, self, strata=self.codes)]
