"""These figures show graphs of neighbours."""

from typing import Any

import numpy as np
import pandas as pd
from matplotlib import colormaps
from matplotlib.colors import to_hex
from plotnine import aes, coord_fixed, ggplot, labs, scale_fill_manual

from ordplot.analysis.quality.neighbor_match import NeighborMatch, matched_graphs
from ordplot.analysis.quality.neighbors import Neighbors, graph_of
from ordplot.errors import InputError, check_choice
from ordplot.inputs.frames import match
from ordplot.ordination.ordination import core_of
from ordplot.plot.drawing.plot import Plot
from ordplot.plot.geoms.geom_cloud import geom_cloud
from ordplot.plot.geoms.geom_neighbors import geom_neighbors
from ordplot.plot.geoms.geom_text_repel import geom_text_repel
from ordplot.plot.grammar.coord import coord_biplot
from ordplot.plot.grammar.view import View


def _map(base: Neighbors, links: Neighbors, label: bool, points: Any, **columns: Any) -> ggplot:
    """Draw one graph's `links` on the coordinates of `base`, with a layer of `points` on top."""
    graph = graph_of(base)
    coords = graph.coords.iloc[:, :2]
    if coords.shape[1] < 2:
        raise InputError("A map of neighbours needs two axes. Use the graph's to_frame().")
    frame = coords.set_axis(["x", "y"], axis=1).assign(name=coords.index, **columns)
    # A degree of longitude is shorter than one of latitude by the cosine of the latitude.
    squeeze = max(np.cos(np.radians(frame["y"].mean())), 0.1) if graph.lonlat else None
    plot = Plot(frame, aes("x", "y"), labelled=True)
    titles = [str(name) for name in coords.columns]
    if graph.fit is not None:
        titles = View(graph.fit, [0, 1], 1).titles
        plot.has_ticks = core_of(graph.fit).model.geometry.has_units
    return (
        plot
        + geom_neighbors(links, on=coords)
        + points
        + (geom_text_repel(aes(label="name")) if label else None)
        + (coord_fixed(1 / squeeze) if squeeze else coord_biplot())
        + labs(x=titles[0], y=titles[1])
    )


def graph_figure(graph: Neighbors, *, label: bool = False) -> ggplot:
    """Draw a graph on its own coordinates."""
    return _map(graph, graph, label, geom_cloud())


def match_figure(result: NeighborMatch, *, on: str = "b", label: bool = False) -> ggplot:
    """Colour each object by how many neighbours it has in both graphs, and draw those links."""
    check_choice("on", on, ("a", "b"))
    graph_a, graph_b = matched_graphs(result)
    base = graph_a if on == "a" else graph_b
    positions = match(base.labels, result.table.index, "the match")
    shared = result.table["shared"].to_numpy()[positions]

    shades = {0: "white"}
    for count in range(1, shared.max() + 1):
        shades[count] = to_hex(colormaps["YlGnBu"](count / shared.max()))
    size = 2.2 if len(shared) <= 200 else 1
    points = geom_cloud(aes(fill="shared"), size=size, color="#444444", stroke=0.2)
    return (
        _map(base, result.graph, label, points, shared=pd.Categorical(shared))
        + scale_fill_manual(shades)
        + labs(fill="Shared\nneighbours", subtitle=f"Coverage {result.coverage:.1%}")
    )
