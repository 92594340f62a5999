"""The key to a figure's kinds of mark, as one more of plotnine's legends."""

from dataclasses import dataclass
from typing import Any

import pandas as pd
from matplotlib.lines import Line2D
from plotnine import aes
from plotnine.geoms.geom import geom

from ordplot.plot.geoms.inks import LAYER_PARAMS
from ordplot.plot.internals import SIZE_FACTOR
from ordplot.plot.style.palette import to_grey

ARROW = "→"


@dataclass(frozen=True)
class Entry:
    """A kind of mark: one of matplotlib's markers, or `ARROW`."""

    name: str
    shape: str
    color: str
    size: float = 1.6
    hollow: bool = False


class geom_key(geom):
    """Draws nothing in the panel."""

    DEFAULT_AES = {"key": 0}
    DEFAULT_PARAMS = LAYER_PARAMS

    def __init__(self, entries: list[Entry], greyscale: bool) -> None:
        self.entries, self.greyscale = (
            list({entry.name: entry for entry in entries}.values()),
            greyscale,
        )
        names = [entry.name for entry in self.entries]
        frame = pd.DataFrame({"_kind": pd.Categorical(names, names)})
        super().__init__(aes(key="_kind"), frame, inherit_aes=False)

    def draw_panel(self, data: pd.DataFrame, panel_params: Any, coord: Any, ax: Any) -> None:
        pass

    @staticmethod
    def legend_key_size(data: Any, min_size: Any, lyr: Any) -> Any:
        across = lyr.geom.entries[int(data["key"])].size * SIZE_FACTOR + 2
        return max(min_size[0], across), max(min_size[1], across)

    @staticmethod
    def draw_legend(data: Any, da: Any, lyr: Any) -> Any:
        entry, middle = lyr.geom.entries[int(data["key"])], da.height / 2
        ink = to_grey(entry.color) if lyr.geom.greyscale else entry.color
        style: dict[str, Any] = {
            "color": ink,
            "mec": ink,
            "mfc": "white" if entry.hollow else ink,
            "mew": 0.7,
        }
        if entry.shape == ARROW:
            ends = [0.08 * da.width, 0.78 * da.width]
            style |= {"marker": ">", "markevery": [1], "ms": 2.4, "lw": 0.8}
            da.add_artist(Line2D(ends, [middle, middle], **style))
        else:
            size = entry.size * SIZE_FACTOR
            da.add_artist(Line2D([da.width / 2], [middle], marker=entry.shape, ms=size, **style))
        return da
