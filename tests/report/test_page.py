"""The page as a file: what it holds, what it refuses, and how large it grows."""

import re
import zipfile
from io import BytesIO
from unittest.mock import patch
from xml.etree import ElementTree

import numpy as np
import pandas as pd
import pytest
from scipy import sparse

import ordplot as op
from ordplot.ordination.ordination import core_of
from tests.report.pages import assert_same_fit, sketched, undrawn, written
from tests.support import arrests, load, noise, penguins
from tests.test_every_method import SOURCES, fitted

MARKUP = "<script>alert(1)</script>\"'&{{ 7 * 7 }}$x$"


@pytest.mark.parametrize("method", SOURCES)
def test_every_method_gets_a_whole_page_whose_code_runs(method, tmp_path):
    fit = fitted(method)
    page = sketched(fit, tmp_path)
    assert {"map", "input", "fit", "stability", "methods", "code", "downloads"} <= {*page.sections}
    assert not re.search(r"\b(nan|inf)\b", page.text)
    figures = [content for name, content in page.files.items() if name.endswith(".svg")]
    assert len(figures) == sum(tag == "img" for tag, _ in page.tags) > 0
    assert all(ElementTree.fromstring(svg).tag.endswith("svg") for svg in figures)
    assert fit.axes[0].encode() in figures[0]
    coords = page.csv("rows.csv", dtype=str)[fit.axes].map(float)  # older pandas rounds as it reads
    np.testing.assert_array_equal(coords, fit.row_coords)
    assert_same_fit(page.run()["fit"], fit)


@pytest.mark.parametrize(
    "make",
    [
        lambda: op.pca(load("us_arrests"), 1),
        lambda: op.smacof(load("voting"), 1),
        lambda: op.eigen(load("qs_kendall"), 1),
        lambda: op.ca(load("caith"), 1),
    ],
)
def test_a_fit_with_one_axis_is_drawn_along_it(make, tmp_path):
    fit = make()
    page = sketched(fit, tmp_path, stability=False)
    assert f"plot on {fit.axes[0]}." in page.text or f"Map on {fit.axes[0]}." in page.text
    assert "on the axis shown" in page.sections["fit"]


@pytest.mark.parametrize("method", ["pca", "nmds", "mca"])
def test_stability_is_drawn_after_every_verb(method, tmp_path):
    fit = fitted(method).supplement_rows(SOURCES[method][1][:2]).rotate("promax")
    fit = fit.filter_rows(np.arange(len(fit.rows)) > 2).filter_cols(list(fit.cols.index[1:]))
    page = sketched(fit, tmp_path, axes=(2, 1), label=True)
    assert "Figure" in page.sections["stability"] and "oblique" in page.sections["map"]
    assert f"Hidden {core_of(fit).noun('rows').many} 3 of" in page.sections["input"]


def test_three_objects_are_enough(tmp_path):
    page = sketched(op.cmds(op.dissimilarity([3.0, 4.0, 5.0])), tmp_path)
    assert "fit exactly" in page.sections["worst"]
    assert "Not assessed" in page.sections["stability"]


@pytest.mark.filterwarnings("ignore:Glyph 7")
def test_users_text_is_only_ever_text(tmp_path):
    table = pd.DataFrame(noise(8, 3), [f"{MARKUP}{i}\x07" for i in range(8)], [MARKUP, "b", "c"])
    fit = op.pca(table.assign(**{f"g{MARKUP}": [MARKUP, "plain"] * 4}))
    given = dict.fromkeys(("title", "source", "notes", "warnings"), MARKUP)
    page = sketched(fit, tmp_path, color=f"g{MARKUP}", stability=False, **given)
    assert "<script" not in page.path.read_text(encoding="utf-8")
    for section in ("header", "map", "input", "axes", "worst", "methods"):
        assert MARKUP in page.sections[section]
    figure = ElementTree.fromstring(page.files["biplot.svg"])
    assert MARKUP in [element.text for element in figure.iter()]
    assert not [element for element in figure.iter() if element.tag.endswith("script")]
    assert_same_fit(page.run()["fit"], fit)


