"""The layers' parameters and aesthetics, read from their classes, and plot/layers.py."""

import inspect
import math
import re
from copy import deepcopy

import plotnine

import ordplot as op
from ordplot.plot.geoms.geom_cloud import geom_cloud
from ordplot.plot.geoms.geom_names import geom_names
from tests.help.docstring import Docstring, Entry, wrapped

# name: the layer, which elements it draws of a side that has both kinds, and its own defaults
SIDED = {
    "geom_*_point": (geom_cloud, "point", {}),
    "geom_*_text": (geom_names, None, {}),
    "geom_*_vector": (op.geom_vector, "arrow", {}),
    "geom_*_text_repel": (op.geom_text_repel, None, {}),
    "geom_*_text_radiate": (op.geom_text_radiate, "arrow", {}),
    "geom_*_line": (op.geom_line_through, "arrow", {}),
    "geom_*_label": (op.geom_text_repel, None, {"box": True}),
    "geom_*_path": (plotnine.geom_path, None, {"size": 0.4}),
    "geom_*_polygon": (plotnine.geom_polygon, None, {"alpha": 0.2}),
    "geom_*_axis": (op.geom_axis, "arrow", {}),
    "geom_*_rule": (op.geom_rule, "arrow", {}),
    "geom_*_isoline": (op.geom_isoline, "arrow", {}),
    "geom_*_projection": (op.geom_projection, None, {}),
    "stat_*_ellipse": (op.stat_normal_ellipse, None, {}),
    "stat_*_hull": (op.stat_peel, None, {"shares": (1,)}),
    "stat_*_peel": (op.stat_peel, None, {}),
    "stat_*_bagplot": (op.stat_bagplot, None, {}),
    "stat_*_center": (op.stat_center, None, {}),
    "stat_*_star": (op.stat_star, None, {"size": 0.25}),
    "stat_*_spantree": (op.stat_spantree, None, {"size": 0.3}),
    "stat_*_cone": (op.stat_cone, None, {}),
    "stat_*_density": (op.stat_density_contour, None, {"size": 0.35}),
}
SUMMARIES = {
    "geom_*_point": "A point for each element, with the highest ``aes(order=)`` on top.",
    "geom_*_text": "Each element's name, exactly at its place.",
    "geom_*_label": "Each element's name in a box, placed clear of the others.",
    "geom_*_path": "A line through each group's elements, by ``aes(order=)`` or as in the table.",
    "geom_*_polygon": "A polygon of each group's elements, by ``aes(order=)`` or as in the table.",
    "stat_*_hull": "The convex hull of each group.",
}
KNOWN_AS = {geom_cloud: "geom_point", geom_names: "geom_text"}
OF_EVERY_LAYER = {"stat", "geom", "position", "na_rm"}
FROM_DATA = {"xend", "yend", "label", "center", "spread", "low", "high", "priority", "z"}
NOTES = {
    "priority": "Which labels are kept first; by default, those furthest from the origin.",
    "fill": "Where it is None, the layer follows ``color`` or is left unfilled.",
}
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
KEYWORDS = Entry(
    ["**kwargs"],
    text=wrapped(
        "Fixed values of the aesthetics below, and plotnine's layer arguments, such as "
        "``position``, ``na_rm``, ``inherit_aes`` and ``show_legend``."
    ),
)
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
>>> fit = op.pca(op.datasets.load("us_arrests").iloc[:8, :4], scale=True)
>>> figure = (op.ggbiplot(fit) + op.{name}()).draw()
"""
HEAD = '''"""The layers of one side. ``python -m tests.help`` writes this file."""

from collections.abc import Hashable, Sequence

from plotnine import aes, arrow, geom_path, geom_polygon
from plotnine.geoms.geom import geom
from plotnine.stats.stat import stat

from ordplot.inputs.hints import Selection, Setting, Style
'''


def parameters(layer):
    return {k: v for k, v in layer.DEFAULT_PARAMS.items() if k not in OF_EVERY_LAYER}


def aesthetics(layer):
    """A stat has those of the geom that draws it."""
    drawn = layer.DEFAULT_PARAMS.get("geom", layer)
    drawn = getattr(plotnine, f"geom_{drawn}") if isinstance(drawn, str) else drawn
    return dict(drawn.DEFAULT_AES) | ({"size": 7} if layer is geom_names else {})


def code(value):
    return repr(value).replace("'", '"')


def describe(doc, layer, defaults):
    """Add every parameter's and aesthetic's default to a layer's docstring."""
    others = []
    doc.entries = [entry for entry in doc.entries if entry.names != KEYWORDS.names] + [KEYWORDS]
    for name, value in parameters(layer).items():
        default, entry = f"default {code(defaults.get(name, value))}", doc.entry(name)
        if entry is None:
            others.append(Entry([name], default))
        else:
            kind = re.sub(r"(, |^)(default .*|optional)$", "", entry.kind)
            entry.kind = ", ".join(filter(None, [kind, default]))
    is_mapped = next(iter(inspect.signature(layer).parameters)) == "mapping"
    if is_mapped:
        others.append(Entry(sorted(layer.REQUIRED_AES), "aesthetics, required"))
    for name, value in aesthetics(layer).items():
        if is_mapped or name not in FROM_DATA:
            value = defaults.get(name, value)
            unset = isinstance(value, float) and math.isnan(value)
            kind = "aesthetic, optional" if unset else f"aesthetic, default {code(value)}"
            note = NOTES.get(name, "") if unset or value is None else ""
            if name == "size" and "label" in layer.REQUIRED_AES:
                note = "The default follows the size of the theme's text."
            others.append(Entry([name], kind, note))
    doc.sections["Other Parameters"] = "\n".join(map(str, others))


