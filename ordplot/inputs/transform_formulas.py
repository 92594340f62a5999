"""The formula of each named transform, from a checked Table to new values.

Those that only shift and divide each column are in `scaling`.
"""

from collections.abc import Callable

import numpy as np

from ordplot.inputs.amounts import (
    amounts,
    centred_log_ratios,
    profiles,
    require_filled,
    require_nonnegative,
    robust_log_ratios,
)
from ordplot.inputs.checked_table import Table
from ordplot.numerics.arrays import Array, divide


def _hellinger(table: Table) -> Array:
    """Take the square root of each cell's share of its row."""
    return np.sqrt(profiles(amounts(table, "The Hellinger transform")))


def _chord(table: Table) -> Array:
    """Divide each row by its Euclidean length."""
    x = require_filled(table.values, table.labels, "The chord transform")
    return x / np.linalg.norm(x, axis=1, keepdims=True)


def _relative(table: Table) -> Array:
    """Divide each row by its total."""
    return profiles(amounts(table, "Relative abundance"))


def _wisconsin(table: Table) -> Array:
    """Divide each column by its maximum, and then each row by its total."""
    x = amounts(table, "The Wisconsin transform")
    return profiles(divide(x, x.max(axis=0)))


def _sqrt(table: Table) -> Array:
    return np.sqrt(require_nonnegative(table, "A square root"))


def _log1p(table: Table) -> Array:
    return np.log1p(require_nonnegative(table, "log1p"))


def _rank(table: Table) -> Array:
    """Rank the cells of each column. Ties get their mean rank."""
    return table.to_frame().rank().to_numpy()


TRANSFORMS: dict[str, Callable[[Table], Array]] = {
    "hellinger": _hellinger,
    "chord": _chord,
    "relative": _relative,
    "wisconsin": _wisconsin,
    "sqrt": _sqrt,
    "log1p": _log1p,
    "clr": centred_log_ratios,
    "rclr": robust_log_ratios,
    "rank": _rank,
}
