"""Turned rectangles, as rows of (x, y, half width, half height, angle)."""

import numpy as np

from ordplot.numerics.arrays import Array


def boxes(centers: Array, half: Array, angles: Array | float) -> Array:
    """Rectangles about some centres."""
    out = np.empty((len(centers), 5))
    out[:, :2], out[:, 2:4], out[:, 4] = centers, half, angles
    return out


def along(start: Array, end: Array) -> Array:
    """Line segments as thin rectangles."""
    step = end - start
    half = np.column_stack([np.hypot(*step.T) / 2, np.full(len(step), 0.2)])
    return boxes((start + end) / 2, half, np.arctan2(step[:, 1], step[:, 0]))


def reach(box: Array) -> Array:
    """Half the width and height of each rectangle's upright bounds."""
    cos, sin = abs(np.cos(box[:, 4])), abs(np.sin(box[:, 4]))
    return np.column_stack([box[:, 2] * cos + box[:, 3] * sin, box[:, 2] * sin + box[:, 3] * cos])


def overlap(a: Array, b: Array) -> Array:
    """Whether each of a meets each of b."""
    if len(a) * len(b) < 1500:
        return _meet(a[:, None], b)
    (xa, ya), (xb, yb) = reach(a).T, reach(b).T
    found = abs(a[:, 1:2] - b[:, 1]) < ya[:, None] + yb
    found &= abs(a[:, :1] - b[:, 0]) < xa[:, None] + xb
    if a[:, 4].any() or b[:, 4].any():  # or else the upright bounds are the rectangles
        i, j = np.nonzero(found)
        found[i, j] = _meet(a[i], b[j])
    return found


def _meet(a: Array, b: Array) -> Array:
    """Two rectangles meet unless one of their four axes parts them."""
    (xa, ya, wa, ha, turn_a), (xb, yb, wb, hb, turn_b) = np.moveaxis(a, -1, 0), b.T
    cos_a, sin_a, cos_b, sin_b = np.cos(turn_a), np.sin(turn_a), np.cos(turn_b), np.sin(turn_b)
    dx, dy = xb - xa, yb - ya
    cos, sin = abs(cos_a * cos_b + sin_a * sin_b), abs(cos_a * sin_b - sin_a * cos_b)
    return (
        (abs(dx * cos_a + dy * sin_a) < wa + wb * cos + hb * sin)
        & (abs(dy * cos_a - dx * sin_a) < ha + wb * sin + hb * cos)
        & (abs(dx * cos_b + dy * sin_b) < wb + wa * cos + ha * sin)
        & (abs(dy * cos_b - dx * sin_b) < hb + wa * sin + ha * cos)
    )


def samples(box: Array, spacing: float) -> tuple[Array, Array]:
    """x and y of a grid over each of some rectangles of one size."""
    u, v = (np.linspace(-h, h, int(2 * h / spacing) + 2) for h in box[0, 2:4])
    u, v = (grid.ravel() for grid in np.meshgrid(u, v))
    cos, sin = np.cos(box[:, 4:]), np.sin(box[:, 4:])
    return box[:, :1] + u * cos - v * sin, box[:, 1:2] + u * sin + v * cos
