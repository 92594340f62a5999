"""What a fit declares about its method. Each part is data, and so can be saved."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any, Protocol

import numpy as np
import pandas as pd

from ordplot.errors import InputError
from ordplot.inputs.dissimilarity import Objects
from ordplot.inputs.proximities import as_dissimilarity
from ordplot.inputs.table import Table
from ordplot.numerics.arrays import Array
from ordplot.numerics.cells import Cells
from ordplot.numerics.disparities import Level
from ordplot.ordination.side import Block
from ordplot.tags import part, stored

Rule = Callable[[Any], Block]  # a part that places new elements when it is called


@part("description")
class Description:
    """How a fit is named, described and cited.

    Attributes
    ----------
    title
        The method's name in words.
    citations
        Keys of `citations.CITATIONS`. With none, the fit's call says what to cite.
    inertia
        What the inertia is, unless it is simply the total variation.
    second_set
        What to call the fitted columns that are not the table's own.
    aims_at_distances
        False where the axes answer to a second table, to groups or to a model.
    solving
        Sentences on how the fit was found, for a methods paragraph.
    software
        The libraries that found it.
    findings
        Parts from `ordination.findings`, for a report to state.
    variant
        A setting that is shown in brackets after the title.
    caveat
        A sentence on why the shares of inertia are not what they seem.
    """

    title: str = stored("title")
    citations: tuple[str, ...] = stored("sources", default=())
    inertia: str | None = stored("inertia", default=None)
    second_set: str = stored("second_set", default="constraints")
    aims_at_distances: bool = stored("aims_at_distances", default=True)
    solving: tuple[str, ...] = stored("solving", default=())
    software: tuple[str, ...] = stored("software", default=())
    findings: tuple[Any, ...] = stored("findings", default=())
    variant: str | None = stored("variant", default=None)
    caveat: str | None = stored("caveat", default=None)


@part("geometry")
class Geometry:
    """How the axes of a fit are read.

    Attributes
    ----------
    unit
        The principal length of a standardised variable that lies wholly in the fitted space. It is
        given by axis where the principal rows, and not the standard ones, are standardised.
    interpolates
        Whether a row is its scaled values times V.
    is_map
        Whether the number of axes was asked for, so that all are to be read together.
    has_units
        Whether lengths along the axes mean anything.
    groups
        The annotation whose groups the axes were fitted to separate.
    n_constrained
        How many of the first axes are constrained.
    spectrum
        The eigenvalues, where more are known than there are axes.
    lowest_eigenvalue
        The lowest eigenvalue if it is negative, and otherwise 0.
    least_axes, most_axes
        The numbers of axes with which the method can be refitted.
    averages
        Whether a row lies at the weighted average of the columns.
    of_variance
        Whether an axis's inertia over unit² is the variance of the rows along it.
    """

    unit: float | Array | None = stored("unit", default=None)
    interpolates: bool = stored("interpolates", default=False)
    is_map: bool = stored("is_map", default=False)
    has_units: bool = stored("has_units", default=True)
    groups: str | None = stored("groups", default=None)
    n_constrained: int = stored("n_constrained", default=0)
    spectrum: Array | None = stored("spectrum", default=None)
    lowest_eigenvalue: float = stored("lowest_eigenvalue", default=0.0)
    least_axes: int = stored("least_axes", default=1)
    most_axes: int = stored("most_axes", default=1000)
    averages: bool = stored("averages", default=False)
    of_variance: bool = stored("of_variance", default=False)


class Space:
    """What the distances among the rows stand for."""

    level = Level()
    distances_in_words = ""  # such as "Euclidean distances", for the sentence of a test
    pair_weights: Array | None = None
    sampled = False  # whether only some landmarks were fitted
    ignores_row_size = False  # whether only the ratios within a row of the table count

    def objects(self) -> Objects:
        """Give the dissimilarities among the fitted rows."""
        raise NotImplementedError


@part("given")
class Given(Space):
    """The space of dissimilarities that were the input, or that were measured on it.

    Attributes
    ----------
    given
        The dissimilarities.
    level
        How they may be transformed before the distances are compared with them.
    pair_weights
        The weight of each pair, where those are not equal.
    sampled
        Whether only some landmarks were fitted, and the other objects placed among them.
    """

    given: Objects = stored("given", shape="rows")
    level: Level = stored("level", default_factory=Level)
    pair_weights: Array | None = stored("pair_weights", shape="pairs", default=None)
    sampled: bool = stored("sampled", default=False)

    def objects(self) -> Objects:
        return self.given


@part("inner products")
class InnerProducts(Space):
    """The space of a matrix of covariances or correlations, whose rows are variables."""

    square: Array = stored("square", shape="rows rows")
    labels: pd.Index = stored("labels", shape="rows")

    def objects(self) -> Objects:
        i, j = np.triu_indices(len(self.square), 1)
        # The distance between two vectors is given by ‖a − b‖² = a·a + b·b − 2·a·b.
        squared = self.square[i, i] + self.square[j, j] - 2 * self.square[i, j]
        return Objects(pd.DataFrame(index=self.labels), np.sqrt(np.maximum(squared, 0)))


@part("rows to columns")
class RowsToColumns(Space):
    """The space of a table whose cells are dissimilarities between its rows and its columns.

    Attributes
    ----------
    table
        The dissimilarities.
    level
        How they may be transformed before the distances are compared with them.
    conditional
        Whether each row has its own transform.
    """

    table: Table = stored("table", shape="rows any")
    level: Level = stored("level", default_factory=Level)
    conditional: bool = stored("conditional", default=False)

    def cells(self) -> Cells:
        """The pairs that the map's distances stand for."""
        return Cells(self.table.raw, self.level, self.conditional)

    def objects(self) -> Objects:
        """Measure how rows differ in their cells, or in as much of those as the level keeps."""
        return as_dissimilarity(
            replace(self.table, raw=self.cells().comparable),
            "euclidean",
            None,
            False,
            self.table.missing,
        )


