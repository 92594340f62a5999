"""Which of a panel's labels to show, and where: the choices that an author would make."""

from collections import Counter
from dataclasses import dataclass

import numpy as np

from ordplot.numerics.arrays import Array
from ordplot.plot.labels import boxes, candidates
from ordplot.plot.labels.candidates import Candidates
from ordplot.plot.labels.label import FEW, LEADING, Label, Tally, Turn
from ordplot.plot.labels.scene import Scene
from ordplot.plot.labels.search import Layout

# The share of a finished figure's panel that text may cover, by whose turn it is.
_MOST_INK = dict.fromkeys(Turn, 0.19) | {Turn.OTHER_COLUMNS: 0.1, Turn.UNASKED_ROWS: 0.15}
# Of a label that nobody asked for: the worst place that it takes.
_MOST_COST = {Turn.LEADING_COLUMNS: 44, Turn.OTHER_COLUMNS: 21, Turn.UNASKED_ROWS: 15}
_WORTH_NAMING = 0.7  # the least share of rows
_APART = 1.8  # points
_ROOMY = 3500  # square points for each column, at which all are tried
_SHORT = 4  # letters; such a name stays level
_LAST_FEW = 3  # labels without a place, for which it is worth moving many others
_MOST_EFFORT = 40  # labels that may fail before the rest stop asking others to move


@dataclass
class Request:
    """A label, with its lengths in points from the panel's corner."""

    label: Label
    anchor: Array
    half: Array
    tail: Array | None
    wish: Array | None
    box: Array | None = None  # once it is placed

    @property
    def way(self) -> Array | None:
        """The direction of its arrow."""
        step = None if self.tail is None else self.anchor - self.tail
        return step / np.hypot(*step) if step is not None and step.any() else None

    @property
    def turn(self) -> Turn:
        """When it is given room."""
        return self.label.tally.turn_of(self.label.rank)


def edit(scene: Scene, requests: list[Request]) -> Layout:
    """The layout of labels that come in the order of their importance."""
    anchors = np.array([request.anchor for request in requests])
    layers = np.array([id(request.label.tally) for request in requests])
    certain = np.array([r.label.tally.order is None or r.label.rank < LEADING for r in requests])
    options = [
        _options(scene, r, anchors, np.where(layers == layer, 1, 0.6) * np.where(certain, 1, 0.6))
        for r, layer in zip(requests, layers, strict=True)
    ]
    layout, ink = Layout(anchors, options), 0.0
    placed: Counter[Tally] = Counter()
    failed: Counter[Tally] = Counter()
    waiting = []
    for i, request in enumerate(requests):
        tally, share = request.label.tally, 4 * request.half.prod() / scene.size.prod()
        # Columns come in order, so naming far past those that failed would mislead.
        crowded = not tally.asked and tally.order and failed[tally] > 3 + placed[tally] / 3
        if request.turn == Turn.OTHER_COLUMNS and scene.size.prod() < _ROOMY * tally.total:
            crowded = crowded or _is_buried(
                request, [requests[j] for j in np.flatnonzero(layout.choice >= 0)]
            )
        if crowded or (tally.finished and ink + share > _MOST_INK[request.turn]):
            failed[tally] += 1
        elif layout.settle(i, _effort(request, failed.total())):
            ink, placed[tally] = ink + share, placed[tally] + 1
        else:
            failed[tally] += 1
            waiting.append((i, share))
    for depth in (2, 3):
        for i in np.flatnonzero(layout.choice >= 0).tolist():
            layout.settle(i)
        for i, share in waiting[:_MOST_EFFORT]:
            fits = (
                not requests[i].label.tally.finished or ink + share <= _MOST_INK[requests[i].turn]
            )
            if (
                layout.choice[i] < 0
                and fits
                and layout.settle(i, depth * (len(waiting) <= _LAST_FEW))
            ):
                ink += share
    # A few rows named among many would look like the important ones.
    unasked = np.array([request.turn == Turn.UNASKED_ROWS for request in requests])
    if unasked.any() and np.mean(layout.choice[unasked] >= 0) < _WORTH_NAMING:
        layout.choice[unasked] = -1
    return layout


def _is_buried(request: Request, named: list[Request]) -> bool:
    """Whether a mark lies on a named one, or on its shaft, so that no name could pick it out."""
    marks = [other for other in named if other.label.tally.order is not None]
    ends = np.reshape(
        [(o.anchor if o.tail is None else o.tail, o.anchor) for o in marks], (-1, 2, 2)
    )
    shapes = boxes.along(ends[:, 0], ends[:, 1], 0)
    return bool((np.hypot(*boxes.offsets(shapes, request.anchor[None])) < _APART).any())


def _effort(request: Request, failures: int) -> int:
    """How long a chain of other labels may be moved to make room for this one."""
    return int(request.turn <= Turn.ROWS and failures < _MOST_EFFORT)


def _options(scene: Scene, request: Request, anchors: Array, rivalry: Array) -> Candidates:
    label, anchor, half, way = request.label, request.anchor, request.half, request.way
    radius = float(scene.radius_at(anchor[None])[0]) if way is None else 0
    gap = min(radius, 4) + 1.1 if radius else 2.2
    scale = label.text.get_fontproperties().get_size_in_points() / 7.5  # as on a slide
    if not label.tally.finished:  # the user's own layer had better stray than lose a label
        scale = max(scale, 1) * 1.6
    if request.wish is not None:
        box, dislike = candidates.level(request.wish, half, 0)
        box = np.vstack([boxes.boxes(request.wish[None], half, 0), box])
        found = candidates.measured(box, np.zeros(len(box)), anchor, gap)
        found.cost = np.hypot(*(box[:, :2] - request.wish).T) + np.append(0, dislike)
        return found[scene.admits(found.box)]
    parts = [candidates.measured(*candidates.level(anchor, half, gap), anchor, gap)]
    if way is not None:
        parts[0].cost += candidates.astray(parts[0], anchor, way)
        if len(label.text.get_text()) > _SHORT:
            parts.append(
                candidates.measured(*candidates.aligned(anchor, way, half, gap), anchor, gap)
            )
            parts[not label.radiates].cost += 10 if label.radiates else 20 + 8 * abs(way[1])
    elif not radius and not label.beside:  # it stands in for its point
        centred = boxes.boxes(anchor[None], half, 0)
        parts.append(candidates.measured(centred, -np.ones(1), anchor, gap))
    found = candidates.within_reach(Candidates.joined(parts), anchor, scale)
    found = found[scene.admits(found.box)]
    if not len(found.cost):
        return found
    points, lines = scene.covered(found.box)
    # With its halo a column's name can lie over a cloud. A row's would hide its neighbours.
    of_row = way is None and label.tally.order is None
    hidden = 2 * points + 6 * (points > 1) if of_row else 2.2 * np.sqrt(points)
    lines += 1.5 * scene.crossed(anchor, found.near)
    found.cost += hidden + lines + candidates.mistakable(found, anchor, anchors, rivalry)
    all_expected = label.tally.asked or 0 < label.tally.total <= FEW
    return found if all_expected else found[found.cost < _MOST_COST[request.turn]]
