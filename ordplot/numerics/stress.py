"""This module computes stress and its gradient, as functions of a map's coordinates.

Here δ are the dissimilarities, d the distances in the map, d̂ the disparities and w the weights,
with one of each for every pair. See Borg and Groenen (2005), Modern Multidimensional Scaling,
chapters 8 and 9. `stress_of` chooses among three implementations by the problem's size and level.
"""

from collections.abc import Callable
from functools import cached_property, lru_cache
from itertools import pairwise
from typing import Any

import numpy as np

from ordplot.numerics.arrays import Array, frozen
from ordplot.numerics.disparities import Level, Projection
from ordplot.numerics.pairs import equal_spans, n_objects
from ordplot.numerics.threads import Mapper

COMPILED_FROM = 300  # objects; below this NumPy finishes before a compiler would have started
_THREADED_FROM = 700  # objects; below this, threads cost more than they save
_PARTS = 8  # fixed, so that sums round alike on any number of threads


@lru_cache(maxsize=2)
def _square_indices(n: int) -> tuple[Array, Array]:
    """Give each pair's place in a flattened square matrix, and each cell's pair."""
    i, j = np.triu_indices(n, 1)
    square = np.zeros((n, n), dtype=np.intp)
    square[i, j] = square[j, i] = np.arange(len(i))
    return i * n + j, square


def stress1_and_size(loss: float, lean: float, mass: float) -> tuple[float, float]:
    """Give Kruskal's stress-1 and the root mean square distance.

    The arguments are ½·Σw(d − d̂)², Σw·d(d − d̂) and Σw. Since Σw·d̂² = Σw, they give Σw·d², and
    the sum of squares that is left when d̂ is rescaled to fit d best.
    """
    size = mass + 2 * lean - 2 * loss
    unexplained = max(2 * loss - (lean - 2 * loss) ** 2 / mass, 0)
    return float(np.sqrt(unexplained / size)), float(np.sqrt(size / mass))


class Stress:
    """σ(X) = ½·Σw(d̂ − d)², with the disparities d̂ scaled to a weighted mean square of 1.

    That scale makes the problem the same in any unit; `unit` converts lengths back. As d̂ is
    optimal for X, the gradient is the one for fixed d̂.
    """

    def __init__(self, delta: Array, weights: Array | None, level: Level) -> None:
        self.n = n_objects(len(delta))
        self.pair_weights = weights  # always in condensed order
        # A subclass may keep these two in another order.
        self.delta = delta
        self.weights = weights
        self.mass = float(len(delta) if weights is None else weights.sum())
        self.unit = float(np.sqrt(self._square(delta) / self.mass))
        self.ones = np.ones((self.n, 1))
        self.level = level
        self.is_ratio = level.name == "ratio"

    @cached_property
    def project(self) -> Projection:
        """The function that takes distances to disparities."""
        compiled = type(self) is not Stress
        return self.level.projection(self.delta, self.weights, compiled)

    def _square(self, values: Array) -> float:
        """Sum the weighted squares of one value for each pair."""
        if self.weights is None:
            return float(values.dot(values))
        return float(np.einsum("i,i,i", values, values, self.weights))

    def _target(self, d: Array) -> tuple[Array, float]:
        """Give the disparities, and the factor that scales them."""
        if self.is_ratio:
            return self.delta, 1 / self.unit
        target = self.project(d)
        return target, float(np.sqrt(self.mass / self._square(target)))

    def __call__(self, x: Array) -> tuple[float, Array]:
        """Give the loss, and its gradient Σⱼ w·(1 − d̂/d)·(xᵢ − xⱼ) at each point i."""
        from scipy.spatial.distance import cdist

        # On few objects, pdist and squareform spend most of their time checking arguments.
        upper, square = _square_indices(self.n)
        d = cdist(x, x).take(upper)
        target, factor = self._target(d)
        residual = d - factor * target
        pull = residual if self.weights is None else residual * self.weights
        if not d.all():
            d = np.where(d > 0, d, np.inf)  # points that coincide do not pull on each other
        matrix = (pull / d).take(square)
        matrix.ravel()[:: self.n + 1] = 0  # the diagonal
        gradient = matrix.dot(self.ones) * x - matrix.dot(x)
        return float(pull.dot(residual)) / 2, gradient

    def measure(self, x: Array) -> tuple[float, float]:
        """Give Kruskal's stress-1 of x, and the root mean square of its distances."""
        loss, gradient = self(x)
        return stress1_and_size(loss, float(np.vdot(x, gradient)), self.mass)

    def laplacian(self) -> Array:
        """Build V, the weighted Laplacian: the Hessian of the quadratic that majorises stress."""
        from scipy.spatial.distance import squareform

        assert self.pair_weights is not None
        v = squareform(-self.pair_weights, checks=False)
        v[np.diag_indices(self.n)] = -v.sum(axis=1)
        return v


