"""A Dask array or frame, checked where it lies. Only labels and annotations come to the client."""

import zlib
from collections.abc import Callable
from dataclasses import dataclass, replace
from itertools import pairwise
from typing import Any

import numpy as np
import pandas as pd

from ordplot.errors import InputError, check_choice
from ordplot.inputs import foreign, frames
from ordplot.inputs import table as tables
from ordplot.inputs.paired import other_columns, row_weights
from ordplot.inputs.scaling import fit_scaling
from ordplot.inputs.table import Table
from ordplot.inputs.variables import Columns, choose_variables
from ordplot.numerics.arrays import Array, require_memory

COLLECTED_CELLS = 5_000_000  # a table this small is collected, and its fit keeps it
_HEAD = 2000  # rows that show which columns are variables


@dataclass(frozen=True, eq=False)
class Reading:
    """How a worker turns its chunk into complete rows and their weights."""

    variables: pd.Index
    fill: Array | None  # for missing cells. Without it their rows are dropped
    checksum: int
    weights: Array | str | None = None  # or the name of their column
    mean_weight: float = 1.0

    def apply(self, chunk: Any, task: Callable[..., Any], *args: Any) -> Any:
        """Read a chunk, settle its gaps, and return ``task(rows, weights, *args)``."""
        table = tables.table_of_frame(frames.as_frame(chunk), self.variables)
        if _checksum(table.raw) != self.checksum:
            raise InputError(
                "The Dask table changed between two readings, as it may after a shuffle or with "
                "unseeded random numbers. Hold it still with .persist(), or write it to files."
            )
        gaps = np.isnan(table.raw)
        if gaps.any():
            if self.fill is None:
                table = table.take(np.flatnonzero(~gaps.any(axis=1)))
            else:
                np.copyto(table.raw, self.fill, where=gaps)
        w = self.weights
        if isinstance(w, str):
            w = frames.to_floats(table.notes[[w]])[:, 0] / self.mean_weight
        return task(table.raw, w, *args)


@dataclass(frozen=True, eq=False)
class Chunked:
    """The chunks, and what is known of them without their cells."""

    chunks: list[Any]
    readings: list[Reading]
    rows: Table  # every row, and no variable
    means: Table  # every variable, and one row: the unweighted means
    weights: Array | None

    def each(self, task: Callable[..., Any], *args: Any) -> list[Any]:
        """Plan ``task(rows, weights, *args)`` for each chunk, without computing it yet."""
        from dask import delayed

        shared = [delayed(arg, traverse=False) for arg in args]
        return [
            delayed(Reading.apply)(delayed(reading, traverse=False), chunk, task, *shared)
            for reading, chunk in zip(self.readings, self.chunks, strict=True)
        ]


def computed(tasks: list[Any]) -> list[Any]:
    """Compute the tasks on whichever scheduler or client is Dask's default."""
    import dask

    return list(dask.compute(*tasks))


def require_all_rows(found: int, counted: int) -> None:
    """Refuse a reading of the chunks that gave more or fewer rows than were counted before."""
    if found != counted:
        raise InputError(
            f"The Dask table had {counted:,} rows, and gave {found:,} when it was read again. "
            "Hold it still with .persist(), or write it to files. If it is an array whose chunks "
            "are not of the sizes that it declares, call .compute_chunk_sizes()."
        )


def as_chunked(x: Any, columns: Columns, missing: str, weights: Any) -> Chunked | None:
    """Check a large, tall Dask table in one pass. None means that x is for `door.as_table`."""
    if not hasattr(type(x), "to_delayed") or getattr(x, "ndim", 0) != 2:
        return None
    from dask import delayed

    check_choice("missing", missing, ("raise", "drop", "mean"))
    chunks, lengths, width = _row_chunks(x)
    n = int(sum(lengths))
    if n * width <= COLLECTED_CELLS or n <= width:
        job = f"Collecting a {n:,} × {width:,} table, which has more columns than rows,"
        require_memory(16.0 * n * width, job, "Select fewer columns first.")
        return None

    chunks = [chunk for chunk, length in zip(chunks, lengths, strict=True) if length]
    head = delayed(_head)(chunks[0]).compute()
    names = choose_variables(head, other_columns(head, weights, columns), mixed=False)
    require_memory(32.0 * n, f"Describing {n:,} rows", "Fit a sample of them.")
    surveys = computed([delayed(_survey)(chunk, names, missing == "drop") for chunk in chunks])

    notes = _stacked([survey.notes for survey in surveys])
    require_all_rows(len(notes), n)
    notes.index = foreign.dask_labels(x, notes.index) if foreign.is_frame(x) else pd.RangeIndex(n)
    no_variables = names[:0]
    no_scaling = fit_scaling(np.empty((0, 0)), None, no_variables)
    rows = Table(np.empty((n, 0)), no_variables, notes, no_scaling)
    rows = _complete_rows(replace(rows, missing=missing), surveys, names)

    means = _means(surveys)
    fill = means if missing == "mean" else None
    readings = [Reading(names, fill, survey.checksum) for survey in surveys]
    scaled_weights = row_weights(rows, weights)
    if isinstance(weights, str):  # Each worker reads the weights from its own chunk.
        mean = float(frames.to_floats(rows.notes[[weights]]).mean())
        readings = [replace(reading, weights=weights, mean_weight=mean) for reading in readings]
    elif scaled_weights is not None:
        readings = _with_weights(readings, surveys, scaled_weights)

    described = tables.table_of_frame(head, names)
    average = replace(described, raw=means[None], notes=pd.DataFrame(index=[0]), missing=missing)
    return Chunked(chunks, readings, rows, average, scaled_weights)


