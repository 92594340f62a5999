"""The bootstrap of a constrained fit."""

from typing import Any

import numpy as np
import pandas as pd

from ordplot.inputs.dissimilarity import measure
from ordplot.methods.constrained.regression import Constrained
from ordplot.numerics.arrays import Array
from ordplot.ordination.model import Model
from ordplot.ordination.sampling import Redrawn, drawn_rows
from ordplot.tags import part, stored

_ROWS_PER_TERM = 10


@part("constrained sample")
class ConstrainedSample(Redrawn):
    """Each row brings its constraints and its condition, as they were coded for the fit."""

    of_profiles: bool = stored("of_profiles", default=False)
    drawn = "rows with their constraints"

    @property
    def most_inertia(self) -> float:  # type: ignore[override]
        return 1.0 if self.of_profiles else np.inf

    def refit(self, model: Model, rng: np.random.Generator, k: int) -> tuple[Any, Array | slice]:
        rule, source = model.placement.rows, model.table
        assert isinstance(rule, Constrained) and source is not None
        n, held = len(source.labels), rule.design.n_conditioned
        rows = rng.integers(n, size=n)
        coded = pd.DataFrame(rule.design.of(rule.design.table)[rows]).add_prefix("coded ")
        settings = {
            "constraints": coded.iloc[:, held:],
            "condition": coded.iloc[:, :held] if held else None,
            "data": None,
            "n_axes": k,
        }
        if model.scales_dissimilarities:
            measured = model.dissimilarity.measured
            assert measured is not None
            metric, table = measured.metric, drawn_rows(source, rows)[0]
            d = measure(table, metric.name, "rows", metric.given(None))
            return model.refit(d, **settings), slice(None)
        scale = source.scaling.name
        table, kept = drawn_rows(source, rows, droppable=self.of_profiles or bool(scale))
        return model.refit(table, scale=scale or False, **settings), kept

    def cautions(self, model: Model) -> list[str]:
        rule = model.placement.rows
        assert isinstance(rule, Constrained)
        if self.units(model)[0] >= _ROWS_PER_TERM * len(rule.design.used):
            return []
        return [
            f"The regression has under {_ROWS_PER_TERM} rows for each degree of freedom, so it "
            "fits noise, and ellipses and intervals are rough."
        ]
