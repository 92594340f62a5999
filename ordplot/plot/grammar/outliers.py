"""This module finds the few far points that would squeeze all the others into a corner."""

import numpy as np

from ordplot.numerics.arrays import Array

_FEWEST_IN_BULK = 8
_MOST_SHARE = 0.15  # of the points that may be far
_MOST_FAR = 8  # More could not be told apart on the frame, or listed in a caption.
_LEAST_JUMP = 2  # how many times as far out as the bulk's edge the nearest of them is
_MOST_EXTENT = 0.5  # the bulk's longer side, as a share of that of all the points


def far_from_bulk(points: Array) -> Array | None:
    """Mark the points past a wide gap in the distances from the median, or give None if none is."""
    if len(points) <= _FEWEST_IN_BULK:
        return None
    distances = np.hypot(*(points - np.median(points, axis=0)).T)
    farthest_first = np.argsort(-distances, kind="stable")
    most = min(_MOST_FAR, int(_MOST_SHARE * len(points)), len(points) - _FEWEST_IN_BULK)
    extent = np.ptp(points, axis=0).max()
    for count in range(most, 0, -1):
        last_far, first_in_bulk = farthest_first[count - 1 : count + 1]
        if distances[last_far] <= _LEAST_JUMP * distances[first_in_bulk]:
            continue
        is_far = distances >= distances[last_far]
        bulk_extent = np.ptp(points[~is_far], axis=0).max()
        if 1e-6 * extent < bulk_extent < _MOST_EXTENT * extent:  # A single spot is no bulk.
            return is_far
    return None
