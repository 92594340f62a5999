"""The fit as a report sees it: the axes shown, the words for its parts, the cost of a refit."""

from dataclasses import dataclass, field
from functools import cached_property
from math import prod
from typing import Any

import numpy as np
import pandas as pd
from scipy import sparse

from ordplot.inputs.nouns import Noun
from ordplot.numerics.arrays import Seed
from ordplot.ordination.core import Core
from ordplot.ordination.model import Model
from ordplot.ordination.naming import rows_are_variables
from ordplot.ordination.ordination import Ordination, core_of
from ordplot.ordination.recipe.wording import Citations

# Work is estimated from sizes and never timed, so that every machine writes the same report.
# The unit is roughly a millisecond on one core.
QUICK = 5000.0
_MOST_NAMES = 30  # that a figure has room for on a phone
_MOST_FILLED = 5e7  # cells of a sparse table that may be made dense


@dataclass(frozen=True, eq=False)
class Topic:
    """The fit that a report is about, with the choices of how to show it.

    `plane` holds the positions of the axes shown: two, or the only one.
    """

    fit: Ordination
    plane: list[int]
    color: str | None
    label: bool | str | None
    seed: Seed
    strata: Any = None
    subject: Any = None
    cite: Citations = field(default_factory=Citations)

    @property
    def core(self) -> Core:
        """The inside of the fit."""
        return core_of(self.fit)

    @property
    def model(self) -> Model:
        """What the fit knows of its method."""
        return self.core.model

    @property
    def axes(self) -> list[str]:
        """The names of the axes shown."""
        return [self.fit.axes[a] for a in self.plane]

    @property
    def labels(self) -> pd.Index:
        """The labels of all the fitted rows, whatever has since been filtered or added."""
        return self.core.rows.blocks[0].notes.index

    @property
    def of_variables(self) -> bool:
        """Whether the rows are variables, drawn as arrows."""
        return self.core.rows.blocks[0].role == "vector"

    @property
    def noun(self) -> Noun:
        """What a row of the fit is."""
        return self.core.noun("rows")

    @property
    def col_noun(self) -> Noun:
        """What one of the fit's own columns is."""
        return self.core.noun("cols")

    @property
    def maps_variables(self) -> bool:
        """Whether the rows are variables, be they drawn as arrows or as points."""
        return rows_are_variables(self.model, self.core.rows.blocks[0])

    @property
    def size(self) -> str:
        """The number of fitted rows in words, such as '342 penguins'."""
        return self.noun.counted(len(self.labels))

    @property
    def scales_dissimilarities(self) -> bool:
        """Whether the input was dissimilarities, or a table and a metric to measure them by."""
        return self.model.scales_dissimilarities

    @property
    def has_pairs(self) -> bool:
        """Whether there are dissimilarities to be had without filling a vast sparse table."""
        table = self.model.table
        vast = table and sparse.issparse(table.raw) and prod(table.raw.shape) > _MOST_FILLED
        return self.model.space is not None and not vast

    @property
    def made_elsewhere(self) -> bool:
        """Whether the fit wraps a result that ordplot did not compute."""
        return self.model.call.method is None

    @property
    def method(self) -> str:
        """The method's name, without its variant."""
        return self.model.about.title

    @property
    def is_rotated(self) -> bool:
        """Whether the axes are mixtures of the principal ones, and not merely reflected."""
        return not self.core.basis.is_diagonal

    def knows_whole(self, side: str) -> bool:
        """Whether a side's cos² can be had: the lengths in the full space, or all its axes."""
        shares = self.fit.explained
        return shares is not None and (
            self.core.side(side).blocks[0].squares is not None or abs(shares.sum() - 1) < 1e-9
        )

    @property
    def minimises_stress(self) -> bool:
        """Whether stress was the method's own criterion."""
        return self.model.stress is not None

    @cached_property
    def depth(self) -> int:
        """How many leading axes are judged: all of a map's, or as many as span the figure."""
        if self.model.geometry.is_map:
            return len(self.fit.axes)
        return int(np.flatnonzero(self.core.basis.turn[:, self.plane].any(axis=1))[-1]) + 1

    @property
    def judged(self) -> str:
        """The axes that the measures of fit judge, in words."""
        if self.depth == len(self.plane):
            return "the axis shown" if self.depth == 1 else "the two axes shown"
        which = "all" if self.depth == len(self.fit.axes) else "the first"
        return f"{which} {self.depth} axes together"

    @property
    def marks(self) -> dict[str, Any]:
        """The arguments of `biplot` that differ from its defaults."""
        axes = None if self.plane in ([0], [0, 1]) else tuple(a + 1 for a in self.plane)
        given = {"axes": axes, "color": self.color, "label": self.label}
        return {name: value for name, value in given.items() if value is not None}

    @property
    def is_crowded(self) -> bool:
        """Whether the main figure has more names than a phone's layout could hold."""
        n_rows = len(self.core.rows.notes)
        n_names = len(self.core.cols.notes)
        named_by_default = self.label is None and n_rows <= _MOST_NAMES
        if self.of_variables or self.label or named_by_default:
            n_names += n_rows
        return n_names > _MOST_NAMES

    @cached_property
    def refit_cost(self) -> float:
        """The work of fitting once more, in the units of `QUICK`.

        Each formula is a rough model: an overhead, and a count of operations over their rate.
        """
        search = self.model.search
        table = self.model.table
        n_points = len(self.labels)
        n_rows, n_variables = (n_points, n_points) if table is None else table.raw.shape
        if not self.scales_dissimilarities:
            decomposition = 1 + n_rows * n_variables * (6 + min(n_rows, n_variables)) / 3e5
            return 10 * decomposition if search else decomposition

        measuring = 0 if table is None else n_points * n_rows * n_variables / 2e6
        if search is None:  # classical scaling
            return measuring + 2 + n_points**2 / 8000
        if self.minimises_stress:
            n_sources = 1 if self.model.sources is None else len(self.model.sources.names)
            return measuring + n_sources * search.n_starts * (8 + n_points**2 / 400)
        return measuring + search.n_iter * (0.2 + n_points**2 / 1e5)
