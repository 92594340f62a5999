"""This module prices the places that a label might take.

The unit of cost is one point of leader: a place that costs 10 more than another is as bad as one
that is 10 points further from its anchor. The weights follow from no formula. They are judgements
of how much each fault hinders a reader, and what matters is how they compare with each other.
"""

from collections.abc import Iterator

import numpy as np

from ordplot.numerics.arrays import Array
from ordplot.plot.labels import boxes, candidates
from ordplot.plot.labels.candidates import Candidates
from ordplot.plot.labels.label import FEW, LEADING, Turn
from ordplot.plot.labels.request import Request
from ordplot.plot.labels.scene import Scene

# The gap between a label and its anchor, in points.
_GAP_FROM_POINT = 1.1  # measured from the rim, so that the text does not touch the point
_LARGEST_RADIUS = 4  # a label may overlap a larger bubble, to stay near its centre
_GAP_FROM_TIP = 2.2  # from an arrow's tip, or from an anchor with no mark

_LINE_CLEARANCE = 1.0  # between a calibrated axis and its name

# How far a label may stray.
_USUAL_FONT_SIZE = 7.5  # larger text, as on a slide, may stray further in proportion
_USERS_LAYER_REACH = 1.6  # in a layer that the user added, straying beats losing a label

# An arrow's name either lies level or is turned to continue the arrow.
_LONGEST_ALWAYS_LEVEL = 4  # letters; turning so short a name saves no room
_COST_OF_LYING_LEVEL = 10  # for a label that was asked to continue its arrow
_COST_OF_TURNING = 20  # for any other label, since turned text is harder to read
_COST_OF_STEEPNESS = 8  # times the sine of the slope, since vertical text is the hardest
_COST_OF_STANDING_IN = -1.0  # text that has no mark is best right on its anchor

# Hiding what is already drawn. `Scene` measures the points and lines under a label.
_ROW_OVER_POINTS = 2  # a row's name hides its neighbours, so each of them counts in full
_ROW_OVER_WHOLE_POINT = 6  # the extra cost of more than grazing them
_GRAZE = 1  # the most cover, in the scene's units, that counts as grazing
_COLUMN_OVER_POINTS = 2.2  # times the root of the cover: with a halo it can lie over a cloud
_LEADER_OVER_LINES = 1.5  # a leader that runs along a line can be taken for a part of it

# Lying off the line of one's arrow.
_COST_OF_VEERING = 3.5  # at a right angle to the arrow, and twice this right behind its tip
_COST_OF_TRAILING = 14  # the extra cost right behind the tip, where the other shafts are

# Being taken for the name of another mark, which is called a rival here.
_COST_OF_MISTAKE = 11  # worth about 4 mm of leader
_SAME_MARK = 1.5  # points; no place tells closer marks apart, so they are not rivals
_CLEARLY_NEARER = 3  # points by which a label's own mark must be nearer than a rival
_CLEAR_WITH_LEADER = 5  # points from a rival, past which a leader settles the matter
_DOUBT_WITH_LEADER = 0.9  # the share of the cost that remains if it touches the rival
_RIVAL_IN_OTHER_LAYER = 0.6  # its name would have another style, so a mistake is less likely
_RIVAL_MAYBE_UNNAMED = 0.6  # a column past the leading ones may well be pale or gone

# A label that nobody asked for is left out if its place would cost this much. The more that it
# matters, the worse a place it accepts.
_MOST_COST = {
    Turn.LEADING_COLUMNS: 44,
    Turn.ROWS: 44,
    Turn.OTHER_COLUMNS: 21,
    Turn.UNASKED_ROWS: 15,
}


def priced_places(scene: Scene, requests: list[Request], anchors: Array) -> list[Candidates]:
    """List the acceptable places of each label, with their full costs."""
    return [
        _places_of(request, scene, anchors, weights)
        for request, weights in zip(requests, _rival_weights(requests), strict=True)
    ]


def _rival_weights(requests: list[Request]) -> Iterator[Array]:
    """Yield, for each label, how readily each anchor would be taken for its own."""
    layers = np.array([id(request.tally) for request in requests])
    surely_named = [
        request.tally.order is None or request.label.rank < LEADING for request in requests
    ]
    by_rank = np.where(surely_named, 1, _RIVAL_MAYBE_UNNAMED)
    for layer in layers:
        by_layer = np.where(layers == layer, 1, _RIVAL_IN_OTHER_LAYER)
        yield by_layer * by_rank


def _places_of(request: Request, scene: Scene, anchors: Array, rival_weights: Array) -> Candidates:
    """Find and price the places of one label. There may be none."""
    radius = 0.0
    if request.direction is None:
        radius = float(scene.radius_at(request.anchor[None])[0])
    gap = _GAP_FROM_TIP
    if radius:
        gap = min(radius, _LARGEST_RADIUS) + _GAP_FROM_POINT

    if request.wish is not None:
        places = _around_wish(request, request.wish, gap)
        return places[scene.admits(places.box)]

    if request.direction is None:
        places = _around_point(request, gap, has_mark=bool(radius))
    else:
        places = _around_tip(request, request.direction, gap)
    places = candidates.within_reach(places, request.anchor, _reach_factor(request))
    places = places[scene.admits(places.box)]
    if not len(places.cost):
        return places

    hiding = _cost_of_hiding(request, places, scene)
    mistakes = _cost_of_mistakes(places, request.anchor, anchors, rival_weights)
    places.cost += hiding + mistakes

    every_name_is_expected = request.tally.asked or 0 < request.tally.total <= FEW
    if every_name_is_expected:
        return places
    return places[places.cost < _MOST_COST[request.turn]]


