"""Samples that are more than a table's rows: with their groups or constraints, or of counts."""

from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from ordplot.inputs.table import Table
from ordplot.numerics.arrays import Array
from ordplot.ordination.model import Model
from ordplot.ordination.parts import Resampling


class Redrawn(Resampling):
    """A method's own way to draw a bootstrap sample. It serves no jackknife and no shuffle."""

    drawn = "rows"  # what is drawn, in words that follow "bootstrap samples of the"
    most_inertia = np.inf  # the most that an axis can have
    untested: str | None = None  # the reason, if there is no permutation test

    def units(self, model: Model) -> tuple[int, str]:
        """Count the things that are drawn, and give the word for them."""
        if model.table is None:
            return len(model.dissimilarity), "rows"
        return len(model.table.labels), "rows"

    def refit(self, model: Model, rng: np.random.Generator, k: int) -> tuple[Any, Array | slice]:
        """Fit one sample on k axes, and say which of the fitted columns it still has."""
        raise NotImplementedError

    def transposed(self, model: Model) -> Model | None:
        """Give the model whose columns are this one's rows, if the method treats both alike."""
        return None

    def cautions(self, model: Model) -> list[str]:
        """List the reasons why this bootstrap's regions may cover too little on these data."""
        return []


def drawn_rows(table: Table, rows: Array, droppable: bool = False) -> tuple[Table, Array]:
    """Make a table of rows that may repeat, prepared afresh, and give the variables it keeps.

    With `droppable`, variables that are all zero go, since a sample may well miss a rare species.
    """
    no_notes = pd.DataFrame(index=pd.RangeIndex(len(rows)))
    sample = replace(table.take(rows), notes=no_notes, dropped=pd.Index([], dtype=int))
    kept = np.arange(len(table.variables))
    if droppable:
        kept = np.flatnonzero(occurrences(sample.as_given()))
        sample = sample.take_variables(kept)
    return sample.afresh(), kept


def occurrences(table: Table) -> Array:
    """Count the rows in which each variable is not zero."""
    present = table.raw != 0
    return np.asarray(present.sum(axis=0)).ravel()
