"""This module computes the gradient of t-SNE's loss, as a callable for openTSNE's optimiser.

With q = 1 / (1 + d²), a point's pull is Σⱼ p·q·(yᵢ − yⱼ) and its push is Σⱼ q²·(yᵢ − yⱼ) / Σq.
The loss is KL(P‖Q) = Σ p·log p + Σ p·log(1 + d²) + log Σq (van der Maaten and Hinton 2008).
"""

from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import reverse_cuthill_mckee

from ordplot.numerics.arrays import Array
from ordplot.numerics.pairs import equal_spans
from ordplot.numerics.stress import COMPILED_FROM
from ordplot.numerics.threads import Mapper

# Up to these sizes, by number of axes, summing all pairs is faster than approximating them.
EXACT_UP_TO = {2: 10_000, 3: 40_000}
_MANY_PARTS_FROM = 4000  # points; the parts depend on size alone, so that threads change nothing
_TINY = 1e-300  # makes 0·log 0 zero


class Gradient:
    """This is a quarter of the gradient of KL(P‖Q), which is openTSNE's convention.

    `watch` is called at each evaluation with the map and a function that gives its divergence.
    """

    def __init__(self, p: Any, theta: float | None, n_axes: int, mapper: Mapper) -> None:
        self.mapper = mapper
        self.n = p.shape[0]
        self.exact = theta == 0 or (theta is None and self.n <= EXACT_UP_TO[n_axes])
        self.interpolate = not self.exact and theta is None and n_axes == 2
        # With neighbours near each other in memory, the attraction takes about half as long.
        self.order = np.arange(self.n)
        if not self.exact:
            self.order = reverse_cuthill_mckee(p, symmetric_mode=True).astype(np.intp)
            p = p[self.order][:, self.order]
            p.sort_indices()
        self.p = p
        self.back = np.argsort(self.order)
        self.small = self.exact and self.n < COMPILED_FROM
        self.exaggeration = 1.0
        self.watch: Callable[[Array, Callable[[], float]], None] = lambda y, divergence: None
        self.entropy = float(p.data @ np.log(np.maximum(p.data, _TINY)))
        self.rows = (p.indptr.astype(np.int64), p.indices.astype(np.uint32))
        self.dense = p.toarray() if self.small else None
        self.single = p.data.astype(np.float32)

        # A part is a span of objects for the repulsion, and the ends of some rows of P.
        parts = 2 if self.n < _MANY_PARTS_FROM else 8
        cuts = np.linspace(0, self.n, parts + 1).astype(int).tolist()
        self.parts = list(zip(equal_spans(self.n, parts), cuts[:-1], cuts[1:], strict=True))

    def __call__(self, embedding: Array, _: Any, **options: Any) -> tuple[float, Array]:
        """Give the gradient, after a 0 in place of the loss, which only `watch` is offered."""
        coords = np.asarray(embedding)
        y = coords.take(self.order, axis=0)
        pull, push, log_sum = self._dense(y) if self.small else self._compiled(y, options)
        self.watch(coords, lambda: self.entropy + self._stretch(y) + log_sum)
        gradient = self.exaggeration * pull - push
        return 0.0, gradient.take(self.back, axis=0)

    def _stretch(self, y: Array) -> float:
        """Compute Σ p·log(1 + d²)."""
        if self.small:
            from scipy.spatial.distance import cdist

            return float(np.vdot(self.dense, np.log1p(cdist(y, y, "sqeuclidean"))))
        from ordplot.numerics.tsne_kernels import stretch

        sums = self.mapper(lambda part: stretch(y, *self.rows, self.p.data, *part[1:]), self.parts)
        return float(sum(sums))

    def _dense(self, y: Array) -> tuple[Array, Array, float]:
        """Give the pull, the push and log Σq of a small map, from square matrices."""
        from scipy.spatial.distance import cdist

        q = 1 / (1 + cdist(y, y, "sqeuclidean"))
        np.fill_diagonal(q, 0)
        pull, push = (m.sum(axis=1)[:, None] * y - m @ y for m in (self.dense * q, q * q))
        return pull, push / q.sum(), float(np.log(q.sum()))

    def _compiled(self, y: Array, options: dict[str, Any]) -> tuple[Array, Array, float]:
        """Give the pull, the push and log Σq of a larger map, by kernels on threads."""
        from ordplot.numerics.tsne_kernels import attraction, repulsion
        from ordplot.numerics.tsne_mesh import WIDEST, mesh_repulsion

        by_axis = np.ascontiguousarray(y.T, dtype=np.float32)
        pull = np.empty(y.shape)
        on_mesh = self.interpolate and np.ptp(by_axis, axis=1).max() <= WIDEST

        def part(span: tuple[int, int], first: int, last: int) -> Any:
            attraction(by_axis, *self.rows, self.single, first, last, pull)
            return repulsion(by_axis, *span) if self.exact else None

        # The mesh is the longest job, so it starts first, and the attraction runs beside it.
        jobs: list[Callable[[], Any]] = [partial(mesh_repulsion, by_axis)] if on_mesh else []
        jobs += [partial(part, *work) for work in self.parts]
        results = self.mapper(lambda job: job(), jobs)
        repulsions = [result for result in results if result is not None]
        if not repulsions:  # neither the exact sum nor the mesh was used
            return pull, *self._barnes_hut(y, options)
        totals, forces = zip(*repulsions, strict=True)
        total = sum(totals)
        return pull, np.transpose(sum(forces)) / total, float(np.log(total))

    def _barnes_hut(self, y: Array, options: dict[str, Any]) -> tuple[Array, float]:
        """Give openTSNE's push and log Σq. That is its loss if P is one 1 on the diagonal."""
        from openTSNE.tsne import kl_divergence_bh

        one = sparse.csr_matrix(([1.0], ([0], [0])), shape=self.p.shape)
        log_sum, gradient = kl_divergence_bh(y, one, **options | {"should_eval_error": True})
        return -gradient, log_sum
