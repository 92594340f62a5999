"""`geom_unit_circle` draws the circle on which perfectly shown standardised variables end."""

import numpy as np
import pandas as pd
from plotnine import aes, geom_path

from ordplot.errors import check_positive
from ordplot.inputs.hints import Setting
from ordplot.numerics.arrays import Array
from ordplot.numerics.shapes import ellipse
from ordplot.plot.geoms.inks import LAYER_PARAMS, FollowsView, line_aesthetics
from ordplot.plot.grammar.view import View

_OUTLINE_POINTS = 240  # enough to look smooth across a page


class geom_unit_circle(FollowsView, geom_path):
    """Show where a standardised variable would end if the plotted plane showed all of it.

    In a `ggbiplot` it follows the conference, the rotation and the stretch. With the inertia on
    the columns it is a circle, of radius sqrt(n − 1) for `pca`. Otherwise it is the ellipse with
    half-axes sqrt(n − 1)·d^(q − 1). Either way an arrow that goes a share s of the way to it has
    s² of its variance shown. In any other ggplot its radius is 1.

    Parameters
    ----------
    radius : float, optional
        A fixed radius in the plot's units.
    **kwargs
        Fixed values of the aesthetics below, and plotnine's layer arguments, such as ``position``,
        ``na_rm``, ``inherit_aes`` and ``show_legend``.

    Other Parameters
    ----------------
    lineend : default "butt"
    linejoin : default "round"
    arrow : default None
    alpha : aesthetic, default 1
    color : aesthetic, default "#9A9A9A"
    linetype : aesthetic, default "solid"
    size : aesthetic, default 0.35

    Examples
    --------
    >>> fit = op.pca(op.datasets.load("diabetes"), scale=True).confer_inertia("cols")
    >>> figure = (op.ggbiplot(fit) + op.geom_unit_circle() + op.geom_cols_vector()).draw()
    """

    DEFAULT_AES = line_aesthetics("#9A9A9A", 0.35)
    DEFAULT_PARAMS = LAYER_PARAMS | geom_path.DEFAULT_PARAMS
    is_guide = True

    def __init__(self, *, radius: float | None = None, **kwargs: Setting) -> None:
        size = 1 if radius is None else check_positive("radius", radius)
        self.follows_view = radius is None
        options = {"inherit_aes": False, "show_legend": False} | kwargs
        super().__init__(aes("x", "y"), _outline(size**2 * np.eye(2)), **options)

    def from_view(self, view: View) -> tuple[pd.DataFrame, dict[str, str]]:
        """Make the outline for this view."""
        shape = view.unit_shape()
        stretch = view.factors.get("vector", view.factors.get("gradient", 1))
        # A circle whose radius reads 1 on the columns' scale needs no explanation.
        reads_one = np.allclose(shape, stretch**2 * np.eye(2))
        if not reads_one:
            is_circle = np.allclose(shape, shape[0, 0] * np.eye(2))
            form = "circle" if is_circle else "grey ellipse"
            self.caption = f"The {form} is where a perfectly shown variable (correlation 1) ends."
        return _outline(shape), {}


def _outline(shape: Array) -> pd.DataFrame:
    """Trace the ellipse x′·shape⁻¹·x = 1 about the origin."""
    points = ellipse(np.zeros(2), shape, _OUTLINE_POINTS)
    return pd.DataFrame(points, columns=["x", "y"])