def test_a_label_that_starts_like_a_formula_is_text_in_the_csv(tmp_path):
    page = undrawn(op.pca(pd.DataFrame(noise(3, 2), ["=1+1", "@a", "b"])), tmp_path)
    assert list(page.csv("rows.csv").index) == ["'=1+1", "'@a", "b"]


def test_every_warning_is_listed_once_and_none_is_issued(tmp_path):
    fit = penguins()
    (own,) = fit.details["warnings"]
    header = undrawn(fit, tmp_path, warnings=["Guessed the encoding.", own]).sections["header"]
    assert "2 warnings" in header and header.count(own) == 1 and "Guessed the encoding." in header
    resampled = undrawn(fitted("mca"), tmp_path, stability=True)
    assert "could not be fitted" in resampled.sections["stability"]
    assert "Caution:" in resampled.text and "No warnings" not in resampled.text


def test_the_same_call_gives_the_same_bytes(tmp_path):
    fit = arrests()
    first, second = (sketched(fit, tmp_path).path.read_bytes() for _ in range(2))
    assert first == second


def test_a_failure_leaves_the_old_file(tmp_path):
    (path := tmp_path / "report.html").write_text("old")
    with (
        patch("ordplot.report.figures.render", side_effect=MemoryError),
        pytest.raises(MemoryError),
    ):
        op.report(arrests(), path, stability=False)
    assert path.read_text() == "old" and list(tmp_path.iterdir()) == [path]


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"fit": noise(5, 2)}, "takes an Ordination"),
        ({"fit": arrests().filter_rows([])}, "filtered out"),
        ({"fit": op.pca(noise(9, 3), 1), "axes": (2, 3)}, "no axis 2"),
        ({"path": "report.pdf"}, r"End it in \.html"),
        ({"path": "absent/report.html"}, "does not exist"),
        ({"axes": (1, 9)}, "no axis 9"),
        ({"color": "Murdr"}, "Did you mean 'Murder'"),
        ({"label": "absent"}, "label='absent'"),
        ({"title": 3}, "title must be text"),
        ({"notes": 3}, "notes must be a list"),
        ({"stability": "yes"}, "stability='yes'"),
        ({"seed": "one"}, "seed"),
    ],
)
def test_bad_input_is_refused_and_nothing_is_written(options, message, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    with pytest.raises(op.InputError, match=message):
        op.report(**{"fit": arrests(), "path": "report.html"} | options)
    assert not list(tmp_path.iterdir())


def test_a_colour_bar_adds_little_to_the_page(tmp_path):
    page = sketched(arrests(), tmp_path, color="Murder", stability=False)
    assert b">Murder<" in page.files["biplot.svg"] and len(page.files["biplot.svg"]) < 100_000


def test_a_vast_sparse_table_is_never_filled_in(tmp_path):
    places = np.random.default_rng(0).integers(20_000, size=(2, 60_000))
    table = sparse.csr_array((noise(60_000, 1)[:, 0] ** 3, tuple(places)), (20_000, 20_000))
    fit = op.pca(table, 2)
    with patch("ordplot.inputs.table.Table.dense", side_effect=AssertionError):
        page = undrawn(fit, tmp_path, stability="auto")
    assert "too large to fill in" in page.sections["fit"] and "cos²" in page.sections["worst"]


def test_a_hundred_thousand_rows_make_a_page_that_can_be_emailed(tmp_path):
    table = pd.DataFrame(noise(100_000, 8) * np.arange(1, 9)).assign(g=["a", "b"] * 50_000)
    fit = op.pca(table)
    page = written(fit, tmp_path, color="g")
    assert page.path.stat().st_size < 5e6
    assert "among 1,000 random observations, of 100,000" in page.sections["fit"]
    assert "slow at this size" in page.sections["stability"]
    with zipfile.ZipFile(BytesIO(page.files["rows.zip"])) as archive:
        rows = pd.read_csv(archive.open("rows.csv"), index_col=0)
    np.testing.assert_allclose(rows[["PC1", "PC2"]], fit.row_coords.iloc[:, :2], atol=5.1e-5)
    again = page.run(data=table)
    np.testing.assert_allclose(again["fit"].row_coords, fit.row_coords, atol=1e-9)
    assert page.numbers("Value")["Stress-1"] == round(again["measures"]["stress1"], 3)
