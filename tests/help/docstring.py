"""A numpydoc docstring as sections and entries, read from and written to its source file."""

import ast
import inspect
import re
from dataclasses import dataclass
from pathlib import Path
from textwrap import fill, indent

ORDER = ["", "Parameters", "Attributes", "Returns", "Other Parameters", "Raises", "Warns"]
ORDER += ["See Also", "Notes", "References", "Examples"]
WIDTH = 96


@dataclass
class Entry:
    """One or more parameters, their type, and the text about them without its indent."""

    names: list[str]
    kind: str = ""
    text: str = ""

    def __str__(self):
        head = ", ".join(self.names) + (f" : {self.kind}" if self.kind else "")
        return f"{head}\n{indent(self.text, '    ')}".rstrip()


def wrapped(text):
    return fill(text, WIDTH - 4, break_on_hyphens=False)


class Docstring:
    def __init__(self, text):
        parts = re.split(r"\n\n([A-Z][\w ]+)\n-{3,}\n", inspect.cleandoc(text))
        self.sections = dict(zip(["", *parts[1::2]], parts[::2], strict=True))
        self.entries = []
        for block in re.findall(
            r"^\S.*(?:\n(?: .*|$))*", self.sections.get("Parameters", ""), re.M
        ):
            head, _, text = block.partition("\n")
            names, _, kind = head.partition(" : ")
            self.entries.append(Entry(names.split(", "), kind, re.sub("(?m)^    ", "", text)))

    def entry(self, name):
        return next((entry for entry in self.entries if name in entry.names), None)

    def literal(self):
        """As it stands in the source of a function or class."""
        found = self.sections | {"Parameters": "\n".join(map(str, self.entries))}
        titles = sorted((title for title in found if title and found[title]), key=ORDER.index)
        parts = [found[""], *(f"{t}\n{'-' * len(t)}\n{found[t]}" for t in titles)]
        return indent('"""' + "\n\n".join(parts) + '\n"""', "    ")


def locate(thing, sources):
    """The file of a function or class, and the lines of its docstring. `sources` caches files."""
    path = Path(inspect.getsourcefile(inspect.unwrap(thing)))
    text = sources.setdefault(path, path.read_text(encoding="utf-8"))
    node = next(n for n in ast.parse(text).body if getattr(n, "name", "") == thing.__name__)
    return path, slice(node.body[0].lineno - 1, node.body[0].end_lineno)


def read(thing, sources):
    path, lines = locate(thing, sources)
    return Docstring("\n".join(sources[path].split("\n")[lines]).strip()[3:-3])


def write(thing, docstring, sources):
    path, lines = locate(thing, sources)
    found = sources[path].split("\n")
    found[lines] = [docstring.literal()]
    sources[path] = "\n".join(found)
