"""Graphs of who is near whom."""

import re
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from ordplot.analysis.coordinates import coordinates, same_objects
from ordplot.errors import InputError, check_count, check_positive, plural, warn
from ordplot.files.writing import PathLike, write_whole
from ordplot.inputs.hints import MatrixLike
from ordplot.numerics import graphs
from ordplot.numerics.arrays import Array, require_memory
from ordplot.numerics.nearest import among_points
from ordplot.ordination.ordination import Ordination

_BYTES_PER_LINK = 60.0


@dataclass(frozen=True, eq=False, repr=False)
class Graph:
    """The inside of a Neighbors."""

    coords: pd.DataFrame  # where the objects are drawn
    matrix: Any  # sparse, and true where the column is a neighbour of the row
    rule: str  # in words
    lonlat: bool
    fit: Ordination | None = None  # whose map the coordinates are


@dataclass(frozen=True, eq=False, repr=False)
class Neighbors:
    """A directed graph on labelled objects, from `neighbors`. ``a & b`` keeps the shared links.

    Examples
    --------
    >>> states = op.datasets.load("us_arrests")
    >>> near = op.neighbors(states[["lon", "lat"]], 3, lonlat=True)
    >>> sorted(near["Maine"])
    ['Massachusetts', 'New Hampshire', 'Vermont']
    """

    _graph: Graph

    @property
    def labels(self) -> pd.Index:
        """The objects."""
        return self._graph.coords.index

    @property
    def cardinalities(self) -> pd.Series:
        """Each object's number of neighbours."""
        return pd.Series(np.diff(self._graph.matrix.indptr), self.labels, name="neighbors")

    def to_sparse(self) -> Any:
        """A SciPy CSR array with 1 where the column is a neighbour of the row."""
        return self._graph.matrix.astype(float)

    def to_frame(self) -> pd.DataFrame:
        """One line a link: ``name`` and ``neighbor``."""
        i, j = self._graph.matrix.nonzero()
        return pd.DataFrame({"name": self.labels[i], "neighbor": self.labels[j]})

    def to_gal(self, path: PathLike, *, numbered: bool = False) -> Path:
        """Write GeoDa's GAL file, whose ids are the labels with underscores for spaces.

        Parameters
        ----------
        path : path
        numbered : bool
            Use the numbers 1 to n as ids.
        """
        given = [str(i + 1 if numbered else label) for i, label in enumerate(self.labels)]
        ids = np.array([re.sub(r"\s", "_", label) for label in given])
        if len(set(ids)) < len(ids) or "" in ids:
            raise InputError("GAL ids must be unique and not empty. Use numbered=True.")
        if list(ids) != given:
            warn("GAL ids cannot hold spaces, so those in labels were written as underscores.")
        key = re.sub(r"\s", "_", str((not numbered and self.labels.name) or "id"))
        lines = [f"0 {len(ids)} ordplot {key}"]
        matrix = self._graph.matrix
        for name, others in zip(ids, np.split(matrix.indices, matrix.indptr[1:-1]), strict=True):
            lines += [f"{name} {len(others)}", " ".join(ids[others])]
        return write_whole(path, "\n".join([*lines, ""]).encode())

    def __getitem__(self, label: Any) -> list[Any]:
        return list(self.labels[self._graph.matrix[[self.labels.get_loc(label)]].indices])

    def __len__(self) -> int:
        return len(self.labels)

    def __and__(self, other: "Neighbors") -> "Neighbors":
        if not isinstance(other, Neighbors):
            return NotImplemented
        order = same_objects(self.labels, other.labels)
        first, second = self._graph, graph_of(other)
        shared = first.matrix.multiply(second.matrix[order][:, order]).tocsr()
        shared.eliminate_zeros()
        return Neighbors(replace(first, matrix=shared, rule=f"{first.rule} and {second.rule}"))

    def __repr__(self) -> str:
        counts = self.cardinalities
        return (
            f"Neighbours ({self._graph.rule}): {plural(len(self), 'object')}, "
            f"{plural(int(counts.sum()), 'link')}, {counts.min()} to {counts.max()} each"
        )


