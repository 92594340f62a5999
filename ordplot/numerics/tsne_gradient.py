"""The gradient of t-SNE's loss, as a callable for openTSNE's optimiser."""

from collections.abc import Callable
from typing import Any

import numpy as np
from scipy import sparse

from ordplot.numerics.arrays import Array
from ordplot.numerics.pairs import equal_spans
from ordplot.numerics.stress import COMPILED_FROM
from ordplot.numerics.threads import Mapper

# Up to these sizes, by number of axes, summing all pairs is faster than approximating them.
EXACT_UP_TO = {2: 30_000, 3: 40_000}


class Gradient:
    """A quarter of the gradient of KL(P‖Q), which is openTSNE's convention.

    `watch` is called at each evaluation with the map and a function that gives its divergence.
    """

    def __init__(self, p: Any, theta: float | None, n_axes: int, mapper: Mapper) -> None:
        self.p, self.mapper, self.n = p, mapper, p.shape[0]
        self.exact = theta == 0 or (theta is None and self.n <= EXACT_UP_TO[n_axes])
        self.interpolate = theta is None and n_axes == 2
        self.small = self.exact and self.n < COMPILED_FROM
        self.exaggeration = 1.0
        self.watch: Callable[[Array, Callable[[], float]], None] = lambda y, divergence: None
        self.entropy = float(p.data @ np.log(np.maximum(p.data, 1e-300)))
        self.rows = (p.indptr.astype(np.int64), p.indices.astype(np.uint32))
        self.dense, self.single = p.toarray() if self.small else None, p.data.astype(np.float32)
        parts = 2 if self.n < 4000 else 8  # fixed by size alone, so that threads change nothing
        cuts = np.linspace(0, self.n, parts + 1).astype(int).tolist()
        self.parts = list(zip(equal_spans(self.n, parts), cuts, cuts[1:]))

    def __call__(self, embedding: Array, _: Any, **options: Any) -> tuple[float, Array]:
        y = np.asarray(embedding)
        pull, push, log_sum = self._dense(y) if self.small else self._compiled(y, options)
        self.watch(y, lambda: self.entropy + self._stretch(y) + log_sum)
        return 0.0, self.exaggeration * pull - push

    def _stretch(self, y: Array) -> float:
        if self.small:
            from scipy.spatial.distance import cdist

            return float(np.vdot(self.dense, np.log1p(cdist(y, y, "sqeuclidean"))))
        from ordplot.numerics.tsne_kernels import stretch

        return float(stretch(y, *self.rows, self.p.data))

    def _dense(self, y: Array) -> tuple[Array, Array, float]:
        from scipy.spatial.distance import cdist

        q = 1 / (1 + cdist(y, y, "sqeuclidean"))
        np.fill_diagonal(q, 0)
        pull, push = (m.sum(axis=1)[:, None] * y - m @ y for m in (self.dense * q, q * q))
        return pull, push / q.sum(), float(np.log(q.sum()))

    def _compiled(self, y: Array, options: dict[str, Any]) -> tuple[Array, Array, float]:
        from ordplot.numerics.tsne_kernels import attraction, repulsion

        by_axis, pull = np.ascontiguousarray(y.T, dtype=np.float32), np.empty(y.shape)

        def part(work: Any) -> Any:
            span, first, last = work
            attraction(by_axis, *self.rows, self.single, first, last, pull)
            return repulsion(by_axis, *span) if self.exact else None

        found = list(self.mapper(part, self.parts))
        if not self.exact:
            return pull, *self._approximate(y, options)
        total = sum(total for total, _ in found)
        return pull, sum(force for _, force in found).T / total, float(np.log(total))  # type: ignore[union-attr]

    def _approximate(self, y: Array, options: dict[str, Any]) -> tuple[Array, float]:
        """openTSNE's repulsion. With P a single 1 on the diagonal, its loss is log Σq."""
        from openTSNE.tsne import kl_divergence_bh, kl_divergence_fft

        one = sparse.csr_matrix(([1.0], ([0], [0])), shape=self.p.shape)
        method = kl_divergence_fft if self.interpolate else kl_divergence_bh
        log_sum, gradient = method(y, one, **options | {"should_eval_error": True})
        return -gradient, log_sum
