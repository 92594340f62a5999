"""The Dissimilarity: given for each pair, or measured on a table when it is first needed."""

from dataclasses import replace
from functools import cached_property
from typing import Any, cast

import numpy as np
import pandas as pd

from ordplot.errors import InputError, plural, quoted
from ordplot.inputs import frames
from ordplot.inputs.matrices import name_pair
from ordplot.inputs.metrics import Metric, make_metric, measurable, require_absences
from ordplot.inputs.scaling import no_scaling
from ordplot.inputs.steps import History
from ordplot.inputs.table import Table, resolve_missing, table_of_frame
from ordplot.inputs.variables import choose_variables
from ordplot.numerics import pairs
from ordplot.numerics.arrays import Array, frozen, require_memory
from ordplot.remedies import Message, Option
from ordplot.tags import part, stored

_USE_LANDMARKS = Message(
    "Give cmds or smacof the table and ", Option("landmarks", 1000), ", which needs no full matrix."
)
_BYTES_PER_FLOAT = 8.0
_OBJECTS_PRINTED = 6


@part("measured")
class Measured:
    """How dissimilarities come from a table.

    Attributes
    ----------
    table
        The table that is measured.
    between
        Whether its ``"rows"`` or its ``"cols"`` are the objects.
    metric
        The measure.
    points
        The objects, dense or CSR, as the metric prepared them.
    known
        The condensed values, in a saved fit whose metric could not be saved.
    """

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
    points: Any = stored("points", shape="any columns")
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
    """The inside of a Dissimilarity: annotated objects, and their pairs or how to measure them.

    Attributes
    ----------
    notes
        The annotations of the objects, indexed by their labels.
    source
        The condensed values, or the table and the metric that give them.
    """

    notes: pd.DataFrame = stored("notes", shape="rows any")
    source: Array | Measured = stored(
        "source", shape="pairs", inner={"points": "rows any", "known": "pairs"}
    )

    @property
    def measured(self) -> Measured | None:
        """How the values come from a table, if they do."""
        return self.source if isinstance(self.source, Measured) else None

    @property
    def table_of_rows(self) -> Table | None:
        """The table whose rows are these objects, if there is one."""
        if self.measured is None or self.measured.between != "rows":
            return None
        return self.measured.table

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
        """The condensed values, which are measured when they are first needed."""
        if self.measured is None:
            return cast(Array, self.source)
        if self.measured.known is not None:
            return self.measured.known
        self.require_memory(1)
        values = self.measured.metric.within(self.measured.points)
        may_have_gaps = self.measured.table.missing == "pairwise"
        if not may_have_gaps and not np.isfinite(values.sum()):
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
        require_memory(_BYTES_PER_FLOAT * copies * pairs.n_pairs(n), job, _USE_LANDMARKS)

    def take(self, keep: Array) -> "Objects":
        """Return the objects at these positions, without measuring anything."""
        notes = self.notes.iloc[keep]
        if self.measured is None:
            return Objects(notes, pairs.subset(self._values, keep))
        measured = replace(self.measured, points=self.measured.points[keep])
        if measured.between == "rows":
            measured = replace(measured, table=measured.table.take(keep))
        if measured.known is not None:
            measured = replace(measured, known=pairs.subset(measured.known, keep))
        return Objects(notes, measured)

    def block(self, rows: Array, cols: Array) -> Array:
        """Return a rectangle of the square matrix, measuring no other pairs."""
        measured = self.measured
        if measured is None or measured.known is not None:
            return pairs.block(self._values, rows, cols)
        return measured.metric.across(measured.points[rows], measured.points[cols])

    def to_new(self, new: Any, anchors: Array | None = None) -> tuple[Array, pd.DataFrame]:
        """Return the dissimilarities from new objects to these, and the new ones' annotations.

        `new` holds either those dissimilarities or the table's variables. `anchors` gives the
        positions of the fitted objects that are wanted, which by default are all.
        """
        if anchors is None:
            anchors = np.arange(len(self))
        new = frames.received(new)
        measured = self.measured
        if measured is None or self.names_objects(new):
            return self._given_for_new(new, anchors)
        points, table = self.new_points(new, keep_sparse=True)
        return measured.metric.across(points, measured.points[anchors]), table.notes

    def new_points(self, new: Any, keep_sparse: bool = False) -> tuple[Array, Table]:
        """Check new objects of the source table, and return their prepared points and table."""
        measured = self.measured
        assert measured is not None
        if measured.between == "cols":
            table = _transposed(_new_variables(measured.table, new))
        elif keep_sparse:
            table = measurable(measured.table.conform(new), measured.metric.name)
        else:
            table = measured.table.conform(new).dense()
        return measured.metric.prepare(table), table

    def names_objects(self, new: Any) -> bool:
        """Tell whether `new` is a frame of dissimilarities to the objects, and not of variables."""
        table = self.table_of_rows
        new = frames.with_named_columns(new)
        if table is None or not isinstance(new, pd.DataFrame):
            return False
        has_every_object = self.labels.astype(str).isin(new.columns.astype(str)).all()
        has_every_variable = table.variables.isin(new.columns).all()
        return bool(has_every_object and not has_every_variable)

    def _given_for_new(self, new: Any, anchors: Array) -> tuple[Array, pd.DataFrame]:
        """Check the dissimilarities that the user gave for new objects, as `to_new` gives them."""
        if isinstance(new, pd.Series):
            new = new.to_frame().T
        if isinstance(new, np.ndarray | list):
            frame = pd.DataFrame(np.atleast_2d(np.asarray(new, dtype=float)))
            if frame.shape[1] != len(self):
                raise InputError(
                    f"Give each new object its dissimilarities to all {len(self)} fitted ones, "
                    f"not {frame.shape[1]}."
                )
            positions = np.arange(len(self))
        else:
            frame = frames.as_frame(new)
            positions = frames.match(self.labels, frame.columns, "the columns of the new objects")

        values = frames.to_floats(frame.iloc[:, positions[anchors]])
        is_impossible = (values < 0) | np.isinf(values)
        if is_impossible.any():
            i, j = np.argwhere(is_impossible)[0]
            raise InputError(
                f"The dissimilarity of {quoted(frame.index[i])} and "
                f"{quoted(self.labels[anchors[j]])} is {values[i, j]:g}. It must be finite and "
                "not negative."
            )
        other_columns = frame.drop(columns=frame.columns[positions])
        return values, other_columns.select_dtypes(exclude="number")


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

    _history: History | None = None  # which `history.record_step` sets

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
        else:
            n_missing = int(np.isnan(self.condensed()).sum())
            if n_missing:
                head += f", {plural(n_missing, 'pair')} missing"
        first_few = np.arange(min(len(self), _OBJECTS_PRINTED))
        corner = self._objects.take(first_few).to_frame()
        lines = [head, corner.to_string(float_format="{:.4g}".format)]
        if len(self) > _OBJECTS_PRINTED:
            lines.append("…")
        return "\n".join(lines)


