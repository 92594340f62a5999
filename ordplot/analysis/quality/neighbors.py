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
from ordplot.remedies import Option

_BYTES_PER_LINK = 60.0  # while the sparse matrix is being built
_MOST_THIESSEN_AXES = 3
_MOST_DEGREES = (360, 90)  # of longitude and of latitude
_BAND_MARGIN = 1e-12  # keeps a pair that lies exactly on the band, whatever the rounding


@dataclass(frozen=True, eq=False, repr=False)
class Graph:
    """The data inside a `Neighbors`.

    Attributes
    ----------
    coords
        Where the objects are drawn.
    matrix
        A sparse array that is true where the column is a neighbour of the row.
    rule
        How the neighbours were chosen, in words.
    lonlat
        Whether the coordinates are longitude and latitude.
    fit
        The fit whose map the coordinates are, if there is one.
    """

    coords: pd.DataFrame
    matrix: Any
    rule: str
    lonlat: bool
    fit: Ordination | None = None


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
        labels = range(1, len(self) + 1) if numbered else self.labels
        names = [str(label) for label in labels]
        ids = np.array([_without_spaces(name) for name in names])
        if len(set(ids)) < len(ids) or "" in ids:
            raise InputError(
                "GAL ids must be unique and not empty. Use ", Option("numbered", True), "."
            )
        if list(ids) != names:
            warn("GAL ids cannot hold spaces, so those in labels were written as underscores.")
        id_variable = "id"
        if not numbered and self.labels.name:
            id_variable = _without_spaces(str(self.labels.name))

        # After the header, each object has a line with its count, and a line of its neighbours.
        lines = [f"0 {len(ids)} ordplot {id_variable}"]
        matrix = self._graph.matrix
        neighbors_of_each = np.split(matrix.indices, matrix.indptr[1:-1])
        for name, others in zip(ids, neighbors_of_each, strict=True):
            lines.append(f"{name} {len(others)}")
            lines.append(" ".join(ids[others]))
        return write_whole(path, "\n".join([*lines, ""]).encode())

    def __getitem__(self, label: Any) -> list[Any]:
        row = self._graph.matrix[[self.labels.get_loc(label)]]
        return list(self.labels[row.indices])

    def __len__(self) -> int:
        return len(self.labels)

    def __and__(self, other: "Neighbors") -> "Neighbors":
        if not isinstance(other, Neighbors):
            return NotImplemented
        order = same_objects(self.labels, other.labels)
        first = self._graph
        second = graph_of(other)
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
    """Get the data inside a `Neighbors`."""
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
        raise InputError(
            "Choose ",
            Option("band"),
            " or ",
            Option("thiessen", True),
            ". Combine two graphs with &.",
        )
    coords = coordinates(x, n_axes)
    points = coords.to_numpy()
    if lonlat:
        coords = longitude_first(coords)
        points = graphs.on_sphere(*coords.to_numpy().T)

    if thiessen:
        if points.shape[1] > _MOST_THIESSEN_AXES:
            raise InputError(
                f"Thiessen contiguity takes up to {_MOST_THIESSEN_AXES} axes. Give ",
                Option("n_axes", 2),
                ".",
            )
        matrix = graphs.delaunay(points, lonlat)
        rule = "Thiessen"
    elif band is not None:
        matrix, rule = _within_band(points, band, lonlat)
    else:
        matrix, rule = _nearest(points, k)

    if isinstance(x, Ordination) and not lonlat:
        shown = coordinates(x, n_axes, as_shown=True)
        return Neighbors(Graph(shown, matrix, rule, lonlat, fit=x))
    return Neighbors(Graph(coords, matrix, rule, lonlat))


def _without_spaces(text: str) -> str:
    return re.sub(r"\s", "_", text)


def longitude_first(coords: pd.DataFrame) -> pd.DataFrame:
    """Check that two columns can be degrees, and put the longitude first."""
    if str(coords.columns[0]).lower().startswith("lat"):
        coords = coords.iloc[:, ::-1]
    if coords.shape[1] != 2 or (coords.abs().max().to_numpy() > _MOST_DEGREES).any():
        raise InputError(
            Option("lonlat", True),
            " needs two columns in degrees: longitude, then latitude from −90 to 90. "
            "For projected coordinates leave it out.",
        )
    return coords


def _nearest(points: Array, k: int) -> tuple[Any, str]:
    """Link each point to its k nearest. The result is the matrix, and the rule in words."""
    n_points = len(points)
    k = check_count("k", k, 1, n_points - 1)
    require_memory(_BYTES_PER_LINK * n_points * k, f"A graph of {n_points * k:,} links", "Lower k.")
    nearest, _ = among_points(points, k)
    matrix = graphs.adjacency(np.repeat(np.arange(n_points), k), nearest.ravel(), n_points)
    return matrix, f"{k} nearest"


def _within_band(points: Array, band: float | str, lonlat: bool) -> tuple[Any, str]:
    """Link all points within a distance. The result is the matrix, and the rule in words.

    Places lie on the unit sphere, where an arc of angle θ has a chord of 2·sin(θ/2).
    """
    from scipy.spatial import KDTree

    if band == "auto":
        _, to_nearest = among_points(points, 1)
        radius = float(to_nearest.max())
        band = radius
        if lonlat:
            band = 2 * graphs.EARTH_KM * np.arcsin(min(radius / 2, 1))
    else:
        radius = check_positive("band", band)
        if lonlat:
            angle = min(radius / graphs.EARTH_KM, np.pi)
            radius = 2 * np.sin(angle / 2)
    radius *= 1 + _BAND_MARGIN
    tree = KDTree(points)
    n_links = tree.count_neighbors(tree, radius)
    require_memory(_BYTES_PER_LINK * n_links, f"A graph of {n_links:,} links", "Narrow the band.")
    first, second = tree.query_pairs(radius, output_type="ndarray").T
    unit = " km" if lonlat else ""
    return graphs.adjacency(first, second, len(points), True), f"within {band:.4g}{unit}"
