"""Images with holes in PostScript, where matplotlib would paint their whole rectangle."""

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


class ImageMasker(Artist):
    """Draws first, and draws nothing: it changes how a PostScript renderer writes images."""

    def __init__(self) -> None:
        super().__init__()
        self.set_in_layout(False)

    def draw(self, renderer: Any) -> None:
        vector = getattr(renderer, "_vector_renderer", None)
        if hasattr(vector, "_pswriter") and "draw_image" not in vars(vector):
            vars(vector)["draw_image"] = partial(_draw_masked, vector)


def _draw_masked(ps: Any, gc: Any, x: float, y: float, image: Any, transform: Any = None) -> None:
    from scipy.ndimage import maximum_filter

    height, width = image.shape[:2]
    opacity = image[..., 3:].astype(np.uint16)
    # The faint rim of a smoothed mark would be a white halo on whatever lies beneath.
    opacity[2 * opacity < maximum_filter(opacity, size=(3, 3, 1))] = 0
    on_white = 255 - (255 - image[..., :3]) * opacity // 255
    on_white[(on_white == 255).all(axis=2) & (opacity[..., 0] == 255)] = 254  # white, not a hole
    if transform is None:
        matrix = (width / ps.image_magnification, 0, 0, height / ps.image_magnification, 0, 0)
    else:
        matrix = transform.frozen().to_values()
    ps._pswriter.write(
        _IMAGE.format(
            clip=ps._get_clip_cmd(gc),
            x=x,
            y=y,
            matrix=" ".join(f"{value:g}" for value in matrix),
            width=width,
            height=height,
            pixels=zlib.compress(on_white.astype(np.uint8).tobytes()).hex("\n", -64),
        )
    )
