"""Individual differences scaling: one space, which each source stretches along its axes."""

from collections.abc import Iterable, Mapping
from functools import partial
from itertools import combinations
from typing import Any

import numpy as np
import pandas as pd

from ordplot.errors import InputError, check_choice, check_count, check_positive, listing, warn
from ordplot.inputs.dissimilarity import Objects
from ordplot.inputs.hints import MatrixLike
from ordplot.inputs.sources import read_sources
from ordplot.methods.scaling import stress_problem as sp
from ordplot.methods.scaling.cmds import object_block
from ordplot.methods.scaling.low_stress import warn_if_degenerate, warn_of_few_pairs
from ordplot.methods.scaling.starts import first_start
from ordplot.numerics.arrays import Array, Seed
from ordplot.numerics.disparities import Level
from ordplot.numerics.repeat import generator, progress_bar, seeds
from ordplot.numerics.stretched import (
    Stretched,
    StretchedStress,
    descend_stretched,
    onto_shared_axes,
)
from ordplot.numerics.threads import one_blas_thread
from ordplot.ordination.assembly import assemble, method
from ordplot.ordination.findings import SourceWeights
from ordplot.ordination.individual_differences import SourceSpace
from ordplot.ordination.model import Model
from ordplot.ordination.ordination import Ordination
from ordplot.ordination.parts import Description, Geometry, Placement, Refusal, Search
from ordplot.remedies import OptionName

# The memory needed, in floats for each pair of each source.
_FLOATS_PER_PAIR = {"ratio": 6, "interval": 12, "ordinal": 18}
_SMALL = 100_000  # pairs over all sources, up to which many starts and a fine tolerance are cheap
_VERY_SMALL = (
    20_000  # Up to here local minima differ most, and further starts cost a second or two.
)
_FRESH_STARTS = 10  # Any later start is made from the best map so far.
_MOST_STARTS = 40
_SHARES_MOVED = (0.1, 0.6)  # The share of the points that such a start moves lies between these.
_TIED_STRESS = 1e-6  # of starts this close the earliest wins, so that rounding does not choose
_ALIKE = 0.01  # radians between two axes' weights, below which the sources do not fix the axes
_NO_PLACEMENT = (
    "New objects cannot be placed in a space of several sources. Add them to the sources that "
    "know them and fit again: pairs may be missing."
)


