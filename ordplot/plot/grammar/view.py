"""A view is a fit as one figure sees it: two axes (or more), and a stretch of the columns."""

from collections.abc import Collection
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from ordplot.analysis.quality.elements import side_quality
from ordplot.errors import InputError, check_positive, listing, warn
from ordplot.numerics.arrays import Array
from ordplot.ordination.annotation import selection
from ordplot.ordination.core import Core
from ordplot.ordination.ordination import Ordination, core_of
from ordplot.plot.grammar.outliers import far_from_bulk
from ordplot.plot.grammar.sides import Elements
from ordplot.remedies import Option

NAMES = "_name"  # the column that labels read by default
MEASURES = ("cos2", "contribution")  # of how well the plane shows an element

# A category with one of these names says nothing without its variable's name.
_VAGUE = {"yes", "no", "true", "false", "none", "other", "low", "medium", "high"}
# Nor does one that is a mere number or letter, which this pattern does not match.
_WORD = r"[A-Za-z].|.[A-Za-z]|[^\x00-\x7f]"
# A table within both limits is cheap enough to be copied into every frame.
_FEW_VARIABLES = 200
_FEW_CELLS = 200_000

# The automatic stretch.
_CLOUD_QUANTILE = 0.99  # the cloud's edge, which a few outliers should not set
_LEAST_ROUNDNESS = 0.8  # a flat cloud counts as having this share of its length as its width
_FILLED_SHARE = 0.95  # of the way to the edge, which the longest arrow goes
_NEGLIGIBLE_STRETCH = (0.9, 1.2)  # within this range it is not worth a second scale
_SIMILAR_STRETCHES = (0.8, 1.4)  # two kinds of arrow share one, if their ratio is in this range


