"""The Table: numeric variables with their scaling, labels and annotations.

This module also builds a Table from a frame or a matrix, and settles its missing cells. Methods
do not call those steps themselves: `door.as_table` takes them in order.
"""

from collections.abc import Hashable
from dataclasses import replace
from functools import cached_property
from typing import Any, NoReturn, Protocol

import numpy as np
import pandas as pd
from pandas.api import types
from scipy import sparse

from ordplot.errors import InputError, listing, plural, quoted, warn
from ordplot.inputs import annotated, column_notes, frames, provenance
from ordplot.inputs.declarations import declared
from ordplot.inputs.dtypes import distinct_dtypes
from ordplot.inputs.nouns import SideNames
from ordplot.inputs.scaling import Scale, Scaling, fit_scaling, no_scaling
from ordplot.inputs.untransformed import look_untransformed
from ordplot.inputs.variables import Columns, choose_variables, require_columns
from ordplot.numerics.arrays import Array, are_positions, require_memory
from ordplot.remedies import Message, Option
from ordplot.tags import part, stored

Levels = dict[Hashable, pd.Index]  # the categories of each variable that is held as codes

_BYTES_PER_DENSE_CELL = 16.0  # a float, and its scaled copy
_LARGEST_CELL = 1e150  # floats end near 1e308, so sums of larger cells' squares overflow
_MOST_GAPPY_COLUMNS_NAMED = 12
_DROP_OR_FILL = Message(
    "Use ",
    Option("missing", "drop"),
    " to leave those rows out, or ",
    Option("missing", "mean"),
    " to fill them.",
)
_FOR_NEW_ROWS = Message(
    "Use ",
    Option("missing", "available"),
    " to place those rows by the cells that they have, or ",
    Option("missing", "drop"),
    " to leave them out.",
)


class Transformation(Protocol):
    """The fitted steps of a method's ``transform=``. `transformation` makes them."""

    @property
    def names(self) -> list[str]:
        """The steps as ``transform=`` takes them."""

    @property
    def has_statistics(self) -> bool:
        """Whether a row's result depends on the other rows."""

    def of_rows(self, rows: "Table") -> "Table":
        """Transform new rows."""

    def of_columns(self, columns: "Table", fitted: "Table") -> "Table":
        """Transform new columns for the rows of the fitted table."""

    def afresh(self, given: "Table") -> "Table":
        """Fit the same steps to another table."""


