"""The interface between a study's design and the tests that permute its rows."""

from abc import ABC, abstractmethod
from typing import NamedTuple, Protocol

from ordplot.analysis.inference.blocks import Blocks
from ordplot.analysis.inference.designs.orders import Orders
from ordplot.analysis.inference.linear_model import LinearModel
from ordplot.numerics.arrays import Array, Seed


class Shuffle(Protocol):
    """A rule for exchanging some units, which are rows or whole subjects."""

    @property
    def words(self) -> str:
        """What follows "999 permutations" in a sentence, such as "within strata"."""

    def can_test(self, variables: Array) -> bool:
        """Say whether any allowed permutation changes these variables, which have a row a unit."""

    def orders(self, count: int, variables: Array, key: Array, seed: Seed, cost: int = 1) -> Orders:
        """Choose `count` allowed permutations, or all of them if there are no more than that.

        Parameters
        ----------
        count
            The number of permutations that the user asked for.
        variables
            What is permuted, with a value or a row for each unit. Orders that only exchange equal
            rows of it are one and the same.
        key
            A number for each unit of the response that does not depend on the units' order, such
            as its sum of squares. It makes the result the same however the rows were sorted.
        seed
            The seed of random permutations.
        cost
            The cells of memory that the statistic needs for each unit, which limits a batch.
        """


class Exchange(NamedTuple):
    """How one variable is tested.

    Attributes
    ----------
    shuffle
        The rule by which it is permuted.
    units
        The blocks of rows that are exchanged whole, or None if single rows are.
    absorbed
        The blocks whose means are no part of the variation that it is tested against, if any.
    """

    shuffle: Shuffle
    units: Blocks | None = None
    absorbed: Blocks | None = None


class ErrorLevel(NamedTuple):
    """The terms of an analysis of variance that are tested against the same residual.

    A split plot has two such levels, its error strata: between subjects and within them.

    Attributes
    ----------
    model
        The model of those terms, and of the variation at this level.
    shuffle
        The rule by which that model's rows are permuted.
    name
        What the table calls the level, if there are several.
    strata
        The strata of that model's rows, if their variation is still in its residual.
    """

    model: LinearModel
    shuffle: Shuffle
    name: str | None = None
    strata: Array | None = None


class Design(ABC):
    """A design says which rows of a study may be exchanged. Tests ask it, and never assume."""

    @property
    @abstractmethod
    def stratified(self) -> bool:
        """Whether the user gave strata."""

    @abstractmethod
    def take(self, rows: Array) -> "Design":
        """Give the design of the rows at these positions."""

    @abstractmethod
    def exchange(self, variables: Array) -> Exchange:
        """Say how to test these variables on their own."""

    @abstractmethod
    def error_levels(self, model: LinearModel) -> list[ErrorLevel]:
        """Split a model by the residuals that test its terms."""
