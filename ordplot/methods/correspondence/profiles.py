"""What the kinds of correspondence analysis share: profiles, masses and chi-square distances.

A row's profile is the row over its total. Its mass is that total over the table's. The same goes
for a column.
"""

from typing import Any

import numpy as np
import pandas as pd
from scipy import sparse

from ordplot.errors import InputError
from ordplot.inputs.amounts import amounts, require_filled, require_nonnegative
from ordplot.inputs.categories import indicators
from ordplot.inputs.dissimilarity import Objects, euclidean
from ordplot.inputs.table import Table
from ordplot.methods.linear import projection as linear
from ordplot.numerics.arrays import Array, require_memory
from ordplot.numerics.centring import partly_centred
from ordplot.ordination.model import Model
from ordplot.ordination.parts import Description, Placement, Projected, Space
from ordplot.ordination.side import Block
from ordplot.ordination.supplement import Correlated, new_variables
from ordplot.tags import part, stored

# Writing out sparse profiles takes three dense copies of 8 bytes a cell.
_BYTES_PER_CELL = 24.0


def deviations(counts: Array, masses: Array) -> Array:
    """Take the average profile off each row's, and scale so that distances are chi-square."""
    profiles = counts / counts.sum(axis=1, keepdims=True)
    return (profiles - masses) / np.sqrt(masses)


def _scaled_profiles(counts: Any, masses: Array) -> Any:
    """Give `deviations` with the average profile left in, so that sparse counts stay sparse."""
    if not sparse.issparse(counts):
        return deviations(counts, masses) + np.sqrt(masses)
    profiles = sparse.diags_array(1 / counts.sum(axis=1)) @ counts
    return profiles @ sparse.diags_array(1 / np.sqrt(masses))


def _squared_distances(counts: Any, masses: Array) -> Array:
    """Give each row's squared chi-square distance from the average profile."""
    if not sparse.issparse(counts):
        return np.sum(deviations(counts, masses) ** 2, axis=1)
    x, center = partly_centred(_scaled_profiles(counts, masses), np.sqrt(masses))
    # ‖x − c‖² = ‖x‖² − 2·x·c + ‖c‖², which fills in no zeros.
    squares = x.multiply(x).sum(axis=1) - 2 * (x @ center) + center @ center
    return np.maximum(squares, 0)


def with_mass(notes: pd.DataFrame, mass: Array) -> pd.DataFrame:
    """Add the masses to some annotations, unless the user has a column of that name."""
    return notes if "mass" in notes else notes.assign(mass=mass)


@part("profiles")
class Profiles(Space):
    """The space of a table's row profiles, in which distances are chi-square.

    Attributes
    ----------
    title
        The method's name, for messages.
    table
        A table of counts, or of categories.
    counts
        The counts, dense or CSR, or else the indicators of the categories.
    categories
        The annotations of the columns of `counts`.
    r, c
        The masses of the rows and of the columns. Each adds up to 1.
    """

    title: str = stored("title")
    table: Table = stored("table", shape="rows any")
    counts: Any = stored("counts", shape="rows columns")
    categories: pd.DataFrame = stored("categories", shape="columns any")
    r: Array = stored("r", shape="rows")
    c: Array = stored("c", shape="columns")
    distances_in_words = "chi-square distances"

    @classmethod
    def of(cls, table: Table, title: str) -> "Profiles":
        """Check the counts, and find their masses."""
        if table.levels:
            counts, notes = indicators(table)
        else:
            counts = amounts(table, title)
            notes = pd.DataFrame(index=table.variables)
        require_filled(counts.T, notes.index, title, "columns")
        if counts.shape[1] < 2:
            raise InputError(f"{title} compares profiles, and needs at least 2 columns.")
        total = counts.sum()
        row_mass = counts.sum(axis=1) / total
        col_mass = counts.sum(axis=0) / total
        return cls(title, table, counts, notes, row_mass, col_mass)

    @property
    def points(self) -> Array:
        """The rows in their whole space, about their centroid."""
        if not sparse.issparse(self.counts):
            return deviations(self.counts, self.c)
        n, p = self.counts.shape
        job = f"Writing out {n:,} × {p:,} profiles"
        require_memory(_BYTES_PER_CELL * n * p, job, "Fit fewer rows.")
        return deviations(self.counts.toarray(), self.c)

    def decompose(self, n_axes: int | None) -> linear.Decomposition:
        """Find the standard rows, the singular values, the unit-length V and the total inertia."""
        x = _scaled_profiles(self.counts, self.c)
        return linear.decompose_values(x, n_axes, np.sqrt(self.c), self.r)

    def rows(self, standard: Array) -> Block:
        """Make the block of the rows, as points at these standard coordinates."""
        notes = with_mass(self.table.notes, self.r)
        squares = _squared_distances(self.counts, self.c)
        return Block(standard, "point", notes, mass=self.r, squares=squares, table=self.table)

    def cols(self, v: Array) -> Block:
        """Make the block of the columns, as points, from the unit-length V."""
        squares = _squared_distances(self.counts.T, self.r)
        notes = with_mass(self.categories, self.c)
        return Block(v / np.sqrt(self.c)[:, None], "point", notes, mass=self.c, squares=squares)

    def model(self, u: Array, d: Array, v: Array, adjusted: Array | None = None) -> Model:
        """Make a model that places new elements by their profiles (the transition formulas).

        `adjusted` are the singular values that the fit shows, if those are not d.
        """
        numbers = None
        if self.table.levels:
            singular = d if adjusted is None else adjusted
            numbers = Correlated(self.table, u, len(u), 1 / singular)
        placement = Placement(
            rows=Projected(self, v / d),
            cols=_NewColumns(self, u / d),
            row_weights=self.r * len(self.r),
            numbers=numbers,
        )
        return Model(Description(self.title), self.table, self, placement)

    def points_of(self, new: Any) -> tuple[Array, Table]:
        """Give new rows' coordinates in the whole space, and their table."""
        rows = self.table.conform(new).dense()
        counts = indicators(rows, self.table)[0] if rows.levels else amounts(rows, self.title)
        return deviations(counts, self.c), rows

    def objects(self) -> Objects:
        return euclidean(self.points, self.table.notes)


@part("column profiles")
class _NewColumns:
    """The rule that places new columns of counts, or new categories, by their profiles."""

    profiles: Profiles = stored("profiles", inner={"r": "rows"})
    projection: Array = stored("projection", shape="rows axes")

    reads_codes = True  # `mca` takes whole numbers as categories, which `famd` and `mfa` do not

    def __call__(self, new: Any) -> Block:
        fitted = self.profiles.table
        title = self.profiles.title
        table = new_variables(new, fitted.labels, fitted, categorical=bool(fitted.levels))
        if table.levels:
            counts, notes = indicators(table)
        else:
            counts = require_nonnegative(table, title)
            notes = pd.DataFrame(index=table.variables)
        by_column = require_filled(counts.T, notes.index, title, "columns")
        points = deviations(by_column, self.profiles.r)
        standard = points * np.sqrt(self.profiles.r) @ self.projection
        return Block(standard, "point", notes, squares=np.sum(points**2, axis=1))
