"""`geom_text_radiate` writes labels that run outward from the tips of arrows."""

import pandas as pd

from ordplot.plot.geoms.geom_text_repel import geom_text_repel
from ordplot.plot.style.palette import COLUMN_INK

_MARGIN = 1.15  # of an arrow's length, where arrows alone set the range


class geom_text_radiate(geom_text_repel):
    """Write labels that continue the line from the origin through each (x, y), never upside down.

    Names of up to four letters stay level, as do those with no room on that line. An arrow that
    leaves the panel is named where it leaves. Otherwise they are placed as `geom_text_repel`
    places its own, and take the same arguments.

    Parameters
    ----------
    box : bool, default False
        Draw each label in a box, which ``fill``, ``label_size``, ``label_padding`` and
        ``boxstyle`` style as in plotnine's `geom_label`.
    parse : bool, default False
        The labels are mathematics, as in plotnine's `geom_text`.
    format_string : str, default None
        A template for the labels, such as ``"{:.1f}"``.
    **kwargs
        Fixed values of the aesthetics below, and plotnine's layer arguments, such as ``position``,
        ``na_rm``, ``inherit_aes`` and ``show_legend``.

    Other Parameters
    ----------------
    nudge_x : default 0
    nudge_y : default 0
    label_size : default 0.4
    label_padding : default 0.2
    boxstyle : default "round"
    label, x, y : aesthetics, required
    alpha : aesthetic, default 1
    color : aesthetic, default "#7B2339"
    fill : aesthetic, default "white"
    size : aesthetic, default 7.5
        The default follows the size of the theme's text.
    family : aesthetic, default None
    fontweight : aesthetic, default "normal"
    fontstyle : aesthetic, default "normal"
    priority : aesthetic, optional
        Which labels are kept first; by default, those furthest from the origin.

    Examples
    --------
    >>> from plotnine import aes, ggplot
    >>> fit = op.eigen(op.datasets.load("qs_kendall"))
    >>> plot = ggplot(fit.rows, aes("EV1", "EV2", label="name")) + op.geom_vector()
    >>> figure = (plot + op.geom_text_radiate()).draw()
    """

    DEFAULT_AES = geom_text_repel.DEFAULT_AES | {"color": COLUMN_INK, "size": 7.5}
    names_arrows = radiates = needs_plane = True

    def setup_data(self, data: pd.DataFrame) -> pd.DataFrame:
        data = super().setup_data(data)
        return data.assign(xend=_MARGIN * data["x"], yend=_MARGIN * data["y"])
