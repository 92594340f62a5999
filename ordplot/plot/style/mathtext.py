"""Mathematics in a figure's text, for those who ask for it."""

import re
from collections.abc import Iterable
from typing import Any

import matplotlib as mpl
import numpy as np
from matplotlib.mathtext import MathTextParser
from matplotlib.text import Text
from plotnine import ggplot

from ordplot.errors import InputError

_DOLLAR = re.compile(r"(?<!\\)\$")


class mathtext:
    r"""Added to a plot, makes ``$…$`` mathematics in all its text.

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
        vars(plot)["_mathtext"] = True
        return plot


def has_mathtext(plot: ggplot) -> bool:
    """Whether `mathtext` was added to a plot."""
    return getattr(plot, "_mathtext", False)


def parsing_math(parse: bool) -> Any:
    """A context or decorator that settles whether the text made within it may hold mathematics."""
    return mpl.rc_context({"text.parse_math": parse})


def wrap_fixed_label(geom: Any) -> None:
    """plotnine's ``parse=True`` puts dollars around a mapped label, but fails on a fixed one."""
    if geom.params.get("parse") and "label" in geom.aes_params:
        label = geom.aes_params["label"]
        wrapped = f"${label}$" if np.ndim(label) == 0 else [f"${each}$" for each in label]
        geom.aes_params["label"] = wrapped
        geom.params.update(parse=False, wrapped=True)


def honor_parse(geom: Any) -> None:
    """Have a geom with ``parse=True`` draw mathematics, whatever the rest of its plot does."""
    if geom.params.get("parse") or geom.params.get("wrapped"):
        geom.draw_layer = parsing_math(True)(geom.draw_layer)


def formulas(text: Text) -> list[str]:
    """The parts of a text that matplotlib will set as mathematics."""
    if not text.get_parse_math() or text.get_usetex():
        return []
    return [part for line in text.get_text().split("\n") for part in _between_dollars(line)]


def _between_dollars(line: str) -> list[str]:
    parts = _DOLLAR.split(line)
    return parts[1::2] if len(parts) % 2 else []


def check_mathematics(texts: Iterable[Text]) -> None:
    """Refuse bad mathematics now, and not from deep inside the rendering."""
    for text in filter(formulas, texts):
        for line in filter(_between_dollars, text.get_text().split("\n")):
            try:
                MathTextParser("path").parse(line, prop=text.get_fontproperties())
            except ValueError as error:
                reason = str(error).strip().split("\n")[-1].split("Exception: ")[-1]
                raise InputError(
                    f"Cannot read the mathematics in {line!r}: {reason.split('  (at char')[0]}. "
                    r"Write TeX in a raw string, as in r'$\delta^{13}$C', and \$ for a dollar sign."
                ) from None
