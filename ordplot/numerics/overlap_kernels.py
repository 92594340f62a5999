"""This module holds the compiled sum over columns, for tables large enough to repay compiling."""

from ordplot.numerics.arrays import Array
from ordplot.numerics.compiled import kernel

_ALIGNMENT = 16  # rows of a triangle start at multiples of this, so that vectors stay whole


@kernel
def add_terms(a: Array, b: Array, gaps: bool, upper: bool, columns: Array, out: Array) -> None:
    """Add Σ|a − b| if `gaps`, and else Σ min(a, b), to `out` for each pair of rows.

    Terms are added in the order of the columns, which are transposed a cacheful at a time into the
    scratch array `columns`. With `upper`, only the upper triangle of `out` is sure to be filled.
    """
    m = b.shape[0]
    step = columns.shape[0]
    for start in range(0, a.shape[1], step):
        count = min(step, a.shape[1] - start)
        for j in range(m):
            for k in range(count):
                columns[k, j] = b[j, start + k]
        for i in range(a.shape[0]):
            first = i - i % _ALIGNMENT if upper else 0
            total = out[i, first:]
            for k in range(count):
                amount = a[i, start + k]
                others = columns[k, first:]
                if gaps:
                    for j in range(m - first):
                        total[j] += abs(amount - others[j])
                elif amount != 0:
                    for j in range(m - first):
                        total[j] += amount if amount < others[j] else others[j]
