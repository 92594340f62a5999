"""`geom_interpolation` shows how adding vectors places a new row."""

from typing import Any

import numpy as np
import pandas as pd

from ordplot.errors import InputError, listing
from ordplot.inputs.hints import Setting, Values
from ordplot.ordination.ordination import with_side
from ordplot.ordination.side import Side
from ordplot.plot.geoms.geom_vector import geom_vector
from ordplot.plot.geoms.inks import xy
from ordplot.plot.grammar.calibration import calibration
from ordplot.plot.grammar.view import View
from ordplot.plot.labels.placer import Placer
from ordplot.plot.style.lettering import text_scale
from ordplot.plot.style.palette import TEXT_INK

_MOST_NAMED_STEPS = 30  # Beyond these, the steps of a chain are too short to carry a name.


class geom_interpolation(geom_vector):
    """Draw one arrow for each variable of a row, head to tail, ending where that row belongs.

    Each is the variable's interpolative vector times its centred, scaled value, so the chain
    ends where `Ordination.supplement_rows` would put the row. It needs a `ggbiplot` of a `pca` or
    an `svd`.

    Parameters
    ----------
    values : dict or Series
        The row, in the variables' own units.
    head : float, default 4.5
        The length of the arrowhead in points; 0 for none.
    arrow : plotnine.arrow, default None
        The head as plotnine describes it, in place of `head`.
    **kwargs
        Fixed values of the aesthetics below, and plotnine's layer arguments, such as ``position``,
        ``na_rm``, ``inherit_aes`` and ``show_legend``.

    Other Parameters
    ----------------
    alpha : aesthetic, default 1
    color : aesthetic, default "#222222"
    linetype : aesthetic, default "solid"
    size : aesthetic, default 0.45

    Examples
    --------
    >>> table = op.datasets.load("us_arrests").iloc[:, :4]
    >>> figure = (op.biplot(op.pca(table)) + op.geom_interpolation(table.loc["Nevada"])).draw()
    """

    DEFAULT_AES = geom_vector.DEFAULT_AES | {"color": TEXT_INK, "label": ""}

    def __init__(self, values: Values, **kwargs: Setting) -> None:
        self.values = pd.Series(values)
        super().__init__(None, None, **{"inherit_aes": False} | kwargs)

    def from_view(self, view: View) -> tuple[pd.DataFrame, dict[str, str]]:
        """Make the chain of arrows from all fitted variables, whether they are shown or not."""
        model = view.core.model
        model.require_collected("geom_interpolation")
        if model.table is None or not model.geometry.interpolates:
            raise InputError(f"This fit ({model.title}) is no sum of vectors. Use pca or svd.")
        fitted_columns = Side().extended(view.core.cols.blocks[0])
        unfiltered = View(with_side(view.fit, "cols", fitted_columns), view.plane, 1)
        b, center, spread = calibration(unfiltered, "cols", interpolative=True)

        values = model.table.conform(self.values, "pairwise").dense().raw[0]
        if np.isnan(values).any():
            absent = listing(model.table.variables[np.isnan(values)])
            raise InputError(f"A sum of vectors needs every variable. Give a value of {absent}.")
        standardised = (values - center) / spread
        steps = b * standardised[:, None]
        tips = np.cumsum(steps, axis=0)
        frame = pd.DataFrame(np.hstack([tips, tips - steps]), columns=["x", "y", "xend", "yend"])
        frame["label"] = model.table.variables
        return frame, {name: name for name in frame}

    def draw_panel(self, data: pd.DataFrame, panel_params: Any, coord: Any, ax: Any) -> None:
        super().draw_panel(data.copy(), panel_params, coord, ax)
        data = coord.transform(data, panel_params)
        middles = (xy(data) + xy(data, "xend", "yend")) / 2
        lengths = np.linalg.norm(xy(data) - xy(data, "xend", "yend"), axis=1)
        longest = np.argsort(-lengths, kind="stable")[:_MOST_NAMED_STEPS]
        for step in np.sort(longest):
            style = {"size": 6.5 * text_scale(), "color": data["color"].iloc[step]}
            Placer.of(ax).add(middles[step], str(data["label"].iloc[step]), style, beside=True)
