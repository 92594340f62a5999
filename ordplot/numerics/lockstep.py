"""This module advances many small ordinal descents as one array.

On a small map NumPy's cost per call outweighs the arithmetic, so the starts share each call.
"""

from math import prod

import numpy as np

from ordplot.numerics.arrays import Array
from ordplot.numerics.descent import ARMIJO, MEMORY, NIL, PLAIN_STEPS, SHRINK, TRIALS, Descent
from ordplot.numerics.monotone import Monotone, regress_rows
from ordplot.numerics.pairs import n_objects
from ordplot.numerics.stress import stress1_and_size

_BEHIND = 1.01  # times the lowest loss: a start that settles above this will not be the best
_FIRST_BLOCK = 32  # pairs in each block of the first guess at a monotone regression
_CALM_STEPS = 2  # this many slight steps in a row mean convergence
_TINY = 1e-100  # keeps a divisor from being zero


class Stresses:
    """This is `Stress` for a stack of maps: ordinal, with primary ties and no weights."""

    def __init__(self, delta: Array, count: int, k: int) -> None:
        from scipy.sparse import csc_array

        size = len(delta)
        self.n = n_objects(size)
        self.mass = float(size)

        # The pairs are kept in the order of their dissimilarities.
        ranks = Monotone(delta, None, "primary")
        ends = np.column_stack(np.triu_indices(self.n, 1))[ranks.order]
        self.first, self.second = ends.T.copy()
        # Each pair's column has +1 at its first object and −1 at its second.
        signs = np.tile([1.0, -1.0], size)
        column_starts = 2 * np.arange(size + 1)
        self.incidence = csc_array((signs, ends.ravel(), column_starts), (self.n, size))

        # These are the positions of the tied pairs, and the number of each one's run of ties.
        self.tied = np.flatnonzero(np.repeat(ranks.sizes > 1, ranks.sizes))
        self.run = np.cumsum(np.diff(ranks.run[self.tied], prepend=0) > 0)
        self.knots = np.tile(np.arange(size) % _FIRST_BLOCK == 0, (count, 1))

        # Fresh arrays of this size would cost more in page faults than in arithmetic.
        self.by_pair = np.empty((2, size * k * count))
        self.by_map = np.empty((3, count, size))

    def keep(self, rows: Array) -> None:
        """Forget all maps but those that `rows` marks, which later calls will bring."""
        self.knots[: rows.sum()] = self.knots[: len(rows)][rows]

    def _regress(self, d: Array, out: Array, work: Array) -> None:
        """Write the monotone regression of each row of distances into `out`."""
        out[:] = d
        knots = self.knots[: len(d)]
        if not len(self.tied):
            regress_rows(out, knots, work)
            return

        # Tied pairs are sorted by distance. The key is the run's number plus at most a half.
        key = d.take(self.tied, axis=1)
        key *= 0.5 / key.max(axis=1, keepdims=True, initial=_TINY)
        key += self.run
        row_starts = d.shape[1] * np.arange(len(d))[:, None]
        places = self.tied + row_starts
        sources = self.tied.take(key.argsort(axis=1, kind="stable"))
        sources += row_starts

        flat = out.ravel()
        flat[places] = flat.take(sources)
        regress_rows(out, knots, work)
        flat[sources] = flat.take(places)

    def measure(self, maps: Array) -> list[tuple[float, float]]:
        """Give each map's stress-1, and the root mean square of its distances."""
        x = maps.reshape(len(maps), -1)
        losses, gradients = self(x)
        leans = np.vecdot(x, gradients)
        return [
            stress1_and_size(loss, lean, self.mass)
            for loss, lean in zip(losses, leans, strict=True)
        ]

    def __call__(self, x: Array) -> tuple[Array, Array]:
        """Give the losses ½·Σ(d − d̂)² and the gradients of flattened maps, one to a row."""
        # In the subscripts below, p is the pair, a the axis and s the map.
        n_maps = len(x)
        by_object = np.ascontiguousarray(x.T).reshape(self.n, -1, n_maps)
        shape = (len(self.first), *by_object.shape[1:])
        gaps, spare = (space[: prod(shape)].reshape(shape) for space in self.by_pair)
        d, residual, work = self.by_map[:, :n_maps]
        pair_by_map = work.reshape(-1, n_maps)

        # With mode="clip", NumPy writes straight into `out` and makes no buffer.
        by_object.take(self.first, axis=0, out=gaps, mode="clip")
        gaps -= by_object.take(self.second, axis=0, out=spare, mode="clip")
        np.einsum("pas,pas->ps", gaps, gaps, out=pair_by_map)
        d[:] = np.sqrt(pair_by_map, out=pair_by_map).T

        # The disparities are scaled to a mean square of 1, and then turned into d − d̂ in place.
        self._regress(d, residual, work)
        residual *= -np.sqrt(self.mass / np.vecdot(residual, residual))[:, None]
        residual += d
        loss = np.vecdot(residual, residual) / 2

        d += _TINY  # coincident points have no gap, and so pull with no force
        residual /= d
        pair_by_map[:] = residual.T
        forces = np.einsum("pas,ps->pas", gaps, pair_by_map, out=spare)
        gradient = self.incidence @ forces.reshape(len(forces), -1)
        return loss, np.ascontiguousarray(gradient.reshape(-1, n_maps).T)


