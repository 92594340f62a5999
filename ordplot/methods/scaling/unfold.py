"""Unfolding: the rows and the columns of a table as points in one space."""

from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from ordplot.errors import InputError, check_choice, check_count, check_positive, listing, warn
from ordplot.inputs import frames
from ordplot.inputs.door import as_table
from ordplot.inputs.hints import TableLike
from ordplot.inputs.table import Table
from ordplot.inputs.transformation import Transform
from ordplot.inputs.variables import Columns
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
from ordplot.remedies import Message, Option, OptionName
from ordplot.tags import part, stored

_SMALL = 5000  # cells, up to which several starts and a fine tolerance are cheap
_BYTES_PER_CELL = 200
_LEAST_VARIATION = 0.1  # of the distances, as a coefficient of variation
_LEAST_MIXING = 0.1  # the spread of the tighter side, as a share of a typical distance
_LEAST_POWER = 0.05
_TIED_LOSS = 1e-9  # of starts this close the earliest wins, so that rounding does not choose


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
    transform: Transform = None,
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
    transform : str or list of str, optional
        A name that `transform` knows, such as ``"hellinger"``, or several in order. It comes before
        `scale`. New rows and resamples are given untransformed, and get it too.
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
    penalty = _checked_penalty(penalty_power, penalty_weight)

    data = as_table(table, columns=columns, transform=transform, missing=missing, pairwise=True)
    n, m = data.raw.shape
    if m < 2:
        raise InputError("Unfolding needs at least 2 columns: one for each item that was judged.")
    k = check_count("n_axes", n_axes, 1, min(n, m) - 1)
    require_memory(_BYTES_PER_CELL * n * m, f"Unfolding {n:,} × {m:,} cells", "Fit fewer rows.")
    space = RowsToColumns(data, measure, bool(conditional))
    cells = _checked_cells(space, k)
    _require_connected(cells, data, k)

    is_small = len(cells.delta) <= _SMALL
    if n_starts is None:
        n_starts = 10 if is_small else 1
    starts = check_count("n_starts", n_starts)
    tol = _tolerance(tol, level, is_small)
    limits = check_count("max_iter", max_iter), tol
    ends = _solve(PenalisedStress(cells, penalty), k, seeds(seed, starts), limits, progress)
    losses = np.array([end.history[-1] for end in ends])
    best = ends[int(np.argmax(losses <= losses.min() + _TIED_LOSS))]
    if not best.converged:
        warn(
            f"The limit of {max_iter:,} iterations was reached first. Raise ",
            OptionName("max_iter"),
            ".",
        )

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


def _checked_penalty(power: float, weight: float) -> Penalty:
    """Check the penalty's power λ and its weight ω, which is 0 for no penalty."""
    if not _LEAST_POWER <= check_positive("penalty_power", power) <= 1:
        raise InputError(
            OptionName("penalty_power"), f" must be from {_LEAST_POWER} to 1, not {power!r}."
        )
    if weight:
        check_positive("penalty_weight", weight)
    return Penalty(float(power), float(weight))


def _tolerance(tol: float | None, level: str, is_small: bool) -> float:
    """Check the tolerance, which may be zero, or choose it by the problem's size and level."""
    if tol is not None:
        return check_positive("tol", tol) if tol else tol
    if not is_small:
        return 1e-7
    return 1e-9 if level == "ordinal" else 1e-15  # pooling makes the last digits slow to come


def _description(space: RowsToColumns, penalty: Penalty) -> Description:
    """Write the sentences that tell a report's reader how the table was unfolded."""
    sentences = ["Each cell was taken as a dissimilarity between its row and its column."]
    if space.conditional:
        sentences.append("Each row had its own transform.")
    if space.level.name != "ratio" and penalty.weight:
        sentences.append(
            "Stress was penalised by the coefficient of variation of the disparities' linear part "
            "(after Busing, Groenen and Heiser 2005; "
            f"λ = {penalty.power:g}, ω = {penalty.weight:g})."
        )
    variant = space.level.name + (", row-conditional" if space.conditional else "")
    return Description("Unfolding", solving=tuple(sentences), variant=variant)


def _require_values(values: Array, labels: pd.Index, level: Level, k: int) -> None:
    """Refuse rows of `values` that cannot be given a place."""
    has_negative = (values < 0).any(axis=1)
    if level.name == "ratio" and has_negative.any():
        raise InputError(
            f"There are negative values for {listing(labels[has_negative])}, and no distance is "
            "in proportion to those. Use ",
            Option("level", "interval"),
            " or 'ordinal'.",
        )
    has_too_few = np.sum(~np.isnan(values), axis=1) <= k
    if has_too_few.any():
        raise InputError(
            f"Too few cells are known to place {listing(labels[has_too_few])}: each needs at "
            f"least {k + 1}. Leave them out, or use fewer axes."
        )


def _checked_cells(space: RowsToColumns, k: int) -> Cells:
    """Return the table's known cells, and refuse rows that cannot be placed in `k` axes."""
    values = space.table.raw
    labels = space.table.labels
    _require_values(values, labels, space.level, k)
    if space.conditional:
        least = 0 if space.level.name == "ratio" else np.nanmin(values, axis=1)
        is_flat = np.nanmax(values, axis=1) == least
        if is_flat.any():
            raise InputError(
                f"Every value is the same in the rows {listing(labels[is_flat])}, so they state "
                "no preference. Leave them out, or use ",
                Option("conditional", False),
                ".",
            )
    return space.cells()


