"""What `famd` and `mfa` share: numbers and categories coded into one weighted table."""

from collections.abc import Hashable, Sequence
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from ordplot.errors import InputError, listing
from ordplot.inputs.categories import indicators
from ordplot.inputs.dissimilarity import Objects, euclidean
from ordplot.inputs.scaling import Scale, scaling_name
from ordplot.inputs.table import Table, as_table
from ordplot.methods.linear import projection as linear
from ordplot.numerics.arrays import Array
from ordplot.ordination.assembly import assemble
from ordplot.ordination.model import Model
from ordplot.ordination.ordination import Ordination
from ordplot.ordination.parts import Description, Geometry, Placement, Projected, Space
from ordplot.ordination.side import Block
from ordplot.ordination.supplement import Correlated, new_variables
from ordplot.tags import part, stored


def mixed_table(x: Any, names: Sequence[Hashable], missing: str) -> Table:
    """These variables, with only the categories that the kept rows have."""
    table = as_table(x, columns=names, missing=missing, mixed=True)
    raw, levels = table.raw, dict(table.levels)
    if levels and len(table.dropped):
        raw = raw.copy()
        for name, known in table.levels.items():
            j = table.variables.get_loc(name)
            present, raw[:, j] = np.unique(raw[:, j].astype(int), return_inverse=True)
            levels[name] = known[present]
    return replace(table, raw=raw, levels=levels)


def standardises(scale: Scale, caller: str) -> bool:
    """Whether `scale` asks for standard deviations, which is the only scaling that is defined."""
    if (name := scaling_name(scale)) not in ("z", "demean", None):
        raise InputError(f"{caller} cannot scale by {name!r}. Leave scale out to standardise.")
    return name == "z"


@part("mixed coding")
class Coding(Space):
    """The coded table is (numbers and indicators − center) × factor."""

    table: Table = stored("table", shape="rows any")
    # the coded columns' ``variable`` and ``level``
    notes: pd.DataFrame = stored("notes", shape="columns any")
    # a number's mean, or a category's share of the rows
    center: Array = stored("center", shape="columns")
    # a number's standard deviation, with divisor n, or the root of that share
    spread: Array = stored("spread", shape="columns")
    # of each coded column, once it is divided by `spread`
    weight: Array = stored("weight", shape="columns")

    @classmethod
    def of(cls, table: Table) -> tuple["Coding", Array]:
        """The coding that weighs all columns alike, and the coded table."""
        low, high = table.raw.min(axis=0), table.raw.max(axis=0)
        flat = high - low <= 8 * np.finfo(float).eps * np.maximum(abs(low), abs(high))
        if flat.any():
            raise InputError(
                f"Constant columns say nothing about the rows: {listing(table.variables[flat])}. "
                "Leave them out."
            )
        coded, notes = indicators(table)
        if len(notes) != coded.shape[1]:
            raise InputError(
                "Two categories or variables would share a label, 'variable: level'. Rename one."
            )
        center = coded.mean(axis=0)
        if (absent := notes["level"].notna().to_numpy() & (center == 0)).any():  # in a resample
            raise InputError(
                f"No row is in {listing(notes.index[absent])}. Merge the rare categories."
            )
        coded -= center
        variance = np.einsum("ij,ij->j", coded, coded) / len(coded)
        spread = np.sqrt(np.where(notes["level"].notna(), center, variance))
        coded /= spread
        return cls(table, notes, center, spread, np.ones(len(center))), coded

    @property
    def is_category(self) -> Array:
        """Which coded columns are indicators."""
        return self.notes["level"].notna().to_numpy()

    def coded(self, rows: Table) -> Array:
        """Rows of the fitted variables in the whole space."""
        values = indicators(rows, self.table)[0]
        return (values - self.center) * (np.sqrt(self.weight) / self.spread)

    def points_of(self, new: Any) -> tuple[Array, Table]:
        """New rows in the whole space, and their table."""
        rows = self.table.conform(new).dense()
        return self.coded(rows), rows

    def objects(self) -> Objects:
        return euclidean(self.coded(self.table), self.table.notes)


def decomposed(coded: Array, n_axes: int | None) -> tuple[Array, Array, Array, float]:
    """Row scores of variance 1, the roots of the eigenvalues, V and the total inertia."""
    n, p = coded.shape
    u, d, v, total = linear.decompose_values(coded, n_axes, np.zeros(p), None)
    return u * np.sqrt(n), d / np.sqrt(n), v, total / n


def assembled(
    coding: Coding,
    coded: Array,
    solution: tuple[Array, Array, Array, float],
    about: Description,
    prefix: str,
    **parts: Any,
) -> Ordination:
    """The fit: rows at their scores, numbers at their correlations, categories amid their rows."""
    (u, d, v, total), table, is_category = solution, coding.table, coding.is_category
    n, shares = len(u), np.where(is_category, coding.center, 1)
    mass = coding.weight * shares
    standard = v / np.sqrt(mass)[:, None] * np.where(is_category[:, None], d, 1)
    means = coded[:, is_category].T @ coded / (n * np.sqrt(mass[is_category, None]))
    squares = np.ones(len(v))
    squares[is_category] = np.sum(means**2, axis=1)
    center, spread = (np.where(is_category, np.nan, a) for a in (coding.center, coding.spread))
    cols = Block(
        standard,
        "vector",
        coding.notes,
        mass=mass,
        squares=squares,
        center=center,
        spread=spread,
        centroids=is_category,
    )
    lengths = np.einsum("ij,ij->i", coded, coded)
    rows = Block(u, "point", table.notes, squares=lengths, table=table)
    numbers = Correlated(table, u, n, 1 / d)
    rules = Placement(Projected(coding, v / d), _NewCategories(coding, u), numbers=numbers)
    model = Model(about, table, coding, rules, Geometry(unit=1.0), **parts)
    return assemble(model, prefix, rows, [cols], singular=d, total=total, conference=(1, 1))


@part("mixed categories")
class _NewCategories:
    coding: Coding = stored("coding", inner={"table": "rows any"})
    scores: Array = stored("scores", shape="rows axes")

    def __call__(self, new: Any) -> Block:
        fitted = self.coding.table
        members, notes = indicators(new_variables(new, fitted.labels, fitted, categorical=True))
        members = (members / members.sum(axis=0)).T
        squares = np.sum((members @ self.coding.coded(fitted)) ** 2, axis=1)
        return Block(members @ self.scores, "centroid", notes, squares=squares)
