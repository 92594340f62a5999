"""Simple-structure rotations. Each takes loadings L and returns R, so that L·R is the pattern."""

from collections.abc import Callable
from itertools import combinations

import numpy as np

from ordplot.errors import warn
from ordplot.numerics.arrays import Array, divide


def _kaiser(loadings: Array) -> Array:
    lengths = np.linalg.norm(loadings, axis=1, keepdims=True)
    return divide(loadings, lengths * (lengths > 1e-12 * lengths.max()))


def _orthomax(loadings: Array, gamma: float) -> Array:
    """Kaiser's plane-by-plane method, whose best angle in each plane has a closed form."""
    x, turn = _kaiser(loadings), np.eye(loadings.shape[1])
    for _ in range(1000):
        largest = 0.0
        for pair in map(list, combinations(range(len(turn)), 2)):
            z = (x[:, pair[0]] + 1j * x[:, pair[1]]) ** 2
            pull = np.sum(z**2) - gamma * z.sum() ** 2 / len(x)
            angle = np.angle(pull) / 4 if abs(pull) > 1e-12 * len(x) else 0.0
            x[:, pair], turn[:, pair] = (m[:, pair] @ planar(-angle) for m in (x, turn))
            largest = max(largest, abs(angle))
        if largest < 1e-13:
            break
    return turn


def planar(radians: float) -> Array:
    """Turns row vectors anticlockwise."""
    return np.array([[np.cos(radians), np.sin(radians)], [-np.sin(radians), np.cos(radians)]])


def _promax(loadings: Array) -> Array:
    """Least squares towards the fourth power of the varimax loadings, as R does it."""
    turn = _orthomax(loadings, 1)
    x = loadings @ turn
    fitted = np.linalg.lstsq(x, x * abs(x) ** 3)[0]
    return turn @ (fitted * np.sqrt(np.diag(np.linalg.inv(fitted.T @ fitted))))


def _oblimin(loadings: Array) -> Array:
    """Direct quartimin, from the varimax solution, over axes of unit length."""
    from scipy.optimize import minimize

    x, k = _kaiser(loadings), loadings.shape[1]

    def criterion(flat: Array) -> tuple[float, Array]:
        lengths = np.linalg.norm(flat.reshape(k, k), axis=0)
        axes = flat.reshape(k, k) / lengths
        inverse = np.linalg.inv(axes)
        pattern = x @ inverse.T
        others = np.sum(pattern**2, axis=1, keepdims=True) - pattern**2
        slope = -(pattern.T @ (pattern * others) @ inverse).T
        slope = (slope - axes * np.sum(axes * slope, axis=0)) / lengths
        return np.sum(pattern**2 * others) / (4 * len(x)), slope.ravel() / len(x)

    start = _orthomax(loadings, 1).ravel()
    best = minimize(criterion, start, jac=True, method="BFGS", options={"gtol": 1e-11})
    if abs(best.jac).max() > 1e-5:
        warn("The oblimin rotation did not converge. Rotate fewer axes, or use promax.")
    axes = best.x.reshape(k, k)
    return np.linalg.inv(axes / np.linalg.norm(axes, axis=0)).T


CRITERIA: dict[str, Callable[[Array], Array]] = {
    "varimax": lambda loadings: _orthomax(loadings, 1),
    "quartimax": lambda loadings: _orthomax(loadings, 0),
    "promax": _promax,
    "oblimin": _oblimin,
}


def onto_first_axis(direction: Array) -> Array:
    """The least rotation that takes a direction to the first axis."""
    rest = np.linalg.norm(direction[1:])
    plane = np.eye(len(direction))[:, :2]
    if rest > 0:
        plane[1:, 1] = direction[1:] / rest
    turn = planar(-np.arctan2(rest, direction[0]))
    return np.eye(len(direction)) + plane @ (turn - np.eye(2)) @ plane.T
