"""Reading and adjusting aesthetic mappings."""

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
from ordplot.plot.style.palette import MISSING

LEGENDS = ("color", "fill", "shape", "linetype", "size", "alpha")
_CONTAINERS = (pd.Series, pd.DataFrame, pd.Index, pd.Categorical, np.ndarray, list)


def start_of(expression: Any) -> Any:
    """What is mapped before any stat or scale, also of a plotnine `stage`."""
    return expression.start if hasattr(expression, "after_scale") else expression


def starting_at(expression: Any, start: Any) -> Any:
    """A mapped expression with another start."""
    if not hasattr(expression, "after_scale"):
        return start
    staged = copy(expression)
    staged.start = start
    return staged


def names_in(expressions: Iterable[Any]) -> set[str]:
    """Every column that some mapped expressions might refer to."""
    found = set()
    for expression in map(start_of, expressions):
        if not isinstance(expression, str):
            continue
        found.add(expression)
        try:
            tree = ast.parse(expression.strip(), mode="eval")
        except (SyntaxError, ValueError):
            continue
        found |= {node.id for node in ast.walk(tree) if isinstance(node, ast.Name)}
    return found


def with_levels(frame: pd.DataFrame, names: Iterable[Any]) -> pd.DataFrame:
    """The frame with these discrete columns as categories, and a level for missing cells."""
    changed = {}
    for name in names:
        if isinstance(name, str) and name in frame and frame[name].dtype.kind in "ObUT":
            levels = pd.Categorical(frame[name]).remove_unused_categories()
            if levels.isna().any():
                levels = levels.add_categories(MISSING).fillna(MISSING)
            changed[name] = levels
    return frame.assign(**changed)


def mapped_values(expression: Any, frame: pd.DataFrame, environment: Any) -> pd.Series | None:
    """What an expression gives each line of a frame, or None if it is not one that can be read."""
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


def full_mapping(plot: Any, layer: Any) -> dict[str, Any]:
    """A layer's mapping, with what it inherits."""
    return {**(plot.mapping if layer.inherit_aes else {}), **layer.mapping}


def share_known(values: Any, labels: pd.Index) -> float:
    """How well outside values suit some elements: the share of these that they cover."""
    if isinstance(values, pd.Series | pd.DataFrame) and len(labels):
        if share := float(np.mean(frames.find(labels, values.index.unique(), "") >= 0)):
            return share
        return 1e-9 * (len(values) == len(labels))
    return float(len(values) == len(labels))


def per_element(values: Any, frame: pd.DataFrame, source: str, side: Side | None = None) -> Any:
    """One value for each line of a labelled frame: a Series by label, and the rest by position.

    `side` is the side of a fit that the frame shows, if it shows one.
    """
    values = frames.with_labels(values)
    if isinstance(values, pd.Series) and not values.index.equals(frame.index):
        counted = frames.is_unlabelled(values.index) and len(values) == len(frame)
        if not counted or (frames.find(frame.index, values.index, source) >= 0).any():
            return by_label(frame, values.to_frame(), source, side).iloc[:, 0].array
        values = values.array
    return frames.aligned(values, frame.index, source).iloc[:, 0].array


def outside_values(
    expression: Any, frame: pd.DataFrame, environment: Any, side: Side | None = None
) -> Any:
    """The values that a mapping brings from outside a labelled frame, or None if it brings none.

    An expression sees the caller's Series and frames in the order of these labels.
    """
    expression = start_of(expression)
    if isinstance(expression, str):
        if expression in frame:
            return None
        names = names_in([expression]).difference(frame.columns)
        outside = {name: environment.namespace.get(name) for name in names}
        if not any(isinstance(value, _CONTAINERS) for value in outside.values()):
            return None
        whole = None if side is None else side.whole_labels
        aligned = {
            name: value.iloc[frames.locate(frame.index, value.index, name, whole)].set_axis(
                frame.index
            )
            for name, value in outside.items()
            if isinstance(value, pd.Series | pd.DataFrame)
            and value.index.is_unique
            and share_known(value, frame.index) == 1
        }
        try:
            expression = internals.evaluate(expression, frame, environment, **aligned)
        except Exception:  # it is not for this frame, or else plotnine will say what is wrong
            return None
    several = pd.api.types.is_list_like(expression) and len(expression) > 1
    return expression if several else None
