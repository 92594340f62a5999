"""Packing the iterations that a fit kept into frames that are small enough for a page."""

import numpy as np

from ordplot.explore.encoding import Payload, packed
from ordplot.explore.roster import Member
from ordplot.ordination.ordination import core_of
from ordplot.plot.figures.animation import kept_search, zoomed
from ordplot.plot.grammar.view import View

MOST_COORDINATES = 4_000_000  # In all the frames together, which is 8 MB before encoding.

# A coordinate is sent as a 16-bit multiple of one step. The lowest such number marks a row that
# a frame lacks.
_MOST_STEPS = 32_767
_ABSENT = -32_768


def film(member: Member, axes: list[int]) -> Payload | None:
    """Give a fit's frames, each with its iteration and loss, or None if it kept none."""
    fit = member.fit
    # Supplementary rows have no history. They appear with the last frame, which is the fit itself.
    among_shown, among_fitted = View(fit, axes, 1).fitted("rows")
    search = kept_search(fit)
    if search is None or len(among_shown) == 0:
        return None

    n_kept = len(search.maps)
    n_affordable = MOST_COORDINATES // (member.size * len(axes))
    n_frames = min(n_kept, max(n_affordable, 2))
    played = np.linspace(0, n_kept - 1, n_frames).round().astype(int)
    turned = search.maps[played] @ core_of(fit).basis.turn
    frames = zoomed(turned[:, among_fitted][:, :, axes])  # frames × rows × axes

    step = float(abs(frames).max()) / _MOST_STEPS or 1.0
    steps = np.full((n_frames, len(axes), member.size), _ABSENT, dtype=np.int16)
    steps[:, :, member.places[among_shown]] = (frames / step).round().transpose(0, 2, 1)

    notes = ["Each iteration is zoomed to fill the panel."]
    if n_frames < n_kept:
        notes.append(f"{n_frames:,} of the {n_kept:,} kept iterations are played.")
    iterations = search.map_iterations[played]
    return {
        "steps": packed(steps, "i2"),
        "step": step,
        "iterations": iterations.tolist(),
        "losses": packed(search.history.loc[iterations]),
        "notes": notes,
    }
