"""The caption, whose last words wait until the labels are placed."""

from dataclasses import dataclass
from typing import Any

from ordplot.errors import warn
from ordplot.plot import internals
from ordplot.plot.labels.label import Tally
from ordplot.plot.labels.placer import Placer, left_out
from ordplot.plot.style.lettering import text_width, wrapped
from ordplot.plot.style.mathtext import has_mathtext


@dataclass
class Caption:
    """The user's caption, and below it the figure's own notes on what it shows."""

    plot: Any
    own: str
    room: float  # in points
    _lines: int = 0

    def text(self, tallies: list[Tally]) -> str:
        """Wrapped to the room."""
        size, lines = self.plot.theme.getp(("plot_caption", "size"), 7), [self.own, ""]
        notes = [*self.plot.notes, *self._findings, _on_names(tallies)]
        for note in filter(None, notes):  # broken only if long
            joined = f"{lines[-1]} {note}".strip()
            fits = text_width(joined, size) <= self.room
            lines[-1:] = [joined] if fits else [lines[-1], note]
        return "\n".join(
            wrapped(line, size, self.room, has_mathtext(self.plot)) for line in lines if line
        )

    @property
    def _placers(self) -> list[Placer]:
        panels = getattr(self.plot, "axs", ())
        return [a for ax in panels for a in ax.artists if isinstance(a, Placer)]

    @property
    def _tallies(self) -> list[Tally]:
        return list(dict.fromkeys(tally for placer in self._placers for tally in placer.tallies))

    @property
    def _findings(self) -> list[str]:
        values: dict[str, list[str]] = {}
        for lead, value in (found for placer in self._placers for found in placer.findings):
            values.setdefault(lead, []).append(value)
        return [f"{lead} {', '.join(each)}." for lead, each in values.items()]

    def update(self) -> bool:
        """Bring the drawn caption up to date. Returns whether it changed."""
        text = self.text(self._tallies)
        # It never shrinks, or the room that it frees could bring back the need for it.
        self._lines = max(self._lines, text.count("\n") + bool(text))
        text += "\n" * (self._lines - 1 - text.count("\n"))
        return internals.rewrite_caption(self.plot, text)

    def warn(self) -> None:
        """Of labels that were asked for and found no room."""
        if shortfall := left_out(self._tallies):
            warn(shortfall)


def _on_names(tallies: list[Tally]) -> str | None:
    """What is named, and by what rule, if not everything is."""
    parts = []
    for tally in sorted(tallies, key=lambda tally: tally.turn):
        named, offered = tally.counts
        total = max(tally.total, offered) if tally.rule else offered
        if tally.offered and named < total and (named or tally.asked or tally.order):
            rule = f", ranked by {tally.rule}" if tally.rule else ""
            parts.append(f"{named:,} of {total:,} {tally.noun}{rule}")
    return f"Named: {'; '.join(parts)}." if parts else None
