"""Reading and adjusting aesthetic mappings."""

import ast
from collections.abc import Iterable
from typing import Any

import pandas as pd

from ordplot.plot.palette import MISSING


def names_in(expressions: Iterable[Any]) -> set[str]:
    """Every column that some mapped expressions might refer to."""
    found = set()
    for expression in expressions:
        expression = getattr(expression, "start", expression)  # plotnine's stage()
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


def full_mapping(plot: Any, layer: Any) -> dict[str, Any]:
    """A layer's mapping, with what it inherits."""
    return {**(plot.mapping if layer.inherit_aes else {}), **layer.mapping}
