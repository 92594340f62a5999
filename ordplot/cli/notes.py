"""What a command notes down while it reads and fits."""

from dataclasses import dataclass, field
from typing import Any

import pandas as pd

from ordplot.errors import listing, plural
from ordplot.ordination.ordination import Ordination, core_of

MOST_OTHERS_LISTED = 20  # columns that are not variables
_MOST_VARIABLES_LISTED = 40
_MOST_GAPS_LISTED = 8


@dataclass
class Log:
    """Sentences on what was done. Those in `reading` are on the files, and go into a report.

    If FILE is a saved fit, `n_saved_steps` counts the steps of its recipe that it came with.
    """

    notes: list[str] = field(default_factory=list)
    reading: list[str] = field(default_factory=list)
    n_saved_steps: int | None = None


def what_was_fitted(fit: Ordination, options: dict[str, Any]) -> str:
    """Write the note that names the method, and the rows and columns that it used."""
    model = core_of(fit).model
    table = model.table
    if table is None:
        return f"{model.title} of {plural(len(fit.row_coords), 'object')}."

    title = model.title
    measured = model.dissimilarity.measured if "metric" in model.call.settings else None
    title_names_metric = measured and model.about.variant == measured.metric.name
    if not title_names_metric:
        if options.get("of"):
            title += f" ({options['of']})"
        elif measured:
            title += f" ({measured.metric.name} distance)"
    note = (
        f"{title} of {plural(len(table.labels), 'row')}, using "
        f"{plural(len(table.variables), 'column')}: "
        f"{listing(table.variables, _MOST_VARIABLES_LISTED)}"
    )
    if table.transform:
        note += f", after the {' and '.join(table.transforms)} transform"
    others = table.notes.columns
    if len(others):
        note += f". Not among the variables: {listing(others, MOST_OTHERS_LISTED)}"
    return f"{note}."


def on_gaps(frame: pd.DataFrame, columns: Any) -> str:
    """Write a sentence on the variables whose missing cells cost rows, or nothing if none do."""
    variables = frame.select_dtypes("number") if columns is None else frame[columns]
    counts = variables.isna().sum()
    worst = counts[counts > 0].sort_values(ascending=False, kind="stable")
    if worst.empty:
        return ""
    listed = worst.iloc[:_MOST_GAPS_LISTED]
    shown = ", ".join(f"{name!r} ({count:,})" for name, count in listed.items())
    if len(listed) < len(worst):
        shown += " and more"
    return f"Rows were dropped for missing cells in {shown}."
