"""Metric and nonmetric scaling by minimising stress."""

from dataclasses import replace
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from ordplot.errors import InputError, check_choice, check_count, check_positive, listing, warn
from ordplot.inputs.dissimilarity import Objects
from ordplot.inputs.door import MetricName, as_dissimilarity
from ordplot.inputs.hints import MatrixLike, Selection, TableLike
from ordplot.inputs.scaling import Scale
from ordplot.inputs.transformation import Transform
from ordplot.inputs.variables import Columns
from ordplot.methods.scaling import landmarks as sampling
from ordplot.methods.scaling import stress_problem as sp
from ordplot.methods.scaling.cmds import object_block, scaling_model
from ordplot.methods.scaling.low_stress import warn_if_degenerate, warn_of_few_pairs
from ordplot.methods.scaling.starts import first_start
from ordplot.numerics.arrays import Array, Seed
from ordplot.numerics.decomposition import principal_axes
from ordplot.numerics.descent import SOLVERS
from ordplot.numerics.disparities import LEVELS, Curve, Level
from ordplot.numerics.placement import place
from ordplot.numerics.repeat import seeds
from ordplot.numerics.threads import one_blas_thread
from ordplot.ordination.assembly import assemble, method
from ordplot.ordination.model import Call
from ordplot.ordination.ordination import Ordination
from ordplot.ordination.parts import (
    Description,
    Geometry,
    Given,
    ObjectSample,
    Search,
)
from ordplot.ordination.side import Block
from ordplot.remedies import Option, OptionName
from ordplot.tags import part, stored

# The memory that a descent needs, in floats for each pair.
_FLOATS_PER_PAIR = {"ratio": 2.2, "interval": 8, "spline": 14, "ordinal": 14}
_FLOATS_FOR_WEIGHTS = 6

_FINE_TOL = 1e-10
_ROUGH_TOL = 1e-6
_FINE_UP_TO = 300  # objects
_TIED_STRESS = 1e-9  # of starts this close the earliest wins, so that rounding does not choose
_REPEATED_STRESS = 1e-5  # a start this close to the best has found the same minimum
_TWIN_DISTANCE = 1e-12  # of the largest dissimilarity
_TWIN_TOLERANCE = 1e-9  # the share by which a twin's other dissimilarities may differ


