"""Stress as a function of the coordinates."""

from itertools import pairwise

import numpy as np

from ordplot.numerics.arrays import Array, frozen
from ordplot.numerics.disparities import Level
from ordplot.numerics.pairs import n_objects
from ordplot.numerics.threads import Mapper

COMPILED_FROM = 300  # objects; below this NumPy finishes before a compiler would have started
_THREADED_FROM = 700
_PARTS = 8  # fixed, so that sums round alike on any number of threads


class Stress:
    """σ(X) = ½·Σw(d̂ − d)², with the disparities d̂ scaled to a weighted mean square of 1.

    That scale makes the problem the same in any unit; `unit` converts lengths back. As d̂ is
    optimal for X, the gradient is the one for fixed d̂.
    """

    def __init__(
        self, delta: Array, weights: Array | None, level: Level, mapper: Mapper = map
    ) -> None:
        from scipy.spatial.distance import pdist, squareform

        self._pdist, self._squareform = pdist, squareform
        self.n = n = n_objects(len(delta))
        self.delta, self.weights, self.mapper = delta, weights, mapper
        self.mass = float(len(delta) if weights is None else weights.sum())
        self.unit = float(np.sqrt(self._square(delta) / self.mass))
        self.compiled = n >= COMPILED_FROM
        ratio = level.name == "ratio"
        self.project = (
            None if ratio else level.projection(delta, weights, mapper if self.compiled else None)
        )
        self._distances = None if ratio else np.empty(len(delta))
        parts = _PARTS if n >= _THREADED_FROM else 1
        cuts = (n * (1 - np.sqrt(1 - np.arange(parts + 1) / parts))).round().astype(int)
        self._spans = list(pairwise(cuts.tolist()))  # of equally many pairs

    def _square(self, values: Array) -> float:
        if self.weights is None:
            return float(values @ values)
        return float(np.einsum("i,i,i", values, values, self.weights))

    def __call__(self, x: Array) -> tuple[float, Array]:
        """The loss and its gradient."""
        target, factor, d = self.delta, 1 / self.unit, None
        if self.project is not None:
            target = self.project(d := self._pdist(x, out=self._distances))
            factor = np.sqrt(self.mass / self._square(target))
        if self.compiled:
            return self._compiled(x, target, factor)
        d = self._pdist(x) if d is None else d
        residual = d - factor * target
        pull = residual if self.weights is None else residual * self.weights
        loss = float(pull @ residual) / 2
        matrix = self._squareform(pull / np.where(d > 0, d, np.inf), checks=False)
        return loss, matrix.sum(axis=1)[:, None] * x - matrix @ x

    def _compiled(self, x: Array, target: Array, factor: float) -> tuple[float, Array]:
        from ordplot.numerics.stress_kernels import condensed_pass

        by_axis, target = np.ascontiguousarray(x.T), frozen(target)  # one signature to compile
        w = frozen(np.empty(0) if self.weights is None else self.weights)
        parts = self.mapper(
            lambda span: condensed_pass(by_axis, target, factor, w, *span), self._spans
        )
        losses, gradients = zip(*parts)
        return sum(losses) / 2, np.ascontiguousarray(np.sum(gradients, axis=0).T)

    def measure(self, x: Array) -> tuple[float, float]:
        """Kruskal's stress-1 of x, and the root mean square of its distances."""
        loss, gradient = self(x)
        squares, lean = 2 * loss, float(np.vdot(x, gradient))  # Σw(d − d̂)² and Σw·d(d − d̂)
        size = self.mass + 2 * lean - squares
        unexplained = max(squares - (lean - squares) ** 2 / self.mass, 0)
        return float(np.sqrt(unexplained / size)), float(np.sqrt(size / self.mass))

    def laplacian(self) -> Array:
        """V, the weighted Laplacian: the Hessian of the quadratic that majorises stress."""
        assert self.weights is not None
        v = self._squareform(-self.weights, checks=False)
        v[np.diag_indices(self.n)] = -v.sum(axis=1)
        return v
