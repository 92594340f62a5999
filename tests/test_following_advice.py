"""Whatever an error tells the user to type, typing it in the same call makes that call work."""

import ast
import inspect

import numpy as np
import pytest

import ordplot as op
from ordplot.ordination.assembly import METHODS
from ordplot.remedies import Option, OptionName, message_of
from tests.support import ROOT, load, quietly

DUNE, ENV = load("dune"), load("dune_env")
GAPPY = (DUNE + 1.0).mask(np.outer(DUNE.index == 3, DUNE.columns == "Poatriv"))
GAPPY_ENV = ENV.assign(Use=ENV["Use"].mask(ENV.index == 3), A1=ENV["A1"].mask(ENV.index == 4))
FEW = ["Poaprat", "Poatriv", "Lolipere", "Agrostol", "Trifrepe"]
CONSTANT = DUNE.assign(flat=1)
PCA = op.pca(DUNE, 2)
SECOND_ARGUMENTS = {
    "rda": ENV[["A1"]],
    "cca": ENV[["A1"]],
    "dbrda": ENV[["A1"]],
    "cancor": ENV[["A1"]],
    "lda": ENV["Use"],
    "fa": 1,
    "mfa": {"a": FEW[:2], "b": FEW[2:]},
}
OF_TABLES = sorted(set(METHODS) & set(op.__all__) - {"indscal", "eigen", "unfold", "tsne"})


def method_with_a_gap(name):
    second = [SECOND_ARGUMENTS[name]] if name in SECOND_ARGUMENTS else []
    return pytest.param(getattr(op, name), [GAPPY[FEW], *second], {}, id=f"{name} with a gap")


def case(function, *arguments, **options):
    return pytest.param(function, arguments, options, id=function.__name__)


MISTAKES = [
    *map(method_with_a_gap, OF_TABLES),
    case(op.eigen, DUNE),
    case(op.eigen, GAPPY, of="pearson"),
    case(op.famd, GAPPY_ENV),
    case(op.famd, GAPPY_ENV, missing="mean"),
    case(op.mca, GAPPY_ENV[["Use", "Management"]]),
    case(op.rda, DUNE, GAPPY_ENV[["Use", "A1"]]),
    case(op.distances, GAPPY, "bray"),
    case(op.transform, GAPPY, "hellinger"),
    case(op.aggregate, GAPPY, {"Poaprat": "Poa", "Poatriv": "Poa"}),
    case(op.rarefy, GAPPY),
    case(op.permanova, GAPPY, ENV["Use"]),
    case(op.permanova, DUNE, GAPPY_ENV["Use"]),
    case(op.permdisp, GAPPY, ENV["Use"]),
    case(op.permdisp, DUNE, GAPPY_ENV["Use"]),
    case(op.anosim, DUNE, GAPPY_ENV["Use"]),
    case(op.varpart, GAPPY, {"soil": ENV["A1"], "use": ENV["Use"]}),
    case(op.permutation_test, PCA, 9, permute="dissimilarities"),
    case(op.permutation_test, op.cmds(load("eurodist")), 9, permute="table"),
    case(PCA.supplement_rows, GAPPY),
    case(op.ca(DUNE).supplement_rows, GAPPY),
    case(op.cmds(DUNE, metric="bray").supplement_rows, GAPPY),
    case(op.mca(ENV[["Use", "Management"]]).supplement_rows, GAPPY_ENV),
    case(op.rda(DUNE, ENV[["A1"]]).supplement_rows, DUNE.join(GAPPY_ENV)),
    case(op.contribution_plot, op.cmds(load("eurodist"))),
]


@pytest.mark.parametrize(("function", "arguments", "options"), MISTAKES)
def test_each_remedy_of_an_error_works(function, arguments, options):
    with pytest.raises(op.InputError) as refusal:
        quietly(function, *arguments, **options)
    remedies = [r for r in message_of(refusal.value).remedies if isinstance(r, Option)]
    typed = [remedy for remedy in remedies if remedy.value is not ...]
    assert typed, refusal.value
    for remedy in typed:
        quietly(function, *arguments, **options | {remedy.name: remedy.value})


def test_a_gap_in_a_new_column_is_not_blamed_on_an_option_that_the_verb_lacks():
    with pytest.raises(op.InputError, match="embed_variables") as refusal:
        PCA.supplement_cols(GAPPY_ENV["A1"])
    assert not message_of(refusal.value).remedies
    assert "A1" in quietly(op.embed_variables, PCA, GAPPY_ENV[["A1"]], 9).cols.index


def test_every_option_that_any_message_names_is_one_that_a_public_function_takes():
    public = [getattr(op, name) for name in op.__all__ if callable(getattr(op, name))]
    for kind in [value for value in public if inspect.isclass(value)]:
        public += [member for _, member in inspect.getmembers(kind, inspect.isfunction)]
    taken = set()
    for function in public:
        if inspect.isfunction(function):
            taken |= set(inspect.signature(function).parameters)
        taken |= set(getattr(function, "DEFAULT_PARAMS", ()))

    named = set()
    for path in (ROOT / "ordplot").rglob("*.py"):
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            kinds = (Option.__name__, OptionName.__name__)
            is_remedy = isinstance(node, ast.Call) and getattr(node.func, "id", None) in kinds
            if is_remedy and isinstance(node.args[0], ast.Constant):
                named.add(node.args[0].value)
    assert len(named) > 50 and named <= taken
