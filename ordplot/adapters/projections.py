"""A table with axes that another library found for it."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from ordplot.inputs.table import Table
from ordplot.methods.linear import projection as linear
from ordplot.numerics.arrays import Array
from ordplot.ordination.assembly import assemble
from ordplot.ordination.citations import OF_FUNCTION
from ordplot.ordination.model import Model
from ordplot.ordination.ordination import Ordination, changed, core_of
from ordplot.ordination.parts import (
    Description,
    Geometry,
    Placement,
)
from ordplot.ordination.side import Block


def projected(
    title: str, prefix: str, table: Table, center: Array, v: Array, d: Array, total: float
) -> Ordination:
    """The fit whose principal rows are (values − center)·V. Null axes are left out."""
    real = d > 1e-7 * d.max()
    v, d = v[:, real], d[real]
    cols, n = linear.variables(table, v, center), len(table.labels)
    # Other libraries standardise with n, where ordplot has n − 1.
    unit = np.sqrt(n if np.allclose(linear.Squares(table, center, 0)(), n) else n - 1)
    centred = prefix == "PC"
    model = Model(
        Description(title, OF_FUNCTION["pca" if centred else "svd"]),
        table,
        linear.ScaledRows(table),
        Placement(linear.Projection(table, center, v / d)),
        Geometry(float(unit) if centred else None, interpolates=True, of_variance=centred),
    )
    rows = linear.observations(table, table.values @ (v / d) - center @ (v / d), center)
    return assemble(model, prefix, rows, [cols], singular=d, total=total)


@dataclass(frozen=True, eq=False)
class Transformed:
    """Places new rows through another library's model, which cannot be saved."""

    transform: Callable[[Any], tuple[Array, Table]]
    singular: Array

    def __call__(self, new: Any) -> Block:
        principal, table = self.transform(new)
        standard = principal[:, : len(self.singular)] / self.singular
        return Block(standard, "point", table.notes, table=table)


def citing(fit: Ordination, method: str) -> Ordination:
    """The fit, with the published sources of ordplot's method of that name, if it has one."""
    sources = OF_FUNCTION.get(method, ())
    return with_model(fit, about=replace(core_of(fit).model.about, citations=sources))


def with_model(fit: Ordination, **parts: Any) -> Ordination:
    """A fit with other parts in its model."""
    return changed(fit, model=replace(core_of(fit).model, **parts))
