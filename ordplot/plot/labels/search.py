"""Choosing one place for each label. There is no randomness, so the result repeats."""

import numpy as np

from ordplot.numerics.arrays import Array
from ordplot.plot.labels import boxes
from ordplot.plot.labels.candidates import Candidates

_PADDING = np.array([1.3, 0.25])  # between texts, in points
_WORTH_MOVING = 4.0  # the least gain for which another label is asked to move
_TRIES = 7


class Layout:
    """Labels such that no text meets another text, leader or named mark, and no leaders cross.

    All labels' candidates are numbered together. Each knows how many of the placed labels stand
    in its way, and the sum of their numbers, which names the label when there is only one.
    """

    def __init__(self, anchors: Array, options: list[Candidates]) -> None:
        counts = [len(each.cost) for each in options]
        self.all = Candidates.joined(options)
        self.owner = np.repeat(np.arange(len(options)), counts)
        self.spans = [slice(end - n, end) for end, n in zip(np.cumsum(counts), counts, strict=True)]
        self.choice = np.full(len(options), -1)
        self._text = self.all.box.copy()
        self._text[:, 2:4] += _PADDING
        self._stem = boxes.along(anchors[self.owner], self.all.near, 0.35)
        text, stem = boxes.bounds(self._text), boxes.bounds(self._stem)
        self._low = np.minimum(text[:, :2], stem[:, :2] - 1).T.copy()
        self._high = np.maximum(text[:, 2:], stem[:, 2:] + 1).T.copy()
        self._blocked, self._blockers = np.zeros((2, len(self.owner)), dtype=int)
        self._known: dict[int, Array] = {}

    def _conflicts(self, option: int) -> Array:
        """The other labels' candidates that cannot stand beside this one."""
        if option not in self._known:
            (left, bottom), (right, top) = self._low, self._high
            near = np.flatnonzero((bottom < top[option]) & (top > bottom[option]))
            near = near[(left[near] < right[option]) & (right[near] > left[option])]
            near = near[self.owner[near] != self.owner[option]]
            hit = boxes.meet(self._text[option], self._text[near])
            rest = near[~hit]
            text, stem, led = self._text[rest], self._stem[rest], self.all.led
            crossed = boxes.meet(self._stem[option], text) | boxes.meet(self._text[option], stem)
            if led[option]:
                crossed |= led[rest] & boxes.meet(self._stem[option], stem)
            self._known[option] = np.concatenate([near[hit], rest[crossed]])
        return self._known[option]

    def _put(self, label: int, option: int) -> None:
        for chosen, sign in ((self.choice[label], -1), (option, 1)):
            if chosen >= 0:
                conflicts = self._conflicts(chosen)
                self._blocked[conflicts] += sign
                self._blockers[conflicts] += sign * label
        self.choice[label] = option

    def _best_free(self, label: int) -> tuple[int, float]:
        span = self.spans[label]
        cost = np.where(self._blocked[span] == 0, self.all.cost[span], np.inf)
        if not np.isfinite(cost).any():
            return -1, np.inf
        return span.start + int(cost.argmin()), float(cost.min())

    def settle(self, label: int, depth: int = 1) -> bool:
        """Give a label its best place, moving others where that gains. None of them is lost."""
        best, cost = self._best_free(label)
        span, move = self.spans[label], None
        for option in self._contested(span, cost):
            other = int(self._blockers[option])
            before, held = self.choice[label], self.choice[other]
            self._put(label, option)
            refuge, price = self._best_free(other)
            self._put(label, before)
            total = self.all.cost[option] + price - self.all.cost[held]
            if total < cost - 0.5:
                best, cost, move = option, total, (other, refuge)
        if best < 0:
            return depth > 0 and self._displace(label, depth)
        self._put(label, best)
        if move:
            self._put(*move)
        return True

    def _contested(self, span: slice, cost: float) -> list[int]:
        """The best places that one other label alone stands in the way of, a few for each."""
        single = (self._blocked[span] == 1) & (self.all.cost[span] < cost - _WORTH_MOVING)
        found = span.start + np.flatnonzero(single)
        found = found[np.argsort(self.all.cost[found], kind="stable")]
        seen: dict[int, int] = {}
        chosen = []
        for option, other in zip(found.tolist(), self._blockers[found].tolist(), strict=True):
            seen[other] = seen.get(other, 0) + 1
            if seen[other] <= 3:
                chosen.append(option)
        return chosen[:_TRIES]

    def _displace(self, label: int, depth: int) -> bool:
        """Take a place that up to two others stand in the way of, if all can then find another."""
        span = self.spans[label]
        found = span.start + np.flatnonzero(self._blocked[span] <= 2)
        found = found[np.argsort(self.all.cost[found], kind="stable")]
        for option in found[:: len(found) // _TRIES + 1]:
            before = self.choice.copy()
            conflicts = self._conflicts(option)
            others = self.owner[conflicts[self.choice[self.owner[conflicts]] == conflicts]]
            for other in others:
                self._put(other, -1)
            self._put(label, option)
            if all(self.settle(other, depth - 1) for other in others) and self.choice[label] >= 0:
                return True
            for changed in np.flatnonzero(self.choice != before).tolist():
                self._put(changed, before[changed])
        return False
