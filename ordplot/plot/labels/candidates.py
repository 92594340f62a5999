"""This module lists the places that one label might take.

Lengths are in points. Each place comes with its awkwardness, which is what it would cost in an
empty panel. `costs` explains the unit, and adds what depends on the rest of the figure.
"""

from dataclasses import dataclass

import numpy as np

from ordplot.numerics.arrays import Array
from ordplot.plot.labels.boxes import boxes, offsets

FARTHEST = 27.0  # just under a centimetre, past which a leader is hard to follow

# The distances that are tried beyond the least gap. They are closest where most labels end up.
_RINGS = np.array([0, 1.8, 4.5, 7.5, 11, 15, 19, 23, 30, 38])
_USUAL_HALF_HEIGHT = 4  # of a line of text; the rings are wider for taller labels

# A label gets a leader once the eye no longer joins it to its mark.
_LEADER_PAST_GAP = 3.2  # that is, this far beyond the least gap,
_LEADER_PAST_ANCHOR = 6.2  # or this far from the anchor, whichever comes first
_COST_OF_LEADER = 3.0  # on top of its length, since any leader adds clutter

# The awkwardness of level text on each side of its anchor. Straight to the right reads best.
_COST_RIGHT = 0.0
_COST_LEFT = 0.3
_COST_ABOVE = 0.6
_COST_BELOW = 0.9
_COST_DIAGONAL = 1.8
# Text may slide along its side, by these shares of its half height or half width.
_SLIDES_UP = (0, -0.9, 0.9)
_SLIDES_ACROSS = (0, -0.45, 0.45, -0.9, 0.9)
_COST_OF_SLIDING_UP = 0.8  # for a whole half height
_COST_OF_SLIDING_ACROSS = 1.0  # for a whole half width, which is further
_DIAGONALS = (22, 45, 68)  # degrees within each quadrant

# Text that is turned like its arrow lies ahead of the tip, or else alongside the shaft.
_SIDESTEPS = np.arange(-4, 5)  # ahead of the tip, so that a bundle's names can fan out
_SIDESTEP = 0.7  # half heights
_COST_OF_SIDESTEP = 0.6  # for each point, since the name no longer lines up with its arrow
_SETBACKS = (1.0, 0.6, 0.1)  # alongside: half widths from the tip back to the text's centre
_COST_ALONGSIDE = 7.0  # there it could be the name of the next shaft too


def _stations() -> Array:
    """Tabulate the ways in which level text can sit beside its anchor.

    A row has the direction from the anchor to the text in degrees, then the step from there to
    the text's centre in half widths and half heights, and last the awkwardness.
    """
    rows: list[tuple[float, float, float, float]] = []
    for degrees, side, cost in ((0, 1, _COST_RIGHT), (180, -1, _COST_LEFT)):
        for slide in _SLIDES_UP:
            rows.append((degrees, side, slide, cost + _COST_OF_SLIDING_UP * abs(slide)))
    for degrees, side, cost in ((90, 1, _COST_ABOVE), (270, -1, _COST_BELOW)):
        for slide in _SLIDES_ACROSS:
            rows.append((degrees, slide, side, cost + _COST_OF_SLIDING_ACROSS * abs(slide)))
    for quadrant, right, up in ((0, 1, 1), (90, -1, 1), (180, -1, -1), (270, 1, -1)):
        for degrees in _DIAGONALS:
            rows.append((quadrant + degrees, right, up, _COST_DIAGONAL))
    return np.array(rows)


_STATIONS = _stations()


@dataclass
class Candidates:
    """Candidates are possible places for text, with one row of each array for each place.

    Attributes
    ----------
    box : ndarray
        The text's rectangle; see `boxes`.
    nearest : ndarray
        The point of that rectangle that is nearest the anchor.
    cost : ndarray
        How bad the place is.
    has_leader : ndarray
        Whether a line would join the text to its anchor.
    """

    box: Array
    nearest: Array
    cost: Array
    has_leader: Array

    @staticmethod
    def joined(parts: list["Candidates"]) -> "Candidates":
        """Put several lists of candidates end to end."""
        return Candidates(
            box=np.concatenate([part.box for part in parts]),
            nearest=np.concatenate([part.nearest for part in parts]),
            cost=np.concatenate([part.cost for part in parts]),
            has_leader=np.concatenate([part.has_leader for part in parts]),
        )

    def __getitem__(self, keep: Array) -> "Candidates":
        return Candidates(
            self.box[keep], self.nearest[keep], self.cost[keep], self.has_leader[keep]
        )


def measured(box: Array, awkwardness: Array, anchor: Array, gap: float) -> Candidates:
    """Make candidates of rectangles, and charge for their distance beyond the least `gap`."""
    steps = np.hstack(offsets(box, anchor[None]))
    distances = np.hypot(*steps.T)
    has_leader = distances > min(gap + _LEADER_PAST_GAP, _LEADER_PAST_ANCHOR)
    cost = awkwardness + (distances - gap).clip(0) + np.where(has_leader, _COST_OF_LEADER, 0)
    return Candidates(box, anchor + steps, cost, has_leader)


def within_reach(places: Candidates, anchor: Array, factor: float) -> Candidates:
    """Keep the places that are at most `factor` times the usual limit from the anchor."""
    distances = np.hypot(*(places.nearest - anchor).T)
    return places[distances <= FARTHEST * factor]


def level(anchor: Array, half_size: Array, gap: float) -> tuple[Array, Array]:
    """List level rectangles in rings about the anchor, and the awkwardness of each."""
    stations = np.tile(_STATIONS, (len(_RINGS), 1))
    angles = np.radians(stations[:, 0])
    to_center = stations[:, 1:3] * half_size
    awkwardness = stations[:, 3].copy()

    widening = max(half_size[1] / _USUAL_HALF_HEIGHT, 1) ** 0.5
    distances = gap + np.repeat(_RINGS * widening, len(_STATIONS))
    directions = np.column_stack([np.cos(angles), np.sin(angles)])
    nearest = anchor + directions * distances[:, None]
    return boxes(nearest + to_center, half_size, 0), awkwardness


def aligned(tip: Array, direction: Array, half_size: Array, gap: float) -> tuple[Array, Array]:
    """List rectangles that are turned like an arrow, and the awkwardness of each."""
    half_width, half_height = half_size
    across = direction[::-1] * (-1, 1)

    forward, sideways = _all_pairs(_RINGS, _SIDESTEPS * half_height * _SIDESTEP)
    ahead = tip + np.outer(gap + forward + half_width, direction) + np.outer(sideways, across)

    setback, side = _all_pairs(np.array(_SETBACKS), np.array([-1, 1]))
    on_shaft = tip - np.outer(setback * half_width, direction)
    alongside = on_shaft + np.outer(side * (half_height + gap), across)

    awkwardness = np.concatenate(
        [_COST_OF_SIDESTEP * abs(sideways), np.full(len(alongside), _COST_ALONGSIDE)]
    )
    angle = np.arctan2(direction[1], direction[0])
    return boxes(np.vstack([ahead, alongside]), half_size, angle), awkwardness


def _all_pairs(first: Array, second: Array) -> tuple[Array, Array]:
    """Pair each value of one array with each value of another."""
    firsts, seconds = np.meshgrid(first, second)
    return firsts.ravel(), seconds.ravel()