class Embedding(Protocol):
    """A space in which new rows of the table have coordinates too."""

    def points_of(self, new: Any) -> tuple[Array, Table]:
        """Give new rows' coordinates about the fitted centroid, and their table."""


@part("projected")
class Projected:
    """The rule that places new rows by projecting their points in the whole space."""

    space: Embedding = stored("space")
    projection: Array = stored("projection", shape="any axes")

    def __call__(self, new: Any) -> Block:
        points, rows = self.space.points_of(new)
        squares = np.sum(points**2, axis=1)
        return Block(points @ self.projection, "point", rows.notes, squares=squares, table=rows)


@part("refusal")
class Refusal:
    """The rule that places nothing, and says why."""

    reason: str = stored("reason")

    def __call__(self, new: Any) -> Block:
        raise InputError(self.reason)


@part("placement")
class Placement:
    """The rules by which a fit places new rows and columns.

    Attributes
    ----------
    rows
        The rule for new rows. With none, they are refused.
    cols
        The rule for new columns. With none, they are regressed on the rows.
    row_weights
        The weights of that regression, where they are not equal.
    numbers
        The rule for numeric columns, where `cols` is for categories.
    """

    rows: Rule | None = stored("rows", default=None)
    cols: Rule | None = stored("cols", default=None)
    row_weights: Array | None = stored("row_weights", default=None)
    numbers: Rule | None = stored("numbers", default=None)


class Resampling:
    """What varies from one sample to the next."""


@part("row sample")
class RowSample(Resampling):
    """The table's rows are a sample, and the method can be fitted to another."""


@part("object sample")
class ObjectSample(Resampling):
    """The method maps dissimilarities, whose objects can be left out or measured afresh."""


class Null(Protocol):
    """A method's own null hypothesis."""

    @property
    def name(self) -> str:
        """The name of the statistic, whose large values speak against the hypothesis."""

    @property
    def hypothesis(self) -> str:
        """The hypothesis as a sentence."""

    def statistic(self, seed: int | None) -> float:
        """Give the statistic as fitted, or for the permutation that a seed gives."""


@part("search")
class Search:
    """The course of an iterative fit.

    Attributes
    ----------
    n_iter
        The number of iterations.
    converged
        Whether the search converged. It is None if it simply ran a set number of steps.
    history
        The loss by iteration. The Series is named for the loss.
    stress
        Stress-1, if that is what was minimised.
    n_starts
        The number of starts, of which this was the best.
    maps, map_iterations
        The coordinates at some iterations, and the numbers of those iterations.
    state
        What a later fit needs to continue from this one.
    """

    n_iter: int = stored("n_iter")
    converged: bool | None = stored("converged", default=None)
    history: pd.Series | None = stored("history", default=None)
    stress: float | None = stored("stress", default=None)
    n_starts: int = stored("n_starts", default=1)
    maps: Array | None = stored("maps", shape="frames any any", default=None)
    map_iterations: Array | None = stored("map_iterations", shape="frames", default=None)
    state: dict[str, Any] = stored(
        "state",
        inner={"gains": "rows dimensions", "update": "rows dimensions"},
        default_factory=dict,
    )
