"""t-SNE's neighbourhoods, for the fitted objects and for new ones."""

from typing import Any

import numpy as np

from ordplot.errors import InputError
from ordplot.inputs.dissimilarity import Objects
from ordplot.numerics.arrays import Array
from ordplot.numerics.nearest import among_points, smallest
from ordplot.numerics.threads import openmp_threads, thread_map
from ordplot.ordination.side import Block
from ordplot.tags import part, stored

_EXACT_SEARCH_UP_TO = 200_000
_CHUNK_CELLS = 2_000_000


def _complete(values: Array) -> Array:
    if np.isnan(values).any():
        raise InputError("t-SNE needs every dissimilarity, and some are missing. Use smacof.")
    return values


def _nearest(d: Objects, k: int, threads: int) -> tuple[Array, Array]:
    n, measured = len(d), d.measured
    if measured and measured.metric.is_euclidean and n > 500:
        if n <= _EXACT_SEARCH_UP_TO or measured.points.shape[1] <= 6:
            return among_points(measured.coordinates, k, threads)
        from openTSNE.nearest_neighbors import Annoy

        # One thread, or it would not repeat.
        return Annoy(measured.coordinates, k, random_state=0).build()

    def search(rows: Array) -> tuple[Array, Array]:
        block = _complete(d.block(rows, np.arange(n)))
        block[np.arange(len(rows)), rows] = np.inf
        return smallest(block, k)

    with thread_map(threads) as mapper:
        where, distance = zip(
            *mapper(search, np.array_split(np.arange(n), min(n * n // _CHUNK_CELLS + 1, n))),
            strict=True,
        )
    return np.vstack(where), np.vstack(distance)


def _calibrated(where: Array, distance: Array, perplexity: float, **options: Any) -> Any:
    """Each row's Gaussian is set to the perplexity, so the row's unit and offset are free.

    They are chosen to keep openTSNE's search from underflowing on outliers or large units.
    """
    from openTSNE.affinity import joint_probabilities_nn

    squared = distance**2 - distance[:, :1] ** 2
    typical = squared[:, min(int(perplexity), distance.shape[1] - 1)]
    typical = np.where(typical > 0, typical, squared[:, -1])
    spread = np.sqrt(squared / np.where(typical > 0, typical, 1)[:, None])
    return joint_probabilities_nn(where, spread, [perplexity], **options).tocsr()


def affinities(d: Objects, perplexity: float, every_pair: bool, threads: int) -> Any:
    """The symmetric P, over every pair or over each object's 3·perplexity nearest."""
    if every_pair:
        d.require_memory(24)
    k = len(d) - 1 if every_pair else min(len(d) - 1, round(3 * perplexity))
    where, distance = _nearest(d, k, threads)
    if not distance.any():
        raise InputError("Every row's neighbours are its duplicates. Remove duplicate rows.")
    return _calibrated(where, distance, perplexity, n_jobs=openmp_threads(threads))


@part("t-SNE placement")
class Descent:
    """The rule for new rows of a t-SNE map."""

    d: Objects = stored("d", shape="rows")
    coords: Array = stored("coords", shape="rows axes")

    def __call__(self, new: Any) -> Block:
        return _place_rows(self.d, self.coords, new)


def _place_rows(d: Objects, coords: Array, new: Any) -> Block:
    """Each new row descends on its own against the fixed map, with openTSNE's settings."""
    from openTSNE import PartialTSNEEmbedding, TSNEEmbedding
    from openTSNE.affinity import PrecomputedAffinities
    from scipy import sparse

    k = min(15, len(d))
    if d.measured and not d.names_objects(new):
        points, table = d.new_points(new)
        chunks = np.array_split(points, min(len(points) * len(d) // _CHUNK_CELLS + 1, len(points)))
        blocks: Any = (d.measured.metric.across(chunk, d.measured.points) for chunk in chunks)
        notes = table.notes
    else:
        given, notes = d.to_new(new)
        blocks = [given]
    where, distance = map(
        np.vstack, zip(*(smallest(_complete(block), k) for block in blocks), strict=True)
    )
    one_way = {"symmetrize": False, "normalization": "point-wise", "n_reference_samples": len(d)}
    p = _calibrated(where, distance, k / 3, **one_way)
    reference = TSNEEmbedding(coords, PrecomputedAffinities(sparse.eye(len(d)).tocsr()))
    start = np.median(coords[where[:, :5]], axis=1)
    placed = PartialTSNEEmbedding(start, reference, p, negative_gradient_method="bh", theta=0.25)
    placed = placed.optimize(250, learning_rate=0.1, exaggeration=1.5, max_grad_norm=0.25)
    twin = distance[:, :1] <= 1e-12 * distance[:, -1:]
    return Block(np.where(twin, coords[where[:, 0]], np.asarray(placed)), "point", notes)
