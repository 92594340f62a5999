"""The inside of an Ordination: all that the other packages may know of a fit."""

from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from ordplot.numerics.arrays import Array
from ordplot.ordination import annotation
from ordplot.ordination.basis import Basis
from ordplot.ordination.model import Model
from ordplot.ordination.side import Block, Side
from ordplot.tags import part, stored


@part("fit")
class Core:
    """`details` and `remarks` are for users to read. Code asks the `model`."""

    rows: Side = stored("rows")
    cols: Side = stored("cols")
    basis: Basis = stored("basis")
    model: Model = stored("model")
    details: dict[str, Any] = stored("details")
    remarks: tuple[str, ...] = stored("remarks", default=())

    @property
    def axes(self) -> list[str]:
        """The axis names."""
        return list(self.basis.names)

    @property
    def warnings(self) -> tuple[str, ...]:
        """Those that the method gave."""
        return self.details.get("warnings", ())

    def side(self, side: str) -> Side:
        """The "rows" or the "cols"."""
        return self.rows if side == "rows" else self.cols

    def coords(self, side: str) -> Array:
        """The shown elements on all axes."""
        elements = self.side(side)
        parts = [self.basis.coords(block, side) for block in elements.blocks]
        return elements.gather(parts, np.empty((0, len(self.axes))))

    def frame(self, side: str) -> pd.DataFrame:
        """`coords` by label and axis."""
        labels = self.side(side).notes.index.copy()
        return pd.DataFrame(self.coords(side), labels, self.axes, copy=False)

    def tidy(self, side: str) -> pd.DataFrame:
        """`frame` with names and annotations."""
        elements = self.side(side)
        supplementary = elements.each("supplementary", bool)
        return annotation.tidy(self.frame(side), supplementary, elements.notes)

    def plane(self, axes: Any) -> list[int]:
        """The positions of the axes that a figure shows: two, or a fit's only one."""
        if len(self.axes) > 1:
            return self.basis.plane(axes)
        asked = list(axes) if pd.api.types.is_list_like(axes) else [axes]
        return [0] if asked == [1, 2] else list({0, *map(self.basis.position, asked)})

    def with_side(self, side: str, elements: Side) -> "Core":
        """With other rows or columns."""
        return replace(self, rows=elements) if side == "rows" else replace(self, cols=elements)

    def with_block(self, side: str, block: Block) -> "Core":
        """With supplementary elements added."""
        return self.with_side(side, self.side(side).extended(replace(block, supplementary=True)))

    def with_turn(self, turn: Array) -> "Core":
        """With its axes turned by this matrix, in place of any earlier turn."""
        return replace(self, basis=replace(self.basis, turn=turn))
