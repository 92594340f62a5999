"""Noticing a first axis that shows one variable's units, and not the data's structure."""

import numpy as np
from scipy import sparse

from ordplot.cli.methods import Method
from ordplot.errors import quoted
from ordplot.numerics.arrays import Array
from ordplot.ordination.ordination import Ordination, core_of
from ordplot.remedies import Message, Option

_SHARE_OF_AXIS = 0.8  # a variable makes up an axis if it contributes more than this
_SHARE_OF_VARIANCE = 0.5  # and its units are the cause if it varies more than all the others
_ZEROS_OF_ABUNDANCES = 0.2  # abundances, unlike measurements, have at least this share of zeros
# The methods and metrics in which a variable weighs more for being in smaller units.
_LINEAR_METHODS = ("pca", "svd", "rda")
_METRICS_WITH_UNITS = ("euclidean", "sqeuclidean", "cityblock", "manhattan", "minkowski")


def scale_hint(fit: Ordination, method: Method) -> Message | None:
    """Suggest --scale if one variable's units make up the first axis. Otherwise give None."""
    core = core_of(fit)
    table = core.model.table
    if table is None or table.scaling.name or table.transform or table.levels:
        return None
    if not method.takes("scale") or not _depends_on_units(fit, method):
        return None
    if sparse.issparse(table.raw) or len(table.variables) < 2 or _has_one_unit(table.raw):
        return None

    centred = np.nan_to_num(table.raw - np.nanmean(table.raw, axis=0))
    squares = np.sum(centred**2, axis=0)
    # In a PCA the covariances with an axis are proportional to its loadings.
    contributions = (core.rows.blocks[0].standard[:, 0] @ centred) ** 2
    largest = int(np.argmax(squares))
    if squares[largest] <= _SHARE_OF_VARIANCE * squares.sum():
        return None
    if contributions[largest] <= _SHARE_OF_AXIS * contributions.sum():
        return None
    return Message(
        f"{fit.axes[0]} is little more than {quoted(table.variables[largest])}, whose numbers vary "
        "the most. If the variables have different units, give ",
        Option("scale", True),
        ".",
    )


def _depends_on_units(fit: Ordination, method: Method) -> bool:
    """Tell whether a change of one variable's units would change its weight in the fit."""
    model = core_of(fit).model
    if not model.scales_dissimilarities:
        return method.name in _LINEAR_METHODS
    measured = model.dissimilarity.measured
    if measured is None or measured.between == "cols":
        return False
    return measured.metric.name in _METRICS_WITH_UNITS


def _has_one_unit(values: Array) -> bool:
    """Tell whether a table looks like counts, abundances or the shares of a whole.

    There a dominant variable is a common species, and scaling would magnify the rare ones.
    """
    if np.nanmin(values) < 0:
        return False
    is_zero = values == 0
    are_counts = bool(np.nanmax(values % 1) == 0 and is_zero.any())
    totals = np.nansum(values, axis=1)
    are_shares = np.allclose(totals, totals.mean(), rtol=0.01, atol=0)
    return are_counts or are_shares or bool(is_zero.mean() > _ZEROS_OF_ABUNDANCES)
