"""A checked table: numeric variables, their scaling, labels and annotations."""

from collections.abc import Hashable, Iterable
from dataclasses import replace
from functools import cached_property
from typing import Any, NoReturn

import numpy as np
import pandas as pd
from pandas.api import types
from scipy import sparse

from ordplot.errors import InputError, check_choice, listing, plural, quoted, suggestion, warn
from ordplot.inputs import annotated, column_notes, frames, provenance
from ordplot.inputs.scaling import Scale, Scaling, fit_scaling
from ordplot.numerics.arrays import Array, are_positions, require_memory
from ordplot.tags import part, stored

Columns = Iterable[Hashable] | None
_LOST_INDEX = "Unnamed: 0"  # what pandas calls a first column that has no heading


@part("table")
class Table:
    """The table's own copy of the data, so that later edits to the input change no fit."""

    raw: Any = stored("raw", shape="rows columns")  # floats, dense or CSR, in the user's units
    variables: pd.Index = stored("variables", shape="columns")
    notes: pd.DataFrame = stored("notes", shape="rows any")  # annotations, indexed by label
    scaling: Scaling = stored("scaling", inner={"center": "columns"})
    missing: str = stored("missing", default="raise")
    # positions
    dropped: pd.Index = stored(
        "dropped", shape="any", default_factory=lambda: pd.Index([], dtype=int)
    )
    # of variables held as codes
    levels: dict[Hashable, pd.Index] = stored("levels", default_factory=dict)
    # what `op.transform` did to give `raw`: "clr", "sqrt+wisconsin"
    transform: str | None = stored("transform", default=None)
    # rows that the transform left out for missing values
    dropped_earlier: int = stored("dropped_earlier", default=0)
    # annotations, indexed by variable
    variable_notes: pd.DataFrame | None = stored("variable_notes", default=None)

    @property
    def transforms(self) -> list[str]:
        """The names in `transform`, in the order in which they were applied."""
        return self.transform.split(provenance.THEN) if self.transform else []

    @property
    def labels(self) -> pd.Index:
        """The row labels."""
        return self.notes.index

    @property
    def positions(self) -> Array:
        """Where the rows stood in the input, before any were dropped."""
        return np.delete(np.arange(len(self.labels) + len(self.dropped)), self.dropped)

    @cached_property
    def values(self) -> Any:
        """The scaled variables."""
        return self.scaling.apply(self.raw)

    def dense(self) -> "Table":
        """The same table with its zeros written out."""
        if not sparse.issparse(self.raw):
            return self
        n, p = self.raw.shape
        require_memory(16.0 * n * p, f"A dense {n:,} × {p:,} table", "Reduce it with pca first.")
        return replace(self, raw=self.raw.toarray())

    def rescaled(self, scale: Scale, weights: Array | None = None) -> "Table":
        """The same data under a scaling estimated afresh."""
        return replace(self, scaling=fit_scaling(self.raw, scale, self.variables, weights))

    def take(self, rows: Array) -> "Table":
        """Some rows, under the scaling of the whole."""
        return replace(self, raw=self.raw[rows], notes=self.notes.iloc[rows])

    def take_variables(self, columns: Array) -> "Table":
        """Some variables, which may repeat and so lose their names, still to be `rescaled`."""
        names = self.variables[columns]
        levels: dict[Hashable, pd.Index] = {
            j: self.levels[n] for j, n in enumerate(names) if n in self.levels
        }
        raw, numbers = self.raw[:, columns], pd.RangeIndex(len(names))
        return replace(self, raw=raw, variables=numbers, levels=levels, variable_notes=None)

    def variable(self, name: Hashable) -> Any:
        """One variable in the user's units."""
        column = self.raw[:, [self.variables.get_loc(name)]]
        column = (column.toarray() if sparse.issparse(column) else column).ravel()
        if name in self.levels:
            codes = np.nan_to_num(column, nan=-1).astype(int)
            return pd.Categorical.from_codes(codes, self.levels[name])
        return column

    def to_frame(self, scaled: bool = False) -> pd.DataFrame:
        """The variables as a frame."""
        table = self.dense()
        values = table.values if scaled else table.raw
        return pd.DataFrame(values, self.labels, self.variables, copy=True)

    def conform(self, new: Any) -> "Table":
        """New rows of the same variables, under this table's scaling."""
        if isinstance(new, pd.Series):
            new = new.to_frame().T.infer_objects()
        if sparse.issparse(new) or isinstance(new, np.ndarray | list):
            new = np.atleast_2d(new) if isinstance(new, np.ndarray) else new
            table = _numeric_table(new)
            if table.raw.shape[1] != len(self.variables):
                raise InputError(
                    f"The new rows have {plural(table.raw.shape[1], 'column')} and the fit has "
                    f"{len(self.variables)}: {listing(self.variables)}. Give the same variables."
                )
            table = replace(table, variables=self.variables)
        elif parts := _annotated(new, self.variables):
            table = _from_annotated(parts)
        else:
            table = _from_frame(frames.as_frame(new), self.variables, self.levels)
        if not len(table.labels):
            raise InputError("The new table has no rows. Give at least one.")
        table = _resolve_missing(table, self.missing, fill_from=self.raw)
        return replace(table, scaling=self.scaling)

    def is_consistent(self) -> bool:
        """Check that a saved table holds a matrix, and that its dropped rows were once there."""
        is_matrix = isinstance(self.raw, np.ndarray) or sparse.issparse(self.raw)
        return is_matrix and are_positions(self.dropped, len(self.notes) + len(self.dropped))


