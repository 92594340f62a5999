"""Placing new variables among the fitted rows by least squares."""

from typing import Any

import numpy as np
import pandas as pd

from ordplot.inputs import frames
from ordplot.inputs.table import Table, as_table
from ordplot.ordination.basis import Basis
from ordplot.ordination.model import Model
from ordplot.ordination.side import Block


def new_variables(new: Any, labels: pd.Index, source: Table | None) -> Table:
    """Complete numeric columns for the fitted rows, matched by label."""
    dropped = None if source is None else source.dropped
    frame = frames.aligned(new, labels, "the new columns", dropped)
    return as_table(frame, missing="mean" if source and source.missing == "mean" else "raise")


def regressed(model: Model, rows: Block, basis: Basis, new: Any) -> Block:
    """Coefficients of each variable, scaled as the fit's were, on the principal rows."""
    table = new_variables(new, rows.notes.index, model.table)
    weights = model.row_weights
    table = table.rescaled(model.table.scaling.name if model.table else None, weights)
    root = np.ones((len(table.labels), 1)) if weights is None else np.sqrt(weights)[:, None]
    mean = np.average(table.values, axis=0, weights=weights)
    coefficients = np.linalg.lstsq(root * rows.standard, root * (table.values - mean))[0]
    return Block(
        coefficients.T / basis.singular,
        "vector",
        pd.DataFrame(index=table.variables),
        squares=np.sum((root * (table.values - mean)) ** 2, axis=0).copy,
        center=table.scaling.center + table.scaling.spread * mean,
        spread=table.scaling.spread,
    )
