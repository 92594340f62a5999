"""Reading what a test is run on: the dissimilarities, and their rows' variables and design."""

from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from ordplot.analysis.inference.designs.design import Design
from ordplot.analysis.inference.designs.strata import WithinStrata
from ordplot.analysis.inference.measures import Measure, measure_of, measure_of_fit
from ordplot.errors import InputError, listing, quoted, warn
from ordplot.inputs import frames
from ordplot.inputs.dissimilarity import Dissimilarity, Objects
from ordplot.inputs.matrices import is_matrix_of_pairs, name_pair
from ordplot.inputs.proximities import as_dissimilarity
from ordplot.inputs.scaling import Scale
from ordplot.inputs.terms import Term, read_terms
from ordplot.inputs.transformation import Transform, refuse_transform
from ordplot.inputs.variables import Columns, choose_variables, require_columns
from ordplot.numerics.arrays import Array
from ordplot.ordination.core import Core
from ordplot.ordination.ordination import Ordination, core_of

_COPIES_OF_THE_PAIRS = 8  # that a test may hold at once, as square matrices, ranks and the like


@dataclass(frozen=True, eq=False)
class RowVariables:
    """The place to look up what is known about the rows under test.

    Attributes
    ----------
    notes
        The rows' annotations.
    data
        The user's `data`, which is looked in first.
    dropped
        The positions of rows that the input had, and that were dropped for their gaps.
    """

    notes: pd.DataFrame
    data: Any = None
    dropped: pd.Index | None = None

    def read(self, terms: Any, source: str) -> tuple[pd.DataFrame, list[Term]]:
        """Read a formula, names or values into variables and their terms. Gaps may remain.

        `source` is what messages call the argument, such as "the strata".
        """
        return read_terms(terms, self.data, self.notes, source, self.dropped)

    def groups(self, terms: Any, source: str) -> pd.Series:
        """Give each row a category: its combination of one or more variables, with no gaps."""
        frame, _ = self.read(terms, source)
        require_complete(frame, source)
        if frame.shape[1] == 1:
            values = frame.iloc[:, 0]
        else:
            name = ":".join(map(str, frame.columns))
            values = frame.astype(str).agg(":".join, axis=1).rename(name)
        return values.astype("category").cat.remove_unused_categories()

    def design(self, strata: Any) -> Design:
        """Choose the design that a test's arguments describe."""
        if strata is None:
            return WithinStrata()
        codes = group_codes(self.groups(strata, "the strata"))
        if np.bincount(codes).max() < 2:
            raise InputError(
                "Every stratum has one row, so nothing can be permuted. Give as strata the "
                "blocks or subjects that several rows share."
            )
        return WithinStrata(codes)


class Sample(NamedTuple):
    """Dissimilarities that have no gaps, and the variables of their rows."""

    objects: Objects
    variables: RowVariables
    measure: Measure


class GroupedSample(NamedTuple):
    """Dissimilarities, groups of their rows that can be compared, and the design."""

    objects: Objects
    groups: pd.Series
    design: Design
    measure: Measure


def group_codes(groups: pd.Series) -> Array:
    """Number each row's category, from 0."""
    return groups.cat.codes.to_numpy(dtype=int)


def require_complete(frame: pd.DataFrame, source: str) -> None:
    """Refuse variables with missing values."""
    for name, column in frame.items():
        gaps = column.isna().to_numpy()
        if gaps.any():
            raise InputError(
                f"{quoted(name)}, in {source}, is missing in rows {listing(frame.index[gaps])}. "
                "Fill in the values, or leave these rows out of the table."
            )


def read_sample(
    x: Any,
    data: Any = None,
    *,
    metric: Any = None,
    columns: Columns = None,
    transform: Transform = None,
    scale: Scale = False,
    missing: str = "raise",
    not_response: list[Any] | None = None,
) -> Sample:
    """Convert and check a test's input, which is a Dissimilarity, a table or a fit.

    `not_response` names the columns of a table that are terms or strata, and are not measured.
    """
    if isinstance(x, Ordination):
        if metric is not None or columns is not None or scale:
            raise InputError(
                "metric, columns and scale apply to a table, and a fit stands for its own "
                "dissimilarities. Give the table to measure it anew."
            )
        refuse_transform(transform, "a fit stands for its own dissimilarities")
        core = core_of(x)
        _require_equal_weights(core)
        objects = core.model.dissimilarity
        variables = variables_of_fit(core, data)
        measure = measure_of_fit(core.model)
    else:
        if not_response and isinstance(x, pd.DataFrame) and columns is None:
            columns = _response_columns(x, not_response, metric)
        objects = as_dissimilarity(x, metric, columns, scale, missing, transform=transform)
        dropped = None
        if objects.measured and objects.measured.between == "rows":
            dropped = objects.measured.table.dropped
        variables = RowVariables(objects.notes, data, dropped)
        is_default = metric is None and not isinstance(x, Dissimilarity | Objects)
        measure = measure_of(objects, is_default)
    _require_testable(objects)
    return Sample(objects, variables, measure)


