"""Private parts of plotnine and matplotlib are used only in `ordplot.plot.internals`.

Ruff's SLF001 finds ``thing._name``. These tests find the other ways in.
"""

import ast
import sys
from graphlib import TopologicalSorter
from pathlib import Path

import pytest

import ordplot

PACKAGE = Path(ordplot.__file__).parent
TREES = {
    ".".join(path.relative_to(PACKAGE.parent).with_suffix("").parts): ast.parse(path.read_bytes())
    for path in PACKAGE.rglob("*.py")
}
OUTSIDE = {name: tree for name, tree in TREES.items() if ".plot.internals." not in name}
SET_BY_METACLASSES = {"_abc_impl", "_default_params"}
LIBRARIES = ("plotnine", "matplotlib", "mizani")


def is_private(name):
    """Names that also end in an underscore belong to the protocols of Python and IPython."""
    return isinstance(name, str) and name.startswith("_") and not name.endswith("_")


def is_call(node, *functions):
    return isinstance(node, ast.Call) and getattr(node.func, "id", None) in functions


def names_reached(node):
    """The names that one node imports, or reaches in a way that SLF001 allows."""
    if isinstance(node, ast.Import | ast.ImportFrom):
        module = getattr(node, "module", None)
        paths = [f"{module}.{alias.name}" if module else alias.name for alias in node.names]
        return [part for path in paths if path.startswith(LIBRARIES) for part in path.split(".")]
    if is_call(node, "getattr", "setattr", "hasattr", "delattr"):
        return [getattr(node.args[1], "value", None)]
    if isinstance(node, ast.Subscript) and is_call(node.value, "vars"):
        return [getattr(node.slice, "value", None)]
    if isinstance(node, ast.Call) and is_call(getattr(node.func, "value", None), "vars"):
        return [getattr(argument, "value", None) for argument in node.args[:1]]
    if isinstance(node, ast.Attribute):
        return [node.attr]
    return []


def names_defined(trees):
    """The names of all functions, variables and attributes that some modules define."""
    names = set()
    for tree in trees:
        for node in ast.walk(tree):
            if isinstance(node, ast.FunctionDef | ast.ClassDef):
                names.add(node.name)
            elif isinstance(getattr(node, "ctx", None), ast.Store):
                names.add(getattr(node, "id", None) or getattr(node, "attr", None))
    return names


def foreign_names(tree, ours):
    reached = {name for node in ast.walk(tree) for name in names_reached(node)}
    return set(filter(is_private, reached)) - ours


def imports_a_library(name, tree):
    modules = [node.module for node in ast.walk(tree) if isinstance(node, ast.ImportFrom)]
    uses_plots = any(module.startswith((*LIBRARIES, "ordplot.plot")) for module in modules)
    return uses_plots or name.startswith("ordplot.plot")


@pytest.mark.parametrize(
    "code",
    [
        "from plotnine._x import y",
        "from plotnine import _x",
        "import matplotlib._x",
        "getattr(plot, '_x', None)",
        "vars(plot)['_x']",
        "vars(plot).get('_x')",
        "self._x",
    ],
)
def test_each_way_in_is_seen(code):
    assert foreign_names(ast.parse(code), set()) == {"_x"}


def test_no_other_module_reaches_a_private_name():
    ours = names_defined(OUTSIDE.values())
    reached = {
        name: foreign_names(tree, ours)
        for name, tree in OUTSIDE.items()
        if imports_a_library(name, tree)
    }
    assert {name: names for name, names in reached.items() if names} == {}


def test_no_other_class_overrides_a_private_member():
    overridden = []
    for module in OUTSIDE.keys() & sys.modules.keys():
        for cls in vars(sys.modules[module]).values():
            if not isinstance(cls, type) or cls.__module__ != module:
                continue
            bases = [base for base in cls.__mro__ if base.__module__.startswith(LIBRARIES)]
            for name in set(filter(is_private, vars(cls))) - SET_BY_METACLASSES:
                if any(name in vars(base) for base in bases):
                    overridden.append(f"{module}.{cls.__name__}.{name}")
    assert overridden == []


def test_the_plots_modules_import_in_no_circle():
    imports = {}
    for name, tree in TREES.items():
        if name.startswith("ordplot.plot"):
            imports[name] = set()
            for node in ast.walk(tree):
                if isinstance(node, ast.ImportFrom):
                    imports[name].add(node.module)
                    imports[name].update(f"{node.module}.{alias.name}" for alias in node.names)
    assert set(TopologicalSorter(imports).static_order()) >= imports.keys()


def test_every_figure_marks_its_size_as_a_default():
    unmarked = [
        name
        for name, tree in TREES.items()
        for node in ast.walk(tree)
        if isinstance(node, ast.keyword)
        and node.arg == "figure_size"
        and isinstance(node.value, ast.Tuple)
    ]
    assert unmarked == []