@method(ObjectSample())
def smacof(
    x: MatrixLike,
    n_axes: int = 2,
    *,
    level: str = "ratio",
    ties: str = "primary",
    weights: MatrixLike | None = None,
    init: str | TableLike | Ordination = "classical",
    n_starts: int = 1,
    max_iter: int = 2000,
    tol: float | None = None,
    solver: str = "lbfgs",
    spline_degree: int = 2,
    spline_knots: int = 2,
    landmarks: int | Selection | None = None,
    metric: MetricName = None,
    columns: Columns = None,
    transform: Transform = None,
    scale: Scale = False,
    missing: str = "raise",
    seed: Seed = 0,
    n_jobs: int | None = None,
    progress: bool = True,
) -> Ordination:
    """The map that minimises stress, σ = ½·Σ w·(d̂ − d)² over the pairs i < j.

    The disparities d̂ are the best transform of the dissimilarities δ that `level` allows. A
    ratio map is in the input's units; others are scaled so that Σw·d² = Σw·δ². The map is centred
    and, unless its start was given, lies on its principal axes.

    Parameters
    ----------
    x : Dissimilarity, matrix or table
        With no `metric`, a square matrix with a zero or empty diagonal is read as
        dissimilarities, and any other table is measured by Euclidean distance.

        Missing pairs are left out; a zero is data.
    n_axes : int
        The number of axes of the map.
    level : {"ratio", "interval", "spline", "ordinal"}
        d̂ is δ itself, a rising line, a rising spline, or any values in δ's order. As in R, only
        the line can go below zero.
    ties : {"primary", "secondary"}
        At the ordinal level, whether equal dissimilarities may get different disparities.
    weights : matrix or vector, optional
        A weight for each pair, in any form that `dissimilarity` takes.
    init : {"classical", "random"}, Ordination or coordinates
        The first start. Any others are random.
    n_starts : int
        The best of this many starts is returned.
    max_iter : int
        The most steps that a start may take.
    tol : float, optional
        Stop when σ falls by less than this share. By default 1e-10, or 1e-6 above 300 objects.
        The default may also stop a start at 1e-6 if its σ is over 1% above another's.
    solver : {"lbfgs", "guttman"}
        Quasi-Newton steps built on the Guttman transform, or that transform alone.
    spline_degree, spline_knots : int
        The spline's degree and its number of interior knots, which lie at quantiles.
    landmarks : int or labels, optional
        Fit this many random objects, or these, and place each other object by its stress against
        them. No n × n matrix is built.
    metric : str, optional
        A measure that `distances` knows, or ``"precomputed"``.
    columns : list, optional
        The variables. The other columns become annotations.
    transform : str or list of str, optional
        A name that `transform` knows, such as ``"hellinger"``, or several in order. It comes before
        `scale`. New rows and resamples are given untransformed, and get it too.
    scale : bool or str
        Divide each variable by its standard deviation (True or ``"z"``), or scale it by ``"mad"``,
        ``"range"``, ``"range_adjust"`` or ``"demean"``; see `transform`.
    missing : {"raise", "drop", "mean"}
        Refuse missing cells, drop their rows with a warning, or fill them with column means.
    seed : int or numpy.random.Generator
        The same seed gives the same result.
    n_jobs : int, optional
        The number of workers, through joblib. The result does not depend on it.

        They share the starts, or are threads for a single large one. By default, starts of 300
        objects or more share the cores on threads.
    progress : bool
        Show a progress bar once the work has taken two seconds.

    Returns
    -------
    Ordination
        With axes ``MDS1``, ``MDS2``, … Its `details` hold ``stress`` (Kruskal's stress-1),
        ``loss`` (σ), ``history`` (σ at each step), ``n_iter``, ``converged``, ``start_stresses``
        and ``best_repeats``, the number of starts that came within 1e-5 of the best.

    See Also
    --------
    cmds, nmds, indscal, shepard_plot

    References
    ----------
    de Leeuw, J. (1977). Applications of convex analysis to multidimensional scaling. In Recent
    Developments in Statistics, 133-145. North-Holland.

    Examples
    --------
    >>> fit = op.smacof(op.datasets.load("gruijter"))
    >>> round(fit.details["loss"], 4), round(fit.details["stress"], 4)
    (32.2208, 0.2112)
    """
    check_choice("level", level, LEVELS)
    check_choice("ties", ties, ("primary", "secondary"))
    check_choice("solver", solver, SOLVERS)
    degree = check_count("spline_degree", spline_degree, 1, 5)
    n_knots = check_count("spline_knots", spline_knots, 0, 50)
    measure = Level(level, ties, degree, n_knots)
    *start_seeds, landmark_seed = seeds(seed, check_count("n_starts", n_starts) + 1)

    # Choose the objects to fit: all of them, or the landmarks.
    everyone = as_dissimilarity(x, metric, columns, scale, missing, transform=transform)
    k = check_count("n_axes", n_axes, 1, len(everyone) - 1)
    chosen = sampling.choose(everyone, landmarks, k, landmark_seed)
    has_given_start = not isinstance(init, str)
    if chosen is not None and (weights is not None or has_given_start):
        raise InputError(Option("landmarks"), " cannot be combined with weights or a given start.")
    d = everyone if chosen is None else everyone.take(chosen)

    # Check their pairs.
    floats_per_pair = _FLOATS_PER_PAIR[level]
    if weights is not None:
        floats_per_pair += _FLOATS_FOR_WEIGHTS
    d.require_memory(floats_per_pair)
    user_weights = sp.pair_weights(d, weights)
    delta, w = sp.observed(d, user_weights)
    sp.require_solvable(delta, w, d.labels)
    n_used = len(delta) if w is None else int(np.count_nonzero(w))
    warn_of_few_pairs(n_used, len(d), k, measure)

    # Descend from each start, and keep the best map.
    tol, tol_behind = _tolerances(tol, len(d))
    with one_blas_thread():
        start = first_start(d, delta, w, init, k, start_seeds[0])
    max_iter = check_count("max_iter", max_iter)
    problem = sp.Problem(delta, w, measure, start, solver, max_iter, tol, tol_behind)
    solutions = sp.solve_all(problem, [None, *start_seeds[1:]], n_jobs, progress)
    best, details = _best(solutions)
    warn_if_degenerate(best, delta, measure, d.labels)

    coords = best.coords
    if not has_given_start:
        coords = coords @ principal_axes(coords)
    placer = _Placer(everyone, d, chosen, coords, measure, user_weights)
    if chosen is not None:
        coords = sampling.extend(everyone, chosen, coords, placer.roughly, n_jobs, progress)

    title = "Nonmetric scaling" if level == "ordinal" else "Metric scaling"
    on_landmarks = sampling.remark(everyone, chosen, "the stress is theirs")
    solving = tuple(f"{remark}." for remark in on_landmarks)
    about = Description(title, solving=solving, variant=level)
    space = Given(everyone, measure, user_weights, sampled=chosen is not None)
    history = pd.Series(best.history, name="Raw stress")
    checked_settings = {"weights": user_weights, "init": start if has_given_start else init}
    model = replace(
        scaling_model(about, space, placer, Geometry(is_map=True)),
        search=Search(len(history) - 1, best.converged, history, best.stress, n_starts),
        call=Call(settings=checked_settings),
    )
    remarks = [_remark_on_stress(details), *on_landmarks]
    return assemble(model, "MDS", object_block(everyone, coords), details=details, remarks=remarks)


