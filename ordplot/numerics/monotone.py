"""This module fits the rising function of the dissimilarities that is nearest the distances.

A *run* is a set of pairs with equal dissimilarities. Under primary ties its pairs may get different
values, and under secondary ties they get the same. A *block* is a flat stretch of the solution.
"""

from functools import cached_property

import numpy as np

from ordplot.numerics.arrays import Array, frozen

TIE = 1e-12  # of the largest dissimilarity: the rounding of computed ones must not break ties
_CHUNK = 24  # pairs that are pooled in one go, unless a step may lie among them
_LONG_RUN = 8  # pairs in the average run, above which Newton's method is quicker than sorting
_NEWTON_STEPS = 40
_HALF_STEP_EVERY = 5  # a half step now and then breaks Newton's cycles
_SETTLED = 1e-12  # of the highest cut
_ANCHOR = 1e-9  # of one pair's weight: it holds in place a cut that nothing violates


class Monotone:
    """This is isotonic regression on pairs that are sorted once, for many sets of distances."""

    def __init__(self, delta: Array, weights: Array | None, ties: str) -> None:
        from scipy.optimize import isotonic_regression

        self.regress = isotonic_regression
        self.weights = weights
        self.order = np.argsort(delta, kind="stable")
        steps = np.diff(delta[self.order]) > TIE * delta.max()
        # Run r lies between edges r and r + 1 of the sorted pairs.
        self.edges = np.concatenate([[0], np.flatnonzero(steps) + 1, [len(delta)]])
        self.sizes = np.diff(self.edges)
        self.ties = None if steps.all() else ties  # None means that no pairs are tied

    @cached_property
    def run(self) -> Array:
        """The number of each sorted pair's run."""
        return np.repeat(np.arange(len(self.sizes), dtype=float), self.sizes)

    def __call__(self, d: Array) -> Array:
        """Give the regression of these distances, in their own order."""
        if self.ties == "primary":
            # Complex numbers sort by their real part first, and a stable sort is quick on runs.
            self.order = self.order[np.argsort(self.run + 1j * d[self.order], kind="stable")]
        values = d[self.order]
        out = np.empty(len(d))
        w = None if self.weights is None else self.weights[self.order]
        if self.ties == "secondary":
            starts = self.edges[:-1]
            if w is None:
                mass = self.sizes
            else:
                mass = np.add.reduceat(w, starts)
                values = values * w
            means = np.add.reduceat(values, starts) / mass
            out[self.order] = np.repeat(self.regress(means, weights=mass).x, self.sizes)
        else:
            out[self.order] = self.regress(values, weights=w).x
        return out


def regress_rows(values: Array, knots: Array, work: Array) -> None:
    """Overwrite each row of `values`, none negative, with its isotonic regression.

    `knots` marks a guess at where its blocks begin, first column included, and gets the answer.
    Any guess is safe and a good one is quick. A block begins at a corner of the convex minorant of
    the running sum, which lies on or below every chord, so the points above the guess's chords are
    pooled beforehand. `work` is scratch of the same shape.
    """
    from scipy.optimize import isotonic_regression

    flat = values.ravel()
    marks = knots.ravel()
    height = work.ravel()  # of the running sum above the chords

    def blocks() -> tuple[Array, Array, Array]:
        """Give the edges, sizes and means of the blocks that are marked now."""
        edges = np.append(np.flatnonzero(marks), len(flat))
        sizes = edges[1:] - edges[:-1]
        return edges, sizes, np.add.reduceat(flat, edges[:-1]) / sizes

    _, sizes, means = blocks()
    np.subtract(flat, means.repeat(sizes), out=height)
    np.cumsum(height, out=height)
    marks[1:] |= height[:-1] <= 0
    edges, sizes, means = blocks()
    # One regression serves every row, once each is lifted above the one before.
    row_of_block = edges[:-1] // values.shape[1]
    lift = row_of_block * (2 * means.max() + 1)
    pooled = isotonic_regression(means + lift, weights=sizes).blocks
    marks[:] = False
    marks[edges[pooled[:-1]]] = True
    totals = np.add.reduceat(means * sizes, pooled[:-1])
    sizes = np.diff(edges[pooled])
    flat[:] = (totals / sizes).repeat(sizes)


class CompiledMonotone:
    """This is `Monotone` for many pairs that are already in δ's order. It reuses its output array.

    It serves primary ties or none. Pairs are first pooled in short *chunks* of whole runs, and only
    the chunks in which the solution may step are then taken pair by pair.
    """

    def __init__(self, plain: Monotone) -> None:
        size = len(plain.order)
        self.order = plain.order
        self.edges = plain.edges
        self.regress = plain.regress
        self.weights = frozen(np.empty(0) if plain.weights is None else plain.weights)

        self.opens = np.zeros(size, dtype=np.float32)  # 1 at the first pair of each run
        self.opens[self.edges[:-1]] = 1
        even_edges = np.append(np.arange(0, size, _CHUNK), size)
        self.chunks = np.unique(self.edges[np.searchsorted(self.edges, even_edges)])
        self.long_runs = 2 < len(self.edges) < size / _LONG_RUN
        self.cuts: Array | None = None  # the last solution's values between the runs

        self.out = np.empty(size)
        self.work = np.empty((2, size))
        self.ends = np.empty(size, dtype=np.int64)

    def __call__(self, d: Array) -> Array:
        """Give the regression of these distances."""
        from ordplot.numerics.stress_kernels import chunk_sums, may_split, pool

        if self.cuts is not None and self._by_cuts(d, self.cuts):
            return self.out
        w = self.weights
        totals, mass = chunk_sums(d, w, self.chunks)
        coarse = self.regress(totals / mass, weights=mass).x
        split = may_split(d, w, self.opens, self.chunks, coarse)
        sums = (totals, mass)
        pool(d, w, self.order, self.opens, self.chunks, sums, split, self.work, self.ends, self.out)
        if self.long_runs:
            self.cuts = self.out[self.order[self.edges[1:-1]]]
        return self.out

    def _by_cuts(self, d: Array, cuts: Array) -> bool:
        """Try to solve primary ties without sorting, and say whether that settled.

        The solution clips each run of ties between two rising cuts, and each cut is the pooled
        mean of the values on its wrong side. From the last cuts, Newton's method needs a few
        passes, and its fixed point is the exact solution.
        """
        from ordplot.numerics.stress_kernels import clip_runs, violators

        anchor = _ANCHOR * self.weights[:1].sum() or _ANCHOR
        for attempt in range(1, _NEWTON_STEPS + 1):
            mass, total = violators(d, self.weights, self.edges, cuts)
            means = (total + anchor * cuts) / (mass + anchor)
            moved = self.regress(means, weights=mass + anchor).x
            if abs(moved - cuts).max() <= _SETTLED * moved[-1]:
                self.cuts = moved
                bounds = np.concatenate([[0], moved, [np.finfo(float).max]])
                clip_runs(d, self.edges, bounds, self.out)
                return True
            cuts = (cuts + moved) / 2 if attempt % _HALF_STEP_EVERY == 0 else moved
        return False