def _reach_factor(request: Request) -> float:
    """Give the multiple of the usual distance by which a label may stray from its anchor."""
    font_size = request.label.text.get_fontproperties().get_size_in_points()
    factor = max(font_size / _USUAL_FONT_SIZE, 1)
    if request.tally.finished:
        return factor
    return factor * _USERS_LAYER_REACH


def _around_wish(request: Request, wish: Array, gap: float) -> Candidates:
    """List places at and around the user's own choice, priced by their distance from it."""
    exact = boxes.boxes(wish[None], request.half_size, 0)
    nearby, awkwardness = candidates.level(wish, request.half_size, 0)
    box = np.vstack([exact, nearby])
    places = candidates.measured(box, np.zeros(len(box)), request.anchor, gap)
    distances = np.hypot(*(box[:, boxes.CENTER] - wish).T)
    places.cost = distances + np.append(0, awkwardness)
    return places


def _level_places(request: Request, gap: float) -> Candidates:
    """List the places for level text around a label's anchor."""
    box, awkwardness = candidates.level(request.anchor, request.half_size, gap)
    return candidates.measured(box, awkwardness, request.anchor, gap)


def _around_point(request: Request, gap: float, has_mark: bool) -> Candidates:
    """List places around a point, and on it if the text stands in for the point."""
    around = _level_places(request, gap)
    if has_mark or request.label.beside:
        return around
    box = boxes.boxes(request.anchor[None], request.half_size, 0)
    on_top = candidates.measured(box, np.array([_COST_OF_STANDING_IN]), request.anchor, gap)
    return Candidates.joined([around, on_top])


def _around_tip(request: Request, direction: Array, gap: float) -> Candidates:
    """List places around an arrow's tip, both level and turned to continue the arrow."""
    tip = request.anchor
    level = _level_places(request, gap)
    level.cost += _cost_of_veering(level, tip, direction)
    if request.label.off_line and request.tail is not None:
        line = boxes.along(request.tail[None], tip[None], _LINE_CLEARANCE)
        level = level[~boxes.meet(level.box, line)]
    if len(request.label.text.get_text()) <= _LONGEST_ALWAYS_LEVEL:
        return level

    box, awkwardness = candidates.aligned(tip, direction, request.half_size, gap)
    turned = candidates.measured(box, awkwardness, tip, gap)
    if request.label.radiates:
        level.cost += _COST_OF_LYING_LEVEL
    else:
        turned.cost += _COST_OF_TURNING + _COST_OF_STEEPNESS * abs(direction[1])
    return Candidates.joined([level, turned])


def _cost_of_veering(places: Candidates, tip: Array, direction: Array) -> Array:
    """Charge for not lying ahead of an arrow, which is where a reader looks for its name."""
    steps = places.nearest - tip
    cosine = steps @ direction / np.hypot(*steps.T).clip(boxes.TINY)
    return _COST_OF_VEERING * (1 - cosine) + _COST_OF_TRAILING * (-cosine).clip(0)


def _cost_of_hiding(request: Request, places: Candidates, scene: Scene) -> Array:
    """Charge for the points and lines under the text, and for the lines under its leader."""
    points, lines = scene.covered(places.box)
    names_a_row = request.direction is None and request.tally.order is None
    if names_a_row:
        over_points = _ROW_OVER_POINTS * points + np.where(
            points > _GRAZE, _ROW_OVER_WHOLE_POINT, 0
        )
    else:
        over_points = _COLUMN_OVER_POINTS * np.sqrt(points)
    lines += _LEADER_OVER_LINES * scene.crossed(request.anchor, places.nearest)
    return over_points + lines


def _cost_of_mistakes(places: Candidates, anchor: Array, anchors: Array, weights: Array) -> Array:
    """Charge for lying about as close to another label's anchor as to the label's own."""
    apart = np.hypot(*(anchors - anchor).T)
    text_width = 2 * places.box[0, boxes.HALF_WIDTH]
    is_rival = (apart > _SAME_MARK) & (apart < text_width + 2 * candidates.FARTHEST)
    if not is_rival.any():
        return np.zeros(len(places.cost))

    # Each of these has a row for each place, and broadcasts to a column for each rival.
    to_rival = np.hypot(*boxes.offsets(places.box, anchors[is_rival]))
    to_anchor = np.hypot(*(places.nearest - anchor).T)[:, None]
    with_leader = _DOUBT_WITH_LEADER * (1 - to_rival / _CLEAR_WITH_LEADER)
    without_leader = (to_anchor + _CLEARLY_NEARER - to_rival) / _CLEARLY_NEARER
    doubt = np.where(places.has_leader[:, None], with_leader, without_leader).clip(0, 1)
    return _COST_OF_MISTAKE * (doubt * weights[is_rival]).max(axis=1)
