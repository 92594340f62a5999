"""Warnings about a stress that is low for a bad reason: too few pairs, or a collapsed map."""

import numpy as np
import pandas as pd

from ordplot.errors import listing, warn
from ordplot.methods.scaling.stress_problem import Solution, list_groups
from ordplot.numerics.arrays import Array
from ordplot.numerics.disparities import Level
from ordplot.remedies import Message, Option

# Kruskal's rule of thumb asks for twice as many ranks as free coordinates. Values need fewer.
_RANKS_PER_COORDINATE = 2
_VALUES_PER_COORDINATE = 1.5

# A map is degenerate if its stress is near zero, and many distinct objects coincide in it.
_NEAR_ZERO_STRESS = 0.01
_COINCIDENT = 0.03  # of a map's root mean square distance
_SHRUNK_BY = 5  # how many times nearer a collapsed pair is than its dissimilarity would have it
_MOST_COLLAPSED = 0.08  # of the pairs
_MOST_OUTLIERS = 0.25  # of the objects; any more that stand apart are clusters


def warn_of_few_pairs(n_pairs: int, n: int, k: int, level: Level) -> None:
    """Warn if the pairs are too few to fix `n` objects in `k` axes."""
    # Shifting and rotating the map take up k(k + 1)/2 of its coordinates.
    n_free = n * k - k * (k + 1) // 2
    needed = _VALUES_PER_COORDINATE if level.name == "ratio" else _RANKS_PER_COORDINATE
    if n_pairs < needed * n_free:
        warn(
            f"Too few pairs for {k} axes: {n_pairs:,} pairs fix {n_free:,} free coordinates, so a "
            "low stress means little. Use fewer axes or more objects."
        )


def warn_if_degenerate(solution: Solution, delta: Array, level: Level, labels: pd.Index) -> None:
    """Warn if a stress near zero was reached by collapsing distinct objects onto each other."""
    if level.name == "ratio" or solution.stress > _NEAR_ZERO_STRESS:
        return
    from scipy.spatial.distance import pdist

    d = pdist(solution.coords)
    relative = d / np.sqrt(np.mean(d**2))
    has_shrunk = delta > _SHRUNK_BY * relative * np.sqrt(np.mean(delta**2))
    collapsed_share = np.mean((relative < _COINCIDENT) & has_shrunk)
    if collapsed_share > _MOST_COLLAPSED:
        levels = Message(Option("level", "ratio"))
        if level.name == "ordinal":
            levels = Message(levels, " or ", Option("level", "spline"))
        warn(
            f"The solution is degenerate: the stress is near zero because {collapsed_share:.0%} "
            f"of the pairs have collapsed into clusters. {_describe_clusters(relative, labels)}, "
            "or use smacof with a metric level such as ",
            levels,
            ".",
        )


def _describe_clusters(relative: Array, labels: pd.Index) -> str:
    """Say which objects stand apart in a collapsed map, and what to do about them."""
    from scipy.cluster.hierarchy import fcluster, linkage

    cluster = fcluster(linkage(relative, "single"), _COINCIDENT, "distance")
    largest = np.bincount(cluster).argmax()
    apart = labels[cluster != largest]
    if not 0 < len(apart) <= _MOST_OUTLIERS * len(labels):
        return f"They are {list_groups(labels, cluster, members=3)}. Fit each cluster alone"
    if len(apart) == 1:
        return f"{listing(apart)} lies far from all the rest. Leave it out"
    return f"{listing(apart)} lie far from all the rest. Leave them out"
