"""The references of the methods paragraph, and what the page says of each variable."""

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

import ordplot as op
from ordplot.inputs.metrics import METRICS
from ordplot.numerics.rotations import CRITERIA
from ordplot.ordination import citations
from ordplot.ordination.assembly import METHODS
from tests.report.pages import undrawn

PENGUINS = op.datasets.load("penguins").drop(columns="year").dropna()
SIZES = PENGUINS.select_dtypes("number")


def cited(page):
    """The keys that are cited, which must be those that are listed."""
    text = page.sections["methods"]
    keys = {key for key, source in citations.CITATIONS.items() if source.short in text}
    assert keys == {key for key, source in citations.CITATIONS.items() if source.full in text}
    return keys


def test_every_method_and_rotation_has_a_source():
    assert set(METHODS) <= set(citations.OF_FUNCTION) and set(CRITERIA) == set(
        citations.OF_ROTATION
    )
    assert {"braycurtis", "gower", "jaccard"} <= set(METRICS) & set(citations.OF_METRIC)
    tables = [table for name, table in vars(citations).items() if name.startswith("OF_")]
    assert {key for t in tables for keys in t.values() for key in keys} <= set(citations.CITATIONS)


def test_a_saved_fit_cites_what_was_done_and_nothing_else(tmp_path):
    table = op.transform(op.datasets.load("dune"), "hellinger")
    op.write_fit(op.pca(table).rotate("varimax"), tmp_path / "fit.ordplot")
    page = undrawn(op.read_fit(tmp_path / "fit.ordplot"), tmp_path)
    assert cited(page) == {"pearson1901", "hotelling1933", "legendre2001", "kaiser1958"}


def test_the_metric_and_the_tests_are_cited(tmp_path):
    fit = op.cmds(op.datasets.load("dune"), 2, metric="bray", correction="lingoes")
    page = undrawn(fit, tmp_path, color=list("abab" * 5), stability=True)
    method = {"torgerson1952", "gower1966", "bray1957", "lingoes1971", "deleeuw1986"}
    assert cited(page) - {"holm1979"} == method | {"anderson2001", "mcardle2001", "anderson2006"}


def test_the_bootstrap_is_cited(tmp_path):
    assert "efron1979" in cited(undrawn(op.pca(SIZES[:30]), tmp_path, stability=True))


def test_a_wrapped_fit_is_cited_by_what_it_is_and_not_by_its_title(tmp_path):
    model = pytest.importorskip("sklearn.decomposition").PCA().fit(SIZES)
    page = undrawn(op.as_ordination(model, SIZES), tmp_path)
    assert cited(page) == {"pearson1901", "hotelling1933"}
    assert_allclose(page.numbers("Variance"), model.explained_variance_, atol=0.5)
    named = op.from_coordinates(SIZES, title="Principal component analysis")
    assert not cited(undrawn(named, tmp_path))


def test_eigenvalues_are_those_of_the_correlation_matrix(tmp_path):
    page = undrawn(op.pca(SIZES, scale=True), tmp_path)
    assert_allclose(page.numbers("Variance"), np.linalg.eigvalsh(SIZES.corr())[::-1], atol=5e-4)
    assert {"correlations.svg", "contributions.svg"} <= set(page.files)
    shares = pd.Series(100 * np.linalg.eigh(SIZES.corr())[1][:, -1] ** 2, SIZES.columns)
    assert_allclose(page.numbers("Contribution to PC1")[SIZES.columns], shares, atol=0.05)


@pytest.mark.parametrize("scale", [False, True])
@pytest.mark.parametrize("rotated", [False, True])
def test_the_circle_holds_correlations(tmp_path, scale, rotated):
    fit = op.pca(SIZES, scale=scale)
    fit = fit.rotate("varimax") if rotated else fit.negate(2)
    page, scores = undrawn(fit, tmp_path), fit.confer_inertia("cols").row_coords
    for axis in fit.axes[:2]:
        found = page.numbers(f"r with {axis}")[SIZES.columns]
        assert_allclose(found, SIZES.corrwith(scores[axis]), atol=5e-4)


@pytest.mark.parametrize(("method", "columns"), [(op.mca, 3), (op.famd, 1)])
def test_correlation_ratios_add_up_to_the_eigenvalue(tmp_path, method, columns):
    """Their mean is the eigenvalue of MCA, and their sum that of FAMD."""
    fit = method(PENGUINS[["species", "island", "sex"]] if columns == 3 else PENGUINS)
    page = undrawn(fit, tmp_path)
    for axis in fit.axes[:2]:
        ratios, y = page.numbers(f"η² on {axis}"), fit.row_coords[axis]
        assert ratios.sum() / columns == pytest.approx(fit.inertia[axis], abs=4e-3)
        means = y.groupby(PENGUINS["island"], observed=True).transform("mean")
        assert ratios["island"] == pytest.approx(means.var() / y.var(), abs=5e-4)


@pytest.mark.parametrize(("p", "axes", "columns"), [(12, 12, 12), (17, 10, 17), (40, 10, 15)])
def test_tables_do_not_stop_just_short(tmp_path, p, axes, columns):
    page = undrawn(op.pca(np.random.default_rng(0).normal(size=(50, p))), tmp_path)
    assert len(page.table("Inertia")) == axes
    assert len(page.table("Contribution")) == len(page.table("Mean")) == columns


def test_detrended_sites_are_read_as_averages_and_not_by_direction(tmp_path):
    caption = undrawn(op.dca(op.datasets.load("dune")), tmp_path).sections["map"]
    assert "average of the species" in caption and "same way from the origin" not in caption
