"""How far two maps agree on who is near whom."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from ordplot.analysis.coordinates import same_objects
from ordplot.analysis.quality.neighbors import Neighbors, neighbors
from ordplot.errors import InputError
from ordplot.inputs.hints import MatrixLike
from ordplot.numerics.arrays import Array
from ordplot.ordination.ordination import Ordination


@dataclass(frozen=True, eq=False, repr=False)
class NeighborMatch:
    """The result of `neighbor_match`.

    Attributes
    ----------
    table : pandas.DataFrame
        By label: ``shared`` neighbours, the ``probability`` of exactly that many by chance, and
        the ``p_value``, that of at least so many.
    coverage : float
        The shared links as a share of the first graph's, which is n·k.
    graph : Neighbors
        The shared links.

    Examples
    --------
    >>> fit = op.cmds(op.datasets.load("us_cities"))
    >>> op.neighbor_match(fit, fit.negate(1), 3).coverage
    1.0
    """

    table: pd.DataFrame
    coverage: float
    graph: Neighbors
    _sides: tuple[Neighbors, Neighbors]

    def __repr__(self) -> str:
        counts = self.table["shared"].value_counts().sort_index()
        spread = ", ".join(f"{count} share {shared}" for shared, count in counts.items())
        return (
            f"Neighbour match: coverage {self.coverage:.1%}\nOf {len(self.table)} objects, {spread}"
        )


def matched_graphs(match: NeighborMatch) -> tuple[Neighbors, Neighbors]:
    """Give the two graphs that were compared."""
    return match._sides  # noqa: SLF001


def neighbor_match(
    a: MatrixLike | Ordination, b: MatrixLike | Ordination, k: int = 6
) -> NeighborMatch:
    """The local neighbour match test of Anselin and Li (2020).

    By chance, the number of neighbours that an object's two lists share is hypergeometric: k
    draws from n − 1 objects, of which k are marked.

    `autoplot` draws the counts and the shared links on the second map, or with ``on="a"`` on the
    first.

    Parameters
    ----------
    a, b : Ordination, table of coordinates or Neighbors
        They are matched by label, and must have the same labels. For longitude and latitude
        pass ``neighbors(places, k, lonlat=True)``.
    k : int
        The number of nearest neighbours, for those that are not yet graphs.

    Returns
    -------
    NeighborMatch

    See Also
    --------
    neighbors, geom_neighbors

    References
    ----------
    Anselin, L. and Li, X. (2020). Tobler's law in a multivariate world. Geographical Analysis, 52,
    494-510.

    Examples
    --------
    >>> states = op.datasets.load("us_arrests")
    >>> fit = op.pca(states.iloc[:, :4], scale=True)
    >>> list(op.neighbor_match(fit, states[["lon", "lat"]]).table)
    ['shared', 'probability', 'p_value']
    """
    first = a if isinstance(a, Neighbors) else neighbors(a, k)
    second = b if isinstance(b, Neighbors) else neighbors(b, k)
    if not first.cardinalities.any():
        raise InputError("The first graph has no links to match. Widen its band.")
    graph = first & second
    n_shared = graph.cardinalities.to_numpy()
    n_in_first = first.cardinalities.to_numpy()
    n_in_second = second.cardinalities.to_numpy()[same_objects(first.labels, second.labels)]
    probability, p_value = _chances(n_shared, n_in_first, n_in_second)
    columns = {"shared": n_shared, "probability": probability, "p_value": p_value}
    coverage = float(n_shared.sum() / n_in_first.sum())
    return NeighborMatch(pd.DataFrame(columns, first.labels), coverage, graph, (first, second))


def _chances(n_shared: Array, n_in_first: Array, n_in_second: Array) -> tuple[Array, Array]:
    """Give each object's chance of sharing exactly so many neighbours, and at least so many."""
    from scipy.stats import hypergeom

    # The distribution is slow, and there are only a few distinct cases however many the objects.
    counts = np.column_stack([n_shared, n_in_first, n_in_second])
    cases, case_of_object = np.unique(counts, axis=0, return_inverse=True)
    case_of_object = case_of_object.ravel()
    shared, drawn, marked = cases.T
    distribution = hypergeom(len(n_shared) - 1, marked, drawn)
    exactly = distribution.pmf(shared)
    at_least = distribution.sf(shared - 1)
    return exactly[case_of_object], at_least[case_of_object]
