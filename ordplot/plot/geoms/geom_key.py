"""The key to a figure's kinds of mark is drawn as one more of plotnine's legends."""

from dataclasses import dataclass
from typing import Any

import pandas as pd
from matplotlib.lines import Line2D
from plotnine import aes
from plotnine.geoms.geom import geom

from ordplot.plot.internals import SIZE_FACTOR
from ordplot.plot.style.palette import to_grey

ARROW = "→"  # the shape of an entry that stands for arrows
_KEY_PADDING = 2  # points around a marker
_ARROW_ENDS = (0.08, 0.78)  # as shares of the key's width; the head reaches further


@dataclass(frozen=True)
class Entry:
    """An entry is one line of the key: the name of a kind of mark, and how that mark looks."""

    name: str
    shape: str  # one of matplotlib's markers, or `ARROW`
    color: str
    size: float = 1.6
    hollow: bool = False
    is_plain_row: bool = False  # Points of rows need no key where they are the only points.


class geom_key(geom):
    """This layer draws nothing in the panel, and a legend with a line for each entry.

    Its one aesthetic, ``key``, is the position of an entry. Of entries with the same name, the
    last is drawn.
    """

    DEFAULT_AES = {"key": 0}
    DEFAULT_PARAMS = {"stat": "identity", "position": "identity", "na_rm": False}

    def __init__(self, entries: list[Entry], greyscale: bool) -> None:
        by_name = {entry.name: entry for entry in entries}
        self.entries = list(by_name.values())
        self.greyscale = greyscale
        names = list(by_name)
        frame = pd.DataFrame({"_kind": pd.Categorical(names, categories=names)})
        super().__init__(aes(key="_kind"), frame, inherit_aes=False)

    def draw_panel(self, data: pd.DataFrame, panel_params: Any, coord: Any, ax: Any) -> None:
        pass

    @staticmethod
    def legend_key_size(data: Any, min_size: Any, lyr: Any) -> Any:
        entry = lyr.geom.entries[int(data["key"])]
        needed = entry.size * SIZE_FACTOR + _KEY_PADDING
        return max(min_size[0], needed), max(min_size[1], needed)

    @staticmethod
    def draw_legend(data: Any, da: Any, lyr: Any) -> Any:
        """Draw one entry's mark in `da`, the drawing area that plotnine gives to its key."""
        entry = lyr.geom.entries[int(data["key"])]
        ink = to_grey(entry.color) if lyr.geom.greyscale else entry.color
        style: dict[str, Any] = {
            "color": ink,
            "markeredgecolor": ink,
            "markerfacecolor": "white" if entry.hollow else ink,
            "markeredgewidth": 0.7,
        }
        middle = da.height / 2
        if entry.shape == ARROW:
            ends = [share * da.width for share in _ARROW_ENDS]
            head: dict[str, Any] = {"marker": ">", "markevery": [1], "markersize": 2.4}
            mark = Line2D(ends, [middle, middle], linewidth=0.8, **head, **style)
        else:
            size = entry.size * SIZE_FACTOR
            mark = Line2D([da.width / 2], [middle], marker=entry.shape, markersize=size, **style)
        da.add_artist(mark)
        return da
