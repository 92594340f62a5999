"""This module lays a figure out once, in a way that no format or resolution can change."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import numpy as np
from matplotlib.backends.backend_agg import FigureCanvasAgg, RendererAgg
from matplotlib.figure import Figure
from matplotlib.layout_engine import LayoutEngine

from ordplot.plot.internals.figure_parts import PlainLayoutEngine, forget_renderer
from ordplot.plot.labels.placer import Placer
from ordplot.plot.page.caption import placers_in
from ordplot.plot.page.printable import make_printable
from ordplot.plot.page.record import record_of

_MEASURING_DPI = 300  # fine enough that hinting hardly changes the width of text
_MOST_ROUNDS = 4
_SIZE_TOLERANCE = 5e-3  # a relative change this small is rounding to pixels, and no resizing


class _MeasuringCanvas(FigureCanvasAgg):
    """This is a canvas that measures text, and has no pixels to allocate."""

    def __init__(self, figure: Figure) -> None:
        super().__init__(figure)
        self._one_pixel_renderer = RendererAgg(1, 1, _MEASURING_DPI)

    def get_renderer(self) -> RendererAgg:
        return self._one_pixel_renderer


@contextmanager
def measuring(figure: Figure) -> Iterator[RendererAgg]:
    """Lend a renderer that measures the figure as it would be printed."""
    canvas = figure.canvas
    dpi = figure.dpi
    renderer = _MeasuringCanvas(figure).get_renderer()
    figure.set_dpi(_MEASURING_DPI)
    forget_renderer(figure)
    try:
        yield renderer
    finally:
        figure.set_dpi(dpi)
        figure.set_canvas(canvas)
        forget_renderer(figure)


def lay_out(figure: Figure) -> None:
    """Lay a figure out, place its labels and write its captions, and then keep it so.

    A caption says which labels found room, and itself takes room from the panel. So the steps are
    repeated until nothing changes.
    """
    engine = figure.get_layout_engine()
    if engine is None:
        return
    record = record_of(figure)
    _finish_panels(figure, engine)
    placers = placers_in(figure.axes)
    with measuring(figure) as renderer:
        for placer in placers:
            placer.captioned = any(placer.ax in caption.axes for caption in record.captions)
        _update_captions(figure)
        for _ in range(_MOST_ROUNDS):
            _arrange(figure, engine)
            for placer in placers:
                placer.place(renderer)
            names_changed = [names.fit() for names in record.axis_names]
            captions_changed = _update_captions(figure)
            if not any(names_changed) and not captions_changed:
                break
    for caption in record.captions:
        caption.warn_of_left_out()
    figure.set_layout_engine(_FrozenLayout(engine, figure.get_size_inches()))


def _arrange(figure: Figure, engine: LayoutEngine) -> None:
    """Lay out the panels, and then the insets in them."""
    engine.execute(figure)
    for place_inset in record_of(figure).insets:
        place_inset()


def _finish_panels(figure: Figure, engine: LayoutEngine) -> None:
    """Draw the marks that wait for their panel's size. A panel's may bring an inset that waits."""
    record = record_of(figure)
    while record.unfinished:
        with measuring(figure):
            _update_captions(figure)
            _arrange(figure, engine)
        waiting, record.unfinished = record.unfinished, []
        for draw_marks in waiting:
            draw_marks()
        make_printable(figure)


def _update_captions(figure: Figure) -> bool:
    """Bring every caption up to date, and tell whether any changed."""
    changes = [caption.update() for caption in record_of(figure).captions]
    return any(changes)


class _FrozenLayout(PlainLayoutEngine):
    """This is a layout engine that leaves a figure as it is, unless it is resized."""

    def __init__(self, engine: LayoutEngine, size: Any) -> None:
        super().__init__()
        self.engine = engine
        self.size = size

    def execute(self, fig: Any) -> None:
        if np.allclose(fig.get_size_inches(), self.size, rtol=_SIZE_TOLERANCE):
            return
        self.size = fig.get_size_inches()
        _arrange(fig, self.engine)
        for placer in fig.findobj(Placer):
            has_renderer = hasattr(fig.canvas, "get_renderer")  # those of PDF and SVG have none
            placer.place(fig.canvas.get_renderer() if has_renderer else None)
        if _update_captions(fig):
            _arrange(fig, self.engine)
