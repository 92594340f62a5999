"""The colours of the linked view, for its light and its dark theme."""

import numpy as np
from matplotlib import colormaps
from matplotlib.colors import to_hex

from ordplot.explore.encoding import Payload
from ordplot.plot.style import palette

_SHADES_IN_RAMP = 48  # Enough for the steps between them not to show.

# The palest end of viridis vanishes on white, and the darkest on black, so each theme drops one.
_RAMP_ON_WHITE = (0, 0.94)
_RAMP_ON_BLACK = (0.25, 1)


def inks() -> Payload:
    """Give the colours that the script draws with. The light ones are those of the figures."""
    return {
        "row": palette.COLORS[0],
        "missing": {"name": palette.MISSING, "ink": "#9A9A9A"},
        "light": {
            "column": palette.COLUMN_INK,
            "added": palette.TEXT_INK,
            "guide": palette.GUIDE_INK,
            "ramp": _viridis(*_RAMP_ON_WHITE),
        },
        "dark": {
            "column": "#F0A08C",
            "added": "#E6E9ED",
            "guide": "#7C8691",
            "ramp": _viridis(*_RAMP_ON_BLACK),
        },
    }


def _viridis(start: float, end: float) -> list[str]:
    shades = colormaps["viridis"](np.linspace(start, end, _SHADES_IN_RAMP))
    return [to_hex(shade) for shade in shades]