class _Compiled(Stress):
    """This stress makes one compiled pass over the pairs, in parts that threads share."""

    def __init__(self, delta: Array, weights: Array | None, level: Level, mapper: Mapper) -> None:
        super().__init__(delta, weights, level)
        self.mapper = mapper
        self.parts = _PARTS if self.n >= _THREADED_FROM else 1
        self.d = np.empty(0 if self.is_ratio else len(delta))

    @cached_property
    def w(self) -> Array:
        """The weights as a read-only array, so that kernels have one signature to compile."""
        return frozen(np.empty(0) if self.weights is None else self.weights)

    def _summed(self, job: Callable[[Any], tuple[float, Array]], parts: Any) -> tuple[float, Array]:
        """Run a kernel on each part of the pairs, and add up the losses and the gradients."""
        losses, gradients = zip(*self.mapper(job, parts), strict=True)
        return sum(losses) / 2, np.ascontiguousarray(np.sum(gradients, axis=0).T)

    def __call__(self, x: Array) -> tuple[float, Array]:
        from scipy.spatial.distance import pdist

        from ordplot.numerics.stress_kernels import condensed_pass

        if not self.is_ratio:  # at the ratio level, the disparities do not depend on the distances
            pdist(x, out=self.d)
        target, factor = self._target(self.d)
        fixed = (np.ascontiguousarray(x.T), frozen(target), factor, self.w)
        spans = equal_spans(self.n, self.parts)
        return self._summed(lambda span: condensed_pass(*fixed, *span), spans)


class _Sorted(_Compiled):
    """This stress sorts the pairs by δ, so that monotone regression reads memory in sequence."""

    def __init__(self, delta: Array, weights: Array | None, level: Level, mapper: Mapper) -> None:
        super().__init__(delta, weights, level, mapper)
        order = np.argsort(delta)
        self.delta = delta[order]
        if weights is not None:
            self.weights = weights[order]
        self.ends = [end.astype(np.uint32)[order] for end in np.triu_indices(self.n, 1)]

    def __call__(self, x: Array) -> tuple[float, Array]:
        from ordplot.numerics.stress_kernels import listed_distances, listed_pass

        by_axis = np.ascontiguousarray(x.T)
        d = self.d
        w = self.w
        i, j = self.ends
        cuts = (len(d) * part // self.parts for part in range(self.parts + 1))
        parts = [slice(*span) for span in pairwise(cuts)]
        list(self.mapper(lambda s: listed_distances(by_axis, i[s], j[s], d[s]), parts))
        target, factor = self._target(d)
        return self._summed(
            lambda s: listed_pass(by_axis, i[s], j[s], d[s], target[s], factor, w[s]), parts
        )


def stress_of(
    delta: Array, weights: Array | None, level: Level, mapper: Mapper = map, compiled: bool = False
) -> Stress:
    """Choose the implementation that suits the problem's size, or a `compiled` one at any size."""
    if n_objects(len(delta)) < COMPILED_FROM and not compiled:
        return Stress(delta, weights, level)
    if level.name == "ordinal":
        return _Sorted(delta, weights, level, mapper)
    return _Compiled(delta, weights, level, mapper)
