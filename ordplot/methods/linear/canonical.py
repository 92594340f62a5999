"""What lda and cancor share: rows that are standardised scores, and columns their correlations."""

from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from ordplot.errors import plural
from ordplot.inputs.dissimilarity import Objects, euclidean
from ordplot.inputs.table import Table
from ordplot.numerics.arrays import Array
from ordplot.ordination.model import Model
from ordplot.ordination.parts import Description, Geometry, Placement, Space
from ordplot.ordination.sampling import Redrawn, drawn_rows
from ordplot.ordination.side import Block
from ordplot.ordination.supplement import Correlated
from ordplot.tags import part, stored

_LEAST_IN_GROUP = 10
_ROWS_PER_VARIABLE = 20  # of both sets, under which canonical correlations are much inflated


def scored(
    about: Description,
    space: "Whitened",
    projection: Array,
    cols: Correlated,
    geometry: Geometry,
    null: "Pillai",
) -> tuple[Model, Block]:
    """The model and the rows."""
    scores, about = _Scores(space, projection), replace(about, aims_at_distances=False)
    model = Model(about, space.table, space, Placement(scores, cols), geometry, null=null)
    return model, scores.of(space.table)


def correlated(table: Table, structure: Array, spread: Array, squares: Array) -> Block:
    """A centred table's variables as vectors, which are read in units of `spread`."""
    notes, center = pd.DataFrame(index=table.variables), table.scaling.center
    block = Block(structure, "vector", notes, squares=squares, center=center, spread=spread)
    return block.described_by(table.variable_notes)


@part("whitened")
class Whitened(Space):
    """The space of a centred table's values · sphere."""

    table: Table = stored("table", shape="any columns")
    sphere: Array = stored("sphere", shape="columns any")

    def objects(self) -> Objects:
        return euclidean(self.table.values @ self.sphere, self.table.notes)


@part("canonical scores")
class _Scores:
    space: Whitened = stored("space", inner={"table": "any columns"})
    projection: Array = stored("projection", shape="columns axes")

    def of(self, table: Table) -> Block:
        squares = np.sum((table.values @ self.space.sphere) ** 2, axis=1)
        standard = table.values @ self.projection
        return Block(standard, "point", table.notes, squares=squares, table=table)

    def __call__(self, new: Any) -> Block:
        return self.of(self.space.table.conform(new).dense())


@part("pillai")
class Pillai:
    """‖x′y‖² of two orthonormal bases, with the rows of x shuffled."""

    x: Array = stored("x", shape="rows any")
    y: Array = stored("y", shape="rows any")
    name: str = stored("name", default="Pillai's trace")
    hypothesis = "The table's rows are unrelated to their groups, or to the second table."

    def statistic(self, seed: int | None) -> float:
        """As fitted, or for the permutation that a seed gives."""
        x = self.x if seed is None else np.random.default_rng(seed).permutation(self.x)
        return float(np.sum((x.T @ self.y) ** 2))


@part("group sample")
class GroupSample(Redrawn):
    """Rows are drawn within their groups, which keep their sizes."""

    drawn = "rows within their groups"

    def refit(self, model: Model, rng: np.random.Generator, k: int) -> tuple[Any, Array]:
        assert model.table is not None
        groups = _second(model).argmax(axis=1)
        members = [np.flatnonzero(groups == group) for group in np.unique(groups)]
        rows = np.concatenate([rng.choice(own, len(own)) for own in members])
        table, kept = drawn_rows(model.table, rows)
        return model.refit(table, groups=groups[rows], n_axes=k), kept

    def cautions(self, model: Model) -> list[str]:
        least = np.count_nonzero(_second(model), axis=0).min()
        if least >= _LEAST_IN_GROUP:
            return []
        return [f"A group has only {plural(least, 'row')}, so ellipses may be too narrow."]


@part("paired sample")
class PairedSample(Redrawn):
    """Rows are drawn from both sets together. Any basis of the second gives the same axes."""

    drawn = "rows of both sets together"
    most_inertia = 1.0

    def refit(self, model: Model, rng: np.random.Generator, k: int) -> tuple[Any, Array]:
        assert model.table is not None
        second = _second(model)
        rows = rng.integers(len(second), size=len(second))
        table, kept = drawn_rows(model.table, rows)
        y = pd.DataFrame(second[rows]).add_prefix("basis ")
        return model.refit(table, y=y, n_axes=k), kept

    def cautions(self, model: Model) -> list[str]:
        assert model.table is not None
        n, q = _second(model).shape
        if n >= _ROWS_PER_VARIABLE * (q + len(model.table.variables)):
            return []
        return [
            f"There are under {_ROWS_PER_VARIABLE} rows for each variable, so intervals may cover "
            "too little."
        ]


def _second(model: Model) -> Array:
    """The basis of the groups or of the second set."""
    assert isinstance(model.null, Pillai)
    return model.null.x
