"""`autoplot` picks the natural figure of any result."""

from collections.abc import Callable
from functools import singledispatch
from typing import Any

import pandas as pd

from ordplot.analysis.inference.anosim import Anosim
from ordplot.analysis.inference.anova_table import Anova
from ordplot.analysis.inference.mantel import Mantel
from ordplot.analysis.inference.permdisp import Permdisp
from ordplot.analysis.inference.permutation_test import PermutationTest
from ordplot.analysis.inference.varpart import VariationPartition
from ordplot.analysis.interpretation.cluster import Clustering
from ordplot.analysis.quality.compare import Comparison
from ordplot.analysis.quality.neighbor_match import NeighborMatch
from ordplot.analysis.quality.neighbors import Neighbors
from ordplot.analysis.quality.procrustes import Procrustes
from ordplot.analysis.stability.jackknife import Jackknife
from ordplot.analysis.stability.regions import Regions
from ordplot.errors import InputError
from ordplot.inputs.dissimilarity import Dissimilarity
from ordplot.inputs.hints import Drawable, Result, Setting
from ordplot.ordination.ordination import Ordination
from ordplot.plot.figures.anova import terms_figure
from ordplot.plot.figures.dendrogram import dendrogram
from ordplot.plot.figures.heatmap import heatmap
from ordplot.plot.figures.maps import comparison_figure
from ordplot.plot.figures.neighbors import graph_figure, match_figure
from ordplot.plot.figures.procrustes import procrustes_figure
from ordplot.plot.figures.shepard import pairs_figure
from ordplot.plot.figures.single_tests import (
    anosim_figure,
    mantel_figure,
    spread_figure,
)
from ordplot.plot.figures.sources import fit_figure
from ordplot.plot.figures.stability import null_figure, regions_figure, star_figure
from ordplot.plot.figures.stress import dimension_figure, ranked_figure
from ordplot.plot.figures.venn import venn_figure

_BY_KIND: dict[str, Callable[..., Any]] = {
    "shepard": pairs_figure,
    "stress_per_point": ranked_figure,
    "stress_by_dimension": dimension_figure,
}


@singledispatch
def autoplot(result: Result, **options: Setting) -> Drawable:
    """Draw the natural figure of a fit or of an analysis. ``autoplot.register`` adds other types.

    Parameters
    ----------
    result
        An `Ordination` (its `biplot`, beside the weights of any sources), a `Dissimilarity` (its
        `heatmap`), or what an analysis returned.
        A test shows the data behind it, or with ``kind="null"`` its permutations. Each analysis
        lists the options that its figure takes.
    **options
        Passed to that figure.

    Returns
    -------
    plotnine.ggplot

    Examples
    --------
    >>> figure = op.autoplot(op.stress_per_point(op.smacof(op.datasets.load("voting")))).draw()
    """
    if isinstance(result, pd.DataFrame | pd.Series) and result.attrs.get("kind") in _BY_KIND:
        return _BY_KIND[result.attrs["kind"]](result, **options)
    raise InputError(
        f"autoplot has no figure for this {type(result).__name__}. Give it a fit or the result "
        "of an analysis, or draw it with plotnine."
    )


autoplot.register(Ordination, fit_figure)
autoplot.register(Dissimilarity, heatmap)
autoplot.register(Anova, terms_figure)
autoplot.register(Neighbors, graph_figure)
autoplot.register(NeighborMatch, match_figure)
autoplot.register(Comparison, comparison_figure)
autoplot.register(Procrustes, procrustes_figure)
autoplot.register(Clustering, dendrogram)
autoplot.register(Mantel, mantel_figure)
autoplot.register(Anosim, anosim_figure)
autoplot.register(Permdisp, spread_figure)
autoplot.register(Regions, regions_figure)
autoplot.register(VariationPartition, venn_figure)
autoplot.register(Jackknife, star_figure)
autoplot.register(PermutationTest, null_figure)
