"""This module makes sure that a drawn figure's text and images can be printed in every format."""

import numpy as np
from matplotlib.figure import Figure
from matplotlib.text import Text

from ordplot.plot.internals.figure_parts import silence_glyph_warnings
from ordplot.plot.internals.postscript import ImageMasker
from ordplot.plot.page.record import record_of
from ordplot.plot.style.fonts import add_fallback_fonts, warn_of_missing
from ordplot.plot.style.mathtext import check_mathematics


def make_printable(figure: Figure) -> None:
    """Find fonts for the text, check its mathematics, and let images have holes in PostScript.

    It may be called again when more has been drawn on the figure.
    """
    texts = texts_of(figure)
    record = record_of(figure)
    newly_missing = add_fallback_fonts(texts) - record.missing_characters
    if newly_missing:
        record.missing_characters |= newly_missing
        warn_of_missing(newly_missing)
    for text in texts:
        missing = record.missing_characters.intersection(text.get_text())
        if missing:
            silence_glyph_warnings(text, missing)

    check_mathematics(texts)

    if not any(isinstance(artist, ImageMasker) for artist in figure.artists):
        masker = figure.add_artist(ImageMasker())
        masker.set_zorder(-np.inf)


def texts_of(figure: Figure) -> list[Text]:
    """List every text that may be printed. One hidden in a panel may be a label yet to place."""
    return [
        text
        for text in figure.findobj(Text)
        if text.get_text() and (text.get_visible() or text.axes is not None)
    ]