def as_table(
    x: Any,
    *,
    columns: Columns = None,
    scale: Scale = False,
    missing: str = "raise",
    min_rows: int = 2,
    keep_sparse: bool = False,
    mixed: bool = False,
    pairwise: bool = False,
) -> Table:
    """Check a table. `mixed` takes categories as variables; `pairwise` lets NaN stay."""
    if isinstance(x, Table):
        return x
    check_choice("missing", missing, ("raise", "drop", "mean", *["pairwise"] * pairwise))
    if hasattr(x, "condensed"):
        raise InputError(
            "This method needs a table of variables, not dissimilarities. Use cmds or smacof."
        )
    columns = [columns] if isinstance(columns, str) else None if columns is None else list(columns)
    if (parts := _annotated(x, columns, mixed)) or (sparse.issparse(x) and columns is None):
        table = _from_annotated(parts) if parts else _numeric_table(x)
        require_rows(len(table.labels), min_rows)
        if sparse.issparse(table.raw) and not (keep_sparse and np.isfinite(table.raw.data).all()):
            table = table.dense()
        table = _resolve_missing(table, missing)
    else:
        frame = frames.as_frame(x)
        require_rows(len(frame), min_rows)
        names = choose_variables(frame, columns, mixed)
        table = _from_frame(frame, names, _levels(frame[names]) if mixed else {})
        table = _with_transform(_resolve_missing(table, missing), frame)
    require_rows(len(table.labels), min_rows)
    return table.rescaled(scale)


def _annotated(x: Any, columns: Columns, mixed: bool = False) -> annotated.Annotated | None:
    """The chosen variables of an annotated matrix or of a sparse frame, if x is one."""
    if isinstance(x, pd.DataFrame):
        if not any(isinstance(dtype, pd.SparseDtype) for dtype in set(x.dtypes)):
            return None
        if provenance.is_recorded(frame := frames.as_frame(x)):
            return None
        return annotated.of_sparse_frame(frame, choose_variables(frame, columns, mixed))
    if not annotated.kind_of(x):
        return None
    parts = annotated.unpacked(x)
    known = parts.columns.index
    if columns is not None and parts.rows.columns.isin(list(columns)).any():
        return None
    names = choose_variables(pd.DataFrame(np.empty((0, len(known))), columns=known), columns, False)
    if names.equals(known):
        return parts
    chosen = known.get_indexer(names)
    return replace(parts, values=parts.values[:, chosen], columns=parts.columns.iloc[chosen])


def _from_annotated(parts: annotated.Annotated) -> Table:
    values, names = parts.values, parts.columns.index
    raw = _numeric_table(values).raw if sparse.issparse(values) else np.array(values, dtype=float)
    described = column_notes.of_labels(parts.columns, names)
    unscaled = fit_scaling(raw, False, names)
    return Table(raw, names, parts.rows.copy(), unscaled, variable_notes=described)


