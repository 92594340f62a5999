"""What a test is run on: dissimilarities, with the variables and the strata of their objects."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd

from ordplot.errors import InputError, listing, quoted, warn
from ordplot.inputs.dissimilarity import Objects
from ordplot.inputs.matrices import is_matrix_of_pairs, name_pair
from ordplot.inputs.proximities import as_dissimilarity
from ordplot.inputs.scaling import Scale
from ordplot.inputs.table import Columns, choose_variables, require_columns
from ordplot.inputs.terms import Term, read_terms
from ordplot.numerics.arrays import Array
from ordplot.ordination.core import Core
from ordplot.ordination.ordination import Ordination, core_of


@dataclass(frozen=True, eq=False)
class Rows:
    """The rows under test, and where their variables are looked up: `data`, then `notes`."""

    notes: pd.DataFrame
    data: Any = None
    dropped: pd.Index | None = None  # positions that the input had, and these rows have not

    def variables(self, given: Any, source: str) -> tuple[pd.DataFrame, list[Term]]:
        """The variables of a formula, names or values, and the terms in them. Gaps may remain."""
        return read_terms(given, self.data, self.notes, source, self.dropped)

    def groups(self, given: Any, source: str) -> pd.Series:
        """A category for each row: the combination of one or more variables, with no gaps."""
        frame = self.variables(given, source)[0]
        require_complete(frame, source)
        values = frame.iloc[:, 0]
        if frame.shape[1] > 1:
            values = frame.astype(str).agg(":".join, axis=1).rename(":".join(map(str, frame)))
        return values.astype("category").cat.remove_unused_categories()

    def strata(self, given: Any) -> Array | None:
        """The code of each row's stratum."""
        if given is None:
            return None
        codes = self.groups(given, "the strata").cat.codes.to_numpy(dtype=int)
        if np.bincount(codes).max() < 2:
            raise InputError(
                "Every stratum has one row, so nothing can be permuted. Give as strata the "
                "blocks or subjects that several rows share."
            )
        return codes


@dataclass(frozen=True, eq=False)
class Subjects:
    """Complete dissimilarities, and their rows."""

    objects: Objects
    rows: Rows


def require_complete(frame: pd.DataFrame, source: str) -> None:
    """Refuse variables with missing values."""
    for name, column in frame.items():
        if (gaps := column.isna().to_numpy()).any():
            raise InputError(
                f"{quoted(name)}, in {source}, is missing in rows {listing(frame.index[gaps])}. "
                "Fill in the values, or leave these rows out of the table."
            )


def subjects(
    x: Any,
    data: Any = None,
    *,
    metric: Any = None,
    columns: Columns = None,
    scale: Scale = False,
    missing: str = "raise",
    taken: Any = None,
) -> Subjects:
    """From a Dissimilarity, a table or a fit. `taken` names a table's columns that are not data."""
    if isinstance(x, Ordination):
        if metric is not None or columns is not None or scale:
            raise InputError(
                "metric, columns and scale apply to a table, and a fit stands for its own "
                "dissimilarities. Give the table to measure it anew."
            )
        core = core_of(x)
        _require_equal_weights(core)
        objects, rows = core.model.dissimilarity, fitted_rows(core, data)
    else:
        if taken and isinstance(x, pd.DataFrame):
            columns = _response_columns(x, list(taken), columns, metric)
        objects = as_dissimilarity(x, metric, columns, scale, missing)
        measured = objects.measured
        dropped = measured.table.dropped if measured and measured.between == "rows" else None
        rows = Rows(objects.notes, data, dropped)
    objects.require_memory(8)
    if (gaps := np.isnan(objects.condensed())).any():
        raise InputError(
            f"The dissimilarity of {name_pair(int(gaps.argmax()), objects.labels)} is missing, "
            "and the test needs every pair. Leave out the objects with gaps."
        )
    if not objects.condensed().any():
        raise InputError("All the dissimilarities are zero, so there is nothing to test.")
    return Subjects(objects, rows)


def _response_columns(x: pd.DataFrame, taken: list[Any], columns: Columns, metric: Any) -> Columns:
    if columns is not None or (metric is None and is_matrix_of_pairs(x)):
        return columns
    require_columns(x, taken)
    return choose_variables(x.drop(columns=taken), None, mixed=metric == "gower")


def fitted_rows(core: Core, data: Any = None) -> Rows:
    """All the active rows, with the annotations that they were fitted with and have since got."""
    side, table = core.rows, core.model.table
    fitted = side.blocks[0].notes
    shown = np.arange(side.size) if side.keep is None else np.arange(side.size)[side.keep]
    active = np.flatnonzero(shown < len(fitted))
    later = side.notes.iloc[active].set_axis(shown[active]).reindex(range(len(fitted)))
    rows = Rows(later.set_axis(fitted.index), data, None if table is None else table.dropped)
    if len(active) == len(fitted):
        return rows
    warn(
        f"The test is of all {len(fitted):,} fitted rows, of which {len(active):,} are shown. "
        "To test only those, fit them anew."
    )
    added = rows.notes.drop(columns=fitted.columns, errors="ignore")
    return replace(rows, notes=pd.concat([fitted, added], axis=1))


def _require_equal_weights(core: Core) -> None:
    """A user's weights would be ignored. Masses that a method derives only shape its map."""
    weights = core.model.call.settings.get("weights")
    if weights is None or core.model.scales_dissimilarities:
        return
    if not isinstance(weights, np.ndarray) or np.ptp(weights) > 0:
        if core.model.pairs.ignores_row_size:
            return
        raise InputError(
            "This fit has row weights, and the test counts every row alike. Fit it without "
            "weights, or give the test the table."
        )
