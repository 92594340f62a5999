"""The tree of a clustering."""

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

_MOST_NAMED = 90


def dendrogram(result: Clustering) -> ggplot:
    """Leaves down the side, with each cluster's branches in its colour."""
    from scipy.cluster.hierarchy import leaves_list

    order, n = leaves_list(result.tree), len(result.labels)
    place, height = np.zeros(2 * n - 1), np.append(np.zeros(n), result.tree[:, 2])
    place[order] = -np.arange(n)
    group = np.append(result.labels.to_numpy(dtype=int), np.zeros(n - 1, dtype=int))
    lines = []
    for node, (a, b) in enumerate(result.tree[:, :2].astype(int), n):
        place[node], group[node] = (
            (place[a] + place[b]) / 2,
            group[a] if group[a] == group[b] else 0,
        )
        lines += [(height[c], place[c], height[node], place[c], group[c]) for c in (a, b)]
        lines.append((height[node], place[a], height[node], place[b], group[node]))
    frame = pd.DataFrame(lines, columns=["x", "y", "xend", "yend", "cluster"])
    named = order if n <= _MOST_NAMED else order[:0]
    inside = frame.query("cluster > 0").astype({"cluster": "category"})
    return (
        Plot(frame, aes("x", "y", xend="xend", yend="yend"))
        + geom_segment(data=frame.query("cluster == 0"), color="#777777", size=0.4)
        + geom_segment(aes(color="cluster"), inside, size=0.5, lineend="projecting")
        + scale_x_continuous(expand=(0, 0, 0.03, 0))
        + scale_y_continuous(
            breaks=list(place[named]),
            labels=[str(v) for v in result.labels.index[named]],
            expand=(0.005, 0.7),
        )
        + labs(x=f"Height ({linkage_of(result)} linkage)", color="Cluster")
        + theme(
            axis_title_y=element_blank(),
            axis_ticks_major_y=element_blank(),
            axis_text_y=element_text(size=7.2 if n <= 40 else 5.5),
            figure_size=DefaultSize(
                3.5, 3.5 if n > _MOST_NAMED else 0.9 + n * (0.125 if n <= 40 else 0.09)
            ),
        )
    )
