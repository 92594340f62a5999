import sys

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

import ordplot as op
from ordplot.analysis.stability.refitting import remeasured
from ordplot.inputs.dissimilarity import objects_of
from tests.support import R2, load, quietly

TREE = "((a:1,b:2):3,((c_c:4,unseen:9):1,d:1):2);"
TAXA = pd.DataFrame(
    [[1, 0, 0, 3], [0, 2, 2, 0], [1, 1, 1, 1], [5, 0, 1, 0], [0, 1, 4, 4], [7, 2, 0, 1]],
    columns=["a", "b", "c c", "d"],
)
VEGAN = {
    "jaccard": ("ruzicka", {}),
    "canberra": ("mean_canberra", {}),
    "aitchison": ("aitchison", {"pseudocount": 1}),
} | {name: (name, {}) for name in ("kulczynski", "horn", "chisq", "robust.aitchison")}
UNIFRACS = ["unweighted_unifrac", "weighted_unifrac", "weighted_normalized_unifrac"]
EVERY = [*VEGAN.values(), *((name, {"tree": TREE}) for name in UNIFRACS)]


@pytest.mark.parametrize("name", VEGAN)
def test_distances_are_vegans(name):
    d = op.distances(load("dune"), VEGAN[name][0], **VEGAN[name][1])
    assert_allclose(d.condensed()[:5], R2["distances_dune"][name], atol=1e-8)


def test_ruzicka_is_a_function_of_bray_curtis_over_many_blocks():
    x = np.random.default_rng(0).poisson(3, (300, 9))
    bray = op.distances(x, "bray").condensed()
    assert_allclose(op.distances(x, "ruzicka").condensed(), 2 * bray / (1 + bray))


@pytest.mark.parametrize(
    ("name", "first"), list(zip(UNIFRACS, [9 / 14, 5.75, 5.75 / 9.25], strict=True))
)
def test_unifrac_is_the_sum_over_branches(name, first, tmp_path):
    from skbio import TreeNode

    (path := tmp_path / "tree.nwk").write_text(TREE)
    for tree in (TREE, path, str(path), TreeNode.read([TREE])):
        assert op.distances(TAXA.iloc[:, ::-1], name, tree=tree).condensed()[0] == pytest.approx(
            first
        )


@pytest.mark.parametrize(("metric", "options"), EVERY)
def test_a_saved_fit_places_its_own_rows_and_resamples(metric, options, tmp_path):
    fit = quietly(op.cmds, op.distances(TAXA, metric, **options))
    op.write_fit(fit, tmp_path / "a.ordplot")
    saved = op.read_fit(tmp_path / "a.ordplot")
    placed = saved.supplement_rows(TAXA.iloc[:2].set_axis(["x", "y"])).row_coords
    assert_allclose(placed.loc[["x", "y"]], fit.row_coords.iloc[:2], atol=1e-9)
    assert quietly(op.bootstrap, saved, 20) is not None


@pytest.mark.parametrize(("metric", "options"), EVERY)
def test_empty_rows_and_negative_values_are_refused(metric, options):
    with pytest.raises(op.InputError, match="empty rows"):
        op.distances(TAXA.mul([0, 1, 1, 1, 1, 1], axis=0), metric, **options)
    with pytest.raises(op.InputError, match="non-negative"):
        op.distances(TAXA - 0.5, metric, **options)


@pytest.mark.parametrize(
    ("tree", "message"),
    [
        (None, "needs a phylogeny"),
        ("(a:1,b:1);", "no tip for 'c c', 'd'"),
        ("((a,b),(c_c,d));", "length"),
        ("((a:1,b:1", "Newick"),
        ("absent.nwk", "cannot be read"),
        (TREE.replace("unseen", "a"), "several tips"),
    ],
)
def test_a_bad_tree_is_refused(tree, message):
    with pytest.raises(op.InputError, match=message):
        op.distances(TAXA, "unifrac", tree=tree)


def test_unifrac_names_its_extra(monkeypatch):
    monkeypatch.setitem(sys.modules, "skbio", None)
    with pytest.raises(ImportError, match=r"ordplot\[unifrac\]"):
        op.distances(TAXA, "unifrac", tree=TREE)


def test_log_ratio_transforms_give_the_aitchison_distances():
    clr, rclr = op.transform(load("dune"), "clr", pseudocount=1), op.transform(load("dune"), "rclr")
    for name, x in {"aitchison": clr, "robust.aitchison": rclr}.items():
        assert_allclose(op.distances(x).condensed()[:5], R2["distances_dune"][name], atol=1e-8)
    with pytest.raises(op.InputError, match="not be valid"):
        op.permutation_test(op.pca(rclr), 9)


def test_resampled_taxa_keep_their_places_in_the_tree():
    measured = objects_of(op.distances(TAXA, "weighted_unifrac", tree=TREE)).measured
    drawn = np.array([3, 0, 0, 2, 1])
    again = remeasured(measured, measured.table.take_variables(drawn), drawn)
    doubled = op.distances(TAXA * [2, 1, 1, 1], "weighted_unifrac", tree=TREE)
    assert_allclose(again.condensed(), doubled.condensed())


@pytest.mark.parametrize("taxon", ["c_c_1", "c c 1", "c c_1"])
def test_underscores_match_spaces_whoever_read_the_tree(taxon):
    skbio = pytest.importorskip("skbio")
    table = pd.DataFrame([[1, 0, 1], [1, 1, 0]], columns=["a", "b", taxon])
    text = "((a:1,b:2):3,c_c_1:4);"
    for tree in (text, skbio.TreeNode.read([text])):
        # The branches to b and to c are not shared, which is 2 + 4 of a length of 10.
        assert op.distances(table, "unifrac", tree=tree).condensed() == pytest.approx([0.6])


def test_two_columns_cannot_share_a_tip_but_can_each_have_their_own():
    pytest.importorskip("skbio")
    table = pd.DataFrame([[1, 0], [1, 1]], columns=["a b", "a_b"])
    with pytest.raises(op.InputError, match="same tip"):
        op.distances(table, "unifrac", tree="(a_b:1,c:3);")
    apart = op.distances(table, "unifrac", tree="(a_b:1,'a b':3);")
    assert apart.condensed() == pytest.approx([0.25])
