"""The iterations of a fit that kept them, small enough for a page."""

from dataclasses import replace

import numpy as np

from ordplot.explore.encoding import Payload, packed
from ordplot.explore.roster import Member
from ordplot.plot.figures.animation import history_frames
from ordplot.plot.view import View

MOST_COORDINATES = 4_000_000
_STEPS = 32_767  # coordinates are 16-bit multiples of a step; the one number below is "absent"


def film(member: Member, axes: list[int]) -> Payload | None:
    """Frames × axes × rows, with each frame's iteration and loss."""
    fit = member.fit
    shown, source = View(fit, axes, 1).fitted("rows")
    if "maps" not in fit._details or not len(shown):
        return None
    total = len(fit._details["maps"])
    count = min(total, max(MOST_COORDINATES // (member.size * len(axes)), 2))
    kept = np.linspace(0, total - 1, count).round().astype(int)
    # Supplementary rows have no history: they appear with the last frame, which is the fit.
    fitted = replace(fit._rows, blocks=fit._rows.blocks[:1], keep=source)
    thinned = replace(fit, _rows=fitted, _details={"maps": fit._details["maps"][kept]})
    frames = history_frames(thinned, axes)
    step = float(abs(frames).max()) / _STEPS or 1.0
    steps = np.full((count, len(axes), member.size), -_STEPS - 1, dtype=np.int16)
    steps[:, :, member.places[shown]] = (frames / step).round().transpose(0, 2, 1)
    iterations = fit._details["map_iterations"][kept]
    thinning = [f"{count:,} of the {total:,} kept iterations are played."] * (count < total)
    return {
        "steps": packed(steps, "i2"),
        "step": step,
        "iterations": iterations.tolist(),
        "losses": packed(fit._details["history"].loc[iterations]),
        "notes": ["Each iteration is zoomed to fill the panel.", *thinning],
    }
