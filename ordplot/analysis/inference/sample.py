"""Reading what a test is run on: the dissimilarities, and their rows' variables and design."""

from dataclasses import dataclass
from typing import Any, NamedTuple, cast

import numpy as np
import pandas as pd

from ordplot.analysis.inference.blocks import Blocks
from ordplot.analysis.inference.designs.design import Design, Exchange
from ordplot.analysis.inference.designs.strata import WithinStrata
from ordplot.analysis.inference.designs.subjects import Subjects
from ordplot.analysis.inference.measures import Measure, measure_of, measure_of_fit
from ordplot.errors import InputError, listing, plural, quoted, warn
from ordplot.inputs import foreign, frames
from ordplot.inputs.dissimilarity import Dissimilarity, Objects
from ordplot.inputs.formulas import Term
from ordplot.inputs.matrices import is_matrix_of_pairs, name_pair
from ordplot.inputs.paired import with_gaps_settled
from ordplot.inputs.proximities import as_dissimilarity
from ordplot.inputs.scaling import Scale
from ordplot.inputs.terms import columns_in_terms, read_terms
from ordplot.inputs.transformation import Transform, refuse_transform
from ordplot.inputs.variables import Columns, choose_variables, require_columns
from ordplot.numerics.arrays import Array
from ordplot.ordination.core import Core
from ordplot.ordination.ordination import Ordination, core_of
from ordplot.remedies import Option

_COPIES_OF_THE_PAIRS = 8  # that a test may hold at once, as square matrices, ranks and the like
_STRATA = "the strata"
_SUBJECTS = "the subjects"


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
        """Give each row a category: its combination of one or more variables. Gaps may remain."""
        frame, _ = self.read(terms, source)
        if frame.shape[1] == 1:
            return frame.iloc[:, 0].astype("category")
        name = ":".join(map(str, frame.columns))
        combined = frame.astype(object).map(str).agg(":".join, axis=1).rename(name)
        return combined.mask(frame.isna().any(axis=1)).astype("category")

    def blocks(self, strata: Any, subject: Any) -> dict[str, pd.Series]:
        """Read the strata and the subjects, as far as they are given, under those words."""
        given = {_STRATA: strata, _SUBJECTS: subject}
        return {
            source: self.groups(terms, source)
            for source, terms in given.items()
            if terms is not None
        }


class Sample(NamedTuple):
    """Dissimilarities that have no gaps, and the variables of their rows."""

    objects: Objects
    variables: RowVariables
    measure: Measure


class Study(NamedTuple):
    """All that a test is run on, less any rows that were dropped for gaps.

    `variables` are those of the `terms`. For a test of groups there is one, a category.
    """

    objects: Objects
    variables: pd.DataFrame
    terms: list[Term]
    design: Design
    measure: Measure


class GroupedSample(NamedTuple):
    """Dissimilarities, groups of their rows that can be compared, and how they are permuted."""

    objects: Objects
    groups: pd.Series
    exchange: Exchange
    stratified: bool
    measure: Measure

    @property
    def groups_in_words(self) -> str:
        """Say how the groups were read, since numbers are groups here and gradients elsewhere."""
        n_groups = plural(len(self.groups.cat.categories), "group")
        return f"Read as {n_groups}: {self.groups.name}."


def group_codes(groups: pd.Series) -> Array:
    """Number each row's category, from 0."""
    return groups.cat.remove_unused_categories().cat.codes.to_numpy(dtype=int)


def _design(blocks: dict[str, pd.Series]) -> Design:
    """Choose the design that some strata and subjects describe. They have no gaps."""
    codes = {source: group_codes(groups) for source, groups in blocks.items()}
    for source, of_rows in codes.items():
        if np.bincount(of_rows).max() < 2:
            one = "stratum" if source == _STRATA else "subject"
            raise InputError(
                f"Every {one} has one row, so nothing can be permuted within it. Give as "
                f"{source} what several rows share, or leave them out."
            )
    strata = codes.get(_STRATA)
    if _SUBJECTS not in codes:
        return WithinStrata(strata, "" if strata is None else "within strata")
    if strata is not None and not Blocks.of(codes[_SUBJECTS]).are_constant(strata):
        raise InputError(
            "Some subjects lie in more than one stratum. If each stratum numbers its own subjects, "
            "name both columns, as in ",
            Option("subject", [blocks[_STRATA].name, blocks[_SUBJECTS].name]),
            ".",
        )
    return Subjects(codes[_SUBJECTS], strata)


