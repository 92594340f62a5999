"""What may be exchanged, and how a design shapes a test."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from scipy import stats

import ordplot as op
from ordplot.analysis.inference.anova_table import PermutationOptions, analyse
from ordplot.analysis.inference.designs.design import ErrorLevel
from ordplot.analysis.inference.designs.strata import WithinStrata
from ordplot.analysis.inference.inner_products import of_points
from ordplot.analysis.inference.linear_model import LinearModel
from tests.support import noise

Y = pd.DataFrame(noise(8, 2), columns=["u", "v"])
STUDY = pd.DataFrame({"site": list("aaaabbbb"), "year": [1, 1, 2, 2] * 2, "g": list("xy") * 4})
TESTS = {
    "permanova": lambda **k: op.permanova(Y, "g", STUDY, **k).null,
    "anova": lambda **k: op.anova(op.rda(Y, STUDY["g"]), data=STUDY, **k).null,
    "anosim": lambda **k: op.anosim(Y, "g", STUDY, **k).null,
    "permdisp": lambda **k: op.permdisp(Y, "g", STUDY, **k).null,
    "mantel": lambda **k: op.mantel(Y, Y[["u"]], data=STUDY, **k).null,
}


@pytest.mark.parametrize("name", TESTS)
def test_strata_of_several_columns_are_their_combinations(name):
    # Four strata of two rows allow 2⁴ orders. Either column alone would allow at least 36.
    assert len(TESTS[name](strata=["site", "year"])) == 2**4 - 1


def test_embedded_variables_are_permuted_within_strata_of_several_columns():
    # No such permutation changes a variable that is constant within each combination.
    table = pd.DataFrame({"z": np.repeat([1.0, 5, 2, 9], 2)})
    fit = op.pca(Y + 9 * table.to_numpy())
    assert op.embed_variables(fit, table, 99, strata=STUDY[["site", "year"]]).cols.p_value["z"] == 1
    assert op.embed_variables(fit, table, 99, strata=STUDY["site"]).cols.p_value["z"] < 0.2


@pytest.mark.parametrize("name", TESTS)
def test_the_seed_and_the_count_choose_the_permutations(name):
    first, second = (TESTS[name](permutations=9, seed=seed) for seed in (0, 1))
    assert len(first) == 9
    assert not np.allclose(first, second)


@dataclass(frozen=True)
class GivenLevels(WithinStrata):
    levels: tuple = ()

    def error_levels(self, model, lines):
        return list(self.levels)


def test_each_error_level_of_a_design_has_its_own_residual():
    def level(name, y):
        x = (np.arange(len(y)) % 2.0)[:, None]
        model = LinearModel(of_points(y - y.mean(), None), x, np.ones(len(y)))
        return ErrorLevel(model, [model.line(name, [], x)], WithinStrata())

    few, many = noise(6, 1), noise(12, 1, 1)
    design = GivenLevels(levels=(level("a", few), level("b", many)))
    options = PermutationOptions(9, 0, 1, False)
    table = analyse(design.levels[1].model, [], design, options)["table"]
    assert list(table.index) == ["a", "Residual", "b", "Residual", "Total"]
    assert list(table["df"]) == [1, 4, 1, 10, 11]
    expected = [stats.f_oneway(y[::2, 0], y[1::2, 0])[0] for y in (few, many)]
    assert_allclose(table["f"].dropna(), expected)
