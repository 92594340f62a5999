"""The interface between a study's design and the tests that permute its rows."""

from abc import ABC, abstractmethod
from typing import NamedTuple

from ordplot.analysis.inference.designs.orders import Orders
from ordplot.analysis.inference.linear_model import Line, LinearModel
from ordplot.numerics.arrays import Array, Seed


class ErrorLevel(NamedTuple):
    """Some lines of an analysis of variance that are tested against the same residual.

    A split plot has two such levels, its error strata: among the whole plots and within them.

    Attributes
    ----------
    model
        The model whose residual they are tested against.
    lines
        The lines, as contrasts of that model.
    design
        What may be exchanged among that model's rows.
    """

    model: LinearModel
    lines: list[Line]
    design: "Design"


class Design(ABC):
    """A design says which rows of a study may be exchanged. Tests ask it, and never assume."""

    @property
    @abstractmethod
    def stratified(self) -> bool:
        """Whether the rows stay within strata."""

    @abstractmethod
    def can_test(self, variables: Array) -> bool:
        """Say whether any allowed permutation changes these variables, which have a row each."""

    @abstractmethod
    def orders(self, count: int, variables: Array, key: Array, seed: Seed, cost: int = 1) -> Orders:
        """Choose `count` allowed permutations, or all of them if there are no more than that.

        Parameters
        ----------
        count
            The number of permutations that the user asked for.
        variables
            What is permuted, with a value or a row for each row. Orders that only exchange equal
            rows of it are one and the same.
        key
            A number for each row of the response that does not depend on the rows' order, such
            as its sum of squares. It makes the result the same however the rows were sorted.
        seed
            The seed of random permutations.
        cost
            The cells of memory that the statistic needs for each row, which limits a batch.
        """

    @abstractmethod
    def take(self, rows: Array) -> "Design":
        """Give the design of the rows at these positions."""

    def error_levels(self, model: LinearModel, lines: list[Line]) -> list[ErrorLevel]:
        """Group a model's lines by the residual that tests them. By default there is only one."""
        return [ErrorLevel(model, lines, self)]
