"""This module builds fits from axes that another library found, for the adapters to share."""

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

_NULL_AXIS = 1e-7  # a singular value this small beside the largest is only rounding


def projected(
    title: str, prefix: str, table: Table, center: Array, v: Array, d: Array, total: float
) -> Ordination:
    """Build the fit whose principal rows are (values − center)·V, without any null axes.

    `d` holds the singular values, and `total` the sum of squares of which their squares are shares.
    """
    real = d > _NULL_AXIS * d.max()
    v = v[:, real]
    d = d[real]
    cols = linear.variables(table, v, center)
    # Other libraries standardise with n, where ordplot has n − 1.
    n = len(table.labels)
    standardised_with_n = np.allclose(linear.Squares(table, center, 0)(), n)
    unit = np.sqrt(n if standardised_with_n else n - 1)
    to_standard = v / d
    centred = prefix == "PC"
    model = Model(
        Description(title, OF_FUNCTION["pca" if centred else "svd"]),
        table,
        linear.ScaledRows(table),
        Placement(linear.Projection(table, center, to_standard)),
        Geometry(float(unit) if centred else None, interpolates=True, of_variance=centred),
    )
    rows = linear.observations(table, table.values @ to_standard - center @ to_standard, center)
    return assemble(model, prefix, rows, [cols], singular=d, total=total)


@dataclass(frozen=True, eq=False)
class Transformed:
    """This rule places new rows through another library's model, and so cannot be saved."""

    transform: Callable[[Any], tuple[Array, Table]]
    singular: Array

    def __call__(self, new: Any) -> Block:
        principal, table = self.transform(new)
        standard = principal[:, : len(self.singular)] / self.singular
        return Block(standard, "point", table.notes, table=table)


def citing(fit: Ordination, method: str) -> Ordination:
    """Give a fit the published sources of ordplot's method of that name, if it has one."""
    sources = OF_FUNCTION.get(method, ())
    return with_model(fit, about=replace(core_of(fit).model.about, citations=sources))


def with_model(fit: Ordination, **parts: Any) -> Ordination:
    """Copy a fit, with some parts of its model replaced."""
    return changed(fit, model=replace(core_of(fit).model, **parts))
