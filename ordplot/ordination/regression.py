"""The null hypothesis of a constrained fit, as the regression that its tests permute."""

import numpy as np

from ordplot.inputs.terms import Term
from ordplot.numerics.arrays import Array
from ordplot.numerics.span import independent
from ordplot.tags import part, stored


def weighted_basis(x: Array, w: Array) -> Array:
    """Orthonormal columns that span √w times the centred columns of x, in their order."""
    centred = x - w @ x / w.sum()
    return np.linalg.qr(np.sqrt(w)[:, None] * centred[:, independent(centred, x)])[0]


@part("regression")
class Regression:
    """The weights stay with the rows, so a shuffled design is centred and weighted afresh."""

    # the centred points times √w, with the condition still in them
    y: Array = stored("y", shape="rows columns")
    w: Array = stored("w", shape="rows")
    # coded and not centred, as the terms are; it may have no columns
    condition: Array = stored("condition", shape="rows any")
    terms: tuple[Array, ...] = stored("terms", shape="terms")
    names: tuple[str, ...] = stored("names", shape="terms")
    variables: tuple[Term, ...] = stored("variables", shape="terms")
    # −1 for each imaginary column of y, and otherwise +1
    signs: Array | None = stored("signs", shape="columns", default=None)
    name = "Pseudo-F"
    hypothesis = "The table's rows are unrelated to the constraints."

    def inertia(self, y: Array) -> float:
        """The sum of squares, in which imaginary columns count against the rest."""
        squares = np.einsum("ij,ij->j", y, y)
        return float(squares.sum() if self.signs is None else squares @ self.signs)

    def is_consistent(self) -> bool:
        """Check that each saved term is a matrix of numbers, with the rows of the response."""
        return all(
            term.ndim == 2 and len(term) == len(self.y) and term.dtype.kind in "biuf"
            for term in self.terms
        )
