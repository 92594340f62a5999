"""Matrices with annotations of both sides: ``AnnData``, ``biom.Table`` and sparse frames."""

import re
from dataclasses import dataclass, replace
from itertools import pairwise
from typing import Any

import numpy as np
import pandas as pd
from scipy import sparse

from ordplot.errors import InputError
from ordplot.inputs import column_notes
from ordplot.inputs.declarations import NOTHING, Declared, declare, declared
from ordplot.inputs.dtypes import distinct_dtypes

_RANKS = ("kingdom", "phylum", "class", "order", "family", "genus", "species")
_RANK_OF_PREFIX = {rank[0]: rank for rank in _RANKS} | {"d": "domain", "sk": "domain"}
_PREFIXED = re.compile(r"([a-z]{1,2}|D_\d+)__(.*)", re.DOTALL)
_MOST_DENSE_CELLS = 10_000_000  # 80 MB of floats. A larger sparse matrix stays sparse.


@dataclass(frozen=True, eq=False)
class Annotated:
    """Values, dense or sparse, with samples as the rows. Each side is indexed by its labels."""

    values: Any
    rows: pd.DataFrame
    columns: pd.DataFrame
    declared: Declared = NOTHING

    def variables(self) -> pd.DataFrame:
        """Make a frame of the values alone. A large sparse matrix gives sparse columns."""
        frame = frame_by_size(self.values)
        frame.index, frame.columns = self.rows.index, self.columns.index
        return declare(column_notes.attach(frame, self.columns), self.declared)

    def to_frame(self) -> pd.DataFrame:
        """Make a frame of the values, followed by the annotations of the rows."""
        frame = self.variables()
        if len(self.rows.columns):
            attrs = frame.attrs
            frame = pd.concat([frame, self.rows], axis=1)
            frame.attrs = attrs
        return column_notes.set_aside(frame, self.rows.columns)


def kind_of(x: Any) -> str | None:
    """Name the library of an annotated matrix, without importing it. Other things give None."""
    if isinstance(x, Annotated):
        return "ordplot"
    for kind in type(x).__mro__:
        library = kind.__module__.partition(".")[0]
        if (library, kind.__name__) in (("anndata", "AnnData"), ("biom", "Table")):
            return library
    return None


def unpacked(x: Any) -> Annotated:
    """Take an ``AnnData`` or a ``biom.Table`` apart. The parts may share its memory."""
    if isinstance(x, Annotated):
        return x
    if kind_of(x) == "biom":
        rows = _biom_side(x, "sample")
        columns = _biom_side(x, "observation")
        # BIOM also holds genes and functions, which have no taxonomy.
        features = "taxa" if columns.columns.isin(_RANKS).any() else "features"
        parts = of_parts(x.matrix_data.T, rows, columns)
        return replace(parts, declared=Declared("samples", features))
    try:
        values = x.X
    except AttributeError:  # some versions of anndata cannot slice a sparse file with a new SciPy
        if not (x.isbacked and x.is_view):
            raise
        values = _sliced_by_label(x)
    if values is None:
        raise InputError("This AnnData has no X. Assign one of its layers to X.")
    if hasattr(values, "to_memory"):  # backed, and sparse
        values = values.to_memory()
    elif hasattr(values, "compute"):
        values = values.compute()
    return of_parts(values, x.obs, x.var)


def _sliced_by_label(view: Any) -> Any:
    """Read the values of a view of an AnnData file, by finding its labels in the whole file."""
    from anndata.io import read_elem

    all_rows = read_elem(view.file["obs"]).index
    all_columns = read_elem(view.file["var"]).index
    if all_rows.is_unique and all_columns.is_unique:
        rows = all_rows.get_indexer(view.obs_names)
        columns = all_columns.get_indexer(view.var_names)
        if (rows >= 0).all() and (columns >= 0).all():
            return read_elem(view.file["X"])[rows][:, columns]
    raise InputError("anndata cannot read this view. Call to_memory() before taking it.")


def of_parts(values: Any, rows: pd.DataFrame, columns: pd.DataFrame) -> Annotated:
    """Check a matrix, and join it with the annotations of its rows and columns.

    An annotation of the rows that is named like a variable gains the suffix ``_obs``.
    """
    values = sparse.csr_array(values) if sparse.issparse(values) else np.asarray(values)
    if values.dtype.kind not in "biuf":
        raise InputError(f"The matrix holds {values.dtype}, not real numbers. Convert it.")
    clashes = {name: f"{name}_obs" for name in rows.columns.intersection(columns.index)}
    return Annotated(values, pd.DataFrame(rows).rename(columns=clashes), pd.DataFrame(columns))


