"""`animate` turns the history of a t-SNE fit into a film."""

from base64 import b64encode
from dataclasses import dataclass, field
from io import BytesIO
from pathlib import Path
from typing import Any

import numpy as np
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.text import Text
from plotnine import aes, geom_point, labs, theme

from ordplot.errors import InputError, check_positive
from ordplot.files.writing import PathLike, write_whole
from ordplot.inputs.hints import Style
from ordplot.numerics.arrays import Array
from ordplot.ordination.ordination import Ordination, core_of, require_fit
from ordplot.plot.drawing.ggbiplot import Axes, ggbiplot
from ordplot.plot.figures.marks import point_style, row_marks, row_values
from ordplot.plot.geoms.geom_cloud import geom_cloud
from ordplot.plot.geoms.inks import with_defaults
from ordplot.plot.grammar.rarity import CROWDED, mixed_order, rarity, rarity_note
from ordplot.plot.grammar.spelling import either_spelling
from ordplot.plot.grammar.view import MEASURES
from ordplot.remedies import Option

_LAST_PAUSE = 2000  # milliseconds, for which the finished map stays before the film repeats


@dataclass(frozen=True)
class Animation:
    """This is a GIF from `animate`, which plays in a notebook.

    Examples
    --------
    >>> fit = op.tsne(op.datasets.load("voting"), max_iter=20, history=10)
    >>> op.animate(fit).save("history.gif").name
    'history.gif'
    """

    _gif: bytes = field(repr=False)

    def save(self, path: PathLike) -> Path:
        """Write the GIF."""
        if Path(path).suffix.lower() != ".gif":
            raise InputError(f"An animation is saved as a GIF. End {path} in .gif.")
        return write_whole(path, self._gif)

    def _repr_html_(self) -> str:
        source = f"data:image/gif;base64,{b64encode(self._gif).decode()}"
        return f'<img alt="t-SNE iterations" src="{source}">'


def kept_search(fit: Ordination) -> Any:
    """Return the `Search` of a fit that kept maps of its iterations, or else None."""
    search = core_of(fit).model.search
    return None if search is None or search.maps is None else search


def history_frames(fit: Ordination, plane: list[int]) -> Array:
    """Return the shown rows' kept maps, turned as the fit is and each spread like the last."""
    if (search := kept_search(fit)) is None:
        raise InputError(
            "This fit kept no maps of its iterations. Use op.tsne(…, ",
            Option("history", True),
            ").",
        )
    core = core_of(fit)
    if len(core.rows.blocks) > 1:
        raise InputError("Supplementary rows have no history. Use the fit from before they came.")
    maps = (search.maps @ core.basis.turn)[:, :, plane]
    return zoomed(maps if core.rows.keep is None else maps[:, core.rows.keep])


def zoomed(maps: Array) -> Array:
    """Move and scale each of a series of maps so that it just fits in the range of the last."""
    low = maps.min(axis=1, keepdims=True)
    high = maps.max(axis=1, keepdims=True)
    extent = high - low
    middle = (low + high) / 2
    zoom = (extent[-1] / np.maximum(extent, 1e-300)).min(axis=2, keepdims=True)
    return (maps - middle) * zoom + middle[-1]


def _drawing_order(fit: Ordination, color: str | None, n: int) -> tuple[Array, str | None]:
    """Return the rows from the lowest to the topmost, as `biplot` stacks them, and a caption."""
    if n <= CROWDED or color is None or color in MEASURES:
        return np.arange(n), None
    values = row_values(fit, color)
    heights = rarity(values)
    return mixed_order(heights), rarity_note(values) if heights.any() else None


@either_spelling
def animate(
    fit: Ordination, *, color: Style = None, axes: Axes = (1, 2), fps: float = 12
) -> Animation:
    """Animate the iterations of a `tsne` fit made with ``history=``. Each frame is zoomed to fit.

    Parameters
    ----------
    fit : Ordination
    color : str, Series, sequence or style, optional
        Of the rows: an annotation, a fitted variable, ``"cos2"``, ``"contribution"``, an
        expression in these, a value for each row, or one style such as ``"red"`` or 0.5. For
        colours, whole numbers with up to eight values are groups. More than eight groups also get
        shapes.
    axes : pair
        Names, or numbers counted from 1.
    fps : float
        Frames a second.

    Returns
    -------
    Animation

    Examples
    --------
    >>> fit = op.tsne(op.datasets.load("diabetes"), scale=True, history=250)
    >>> film = op.animate(fit, color="group")
    """
    fit, marks, fixed = row_marks(require_fit(fit, "animate"), color=color, shape="o")
    frames = history_frames(fit, core_of(fit).basis.plane(axes))
    milliseconds = 1000 / check_positive("fps", fps)
    n_rows = frames.shape[1]

    # `geom_cloud` would shuffle the points, and then they could not be moved frame by frame.
    points = with_defaults(geom_point(**fixed), **point_style(n_rows))
    points.draw_legend = geom_cloud.draw_legend
    order, note = _drawing_order(fit, marks.get("color"), n_rows)
    fit = fit.assign_rows(_turn=np.argsort(order))
    plot: Any = ggbiplot(fit, aes(**marks, order="_turn"), axes=axes) + points
    plot.note(note)
    figure = (plot + labs(subtitle="Iteration") + theme(dpi=100)).draw()

    images = _photographs(figure, frames[:, order], kept_search(fit))
    pauses = [milliseconds] * (len(images) - 1) + [_LAST_PAUSE]
    buffer = BytesIO()
    images[0].save(buffer, "GIF", save_all=True, append_images=images[1:], duration=pauses, loop=0)
    return Animation(buffer.getvalue())


def _photographs(figure: Any, frames: Array, search: Any) -> list[Any]:
    """Move a drawn figure's points to each frame in turn, and take an image of each."""
    from PIL import Image

    subtitle = next(text for text in figure.findobj(Text) if text.get_text() == "Iteration")
    canvas = FigureCanvasAgg(figure)
    images = []
    for frame, iteration in zip(frames, search.map_iterations, strict=True):
        figure.axes[0].collections[0].set_offsets(frame)
        subtitle.set_text(f"Iteration {iteration}, KL divergence {search.history[iteration]:.3f}")
        canvas.draw()
        figure.set_layout_engine("none")  # so that the panel stays where the first frame has it
        pixels = np.asarray(canvas.buffer_rgba())
        images.append(Image.fromarray(pixels).convert("RGB").quantize())
    return images
