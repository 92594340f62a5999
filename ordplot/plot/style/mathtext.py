"""This module draws mathematics in a figure's text, for those who ask for it."""

import re
from collections.abc import Iterable
from typing import Any

import matplotlib as mpl
import numpy as np
from matplotlib.mathtext import MathTextParser
from matplotlib.text import Text
from plotnine import ggplot

from ordplot.errors import InputError
from ordplot.remedies import Step

_DOLLAR = re.compile(r"(?<!\\)\$")  # one that no backslash escapes
_FLAG = "ordplot_mathtext"  # the attribute that marks a plot, which may be a plain ggplot


class mathtext:
    r"""When added to a plot, this makes ``$…$`` mathematics in all its text.

    Without it text stays as typed, so that a column named ``cost ($) in $1,000`` is safe. The
    notation is matplotlib's subset of TeX, and ``\$`` is then a dollar sign. Use ``&`` to add it
    to every plot of a composition. For one layer of text alone, give that layer ``parse=True``.

    Examples
    --------
    >>> from plotnine import labs
    >>> plot = op.biplot(op.pca(op.datasets.load("diabetes"), scale=True))
    >>> figure = (plot + labs(title=r"$\delta^{13}$C, $R^2$ = 0.8") + op.mathtext()).draw()
    """

    def __radd__(self, plot: Any) -> Any:
        if not isinstance(plot, ggplot):
            return NotImplemented
        allow_mathtext(plot)
        return plot


def allow_mathtext(plot: ggplot) -> None:
    """Mark a plot as one whose text may hold mathematics."""
    setattr(plot, _FLAG, True)


def has_mathtext(plot: ggplot) -> bool:
    """Tell whether a plot's text may hold mathematics."""
    return getattr(plot, _FLAG, False)


def parsing_math(parse: bool) -> Any:
    """Make a context, or a decorator, that settles whether new text may hold mathematics."""
    return mpl.rc_context({"text.parse_math": parse})


def wrap_fixed_label(geom: Any) -> None:
    """Put dollars around the fixed label of a geom that has ``parse=True``.

    plotnine does so for a mapped label, but fails on a fixed one.
    """
    if not geom.params.get("parse") or "label" not in geom.aes_params:
        return
    label = geom.aes_params["label"]
    if np.ndim(label) == 0:
        geom.aes_params["label"] = f"${label}$"
    else:
        geom.aes_params["label"] = [f"${each}$" for each in label]
    geom.params.update(parse=False, wrapped=True)


def honor_parse(geom: Any) -> None:
    """Have a geom with ``parse=True`` draw mathematics, whatever the rest of its plot does."""
    if geom.params.get("parse") or geom.params.get("wrapped"):
        geom.draw_layer = parsing_math(True)(geom.draw_layer)


def formulas(text: Text) -> list[str]:
    """List the parts of a text that matplotlib will set as mathematics."""
    if not text.get_parse_math() or text.get_usetex():
        return []
    parts = []
    for line in text.get_text().split("\n"):
        parts.extend(_between_dollars(line))
    return parts


def _between_dollars(line: str) -> list[str]:
    """List the formulas of a line. It has none if a dollar sign lacks its partner."""
    parts = _DOLLAR.split(line)
    n_dollars = len(parts) - 1
    if n_dollars % 2:
        return []
    return parts[1::2]


def check_mathematics(texts: Iterable[Text]) -> None:
    """Refuse bad mathematics now, and not from deep inside the rendering."""
    for text in texts:
        if not formulas(text):
            continue
        for line in text.get_text().split("\n"):
            if _between_dollars(line):
                _check_line(line, text)


def _check_line(line: str, text: Text) -> None:
    try:
        MathTextParser("path").parse(line, prop=text.get_fontproperties())
    except ValueError as error:
        # The message ends in a line like "ParseException: Unknown symbol  (at char 0), …".
        last_line = str(error).strip().split("\n")[-1]
        reason = last_line.split("Exception: ")[-1].split("  (at char")[0]
        raise InputError(
            f"Cannot read the mathematics in {line!r}: {reason}. Write TeX ",
            Step.QUOTE_TEX,
            r", and \$ for a dollar sign.",
        ) from None
