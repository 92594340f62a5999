"""Options that several analyses share are obeyed by each of them."""

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from scipy.cluster import hierarchy
from scipy.spatial import procrustes
from scipy.spatial.distance import pdist

import ordplot as op
from tests.support import noise, quietly

X = pd.DataFrame(noise(12, 4) * [1, 2, 3, 4], columns=list("abcd"))
GROUPS = pd.Series(list("xy") * 6, name="g")
SETS = {"one": GROUPS, "two": pd.Series(noise(12, 1, 1)[:, 0], name="z")}
FIT = op.pca(X)
SCORES = FIT.confer_inertia("rows").row_coords
STATISTICS = {
    "permanova": lambda x, **k: op.permanova(x, GROUPS, permutations=1, **k).statistic,
    "anosim": lambda x, **k: op.anosim(x, GROUPS, permutations=1, **k).statistic,
    "permdisp": lambda x, **k: op.permdisp(x, GROUPS, permutations=1, **k).statistic,
    "mantel": lambda x, **k: op.mantel(x, X, permutations=1, **k).statistic,
    "varpart": lambda x, **k: op.varpart(x, SETS, permutations=1, **k).table["f"].iloc[0],
}


@pytest.mark.parametrize("name", STATISTICS)
def test_a_table_is_read_as_the_options_say(name):
    def of_distances(table, metric="euclidean"):
        return pytest.approx(statistic(op.dissimilarity(pdist(table, metric), labels=X.index)))

    statistic = STATISTICS[name]
    assert statistic(X, columns=["a", "b"]) == of_distances(X[["a", "b"]])
    assert statistic(X, scale=True) == of_distances(X / X.std())
    assert statistic(X, metric="manhattan") == of_distances(X, "cityblock")
    gappy = X.mask(X.iloc[0, 0] == X)
    assert quietly(statistic, gappy, missing="mean") == of_distances(gappy.fillna(gappy.mean()))


def test_n_axes_is_the_number_of_axes_that_are_read():
    three = SCORES.iloc[:, :3]
    assert_allclose(op.shepard(FIT, 3)["distance"], pdist(three))
    assert_allclose(op.cluster(FIT, 2, n_axes=3).tree, hierarchy.linkage(three, "complete"))
    assert op.neighbors(FIT, 3, n_axes=3).to_frame().equals(op.neighbors(three, 3).to_frame())
    other = noise(12, 3, 2)
    match = op.procrustes(FIT.confer_inertia("rows"), other, n_axes=3, permutations=0)
    assert match.m2 == pytest.approx(procrustes(three, other)[2])
    assert not op.stress_per_point(FIT, 4).any()
    assert "PC3" in op.jackknife(FIT, n_axes=3).replicates
    assert "PC3" in op.bootstrap(FIT, 3, n_axes=3).replicates


def test_the_level_of_a_bootstrap_sets_hotellings_radius():
    def width(level):
        return np.ptp(op.bootstrap(FIT, 4, level=level).outline().query("name == 'a'")["x"])

    # With 4 replicates T² is proportional to level / (1 − level).
    assert width(0.9) / width(0.5) == pytest.approx(3)


def test_an_embedded_arrow_follows_its_axes_and_length():
    z = pd.DataFrame({"z": SCORES["PC3"] + SCORES["PC1"]})
    r2 = SCORES["PC3"].var() / z["z"].var()
    lengths = []
    for length in ("r", "r2"):
        fit = op.embed_variables(FIT, z, 0, axes=[2, 3], length=length)
        assert fit.cols.loc["z", "r2"] == pytest.approx(r2)
        lengths.append(np.linalg.norm(fit.col_coords.loc["z"]))
    assert lengths[1] / lengths[0] == pytest.approx(np.sqrt(r2))


def test_pairwise_compares_the_factor_that_is_named():
    terms = pd.DataFrame({"g": GROUPS, "h": list("pppqqq") * 2})
    assert list(op.permanova(X, terms, permutations=1).pairwise(term="h").index) == ["p vs q"]


def test_a_gal_file_can_number_its_objects(tmp_path):
    near = op.neighbors(pd.DataFrame({"x": [0, 1, 3]}, list("abc")), 1)
    text = near.to_gal(tmp_path / "near.gal", numbered=True).read_text()
    assert text.splitlines()[1:] == ["1 1", "2", "2 1", "1", "3 1", "2"]