def _tolerances(tol: float | None, n: int) -> tuple[float, float]:
    """Choose the tolerance of a start, and that of one which is well behind another."""
    if tol is None:
        usual = _FINE_TOL if n <= _FINE_UP_TO else _ROUGH_TOL
        return usual, _ROUGH_TOL
    if tol:  # zero is allowed, and runs on until the stress stops falling
        tol = check_positive("tol", tol)
    return tol, tol


def _best(solutions: list[sp.Solution]) -> tuple[sp.Solution, dict[str, Any]]:
    """Pick the solution with the least stress, and gather the fit's `details`."""
    stresses = np.array([solution.stress for solution in solutions])
    best = solutions[int(np.argmax(stresses <= stresses.min() + _TIED_STRESS))]
    if not best.converged:
        warn(
            f"The iteration limit of {len(best.history) - 1:,} was reached before the stress "
            "converged. Raise ",
            OptionName("max_iter"),
            ".",
        )
    return best, {
        "stress": best.stress,
        "loss": float(best.history[-1]),
        "history": best.history,
        "n_iter": len(best.history) - 1,
        "converged": best.converged,
        "start_stresses": stresses,
        "best_repeats": int(np.sum(stresses <= best.stress + _REPEATED_STRESS)),
    }


def _remark_on_stress(details: dict[str, Any]) -> str:
    """Write the line of the print-out that gives the stress, and how many starts reached it."""
    remark = f"Stress-1 {details['stress']:.4f}"
    n_starts = len(details["start_stresses"])
    if n_starts > 1:
        remark += f", reached by {details['best_repeats']} of {n_starts} starts"
    return remark


@part("stress placement")
class _Placer:
    """Places objects against the fitted ones, through the fit's own transform.

    Attributes
    ----------
    everyone, fitted
        All the objects, and those whose stress was minimised.
    chosen
        The positions of the fitted ones among all, if they are landmarks.
    coords
        The map of the fitted objects.
    level, weights
        The fit's level of measurement, and the user's weights of the pairs.
    """

    everyone: Objects = stored("everyone")
    fitted: Objects = stored("fitted", shape="rows")
    chosen: Array | None = stored("chosen", shape="rows")
    coords: Array = stored("coords", shape="rows axes")
    level: Level = stored("level")
    weights: Array | None = stored("weights", shape="pairs")

    @cached_property
    def curve(self) -> Curve:
        """The fitted transform, from a dissimilarity to a distance in the map."""
        if self.level.name == "ratio":
            return Curve(np.arange(2.0), np.arange(2.0))  # the identity
        delta, w = sp.observed(self.fitted, self.weights)
        disparities = sp.stationary_disparities(self.coords, delta, w, self.level)
        used = slice(None) if w is None else w > 0
        return Curve.through(delta[used], disparities[used])

    def roughly(self, delta: Array) -> Array:
        """Place objects to a few thousandths of the map's size, which a figure cannot show."""
        return place(self.coords, self._targets(delta, None), thorough=False)

    def _targets(self, delta: Array, labels: pd.Index | None) -> Array:
        """Turn objects' dissimilarities into the distances that they should have in the map."""
        n_needed = self.coords.shape[1] + 1
        has_too_few = np.sum(~np.isnan(delta), axis=1) < n_needed
        if has_too_few.any():
            who = "some objects" if labels is None else listing(labels[has_too_few])
            raise InputError(
                f"Too few dissimilarities are known to place {who}. Each needs at least {n_needed}."
            )
        return self.curve(delta)

    def __call__(self, new: Any) -> Block:
        delta, notes = self.everyone.to_new(new, self.chosen)
        coords = place(self.coords, self._targets(delta, notes.index))

        # Weights and ties shape a fitted object's place in ways that its dissimilarities do not
        # carry, so its exact twin is simply put on it.
        all_fitted = np.arange(len(self.fitted))
        negligible = _TWIN_DISTANCE * np.nanmax(delta)
        for row, twin in np.argwhere(delta <= negligible):
            of_twin = self.fitted.block(np.array([twin]), all_fitted)[0]
            if np.allclose(of_twin, delta[row], _TWIN_TOLERANCE, negligible, equal_nan=True):
                coords[row] = self.coords[twin]
        return Block(coords, "point", notes)
