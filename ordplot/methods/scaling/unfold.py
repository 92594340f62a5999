"""Unfolding: the rows and the columns of a table as points in one space."""

from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from ordplot.errors import InputError, check_choice, check_count, check_positive, listing, warn
from ordplot.inputs import frames
from ordplot.inputs.hints import TableLike
from ordplot.inputs.table import Columns, Table, as_table
from ordplot.numerics import unfolding
from ordplot.numerics.arrays import Array, Seed, require_memory
from ordplot.numerics.cells import Cells
from ordplot.numerics.decomposition import principal_axes
from ordplot.numerics.disparities import Level
from ordplot.numerics.placement import place
from ordplot.numerics.repeat import progress_bar, seeds
from ordplot.numerics.threads import one_blas_thread
from ordplot.numerics.unfolding import PenalisedStress, Penalty, Unfolded
from ordplot.ordination.assembly import assemble, method
from ordplot.ordination.model import Model
from ordplot.ordination.ordination import Ordination
from ordplot.ordination.parts import Description, Geometry, Placement, RowsToColumns, Search
from ordplot.ordination.side import Block
from ordplot.tags import part, stored

_SMALL = 5000  # cells, up to which several starts and a fine tolerance are cheap
_BYTES_PER_CELL = 200
_LEAST_VARIATION = 0.1  # of the distances, as a coefficient of variation
_LEAST_MIXING = 0.1  # the spread of the tighter side, as a share of a typical distance


