"""The bootstrap of a constrained fit."""

from typing import Any

import numpy as np
import pandas as pd

from ordplot.inputs.dissimilarity import measure
from ordplot.methods.constrained.design import Design
from ordplot.methods.constrained.regression import ConstrainedSVD
from ordplot.numerics.arrays import Array
from ordplot.ordination.model import Model
from ordplot.ordination.sampling import Redrawn, drawn_rows
from ordplot.tags import part, stored

# The usual rule of thumb for a regression that does not fit noise.
_ROWS_PER_TERM = 10


@part("constrained sample")
class ConstrainedSample(Redrawn):
    """A bootstrap in which each row brings its predictors, as they were coded for the fit.

    `of_profiles` is true for `cca`, whose inertias cannot exceed 1.
    """

    of_profiles: bool = stored("of_profiles", default=False)
    drawn = "rows with their constraints"

    @property
    def most_inertia(self) -> float:  # type: ignore[override]
        return 1.0 if self.of_profiles else np.inf

    def refit(self, model: Model, rng: np.random.Generator, k: int) -> tuple[Any, Array | slice]:
        assert model.table is not None
        design = fitted_design(model)
        n_rows = len(model.table.labels)
        rows = rng.integers(n_rows, size=n_rows)
        coded = pd.DataFrame(design.of(design.table)[rows]).add_prefix("coded ")
        settings = {
            "constraints": coded.iloc[:, design.n_conditioned :],
            "condition": coded.iloc[:, : design.n_conditioned] if design.n_conditioned else None,
            "data": None,
            "n_axes": k,
        }
        if model.scales_dissimilarities:
            measured = model.dissimilarity.measured
            assert measured is not None
            table, _ = drawn_rows(model.table, rows)
            d = measure(
                table, measured.metric.name, "rows", measured.metric.options_to_remake(None)
            )
            return model.refit(d, **settings), slice(None)
        # A column of zeros has no profile and cannot be scaled, so then it has to go.
        scale = model.table.scaling.name
        transformation = model.table.transformation
        by_columns = transformation is not None and transformation.has_statistics
        droppable = self.of_profiles or bool(scale) or by_columns
        table, kept = drawn_rows(model.table, rows, droppable)
        return model.refit(table, scale=scale or False, **settings), kept

    def cautions(self, model: Model) -> list[str]:
        n_rows, _ = self.units(model)
        if n_rows >= _ROWS_PER_TERM * len(fitted_design(model).used):
            return []
        return [
            f"The regression has under {_ROWS_PER_TERM} rows for each degree of freedom, so it "
            "fits noise, and ellipses and intervals are rough."
        ]


def fitted_design(model: Model) -> Design:
    """Give the design of a constrained fit."""
    svd = model.placement.rows
    assert isinstance(svd, ConstrainedSVD)
    return svd.design
