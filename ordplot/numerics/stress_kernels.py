"""This module holds the compiled loops of stress and of monotone regression.

Coordinates come axis by axis (k × n), so that inner loops vectorise. An empty array of weights
means that all are 1. Unsigned indices spare numba its test for negative ones. `monotone` explains
runs, chunks, blocks and cuts.
"""

import numpy as np

from ordplot.numerics.arrays import Array
from ordplot.numerics.compiled import kernel

_TINY_SQUARE = 1e-200  # starts each squared distance, so that none is zero
_MOVES_PER_VALUE = 60  # insertion sort gives way to Shell's after this many


@kernel
def condensed_pass(
    x: Array, target: Array, factor: float, weights: Array, first: int, last: int
) -> tuple[float, Array]:
    """Give Σw(d − factor·target)² and half its gradient, over some of the pairs.

    They are the pairs of the objects first … last − 1 with all later objects.
    """
    k, n = x.shape
    gradient = np.zeros((k, n))
    work = np.empty(n)
    loss = 0.0
    for i in range(first, last):
        m = n - 1 - i
        start = n * i - i * (i + 1) // 2
        row = target[start : start + m]
        pull = work[:m]  # first each pair's squared distance, and then w·residual / d
        pull[:] = _TINY_SQUARE
        for a in range(k):
            here = x[a, i]
            others = x[a, i + 1 :]
            for j in range(m):
                pull[j] += (here - others[j]) ** 2
        if len(weights):
            w = weights[start : start + m]
            for j in range(m):
                d = np.sqrt(pull[j])
                residual = d - factor * row[j]
                loss += w[j] * residual * residual
                pull[j] = w[j] * residual / d
        else:
            for j in range(m):
                d = np.sqrt(pull[j])
                residual = d - factor * row[j]
                loss += residual * residual
                pull[j] = residual / d
        for a in range(k):
            here = x[a, i]
            others = x[a, i + 1 :]
            theirs = gradient[a, i + 1 :]
            total = 0.0
            for j in range(m):
                force = pull[j] * (here - others[j])
                total += force
                theirs[j] -= force
            gradient[a, i] += total
    return loss, gradient


@kernel
def listed_distances(x: Array, first: Array, second: Array, out: Array) -> None:
    """Write the distance between the objects first[p] and second[p] into out[p]."""
    if len(x) == 2:  # the usual map, in one pass
        for p in range(len(out)):
            i, j = first[p], second[p]
            out[p] = _TINY_SQUARE + (x[0, i] - x[0, j]) ** 2 + (x[1, i] - x[1, j]) ** 2
    else:
        out[:] = _TINY_SQUARE
        for a in range(len(x)):
            axis = x[a]
            for p in range(len(out)):
                out[p] += (axis[first[p]] - axis[second[p]]) ** 2
    for p in range(len(out)):
        out[p] = np.sqrt(out[p])


@kernel
def listed_pass(
    x: Array, first: Array, second: Array, d: Array, target: Array, factor: float, weights: Array
) -> tuple[float, Array]:
    """Do as `condensed_pass` for a list of pairs with distances d, which are overwritten."""
    gradient = np.zeros(x.shape)
    loss = 0.0
    for p in range(len(d)):
        residual = d[p] - factor * target[p]
        pull = residual * weights[p] if len(weights) else residual
        loss += pull * residual
        d[p] = pull / d[p]
    if len(x) == 2:
        for p in range(len(d)):
            i, j = first[p], second[p]
            across = d[p] * (x[0, i] - x[0, j])
            up = d[p] * (x[1, i] - x[1, j])
            gradient[0, i] += across
            gradient[1, i] += up
            gradient[0, j] -= across
            gradient[1, j] -= up
        return loss, gradient
    for a in range(len(x)):
        axis = x[a]
        slope = gradient[a]
        for p in range(len(d)):
            force = d[p] * (axis[first[p]] - axis[second[p]])
            slope[first[p]] += force
            slope[second[p]] -= force
    return loss, gradient


@kernel
def _sort_run(values: Array, order: Array) -> None:
    """Sort both by `values`. They are often nearly sorted already, where insertion is fastest."""
    budget = _MOVES_PER_VALUE * len(values)
    for p in range(1, len(values)):
        value, pair, q = values[p], order[p], p
        while q > 0 and values[q - 1] > value:
            values[q], order[q] = values[q - 1], order[q - 1]
            q -= 1
        values[q], order[q] = value, pair
        budget -= p - q
        if budget < 0:
            _shell_sort(values, order)
            return


