"""This module reads and adjusts aesthetic mappings.

An expression is whatever an aesthetic is mapped to: a column's name, Python code in a string,
values such as a Series, or a plotnine `stage` that starts with one of those.
"""

import ast
from collections.abc import Iterable
from copy import copy
from typing import Any

import numpy as np
import pandas as pd

from ordplot.inputs import frames
from ordplot.ordination.annotation import by_label
from ordplot.ordination.side import Side
from ordplot.plot import internals
from ordplot.plot.style.default_scales import DISCRETE_KINDS
from ordplot.plot.style.palette import MISSING

LEGEND_AESTHETICS = (
    "color",
    "fill",
    "shape",
    "linetype",
    "size",
    "alpha",
)  # the aesthetics that get one
_CONTAINERS = (pd.Series, pd.DataFrame, pd.Index, pd.Categorical, np.ndarray, list)
_LENGTH_ONLY = 1e-9  # the right length is better than nothing, and worse than any one label


def start_of(expression: Any) -> Any:
    """Give what is mapped before any stat or scale, which for a `stage` is its start."""
    return expression.start if _is_stage(expression) else expression


def starting_at(expression: Any, start: Any) -> Any:
    """Replace an expression, or just its start if it is a `stage`."""
    if not _is_stage(expression):
        return start
    staged = copy(expression)
    staged.start = start
    return staged


def _is_stage(expression: Any) -> bool:
    return hasattr(expression, "after_scale")


def names_in(expressions: Iterable[Any]) -> set[str]:
    """Collect every column that some expressions might refer to."""
    names = set()
    for expression in map(start_of, expressions):
        if not isinstance(expression, str):
            continue
        names.add(expression)  # a column may be called "a-b"
        try:
            tree = ast.parse(expression.strip(), mode="eval")
        except (SyntaxError, ValueError):
            continue
        names.update(node.id for node in ast.walk(tree) if isinstance(node, ast.Name))
    return names


def full_mapping(plot: Any, layer: Any) -> dict[str, Any]:
    """Give a layer's mapping together with what it inherits from its plot."""
    inherited = plot.mapping if layer.inherit_aes else {}
    return {**inherited, **layer.mapping}


def with_levels(frame: pd.DataFrame, names: Iterable[Any]) -> pd.DataFrame:
    """Turn the discrete ones of these columns into categories, with a level for missing cells."""
    categorical = {}
    for name in names:
        is_column = isinstance(name, str) and name in frame
        if not is_column or frame[name].dtype.kind not in DISCRETE_KINDS:
            continue
        values = pd.Categorical(frame[name]).remove_unused_categories()
        if values.isna().any():
            values = values.add_categories(MISSING).fillna(MISSING)
        categorical[name] = values
    return frame.assign(**categorical)


def mapped_values(expression: Any, frame: pd.DataFrame, environment: Any) -> pd.Series | None:
    """Compute an expression for each line of a frame. It is None unless it is code that runs."""
    expression = start_of(expression)
    if not isinstance(expression, str):
        return None
    try:
        values = internals.evaluate(expression, frame, environment)
        if isinstance(values, pd.Series):
            values = values.array
        return pd.Series(values, index=frame.index).reset_index(drop=True)
    except Exception:  # binding the layer, or else plotnine, will say what is wrong
        return None


def share_known(values: Any, labels: pd.Index) -> float:
    """Score how well outside values suit some elements, by the share of these that they cover."""
    has_right_length = len(values) == len(labels)
    if not isinstance(values, pd.Series | pd.DataFrame) or not len(labels):
        return float(has_right_length)
    is_covered = frames.find(labels, values.index.unique(), "") >= 0
    if is_covered.any():
        return float(np.mean(is_covered))
    return _LENGTH_ONLY if has_right_length else 0.0


def per_element(values: Any, frame: pd.DataFrame, source: str, side: Side | None = None) -> Any:
    """Match values to the lines of a labelled frame: a Series by label, and the rest by position.

    `source` names the values in errors. `side` is the side of a fit that the frame shows, if any.
    """
    values = frames.with_labels(values)
    if isinstance(values, pd.Series) and not values.index.equals(frame.index):
        if not _is_positional(values, frame, source):
            return by_label(frame, values.to_frame(), source, side).iloc[:, 0].array
        values = values.array
    return frames.aligned(values, frame.index, source).iloc[:, 0].array


def _is_positional(values: pd.Series, frame: pd.DataFrame, source: str) -> bool:
    """Tell whether a Series merely counts the frame's lines, and shares no label with them."""
    if not frames.is_unlabelled(values.index) or len(values) != len(frame):
        return False
    return not (frames.find(frame.index, values.index, source) >= 0).any()


def outside_values(
    expression: Any, frame: pd.DataFrame, environment: Any, side: Side | None = None
) -> Any:
    """Give the values that a mapping brings from outside a labelled frame, or None without any."""
    values = start_of(expression)
    if isinstance(values, str):
        values = _evaluate_with_outside(values, frame, environment, side)
    if pd.api.types.is_list_like(values) and len(values) > 1:
        return values
    return None


def _evaluate_with_outside(
    code: str, frame: pd.DataFrame, environment: Any, side: Side | None
) -> Any:
    """Run code that uses the caller's data, which it sees in the order of the frame's labels.

    The result is None if the code uses no such data, or fails.
    """
    if code in frame:
        return None
    names = names_in([code]).difference(frame.columns)
    variables = {name: environment.namespace.get(name) for name in names}
    if not any(isinstance(value, _CONTAINERS) for value in variables.values()):
        return None

    all_labels = None if side is None else side.whole_labels
    aligned = {}
    for name, value in variables.items():
        has_labels = isinstance(value, pd.Series | pd.DataFrame) and value.index.is_unique
        if has_labels and share_known(value, frame.index) == 1:
            positions = frames.locate(frame.index, value.index, name, all_labels)
            aligned[name] = value.iloc[positions].set_axis(frame.index)
    try:
        return internals.evaluate(code, frame, environment, **aligned)
    except Exception:  # it is not for this frame, or else plotnine will say what is wrong
        return None
