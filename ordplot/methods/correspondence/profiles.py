"""What the kinds of correspondence analysis share: profiles, masses and chi-square distances."""

from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd
from scipy import sparse

from ordplot.errors import InputError
from ordplot.inputs.categories import indicators
from ordplot.inputs.dissimilarity import Objects, euclidean
from ordplot.inputs.table import Table
from ordplot.inputs.transforms import amounts, require_filled, require_nonnegative
from ordplot.methods.linear import projection as linear
from ordplot.numerics.arrays import Array, require_memory
from ordplot.numerics.centring import partly_centred
from ordplot.ordination.model import Model
from ordplot.ordination.parts import Description, Placement, Projected, Space
from ordplot.ordination.side import Block
from ordplot.ordination.supplement import Correlated, new_variables
from ordplot.tags import part, stored


def deviations(counts: Array, masses: Array) -> Array:
    """Each row's profile less the average one, scaled so that distances are chi-square."""
    return (counts / counts.sum(axis=1, keepdims=True) - masses) / np.sqrt(masses)


def _stretched(counts: Any, masses: Array) -> Any:
    """`deviations` before the average profile is taken off, and so sparse if the counts are."""
    if not sparse.issparse(counts):
        return deviations(counts, masses) + np.sqrt(masses)
    shares = sparse.diags_array(1 / counts.sum(axis=1)) @ counts
    return shares @ sparse.diags_array(1 / np.sqrt(masses))


def _squares(counts: Any, masses: Array) -> Array:
    """Each row's squared chi-square distance from the average profile."""
    if not sparse.issparse(counts):
        return np.sum(deviations(counts, masses) ** 2, axis=1)
    x, rest = partly_centred(_stretched(counts, masses), np.sqrt(masses))
    return np.maximum(x.multiply(x).sum(axis=1) - 2 * (x @ rest) + rest @ rest, 0)


def with_mass(notes: pd.DataFrame, mass: Array) -> pd.DataFrame:
    """Annotations with the masses, unless the user has a column of that name."""
    return notes if "mass" in notes else notes.assign(mass=mass)


@part("profiles")
class Profiles(Space):
    """A table of counts, or of categories that stand for their indicators."""

    title: str = stored("title")
    table: Table = stored("table", shape="rows any")
    counts: Any = stored("counts", shape="rows columns")  # dense or CSR
    # the columns' annotations
    categories: pd.DataFrame = stored("categories", shape="columns any")
    r: Array = stored("r", shape="rows")
    c: Array = stored("c", shape="columns")

    @classmethod
    def of(cls, table: Table, title: str) -> "Profiles":
        """Check the counts, and find their masses."""
        if table.levels:
            counts, notes = indicators(table)
        else:
            counts, notes = amounts(table, title), pd.DataFrame(index=table.variables)
        require_filled(counts.T, notes.index, title, "columns")
        if counts.shape[1] < 2:
            raise InputError(f"{title} compares profiles, and needs at least 2 columns.")
        total = counts.sum()
        return cls(title, table, counts, notes, counts.sum(1) / total, counts.sum(0) / total)

    @property
    def points(self) -> Array:
        """The rows in their whole space, about their centroid."""
        if not sparse.issparse(self.counts):
            return deviations(self.counts, self.c)
        n, p = self.counts.shape
        require_memory(24.0 * n * p, f"Writing out {n:,} × {p:,} profiles", "Fit fewer rows.")
        return deviations(self.counts.toarray(), self.c)

    def decompose(self, n_axes: int | None) -> tuple[Array, Array, Array, float]:
        """Standard rows, singular values, unit-length V and the total inertia."""
        x = _stretched(self.counts, self.c)
        return linear.decompose_values(x, n_axes, np.sqrt(self.c), self.r)

    def rows(self, standard: Array) -> Block:
        """The rows as points."""
        notes, squares = with_mass(self.table.notes, self.r), _squares(self.counts, self.c)
        return Block(standard, "point", notes, mass=self.r, squares=squares, table=self.table)

    def cols(self, v: Array) -> Block:
        """The columns as points, from the unit-length V."""
        squares = _squares(self.counts.T, self.r)
        notes = with_mass(self.categories, self.c)
        return Block(v / np.sqrt(self.c)[:, None], "point", notes, mass=self.c, squares=squares)

    def model(self, u: Array, d: Array, v: Array, shown: Array | None = None) -> Model:
        """With the transition formulas. `shown` are the singular values, if they were adjusted."""
        rules = Placement(Projected(self, v / d), _NewColumns(self, u / d), self.r * len(self.r))
        if self.table.levels:
            numbers = Correlated(self.table, u, len(u), 1 / (d if shown is None else shown))
            rules = replace(rules, numbers=numbers)
        return Model(Description(self.title), self.table, self, rules)

    def points_of(self, new: Any) -> tuple[Array, Table]:
        """New rows in the whole space, and their table."""
        rows = self.table.conform(new).dense()
        counts = indicators(rows, self.table)[0] if rows.levels else amounts(rows, self.title)
        return deviations(counts, self.c), rows

    def objects(self) -> Objects:
        return euclidean(self.points, self.table.notes)


@part("column profiles")
class _NewColumns:
    profiles: Profiles = stored("profiles", inner={"r": "rows"})
    projection: Array = stored("projection", shape="rows axes")

    reads_codes = True  # `mca` takes whole numbers as categories, which `famd` and `mfa` do not

    def __call__(self, new: Any) -> Block:
        fitted, title, r = self.profiles.table, self.profiles.title, self.profiles.r
        table = new_variables(new, fitted.labels, fitted, bool(fitted.levels))
        if table.levels:
            counts, notes = indicators(table)
        else:
            counts, notes = require_nonnegative(table, title), pd.DataFrame(index=table.variables)
        points = deviations(require_filled(counts.T, notes.index, title, "columns"), r)
        squares = np.sum(points**2, axis=1)
        return Block(points * np.sqrt(r) @ self.projection, "point", notes, squares=squares)
