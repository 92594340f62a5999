"""A numpydoc docstring as sections and entries, read from and written to its source file."""

import ast
import inspect
import re
from dataclasses import dataclass
from pathlib import Path
from textwrap import fill, indent
from typing import Any

# The sections in the order in which they are written. The summary has no title.
ORDER = ["", "Parameters", "Attributes", "Returns", "Other Parameters", "Raises", "Warns"]
ORDER += ["See Also", "Notes", "References", "Examples"]
WIDTH = 96  # The length of a line, less the indent of a docstring.

_SECTION_TITLE = re.compile(r"\n\n([A-Z][\w ]+)\n-{3,}\n")
_ENTRY = re.compile(r"^\S.*(?:\n(?: .*|$))*", re.MULTILINE)  # A head, and its indented lines.


@dataclass
class Entry:
    """One or more parameters, their type, and the text about them without its indent."""

    names: list[str]
    kind: str = ""
    text: str = ""

    def __str__(self) -> str:
        head = ", ".join(self.names)
        if self.kind:
            head += f" : {self.kind}"
        return f"{head}\n{indent(self.text, '    ')}".rstrip()


def wrapped(text: str) -> str:
    """Break text into lines that fit under an entry's head."""
    return fill(text, WIDTH - 4, break_on_hyphens=False)


class Docstring:
    """The text of each section by its title, and the entries of the Parameters section."""

    def __init__(self, text: str) -> None:
        summary, *rest = _SECTION_TITLE.split(inspect.cleandoc(text))
        titles, bodies = rest[::2], rest[1::2]
        self.sections = {"": summary} | dict(zip(titles, bodies, strict=True))
        self.entries = []
        for block in _ENTRY.findall(self.sections.get("Parameters", "")):
            head, _, body = block.partition("\n")
            names, _, kind = head.partition(" : ")
            self.entries.append(Entry(names.split(", "), kind, re.sub("(?m)^    ", "", body)))

    def entry(self, name: str) -> Entry | None:
        """Find the entry for a parameter, if there is one."""
        return next((entry for entry in self.entries if name in entry.names), None)

    def literal(self) -> str:
        """Write the docstring as it stands in the source of a function or class."""
        sections = self.sections | {"Parameters": "\n".join(map(str, self.entries))}
        parts = [sections.pop("")]
        for title in sorted(sections, key=ORDER.index):
            if sections[title]:
                parts.append(f"{title}\n{'-' * len(title)}\n{sections[title]}")
        return indent('"""' + "\n\n".join(parts) + '\n"""', "    ")


def read(thing: Any, files: dict[Path, str]) -> Docstring:
    """Read the docstring of a function or class. `files` keeps the text of each file read."""
    path, lines = _locate(thing, files)
    literal = "\n".join(files[path].split("\n")[lines]).strip()
    return Docstring(literal.removeprefix('"""').removesuffix('"""'))


def write(thing: Any, docstring: Docstring, files: dict[Path, str]) -> None:
    """Replace the docstring of a function or class in `files`, and not yet on disk."""
    path, lines = _locate(thing, files)
    source = files[path].split("\n")
    source[lines] = [docstring.literal()]
    files[path] = "\n".join(source)


def _locate(thing: Any, files: dict[Path, str]) -> tuple[Path, slice]:
    """Find the file of a function or class, and the lines of its docstring."""
    path = Path(inspect.getfile(inspect.unwrap(thing)))
    text = files.setdefault(path, path.read_text(encoding="utf-8"))
    definitions = ast.parse(text).body
    definition: Any = next(d for d in definitions if getattr(d, "name", "") == thing.__name__)
    literal = definition.body[0]
    return path, slice(literal.lineno - 1, literal.end_lineno)
