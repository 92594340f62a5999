"""The pseudo-F of a linear model's terms, under permutation of a reduced model's residuals.

The design is permuted, and the response and its weights stay. All models are subspaces of the
full one, and are held as coordinates in its basis Q. One product with the inner products then
serves every term, for many permutations at once.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ordplot.analysis.inference.designs.orders import Permutations
from ordplot.analysis.inference.inner_products import Response
from ordplot.numerics.arrays import Array, Seed, divide
from ordplot.numerics.repeat import progress_bar
from ordplot.numerics.threads import thread_count, thread_map
from ordplot.ordination.regression import weighted_basis

_ROUNDING = 1e-13  # of the total sum of squares


@dataclass(frozen=True, eq=False)
class Contrast:
    """What is tested and what is allowed for, as orthonormal columns of coordinates in Q."""

    name: str
    reduced: Array
    tested: Array
    first_axis: bool = False  # whether only the largest eigenvalue of the tested part counts

    @property
    def df(self) -> int:
        """Its degrees of freedom."""
        return 1 if self.first_axis else self.tested.shape[1]


@dataclass(frozen=True, eq=False)
class LinearModel:
    """A response, and the coded columns of the full model."""

    response: Response
    design: Array
    w: Array

    @cached_property
    def basis(self) -> Array:
        """Q."""
        return weighted_basis(self.design, self.w)

    @cached_property
    def _image(self) -> Array:
        return self.response.times(self.basis)

    @cached_property
    def fitted(self) -> Array:
        """Q′·G·Q."""
        return self.basis.T @ self._image

    @cached_property
    def total(self) -> float:
        """The trace of G."""
        return float(self.response.diagonal().sum())

    @property
    def residual(self) -> float:
        """The sum of squares that the full model leaves."""
        return float(self._rounded(self.total - np.trace(self.fitted)))

    @property
    def residual_df(self) -> int:
        """Its degrees of freedom."""
        return len(self.w) - 1 - self.basis.shape[1]

    def contrast(self, name: str, before: list[Array], columns: Array) -> Contrast:
        """What some of the design's columns add to others."""
        reduced = np.hstack([columns[:, :0], *before])
        rank = weighted_basis(reduced, self.w).shape[1] if reduced.size else 0
        both = self.basis.T @ weighted_basis(np.hstack([reduced, columns]), self.w)
        return Contrast(name, both[:, :rank], both[:, rank:])

    def axes(self, whole: Contrast, prefix: str) -> list[Contrast]:
        """Each real axis of a contrast, after those before it."""
        values, vectors = np.linalg.eigh(whole.tested.T @ self.fitted @ whole.tested)
        axes = whole.tested @ vectors[:, ::-1]
        return [
            Contrast(f"{prefix}{a + 1}", np.hstack([whole.reduced, axes[:, :a]]), axes[:, a:], True)
            for a in range(np.count_nonzero(self._rounded(values) > 0))
        ]

    def sum_of_squares(self, contrast: Contrast) -> float:
        """As observed."""
        return float(self._explained(contrast, self.fitted[None], None)[0])

    def permutations(self, count: int, strata: Array | None, seed: Seed) -> Permutations:
        """Orders of the design that do not depend on the order in which the rows were given."""
        squares = self.response.diagonal()[:, None] / self.total
        # Rows that are equally far from the centroid seldom lie alike towards the far ones.
        key = squares + np.pi * self.response.times(squares) / self.total
        return Permutations.of(count, self.design, key[:, 0], strata, seed, self.basis.shape[1])

    def test(
        self, contrasts: list[Contrast], orders: Permutations, n_jobs: int | None, progress: bool
    ) -> tuple[Array, Array]:
        """Each contrast's pseudo-F as observed, and in a row for each permutation."""
        null = [np.empty((0, len(contrasts)))]
        with (
            thread_map(thread_count(n_jobs)) as mapped,
            progress_bar(orders.count, "Permutations", progress) as bar,
        ):
            observed = self._f(contrasts, np.arange(len(self.w))[None])[0]
            for found in mapped(lambda b: self._f(contrasts, orders.orders(b)), orders.batches):
                null.append(found)
                bar.update(len(found))
        return observed, np.vstack(null)

    def _permuted(self, orders: Array) -> tuple[Array, Array | None]:
        """A stack of permuted Q′, and their cross-products if weights spoil their orthogonality."""
        root = np.sqrt(self.w)
        if np.ptp(self.w) == 0:
            return np.ascontiguousarray(self.basis[orders].mT), None
        v = np.ascontiguousarray((self.basis / root[:, None])[orders].mT)
        v -= (v @ self.w / self.w.sum())[..., None]
        v *= root
        return v, v @ v.mT

    def _f(self, contrasts: list[Contrast], orders: Array) -> Array:
        v, gram = self._permuted(orders)
        forms = self.response.forms(v)
        if any(contrast.reduced.size for contrast in contrasts):
            overlap, crossed = v @ self.basis, v @ self._image
        out = np.empty((len(orders), len(contrasts)))
        for j, contrast in enumerate(contrasts):
            left, total, z = forms, self.total, contrast.reduced
            if z.size:  # V·(I − ZZ′)·G·(I − ZZ′)·V′, multiplied out
                b, within = overlap @ z, z.T @ self.fitted @ z
                mixed = (crossed @ z - b @ within / 2) @ b.mT
                left, total = forms - mixed - mixed.mT, total - np.trace(within)
            whole = left if gram is None else np.linalg.solve(gram, left)
            residual = np.maximum(total - np.einsum("kii->k", whole), _ROUNDING * self.total)
            explained = self._explained(contrast, left, gram)
            out[:, j] = divide(explained * self.residual_df, residual * contrast.df)
        return out

    def _explained(self, contrast: Contrast, forms: Array, gram: Array | None) -> Array:
        tested = contrast.tested
        if gram is not None:  # Gram–Schmidt after the reduced model, by a Cholesky factor
            both = np.hstack([contrast.reduced, tested])
            factor = np.linalg.cholesky(both.T @ gram @ both)
            tested = both @ np.linalg.inv(factor).mT[..., contrast.reduced.shape[1] :]
        part = tested.mT @ forms @ tested
        if contrast.first_axis:
            return self._rounded(np.linalg.eigvalsh(part)[:, -1])
        return self._rounded(np.einsum("kii->k", part))

    def _rounded(self, squares: Array) -> Array:
        return np.where(abs(squares) > _ROUNDING * self.total, squares, 0.0)
