"""A fit as one figure sees it: two axes (or more), and a stretch of the columns."""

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
from ordplot.plot.grammar.sides import Elements

NAMES = "_name"  # the column that labels read by default
_VAGUE = {"yes", "no", "true", "false", "none", "other", "low", "medium", "high"}
MEASURES = ("cos2", "contribution")
_SMALL_TABLE = 200_000


@dataclass(frozen=True, eq=False)
class View:
    """`stretch` is a number, or "auto" to make the arrows fill the cloud of rows."""

    fit: Ordination
    plane: list[int]
    stretch: float | str
    reach: float = 1  # the share of an automatic stretch that is used

    def __post_init__(self) -> None:
        if self.stretch != "auto":
            check_positive("stretch (unless it is 'auto')", self.stretch)

    def __deepcopy__(self, memo: Any) -> "View":
        return self

    @property
    def core(self) -> Core:
        """The inside of the fit."""
        return core_of(self.fit)

    @property
    def axes(self) -> list[str]:
        """The names of the two axes."""
        return [self.fit.axes[a] for a in self.plane]

    @property
    def titles(self) -> list[str]:
        """'PC1 (68.8%)'."""
        shares = self.fit.explained
        return [a if shares is None else f"{a} ({shares[a]:.1%})" for a in self.axes]

    def roles(self, side: str) -> Array:
        """Each element's role."""
        return self.core.side(side).each("role", "U8")

    def arrows(self, side: str) -> Array:
        """Which elements are read as directions."""
        roles = self.roles(side)
        return (roles == "vector") | (roles == "gradient")

    def fitted(self, side: str) -> tuple[Array, Array]:
        """Positions of the shown elements that were fitted: in the side's frame, and in the fit."""
        elements = self.core.side(side)
        source = np.arange(elements.size) if elements.keep is None else elements.keep
        shown = np.flatnonzero(source < sum(len(block.standard) for block in elements.blocks[:1]))
        return shown, source[shown]

    @cached_property
    def points(self) -> Array:
        """The rows in the plane."""
        return self.core.coords("rows")[:, self.plane]

    @cached_property
    def factors(self) -> dict[str, float]:
        """The stretch of each role that the columns have. Centroids stay among their rows."""
        roles, tips = self.roles("cols"), self.core.coords("cols")[:, self.plane]
        present = [role for role in ("vector", "point", "gradient") if role in roles]
        if self.stretch != "auto":
            return dict.fromkeys(present, float(self.stretch))
        found = {role: self._filling(tips[roles == role]) for role in present if role != "point"}
        if len(found) == 2 and 0.8 < found["gradient"] / found["vector"] < 2:
            found["gradient"] = found["vector"]
        return found

    @property
    def stretch_note(self) -> str | None:
        """A sentence on the stretches, for a figure that has no scale to show them on."""
        shown = " and ".join(f"×{f:g}" for f in dict.fromkeys(self.factors.values()) if f != 1)
        return f"Arrows are stretched {shown}." if shown else None

    def _filling(self, tips: Array) -> float:
        """Compares distances from the origin, and so does not care about the arrows' signs."""
        if not len(self.points) or not tips.any() or not self.points.any():
            return 1.0
        reach = np.quantile(abs(self.points), 0.99, axis=0)
        reach = np.maximum(reach, 0.8 * reach.max() or abs(self.points).max())
        factor = 0.95 / np.linalg.norm(tips / reach, axis=1).max()
        factor *= self.reach
        return 1.0 if 0.9 < factor < 1.2 else float(f"{factor:.2g}")

    def stretches(self, side: str) -> Array:
        """Each element's stretch."""
        roles = self.roles(side)
        out = np.ones(len(roles))
        for role, factor in self.factors.items() if side == "cols" else ():
            out[roles == role] = factor
        return out

    @cached_property
    def bounds(self) -> Array:
        """The least and greatest x and y of all elements and the origin."""
        everything = np.vstack([self.points, self.places("cols"), np.zeros((1, len(self.plane)))])
        return np.array([everything.min(axis=0), everything.max(axis=0)])

    def variables(self, side: str) -> pd.Index:
        """The fitted variables that a mapping of this side may name."""
        blocks = self.core.side(side).blocks
        return blocks[0].table.variables if blocks and blocks[0].table else pd.Index([])

    def columns(self, side: str) -> set[str]:
        """Every name that a mapping of this side may use."""
        own = [*self.core.side(side).notes.columns, *self.variables(side)]
        return {*self.fit.axes, "name", "supplementary", *MEASURES, *map(str, own)}

    def whole(self, side: str, mentioned: Collection[str] = ()) -> pd.DataFrame:
        """A side's tidy frame with its fitted variables (if many, those mentioned) and measures."""
        frame = self.core.tidy(side).rename(columns=str)
        names = self.variables(side)
        small = len(names) <= 200 and len(names) * len(frame) <= _SMALL_TABLE
        added = {
            str(name): self.core.side(side).variable(name)
            for name in names
            if str(name) not in frame and (small or str(name) in mentioned)
        }
        if NAMES in mentioned:
            added[NAMES] = self.names(side)
        for name in MEASURES:
            if name in mentioned and name not in frame and name not in added:
                added[name] = self.measure(side, name)
        return pd.concat([frame, pd.DataFrame(added, frame.index)], axis=1) if added else frame

    def names(self, side: str) -> Any:
        """Each element's name. A category goes without its variable's, unless it would be vague."""
        notes = self.core.side(side).notes
        if "name" in notes or "variable" not in notes or side == "rows":
            return notes["name"].array if "name" in notes else notes.index
        whole = notes.index.astype(str)
        short = pd.Index(
            [n.removeprefix(f"{v}: ") for n, v in zip(whole, notes["variable"], strict=True)]
        )
        vague = short.duplicated(keep=False) | short.str.lower().isin(_VAGUE)
        return np.where(
            vague | ~short.str.contains(r"[A-Za-z].|.[A-Za-z]|[^\x00-\x7f]"), whole, short
        )

    def measure(self, side: str, name: str) -> Array:
        """Each element's cos² or contribution on these axes."""
        if not len(self.core.side(side).notes):
            return np.empty(0)
        return side_quality(self.fit, side, list(dict.fromkeys(self.plane)))[name].to_numpy()

    def places(self, side: str) -> Array:
        """Where a side's elements are drawn."""
        if side == "rows":
            return self.points
        return self.core.coords(side)[:, self.plane] * self.stretches(side)[:, None]

    def chosen(self, elements: Elements, frame: pd.DataFrame) -> Array:
        """Which lines of a side's whole frame a layer draws."""
        keep = np.ones(len(frame), dtype=bool)
        for condition in elements.conditions:
            keep &= selection(frame, condition)
        if elements.mark is not None:
            marked = keep & (self.arrows(elements.side) == (elements.mark == "arrow"))
            keep = marked if elements.insist or marked.any() else keep
        if elements.side == "cols":
            absent = ((frame[self.axes] == 0).any(axis=1) & frame["supplementary"]).to_numpy()
            if (off := keep & absent & (self.roles("cols") == "gradient")).any():
                warn(
                    f"{listing(frame.index[off])} were not embedded on both of these axes. "
                    f"Call embed_variables with axes={tuple(self.axes)}."
                )
        return keep

    def unit_shape(self) -> Array:
        """The shape of the ellipse on which perfectly shown standardised variables end."""
        basis, unit = self.core.basis, self.core.model.geometry.unit
        p, q = basis.conference
        if unit is not None and self.arrows("rows").any():
            power, turn = p, basis.turn
        elif unit is not None and "vector" in self.factors:
            power, turn, unit = q, basis.dual, unit * self.factors["vector"]
        elif "gradient" in self.factors:
            power, turn, unit = 1, basis.dual, self.factors["gradient"]
            if any(b.role == "gradient" and b.length is None for b in self.core.cols.blocks):
                power, turn, unit = 1 + p, basis.turn, unit / basis.singular[0] ** p
        else:
            raise InputError(
                f"This fit ({self.core.model.title}) has no standardised variables to give the "
                "unit circle a size. Give geom_unit_circle a radius."
            )
        reach = (
            np.reshape(unit, (-1, 1))
            * basis.singular[:, None] ** (power - 1.0)
            * turn[:, self.plane]
        )
        return reach.T @ reach
