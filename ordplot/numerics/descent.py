"""This module minimises stress, by steps that never let the loss rise.

The plain step is the Guttman transform of SMACOF, X ← X − V⁺·∇σ (de Leeuw 1977). L-BFGS starts
from that step and corrects it by the curvature that earlier steps showed (Nocedal and Wright
2006, Numerical Optimization, section 7.2).
"""

from collections import deque
from collections.abc import Callable
from dataclasses import dataclass
from functools import cache
from typing import Any, NamedTuple

import numpy as np

from ordplot.numerics.arrays import Array
from ordplot.numerics.stress import Stress

SOLVERS = ("lbfgs", "guttman")
MEMORY = 8  # how many steps L-BFGS remembers
# The line search tries up to TRIALS lengths, each SHRINK times the last. It takes the first that
# gains ARMIJO times what the slope promises (Nocedal and Wright, algorithm 3.1).
TRIALS = 12
SHRINK = 0.35
ARMIJO = 1e-4
NIL = 1e-13  # a loss per unit of weight that rounding in the disparities can cause
_NIL_OF_RATIO = 1e-20  # at the ratio level the disparities are fixed, and add no rounding
# Long early steps can jump into another basin than the one that SMACOF users expect.
PLAIN_STEPS = 5
_CALM_STEPS = 2  # one small gain may only be a poor step, so convergence takes two running
_MOST_FACTORISED = 2000  # objects; beyond, factorising V would cost more than it saves


@dataclass(frozen=True)
class Descent:
    """A descent's last coordinates, and the loss at its start and after each step."""

    x: Array
    history: Array
    converged: bool
    lean: float  # the inner product of x and its gradient, from which stress-1 follows


class _PastStep(NamedTuple):
    """A step s that L-BFGS remembers, the change y that it made in the gradient, and 1/(s·y)."""

    step: Array
    change: Array
    inverse_curvature: float


def _guttman_step(stress: Stress, exact: bool) -> Callable[[Array], Array]:
    """Make the function that multiplies by V⁺, the inverse of the weights' Laplacian.

    Unless it has to be `exact`, a large V is replaced by its diagonal.
    """
    if stress.weights is None:
        return lambda gradient: gradient / stress.n
    from scipy.linalg import cho_factor, cho_solve

    laplacian = stress.laplacian()
    if not exact and stress.n > _MOST_FACTORISED:
        degree = laplacian.diagonal()[:, None].copy()
        return lambda gradient: gradient / degree
    # Adding a constant makes V invertible, and changes nothing for a centred gradient.
    laplacian += laplacian.diagonal().mean() / stress.n
    factor = cho_factor(laplacian, overwrite_a=True)
    return lambda gradient: cho_solve(factor, gradient, check_finite=False)


def descend(
    stress: Stress,
    x: Array,
    solver: str,
    max_iter: int,
    tol: float,
    tick: Callable[[], object] = lambda: None,
) -> Descent:
    """Descend from x until the loss twice running falls by less than `tol` of itself, or is nil.

    `tick` is called after each step.
    """
    precondition = _guttman_step(stress, exact=solver == "guttman")
    nil = stress.mass * (_NIL_OF_RATIO if stress.is_ratio else NIL)
    loss, gradient = stress(x)
    history = [loss]
    calm_steps = 0
    memory: deque[_PastStep] = deque(maxlen=MEMORY)
    while len(history) <= max_iter and calm_steps < _CALM_STEPS and loss > nil:
        direction = _direction(gradient, memory, precondition)
        reached = _line_search(stress, x, loss, gradient, direction)
        if reached is None:
            if not memory:  # not even a plain step gains, so the loss is at rounding level
                calm_steps = _CALM_STEPS
            memory.clear()
            continue
        new_x, new_loss, new_gradient = reached

        step = (new_x - x).ravel()
        change = (new_gradient - gradient).ravel()
        curvature = float(step @ change)
        if solver == "lbfgs" and len(history) >= PLAIN_STEPS and curvature > 0:
            memory.append(_PastStep(step, change, 1 / curvature))
        else:
            memory.clear()

        if loss - new_loss <= tol * loss:
            calm_steps += 1
        else:
            calm_steps = 0
        x, loss, gradient = reached
        history.append(loss)
        tick()
    converged = calm_steps >= _CALM_STEPS or loss <= nil
    lean = float(np.vdot(x, gradient))
    return Descent(x - x.mean(axis=0), np.array(history), converged, lean)


def _line_search(
    stress: Stress, x: Array, loss: float, gradient: Array, direction: Array
) -> tuple[Array, float, Array] | None:
    """Shorten a step until it gains enough. Give the new x, loss and gradient, or else None."""
    slope = float(np.vdot(gradient, direction))
    length = 1.0
    for _ in range(TRIALS):
        new_x = x + length * direction
        new_loss, new_gradient = stress(new_x)
        if new_loss <= loss + ARMIJO * length * min(slope, 0):
            return new_x, new_loss, new_gradient
        length *= SHRINK
    return None


@cache
def _blas() -> tuple[Any, Any]:
    """Load BLAS's y + a·x and x·y, which on short vectors cost far less per call than NumPy's."""
    from scipy.linalg.blas import daxpy, ddot

    return daxpy, ddot


def _direction(
    gradient: Array, memory: deque[_PastStep], precondition: Callable[[Array], Array]
) -> Array:
    """Find the next step by the two-loop recursion (Nocedal and Wright, algorithm 7.4).

    With nothing remembered, this is the Guttman step.
    """
    daxpy, ddot = _blas()
    q = -gradient.ravel()
    alphas = []
    for step, change, inverse_curvature in reversed(memory):
        alpha = inverse_curvature * ddot(step, q)
        q = daxpy(change, q, len(q), -alpha)
        alphas.append(alpha)

    # The first guess at the inverse Hessian is γ·V⁺, with γ = s·y / (y·V⁺y) from the last step.
    q = precondition(q.reshape(gradient.shape)).ravel()
    if memory:
        _, change, inverse_curvature = memory[-1]
        preconditioned = precondition(change.reshape(gradient.shape)).ravel()
        q /= inverse_curvature * ddot(change, preconditioned)

    for (step, change, inverse_curvature), alpha in zip(memory, reversed(alphas), strict=True):
        beta = inverse_curvature * ddot(change, q)
        q = daxpy(step, q, len(q), alpha - beta)
    return q.reshape(gradient.shape)
