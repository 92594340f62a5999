"""This module chooses one place for each label. It uses no randomness, so the result repeats."""

from collections import Counter

import numpy as np

from ordplot.numerics.arrays import Array
from ordplot.plot.labels import boxes
from ordplot.plot.labels.candidates import Candidates

NOWHERE = -1  # the place of a label that is not shown

# These lengths are in points.
_PADDING = np.array([1.3, 0.25])  # about each text; names side by side must not read as one
_HINTING = np.array([0.075, 0])  # the share by which a screen's pixels may widen a long name
_STEM_HALF_WIDTH = 0.35  # a little more than a leader's own, to leave white beside it
_STEM_MARGIN = 1  # keeps the quick test of bounding boxes on the safe side

# These limit the search, which would otherwise grow exponentially.
_WORTH_MOVING = 4.0  # the least that a label must gain for another to be asked to move
_LEAST_NET_GAIN = 0.5  # the least that the two must gain together
_TRIES = 7  # occupied places that a label tries at one time
_TRIES_PER_BLOCKER = 3  # so that one neighbour that cannot move does not use them all up
_MOST_EVICTED = 2  # labels that may be moved from one place


class Placement:
    """A placement puts each label in one of its candidate places, or nowhere, without conflict.

    A place has text and a stem, which is the line from its anchor to the text. A stem is drawn, as
    a leader, only if it is long. Two places conflict if their texts meet, if the text of one meets
    the stem of the other, or if their leaders cross.

    Attributes
    ----------
    places : Candidates
        The candidates of all labels, end to end. A place is known by its position here.
    choice : ndarray
        The place of each label, or `NOWHERE`.
    """

    def __init__(self, anchors: Array, places_by_label: list[Candidates]) -> None:
        counts = [len(places.cost) for places in places_by_label]
        ends = np.cumsum(counts)
        self.places = Candidates.joined(places_by_label)
        self.choice = np.full(len(counts), NOWHERE)
        self._label_of = np.repeat(np.arange(len(counts)), counts)
        self._spans = [slice(end - n, end) for end, n in zip(ends, counts, strict=True)]

        self._texts = self.places.box.copy()
        half_sizes = self._texts[:, boxes.HALF_SIZE]
        self._texts[:, boxes.HALF_SIZE] += np.maximum(_PADDING, _HINTING * half_sizes)
        self._stems = boxes.along(anchors[self._label_of], self.places.nearest, _STEM_HALF_WIDTH)

        # A level box about each place rules out most conflicts quickly. The copies make each
        # edge contiguous in memory.
        text = boxes.bounds(self._texts)
        stem = boxes.bounds(self._stems)
        self._left, self._bottom = np.minimum(text[:, :2], stem[:, :2] - _STEM_MARGIN).T.copy()
        self._right, self._top = np.maximum(text[:, 2:], stem[:, 2:] + _STEM_MARGIN).T.copy()

        # Each place knows how many placed labels block it, and the sum of their numbers. When
        # there is only one, that sum says which it is.
        self._n_blockers = np.zeros(len(self._label_of), dtype=int)
        self._blocker_sum = np.zeros(len(self._label_of), dtype=int)
        self._known_conflicts: dict[int, Array] = {}

    def placed_labels(self) -> list[int]:
        """List the labels that have a place."""
        return np.flatnonzero(self.choice != NOWHERE).tolist()

    def settle(self, label: int, depth: int = 1) -> bool:
        """Give a label its best place, and tell whether it has one. No other label is lost.

        One neighbour is moved if that lowers their joint cost. If there is still no place, a chain
        of labels up to `depth` long may be moved at any cost.
        """
        best, best_cost = self._best_free(label)
        neighbors_move = None
        for place in self._contested(label, best_cost):
            blocker = int(self._blocker_sum[place])
            labels_place = self.choice[label]
            blockers_place = self.choice[blocker]

            # Take the place on trial, to see where the blocker would go.
            self._put(label, place)
            refuge, refuge_cost = self._best_free(blocker)
            self._put(label, labels_place)

            net_cost = self.places.cost[place] + refuge_cost - self.places.cost[blockers_place]
            if net_cost < best_cost - _LEAST_NET_GAIN:
                best = place
                best_cost = net_cost
                neighbors_move = (blocker, refuge)

        if best == NOWHERE:
            return depth > 0 and self._evict_for(label, depth)
        self._put(label, best)
        if neighbors_move:
            self._put(*neighbors_move)
        return True

    def restore(self, choice: Array) -> None:
        """Put every label where an earlier `choice` had it."""
        for moved in np.flatnonzero(self.choice != choice).tolist():
            self._put(moved, choice[moved])

    def _conflicts(self, place: int) -> Array:
        """Give the places of other labels that cannot be used together with this one."""
        if place in self._known_conflicts:
            return self._known_conflicts[place]

        near = np.flatnonzero((self._bottom < self._top[place]) & (self._top > self._bottom[place]))
        near = near[
            (self._left[near] < self._right[place]) & (self._right[near] > self._left[place])
        ]
        near = near[self._label_of[near] != self._label_of[place]]

        text = self._texts[place]
        stem = self._stems[place]
        texts_meet = boxes.meet(text, self._texts[near])
        rest = near[~texts_meet]
        other_stems = self._stems[rest]
        is_crossed = boxes.meet(stem, self._texts[rest]) | boxes.meet(text, other_stems)
        if self.places.has_leader[place]:
            is_crossed |= self.places.has_leader[rest] & boxes.meet(stem, other_stems)

        conflicts = np.concatenate([near[texts_meet], rest[is_crossed]])
        self._known_conflicts[place] = conflicts
        return conflicts

    def _put(self, label: int, place: int) -> None:
        """Move a label to a place or to `NOWHERE`, and update the record of what it blocks."""
        if self.choice[label] != NOWHERE:
            freed = self._conflicts(self.choice[label])
            self._n_blockers[freed] -= 1
            self._blocker_sum[freed] -= label
        if place != NOWHERE:
            blocked = self._conflicts(place)
            self._n_blockers[blocked] += 1
            self._blocker_sum[blocked] += label
        self.choice[label] = place

    def _best_free(self, label: int) -> tuple[int, float]:
        """Find a label's cheapest unblocked place and its cost, or `NOWHERE` and infinity."""
        span = self._spans[label]
        cost = np.where(self._n_blockers[span] == 0, self.places.cost[span], np.inf)
        if not np.isfinite(cost).any():
            return NOWHERE, np.inf
        return span.start + int(cost.argmin()), float(cost.min())

    def _cheapest_first(self, span: slice, is_eligible: Array) -> Array:
        """Sort the eligible places of one label by their cost."""
        places = span.start + np.flatnonzero(is_eligible)
        return places[np.argsort(self.places.cost[places], kind="stable")]

    def _contested(self, label: int, cost_to_beat: float) -> list[int]:
        """List a few of a label's much better places that only one other label blocks."""
        span = self._spans[label]
        is_much_better = self.places.cost[span] < cost_to_beat - _WORTH_MOVING
        places = self._cheapest_first(span, (self._n_blockers[span] == 1) & is_much_better)
        blockers = self._blocker_sum[places]

        tries: Counter[int] = Counter()
        chosen = []
        for place, blocker in zip(places.tolist(), blockers.tolist(), strict=True):
            tries[blocker] += 1
            if tries[blocker] <= _TRIES_PER_BLOCKER:
                chosen.append(place)
        return chosen[:_TRIES]

    def _evict_for(self, label: int, depth: int) -> bool:
        """Give a label a blocked place, provided that all its blockers can then settle again."""
        span = self._spans[label]
        places = self._cheapest_first(span, self._n_blockers[span] <= _MOST_EVICTED)
        # Places of like cost tend to have the same blockers, so the tries are spread out.
        stride = len(places) // _TRIES + 1
        for place in places[::stride]:
            choice_before = self.choice.copy()
            conflicts = self._conflicts(place)
            is_taken = self.choice[self._label_of[conflicts]] == conflicts
            evicted = self._label_of[conflicts[is_taken]]
            for other in evicted:
                self._put(other, NOWHERE)
            self._put(label, place)

            all_settled = all(self.settle(other, depth - 1) for other in evicted)
            if all_settled and self.choice[label] != NOWHERE:
                return True
            self.restore(choice_before)
        return False
