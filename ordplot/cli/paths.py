"""The names under which a report mentions its input files.

A report is passed on to others, so it should not show the folders of its author's machine.
"""

import os
from collections.abc import Iterable
from pathlib import Path

from ordplot.report.literals import literal


class PublicNames:
    """A name for each input whose path is absolute. A relative path is shown as it was typed."""

    def __init__(self, files: Iterable[str | None]) -> None:
        given = [file for file in files if file]
        self._names: dict[str, str] = {}
        self._elsewhere: list[str] = []
        # The longest path goes first, since a shorter one may be a part of it.
        for file in sorted(filter(os.path.isabs, given), key=len, reverse=True):
            name = _within_working_folder(Path(file))
            if name is None:
                name = _shortest_ending(Path(file), [Path(other) for other in given])
                self._elsewhere.append(name)
            self._names[file] = name

    def in_sentences(self, sentences: Iterable[str]) -> list[str]:
        """Notes or warnings with these names in place of the paths."""
        shown = list(sentences)
        for file, name in self._names.items():
            shown = [sentence.replace(file, name) for sentence in shown]
        return shown

    def in_code(self, code: str) -> str:
        """A script with these names in place of the paths, which says what files to fetch."""
        for file, name in self._names.items():
            code = code.replace(literal(file), literal(name))
        reminders = [
            f"# Copy {literal(name)} to the folder where this runs.\n"
            for name in dict.fromkeys(self._elsewhere)
        ]
        return "".join(reminders) + code


def _within_working_folder(file: Path) -> str | None:
    """The path from the working folder to a file, or None if the file lies outside it."""
    folder = Path.cwd().resolve()
    for path in (file, file.parent.resolve() / file.name):
        if path.is_relative_to(folder):
            return path.relative_to(folder).as_posix()
    return None


def _shortest_ending(file: Path, inputs: list[Path]) -> str:
    """The file's name, after as many of its folders as tell it from the other inputs."""
    others = [other for other in inputs if other != file]
    length = 1
    while length < len(file.parts) - 1 and any(
        other.parts[-length:] == file.parts[-length:] for other in others
    ):
        length += 1
    return "/".join(file.parts[-length:])
