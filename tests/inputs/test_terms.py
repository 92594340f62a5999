import pandas as pd
import pytest

import ordplot as op
from ordplot.inputs.formulas import parse, written
from ordplot.inputs.terms import read_terms, term_name
from tests.support import DESIGNS, load

KNOWN = pd.Index(["a", "b", "c.d", "soil pH"])


@pytest.mark.parametrize(
    ("formula", "expected"),
    [  # as terms() gives them in R
        ("b * a", "b a b:a"),
        ("~ a:b + c.d", "c.d a:b"),
        ("a / b", "a a:b"),
        ("(a + b + c.d)^2 - a:b", "a b c.d a:c.d b:c.d"),
        ("1 + `soil pH`", "soil pH"),
        ("soil pH", "soil pH"),
        (". - a", "b c.d soil pH"),
    ],
)
def test_formulas_expand_as_in_r(formula, expected):
    assert " ".join(map(term_name, parse(formula, KNOWN))) == expected


@pytest.mark.parametrize(
    "formula",
    ["y ~ a", "a +", "a | b", "log(a)", "{open('ran', 'w')}", "", "a + (b", "a + soil pH"],
)
def test_what_is_not_a_formula_is_refused_and_not_run(formula, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    with pytest.raises(op.InputError):
        parse(formula, KNOWN)
    assert not list(tmp_path.iterdir())


def test_variables_are_matched_by_label_and_a_slip_is_caught():
    env = load("dune_env")
    notes = env[["Use"]]
    frame, _ = read_terms("Use * A1", env[["A1"]].iloc[::-1], notes, "the terms")
    assert frame["A1"].tolist() == env["A1"].tolist()
    with pytest.raises(op.InputError, match="Management"):
        read_terms("Managment + A1", env, notes, "the terms")


def test_generated_formulas_have_the_terms_that_r_gives_them_in_its_order():
    known = pd.Index(["a", "b", "c", "d.e", "f ~ g"])
    n_refused = 0
    for formula, labels in DESIGNS["formulas"].items():
        expected = [set(label.split(":")) for label in labels.split(" + ") if label]
        try:
            assert list(map(set, parse(formula, known))) == expected, formula
        except op.InputError as error:
            assert "no terms" in str(error), formula
            n_refused += bool(expected)
    assert n_refused < 10  # These cross something with nothing, as in (a - a):b + c.


@pytest.mark.parametrize(
    ("formula", "named"),
    [
        ("a + log(b)", r"log\(\) is not supported"),
        ("a + Condition(b)", "condition="),
        ("a + Error(b)", "subject="),
        ("a + (1 | b)", "The number 1 cannot be a term"),
        ("a | b", r"'\|' is not supported"),
        ("a %o% b", "'%o%' is not supported"),
        ("a^b", "A power must be a whole number"),
        ("a + soil pH", "backticks"),
    ],
)
def test_what_is_not_supported_is_refused_by_name(formula, named):
    with pytest.raises(op.InputError, match=named):
        parse(formula, KNOWN)


def test_any_terms_can_be_written_as_a_formula():
    known = pd.Index(["a", "1", "it`s", "x + y", "."])
    terms = [(name,) for name in known] + [("a", "x + y")]
    assert parse(written(terms), known) == terms
