"""This module decides which of a panel's labels are shown, as an author would.

Labels are given room in order of importance. One is left out if it finds no place, if the panel
holds enough text already, or if naming it would mislead. `costs` says how good each place is.
"""

from collections import Counter

import numpy as np

from ordplot.numerics.arrays import Array
from ordplot.plot.labels import boxes
from ordplot.plot.labels.costs import priced_places
from ordplot.plot.labels.label import Tally, Turn
from ordplot.plot.labels.request import Request
from ordplot.plot.labels.scene import Scene
from ordplot.plot.labels.search import NOWHERE, Placement

# The share of a finished figure's panel that text may cover before it hides the pattern of the
# marks. Labels that matter less stop sooner.
_MOST_INK = {
    Turn.BY_NAME: 0.19,
    Turn.CONSTRAINTS: 0.19,
    Turn.LEADING_COLUMNS: 0.19,
    Turn.ROWS: 0.19,
    Turn.OTHER_COLUMNS: 0.1,
    Turn.UNASKED_ROWS: 0.15,
}

# The caption says that columns are named by rank, which would mislead if many were skipped.
_SKIPS_ALLOWED = 3  # at the start
_NAMES_PER_SKIP = 3  # one more skip is allowed for each so many names

# A few rows named among many would look like the important ones, so then none is named.
_LEAST_SHARE_OF_ROWS = 0.7

_BURIED_WITHIN = 1.8  # points; a mark this near a named one cannot be told from it
_ROOMY_AREA = 3500  # square points for each column, at which even buried ones are tried

# Moving other labels aside is slow, so it is rationed.
_MOST_FAILURES = 40  # after so many, the panel is full and moving labels gains little
_LAST_FEW = 3  # if only so many lack a place, a long search may complete the figure
_RETRY_DEPTHS = (2, 3)  # how long a chain of labels may then be moved, in each further round


def edit(scene: Scene, requests: list[Request]) -> Placement:
    """Choose the labels to show and their places. The most important request comes first."""
    editor = _Editor(scene, requests)
    homeless = editor.place_in_order()
    for depth in _RETRY_DEPTHS:
        editor.improve_places()
        editor.retry(homeless, depth)
    editor.start_again_with(homeless)
    editor.drop_scattered_row_names()
    return editor.placement


class _Editor:
    """An editor keeps account of one panel's labels, which it knows by their positions."""

    def __init__(self, scene: Scene, requests: list[Request]) -> None:
        anchors = np.array([request.anchor for request in requests])
        self.requests = requests
        self.placement = Placement(anchors, priced_places(scene, requests, anchors))
        self.panel_area = scene.size.prod()
        self.ink = 0.0  # the share of the panel that the placed labels cover

    def place_in_order(self) -> list[int]:
        """Offer each label a place, and return those that were wanted but found none."""
        named: Counter[Tally] = Counter()
        skipped: Counter[Tally] = Counter()
        homeless = []
        for label, request in enumerate(self.requests):
            tally = request.tally
            is_wanted = (
                not _skipped_too_many(tally, named[tally], skipped[tally])
                and not self._is_buried(request)
                and self._has_ink_for(request)
            )
            if not is_wanted:
                skipped[tally] += 1
                continue
            may_move_others = request.turn <= Turn.ROWS and skipped.total() < _MOST_FAILURES
            if self._place(label, depth=1 if may_move_others else 0):
                named[tally] += 1
            else:
                skipped[tally] += 1
                homeless.append(label)
        return homeless

    def improve_places(self) -> None:
        """Let each placed label move to a better place, now that its neighbours are known."""
        for label in self.placement.placed_labels():
            self.placement.settle(label)

    def retry(self, homeless: list[int], depth: int) -> None:
        """Offer a place again to the labels that found none at first."""
        if len(homeless) > _LAST_FEW:
            depth = 0
        for label in homeless[:_MOST_FAILURES]:
            is_still_homeless = self.placement.choice[label] == NOWHERE
            if is_still_homeless and self._has_ink_for(self.requests[label]):
                self._place(label, depth)

    def start_again_with(self, homeless: list[int]) -> None:
        """Give the first choice to the last few labels that were asked for and are walled in.

        The result is kept only if every other label finds a place again.
        """
        placement = self.placement
        first = [label for label in homeless if placement.choice[label] == NOWHERE]
        were_asked = all(self.requests[label].tally.asked for label in first)
        has_ink = all(self._has_ink_for(self.requests[label]) for label in first)
        if not 0 < len(first) <= _LAST_FEW or not were_asked or not has_ink:
            return
        before = placement.choice.copy()
        turn = first + placement.placed_labels()
        placement.restore(np.full_like(before, NOWHERE))
        if all(placement.settle(label, max(_RETRY_DEPTHS)) for label in turn):
            self.improve_places()
        else:
            placement.restore(before)

    def drop_scattered_row_names(self) -> None:
        """Remove the row names that nobody asked for, unless most of them found a place."""
        unasked = np.array([request.turn == Turn.UNASKED_ROWS for request in self.requests])
        if not unasked.any():
            return
        share_named = np.mean(self.placement.choice[unasked] != NOWHERE)
        if share_named < _LEAST_SHARE_OF_ROWS:
            self.placement.choice[unasked] = NOWHERE

    def _place(self, label: int, depth: int) -> bool:
        """Try to place a label, and count its ink if that succeeds."""
        is_placed = self.placement.settle(label, depth)
        if is_placed:
            self.ink += self._ink_of(self.requests[label])
        return is_placed

    def _ink_of(self, request: Request) -> float:
        """Give the share of the panel that a label would cover."""
        return float(4 * request.half_size.prod() / self.panel_area)

    def _has_ink_for(self, request: Request) -> bool:
        """Tell whether the panel can take this text. Layers that the user added have no limit."""
        if not request.tally.finished:
            return True
        return self.ink + self._ink_of(request) <= _MOST_INK[request.turn]

    def _is_buried(self, request: Request) -> bool:
        """Tell whether a minor column in a tight panel lies on a named column or on its shaft."""
        is_roomy = self.panel_area >= _ROOMY_AREA * request.tally.total
        if request.turn != Turn.OTHER_COLUMNS or is_roomy:
            return False
        segments = []
        for label in self.placement.placed_labels():
            other = self.requests[label]
            if other.tally.order is not None:
                start = other.anchor if other.tail is None else other.tail
                segments.append((start, other.anchor))
        ends: Array = np.reshape(segments, (-1, 2, 2))
        marks = boxes.along(ends[:, 0], ends[:, 1], 0)
        distances = np.hypot(*boxes.offsets(marks, request.anchor[None]))
        return bool((distances < _BURIED_WITHIN).any())


def _skipped_too_many(tally: Tally, n_named: int, n_skipped: int) -> bool:
    """Tell whether a ranked layer that nobody asked for has too many gaps to go on."""
    if tally.asked or not tally.order:
        return False
    return n_skipped > _SKIPS_ALLOWED + n_named / _NAMES_PER_SKIP
