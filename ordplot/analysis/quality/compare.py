"""Several maps of the same objects, measured alike."""

from collections.abc import Mapping
from dataclasses import dataclass

import pandas as pd

from ordplot.analysis.quality.goodness import goodness
from ordplot.analysis.quality.neighbors import neighbors
from ordplot.errors import InputError
from ordplot.ordination.ordination import Ordination, require_fit


@dataclass(frozen=True, eq=False, repr=False)
class Comparison:
    """The result of `compare`.

    Attributes
    ----------
    table : pandas.DataFrame
        One line a fit, with the measures of `goodness` that all of them have.
    coverage : pandas.DataFrame
        For each two fits, the share of nearest neighbours that they have in common.
    fits : dict

    Examples
    --------
    >>> voting = op.datasets.load("voting")
    >>> op.compare({"classical": op.cmds(voting), "ratio": op.smacof(voting)}).coverage.shape
    (2, 2)
    """

    table: pd.DataFrame
    coverage: pd.DataFrame
    fits: dict[str, Ordination]

    def __repr__(self) -> str:
        return f"{self.table.T.round(3)}\n\nShared neighbours\n{self.coverage.round(3)}"

    def _repr_html_(self) -> str:
        measures = self.table.T.round(3).to_html(border=0)
        coverage = self.coverage.round(3).to_html(border=0)
        return f"{measures}<p>Shared neighbours</p>{coverage}"


def compare(fits: Mapping[str, Ordination], k: int = 6) -> Comparison:
    """Measures of fit side by side, and how many neighbours each two maps share.

    Each fit is measured against its own dissimilarities and at its own level. `autoplot` draws
    the maps in a row, turned and scaled to match the first; it takes ``color=`` and ``label=``.

    Parameters
    ----------
    fits : dict of Ordination
        With the same labels.
    k : int
        The number of neighbours, for the coverage, trustworthiness and continuity.

    Returns
    -------
    Comparison

    Examples
    --------
    >>> voting = op.datasets.load("voting")
    >>> result = op.compare({"classical": op.cmds(voting), "ratio": op.smacof(voting)})
    >>> result.table["stress1"].idxmin()
    'ratio'
    """
    if not isinstance(fits, Mapping) or not fits:
        raise InputError("compare takes fits by name, as in {'classical': a, 't-SNE': b}.")
    named = {str(name): require_fit(fit, "compare") for name, fit in fits.items()}
    graphs = {name: neighbors(fit, k) for name, fit in named.items()}
    coverage = {}
    for name, graph in graphs.items():
        n_links = k * len(graph)
        coverage[name] = {
            other: (graph & graphs[other]).cardinalities.sum() / n_links for other in graphs
        }
    measures = {name: goodness(fit, k=k) for name, fit in named.items()}
    common_measures = pd.concat(measures, axis=1, join="inner").T
    return Comparison(common_measures, pd.DataFrame(coverage), named)
