"""This module lines frames up along one side of a page. Lengths are in points.

A frame is the box that holds a plot's marks, and its margins hold its ticks and titles. The slots'
edges cut the side into tracks. At each edge lies a gutter, as wide as the largest margins that
meet there. The tracks share the rest, so the sizes that the user gives are those of the frames.
"""

from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from itertools import combinations

import numpy as np

from ordplot.numerics.arrays import Array
from ordplot.plot.page.grid import Span

_WEIGHT_OF_EQUALS = 1e3  # that equal neighbours stay equal matters more than any other proportion


@dataclass
class Tracks:
    """These are the slots of a page along one of its sides.

    Attributes
    ----------
    spans, crosswise
        Each slot's span along this side, and along the other.
    before, after
        Each slot's margins, towards the start of this side and towards its end.
    """

    spans: list[Span]
    crosswise: list[Span]
    before: Array
    after: Array

    @cached_property
    def _edges(self) -> list[Fraction]:
        return sorted({Fraction(0), Fraction(1), *(edge for span in self.spans for edge in span)})

    @cached_property
    def _starts(self) -> Array:
        return np.array([self._edges.index(span.start) for span in self.spans])

    @cached_property
    def _ends(self) -> Array:
        return np.array([self._edges.index(span.end) for span in self.spans])

    def _largest_at_edges(self, edges: Array, margins: Array) -> Array:
        largest = np.zeros(len(self._edges))
        np.maximum.at(largest, edges, margins)
        return largest

    @cached_property
    def _gutters(self) -> Array:
        leading = self._largest_at_edges(self._starts, self.before)
        return leading + self._largest_at_edges(self._ends, self.after)

    @property
    def leads(self) -> Array:
        """Return, for each slot, the largest margin before any frame that starts with its own."""
        return self._largest_at_edges(self._starts, self.before)[self._starts]

    @property
    def taken(self) -> float:
        """Return the length that the gutters take together."""
        return float(self._gutters.sum())

    def frames(self, length: float) -> Array:
        """Give the start and the end of each slot's frame, along a side of this length."""
        tracks = self._track_lengths(length - self.taken)
        gutter_starts = np.append(0, np.cumsum(tracks + self._gutters[:-1]))
        starts = (gutter_starts + self._gutters)[self._starts]
        return np.column_stack([starts, gutter_starts[self._ends]])

    def _track_lengths(self, room: float) -> Array:
        """Share the room among the tracks.

        A frame also gains the gutters that it spans. Where rows are cut differently, that would
        leave equal neighbours unequal, so the tracks are adjusted by least squares.
        """
        in_proportion = room * np.diff(np.array(self._edges, dtype=float))
        n_tracks = len(in_proportion)
        position = np.arange(n_tracks)
        covers = (self._starts[:, None] <= position) & (position < self._ends[:, None])
        gains = (covers & (self._starts[:, None] < position)) @ self._gutters[:-1]

        equations = [np.ones(n_tracks)]
        targets = [room]
        for a, b in combinations(range(len(self.spans)), 2):
            in_one_line = self.crosswise[a].overlaps(self.crosswise[b])
            if in_one_line and self.spans[a].share == self.spans[b].share:
                equations.append(covers[a].astype(float) - covers[b])
                targets.append(gains[b] - gains[a])
        matrix = np.vstack([np.eye(n_tracks), _WEIGHT_OF_EQUALS * np.array(equations)])
        wanted = np.append(in_proportion, _WEIGHT_OF_EQUALS * np.array(targets))
        return np.linalg.lstsq(matrix, wanted)[0]