@method()
def unfold(
    table: TableLike,
    n_axes: int = 2,
    *,
    level: str = "ratio",
    conditional: bool = False,
    ties: str = "primary",
    penalty_power: float = 0.5,
    penalty_weight: float = 1.0,
    n_starts: int | None = None,
    max_iter: int = 5000,
    tol: float | None = None,
    columns: Columns = None,
    missing: str = "pairwise",
    seed: Seed = 0,
    progress: bool = True,
) -> Ordination:
    """People and items as points in one space, each person nearest the items that they prefer.

    Each cell is a dissimilarity δ between its row and its column: **a small number means near**.
    Ranks with 1 for the best are ready; subtract ratings from their highest value.

    At the interval and ordinal levels, equal distances would fit any data perfectly. So the loss
    is the penalised stress of Busing, Groenen and Heiser (2005), (σ²)^λ · (1 + ω·v₀²/v²), where
    σ² = Σ(d̂ − d)² / Σd². v is the coefficient of variation of the disparities d̂, and v₀ that of
    the ranks, or of the values above their least. Unlike in the paper, an ordinal v counts only
    the part of d̂ that rises in a line with the ranks, since one step could supply all the rest.
    In a conditional fit both factors are averaged over the rows. A map that collapses all the
    same gets a warning.

    An unconditional ratio map is in the table's units, and in others the distances have a mean
    square of 1. The map is centred on the rows and lies on their principal axes.

    Parameters
    ----------
    table : table
        People by items. It takes about 200 bytes a cell.
    n_axes : int
    level : {"ratio", "interval", "ordinal"}
        d̂ is proportional to δ, a rising line in it, or any values in its order.
    conditional : bool
        Give each row its own transform, for values that compare only within a row, as ranks do.
    ties : {"primary", "secondary"}
        At the ordinal level, whether equal dissimilarities may get different disparities.
    penalty_power, penalty_weight : float
        λ, from 0.05 to 1, and ω. A lower λ or a higher ω is a stronger penalty.
    n_starts : int, optional
        The best is returned. The first comes from the doubly centred squares, and the rest are
        random. By default 10, or 1 above 5,000 cells.
    max_iter : int
    tol : float, optional
        Stop when a step gains less than this share of the first loss. By default 1e-15, or 1e-9
        at the ordinal level, or 1e-7 above 5,000 cells.
    columns : list, optional
        The variables. The other columns become annotations.
    missing : {"pairwise", "raise", "drop", "mean"}
        By default a missing cell is left out, and the rest of its row is used.
    seed : int or numpy.random.Generator
    progress : bool

    Returns
    -------
    Ordination
        With axes ``MDS1``, ``MDS2``, … Its `details` hold ``stress`` (Kruskal's stress-1 over the
        cells, as in `goodness`), ``penalized_stress`` (the loss to the power 1/2λ), its
        ``history`` and ``start_losses``, ``distance_cv`` (the distances' coefficient of variation),
        ``degenerate``, ``n_iter`` and ``converged``.

    See Also
    --------
    smacof, ca

    References
    ----------
    Coombs, C. H. (1950). Psychological scaling without a unit of measurement. Psychological Review,
    57, 145-158.

    Busing, F. M. T. A., Groenen, P. J. F. and Heiser, W. J. (2005). Avoiding degeneracy in
    multidimensional unfolding by penalizing on the coefficient of variation. Psychometrika, 70,
    71-98.

    Examples
    --------
    >>> fit = op.unfold(op.datasets.load("rock_ranks"))
    >>> fit.row_coords.shape, fit.col_coords.shape, round(fit.details["stress"], 2)
    ((51, 2), (10, 2), 0.28)
    """
    check_choice("level", level, ("ratio", "interval", "ordinal"))
    check_choice("conditional", conditional, (False, True))
    measure = Level(level, check_choice("ties", ties, ("primary", "secondary")))
    if not 0.05 <= check_positive("penalty_power", penalty_power) <= 1:
        raise InputError(f"penalty_power must be from 0.05 to 1, not {penalty_power!r}.")
    penalty = Penalty(
        float(penalty_power),
        float(penalty_weight and check_positive("penalty_weight", penalty_weight)),
    )
    data = as_table(table, columns=columns, missing=missing, pairwise=True)
    n, m = data.raw.shape
    if m < 2:
        raise InputError("Unfolding needs at least 2 columns: one for each item that was judged.")
    k = check_count("n_axes", n_axes, 1, min(n, m) - 1)
    require_memory(_BYTES_PER_CELL * n * m, f"Unfolding {n:,} × {m:,} cells", "Fit fewer rows.")
    space = RowsToColumns(data, measure, bool(conditional))
    cells = _checked(space, k)
    _require_connected(cells, data, k)
    small = len(cells.delta) <= _SMALL
    starts = check_count("n_starts", (10 if small else 1) if n_starts is None else n_starts)
    fine = 1e-9 if level == "ordinal" else 1e-15  # pooling makes the last digits slow to come
    tol = (fine if small else 1e-7) if tol is None else tol and check_positive("tol", tol)
    limits = check_count("max_iter", max_iter), tol
    ends = _solve(PenalisedStress(cells, penalty), k, seeds(seed, starts), limits, progress)
    losses = np.array([end.history[-1] for end in ends])
    best = ends[int(np.argmax(losses <= losses.min() + 1e-9))]
    if not best.converged:
        warn(f"The limit of {max_iter:,} iterations was reached first. Raise max_iter.")
    rows, cols = _posed(best.points, cells)
    d = cells.distances(rows, cols)
    stress = float(np.linalg.norm(d - cells.projection(d)) / np.linalg.norm(d))
    history = pd.Series(best.history, name="Stress" if level == "ratio" else "Penalised stress")
    details = {
        "stress": stress,
        "penalized_stress": float(best.history[-1]),
        "history": best.history,
        "start_losses": losses,
        "distance_cv": float(d.std() / d.mean()),
        "degenerate": _warn_if_degenerate(cells, rows, cols),
        "n_iter": len(history) - 1,
        "converged": best.converged,
    }
    model = Model(
        _description(space, penalty),
        data,
        space,
        Placement(_NewRows(space, rows, cols, penalty), _NewColumns(space, rows, cols)),
        Geometry(is_map=True, most_axes=min(n, m, int(cells.known.sum(axis=1).min())) - 1),
        search=Search(len(history) - 1, best.converged, history, stress, starts),
    )
    people = Block(rows, "point", data.notes, table=data)
    items = Block(cols, "object", pd.DataFrame(index=data.variables))
    return assemble(
        model, "MDS", people, [items], details=details, remarks=[f"Stress-1 {stress:.4f}"]
    )


