"""Drawing a plot for the page."""

import re
from typing import Any

from ordplot.errors import collected
from ordplot.plot.page.export import render
from ordplot.report.blocks import Download, Figure
from ordplot.report.topic import Topic

_WIDE = 160.0  # millimetres: a page's text
_NARROW = 89.0  # a journal's column
_NOT_XML = re.compile(rb"[\x00-\x08\x0b\x0c\x0e-\x1f]")
# A hundredth of a point is finer than any printer, and the digits past it are a third of a file.
_SHAPES = re.compile(rb'(?<=<path d=")[^"]*|<use xlink:href="#\w+" x="[^"]*" y="[^"]*"')
_FINE_DIGITS = re.compile(rb"(\.\d\d)\d+")


def figure(name: str, title: str, caption: str, plot: Any) -> Figure:
    """Draw a plot as SVG, in a column's width."""
    return Figure(title, caption, _svg(name, plot, _NARROW, 250))


def map_figure(topic: Topic, name: str, title: str, caption: str, plot: Any) -> Figure:
    """Draw a plot of the fit's own space as SVG, in a page's width and again in a phone's."""
    with collected():  # a figure that leaves labels out says so itself
        narrow = None if topic.is_crowded else _svg(name, plot, _NARROW, 160)
    return Figure(title, caption, _svg(name, plot, _WIDE, 180), narrow, wide=True)


def _svg(name: str, plot: Any, width: float, dpi: float) -> Download:
    """Render a plot as a compact SVG file. `dpi` is for any layer that is drawn as pixels."""
    # One control character in a label would make a browser refuse the whole image.
    content = _NOT_XML.sub(b" ", render(plot, "svg", width, None, dpi))
    content = _SHAPES.sub(lambda tag: _FINE_DIGITS.sub(rb"\1", tag[0]), content)
    return Download(f"{name}.svg", content, "image/svg+xml")