@part("table")
class Table:
    """A checked table. It has its own copy of the data, so later edits change no fit.

    Attributes
    ----------
    raw
        The variables as floats, dense or CSR, after any transform and before any scaling.
    variables
        The names of the columns of `raw`.
    notes
        The annotations of the rows, indexed by the rows' labels.
    scaling
        What turns `raw` into `values`.
    missing
        How missing cells were treated, and so how those of new rows will be.
    dropped
        The positions in the input of the rows that were left out for missing cells.
    levels
        The categories of each variable that `raw` holds as codes.
    transform
        All the steps that gave `raw`, such as ``"clr"`` or ``"sqrt+wisconsin"``: first those of
        `op.transform`, and then those of `transformation`.
    dropped_earlier
        The number of rows that the transform left out for missing cells.
    variable_notes
        The annotations of the variables, indexed by their names.
    transformation, untransformed
        The steps of ``transform=``, if there are any, and the matrix that they were given.
    side_names
        What the table's source calls its rows and columns.
    """

    raw: Any = stored("raw", shape="rows columns")
    variables: pd.Index = stored("variables", shape="columns")
    notes: pd.DataFrame = stored("notes", shape="rows any")
    scaling: Scaling = stored("scaling", inner={"center": "columns"})
    missing: str = stored("missing", default="raise")
    dropped: pd.Index = stored(
        "dropped", shape="any", default_factory=lambda: pd.Index([], dtype=int)
    )
    levels: dict[Hashable, pd.Index] = stored("levels", default_factory=dict)
    transform: str | None = stored("transform", default=None)
    dropped_earlier: int = stored("dropped_earlier", default=0)
    variable_notes: pd.DataFrame | None = stored("variable_notes", default=None)
    transformation: Transformation | None = stored("transformation", default=None)
    untransformed: Any = stored("untransformed", shape="rows columns", default=None)
    side_names: SideNames = stored("side_names", default=SideNames())

    @property
    def transforms(self) -> list[str]:
        """The names in `transform`, in the order in which they were applied."""
        if not self.transform:
            return []
        return self.transform.split(provenance.THEN)

    @property
    def earlier_transforms(self) -> list[str]:
        """The steps that `op.transform` took before the table came to the door."""
        if self.transformation is None:
            return self.transforms
        return self.transforms[: -len(self.transformation.names)]

    @property
    def labels(self) -> pd.Index:
        """The row labels."""
        return self.notes.index

    @property
    def positions(self) -> Array:
        """Where the rows stood in the input, before any were dropped."""
        n_given = len(self.labels) + len(self.dropped)
        return np.delete(np.arange(n_given), self.dropped)

    @cached_property
    def values(self) -> Any:
        """The scaled variables."""
        return self.scaling.apply(self.raw)

    def dense(self) -> "Table":
        """Return the same table with its zeros written out, if memory allows."""
        if not sparse.issparse(self.raw):
            return self
        n, p = self.raw.shape
        job = f"A dense {n:,} × {p:,} table"
        require_memory(_BYTES_PER_DENSE_CELL * n * p, job, "Reduce it with pca first.")
        return replace(self, raw=self.raw.toarray())

    def rescaled(self, scale: Scale, weights: Array | None = None) -> "Table":
        """Return the same data under a scaling that is estimated afresh."""
        return replace(self, scaling=fit_scaling(self.raw, scale, self.variables, weights))

    def as_given(self) -> "Table":
        """Return the table as it was before ``transform=`` and ``scale=``."""
        return replace(
            self,
            raw=self.raw if self.transformation is None else self.untransformed,
            scaling=no_scaling(len(self.variables)),
            transform=provenance.THEN.join(self.earlier_transforms) or None,
            transformation=None,
            untransformed=None,
        )

    def prepared_like(self, fitted: "Table") -> "Table":
        """Give this table the transform and the scaling of another, both estimated afresh."""
        table = self.as_given()
        if fitted.transformation is not None:
            table = fitted.transformation.afresh(table)
        if not sparse.issparse(fitted.raw):
            table = table.dense()
        return table.rescaled(fitted.scaling.name)

    def afresh(self) -> "Table":
        """Estimate the transform and the scaling again, as a resample of rows or columns needs."""
        return self.prepared_like(self)

    def conform_columns(self, new: "Table") -> "Table":
        """Transform new columns for this table's rows in the way that its own were."""
        if self.transformation is None:
            return new
        return self.transformation.of_columns(new, self)

    def take(self, rows: Array) -> "Table":
        """Return the rows at these positions, transformed and scaled as in the whole table."""
        given = None if self.untransformed is None else self.untransformed[rows]
        return replace(self, raw=self.raw[rows], untransformed=given, notes=self.notes.iloc[rows])

    def take_variables(self, columns: Array) -> "Table":
        """Return the variables at these positions. The caller must prepare the result `afresh`.

        Positions may repeat, so the variables are numbered in place of their names.
        """
        names = self.variables[columns]
        levels: Levels = {}
        for number, name in enumerate(names):
            if name in self.levels:
                levels[number] = self.levels[name]
        return replace(
            self,
            raw=self.raw[:, columns],
            untransformed=None if self.untransformed is None else self.untransformed[:, columns],
            variables=pd.RangeIndex(len(names)),
            levels=levels,
            variable_notes=None,
        )

    def variable(self, name: Hashable) -> Any:
        """Return one variable as the user gave it: unscaled numbers, or categories."""
        column = self.raw[:, [self.variables.get_loc(name)]]
        if sparse.issparse(column):
            column = column.toarray()
        column = column.ravel()
        if name not in self.levels:
            return column
        codes = np.nan_to_num(column, nan=-1).astype(int)
        return pd.Categorical.from_codes(codes, self.levels[name])

    def to_frame(self, scaled: bool = False) -> pd.DataFrame:
        """Copy the variables into a frame."""
        table = self.dense()
        values = table.values if scaled else table.raw
        return pd.DataFrame(values, self.labels, self.variables, copy=True)

    def conform(self, new: Any, missing: str | None = None) -> "Table":
        """Check new rows of the same variables, and prepare them as this table's were.

        Gaps are treated as this table's were, unless `missing` says otherwise. A Table has been
        through this already.
        """
        if isinstance(new, Table):
            return new
        return self.prepared(self.with_same_variables(new, missing))

    def prepared(self, rows: "Table") -> "Table":
        """Give checked new rows this table's transform and scaling."""
        rows = replace(rows, scaling=self.scaling, transform=self.transform)
        if self.transformation is None:
            return rows
        transformed = self.transformation.of_rows(rows)
        return replace(transformed, transformation=self.transformation, untransformed=rows.raw)

    def with_same_variables(self, new: Any, missing: str | None) -> "Table":
        """Check new rows of the same variables and settle their gaps, but do not prepare them."""
        rows = self._variables_in(new)
        if not len(rows.labels):
            raise InputError("The new table has no rows. Give at least one.")
        self._warn_if_transformed_otherwise(rows, new)
        if missing is None and self.missing == "raise" and not _is_all_finite(rows.raw):
            dense = rows.dense()
            refuse_huge(dense)
            refuse_gaps(rows.variables, np.isnan(dense.raw).sum(axis=0), _FOR_NEW_ROWS)
        return resolve_missing(rows, missing or self.missing, fill_from=self.as_given().raw)

    def _warn_if_transformed_otherwise(self, rows: "Table", new: Any) -> None:
        """Warn of new rows that lack the fitted table's `op.transform`, or would get one twice."""
        is_numeric = ~self.variables.isin(list(self.levels))
        cells = rows.raw[:, is_numeric] if self.levels else rows.raw
        theirs = None
        if isinstance(new, pd.DataFrame) and provenance.is_recorded(new):
            theirs = provenance.recorded(new, cells, self.variables[is_numeric]).name
        ours = provenance.THEN.join(self.earlier_transforms)
        if theirs and self.transformation is not None and theirs != ours:
            warn(
                f"The new rows have been through op.transform ({theirs}), and the fit transforms "
                "them itself, so they are transformed twice. Give them untransformed."
            )
        if not ours or theirs == ours:
            return
        fitted = self.as_given().raw
        fitted = fitted[:, is_numeric] if self.levels else fitted
        is_raw = look_untransformed(cells, fitted, self.earlier_transforms)
        if is_raw.any():
            warn(
                f"The fitted table had been through op.transform ({ours}), and these new rows do "
                f"not look as if they have, so their places are wrong: "
                f"{listing(rows.labels[is_raw])}. Transform them too, or fit the raw table with ",
                Option("transform", _as_argument(self.earlier_transforms)),
                ", which does that for you.",
            )

    def _variables_in(self, new: Any) -> "Table":
        """Find this table's variables in new rows: by name, or in an array by position."""
        if isinstance(new, pd.Series):
            new = new.to_frame().T.infer_objects()
        if isinstance(new, np.ndarray):
            new = np.atleast_2d(new)

        if sparse.issparse(new) or isinstance(new, np.ndarray | list):
            table = table_of_matrix(new)
            width = table.raw.shape[1]
            if width != len(self.variables):
                raise InputError(
                    f"The new rows have {plural(width, 'column')} and the fit has "
                    f"{len(self.variables)}: {listing(self.variables)}. Give the same variables."
                )
            return replace(table, variables=self.variables)

        new = frames.received(new)
        matrix = annotated_variables(new, self.variables)
        if matrix is not None:
            return table_of_annotated(matrix)
        return table_of_frame(frames.as_frame(new), self.variables, self.levels)

    def is_consistent(self) -> bool:
        """Check that a saved table holds a matrix, and that its dropped rows were once there."""
        is_matrix = isinstance(self.raw, np.ndarray) or sparse.issparse(self.raw)
        if (self.transformation is None) != (self.untransformed is None):
            return False
        return is_matrix and are_positions(self.dropped, len(self.notes) + len(self.dropped))


