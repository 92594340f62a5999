"""Gower's calibration: where the values of a variable lie along its axis."""

import numpy as np

from ordplot.errors import InputError
from ordplot.numerics.arrays import Array
from ordplot.plot.grammar.view import View


def calibration(view: View, side: str, interpolative: bool) -> tuple[Array, Array, Array]:
    """Each element's vector b in the plane, with its variable's center and spread.

    Predictive: a point y of the other side has the fitted value center + spread·(y·b).
    Interpolative: a point is the sum over the variables of b·(value − center) / spread.
    Neither depends on the elements' own share of the inertia, nor on their stretch.
    """
    basis, elements = view.core.basis, view.core.side(side)
    other = basis.conference[side == "rows"]
    own_turn, other_turn = (basis.turn, basis.dual) if side == "rows" else (basis.dual, basis.turn)
    parts = []
    for block in elements.blocks:
        if interpolative:
            usable = (
                block.role == "vector"
                and not block.supplementary
                and view.core.model.geometry.interpolates
            )
            parts.append(
                usable * block.standard @ (basis.singular[:, None] ** (other - 1) * other_turn)
            )
        else:
            power = (block.role != "gradient") - other
            parts.append(block.standard @ (basis.singular[:, None] ** power * own_turn))
    vectors = elements.gather(parts, np.empty((0, len(basis.singular))))[:, view.plane]
    if not vectors.any():
        raise InputError(
            f"This fit ({view.core.model.title}) has no {side} that can be calibrated in this way. "
            "Interpolation needs pca or svd; for predictive axes add some with embed_variables."
        )
    if side == "rows":  # the columns that they are read against are stretched
        vectors = vectors * view.factors.get("vector", 1.0) ** (1 if interpolative else -1)
    return (
        vectors,
        np.nan_to_num(elements.each("center")),
        np.nan_to_num(elements.each("spread"), nan=1.0),
    )
