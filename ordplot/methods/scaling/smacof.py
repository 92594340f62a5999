"""Metric and nonmetric scaling by minimising stress."""

from dataclasses import replace
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from ordplot.errors import InputError, check_choice, check_count, check_positive, listing, warn
from ordplot.inputs.dissimilarity import Objects
from ordplot.inputs.hints import MatrixLike, Selection, TableLike
from ordplot.inputs.proximities import MetricName, as_dissimilarity
from ordplot.inputs.scaling import Scale
from ordplot.inputs.table import Columns
from ordplot.methods.scaling import landmarks as sampling
from ordplot.methods.scaling import stress_problem as sp
from ordplot.methods.scaling.cmds import objects, scaling_model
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
from ordplot.tags import part, stored

_FLOATS_PER_PAIR = {"ratio": 2.2, "interval": 8, "spline": 14, "ordinal": 14}
_FINE_TOL, _ROUGH_TOL = 1e-10, 1e-6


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
    measure = Level(level, ties, degree, check_count("spline_knots", spline_knots, 0, 50))
    draws = seeds(seed, check_count("n_starts", n_starts) + 1)
    everyone = as_dissimilarity(x, metric, columns, scale, missing)
    k = check_count("n_axes", n_axes, 1, len(everyone) - 1)
    chosen = sampling.choose(everyone, landmarks, k, draws.pop())
    if chosen is not None and (weights is not None or not isinstance(init, str)):
        raise InputError("landmarks= cannot be combined with weights or a given start.")
    d = everyone if chosen is None else everyone.take(chosen)
    d.require_memory(_FLOATS_PER_PAIR[level] + 6 * (weights is not None))
    given = sp.pair_weights(d, weights)
    delta, w = sp.observed(d, given)
    sp.require_solvable(delta, w, d.labels)
    sp.warn_of_few_pairs(len(delta) if w is None else int(np.count_nonzero(w)), len(d), k, measure)
    if tol is None:
        tols = (_FINE_TOL if len(d) <= 300 else _ROUGH_TOL, _ROUGH_TOL)
    else:
        tols = (tol and check_positive("tol", tol),) * 2
    with one_blas_thread():
        start = sp.first_start(d, delta, w, init, k, draws[0])
    problem = sp.Problem(delta, w, measure, start, solver, check_count("max_iter", max_iter), *tols)
    best, details = _best(sp.solve_all(problem, [None, *draws[1:]], n_jobs, progress))
    sp.warn_if_degenerate(best, delta, measure, d.labels)
    coords = best.coords @ principal_axes(best.coords) if isinstance(init, str) else best.coords
    placer = _Placer(everyone, d, chosen, coords, measure, given)
    if chosen is not None:
        coords = sampling.extend(everyone, chosen, coords, placer.roughly, n_jobs, progress)
    kept = {"weights": given, "init": init if isinstance(init, str) else start}
    title = f"{'Nonmetric' if level == 'ordinal' else 'Metric'} scaling"
    on_landmarks = sampling.remark(everyone, chosen, "the stress is theirs")
    about = Description(
        title, solving=tuple(f"{remark}." for remark in on_landmarks), variant=level
    )
    space = Given(everyone, measure, given, sampled=chosen is not None)
    history = pd.Series(best.history, name="Raw stress")
    model = replace(
        scaling_model(about, space, placer, Geometry(is_map=True)),
        search=Search(len(history) - 1, best.converged, history, best.stress, n_starts),
        call=Call(settings=kept),
    )
    remarks = [_on_stress(details), *on_landmarks]
    return assemble(model, "MDS", objects(everyone, coords), details=details, remarks=remarks)


def _best(solutions: list[sp.Solution]) -> tuple[sp.Solution, dict[str, Any]]:
    stresses = np.array([solution.stress for solution in solutions])
    best = solutions[int(np.argmax(stresses <= stresses.min() + 1e-9))]
    if not best.converged:
        warn(
            f"The iteration limit of {len(best.history) - 1:,} was reached before the stress "
            "converged. Raise max_iter."
        )
    return best, {
        "stress": best.stress,
        "loss": float(best.history[-1]),
        "history": best.history,
        "n_iter": len(best.history) - 1,
        "converged": best.converged,
        "start_stresses": stresses,
        "best_repeats": int(np.sum(stresses <= best.stress + 1e-5)),
    }


def _on_stress(details: dict[str, Any]) -> str:
    starts = len(details["start_stresses"])
    reached = f", reached by {details['best_repeats']} of {starts} starts" if starts > 1 else ""
    return f"Stress-1 {details['stress']:.4f}{reached}"


@part("stress placement")
class _Placer:
    """Places objects against the fitted ones, through the fit's own transform."""

    everyone: Objects = stored("everyone")
    fitted: Objects = stored("fitted", shape="rows")
    chosen: Array | None = stored("chosen", shape="rows")
    coords: Array = stored("coords", shape="rows axes")
    level: Level = stored("level")
    weights: Array | None = stored("weights", shape="pairs")

    @cached_property
    def curve(self) -> Curve:
        if self.level.name == "ratio":
            return Curve(np.arange(2.0), np.arange(2.0))
        delta, w = sp.observed(self.fitted, self.weights)
        used = slice(None) if w is None else w > 0
        return Curve.through(
            delta[used], sp.stationary_disparities(self.coords, delta, w, self.level)[used]
        )

    def roughly(self, delta: Array) -> Array:
        """Good to a few thousandths of the map's size, which a figure cannot show."""
        return place(self.coords, self._targets(delta, None), thorough=False)

    def _targets(self, delta: Array, labels: Any) -> Array:
        short = np.sum(~np.isnan(delta), axis=1) <= self.coords.shape[1]
        if short.any():
            who = "some objects" if labels is None else listing(labels[short])
            raise InputError(
                f"Too few dissimilarities are known to place {who}. Each needs at least "
                f"{self.coords.shape[1] + 1}."
            )
        return self.curve(delta)

    def __call__(self, new: Any) -> Block:
        delta, notes = self.everyone.to_new(new, self.chosen)
        coords = place(self.coords, self._targets(delta, notes.index))
        # Weights and ties shape a fitted object's place in ways that its dissimilarities do not
        # carry, so its exact twin is simply put on it.
        everyone = np.arange(len(self.fitted))
        for row, twin in np.argwhere(delta <= 1e-12 * np.nanmax(delta)):
            profile = self.fitted.block(np.array([twin]), everyone)[0]
            if np.allclose(profile, delta[row], 1e-9, 1e-12 * np.nanmax(delta), equal_nan=True):
                coords[row] = self.coords[twin]
        return Block(coords, "point", notes)
