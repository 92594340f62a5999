"""Minimising stress: the Guttman transform, and L-BFGS built on it. Neither lets the loss rise."""

from collections import deque
from collections.abc import Callable
from dataclasses import dataclass
from functools import cache
from typing import Any

import numpy as np

from ordplot.numerics.arrays import Array
from ordplot.numerics.stress import Stress

SOLVERS = ("lbfgs", "guttman")
MEMORY = 8
TRIALS, SHRINK, ARMIJO = 12, 0.35, 1e-4  # of the backtracking line search
NIL = 1e-13  # a loss per unit of weight that rounding in the disparities can cause
# Long early steps can jump into another basin than the one that SMACOF users expect.
PLAIN_STEPS = 5


@dataclass(frozen=True)
class Descent:
    """Where a descent ended, and the loss at its start and after each step."""

    x: Array
    history: Array
    converged: bool
    lean: float  # the inner product of x and its gradient


def _guttman_step(stress: Stress, exact: bool) -> Callable[[Array], Array]:
    """V⁺, which takes the gradient to minus the step of the Guttman transform."""
    if stress.weights is None:
        return lambda gradient: gradient / stress.n
    from scipy.linalg import cho_factor, cho_solve

    v = stress.laplacian()
    if not exact and stress.n > 2000:  # the factorisation would cost more than it saves
        degree = v.diagonal()[:, None].copy()
        return lambda gradient: gradient / degree
    v += v.diagonal().mean() / stress.n
    factor = cho_factor(v, overwrite_a=True)
    return lambda gradient: cho_solve(factor, gradient, check_finite=False)


def descend(
    stress: Stress,
    x: Array,
    solver: str,
    max_iter: int,
    tol: float,
    tick: Callable[[], object] = lambda: None,
) -> Descent:
    """Stop when the loss twice running falls by less than `tol` of itself, or is nil."""
    precondition = _guttman_step(stress, solver == "guttman")
    nil = stress.mass * (1e-20 if stress.is_ratio else NIL)
    loss, gradient = stress(x)
    history, calm = [loss], 0
    memory: deque[tuple[Array, Array, float]] = deque(maxlen=MEMORY)
    while len(history) <= max_iter and calm < 2 and loss > nil:
        direction = _direction(gradient, memory, precondition)
        slope, length = float(np.vdot(gradient, direction)), 1.0
        for _ in range(TRIALS):
            new_loss, new_gradient = stress(new := x + length * direction)
            if new_loss <= loss + ARMIJO * length * min(slope, 0):
                break
            length *= SHRINK
        else:
            calm = calm if memory else 2  # not even a plain step gains: this is rounding level
            memory.clear()
            continue
        step, change = (new - x).ravel(), (new_gradient - gradient).ravel()
        curvature = float(step @ change)
        if solver == "lbfgs" and len(history) >= PLAIN_STEPS and curvature > 0:
            memory.append((step, change, 1 / curvature))
        elif memory:
            memory.clear()
        calm = calm + 1 if loss - new_loss <= tol * loss else 0
        x, loss, gradient = new, new_loss, new_gradient
        history.append(loss)
        tick()
    converged, lean = calm >= 2 or loss <= nil, float(np.vdot(x, gradient))
    return Descent(x - x.mean(axis=0), np.array(history), converged, lean)


@cache
def _blas() -> tuple[Any, Any]:
    """On short vectors these cost far less per call than NumPy."""
    from scipy.linalg.blas import daxpy, ddot

    return daxpy, ddot


def _direction(
    gradient: Array,
    memory: deque[tuple[Array, Array, float]],
    precondition: Callable[[Array], Array],
) -> Array:
    """Nocedal's two loops. With nothing remembered, this is the Guttman step."""
    daxpy, ddot = _blas()
    q, shares = -gradient.ravel(), []
    for step, change, inverse in reversed(memory):
        shares.append(inverse * ddot(step, q))
        q = daxpy(change, q, len(q), -shares[-1])
    q = precondition(q.reshape(gradient.shape)).ravel()
    if memory:
        _, change, inverse = memory[-1]
        q /= inverse * ddot(change, precondition(change.reshape(gradient.shape)).ravel())
    for (step, change, inverse), share in zip(memory, reversed(shares), strict=True):
        q = daxpy(step, q, len(q), share - inverse * ddot(change, q))
    return q.reshape(gradient.shape)
