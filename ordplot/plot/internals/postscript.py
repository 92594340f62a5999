"""This module keeps the holes of images in PostScript, where matplotlib would fill them."""

import zlib
from functools import partial
from typing import Any

import numpy as np
from matplotlib.artist import Artist

# Type 4 is an image that leaves the page alone wherever it has the mask's colour.
_IMAGE = """\
gsave
{clip}
{x:g} {y:g} translate
[{matrix}] concat
/DeviceRGB setcolorspace
/ImageSource currentfile /ASCIIHexDecode filter def
{{
<< /ImageType 4 /Width {width} /Height {height} /BitsPerComponent 8 /Decode [0 1 0 1 0 1]
/ImageMatrix [{width} 0 0 {height} 0 0] /MaskColor [255 255 255]
/DataSource ImageSource /FlateDecode filter >> image
ImageSource flushfile
}} exec
{pixels}>
grestore
"""
_WHITE = 255  # the mask's colour, and also full opacity
_BYTES_PER_LINE = 64


class ImageMasker(Artist):
    """This is an invisible artist that changes how a PostScript renderer writes images.

    It must be drawn before any image. Other renderers are left alone.
    """

    def __init__(self) -> None:
        super().__init__()
        self.set_in_layout(False)

    def draw(self, renderer: Any) -> None:
        vector = getattr(renderer, "_vector_renderer", None)
        is_postscript = hasattr(vector, "_pswriter")
        if is_postscript and "draw_image" not in vars(vector):
            vars(vector)["draw_image"] = partial(_draw_masked, vector)


def _draw_masked(
    renderer: Any, context: Any, x: float, y: float, image: Any, transform: Any = None
) -> None:
    """Write an RGBA image with holes where it is clear, in place of the renderer's `draw_image`."""
    height, width = image.shape[:2]
    if transform is None:
        zoom = renderer.image_magnification
        matrix = (width / zoom, 0, 0, height / zoom, 0, 0)
    else:
        matrix = transform.frozen().to_values()
    compressed = zlib.compress(_blended_with_white(image).tobytes())
    program = _IMAGE.format(
        clip=renderer._get_clip_cmd(context),
        x=x,
        y=y,
        matrix=" ".join(f"{value:g}" for value in matrix),
        width=width,
        height=height,
        pixels=compressed.hex("\n", -_BYTES_PER_LINE),
    )
    renderer._pswriter.write(program)


def _blended_with_white(image: Any) -> Any:
    """Turn RGBA pixels into RGB ones, in which pure white marks a hole."""
    from scipy.ndimage import maximum_filter

    opacity = image[..., 3:].astype(np.uint16)
    # The faint rim of a smoothed mark would be a white halo on whatever lies beneath.
    is_rim = 2 * opacity < maximum_filter(opacity, size=(3, 3, 1))
    opacity[is_rim] = 0
    blended = _WHITE - (_WHITE - image[..., :3]) * opacity // _WHITE
    is_painted_white = (blended == _WHITE).all(axis=2) & (opacity[..., 0] == _WHITE)
    blended[is_painted_white] = _WHITE - 1
    return blended.astype(np.uint8)
