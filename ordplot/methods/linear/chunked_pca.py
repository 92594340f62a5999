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
from ordplot.tags import part, stored

DEFAULT_SCORES = 25_000_000  # rows times axes, which are 200 MB
_BRANCHES = 8


def chunked_pca(data: Chunked, n_axes: int | None, scale: Scale, about: Description) -> Ordination:
    """See `pca`."""
    n, p, w = len(data.rows.labels), len(data.means.variables), data.weights
    wanted, name = axes_wanted(n_axes, min(n, p)), scaling_name(scale)
    k = wanted or min(max(DEFAULT_SCORES // n, 2), p)
    job = f"Keeping {plural(k, 'axis')} of {n:,} rows"
    require_memory(16.0 * n * (k + 1), job, "Ask for fewer with n_axes=.")
    require_memory(64.0 * p * p, f"Decomposing {p:,} variables", "Select fewer with columns=.")
    origin = data.means.raw[0]
    scatter = _whole_scatter(data, origin)
    mean = origin + scatter.mean
    scaling = _scaling(data, name, scatter, mean)
    root, center = scatter.root / scaling.spread, (mean - scaling.center) / scaling.spread
    _, d, vt = np.linalg.svd(root, full_matrices=False)
    total, real = float(d @ d), above_noise(d, vt, n, mean / scaling.spread)[: n - 1]
    d, v = d[real[:k]], vt[real[:k]].T
    note_fewer_axes(len(d), wanted)
    placed = computed(data.each(_scores, origin, scatter.mean, scaling.spread, v / d))
    u, squares = (np.concatenate(pieces) for pieces in zip(*placed, strict=True))
    require_all_rows(len(u), n)
    means = replace(data.means, scaling=scaling)
    rows = Block(u, "point", data.rows.notes, mass=w, squares=squares)
    cols = replace(linear.variables(means, v, center), squares=np.sum(root**2, axis=0))
    source = replace(data.rows, scaling=replace(data.rows.scaling, name=name))
    model = Model(
        about,
        placement=Placement(linear.Projection(means, center, v / d), _Columns(source, rows, d), w),
        geometry=Geometry(unit=float(np.sqrt(n - 1)), interpolates=True, of_variance=True),
        call=Call(settings={"weights": w}),
        left_on_cluster=True,
    )
    remarks = ["Fitted in chunks with Dask; the fit does not hold the table"]
    if wanted is None and len(d) < len(real):
        remarks.append(f"Kept {len(d)} of {len(real)} axes to save memory; n_axes= keeps more")
    remarks += linear.on_dominance(means, v, d, total)
    cols = cols.described_by(means.variable_notes)
    return assemble(model, "PC", rows, [cols], singular=d, total=total, remarks=remarks)


def _whole_scatter(data: Chunked, origin: Array) -> Scatter:
    from dask import delayed

    level = data.each(scatter_of, origin)
    while len(level) > 1:
        starts = range(0, len(level), _BRANCHES)
        level = [delayed(merged)(*level[start : start + _BRANCHES]) for start in starts]
    return computed(level)[0]


def _scaling(data: Chunked, name: str | None, scatter: Scatter, mean: Array) -> Scaling:
    """The extremes settle the ranges and the constant columns, and the moments the rest."""
    n = len(data.rows.labels)
    scaling = fit_scaling(np.array([scatter.low, scatter.high]), name, data.means.variables)
    if name == "z":
        return Scaling(name, mean, np.linalg.norm(scatter.root, axis=0) / np.sqrt(n - 1))
    if name == "mad":
        return Scaling(name, mean, np.sum(computed(data.each(_deviations, mean)), axis=0) / n)
    return replace(scaling, center=mean) if name == "demean" else scaling


def _deviations(x: Array, w: Array | None, mean: Array) -> Array:
    return abs(x - mean).sum(axis=0) if w is None else w @ abs(x - mean)


def _scores(
    x: Array, w: Array | None, origin: Array, rest: Array, spread: Array, matrix: Array
) -> tuple[Array, Array]:
    """Standard coordinates, and squared distances from the mean, which is `origin` + `rest`."""
    x -= origin
    x -= rest
    x /= spread
    return x @ matrix, np.einsum("ij,ij->i", x, x)


@part("chunked columns")
class _Columns:
    """Regresses new variables on the rows. The table has no variables, and says how to scale."""

    table: Table = stored("table", shape="rows any")
    rows: Block = stored("rows", inner={"standard": "rows axes"})
    singular: Array = stored("singular", shape="axes")

    def __call__(self, new: Any) -> Block:
        return regressed_on(self.table, self.rows.mass, self.rows, self.singular, new)