@method()
def indscal(
    sources: Iterable[MatrixLike] | Mapping[str, MatrixLike],
    n_axes: int = 2,
    *,
    level: str = "ratio",
    ties: str = "primary",
    n_starts: int | None = None,
    max_iter: int = 2000,
    tol: float | None = None,
    seed: Seed = 0,
    progress: bool = True,
) -> Ordination:
    """One group space for several sources, and each source's weights on its axes.

    Source s sees the distances dₛ(i, j) = sqrt(Σₐ wₛₐ²·(xᵢₐ − xⱼₐ)²), so its own map is
    ``fit.row_coords * weights.loc[s]``. The fit minimises ½·Σₛ Σ (d̂ₛ − dₛ)². Each source has its
    own disparities d̂ₛ, scaled to a mean square of 1, so its units do not matter.

    The weights multiply coordinates, as in R's smacof; Carroll and Chang's are their squares. On
    each axis they have a mean square of 1. The axes are sorted by spread. They are not arbitrary:
    `Ordination.rotate` warns of the stress that other axes would cost.

    Parameters
    ----------
    sources : mapping or table
        Names mapped to anything that `dissimilarity` takes, matched by label. Or a list of pairs:
        a column called ``source``, two of labels and one of values. Pairs may be missing.
    n_axes : int
    level : {"ratio", "interval", "ordinal"}
    ties : {"primary", "secondary"}
        At the ordinal level, whether equal dissimilarities may get different disparities.
    max_iter : int
        The most steps that a start may take.
    seed : int or numpy.random.Generator
        The same seed gives the same result.
    progress : bool
        Show a progress bar once the work has taken two seconds.
    n_starts : int, optional
        The best is returned. The first is from classical scaling, and the next nine are random.
        Each later one moves some of the points of the best map so far. By default 40; or 10
        above 20,000 pairs in all, and 1 above 100,000.
    tol : float, optional
        Stop when the loss falls by less than this share. By default 1e-10, or 1e-6 above 100,000
        pairs in all.

    Returns
    -------
    Ordination
        With axes ``MDS1``, ``MDS2``, … Its `details` hold ``source_weights``, ``source_stress``
        (each one's stress-1), ``stress`` (their root mean square, weighted by the numbers of
        pairs), ``n_iter``, ``converged`` and ``start_stresses``. `autoplot` draws the weights
        beside the space, and `biplot` the space alone.

    See Also
    --------
    smacof, mfa, procrustes

    References
    ----------
    Carroll, J. D. and Chang, J.-J. (1970). Analysis of individual differences in multidimensional
    scaling via an N-way generalization of “Eckart-Young” decomposition. Psychometrika, 35, 283-319.

    Examples
    --------
    >>> shapes = op.datasets.load("us_arrests")[["Murder", "Rape"]]
    >>> views = {"a": shapes * [2, 1], "b": shapes * [4, 1], "c": shapes * [1, 1]}
    >>> fit = op.indscal({name: op.distances(view) for name, view in views.items()})
    >>> round(fit.details["stress"], 4), fit.details["source_weights"].shape
    (0.0, (3, 2))
    """
    check_choice("level", level, tuple(_FLOATS_PER_PAIR))
    measure = Level(level, check_choice("ties", ties, ("primary", "secondary")))
    max_iter = check_count("max_iter", max_iter)
    names, notes, values = read_sources(sources, _FLOATS_PER_PAIR[level])
    k = check_count("n_axes", n_axes, 1, len(notes) - 1)
    n_starts, tol = _effort(n_starts, tol, values.size)
    _require_pairs(names, values, k)

    # Each source is put on the same scale, and their pooled pairs stand for the group.
    scaled = values / _root_mean_square(values.T)[:, None]
    pooled = Objects(notes, _root_mean_square(scaled))
    with one_blas_thread(), progress_bar(None, "Steps", progress) as bar:
        stress = StretchedStress(scaled, measure)
        descend = partial(descend_stretched, stress, max_iter=max_iter, tol=tol, tick=bar.update)
        start_seeds = seeds(seed, n_starts)
        ends = [descend(start) for start in _starts(pooled, scaled, k, start_seeds[:_FRESH_STARTS])]
        for start_seed in start_seeds[_FRESH_STARTS:]:
            so_far = min(ends, key=lambda end: round(end.stress / _TIED_STRESS))
            ends.append(descend(_shaken(so_far.coords, start_seed)))
    stresses = np.array([end.stress for end in ends])
    best = ends[int(np.argmax(stresses <= stresses.min() + _TIED_STRESS))]
    warn_of_few_pairs(int(stress.masses.sum()), len(notes), k, measure)

    order = np.argsort(-best.coords.var(axis=0), kind="stable")  # the widest axis comes first
    axes = [f"MDS{axis + 1}" for axis in range(k)]
    weights = pd.DataFrame(best.weights[:, order], names.rename("source"), axes)
    by_source = pd.Series(best.stresses, weights.index, name="stress")
    _warn_of_doubts(best, weights, pooled, measure)

    history = pd.Series(best.history, name="Raw stress")
    model = Model(
        Description(
            "Individual differences scaling",
            findings=(SourceWeights(by_source.copy()),),
            variant=level,
        ),
        space=SourceSpace(
            pooled, measure, names=names, values=values, stretches=weights.values.copy()
        ),
        placement=Placement(Refusal(_NO_PLACEMENT)),
        geometry=Geometry(is_map=True),
        search=Search(len(history) - 1, best.converged, history, best.stress, n_starts),
    )
    details = {
        "source_weights": weights,
        "source_stress": by_source,
        "stress": best.stress,
        "n_iter": len(history) - 1,
        "converged": best.converged,
        "start_stresses": stresses,
    }
    remark = f"Stress-1 {best.stress:.4f}, pooled over {len(names):,} sources"
    rows = object_block(pooled, best.coords[:, order])
    return assemble(model, "MDS", rows, details=details, remarks=[remark])