def _row_chunks(x: Any) -> tuple[list[Any], list[int], int]:
    """Cut a Dask table into chunks of whole rows. Return them, their lengths and their width."""
    from dask import delayed

    if foreign.is_frame(x):
        # Dask fuses partitions differently in each graph that it builds, so the lengths must be
        # those of these very chunks.
        chunks = list(x.to_delayed())
        lengths = computed([delayed(len)(chunk) for chunk in chunks])
        return chunks, lengths, len(x.columns)
    if np.isnan(x.shape).any():
        x = x.copy().compute_chunk_sizes()
    x = x.rechunk({1: -1})
    return list(x.to_delayed().ravel()), list(x.chunks[0]), x.shape[1]


def _with_weights(
    readings: list[Reading], surveys: list["_Survey"], weights: Array
) -> list[Reading]:
    """Give each chunk's reading the weights of the rows that the chunk keeps."""
    n_kept = [len(survey.notes) - len(survey.lost) for survey in surveys]
    spans = pairwise(np.cumsum([0, *n_kept]))
    return [
        replace(reading, weights=weights[start:stop])
        for reading, (start, stop) in zip(readings, spans, strict=True)
    ]


@dataclass(frozen=True, eq=False)
class _Survey:
    """What one pass learns of a chunk. Its column means are `origin` + `excess` / `counts`."""

    notes: pd.DataFrame
    checksum: int
    gaps: Array  # by column
    lost: Array  # the positions of dropped rows
    counts: Array
    origin: Array
    excess: Array


def _head(chunk: Any) -> pd.DataFrame:
    """Copy the first rows of a chunk into a frame."""
    rows = chunk.iloc[:_HEAD] if hasattr(chunk, "iloc") else chunk[:_HEAD]
    return frames.as_frame(rows).copy()


def _checksum(x: Array) -> int:
    """Hash the first and last columns, which shows cheaply whether a chunk has changed."""
    return zlib.crc32(x[:, [0, -1]].tobytes())


def _survey(chunk: Any, names: pd.Index, drop: bool) -> _Survey:
    """Check one chunk on its worker, and count and sum its known cells."""
    table = tables.table_of_frame(frames.as_frame(chunk), names)
    x = table.raw
    checksum = _checksum(x)
    tables.refuse_huge(table, " of its chunk")

    is_left_out = np.isnan(x)
    gaps = is_left_out.sum(axis=0)
    lost = np.flatnonzero(is_left_out.any(axis=1) if drop else [])
    is_left_out[lost] = True
    counts = len(x) - is_left_out.sum(axis=0)

    # Summing about each column's largest value keeps the digits of data far from zero.
    origin = np.nan_to_num(np.fmax.reduce(x, axis=0))
    x -= origin
    x[is_left_out] = 0
    return _Survey(table.notes, checksum, gaps, lost, counts, origin, x.sum(axis=0))


def _means(surveys: list[_Survey]) -> Array:
    """Pool the chunks' column means, about the origin of the chunk with the most cells."""
    counts = np.array([survey.counts for survey in surveys])
    origins = np.array([survey.origin for survey in surveys])
    origin = origins[counts.argmax(axis=0), np.arange(counts.shape[1])]
    excess = sum(survey.excess for survey in surveys) + np.sum(counts * (origins - origin), axis=0)
    return origin + excess / counts.sum(axis=0)


def _stacked(parts: list[pd.DataFrame]) -> pd.DataFrame:
    """Stack frames into one, whose categories are those of all the parts."""
    notes = pd.concat(parts)
    for name, dtype in parts[0].dtypes.items():
        if isinstance(dtype, pd.CategoricalDtype) and notes[name].dtype != dtype:
            columns = [part[name].astype("category") for part in parts]
            notes[name] = pd.api.types.union_categoricals(columns, ignore_order=True)
    return notes


def _complete_rows(rows: Table, surveys: list[_Survey], names: pd.Index) -> Table:
    """Treat the rows with missing cells as the `missing` option says."""
    n = len(rows.labels)
    gaps = np.sum([survey.gaps for survey in surveys], axis=0)
    if not gaps.any():
        return rows
    tables.refuse_empty_columns(names, gaps, n)
    if rows.missing == "raise":
        tables.refuse_gaps(names, gaps)
    if rows.missing == "mean":
        return rows
    starts = np.cumsum([0, *(len(survey.notes) for survey in surveys)])
    lost = np.zeros(n, bool)
    for start, survey in zip(starts[:-1], surveys, strict=True):
        lost[start + survey.lost] = True
    rows = tables.without_incomplete(rows, lost)
    tables.require_rows(len(rows.labels), 2)
    return rows
