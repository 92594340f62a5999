"""The reference pages, made from the public names and their docstrings."""

import inspect
from pathlib import Path

from examples import EXAMPLES, picture, stem

import ordplot as op

# A name goes on the first page whose prefix its module has.
PAGES = {
    "Input": ("ordplot.inputs", "ordplot.files", "ordplot.errors"),
    "Other libraries": ("ordplot.adapters",),
    "Saved fits": ("ordplot.store",),
    "Methods": ("ordplot.methods",),
    "The Ordination": ("ordplot.ordination",),
    "Analyses": ("ordplot.analysis",),
    "Row and column layers": ("ordplot.plot.layers", "ordplot.plot.grammar.sides"),
    "Geoms and stats": ("ordplot.plot.geoms", "ordplot.plot.stats"),
    "Figures": ("ordplot.plot",),
    "Pages": ("ordplot.report", "ordplot.explore"),
}
# Names of ordplot.plot that draw nothing of their own.
UNPICTURED = ("cols", "rows", "save")
# A general layer is pictured by its sided form. These names are pictured by another's example.
PICTURED_BY = {
    "geom_line_through": "geom_cols_line",
    "stat_density_contour": "stat_rows_density",
    "stat_normal_ellipse": "stat_rows_ellipse",
    "stat_group_label": "geom_rows_group_label",
    "stat_trajectory": "A time course",
    "autoplot": "procrustes",
}


def illustration(name: str, thing: object) -> str:
    """The picture of a name, as a part of its entry. A layer or a figure must have one."""
    sided = [name.replace("_", f"_{side}_", 1) for side in ("rows", "cols")]
    if name.endswith(("axis", "cone", "isoline", "radiate", "rule", "vector")):
        sided.reverse()  # arrows are usually columns
    example = next((n for n in (name, PICTURED_BY.get(name), *sided) if n in EXAMPLES), None)
    if example is None:
        is_type = name[0].isupper()
        if thing.__module__.startswith("ordplot.plot") and not is_type and name not in UNPICTURED:
            raise SystemExit(f"{name} has no picture. Add an example of it to docs/examples.py.")
        return ""
    return (
        f"\n   .. figure:: /gallery/{picture(example)}\n"
        f"      :alt: A figure drawn with {name}\n      :class: drawn\n\n"
        f"      :doc:`The code of this figure </gallery/{stem(example)}>`\n"
    )


def entry(name: str, thing: object) -> str:
    """Results are never constructed by users, so their signatures are left out."""
    if inspect.isclass(thing) and name[0].isupper():
        inherited = "" if issubclass(thing, Exception) else "   :inherited-members:\n"
        return f".. autoclass:: {name}()\n   :members:\n{inherited}"
    if inspect.isclass(thing):
        return f".. autoclass:: {name}\n"
    return f".. autofunction:: ordplot::{name}\n"


def write(folder: Path) -> list[str]:
    """Write a page for each part, and return their names."""
    things = {name: getattr(op, name) for name in op.__all__ if callable(getattr(op, name))}
    things |= {f"datasets.{name}": getattr(op.datasets, name) for name in op.datasets.__all__}
    entries: dict[str, list[str]] = {title: [] for title in PAGES}
    for name, thing in things.items():
        title = next(title for title, at in PAGES.items() if thing.__module__.startswith(at))
        entries[title].append(entry(name, thing) + illustration(name, thing))
    folder.mkdir(parents=True)
    stems = [title.lower().replace(" ", "-") for title in PAGES]
    for page, (title, lines) in zip(stems, entries.items(), strict=True):
        head = f"{title}\n{'=' * len(title)}\n\n.. currentmodule:: ordplot\n"
        (folder / f"{page}.rst").write_text("\n".join([head, *lines]), encoding="utf-8")
    return stems
