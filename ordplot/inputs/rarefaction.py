"""The public `rarefy`, which gives every row the same total by drawing from its counts."""

from dataclasses import replace

import numpy as np
import pandas as pd
from scipy import sparse

from ordplot.errors import InputError, check_count, listing, quoted, warn
from ordplot.inputs import column_notes, history
from ordplot.inputs.amounts import require_nonnegative
from ordplot.inputs.door import as_table, received
from ordplot.inputs.hints import TableLike
from ordplot.inputs.rebuilding import rebuilt
from ordplot.inputs.table import Table
from ordplot.inputs.variables import Columns
from ordplot.numerics.arrays import Array, Seed
from ordplot.numerics.repeat import generator
from ordplot.remedies import Message

_LARGEST_TOTAL = 10**9 - 1  # that NumPy can draw from without replacement
_MOST_DROPPED_NAMED = 30


def rarefy(
    table: TableLike,
    depth: int | None = None,
    *,
    seed: Seed = 0,
    columns: Columns = None,
    missing: str = "raise",
) -> pd.DataFrame:
    """Draw the same number of counts from each row, without replacement.

    A row with counts xⱼ and total N becomes one draw from the multivariate hypergeometric
    distribution, whose mean is depth · xⱼ / N. This evens out the effort spent on samples, such as
    their depth of sequencing. A column that ends with no counts is kept.

    Parameters
    ----------
    table : table
        Whole counts, with a row for each sample. A sparse table stays sparse.
    depth : int, optional
        How many to draw. By default it is the least total of the rows that are not empty. Rows
        with fewer are left out, with a warning that names them.
    seed : int or numpy.random.Generator
        The same seed gives the same result.
    columns : list, optional
        The variables. The other columns become annotations.
    missing : {"raise", "drop"}
        Refuse missing cells, or drop their rows with a warning.

    Returns
    -------
    pandas.DataFrame
        It has the annotations of the rows and of the columns, and enters a fit's recipe.

    Examples
    --------
    >>> even = op.rarefy(op.datasets.load("dune"), 15)
    >>> even.sum(axis=1).unique().tolist()
    [15]
    """
    source = received(table)
    counts = as_table(source, columns=columns, missing=missing, min_rows=1, keep_sparse=True)
    totals = _checked_totals(counts)
    if depth is None:
        depth = int(totals[totals > 0].min())
    depth = check_count("depth", depth, 1, int(totals.max()))

    is_too_shallow = totals < depth
    if is_too_shallow.any():
        warn(
            f"Dropped {is_too_shallow.sum():,} of {len(totals):,} rows with fewer than {depth:,} "
            f"counts: {listing(counts.labels[is_too_shallow], _MOST_DROPPED_NAMED)}."
        )
        counts = counts.take(np.flatnonzero(~is_too_shallow))

    drawn = _drawn(sparse.csr_array(counts.raw), depth, generator(seed))
    if not sparse.issparse(counts.raw):
        drawn = drawn.toarray()
    result = rebuilt(source, replace(counts, raw=drawn))
    column_notes.set_aside(result, counts.notes.columns)
    options = {"depth": depth, "seed": seed, "columns": columns, "missing": missing}
    return history.record_step(result, table, rarefy, **options)


def _checked_totals(counts: Table) -> Array:
    """Refuse anything but whole counts, and give the rows' totals."""
    values = require_nonnegative(counts, Message("Rarefying"))
    cells = sparse.coo_array(values)
    is_fraction = cells.data != np.round(cells.data)
    if is_fraction.any():
        first = np.argmax(is_fraction)
        column = quoted(counts.variables[cells.col[first]])
        row = quoted(counts.labels[cells.row[first]])
        raise InputError(
            f"Rarefying needs whole counts, but column {column} is {cells.data[first]:g} in row "
            f"{row}. Give the raw counts, and transform them afterwards."
        )
    totals = np.asarray(values.sum(axis=1))
    if not totals.any():
        raise InputError("Every count is zero, so there is nothing to draw.")
    if totals.max() > _LARGEST_TOTAL:
        raise InputError(
            f"Row {quoted(counts.labels[totals.argmax()])} has {totals.max():,.0f} counts, and "
            f"at most {_LARGEST_TOTAL:,} can be rarefied. Use the 'relative' transform instead."
        )
    return totals


def _drawn(counts: sparse.csr_array, depth: int, rng: np.random.Generator) -> sparse.csr_array:
    """Draw from each row's cells that are not zero, so that sparse and dense tables agree."""
    drawn = counts.astype(np.int64)
    drawn.eliminate_zeros()
    drawn.sort_indices()
    for start, stop in zip(drawn.indptr[:-1], drawn.indptr[1:], strict=True):
        drawn.data[start:stop] = rng.multivariate_hypergeometric(drawn.data[start:stop], depth)
    drawn.eliminate_zeros()
    return drawn
