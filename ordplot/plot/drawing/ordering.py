"""The ``order`` aesthetic sets the course of a path, and which points lie on top."""

from functools import partial
from typing import Any

import numpy as np
import pandas as pd
from plotnine import aes, geom_line, geom_path, geom_point, geom_polygon, stat_identity

from ordplot.errors import plural
from ordplot.plot import internals
from ordplot.plot.geoms.geom_cloud import draw_in_turn
from ordplot.plot.grammar.mappings import mapped_values
from ordplot.plot.grammar.ranks import order_ranks
from ordplot.plot.grammar.rarity import rarity, rarity_note
from ordplot.plot.grammar.view import MEASURES

_LEGIBLE_SIZE = 0.9  # of a point whose colour can be told in a crowd
_MOST_RARE_INK = 0.15  # the area of the enlarged points, as a share of that of all at their size
_LEAST_EMPHASIS = 1.2  # a smaller enlargement would not be noticed


def lift_rare(plot: Any, layer: Any) -> None:
    """Order the rows of a finished figure by the rarity of their colour, unless the user has."""
    if not getattr(layer.geom, "lifts_rare", False) or "order" in layer.mapping:
        return
    color = layer.mapping.get("color")
    frame = internals.layer_source(layer)
    if "color" in layer.geom.aes_params or not isinstance(frame, pd.DataFrame):
        return
    if isinstance(color, str) and color in MEASURES:  # these follow the place, so none is buried
        return
    values = mapped_values(color, frame, plot.environment)
    if values is None:
        return
    heights = rarity(values)
    if heights.any():
        internals.set_layer_source(layer, frame.assign(_rarity=heights))
        layer.mapping = aes(**layer.mapping, order="_rarity")
        layer.geom.emphasis = _emphasis(layer, share=float(np.mean(heights > 0)))
        plot.note(rarity_note(values, larger=layer.geom.emphasis > 1))


def _emphasis(layer: Any, share: float) -> float:
    """Choose how many times as wide rare points are drawn, where specks would hide their colour."""
    geom = layer.geom
    if geom.growth or "size" in layer.mapping or "size" in geom.aes_params:
        return 1.0  # size already means something, or the user chose it
    needed = _LEGIBLE_SIZE / geom.DEFAULT_AES["size"]
    affordable = np.sqrt(_MOST_RARE_INK / share)  # their ink grows as the square of their width
    factor = min(needed, affordable)
    return float(factor) if factor > _LEAST_EMPHASIS else 1.0


def put_in_order(plot: Any, layer: Any) -> None:
    """Sort a built layer by its ``order``, which becomes a rank from 1, or 0 where it is missing.

    Ties keep the order of the table. `geom_line` runs along x, as it does in plotnine.
    """
    data = layer.data
    geom = layer.geom
    if "order" not in data or isinstance(geom, geom_line):
        return
    data = data.assign(order=order_ranks(data["order"]))
    joins_rows = isinstance(geom, geom_path | geom_polygon)
    if joins_rows and not isinstance(layer.stat, stat_identity):
        return  # a computed outline has a course of its own
    unplaced = data["order"] == 0
    if joins_rows and unplaced.any():
        points = plural(int(unplaced.sum()), "point")
        plot.note(f"Paths leave out {points} whose order is missing.")
        data = data[~unplaced]
    layer.data = data.sort_values("order", kind="stable").reset_index(drop=True)
    if type(geom).draw_panel is geom_point.draw_panel:
        # plotnine draws all the points of one shape before any of the next.
        geom.draw_panel = partial(draw_in_turn, params=geom.params)
