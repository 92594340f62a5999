"""This module reaches the private parts of matplotlib's texts and layout engines."""

import warnings
from collections.abc import Iterable
from functools import partial
from typing import Any

from matplotlib.figure import Figure
from matplotlib.layout_engine import LayoutEngine
from matplotlib.text import Text

_GLYPH_LOADERS = ("draw", "_get_layout")  # the methods of a Text that look its characters up


class PlainLayoutEngine(LayoutEngine):
    """This is a base for layout engines, with the two flags that matplotlib requires of each."""

    _adjust_compatible = True
    _colorbar_gridspec = False


def forget_renderer(figure: Figure) -> None:
    """Make texts and colour bars forget the resolution at which they were last measured."""
    for artist in figure.findobj():
        state = vars(artist)
        if "_renderer" in state:
            state["_renderer"] = None
        if "_dpi_corrected" in state:
            state["_dpi_corrected"] = False


def silence_glyph_warnings(text: Text, characters: Iterable[str]) -> None:
    """Keep matplotlib from warning of these characters when it measures or draws this text.

    A figure may be rendered long after it is made, so the filter goes with the text. The
    process's own filters stay as they are, and other figures still get their warnings.
    """
    codes = "|".join(str(ord(character)) for character in characters)
    for method in _GLYPH_LOADERS:
        setattr(text, method, partial(_call_quietly, text, method, codes))


def _call_quietly(text: Text, method: str, codes: str, *args: Any, **options: Any) -> Any:
    original = getattr(type(text), method)
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", rf"Glyph ({codes}) \(", UserWarning)
        return original(text, *args, **options)
