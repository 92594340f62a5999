"""The inside of an Ordination: all that the other packages may know of a fit."""

from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from ordplot.inputs.nouns import Noun, SideNames
from ordplot.inputs.steps import History
from ordplot.numerics.arrays import Array
from ordplot.ordination import annotation, naming
from ordplot.ordination.basis import Basis
from ordplot.ordination.model import Model
from ordplot.ordination.side import Block, Side
from ordplot.tags import part, stored


@part("fit")
class Core:
    """All that a fit holds.

    Attributes
    ----------
    rows, cols
        The standard coordinates and the annotations of each side.
    basis
        The singular values, conference and rotation, which the verbs change.
    model
        The parts that say what else the fit can do.
    details, remarks
        Results and sentences for users to read. Code asks the `model` instead.
    history
        The steps that made the fit. Read it with `recipe.recording.history_of_fit`.
    side_names
        What the user has called the sides. Read them with `noun`.
    """

    rows: Side = stored("rows")
    cols: Side = stored("cols")
    basis: Basis = stored("basis")
    model: Model = stored("model")
    details: dict[str, Any] = stored("details")
    remarks: tuple[str, ...] = stored("remarks", default=())
    history: History = stored("history", default=History())
    side_names: SideNames = stored("side_names", default=SideNames())

    @property
    def axes(self) -> list[str]:
        """The axis names."""
        return list(self.basis.names)

    @property
    def warnings(self) -> tuple[str, ...]:
        """The warnings that the method gave."""
        return self.details.get("warnings", ())

    def side(self, side: str) -> Side:
        """Give the side that is named "rows" or "cols"."""
        return self.rows if side == "rows" else self.cols

    def known_noun(self, side: str) -> Noun | None:
        """Give the word that the user, or else the table's source, has for a side."""
        declared = naming.declared_names(self.model, self.rows.blocks[0])
        return self.side_names.of(side) or declared.of(side)

    def noun(self, side: str) -> Noun:
        """Give the word for a side's own elements. By default it is one that suits the method."""
        own_cols = [block for block in self.cols.blocks[:1] if not block.supplementary]
        rows, cols = naming.plain_names(self.model, self.rows.blocks[0], *own_cols)
        return self.known_noun(side) or (rows if side == "rows" else cols)

    def added_noun(self, side: str) -> Noun:
        """Give the word for a side's supplementary elements. Added columns may be of any kind."""
        plain = self.noun("rows") if side == "rows" else naming.VARIABLES
        return Noun(f"supplementary {plain.one}", f"supplementary {plain.many}")

    @property
    def table_nouns(self) -> tuple[Noun, Noun]:
        """The words for the sides of the fitted table, which may not be those of the fit."""
        table = self.model.table
        if table is not None and naming.rows_are_variables(self.model, self.rows.blocks[0]):
            return table.side_names.rows or naming.OBSERVATIONS, self.noun("rows")
        if table is not None and table.levels:  # The fit has a column for each category.
            return self.noun("rows"), table.side_names.cols or naming.VARIABLES
        return self.noun("rows"), self.noun("cols")

    def coords(self, side: str) -> Array:
        """Give the coordinates of a side's shown elements on all axes."""
        elements = self.side(side)
        parts = [self.basis.coords(block, side) for block in elements.blocks]
        return elements.gather(parts, np.empty((0, len(self.axes))))

    def frame(self, side: str) -> pd.DataFrame:
        """Give a side's coordinates as a frame, by label and axis."""
        labels = self.side(side).notes.index.copy()
        return pd.DataFrame(self.coords(side), labels, self.axes, copy=False)

    def tidy(self, side: str) -> pd.DataFrame:
        """Give a side's coordinates together with its names and annotations."""
        elements = self.side(side)
        supplementary = elements.each("supplementary", bool)
        return annotation.tidy(self.frame(side), supplementary, elements.notes)

    def plane(self, axes: Any) -> list[int]:
        """Find the positions of the axes that a figure shows: two, or a fit's only one."""
        if len(self.axes) > 1:
            return self.basis.plane(axes)
        asked = list(axes) if pd.api.types.is_list_like(axes) else [axes]
        if asked != [1, 2]:  # That is the default of every figure, and so is no mistake.
            for axis in asked:
                self.basis.position(axis)  # This refuses an axis that the fit lacks.
        return [0]

    def with_side(self, side: str, elements: Side) -> "Core":
        """Make a copy with other rows or columns."""
        return replace(self, rows=elements) if side == "rows" else replace(self, cols=elements)

    def with_block(self, side: str, block: Block) -> "Core":
        """Make a copy with supplementary elements added."""
        return self.with_side(side, self.side(side).extended(replace(block, supplementary=True)))

    def with_turn(self, turn: Array) -> "Core":
        """Make a copy whose axes are turned by this matrix, in place of any earlier turn."""
        return replace(self, basis=replace(self.basis, turn=turn))