def objects_of(d: Dissimilarity | Objects) -> Objects:
    """Return the inside of a Dissimilarity, which the rest of the package works with."""
    return d if isinstance(d, Objects) else d._objects  # noqa: SLF001


def _new_variables(fitted: Table, new: Any) -> Table:
    """Check new variables for a table's rows, and prepare them in the way that its own were."""
    frame = frames.aligned(new, fitted.labels, "the new variables", fitted.dropped)
    table = table_of_frame(frame, choose_variables(frame, None, mixed=False))
    table = fitted.conform_columns(resolve_missing(table, "raise"))
    return table.rescaled(fitted.scaling.name)


def _transposed(table: Table) -> Table:
    """Make a table whose rows are this one's scaled variables."""
    notes = table.variable_notes
    if notes is None:
        notes = pd.DataFrame(index=table.variables)
    unscaled = no_scaling(len(table.labels))
    return Table(table.values.T, table.labels, notes, unscaled, table.missing)


def measure(
    table: Table, metric: Any, between: str = "rows", options: dict[str, Any] | None = None
) -> Objects:
    """Make the dissimilarities of a checked table's rows or columns, to be computed when needed."""
    table = measurable(table, metric) if between == "rows" else table.dense()
    require_absences(metric, table)
    objects = table if between == "rows" else _transposed(table)
    fitted_metric = make_metric(metric, objects, options or {})
    points = fitted_metric.prepare(objects)
    return Objects(objects.notes, Measured(table, between, fitted_metric, points))


def euclidean(points: Array, notes: pd.DataFrame) -> Objects:
    """Make the distances among points that a method derived, such as chi-square profiles."""
    n_columns = points.shape[1]
    table = Table(points, pd.RangeIndex(n_columns), notes, no_scaling(n_columns))
    return measure(table, "euclidean")
