"""This module writes a plot's caption, which can be finished only once the labels are placed."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Any

from matplotlib.text import Text

from ordplot.errors import plural, warn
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
    insets: list["Caption"] = field(default_factory=list)  # those of the plots set into this one
    magnifiers: list[Any] = field(default_factory=list)  # further axes that show this plot's marks
    _most_lines: int = 0

    @property
    def axes(self) -> list[Any]:
        """List the axes whose labels this caption counts."""
        return [*self._own_axes(), *(ax for inset in self.insets for ax in inset.axes)]

    def sentences(self) -> list[str]:
        """List the user's caption and then the notes, as they stand now."""
        return list(filter(None, [self.users_text, *self._notes()]))

    def _notes(self) -> list[str]:
        notes: list[Any] = [*getattr(self.plot, "notes", ()), *self._notes_of_panels()]
        notes.append(_note_on_names(self._tallies()))
        for inset in self.insets:
            if sentences := inset.sentences():
                notes.append(f"Inset: {' '.join(sentences)}")
        return list(filter(None, notes))

    def text(self) -> str:
        """Write the caption, wrapped to its room."""
        size = self.plot.theme.getp(("plot_caption", "size"), 7)
        lines = [self.users_text, *_in_lines(self._notes(), size, self.room)]
        has_math = has_mathtext(self.plot)
        return "\n".join(wrapped(line, size, self.room, has_math) for line in lines if line)

    def update(self) -> bool:
        """Bring the drawn caption up to date, and tell whether it changed."""
        text = self.text()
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
        for inset in self.insets:
            inset.warn_of_left_out()

    def _placers(self) -> list[Placer]:
        return placers_in(self._own_axes())

    def _own_axes(self) -> list[Any]:
        return [*getattr(self.plot, "axs", ()), *self.magnifiers]  # an undrawn plot has no panels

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
        notes = [f"{opening} {', '.join(values)}." for opening, values in values_after.items()]
        if n_hidden := sum(sum(placer.hidden.values()) for placer in self._placers()):
            notes.append(f"The inset hides {plural(n_hidden, 'point')}.")
        return notes


@dataclass
class JointCaption:
    """This is a page's one caption. What several panels say alike is said once, for all of them."""

    artist: Text
    parts: list[tuple[str, Caption]]  # with each panel's tag
    room: float  # the width in points
    _most_lines: int = 0

    @property
    def axes(self) -> list[Any]:
        """List the axes whose labels this caption counts."""
        return [ax for _, caption in self.parts for ax in caption.axes]

    def update(self) -> bool:
        """Bring the drawn caption up to date, and tell whether it changed."""
        has_math = any(has_mathtext(caption.plot) for _, caption in self.parts)
        size = float(self.artist.get_fontsize())
        lines = _in_lines(self._by_tag(has_math), size, self.room)
        text = "\n".join(wrapped(line, size, self.room, has_math) for line in lines)
        n_lines = text.count("\n") + bool(text)
        self._most_lines = max(self._most_lines, n_lines)  # as in `Caption.update`
        text += "\n" * (self._most_lines - n_lines)
        changed = text != self.artist.get_text()
        self.artist.set(text=text, parse_math=has_math)
        return changed

    def _by_tag(self, has_math: bool) -> list[str]:
        """Write a passage, such as "(a, c) Stress-1 0.118.", for each set of panels."""
        tags_of: dict[str, list[str]] = {}
        for tag, caption in self.parts:
            if internals.is_blank(caption.plot, "plot_caption"):
                continue
            for sentence in caption.sentences():
                if has_math and not has_mathtext(caption.plot):
                    sentence = sentence.replace("$", r"\$")
                tags_of.setdefault(sentence, []).append(tag.strip("()."))
        sentences_of: dict[str, list[str]] = {}
        for sentence, tags in sorted(tags_of.items(), key=lambda pair: len(pair[1]) == 1):
            sentences_of.setdefault(", ".join(dict.fromkeys(tags)), []).append(sentence)
        return [f"({tags}) {' '.join(sentences)}" for tags, sentences in sentences_of.items()]

    def warn_of_left_out(self) -> None:
        """Warn of labels that were asked for and found no room."""
        for _, caption in self.parts:
            caption.warn_of_left_out()


def _in_lines(notes: list[str], size: float, room: float) -> list[str]:
    """Let notes share a line while they fit, so that only a long one is broken."""
    lines: list[str] = []
    for note in notes:
        if lines and text_width(f"{lines[-1]} {note}", size) <= room:
            lines[-1] += f" {note}"
        else:
            lines.append(note)
    return lines


def _note_on_names(tallies: list[Tally]) -> str | None:
    """Say how many elements are named, and by what rule. It is None if all of them are."""
    parts = []
    for tally in sorted(tallies, key=lambda tally: tally.turn):
        n_named, n_offered = tally.counts
        total = max(tally.total, n_offered) if tally.rule else n_offered
        were_expected = n_named or tally.asked or tally.order or tally.is_counted
        if not (tally.offered and n_named < total and were_expected):
            continue
        part = f"{n_named:,} of {total:,} {tally.noun}"
        if tally.rule:
            part += f", ranked by {tally.rule}"
        parts.append(part)
    if not parts:
        return None
    return f"Named: {'; '.join(parts)}."
