"""Copying each shared text into the docstrings that show it, where editors can read it."""

import inspect
import tomllib
from pathlib import Path
from textwrap import fill

import ordplot as op
from ordplot.ordination.citations import OF_FUNCTION, SOURCES
from tests.help import docstring, layers
from tests.help.docstring import WIDTH, Entry

TABLES = tomllib.loads(Path(__file__).with_name("shared.toml").read_text(encoding="utf-8"))


def share(name, docs, wanted=None):
    """An entry's first paragraph is its owner's. Any later ones are its own."""
    for owner, parameters in TABLES["parameters"].get(name, {}).items():
        for parameter in filter(wanted, parameters.split()):
            share(owner, docs, parameter.__eq__)
            given, entry = docs[owner].entry(parameter), docs[name].entry(parameter)
            if entry is None:
                docs[name].entries.append(entry := Entry([parameter]))
            entry.kind = entry.kind or given.kind
            if given.text:
                entry.text = "\n\n".join(
                    [given.text.split("\n\n")[0], *entry.text.split("\n\n")[1:]]
                )


def refer(name, docs):
    sections = docs[name].sections
    cited = [SOURCES[key].full for key in OF_FUNCTION[name]]
    sections["References"] = "\n\n".join(fill(c, WIDTH, break_on_hyphens=False) for c in cited)
    sections["See Also"] = ", ".join(TABLES["see_also"][name].split())


def up_to_date():
    """The text that each file should have."""
    sources = {}
    things = {name: getattr(op, name) for name in op.__all__}
    things = {name: t for name, t in things.items() if getattr(t, "__name__", "") == name}
    drawn = [n for n, t in things.items() if inspect.isclass(t) and n.startswith(("geom", "stat"))]
    cited = sorted(OF_FUNCTION.keys() & things.keys())
    changed = sorted({*drawn, *cited, *TABLES["parameters"]})
    owners = {owner for table in TABLES["parameters"].values() for owner in table}
    docs = {name: docstring.read(things[name], sources) for name in {*changed, *owners}}
    for name in changed:
        share(name, docs)
    for name in cited:
        refer(name, docs)
    for name in drawn:
        layers.describe(docs[name], things[name], {})
    for name in changed:
        docstring.write(things[name], docs[name], sources)
    return sources | {Path(op.__file__).parent / "plot/layers.py": layers.sided_module(docs)}
