"""The Dissimilarity: given for each pair, or measured on a table when it is first needed."""

from dataclasses import replace
from functools import cached_property
from typing import Any, cast

import numpy as np
import pandas as pd

from ordplot.errors import InputError, plural, quoted
from ordplot.inputs import frames
from ordplot.inputs.checked_table import Table, resolve_missing, table_of_frame
from ordplot.inputs.matrices import name_pair
from ordplot.inputs.metrics import Metric, make_metric, measurable, require_absences
from ordplot.inputs.scaling import fit_scaling
from ordplot.inputs.variables import choose_variables
from ordplot.numerics import pairs
from ordplot.numerics.arrays import Array, frozen, require_memory
from ordplot.tags import part, stored

USE_LANDMARKS = "Give cmds or smacof the table and landmarks=1000, which needs no full matrix."


@part("measured")
class Measured:
    """How dissimilarities come from a table."""

    table: Table = stored("table")
    between: str = stored("between")
    metric: Metric = stored(
        "metric",
        inner={
            "V": "columns",
            "VI": "columns columns",
            "w": "columns",
            "nominal": "columns",
            "masses": "columns",
            "starts": "columns",
            "stops": "columns",
            "lengths": "columns",
        },
    )
    # the objects, as the metric prepared them: dense or CSR
    points: Any = stored("points", shape="any columns")
    # the pairs, where the metric could not be saved
    known: Array | None = stored("known", default=None)

    @cached_property
    def coordinates(self) -> Array:
        """The points with their zeros written out, for work on them and not on their pairs."""
        if isinstance(self.points, np.ndarray):
            return self.points
        return self.metric.prepare(self.table.dense())

    def is_consistent(self) -> bool:
        """Check that saved measurements are between rows or between columns."""
        return self.between in ("rows", "cols")


@part("objects")
class Objects:
    """The inside of a Dissimilarity: annotated objects, and their pairs or how to measure them."""

    notes: pd.DataFrame = stored("notes", shape="rows any")
    source: Array | Measured = stored(
        "source", shape="pairs", inner={"points": "rows any", "known": "pairs"}
    )

    @property
    def measured(self) -> Measured | None:
        """How the values come from a table, if they do."""
        return self.source if isinstance(self.source, Measured) else None

    @property
    def labels(self) -> pd.Index:
        """The names of the objects."""
        return self.notes.index

    @property
    def is_computed(self) -> bool:
        """Whether `condensed` has nothing left to measure."""
        return self.measured is None or self.measured.known is not None or "_values" in vars(self)

    def condensed(self) -> Array:
        """The read-only values of the pairs i < j, row by row, as in SciPy and R."""
        return frozen(self._values)

    def to_frame(self) -> pd.DataFrame:
        """The square matrix, with a zero diagonal."""
        from scipy.spatial.distance import squareform

        self.require_memory(3)
        square = squareform(self._values, checks=False)
        return pd.DataFrame(square, self.labels, self.labels, copy=False)

    def __len__(self) -> int:
        return len(self.notes)

    @cached_property
    def _values(self) -> Array:
        if self.measured is None:
            return cast(Array, self.source)
        if self.measured.known is not None:
            return self.measured.known
        self.require_memory(1)
        values = self.measured.metric.within(self.measured.points)
        if self.measured.table.missing != "pairwise" and not np.isfinite(values.sum()):
            pair = name_pair(int(np.argmin(np.isfinite(values))), self.labels)
            raise InputError(
                f"The {self.measured.metric.name} distance between {pair} is undefined. "
                "Remove empty rows, or choose another metric."
            )
        return values

    def require_memory(self, copies: float) -> None:
        """Refuse work that holds this many floats for each pair."""
        n = len(self)
        job = f"The full {n:,} × {n:,} matrix of dissimilarities"
        require_memory(8.0 * copies * pairs.n_pairs(n), job, USE_LANDMARKS)

    def take(self, keep: Array) -> "Objects":
        """Some of the objects."""
        notes, measured = self.notes.iloc[keep], self.measured
        if measured is None:
            return Objects(notes, pairs.subset(self._values, keep))
        table = measured.table.take(keep) if measured.between == "rows" else measured.table
        known = None if measured.known is None else pairs.subset(measured.known, keep)
        points = measured.points[keep]
        return Objects(notes, replace(measured, table=table, points=points, known=known))

    def block(self, rows: Array, cols: Array) -> Array:
        """A rectangle of the square matrix."""
        if (measured := self.measured) is None or measured.known is not None:
            return pairs.block(self._values, rows, cols)
        return measured.metric.across(measured.points[rows], measured.points[cols])

    def to_new(self, new: Any, anchors: Array | None = None) -> tuple[Array, pd.DataFrame]:
        """Dissimilarities from new objects to these (or the `anchors`), and their annotations."""
        chosen = np.arange(len(self)) if anchors is None else anchors
        measured = self.measured
        if measured is None or self.names_objects(new):
            return self._given_for_new(new, chosen)
        points, objects = self.new_points(new, keep_sparse=True)
        return measured.metric.across(points, measured.points[chosen]), objects.notes

    def new_points(self, new: Any, keep_sparse: bool = False) -> tuple[Array, Table]:
        """New objects of the source table, as the metric prepares them, and their table."""
        measured = self.measured
        assert measured is not None
        if measured.between == "rows":
            objects = measured.table.conform(new)
            objects = measurable(objects, measured.metric.name) if keep_sparse else objects.dense()
        else:
            source = measured.table
            frame = frames.aligned(new, source.labels, "the new variables", source.dropped)
            table = table_of_frame(frame, choose_variables(frame, None, mixed=False))
            objects = _transposed(resolve_missing(table, "raise").rescaled(source.scaling.name))
        return measured.metric.prepare(objects), objects

    def names_objects(self, new: Any) -> bool:
        """Whether `new` is a frame of dissimilarities to the objects, and not of variables."""
        assert self.measured is not None
        new = frames.with_named_columns(new)
        if not isinstance(new, pd.DataFrame) or self.measured.between != "rows":
            return False
        named = self.labels.astype(str).isin(new.columns.astype(str)).all()
        return bool(named and not self.measured.table.variables.isin(new.columns).all())

    def _given_for_new(self, new: Any, chosen: Array) -> tuple[Array, pd.DataFrame]:
        if isinstance(new, pd.Series):
            new = new.to_frame().T
        if isinstance(new, np.ndarray | list):
            frame = pd.DataFrame(np.atleast_2d(np.asarray(new, dtype=float)))
            if frame.shape[1] != len(self):
                raise InputError(
                    f"Give each new object its dissimilarities to all {len(self)} fitted ones, "
                    f"not {frame.shape[1]}."
                )
            found = np.arange(len(self))
        else:
            frame = frames.as_frame(new)
            found = frames.match(self.labels, frame.columns, "the columns of the new objects")
        values = frames.to_floats(frame.iloc[:, found[chosen]])
        if (bad := (values < 0) | np.isinf(values)).any():
            i, j = np.argwhere(bad)[0]
            raise InputError(
                f"The dissimilarity of {quoted(frame.index[i])} and "
                f"{quoted(self.labels[chosen[j]])} is {values[i, j]:g}. It must be finite and "
                "not negative."
            )
        rest = frame.drop(columns=frame.columns[found])
        return values, rest.select_dtypes(exclude="number")


