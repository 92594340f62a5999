"""What may be exchanged, and how a design shapes a test."""

import numpy as np
import pandas as pd
import pytest

import ordplot as op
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
