"""`aggregate` and `rarefy`, and the transforms that keep a sparse table sparse."""

import tracemalloc

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from hypothesis.extra.numpy import arrays
from numpy.testing import assert_allclose
from scipy import sparse

import ordplot as op
from ordplot.inputs import column_notes
from tests.support import assert_same_axes, load, quietly

DUNE, ENV = load("dune"), load("dune_env")
COUNTS = pd.DataFrame(
    {"a": [5, 0, 1], "b": [2, 2, 0], "c": [0, 7, 3], "d": [1, 1, 9], "plot": ["x", "y", "y"]},
    index=["s1", "s2", "s3"],
)
TAXA = pd.DataFrame(
    {"Family": ["F", "F", "F", None], "Genus": ["G", "H", "G", None]}, index=list("abcd")
)
LINEAGES = ["k__B; f__F; g__G", "k__B; f__F; g__H", "k__B; f__F; g__G", "k__B; f__; g__"]
BY_GENUS = {"G": [5, 7, 4], "H": [2, 2, 0], "unassigned": [1, 1, 9], "plot": ["x", "y", "y"]}


@pytest.mark.parametrize(
    ("by", "data"),
    [
        (TAXA["Genus"], None),
        (TAXA["Genus"].iloc[::-1], None),
        ({"a": "G", "b": "H", "c": "G"}, None),
        ("genus", TAXA),
        ("genus", pd.DataFrame({"Taxon": LINEAGES}, TAXA.index)),
    ],
)
def test_columns_are_summed_by_any_kind_of_grouping(by, data):
    assert op.aggregate(COUNTS, by, data=data).to_dict("list") == BY_GENUS


def test_ranks_are_found_in_the_names_of_the_columns():
    table = pd.DataFrame([[1, 2, 4]], columns=["k__B|p__P|g__G", "k__B|p__P|g__H", "k__B|p__Q"])
    assert op.aggregate(table, "phylum").to_dict("list") == {"P": [3], "Q": [4]}


def test_a_sum_keeps_the_annotations_that_its_columns_share_and_is_named_for_its_rank():
    table = column_notes.attach(COUNTS.copy(), TAXA)
    fit = op.ca(op.aggregate(table, "Genus"))
    assert fit.cols["Family"].iloc[:2].tolist() == ["F", "F"]
    assert fit.rows["plot"].tolist() == ["x", "y", "y"]
    assert "3 genera" in fit.recipe.sentence and "summed by Genus" in fit.recipe.sentence
    assert "Genus" not in op.ca(op.aggregate(table, "Family")).cols


def test_a_numeric_annotation_does_not_become_a_variable():
    table = COUNTS.assign(depth=[1, 2, 3])
    summed = op.aggregate(table, TAXA["Genus"], columns=list("abcd"))
    for result in (summed, op.rarefy(summed), op.rarefy(table, columns=list("abcd"))):
        fit = op.pca(result)
        assert "depth" in fit.rows and "depth" not in fit.cols.index


@pytest.mark.parametrize(
    ("by", "options", "message"),
    [
        ("genus", {}, "no annotations.*data="),
        ("genos", {"data": TAXA}, "Did you mean 'Genus'"),
        ({"s1": "x"}, {}, "name none of the table's columns"),
        ({"a": "plot"}, {}, "name of an annotation"),
        (["G", "H"], {}, "Series or dict"),
    ],
)
def test_a_grouping_that_cannot_be_used_is_refused(by, options, message):
    with pytest.raises(op.InputError, match=message):
        op.aggregate(COUNTS, by, **options)


@given(
    arrays(int, (4, 6), elements=st.integers(0, 50)),
    st.lists(st.sampled_from(["x", "y", None]), min_size=5, max_size=5),
)
def test_aggregating_keeps_each_rows_total(cells, groups):
    by = dict(zip([f"V{j}" for j in range(1, 7)], ["x", *groups], strict=True))
    for table in (cells, sparse.csr_array(cells)):
        assert_allclose(op.aggregate(table, by).to_numpy().sum(axis=1), cells.sum(axis=1))


@given(arrays(int, (4, 6), elements=st.integers(0, 50)), st.integers(0, 9))
def test_rarefied_rows_have_one_total_and_no_more_than_they_had(cells, seed):
    cells[:, 0] += 1
    drawn = op.rarefy(cells, seed=seed).to_numpy()
    assert (drawn.sum(axis=1) == cells.sum(axis=1).min()).all() and (drawn <= cells).all()
    assert (op.rarefy(sparse.csr_array(cells), seed=seed).to_numpy() == drawn).all()


def test_rarefied_counts_are_hypergeometric():
    drawn = op.rarefy(np.tile([30, 10, 60], (4000, 1)), 50)
    shares = np.array([0.3, 0.1, 0.6])
    assert_allclose(drawn.mean(), 50 * shares, atol=0.15)
    # Drawing with replacement would double this.
    assert_allclose(drawn.var(), 50 * shares * (1 - shares) * 50 / 99, rtol=0.1)


