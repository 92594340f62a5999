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
    """How a fit is named, described and cited."""

    title: str = stored("title")
    # keys of `ordination.citations`, unless they are the call's
    sources: tuple[str, ...] = stored("sources", default=())
    # what it is, unless it is simply the total variation
    inertia: str | None = stored("inertia", default=None)
    # the fitted columns that are not the table's own
    second_set: str = stored("second_set", default="constraints")
    # not where the axes answer to a second table, groups or a model
    aims_at_distances: bool = stored("aims_at_distances", default=True)
    solving: tuple[str, ...] = stored("solving", default=())  # sentences for a methods paragraph
    software: tuple[str, ...] = stored("software", default=())  # libraries that did the solving
    findings: tuple[Any, ...] = stored("findings", default=())  # from `ordination.findings`
    # a setting that is shown in brackets after the title
    variant: str | None = stored("variant", default=None)
    # a sentence on why the shares of inertia are not what they seem
    caveat: str | None = stored("caveat", default=None)


@part("geometry")
class Geometry:
    """How the axes are read."""

    # The principal length of a standardised variable that lies wholly in the fitted space.
    # It is given by axis where the principal rows, and not the standard ones, are standardised.
    unit: float | Array | None = stored("unit", default=None)
    # whether a row is its scaled values times V
    interpolates: bool = stored("interpolates", default=False)
    # whether the axes were asked for, and are all to be read together
    is_map: bool = stored("is_map", default=False)
    # whether lengths along the axes mean anything
    has_units: bool = stored("has_units", default=True)
    # the annotation that the axes were fitted to separate
    groups: str | None = stored("groups", default=None)
    n_constrained: int = stored("n_constrained", default=0)
    # eigenvalues, where more are known than there are axes
    spectrum: Array | None = stored("spectrum", default=None)
    lowest_eigenvalue: float = stored("lowest_eigenvalue", default=0.0)  # if it is negative
    least_axes: int = stored("least_axes", default=1)
    most_axes: int = stored("most_axes", default=1000)
    # whether a row lies at the weighted average of the columns
    averages: bool = stored("averages", default=False)
    # whether an axis's inertia over unit² is the rows' variance on it
    of_variance: bool = stored("of_variance", default=False)


class Space:
    """What the distances among the rows stand for."""

    level = Level()
    pair_weights: Array | None = None
    sampled = False
    ignores_row_size = False  # whether only the ratios within a row of the table count

    def objects(self) -> Objects:
        """Those dissimilarities."""
        raise NotImplementedError


@part("given")
class Given(Space):
    """Dissimilarities that were the input, or that were measured on it."""

    given: Objects = stored("given", shape="rows")
    level: Level = stored("level", default_factory=Level)
    pair_weights: Array | None = stored("pair_weights", shape="pairs", default=None)
    sampled: bool = stored("sampled", default=False)  # whether only landmarks were fitted

    def objects(self) -> Objects:
        return self.given


@part("inner products")
class InnerProducts(Space):
    """Covariances or correlations, for which rows times rows' stands."""

    square: Array = stored("square", shape="rows rows")
    labels: pd.Index = stored("labels", shape="rows")

    def objects(self) -> Objects:
        i, j = np.triu_indices(len(self.square), 1)
        squared = self.square[i, i] + self.square[j, j] - 2 * self.square[i, j]
        return Objects(pd.DataFrame(index=self.labels), np.sqrt(np.maximum(squared, 0)))


@part("rows to columns")
class RowsToColumns(Space):
    """A table whose cells are dissimilarities between its rows and its columns."""

    table: Table = stored("table", shape="rows any")
    level: Level = stored("level", default_factory=Level)
    # whether each row has its own transform
    conditional: bool = stored("conditional", default=False)

    def cells(self) -> Cells:
        """The pairs that the map's distances stand for."""
        return Cells(self.table.raw, self.level, self.conditional)

    def objects(self) -> Objects:
        """Rows differ as their cells do, in what the level keeps of those."""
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
        """New rows about the fitted centroid, and their table."""


@part("projected")
class Projected:
    """Places new rows by projecting their points in the whole space."""

    space: Embedding = stored("space")
    projection: Array = stored("projection", shape="any axes")

    def __call__(self, new: Any) -> Block:
        points, rows = self.space.points_of(new)
        squares = np.sum(points**2, axis=1)
        return Block(points @ self.projection, "point", rows.notes, squares=squares, table=rows)


@part("refusal")
class Refusal:
    """Places nothing, and says why."""

    reason: str = stored("reason")

    def __call__(self, new: Any) -> Block:
        raise InputError(self.reason)


@part("placement")
class Placement:
    """How new elements are placed. With no rule, columns are regressed on the rows."""

    rows: Rule | None = stored("rows", default=None)
    cols: Rule | None = stored("cols", default=None)
    row_weights: Array | None = stored("row_weights", default=None)
    # for numeric columns, where `cols` is for categories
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
        """Of the statistic, which is large against the null."""

    @property
    def hypothesis(self) -> str:
        """In words."""

    def statistic(self, seed: int | None) -> float:
        """Its value as fitted, or for the permutation that a seed gives."""


@part("search")
class Search:
    """The course of an iterative fit."""

    n_iter: int = stored("n_iter")
    converged: bool | None = stored("converged", default=None)  # None if it simply ran its steps
    # the loss by iteration, under its name
    history: pd.Series | None = stored("history", default=None)
    # stress-1, if that is what was minimised
    stress: float | None = stored("stress", default=None)
    n_starts: int = stored("n_starts", default=1)
    maps: Array | None = stored("maps", shape="frames any any", default=None)  # at some iterations
    map_iterations: Array | None = stored("map_iterations", shape="frames", default=None)
    # for a later fit to continue from
    state: dict[str, Any] = stored(
        "state",
        inner={"gains": "rows dimensions", "update": "rows dimensions"},
        default_factory=dict,
    )
