"""Minimising the penalised stress of an unfolding.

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
_PLAIN_STEPS = 10
_NO_WEIGHTS = frozen(np.empty(0))


@part("penalty")
class Penalty:
    """λ and ω of Busing, Groenen and Heiser (2005)."""

    power: float = stored("power")
    weight: float = stored("weight")


@dataclass(frozen=True)
class Unfolded:
    """The rows and then the columns, and the penalised stress at the start and after each step."""

    points: Array
    history: Array
    converged: bool


class PenalisedStress:
    """mean(stress²) · mean(1 + ω·v²(δ)/v²)^(1/λ) over the groups. Points come axis by axis."""

    def __init__(self, cells: Cells, penalty: Penalty) -> None:
        self.cells, self.penalty = cells, penalty
        self.first, self.second = cells.row, cells.col + len(cells.values)
        self.is_ratio = cells.level.name == "ratio"
        self.is_raw = self.is_ratio and not cells.conditional
        self.n_spreads = 0 if self.is_ratio else len(cells.sizes)
        self.target = cells.comparable[cells.known]
        spread = np.sqrt(cells.means(cells.centred(self.target) ** 2))
        self.rise = divide(cells.centred(self.target), cells.each(spread))
        self.variation = divide(spread, cells.means(self.target)) ** 2
        self.compiled = len(cells.delta) >= COMPILED_FROM
        self.degree = np.concatenate([cells.known.sum(axis=1), cells.known.sum(axis=0)])
        self._d = np.empty(len(cells.delta))

    def distances(self, x: Array) -> Array:
        """Of the cells. The array may be reused."""
        if not self.compiled:
            n = len(self.cells.values)
            return self.cells.distances(x[:, :n].T, x[:, n:].T) + 1e-100
        from ordplot.numerics.stress_kernels import listed_distances

        listed_distances(x, self.first, self.second, self._d)
        return self._d

    def pull(self, x: Array, d: Array, target: Array, weights: Array) -> tuple[float, Array]:
        """Σw(d − target)² and half its gradient. It may overwrite d."""
        if self.compiled:
            from ordplot.numerics.stress_kernels import listed_pass

            loss, gradient = listed_pass(x, self.first, self.second, d, target, 1.0, weights)
            return loss, gradient
        residual = d - target
        force = residual * weights if len(weights) else residual
        n, table = len(self.cells.values), np.zeros(self.cells.known.shape)
        table[self.cells.known] = force / d
        rows, cols = x[:, :n], x[:, n:]
        sides = rows * table.sum(axis=1) - cols @ table.T, cols * table.sum(axis=0) - rows @ table
        return float(force @ residual), np.hstack(sides)

    def __call__(self, x: Array, log_spreads: Array) -> tuple[float, Array, Array]:
        """The loss, and its gradients in the points and in each log v."""
        cells, d = self.cells, self.distances(x)
        if self.is_raw:
            loss, gradient = self.pull(x, d, self.target, _NO_WEIGHTS)
            return loss / len(d), gradient * (2 / len(d)), log_spreads
        square, mean = cells.means(d * d), cells.means(d)
        v = 0.0 if self.is_ratio else np.exp(np.clip(log_spreads, -20, 20))
        rest = d - cells.each(v * mean) * self.rise
        residual = rest - cells.projection(rest)
        stresses = cells.means(residual**2) / square
        lean = v * cells.means(residual * self.rise)
        stress, factor, slopes = float(stresses.mean()), 1.0, log_spreads
        if not self.is_ratio:
            excess = self.penalty.weight * self.variation / v**2
            penalty = 1 + excess.mean()
            factor = penalty ** (1 / self.penalty.power)
            slopes = -mean * lean / square - stress * excess / (penalty * self.penalty.power)
            slopes *= 2 * factor / len(square)
        target = d * cells.each(1 + stresses) - residual + cells.each(lean)
        weights = cells.each(1 / (square * cells.sizes * len(square)))
        return stress * factor, 2 * factor * self.pull(x, d, target, weights)[1], slopes


def first_start(cells: Cells, k: int) -> Array:
    """Columns from the doubly centred squares, whose inner products are those of the points."""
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
    empty = cols.std(axis=0) <= 1e-3 * cols.std()
    noise = np.random.default_rng(0).normal(size=cols.shape)
    return around(cells, cols + 1e-2 * (cols.std() or 1) * noise * empty)


def around(cells: Cells, cols: Array) -> Array:
    """A start with each row among its nearest columns. The order of the rows plays no part."""
    table = _filled(cells)
    nearness = (table.max(axis=1, keepdims=True) - table) ** 2 + 1e-6
    return np.vstack([nearness @ cols / nearness.sum(axis=1, keepdims=True), cols])


def _filled(cells: Cells) -> Array:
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
    """Stop when a step lowers the loss by less than `tol` of its first value."""
    from scipy.optimize import minimize

    cells, x = stress.cells, start.T.copy()
    x /= np.sqrt(np.mean(stress.distances(x) ** 2))
    moves = np.ones(x.shape[1])
    if move_columns:
        for _ in range(_PLAIN_STEPS):  # long early steps would jump to a poorer basin
            x -= (
                stress.pull(x, stress.distances(x), stress.target, _NO_WEIGHTS)[1]
                / stress.degree
                / 2
            )
    else:
        moves[len(cells.values) :] = 0
    # In these units the curvature is about the same along every variable.
    reach = np.sqrt(len(cells.delta) / np.maximum(stress.degree, 1)) * moves
    spread_reach = 2 * np.sqrt(len(cells.sizes))

    def unpacked(z: Array) -> tuple[Array, Array]:
        return x + z[: x.size].reshape(x.shape) * reach, z[x.size :] * spread_reach - 0.7

    z = np.zeros(x.size + stress.n_spreads)
    history = [stress(*unpacked(z))[0]]
    unit = max(history[0], 1e-12)

    def objective(z: Array) -> tuple[float, Array]:
        loss, gradient, slopes = stress(*unpacked(z))
        return loss / unit, np.append(gradient * reach, slopes * spread_reach) / unit

    def record(intermediate_result: Any) -> None:
        history.append(intermediate_result.fun * unit)
        tick()

    options = {"maxiter": max_iter, "maxfun": 20 * max_iter, "ftol": tol, "gtol": 0, "maxcor": 6}
    end = minimize(objective, z, jac=True, method="L-BFGS-B", callback=record, options=options)
    return Unfolded(unpacked(end.x)[0].T, np.sqrt(history), end.status != 1)