def test_shallow_rows_go_with_a_warning_that_names_them():
    with pytest.warns(op.OrdinationWarning, match="fewer than 10 counts: 's1'"):
        drawn = op.rarefy(COUNTS, 10)
    assert drawn["plot"].to_dict() == {"s2": "y", "s3": "y"}
    assert not op.rarefy(DUNE, seed=1).equals(op.rarefy(DUNE, seed=2))


@pytest.mark.parametrize(
    ("table", "depth", "message"),
    [(DUNE / 4, None, "whole counts"), (-DUNE, None, "non-negative"), (DUNE, 999, "from 1 to 48")],
)
def test_what_cannot_be_rarefied_is_refused(table, depth, message):
    with pytest.raises(op.InputError, match=message):
        op.rarefy(table, depth)


def test_both_steps_enter_the_recipe():
    halves = {name: name[0] for name in DUNE}
    fit = op.pca(op.rarefy(op.aggregate(DUNE, halves), seed=3), transform="hellinger")
    assert "Each site was rarefied to 15 counts" in fit.recipe.sentence
    names = {}
    exec(fit.recipe.code, names)
    assert names["fit"].rows.equals(fit.rows)


@pytest.mark.parametrize(
    "how", ["hellinger", "chord", "relative", "wisconsin", "sqrt", "log1p", "rclr"]
)
def test_a_transform_that_keeps_zeros_keeps_a_table_sparse(how):
    found = op.transform(sparse.csr_array(DUNE.to_numpy()), how)
    assert set(found.dtypes) == {pd.SparseDtype(float, 0.0)}
    assert_allclose(found.to_numpy(), op.transform(DUNE, how), atol=1e-14)
    sentence = op.pca(op.transform(DUNE.to_numpy(), how), 2).recipe.sentence
    # A changed frame has lost its history, and is known by its fingerprints alone.
    assert op.pca(found.rename(index=str), 2).recipe.sentence == sentence


@pytest.mark.parametrize(
    "options", [{}, {"condition": "Use"}, {"scale": True}, {"transform": "hellinger"}]
)
def test_a_sparse_rda_equals_the_dense_one(options):
    env = ENV.reset_index(drop=True)
    cells = DUNE.to_numpy()
    dense, lean = (
        op.rda(x, "A1 + Management", 6, data=env, **options)
        for x in (cells, sparse.csr_array(cells))
    )
    assert_same_axes(lean.row_coords, dense.row_coords)
    assert_same_axes(lean.col_coords, dense.col_coords)
    assert lean.details["adjusted_r2"] == pytest.approx(dense.details["adjusted_r2"])
    reopened = op.read_fit(op.write_fit(lean, "lean.ordplot"))
    pd.testing.assert_frame_equal(*(op.anova(fit, by="terms").table for fit in (reopened, dense)))
    new = pd.DataFrame(cells[:2], ["a", "b"], dense.cols.index[:30]).join(
        env[:2].set_axis(["a", "b"])
    )
    assert_allclose(lean.supplement_rows(new).row_coords[-2:], lean.row_coords[:2], atol=1e-9)


def test_a_tall_sparse_rda_is_tested_as_the_dense_one_is():
    rng = np.random.default_rng(0)
    cells, x = rng.poisson(0.3, (90, 12)), rng.normal(size=(90, 2))
    tests = [op.anova(op.rda(table, x, 3)).table for table in (cells, sparse.csr_array(cells))]
    pd.testing.assert_frame_equal(*tests)


@pytest.fixture(scope="module")
def wide():
    """2,000 samples by 50,000 features, 0.2% filled. Written out, it would take 800 MB."""
    rng = np.random.default_rng(0)
    rows = np.repeat(np.arange(2000), 100)
    cells = (rng.integers(1, 50, len(rows)), (rows, rng.integers(50_000, size=len(rows))))
    return sparse.csr_array(cells, shape=(2000, 50_000))


@pytest.mark.parametrize(
    "job",
    [
        lambda x: op.pca(x, 2, transform="hellinger"),
        lambda x: op.anova(op.rda(x, np.arange(2000) % 7, 3, transform="log1p"), permutations=9),
        lambda x: op.distances(x, "bray", transform="relative").condensed(),
    ],
    ids=["pca", "rda", "distances"],
)
def test_a_large_sparse_table_is_never_written_out(wide, job):
    tracemalloc.start()
    quietly(job, wide)
    _, peak = tracemalloc.get_traced_memory()
    tracemalloc.stop()
    assert peak < 300e6


def test_a_transform_that_fills_the_zeros_is_refused_before_it_allocates(wide, monkeypatch):
    monkeypatch.setattr("ordplot.numerics.arrays.available_memory", lambda: 2e9)
    with pytest.raises(op.InputError, match=r"fills in the zeros.*'hellinger'"):
        op.transform(wide, "clr", pseudocount=1)
