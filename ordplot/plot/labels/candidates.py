"""The places that one label might take, and how much each is disliked. Lengths are in points."""

from dataclasses import dataclass

import numpy as np

from ordplot.numerics.arrays import Array
from ordplot.plot.labels.boxes import boxes, overlap

GAP = 3.0
_RINGS = np.array([0, 1.5, 4.5, 9, 15, 23, 33, 46, 62])
_PUSHES = np.array([0, 1.5, 4.5, 9, 15, 21, 27, 33, 39, 46, 54, 62, 72, 83, 95, 110])
_BEARINGS = np.radians(np.arange(16) * 22.5)


@dataclass
class Candidates:
    """Rectangles, the point of each that a leader would reach, and their costs."""

    box: Array
    near: Array
    cost: Array

    def __add__(self, other: "Candidates") -> "Candidates":
        return Candidates(
            *(np.concatenate(p) for p in zip(vars(self).values(), vars(other).values()))
        )

    def __getitem__(self, keep: Array) -> "Candidates":
        return Candidates(self.box[keep], self.near[keep], self.cost[keep])


def _unit(angle: Array) -> Array:
    return np.column_stack([np.cos(angle), np.sin(angle)])


def on_top(anchor: Array, half: Array) -> Candidates:
    """Centred on the anchor, for a label that stands in for its point."""
    return Candidates(boxes(anchor[None], half, 0), anchor[None], np.array([-1.0]))


def around(anchor: Array, half: Array, penalty: float = 0) -> Candidates:
    """Level text in rings about the anchor. Straight beside or above reads best."""
    way, ring = np.tile(_unit(_BEARINGS), (len(_RINGS), 1)), np.repeat(_RINGS, len(_BEARINGS))
    near = anchor + way * (GAP + ring)[:, None]
    corner = way / abs(way).max(axis=1, keepdims=True)
    dislike = 0.8 * abs(corner).min(axis=1) - 0.15 * way[:, 0] - 0.1 * way[:, 1]
    return Candidates(boxes(near + corner * half, half, 0), near, penalty + ring + dislike)


def _rays(origin: Array, radius: Array, angle: Array, half: Array) -> tuple[Array, Array]:
    way = _unit(angle)
    near = origin + way * radius[:, None]
    return boxes(near + way * half[..., :1], half, angle), near


def outward(origin: Array, tip: float, radius: float, angle: float, half: Array) -> Candidates:
    """Text along rays from the origin, near the wanted radius and angle and beyond the tip."""
    push, slide = (g.ravel() for g in np.meshgrid(_PUSHES, np.arange(-12, 13) * half[1] * 0.6))
    if radius > tip + GAP + 1:
        push, slide = np.append(push, tip + GAP - radius), np.append(slide, 0)
    turn = slide / (radius + push)
    found = Candidates(
        *_rays(origin, radius + push, angle + turn, half),
        14 * np.log1p(abs(push) / 25) + 2 * abs(slide),
    )
    return found[abs(turn) < 0.8]


def past_cloud(cloud: Array, radius: Array, angle: Array, half: Array) -> Array:
    """The radii at which labels clear several points on their rays, where a short push does it."""
    along, across = _unit(angle) @ cloud.T, _unit(angle + np.pi / 2) @ cloud.T
    on_ray = (abs(across) < half[:, 1:] + GAP) & (along > radius[:, None])
    covered = np.sum(on_ray & (along < (radius + 2 * half[:, 0])[:, None]), axis=1)
    clear = np.max(along, axis=1, where=on_ray, initial=0) + 2 * GAP
    return np.where((covered > 2) & (clear < radius + _PUSHES[-1]), clear, radius)


def overtaken(origin: Array, places: Array, angle: float, others: Array) -> Array:
    """For each place, how many of the other angles lie between it and a label's own."""

    def from_own(angles: Array) -> Array:
        return (angles - angle + np.pi) % (2 * np.pi) - np.pi

    turn, between = from_own(np.arctan2(*(places - origin).T[::-1]))[:, None], from_own(others)
    return np.sum((turn * between > 1e-12) & (abs(between) < abs(turn)), axis=1)


def fan(origin: Array, tips: Array, half: Array) -> tuple[Array, Array]:
    """Radii and angles at which labels that would collide spread apart, in their arrows' order."""
    from scipy.optimize import isotonic_regression
    from scipy.sparse.csgraph import connected_components

    step = tips - origin
    own_radius, own_angle = np.hypot(*step.T) + GAP, np.arctan2(step[:, 1], step[:, 0])
    radius, angle = own_radius.copy(), own_angle.copy()
    linked = np.eye(len(tips), dtype=bool)
    for _ in range(10):
        box = _rays(origin, radius, angle, half)[0]
        touching = overlap(box, box)
        if not (touching & ~linked).any():
            break
        linked |= touching
        group = connected_components(linked, directed=False)[1]
        for members in (np.flatnonzero(group == g) for g in np.flatnonzero(np.bincount(group) > 1)):
            middle = np.arctan2(*_unit(own_angle[members]).sum(axis=0)[::-1])
            offset = (own_angle[members] - middle + np.pi) % (2 * np.pi) - np.pi
            members, offset = members[np.argsort(offset, kind="stable")], np.sort(offset)
            height = 2 * half[members, 1].max() + 0.2
            base = out = max(own_radius[members].max(), height * len(members) / 5.5)
            for _ in range(3):  # leaders need room to slant
                steps = np.arange(len(members)) * 2 * np.arctan(height / (2 * out))
                spread = isotonic_regression(offset - steps).x + steps
                out = base + min(0.4 * base * abs(spread - offset).max(), 18)
            radius[members], angle[members] = out, middle + spread
    return radius, angle
