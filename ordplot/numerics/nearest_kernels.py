"""This module holds the compiled loop of the search for nearest neighbours among many points."""

import numpy as np

from ordplot.numerics.arrays import Array
from ordplot.numerics.compiled import kernel

_RUN = 32  # bounds that are tested at once


@kernel
def keep_nearer(
    bounds: Array, queries: Array, others: Array, offset: int, squares: Array, where: Array
) -> None:
    """Update each query's max-heap of squared distances, and their positions, with `others`.

    A pair is measured only if its lower bound in `bounds` is below the top of the heap.
    """
    for i in range(len(queries)):
        heap = squares[i]
        query = queries[i]
        for start in range(0, len(others), _RUN):
            run = bounds[i, start : start + _RUN]
            top = np.float32(heap[0])
            # Most runs hold no candidate, and this loop without branches tells so quickly.
            any_below = False
            for j in range(len(run)):
                any_below |= run[j] < top
            if not any_below:
                continue
            for j in range(len(run)):
                if run[j] < top:
                    square = 0.0
                    for a in range(len(query)):
                        square += (query[a] - others[start + j, a]) ** 2
                    if square < heap[0]:
                        _replace_top(heap, where[i], square, offset + start + j)


@kernel
def _replace_top(heap: Array, where: Array, value: float, position: int) -> None:
    """Replace the largest value of a max-heap, and sift the new one down to its place."""
    at, child = 0, 1
    while child < len(heap):
        if child + 1 < len(heap):
            # This takes the larger child, without a branch that would be hard to predict.
            child += heap[child + 1] > heap[child]
        if heap[child] <= value:
            break
        heap[at], where[at] = heap[child], where[child]
        at, child = child, 2 * child + 1
    heap[at], where[at] = value, position
