"""How well some axes show each row and column."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from ordplot.analysis.coordinates import axis_positions
from ordplot.errors import listing, warn
from ordplot.numerics.arrays import Array, divide
from ordplot.ordination.ordination import Ordination, core_of
from ordplot.ordination.side import Block
from ordplot.remedies import Option

_ROUNDING = 1e-6


def quality(fit: Ordination, axes: Sequence[int | str] | None = None) -> pd.DataFrame:
    """Each element's cos², contribution and adequacy on some axes, whatever the conference.

    ``cos2``, or predictivity, is the share of its squared distance from the origin that these
    axes show. It can pass 1 under negative eigenvalues, and in a constrained fit, whose rows
    may be fitted values, and whose residual axes are not at right angles to the rest.

    Where the method has no larger space (`smacof`, `nmds`, `tsne`) that distance is the one in
    the map itself: use `stress_per_point` to judge such a fit. For an embedded variable it is R².

    ``contribution`` is its share of the axes' inertia, and sums to 1 over a side. ``adequacy`` is
    its leverage, the diagonal of V·V′ on these axes, and sums to their number. Supplementary
    elements, constraints and a second set of variables have 0 for those two.

    Parameters
    ----------
    fit : Ordination
    axes : sequence, optional
        By default all axes of a map, and the first two of a decomposition.

    Returns
    -------
    pandas.DataFrame
        Rows and then columns, by label, with ``side`` ("rows" or "cols") to tell them apart.

    Examples
    --------
    >>> measures = op.quality(op.pca(op.datasets.load("diabetes"), scale=True))
    >>> round(float(measures.query("side == 'cols'")["adequacy"].sum()), 6)
    2.0
    """
    core = core_of(fit, "quality")
    plane = axis_positions(fit, axes)
    sides = [side for side in ("rows", "cols") if len(core.side(side).notes)]
    measures = pd.concat([side_quality(fit, side, plane) for side in sides or ["rows"]])
    above_one = measures["cos2"] > 1 + _ROUNDING
    if above_one.any() and core.model.geometry.n_constrained:
        warn(
            f"cos² passes 1 for {listing(measures.index[above_one])}. A row's fitted values can "
            "lie further out than the row, and residual axes are not at right angles to "
            "constrained ones. For a true share, take constrained axes alone, with ",
            Option("site_scores", "wa"),
            ".",
        )
    return measures


def side_quality(fit: Ordination, side: str, plane: list[int]) -> pd.DataFrame:
    """Compute `quality` for one side, on the axes at the positions in `plane`."""
    elements = core_of(fit).side(side)
    values = elements.gather([_of_block(fit, side, block, plane) for block in elements.blocks])
    frame = pd.DataFrame(values, elements.notes.index, ["cos2", "contribution", "adequacy"])
    frame.insert(0, "side", side)
    return frame


def _of_block(fit: Ordination, side: str, block: Block, plane: list[int]) -> Array:
    """Compute the three columns of cos², contribution and adequacy for a block's elements."""
    core = core_of(fit)
    basis = core.basis
    turns_with_rows = side == "rows" or block.moves_with_rows
    directions = (basis.turn if turns_with_rows else basis.dual)[:, plane]
    is_gradient = block.role == "gradient"
    principal = block.standard if is_gradient else block.standard * basis.singular
    shown = _squares_in_span(principal, directions)
    standard = block.standard
    inertia = shown
    if block.centroids is not None:
        # A centroid is seen among the rows, but weighs on the axes as its indicator does.
        among_rows = _squares_in_span(principal, basis.turn[:, plane])
        shown = np.where(block.centroids, among_rows, shown)
        standard = block.as_loadings(basis.singular).standard
        inertia = _squares_in_span(standard * basis.singular, directions)

    whole = block.whole_squares()
    if whole is None:
        whole = np.sum(principal**2, axis=1)
    cos2 = divide(shown, whole)
    if is_gradient and block.r2 is not None:
        cos2 = cos2 * block.r2
    made_the_axes = block is core.side(side).blocks[0] and not block.supplementary
    if not made_the_axes:
        return np.column_stack([cos2, np.zeros((len(shown), 2))])

    mass = np.ones(len(shown)) if block.mass is None else block.mass
    contribution = divide(mass * inertia, mass @ inertia)
    orthonormal, _ = np.linalg.qr(np.sqrt(mass)[:, None] * standard @ directions)
    leverage = np.sum(orthonormal**2, axis=1)
    return np.column_stack([cos2, contribution, leverage])


def _squares_in_span(points: Array, directions: Array) -> Array:
    """Give each point's squared length once projected on some directions, which may be oblique."""
    orthonormal, _ = np.linalg.qr(directions)
    return np.sum((points @ orthonormal) ** 2, axis=1)
