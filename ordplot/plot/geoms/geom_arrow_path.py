"""`geom_arrow_path` draws an arrow from each stop of a group to its next."""

from numbers import Real
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.colors import to_hex

from ordplot.plot.geoms.geom_text_repel import geom_text_repel
from ordplot.plot.geoms.geom_vector import geom_vector
from ordplot.plot.geoms.inks import LAYER_PARAMS, darkened, line_aesthetics, rgba, xy
from ordplot.plot.labels.label import Tally, Turn
from ordplot.plot.style.lettering import text_scale
from ordplot.plot.style.palette import ROW_INK

_START_DIAMETER = 3.4  # points
_LABEL_SIZE = 6.5  # points, at the theme's default size


class geom_arrow_path(geom_vector):
    """This joins the lines of each group by arrows, with a dot at the first. It may name them."""

    DEFAULT_AES = line_aesthetics(ROW_INK, 0.45) | {"label": None}
    DEFAULT_PARAMS = LAYER_PARAMS | {"head": 4.5, "arrow": None}
    needs_plane = False
    shows_lengths = False
    _names: geom_text_repel | None = None

    def setup_data(self, data: pd.DataFrame) -> pd.DataFrame:
        return data

    def draw_panel(self, data: pd.DataFrame, panel_params: Any, coord: Any, ax: Any) -> None:
        before = data.groupby("group")[["x", "y"]].shift()
        is_start = before["x"].isna()
        steps = data.assign(xend=before["x"], yend=before["y"])[~is_start]
        if len(steps):
            super().draw_panel(steps, panel_params, coord, ax)

        starts = data[is_start]
        ax.scatter(
            *xy(coord.transform(starts[["x", "y"]].copy(), panel_params)).T,
            s=_START_DIAMETER**2,
            color=rgba(starts["color"], starts["alpha"]),
            linewidths=0,
            zorder=self.params["zorder"],
        )
        if data["label"].notna().any():
            self._name_stops(data[data["label"].notna()], panel_params, coord, ax)

    def _name_stops(self, stops: pd.DataFrame, panel_params: Any, coord: Any, ax: Any) -> None:
        """Offer the stops' labels to the panel. A path's two ends come first."""
        if self._names is None:
            self._names = geom_text_repel()
            self._names.beside = True
            self._names.tally = Tally(Turn.ROWS, asked=False, noun="stops", finished=True)
            self._names.tally.is_counted = True
        groups = stops.groupby("group")
        is_end = (groups.cumcount() == 0) | (groups.cumcount(ascending=False) == 0)
        style = geom_text_repel.DEFAULT_AES | {"size": _LABEL_SIZE * text_scale()}
        inks = [to_hex(ink) for ink in darkened(rgba(stops["color"], 1))]
        labels = stops[["x", "y"]].assign(**style | {"color": inks})
        labels["label"] = stops["label"].astype(object).map(_in_short)
        from_origin = np.hypot(stops["x"], stops["y"])
        labels["priority"] = from_origin + is_end * from_origin.max()
        self._names.draw_panel(labels, panel_params, coord, ax)


def _in_short(value: Any) -> str:
    """Write a number without needless digits, and a date without its midnight."""
    if isinstance(value, Real) and not isinstance(value, bool):
        return f"{value:.10g}".replace("-", "−")
    if isinstance(value, pd.Timestamp) and value == value.normalize():
        return f"{value:%Y-%m-%d}"
    return str(value)