def design_of_fit(core: Core, data: Any, strata: Any, subject: Any = None) -> Design:
    """Read the design of a fit's rows. They have all been fitted, so none can be dropped."""
    if strata is None and subject is None:
        return WithinStrata()
    blocks = variables_of_fit(core, data).blocks(strata, subject)
    _require_no_gaps(blocks)
    return _design(blocks)


def read_study(
    x: Any,
    terms: Any,
    data: Any,
    strata: Any,
    subject: Any,
    *,
    as_groups: bool = False,
    **reading: Any,
) -> Study:
    """Read all the input of a test. `reading` is as for `read_sample`.

    The terms are one category if `as_groups`. A gap in them, in the strata or in the subjects is
    treated as the option `missing` says.
    """
    x = frames.received(x)
    sample = read_sample(
        x, data, not_response=own_columns_in(x, data, terms, strata, subject), **reading
    )
    source = "the groups" if as_groups else "the terms"
    if as_groups:
        frame = sample.variables.groups(terms, source).to_frame()
        model_terms: list[Term] = [tuple(frame.columns)]
    else:
        frame, model_terms = sample.variables.read(terms, source)
    blocks = sample.variables.blocks(strata, subject)

    kept = np.arange(len(frame))
    missing = reading.get("missing", "raise")
    frame, is_dropped = with_gaps_settled(frame, source, missing)
    kept = kept[~is_dropped]
    for source, groups in blocks.items():
        _, is_dropped = with_gaps_settled(groups.iloc[kept].to_frame(), source, missing)
        frame = frame[~is_dropped]
        kept = kept[~is_dropped]
    if not len(kept):
        raise InputError("Every row has a gap in the terms or the design, so none can be tested.")
    objects = sample.objects if len(kept) == len(sample.objects) else sample.objects.take(kept)
    design = _design({source: groups.iloc[kept] for source, groups in blocks.items()})
    return Study(objects, frame, model_terms, design, sample.measure)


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
    x: Any, groups: Any, data: Any, strata: Any, subject: Any, **reading: Any
) -> GroupedSample:
    """Read the input of a test that compares groups. `reading` is as for `read_sample`."""
    study = read_study(x, groups, data, strata, subject, as_groups=True, **reading)
    group_of_row = study.variables.iloc[:, 0].cat.remove_unused_categories()
    codes = group_codes(group_of_row)
    exchange = study.design.exchange(codes)
    if exchange.units is not None:
        codes = exchange.units.firsts(codes)

    names = group_of_row.cat.categories
    if len(names) < 2:
        raise InputError(f"Every row is in the group {quoted(names[0])}. Give two or more.")
    is_single = np.bincount(codes) < 2
    if is_single.any():
        unit = "row" if exchange.units is None else "subject"
        raise InputError(
            f"A group of one {unit} has no spread: {listing(names[is_single])}. Leave such "
            f"{unit}s out, or merge their groups."
        )
    if not exchange.shuffle.can_test(codes):
        raise InputError(
            "The groups cannot be tested within the strata, since each stratum lies in one group. "
            "If the strata are subjects or plots that were measured more than once, give them as ",
            Option("subject"),
            " instead.",
        )
    return GroupedSample(
        study.objects, group_of_row, exchange, study.design.stratified, study.measure
    )


def own_columns_in(x: Any, data: Any, *arguments: Any) -> list[Any]:
    """List a table's own columns that some arguments use, which must not be in the response."""
    if not isinstance(x, pd.DataFrame):
        return []
    names = columns_in_terms(x, data, arguments)
    for argument in map(foreign.computed, arguments):
        series = foreign.as_series(argument)
        if series is not None and len(series) == len(x):
            argument = series.set_axis(x.index)
        is_named_alike = isinstance(argument, pd.Series) and argument.name in x.columns
        if is_named_alike and argument.equals(x[argument.name]):
            names.append(argument.name)
    return list(dict.fromkeys(names))


def design_of_sample(sample: Sample, strata: Any) -> WithinStrata:
    """Read the strata of a test that matches its rows to other input, and so can drop none."""
    blocks = sample.variables.blocks(strata, None)
    _require_no_gaps(blocks)
    return cast(WithinStrata, _design(blocks))


def _require_no_gaps(blocks: dict[str, pd.Series]) -> None:
    for source, groups in blocks.items():
        if groups.hasnans:
            rows = listing(groups.index[groups.isna()])
            raise InputError(
                f"{quoted(groups.name)}, in {source}, is missing in rows {rows}. Fill in the "
                "values, or leave these rows out of the table."
            )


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
