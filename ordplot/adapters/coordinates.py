"""This module makes an Ordination from coordinates that were computed elsewhere."""

from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from ordplot.errors import InputError, check_choice, check_positive, listing, plural
from ordplot.inputs import foreign, frames
from ordplot.inputs.dissimilarity import Objects
from ordplot.inputs.door import as_table
from ordplot.inputs.hints import MatrixLike, TableLike, Values
from ordplot.inputs.proximities import MetricName, as_dissimilarity
from ordplot.inputs.table import Table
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
    n_axes = len(table.variables)
    row_share, col_share = shares(conference)
    if inertia is None:
        singular = np.ones(n_axes)
        total = None
    else:
        singular = _singular(inertia, n_axes)
        total = float(singular @ singular) if total is None else check_positive("total", total)

    # Blocks hold standard coordinates, so each side's share of the inertia is divided out.
    row_block = Block(table.raw / singular**row_share, "point", table.notes)
    space = None
    source = None
    if data is not None:
        objects = _matched(as_dissimilarity(data, metric, None, False, "raise"), table.labels)
        extra = table.notes.drop(columns=objects.notes.columns, errors="ignore")
        notes = pd.concat([objects.notes, extra.set_axis(objects.labels)], axis=1)
        row_block = replace(object_block(objects, row_block.standard), notes=notes)
        space = Given(objects)
        if objects.measured:
            source = objects.measured.table

    col_blocks = []
    if cols is not None:
        col_table = _checked(cols, "columns", 1)
        if len(col_table.variables) != n_axes:
            raise InputError(
                f"The rows have {plural(n_axes, 'axis')} and the columns "
                f"{len(col_table.variables)}. Give both on the same axes."
            )
        role: Any = cols_as.removesuffix("s")
        col_blocks.append(Block(col_table.raw / singular**col_share, role, col_table.notes))

    geometry = Geometry(is_map=inertia is None, has_units=has_units)
    return assemble(
        Model(Description(title), source, space, geometry=geometry),
        prefix or _names(rows, table),
        row_block,
        col_blocks,
        singular=singular,
        total=total,
        conference=(row_share, col_share),
        fix_signs=False,
    )


def _checked(x: Any, side: str, least: int) -> Table:
    """Read one side's coordinates as a table with at least `least` rows and no gaps."""
    if isinstance(x, np.ndarray) and x.ndim == 1:
        x = x[:, None]
    table = as_table(x, min_rows=least, missing="pairwise", pairwise=True).dense()
    gaps = np.isnan(table.raw).any(axis=1)
    if gaps.any():
        raise InputError(
            f"The coordinates of some {side} are missing: {listing(table.labels[gaps])}. Leave "
            "those out."
        )
    return replace(table, notes=table.notes.drop(columns="supplementary", errors="ignore"))


def _singular(inertia: Any, k: int) -> Array:
    """Check the inertias of k axes, and give their square roots."""
    values = np.array(inertia, dtype=float).ravel()
    if len(values) != k or not (np.isfinite(values) & (values > 0)).all():
        raise InputError(f"inertia must be a positive number for each of the {plural(k, 'axis')}.")
    return np.sqrt(values)


def _names(rows: Any, table: Table) -> str | list[str]:
    """Give the columns' names if they can name the axes, and otherwise the prefix "Dim"."""
    usable = all(isinstance(n, str) and n not in ("name", "supplementary") for n in table.variables)
    is_named = foreign.is_frame(rows) or isinstance(rows, dict)
    return list(table.variables) if usable and is_named else "Dim"


def _matched(d: Objects, labels: pd.Index) -> Objects:
    """Match the dissimilarities to these rows: by label if both have labels, else by position."""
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
