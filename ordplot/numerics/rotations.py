"""This module rotates loadings to simple structure, with each variable on few axes.

Each criterion takes loadings L and returns R, so that L·R is the rotated pattern.
"""

from collections.abc import Callable
from functools import partial
from itertools import combinations

import numpy as np

from ordplot.errors import warn
from ordplot.numerics.arrays import Array, divide

_VARIMAX_GAMMA = 1
_QUARTIMAX_GAMMA = 0
_NULL_LENGTH = 1e-12  # of the longest row; a shorter row has no direction but rounding's
_FLAT_CRITERION = 1e-12  # per variable; in a plane this flat, every angle is as good
_SETTLED_ANGLE = 1e-13  # radians
_MOST_SWEEPS = 1000
_PROMAX_POWER = 4  # the default of R's promax
_AIMED_GRADIENT = 1e-11  # oblimin goes on for as long as rounding allows
_ACCEPTED_GRADIENT = 1e-5


def _kaiser_normalised(loadings: Array) -> Array:
    """Scale each variable's loadings to length 1, so that all variables count alike."""
    lengths = np.linalg.norm(loadings, axis=1, keepdims=True)
    lengths = np.where(lengths > _NULL_LENGTH * lengths.max(), lengths, 0)
    return divide(loadings, lengths)


def _orthomax(loadings: Array, gamma: float) -> Array:
    """Maximise Σλ⁴ − (γ/p)·Σⱼ(Σᵢλᵢⱼ²)² by turning one plane at a time (Kaiser 1958).

    Write each variable's two loadings in a plane as a complex number, and let z be its square.
    The best angle in that plane is then ¼·arg(Σz² − γ·(Σz)²/p).
    """
    pattern = _kaiser_normalised(loadings)
    n_variables, n_axes = pattern.shape
    rotation = np.eye(n_axes)
    for _ in range(_MOST_SWEEPS):
        largest_angle = 0.0
        for first, second in combinations(range(n_axes), 2):
            z = (pattern[:, first] + 1j * pattern[:, second]) ** 2
            pull = np.sum(z**2) - gamma * z.sum() ** 2 / n_variables
            angle = 0.0
            if abs(pull) > _FLAT_CRITERION * n_variables:
                angle = np.angle(pull) / 4
            plane = [first, second]
            turn = planar(-angle)
            pattern[:, plane] = pattern[:, plane] @ turn
            rotation[:, plane] = rotation[:, plane] @ turn
            largest_angle = max(largest_angle, abs(angle))
        if largest_angle < _SETTLED_ANGLE:
            break
    return rotation


def planar(radians: float) -> Array:
    """Make the 2 × 2 matrix that turns row vectors anticlockwise."""
    cosine = np.cos(radians)
    sine = np.sin(radians)
    return np.array([[cosine, sine], [-sine, cosine]])


def _promax(loadings: Array) -> Array:
    """Fit the varimax loadings to their own signed power (Hendrickson and White 1964)."""
    varimax = _orthomax(loadings, _VARIMAX_GAMMA)
    pattern = loadings @ varimax
    target = pattern * abs(pattern) ** (_PROMAX_POWER - 1)
    oblique = np.linalg.lstsq(pattern, target)[0]
    to_unit_variance = np.sqrt(np.diag(np.linalg.inv(oblique.T @ oblique)))
    return varimax @ (oblique * to_unit_variance)


def _oblimin(loadings: Array) -> Array:
    """Minimise the direct quartimin criterion, from the varimax solution.

    The criterion is ¼·Σᵢ Σⱼ≠ₗ λᵢⱼ²·λᵢₗ² for the pattern Λ = L·(T′)⁻¹, where the axes T have unit
    length (Jennrich and Sampson 1966). Its gradient is that of Jennrich (2002).
    """
    from scipy.optimize import minimize

    normalised = _kaiser_normalised(loadings)
    n_variables, k = loadings.shape

    def criterion(flat: Array) -> tuple[float, Array]:
        lengths = np.linalg.norm(flat.reshape(k, k), axis=0)
        axes = flat.reshape(k, k) / lengths
        inverse = np.linalg.inv(axes)
        pattern = normalised @ inverse.T
        on_other_axes = np.sum(pattern**2, axis=1, keepdims=True) - pattern**2
        value = np.sum(pattern**2 * on_other_axes) / (4 * n_variables)
        gradient = -(pattern.T @ (pattern * on_other_axes) @ inverse).T
        # Lengthening an axis changes nothing, so that part of the gradient is taken out.
        gradient = (gradient - axes * np.sum(axes * gradient, axis=0)) / lengths
        return value, gradient.ravel() / n_variables

    start = _orthomax(loadings, _VARIMAX_GAMMA).ravel()
    best = minimize(criterion, start, jac=True, method="BFGS", options={"gtol": _AIMED_GRADIENT})
    if abs(best.jac).max() > _ACCEPTED_GRADIENT:
        warn("The oblimin rotation did not converge. Rotate fewer axes, or use promax.")
    axes = best.x.reshape(k, k)
    return np.linalg.inv(axes / np.linalg.norm(axes, axis=0)).T


CRITERIA: dict[str, Callable[[Array], Array]] = {
    "varimax": partial(_orthomax, gamma=_VARIMAX_GAMMA),
    "quartimax": partial(_orthomax, gamma=_QUARTIMAX_GAMMA),
    "promax": _promax,
    "oblimin": _oblimin,
}


def onto_first_axis(direction: Array) -> Array:
    """Find the least rotation that takes a direction to the first axis.

    It turns the plane that holds the two, and leaves everything else in place.
    """
    off_axis = np.linalg.norm(direction[1:])
    plane = np.eye(len(direction))[:, :2]
    if off_axis > 0:
        plane[1:, 1] = direction[1:] / off_axis
    turn = planar(-np.arctan2(off_axis, direction[0]))
    return np.eye(len(direction)) + plane @ (turn - np.eye(2)) @ plane.T
