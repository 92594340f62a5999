"""These geoms draw calibrated axes, and their two relatives: rules and isolines."""

from typing import Any

import numpy as np
import pandas as pd
from matplotlib.ticker import MaxNLocator
from plotnine import geom_path
from plotnine.geoms.geom import geom

from ordplot.errors import check_choice
from ordplot.numerics.arrays import Array, divide
from ordplot.plot.geoms.geom_line_through import span_inside
from ordplot.plot.geoms.inks import LAYER_PARAMS, draw_lines, line_aesthetics, xy
from ordplot.plot.grammar.calibration import calibration
from ordplot.plot.grammar.view import NAMES, View
from ordplot.plot.labels.placer import Placer
from ordplot.plot.style.lettering import text_scale
from ordplot.plot.style.palette import COLUMN_INK

_SHORT_VECTOR = 1e-3  # of the panel; only an axis's direction should reach the scales
_ROUND_STEPS = [1, 2, 5, 10]
_TICK_RANGE = 0.49  # of an axis's length from its middle, so that no tick is on the border
_HALF_TICK = 0.008  # of the panel's width
_NAME_SIZE = 7.5
_VALUE_SIZE = 6

_ORIGIN = np.zeros(2)


class geom_axis(geom):
    """Draw an axis through the origin along b = (x, y), with ticks in the variable's own units.

    On a predictive axis the value v is at b·(v − center) / (spread·‖b‖²), and a point projected
    onto it reads its fitted value. On an interpolative one it is at b·(v − center) / spread, and
    the sum of a row's marks is its place. As ``geom_cols_axis`` in a `ggbiplot`, b, ``center``
    and ``spread`` come from the fit.

    Parameters
    ----------
    kind : {"predictive", "interpolative"}, default "predictive"
    ticks : int, default 5
        About how many.
    **kwargs
        Fixed values of the aesthetics below, and plotnine's layer arguments, such as ``position``,
        ``na_rm``, ``inherit_aes`` and ``show_legend``.

    Other Parameters
    ----------------
    x, y : aesthetics, required
    alpha : aesthetic, default 1
    color : aesthetic, default "#7B2339"
    linetype : aesthetic, default "solid"
    size : aesthetic, default 0.3
    label : aesthetic, default ""
    center : aesthetic, default 0.0
    spread : aesthetic, default 1.0

    Examples
    --------
    >>> fit = op.pca(op.datasets.load("us_arrests").iloc[:, :4], scale=True)
    >>> figure = (op.ggbiplot(fit) + op.geom_rows_point() + op.geom_cols_axis()).draw()
    """

    DEFAULT_AES = line_aesthetics(COLUMN_INK, 0.3) | {"label": "", "center": 0.0, "spread": 1.0}
    REQUIRED_AES = {"x", "y"}
    DEFAULT_PARAMS = LAYER_PARAMS | {"kind": "predictive", "ticks": 5}
    draw_legend = staticmethod(geom_path.draw_legend)
    shows_lengths, is_straight = False, True

    @property
    def _interpolative(self) -> bool:
        kind = check_choice("kind", self.params["kind"], ("predictive", "interpolative"))
        return bool(kind == "interpolative")

    def with_view(
        self, view: View, side: str, frame: pd.DataFrame
    ) -> tuple[pd.DataFrame, dict[str, str]]:
        """Add the calibration to the frame, with b too short to widen the panel."""
        b, center, spread = calibration(view, side, self._interpolative)
        shrink = divide(_SHORT_VECTOR * np.ptp(view.bounds), np.hypot(*b.T), 1)
        x, y = b.T * shrink
        # A value's place is proportional to b / spread, or to b / (spread·‖b‖²), and must stay.
        power = 1 if self._interpolative else -1
        spread = spread * shrink**power
        frame = frame.assign(_x=x, _y=y, _center=center, _spread=spread)
        mapping = {name: f"_{name}" for name in ("x", "y", "center", "spread")}
        return frame, mapping | {"label": NAMES}

    def _limits(self, row: pd.Series, span: tuple[float, float]) -> tuple[float, float]:
        """Give the lowest and highest values that the axis covers, less its center."""
        return span

    def draw_panel(self, data: pd.DataFrame, panel_params: Any, coord: Any, ax: Any) -> None:
        data = coord.transform(data, panel_params)
        for i, b in enumerate(xy(data)):
            row = data.iloc[i]
            divisor = row["spread"]
            if not self._interpolative:
                divisor = divisor * (b @ b)
            unit = divide(b, divisor)  # the step on the page for one unit of the variable
            span = span_inside(_ORIGIN, unit, panel_params)
            if span is None:
                continue

            low, high = self._limits(row, span)
            values = self._tick_values(low, high, row["center"])
            ends = np.outer((low, high), unit)
            ticks = np.outer(values - row["center"], unit)
            across = unit[::-1] * (1, -1) / np.hypot(*unit)
            lines, anchors = self._lines(ends, ticks, across, panel_params)
            artist = draw_lines(ax, lines, data.iloc[[i] * len(lines)], self.params)
            artist.is_axis = True  # so that labels keep off it, as they do off an arrow

            placer = Placer.of(ax)
            name_style = {
                "color": row["color"],
                "size": _NAME_SIZE * text_scale(),
                "weight": "bold",
            }
            value_style = {"color": row["color"], "size": _VALUE_SIZE * text_scale()}
            placer.add(ends[1], str(row["label"]), name_style, rank=-1, tail=ends[0], off_line=True)
            for anchor, value in zip(anchors, values, strict=True):
                placer.add(anchor, f"{value:z.6g}".replace("-", "−"), value_style, beside=True)

    def _tick_values(self, low: float, high: float, center: float) -> Array:
        """Choose round values between `center` + `low` and `center` + `high`."""
        locator = MaxNLocator(self.params["ticks"], steps=_ROUND_STEPS)
        values = np.asarray(locator.tick_values(low + center, high + center))
        from_middle = abs(values - center - (low + high) / 2)
        return values[from_middle <= _TICK_RANGE * (high - low)]

    def _lines(
        self, ends: Array, ticks: Array, across: Array, panel: Any
    ) -> tuple[list[Array], Any]:
        """Give the lines to draw, and the places that the ticks' values label."""
        half_tick = _HALF_TICK * abs(np.diff(panel.x.range)) * across
        strokes = [np.array([tick - half_tick, tick + half_tick]) for tick in ticks]
        return [ends, *strokes], ticks


