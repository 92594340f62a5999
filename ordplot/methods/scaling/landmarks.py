"""Scaling many objects by fitting a sample of them and placing the rest."""

from collections.abc import Callable
from numbers import Integral
from typing import Any

import numpy as np
import pandas as pd

from ordplot.errors import InputError, check_count
from ordplot.inputs.dissimilarity import Objects
from ordplot.inputs.frames import match
from ordplot.numerics.arrays import Array, Seed
from ordplot.numerics.repeat import generator, progress_bar
from ordplot.numerics.threads import thread_count, thread_map

_CHUNK_CELLS = 250_000  # dissimilarities that a thread holds at a time


def choose(d: Objects, landmarks: Any, n_axes: int, seed: Seed) -> Array | None:
    """Find the positions of the landmarks, from their number or their labels.

    None means that all the objects are to be fitted.
    """
    if landmarks is None:
        return None
    if isinstance(landmarks, Integral) or not pd.api.types.is_list_like(landmarks):
        count = check_count("landmarks", landmarks, n_axes + 1)
        if count >= len(d):
            return None
        return np.sort(generator(seed).choice(len(d), count, replace=False))

    labels = pd.Index(list(landmarks))
    chosen = np.unique(match(labels, d.labels, "the objects", d.labels))
    if len(chosen) <= n_axes:
        raise InputError(f"{n_axes} axes need at least {n_axes + 1} different landmarks.")
    return chosen


def extend(
    d: Objects,
    chosen: Array,
    fitted: Array,
    place: Callable[[Array], Array],
    n_jobs: int | None,
    progress: bool,
) -> Array:
    """Find the coordinates of all objects, given those that were `fitted` to the landmarks.

    `place` turns some objects' dissimilarities to the landmarks into their coordinates.
    """
    n = len(d)
    chunk_size = max(_CHUNK_CELLS // len(chosen), 1)
    chunks = [np.arange(start, min(start + chunk_size, n)) for start in range(0, n, chunk_size)]

    def place_chunk(rows: Array) -> Array:
        return place(d.block(rows, chosen))

    coords = np.empty((n, fitted.shape[1]))
    with thread_map(thread_count(n_jobs)) as mapper, progress_bar(n, "Placing", progress) as bar:
        for rows, placed in zip(chunks, mapper(place_chunk, chunks), strict=True):
            coords[rows] = placed
            bar.update(len(rows))
    coords[chosen] = fitted
    return coords


def remark(d: Objects, chosen: Array | None, what: str) -> list[str]:
    """Write the remark on `what` describes only the landmarks. Without any, the list is empty."""
    if chosen is None:
        return []
    return [f"Fitted to {len(chosen):,} landmarks of {len(d):,} objects; {what}"]
