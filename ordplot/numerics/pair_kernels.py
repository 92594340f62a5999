"""This module holds compiled sums over pairs of objects, for each of many permutations."""

import numpy as np

from ordplot.numerics.arrays import Array
from ordplot.numerics.compiled import kernel


@kernel
def permuted_products(square: Array, condensed: Array, orders: Array) -> Array:
    """For each order o, sum square[o[i], o[j]] times the condensed value of (i, j), over i < j."""
    n = len(square)
    out = np.zeros(len(orders))
    for i in range(n - 1):
        start = n * i - i * (i + 1) // 2
        fixed = condensed[start : start + n - 1 - i]
        for k in range(len(orders)):
            row = square[orders[k, i]]
            later = orders[k, i + 1 :]
            total = 0.0
            for j in range(len(later)):
                total += row[later[j]] * fixed[j]
            out[k] += total
    return out


@kernel
def sums_within(square: Array, members: Array, ends: Array) -> Array:
    """Sum `square` over the pairs that share a group, for each of many groupings.

    A row of `members` lists the objects group by group, and `ends` says where each group stops.
    """
    out = np.zeros(len(members))
    for k in range(len(members)):
        start = 0
        for end in ends:
            for i in range(start, end - 1):
                row = square[members[k, i]]
                later = members[k, i + 1 : end]
                total = 0.0
                for j in range(len(later)):
                    total += row[later[j]]
                out[k] += total
            start = end
    return out
