"""This module does the geometry of turned rectangles, many at a time.

A rectangle, or box, is a row of (x, y, half width, half height, angle). Its centre is (x, y), and
it is turned anticlockwise about that by the angle, in radians.
"""

import numpy as np

from ordplot.numerics.arrays import Array

# The columns of an array of boxes.
X, Y, HALF_WIDTH, HALF_HEIGHT, ANGLE = range(5)
CENTER = slice(0, 2)
HALF_SIZE = slice(2, 4)

TINY = 1e-9  # stands in for a length of zero in a division


def boxes(centers: Array, half_size: Array, angles: Array | float) -> Array:
    """Make a rectangle about each centre."""
    box = np.empty((len(centers), 5))
    box[:, CENTER] = centers
    box[:, HALF_SIZE] = half_size
    box[:, ANGLE] = angles
    return box


def along(start: Array, end: Array, half_width: float) -> Array:
    """Make thin rectangles of line segments, with a margin of `half_width` on all four sides."""
    step = end - start
    half_lengths = np.hypot(*step.T) / 2
    half_size = np.column_stack([half_lengths, np.zeros(len(step))]) + half_width
    angles = np.arctan2(step[:, 1], step[:, 0])
    return boxes((start + end) / 2, half_size, angles)


def bounds(box: Array) -> Array:
    """Give the left, bottom, right and top of each rectangle."""
    cos = abs(np.cos(box[:, ANGLE]))
    sin = abs(np.sin(box[:, ANGLE]))
    reach_x = box[:, HALF_WIDTH] * cos + box[:, HALF_HEIGHT] * sin
    reach_y = box[:, HALF_WIDTH] * sin + box[:, HALF_HEIGHT] * cos
    reach = np.column_stack([reach_x, reach_y])
    return np.hstack([box[:, CENTER] - reach, box[:, CENTER] + reach])


def meet(a: Array, b: Array) -> Array:
    """Tell whether rectangles overlap. The two arrays broadcast against each other.

    By the separating axis theorem, two rectangles overlap if and only if their shadows overlap on
    each of the four directions of their sides.
    """
    x_a, y_a, wide_a, high_a, angle_a = np.moveaxis(a, -1, 0)
    x_b, y_b, wide_b, high_b, angle_b = np.moveaxis(b, -1, 0)
    cos_a, sin_a = np.cos(angle_a), np.sin(angle_a)
    cos_b, sin_b = np.cos(angle_b), np.sin(angle_b)
    dx, dy = x_b - x_a, y_b - y_a
    # These are of the angle between the rectangles.
    cos = abs(cos_a * cos_b + sin_a * sin_b)
    sin = abs(cos_a * sin_b - sin_a * cos_b)
    # Each line compares the distance between the shadows' centres with their half lengths.
    return (
        (abs(dx * cos_a + dy * sin_a) < wide_a + wide_b * cos + high_b * sin)
        & (abs(dy * cos_a - dx * sin_a) < high_a + wide_b * sin + high_b * cos)
        & (abs(dx * cos_b + dy * sin_b) < wide_b + wide_a * cos + high_a * sin)
        & (abs(dy * cos_b - dx * sin_b) < high_b + wide_a * sin + high_a * cos)
    )


def offsets(box: Array, points: Array) -> tuple[Array, Array]:
    """Give x and y of the shortest step from each point (a column) to each rectangle (a row)."""
    x, y, half_width, half_height, angle = box.T[:, :, None]
    cos, sin = np.cos(angle), np.sin(angle)
    dx = points[:, 0] - x
    dy = points[:, 1] - y
    # In the rectangle's own coordinates (u, v), clipping finds its nearest point.
    u = dx * cos + dy * sin
    v = dy * cos - dx * sin
    step_u = u.clip(-half_width, half_width) - u
    step_v = v.clip(-half_height, half_height) - v
    return step_u * cos - step_v * sin, step_u * sin + step_v * cos


def samples(box: Array, spacing: float) -> tuple[Array, Array]:
    """Give x and y of a grid over each rectangle (a row). All must be of one size."""
    ticks = [np.linspace(-half, half, int(2 * half / spacing) + 2) for half in box[0, HALF_SIZE]]
    u, v = (grid.ravel() for grid in np.meshgrid(*ticks))
    x, y, _, _, angle = box.T[:, :, None]
    cos, sin = np.cos(angle), np.sin(angle)
    return x + u * cos - v * sin, y + u * sin + v * cos
