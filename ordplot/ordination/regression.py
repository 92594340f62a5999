"""The null hypothesis of a constrained fit, as the regression that its tests permute."""

import numpy as np

from ordplot.inputs.formulas import Term
from ordplot.numerics.arrays import Array
from ordplot.numerics.span import independent
from ordplot.numerics.sparse_points import Points, SparsePoints
from ordplot.tags import part, stored


def weighted_basis(x: Array, w: Array) -> Array:
    """Find orthonormal columns that span √w times the centred columns of x, in their order."""
    centred = x - w @ x / w.sum()
    basis, _ = np.linalg.qr(np.sqrt(w)[:, None] * centred[:, independent(centred, x)])
    return basis


@part("regression")
class Regression:
    """The regression of a constrained fit, which its permutation tests repeat.

    The weights stay with the rows, so a shuffled design is centred and weighted afresh.

    Attributes
    ----------
    y
        The centred points times √w, with the condition still in them.
    w
        The weights of the rows.
    condition
        The condition's columns, coded but not centred. There may be none.
    terms
        The columns of each term of the constraints, coded in the same way.
    names, variables
        The name of each term, and the variables that it is made of.
    signs
        −1 for each imaginary column of y, and otherwise +1.
    """

    y: Points = stored("y", shape="rows columns")
    w: Array = stored("w", shape="rows")
    condition: Array = stored("condition", shape="rows any")
    terms: tuple[Array, ...] = stored("terms", shape="terms")
    names: tuple[str, ...] = stored("names", shape="terms")
    variables: tuple[Term, ...] = stored("variables", shape="terms")
    signs: Array | None = stored("signs", shape="columns", default=None)
    name = "Pseudo-F"
    hypothesis = "The table is unrelated to the constraints."

    def inertia(self, y: Points) -> float:
        """Give the sum of squares of y, in which imaginary columns count against the rest."""
        if isinstance(y, SparsePoints):
            return float(y.row_squares().sum())
        squares = np.einsum("ij,ij->j", y, y)
        return float(squares.sum() if self.signs is None else squares @ self.signs)

    def is_consistent(self) -> bool:
        """Check that each saved term is a matrix of numbers, with the rows of the response."""
        return all(
            term.ndim == 2 and len(term) == len(self.w) and term.dtype.kind in "biuf"
            for term in self.terms
        )
