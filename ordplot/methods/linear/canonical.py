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

# Both methods decompose whitened data, whose singular values have no units.
NEGLIGIBLE_SINGULAR_VALUE = 1e-8
# The bootstrap understates the spread of a smaller group.
_LEAST_IN_GROUP = 10
# With fewer rows for each variable of both sets, canonical correlations are much inflated.
_ROWS_PER_VARIABLE = 20


def model_and_rows(
    about: Description,
    space: "Whitened",
    projection: Array,
    cols: Correlated,
    geometry: Geometry,
    null: "Pillai",
) -> tuple[Model, Block]:
    """Make the model and the rows of a fit whose standard rows are values · projection."""
    scores = _Scores(space, projection)
    about = replace(about, aims_at_distances=False)
    model = Model(about, space.table, space, Placement(scores, cols), geometry, null=null)
    return model, scores.of(space.table)


def variables(table: Table, structure: Array, spread: Array, squares: Array) -> Block:
    """Make the block of a centred table's variables, as vectors read in units of `spread`."""
    block = Block(
        structure,
        "vector",
        pd.DataFrame(index=table.variables),
        squares=squares,
        center=table.scaling.center,
        spread=spread,
    )
    return block.described_by(table.variable_notes)


@part("whitened")
class Whitened(Space):
    """The space of a centred table's values · whitening, where distances are Mahalanobis's."""

    table: Table = stored("table", shape="any columns")
    whitening: Array = stored("sphere", shape="columns any")
    distances_in_words = "Mahalanobis distances"

    def objects(self) -> Objects:
        return euclidean(self.table.values @ self.whitening, self.table.notes)


@part("canonical scores")
class _Scores:
    """The rule that places rows, fitted or new, at their centred values · projection."""

    space: Whitened = stored("space", inner={"table": "any columns"})
    projection: Array = stored("projection", shape="columns axes")

    def of(self, table: Table) -> Block:
        """Place the rows of a table that is already scaled as the fitted one was."""
        squares = np.sum((table.values @ self.space.whitening) ** 2, axis=1)
        standard = table.values @ self.projection
        return Block(standard, "point", table.notes, squares=squares, table=table)

    def __call__(self, new: Any) -> Block:
        return self.of(self.space.table.conform(new).dense())


@part("pillai")
class Pillai:
    """The null hypothesis that two sets of variables are unrelated, tested by Pillai's trace.

    The trace is ‖x′y‖² for orthonormal bases: x of the groups or the second set, whose rows are
    shuffled, and y of the table.
    """

    x: Array = stored("x", shape="rows any")

    y: Array = stored("y", shape="rows any")

    name: str = stored("name", default="Pillai's trace")

    hypothesis = "The table's rows are unrelated to their groups, or to the second table."

    def statistic(self, seed: int | None) -> float:
        """Give the trace as fitted, or for the permutation that a seed gives."""
        x = self.x if seed is None else np.random.default_rng(seed).permutation(self.x)
        return float(np.sum((x.T @ self.y) ** 2))


@part("group sample")
class GroupSample(Redrawn):
    """A bootstrap that draws rows within their groups, which keep their sizes."""

    drawn = "rows within their groups"

    def refit(self, model: Model, rng: np.random.Generator, k: int) -> tuple[Any, Array]:
        assert model.table is not None
        groups = _second_basis(model).argmax(axis=1)
        draws = []
        for group in np.unique(groups):
            members = np.flatnonzero(groups == group)
            draws.append(rng.choice(members, len(members)))
        rows = np.concatenate(draws)
        table, kept = drawn_rows(model.table, rows)
        return model.refit(table, groups=groups[rows], n_axes=k), kept

    def cautions(self, model: Model) -> list[str]:
        smallest = np.count_nonzero(_second_basis(model), axis=0).min()
        if smallest >= _LEAST_IN_GROUP:
            return []
        return [f"A group has only {plural(smallest, 'row')}, so ellipses may be too narrow."]


@part("paired sample")
class PairedSample(Redrawn):
    """A bootstrap that draws rows from both sets together.

    The second set is drawn as its orthonormal basis, which gives the same axes.
    """

    drawn = "rows of both sets together"
    most_inertia = 1.0

    def refit(self, model: Model, rng: np.random.Generator, k: int) -> tuple[Any, Array]:
        assert model.table is not None
        second = _second_basis(model)
        rows = rng.integers(len(second), size=len(second))
        table, kept = drawn_rows(model.table, rows)
        y = pd.DataFrame(second[rows]).add_prefix("basis ")
        return model.refit(table, y=y, n_axes=k), kept

    def cautions(self, model: Model) -> list[str]:
        assert model.table is not None
        n_rows, n_second = _second_basis(model).shape
        if n_rows >= _ROWS_PER_VARIABLE * (n_second + len(model.table.variables)):
            return []
        return [
            f"There are under {_ROWS_PER_VARIABLE} rows for each variable, so intervals may cover "
            "too little."
        ]


def _second_basis(model: Model) -> Array:
    """Give the orthonormal basis of the groups' indicators, or of the second set."""
    assert isinstance(model.null, Pillai)
    return model.null.x
