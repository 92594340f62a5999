"""Hierarchical clusters of a fit's rows."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from ordplot.analysis.coordinates import coordinates
from ordplot.errors import check_choice, check_count
from ordplot.inputs import history
from ordplot.methods.scaling.cmds import complete_pairs
from ordplot.numerics.arrays import Array, require_memory
from ordplot.numerics.graphs import adjacency
from ordplot.ordination.ordination import Ordination, core_of, require_fit

_BYTES_PER_CELL = 9.0  # of the n × n matrix: two copies of its triangle, and some to spare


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
        listed = ", ".join(map(str, sizes))
        return f"{len(sizes)} clusters ({self._linkage} linkage) of sizes {listed}"


def linkage_of(clustering: Clustering) -> str:
    """Give the name of the linkage that made the tree."""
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
    from scipy.spatial.distance import pdist

    check_choice("linkage", linkage, ("complete", "average", "single", "weighted", "ward"))
    check_choice("on", on, ("map", "dissimilarities"))
    if on == "map":
        coords = coordinates(require_fit(fit, "cluster"), n_axes)
        labels = coords.index
    else:
        objects = core_of(fit).model.dissimilarity
        labels = objects.labels
    n_rows = len(labels)
    k = check_count("k", k, 1, n_rows)
    require_memory(
        _BYTES_PER_CELL * n_rows * n_rows,
        f"A tree of {n_rows:,} rows",
        "Cluster a sample, with filter_rows.",
    )
    distances = pdist(coords) if on == "map" else complete_pairs(objects)
    tree = hierarchy.linkage(distances, linkage)
    clusters = pd.Series(pd.Categorical(_cut(tree, k)), labels, name="cluster")
    history.record_step(clusters, fit, cluster, k, linkage=linkage, on=on, n_axes=n_axes)
    return Clustering(clusters, tree, linkage)


def _cut(tree: Array, k: int) -> Array:
    """Number the rows' clusters from 1. The first n − k merges give k, even where heights tie."""
    from scipy.sparse.csgraph import connected_components

    n_rows = len(tree) + 1
    n_merges = n_rows - k
    # In SciPy's tree, merge i joins two earlier nodes into the node n + i.
    children = tree[:n_merges, :2].astype(int).ravel()
    parents = np.repeat(np.arange(n_rows, n_rows + n_merges), 2)
    _, components = connected_components(adjacency(children, parents, 2 * n_rows), directed=False)
    return pd.factorize(components[:n_rows])[0] + 1
