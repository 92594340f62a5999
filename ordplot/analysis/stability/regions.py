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
    """The inside of a Regions. Each is dx·shape⁻¹·dx′ ≤ 1 on the fit's leading standard axes."""

    fit: Ordination
    side: str
    shapes: Array
    title: str
    replicates: Array | None = None  # on the same axes
    sliced: bool = False  # whether a plane shows a region's cut through its element, or its shadow

    @property
    def labels(self) -> pd.Index:
        """Of the fitted elements."""
        return core_of(self.fit).side(self.side).blocks[0].notes.index

    def projection(self, core: Core, plane: list[int]) -> Array:
        """From the leading standard axes to a plane of this fit, or of a verb's result on it.

        There is one matrix for each element if some move with the rows and others do not.
        """
        fitted, shown = core_of(self.fit).side(self.side).blocks, core.side(self.side).blocks
        if not shown or not np.array_equal(fitted[0].standard, shown[0].standard):
            raise InputError(
                "These regions belong to another fit. Compute them from the plotted one."
            )
        basis, k = core.basis, self.shapes.shape[1]
        if (basis.turn if self.side == "rows" else basis.dual)[k:, plane].any():
            raise InputError(f"The regions cover only the first {k} axes. Raise their n_axes.")
        return self._to_view(core, plane)

    def _to_view(self, core: Core, axes: list[int] | Array) -> Array:
        basis, k = core.basis, self.shapes.shape[1]
        as_rows, as_cols = (
            basis.singular[:k, None] ** share * turn[:k, axes]
            for share, turn in zip(basis.conference, (basis.turn, basis.dual), strict=True)
        )
        if self.side == "rows":
            return as_rows
        centroids = core.cols.blocks[0].centroids
        return (
            as_cols if centroids is None else np.where(centroids[:, None, None], as_rows, as_cols)
        )

    def outlines(self, core: Core, plane: list[int]) -> Array:
        """Elements × points × 2, on such a plane."""
        projection, basis = self.projection(core, plane), core.basis
        if self.sliced:
            back = basis.dual[:, plane] / basis.singular[:, None] ** basis.conference[0]
            back = back[: len(projection)]
            shapes = np.linalg.inv(back.T @ np.linalg.inv(self.shapes) @ back)
        else:
            shapes = projection.mT @ self.shapes @ projection
        return ellipse(basis.coords(core.side(self.side).blocks[0], self.side)[:, plane], shapes)

    def replicates_frame(self) -> pd.DataFrame:
        """The replicates as a tidy frame, on the fit's own axes."""
        assert self.replicates is not None
        count, _, k = self.replicates.shape
        basis, of_rows = core_of(self.fit).basis, self.side == "rows"
        turn = (basis.turn if of_rows else basis.dual)[:k]
        shown = turn.any(axis=0)
        placed = self.replicates[:, :, None] @ self._to_view(
            core_of(self.fit), np.flatnonzero(shown)
        )
        coords = placed.reshape(-1, shown.sum())
        frame = pd.DataFrame(coords, columns=np.array(self.fit.axes)[shown])
        frame.insert(0, "name", np.tile(self.labels, count))
        frame.insert(0, "replicate", np.repeat(np.arange(count), len(self.labels)))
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
        ellipses, core = self._ellipses, core_of(self._ellipses.fit)
        outlines = ellipses.outlines(core, core.basis.plane(axes))
        x, y = outlines.reshape(-1, 2).T
        return pd.DataFrame({"name": ellipses.labels.repeat(outlines.shape[1]), "x": x, "y": y})

    def __deepcopy__(self, memo: object) -> "Regions":
        return self

    def __repr__(self) -> str:
        ellipses = self._ellipses
        return f"{ellipses.title}, for {len(ellipses.shapes):,} {ellipses.side}"


def ellipses_of(regions: Regions) -> Ellipses:
    """The inside of a Regions."""
    return regions._ellipses  # noqa: SLF001


def shown_on(regions: Result, fit: Ordination) -> Result:
    """The same regions, to be drawn on a verb's result on their fit."""
    return replace(regions, _ellipses=replace(ellipses_of(regions), fit=fit))


def normal_shapes(replicates: Array, level: float) -> Array:
    """Each element's covariance over the replicates, times Hotelling's T² quantile for a plane.

    On a single axis the quantile is Student's t², which gives an interval.
    """
    from scipy.special import stdtrit

    centred, df = replicates - replicates.mean(axis=0), len(replicates) - 1
    if replicates.shape[2] == 1:
        return stdtrit(df, (1 + level) / 2) ** 2 / df * np.sum(centred**2, axis=0)[:, :, None]
    return np.expm1(-2 * np.log1p(-level) / (df - 1)) * np.einsum("rna,rnb->nab", centred, centred)