def _effort(n_starts: int | None, tol: float | None, n_pairs: int) -> tuple[int, float]:
    """Check the number of starts and the tolerance, or choose them by the problem's size."""
    is_small = n_pairs <= _SMALL
    if n_starts is None and n_pairs <= _VERY_SMALL:
        n_starts = _MOST_STARTS
    elif n_starts is None:
        n_starts = _FRESH_STARTS if is_small else 1
    n_starts = check_count("n_starts", n_starts)
    if tol is None:
        tol = 1e-10 if is_small else 1e-6
    elif tol:  # zero is allowed
        tol = check_positive("tol", tol)
    return n_starts, tol


def _require_pairs(names: pd.Index, values: Array, k: int) -> None:
    """Refuse a source with too few dissimilarities to fix its `k` weights."""
    has_too_few = np.sum(values > 0, axis=1) <= k
    if has_too_few.any():
        raise InputError(
            "Too few dissimilarities above zero to weigh the axes for "
            f"{listing(names[has_too_few])}. Each source needs at least {k + 1}: leave those out, "
            "or use fewer axes."
        )


def _root_mean_square(values: Array) -> Array:
    """Find the root mean square of each column's known values, or NaN if it has none."""
    counts: Any = len(values)
    is_gap = np.isnan(values)
    if is_gap.any():
        values = np.where(is_gap, 0, values)
        counts = np.sum(~is_gap, axis=0)
    sums_of_squares = np.einsum("ij,ij->j", values, values)
    return np.sqrt(sums_of_squares / np.where(counts, counts, np.nan))


def _starts(pooled: Objects, scaled: Array, k: int, start_seeds: list[int]) -> list[Array]:
    """Make a start for each seed. The first is classical, on the axes that the sources share."""
    delta, known = sp.observed(pooled, None)
    sp.require_solvable(delta, known, pooled.labels)
    classical = first_start(pooled, delta, known, "classical", k, start_seeds[0])
    is_gap = np.isnan(scaled)
    filled = np.where(is_gap, delta, scaled) if is_gap.any() else scaled
    random = [first_start(pooled, delta, known, "random", k, seed) for seed in start_seeds[1:]]
    return [onto_shared_axes(classical, filled), *random]


def _shaken(coords: Array, seed: int) -> Array:
    """Make a start from a map, by moving some of its points to random places.

    In a poor minimum a few points are caught on the wrong side of the others. A wholly random
    start would free them, but would catch as many more.
    """
    rng = generator(seed)
    is_moved = rng.random(len(coords)) < rng.uniform(*_SHARES_MOVED)
    anywhere = rng.normal(size=coords.shape) * coords.std(axis=0)
    start = np.where(is_moved[:, None], anywhere, coords)
    # The directions of the axes have local minima too, so every other start is turned at random.
    turn, _ = np.linalg.qr(rng.normal(size=(coords.shape[1],) * 2))
    return start @ turn if rng.random() < 0.5 else start


def _warn_of_doubts(best: Stretched, weights: pd.DataFrame, pooled: Objects, level: Level) -> None:
    """Warn of a fit that did not converge, has collapsed, or does not fix its axes."""
    if not best.converged:
        warn(
            f"The stress had not converged after {len(best.history) - 1:,} steps. Raise ",
            OptionName("max_iter"),
            ".",
        )
    solution = sp.Solution(best.coords, best.stress, best.history, best.converged)
    warn_if_degenerate(solution, np.nan_to_num(pooled.condensed()), level, pooled.labels)
    for first, second in combinations(weights, 2):
        cosine = np.mean(weights[first] * weights[second])  # each has a mean square of 1
        if cosine > np.cos(_ALIKE):
            warn(
                f"The sources weigh {first} and {second} in the same proportion, so the directions "
                "of those axes are arbitrary. Read only the distances."
            )
            return
