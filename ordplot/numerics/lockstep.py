"""Many small ordinal descents advanced as one array, so that they share NumPy's cost per call."""

from math import prod

import numpy as np

from ordplot.numerics.arrays import Array
from ordplot.numerics.descent import ARMIJO, MEMORY, NIL, PLAIN_STEPS, SHRINK, TRIALS, Descent
from ordplot.numerics.monotone import Monotone, regress_rows
from ordplot.numerics.pairs import n_objects
from ordplot.numerics.stress import stress1_and_size

_BEHIND = 1.01  # times the lowest loss: a start that settles above this will not be the best


class Stresses:
    """`Stress` at the ordinal level with primary ties and no weights, for a stack of maps."""

    def __init__(self, delta: Array, count: int, k: int) -> None:
        from scipy.sparse import csc_array

        ranks, size = Monotone(delta, None, "primary"), len(delta)
        self.n, self.mass = n_objects(size), float(size)
        ends = np.column_stack(np.triu_indices(self.n, 1))[ranks.order]
        self.first, self.second = ends.T.copy()
        self.incidence = csc_array(
            (np.tile([1.0, -1.0], size), ends.ravel(), 2 * np.arange(size + 1)), (self.n, size)
        )
        self.tied = np.flatnonzero(np.repeat(ranks.sizes > 1, ranks.sizes))
        self.run = np.cumsum(np.diff(ranks.run[self.tied], prepend=0) > 0)
        self.knots = np.tile(np.arange(size) % 32 == 0, (count, 1))  # a first guess
        # Fresh arrays of this size would cost more in page faults than in arithmetic.
        self.by_pair, self.by_map = np.empty((2, size * k * count)), np.empty((3, count, size))

    def keep(self, rows: Array) -> None:
        """Later calls bring only these maps."""
        self.knots[: rows.sum()] = self.knots[: len(rows)][rows]

    def _regress(self, d: Array, out: Array, work: Array) -> None:
        out[:] = d
        if not len(self.tied):
            regress_rows(out, self.knots[: len(d)], work)
            return
        key, flat = d.take(self.tied, axis=1), out.ravel()
        key *= 0.5 / key.max(axis=1, keepdims=True, initial=1e-100)
        key += self.run
        rows = d.shape[1] * np.arange(len(d))[:, None]
        places, sources = self.tied + rows, self.tied.take(key.argsort(axis=1, kind="stable"))
        sources += rows
        flat[places] = flat.take(sources)
        regress_rows(out, self.knots[: len(d)], work)
        flat[sources] = flat.take(places)

    def measure(self, maps: Array) -> list[tuple[float, float]]:
        """`Stress.measure` of each map."""
        losses, gradients = self(x := maps.reshape(len(maps), -1))
        return [
            stress1_and_size(*pair, self.mass)
            for pair in zip(losses, np.vecdot(x, gradients), strict=True)
        ]

    def __call__(self, x: Array) -> tuple[Array, Array]:
        """The losses and gradients of flattened maps, one a row."""
        by_object = np.ascontiguousarray(x.T).reshape(self.n, -1, len(x))
        shape = (len(self.first), *by_object.shape[1:])
        gaps, others = (space[: prod(shape)].reshape(shape) for space in self.by_pair)
        d, residual, work = self.by_map[:, : len(x)]
        turned = work.reshape(-1, len(x))
        by_object.take(self.first, axis=0, out=gaps, mode="clip")
        gaps -= by_object.take(self.second, axis=0, out=others, mode="clip")
        d[:] = np.sqrt(np.einsum("pas,pas->ps", gaps, gaps, out=turned), out=turned).T
        self._regress(d, residual, work)
        residual *= -np.sqrt(self.mass / np.vecdot(residual, residual))[:, None]
        residual += d
        loss = np.vecdot(residual, residual) / 2
        d += 1e-100  # coincident points have no gap, and so pull with no force
        residual /= d
        turned[:] = residual.T
        np.einsum("pas,ps->pas", gaps, turned, out=others)
        gradient = self.incidence @ others.reshape(len(others), -1)
        return loss, np.ascontiguousarray(gradient.reshape(-1, len(x)).T)


