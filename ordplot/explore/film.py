"""The iterations of a fit that kept them, small enough for a page."""

import numpy as np

from ordplot.explore.encoding import Payload, packed
from ordplot.explore.roster import Member
from ordplot.ordination.ordination import core_of
from ordplot.plot.figures.animation import kept_search, zoomed
from ordplot.plot.grammar.view import View

MOST_COORDINATES = 4_000_000
_STEPS = 32_767  # coordinates are 16-bit multiples of a step; the one number below is "absent"


def film(member: Member, axes: list[int]) -> Payload | None:
    """Frames × axes × rows, with each frame's iteration and loss."""
    fit = member.fit
    shown, source = View(fit, axes, 1).fitted("rows")
    if (search := kept_search(fit)) is None or not len(shown):
        return None
    total = len(search.maps)
    count = min(total, max(MOST_COORDINATES // (member.size * len(axes)), 2))
    kept = np.linspace(0, total - 1, count).round().astype(int)
    # Supplementary rows have no history: they appear with the last frame, which is the fit.
    frames = zoomed((search.maps[kept] @ core_of(fit).basis.turn)[:, source][:, :, axes])
    step = float(abs(frames).max()) / _STEPS or 1.0
    steps = np.full((count, len(axes), member.size), -_STEPS - 1, dtype=np.int16)
    steps[:, :, member.places[shown]] = (frames / step).round().transpose(0, 2, 1)
    iterations = search.map_iterations[kept]
    thinning = [f"{count:,} of the {total:,} kept iterations are played."] if count < total else []
    return {
        "steps": packed(steps, "i2"),
        "step": step,
        "iterations": iterations.tolist(),
        "losses": packed(search.history.loc[iterations]),
        "notes": ["Each iteration is zoomed to fill the panel.", *thinning],
    }
