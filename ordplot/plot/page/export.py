"""Saving a figure at a journal's width."""

import re
from io import BytesIO
from pathlib import Path
from tempfile import TemporaryFile
from typing import Any

import matplotlib as mpl
import numpy as np
from matplotlib.collections import PolyCollection
from matplotlib.figure import Figure
from matplotlib.transforms import Bbox
from plotnine import ggplot

from ordplot.errors import InputError, check_choice, check_positive, collected
from ordplot.files.writing import PathLike, destination, write_whole
from ordplot.inputs.hints import Drawable
from ordplot.plot.geoms.geom_cloud import DENSE
from ordplot.plot.page.composition import resized
from ordplot.plot.page.finish import texts_of
from ordplot.plot.page.flatten import flatten_transparency
from ordplot.plot.page.sizing import content_band, greatest_height, natural_height, spare_height
from ordplot.plot.style.fonts import font_types

WIDTHS = {"single": 89.0, "double": 183.0}
FORMATS = ("pdf", "svg", "eps", "png", "tif", "tiff")
_MM = 25.4
_MOST_PIXELS = 250e6
_RC: Any = {
    "text.parse_math": False,
    "svg.fonttype": "none",
    "svg.hashsalt": "ordplot",
    "savefig.bbox": "standard",
}
_UNDATED: dict[str, Any] = {"pdf": {"CreationDate": None}, "svg": {"Date": None}}


def save(
    plot: Drawable,
    path: PathLike,
    *,
    width: str | float = "double",
    height: float | None = None,
    dpi: float = 300,
) -> Path:
    """Write a plot or a composition as PDF, SVG, EPS, PNG or TIFF, by the path's suffix.

    Text keeps its size in points and stays editable, layers of over 5,000 marks are rasterised
    inside vector files, and the same plot gives the same bytes. EPS has no transparency, so there
    colours are blended with white. Fonts are embedded as Type 42, or as Type 3 if one of them, such
    as Noto Sans CJK, cannot be. The file is written whole or not at all.

    Parameters
    ----------
    plot : ggplot or composition
    path : path
    width : {"single", "double"} or float
        89 mm, 183 mm, or a number of millimetres.
    height : float, optional
        In millimetres. By default, what the panels need at that width, up to a journal's page
        of 247 mm. Give it for a poster, or for a list of names that is too long for a page.
    dpi : float
        The resolution of PNG and TIFF, and of rasterised layers.

    Returns
    -------
    pathlib.Path

    Examples
    --------
    >>> plot = op.monoplot(op.datasets.load("qs_kendall"))
    >>> op.save(plot, "monoplot.pdf", width="single").name
    'monoplot.pdf'
    """
    if hasattr(path, "draw"):
        raise InputError("The plot comes first, and then the path: op.save(plot, path).")
    kind = destination(path).suffix.lower().lstrip(".")
    if kind not in FORMATS:
        raise InputError(f"Cannot tell the format of {path}. End it in .{', .'.join(FORMATS)}.")
    return write_whole(path, render(plot, kind, width, height, dpi))


def _inches(name: str, millimetres: Any) -> float:
    if not 20 <= check_positive(name, millimetres) <= 1500:
        raise InputError(f"{name} is in millimetres, from 20 to 1,500, not {millimetres!r}.")
    return float(millimetres) / _MM


def render(plot: Any, kind: str, width: str | float, height: float | None, dpi: float) -> bytes:
    """The bytes of the file."""
    if not hasattr(plot, "draw") or not (isinstance(plot, ggplot) or hasattr(plot, "items")):
        raise InputError(f"save takes a plot, not {type(plot).__name__}. Try op.biplot(fit).")
    if isinstance(width, str):
        check_choice("width", width, WIDTHS)
    across = _inches("width", WIDTHS[width] if isinstance(width, str) else width)
    down = None if height is None else _inches("height", height)
    if across * (down or across) * check_positive("dpi", dpi) ** 2 > _MOST_PIXELS:
        raise InputError("That is over 250 million pixels. Lower the dpi or the size.")
    with mpl.rc_context(_RC):
        figure, band = _drawn(plot, across, down)
        figure.set_dpi(dpi if (raster := kind in ("png", "tif", "tiff")) else 72)
        if raster:  # whole pixels, where matplotlib would round down
            size = (np.round(np.multiply(band.size, dpi)) + 1e-6) / dpi
            band = Bbox(np.array([band.p0, band.p0 + size]))
        figure.set_layout_engine(None)
        for layer in (c for ax in figure.axes for c in ax.collections):
            if max(len(np.atleast_2d(layer.get_offsets())), len(layer.get_paths())) > DENSE:
                layer.set_rasterized(True)
        for bar in figure.findobj(lambda a: isinstance(a, PolyCollection) and a.axes is None):
            bar.set(edgecolor="face", linewidth=0.3)  # or a viewer shows seams in a colour bar
        if kind == "eps":
            flatten_transparency(figure)
        with mpl.rc_context(font_types(texts_of(figure))):
            return _encoded(figure, kind, dpi, band)


def _sized(plot: Any, width: float, height: float) -> Figure:
    return resized(plot, (width, height)).draw()


def _drawn(plot: Any, width: float, height: float | None) -> tuple[Figure, Bbox]:
    """The figure, and the part of it to keep."""
    if height is not None:
        return _sized(plot, width, height), Bbox.from_bounds(0, 0, width, height)
    height = natural_height(plot, width)
    # Stacked plots shrink together, so taking one plot's spare height away leaves it some.
    for _ in range(0 if isinstance(plot, ggplot) else 4):
        with collected():  # a trial
            height -= (spare := spare_height(_sized(plot, width, height)))
        if spare < 0.1:
            break
    figure = _sized(plot, width, min(height, greatest_height(plot)))
    return figure, content_band(figure)


def _encoded(figure: Figure, kind: str, dpi: float, band: Bbox) -> bytes:
    buffer = BytesIO()
    tiff = kind.startswith("tif")
    options: dict[str, Any] = {"metadata": _UNDATED[kind]} if kind in _UNDATED else {}
    if tiff or kind == "png":  # the default level is slow, and saves only a fifth
        options["pil_kwargs"] = {"compress_level": 0 if tiff else 3}
    figure.savefig(buffer, format="png" if tiff else kind, dpi=dpi, bbox_inches=band, **options)
    if tiff:  # journals ask for RGB with no alpha channel
        from PIL import Image

        # In memory, libtiff leaves a padding byte as it finds it. In a file that byte is zero.
        with TemporaryFile() as file:
            image = Image.open(buffer).convert("RGB")
            image.save(file, "TIFF", compression="tiff_lzw", dpi=(dpi, dpi))
            file.seek(0)
            return file.read()
    content = buffer.getvalue()
    return re.sub(rb"%%CreationDate: .*\n", b"", content, count=1) if kind == "eps" else content
