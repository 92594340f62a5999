"""This module writes a plot's caption, which can be finished only once the labels are placed."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

from ordplot.errors import warn
from ordplot.plot import internals
from ordplot.plot.labels.label import Tally
from ordplot.plot.labels.placer import Placer, left_out
from ordplot.plot.style.lettering import text_width, wrapped
from ordplot.plot.style.mathtext import has_mathtext


def placers_in(panels: Iterable[Any]) -> list[Placer]:
    """List the artists that place the labels of some drawn panels."""
    return [artist for ax in panels for artist in ax.artists if isinstance(artist, Placer)]


@dataclass
class Caption:
    """This holds the user's caption, and below it the figure's own notes on what it shows."""

    plot: Any
    users_text: str
    room: float  # the width in points
    _most_lines: int = 0

    def text(self, tallies: list[Tally]) -> str:
        """Write the caption, wrapped to its room, given the counts of the labels placed."""
        size = self.plot.theme.getp(("plot_caption", "size"), 7)
        notes = [*self.plot.notes, *self._notes_of_panels(), _note_on_names(tallies)]
        # Notes share a line while they fit, so that only a long one is broken.
        lines = [self.users_text, ""]
        for note in filter(None, notes):
            longer = f"{lines[-1]} {note}".strip()
            if text_width(longer, size) <= self.room:
                lines[-1] = longer
            else:
                lines.append(note)
        has_math = has_mathtext(self.plot)
        return "\n".join(wrapped(line, size, self.room, has_math) for line in lines if line)

    def update(self) -> bool:
        """Bring the drawn caption up to date, and tell whether it changed."""
        text = self.text(self._tallies())
        n_breaks = text.count("\n")
        # It never shrinks, or the room that it frees could bring back the need for it.
        if text:
            self._most_lines = max(self._most_lines, n_breaks + 1)
        padding = "\n" * (self._most_lines - 1 - n_breaks)
        return internals.rewrite_caption(self.plot, text + padding)

    def warn_of_left_out(self) -> None:
        """Warn of labels that were asked for and found no room."""
        message = left_out(self._tallies())
        if message:
            warn(message)

    def _placers(self) -> list[Placer]:
        return placers_in(getattr(self.plot, "axs", ()))  # an undrawn plot has no panels

    def _tallies(self) -> list[Tally]:
        """List each layer's count of labels once, though its panels share it."""
        tallies = [tally for placer in self._placers() for tally in placer.tallies]
        return list(dict.fromkeys(tallies))

    def _notes_of_panels(self) -> list[str]:
        """Write a sentence for each figure that the panels report, with every panel's value."""
        values_after: dict[str, list[str]] = {}
        for placer in self._placers():
            for opening, value in placer.findings:
                values_after.setdefault(opening, []).append(value)
        return [f"{opening} {', '.join(values)}." for opening, values in values_after.items()]


def _note_on_names(tallies: list[Tally]) -> str | None:
    """Say how many elements are named, and by what rule. It is None if all of them are."""
    parts = []
    for tally in sorted(tallies, key=lambda tally: tally.turn):
        n_named, n_offered = tally.counts
        total = max(tally.total, n_offered) if tally.rule else n_offered
        were_expected = n_named or tally.asked or tally.order
        if not (tally.offered and n_named < total and were_expected):
            continue
        part = f"{n_named:,} of {total:,} {tally.noun}"
        if tally.rule:
            part += f", ranked by {tally.rule}"
        parts.append(part)
    if not parts:
        return None
    return f"Named: {'; '.join(parts)}."