def descend_together(
    stresses: Stresses, starts: Array, max_iter: int, tol: float, tol_behind: float
) -> list[Descent]:
    """The steps that `descend` takes by L-BFGS from each start, with one trial of each a round.

    A start whose loss is well above the lowest stops at `tol_behind` instead of `tol`.
    """
    x = starts.reshape(len(starts), -1).copy()
    loss, gradient = stresses(x)
    histories, ends = [[value] for value in loss], {}
    who, lowest = np.arange(len(x)), loss.min()
    steps, calm, failures = np.zeros((3, len(x)), dtype=int)
    memory = _Memory(x.shape[0], x.shape[1], stresses.n)
    while True:
        converged = (calm >= 2) | (loss <= stresses.mass * NIL)
        if (done := converged | (steps >= max_iter)).any():
            for row in np.flatnonzero(done):
                end, history = x[row].reshape(stresses.n, -1), np.array(histories[who[row]])
                lean = float(x[row] @ gradient[row])
                ends[who[row]] = Descent(
                    end - end.mean(axis=0), history, bool(converged[row]), lean
                )
            if done.all():
                return [ends[start] for start in range(len(starts))]
            x, loss, gradient, who, steps, calm, failures = (
                array[~done] for array in (x, loss, gradient, who, steps, calm, failures)
            )
            memory.keep(~done)
            stresses.keep(~done)
        step = memory.direction(gradient) * (SHRINK**failures)[:, None]
        new_loss, new_gradient = stresses(x + step)
        moved = new_loss <= loss + ARMIJO * np.minimum(np.vecdot(gradient, step), 0)
        failures = np.where(moved, 0, failures + 1)
        if (stuck := failures == TRIALS).any():
            calm[stuck & (memory.held == 0)] = 2
            failures[stuck] = 0
            memory.clear(stuck)
        steps += moved
        memory.add(moved & (steps >= PLAIN_STEPS), step, new_gradient - gradient)
        slight = loss - new_loss <= loss * np.where(new_loss > _BEHIND * lowest, tol_behind, tol)
        calm = np.where(moved, (calm + 1) * slight, calm)
        np.add(x, step, out=x, where=moved[:, None])
        np.copyto(gradient, new_gradient, where=moved[:, None])
        np.copyto(loss, new_loss, where=moved)
        lowest = min(lowest, loss.min())
        for start, value in zip(who[moved].tolist(), loss[moved].tolist(), strict=True):
            histories[start].append(value)


class _Memory:
    """Each descent's last steps S and changes of gradient Y, in a ring of slots.

    `inverse` is that of the triangle of SYᵀ, in the order of age (Byrd, Nocedal and Schnabel
    1994). It is zero for an empty slot, and turns each of Nocedal's loops into matrix products.
    """

    def __init__(self, count: int, size: int, n: int) -> None:
        self.n, self.steps, self.changes = n, *np.zeros((2, count, MEMORY, size))
        self.inverse, self.curvature = np.zeros((count, MEMORY, MEMORY)), np.zeros((count, MEMORY))
        self.scale, self.held = np.full(count, 1 / n), np.zeros(count, dtype=int)

    def keep(self, rows: Array) -> None:
        self.steps, self.changes = self.steps[rows], self.changes[rows]
        self.inverse, self.curvature = self.inverse[rows], self.curvature[rows]
        self.scale, self.held = self.scale[rows], self.held[rows]

    def clear(self, rows: Array) -> None:
        self.inverse[rows], self.scale[rows], self.held[rows] = 0, 1 / self.n, 0

    def add(self, wanted: Array, step: Array, change: Array) -> None:
        curvature = np.vecdot(step, change)
        if (bent := wanted & (curvature <= 0)).any():
            self.clear(bent)
        rows = (wanted & ~bent).nonzero()[0]
        slots, curvature = self.held[rows] % MEMORY, curvature[rows]
        self.inverse[rows, slots] = 0  # the oldest step, whose column holds nothing else
        column = (self.inverse @ (self.steps @ change[:, :, None]))[rows, :, 0]
        self.inverse[rows, :, slots] = column / -curvature[:, None]
        self.inverse[rows, slots, slots], self.curvature[rows, slots] = 1 / curvature, curvature
        self.steps[rows, slots], self.changes[rows, slots] = step[rows], change[rows]
        self.scale[rows] = curvature / np.vecdot(change, change)[rows]
        self.held[rows] += 1

    def direction(self, gradient: Array) -> Array:
        """With nothing remembered, this is the Guttman step."""
        q = -gradient[:, :, None]
        shares = self.inverse @ (self.steps @ q)
        q = (q - self.changes.mT @ shares) * self.scale[:, None, None]
        shares = self.inverse.mT @ (self.curvature[:, :, None] * shares - self.changes @ q)
        return (q + self.steps.mT @ shares)[:, :, 0]
