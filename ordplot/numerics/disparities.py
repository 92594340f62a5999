"""This module finds disparities: the transform of the dissimilarities nearest the distances.

The transforms of each level form a convex cone, and the disparities are the weighted projection
of the distances onto it.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from ordplot.numerics.arrays import Array
from ordplot.numerics.monotone import TIE, CompiledMonotone, Monotone
from ordplot.tags import part, stored

LEVELS = ("ratio", "interval", "spline", "ordinal")
Projection = Callable[[Array], Array]

_DISTINCT_DIGITS = 10  # dissimilarities that agree to these count once when knots are placed
_NULL = 1e-13  # an eigenvalue of a basis's Gram matrix this far below the largest is rounding
_MOST_NNLS_STEPS = 1000


@part("level")
class Level:
    """A level of measurement, which says how the dissimilarities may be transformed.

    Attributes
    ----------
    name
        One of `LEVELS`.
    ties
        At the ordinal level, "primary" lets tied pairs differ and "secondary" keeps them equal.
    degree, knots
        At the spline level, the spline's degree and its number of interior knots.
    """

    name: str = stored("name", default="ratio")
    ties: str = stored("ties", default="primary")
    degree: int = stored("degree", default=2)
    knots: int = stored("knots", default=2)

    def projection(self, delta: Array, weights: Array | None, compiled: bool = False) -> Projection:
        """Make the function from distances to disparities. Pairs of weight zero get zero.

        A `compiled` ordinal one needs δ sorted, and reuses its output array.
        """
        if weights is not None and not weights.all():
            used = np.flatnonzero(weights)
            inner = self.projection(delta[used], weights[used], compiled)

            def of_used(d: Array) -> Array:
                out = np.zeros(len(d))
                out[used] = inner(d[used])
                return out

            return of_used
        if self.name == "ordinal":
            monotone = Monotone(delta, weights, self.ties)
            if compiled and monotone.ties != "secondary":
                return CompiledMonotone(monotone)
            return monotone
        if self.name == "ratio":
            dual = delta if weights is None else delta * weights
            return lambda d: delta * (dual @ d / (dual @ delta))
        if self.name == "spline":
            return _Cone(rising_basis(delta, self.degree, self.knots), weights)
        line = rising_basis(delta, 1, 0)
        return _Cone(np.vstack([line, -line[:1]]), weights)  # the intercept may be negative


def rising_basis(delta: Array, degree: int, n_knots: int) -> Array:
    """Evaluate a constant and the I-splines of δ, one to a row (Ramsay 1988).

    The knots are at quantiles of δ's values. Any non-negative combination of the rows rises with δ.
    """
    from scipy.interpolate import BSpline

    if np.ptp(delta) <= TIE * delta.max():
        return np.ones((1, len(delta)))
    x = (delta - delta.min()) / np.ptp(delta)
    inner = np.empty(0)
    if n_knots:
        shares = np.arange(1, n_knots + 1) / (n_knots + 1)
        inner = np.quantile(np.unique(x.round(_DISTINCT_DIGITS)), shares)
    knots = np.concatenate([np.zeros(degree + 1), inner, np.ones(degree + 1)])
    # An I-spline is the sum of the B-splines from one of them onwards.
    sums = np.tri(len(knots) - degree - 1)
    return np.ascontiguousarray(BSpline(knots, sums, degree)(x).T)


class _Cone:
    """This projection is non-negative least squares on a few basis vectors B.

    With R′R = B·W·B′, it minimises ‖R·c − R′⁺·B·W·d‖, which is a problem the size of the basis.
    """

    def __init__(self, basis: Array, weights: Array | None) -> None:
        self.basis = basis
        self.weights = weights
        weighted = basis if weights is None else basis * weights
        values, vectors = np.linalg.eigh(weighted @ basis.T)
        keep = values > _NULL * values[-1]
        self.root = (vectors[:, keep] * np.sqrt(values[keep])).T
        self.inverse_root = (vectors[:, keep] / np.sqrt(values[keep])).T

    def __call__(self, d: Array) -> Array:
        from scipy.optimize import nnls

        moments = self.basis @ (d if self.weights is None else d * self.weights)
        return (
            nnls(self.root, self.inverse_root @ moments, maxiter=_MOST_NNLS_STEPS)[0] @ self.basis
        )


@dataclass(frozen=True)
class Curve:
    """Disparity as a function of dissimilarity, for pairs that were not in the fit."""

    delta: Array
    disparity: Array

    @staticmethod
    def through(delta: Array, disparity: Array, most: int = 2000) -> "Curve":
        """Join the mean disparities at up to `most` dissimilarities, starting from zero at zero."""
        values, run = np.unique(delta, return_inverse=True)
        means = np.bincount(run, disparity) / np.bincount(run)
        keep = np.unique(np.linspace(0, len(values) - 1, most).astype(int))
        keep = keep[values[keep] > 0]
        return Curve(np.append(0, values[keep]), np.append(0, means[keep]))

    def __call__(self, delta: Array) -> Array:
        if len(self.delta) == 2:
            return delta * (self.disparity[1] / self.delta[1])
        beyond = np.maximum(delta / self.delta[-1], 1)
        return np.interp(delta, self.delta, self.disparity) * beyond
