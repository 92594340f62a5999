"""This module fits one space whose axes each source stretches in its own way."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from ordplot.numerics.arrays import Array
from ordplot.numerics.disparities import Level
from ordplot.numerics.stress import stress_of

_COMPILED_FROM = 100_000  # pairs, over all sources
# SciPy's first step has length 1. It is made to change the distances by about this share.
_FIRST_STEP = 0.15


class StretchedStress:
    """The loss is Σ σₛ(X·diag(wₛ)), where each source's disparities have a mean square of 1."""

    def __init__(self, values: Array, level: Level) -> None:
        compiled = values.size >= _COMPILED_FROM
        self.sources = [stress_of(*_known(delta), level, compiled=compiled) for delta in values]
        self.masses = np.array([source.mass for source in self.sources])

    def __call__(self, x: Array, w: Array) -> tuple[float, Array, Array]:
        """The loss, and its gradients by the coordinates and by the weights."""
        losses, slopes = zip(
            *(source(x * own) for source, own in zip(self.sources, w, strict=True)), strict=True
        )
        by_map = np.array(slopes)
        return sum(losses), np.einsum("sia,sa->ia", by_map, w), np.einsum("sia,ia->sa", by_map, x)

    def each(self, x: Array, w: Array) -> Array:
        """Give each source's stress-1."""
        return np.array(
            [source.measure(x * own)[0] for source, own in zip(self.sources, w, strict=True)]
        )


def _known(delta: Array) -> tuple[Array, Array | None]:
    """Give the dissimilarities and their weights: 0 for a gap, or None if there are no gaps."""
    gaps = np.isnan(delta)
    if not gaps.any():
        return delta, None
    return np.where(gaps, 0, delta), 1.0 - gaps


@dataclass(frozen=True)
class Stretched:
    """Where a descent ended. The weights on each axis have a mean square of 1."""

    coords: Array
    weights: Array
    stresses: Array
    stress: float
    history: Array
    converged: bool


def descend_stretched(
    stress: StretchedStress,
    start: Array,
    max_iter: int,
    tol: float,
    tick: Callable[[], object] = lambda: None,
    hold_space: bool = False,
) -> Stretched:
    """L-BFGS on the space and the weights together, from equal weights."""
    from scipy.optimize import minimize

    (n, k), m = start.shape, len(stress.sources)
    x = start - start.mean(axis=0)
    x /= np.sqrt(2 * np.sum(x**2) / (n - 1))  # to a mean squared distance of 1
    # In these units the quadratic that majorises stress has a curvature near 1 in every unknown.
    spread = np.maximum(2 * np.sum(x**2, axis=0) / (n - 1), 0.01)
    of_space = np.full((n, k), 2 * stress.masses.sum() / n)
    units = np.vstack([of_space, np.outer(stress.masses, spread)]) ** -0.5
    units *= _FIRST_STEP * np.sqrt(stress.masses.sum())

    def loss(flat: Array) -> tuple[float, Array]:
        both = flat.reshape(-1, k) * units
        value, by_space, by_weights = stress(both[:n], both[n:])
        if not history:
            history.append(value)
        slopes = np.vstack([np.zeros((n, k)) if hold_space else by_space, by_weights])
        return value, (slopes * units).ravel()

    def record(intermediate_result: dict[str, float]) -> None:  # SciPy goes by this name
        history.append(intermediate_result["fun"])
        tick()

    history: list[float] = []
    first = (np.vstack([x, np.ones((m, k))]) / units).ravel()
    limits = {"maxiter": max_iter, "maxfun": 25 * max_iter, "ftol": tol, "gtol": 0}
    end = minimize(loss, first, jac=True, method="L-BFGS-B", callback=record, options=limits)
    x, w = np.split(end.x.reshape(-1, k) * units, [n])
    size = np.sqrt(np.mean(w**2, axis=0))
    x, w = (x - x.mean(axis=0)) * size, abs(w) / size
    each = stress.each(x, w)
    pooled = float(np.sqrt(np.average(each**2, weights=stress.masses)))
    return Stretched(x, w, each, pooled, np.array(history), end.status != 1)


def onto_shared_axes(x: Array, values: Array) -> Array:
    """Turn a map of the pooled dissimilarities to the axes on which the sources differ.

    Under the model each source's inner products are X·Wₛ²·X′. In an orthonormal basis of the map
    they share their eigenvectors, which are taken from the way in which they differ most.
    """
    from scipy.spatial.distance import squareform

    u, roots, _ = np.linalg.svd(x - x.mean(axis=0), full_matrices=False)
    if roots[-1] < 1e-2 * roots[0]:  # an empty axis would magnify noise
        return x
    dual = u / roots
    products = np.array([(dual.T @ squareform(delta**2) @ dual).ravel() for delta in values])
    leading = np.linalg.svd(products - products.mean(axis=0), full_matrices=False)[2][0]
    return (u * roots) @ np.linalg.eigh(leading.reshape(len(roots), -1))[1]
