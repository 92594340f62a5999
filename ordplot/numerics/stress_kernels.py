"""Hot loops of stress. Coordinates come axis by axis (k × n), so that inner loops vectorise."""

import numpy as np

from ordplot.numerics.arrays import Array
from ordplot.numerics.compiled import kernel


@kernel
def condensed_pass(
    x: Array, target: Array, factor: float, weights: Array, first: int, last: int
) -> tuple[float, Array]:
    """Σw(d − factor·target)² and half its gradient, over the pairs of objects first … last − 1."""
    k, n = x.shape
    gradient, work, loss = np.zeros((k, n)), np.empty(n), 0.0
    for i in range(first, last):
        m = n - 1 - i
        start = n * i - i * (i + 1) // 2
        row, pull = target[start : start + m], work[:m]
        pull[:] = 1e-200
        for a in range(k):
            here, others = x[a, i], x[a, i + 1 :]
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
            here, others, theirs, total = x[a, i], x[a, i + 1 :], gradient[a, i + 1 :], 0.0
            for j in range(m):
                force = pull[j] * (here - others[j])
                total += force
                theirs[j] -= force
            gradient[a, i] += total
    return loss, gradient


@kernel
def listed_distances(x: Array, first: Array, second: Array, out: Array) -> None:
    """The distances of a list of pairs."""
    out[:] = 1e-200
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
    """`condensed_pass` for a list of pairs with distances d, which are overwritten."""
    gradient, loss = np.zeros(x.shape), 0.0
    for p in range(len(d)):
        residual = d[p] - factor * target[p]
        pull = residual * weights[p] if len(weights) else residual
        loss += pull * residual
        d[p] = pull / d[p]
    for a in range(len(x)):
        axis, slope = x[a], gradient[a]
        for p in range(len(d)):
            force = d[p] * (axis[first[p]] - axis[second[p]])
            slope[first[p]] += force
            slope[second[p]] -= force
    return loss, gradient


@kernel
def sort_ties(d: Array, order: Array, edges: Array, values: Array) -> None:
    """Put d[order] in `values`, after sorting `order` by d within each run of ties.

    From one iteration to the next the runs are nearly sorted, where insertion is fastest.
    """
    for p in range(len(order)):
        values[p] = d[order[p]]
    for run in range(len(edges) - 1):
        low, high = edges[run], edges[run + 1]
        budget = 60 * (high - low)
        for p in range(low + 1, high):
            value, pair, q = values[p], order[p], p
            while q > low and values[q - 1] > value:
                values[q], order[q] = values[q - 1], order[q - 1]
                q -= 1
            values[q], order[q] = value, pair
            budget -= p - q
            if budget < 0:
                _shell_sort(values[low:high], order[low:high])
                break


@kernel
def _shell_sort(values: Array, order: Array) -> None:
    """In place, and far quicker to compile than argsort."""
    gap = len(values)
    while gap > 1:
        gap = max(gap * 5 // 11, 1)
        for p in range(gap, len(values)):
            value, pair, q = values[p], order[p], p
            while q >= gap and values[q - gap] > value:
                values[q], order[q] = values[q - gap], order[q - gap]
                q -= gap
            values[q], order[q] = value, pair


@kernel
def pool(values: Array, weights: Array, order: Array, out: Array, mass: Array, ends: Array) -> None:
    """Isotonic regression of `values` into out[order], by pooling adjacent violators.

    SciPy's allocates five arrays a call, which at this size costs more than the regression.
    `values`, `mass` and `ends` are overwritten with the stack of blocks.
    """
    top = 0
    for p in range(len(values)):
        w = weights[order[p]] if len(weights) else 1.0
        total = w * values[p]
        while top > 0 and values[top - 1] * w >= total * mass[top - 1]:
            top -= 1
            total += values[top]
            w += mass[top]
        values[top], mass[top], ends[top] = total, w, p + 1
        top += 1
    start = 0
    for b in range(top):
        mean = values[b] / mass[b]
        for p in range(start, ends[b]):
            out[order[p]] = mean
        start = ends[b]


@kernel
def violators(values: Array, weights: Array, edges: Array, cuts: Array) -> tuple[Array, Array]:
    """For the cut between each two runs, the weight and the sum of the values on its wrong side."""
    mass, total = np.zeros(len(cuts)), np.zeros(len(cuts))
    for b in range(len(cuts)):
        for side in range(2):
            low, high = edges[b + side], edges[b + side + 1]
            run, sign, cut, m, t = values[low:high], 1.0 - 2 * side, cuts[b], 0.0, 0.0
            if len(weights):
                w = weights[low:high]
                for p in range(len(run)):
                    wrong = w[p] if sign * (run[p] - cut) >= 0 else 0.0
                    m += wrong
                    t += wrong * run[p]
            else:
                for p in range(len(run)):
                    wrong = 1.0 if sign * (run[p] - cut) >= 0 else 0.0
                    m += wrong
                    t += wrong * run[p]
            mass[b] += m
            total[b] += t
    return mass, total


@kernel
def clip_runs(values: Array, edges: Array, bounds: Array, out: Array) -> None:
    """Each run's values, held between its two bounds."""
    for b in range(len(edges) - 1):
        run, clipped = values[edges[b] : edges[b + 1]], out[edges[b] : edges[b + 1]]
        low, high = bounds[b], bounds[b + 1]
        for p in range(len(run)):
            clipped[p] = min(max(run[p], low), high)
