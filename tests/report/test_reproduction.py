"""The Python on the page gives the fit again."""

import numpy as np
import pandas as pd
import pytest
from scipy import sparse
from sklearn.decomposition import FactorAnalysis
from sklearn.manifold import Isomap

import ordplot as op
from ordplot.ordination.ordination import core_of
from tests.report.pages import assert_same_fit, undrawn
from tests.support import ARRESTS, GUERRY, arrests, load, noise, penguins, quietly
from tests.test_every_method import DUNE, ENV, SOURCES, TABLE, fitted

US, VOTES = load("us_arrests")[ARRESTS], load("voting")
GAPPY = TABLE.assign(Literacy=TABLE["Literacy"].mask(np.arange(30) % 11 == 3))
WEIGHTS = 1.0 + np.arange(30) % 3


def reproduces(fit, folder, **options):
    page = undrawn(fit, folder, **options)
    assert "only in part" not in page.text
    assert_same_fit(page.run()["fit"], fit)
    return page


def transformed(fit):
    """Every verb that the fit can take, but for supplementing."""
    fit = quietly(fit.rotate, "varimax").negate(2) if len(fit.axes) > 1 else fit.negate(1)
    fit = fit.confer_inertia(0.3) if fit.conference else fit
    fit = fit.assign_rows(tier=np.arange(len(fit.rows)) % 3).filter_rows("tier > 0")
    return fit.filter_cols(list(fit.cols.index[1:])).assign_cols(z="a") if len(fit.cols) else fit


@pytest.mark.parametrize("method", SOURCES)
def test_the_code_reproduces_every_method_after_verbs(method, tmp_path):
    reproduces(transformed(fitted(method)), tmp_path)


@pytest.mark.parametrize(
    "method", ["pca", "svd", "ca", "mca", "famd", "mfa", "lra", "fa", "lda", "cancor", "rda", "cca"]
)
def test_the_code_places_supplementary_rows_again(method, tmp_path):
    new = SOURCES[method][1][:3].rename(index=lambda label: f"new {label}")
    fit = quietly(fitted(method).supplement_rows, new)
    page = reproduces(fit, tmp_path)
    assert f"Supplementary {core_of(fit).noun('rows').many} 3, placed after the fit" in page.text


CALLS = {
    "dropped rows": penguins,
    "filled cells": lambda: op.pca(GAPPY, 3, missing="mean", scale="mad"),
    "weights by position": lambda: op.pca(GAPPY, weights=WEIGHTS, missing="drop", scale=True),
    "weights by label": lambda: op.pca(TABLE, weights=pd.Series(WEIGHTS, TABLE.index)[::-1]),
    "weights by name": lambda: op.pca(TABLE.assign(w=WEIGHTS), weights="w"),
    "an array": lambda: op.svd(noise(12, 4)),
    "a sparse matrix": lambda: op.pca(sparse.csr_array(DUNE.to_numpy(float)), 3),
    "numbered columns": lambda: op.pca(pd.DataFrame(noise(12, 4)).assign(g=list("ab") * 6)),
    "repeated labels": lambda: op.pca(US.set_axis(["a", "b"] * 25)).filter_rows("PC1 > 0"),
    "dates as labels": lambda: op.pca(US.set_axis(pd.date_range("2020", periods=50))),
    "annotations of every type": lambda: arrests().assign_rows(
        count=pd.array([1, None] * 25, "Int64"),
        flag=pd.array([True, None] * 25, "boolean"),
        when=pd.date_range("2020", periods=50, tz="UTC"),
        band=pd.qcut(US["Murder"], 3),
        name=["a", None] * 25,
    ),
    "a matrix": lambda: op.cmds(load("eurodist"), 3, correction="cailliez"),
    "an unlabelled matrix": lambda: op.smacof(op.dissimilarity(VOTES).condensed()),
    "missing pairs": lambda: op.smacof(VOTES.mask(VOTES == 8), level="interval"),
    "weighted pairs": lambda: op.smacof(VOTES, weights=1 / (VOTES + 1), n_starts=2, seed=7),
    "a given start": lambda: op.smacof(VOTES, init=noise(15, 2)),
    "a fit as the start": lambda: op.smacof(VOTES, init=op.cmds(VOTES), level="ordinal"),
    "landmarks": lambda: op.cmds(US, metric="manhattan", landmarks=20, seed=3),
    "columns as objects": lambda: op.smacof(op.distances(TABLE, "spearman", between="cols")),
    "mixed variables": lambda: op.cmds(load("dune_env"), metric="gower"),
    "correlations of a table": lambda: op.eigen(TABLE, of="kendall"),
    "factors of a matrix": lambda: op.fa(load("guerry")[GUERRY].corr()).rotate("promax"),
    "adjusted inertia": lambda: op.mca(load("dune_env"), adjust="benzecri"),
    "equal masses": lambda: op.lra(US, weighted=False),
    "groups as a list": lambda: op.lda(GAPPY[GUERRY], list("abc") * 10, missing="drop"),
    "groups as a Series": lambda: op.lda(TABLE[GUERRY], TABLE["Region"], scale=True),
    "a second table": lambda: op.cancor(TABLE[GUERRY[:3]], TABLE[GUERRY[3:]]),
    "a table of constraints": lambda: op.cca(DUNE, load("dune_env"), 3, site_scores="lc"),
    "a constraint by position": lambda: op.rda(DUNE, ENV["A1"].to_numpy(), scale=True),
    "constraints as a dict": lambda: op.rda(DUNE, {k: list(v) for k, v in ENV.items()}),
    "wrapped factors": lambda: op.as_ordination(FactorAnalysis(2).fit(US), US),
    "a wrapped map": lambda: op.as_ordination(Isomap(n_neighbors=12).fit(US), US),
    "an angle": lambda: arrests().rotate(30).confer_inertia("cols"),
    "an oblique rotation": lambda: arrests().rotate("oblimin", 3).negate(1, 4),
    "two rotations": lambda: arrests().rotate("promax").rotate(10),
    "an orientation": lambda: op.cmds(load("eurodist"), 3).orient("Athens"),
    "no columns left": lambda: arrests().filter_cols([]),
    "embedded annotations": lambda: op.embed_variables(
        fitted("nmds").join_rows(ENV), ENV, 99
    ).rotate(20),
    "an annotation as a column": lambda: op.pca(US, columns=ARRESTS[:3]).supplement_cols(
        US["Rape"]
    ),
    "an annotation as codes": lambda: op.pca(US, columns=ARRESTS[:2]).supplement_cols(
        US["UrbanPop"], codes=True
    ),
}