def _with_transform(table: Table, frame: pd.DataFrame) -> Table:
    if not provenance.is_recorded(frame):
        return table
    numeric = ~table.variables.isin(list(table.levels))
    name, dropped = provenance.recorded(frame, table.raw[:, numeric], table.variables[numeric])
    return replace(table, transform=name, dropped_earlier=dropped)


def require_rows(count: int, least: int) -> None:
    if count < least:
        raise InputError(
            f"The table has {plural(count, 'row')}; at least {least} are needed. "
            "Rows are the objects and columns the variables."
        )


def _numeric_table(x: Any) -> Table:
    if sparse.issparse(x):
        raw = sparse.csr_array(x, dtype=float, copy=True)
        raw.sum_duplicates()
        names = frames.numbered_variables(raw.shape[1])
        notes = pd.DataFrame(index=pd.RangeIndex(raw.shape[0]))
        return Table(raw, names, notes, fit_scaling(raw, False, names))
    frame = frames.as_frame(x)
    return _from_frame(frame, frame.columns, {})


def choose_variables(frame: pd.DataFrame, columns: Columns, mixed: bool) -> pd.Index:
    """The named columns, or else the numeric ones, or with `mixed` all."""
    if frame.columns.has_duplicates:
        repeated = frame.columns[frame.columns.duplicated()].unique()
        raise InputError(f"Column names repeat: {listing(repeated)}. Make them unique.")
    if columns is not None:
        names = pd.Index([columns] if isinstance(columns, str) else list(columns))
        if names.has_duplicates or names.empty:
            raise InputError("columns= must name at least one variable, and each only once.")
        require_columns(frame, names)
        return names
    if not mixed and 0 < len(aside := column_notes.aside(frame)) < frame.shape[1]:
        frame = frame.drop(columns=aside)
    kinds = {dtype: frames.is_real(dtype) for dtype in set(frame.dtypes)}
    numeric = np.array([kinds[dtype] for dtype in frame.dtypes], dtype=bool)
    for j in np.flatnonzero(~numeric):
        numeric[j] = frames.holds_numbers(frame.iloc[:, j])
        if not numeric[j]:
            frames.refuse_numbers_as_text(frame.columns[j], frame.iloc[:, j])
    if _LOST_INDEX in frame.columns[:1] and frame[_LOST_INDEX].is_unique and len(numeric) > 1:
        if numeric[0] or mixed:
            warn(
                f"{_LOST_INDEX!r} was not used as a variable: it looks like row labels. Read the "
                "file with op.read_table, or with index_col=0."
            )
        return choose_variables(frame.drop(columns=_LOST_INDEX), None, mixed)
    if mixed and len(frame.columns):
        return frame.columns
    if not numeric.any():  # presence and absence
        numeric = np.array([types.is_bool_dtype(dtype) for dtype in frame.dtypes], dtype=bool)
    if not numeric.any():
        raise InputError(
            f"The table has no numeric column (it has {listing(frame.columns) or 'none at all'})."
            " Convert the variables to numbers; for categories use mca or metric='gower', and for "
            "a mixed table famd."
        )
    return frame.columns if numeric.all() else frame.columns[numeric]


def require_columns(frame: pd.DataFrame, names: Iterable[Hashable]) -> None:
    """Refuse names that are not columns of the frame."""
    for name in pd.Index(list(names)).difference(frame.columns, sort=False):
        raise InputError(
            f"The table has no column {quoted(name)}. {suggestion(name, frame.columns)}"
        )


def _levels(frame: pd.DataFrame) -> dict[Hashable, pd.Index]:
    return {
        name: pd.Categorical(column).remove_unused_categories().categories
        for name, column in frame.items()
        if not frames.holds_numbers(column)
    }


