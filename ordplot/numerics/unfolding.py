"""This module minimises the penalised stress of an unfolding.

A group's disparities are v·m·t plus any transform that the level allows, where m is its mean
distance and t its standardised values, or ranks. So v is the coefficient of variation of their
steadily rising part, and the best remainder is the projection of d − v·m·t. Quasi-Newton steps move
the points and every log v together.

At the ordinal level the variation of the whole transform would not do. One step supplies it, and a
solver that converges then finds maps in which all the other distances are equal.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

from ordplot.numerics.alignment import padded
from ordplot.numerics.arrays import Array, divide, frozen
from ordplot.numerics.cells import Cells
from ordplot.tags import part, stored

COMPILED_FROM = 20_000  # cells
_PLAIN_STEPS = 10  # come first, since long early steps would jump to a poorer basin
_TINY = 1e-100  # keeps a distance from being zero
_MOST_LOG_SPREAD = 20  # keeps v² far from overflow and from zero
_FIRST_LOG_SPREAD = -0.7  # v starts at about a half
_EMPTY_AXIS = 1e-3  # of the start's spread
_JITTER = 1e-2  # of the start's spread
_LEAST_NEARNESS = 1e-6  # puts a row with equal values at the columns' mean
_LEAST_LOSS = 1e-12  # the loss is divided by its first value, or by this for a perfect start
_REMEMBERED_STEPS = 6
_EVALUATIONS_PER_STEP = 20  # enough that the limit on steps is reached first
_OUT_OF_ITERATIONS = 1  # a status of SciPy's L-BFGS-B
_NO_WEIGHTS = frozen(np.empty(0))


@part("penalty")
class Penalty:
    """The penalty on disparities that vary too little (Busing, Groenen and Heiser 2005).

    Attributes
    ----------
    power
        Their λ. A lower value makes the penalty stronger.
    weight
        Their ω. A higher value makes the penalty stronger.
    """

    power: float = stored("power")
    weight: float = stored("weight")


@dataclass(frozen=True)
class Unfolded:
    """This is where a descent ended.

    `points` has the rows and then the columns. `history` has the penalised stress at the start and
    after each step.
    """

    points: Array
    history: Array
    converged: bool


class PenalisedStress:
    """The loss is mean(stress²) · mean(1 + ω·v²(δ)/v²)^(1/λ), with means over the groups.

    Points come axis by axis, the rows before the columns.
    """

    def __init__(self, cells: Cells, penalty: Penalty) -> None:
        self.cells = cells
        self.penalty = penalty
        # Each cell joins these two points.
        self.first = cells.row
        self.second = cells.col + len(cells.values)
        self.is_ratio = cells.level.name == "ratio"
        self.is_raw = self.is_ratio and not cells.conditional
        self.n_spreads = 0 if self.is_ratio else len(cells.sizes)
        self.target = cells.comparable[cells.known]
        spread = np.sqrt(cells.means(cells.centred(self.target) ** 2))
        self.rise = divide(cells.centred(self.target), cells.each(spread))  # t
        self.variation = divide(spread, cells.means(self.target)) ** 2  # v²(δ)
        self.compiled = len(cells.delta) >= COMPILED_FROM
        self.degree = np.concatenate([cells.known.sum(axis=1), cells.known.sum(axis=0)])
        self._d = np.empty(len(cells.delta))

    def distances(self, x: Array) -> Array:
        """Give each cell's distance in the map. The next call may overwrite the array."""
        if not self.compiled:
            n = len(self.cells.values)
            return self.cells.distances(x[:, :n].T, x[:, n:].T) + _TINY
        from ordplot.numerics.stress_kernels import listed_distances

        listed_distances(x, self.first, self.second, self._d)
        return self._d

    def pull(self, x: Array, d: Array, target: Array, weights: Array) -> tuple[float, Array]:
        """Give Σw(d − target)² and half its gradient. This may overwrite d."""
        if self.compiled:
            from ordplot.numerics.stress_kernels import listed_pass

            loss, gradient = listed_pass(x, self.first, self.second, d, target, 1.0, weights)
            return loss, gradient
        residual = d - target
        force = residual * weights if len(weights) else residual
        table = np.zeros(self.cells.known.shape)
        table[self.cells.known] = force / d
        n = len(self.cells.values)
        rows, cols = x[:, :n], x[:, n:]
        on_rows = rows * table.sum(axis=1) - cols @ table.T
        on_cols = cols * table.sum(axis=0) - rows @ table
        return float(force @ residual), np.hstack([on_rows, on_cols])

    def __call__(self, x: Array, log_spreads: Array) -> tuple[float, Array, Array]:
        """Give the loss, and its gradients in the points and in each log v."""
        cells = self.cells
        d = self.distances(x)
        if self.is_raw:
            loss, gradient = self.pull(x, d, self.target, _NO_WEIGHTS)
            return loss / len(d), gradient * (2 / len(d)), log_spreads

        square = cells.means(d * d)
        mean = cells.means(d)
        n_groups = len(square)
        v: Array | float = 0.0
        if not self.is_ratio:
            v = np.exp(np.clip(log_spreads, -_MOST_LOG_SPREAD, _MOST_LOG_SPREAD))
        rest = d - cells.each(v * mean) * self.rise
        residual = rest - cells.projection(rest)
        stresses = cells.means(residual**2) / square
        lean = v * cells.means(residual * self.rise)
        stress = float(stresses.mean())

        factor = 1.0
        slopes = log_spreads  # empty at the ratio level, which has no penalty
        if not self.is_ratio:
            excess = self.penalty.weight * self.variation / v**2
            penalty = 1 + excess.mean()
            factor = penalty ** (1 / self.penalty.power)
            slopes = -mean * lean / square - stress * excess / (penalty * self.penalty.power)
            slopes *= 2 * factor / n_groups

        # The gradient in the points is that of a plain stress with this target and these weights.
        target = d * cells.each(1 + stresses) - residual + cells.each(lean)
        weights = cells.each(1 / (square * cells.sizes * n_groups))
        _, half_gradient = self.pull(x, d, target, weights)
        return stress * factor, 2 * factor * half_gradient, slopes


