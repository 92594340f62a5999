"""The section on what was read: the size of the input, its preparation and its variables."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd

from ordplot.errors import plural
from ordplot.inputs.nouns import Noun, capitalised
from ordplot.inputs.table import Table
from ordplot.ordination.recipe.wording import SCALINGS, metric_in_words, series, transform_in_words
from ordplot.report.blocks import (
    MOST_LINES,
    Facts,
    Listing,
    Section,
    common_form,
    lines_shown,
    number,
)
from ordplot.report.topic import Topic

_MOST_DESCRIBED = 15  # variables
_MOST_LEVELS = 8  # of one variable


def measure_of(topic: Topic) -> str | None:
    """Name the metric, as in 'Bray-Curtis dissimilarities', or give None if none was used."""
    measured = topic.model.dissimilarity.measured if topic.scales_dissimilarities else None
    if measured is None:
        return None
    return metric_in_words(measured.metric)


def transform_of(table: Table, rows: Noun) -> str | None:
    """Say how the values were transformed, without a full stop, or give None if they were not."""
    if not table.transforms:
        return None
    steps = [transform_in_words(step, rows) for step in table.transforms]
    values = "numeric values" if table.levels else "values"
    return f"The {values} were {', and then '.join(steps)}"


def rows_lost(table: Table) -> int:
    """How many rows were left out for missing values, by the method or by a transform."""
    return len(table.dropped) + table.dropped_earlier


def inputs(topic: Topic, source: str | None, notes: Sequence[str]) -> Section:
    """The size of the input, what was done to it, and a line on each variable."""
    model, table = topic.model, topic.model.table
    facts = {"File": source} if source else {}
    if table is not None:
        facts |= _of_table(table, *topic.core.table_nouns)
        if model.rows_to_columns and table.missing == "pairwise":
            facts["Missing values"] = f"{plural(int(np.isnan(table.raw).sum()), 'cell')}, left out"
        if measure := measure_of(topic):
            facts["Measure"] = f"{measure[0].upper()}{measure[1:]} between the {topic.noun.many}"
    elif topic.scales_dissimilarities:
        facts |= _of_pairs(topic)
    elif model.inner_products is not None:
        kind = "covariances" if model.geometry.unit is None else "correlations"
        facts["Input"] = f"A matrix of the {kind} of {topic.size}"
        facts["Variables"] = series(topic.labels, MOST_LINES)
    else:
        facts["Input"] = f"A result for {topic.size}, without the data behind it"
    if topic.made_elsewhere:
        facts["Computed"] = "Outside ordplot"
    annotations = _annotations(topic)
    if annotations:
        facts["Annotations"] = series(annotations)
    facts |= _added_and_hidden(topic)

    blocks: list[Any] = [Facts(facts)]
    if notes:
        blocks.append(" ".join(notes))
    if table:
        blocks += _variables(table)
    return Section("input", "What was read", blocks)


def _added_and_hidden(topic: Topic) -> dict[str, str]:
    """Count the rows and columns that were added or filtered out after the fit."""
    facts = {}
    for side in ("rows", "cols"):
        elements = topic.core.side(side)
        n_added = int(elements.each("supplementary", bool).sum())
        if n_added:
            facts[capitalised(topic.core.added_noun(side).many)] = (
                f"{n_added:,}, placed after the fit"
            )
        n_hidden = elements.size - len(elements.notes)
        if n_hidden:
            facts[f"Hidden {topic.core.noun(side).many}"] = (
                f"{n_hidden:,} of {elements.size:,}, left out of the map and the coordinates. "
                "The measures of fit describe all that were fitted."
            )
    return facts


def _annotations(topic: Topic) -> list[Any]:
    """The rows' annotations, less those that ordplot added."""
    rows, table = topic.core.rows, topic.model.table
    is_ours = table is not None and "mass" in rows.blocks[0].notes and "mass" not in table.notes
    return [name for name in rows.notes if not (is_ours and name == "mass")]


def _of_table(table: Table, rows: Noun, cols: Noun) -> dict[str, str]:
    """Give the facts on a table: its size, labels, gaps, transform and scaling."""
    n, p = table.raw.shape
    facts = {"Input": f"A table of {rows.counted(n)} and {cols.counted(p)}"}
    if p > lines_shown(p, _MOST_DESCRIBED):
        facts[capitalised(cols.many)] = series(table.variables, 2 * MOST_LINES)
    if table.labels.name is None and _counts_from_zero(table):
        facts["Labels"] = f"None, so the {rows.many} are numbered from 0"
    if lost := rows_lost(table):
        facts["Missing values"] = f"Another {rows.counted(lost)} left out for them"
    elif table.missing == "mean":
        facts["Missing values"] = "Any were replaced by their variable's mean"
    elif table.missing == "pairwise":
        facts["Missing values"] = "Each pair was compared on the cells that both have"
    if transformed := transform_of(table, rows):
        facts["Transform"] = transformed
    if table.scaling.name:
        facts["Scaling"] = f"Each variable was {SCALINGS[table.scaling.name]}"
    return facts


def _counts_from_zero(table: Table) -> bool:
    return bool(table.labels.equals(pd.Index(table.positions)))


def _of_pairs(topic: Topic) -> dict[str, str]:
    """Give the facts on dissimilarities: their number, gaps and range."""
    sources = topic.model.sources
    values = topic.model.dissimilarity.condensed() if sources is None else sources.values.ravel()
    origin = "" if sources is None else f", from {len(sources.names):,} sources"
    n_missing = int(np.isnan(values).sum())
    missing = f"of which {n_missing:,} missing" if n_missing else "none missing"
    return {
        "Input": f"Dissimilarities among {topic.size}{origin}",
        "Pairs": f"{len(values):,}, {missing}",
        "Range": f"{np.nanmin(values):,.5g} to {np.nanmax(values):,.5g}",
    }


def _variables(table: Table) -> list[Listing]:
    """Summarise the first variables: the numeric ones in one table, and categories in another."""
    names = table.variables[: lines_shown(len(table.variables), _MOST_DESCRIBED)]
    numeric, coded = [], []
    for name in names:
        column = pd.Series(table.variable(name))
        if name in table.levels:
            counts = column.value_counts(sort=False)
            levels = [f"{level} ({count:,})" for level, count in counts.items() if count]
            coded.append([str(name), series(levels, _MOST_LEVELS)])
        else:
            values = [column.mean(), column.std(), column.min(), column.max()]
            numeric.append([str(name), *(number(v, common_form(values)) for v in values)])
    count = len(table.variables)
    cut = f" The first {len(names)} of {count:,} are listed." if count > len(names) else ""
    before = " after the transform" if table.transform else " as the method was given them"
    before += ", before scaling" if table.scaling.name else ""
    header = ["Variable", "Mean", "SD", "Minimum", "Maximum"]
    listings = [
        Listing(f"The variables{before}.{cut}", header, numeric),
        Listing(f"The categories.{cut}", ["Variable", "Levels, with counts"], coded, [1]),
    ]
    return [listing for listing in listings if listing.lines]
