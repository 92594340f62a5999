"""Checking that the arrays of a part that was read agree with each other.

Each part declares the shapes of its own fields, with `stored`. A part may also define
``is_consistent()``, for what shapes cannot say.
"""

from collections.abc import Iterator
from typing import Any

import numpy as np

from ordplot.inputs.dissimilarity import Objects
from ordplot.inputs.metrics import Metric
from ordplot.inputs.table import Table
from ordplot.numerics.pairs import n_pairs
from ordplot.ordination.core import Core
from ordplot.store.limits import damaged
from ordplot.tags import PARTS, stored_fields

_NUMERIC_KINDS = "biuf"  # NumPy's codes for booleans, integers and floats


def check(tag: str, part: Any) -> None:
    """Refuse a part whose contents contradict each other."""
    _sizes(part)
    is_consistent = not hasattr(part, "is_consistent") or part.is_consistent()
    if is_consistent and isinstance(part, Core):
        is_consistent = _parts_agree(part)
    if not is_consistent:
        raise damaged(f"the contents of the part {tag!r} do not fit together")


def _sizes(part: Any) -> dict[str, int]:
    """Give the size that each word of a part's shapes stands for, and refuse a word with two."""
    tag = next((tag for tag, kind in PARTS.items() if kind is type(part)), None)
    sizes: dict[str, int] = {}
    if tag is None:
        return sizes
    for path, value, words in _declared_shapes(part):
        shape = _shape_of(value)
        if shape is None:
            continue
        if not _record_sizes(sizes, words.split(), shape):
            raise damaged(f"in the part {tag!r}, the shape {shape} of {path} does not fit the rest")
        if isinstance(value, np.ndarray) and value.dtype.kind not in _NUMERIC_KINDS:
            raise damaged(f"in the part {tag!r}, {path} does not hold numbers")
    return sizes


def _record_sizes(sizes: dict[str, int], words: list[str], shape: tuple[int, ...]) -> bool:
    """Add a shape's sizes to those known so far, and say whether it agrees with them."""
    if len(shape) != len(words):
        return False
    for word, size in zip(words, shape, strict=True):
        if word != "any" and sizes.setdefault(word, size) != size:
            return False
    if "rows" in sizes:
        pairs = n_pairs(sizes["rows"])
        return sizes.setdefault("pairs", pairs) == pairs
    return True


def _declared_shapes(part: Any) -> Iterator[tuple[str, Any, str]]:
    """Yield the path of keys, the value and the declared shape of all that has one."""
    for name, declared in stored_fields(type(part)).items():
        value = getattr(part, name)
        if declared.shape is not None:
            yield declared.key, value, declared.shape
        for key, shape in declared.inner.items():
            yield f"{declared.key}.{key}", _held_under(value, key), shape


def _held_under(holder: Any, key: str) -> Any:
    """Look a key up in a part, a dict or a metric's options. An absent key gives None."""
    if isinstance(holder, Metric):
        return holder.options.get(key)
    if isinstance(holder, dict):
        return holder.get(key)
    if type(holder) in PARTS.values():
        for name, declared in stored_fields(type(holder)).items():
            if declared.key == key:
                return getattr(holder, name)
    return None


def _shape_of(value: Any) -> tuple[int, ...] | None:
    if isinstance(value, Objects | tuple):
        return (len(value),)
    if isinstance(value, Table):
        return value.raw.shape
    return getattr(value, "shape", None)


def _parts_agree(core: Core) -> bool:
    """Say whether all the parts of a fit count the same axes and the same rows."""
    model = core.model
    n_axes = len(core.basis.singular)
    if not core.rows.blocks or n_axes == 0:
        return False

    rules = (model.placement.rows, model.placement.cols, model.placement.numbers)
    with_axes = (*core.rows.blocks, *core.cols.blocks, *rules, model.partials, model.sources)
    if any(_sizes(part).get("axes", n_axes) != n_axes for part in with_axes):
        return False

    n_rows = len(core.rows.blocks[0].standard)
    with_rows = (model.space, model.search, model.partials)
    return all(_sizes(part).get("rows", n_rows) == n_rows for part in with_rows)
