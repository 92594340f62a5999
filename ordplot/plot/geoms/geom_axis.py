"""Calibrated axes, and their two relatives: rules and isolines."""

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

_ORIGIN = np.zeros(2)


class geom_axis(geom):
    """An axis through the origin along b = (x, y), with ticks in the variable's own units.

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
        """The calibration, with b shortened so that it does not widen the panel."""
        b, center, spread = calibration(view, side, self._interpolative)
        shrink = divide(1e-3 * np.ptp(view.bounds), np.hypot(*b.T), 1)
        x, y = b.T * shrink
        spread = spread * shrink ** (1 if self._interpolative else -1)
        columns = {"x": x, "y": y, "center": center, "spread": spread}
        frame = frame.assign(**{f"_{name}": values for name, values in columns.items()})
        return frame, {name: f"_{name}" for name in columns} | {"label": NAMES}

    def _limits(self, row: pd.Series, span: tuple[float, float]) -> tuple[float, float]:
        """The values that the axis covers, less its center."""
        return span

    def draw_panel(self, data: pd.DataFrame, panel_params: Any, coord: Any, ax: Any) -> None:
        data = coord.transform(data, panel_params)
        for i, b in enumerate(xy(data)):
            row = data.iloc[i]
            unit = divide(b, row["spread"] * (1 if self._interpolative else b @ b))  # one unit of v
            if (span := span_inside(_ORIGIN, unit, panel_params)) is None:
                continue
            low, high = self._limits(row, span)
            locator = MaxNLocator(self.params["ticks"], steps=[1, 2, 5, 10])
            values = np.asarray(locator.tick_values(low + row["center"], high + row["center"]))
            values = values[abs(values - row["center"] - (low + high) / 2) <= 0.49 * (high - low)]
            marks = np.outer(values - row["center"], unit)
            across = unit[::-1] * (1, -1) / np.hypot(*unit)
            lines, named = self._draw(np.outer((low, high), unit), marks, across, panel_params)
            draw_lines(ax, lines, data.iloc[[i] * len(lines)], self.params).is_axis = True
            placer, ink, scale = Placer.of(ax), {"color": row["color"]}, text_scale()
            name = ink | {"size": 7.5 * scale, "weight": "bold"}
            placer.add(high * unit, str(row["label"]), name, rank=-1, tail=low * unit)
            for place, value in zip(named, values, strict=True):
                placer.add(place, f"{value + 0:.6g}", ink | {"size": 6 * scale}, beside=True)

    def _draw(
        self, ends: Array, marks: Array, across: Array, panel: Any
    ) -> tuple[list[Array], Any]:
        """The lines, and the places that the values label."""
        tick = 0.008 * abs(np.diff(panel.x.range)) * across
        return [ends, *(np.array([mark - tick, mark + tick]) for mark in marks)], marks


class geom_rule(geom_axis):
    """A `geom_axis` that runs only from the value ``low`` to ``high``.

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
        frame, mapping = super().with_view(view, side, frame)
        b, center, spread = calibration(view, side, self._interpolative)
        others = view.points if side == "cols" else view.places("cols")
        values, table = center + spread * (others @ b.T), view.core.model.table
        if self._interpolative and side == "cols" and table is not None:
            values = table.to_frame().reindex(columns=frame.index).to_numpy()
        limits = np.nan_to_num([values.min(axis=0), values.max(axis=0)])
        along = divide(
            limits - center, spread * (1 if self._interpolative else np.sum(b**2, axis=1))
        )
        ends = dict(zip(("low", "high"), limits, strict=True))
        ends |= dict(
            zip(("xmin", "xmax", "ymin", "ymax"), [*along * b[:, 0], *along * b[:, 1]], strict=True)
        )  # to fit the panel
        frame = frame.assign(**{f"_{name}": values for name, values in ends.items()})
        return frame, mapping | {name: f"_{name}" for name in ends}

    def _limits(self, row: pd.Series, span: tuple[float, float]) -> tuple[float, float]:
        return max(span[0], row["low"] - row["center"]), min(span[1], row["high"] - row["center"])


class geom_isoline(geom_axis):
    """Lines of equal fitted value, square to a predictive `geom_axis` at each of its ticks.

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

    def _draw(
        self, ends: Array, marks: Array, across: Array, panel: Any
    ) -> tuple[list[Array], Any]:
        lines = [
            mark + np.outer(span_inside(mark, across, panel) or (0, 0), across) for mark in marks
        ]
        return lines, [0.97 * line[0] + 0.03 * line[1] for line in lines]
