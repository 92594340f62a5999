"""Gower's calibration finds where the values of a variable lie along its axis."""

import numpy as np

from ordplot.errors import InputError
from ordplot.numerics.arrays import Array
from ordplot.plot.grammar.view import View


def calibration(view: View, side: str, interpolative: bool) -> tuple[Array, Array, Array]:
    """Give each element's vector b in the plane, with its variable's center and spread.

    Predictive: a point y of the other side has the fitted value center + spread·(y·b).
    Interpolative: a point is the sum over the variables of b·(value − center) / spread.
    Neither depends on the elements' own share of the inertia, nor on their stretch.
    """
    basis = view.core.basis
    elements = view.core.side(side)
    singular = basis.singular[:, None]
    # The other side is drawn at standard × singular^other_power × other_turn.
    if side == "rows":
        other_power = basis.conference[1]
        own_turn, other_turn = basis.turn, basis.dual
    else:
        other_power = basis.conference[0]
        own_turn, other_turn = basis.dual, basis.turn

    parts = []
    for block in elements.blocks:
        if interpolative:
            is_fitted_variable = block.role == "vector" and not block.supplementary
            standard = block.standard
            if not (is_fitted_variable and view.core.model.geometry.interpolates):
                standard = 0.0 * standard
            parts.append(standard @ (singular ** (other_power - 1) * other_turn))
        else:
            # The two sides' powers must add up to 1, or to 0 for a gradient, which was regressed
            # on the standard coordinates.
            total_power = 0 if block.role == "gradient" else 1
            parts.append(block.standard @ (singular ** (total_power - other_power) * own_turn))
    no_vectors = np.empty((0, len(singular)))
    vectors = elements.gather(parts, no_vectors)[:, view.plane]
    if not vectors.any():
        raise InputError(
            f"This fit ({view.core.model.title}) has no {side} that can be calibrated in this way. "
            "Interpolation needs pca or svd; for predictive axes add some with embed_variables."
        )
    if side == "rows":  # the columns that they are read against are stretched
        stretch = view.factors.get("vector", 1.0)
        exponent = 1 if interpolative else -1
        vectors = vectors * stretch**exponent
    centers = np.nan_to_num(elements.each("center"))
    spreads = np.nan_to_num(elements.each("spread"), nan=1.0)
    return vectors, centers, spreads
