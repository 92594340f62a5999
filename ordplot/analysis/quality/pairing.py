"""A fit's distances beside the dissimilarities that they stand for."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from ordplot.analysis.coordinates import axes_read
from ordplot.errors import check_count, warn
from ordplot.methods.scaling.stress_problem import observed
from ordplot.numerics import pairs
from ordplot.numerics.arrays import Array, Seed
from ordplot.numerics.cells import Cells
from ordplot.numerics.disparities import Level
from ordplot.numerics.repeat import generator
from ordplot.ordination.ordination import Ordination, core_of

MAX_PAIRS = 5_000_000  # all those of about 3,000 objects
_FLOATS_PER_PAIR = 16  # that the measures of fit may hold at once


def fitted_map(fit: Ordination, n_axes: int | None) -> Array:
    """Give the principal coordinates of all fitted rows, whatever verbs have since been applied."""
    n_axes = axes_read(fit, n_axes)
    core = core_of(fit)
    return core.rows.blocks[0].standard[:, :n_axes] * core.basis.singular[:n_axes]


@dataclass(frozen=True, eq=False)
class Pairing:
    """The observed pairs among all fitted objects, or among a random sample of them.

    Attributes
    ----------
    labels, coords, chosen
        The objects' labels, their places in the map, and their positions in the fit.
    used
        Which of their pairs are observed and have weight.
    delta, distance, weights
        The dissimilarity, the distance in the map and the weight of each of those pairs.
    level
        The transforms of the dissimilarities that the fit allows.
    sampled
        Whether the objects are only a sample.
    cells
        The table's cells, if each pair is a row and a column. The objects are then both sides.
    """

    labels: pd.Index
    coords: Array
    chosen: Array
    used: Array
    delta: Array
    distance: Array
    weights: Array
    level: Level
    sampled: bool
    cells: Cells | None = None

    @cached_property
    def disparity(self) -> Array:
        """The best transform of the dissimilarities at the fit's level."""
        if self.cells is not None:
            return self.cells.projection(self.distance)
        project = self.level.projection(self.delta, self.weights)
        return project(self.distance)

    @property
    def conditional(self) -> bool:
        """Whether each row has its own transform."""
        return self.cells is not None and self.cells.conditional

    @property
    def ends(self) -> tuple[Array, Array]:
        """The two objects of each pair, as positions in the sample."""
        if self.cells is not None:
            n_rows = len(self.cells.values)
            return self.cells.row, n_rows + self.cells.col
        first, second = np.triu_indices(len(self.chosen), 1)
        return first[self.used], second[self.used]

    def norm(self, values: Array) -> float:
        """Compute sqrt(Σ w·values²) over the pairs."""
        return float(np.sqrt(self.weights @ values**2))

    @property
    def stress1(self) -> float:
        """Kruskal's stress-1."""
        return self.norm(self.distance - self.disparity) / self.norm(self.distance)


def compare_pairs(
    fit: Ordination, n_axes: int | None, max_pairs: int | None, seed: Seed
) -> Pairing:
    """Pair a fit's distances with its dissimilarities.

    Past `max_pairs`, the pairs are all those among randomly chosen objects, with a warning.
    """
    from scipy.spatial.distance import pdist

    model = core_of(fit).model
    if model.rows_to_columns is not None:
        return _of_cells(fit, model.rows_to_columns.cells(), n_axes)
    objects = model.dissimilarity
    coords = fitted_map(fit, n_axes)
    weights = model.pairs.pair_weights
    n_objects = len(objects)
    most_objects = n_objects
    if max_pairs is not None:
        most_objects = pairs.n_objects(check_count("max_pairs", max_pairs, 3))

    chosen = np.arange(n_objects)
    sampled = most_objects < n_objects
    if sampled:
        chosen = np.sort(generator(seed).choice(n_objects, most_objects, replace=False))
        objects = objects.take(chosen)
        coords = coords[chosen]
        if weights is not None:
            weights = pairs.subset(weights, chosen)
        warn(
            f"Sampled {pairs.n_pairs(most_objects):,} of {pairs.n_pairs(n_objects):,} pairs: all "
            f"those among {most_objects:,} random objects. Raise max_pairs to use more."
        )
    objects.require_memory(_FLOATS_PER_PAIR)
    delta, weights = observed(objects, weights)
    if weights is None:
        weights = np.ones(len(delta))
    used = weights > 0
    return Pairing(
        labels=objects.labels,
        coords=coords,
        chosen=chosen,
        used=used,
        delta=delta[used],
        distance=pdist(coords)[used],
        weights=weights[used],
        level=model.pairs.level,
        sampled=sampled,
    )


def _of_cells(fit: Ordination, cells: Cells, n_axes: int | None) -> Pairing:
    """Pair an unfolding's cells. They are no more than the fit holds, so are never sampled."""
    core = core_of(fit)
    rows = core.rows.blocks[0]
    cols = core.cols.blocks[0]
    row_coords = fitted_map(fit, n_axes)
    col_coords = (cols.standard * core.basis.singular)[:, : row_coords.shape[1]]
    labels = pd.Index([*rows.notes.index, *cols.notes.index], tupleize_cols=False)
    return Pairing(
        labels=labels,
        coords=np.vstack([row_coords, col_coords]),
        chosen=np.arange(len(labels)),
        used=cells.known.ravel(),
        delta=cells.delta,
        distance=cells.distances(row_coords, col_coords),
        weights=np.ones(len(cells.delta)),
        level=cells.level,
        sampled=False,
        cells=cells,
    )
