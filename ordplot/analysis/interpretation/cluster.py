"""Hierarchical clusters of a fit's rows."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from ordplot.analysis.coordinates import coordinates
from ordplot.errors import check_choice, check_count
from ordplot.methods.scaling.cmds import complete_pairs
from ordplot.numerics.arrays import Array, require_memory
from ordplot.numerics.graphs import adjacency
from ordplot.ordination.ordination import Ordination, core_of, require_fit


@dataclass(frozen=True, eq=False, repr=False)
class Clustering:
    """The result of `cluster`.

    Attributes
    ----------
    labels : pandas.Series
        Categories 1 to k, numbered as they first appear, by label and named ``cluster``.
    tree : numpy.ndarray
        SciPy's linkage matrix.

    Examples
    --------
    >>> op.cluster(op.smacof(op.datasets.load("voting")), 2)
    2 clusters (complete linkage) of sizes 3, 12
    """

    labels: pd.Series
    tree: Array
    _linkage: str

    def __repr__(self) -> str:
        sizes = self.labels.value_counts(sort=False)
        return (
            f"{len(sizes)} clusters ({self._linkage} linkage) of sizes {', '.join(map(str, sizes))}"
        )


def linkage_of(clustering: Clustering) -> str:
    """The `linkage` that made the tree."""
    return clustering._linkage  # noqa: SLF001


def cluster(
    fit: Ordination,
    k: int,
    *,
    linkage: str = "complete",
    on: str = "map",
    n_axes: int | None = None,
) -> Clustering:
    """Cut a hierarchical tree of the rows into k clusters. `autoplot` draws the dendrogram.

    Parameters
    ----------
    fit : Ordination
    k : int
    linkage : {"complete", "average", "single", "weighted", "ward"}
        "ward" is R's ``ward.D2``.
    on : {"map", "dissimilarities"}
        Distances among the shown rows in principal coordinates, or the fit's input.
    n_axes : int, optional
        By default all axes of a map, and the first two of a decomposition.

    Returns
    -------
    Clustering

    Examples
    --------
    >>> fit = op.smacof(op.datasets.load("voting"))
    >>> figure = op.biplot(fit.join_rows(op.cluster(fit, 3).labels), color="cluster").draw()
    """
    from scipy.cluster import hierarchy
    from scipy.sparse.csgraph import connected_components
    from scipy.spatial.distance import pdist

    check_choice("linkage", linkage, ("complete", "average", "single", "weighted", "ward"))
    on_map = check_choice("on", on, ("map", "dissimilarities")) == "map"
    source = (
        coordinates(require_fit(fit, "cluster"), n_axes)
        if on_map
        else core_of(fit).model.dissimilarity
    )
    n = len(source)
    k = check_count("k", k, 1, n)
    require_memory(9.0 * n * n, f"A tree of {n:,} rows", "Cluster a sample, with filter_rows.")
    labels, values = (
        (source.index, pdist(source))
        if isinstance(source, pd.DataFrame)
        else (source.labels, complete_pairs(source))
    )
    tree = hierarchy.linkage(values, linkage)
    # The first n − k merges give exactly k clusters, even where heights tie.
    merges = adjacency(
        tree[: n - k, :2].astype(int).ravel(), np.repeat(np.arange(n, 2 * n - k), 2), 2 * n
    )
    groups = pd.factorize(connected_components(merges, directed=False)[1][:n])[0] + 1
    return Clustering(pd.Series(pd.Categorical(groups), labels, name="cluster"), tree, linkage)
