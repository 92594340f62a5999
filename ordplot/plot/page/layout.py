"""Laying a figure out once, in a way that no format or resolution can change."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import numpy as np
from matplotlib.backends.backend_agg import FigureCanvasAgg, RendererAgg
from matplotlib.figure import Figure
from matplotlib.layout_engine import LayoutEngine

from ordplot.plot.internals import forget_renderer
from ordplot.plot.labels.placer import Placer

_DPI = 300  # fine enough that hinting hardly changes the width of text
_ROUNDS = 4


class _Ruler(FigureCanvasAgg):
    """A canvas that measures text, and has no pixels to allocate."""

    def __init__(self, figure: Figure) -> None:
        super().__init__(figure)
        self._ruler = RendererAgg(1, 1, _DPI)

    def get_renderer(self) -> RendererAgg:
        return self._ruler


@contextmanager
def measuring(figure: Figure) -> Iterator[RendererAgg]:
    """A context in which the figure is measured as it would be printed."""
    canvas, dpi = figure.canvas, figure.dpi
    renderer = _Ruler(figure).get_renderer()
    figure.set_dpi(_DPI)
    forget_renderer(figure)
    try:
        yield renderer
    finally:
        figure.set_dpi(dpi)
        figure.set_canvas(canvas)
        forget_renderer(figure)


def add_caption(figure: Figure, caption: Any) -> None:
    """Have a `Caption` kept up to date as the figure is laid out."""
    vars(figure).setdefault("_captions", []).append(caption)


def add_axis_names(figure: Figure, names: Any) -> None:
    """Have a plot's `AxisNames` fitted to its panels as the figure is laid out."""
    vars(figure).setdefault("_axis_names", []).append(names)


def settle(figure: Figure) -> None:
    """Lay out, place the labels and write the captions, which can change the layout in turn."""
    engine, captions = figure.get_layout_engine(), vars(figure).get("_captions", [])
    if engine is None:
        return
    placers = [a for ax in figure.axes for a in ax.artists if isinstance(a, Placer)]
    with measuring(figure) as renderer:
        for placer in placers:
            placer.captioned = any(placer.ax in caption.plot.axs for caption in captions)
        for caption in captions:
            caption.update()
        for _ in range(_ROUNDS):
            engine.execute(figure)
            for placer in placers:
                placer.place(renderer)
            refitted = sum(names.fit() for names in vars(figure).get("_axis_names", []))
            rewritten = sum(caption.update() for caption in captions)
            if not refitted and not rewritten:
                break
    for caption in captions:
        caption.warn()
    figure.set_layout_engine(_Settled(engine, captions, figure.get_size_inches()))


class _Settled(LayoutEngine):
    """Leaves a figure as it is, unless it is resized."""

    _adjust_compatible, _colorbar_gridspec = True, False

    def __init__(self, engine: LayoutEngine, captions: list[Any], size: Any) -> None:
        super().__init__()
        self.engine, self.captions, self.size = engine, captions, size

    def execute(self, fig: Any) -> None:
        if np.allclose(fig.get_size_inches(), self.size, rtol=5e-3):
            return
        self.size = fig.get_size_inches()
        self.engine.execute(fig)
        for placer in fig.findobj(Placer):
            placer.place(fig.canvas.get_renderer() if hasattr(fig.canvas, "get_renderer") else None)
        if sum(caption.update() for caption in self.captions):
            self.engine.execute(fig)