def _from_frame(frame: pd.DataFrame, names: pd.Index, levels: dict[Hashable, pd.Index]) -> Table:
    if names.equals(frame.columns):
        data, notes = frame, pd.DataFrame(index=frame.index)
    else:
        require_columns(frame, names)
        data, notes = frame[names], column_notes.detached(frame.drop(columns=names).copy())
    if levels:
        data, levels = data.copy(), dict(levels)
        for name, known in levels.items():
            present = pd.Index(data[name].dropna().astype(object).unique())
            unseen = present.difference(known, sort=False)
            levels[name] = known.append(unseen) if len(unseen) else known
            codes = levels[name].get_indexer(data[name].astype(object))
            data[name] = np.where(codes < 0, np.nan, codes)
    if not all(frames.is_real(dtype) for dtype in set(data.dtypes)):
        for name, column in data.items():
            usable = frames.holds_numbers(column) or types.is_bool_dtype(column.dtype)
            if not usable and column.notna().any():
                frames.refuse_numbers_as_text(name, column)
                raise InputError(
                    f"Column {quoted(name)} is not numeric ({column.dtype}). Convert it, or "
                    "leave it out of the variables."
                )
    raw = frames.to_floats(data)
    unscaled, described = fit_scaling(raw, False, names), column_notes.attached(frame, names)
    return Table(raw, names, notes, unscaled, levels=levels, variable_notes=described)


def _resolve_missing(table: Table, missing: str, fill_from: Any = None) -> Table:
    table, raw = replace(table, missing=missing), table.raw
    cells = raw.data if sparse.issparse(raw) else raw.ravel(order="K")
    with np.errstate(all="ignore"):
        squares = cells @ cells  # one fast pass: finite only if every cell is
    if np.isfinite(squares):
        return table
    refuse_huge(dense := table.dense())
    raw = dense.raw
    gaps = np.isnan(raw)
    counts = gaps.sum(axis=0)
    if fill_from is None:
        refuse_empty_columns(table.variables, counts, len(raw))
    if missing == "raise":
        refuse_gaps(table.variables, counts)
    if missing == "drop":
        return without_incomplete(table, gaps.any(axis=1))
    if missing == "mean":
        if coded := [
            n for n, c in zip(table.variables, counts, strict=True) if c and n in table.levels
        ]:
            raise InputError(f"Categories have no mean: {listing(coded)}. Use missing='drop'.")
        means = np.nanmean(raw, axis=0) if fill_from is None else fill_from.mean(axis=0)
        return replace(table, raw=np.where(gaps, means, raw))
    return table


def refuse_huge(table: Table, within: str = "") -> None:
    """Refuse cells that are infinite, or whose squares would be."""
    if (huge := (table.raw > 1e150) | (table.raw < -1e150)).any():
        i, j = np.argwhere(huge)[0]
        kind = "infinite" if np.isinf(table.raw[i, j]) else "too large to square"
        raise InputError(
            f"Column {quoted(table.variables[j])} is {kind} in row {quoted(table.labels[i])}"
            f"{within} ({plural(int(huge.sum()), 'such cell')} in all). Correct it, or make it "
            "missing."
        )


def refuse_empty_columns(variables: pd.Index, gaps: Array, n_rows: int) -> None:
    """Refuse variables with as many gaps as there are rows."""
    if len(empty := variables[gaps == n_rows]):
        raise InputError(f"Every cell is missing in {listing(empty)}. Leave it out with columns=.")


def refuse_gaps(variables: pd.Index, gaps: Array) -> NoReturn:
    """Say how many cells of each variable are missing."""
    where = [
        f"{quoted(name)} ({count:,})" for name, count in zip(variables, gaps, strict=True) if count
    ]
    more = f" and {len(where) - 12:,} more columns" if len(where) > 12 else ""
    raise InputError(
        f"Missing values in {', '.join(where[:12])}{more}. Use missing='drop' to leave those "
        "rows out, or missing='mean' to fill them."
    )


def without_incomplete(table: Table, lost: Array) -> Table:
    """The table less the rows of a mask, with a warning."""
    warn(
        f"Dropped {lost.sum():,} of {len(lost):,} rows with missing values: "
        f"{listing(table.labels[lost])}."
    )
    return replace(table.take(np.flatnonzero(~lost)), dropped=pd.Index(np.flatnonzero(lost)))


def unchecked_table(x: Any, names: pd.Index) -> Table:
    """A copy of these variables of a frame or an array, with any gaps left in."""
    return _from_frame(frames.as_frame(x), names, {})
