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

_CHUNK_CELLS = 250_000


def choose(d: Objects, landmarks: Any, n_axes: int, seed: Seed) -> Array | None:
    """Positions of the landmarks, from their number or their labels. None if that is everyone."""
    if landmarks is None:
        return None
    if isinstance(landmarks, Integral) or not pd.api.types.is_list_like(landmarks):
        count = check_count("landmarks", landmarks, n_axes + 1)
        return (
            np.sort(generator(seed).choice(len(d), count, replace=False))
            if count < len(d)
            else None
        )
    chosen = np.unique(match(pd.Index(list(landmarks)), d.labels, "the objects", d.labels))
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
    """Coordinates of all objects, a chunk at a time, from dissimilarities to the landmarks."""
    out = np.empty((len(d), fitted.shape[1]))
    step = max(_CHUNK_CELLS // len(chosen), 1)
    chunks = [np.arange(start, min(start + step, len(d))) for start in range(0, len(d), step)]
    with (
        thread_map(thread_count(n_jobs)) as mapper,
        progress_bar(len(d), "Placing", progress) as bar,
    ):
        for rows, coords in zip(
            chunks, mapper(lambda rows: place(d.block(rows, chosen)), chunks), strict=True
        ):
            out[rows] = coords
            bar.update(len(rows))
    out[chosen] = fitted
    return out


def remark(d: Objects, chosen: Array | None, what: str) -> list[str]:
    """Says which figures describe only the landmarks."""
    if chosen is None:
        return []
    return [f"Fitted to {len(chosen):,} landmarks of {len(d):,} objects; {what}"]