def _as_argument(transforms: list[str]) -> str | list[str]:
    """Write some transforms as ``transform=`` takes them."""
    return transforms[0] if len(transforms) == 1 else transforms


# Building a Table. Each of these copies the cells, and leaves missing ones as NaN.


def table_of_frame(frame: pd.DataFrame, names: pd.Index, levels: Levels | None = None) -> Table:
    """Build a Table whose variables are these columns. Those in `levels` are held as codes."""
    if names.equals(frame.columns):
        data = frame
        notes = pd.DataFrame(index=frame.index)
    else:
        require_columns(frame, names)
        data = frame[names]
        notes = column_notes.detached(frame.drop(columns=names).copy())
    if levels:
        data, levels = _with_codes(data, levels)
    _require_numbers(data)
    return Table(
        frames.to_floats(data),
        names,
        notes,
        no_scaling(len(names)),
        levels=levels or {},
        variable_notes=column_notes.attached(frame, names),
        side_names=declared(frame).side_names,
    )


def table_of_matrix(matrix: Any) -> Table:
    """Build a Table from an array, a list of rows or a sparse matrix, which stays sparse."""
    if not sparse.issparse(matrix):
        frame = frames.as_frame(matrix)
        return table_of_frame(frame, frame.columns)
    n_rows, n_columns = matrix.shape
    notes = pd.DataFrame(index=pd.RangeIndex(n_rows))
    names = frames.numbered_variables(n_columns)
    return Table(_float_copy(matrix), names, notes, no_scaling(n_columns))