def _description(space: RowsToColumns, penalty: Penalty) -> Description:
    said = ["Each cell was taken as a dissimilarity between its row and its column."]
    if space.conditional:
        said.append("Each row had its own transform.")
    if space.level.name != "ratio" and penalty.weight:
        said.append(
            "Stress was penalised by the coefficient of variation of the disparities' linear part "
            "(after Busing, Groenen and Heiser 2005; "
            f"λ = {penalty.power:g}, ω = {penalty.weight:g})."
        )
    variant = space.level.name + (", row-conditional" if space.conditional else "")
    return Description("Unfolding", solving=tuple(said), variant=variant)


def _require_values(values: Array, labels: pd.Index, level: Level, k: int) -> None:
    """Refuse rows of `values` that cannot be given a place."""
    if level.name == "ratio" and (negative := (values < 0).any(axis=1)).any():
        raise InputError(
            f"There are negative values for {listing(labels[negative])}, and no distance is in "
            "proportion to those. Use level='interval' or 'ordinal'."
        )
    if (short := np.sum(~np.isnan(values), axis=1) <= k).any():
        raise InputError(
            f"Too few cells are known to place {listing(labels[short])}: each needs at least "
            f"{k + 1}. Leave them out, or use fewer axes."
        )


def _checked(space: RowsToColumns, k: int) -> Cells:
    values, labels = space.table.raw, space.table.labels
    _require_values(values, labels, space.level, k)
    least = 0 if space.level.name == "ratio" else np.nanmin(values, axis=1)
    if space.conditional and (flat := np.nanmax(values, axis=1) == least).any():
        raise InputError(
            f"Every value is the same in the rows {listing(labels[flat])}, so they state no "
            "preference. Leave them out, or use conditional=False."
        )
    return space.cells()


def _require_connected(cells: Cells, table: Table, k: int) -> None:
    from scipy.sparse import coo_array
    from scipy.sparse.csgraph import connected_components

    if not np.ptp(cells.delta):
        raise InputError("There is no variation to show: every cell is the same.")
    if cells.known.all():
        return
    _require_values(table.raw.T, table.variables, cells.level, k)
    n, m = cells.known.shape
    links = coo_array((np.ones(len(cells.row)), (cells.row, cells.col + n)), (n + m, n + m))
    count, group = connected_components(links, directed=False)
    if count > 1:
        raise InputError(
            f"The missing cells split the table into {count} unconnected parts: no row links "
            f"{listing(table.variables[group[n:] == 0])} to the other columns. Fit each alone."
        )


def _solve(
    stress: PenalisedStress, k: int, draws: list[int], limits: tuple[int, float], progress: bool
) -> list[Unfolded]:
    cells, shape = stress.cells, (stress.cells.known.shape[1], k)
    with one_blas_thread(), progress_bar(None, "Steps", progress) as bar:
        starts = [unfolding.first_start(cells, k)]
        for draw in draws[1:]:
            starts.append(unfolding.around(cells, np.random.default_rng(draw).normal(size=shape)))
        return [unfolding.descend(stress, start, *limits, tick=bar.update) for start in starts]


def _posed(points: Array, cells: Cells) -> tuple[Array, Array]:
    """The rows and the columns, centred, turned and scaled by rule."""
    n = len(cells.values)
    points = points - points[:n].mean(axis=0)
    points = points @ principal_axes(points[:n])
    d = cells.distances(points[:n], points[n:])
    if cells.level.name == "ratio" and not cells.conditional:
        points *= cells.delta @ d / (d @ d)
    else:
        points /= np.sqrt(np.mean(d**2))
    return points[:n], points[n:]


def _warn_if_degenerate(cells: Cells, rows: Array, cols: Array) -> bool:
    """A low stress that was bought by making distances equal, or one side a single point."""
    if cells.level.name == "ratio" and not cells.conditional:
        return False
    d = cells.distances(rows, cols)
    variation = np.median(np.sqrt(cells.means(cells.centred(d) ** 2)) / cells.means(d))
    fitted = cells.projection(d)
    # The quartiles ignore the few far points by which a collapsed map keeps some variation.
    steps = np.abs(cells.centred(fitted) - np.median(cells.centred(fitted))) / cells.each(
        cells.means(d)
    )
    spread = np.median(np.linalg.norm(cols - np.median(cols, axis=0), axis=1))
    if variation < _LEAST_VARIATION or np.quantile(steps, 0.75) < _LEAST_VARIATION / 10:
        fault = "the rows are at nearly the same distance from most columns"
    elif spread < _LEAST_MIXING * np.median(d):
        fault = "most columns have collapsed into one cluster"
    else:
        return False
    remedy = "Use conditional=False"
    if cells.level.name != "ratio":
        remedy = "Raise penalty_weight, lower penalty_power, or use level='ratio'"
    warn(f"The solution is degenerate: {fault}, so its stress means little. {remedy}.")
    return True


