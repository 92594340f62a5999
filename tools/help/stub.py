"""Writing the stub that declares each row and column layer, with its signature and help."""

from copy import deepcopy

from ordplot.plot.layers.factory import LayerPair
from ordplot.plot.layers.table import PAIRS
from tools.help.defaults import FROM_DATA, aesthetics, describe, literal, parameters
from tools.help.docstring import Docstring, wrapped

# The first lines of help for layers that cannot borrow them from a public class.
SUMMARIES = {
    "geom_*_point": "A point for each element, with the highest ``aes(order=)`` on top.",
    "geom_*_text": "Each element's name, exactly at its place.",
    "geom_*_label": "Each element's name in a box, placed clear of the others.",
    "geom_*_path": "A line through each group's elements, by ``aes(order=)`` or as in the table.",
    "geom_*_polygon": "A polygon of each group's elements, by ``aes(order=)`` or as in the table.",
    "stat_*_hull": "The convex hull of each group.",
}
# The parameters whose type cannot be told from their default.
TYPES = {
    "arrow": "arrow | None",
    "onto": "Hashable | Sequence[float]",
    "shares": "float | Sequence[float]",
    "range": "str | None",
    "format_string": "str | None",
    "adjust_text": "dict[str, object] | None",
    "path_effects": "Sequence[object] | None",
    "level": "float",
    "ticks": "int",
    "segments": "int",
}
EXAMPLE_ARGUMENTS = {"geom_*_group_label": """aes(label="name.str[0]")"""}
SIDED_HELP = """{summary}

{scope}

Parameters
----------
mapping : plotnine.aes, optional
    Added to the plot's mapping. x and y are the plot's axes, and labels default to ``name``.
subset : str, callable, booleans or labels, optional
    Draw only these elements: an expression such as ``"cos2 > 0.5"``, a function of the
    frame, a boolean for each, or their labels.

Examples
--------
{imports}>>> fit = op.pca(op.datasets.load("us_arrests").iloc[:8, :4], scale=True)
>>> figure = (op.ggbiplot(fit) + op.{name}({arguments})).draw()
"""
HEAD = """\
# The row and column layers, for editors and for help(). `python -m tools.help` writes this file.

from collections.abc import Hashable, Sequence

from plotnine import aes, arrow
from plotnine.geoms.geom import geom
from plotnine.stats.stat import stat

from ordplot.inputs.hints import Selection, Setting, Style"""


def source(docs: dict[str, Docstring]) -> str:
    """Give the text of the stub. `docs` has the docstrings of the public layers."""
    functions = [_declaration(pair, side, docs) for pair in PAIRS for side in ("rows", "cols")]
    return "\n\n".join([HEAD, *functions]) + "\n"


def _declaration(pair: LayerPair, side: str, docs: dict[str, Docstring]) -> str:
    """Write one function's signature and docstring."""
    name = pair.name(side)
    lines = [
        f"def {name}(",
        "    mapping: aes | None = None,",
        "    *,",
        "    subset: Selection | None = None,",
    ]
    for keyword, (annotation, default) in _keywords(pair).items():
        lines.append(f"    {keyword}: {annotation} = {literal(default)},")
    geom_or_stat = name.partition("_")[0]
    lines += ["    **kwargs: Setting,", f") -> {geom_or_stat}:", _help(pair, side, docs).literal()]
    return "\n".join(lines)


def _keywords(pair: LayerPair) -> dict[str, tuple[str, object]]:
    """Give the annotation and the default of each parameter and aesthetic."""
    keywords = {}
    for name, default in parameters(pair.layer).items():
        plain_type = "float" if type(default) is int else type(default).__name__
        keywords[name] = (TYPES.get(name, plain_type), pair.defaults.get(name, default))
    for name, default in aesthetics(pair.layer).items():
        if name not in FROM_DATA:
            keywords[name] = ("Style", pair.defaults.get(name, default))
    return keywords


def _help(pair: LayerPair, side: str, docs: dict[str, Docstring]) -> Docstring:
    """Put a function's docstring together from the template and from its layer's own."""
    of_layer = deepcopy(docs.get(pair.layer.__name__))
    summary = SUMMARIES.get(pair.pattern) or docs[pair.layer.__name__].sections[""]
    scope = f"`{pair.layer_name}` for the {side} of a `ggbiplot`, which supplies the positions."
    if pair.mark:
        scope += f" Of {side} that mix arrows and points, it draws the {pair.mark}s."

    example = {"name": pair.name(side), "arguments": EXAMPLE_ARGUMENTS.get(pair.pattern, "")}
    example["imports"] = ">>> from plotnine import aes\n" if example["arguments"] else ""
    doc = Docstring(SIDED_HELP.format(summary=summary, scope=wrapped(scope), **example))
    if of_layer is not None:
        doc.entries += [entry for entry in of_layer.entries if entry.names != ["mapping"]]
    describe(doc, pair.layer, pair.defaults)
    others = doc.sections["Other Parameters"]
    doc.sections["Other Parameters"] = others.replace("required", "supplied by the plot")
    return doc
