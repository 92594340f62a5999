"""This module saves a figure at a journal's width."""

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
from plotnine.composition import Compose

from ordplot.errors import InputError, check_choice, check_positive
from ordplot.files.writing import PathLike, destination, write_whole
from ordplot.inputs.hints import Drawable
from ordplot.plot.geoms.geom_cloud import DENSE
from ordplot.plot.page.composition import draw_composition
from ordplot.plot.page.flatten import flatten_transparency
from ordplot.plot.page.laid_out_plot import working_copy
from ordplot.plot.page.panels import Page, sheet_of
from ordplot.plot.page.printable import texts_of
from ordplot.plot.page.sizing import chosen_size, greatest_height, natural_height, sized
from ordplot.plot.page.trimming import content_band
from ordplot.plot.style.font_files import embedding_settings

WIDTHS = {"single": 89.0, "double": 183.0}  # millimetres: a journal's columns
FORMATS = ("pdf", "svg", "eps", "png", "tif", "tiff")
_RASTER_FORMATS = ("png", "tif", "tiff")
_VECTOR_DPI = 72  # vector formats count in points
_MM_PER_INCH = 25.4
# A length outside these was probably meant as inches or as pixels.
_LEAST_MM = 20
_MOST_MM = 1500
_MOST_PIXELS = 250e6  # a gigabyte of memory
_PIXEL_EXCESS = 1e-6  # keeps a whole number of pixels from being rounded down
_SEAM_WIDTH = 0.3  # points
_PNG_COMPRESSION = 3  # the default level is slow, and saves only a fifth
_SAVING_SETTINGS: Any = {
    "text.parse_math": False,
    "svg.fonttype": "none",  # text stays text
    "svg.hashsalt": "ordplot",  # the same ids every time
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
    """Write a plot or a page of plots as PDF, SVG, EPS, PNG or TIFF, by the path's suffix.

    Text keeps its size in points and stays editable, layers of over 5,000 marks are rasterised
    inside vector files, and the same plot gives the same bytes. EPS has no transparency, so there
    colours are blended with white. Fonts are embedded as Type 42, or as Type 3 if one of them, such
    as Noto Sans CJK, cannot be. The file is written whole or not at all.

    Parameters
    ----------
    plot : ggplot, composition or Page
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
        suffixes = ", ".join(f".{name}" for name in FORMATS)
        raise InputError(f"Cannot tell the format of {path}. End it in {suffixes}.")
    return write_whole(path, render(plot, kind, width, height, dpi))


def render(plot: Any, kind: str, width: str | float, height: float | None, dpi: float) -> bytes:
    """Draw a plot as the bytes of a file of one of the `FORMATS`. The sizes are as in `save`."""
    if not isinstance(plot, ggplot | Compose | Page):
        raise InputError(f"save takes a plot, not {type(plot).__name__}. Try op.biplot(fit).")
    if isinstance(width, str):
        check_choice("width", width, WIDTHS)
        width = WIDTHS[width]
    width_inches = _inches("width", width)
    height_inches = None if height is None else _inches("height", height)
    square_inches = width_inches * (height_inches or width_inches)
    if square_inches * check_positive("dpi", dpi) ** 2 > _MOST_PIXELS:
        raise InputError("That is over 250 million pixels. Lower the dpi or the size.")

    with mpl.rc_context(_SAVING_SETTINGS):
        figure, band = _drawn(plot, width_inches, height_inches)
        if kind in _RASTER_FORMATS:
            figure.set_dpi(dpi)
            band = _in_whole_pixels(band, dpi)
        else:
            figure.set_dpi(_VECTOR_DPI)
        figure.set_layout_engine(None)
        _rasterize_dense_layers(figure)
        _close_seams(figure)
        if kind == "eps":
            flatten_transparency(figure)
        with mpl.rc_context(embedding_settings(texts_of(figure))):
            return _encoded(figure, kind, dpi, band)


def _inches(name: str, millimetres: Any) -> float:
    """Check a length in millimetres, and convert it."""
    if not _LEAST_MM <= check_positive(name, millimetres) <= _MOST_MM:
        raise InputError(
            f"{name} is in millimetres, from {_LEAST_MM} to {_MOST_MM:,}, not {millimetres!r}."
        )
    return float(millimetres) / _MM_PER_INCH


def _drawn(plot: Any, width: float, height: float | None) -> tuple[Figure, Bbox]:
    """Draw a plot or a page at a size in inches, and return the figure and the part to keep."""
    if isinstance(plot, ggplot):
        drawn_height = height or min(natural_height(plot, width), greatest_height(plot))
        copy = working_copy(plot)
        copy.theme = copy.theme + sized(width, drawn_height)
        figure = copy.draw()
        return figure, figure.bbox_inches.frozen() if height else content_band(figure)

    size = sheet_of(plot).size if isinstance(plot, Page) else chosen_size(plot)
    if size and not height:  # A page keeps the shape that the user gave it.
        height = width * size[1] / size[0]
    if isinstance(plot, Page):
        figure = sheet_of(plot).draw_at(width, height)
    else:
        figure = draw_composition(plot, width, height)
    return figure, figure.bbox_inches.frozen()


def _in_whole_pixels(band: Bbox, dpi: float) -> Bbox:
    """Round a box's size to the nearest pixel, where matplotlib would round it down."""
    pixels = np.round(np.multiply(band.size, dpi))
    size = (pixels + _PIXEL_EXCESS) / dpi
    return Bbox(np.array([band.p0, band.p0 + size]))


def _rasterize_dense_layers(figure: Figure) -> None:
    for ax in figure.axes:
        for layer in ax.collections:
            n_points = len(np.atleast_2d(layer.get_offsets()))
            if max(n_points, len(layer.get_paths())) > DENSE:
                layer.set_rasterized(True)


def _close_seams(figure: Figure) -> None:
    """Outline the rectangles of each colour bar, or a viewer shows white lines between them."""
    for bar in figure.findobj(PolyCollection):
        if bar.axes is None:
            bar.set(edgecolor="face", linewidth=_SEAM_WIDTH)


def _encoded(figure: Figure, kind: str, dpi: float, band: Bbox) -> bytes:
    """Write a part of a figure in a format, with no date, so that the bytes are repeatable."""

    def saved(file_format: str, **options: Any) -> bytes:
        buffer = BytesIO()
        figure.savefig(buffer, format=file_format, dpi=dpi, bbox_inches=band, **options)
        return buffer.getvalue()

    if kind in _UNDATED:
        return saved(kind, metadata=_UNDATED[kind])
    if kind == "eps":
        return re.sub(rb"%%CreationDate: .*\n", b"", saved("eps"), count=1)
    if kind == "png":
        return saved("png", pil_kwargs={"compress_level": _PNG_COMPRESSION})
    return _as_tiff(saved("png", pil_kwargs={"compress_level": 0}), dpi)


def _as_tiff(png: bytes, dpi: float) -> bytes:
    """Convert a PNG to the TIFF that journals ask for: RGB, with no alpha channel."""
    from PIL import Image

    image = Image.open(BytesIO(png)).convert("RGB")
    # In memory, libtiff leaves a padding byte as it finds it. In a file that byte is zero.
    with TemporaryFile() as file:
        image.save(file, "TIFF", compression="tiff_lzw", dpi=(dpi, dpi))
        file.seek(0)
        return file.read()