def first_start(cells: Cells, k: int) -> Array:
    """Make a start from the doubly centred squares, which give the points' inner products."""
    squares = _filled(cells) ** 2
    squares = squares - squares.mean(axis=0)
    squares -= squares.mean(axis=1, keepdims=True)
    if len(squares) > squares.shape[1]:
        values, vectors = np.linalg.eigh(squares.T @ squares)
        cols = vectors[:, ::-1] * np.maximum(values[::-1], 0) ** 0.25
    else:
        _, singular, vt = np.linalg.svd(squares, full_matrices=False)
        cols = vt.T * np.sqrt(singular)
    cols = padded(cols[:, :k], k)
    # An empty axis would never fill.
    empty = cols.std(axis=0) <= _EMPTY_AXIS * cols.std()
    noise = np.random.default_rng(0).normal(size=cols.shape)
    return around(cells, cols + _JITTER * (cols.std() or 1) * noise * empty)


def around(cells: Cells, cols: Array) -> Array:
    """Make a start with each row among its nearest columns, whatever the order of the rows."""
    table = _filled(cells)
    nearness = (table.max(axis=1, keepdims=True) - table) ** 2 + _LEAST_NEARNESS
    return np.vstack([nearness @ cols / nearness.sum(axis=1, keepdims=True), cols])


def _filled(cells: Cells) -> Array:
    """Give the comparable table, with each gap filled by its column's mean."""
    table = cells.comparable
    return np.where(cells.known, table, np.nanmean(table, axis=0))


def descend(
    stress: PenalisedStress,
    start: Array,
    max_iter: int,
    tol: float,
    *,
    move_columns: bool = True,
    tick: Callable[[], object] = lambda: None,
) -> Unfolded:
    """Descend from a start, until a step lowers the loss by less than `tol` of its first value."""
    from scipy.optimize import minimize

    cells = stress.cells
    x = start.T.copy()
    x /= np.sqrt(np.mean(stress.distances(x) ** 2))
    moves = np.ones(x.shape[1])
    if move_columns:
        for _ in range(_PLAIN_STEPS):
            _, half_gradient = stress.pull(x, stress.distances(x), stress.target, _NO_WEIGHTS)
            x -= half_gradient / stress.degree / 2
    else:
        moves[len(cells.values) :] = 0
    # In these units the curvature is about the same along every variable.
    reach = np.sqrt(len(cells.delta) / np.maximum(stress.degree, 1)) * moves
    spread_reach = 2 * np.sqrt(len(cells.sizes))

    def unpacked(z: Array) -> tuple[Array, Array]:
        """Turn the optimiser's variables into the points and each log v."""
        points = x + z[: x.size].reshape(x.shape) * reach
        return points, z[x.size :] * spread_reach + _FIRST_LOG_SPREAD

    z = np.zeros(x.size + stress.n_spreads)
    history = [stress(*unpacked(z))[0]]
    unit = max(history[0], _LEAST_LOSS)

    def objective(z: Array) -> tuple[float, Array]:
        loss, gradient, slopes = stress(*unpacked(z))
        return loss / unit, np.append(gradient * reach, slopes * spread_reach) / unit

    def record(intermediate_result: Any) -> None:
        history.append(intermediate_result.fun * unit)
        tick()

    options = {
        "maxiter": max_iter,
        "maxfun": _EVALUATIONS_PER_STEP * max_iter,
        "ftol": tol,
        "gtol": 0,
        "maxcor": _REMEMBERED_STEPS,
    }
    end = minimize(objective, z, jac=True, method="L-BFGS-B", callback=record, options=options)
    points, _ = unpacked(end.x)
    return Unfolded(points.T, np.sqrt(history), end.status != _OUT_OF_ITERATIONS)