def table_of_annotated(matrix: annotated.Annotated) -> Table:
    """Build a Table from a matrix with annotations of both sides. A sparse one stays sparse."""
    names = matrix.columns.index
    return Table(
        _float_copy(matrix.values),
        names,
        matrix.rows.copy(),
        no_scaling(len(names)),
        variable_notes=column_notes.of_labels(matrix.columns, names),
        side_names=matrix.declared.side_names,
    )


def annotated_variables(
    x: Any, columns: Columns, mixed: bool = False
) -> annotated.Annotated | None:
    """Take the chosen variables of an annotated matrix or a sparse frame, and keep them sparse.

    None means that x has to be read as an ordinary frame.
    """
    if isinstance(x, pd.DataFrame):
        return _sparse_variables(x, columns, mixed)
    if not annotated.kind_of(x):
        return None
    matrix = annotated.unpacked(x)
    if columns is not None and matrix.rows.columns.isin(list(columns)).any():
        return None  # an annotation is wanted as a variable, and only a frame holds both
    all_names = matrix.columns.index
    header = pd.DataFrame(np.empty((0, len(all_names))), columns=all_names)
    names = choose_variables(header, columns, mixed=False)
    if names.equals(all_names):
        return matrix
    chosen = all_names.get_indexer(names)
    return replace(matrix, values=matrix.values[:, chosen], columns=matrix.columns.iloc[chosen])


def _sparse_variables(
    frame: pd.DataFrame, columns: Columns, mixed: bool
) -> annotated.Annotated | None:
    """Take a frame's variables as one sparse matrix, or give None if they are not all sparse."""
    if not any(isinstance(dtype, pd.SparseDtype) for dtype in distinct_dtypes(frame.dtypes)):
        return None
    frame = frames.as_frame(frame)
    return annotated.of_sparse_frame(frame, choose_variables(frame, columns, mixed))


def _float_copy(matrix: Any) -> Any:
    """Copy a matrix as floats. A sparse one becomes CSR, with each cell stored once."""
    if not sparse.issparse(matrix):
        return np.array(matrix, dtype=float)
    copy = sparse.csr_array(matrix, dtype=float, copy=True)
    copy.sum_duplicates()
    return copy


def _with_codes(data: pd.DataFrame, known_levels: Levels) -> tuple[pd.DataFrame, Levels]:
    """Replace categories by their codes. New categories are numbered after the known ones."""
    data = data.copy()
    all_levels: Levels = {}
    for name, levels in known_levels.items():
        present = pd.Index(data[name].dropna().astype(object).unique())
        unseen = present.difference(levels, sort=False)
        if len(unseen):
            levels = levels.append(unseen)
        codes = levels.get_indexer(data[name].astype(object))
        data[name] = np.where(codes < 0, np.nan, codes)
        all_levels[name] = levels
    return data, all_levels


def _require_numbers(data: pd.DataFrame) -> None:
    """Refuse a column that holds anything but numbers, booleans and missing cells."""
    if all(frames.is_real(dtype) for dtype in distinct_dtypes(data.dtypes)):
        return
    for name, column in data.items():
        is_usable = frames.holds_numbers(column) or types.is_bool_dtype(column.dtype)
        if not is_usable and column.notna().any():
            frames.refuse_numbers_as_text(name, column)
            raise InputError(
                f"Column {quoted(name)} is not numeric ({column.dtype}). Convert it, or "
                "leave it out of the variables."
            )


# Checking a Table's rows and cells.


def require_rows(count: int, least: int) -> None:
    """Refuse a table with too few rows."""
    if count < least:
        raise InputError(
            f"The table has {plural(count, 'row')}; at least {least} are needed. "
            "Rows are the objects and columns the variables."
        )


