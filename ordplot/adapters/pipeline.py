"""This module gives the data as the last step of a scikit-learn pipeline sees them."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd
from scipy import sparse

from ordplot.errors import InputError, plural
from ordplot.inputs import frames
from ordplot.inputs.door import as_table
from ordplot.inputs.scaling import Scaling
from ordplot.inputs.table import Table
from ordplot.inputs.variables import require_columns
from ordplot.numerics.arrays import Array


@dataclass(frozen=True, eq=False)
class Steps:
    """An estimator, and the pipeline of steps before it if there are any."""

    estimator: Any
    before: Any = None

    @classmethod
    def of(cls, model: Any) -> "Steps":
        """Split a pipeline, however it is nested. A classifier at its end is passed over."""
        if not hasattr(model, "steps"):
            return cls(model)
        steps = list(model.steps)
        while hasattr(steps[-1][1], "steps"):
            outer, inner = steps.pop()
            steps += [(f"{outer}-{name}", step) for name, step in inner.steps]
        if len(steps) > 1 and _only_predicts(steps[-1][1]):
            return cls.of(type(model)(steps[:-1]))
        _, estimator = steps[-1]
        earlier = [(name, step) for name, step in steps[:-1] if step not in (None, "passthrough")]
        return cls(estimator, type(model)(earlier) if earlier else None)

    @property
    def only_standardise(self) -> bool:
        """Whether a StandardScaler is the only earlier step."""
        return self.before is not None and _is_lone_scaler(self.before)

    def required_table(self, data: Any) -> Table:
        """Give the `table` of an estimator that cannot be wrapped without one."""
        if data is None:
            raise InputError(
                f"A {type(self.estimator).__name__} keeps no scores. Give the table too: "
                "as_ordination(model, data)."
            )
        return self.table(data)

    def table(self, data: Any) -> Table:
        """Build the table that the estimator saw, with the rest of `data` as annotations."""
        first = self.estimator if self.before is None else self.before
        frame, inputs = _frame_and_inputs(first, data)
        if self.before is None:
            if sparse.issparse(data):
                return as_table(data, min_rows=1, keep_sparse=True)
            return as_table(frame, columns=inputs.columns, min_rows=1, keep_sparse=True)

        seen = self.before.transform(_as_fitted(first, inputs))
        if not sparse.issparse(seen):
            seen = np.asarray(seen)
        table = as_table(seen, min_rows=1, keep_sparse=True)
        variables = self._names_out(inputs, table.variables)
        table = replace(table, variables=variables, notes=frame.copy())
        if sparse.issparse(seen):
            return table
        return _in_own_units(table, inputs, self.before)

    def _names_out(self, inputs: Any, numbered: pd.Index) -> pd.Index:
        """Name the variables that the earlier steps put out, or else keep them `numbered`."""
        try:
            return pd.Index(self.before.get_feature_names_out(list(map(str, inputs.columns))))
        except (AttributeError, ValueError):  # a step that does not name its output
            return numbered

    def transform(self, data: Any) -> tuple[Array, Table]:
        """Give the estimator's coordinates of some rows, and their table."""
        table = self.table(data)
        values = table.values if sparse.issparse(table.raw) else table.to_frame(scaled=True)
        if hasattr(self.estimator, "components_"):  # NMF takes only the precision of its fit
            values = values.astype(self.estimator.components_.dtype)
        return np.asarray(self.estimator.transform(_as_fitted(self.estimator, values))), table


def _frame_and_inputs(step: Any, data: Any) -> tuple[pd.DataFrame, Any]:
    """Give all the data as a frame, and the columns that a fitted step takes.

    Sparse data are taken whole, and their frame has no columns.
    """
    if sparse.issparse(data):
        frame = pd.DataFrame(index=pd.RangeIndex(data.shape[0]))
        inputs = data
    else:
        frame = frames.as_frame(data)
        names = getattr(step, "feature_names_in_", None)
        if names is None:
            names = as_table(frame, min_rows=1, missing="pairwise", pairwise=True).variables
        elif isinstance(data, np.ndarray) and data.shape[1] == len(names):
            frame = frame.set_axis(names, axis=1)
        require_columns(frame, names)
        inputs = frame[names]
    n_columns = inputs.shape[1]
    n_fitted = getattr(step, "n_features_in_", n_columns)
    if n_columns != n_fitted:
        raise InputError(
            f"The data have {plural(n_columns, 'numeric column')} and the model was "
            f"fitted to {n_fitted:,}. Give the same variables."
        )
    return frame, inputs


def _only_predicts(step: Any) -> bool:
    """Say whether a step is a classifier, regression or clustering that gives no coordinates."""
    predicts = hasattr(step, "predict") or hasattr(step, "fit_predict")
    return predicts and not hasattr(step, "transform") and not hasattr(step, "embedding_")


def _is_lone_scaler(before: Any) -> bool:
    """Say whether a pipeline is one StandardScaler and nothing else."""
    return [type(step).__name__ for _, step in before.steps] == ["StandardScaler"]


def _as_fitted(step: Any, x: Any) -> Any:
    """Give x with column names or without, as the step was fitted, so that it does not warn."""
    if not isinstance(x, pd.DataFrame):
        return x
    names = getattr(step, "feature_names_in_", None)
    return x.to_numpy() if names is None else x.set_axis(names, axis=1)


def _in_own_units(table: Table, inputs: Any, before: Any) -> Table:
    """Keep the user's units in a table that only a StandardScaler has changed."""
    if not _is_lone_scaler(before):
        return table
    scaler = before.steps[0][1]
    notes = table.notes.drop(columns=inputs.columns)
    return standardised(replace(table, raw=frames.to_floats(inputs), notes=notes), scaler)


def standardised(table: Table, scaler: Any) -> Table:
    """Give a table the scaling of a fitted StandardScaler."""
    p = len(table.variables)
    center = np.array(scaler.mean_) if scaler.with_mean else np.zeros(p)
    spread = np.array(scaler.scale_) if scaler.with_std else np.ones(p)
    return replace(table, scaling=Scaling("z" if scaler.with_std else "demean", center, spread))
