"""The pseudo-F of a linear model's terms, under permutation of a reduced model's residuals.

The predictors are permuted, while the response and its weights stay. Every smaller model is a
subspace of the full one, and is held as coordinates in the full model's orthonormal basis Q. One
product with the inner products G then serves every term, for many permutations at once.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ordplot.analysis.inference.blocks import Blocks
from ordplot.analysis.inference.inner_products import InnerProducts
from ordplot.inputs.formulas import Term
from ordplot.numerics.arrays import Array, divide
from ordplot.ordination.regression import weighted_basis

_ROUNDING = 1e-13  # a smaller share of the total sum of squares is taken for zero


@dataclass(frozen=True, eq=False)
class Line:
    """A line of an analysis of variance: what some predictors add to a reduced model.

    Attributes
    ----------
    name
        Its label in the table.
    columns
        The coded predictors that it tests. A permutation must move them for it to have a test.
    reduced, tested
        What is allowed for and what is added, as orthonormal columns of coordinates in Q.
    is_axis
        Whether only the largest eigenvalue of the tested part counts, instead of their sum.
    """

    name: str
    columns: Array
    reduced: Array
    tested: Array
    is_axis: bool = False

    @property
    def df(self) -> int:
        """The line's degrees of freedom, which are 0 if it is aliased with the reduced model."""
        return 1 if self.is_axis else self.tested.shape[1]


