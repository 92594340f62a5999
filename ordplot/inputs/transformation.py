"""The ``transform=`` of a method: its steps are fitted once, and applied again to new data."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np
from scipy import sparse
from typing_extensions import TypeAliasType

from ordplot.errors import InputError
from ordplot.inputs import provenance
from ordplot.inputs.scaling import no_scaling
from ordplot.inputs.table import Table
from ordplot.inputs.transform_formulas import TransformStep, learn, read_step, step_text
from ordplot.remedies import Option
from ordplot.tags import part, stored

# The name of a transform, or several names in order.
Transform = TypeAliasType("Transform", str | Sequence[str] | None)


@part("transformation")
class FittedSteps:
    """The steps that a table was given at the door, in order: a Table's `transformation`."""

    steps: tuple[TransformStep, ...] = stored("steps")

    @property
    def names(self) -> list[str]:
        """The steps as ``transform=`` takes them."""
        return [step.text for step in self.steps]

    @property
    def has_statistics(self) -> bool:
        """Whether a row's result depends on the other rows."""
        return any(step.has_statistics for step in self.steps)

    def of_rows(self, rows: Table) -> Table:
        """Transform new rows, with the statistics of the fitted columns."""
        numbers = _numbers_of(rows)
        for step in self.steps:
            numbers = replace(numbers, raw=step.apply(numbers))
        return _with_numbers(rows, numbers.raw)

    def of_columns(self, columns: Table, fitted: Table) -> Table:
        """Transform new columns for the fitted rows, with those rows' totals or mean logs."""
        if len(columns.levels) == len(columns.variables):
            return columns
        new = _numbers_of(columns)
        old = _numbers_of(fitted.as_given())
        for step in self.steps:
            try:
                new = replace(new, raw=step.apply_to_new_columns(new, old))
            except InputError as error:
                error.add_note(
                    "New columns are transformed as the fitted ones were. To relate variables of "
                    "another kind to the axes, use embed_variables."
                )
                raise
            old = replace(old, raw=step.apply(old))
        return _with_numbers(columns, new.raw)

    def afresh(self, given: Table) -> Table:
        """Fit the same steps to another table that is not yet transformed."""
        return transformed(given, self.names)


def step_names(transform: Any, option: str = "transform") -> list[str]:
    """Check a ``transform=`` argument, and list its steps. Errors name this `option`."""
    if transform is None:
        return []
    given = transform if isinstance(transform, list | tuple) else [transform]
    return [step_text(*read_step(text, option)) for text in given]


def with_pseudocount(names: list[str], pseudocount: float | None) -> list[str]:
    """Give a pseudocount to the centred log-ratios among some steps."""
    return [step_text(name, pseudocount) if name == "clr" else name for name in names]


def refuse_transform(transform: Transform, reason: str) -> None:
    """Refuse a ``transform=`` where there is no table of numbers. `reason` ends the sentence."""
    if step_names(transform):
        raise InputError(
            Option("transform"), f" applies to a table of numbers, and {reason}. Leave it out."
        )


def transformed(table: Table, transform: Transform) -> Table:
    """Fit the steps to a table's numeric variables and apply them. The result is not scaled."""
    names = step_names(transform)
    if not names:
        return table
    if len(table.levels) == len(table.variables):
        refuse_transform(names, "these variables are all categories")
    numbers = _numbers_of(table)
    steps = []
    for name in names:
        step = learn(name, numbers)
        numbers = replace(numbers, raw=step.apply(numbers))
        steps.append(step)
    return replace(
        _with_numbers(table, numbers.raw),
        scaling=no_scaling(len(table.variables)),
        transform=provenance.THEN.join([*table.transforms, *names]),
        transformation=FittedSteps(tuple(steps)),
        untransformed=table.raw,
    )


def _numbers_of(table: Table) -> Table:
    """Take a table's numeric variables, unscaled. Categories are never transformed."""
    raw = table.raw
    variables = table.variables
    if table.levels:
        is_numeric = ~variables.isin(list(table.levels))
        raw = raw[:, is_numeric]
        variables = variables[is_numeric]
    if sparse.issparse(raw):
        raw = sparse.csr_array(raw)
    return Table(raw, variables, table.notes, no_scaling(len(variables)))


def _with_numbers(table: Table, numbers: Any) -> Table:
    """Put new values in the place of a table's numeric variables."""
    if not table.levels:
        return replace(table, raw=numbers)
    raw = np.array(table.raw)
    raw[:, ~table.variables.isin(list(table.levels))] = numbers
    return replace(table, raw=raw)