def graph_of(near: Neighbors) -> Graph:
    """The inside of a Neighbors."""
    return near._graph  # noqa: SLF001


def neighbors(
    x: MatrixLike | Ordination,
    k: int = 6,
    *,
    band: float | str | None = None,
    thiessen: bool = False,
    lonlat: bool = False,
    n_axes: int | None = None,
) -> Neighbors:
    """Each object's neighbours: its k nearest, those within a band, or those that it touches.

    Parameters
    ----------
    x : Ordination or table of coordinates
        Distances among a fit's rows are measured in principal coordinates, so no verb changes
        the links. `autoplot` draws them on the fit's map as it is shown, as in its `biplot`.
    k : int
    band : float or "auto", optional
        Instead of `k`, all within this distance. "auto" is the least that leaves nobody alone.
    thiessen : bool
        Instead of `k`, those whose Thiessen polygons touch: the Delaunay triangulation.
    lonlat : bool
        The two columns are longitude and latitude in degrees (in that order, unless the first is
        named ``lat…``). Distances are then great circles, and `band` is in kilometres.
    n_axes : int, optional
        By default all axes of a map, and the first two of a decomposition.

    Returns
    -------
    Neighbors

    Examples
    --------
    >>> op.neighbors(op.cmds(op.datasets.load("us_cities")), 2)
    Neighbours (2 nearest): 10 objects, 20 links, 2 to 2 each
    """
    if thiessen and band is not None:
        raise InputError("Choose band= or thiessen=True. Combine two graphs with &.")
    coords = _geographic(coordinates(x, n_axes)) if lonlat else coordinates(x, n_axes)
    points = graphs.on_sphere(*coords.to_numpy().T) if lonlat else coords.to_numpy()
    if thiessen:
        if points.shape[1] > 3:
            raise InputError("Thiessen contiguity takes up to 3 axes. Give n_axes=2.")
        matrix, rule = graphs.delaunay(points, lonlat), "Thiessen"
    elif band is not None:
        matrix, rule = _within(points, band, lonlat)
    else:
        matrix, rule = _nearest(points, k)
    if isinstance(x, Ordination) and not lonlat:
        shown = coordinates(x, n_axes, as_shown=True)
        return Neighbors(Graph(shown, matrix, rule, lonlat, fit=x))
    return Neighbors(Graph(coords, matrix, rule, lonlat))


def _nearest(points: Array, k: int) -> tuple[Any, str]:
    n = len(points)
    k = check_count("k", k, 1, n - 1)
    require_memory(_BYTES_PER_LINK * n * k, f"A graph of {n * k:,} links", "Lower k.")
    matrix = graphs.adjacency(np.repeat(np.arange(n), k), among_points(points, k)[0].ravel(), n)
    return matrix, f"{k} nearest"


def _geographic(coords: pd.DataFrame) -> pd.DataFrame:
    if str(coords.columns[0]).lower().startswith("lat"):
        coords = coords.iloc[:, ::-1]
    if coords.shape[1] != 2 or (coords.abs().max().to_numpy() > (360, 90)).any():
        raise InputError(
            "lonlat=True needs two columns in degrees: longitude, then latitude from −90 to 90. "
            "For projected coordinates leave it out."
        )
    return coords


def _within(points: Array, band: float | str, lonlat: bool) -> tuple[Any, str]:
    from scipy.spatial import KDTree

    if band == "auto":
        reach = float(among_points(points, 1)[1].max())
        band = 2 * graphs.EARTH_KM * np.arcsin(min(reach / 2, 1)) if lonlat else reach
    else:
        reach = check_positive("band", band)
        reach = 2 * np.sin(min(reach / graphs.EARTH_KM, np.pi) / 2) if lonlat else reach
    tree, reach = KDTree(points), reach * (1 + 1e-12)
    links = tree.count_neighbors(tree, reach)
    require_memory(_BYTES_PER_LINK * links, f"A graph of {links:,} links", "Narrow the band.")
    i, j = tree.query_pairs(reach, output_type="ndarray").T
    return graphs.adjacency(i, j, len(points), True), f"within {band:.4g}{' km' if lonlat else ''}"
