"""A stress problem: its pairs and weights, and its solution from each of several starts.

δ (`delta`) is the condensed dissimilarities, d the map's distances, and d̂ the disparities.
"""

import math
from dataclasses import dataclass
from itertools import chain
from typing import Any

import numpy as np
import pandas as pd

from ordplot.errors import InputError, listing
from ordplot.inputs import frames
from ordplot.inputs.dissimilarity import Dissimilarity, Objects
from ordplot.inputs.matrices import name_pair, read_pairs
from ordplot.numerics import pairs
from ordplot.numerics.arrays import Array
from ordplot.numerics.descent import Descent, descend
from ordplot.numerics.disparities import Level
from ordplot.numerics.lockstep import Stresses, descend_together
from ordplot.numerics.repeat import progress_bar, repeat
from ordplot.numerics.stress import COMPILED_FROM, Stress, stress1_and_size, stress_of
from ordplot.numerics.threads import check_jobs, thread_count, thread_map

_TOGETHER_UP_TO = 100  # objects; with more, NumPy's cost per call no longer matters
_PAIRS_TOGETHER = 100_000  # over all the starts of a group, so that its arrays stay in the cache
_PAIRS_ON_THREADS = 10_000_000  # over all the starts under way: about 1 GB
_MOST_STARTS_TOGETHER = 50
_THREADS_ABOVE = 500  # objects; with fewer, a step is too short to share among threads
_WORST_START = 0.9  # a start is sized as if its stress were no higher, so that it cannot vanish
_MOST_GROUPS_NAMED = 5


@dataclass(frozen=True)
class Problem:
    """All that one start needs, in a form that can be sent to a worker."""

    delta: Array  # zero where the weight is zero
    weights: Array | None
    level: Level
    first_start: Array
    solver: str
    max_iter: int
    tol: float
    tol_behind: float  # enough for a start that is well behind another


@dataclass(frozen=True)
class Solution:
    """One start's map and losses, in the input's units."""

    coords: Array
    stress: float
    history: Array
    converged: bool