def of_sparse_frame(frame: pd.DataFrame, names: pd.Index) -> Annotated | None:
    """Take a frame of sparse variables apart. None means that some variable stores its zeros."""
    dtypes = distinct_dtypes(frame.dtypes[frame.columns.isin(names)])
    if not all(isinstance(d, pd.SparseDtype) and d.fill_value == 0 for d in dtypes):
        return None
    # Each column's stored cells and their rows, laid end to end, are a matrix in CSC form.
    array_of = {name: column.array for name, column in frame.items()}
    arrays: list[Any] = [array_of[name] for name in names]
    cells = np.concatenate([array.sp_values for array in arrays], dtype=float)
    row_of_cell = np.concatenate([array.sp_index.to_int_index().indices for array in arrays])
    column_starts = np.cumsum([0, *(array.npoints for array in arrays)])
    values = sparse.csc_array((cells, row_of_cell, column_starts), (len(frame), len(names)))

    rows = column_notes.detached(frame.drop(columns=names))
    described = column_notes.attached(frame, names)
    columns = pd.DataFrame(index=names) if described is None else described
    return replace(of_parts(values, rows, columns), declared=declared(frame))


def frame_by_size(values: Any) -> pd.DataFrame:
    """Make a frame of a matrix. Only a sparse one that is large gives sparse columns."""
    if not sparse.issparse(values):
        return pd.DataFrame(values)
    if values.shape[0] * values.shape[1] <= _MOST_DENSE_CELLS:
        return pd.DataFrame(values.toarray())
    return sparse_frame(values)


def sparse_frame(values: Any) -> pd.DataFrame:
    """Convert a sparse matrix to a frame of sparse columns, one at a time.

    In some versions, pandas' conversion of a whole matrix takes absent cells for missing.
    """
    matrix = sparse.csc_array(values, dtype=float)
    matrix.sum_duplicates()
    rows = matrix.indices.astype(np.int32)
    dtype = pd.SparseDtype(float, 0.0)
    positions_of = type(pd.arrays.SparseArray([0.0]).sp_index)  # pandas does not export this class
    columns = {}
    for position, (start, stop) in enumerate(pairwise(matrix.indptr)):
        filled = positions_of(matrix.shape[0], rows[start:stop])
        columns[position] = pd.arrays.SparseArray(matrix.data[start:stop], filled, dtype=dtype)
    return pd.DataFrame(columns, copy=False)


def _biom_side(table: Any, axis: str) -> pd.DataFrame:
    """Tabulate the metadata of a BIOM table's samples or observations."""
    labels = pd.Index(table.ids(axis).tolist())
    records = [_flattened(record or {}) for record in table.metadata(axis=axis) or ()]
    notes = pd.DataFrame(records, labels) if records else pd.DataFrame(index=labels)
    return notes.dropna(axis=1, how="all")


def _flattened(record: dict[str, Any]) -> dict[str, Any]:
    """Make BIOM metadata into single values. A taxonomy is split by rank, and lists are joined."""
    flat: dict[str, Any] = {}
    for name, value in record.items():
        if str(name).lower() == "taxonomy" and value is not None:
            lineage = value.split(";") if isinstance(value, str) else value
            flat |= ranks(lineage)
        elif isinstance(value, list | tuple):
            flat[name] = "; ".join(map(str, value))
        else:
            flat[name] = value
    return flat


def ranks(lineage: list[Any]) -> dict[str, str | None]:
    """Give each name of a lineage its rank, from a prefix such as ``p__`` or else its position."""
    name_at_rank = {}
    for depth, step in enumerate(lineage):
        name = str(step or "").strip()
        rank = _RANKS[depth] if depth < len(_RANKS) else f"rank{depth + 1}"
        prefixed = _PREFIXED.fullmatch(name)
        if prefixed:
            prefix, name = prefixed.groups()
            rank = _RANK_OF_PREFIX.get(prefix, rank)
        name_at_rank[rank] = name if name.strip("_") else None
    return name_at_rank
