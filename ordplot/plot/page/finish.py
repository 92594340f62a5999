"""What is done to every figure, of one plot or many, once plotnine has drawn it."""

import numpy as np
from matplotlib.backend_bases import FigureCanvasBase
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from matplotlib.text import Text

from ordplot.plot.internals.postscript import ImageMasker
from ordplot.plot.page.layout import settle
from ordplot.plot.style.fonts import add_fallback_fonts, silence_missing, warn_of_missing
from ordplot.plot.style.mathtext import check_mathematics


def finish(figure: Figure, *, show: bool) -> Figure:
    """The last steps for a whole figure."""
    if type(figure.canvas) is FigureCanvasBase:  # what matplotlib 3.11 leaves a closed figure
        FigureCanvasAgg(figure)
    make_printable(figure)
    settle(figure)
    if show:
        _show(figure)
    return figure


def make_printable(figure: Figure) -> None:
    """Settle the fonts, the mathematics and the images. It may be repeated as a figure grows."""
    texts = texts_of(figure)
    reported = vars(figure).setdefault("_missing_characters", set())
    if missing := add_fallback_fonts(texts) - reported:
        reported |= missing
        warn_of_missing(missing)
    silence_missing(texts, reported)
    check_mathematics(texts)
    if not any(isinstance(artist, ImageMasker) for artist in figure.artists):
        figure.add_artist(ImageMasker()).set_zorder(-np.inf)


def texts_of(figure: Figure) -> list[Text]:
    """Every text that may be printed. One hidden in a panel may be a label that awaits a place."""
    return [
        text
        for text in figure.findobj(Text)
        if text.get_text() and (text.get_visible() or text.axes is not None)
    ]


def _show(figure: Figure) -> None:
    import matplotlib.pyplot as plt

    # plotnine has closed the figure, and this gives it a window again.
    plt.figure(FigureClass=lambda **_: figure)  # type: ignore[arg-type]
    plt.show()
