"""Flattening geographic shapes onto the page: their projection, their anchor, their outline."""

import numpy as np

from ordplot.explore.encoding import Payload
from ordplot.explore.features import Part
from ordplot.numerics.arrays import Array

_LEAST_SQUEEZE = 0.1  # Near a pole, the cosine of the latitude would flatten the map to a line.


class MapProjection:
    """Turns degrees into plane coordinates, and leaves any other unit as it is.

    It is equirectangular, and true to scale at the middle latitude φ: x = longitude × cos φ.
    """

    def __init__(self, positions: Array, in_degrees: bool) -> None:
        x, y = positions.T
        # Land on both sides of the date line is drawn in one piece.
        self.crosses_date_line = in_degrees and np.ptp(x % 360) < 180 < np.ptp(x)
        self.squeeze = 1.0
        if in_degrees:
            middle_latitude = np.radians((y.min() + y.max()) / 2)
            self.squeeze = max(np.cos(middle_latitude), _LEAST_SQUEEZE)

    def __call__(self, positions: Array) -> Array:
        x, y = positions.T
        if self.crosses_date_line:
            x = x % 360
        return np.column_stack([x * self.squeeze, y])


def anchor(parts: list[Part]) -> Array:
    """Give one place for a shape: its largest area's centroid, or its longest path's middle."""
    longest = max((part.paths[0] for part in parts), key=len)
    place = longest[len(longest) // 2]
    largest = 0.0
    for part in parts:
        if part.kind != "area":
            continue
        # By the shoelace formula, with cᵢ = xᵢyᵢ₊₁ − xᵢ₊₁yᵢ, the area is A = Σcᵢ / 2 and the
        # centroid is Σ(pᵢ + pᵢ₊₁)cᵢ / 6A. Measuring from the first vertex keeps the digits.
        ring = part.paths[0]
        here = ring - ring[0]
        after = np.roll(here, -1, axis=0)
        cross = here[:, 0] * after[:, 1] - here[:, 1] * after[:, 0]
        twice_area = cross.sum()
        if abs(twice_area) > largest:
            largest = abs(twice_area)
            place = ring[0] + cross @ (here + after) / (3 * twice_area)
    return place


def outline(part: Part, cell: float) -> Payload:
    """Encode each path in whole cells of a grid: its first position, and then the steps from it."""
    paths = []
    for path in part.paths:
        on_grid = np.round(path / cell).astype(np.int64)
        steps = np.diff(on_grid, axis=0)
        moving = steps[steps.any(axis=1)]
        paths.append(np.vstack([on_grid[:1], moving]).ravel().tolist())
    return {"kind": part.kind, "paths": paths}