class Dissimilarity:
    """Labelled, symmetric dissimilarities, of which some pairs may be missing (NaN).

    Make one with `dissimilarity`, `from_similarity` or `distances`. It is immutable.

    Examples
    --------
    >>> d = op.dissimilarity([3, 4, 5], labels=["a", "b", "c"])
    >>> d.to_frame()
         a    b    c
    a  0.0  3.0  4.0
    b  3.0  0.0  5.0
    c  4.0  5.0  0.0
    """

    def __init__(self, objects: Objects) -> None:
        self._objects = objects

    @property
    def labels(self) -> pd.Index:
        """The names of the objects."""
        return self._objects.labels

    def condensed(self) -> Array:
        """The read-only values of the pairs i < j, row by row, as in SciPy and R."""
        return self._objects.condensed()

    def to_frame(self) -> pd.DataFrame:
        """The square matrix, with a zero diagonal."""
        return self._objects.to_frame()

    def __len__(self) -> int:
        return len(self._objects)

    def __repr__(self) -> str:
        head = f"Dissimilarity of {plural(len(self), 'object')}"
        if self._objects.measured:
            head += f" ({self._objects.measured.metric.title})"
        elif gaps := int(np.isnan(self.condensed()).sum()):
            head += f", {plural(gaps, 'pair')} missing"
        corner = self._objects.take(np.arange(min(len(self), 6))).to_frame()
        text = f"{head}\n{corner.to_string(float_format='{:.4g}'.format)}"
        return f"{text}\n…" if len(self) > 6 else text


def objects_of(d: Dissimilarity | Objects) -> Objects:
    """The inside of a Dissimilarity."""
    return d if isinstance(d, Objects) else d._objects  # noqa: SLF001


def _transposed(table: Table) -> Table:
    values, notes = table.values.T, table.variable_notes
    notes = pd.DataFrame(index=table.variables) if notes is None else notes
    unscaled = fit_scaling(values, False, table.labels)
    return Table(values, table.labels, notes, unscaled, table.missing)


def measure(
    table: Table, metric: Any, between: str = "rows", options: dict[str, Any] | None = None
) -> Objects:
    """The dissimilarities of a checked table's rows or columns."""
    table = measurable(table, metric) if between == "rows" else table.dense()
    require_absences(metric, table)
    objects = table if between == "rows" else _transposed(table)
    chosen = make_metric(metric, objects, options or {})
    return Objects(objects.notes, Measured(table, between, chosen, chosen.prepare(objects)))


def euclidean(points: Array, notes: pd.DataFrame) -> Objects:
    """The distances among points that a method derived, such as chi-square profiles."""
    names = pd.RangeIndex(points.shape[1])
    return measure(Table(points, names, notes, fit_scaling(points, False, names)), "euclidean")
