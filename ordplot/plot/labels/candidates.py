"""The places that one label might take, and how much each is disliked.

Lengths are in points, and a cost is worth about as many points of leader.
"""

from dataclasses import dataclass

import numpy as np

from ordplot.numerics.arrays import Array
from ordplot.plot.labels.boxes import boxes, offsets

LEADER_FROM = 3.2  # a label that is further than this beyond the closest place gets a leader
_RINGS = np.array([0, 1.8, 4.5, 7.5, 11, 15, 19, 23, 30, 38])
_FARTHEST = 27.0  # just under a centimetre, past which a leader is hard to follow
_LEADER = 3.0

# Level text about its anchor: the direction of the gap, where along the rectangle's width and
# height that gap arrives, and the dislike. Straight beside or above reads best.
_STATIONS = np.array(
    [
        *[(0, 1, slide, 0.8 * abs(slide)) for slide in (0, -0.9, 0.9)],
        *[(180, -1, slide, 0.3 + 0.8 * abs(slide)) for slide in (0, -0.9, 0.9)],
        *[(90, slide, 1, 0.6 + abs(slide)) for slide in (0, -0.45, 0.45, -0.9, 0.9)],
        *[(270, slide, -1, 0.9 + abs(slide)) for slide in (0, -0.45, 0.45, -0.9, 0.9)],
        *[
            (angle, np.sign(np.cos(np.radians(angle))), np.sign(180 - angle), 1.8)
            for quarter in range(0, 360, 90)
            for angle in (quarter + 22, quarter + 45, quarter + 68)
        ],
    ]
)


@dataclass
class Candidates:
    """Rectangles, the point of each that is nearest the anchor, their costs, and their leaders."""

    box: Array
    near: Array
    cost: Array
    led: Array

    @staticmethod
    def joined(parts: list["Candidates"]) -> "Candidates":
        """Several as one."""
        return Candidates(
            *map(np.concatenate, zip(*(vars(part).values() for part in parts), strict=True))
        )

    def __getitem__(self, keep: Array) -> "Candidates":
        return Candidates(*(values[keep] for values in vars(self).values()))


def measured(box: Array, dislike: Array, anchor: Array, gap: float) -> Candidates:
    """Places, charged for how much further than `gap` they are from the anchor."""
    step = np.hstack(offsets(box, anchor[None]))
    length = np.hypot(*step.T)
    led = length > min(gap + LEADER_FROM, 6.2)
    cost = dislike + (length - gap).clip(0) + _LEADER * led
    return Candidates(box, anchor + step, cost, led)


def within_reach(found: Candidates, anchor: Array, scale: float) -> Candidates:
    """Those that can be traced, which `scale` allows to be further."""
    return found[np.hypot(*(found.near - anchor).T) <= _FARTHEST * max(scale, 1)]


def _unit(angle: Array) -> Array:
    return np.column_stack([np.cos(angle), np.sin(angle)])


def level(anchor: Array, half: Array, gap: float) -> tuple[Array, Array]:
    """Level rectangles in rings about the anchor, and their dislikes."""
    stations = np.tile(_STATIONS, (len(_RINGS), 1))
    reach = gap + np.repeat(_RINGS * max(half[1] / 4, 1) ** 0.5, len(_STATIONS))
    near = anchor + _unit(np.radians(stations[:, 0])) * reach[:, None]
    return boxes(near + stations[:, 1:3] * half, half, 0), stations[:, 3].copy()


def astray(found: Candidates, tip: Array, way: Array) -> Array:
    """The cost of not lying ahead of an arrow, which is where a reader looks for its name."""
    step = found.near - tip
    ahead = step @ way / np.hypot(*step.T).clip(1e-9)
    return 3.5 * (1 - ahead) + 14 * (-ahead).clip(0)


def aligned(tip: Array, way: Array, half: Array, gap: float) -> tuple[Array, Array]:
    """Rectangles that continue an arrow or else run beside its end, and their dislikes."""
    angle, across = np.arctan2(way[1], way[0]), way[::-1] * (-1, 1)
    push, slide = (g.ravel() for g in np.meshgrid(_RINGS, np.arange(-4, 5) * half[1] * 0.7))
    ahead = tip + np.outer(gap + push + half[0], way) + np.outer(slide, across)
    back, side = (g.ravel() for g in np.meshgrid((1.0, 0.6, 0.1), (-1, 1)))
    beside = tip - np.outer(back * half[0], way) + np.outer(side * (half[1] + gap), across)
    dislike = np.concatenate([0.6 * abs(slide), np.full(len(beside), 7.0)])
    return boxes(np.vstack([ahead, beside]), half, angle), dislike


def mistakable(found: Candidates, anchor: Array, others: Array, weights: Array) -> Array:
    """The cost of being as close to another mark that could have a name as to the label's own."""
    apart = np.hypot(*(others - anchor).T)
    rivals = (apart > 1.5) & (apart < 2 * found.box[0, 2] + 2 * _FARTHEST)
    if not rivals.any():
        return np.zeros(len(found.cost))
    theirs = np.hypot(*offsets(found.box, others[rivals]))
    own = np.hypot(*(found.near - anchor).T)[:, None]
    # A leader settles the matter, unless the label all but touches the other mark.
    closeness = np.where(found.led[:, None], 0.9 * (1 - theirs / 5), (own + 3 - theirs) / 3)
    return 11 * (closeness.clip(0, 1) * weights[rivals]).max(axis=1)
