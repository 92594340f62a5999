"""One side of an ordination, rows or columns: blocks of coordinates with their annotations."""

from collections.abc import Callable, Hashable
from dataclasses import replace
from functools import reduce
from typing import Any, Literal

import numpy as np
import pandas as pd

from ordplot.inputs import column_notes
from ordplot.inputs.frames import before_dropping
from ordplot.inputs.table import Table
from ordplot.numerics.arrays import Array, are_positions
from ordplot.tags import part, stored

# How a block responds to conference and rotation, and how it is drawn:
#   point, vector   take their own side's share of the inertia
#   centroid        a column that is an average of rows, and so moves with them
#   object          a column that is a point in the rows' own space, and so moves with them
#   gradient        the direction in which a variable grows among the rows, at a set length;
#                   with no length a constraint, at its covariances with the rows
Role = Literal["point", "vector", "centroid", "object", "gradient"]


@part("block")
class Block:
    """Some rows or columns that were placed together. These are called elements.

    Attributes
    ----------
    standard
        Their coordinates, before any inertia is conferred or any axis is turned.
    role
        How they follow conference and rotation, and how they are drawn. See `Role`.
    notes
        Their annotations, by label.
    supplementary
        Whether they were added after the fit.
    length
        The set lengths of gradients.
    mass
        Their weights, where those are not equal.
    squares
        Their squared distances from the origin in the whole space, or a part that computes those
        when it is called.
    table
        The variables of rows.
    center, spread
        The units of variables: a value is center + spread × (row · column).
    r2, p_value
        How well the axes that a variable was embedded on predict it, and the test of that.
    centroids
        Which elements of a block of vectors are centroids instead.
    """

    standard: Array = stored("standard", shape="rows axes")
    role: Role = stored("role")
    notes: pd.DataFrame = stored("notes", shape="rows any")
    supplementary: bool = stored("supplementary", default=False)
    length: Array | None = stored("length", shape="rows", default=None)
    mass: Array | None = stored("mass", shape="rows", default=None)
    squares: Array | Callable[[], Array] | None = stored("squares", shape="rows", default=None)
    table: Table | None = stored("table", shape="rows any", default=None)
    center: Array | None = stored("center", shape="rows", default=None)
    spread: Array | None = stored("spread", shape="rows", default=None)
    r2: Array | None = stored("r2", shape="rows", default=None)
    p_value: Array | None = stored("p_value", shape="rows", default=None)
    centroids: Array | None = stored("centroids", shape="rows", default=None)

    @property
    def roles(self) -> Array:
        """Each element's role."""
        mask = np.zeros(len(self.standard), bool) if self.centroids is None else self.centroids
        return np.where(mask, "centroid", self.role)

    def as_loadings(self, singular: Array) -> "Block":
        """Turn any `centroids` among the vectors into the loadings of their indicators."""
        if self.centroids is None:
            return self
        standard = self.standard / np.where(self.centroids[:, None], singular, 1)
        return replace(self, standard=standard, centroids=None)

    @property
    def moves_with_rows(self) -> bool:
        """Whether, as columns, these are scaled and turned as the rows are."""
        return self.role in ("centroid", "object")

    def whole_squares(self) -> Array | None:
        """Give the values of `squares`, computing them if need be."""
        return self.squares() if callable(self.squares) else self.squares

    def described_by(self, described: pd.DataFrame | None) -> "Block":
        """Add a table's annotations of these columns, or of the variables they are levels of."""
        if described is None:
            return self
        names = pd.Index(self.notes.get("variable", self.notes.index))
        added = column_notes.of_labels(described, names)
        if added is None:
            return self
        added = added.drop(columns=self.notes.columns, errors="ignore").set_axis(self.notes.index)
        return replace(self, notes=pd.concat([self.notes, added], axis=1))


