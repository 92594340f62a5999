"""The public `aggregate`, which sums the columns that belong together, such as a genus's."""

from collections.abc import Hashable, Mapping
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd
from scipy import sparse

from ordplot.errors import InputError, listing, quoted, suggestion
from ordplot.inputs import column_notes, frames, history
from ordplot.inputs.annotated import ranks
from ordplot.inputs.declarations import declare
from ordplot.inputs.door import as_table, received
from ordplot.inputs.hints import TableLike
from ordplot.inputs.rebuilding import declared_of, rebuilt
from ordplot.inputs.table import Table
from ordplot.inputs.variables import Columns
from ordplot.remedies import Option

UNASSIGNED = "unassigned"  # the sum of the columns that have no value
_LINEAGE_NAMES = ("taxonomy", "taxon", "lineage", "consensus lineage", "consensuslineage")
_PLURAL_OF_RANK = {
    "domain": "domains",
    "kingdom": "kingdoms",
    "phylum": "phyla",
    "class": "classes",
    "order": "orders",
    "family": "families",
    "genus": "genera",
    "species": "species",
}
_LARGEST_EXACT = 2**53  # Whole numbers up to here are exact as floats.


def aggregate(
    table: TableLike,
    by: Hashable | pd.Series | Mapping[Any, Any],
    *,
    data: TableLike | None = None,
    columns: Columns = None,
    missing: str = "raise",
) -> pd.DataFrame:
    """Sum the columns that share a value, such as the taxa of each genus.

    Each row keeps its total: the columns that have no value are summed as ``"unassigned"``.

    Parameters
    ----------
    table : table
        Amounts, with a row for each sample. A sparse table stays sparse.
    by : str, Series or dict
        An annotation of the columns, or a value for each column by its name. A rank such as
        ``"genus"`` is also found inside lineages like ``k__Bacteria; p__Firmicutes; …``, which may
        be the columns' names or an annotation called ``taxonomy`` or ``Taxon``.
    data : table, optional
        More annotations, with a row for each column of `table`, such as a table of taxonomy.
    columns : list, optional
        The variables. The other columns become annotations.
    missing : {"raise", "drop", "mean"}
        Refuse missing cells, drop their rows with a warning, or fill them with column means.

    Returns
    -------
    pandas.DataFrame
        It has a column for each value, and then the annotations of the rows. A sum keeps any
        annotation that all its columns share, such as a genus's family. It enters a fit's recipe.

    Examples
    --------
    >>> counts = {"oak": [3, 0], "elm": [1, 2], "moss": [0, 5]}
    >>> op.aggregate(counts, {"oak": "trees", "elm": "trees"})
       trees  unassigned
    0      4           0
    1      2           5
    """
    source = received(table)
    amounts = as_table(source, columns=columns, missing=missing, min_rows=1, keep_sparse=True)
    notes = _annotations(amounts, data)
    values = _values_of(by, notes)
    groups = _groups(values)
    clashes = groups.categories.intersection(amounts.notes.columns)
    if len(clashes):
        raise InputError(
            f"A sum would have the name of an annotation of the rows: {listing(clashes)}. "
            "Rename that column."
        )

    summed = replace(
        amounts,
        raw=_sums(amounts.raw, groups),
        variables=groups.categories,
        variable_notes=_shared_annotations(notes, groups),
    )
    result = rebuilt(source, summed)
    column_notes.set_aside(result, amounts.notes.columns)
    facts = declared_of(source)
    if facts.samples_in == "rows":
        declare(result, replace(facts, features=_name_of_sums(values.name, facts.features)))
    options = {"data": data, "columns": columns, "missing": missing}
    return history.record_step(result, table, aggregate, by, **options)


def _annotations(table: Table, data: Any) -> pd.DataFrame:
    """Gather all that is known of each variable, with any lineage split into its ranks."""
    notes = table.variable_notes
    if notes is None:
        notes = pd.DataFrame(index=table.variables)
    if data is not None:
        given = _by_variable(frames.as_frame(data), table.variables, "data")
        notes = pd.concat([given, notes.drop(columns=given.columns, errors="ignore")], axis=1)

    lineages = [notes[name] for name in notes if str(name).lower() in _LINEAGE_NAMES]
    names = table.variables.astype(str)
    if not lineages and names.str.contains("__", regex=False).any():
        lineages = [names.to_series()]
    if not lineages:
        return notes
    steps = lineages[0].astype("string").fillna("").str.split(r"[;|]")
    by_rank = pd.DataFrame([ranks(lineage) for lineage in steps], index=notes.index)
    known = {str(name).lower() for name in notes}
    return pd.concat([notes, by_rank.loc[:, ~by_rank.columns.isin(known)]], axis=1)


