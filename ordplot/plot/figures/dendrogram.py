"""This module draws the tree of a clustering."""

from typing import Any

import numpy as np
import pandas as pd
from plotnine import (
    aes,
    element_blank,
    element_text,
    geom_segment,
    ggplot,
    labs,
    scale_x_continuous,
    scale_y_continuous,
    theme,
)

from ordplot.analysis.interpretation.cluster import Clustering, linkage_of
from ordplot.plot.drawing.plot import Plot
from ordplot.plot.style.theme import DefaultSize

_MOST_NAMED = 90  # leaves, which fill a page in small type
_MOST_IN_FULL_SIZE = 40
_MIXED = 0  # in place of a cluster's number, for a branch that joins several


def _branches(result: Clustering, order: Any) -> pd.DataFrame:
    """List the tree's line segments with their clusters, for leaves that run down in `order`."""
    # As in SciPy, nodes below n are the leaves, and node n + i is made by the i-th merge.
    n = len(result.labels)
    height = np.append(np.zeros(n), result.tree[:, 2])
    cluster = np.append(result.labels.to_numpy(dtype=int), np.full(n - 1, _MIXED))
    place = np.zeros(2 * n - 1)
    place[order] = -np.arange(n)
    lines = []
    for node, (a, b) in enumerate(result.tree[:, :2].astype(int), start=n):
        place[node] = (place[a] + place[b]) / 2
        if cluster[a] == cluster[b]:
            cluster[node] = cluster[a]
        for child in (a, b):
            lines.append((height[child], place[child], height[node], place[child], cluster[child]))
        lines.append((height[node], place[a], height[node], place[b], cluster[node]))
    return pd.DataFrame(lines, columns=["x", "y", "xend", "yend", "cluster"])


def dendrogram(result: Clustering) -> ggplot:
    """Draw the tree with its leaves down the side, and each cluster's branches in its colour."""
    from scipy.cluster.hierarchy import leaves_list

    order = leaves_list(result.tree)
    frame = _branches(result, order)
    is_mixed = frame["cluster"] == _MIXED
    within_clusters = frame[~is_mixed].astype({"cluster": "category"})

    n = len(order)
    if n <= _MOST_IN_FULL_SIZE:
        font_size, inches_per_leaf = 7.2, 0.125
    else:
        font_size, inches_per_leaf = 5.5, 0.09
    names = []
    height = 3.5
    if n <= _MOST_NAMED:
        names = [str(label) for label in result.labels.index[order]]
        height = 0.9 + n * inches_per_leaf
    return (
        Plot(frame, aes("x", "y", xend="xend", yend="yend"))
        + geom_segment(data=frame[is_mixed], color="#777777", size=0.4)
        + geom_segment(aes(color="cluster"), within_clusters, size=0.5, lineend="projecting")
        + scale_x_continuous(expand=(0, 0, 0.03, 0))
        + scale_y_continuous(
            breaks=[-i for i in range(len(names))], labels=names, expand=(0.005, 0.7)
        )
        + labs(x=f"Height ({linkage_of(result)} linkage)", color="Cluster")
        + theme(
            axis_title_y=element_blank(),
            axis_ticks_major_y=element_blank(),
            axis_text_y=element_text(size=font_size),
            figure_size=DefaultSize(3.5, height),
        )
    )