def solve_all(
    problem: Problem, seeds: list[int | None], n_jobs: int | None, progress: bool
) -> list[Solution]:
    """Solve the problem from each seed's start. The seed None stands for the first start.

    Only the problem decides which arithmetic is used, so the result does not depend on `n_jobs`.
    """
    n = len(problem.first_start)
    n_pairs = len(problem.delta)
    check_jobs(n_jobs)
    cores = thread_count(n_jobs) if n >= COMPILED_FROM else 1  # only kernels release the GIL
    if len(seeds) == 1:
        with progress_bar(None, "Steps", progress) as bar:
            return [solve(problem, seeds[0], cores, bar.update)]

    if _is_plain_ordinal(problem) and n <= _TOGETHER_UP_TO:
        group_size = min(_PAIRS_TOGETHER // n_pairs, _MOST_STARTS_TOGETHER)
        n_groups = math.ceil(len(seeds) / group_size)
        groups = [group.tolist() for group in np.array_split(np.array(seeds, object), n_groups)]
        solved = repeat(_solve_together, problem, groups, "Groups of starts", n_jobs, progress)
        return list(chain.from_iterable(solved))

    threads = 1
    if n_jobs is None:
        starts_in_memory = _PAIRS_ON_THREADS // n_pairs
        threads = max(min(cores, starts_in_memory), 1)
    return repeat(solve, problem, seeds, "Starts", n_jobs, progress, threads)


def _is_plain_ordinal(problem: Problem) -> bool:
    """Tell whether this is the one kind of problem whose starts can descend together."""
    kind = (problem.level.name, problem.level.ties, problem.solver)
    return problem.weights is None and kind == ("ordinal", "primary", "lbfgs")


def solve(
    problem: Problem, seed: int | None, threads: int = 1, tick: Any = lambda: None
) -> Solution:
    """Descend from the first start, or from the random one that `seed` gives."""
    if len(problem.first_start) <= _THREADS_ABOVE:
        threads = 1
    with thread_map(threads) as mapper:
        stress = stress_of(problem.delta, problem.weights, problem.level, mapper)
        x = _start(problem, seed)
        x *= _best_scale(*stress.measure(x))
        end = descend(stress, x, problem.solver, problem.max_iter, problem.tol, tick)
        return _solution(stress, end)


def _solve_together(problem: Problem, seeds: list[int | None]) -> list[Solution]:
    """Descend from several starts in step, so that they share each call to NumPy."""
    stress = stress_of(problem.delta, None, problem.level)
    starts = np.array([_start(problem, seed) for seed in seeds])
    stresses = Stresses(problem.delta, len(starts), starts.shape[2])
    scales = np.array([_best_scale(*size) for size in stresses.measure(starts)])
    starts *= scales[:, None, None]
    ends = descend_together(stresses, starts, problem.max_iter, problem.tol, problem.tol_behind)
    return [_solution(stress, end) for end in ends]


def _start(problem: Problem, seed: int | None) -> Array:
    """Make the start for one seed, with its largest coordinate 1 in size."""
    x = problem.first_start - problem.first_start.mean(axis=0)
    if seed is not None:
        x = np.random.default_rng(seed).standard_normal(x.shape)
    return x / abs(x).max()


def _best_scale(stress1: float, rms: float) -> float:
    """Find the factor that gives a start its least raw stress: sqrt(1 − stress²) / rms."""
    return float(np.sqrt(1 - min(stress1, _WORST_START) ** 2) / rms)


def _solution(stress: Stress, end: Descent) -> Solution:
    """Put the end of a descent into the input's units."""
    stress1, rms = stress1_and_size(end.history[-1], end.lean, stress.mass)
    # Off the ratio level any size would do. This one keeps the loss equal to the raw stress.
    unit = stress.unit if stress.is_ratio else stress.unit / rms
    return Solution(end.x * unit, stress1, end.history * stress.unit**2, end.converged)


def pair_weights(d: Objects, weights: Any) -> Array | None:
    """Check the user's weights, and put them in the order of d's pairs. NaN counts as zero."""
    if weights is None:
        return None
    if isinstance(weights, Dissimilarity):
        values, labels = weights.condensed(), weights.labels
    else:
        values, _, labels = read_pairs(weights)
    if not frames.is_unlabelled(labels) and not labels.equals(d.labels):
        values = pairs.subset(values, frames.match(d.labels, labels, "the weights"))
    elif len(labels) != len(d):
        raise InputError(
            f"The weights are for {len(labels)} objects, not {len(d)}. Give one a pair."
        )
    if (values < 0).any():
        pair = name_pair(int(np.argmax(values < 0)), d.labels)
        raise InputError(f"The weight of {pair} is negative. Use 0 to leave a pair out.")
    return np.nan_to_num(values)


def observed(d: Objects, weights: Array | None) -> tuple[Array, Array | None]:
    """Return the dissimilarities and weights, both zero where a pair is missing or has no weight.

    The weights stay None if none were given and no pair is missing.
    """
    delta = d.condensed()
    if weights is not None or np.isnan(delta.sum()):
        weights = np.where(np.isnan(delta), 0.0, 1.0 if weights is None else weights)
        delta = np.where(weights > 0, delta, 0.0)
    return delta, weights


def stationary_disparities(
    coords: Array, delta: Array, weights: Array | None, level: Level
) -> Array:
    """Find the fixed targets at which a fitted map is a minimum: δ, or d̂ with Σw·d̂·d = Σw·d²."""
    from scipy.spatial.distance import pdist

    if level.name == "ratio":
        return delta
    d = pdist(coords)
    disparity = level.projection(delta, weights)(d)
    return disparity * np.average(d**2, weights=weights) / np.average(disparity**2, weights=weights)


def require_solvable(delta: Array, weights: Array | None, labels: pd.Index) -> None:
    """Refuse dissimilarities that are all zero, or that leave groups of objects unlinked."""
    if weights is not None and not weights.all():
        _require_connected(weights > 0, labels)
    if not delta.any():
        raise InputError("There is no variation to show: every dissimilarity is zero.")


def _require_connected(is_used: Array, labels: pd.Index) -> None:
    """Refuse pairs that split the objects into groups, whose relative places would be arbitrary."""
    from scipy.sparse import csr_array
    from scipy.sparse.csgraph import connected_components
    from scipy.spatial.distance import squareform

    n_groups, group = connected_components(csr_array(squareform(is_used)), directed=False)
    if n_groups > 1:
        raise InputError(
            f"The weights and missing pairs split the objects into {n_groups} unconnected "
            f"groups: {list_groups(labels, group, members=5)}. Fit each alone, or give a "
            "pair that links them."
        )


def list_groups(labels: pd.Index, group: Array, members: int) -> str:
    """List the first few groups of objects, each in brackets with this many of its members."""
    codes = np.unique(group)
    shown = [f"[{listing(labels[group == code], members)}]" for code in codes[:_MOST_GROUPS_NAMED]]
    if len(codes) > _MOST_GROUPS_NAMED:
        shown.append("…")
    return "; ".join(shown)