class geom_rule(geom_axis):
    """Draw a `geom_axis` that runs only from the value ``low`` to ``high``.

    As ``geom_cols_rule`` in a `ggbiplot`, those are the extremes that the rows read on it, or
    for an interpolative rule the variable's own.

    Parameters
    ----------
    kind : {"predictive", "interpolative"}, default "predictive"
    ticks : int, default 5
        About how many.
    **kwargs
        Fixed values of the aesthetics below, and plotnine's layer arguments, such as ``position``,
        ``na_rm``, ``inherit_aes`` and ``show_legend``.

    Other Parameters
    ----------------
    x, y : aesthetics, required
    alpha : aesthetic, default 1
    color : aesthetic, default "#7B2339"
    linetype : aesthetic, default "solid"
    size : aesthetic, default 0.45
    label : aesthetic, default ""
    center : aesthetic, default 0.0
    spread : aesthetic, default 1.0
    low : aesthetic, default -inf
    high : aesthetic, default inf

    Examples
    --------
    >>> fit = op.pca(op.datasets.load("us_arrests").iloc[:, :4], scale=True)
    >>> figure = (op.ggbiplot(fit) + op.geom_rows_point() + op.geom_cols_rule()).draw()
    """

    DEFAULT_AES = geom_axis.DEFAULT_AES | {"low": -np.inf, "high": np.inf, "size": 0.45}

    def with_view(
        self, view: View, side: str, frame: pd.DataFrame
    ) -> tuple[pd.DataFrame, dict[str, str]]:
        """Add each rule's extreme values to the frame, and the places of its ends."""
        frame, mapping = super().with_view(view, side, frame)
        b, center, spread = calibration(view, side, self._interpolative)
        table = view.core.model.table
        if self._interpolative and side == "cols" and table is not None:
            values = table.to_frame().reindex(columns=frame.index).to_numpy()
        else:
            readers = view.points if side == "cols" else view.places("cols")
            values = center + spread * (readers @ b.T)
        limits = np.nan_to_num([values.min(axis=0), values.max(axis=0)])

        # The ends are mapped to positions so that the panel grows to hold them.
        divisor = spread
        if not self._interpolative:
            divisor = spread * np.sum(b**2, axis=1)
        multiples_of_b = divide(limits - center, divisor)
        low, high = limits
        xmin, xmax = multiples_of_b * b[:, 0]
        ymin, ymax = multiples_of_b * b[:, 1]
        ends = {"low": low, "high": high, "xmin": xmin, "xmax": xmax, "ymin": ymin, "ymax": ymax}
        frame = frame.assign(**{f"_{name}": column for name, column in ends.items()})
        return frame, mapping | {name: f"_{name}" for name in ends}

    def _limits(self, row: pd.Series, span: tuple[float, float]) -> tuple[float, float]:
        return max(span[0], row["low"] - row["center"]), min(span[1], row["high"] - row["center"])


class geom_isoline(geom_axis):
    """Draw lines of equal fitted value, square to a predictive `geom_axis` at each of its ticks.

    Parameters
    ----------
    ticks : int, default 5
        About how many.
    **kwargs
        Fixed values of the aesthetics below, and plotnine's layer arguments, such as ``position``,
        ``na_rm``, ``inherit_aes`` and ``show_legend``.

    Other Parameters
    ----------------
    kind : default "predictive"
    x, y : aesthetics, required
    alpha : aesthetic, default 1
    color : aesthetic, default "#7B2339"
    linetype : aesthetic, default "dashed"
    size : aesthetic, default 0.25
    label : aesthetic, default ""
    center : aesthetic, default 0.0
    spread : aesthetic, default 1.0

    Examples
    --------
    >>> fit = op.pca(op.datasets.load("us_arrests").iloc[:, :4], scale=True)
    >>> plot = op.ggbiplot(fit) + op.geom_cols_isoline(subset=["Murder"]) + op.geom_rows_point()
    >>> figure = plot.draw()
    """

    DEFAULT_AES = geom_axis.DEFAULT_AES | {"linetype": "dashed", "size": 0.25}

    def _lines(
        self, ends: Array, ticks: Array, across: Array, panel: Any
    ) -> tuple[list[Array], Any]:
        lines = []
        for tick in ticks:
            span = span_inside(tick, across, panel) or (0, 0)
            lines.append(tick + np.outer(span, across))
        just_inside_border = [0.97 * start + 0.03 * end for start, end in lines]
        return lines, just_inside_border
