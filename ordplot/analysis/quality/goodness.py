"""Measures of how well a map's distances fit."""

import numpy as np
import pandas as pd

from ordplot.analysis.quality.by_source import pooled, source_maps
from ordplot.analysis.quality.pairing import MAX_PAIRS, Pairing, compare_pairs
from ordplot.errors import check_count
from ordplot.numerics.arrays import Array, Seed
from ordplot.numerics.nearest import trustworthiness
from ordplot.numerics.pairs import n_pairs
from ordplot.ordination.ordination import Ordination, core_of

_ROUNDING = 1e-9  # values that vary by a smaller share of their size count as all equal


def goodness(
    fit: Ordination,
    n_axes: int | None = None,
    *,
    k: int = 5,
    max_pairs: int | None = MAX_PAIRS,
    seed: Seed = 0,
) -> pd.Series:
    """Measures of fit, from dissimilarities δ, distances d and disparities d̂.

    ======================  ==========================================================
    ``stress1``             sqrt(Σ(d − d̂)² / Σd²); at ratio level d̂ = bδ with the best b
    ``stress2``             sqrt(Σ(d − d̂)² / Σ(d − mean d)²)
    ``sstress``             sqrt(Σ(d² − d̂²)² / Σd⁴)
    ``raw_stress``          ½·Σ(δ − d)² at ratio level, and with d̂ for δ at others
    ``normalized_stress``   sqrt(Σ(δ − d)² / Σδ²), with no rescaling
    ``rank_correlation``    Spearman's, of δ and d
    ``correlation``         Pearson's, of δ and d
    ``trustworthiness``     1 less the normalised excess rank of the map's k nearest
    ``continuity``          the same for the data's k nearest, ranked in the map
    ``explained``           the share of the inertia on these axes
    ======================  ==========================================================

    Sums carry the fit's weights and skip missing pairs. The distances are those of all fitted
    rows in principal coordinates, so no verb changes them. A measure that is undefined for a
    fit, such as the raw stress of t-SNE or trustworthiness with missing pairs, is left out.

    With several sources, each is measured in its own stretched map. Stresses are pooled as a root
    mean square, the raw stress as a sum and the rest as a mean; `max_pairs` is for each source.

    For `unfold` the pairs are the table's cells, which are never sampled. If it is conditional,
    the correlations are taken within each row and averaged.

    Parameters
    ----------
    fit : Ordination
    n_axes : int, optional
        By default all axes of a map, and the first two of a decomposition.
    k : int
        The number of neighbours; at most (n − 1)/2 are used.
    max_pairs : int or None
        Above this, use all pairs among a random sample of objects, with a warning.
    seed : int or numpy.random.Generator

    Returns
    -------
    pandas.Series

    Examples
    --------
    >>> op.goodness(op.smacof(op.datasets.load("voting"), level="ordinal"))["stress1"].round(3)
    np.float64(0.073)
    """
    core = core_of(fit, "goodness")
    if core.model.sources is not None:
        maps = source_maps(fit).values()
        of_sources = [goodness(one, n_axes, k=k, max_pairs=max_pairs, seed=seed) for one in maps]
        return pooled(fit, of_sources)

    pairs = compare_pairs(fit, n_axes, max_pairs, seed)
    measures = _scale_free_stresses(pairs)
    if core.model.geometry.has_units:
        measures |= _stresses_in_units(pairs, len(core.rows.blocks[0].standard))
    measures |= _correlations(pairs, distances_vary="stress2" in measures)
    measures |= _neighborhood_measures(pairs, check_count("k", k))
    if core.basis.total is not None:
        inertia = core.basis.singular[: pairs.coords.shape[1]] ** 2
        measures["explained"] = np.sum(inertia) / core.basis.total
    return pd.Series(measures, name="goodness")


def _scale_free_stresses(pairs: Pairing) -> dict[str, float]:
    """Compute stress-1, S-stress, and stress-2 unless the distances are all equal."""
    distance = pairs.distance
    stresses = {"stress1": pairs.stress1}
    spread = pairs.norm(distance - np.average(distance, weights=pairs.weights))
    if spread > _ROUNDING * pairs.norm(distance):
        stresses["stress2"] = pairs.norm(distance - pairs.disparity) / spread
    stresses["sstress"] = pairs.norm(distance**2 - pairs.disparity**2) / pairs.norm(distance**2)
    return stresses


def _stresses_in_units(pairs: Pairing, n_objects: int) -> dict[str, float]:
    """Compute the stresses that depend on the map's size. A sample's raw stress is scaled up."""
    share_sampled = len(pairs.used) / n_pairs(n_objects) if pairs.sampled else 1
    is_ratio = pairs.level.name == "ratio" and not pairs.conditional
    target = pairs.delta if is_ratio else pairs.disparity
    stresses = {"raw_stress": pairs.norm(target - pairs.distance) ** 2 / 2 / share_sampled}
    if is_ratio or pairs.cells is None:
        misfit = pairs.norm(pairs.delta - pairs.distance)
        stresses["normalized_stress"] = misfit / pairs.norm(pairs.delta)
    return stresses


def _correlations(pairs: Pairing, distances_vary: bool) -> dict[str, float]:
    """Correlate the dissimilarities with the distances, unless either are all equal."""
    delta = pairs.delta
    distance = pairs.distance
    cells = pairs.cells
    if cells is not None:
        return {
            "rank_correlation": cells.correlation(cells.ranks(delta), cells.ranks(distance)),
            "correlation": cells.correlation(delta, distance),
        }
    if distances_vary and np.ptp(delta) > _ROUNDING * delta.max():
        return {
            "rank_correlation": np.corrcoef(_ranks(delta), _ranks(distance))[0, 1],
            "correlation": np.corrcoef(delta, distance)[0, 1],
        }
    return {}


def _neighborhood_measures(pairs: Pairing, k: int) -> dict[str, float]:
    """Compute trustworthiness and continuity (Venna and Kaski 2001), which need every pair."""
    from scipy.spatial.distance import squareform

    k = min(k, (len(pairs.chosen) - 1) // 2)
    if not k or pairs.cells is not None or not pairs.used.all():
        return {}
    in_data = squareform(pairs.delta)
    in_map = squareform(pairs.distance)
    # No object is its own neighbour.
    np.fill_diagonal(in_data, np.inf)
    np.fill_diagonal(in_map, np.inf)
    return {
        "trustworthiness": trustworthiness(in_data, in_map, k),
        "continuity": trustworthiness(in_map, in_data, k),
    }


def _ranks(values: Array) -> Array:
    """Rank values from 1, and give tied ones their mean rank."""
    _, tie, tie_sizes = np.unique(values, return_inverse=True, return_counts=True)
    mean_ranks = np.cumsum(tie_sizes) - (tie_sizes - 1) / 2
    return mean_ranks[tie]