@dataclass(frozen=True, eq=False)
class View:
    """A view is a fit seen on some of its axes, with its columns stretched.

    Attributes
    ----------
    fit : Ordination
    plane : list of int
        The positions of the axes, counted from 0.
    stretch : float or "auto"
        The factor by which the columns are drawn longer. "auto" makes the arrows fill the cloud.
    """

    fit: Ordination
    plane: list[int]
    stretch: float | str
    reach: float = 1  # the share of an automatic stretch that is used
    shows_bulk: bool = False  # whether a few far points may be left beyond the frame

    def __post_init__(self) -> None:
        if self.stretch != "auto":
            check_positive("stretch (unless it is 'auto')", self.stretch)

    def __deepcopy__(self, memo: Any) -> "View":
        return self

    @property
    def core(self) -> Core:
        """Return the inside of the fit."""
        return core_of(self.fit)

    @property
    def axes(self) -> list[str]:
        """Return the names of the two axes."""
        return [self.fit.axes[a] for a in self.plane]

    @property
    def titles(self) -> list[str]:
        """Return the titles of the axes, such as "PC1 (68.8%)"."""
        if self.core.model.call.name == "dca":  # It has no shares, and its lengths have a unit.
            return [f"{axis} (SD of turnover)" for axis in self.axes]
        shares = self.fit.explained
        if shares is None:
            return self.axes
        return [f"{axis} ({shares[axis]:.1%})" for axis in self.axes]

    def roles(self, side: str) -> Array:
        """Give each element's role, such as "point", "vector" or "gradient"."""
        return self.core.side(side).each("role", "U8")

    def arrows(self, side: str) -> Array:
        """Mark the elements that are read as directions."""
        roles = self.roles(side)
        return (roles == "vector") | (roles == "gradient")

    def fitted(self, side: str) -> tuple[Array, Array]:
        """Locate the shown elements that were fitted: in the side's frame, and in the fit."""
        elements = self.core.side(side)
        in_fit = np.arange(elements.size) if elements.keep is None else elements.keep
        n_fitted = len(elements.blocks[0].standard) if elements.blocks else 0
        in_frame = np.flatnonzero(in_fit < n_fitted)  # the first block is the fitted one
        return in_frame, in_fit[in_frame]

    @cached_property
    def points(self) -> Array:
        """Return the rows in the plane."""
        return self.core.coords("rows")[:, self.plane]

    @cached_property
    def factors(self) -> dict[str, float]:
        """Return the stretch of each role of the columns. Centroids stay among their rows."""
        roles = self.roles("cols")
        present = [role for role in ("vector", "point", "gradient") if role in roles]
        if self.stretch != "auto":
            return dict.fromkeys(present, float(self.stretch))
        tips = self.core.coords("cols")[:, self.plane]
        clouds = {"vector": self.points, "gradient": self._all_points()}
        if self.beyond is not None:
            clouds["gradient"] = clouds["gradient"][~self.beyond]
        factors = {
            role: self._filling_stretch(tips[roles == role], clouds[role])
            for role in present
            if role != "point"
        }
        if len(factors) == 2:
            low, high = _SIMILAR_STRETCHES
            if low < factors["gradient"] / factors["vector"] < high:
                factors["gradient"] = factors["vector"]
        return factors

    def _all_points(self) -> Array:
        """List the rows, and after them the columns that are points, with no stretch."""
        columns = self.core.coords("cols")[:, self.plane]
        return np.vstack([self.points, columns[~self.arrows("cols")]])

    @cached_property
    def beyond(self) -> Array | None:
        """Return which of the rows and point columns are left beyond the frame, or None for none.

        Only a map of two sets of points leaves any. There a rare category or an odd row is far out
        because its mass is small, whereas in a PCA a far row is a finding.
        """
        has_two_sets = (self.core.cols.own & (self.roles("cols") == "point")).any()
        if not self.shows_bulk or not has_two_sets or self.stretch != "auto":
            return None
        return far_from_bulk(self._all_points())

    @property
    def stretch_note(self) -> str | None:
        """Write a sentence on the stretches, for a figure that has no scale to show them on."""
        distinct = dict.fromkeys(self.factors.values())
        stretches = [f"×{factor:g}" for factor in distinct if factor != 1]
        if not stretches:
            return None
        return f"Arrows are stretched {' and '.join(stretches)}."

    def _filling_stretch(self, tips: Array, cloud: Array) -> float:
        """Find the stretch, to two digits, at which these arrows just fill a cloud of points.

        The cloud is taken as an ellipse about the origin, so the arrows' signs do not matter.
        """
        if not tips.any() or not cloud.any():
            return 1.0
        radii = np.quantile(abs(cloud), _CLOUD_QUANTILE, axis=0)
        least_radius = _LEAST_ROUNDNESS * radii.max()
        if least_radius == 0:  # nearly every row is at the origin
            least_radius = abs(cloud).max()
        radii = np.maximum(radii, least_radius)
        longest = np.linalg.norm(tips / radii, axis=1).max()
        factor = _FILLED_SHARE / longest * self.reach
        low, high = _NEGLIGIBLE_STRETCH
        if low < factor < high:
            return 1.0
        return float(f"{factor:.2g}")

    def stretches(self, side: str) -> Array:
        """Give each element's stretch, which for a row is always 1."""
        roles = self.roles(side)
        stretches = np.ones(len(roles))
        if side == "cols":
            for role, factor in self.factors.items():
                stretches[roles == role] = factor
        return stretches

    @cached_property
    def bounds(self) -> Array:
        """Return the least and greatest x and y of all elements and the origin."""
        everything = np.vstack([self.points, self.places("cols"), np.zeros((1, len(self.plane)))])
        return np.array([everything.min(axis=0), everything.max(axis=0)])

    def variables(self, side: str) -> pd.Index:
        """List the fitted variables that a mapping of this side may name."""
        blocks = self.core.side(side).blocks
        return blocks[0].table.variables if blocks and blocks[0].table else pd.Index([])

    def columns(self, side: str) -> set[str]:
        """Collect every name that a mapping of this side may use."""
        names = [*self.core.side(side).notes.columns, *self.variables(side)]
        return {*self.fit.axes, "name", "supplementary", *MEASURES, *map(str, names)}

    def whole(self, side: str, mentioned: Collection[str] = ()) -> pd.DataFrame:
        """Make a side's tidy frame, with the further columns that a mapping may name.

        The fitted variables are all added if they are few. Otherwise they, like the names and the
        measures, are added only if they are `mentioned`.
        """
        frame = self.core.tidy(side).rename(columns=str)
        names = self.variables(side)
        is_small = len(names) <= _FEW_VARIABLES and len(names) * len(frame) <= _FEW_CELLS
        added = {}
        for name in names:
            if str(name) not in frame and (is_small or str(name) in mentioned):
                added[str(name)] = self.core.side(side).variable(name)
        if NAMES in mentioned:
            added[NAMES] = self.names(side)
        for name in MEASURES:
            if name in mentioned and name not in frame and name not in added:
                added[name] = self.measure(side, name)
        if not added:
            return frame
        return pd.concat([frame, pd.DataFrame(added, frame.index)], axis=1)

    def names(self, side: str) -> Any:
        """Give each element's name. A category goes without its variable's, unless it is vague."""
        notes = self.core.side(side).notes
        if "name" in notes:
            return notes["name"].array
        if side == "rows" or "variable" not in notes:
            return notes.index
        full = notes.index.astype(str)
        pairs = zip(full, notes["variable"], strict=True)
        short = pd.Index([name.removeprefix(f"{variable}: ") for name, variable in pairs])
        is_vague = short.duplicated(keep=False) | short.str.lower().isin(_VAGUE)
        is_word = short.str.contains(_WORD)
        return np.where(is_vague | ~is_word, full, short)

    def measure(self, side: str, name: str) -> Array:
        """Compute each element's cos² or contribution on these axes."""
        if not len(self.core.side(side).notes):
            return np.empty(0)
        return side_quality(self.fit, side, list(dict.fromkeys(self.plane)))[name].to_numpy()

    def places(self, side: str) -> Array:
        """Give the places at which a side's elements are drawn, after any stretch."""
        if side == "rows":
            return self.points
        return self.core.coords(side)[:, self.plane] * self.stretches(side)[:, None]

    def chosen(self, elements: Elements, frame: pd.DataFrame) -> Array:
        """Mark the lines of a side's whole frame that a layer draws."""
        keep = np.ones(len(frame), dtype=bool)
        for condition in elements.conditions:
            keep &= selection(frame, condition)
        if elements.mark is not None:
            wants_arrows = elements.mark == "arrow"
            of_kind = keep & (self.arrows(elements.side) == wants_arrows)
            if elements.insist or of_kind.any():
                keep = of_kind
        if elements.side == "cols":
            self._warn_of_unembedded(frame, keep)
        return keep

    def _warn_of_unembedded(self, frame: pd.DataFrame, is_drawn: Array) -> None:
        """Warn of drawn external variables that were fitted to other axes, and so are 0 here."""
        lacks_axis = (frame[self.axes] == 0).any(axis=1) & frame["supplementary"]
        is_unembedded = is_drawn & lacks_axis.to_numpy() & (self.roles("cols") == "gradient")
        if is_unembedded.any():
            warn(
                f"{listing(frame.index[is_unembedded])} were not embedded on both of these axes. "
                "Call embed_variables with ",
                Option("axes", tuple(self.axes)),
                ".",
            )

    def unit_shape(self) -> Array:
        """Give the matrix of the ellipse on which perfectly shown standardised variables end.

        Such a variable is a unit vector u in the space of all axes. It is drawn at uM, where
        M = length × singular^(power − 1) × turn, so the ellipse's matrix is MᵀM.
        """
        basis = self.core.basis
        length = self.core.model.geometry.unit
        row_power, column_power = basis.conference
        if length is not None and self.arrows("rows").any():
            power, turn = row_power, basis.turn
        elif length is not None and "vector" in self.factors:
            power, turn = column_power, basis.dual
            length = length * self.factors["vector"]
        elif "gradient" in self.factors:
            power, turn = 1, basis.dual
            length = self.factors["gradient"]
            gradients = [block for block in self.core.cols.blocks if block.role == "gradient"]
            if any(block.length is None for block in gradients):
                power, turn = 1 + row_power, basis.turn
                length = length / basis.singular[0] ** row_power
        else:
            raise InputError(
                f"This fit ({self.core.model.title}) has no standardised variables to give the "
                "unit circle a size. Give geom_unit_circle a radius."
            )
        axis_lengths = np.reshape(length, (-1, 1)) * basis.singular[:, None] ** (power - 1.0)
        to_plane = axis_lengths * turn[:, self.plane]
        return to_plane.T @ to_plane