def _by_variable(frame: pd.DataFrame, variables: pd.Index, option: str) -> pd.DataFrame:
    """Give a row of a frame for each variable, which is empty where the frame has none."""
    positions = frames.find(variables, frame.index, option)
    if (positions < 0).all():
        raise InputError(
            f"The labels in {option} ({listing(frame.index, 3)}) name none of the table's columns "
            f"({listing(variables, 3)}). Label its rows by those columns. If the samples are the "
            "table's columns, transpose it first."
        )
    return frame.reset_index(drop=True).reindex(positions).set_axis(variables)


def _values_of(by: Any, notes: pd.DataFrame) -> pd.Series:
    """Give each variable's value of `by`."""
    if isinstance(by, Mapping | pd.Series):
        given = pd.Series(by)
        return _by_variable(given.to_frame(), notes.index, "by").iloc[:, 0].rename(given.name)
    if not isinstance(by, Hashable):
        raise InputError(
            f"by must name an annotation, or be a Series or dict by column, not a "
            f"{type(by).__name__}."
        )
    if by in notes:
        return notes[by]
    # Tables of taxonomy spell their ranks with capitals or without.
    alike = [name for name in notes if str(name).lower() == str(by).lower()]
    if alike:
        return notes[alike[0]]
    if not len(notes.columns):
        raise InputError(
            f"The columns have no annotations, so {quoted(by)} is unknown. Give a table about "
            "them as ",
            Option("data"),
            ".",
        )
    raise InputError(f"The columns have no annotation {quoted(by)}. {suggestion(by, notes)}")


def _groups(values: pd.Series) -> pd.Categorical:
    """Put the variables in groups, in order of first appearance and with the unassigned last."""
    # A bare prefix such as "g__" is how some taxonomies write that a rank is unknown.
    is_blank = values.isna() | values.astype(str).str.fullmatch(r"\s*([a-z]{0,2}__)?\s*")
    if is_blank.all():
        raise InputError(f"No column has a value of {quoted(values.name or 'by')}. Choose another.")
    labels = values.astype(object).mask(is_blank, UNASSIGNED)
    order = list(dict.fromkeys(labels))
    if isinstance(values.dtype, pd.CategoricalDtype):
        order = [level for level in values.cat.categories if level in order]
    order = [label for label in order if label != UNASSIGNED]
    if (labels == UNASSIGNED).any():
        order.append(UNASSIGNED)
    return pd.Categorical(labels, order)


def _sums(cells: Any, groups: pd.Categorical) -> Any:
    """Add up each group's columns. Dense whole numbers come back as integers."""
    n_columns = len(groups)
    membership = sparse.csr_array((np.ones(n_columns), (np.arange(n_columns), groups.codes)))
    sums = cells @ membership
    if sparse.issparse(sums):
        return sums
    are_whole = (sums == np.round(sums)).all() and abs(sums).max() < _LARGEST_EXACT
    return sums.astype(np.int64) if are_whole else sums


def _shared_annotations(notes: pd.DataFrame, groups: pd.Categorical) -> pd.DataFrame:
    """Keep, for each group, the annotations on which all its variables agree."""
    by_group = notes.reset_index(drop=True).groupby(groups.codes)
    shared = by_group.first().where(by_group.nunique(dropna=False) == 1)
    return shared.set_axis(groups.categories).dropna(axis=1, how="all")


def _name_of_sums(by: Hashable, features: str | None) -> str | None:
    """Choose the plural for the new columns, such as 'genera' or 'groups of species'."""
    if str(by).lower() in _PLURAL_OF_RANK:
        return _PLURAL_OF_RANK[str(by).lower()]
    if features is None or features.startswith("groups of "):
        return features
    return f"groups of {features}"
