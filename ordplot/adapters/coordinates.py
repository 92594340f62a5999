"""An Ordination from coordinates that were computed elsewhere."""

from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from ordplot.errors import InputError, check_choice, check_positive, listing, plural
from ordplot.inputs import foreign, frames
from ordplot.inputs.dissimilarity import Objects
from ordplot.inputs.hints import MatrixLike, TableLike, Values
from ordplot.inputs.proximities import MetricName, as_dissimilarity
from ordplot.inputs.table import Table, as_table
from ordplot.methods.scaling.cmds import object_block
from ordplot.numerics.arrays import Array
from ordplot.ordination.assembly import assemble
from ordplot.ordination.basis import shares
from ordplot.ordination.model import Model
from ordplot.ordination.ordination import Ordination
from ordplot.ordination.parts import (
    Description,
    Geometry,
    Given,
)
from ordplot.ordination.recipe.recording import adapter
from ordplot.ordination.side import Block


@adapter
def from_coordinates(
    rows: TableLike,
    cols: TableLike | None = None,
    *,
    inertia: Values | None = None,
    total: float | None = None,
    conference: str | float | tuple[float, float] = "rows",
    cols_as: str = "vectors",
    data: MatrixLike | None = None,
    metric: MetricName = None,
    title: str = "Coordinates",
    prefix: str | None = None,
    has_units: bool = True,
) -> Ordination:
    """An Ordination with exactly these coordinates. Adapters for `as_ordination` return one.

    Parameters
    ----------
    rows : table
        Its numeric columns are the axes, and the others are annotations.
    cols : table, optional
        The same for the columns, on the same axes.
    inertia : sequence, optional
        Each axis's squared singular value. Without it the result is a map, with no percentages.
    total : float, optional
        The trace, of which the percentages are shares. By default the sum of `inertia`.
    conference : str, float or pair
        How the given coordinates share the inertia, as in `Ordination.confer_inertia`.
    cols_as : {"vectors", "points"}
    data : table or Dissimilarity, optional
        What the rows stand for. It is matched by label if both have labels, and otherwise by
        position.
    metric : str, optional
        How to measure `data`: a measure that `distances` knows, or ``"precomputed"``.
    title : str
        The method's name.
    prefix : str, optional
        Axes are named by it and a number. By default a frame's column names, or ``Dim``.
    has_units : bool
        False hides the tick values, for maps such as UMAP whose distances have no unit.

    Returns
    -------
    Ordination

    Examples
    --------
    >>> fit = op.from_coordinates([[2, 0], [-2, 1], [0, -1]], inertia=[8, 2], prefix="PC")
    >>> fit.explained.to_dict()
    {'PC1': 0.8, 'PC2': 0.2}
    """
    check_choice("cols_as", cols_as, ("vectors", "points"))
    table = _checked(rows, "rows", 2)
    k, (p, q) = len(table.variables), shares(conference)
    singular = np.ones(k) if inertia is None else _singular(inertia, k)
    if inertia is not None:
        total = float(singular @ singular) if total is None else check_positive("total", total)
    block, d = Block(table.raw / singular**p, "point", table.notes), None
    if data is not None:
        d = _matched(as_dissimilarity(data, metric, None, False, "raise"), table.labels)
        own = table.notes.drop(columns=d.notes.columns, errors="ignore").set_axis(d.labels)
        block = replace(object_block(d, block.standard), notes=pd.concat([d.notes, own], axis=1))
    others = []
    if cols is not None:
        given = _checked(cols, "columns", 1)
        if len(given.variables) != k:
            raise InputError(
                f"The rows have {plural(k, 'axis')} and the columns {len(given.variables)}. Give "
                "both on the same axes."
            )
        role: Any = cols_as.removesuffix("s")
        others.append(Block(given.raw / singular**q, role, given.notes))
    source = d.measured.table if d and d.measured else None
    return assemble(
        Model(
            Description(title),
            source,
            None if d is None else Given(d),
            geometry=Geometry(is_map=inertia is None, has_units=has_units),
        ),
        prefix or _names(rows, table),
        block,
        others,
        singular=singular,
        total=None if inertia is None else total,
        conference=(p, q),
        fix_signs=False,
    )


def _checked(x: Any, side: str, least: int) -> Table:
    x = x[:, None] if isinstance(x, np.ndarray) and x.ndim == 1 else x
    table = as_table(x, min_rows=least, missing="pairwise", pairwise=True).dense()
    if (gaps := np.isnan(table.raw).any(axis=1)).any():
        raise InputError(
            f"The coordinates of some {side} are missing: {listing(table.labels[gaps])}. Leave "
            "those out."
        )
    return replace(table, notes=table.notes.drop(columns="supplementary", errors="ignore"))


def _singular(inertia: Any, k: int) -> Array:
    values = np.array(inertia, dtype=float).ravel()
    if len(values) != k or not (np.isfinite(values) & (values > 0)).all():
        raise InputError(f"inertia must be a positive number for each of the {plural(k, 'axis')}.")
    return np.sqrt(values)


def _names(rows: Any, table: Table) -> str | list[str]:
    usable = all(isinstance(n, str) and n not in ("name", "supplementary") for n in table.variables)
    is_named = foreign.is_frame(rows) or isinstance(rows, dict)
    return list(table.variables) if usable and is_named else "Dim"


def _matched(d: Objects, labels: pd.Index) -> Objects:
    """The dissimilarities of these rows, in their order."""
    if not frames.is_unlabelled(labels) and not frames.is_unlabelled(d.labels):
        return d.take(frames.match(labels, d.labels, "the data"))
    require_same_count(len(d), len(labels))
    if frames.is_unlabelled(labels):
        return d
    return Objects(d.notes.set_axis(labels), d.measured or d.condensed())


def require_same_count(given: int, fitted: int) -> None:
    """Refuse data that cannot be what was fitted."""
    if given != fitted:
        raise InputError(
            f"The data have {plural(given, 'row')} and the result has {fitted:,}. Give the data "
            "that were fitted, less any rows that were dropped."
        )
