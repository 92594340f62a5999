"""What `famd` and `mfa` share: numbers and categories coded into one weighted table."""

from collections.abc import Hashable, Sequence
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from ordplot.errors import InputError, listing
from ordplot.inputs.categories import indicators
from ordplot.inputs.dissimilarity import Objects, euclidean
from ordplot.inputs.door import as_table
from ordplot.inputs.scaling import Scale, scaling_name
from ordplot.inputs.table import Table
from ordplot.inputs.transformation import Transform
from ordplot.methods.linear import projection as linear
from ordplot.numerics.arrays import Array
from ordplot.ordination.assembly import assemble
from ordplot.ordination.model import Model
from ordplot.ordination.ordination import Ordination
from ordplot.ordination.parts import Description, Geometry, Placement, Projected, Space
from ordplot.ordination.side import Block
from ordplot.ordination.supplement import Correlated, new_variables
from ordplot.tags import part, stored

# A column whose range is under this share of its size differs only by rounding.
_ROUNDING = 8 * np.finfo(float).eps


def mixed_table(
    x: Any, names: Sequence[Hashable], missing: str, transform: Transform = None
) -> Table:
    """Make a table of the named variables, with only the categories that its kept rows have."""
    table = as_table(x, columns=names, transform=transform, missing=missing, mixed=True)
    if not table.levels or not len(table.dropped):
        return table
    # The dropped rows may have been the last of a category, so number the categories afresh.
    given = table.as_given()
    raw = given.raw.copy()
    levels = {}
    for name, all_levels in table.levels.items():
        column = table.variables.get_loc(name)
        present, codes = np.unique(raw[:, column].astype(int), return_inverse=True)
        raw[:, column] = codes
        levels[name] = all_levels[present]
    return replace(given, raw=raw, levels=levels).prepared_like(table)


def standardises(scale: Scale, caller: str) -> bool:
    """Say whether `scale` asks for standard deviations, and refuse any other divisor."""
    name = scaling_name(scale)
    if name not in ("z", "demean", None):
        raise InputError(f"{caller} cannot scale by {name!r}. Leave scale out to standardise.")
    return name == "z"


@part("mixed coding")
class Coding(Space):
    """The space of a mixed table, coded as (numbers and indicators − center) × √weight / spread.

    Attributes
    ----------
    table
        The fitted variables.
    notes
        The ``variable`` and the ``level`` of each coded column.
    center
        A number's mean, or a category's share of the rows.
    spread
        A number's standard deviation, with divisor n, or the root of a category's share.
    weight
        The weight of each coded column, once it is divided by `spread`.
    """

    table: Table = stored("table", shape="rows any")
    notes: pd.DataFrame = stored("notes", shape="columns any")
    center: Array = stored("center", shape="columns")
    spread: Array = stored("spread", shape="columns")
    weight: Array = stored("weight", shape="columns")
    distances_in_words = "Euclidean distances of the coded variables"

    @classmethod
    def of(cls, table: Table) -> tuple["Coding", Array]:
        """Make the coding that weighs all columns alike, and give the coded table with it."""
        _refuse_constants(table)
        coded, notes = indicators(table)
        if len(notes) != coded.shape[1]:
            raise InputError(
                "Two categories or variables would share a label, 'variable: level'. Rename one."
            )
        is_category = notes["level"].notna().to_numpy()
        center = coded.mean(axis=0)
        is_empty = is_category & (center == 0)  # as can happen in a bootstrap sample
        if is_empty.any():
            raise InputError(
                f"No row is in {listing(notes.index[is_empty])}. Merge the rare categories."
            )
        coded -= center
        variance = np.einsum("ij,ij->j", coded, coded) / len(coded)
        spread = np.sqrt(np.where(is_category, center, variance))
        coded /= spread
        return cls(table, notes, center, spread, np.ones(len(center))), coded

    @property
    def is_category(self) -> Array:
        """Which coded columns are indicators."""
        return self.notes["level"].notna().to_numpy()

    def coded(self, rows: Table) -> Array:
        """Code some rows of the fitted variables, which gives their place in the whole space."""
        values, _ = indicators(rows, self.table)
        return (values - self.center) * (np.sqrt(self.weight) / self.spread)

    def points_of(self, new: Any) -> tuple[Array, Table]:
        """Give new rows' coordinates in the whole space, and their table."""
        rows = self.table.conform(new).dense()
        return self.coded(rows), rows

    def objects(self) -> Objects:
        return euclidean(self.coded(self.table), self.table.notes)


def _refuse_constants(table: Table) -> None:
    low = table.raw.min(axis=0)
    high = table.raw.max(axis=0)
    is_constant = high - low <= _ROUNDING * np.maximum(abs(low), abs(high))
    if is_constant.any():
        raise InputError(
            "Constant columns say nothing about the rows: "
            f"{listing(table.variables[is_constant])}. Leave them out."
        )


def decompose_coded(coded: Array, n_axes: int | None) -> linear.Decomposition:
    """Decompose a coded table, so that U has variance 1 and each inertia is a variance too."""
    n, p = coded.shape
    u, d, v, total = linear.decompose_values(coded, n_axes, np.zeros(p), None)
    return linear.Decomposition(u * np.sqrt(n), d / np.sqrt(n), v, total / n)


def assemble_mixed(
    coding: Coding,
    coded: Array,
    solution: linear.Decomposition,
    about: Description,
    prefix: str,
    **parts: Any,
) -> Ordination:
    """Make the fit of a coded table. `parts` are any further fields of its `Model`."""
    u, d, v, total = solution
    table = coding.table
    cols = _columns(coding, coded, d, v)
    rows = Block(u, "point", table.notes, squares=np.einsum("ij,ij->i", coded, coded), table=table)
    placement = Placement(
        rows=Projected(coding, v / d),
        cols=_NewCategories(coding, u),
        numbers=Correlated(table, u, len(u), 1 / d),
    )
    model = Model(about, table, coding, placement, Geometry(unit=1.0), **parts)
    return assemble(model, prefix, rows, [cols], singular=d, total=total, conference=(1, 1))


def _columns(coding: Coding, coded: Array, d: Array, v: Array) -> Block:
    """Place numbers at their correlations with the axes, and categories at their rows' means."""
    is_category = coding.is_category
    mass = coding.weight * np.where(is_category, coding.center, 1)
    # The mean of a category's standard rows is d times its own standard coordinate.
    standard = v / np.sqrt(mass)[:, None] * np.where(is_category[:, None], d, 1)

    # In the whole space a number has length 1, and a category lies at the mean of its rows.
    means = coded[:, is_category].T @ coded / (len(coded) * np.sqrt(mass[is_category, None]))
    squares = np.ones(len(v))
    squares[is_category] = np.sum(means**2, axis=1)
    return Block(
        standard,
        "vector",
        coding.notes,
        mass=mass,
        squares=squares,
        center=np.where(is_category, np.nan, coding.center),
        spread=np.where(is_category, np.nan, coding.spread),
        centroids=is_category,
    )


@part("mixed categories")
class _NewCategories:
    """The rule that places each new category at the mean of its rows."""

    coding: Coding = stored("coding", inner={"table": "rows any"})
    scores: Array = stored("scores", shape="rows axes")

    def __call__(self, new: Any) -> Block:
        fitted = self.coding.table
        members, notes = indicators(new_variables(new, fitted.labels, fitted, categorical=True))
        averaging = (members / members.sum(axis=0)).T
        squares = np.sum((averaging @ self.coding.coded(fitted)) ** 2, axis=1)
        return Block(averaging @ self.scores, "centroid", notes, squares=squares)
