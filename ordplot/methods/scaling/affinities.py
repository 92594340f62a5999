"""t-SNE's neighbourhoods, for the fitted objects and for new ones."""

from collections.abc import Iterable
from typing import Any

import numpy as np

from ordplot.errors import InputError
from ordplot.inputs.dissimilarity import Objects
from ordplot.numerics.arrays import Array
from ordplot.numerics.nearest import among_points, smallest
from ordplot.numerics.threads import openmp_threads, thread_map
from ordplot.ordination.side import Block
from ordplot.tags import part, stored

_POINT_SEARCH_ABOVE = 500  # rows; with fewer it is as quick to measure every pair
_EXACT_SEARCH_UP_TO = 200_000  # rows; with more the neighbours are approximate
_TREE_SEARCH_UP_TO = 6  # variables, among which an exact search is quick for any number of rows
_CHUNK_CELLS = 2_000_000  # dissimilarities that are held at a time
_FLOATS_PER_PAIR = 24  # when every pair has an affinity
_NEIGHBOURS_PER_PERPLEXITY = 3  # further ones have next to no affinity (van der Maaten 2014)
_NEIGHBOURS_OF_NEW_ROW = 15
_NEIGHBOURS_FOR_START = 5  # a new row starts at the median of this many
_TWIN_DISTANCE = 1e-12  # of the distance to the furthest neighbour


def _complete(values: Array) -> Array:
    """Return dissimilarities, and refuse them if any is missing."""
    if np.isnan(values).any():
        raise InputError("t-SNE needs every dissimilarity, and some are missing. Use smacof.")
    return values


def _chunks(rows: Array, n_fitted: int) -> list[Array]:
    """Split rows into chunks whose dissimilarities to the fitted objects fit in memory."""
    n_chunks = len(rows) * n_fitted // _CHUNK_CELLS + 1
    return np.array_split(rows, min(n_chunks, len(rows)))


def _stacked(by_chunk: Iterable[tuple[Array, Array]]) -> tuple[Array, Array]:
    """Join the neighbours' positions, and their distances, that were found chunk by chunk."""
    positions, distances = zip(*by_chunk, strict=True)
    return np.vstack(positions), np.vstack(distances)


def _nearest(d: Objects, k: int, threads: int) -> tuple[Array, Array]:
    """Find the positions and the distances of each object's `k` nearest others."""
    n = len(d)
    measured = d.measured
    if measured and measured.metric.is_euclidean and n > _POINT_SEARCH_ABOVE:
        if n <= _EXACT_SEARCH_UP_TO or measured.points.shape[1] <= _TREE_SEARCH_UP_TO:
            return among_points(measured.coordinates, k, threads)
        from openTSNE.nearest_neighbors import Annoy

        # On more than one thread, the result would differ from run to run.
        return Annoy(measured.coordinates, k, random_state=0).build()

    def search(rows: Array) -> tuple[Array, Array]:
        block = _complete(d.block(rows, np.arange(n)))
        block[np.arange(len(rows)), rows] = np.inf  # an object is not its own neighbour
        return smallest(block, k)

    with thread_map(threads) as mapper:
        return _stacked(mapper(search, _chunks(np.arange(n), n)))


def _calibrated(where: Array, distance: Array, perplexity: float, **options: Any) -> Any:
    """Turn the distances to each row's neighbours, at positions `where`, into affinities.

    Each row's Gaussian is set to the perplexity, so the row's unit and offset are free. They are
    chosen to keep openTSNE's search from underflowing on outliers or large units.
    """
    from openTSNE.affinity import joint_probabilities_nn

    squared = distance**2 - distance[:, :1] ** 2
    typical = squared[:, min(int(perplexity), distance.shape[1] - 1)]
    typical = np.where(typical > 0, typical, squared[:, -1])
    spread = np.sqrt(squared / np.where(typical > 0, typical, 1)[:, None])
    return joint_probabilities_nn(where, spread, [perplexity], **options).tocsr()


def affinities(d: Objects, perplexity: float, every_pair: bool, threads: int) -> Any:
    """Find the symmetric P, over every pair or over each object's 3·perplexity nearest."""
    if every_pair:
        d.require_memory(_FLOATS_PER_PAIR)
    k = len(d) - 1
    if not every_pair:
        k = min(k, round(_NEIGHBOURS_PER_PERPLEXITY * perplexity))
    where, distance = _nearest(d, k, threads)
    if not distance.any():
        raise InputError("Every row's neighbours are its duplicates. Remove duplicate rows.")
    return _calibrated(where, distance, perplexity, n_jobs=openmp_threads(threads))


@part("t-SNE placement")
class Descent:
    """Places new rows in the t-SNE map `coords` of the objects `d`."""

    d: Objects = stored("d", shape="rows")
    coords: Array = stored("coords", shape="rows axes")

    def __call__(self, new: Any) -> Block:
        return _place_rows(self.d, self.coords, new)


def _place_rows(d: Objects, coords: Array, new: Any) -> Block:
    """Let each new row descend on its own against the fixed map, with openTSNE's settings."""
    from openTSNE import PartialTSNEEmbedding, TSNEEmbedding
    from openTSNE.affinity import PrecomputedAffinities
    from scipy import sparse

    k = min(_NEIGHBOURS_OF_NEW_ROW, len(d))
    if d.measured and not d.names_objects(new):
        points, table = d.new_points(new)
        chunks = _chunks(points, len(d))
        blocks: Any = (d.measured.metric.across(chunk, d.measured.points) for chunk in chunks)
        notes = table.notes
    else:
        given, notes = d.to_new(new)
        blocks = [given]
    where, distance = _stacked(smallest(_complete(block), k) for block in blocks)

    one_way = {"symmetrize": False, "normalization": "point-wise", "n_reference_samples": len(d)}
    p = _calibrated(where, distance, k / _NEIGHBOURS_PER_PERPLEXITY, **one_way)
    # The fixed map does not move, so its own affinities are never used.
    reference = TSNEEmbedding(coords, PrecomputedAffinities(sparse.eye(len(d)).tocsr()))
    start = np.median(coords[where[:, :_NEIGHBOURS_FOR_START]], axis=1)
    placed = PartialTSNEEmbedding(start, reference, p, negative_gradient_method="bh", theta=0.25)
    placed = placed.optimize(250, learning_rate=0.1, exaggeration=1.5, max_grad_norm=0.25)

    # The exact twin of a fitted row is put on it.
    is_twin = distance[:, :1] <= _TWIN_DISTANCE * distance[:, -1:]
    new_coords = np.where(is_twin, coords[where[:, 0]], np.asarray(placed))
    return Block(new_coords, "point", notes)