@kernel
def _shell_sort(values: Array, order: Array) -> None:
    """Sort both by `values`, in place. This is far quicker to compile than argsort."""
    gap = len(values)
    while gap > 1:
        gap = max(gap * 5 // 11, 1)  # Gonnet and Baeza-Yates's gaps
        for p in range(gap, len(values)):
            value, pair, q = values[p], order[p], p
            while q >= gap and values[q - gap] > value:
                values[q], order[q] = values[q - gap], order[q - gap]
                q -= gap
            values[q], order[q] = value, pair


@kernel
def _push(
    totals: Array, mass: Array, ends: Array, top: int, total: float, w: float, end: int
) -> int:
    """Put a block on a stack of `top` blocks, and give the stack's new height.

    The block absorbs those below it whose means, total / mass, are not less than its own.
    """
    while top > 0 and totals[top - 1] * w >= total * mass[top - 1]:
        top -= 1
        total += totals[top]
        w += mass[top]
    totals[top], mass[top], ends[top] = total, w, end
    return top + 1


@kernel
def chunk_sums(d: Array, weights: Array, chunks: Array) -> tuple[Array, Array]:
    """Give Σw·d and Σw of each chunk, where `chunks` holds their edges."""
    totals = np.empty(len(chunks) - 1)
    mass = np.empty(len(chunks) - 1)
    for c in range(len(totals)):
        total, m = 0.0, 0.0
        for p in range(np.uint64(chunks[c]), np.uint64(chunks[c + 1])):
            w = weights[p] if len(weights) else 1.0
            total += w * d[p]
            m += w
        totals[c], mass[c] = total, m
    return totals, mass


@kernel
def may_split(d: Array, weights: Array, opens: Array, chunks: Array, coarse: Array) -> Array:
    """Mark the chunks in which the regression may step, given `coarse`, that of their means.

    A step is a corner of the convex minorant of Σw·d. That lies below the minorant of the chunks,
    so a step needs Σw(d − coarse) ≤ 0. Within a run of ties, which `opens` marks the start of,
    that sum is least when the negative terms come first, so no sorting is needed to tell.
    """
    split = np.empty(len(coarse), np.bool_)
    height = 0.0  # the running Σw(d − coarse) within a block of the coarse regression
    for c in range(len(coarse)):
        level = coarse[c]
        if c == 0 or level != coarse[c - 1]:
            height = 0.0
        floor = height  # the least that the height could be within the present run
        lowest = height
        for p in range(np.uint64(chunks[c]), np.uint64(chunks[c + 1])):
            term = (d[p] - level) * (weights[p] if len(weights) else 1.0)
            # A new run restarts the floor at the height. Arithmetic does so without a branch.
            floor = opens[p] * height + min(term, 0.0) + (1.0 - opens[p]) * floor
            height += term
            lowest = min(lowest, floor)
        ends_block = c + 1 == len(coarse) or level != coarse[c + 1]
        split[c] = lowest <= 0 or ends_block
    return split


@kernel
def pool(
    d: Array,
    weights: Array,
    order: Array,
    opens: Array,
    chunks: Array,
    sums: tuple[Array, Array],
    split: Array,
    work: Array,
    ends: Array,
    out: Array,
) -> None:
    """Write into `out` the isotonic regression of d with primary ties, by pooling violators.

    Chunks that do not `split` enter whole. In the others, `order` is sorted by d within each run.
    """
    # The stack of blocks has each one's Σw·d, its Σw and its end.
    totals = work[0]
    mass = work[1]
    top = np.int64(0)
    for c in range(len(split)):
        low, high = chunks[c], chunks[c + 1]
        if not split[c]:
            top = _push(totals, mass, ends, top, sums[0][c], sums[1][c], high)
            continue
        run = low
        for p in range(low, high):
            out[p] = d[order[p]]
            if p + 1 == high or opens[p + 1]:
                if p > run:
                    _sort_run(out[run : p + 1], order[run : p + 1])
                run = p + 1
        for p in range(low, high):
            w = weights[order[p]] if len(weights) else 1.0
            top = _push(totals, mass, ends, top, w * out[p], w, p + 1)
    start = 0
    for b in range(top):
        mean = totals[b] / mass[b]
        for pair in order[start : ends[b]]:
            out[np.uint64(pair)] = mean
        start = ends[b]


@kernel
def violators(values: Array, weights: Array, edges: Array, cuts: Array) -> tuple[Array, Array]:
    """Give, for each cut between two runs, Σw and Σw·value of the values on its wrong side."""
    mass = np.zeros(len(cuts))
    total = np.zeros(len(cuts))
    for b in range(len(cuts)):
        for side in range(2):
            low, high = edges[b + side], edges[b + side + 1]
            run = values[low:high]
            cut = cuts[b]
            sign = 1.0 - 2 * side  # high values violate before the cut, and low ones after it
            run_mass = 0.0
            run_total = 0.0
            if len(weights):
                w = weights[low:high]
                for p in range(len(run)):
                    wrong = w[p] if sign * (run[p] - cut) >= 0 else 0.0
                    run_mass += wrong
                    run_total += wrong * run[p]
            else:
                for p in range(len(run)):
                    wrong = 1.0 if sign * (run[p] - cut) >= 0 else 0.0
                    run_mass += wrong
                    run_total += wrong * run[p]
            mass[b] += run_mass
            total[b] += run_total
    return mass, total


@kernel
def clip_runs(values: Array, edges: Array, bounds: Array, out: Array) -> None:
    """Write into `out` each run's values, held between its two bounds."""
    for b in range(len(edges) - 1):
        run = values[edges[b] : edges[b + 1]]
        clipped = out[edges[b] : edges[b + 1]]
        low, high = bounds[b], bounds[b + 1]
        for p in range(len(run)):
            clipped[p] = min(max(run[p], low), high)
