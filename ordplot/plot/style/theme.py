"""This module holds the theme, and the marks that tell its defaults from the user's choices."""

from collections import UserList
from functools import cache
from typing import Any, NamedTuple

from plotnine import (
    element_blank,
    element_line,
    element_rect,
    element_text,
    theme,
    theme_bw,
    theme_get,
)
from plotnine.options import get_option

from ordplot.plot.style.default_scales import PaletteScales
from ordplot.plot.style.lettering import BASE_SIZE
from ordplot.plot.style.palette import TEXT_INK

THEME_SIZE = (5.6, 4.0)  # inches
PLOTNINE_SIZE = (6.4, 4.8)
_FRAME_INK = "#444444"


@cache
def _families() -> UserList[str]:
    """List the default fonts: the one that journals ask for, then one with many glyphs.

    The result is no plain list, since plotnine would give one font of a list to each strip or key.
    """
    from matplotlib.font_manager import fontManager

    installed = {font.name for font in fontManager.ttflist}
    preferred = [name for name in ("Arial", "Liberation Sans") if name in installed]
    return UserList([*preferred[:1], "DejaVu Sans"])


class DefaultSize(NamedTuple):
    """This is a figure's size in inches, marked as ordplot's suggestion and not the user's choice.

    A finished figure adds ``theme(figure_size=DefaultSize(5, 4))``. A composition may then take
    another size, whereas it keeps one that was given as a plain tuple.
    """

    width: float
    height: float


class DefaultSide(str):
    """This marks a side for the legends as the theme's suggestion and not the user's choice."""


class theme_biplot(theme_bw):
    """This is a plain theme for print, which brings a colour-blind-safe palette with it.

    Parameters
    ----------
    base_size : float
        The size of titles in points. Tick labels are four fifths of it, and the labels in the
        panel follow it too, so 16 suits a slide.
    base_family : str, optional
        The font. By default Arial or its twin Liberation Sans, or else DejaVu Sans.
    greyscale : bool
        Use no colour. In ordplot's figures whatever is mapped to colour is then also mapped to
        shape and line type.

    Examples
    --------
    >>> fit = op.pca(op.datasets.load("diabetes"), scale=True)
    >>> plot = op.biplot(fit, color="group") + op.theme_biplot(greyscale=True)
    """

    def __init__(
        self, base_size: float = 9, base_family: str | None = None, *, greyscale: bool = False
    ) -> None:
        family: Any = base_family or _families()
        super().__init__(base_size, family)
        self.greyscale = greyscale
        self += theme(
            text=element_text(color=TEXT_INK),
            axis_text=element_text(color=_FRAME_INK),
            axis_ticks=element_line(color=_FRAME_INK, size=0.5),
            axis_ticks_minor=element_blank(),
            axis_title_x=element_text(margin={"t": 4, "unit": "pt"}),
            axis_title_y=element_text(margin={"r": 4, "unit": "pt"}),
            panel_border=element_rect(color=_FRAME_INK, size=0.6),
            panel_grid_major=element_blank(),
            panel_grid_minor=element_blank(),
            legend_position=DefaultSide("right"),
            legend_key=element_rect(fill="none", color="none"),
            legend_key_size=1.25 * base_size,
            legend_key_spacing_y=1,
            legend_box_spacing=0.015,
            legend_text=element_text(margin={"l": 2, "unit": "pt"}),
            legend_title=element_text(size=0.9 * base_size, margin={"b": 3, "r": 4, "unit": "pt"}),
            strip_background=element_rect(fill="#F0F0F0", color=_FRAME_INK, size=0.6),
            plot_title=element_text(size=1.1 * base_size, ha="left"),
            plot_subtitle=element_text(size=0.9 * base_size, ha="left"),
            plot_caption=element_text(color="#555555", size=0.75 * base_size, ha="left", ma="left"),
            plot_caption_position="plot",
            plot_tag=element_text(weight="bold"),
            figure_size=THEME_SIZE,
            dpi=120,
        )

    def __radd__(self, other: Any) -> Any:
        if hasattr(other, "scales"):  # a plot, and not another theme
            if not isinstance(other.scales, PaletteScales):
                other.scales = PaletteScales(other.scales)
            other.scales.greyscale = self.greyscale
        return super().__radd__(other)


def default_theme() -> theme:
    """Give the theme of a new figure: the one given to `theme_set`, or else ordplot's."""
    return theme_biplot() if get_option("current_theme") is None else theme_get()


def text_style(settings: theme, element: str) -> dict[str, Any]:
    """Give the font and colour of one of a theme's texts, as matplotlib's properties."""
    defaults = {"family": _families(), "size": BASE_SIZE, "weight": "normal", "color": TEXT_INK}
    style = {name: settings.getp((element, name), value) for name, value in defaults.items()}
    family = style["family"]
    return style | {"family": [family] if isinstance(family, str) else list(family)}
