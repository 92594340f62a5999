"""Tables of amounts, such as counts: the checks they must pass, their profiles and log-ratios.

In each check, `purpose` names what needs it, and begins the error's sentence.
"""

import numpy as np
import pandas as pd
from scipy import sparse

from ordplot.errors import InputError, check_positive, listing, quoted
from ordplot.inputs.table import Table
from ordplot.numerics.arrays import Array
from ordplot.remedies import Message, Step


def require_nonnegative(
    table: Table,
    purpose: str,
    strict: bool = False,
    for_zeros: str = "Add a pseudocount or replace the zeros.",
) -> Array:
    """Return a table's values, and refuse negative ones.

    If `strict`, zeros are refused too, with the remedy `for_zeros`.
    """
    values = table.values
    is_refused = values <= 0 if strict else values < 0
    n_refused = is_refused.sum()
    if not n_refused:
        return values
    rows, columns = is_refused.nonzero()
    row, column = rows[0], columns[0]
    cell = values[row, column]
    needed = "positive" if strict else "non-negative"
    remedy = for_zeros if cell == 0 else "Use raw amounts."
    raise InputError(
        Message(purpose),
        f" needs {needed} values, but column {quoted(table.variables[column])} is {cell:g} in "
        f"row {quoted(table.labels[row])} ({n_refused:,} such in all). ",
        remedy,
    )


def require_filled(x: Array, labels: pd.Index, purpose: str, kind: str = "rows") -> Array:
    """Return a matrix, and refuse rows that are all zero. `kind` is what its rows are called."""
    is_empty = (x != 0).sum(axis=1) == 0 if sparse.issparse(x) else ~x.any(axis=1)
    if is_empty.any():
        raise InputError(
            Message(purpose),
            f" is undefined for empty {kind} (all zero): {listing(labels[is_empty])}. Remove them.",
        )
    return x


def amounts(table: Table, purpose: str) -> Array:
    """Return a table's values as amounts, refusing negative cells and empty rows."""
    values = require_nonnegative(table, purpose)
    return require_filled(values, table.labels, purpose)


def profiles(x: Array) -> Array:
    """Divide each row by its total."""
    if sparse.issparse(x):
        return sparse.csr_array(x / x.sum(axis=1)[:, None])
    return x / x.sum(axis=1, keepdims=True)


def centred_log_ratios(table: Table, pseudocount: float | None = None) -> Array:
    """Take log(x + pseudocount), and subtract each row's mean log."""
    if pseudocount is None:
        remedy = Message(Step.GIVE_PSEUDOCOUNT, ", or use robust log-ratios.")
        x = require_nonnegative(table, "A log-ratio", strict=True, for_zeros=remedy)
    else:
        x = amounts(table, "A log-ratio") + check_positive("pseudocount", pseudocount)
    logs = np.log(x)
    return logs - logs.mean(axis=1, keepdims=True)


def robust_log_ratios(table: Table) -> Array:
    """Take the centred log-ratios of each row's positive cells. Zeros stay zero."""
    x = amounts(table, "A robust log-ratio")
    is_positive = x > 0
    logs = np.log(np.where(is_positive, x, 1))
    mean_logs = logs.mean(axis=1, keepdims=True, where=is_positive)
    return np.where(is_positive, logs - mean_logs, 0)