@dataclass(frozen=True, eq=False)
class LinearModel:
    """A response and what may explain it.

    Attributes
    ----------
    response
        The inner products of the centred rows, each times the root of its weight.
    weights
        The rows' weights.
    condition, terms
        The coded columns that are allowed for first, and those of each term.
    absorbed
        Blocks whose means have been taken out of the response, and so out of all that explains it.
    """

    response: InnerProducts
    weights: Array
    condition: Array
    terms: dict[Term, Array]
    absorbed: Blocks | None = None

    def within(self, blocks: Blocks, condition: Array, terms: dict[Term, Array]) -> "LinearModel":
        """Make the model of what varies within some blocks, with this condition and these terms."""
        roots = np.sqrt(self.weights)[:, None]

        def without_block_means(weighted: Array) -> Array:
            return roots * blocks.centred(weighted / roots)

        response = self.response.mapped(without_block_means)
        return LinearModel(response, self.weights, condition, terms, blocks)

    @cached_property
    def predictors(self) -> Array:
        """The coded columns of the full model."""
        return np.hstack([self.condition, *self.terms.values()])

    @property
    def n_rows(self) -> int:
        """The number of rows."""
        return len(self.weights)

    @cached_property
    def basis(self) -> Array:
        """Q, an orthonormal basis of the centred and weighted predictors."""
        return self._basis_of(self.predictors)

    @cached_property
    def _response_times_basis(self) -> Array:
        return self.response.times(self.basis)

    @cached_property
    def fitted(self) -> Array:
        """Q′·G·Q, whose trace is the sum of squares that the full model explains."""
        return self.basis.T @ self._response_times_basis

    @cached_property
    def total(self) -> float:
        """The total sum of squares, which is the trace of G."""
        return float(self.response.diagonal().sum())

    @property
    def residual(self) -> float:
        """The sum of squares that the full model leaves."""
        return float(self._without_rounding(self.total - np.trace(self.fitted)))

    @property
    def residual_df(self) -> int:
        """The degrees of freedom that the full model leaves."""
        n_means = 1 if self.absorbed is None else self.absorbed.count
        return self.n_rows - n_means - self.basis.shape[1]

    def line(self, name: str, allowed_for: list[Array], columns: Array) -> Line:
        """Make the line for what some of the predictors' columns add to others."""
        no_columns = columns[:, :0]
        reduced = np.hstack([no_columns, *allowed_for])
        rank = self._basis_of(reduced).shape[1]
        both = self.basis.T @ self._basis_of(np.hstack([reduced, columns]))
        return Line(name, columns, both[:, :rank], both[:, rank:])

    def axis_lines(self, whole: Line, prefix: str) -> list[Line]:
        """Split a line into its axes of positive eigenvalue, each after those before it."""
        values, vectors = np.linalg.eigh(whole.tested.T @ self.fitted @ whole.tested)
        axes = whole.tested @ vectors[:, ::-1]
        n_positive = np.count_nonzero(self._without_rounding(values) > 0)
        lines = []
        for axis in range(n_positive):
            reduced = np.hstack([whole.reduced, axes[:, :axis]])
            name = f"{prefix}{axis + 1}"
            lines.append(Line(name, whole.columns, reduced, axes[:, axis:], is_axis=True))
        return lines

    def sum_of_squares(self, line: Line) -> float:
        """Give the observed sum of squares of a line."""
        return float(self._explained(line, self.fitted[None], None)[0])

    def row_key(self) -> Array:
        """Give each row of the response a number that does not depend on the rows' order."""
        squares = self.response.diagonal()[:, None] / self.total
        # Rows that are equally far from the centroid seldom lie alike towards the far ones. Any
        # irrational factor would do to keep the two parts from cancelling.
        key = squares + np.pi * self.response.times(squares) / self.total
        return key[:, 0]

    def observed_f(self, lines: list[Line]) -> Array:
        """Give the pseudo-F of each line, with nothing permuted."""
        return self.pseudo_f(lines, np.arange(self.n_rows)[None])[0]

    def pseudo_f(self, lines: list[Line], orders: Array) -> Array:
        """Compute the pseudo-F, with a row for each order of the predictors and a column a line.

        F = (SS / df) / (residual SS / residual df). The response is what the line's reduced model
        leaves (Freedman and Lane 1983).
        """
        v, gram = self._permuted_bases(orders)
        forms = self.response.quadratic_forms(v)
        if any(line.reduced.size for line in lines):
            v_q = v @ self.basis
            v_g_q = v @ self._response_times_basis

        f = np.empty((len(orders), len(lines)))
        for position, line in enumerate(lines):
            line_forms = forms
            total = self.total
            if line.reduced.size:
                # With Z the reduced model's basis, V·(I − ZZ′)·G·(I − ZZ′)·V′ = V·G·V′ − M − M′,
                # where M = (V·G·Z − V·Z·(Z′·G·Z) / 2)·(V·Z)′.
                v_z = v_q @ line.reduced
                z_g_z = line.reduced.T @ self.fitted @ line.reduced
                m = (v_g_q @ line.reduced - v_z @ z_g_z / 2) @ v_z.mT
                line_forms = forms - m - m.mT
                total = total - np.trace(z_g_z)
            full_model = line_forms if gram is None else np.linalg.solve(gram, line_forms)
            residual = np.maximum(total - _traces(full_model), _ROUNDING * self.total)
            explained = self._explained(line, line_forms, gram)
            f[:, position] = divide(explained * self.residual_df, residual * line.df)
        return f

    def _basis_of(self, columns: Array) -> Array:
        """Find an orthonormal basis of some centred and weighted columns, in their order."""
        if not columns.size:
            return columns
        if self.absorbed is not None:
            # Starting from each block's first row makes a constant column exactly zero.
            columns = columns - self.absorbed.firsts(columns)[self.absorbed.codes]
            columns = self.absorbed.centred(columns)
        return weighted_basis(columns, self.weights)

    def _permuted_bases(self, orders: Array) -> tuple[Array, Array | None]:
        """Stack V, the permuted Q′, for each order, and give V·V′ too unless it is the identity.

        Unequal weights stay with their rows, so V is centred and weighted anew, and is then no
        longer orthonormal.
        """
        if np.ptp(self.weights) == 0:
            return np.ascontiguousarray(self.basis[orders].mT), None
        root_weights = np.sqrt(self.weights)
        unweighted = self.basis / root_weights[:, None]
        v = np.ascontiguousarray(unweighted[orders].mT)
        if self.absorbed is None:
            v -= (v @ self.weights / self.weights.sum())[..., None]
        else:
            v[:] = self.absorbed.centred(v.reshape(-1, self.n_rows).T).T.reshape(v.shape)
        v *= root_weights
        return v, v @ v.mT

    def _explained(self, line: Line, forms: Array, gram: Array | None) -> Array:
        """Compute a line's sum of squares from each V·G·V′ of a stack."""
        tested = line.tested
        if gram is not None:
            # Make the tested part orthonormal after the reduced model: Gram–Schmidt, by Cholesky.
            both = np.hstack([line.reduced, tested])
            factor = np.linalg.cholesky(both.T @ gram @ both)
            tested = both @ np.linalg.inv(factor).mT[..., line.reduced.shape[1] :]
        part = tested.mT @ forms @ tested
        if line.is_axis:
            return self._without_rounding(np.linalg.eigvalsh(part)[:, -1])
        return self._without_rounding(_traces(part))

    def _without_rounding(self, squares: Array) -> Array:
        return np.where(abs(squares) > _ROUNDING * self.total, squares, 0.0)


def _traces(stack: Array) -> Array:
    return np.einsum("kii->k", stack)
