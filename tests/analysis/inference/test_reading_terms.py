"""Every test reads its terms by the same rules, and says how it read them."""

import numpy as np
import pandas as pd
import pytest

import ordplot as op
from tests.support import load, quietly

DUNE, ENV = load("dune"), load("dune_env")
CODES = pd.Series(np.arange(20) % 4 + 1, DUNE.index, name="code")
F_OF = {
    "permanova": lambda x, terms, **k: op.permanova(x, terms, metric="bray", **k).statistic,
    "permdisp": lambda x, terms, **k: op.permdisp(x, terms, **k).statistic,
    "anosim": lambda x, terms, **k: op.anosim(x, terms, metric="bray", **k).statistic,
    "rda": lambda x, terms, **k: op.anova(op.rda(x, terms, **k)).statistic,
    "cca": lambda x, terms, **k: op.anova(op.cca(x, terms, **k)).statistic,
    "dbrda": lambda x, terms, **k: op.anova(op.dbrda(x, terms, metric="bray", **k)).statistic,
    "varpart": lambda x, terms, **k: op.varpart(x, {"a": ENV["A1"], "b": terms}, **k).table["f"][
        "b alone"
    ],
}


@pytest.mark.parametrize("name", F_OF)
def test_digits_as_text_are_groups_and_measurements_as_text_are_refused(name):
    assert F_OF[name](DUNE, CODES.astype(str)) == F_OF[name](DUNE, CODES.astype("category"))
    with pytest.raises(op.InputError, match="numbers stored as text"):
        F_OF[name](DUNE, (CODES + CODES.index / 100).astype(str))


@pytest.mark.parametrize("name", F_OF)
def test_a_gap_in_a_term_is_refused_or_costs_its_row(name):
    use = ENV["Use"].mask(ENV.index == 5)
    with pytest.raises(op.InputError, match=r"'Use'.*missing in rows 5.*missing='drop'"):
        F_OF[name](DUNE, use)
    with pytest.warns(op.OrdinationWarning, match="Dropped 1 of 20 rows"):
        found = F_OF[name](DUNE, use, missing="drop")
    assert found == pytest.approx(F_OF[name](DUNE.drop(5), ENV["Use"]))


@pytest.mark.parametrize("name", ["permanova", "rda", "dbrda"])
def test_a_gap_in_a_gradient_can_be_filled_with_its_mean(name):
    depth = ENV["A1"].mask(ENV.index == 5)
    assert F_OF[name](DUNE, depth, missing="mean") == F_OF[name](DUNE, depth.fillna(depth.mean()))


@pytest.mark.parametrize("option", ["strata", "subject"])
def test_a_gap_in_the_design_costs_its_row_too(option):
    blocks = (CODES.index.to_series() // 3).mask(ENV.index == 5)
    found = quietly(op.permanova, DUNE, ENV["A1"], missing="drop", **{option: blocks})
    assert found.table.loc["Total", "df"] == 18


def test_a_result_says_how_it_read_each_term():
    data = ENV.join(CODES)
    for test in (
        op.permanova(DUNE, "code + Use", data),
        op.anova(op.rda(DUNE, "code + Use", data=data)),
    ):
        assert test.read_as == {"code": "gradient", "Use": "groups"}
        assert "Read as groups: Use. Read as a gradient: code." in repr(test)
        assert test.sentence.endswith("Read as a gradient: code.")
    assert "Read as" not in op.permanova(DUNE, "A1", data).sentence
    assert "Read as 4 groups: code." in repr(op.permdisp(DUNE, CODES))


@pytest.mark.parametrize("formula", ["~.", "~ .", ".", " ~.-1"])
def test_a_dot_is_the_data_or_else_the_annotations(formula):
    env = ENV[["Use", "Management"]]
    for x, data in ((DUNE.join(ENV["Moisture"]), env), (DUNE.join(env), None)):
        assert list(op.permanova(x, formula, data).read_as) == ["Use", "Management"]
        assert list(op.anova(op.rda(x, formula, data=data)).read_as) == ["Use", "Management"]


def test_varpart_gives_the_fractions_of_a_set_that_is_constant_within_strata():
    sets = {"farm": "Management", "soil": "A1"}
    with pytest.warns(op.OrdinationWarning, match="'farm alone', 'farm in all' cannot be tested"):
        table = op.varpart(DUNE, sets, ENV, strata="Management").table
    free = op.varpart(DUNE, sets, ENV).table
    pd.testing.assert_frame_equal(table.drop(columns="p_value"), free.drop(columns="p_value"))
    assert table["p_value"].dropna().index.tolist() == ["soil alone", "soil in all", "All sets"]