def _require_connected(cells: Cells, table: Table, k: int) -> None:
    """Refuse cells that are all the same, or whose gaps cut the table into unlinked parts."""
    from scipy.sparse import coo_array
    from scipy.sparse.csgraph import connected_components

    if not np.ptp(cells.delta):
        raise InputError("There is no variation to show: every cell is the same.")
    if cells.known.all():
        return
    _require_values(table.raw.T, table.variables, cells.level, k)
    n, m = cells.known.shape
    # In this graph the rows come first and then the columns, and each known cell is an edge.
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
    """Descend from the first start, and from random columns for each further seed in `draws`."""
    cells = stress.cells
    shape = (cells.known.shape[1], k)
    with one_blas_thread(), progress_bar(None, "Steps", progress) as bar:
        starts = [unfolding.first_start(cells, k)]
        for draw in draws[1:]:
            starts.append(unfolding.around(cells, np.random.default_rng(draw).normal(size=shape)))
        return [unfolding.descend(stress, start, *limits, tick=bar.update) for start in starts]


def _posed(points: Array, cells: Cells) -> tuple[Array, Array]:
    """Centre the map on its rows, turn it to their principal axes, and size it by rule."""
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
    """Warn, and return True, if the distances are nearly equal or the columns nearly one point."""
    if cells.level.name == "ratio" and not cells.conditional:
        return False
    d = cells.distances(rows, cols)
    mean_distances = cells.means(d)
    variation = np.median(np.sqrt(cells.means(cells.centred(d) ** 2)) / mean_distances)
    disparities = cells.centred(cells.projection(d))
    # The quartiles ignore the few far points by which a collapsed map keeps some variation.
    steps = np.abs(disparities - np.median(disparities)) / cells.each(mean_distances)
    spread = np.median(np.linalg.norm(cols - np.median(cols, axis=0), axis=1))
    if variation < _LEAST_VARIATION or np.quantile(steps, 0.75) < _LEAST_VARIATION / 10:
        fault = "the rows are at nearly the same distance from most columns"
    elif spread < _LEAST_MIXING * np.median(d):
        fault = "most columns have collapsed into one cluster"
    else:
        return False
    if cells.level.name == "ratio":
        remedy = Message("Use ", Option("conditional", False))
    else:
        remedy = Message("Raise ", OptionName("penalty_weight"))
        remedy += Message(", lower ", OptionName("penalty_power"))
        remedy += Message(", or use ", Option("level", "ratio"))
    warn(f"The solution is degenerate: {fault}, so its stress means little. ", remedy, ".")
    return True


def _on_twins(coords: Array, new: Array, fitted: Array, places: Array) -> Array:
    """Put each new point whose values are exactly a fitted one's in that one's place.

    The penalty shaped the fitted point's place, so placing its twin afresh would miss it.
    """
    first_with_values: dict[bytes, int] = {}
    for position, values in enumerate(fitted):
        key = (values + 0.0).tobytes()  # adding zero makes −0 and 0 alike
        first_with_values.setdefault(key, position)
    for position, values in enumerate(new):
        twin = first_with_values.get((values + 0.0).tobytes())
        if twin is not None:
            coords[position] = places[twin]
    return coords


def _targets(space: RowsToColumns, rows: Array, cols: Array, values: Array) -> Array:
    """Turn new values into the distances that the fit's transforms give them.

    A conditional fit has a transform for each fitted row, so `values` then has a row for each.
    """
    cells = space.cells()
    d = cells.distances(rows, cols)
    fitted = cells.projection(d)
    fitted *= cells.each(cells.means(d**2) / cells.means(fitted**2))
    groups = values if space.conditional else values.reshape(1, -1)
    out = np.empty(groups.shape)
    for g, (start, size) in enumerate(zip(cells.starts, cells.sizes, strict=True)):
        delta = cells.delta[start : start + size]
        disparity = fitted[start : start + size]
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
        cells = _checked_cells(replace(self.space, table=table), self.cols.shape[1])
        if self.space.conditional:
            fitted = self.space.cells().comparable
            placed = []
            for values, comparable in zip(table.raw, cells.comparable, strict=True):
                differences = np.nansum((fitted - comparable) ** 2, axis=1)
                placed.append(self._alone(values, most_alike=int(differences.argmin())))
            coords = np.array(placed)
        else:
            coords = place(self.cols, _targets(self.space, self.rows, self.cols, table.raw))
        coords = _on_twins(coords, table.raw, self.space.table.raw, self.rows)
        return Block(coords, "point", table.notes, table=table)

    def _alone(self, values: Array, most_alike: int) -> Array:
        """Place a row that has its own transform, starting from the fitted row most like it."""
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
        fitted = self.space.table
        frame = frames.aligned(new, fitted.labels, "the new columns", fitted.dropped)
        table = fitted.conform_columns(as_table(frame, missing="pairwise", pairwise=True))
        _require_values(table.raw.T, table.variables, self.space.level, self.rows.shape[1])
        coords = place(self.rows, _targets(self.space, self.rows, self.cols, table.raw).T)
        coords = _on_twins(coords, table.raw.T, fitted.raw.T, self.cols)
        return Block(coords, "object", pd.DataFrame(index=table.variables))
