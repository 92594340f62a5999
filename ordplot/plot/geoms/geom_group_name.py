"""`geom_group_name` writes a group's name on its points."""

from typing import Any

import pandas as pd

from ordplot.numerics.arrays import Array
from ordplot.plot.geoms.geom_text_repel import geom_text_repel
from ordplot.plot.geoms.inks import darkened, with_defaults
from ordplot.plot.labels.label import Tally, Turn

_CROWD = 30  # points; the name of a smaller group would hide too much of it
_MANY_GROUPS = 12
_SIZE_OF_MANY = 6.2  # points
_BACKING = {"boxstyle": "round,pad=0.15", "fc": (1, 1, 1, 0.82), "lw": 0}


class geom_group_name(geom_text_repel):
    """This is bold text in a darker shade of the group's colour, on a pale ground."""

    DEFAULT_AES = geom_text_repel.DEFAULT_AES | {"size": 7.5, "fontweight": "bold"}
    replaces_legend = True

    def setup_data(self, data: pd.DataFrame) -> pd.DataFrame:
        if "label" in data and data["label"].nunique() > _MANY_GROUPS:
            with_defaults(self, size=_SIZE_OF_MANY)
        return super().setup_data(data)

    def _tally(self, n: int) -> Tally:
        if self.tally is None:
            self.tally = Tally(Turn.BY_NAME, noun="groups")
        return self.tally

    def _wishes(self, data: pd.DataFrame, panel: Any, coord: Any) -> list[Array | None]:
        is_nudged = self.params["nudge_x"] or self.params["nudge_y"]
        places = zip(self._nudged(data, panel, coord), data["members"], strict=True)
        return [place if is_nudged or members > _CROWD else None for place, members in places]

    def _style(self, row: dict[Any, Any], ink: Array) -> dict[str, Any]:
        if "color" not in self.aes_params:
            ink = darkened(ink)
        backing = {"bbox": _BACKING} if row["members"] > _CROWD else {}
        return backing | super()._style(row, ink)