@part("side")
class Side:
    """All the rows, or all the columns, of a fit.

    Attributes
    ----------
    blocks
        The elements. The first block is the table's own.
    notes
        The annotations of the elements that are kept.
    keep
        The positions of those elements, or None if none was filtered out.
    whole_notes
        The annotations of all elements, once some are filtered out. Groups keep their colours by
        these.
    """

    blocks: tuple[Block, ...] = stored("blocks", default=())
    notes: pd.DataFrame = stored("notes", default_factory=pd.DataFrame)
    keep: Array | None = stored("keep", default=None)
    whole_notes: pd.DataFrame | None = stored("whole_notes", default=None)

    @property
    def size(self) -> int:
        """The number of elements, kept or not."""
        return sum(len(block.standard) for block in self.blocks)

    def gather(self, parts: list[Array], empty: Array | None = None) -> Array:
        """Join one array for each block, and take the values of the kept elements."""
        if not parts:
            return np.empty(0) if empty is None else empty
        whole = parts[0] if len(parts) == 1 else np.concatenate(parts)
        return whole if self.keep is None else whole[self.keep]

    def each(self, attribute: str, dtype: Any = float) -> Array:
        """Give an attribute of the blocks for each kept element. None becomes NaN."""
        if attribute == "role" and any(block.centroids is not None for block in self.blocks):
            attribute = "roles"
        parts = [
            np.broadcast_to(np.asarray(getattr(block, attribute), dtype), len(block.standard))
            for block in self.blocks
        ]
        return self.gather(parts, np.empty(0, dtype))

    @property
    def own(self) -> Array:
        """Which elements are the table's own: not supplementary, a constraint or a second set."""
        flags = []
        for position, block in enumerate(self.blocks):
            is_own = position == 0 and not block.supplementary
            flags.append(np.full(len(block.standard), is_own))
        return self.gather(flags, np.empty(0, bool))

    @property
    def whole_labels(self) -> pd.Index:
        """The labels before any were filtered out or, as far as is known, dropped."""
        if not self.blocks:
            return self.notes.index
        by_block = []
        for block in self.blocks:
            dropped = None if block.table is None else block.table.dropped
            by_block.append(before_dropping(block.notes.index, dropped))
        first, *others = by_block
        return first.append(others) if others else first

    def variable(self, name: Hashable) -> Any:
        """Give a fitted variable for the kept rows. Rows that came without it have NaN."""
        by_block = []
        for block in self.blocks:
            if block.table is not None and name in block.table.variables:
                by_block.append(pd.Series(block.table.variable(name)))
            else:
                by_block.append(pd.Series(np.nan, range(len(block.standard))))
        values = pd.concat(by_block, ignore_index=True)
        if self.keep is not None:
            values = values.iloc[self.keep]
        return values.array

    def extended(self, block: Block) -> "Side":
        """Make a copy with a block added at the end."""
        notes = stacked(self.notes, block.notes) if self.blocks else block.notes
        added = self.size + np.arange(len(block.standard))
        keep = None if self.keep is None else np.concatenate([self.keep, added])
        whole = None if self.whole_notes is None else stacked(self.whole_notes, block.notes)
        return Side((*self.blocks, block), notes, keep, whole)

    def filtered(self, mask: Array) -> "Side":
        """Make a copy that keeps only the elements where the mask is true."""
        keep = np.arange(self.size) if self.keep is None else self.keep
        return Side(self.blocks, self.notes[mask], keep[mask], self.unfiltered().notes)

    def unfiltered(self) -> "Side":
        """Make a copy with the elements that were filtered out put back."""
        if self.keep is None:
            return self
        if self.whole_notes is not None:
            return Side(self.blocks, self.whole_notes)
        # An older file has only the annotations that came with the blocks.
        return reduce(Side.extended, self.blocks, Side())

    def annotated(self, notes: pd.DataFrame, whole: dict[Hashable, Any]) -> "Side":
        """Make a copy with other annotations of the kept elements.

        `whole` names the columns that are new or changed, each with its values for all elements,
        or with None if nothing is known of those that were filtered out.
        """
        if self.keep is None:
            return replace(self, notes=notes)
        whole_notes = self.unfiltered().notes.copy()
        for name, values in whole.items():
            if values is None:
                values = notes[name].set_axis(self.keep).reindex(range(self.size))
            whole_notes[name] = values.array
        return replace(self, notes=notes, whole_notes=whole_notes)

    def is_consistent(self) -> bool:
        """Check that a saved side has annotations for just the elements that it shows."""
        if self.keep is None:
            return len(self.notes) == self.size
        if self.whole_notes is not None and len(self.whole_notes) != self.size:
            return False
        return are_positions(self.keep, self.size) and len(self.notes) == len(self.keep)


def stacked(first: pd.DataFrame, second: pd.DataFrame) -> pd.DataFrame:
    """Stack annotations, keeping categories in their order and names on their labels."""
    if "name" in first and "name" not in second:
        second = second.assign(name=second.index)
    elif "name" in second and "name" not in first:
        first = first.assign(name=first.index)
    notes = pd.concat([first, second])
    for name, column in first.items():
        if isinstance(column.dtype, pd.CategoricalDtype):
            known = column.cat.categories
            extra = pd.Index(notes[name].dropna().astype(object)).difference(known)
            notes[name] = pd.Categorical(notes[name], [*known, *extra], column.cat.ordered)
    return notes
