"""This module shows a page in a notebook or a window, and saves it as plotnine's own would be."""

import os
import sys
from base64 import b64encode
from io import BytesIO
from typing import Any

import matplotlib as mpl
from matplotlib.figure import Figure
from plotnine.options import get_option

_MIME_TYPES = {
    "png": "image/png",
    "jpeg": "image/jpeg",
    "svg": "image/svg+xml",
    "pdf": "application/pdf",
}
_RETINA = 2  # pixels of the image to each of the screen
_QUARTO_COLUMN = 672  # pixels: Quarto's 7 inches, past which it cuts an image of a stated size


class Displayed:
    """This mixin shows and saves whatever `draw` gives, at the size that it has."""

    def draw(self, *, show: bool = False) -> Figure:
        """Draw the figure."""
        raise NotImplementedError

    def save(
        self, filename: Any, format: str | None = None, dpi: float | None = None, **kwargs: Any
    ) -> None:
        """Write the figure as plotnine writes a composition. `ordplot.save` does more for print."""
        self.draw().savefig(filename, format=format, dpi=dpi or "figure")

    def show(self) -> None:
        """Show the figure in the notebook, or else in a window."""
        if "inline" in mpl.get_backend() or _is_in_quarto():
            from IPython.display import display

            data, metadata = self._repr_mimebundle_()
            display(data, metadata=metadata, raw=True)
        else:
            self.draw(show=True)

    def _repr_mimebundle_(self, include: Any = None, exclude: Any = None) -> Any:
        asked = _notebook_format()
        kind = {"retina": "png", "jpg": "jpeg"}.get(asked, asked)
        figure = self.draw()
        buffer = BytesIO()
        figure.savefig(buffer, format=kind, dpi=figure.dpi * (_RETINA if asked == "retina" else 1))

        mime_type = _MIME_TYPES[kind]
        if kind == "svg":
            return {mime_type: buffer.getvalue().decode()}, {}
        size = figure.get_size_inches() * figure.dpi
        if _is_in_quarto():
            size *= min(_QUARTO_COLUMN / size[0], 1)
        shown = {} if kind == "pdf" else {"width": round(size[0]), "height": round(size[1])}
        return {mime_type: b64encode(buffer.getvalue()).decode()}, {mime_type: shown}


def _is_in_quarto() -> bool:
    return "QUARTO_FIG_WIDTH" in os.environ


def _notebook_format() -> str:
    """Give the format that plotnine's options or the notebook ask for."""
    shell = getattr(sys.modules.get("IPython"), "get_ipython", lambda: None)()
    of_notebook = shell and shell.config.InlineBackend.get("figure_format")
    return str(get_option("figure_format") or of_notebook or "retina").lower()
