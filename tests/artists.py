"""Reading geometry back from drawn figures."""

from io import BytesIO
from itertools import combinations

import numpy as np
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.collections import LineCollection, PathCollection
from matplotlib.path import Path
from matplotlib.text import Text
from matplotlib.transforms import Affine2D


def drawn(plot):
    figure = plot.draw()
    figure.savefig(BytesIO(), format="png")
    FigureCanvasAgg(figure).draw()
    return figure


def points(ax):
    found = [c.get_offsets() for c in ax.collections if isinstance(c, PathCollection)]
    return np.vstack(found)


def segments(ax, gid=None):
    layers = [c for c in ax.collections if isinstance(c, LineCollection) and c.get_gid() == gid]
    return [segment for layer in layers for segment in layer.get_segments()]


def tips(ax):
    return np.array([shaft[1] for shaft in segments(ax, "ordplot-arrow")])


def paths(ax):
    """The vertices of every line and polygon that is not an arrow, a guide or a leader."""
    found = [line.get_xydata() for line in ax.lines]
    found += [patch.get_path().vertices for patch in ax.patches]
    for layer in ax.collections:
        if not isinstance(layer, PathCollection) and layer.get_gid() is None:
            found += [path.vertices for path in layer.get_paths()]
    return found


def labels(ax):
    return [text for text in ax.texts if text.get_visible() and text.get_text()]


def words(figure):
    return [text.get_text() for text in figure.findobj(Text) if text.get_visible()]


def outline(text):
    """The corners of a label in pixels, turned as it is."""
    angle = text.get_rotation()
    text.set_rotation(0)
    corners = text.get_window_extent().corners()[[0, 1, 3, 2, 0]]
    text.set_rotation(angle)
    pivot = text.get_transform().transform(text.get_position())
    return Path(Affine2D().rotate_deg_around(*pivot, angle).transform(corners))


def assert_labels_clear(ax):
    """No label meets another, leaves the panel or is upside down."""
    outlines = {text: outline(text) for text in labels(ax)}
    for text, shape in outlines.items():
        assert all(ax.bbox.contains(*corner) for corner in shape.vertices), text
        assert not 90 < text.get_rotation() < 270, text
    for a, b in combinations(outlines, 2):
        assert not outlines[a].intersects_path(outlines[b]), (a, b)