@pytest.mark.parametrize("call", CALLS)
def test_the_code_reproduces_every_way_of_calling(call, tmp_path):
    reproduces(quietly(CALLS[call]), tmp_path)


def test_a_rotation_is_named_and_not_spelled_out(tmp_path):
    page = undrawn(fitted("fa").rotate("promax").confer_inertia("rows"), tmp_path)
    assert 'fit.rotate("promax")' in page.code and 'fit.confer_inertia("rows")' in page.code
    assert "rotated by promax" in page.sections["methods"]


def test_labels_that_look_like_something_else_come_back_as_typed(tmp_path):
    labels = ["007", "NA", "=1+1", "'=x", 'a "b"', "two\nlines", "é,;", "-", "1e3", "null"]
    table = pd.DataFrame(noise(10, 3), labels, ["=a", "label", "b\\"]).assign(note=labels[::-1])
    reproduces(op.pca(table), tmp_path)


def test_the_order_of_categories_survives(tmp_path):
    order = ["low", "mid", "high"]
    table = TABLE.assign(level=pd.Categorical(order * 10, order))
    again = reproduces(op.pca(table), tmp_path).run()["fit"]
    assert list(again.rows["level"].cat.categories) == order


def test_colours_given_as_values_are_in_the_code(tmp_path):
    page = undrawn(arrests(), tmp_path, color=["x", "y"] * 25)
    assert list(page.run()["fit"].rows["color"]) == ["x", "y"] * 25


def test_supplementary_columns_without_data_are_declared_missing(tmp_path):
    fit = op.embed_variables(fitted("ca"), ENV, 9)
    page = undrawn(fit, tmp_path)
    assert "only in part" in page.text and "leaves out 5 supplementary columns (A1," in page.text
    again = page.run()["fit"]
    pd.testing.assert_frame_equal(again.col_coords, fitted("ca").col_coords)


def test_objects_placed_by_their_dissimilarities_are_declared_missing(tmp_path):
    cities = load("eurodist")
    fit = op.cmds(cities.iloc[1:, 1:])
    page = undrawn(fit.supplement_rows(cities.iloc[:1, 1:]), tmp_path)
    assert "leaves out 1 supplementary row (Athens)" in page.text
    assert_same_fit(page.run()["fit"], fit)


def test_a_wrapped_result_is_said_to_be_read_back_and_not_refitted(tmp_path):
    page = undrawn(fitted("wrapped"), tmp_path)
    assert "does not repeat the analysis" in page.sections["code"]
    assert "computed outside ordplot" in page.sections["methods"]


def test_a_fit_without_a_fixed_seed_is_not_claimed_to_repeat(tmp_path):
    fit = op.smacof(VOTES, init="random", seed=np.random.default_rng(1))
    page = undrawn(fit, tmp_path)
    assert "only in part" in page.text and "no fixed seed" in page.text
    assert "gave the same coordinates" not in page.text


def test_data_can_be_kept_out_of_the_page(tmp_path):
    fit = op.pca(US, scale=True)
    page = undrawn(fit, tmp_path, include_data=False)
    assert "data.csv" not in page.files and "first define data" in page.text
    assert_same_fit(page.run(data=US)["fit"], fit)


def test_a_page_without_its_data_gives_the_recipe_that_reads_them(tmp_path):
    page = undrawn(arrests(), tmp_path, include_data=False)
    assert "data.csv" not in page.files and page.code.startswith(arrests().recipe.code)
    assert_same_fit(page.run()["fit"], arrests())


def test_an_iterative_fit_that_was_not_tried_again_says_so(tmp_path):
    assert "was not tried" in undrawn(fitted("tsne"), tmp_path, include_data=False).text
    assert "gave the same coordinates" in undrawn(fitted("tsne"), tmp_path).text


def test_a_metric_function_is_left_for_the_reader_to_define(tmp_path):
    def largest(a, b):
        return abs(a - b).max()

    fit = op.nmds(US[:12], metric=largest, n_starts=1)
    page = undrawn(fit, tmp_path)
    assert "first define metric" in page.text and " at 0x" not in page.text
    assert_same_fit(page.run(metric=largest)["fit"], fit)


def test_given_code_is_shown_and_not_run(tmp_path):
    page = undrawn(arrests(), tmp_path, code="fit = 1 / 0  # <b>\n")
    assert page.code.startswith("fit = 1 / 0  # <b>\n\nplot = op.biplot(fit)\n")
    assert "data.csv" not in page.files and "gave the same coordinates" not in page.text
