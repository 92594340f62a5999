"""Whether the arrays of a part that was read agree with each other.

A part that is not named here is read with no more than its annotations checked.
"""

from collections.abc import Callable
from typing import Any

import numpy as np
from scipy import sparse

from ordplot.inputs.dissimilarity import Measured, Objects
from ordplot.inputs.lost import Lost
from ordplot.inputs.metrics import Metric
from ordplot.inputs.table import Table
from ordplot.numerics.pairs import n_pairs
from ordplot.ordination.core import Core
from ordplot.ordination.regression import Regression
from ordplot.ordination.side import Side
from ordplot.store.limits import damaged
from ordplot.tags import PARTS

# A letter for each axis of a field, which has one size throughout its part. `k` counts the fit's
# own axes, `t` stands for the pairs of `n` objects, and `_` is free.
_SHAPES = {
    "averaged": "table:n_ coords:nk",
    "basis": "fitted_names:k singular:k turn:kk rest:kk",
    "block": "standard:nk notes:n_ length:n mass:n squares:n table:n_ center:n spread:n "
    "r2:n p_value:n centroids:n",
    "canonical scores": "space.table:_p projection:pk",
    "chunked columns": "table:n_ rows.standard:nk singular:k",
    "classical points": "d:n center:p u:nk roots:k v:pk",
    "column profiles": "profiles.r:n projection:nk",
    "constrained rows": "design.center:q coefficients:qp v:pk d:k",
    "correlated": "table:n_ scores:nr stretch:k roots:r",
    "eigen variables": "labels:p projection:pk",
    "given": "given:n pair_weights:t",
    "gower": "chosen:m spectrum.vectors:mk",
    "inner products": "square:nn labels:n",
    "linear projection": "table:_p center:p matrix:pk",
    "log-ratio parts": "table:n_ row_means:n r:n projection:nk",
    "log-ratios": "table:_p c:p center:p",
    "measured": "points:_p metric.V:p metric.VI:pp metric.w:p metric.nominal:p "
    "metric.masses:p metric.starts:p metric.stops:p metric.lengths:p",
    "mixed categories": "coding.table:n_ scores:nk",
    "mixed coding": "table:n_ notes:p_ center:p spread:p weight:p",
    "objects": "notes:n_ source:t source.points:n_ source.known:t",
    "partials": "groups:g standard:ngk membership:p loadings:pk",
    "pillai": "x:n_ y:n_",
    "profiles": "table:n_ counts:np categories:p_ r:n c:p",
    "projected": "projection:_k",
    "regressed": "table:n_ scores:nk singular:k",
    "regression": "y:np w:n condition:n_ terms:m names:m variables:m signs:p",
    "rows to columns": "table:n_",
    "scaling": "center:p spread:p",
    "search": "maps:f__ map_iterations:f state.gains:nj state.update:nj",
    "sources": "given:n names:m values:mt stretches:mk",
    "spectrum": "values:_ vectors:n_ mean_squares:n",
    "squares": "table:np center:p weights:n",
    "stress placement": "fitted:n chosen:n coords:nk weights:t",
    "svd columns": "table:n_ u:nk d:k",
    "t-SNE placement": "d:n coords:nk",
    "table": "raw:np variables:p notes:n_ scaling.center:p dropped:_",
    "turned": "turn:kk",
    "whitened": "table:_p sphere:p_",
    "unfolded columns": "space.table:np rows:nk cols:pk",
    "unfolded rows": "space.table:np rows:nk cols:pk",
}


def _field(value: Any, path: str) -> Any:
    for name in path.split("."):
        value = value.options if isinstance(value, Metric) else value
        value = value.get(name) if isinstance(value, dict) else getattr(value, name, None)
    return value


def _shape(value: Any) -> tuple[int, ...] | None:
    if isinstance(value, Objects | tuple):
        return (len(value),)
    return getattr(value.raw if isinstance(value, Table) else value, "shape", None)


def _sizes(part: Any) -> dict[str, int]:
    """The size of each letter."""
    tag = next((tag for tag in _SHAPES if PARTS.get(tag) is type(part)), "")
    sizes: dict[str, int] = {}
    for path, letters in (entry.split(":") for entry in _SHAPES.get(tag, "").split()):
        if (shape := _shape(value := _field(part, path))) is None:
            continue
        if "n" in sizes:
            sizes["t"] = n_pairs(sizes["n"])
        if len(shape) != len(letters) or any(
            letter != "_" and sizes.setdefault(letter, size) != size
            for letter, size in zip(letters, shape, strict=True)
        ):
            raise damaged(f"in the part {tag!r}, the shape {shape} of {path} does not fit the rest")
        if isinstance(value, np.ndarray) and value.dtype.kind not in "biuf":
            raise damaged(f"in the part {tag!r}, {path} does not hold numbers")
    return sizes


def _are_positions(values: Any, size: int) -> bool:
    values = np.asarray(values)
    if values.ndim != 1 or not len(values):
        return values.ndim == 1
    return values.dtype.kind in "iu" and values.min() >= 0 and values.max() < size


def _metric(metric: Metric) -> bool:
    """SciPy is handed the kernel and the options."""
    return metric.is_built_in or isinstance(metric.kernel, Lost)


def _table(table: Table) -> bool:
    size = len(table.notes) + len(table.dropped)
    is_matrix = isinstance(table.raw, np.ndarray) or sparse.issparse(table.raw)
    return is_matrix and _are_positions(table.dropped, size)


def _measured(measured: Measured) -> bool:
    return measured.between in ("rows", "cols")


def _regression(regression: Regression) -> bool:
    """Each term is a matrix of numbers with a row for each row of the response."""
    return all(
        term.ndim == 2 and len(term) == len(regression.y) and term.dtype.kind in "biuf"
        for term in regression.terms
    )


def _side(side: Side) -> bool:
    if side.keep is None:
        return len(side.notes) == side.size
    if side.whole_notes is not None and len(side.whole_notes) != side.size:
        return False
    return _are_positions(side.keep, side.size) and len(side.notes) == len(side.keep)


def _fit(core: Core) -> bool:
    k, placement = len(core.basis.singular), core.model.placement
    parts = (
        *core.rows.blocks,
        *core.cols.blocks,
        placement.rows,
        placement.cols,
        placement.numbers,
        core.model.partials,
        core.model.sources,
    )
    if not core.rows.blocks or not k or any(_sizes(part).get("k", k) != k for part in parts):
        return False
    counts = (_sizes(core.model.space), _sizes(core.model.search), _sizes(core.model.partials))
    n = len(core.rows.blocks[0].standard)
    return all(sizes.get("n", n) == n for sizes in counts)


_RULES: dict[type, Callable[[Any], bool]] = {
    Core: _fit,
    Measured: _measured,
    Metric: _metric,
    Regression: _regression,
    Side: _side,
    Table: _table,
}


def check(tag: str, part: Any) -> None:
    """Refuse a part that does not hang together."""
    _sizes(part)
    if type(part) in _RULES and not _RULES[type(part)](part):
        raise damaged(f"the contents of the part {tag!r} do not fit together")
