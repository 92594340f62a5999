"""What `help` and an editor say of the public names."""

import inspect
import re

import plotnine
import pytest
from plotnine import aes

import ordplot as op
from ordplot.ordination.assembly import METHODS
from tests.support import ROOT
from tools.help.sharing import up_to_date

PUBLIC = {name: getattr(op, name) for name in op.__all__ if callable(getattr(op, name))}
LAYERS = [name for name in PUBLIC if name.startswith(("geom_", "stat_"))]


@pytest.mark.skipif(not plotnine.__version__.startswith("0.15"), reason="lists 0.15's defaults")
def test_the_generated_help_is_up_to_date():
    stale = [p.name for p, text in up_to_date().items() if text != p.read_text(encoding="utf-8")]
    assert not stale, "Run python -m tools.help"


def test_no_parameter_is_explained_only_by_a_pointer():
    assert [n for n, t in PUBLIC.items() if re.search(r"\n +As (in|for) ", t.__doc__)] == []


def test_every_method_has_references_and_relatives():
    for name in [*METHODS, "permanova", "permdisp", "anosim", "mantel", "anova"]:
        assert "References\n" in PUBLIC[name].__doc__ and "See Also\n" in PUBLIC[name].__doc__
        related = re.search(r"See Also\n +-+\n(.*)", PUBLIC[name].__doc__)[1]
        assert set(related.strip().split(", ")) <= PUBLIC.keys()


def test_no_public_function_takes_any():
    functions = [thing for thing in PUBLIC.values() if inspect.isfunction(thing)]
    assert [f.__name__ for f in functions if "Any" in map(bare, f.__annotations__.values())] == []


def bare(annotation):
    return getattr(annotation, "__name__", "")


def test_an_editor_reads_each_layers_aesthetics_and_signature():
    jedi = pytest.importorskip("jedi")
    lines = ["import ordplot as op", *(f"op.{name}()" for name in LAYERS)]
    script = jedi.Script(
        "\n".join(lines), project=jedi.Project(ROOT), environment=jedi.InterpreterEnvironment()
    )
    for line, name in enumerate(LAYERS, 2):
        (signature,) = script.get_signatures(line, len(name) + 4)
        assert "color : aesthetic, default" in signature.docstring(raw=True), name
        if inspect.isfunction(PUBLIC[name]):
            assert [p.name for p in signature.params] == [
                *inspect.signature(PUBLIC[name]).parameters
            ]


def test_a_default_in_the_signature_does_not_override_a_mapping():
    assert op.geom_rows_path().aes_params == {"size": 0.4}
    assert op.geom_rows_path(aes(size="cos2")).aes_params == {}