def descend_together(
    stresses: Stresses, starts: Array, max_iter: int, tol: float, tol_behind: float
) -> list[Descent]:
    """Take the steps that `descend` takes by L-BFGS from each start, one trial of each a round.

    A start whose loss is well above the lowest stops at `tol_behind` instead of `tol`.
    """
    x = starts.reshape(len(starts), -1).copy()
    loss, gradient = stresses(x)
    lowest = loss.min()
    histories = [[value] for value in loss]
    ends: dict[int, Descent] = {}
    memory = _Memory(x.shape[0], x.shape[1], stresses.n)
    # These have an entry for each descent that is still running.
    start_of = np.arange(len(x))
    steps = np.zeros(len(x), dtype=int)
    calm = np.zeros(len(x), dtype=int)  # slight steps in a row
    failures = np.zeros(len(x), dtype=int)  # rejected trials of the present step

    while True:
        converged = (calm >= _CALM_STEPS) | (loss <= stresses.mass * NIL)
        done = converged | (steps >= max_iter)
        if done.any():
            for row in np.flatnonzero(done):
                start = start_of[row]
                end = x[row].reshape(stresses.n, -1)
                history = np.array(histories[start])
                lean = float(x[row] @ gradient[row])
                ends[start] = Descent(end - end.mean(axis=0), history, bool(converged[row]), lean)
            if done.all():
                return [ends[start] for start in range(len(starts))]
            running = ~done
            x, loss, gradient, start_of, steps, calm, failures = (
                array[running] for array in (x, loss, gradient, start_of, steps, calm, failures)
            )
            memory.keep(running)
            stresses.keep(running)

        # Each failure shortens the trial, until Armijo's condition accepts it.
        step = memory.direction(gradient) * (SHRINK**failures)[:, None]
        new_loss, new_gradient = stresses(x + step)
        moved = new_loss <= loss + ARMIJO * np.minimum(np.vecdot(gradient, step), 0)
        failures = np.where(moved, 0, failures + 1)
        stuck = failures == TRIALS
        if stuck.any():
            # The descent starts afresh with a Guttman step. If that was what failed, it has ended.
            calm[stuck & (memory.held == 0)] = _CALM_STEPS
            failures[stuck] = 0
            memory.clear(stuck)
        steps += moved
        memory.add(moved & (steps >= PLAIN_STEPS), step, new_gradient - gradient)

        tolerance = np.where(new_loss > _BEHIND * lowest, tol_behind, tol)
        slight = loss - new_loss <= loss * tolerance
        calm[moved & slight] += 1
        calm[moved & ~slight] = 0

        np.add(x, step, out=x, where=moved[:, None])
        np.copyto(gradient, new_gradient, where=moved[:, None])
        np.copyto(loss, new_loss, where=moved)
        lowest = min(lowest, loss.min())
        for start, value in zip(start_of[moved].tolist(), loss[moved].tolist(), strict=True):
            histories[start].append(value)


class _Memory:
    """This keeps each descent's last steps S and changes of gradient Y, in a ring of slots.

    `inverse` is that of the triangle of SYᵀ, in the order of age (Byrd, Nocedal and Schnabel
    1994). It is zero for an empty slot, and turns each of Nocedal's loops into matrix products.
    """

    def __init__(self, count: int, size: int, n: int) -> None:
        self.n = n
        self.steps = np.zeros((count, MEMORY, size))
        self.changes = np.zeros((count, MEMORY, size))
        self.inverse = np.zeros((count, MEMORY, MEMORY))
        self.curvature = np.zeros((count, MEMORY))  # s·y of each slot
        self.scale = np.full(count, 1 / n)  # the first guess at the inverse Hessian
        self.held = np.zeros(count, dtype=int)  # steps added since the last clearing

    def keep(self, rows: Array) -> None:
        """Drop all descents but those that `rows` marks."""
        self.steps = self.steps[rows]
        self.changes = self.changes[rows]
        self.inverse = self.inverse[rows]
        self.curvature = self.curvature[rows]
        self.scale = self.scale[rows]
        self.held = self.held[rows]

    def clear(self, rows: Array) -> None:
        """Make the marked descents forget their steps."""
        self.inverse[rows] = 0
        self.scale[rows] = 1 / self.n
        self.held[rows] = 0

    def add(self, wanted: Array, step: Array, change: Array) -> None:
        """Remember the `wanted` descents' steps. One that does not curve up clears its memory."""
        curvature = np.vecdot(step, change)
        curves_down = wanted & (curvature <= 0)
        if curves_down.any():
            self.clear(curves_down)
        rows = (wanted & ~curves_down).nonzero()[0]
        slots = self.held[rows] % MEMORY
        curvature = curvature[rows]

        # The new column of the triangle's inverse is −R⁻¹·S·y / (s·y), with 1 / (s·y) at its end.
        self.inverse[rows, slots] = 0  # the oldest step, whose column holds nothing else
        column = (self.inverse @ (self.steps @ change[:, :, None]))[rows, :, 0]
        self.inverse[rows, :, slots] = column / -curvature[:, None]
        self.inverse[rows, slots, slots] = 1 / curvature

        self.curvature[rows, slots] = curvature
        self.steps[rows, slots] = step[rows]
        self.changes[rows, slots] = change[rows]
        self.scale[rows] = curvature / np.vecdot(change, change)[rows]
        self.held[rows] += 1

    def direction(self, gradient: Array) -> Array:
        """Give each quasi-Newton step −H·g. With nothing remembered, it is the Guttman step."""
        q = -gradient[:, :, None]
        shares = self.inverse @ (self.steps @ q)
        q = (q - self.changes.mT @ shares) * self.scale[:, None, None]
        shares = self.inverse.mT @ (self.curvature[:, :, None] * shares - self.changes @ q)
        return (q + self.steps.mT @ shares)[:, :, 0]
