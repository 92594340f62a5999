"""Copying each shared text into the docstrings that show it, where editors can read it."""

import inspect
import tomllib
from pathlib import Path
from textwrap import fill

import ordplot as op
from ordplot.ordination.citations import CITATIONS, OF_FUNCTION
from ordplot.plot.layers.factory import STUB
from tools.help import defaults, docstring, stub
from tools.help.docstring import WIDTH, Docstring, Entry

TABLES = tomllib.loads(Path(__file__).with_name("shared.toml").read_text(encoding="utf-8"))


def up_to_date() -> dict[Path, str]:
    """Give the text that each source file with shared help should have."""
    public = _public_definitions()
    layers = [
        name
        for name, thing in public.items()
        if inspect.isclass(thing) and name.startswith(("geom", "stat"))
    ]
    cited = sorted(OF_FUNCTION.keys() & public.keys())
    rewritten = sorted({*layers, *cited, *TABLES["parameters"]})
    owners = {owner for table in TABLES["parameters"].values() for owner in table}

    files: dict[Path, str] = {}
    docs = {name: docstring.read(public[name], files) for name in {*rewritten, *owners}}
    for name in rewritten:
        _copy_parameters(name, docs)
    for name in cited:
        _add_references(name, docs[name])
    for name in layers:
        defaults.describe(docs[name], public[name], {})
    for name in rewritten:
        docstring.write(public[name], docs[name], files)
    return files | {STUB: stub.source(docs)}


def _public_definitions() -> dict[str, object]:
    """Give the public functions and classes, each under its own name and not an alias."""
    public = {name: getattr(op, name) for name in op.__all__}
    return {name: thing for name, thing in public.items() if getattr(thing, "__name__", "") == name}


def _copy_parameters(name: str, docs: dict[str, Docstring], only: str | None = None) -> None:
    """Copy the first paragraph of each shared parameter from its owner. Later ones are kept."""
    for owner, parameters in TABLES["parameters"].get(name, {}).items():
        for parameter in parameters.split():
            if only not in (None, parameter):
                continue
            _copy_parameters(owner, docs, only=parameter)  # The owner may borrow it in turn.
            original = docs[owner].entry(parameter)
            assert original is not None, f"{owner} has no parameter {parameter}."
            copy = docs[name].entry(parameter)
            if copy is None:
                copy = Entry([parameter])
                docs[name].entries.append(copy)
            copy.kind = copy.kind or original.kind
            if original.text:
                first_paragraph = original.text.split("\n\n")[0]
                own_paragraphs = copy.text.split("\n\n")[1:]
                copy.text = "\n\n".join([first_paragraph, *own_paragraphs])


def _add_references(name: str, doc: Docstring) -> None:
    """Write a function's References and See Also sections."""
    works = [CITATIONS[key].full for key in OF_FUNCTION[name]]
    doc.sections["References"] = "\n\n".join(
        fill(work, WIDTH, break_on_hyphens=False) for work in works
    )
    doc.sections["See Also"] = ", ".join(TABLES["see_also"][name].split())
