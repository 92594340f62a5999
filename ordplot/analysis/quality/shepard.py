"""The pairs behind a Shepard plot."""

import numpy as np
import pandas as pd

from ordplot.analysis.quality.by_source import pooled, source_maps
from ordplot.analysis.quality.pairing import MAX_PAIRS, compare_pairs
from ordplot.analysis.tagging import tagged
from ordplot.numerics.arrays import Seed, divide
from ordplot.ordination.ordination import Ordination, core_of


def shepard(
    fit: Ordination, n_axes: int | None = None, *, max_pairs: int | None = MAX_PAIRS, seed: Seed = 0
) -> pd.DataFrame:
    """Each observed pair's dissimilarity, its distance in the map, and its disparity.

    The disparity is the transform of the dissimilarities, at the fit's level, that is nearest
    the distances in least squares: b·δ for `pca`, `cmds` and ratio maps.

    Parameters
    ----------
    fit : Ordination
    n_axes : int, optional
        By default all axes of a map, and the first two of a decomposition.
    max_pairs : int or None
        Above this, use all pairs among a random sample of objects, with a warning.
    seed : int or numpy.random.Generator

    Returns
    -------
    pandas.DataFrame
        ``first``, ``second``, ``dissimilarity``, ``distance``, ``disparity`` and ``weight``, in
        the order of the condensed matrix. For `eigen` also the matrix's ``similarity``, and the
        map's ``inner_product`` and ``cosine``. For `indscal` also the ``source``, in whose own
        map the distance is. For `unfold`, ``first`` is a row and ``second`` a column, in the
        table's reading order.

    Examples
    --------
    >>> op.shepard(op.cmds(op.datasets.load("us_cities"))).iloc[0, :3].tolist()
    ['Atlanta', 'Chicago', np.float64(587.0)]
    """
    model = core_of(fit, "shepard").model
    if model.sources is not None:
        return _by_source(fit, n_axes, max_pairs, seed)
    pairs = compare_pairs(fit, n_axes, max_pairs, seed)
    first, second = pairs.ends
    # Categories save memory among millions of pairs, but cannot hold a missing label.
    codes, labels = pd.factorize(pairs.labels, use_na_sentinel=False)
    names = pd.Categorical.from_codes(codes, labels) if labels.notna().all() else labels[codes]
    columns = {
        "first": names[first],
        "second": names[second],
        "dissimilarity": pairs.delta,
        "distance": pairs.distance,
        "disparity": pairs.disparity,
        "weight": pairs.weights,
    }
    similarities = model.inner_products
    if similarities is not None:
        products = np.sum(pairs.coords[first] * pairs.coords[second], axis=1)
        lengths = np.linalg.norm(pairs.coords, axis=1)
        columns["similarity"] = similarities[pairs.chosen[first], pairs.chosen[second]]
        columns["inner_product"] = products
        columns["cosine"] = divide(products, lengths[first] * lengths[second])
    return tagged(
        pd.DataFrame(columns),
        "shepard",
        stress=pairs.stress1,
        level=pairs.level.name,
        conditional=pairs.conditional,
        sampled=pairs.sampled,
        n_axes=pairs.coords.shape[1],
        standardised=model.geometry.unit is not None,
    )


def _by_source(
    fit: Ordination, n_axes: int | None, max_pairs: int | None, seed: Seed
) -> pd.DataFrame:
    """Stack the pairs of each source's own map, and pool their stress."""
    maps = source_maps(fit, scaled=False)
    parts = [shepard(one, n_axes, max_pairs=max_pairs, seed=seed) for one in maps.values()]
    frame = pd.concat(parts, ignore_index=True)
    codes = np.arange(len(parts)).repeat([len(part) for part in parts])
    frame.insert(0, "source", pd.Categorical.from_codes(codes, list(maps)))
    stresses = [pd.Series({"stress": part.attrs["stress"]}) for part in parts]
    frame.attrs = parts[0].attrs | {"stress": float(pooled(fit, stresses)["stress"])}
    return frame