def read_grouped_sample(
    x: Any, groups: Any, data: Any, strata: Any, **reading: Any
) -> GroupedSample:
    """Read the input of a test that compares groups. `reading` is as for `read_sample`."""
    x = frames.received(x)
    sample = read_sample(x, data, not_response=columns_named_by(x, groups, strata), **reading)
    group_of_row = sample.variables.groups(groups, "the groups")
    design = sample.variables.design(strata)
    sizes = group_of_row.value_counts(sort=False)
    if len(sizes) < 2:
        only_group = quoted(group_of_row.iloc[0])
        raise InputError(f"Every row is in the group {only_group}. Give two or more.")
    if (sizes < 2).any():
        raise InputError(
            f"A group of one row has no spread: {listing(sizes.index[sizes < 2])}. Leave such "
            "rows out, or merge their groups."
        )
    if not design.can_test(group_codes(group_of_row)):
        raise InputError(
            "The groups cannot be tested within the strata, since each stratum lies in one "
            "group. Test one row for each stratum, such as its mean."
        )
    return GroupedSample(sample.objects, group_of_row, design, sample.measure)


def columns_named_by(x: Any, *arguments: Any) -> list[Any]:
    """List the columns of a frame that these arguments name, singly or in lists."""
    if not isinstance(x, pd.DataFrame):
        return []
    named = []
    for argument in arguments:
        candidates = argument if isinstance(argument, list) else [argument]
        named += [name for name in candidates if isinstance(name, str) and name in x]
    return named


def variables_of_fit(core: Core, data: Any = None) -> RowVariables:
    """Gather the annotations of all a fit's active rows, with those that were added since."""
    side = core.rows
    fitted_notes = side.blocks[0].notes
    n_fitted = len(fitted_notes)
    # The fitted rows come first among a side's rows, and supplementary ones follow.
    shown = np.arange(side.size)
    if side.keep is not None:
        shown = shown[side.keep]
    active = np.flatnonzero(shown < n_fitted)
    notes = side.notes.iloc[active].set_axis(shown[active])
    notes = notes.reindex(range(n_fitted)).set_axis(fitted_notes.index)
    if len(active) != n_fitted:
        warn(
            f"The test is of all {n_fitted:,} fitted rows, of which {len(active):,} are shown. "
            "To test only those, fit them anew."
        )
        # Hidden rows still have the annotations that they were fitted with.
        added_notes = notes.drop(columns=fitted_notes.columns, errors="ignore")
        notes = pd.concat([fitted_notes, added_notes], axis=1)
    table = core.model.table
    return RowVariables(notes, data, None if table is None else table.dropped)


def _response_columns(x: pd.DataFrame, not_response: list[Any], metric: Any) -> Columns:
    """Choose the variables among a table's other columns. A matrix of pairs gives None."""
    if metric is None and is_matrix_of_pairs(x):
        return None
    require_columns(x, not_response)
    return choose_variables(x.drop(columns=not_response), None, mixed=metric == "gower")


def _require_testable(objects: Objects) -> None:
    """Refuse dissimilarities that are too many, have gaps, or are all zero."""
    objects.require_memory(_COPIES_OF_THE_PAIRS)
    gaps = np.isnan(objects.condensed())
    if gaps.any():
        raise InputError(
            f"The dissimilarity of {name_pair(int(gaps.argmax()), objects.labels)} is missing, "
            "and the test needs every pair. Leave out the objects with gaps."
        )
    if not objects.condensed().any():
        raise InputError("All the dissimilarities are zero, so there is nothing to test.")


def _require_equal_weights(core: Core) -> None:
    """Refuse a fit with a user's row weights, which the test would ignore.

    Masses that a method derives for itself only shape its map, and do no harm.
    """
    model = core.model
    weights = model.call.settings.get("weights")
    if weights is None or model.scales_dissimilarities:
        return
    are_equal = isinstance(weights, np.ndarray) and not np.ptp(weights) > 0
    if are_equal or model.pairs.ignores_row_size:
        return
    raise InputError(
        "This fit has row weights, and the test counts every row alike. Fit it without "
        "weights, or give the test the table."
    )