def resolve_missing(table: Table, missing: str, fill_from: Any = None) -> Table:
    """Refuse infinite cells, and treat missing ones as the `missing` option says.

    For new rows, `fill_from` is the fitted matrix, whose column means fill their gaps.
    """
    table = replace(table, missing=missing)
    if _is_all_finite(table.raw):
        return table

    dense = table.dense()
    refuse_huge(dense)
    is_gap = np.isnan(dense.raw)
    gap_counts = is_gap.sum(axis=0)
    if fill_from is None:
        refuse_empty_columns(table.variables, gap_counts, len(is_gap))

    has_gaps_in_categories = table.variables[gap_counts > 0].isin(list(table.levels)).any()
    if missing == "raise" and has_gaps_in_categories:  # which have no mean
        remedy = Message("Use ", Option("missing", "drop"), " to leave those rows out.")
        refuse_gaps(table.variables, gap_counts, remedy)
    if missing == "raise":
        refuse_gaps(table.variables, gap_counts)
    if missing == "drop":
        return without_incomplete(table, is_gap.any(axis=1))
    if missing == "mean":
        _refuse_gaps_in_categories(table, gap_counts)
        means = np.nanmean(dense.raw, axis=0) if fill_from is None else fill_from.mean(axis=0)
        return replace(table, raw=np.where(is_gap, means, dense.raw))
    return table  # "pairwise" leaves the gaps to the method


def _is_all_finite(raw: Any) -> bool:
    """Tell in one fast pass whether every cell is finite: only then is their sum of squares."""
    cells = raw.data if sparse.issparse(raw) else raw.ravel(order="K")
    with np.errstate(all="ignore"):
        return bool(np.isfinite(cells @ cells))


def _refuse_gaps_in_categories(table: Table, gap_counts: Array) -> None:
    """Refuse to fill a categorical variable with its mean."""
    with_gaps = table.variables[gap_counts > 0]
    categorical = [name for name in with_gaps if name in table.levels]
    if categorical:
        raise InputError(
            f"Categories have no mean: {listing(categorical)}. Use ", Option("missing", "drop"), "."
        )


def refuse_huge(table: Table, within: str = "") -> None:
    """Refuse cells that are infinite, or too large to square. `within` follows the row's name."""
    is_huge = (table.raw > _LARGEST_CELL) | (table.raw < -_LARGEST_CELL)
    if not is_huge.any():
        return
    row, column = np.argwhere(is_huge)[0]
    fault = "infinite" if np.isinf(table.raw[row, column]) else "too large to square"
    how_many = plural(int(is_huge.sum()), "such cell")
    raise InputError(
        f"Column {quoted(table.variables[column])} is {fault} in row {quoted(table.labels[row])}"
        f"{within} ({how_many} in all). Correct it, or make it missing."
    )


def refuse_empty_columns(variables: pd.Index, gap_counts: Array, n_rows: int) -> None:
    """Refuse variables with as many missing cells as there are rows."""
    empty = variables[gap_counts == n_rows]
    if len(empty):
        raise InputError(
            f"Every cell is missing in {listing(empty)}. Leave it out with ", Option("columns"), "."
        )


def refuse_gaps(variables: pd.Index, gap_counts: Array, remedy: str = _DROP_OR_FILL) -> NoReturn:
    """Raise the error that says how many cells of each variable are missing."""
    counted = []
    for name, count in zip(variables, gap_counts, strict=True):
        if count:
            counted.append(f"{quoted(name)} ({count:,})")
    places = ", ".join(counted[:_MOST_GAPPY_COLUMNS_NAMED])
    if len(counted) > _MOST_GAPPY_COLUMNS_NAMED:
        places += f" and {len(counted) - _MOST_GAPPY_COLUMNS_NAMED:,} more columns"
    raise InputError(f"Missing values in {places}. ", remedy)


def without_incomplete(table: Table, is_incomplete: Array) -> Table:
    """Drop the marked rows from a table, with a warning that names them."""
    warn(
        f"Dropped {is_incomplete.sum():,} of {len(is_incomplete):,} rows with missing values: "
        f"{listing(table.labels[is_incomplete])}."
    )
    complete = table.take(np.flatnonzero(~is_incomplete))
    return replace(complete, dropped=pd.Index(np.flatnonzero(is_incomplete)))
