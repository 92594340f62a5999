"""Labels that keep clear of each other and of what is drawn."""

from typing import Any

import numpy as np
import pandas as pd
from plotnine import geom_text
from plotnine.geoms.geom import geom

from ordplot.plot.geoms.inks import LAYER_PARAMS, rgba
from ordplot.plot.labels.placer import MOST_LABELS, Placer
from ordplot.plot.palette import TEXT_INK


class geom_text_repel(geom):
    """Level labels near their points, off other labels, points, arrows and the panel's edge.

    They are placed when the figure is drawn, together with the labels of all other layers, and
    one that had to move away gets a thin leader. If they cannot all fit (a layer shows at most
    600 in a panel), those of highest ``priority`` stay, and a note and a warning count the rest.

    Parameters
    ----------
    box : bool
        Draw each label in a white box.
    **kwargs
        Aesthetics (``label``, ``color``, ``alpha``, ``size``, ``family``, ``fontweight``,
        ``fontstyle``, and ``priority``, which by default is the distance from the origin) and
        plotnine's layer arguments.

    Examples
    --------
    >>> from plotnine import aes, geom_point, ggplot
    >>> states = op.datasets.load("us_arrests").reset_index()
    >>> plot = ggplot(states, aes("lon", "lat", label="state")) + geom_point()
    >>> figure = (plot + op.geom_text_repel()).draw()
    """

    DEFAULT_AES = {
        "alpha": 1,
        "color": TEXT_INK,
        "size": 7,
        "family": None,
        "fontweight": "normal",
        "fontstyle": "normal",
        "priority": np.nan,
    }
    REQUIRED_AES = {"x", "y", "label"}
    DEFAULT_PARAMS = LAYER_PARAMS | {"box": False}
    _radiates = False

    @staticmethod
    def draw_legend(data: Any, da: Any, lyr: Any) -> Any:
        return geom_text.draw_legend({**data, "angle": 0}, da, lyr)

    def draw_panel(self, data: pd.DataFrame, panel_params: Any, coord: Any, ax: Any) -> None:
        data = coord.transform(data, panel_params)
        data = data[data["label"].astype(str).str.strip() != ""]
        importance = data["priority"].astype(float).fillna(np.hypot(data["x"], data["y"]))
        kept = data.iloc[np.argsort(-importance.to_numpy(), kind="stable")[:MOST_LABELS]]
        placer = Placer.of(ax)
        placer.never_made += len(data) - len(kept)
        inks = rgba(kept["color"], kept["alpha"])
        for rank, (row, ink) in enumerate(zip(kept.to_dict("records"), inks)):
            style = {"size": row["size"], "weight": row["fontweight"], "style": row["fontstyle"]}
            if isinstance(row["family"], str):
                style["family"] = row["family"]
            if self.params["box"]:
                style["bbox"] = {"boxstyle": "round,pad=0.2", "fc": "white", "ec": ink, "lw": 0.4}
            style |= {"color": tuple(ink), "radiates": self._radiates, "rank": rank / len(kept)}
            placer.add(row["x"], row["y"], str(row["label"]), **style)