def sided_function(pattern, side, docs):
    layer, mark, defaults = SIDED[pattern]
    name, base = pattern.replace("*", side), KNOWN_AS.get(layer, layer.__name__)
    own = deepcopy(docs.get(layer.__name__))
    scope = f"`{base}` for the {side} of a `ggbiplot`, which supplies the positions."
    if mark:
        scope += f" Of {side} that mix arrows and points, it draws the {mark}s."
    summary = SUMMARIES.get(pattern) or own.sections[""]
    doc = Docstring(SIDED_HELP.format(summary=summary, scope=wrapped(scope), name=name))
    doc.entries += [entry for entry in own.entries if entry.names != ["mapping"]] if own else []
    describe(doc, layer, defaults)
    others = doc.sections["Other Parameters"]
    doc.sections["Other Parameters"] = others.replace("required", "supplied by the plot")
    keywords = [
        (k, TYPES.get(k, "float" if type(v) is int else type(v).__name__), v)
        for k, v in parameters(layer).items()
    ]
    keywords += [(k, "Style", v) for k, v in aesthetics(layer).items() if k not in FROM_DATA]
    options = [layer.__name__, code(side)]
    options += [f"mark={code(mark)}"] if mark else []
    options += [f"known_as={code(base)}"] if layer in KNOWN_AS else []
    options += [f"{k}={code(v)}" for k, v in defaults.items()]
    return "\n".join(
        [
            f"@sided({', '.join(options)})",
            f"def {name}(",
            "    mapping: aes | None = None,",
            "    *,",
            "    subset: Selection | None = None,",
            *(f"    {k}: {kind} = {code(defaults.get(k, v))}," for k, kind, v in keywords),
            "    **kwargs: Setting,",
            f") -> {name[:4]}:",
            doc.literal(),
            "    raise NotImplementedError  # `sided` supplies the body",
        ]
    )


def sided_module(docs):
    """The source of plot/layers.py. `docs` has the docstrings of the public layers."""
    names = {"ordplot.plot.grammar.sided": {"sided"}}
    for layer, *_ in SIDED.values():
        if layer.__module__.startswith("ordplot"):
            names.setdefault(layer.__module__, set()).add(layer.__name__)
    imports = [
        f"from {module} import {', '.join(sorted(names[module]))}" for module in sorted(names)
    ]
    functions = [sided_function(name, side, docs) for name in SIDED for side in ("rows", "cols")]
    return "\n\n\n".join([HEAD + "\n".join(imports), *functions]) + "\n"