def _on_twins(coords: Array, new: Array, fitted: Array, places: Array) -> Array:
    """The penalty shapes a fitted point's place, so its exact twin is simply put on it."""
    known = {(values + 0.0).tobytes(): at for at, values in reversed(list(enumerate(fitted)))}
    for i, values in enumerate(new):
        if (twin := known.get((values + 0.0).tobytes())) is not None:
            coords[i] = places[twin]
    return coords


def _targets(space: RowsToColumns, rows: Array, cols: Array, values: Array) -> Array:
    """Values through the fit's transforms. In a conditional fit they are for the fitted rows."""
    cells = space.cells()
    d = cells.distances(rows, cols)
    fitted = cells.projection(d)
    fitted *= cells.each(cells.means(d**2) / cells.means(fitted**2))
    groups = values if space.conditional else values.reshape(1, -1)
    out = np.empty(groups.shape)
    for g, (start, size) in enumerate(zip(cells.starts, cells.sizes, strict=True)):
        delta, disparity = cells.delta[start : start + size], fitted[start : start + size]
        if space.level.name == "ordinal":
            steps, run = np.unique(delta, return_inverse=True)
            out[g] = np.interp(groups[g], steps, np.bincount(run, disparity) / np.bincount(run))
        elif space.level.name == "interval":
            out[g] = np.polynomial.Polynomial.fit(delta, disparity, 1)(groups[g])
        else:
            out[g] = groups[g] * disparity.max() / delta.max()
    return np.maximum(out.reshape(values.shape), 0)


@part("unfolded rows")
class _NewRows:
    """Places each new row where its own stress against the fitted columns is least."""

    space: RowsToColumns = stored("space", inner={"table": "rows columns"})
    rows: Array = stored("rows", shape="rows axes")
    cols: Array = stored("cols", shape="columns axes")
    penalty: Penalty = stored("penalty")

    def __call__(self, new: Any) -> Block:
        table = self.space.table.conform(new).dense()
        cells = _checked(replace(self.space, table=table), self.cols.shape[1])
        if self.space.conditional:
            fitted = self.space.cells().comparable
            gaps = (np.nansum((fitted - row) ** 2, axis=1) for row in cells.comparable)
            coords = np.array(
                [self._alone(v, int(g.argmin())) for v, g in zip(table.raw, gaps, strict=True)]
            )
        else:
            coords = place(self.cols, _targets(self.space, self.rows, self.cols, table.raw))
        coords = _on_twins(coords, table.raw, self.space.table.raw, self.rows)
        return Block(coords, "point", table.notes, table=table)

    def _alone(self, values: Array, most_alike: int) -> Array:
        cells = Cells(values[None], self.space.level, conditional=True)
        start = np.vstack([self.rows[most_alike], self.cols])
        stress = PenalisedStress(cells, self.penalty)
        points = unfolding.descend(stress, start, 500, 1e-12, move_columns=False).points
        return np.asarray(points[0] * np.linalg.norm(self.cols) / np.linalg.norm(points[1:]))


@part("unfolded columns")
class _NewColumns:
    """Places new items against the fitted rows, through the rows' own transforms."""

    space: RowsToColumns = stored("space", inner={"table": "rows columns"})
    rows: Array = stored("rows", shape="rows axes")
    cols: Array = stored("cols", shape="columns axes")

    def __call__(self, new: Any) -> Block:
        own = self.space.table
        frame = frames.aligned(new, own.labels, "the new columns", own.dropped)
        table = as_table(frame, missing="pairwise", pairwise=True)
        _require_values(table.raw.T, table.variables, self.space.level, self.rows.shape[1])
        coords = place(self.rows, _targets(self.space, self.rows, self.cols, table.raw).T)
        coords = _on_twins(coords, table.raw.T, own.raw.T, self.cols)
        return Block(coords, "object", pd.DataFrame(index=table.variables))
