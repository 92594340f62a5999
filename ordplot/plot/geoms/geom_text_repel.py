"""`geom_text_repel` writes labels that keep clear of each other and of what is drawn."""

from textwrap import fill
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.patches import Rectangle
from plotnine import aes, geom_text
from plotnine.geoms.geom import geom

from ordplot.errors import InputError
from ordplot.inputs.hints import Setting, TableLike
from ordplot.numerics.arrays import Array
from ordplot.plot.geoms.inks import LAYER_PARAMS, rgba, scales_of, with_defaults, xy
from ordplot.plot.labels.label import LEADING, Tally, Turn
from ordplot.plot.labels.placer import MOST_LABELS, Placer
from ordplot.plot.style.lettering import text_scale
from ordplot.plot.style.palette import TEXT_INK
from ordplot.remedies import Option

_PLACING_ARGUMENTS = ("ha", "va", "hjust", "vjust", "angle")
_SHORTEST_LINE = 18  # letters, for a name that is broken

_LONG = 24  # letters; a longer name breaks at its spaces


class geom_text_repel(geom):
    """Write level labels near their points, off other labels, points, arrows and the panel's edge.

    They are placed when the figure is drawn, together with the labels of all other layers. One
    that had to move away gets a short leader that crosses no text and no other
    leader, and one that lies over marks gets a halo. Long ones break at spaces. If they cannot all
    be placed so (a layer offers a panel at most 600), those of highest ``priority`` stay, and a
    warning counts the rest, as does the caption of an ordplot figure.

    Parameters
    ----------
    box : bool, default False
        Draw each label in a box, which ``fill``, ``label_size``, ``label_padding`` and
        ``boxstyle`` style as in plotnine's `geom_label`.
    nudge_x : float, default 0
        Where, in the data's units, each label would best be from its point.
    nudge_y : float, default 0
        Where, in the data's units, each label would best be from its point.
    parse : bool, default False
        The labels are mathematics, as in plotnine's `geom_text`.
    format_string : str, default None
        A template for the labels, such as ``"{:.1f}"``.
    **kwargs
        Fixed values of the aesthetics below, and plotnine's layer arguments, such as ``position``,
        ``na_rm``, ``inherit_aes`` and ``show_legend``.

    Other Parameters
    ----------------
    label_size : default 0.4
    label_padding : default 0.2
    boxstyle : default "round"
    label, x, y : aesthetics, required
    alpha : aesthetic, default 1
    color : aesthetic, default "#222222"
    fill : aesthetic, default "white"
    size : aesthetic, default 7
        The default follows the size of the theme's text.
    family : aesthetic, default None
    fontweight : aesthetic, default "normal"
    fontstyle : aesthetic, default "normal"
    priority : aesthetic, optional
        Which labels are kept first; by default, those furthest from the origin.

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
        "fill": "white",
        "size": 7,
        "family": None,
        "fontweight": "normal",
        "fontstyle": "normal",
        "priority": np.nan,
    }
    REQUIRED_AES = {"x", "y", "label"}
    DEFAULT_PARAMS = LAYER_PARAMS | {
        "box": False,
        "nudge_x": 0,
        "nudge_y": 0,
        "parse": False,
        "format_string": None,
        "label_size": 0.4,
        "label_padding": 0.2,
        "boxstyle": "round",
    }
    names_arrows = radiates = beside = False
    tally: Tally | None = None

    def __init__(
        self, mapping: aes | None = None, data: TableLike | None = None, **kwargs: Setting
    ) -> None:
        for name in _PLACING_ARGUMENTS:
            if name in kwargs:
                raise InputError(
                    "These labels choose their own place and angle, so ",
                    Option(name),
                    " has no use. Give ",
                    Option("nudge_x"),
                    " and ",
                    Option("nudge_y"),
                    ", or set it in geom_rows_text or geom_cols_text.",
                )
        if "fill" in kwargs:  # a fill would not show without a box
            kwargs.setdefault("box", True)
        super().__init__(mapping, data, **kwargs)

    @staticmethod
    def draw_legend(data: Any, da: Any, lyr: Any) -> Any:
        if lyr.geom.params["box"]:
            da.add_artist(Rectangle((0, 0), da.width, da.height, fc=data["fill"], lw=0))
        return geom_text.draw_legend({**data, "angle": 0}, da, lyr)

    def setup_data(self, data: pd.DataFrame) -> pd.DataFrame:
        with_defaults(self, size=self.DEFAULT_AES["size"] * text_scale())
        return data[data["label"].notna()] if "label" in data else data

    def _words(self, label: Any) -> str:
        """Format a label, and break it into two or three lines if it is long."""
        words = (self.params["format_string"] or "{}").format(label)
        if self.params["parse"]:
            return f"${words}$" if words.strip() else words
        if len(words) <= _LONG or "\n" in words or "$" in words:
            return words
        # Each width has a few letters to spare, since lines break only at spaces.
        for_two_lines = min(len(words) // 2 + 3, _LONG)
        for_three_lines = len(words) // 3 + 4
        width = max(_SHORTEST_LINE, for_two_lines, for_three_lines)
        return fill(words, width, break_long_words=False, break_on_hyphens=False)

    def _nudged(self, data: pd.DataFrame, panel: Any, coord: Any) -> Array:
        """Give the places to which the nudges, in the units of the data, move the labels."""
        moved = data[["x", "y"]].copy()
        for name, scale in scales_of(panel):
            if nudge := self.params[f"nudge_{name}"]:
                moved[name] = scale.transform(scale.inverse(moved[name]) + nudge)
        return xy(coord.transform(moved, panel))

    def _wishes(self, data: pd.DataFrame, panel: Any, coord: Any) -> list[Array | None]:
        """Give the place where each label should be, or None where it is free to choose."""
        if self.params["nudge_x"] or self.params["nudge_y"]:
            return list(self._nudged(data, panel, coord))
        return [None] * len(data)

    def _tally(self, n: int) -> Tally:
        """Give the layer's tally. A layer that the user added gets one when it is first drawn."""
        if self.tally is None:
            if n <= LEADING:
                turn = Turn.BY_NAME  # so few were probably picked by hand
            elif self.names_arrows:
                turn = Turn.LEADING_COLUMNS
            else:
                turn = Turn.ROWS
            self.tally = Tally(turn)
        return self.tally

    def _style(self, row: dict[Any, Any], ink: Array) -> dict[str, Any]:
        """Translate one label's aesthetics into the properties of matplotlib's text."""
        style = {
            "size": row["size"],
            "weight": row["fontweight"],
            "style": row["fontstyle"],
            "color": tuple(ink),
        }
        if isinstance(row["family"], str):
            style["family"] = row["family"]
        if self.params["box"]:
            style["bbox"] = {
                "boxstyle": f"{self.params['boxstyle']},pad={self.params['label_padding']}",
                "fc": row["fill"],
                "ec": ink,
                "lw": self.params["label_size"],
            }
        return style

    def draw_panel(self, data: pd.DataFrame, panel_params: Any, coord: Any, ax: Any) -> None:
        data = data[data["label"].astype(str).str.strip() != ""]
        tally = self._tally(len(data))
        placer = Placer.of(ax)
        if placer.magnifies:  # Its few labels must not lose their places to those out of view.
            places = coord.transform(data[["x", "y"]].copy(), panel_params)
            in_view = places["x"].between(*panel_params.x.range)
            data = data[in_view & places["y"].between(*panel_params.y.range)]
        if tally.order is None:
            from_origin = np.hypot(data["x"], data["y"])
            importance = data["priority"].astype(float).fillna(from_origin)
        else:
            importance = -data["element"].map(tally.order)
        best_first = np.argsort(-importance.to_numpy(), kind="stable")
        kept = data.iloc[best_first[:MOST_LABELS]]
        if not placer.magnifies:
            tally.never_made += len(data) - len(kept)

        anchors = xy(coord.transform(kept[["x", "y"]].copy(), panel_params))
        wishes = self._wishes(kept, panel_params, coord)
        inks = rgba(kept["color"], kept["alpha"])
        names_columns = "element" in kept
        for i, row in enumerate(kept.to_dict("records")):
            key: Any = int(row["element"]) if names_columns else (row["label"], *anchors[i])
            placer.add(
                anchors[i],
                self._words(row["label"]),
                self._style(row, inks[i]),
                tally=tally,
                rank=i if tally.order is None else tally.order[key],
                key=key,
                tail=(0, 0) if self.names_arrows else None,
                radiates=self.radiates,
                beside=self.beside or names_columns,
                wish=wishes[i],
            )
