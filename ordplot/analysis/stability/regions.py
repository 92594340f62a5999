"""Ellipses about a fit's elements, kept in its standard axes so that they follow any verb."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import TypeVar

import numpy as np
import pandas as pd

from ordplot.errors import InputError
from ordplot.numerics.arrays import Array
from ordplot.numerics.shapes import ellipse
from ordplot.ordination.core import Core
from ordplot.ordination.ordination import Ordination, core_of

Result = TypeVar("Result", bound="Regions")


@dataclass(frozen=True, eq=False, repr=False)
class Ellipses:
    """The data inside a `Regions`.

    Attributes
    ----------
    fit, side
        The fit, and the side whose fitted elements have the regions.
    shapes
        A matrix S for each element. Its region is dx·S⁻¹·dx′ ≤ 1 on the leading standard axes.
    title
        What the regions are, for a legend or a caption.
    replicates
        The places of the elements in each refit, on the same axes, if there were refits.
    sliced
        Whether a plane shows a region's cut through its element. Otherwise it shows its shadow.
    """

    fit: Ordination
    side: str
    shapes: Array
    title: str
    replicates: Array | None = None
    sliced: bool = False

    @property
    def labels(self) -> pd.Index:
        """The labels of the fitted elements."""
        return core_of(self.fit).side(self.side).blocks[0].notes.index

    def projection(self, core: Core, plane: list[int]) -> Array:
        """Give the matrix from the leading standard axes to a plane that is being shown.

        `core` is that of this fit, or of a verb's result on it. There is one matrix for each
        element if some move with the rows and others do not.
        """
        fitted = core_of(self.fit).side(self.side).blocks
        shown = core.side(self.side).blocks
        if not shown or not np.array_equal(fitted[0].standard, shown[0].standard):
            raise InputError(
                "These regions belong to another fit. Compute them from the plotted one."
            )
        n_axes = self.shapes.shape[1]
        if self._turn(core)[n_axes:, plane].any():
            raise InputError(f"The regions cover only the first {n_axes} axes. Raise their n_axes.")
        return self._to_view(core, plane)

    def _turn(self, core: Core) -> Array:
        """Give the rotation that the verbs have applied to this side."""
        return core.basis.turn if self.side == "rows" else core.basis.dual

    def _to_view(self, core: Core, axes: list[int] | Array) -> Array:
        basis = core.basis
        n_axes = self.shapes.shape[1]
        singular = basis.singular[:n_axes, None]
        row_share, col_share = basis.conference
        as_rows = singular**row_share * basis.turn[:n_axes, axes]
        if self.side == "rows":
            return as_rows
        as_cols = singular**col_share * basis.dual[:n_axes, axes]
        is_centroid = core.cols.blocks[0].centroids
        if is_centroid is None:
            return as_cols
        return np.where(is_centroid[:, None, None], as_rows, as_cols)

    def outlines(self, core: Core, plane: list[int]) -> Array:
        """Trace the regions on a plane that is being shown, as elements × points × 2."""
        basis = core.basis
        projection = self.projection(core, plane)
        if self.sliced:
            # With B the way back from the plane to the standard axes, the cut is (B′·S⁻¹·B)⁻¹.
            back = basis.dual[:, plane] / basis.singular[:, None] ** basis.conference[0]
            back = back[: len(projection)]
            shapes = np.linalg.inv(back.T @ np.linalg.inv(self.shapes) @ back)
        else:
            shapes = projection.mT @ self.shapes @ projection
        centers = basis.coords(core.side(self.side).blocks[0], self.side)[:, plane]
        return ellipse(centers, shapes)

    def replicates_frame(self) -> pd.DataFrame:
        """Lay out the replicates as a tidy frame, on the fit's own axes."""
        assert self.replicates is not None
        n_replicates, n_elements, n_axes = self.replicates.shape
        core = core_of(self.fit)
        axes = np.flatnonzero(self._turn(core)[:n_axes].any(axis=0))
        coords = self.replicates[:, :, None] @ self._to_view(core, axes)
        frame = pd.DataFrame(coords.reshape(-1, len(axes)), columns=np.array(self.fit.axes)[axes])
        frame.insert(0, "name", np.tile(self.labels, n_replicates))
        frame.insert(0, "replicate", np.repeat(np.arange(n_replicates), n_elements))
        return frame


@dataclass(frozen=True, eq=False, repr=False)
class Regions:
    """An ellipse for each row or column, from `stress_ellipses`, `bootstrap` or `jackknife`.

    Add them to a biplot with `geom_confidence_ellipse`, or draw them with `autoplot`, which takes
    the arguments of `biplot`.

    Examples
    --------
    >>> regions = op.stress_ellipses(op.smacof(op.datasets.load("gruijter")), 0.1)
    >>> list(regions.outline())
    ['name', 'x', 'y']
    """

    _ellipses: Ellipses

    def outline(self, axes: Sequence[int | str] = (1, 2)) -> pd.DataFrame:
        """The closed outlines on two axes of the fit, as a frame of ``name``, ``x`` and ``y``."""
        ellipses = self._ellipses
        core = core_of(ellipses.fit)
        outlines = ellipses.outlines(core, core.basis.plane(axes))
        x, y = outlines.reshape(-1, 2).T
        return pd.DataFrame({"name": ellipses.labels.repeat(outlines.shape[1]), "x": x, "y": y})

    def __deepcopy__(self, memo: object) -> "Regions":
        return self

    def __repr__(self) -> str:
        ellipses = self._ellipses
        return f"{ellipses.title}, for {len(ellipses.shapes):,} {ellipses.side}"


def ellipses_of(regions: Regions) -> Ellipses:
    """Get the data inside a `Regions`."""
    return regions._ellipses  # noqa: SLF001


def shown_on(regions: Result, fit: Ordination) -> Result:
    """Copy the regions, to be drawn on a verb's result on their fit."""
    return replace(regions, _ellipses=replace(ellipses_of(regions), fit=fit))


def normal_shapes(replicates: Array, level: float) -> Array:
    """Multiply each element's covariance over replicates by Hotelling's T² quantile for a plane.

    On a single axis the quantile is Student's t², which gives an interval.
    """
    from scipy.special import stdtrit

    centred = replicates - replicates.mean(axis=0)
    df = len(replicates) - 1
    if replicates.shape[2] == 1:
        t_squared = stdtrit(df, (1 + level) / 2) ** 2
        return t_squared / df * np.sum(centred**2, axis=0)[:, :, None]
    # In two dimensions T² / df has the closed form (1 − level)^(−2 / (df − 1)) − 1.
    t_squared_over_df = np.expm1(-2 * np.log1p(-level) / (df - 1))
    return t_squared_over_df * np.einsum("rna,rnb->nab", centred, centred)
