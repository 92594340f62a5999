"""Which columns a method fits, and the second set that some methods take."""

from typing import Any

import pandas as pd

from ordplot.cli import values
from ordplot.cli.options import Fitting, Variables
from ordplot.errors import InputError, listing, suggestion
from ordplot.inputs import column_notes
from ordplot.inputs.formulas import parse
from ordplot.inputs.frames import holds_numbers
from ordplot.inputs.history import record_step
from ordplot.inputs.variables import require_columns
from ordplot.remedies import Option

SECOND_SETS = {"groups": "--groups", "constraints": "--constraints", "y": "--y-columns"}
_FORMULA_MARKS = set("+-*:/()`~^%")


def columns_of(frame: pd.DataFrame, names: list[str]) -> pd.DataFrame:
    """Take some columns of a table that was read, in a step that the fit's recipe will show."""
    if list(frame.columns) == names:
        return frame
    return record_step(frame[names], frame, pd.DataFrame.filter, items=names)


def _names_in(fitting: Fitting, argument: str, known: list[str]) -> list[str]:
    """List the columns that the option for this `argument` names."""
    if argument == "groups":
        return [] if fitting.groups is None else [fitting.groups]
    return values.names(fitting.y_columns if argument == "y" else fitting.constraints, known)


def second_set(
    fitting: Fitting, argument: str, data: pd.DataFrame, metadata: pd.DataFrame | None
) -> tuple[str | list[str] | pd.DataFrame | pd.Series, list[str]]:
    """Give the value of a method's groups, constraints or y, and the names of its columns.

    Columns of FILE are passed by name, and columns of the metadata as a table.
    """
    flag = SECOND_SETS[argument]
    is_one_column = argument == "groups"
    other = pd.DataFrame() if metadata is None else metadata
    known = [*data.columns, *other.columns]
    names = _names_in(fitting, argument, known)
    if not names and not is_one_column:
        # By default, the set is all of the metadata that the method can use.
        names = list(other.columns)
        if argument == "y":
            names = [name for name in names if holds_numbers(other[name])]
        if names:
            return columns_of(other, names), names
    if not names:
        wanted = "a column" if is_one_column else "columns"
        raise InputError(
            f"This method needs {flag}: {wanted} of the file or of --metadata. "
            f"There are {listing(known, 12)}."
        )
    for name in names:
        if name not in known:
            raise InputError(f"{flag}: there is no column {name!r}. {suggestion(name, known)}")
    chosen = names[0] if is_one_column else names
    if set(names) <= set(data.columns):
        return chosen, names
    if not set(names) <= set(other.columns):
        raise InputError(f"{flag} names columns of both files. Put them all in one.")
    if is_one_column:
        return record_step(other[chosen], other, pd.DataFrame.get, chosen), names
    return columns_of(other, names), names


def column_groups(
    fitting: Fitting, variables: Variables, data: pd.DataFrame
) -> dict[str, list[str]]:
    """Read the groups in ``odour=A,B;taste=C:F``, where C:F is the columns from C to F."""
    if variables.columns:
        raise InputError("--groups names this method's variables. Leave --columns out.")
    excluded = values.names(variables.exclude, data.columns)
    groups = {}
    require_columns(data, excluded)
    for item in (fitting.groups or "").strip("; ").split(";"):
        name, equals, listed = (text.strip() for text in item.partition("="))
        if not equals or not name or name in groups:
            raise InputError(
                "This method needs --groups, with a different name for each group of columns, as "
                f'in --groups "odour=A,B;taste=C:F". There are {listing(data.columns, 12)}.'
            )
        spans = (_span(text, data) for text in values.names([listed], data.columns))
        groups[name] = [column for span in spans for column in span if column not in excluded]
    return groups


def _span(text: str, data: pd.DataFrame) -> list[str]:
    """List the columns that one name, or a range such as C:F, stands for."""
    ends = [text] if text in data else [end.strip() for end in text.split(":", 1)]
    require_columns(data, ends)
    first, last = sorted(data.columns.get_indexer([ends[0], ends[-1]]))
    return list(data.columns[first : last + 1])


def model_of(
    fitting: Fitting, data: pd.DataFrame, metadata: pd.DataFrame | None
) -> tuple[dict[str, Any], list[str], list[str]]:
    """Give a constrained method's arguments, and the columns of its constraints and condition."""
    other = pd.DataFrame() if metadata is None else metadata
    known = other.columns.union(data.columns, sort=False)
    condition, conditioned = _terms(fitting.condition, known, "--condition")
    constraints, names = _terms(fitting.constraints, known, "--constraints")
    if not condition and not isinstance(constraints, str):
        given, names = second_set(fitting, "constraints", data, metadata)
        return {"constraints": given}, names, []
    if not names:
        constraints = names = [name for name in other if name not in conditioned]
    if not names:
        raise InputError("This method needs --constraints: columns of the file or of --metadata.")
    options: dict[str, Any] = {"constraints": constraints}
    if condition:
        options["condition"] = condition
    outside = [name for name in dict.fromkeys(names + conditioned) if name not in data]
    if outside:
        options["data"] = columns_of(other, outside)
    return options, names, conditioned


def _terms(given: list[str] | None, known: pd.Index, flag: str) -> tuple[Any, list[str]]:
    """Read an option as a list of names or as one formula, and list the columns in it."""
    items = values.names(given, known)
    if all(item in known for item in items):
        return items, items
    for item in items:
        if item not in known and not set(item) & _FORMULA_MARKS:
            raise InputError(f"{flag}: there is no column {item!r}. {suggestion(item, known)}")
    formula = " + ".join(f"`{item}`" if item in known else item for item in items)
    columns = [str(name) for term in parse(formula, known) for name in term]
    return formula, list(dict.fromkeys(columns))


def chosen_columns(
    variables: Variables, data: pd.DataFrame, aside: list[str], takes: str
) -> list[str] | None:
    """The `columns` argument, for a method that `takes` "numbers", "categories", "mixed" or "both".

    Columns that are set `aside` have another use, and are variables only if they are asked for.
    """
    asked = values.names(variables.columns, data.columns)
    excluded = values.names(variables.exclude, data.columns)
    labels = data.index.name
    if labels in asked:
        raise InputError(
            f"Column {labels!r} was read as the labels. Leave it out, or if it is a variable give ",
            Option("numeric", labels),
            ".",
        )
    excluded = [name for name in excluded if name != labels]
    require_columns(data, [*asked, *excluded])
    if not asked and not excluded and not aside:
        return None
    left_out = excluded if asked else list(dict.fromkeys(excluded + aside))
    names = [name for name in asked or _usual_columns(data, takes) if name not in left_out]
    if not names:
        raise InputError("No column is left to fit. Check --columns and --exclude.")
    return names


def _usual_columns(data: pd.DataFrame, takes: str) -> list[str]:
    """List the columns that a method fits when none are named."""
    if takes == "both":
        return list(data.columns)
    numeric = data.select_dtypes("number").columns.difference(column_notes.aside(data), sort=False)
    # Text that differs in every row only names the rows.
    grouping = [name for name in data.columns.drop(numeric) if not data[name].is_unique]
    if takes == "mixed":
        return [name for name in data if name in numeric or name in grouping]
    if takes == "categories" and grouping:
        return grouping
    return list(numeric)
