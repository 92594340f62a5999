"""`geom_neighbors` draws the links of a graph."""

import pandas as pd
from plotnine import aes, geom_segment

from ordplot.analysis.coordinates import coordinates
from ordplot.analysis.quality.neighbor_match import NeighborMatch
from ordplot.analysis.quality.neighbors import Neighbors, graph_of
from ordplot.errors import InputError
from ordplot.inputs.frames import find, locate, match
from ordplot.inputs.hints import Setting, TableLike
from ordplot.ordination.ordination import Ordination
from ordplot.plot.geoms.inks import LAYER_PARAMS, FollowsView, line_aesthetics
from ordplot.plot.grammar.view import View


class geom_neighbors(FollowsView, geom_segment):
    """Draw a line for each link of a graph.

    In a `ggbiplot` the lines join that fit's rows, matched by label, so geographic neighbours
    can be drawn on an ordination. In any other ggplot they join the graph's own coordinates.

    Parameters
    ----------
    graph : Neighbors or NeighborMatch
    on : table, optional
        Other coordinates to join, by label, such as those of a geographic map.
    **kwargs
        Fixed values of the aesthetics below, and plotnine's layer arguments, such as ``position``,
        ``na_rm``, ``inherit_aes`` and ``show_legend``.

    Other Parameters
    ----------------
    lineend : default "butt"
    arrow : default None
    alpha : aesthetic, default 1
    color : aesthetic, default "#8A96A3"
    linetype : aesthetic, default "solid"
    size : aesthetic, default 0.3

    Examples
    --------
    >>> fit = op.cmds(op.datasets.load("eurodist"))
    >>> figure = (op.ggbiplot(fit) + op.geom_neighbors(op.neighbors(fit, 2))).draw()
    """

    DEFAULT_AES = line_aesthetics("#8A96A3", 0.3)
    DEFAULT_PARAMS = LAYER_PARAMS | geom_segment.DEFAULT_PARAMS

    def __init__(
        self,
        graph: Neighbors | NeighborMatch,
        *,
        on: TableLike | Ordination | None = None,
        **kwargs: Setting,
    ) -> None:
        self.graph = graph.graph if isinstance(graph, NeighborMatch) else graph
        if not isinstance(self.graph, Neighbors):
            raise InputError(
                "geom_neighbors takes the result of op.neighbors or op.neighbor_match."
            )
        self.follows_view = on is None
        places = graph_of(self.graph).coords if on is None else coordinates(on, as_shown=True)
        match(self.graph.labels, places.index, "the coordinates")
        mapping = aes("x", "y", xend="xend", yend="yend")
        super().__init__(mapping, self._links(places), **{"inherit_aes": False} | kwargs)

    def from_view(self, view: View) -> tuple[pd.DataFrame, dict[str, str]]:
        """List the links whose ends are both among the plotted rows."""
        labels = view.core.rows.notes.index
        whole = view.core.rows.whole_labels
        if (locate(labels, self.graph.labels, "the graph", whole) < 0).all():
            match(self.graph.labels, labels, "the fit")  # raises the error that names the cause
        return self._links(pd.DataFrame(view.points, labels)), {}

    def _links(self, places: pd.DataFrame) -> pd.DataFrame:
        """Make a segment of each link whose ends both have a place."""
        positions = find(self.graph.labels, places.index, "the coordinates")
        matrix = graph_of(self.graph).matrix
        i, j = (matrix + matrix.T).nonzero()
        is_drawn = (i < j) & (positions[i] >= 0) & (positions[j] >= 0)

        # A map with one axis is drawn along y = 0.
        numbered = places.set_axis(range(places.shape[1]), axis=1)
        plane = numbered.reindex(columns=[0, 1], fill_value=0).to_numpy()
        x, y = plane[positions[i[is_drawn]]].T
        xend, yend = plane[positions[j[is_drawn]]].T
        return pd.DataFrame({"x": x, "y": y, "xend": xend, "yend": yend})
