"""Principal components of a table that stays on a Dask cluster, by a QR tree over its chunks."""

from dataclasses import replace
from typing import Any

import numpy as np

from ordplot.errors import plural
from ordplot.inputs.chunked import Chunked, computed, require_all_rows
from ordplot.inputs.scaling import Scale, Scaling, fit_scaling, scaling_name
from ordplot.inputs.table import Table
from ordplot.methods.linear import projection as linear
from ordplot.numerics.arrays import Array, require_memory
from ordplot.numerics.decomposition import above_noise
from ordplot.numerics.scatter import Scatter, merged, scatter_of
from ordplot.ordination.assembly import assemble, axes_wanted, note_fewer_axes
from ordplot.ordination.model import Call, Model
from ordplot.ordination.ordination import Ordination
from ordplot.ordination.parts import Description, Geometry, Placement
from ordplot.ordination.side import Block
from ordplot.ordination.supplement import regressed_on
from ordplot.remedies import Message, Option
from ordplot.tags import part, stored

# By default, keep as many axes as make this many scores, which are 200 MB.
DEFAULT_SCORES = 25_000_000
# How many chunks' summaries one task merges.
_BRANCHES = 8
# The scores are held twice while their chunks are joined, and the SVD holds eight square matrices.
_BYTES_PER_SCORE = 16.0
_BYTES_PER_COVARIANCE = 64.0


def chunked_pca(data: Chunked, n_axes: int | None, scale: Scale, about: Description) -> Ordination:
    """Fit `pca` without collecting the table: one pass finds the axes, and another the scores."""
    n = len(data.rows.labels)
    p = len(data.means.variables)
    wanted = axes_wanted(n_axes, min(n, p))
    scale_name = scaling_name(scale)
    k = wanted or min(max(DEFAULT_SCORES // n, 2), p)
    _require_room(n, p, k)

    # Values are measured from a first estimate of the mean, so that a large offset costs no digits.
    origin = data.means.raw[0]
    scatter = _whole_scatter(data, origin)
    mean = origin + scatter.mean
    scaling = _scaling(data, scale_name, scatter, mean)
    center = (mean - scaling.center) / scaling.spread

    # R of the centred table's QR has the same singular values and V as the table itself.
    root = scatter.root / scaling.spread
    _, d, vt = np.linalg.svd(root, full_matrices=False)
    total = float(d @ d)
    real_axes = above_noise(d, vt, n, mean / scaling.spread)[: n - 1]
    d = d[real_axes[:k]]
    v = vt[real_axes[:k]].T
    note_fewer_axes(len(d), wanted)

    by_chunk = computed(data.each(_scores, origin, scatter.mean, scaling.spread, v / d))
    u = np.concatenate([scores for scores, _ in by_chunk])
    row_squares = np.concatenate([squares for _, squares in by_chunk])
    require_all_rows(len(u), n)

    # Two small tables stand in for the whole: one has its variables, and the other its rows.
    variables = replace(data.means, scaling=scaling)
    labels = replace(data.rows, scaling=replace(data.rows.scaling, name=scale_name))
    rows = Block(u, "point", data.rows.notes, mass=data.weights, squares=row_squares)
    cols = replace(linear.variables(variables, v, center), squares=np.sum(root**2, axis=0))
    cols = cols.described_by(variables.variable_notes)
    model = Model(
        about,
        placement=Placement(
            rows=linear.Projection(variables, center, v / d),
            cols=_NewColumns(labels, rows, d),
            row_weights=data.weights,
        ),
        geometry=Geometry(unit=float(np.sqrt(n - 1)), interpolates=True, of_variance=True),
        call=Call(settings={"weights": data.weights}),
        left_on_cluster=True,
    )
    remarks = ["Fitted in chunks with Dask; the fit does not hold the table"]
    if wanted is None and len(d) < len(real_axes):
        kept = f"Kept {len(d)} of {len(real_axes)} axes to save memory; "
        remarks.append(Message(kept, Option("n_axes"), " keeps more"))
    remarks += linear.on_dominance(variables, v, d, total)
    return assemble(model, "PC", rows, [cols], singular=d, total=total, remarks=remarks)


def _require_room(n: int, p: int, k: int) -> None:
    """Refuse a fit whose n × k scores or p × p matrices would not fit on this machine."""
    require_memory(
        _BYTES_PER_SCORE * n * (k + 1),
        f"Keeping {plural(k, 'axis')} of {n:,} rows",
        Message("Ask for fewer with ", Option("n_axes"), "."),
    )
    require_memory(
        _BYTES_PER_COVARIANCE * p * p,
        f"Decomposing {p:,} variables",
        Message("Select fewer with ", Option("columns"), "."),
    )


def _whole_scatter(data: Chunked, origin: Array) -> Scatter:
    """Summarise each chunk, and merge the summaries up a tree until one is left."""
    from dask import delayed

    level = data.each(scatter_of, origin)
    while len(level) > 1:
        starts = range(0, len(level), _BRANCHES)
        level = [delayed(merged)(*level[start : start + _BRANCHES]) for start in starts]
    return computed(level)[0]


def _scaling(data: Chunked, name: str | None, scatter: Scatter, mean: Array) -> Scaling:
    """Work out the scaling that the whole table would have had."""
    n = len(data.rows.labels)
    # The extremes are enough for the scalings by range, and to refuse constant columns.
    by_extremes = fit_scaling(np.array([scatter.low, scatter.high]), name, data.means.variables)
    if name == "z":
        return Scaling(name, mean, np.linalg.norm(scatter.root, axis=0) / np.sqrt(n - 1))
    if name == "mad":
        by_chunk = computed(data.each(_absolute_deviations, mean))
        return Scaling(name, mean, np.sum(by_chunk, axis=0) / n)
    if name == "demean":
        return replace(by_extremes, center=mean)
    return by_extremes


def _absolute_deviations(x: Array, weights: Array | None, mean: Array) -> Array:
    """Add up one chunk's absolute deviations from the mean, by column."""
    deviations = abs(x - mean)
    return deviations.sum(axis=0) if weights is None else weights @ deviations


def _scores(
    x: Array, weights: Array | None, origin: Array, offset: Array, spread: Array, matrix: Array
) -> tuple[Array, Array]:
    """Give one chunk's standard coordinates, and its squared distances from the mean.

    The mean is `origin` + `offset`. They are taken off one after the other, which loses no digits.
    """
    x -= origin
    x -= offset
    x /= spread
    return x @ matrix, np.einsum("ij,ij->i", x, x)


@part("chunked columns")
class _NewColumns:
    """The rule that regresses new variables on the rows. Its table only says how to scale them."""

    table: Table = stored("table", shape="rows any")
    rows: Block = stored("rows", inner={"standard": "rows axes"})
    singular: Array = stored("singular", shape="axes")

    def __call__(self, new: Any) -> Block:
        return regressed_on(self.table, self.rows.mass, self.rows, self.singular, new)
