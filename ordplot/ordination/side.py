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
    """Elements that were placed together."""

    # before any inertia is conferred or any axis is turned
    standard: Array = stored("standard", shape="rows axes")
    role: Role = stored("role")
    notes: pd.DataFrame = stored("notes", shape="rows any")
    supplementary: bool = stored("supplementary", default=False)
    length: Array | None = stored("length", shape="rows", default=None)  # of gradients
    # weights, where they are not equal
    mass: Array | None = stored("mass", shape="rows", default=None)
    # Distances² from the origin in the whole space, or a part that computes them when called.
    squares: Array | Callable[[], Array] | None = stored("squares", shape="rows", default=None)
    table: Table | None = stored("table", shape="rows any", default=None)  # the rows' variables
    # a variable is center + spread × (row · column)
    center: Array | None = stored("center", shape="rows", default=None)
    spread: Array | None = stored("spread", shape="rows", default=None)
    # of variables that were embedded, on the axes where they were
    r2: Array | None = stored("r2", shape="rows", default=None)
    # of that, if it was tested
    p_value: Array | None = stored("p_value", shape="rows", default=None)
    # which elements of a block of vectors are centroids instead
    centroids: Array | None = stored("centroids", shape="rows", default=None)

    @property
    def roles(self) -> Array:
        """Each element's role."""
        mask = np.zeros(len(self.standard), bool) if self.centroids is None else self.centroids
        return np.where(mask, "centroid", self.role)

    def as_loadings(self, singular: Array) -> "Block":
        """With any `centroids` among its vectors as their indicators load on the axes."""
        if self.centroids is None:
            return self
        standard = self.standard / np.where(self.centroids[:, None], singular, 1)
        return replace(self, standard=standard, centroids=None)

    @property
    def moves_with_rows(self) -> bool:
        """Whether, as columns, these are scaled and turned as the rows are."""
        return self.role in ("centroid", "object")

    def whole_squares(self) -> Array | None:
        """The values of `squares`."""
        return self.squares() if callable(self.squares) else self.squares

    def described_by(self, described: pd.DataFrame | None) -> "Block":
        """With a table's annotations of these columns, or of the variables they are levels of."""
        if described is None:
            return self
        names = pd.Index(self.notes.get("variable", self.notes.index))
        found = column_notes.of_labels(described, names)
        if found is None:
            return self
        found = found.drop(columns=self.notes.columns, errors="ignore").set_axis(self.notes.index)
        return replace(self, notes=pd.concat([self.notes, found], axis=1))


@part("side")
class Side:
    """The blocks, which of their elements are kept, and the annotations of those."""

    blocks: tuple[Block, ...] = stored("blocks", default=())
    notes: pd.DataFrame = stored("notes", default_factory=pd.DataFrame)
    keep: Array | None = stored("keep", default=None)
    # The annotations of all elements, once some are filtered out. Groups keep their colours by it.
    whole_notes: pd.DataFrame | None = stored("whole_notes", default=None)

    @property
    def size(self) -> int:
        """The number of elements, kept or not."""
        return sum(len(block.standard) for block in self.blocks)

    def gather(self, parts: list[Array], empty: Array | None = None) -> Array:
        """Values of the kept elements, from one array for each block."""
        if not parts:
            return np.empty(0) if empty is None else empty
        whole = parts[0] if len(parts) == 1 else np.concatenate(parts)
        return whole if self.keep is None else whole[self.keep]

    def each(self, attribute: str, dtype: Any = float) -> Array:
        """An attribute of the blocks, element by element. None becomes NaN."""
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
        flags = [
            np.full(len(b.standard), i == 0 and not b.supplementary)
            for i, b in enumerate(self.blocks)
        ]
        return self.gather(flags, np.empty(0, bool))

    @property
    def whole_labels(self) -> pd.Index:
        """The labels before any were filtered out or, as far as is known, dropped."""
        parts = [
            before_dropping(b.notes.index, None if b.table is None else b.table.dropped)
            for b in self.blocks
        ]
        return parts[0].append(parts[1:]) if len(parts) > 1 else next(iter(parts), self.notes.index)

    def variable(self, name: Hashable) -> Any:
        """A fitted variable for the kept rows, missing for rows that came without it."""
        parts = [
            pd.Series(block.table.variable(name))
            if block.table is not None and name in block.table.variables
            else pd.Series(np.nan, range(len(block.standard)))
            for block in self.blocks
        ]
        whole = pd.concat(parts, ignore_index=True)
        return (whole if self.keep is None else whole.iloc[self.keep]).array

    def extended(self, block: Block) -> "Side":
        """With a block added at the end."""
        notes = stacked(self.notes, block.notes) if self.blocks else block.notes
        added = self.size + np.arange(len(block.standard))
        keep = None if self.keep is None else np.concatenate([self.keep, added])
        whole = None if self.whole_notes is None else stacked(self.whole_notes, block.notes)
        return Side((*self.blocks, block), notes, keep, whole)

    def filtered(self, mask: Array) -> "Side":
        """With only the elements where the mask is true."""
        keep = np.arange(self.size) if self.keep is None else self.keep
        return Side(self.blocks, self.notes[mask], keep[mask], self.unfiltered().notes)

    def unfiltered(self) -> "Side":
        """With the elements that were filtered out put back."""
        if self.keep is None:
            return self
        if self.whole_notes is not None:
            return Side(self.blocks, self.whole_notes)
        # An older file has only the annotations that came with the blocks.
        return reduce(Side.extended, self.blocks, Side())

    def annotated(self, notes: pd.DataFrame, whole: dict[Hashable, Any]) -> "Side":
        """With other annotations of the kept elements.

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
    if "name" in first or "name" in second:
        first, second = (f if "name" in f else f.assign(name=f.index) for f in (first, second))
    notes = pd.concat([first, second])
    for name, column in first.items():
        if isinstance(column.dtype, pd.CategoricalDtype):
            known = column.cat.categories
            extra = pd.Index(notes[name].dropna().astype(object)).difference(known)
            notes[name] = pd.Categorical(notes[name], [*known, *extra], column.cat.ordered)
    return notes
