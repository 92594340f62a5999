"""What the two sides of a fit are called, in its print-out, figures, report and linked view."""

import re
from pathlib import Path

import pandas as pd
import pytest

import ordplot as op
from ordplot.inputs.nouns import noun
from ordplot.ordination.ordination import core_of
from tests import artists
from tests.report.pages import undrawn
from tests.support import ROOT, load, quietly

DUNE = pd.read_csv(ROOT / "data/dune.csv", index_col=0)  # of which nothing is declared
ENV = load("dune_env")
PLAIN_WORDS = re.compile(r"\b(rows?|columns?)\b", re.IGNORECASE)


def names(fit):
    return tuple(core_of(fit).noun(side).many for side in ("rows", "cols"))


@pytest.mark.parametrize(
    ("make", "expected"),
    [
        (lambda: op.pca(DUNE), ("observations", "variables")),
        (lambda: op.cca(DUNE, ENV[["A1"]]), ("observations", "variables")),
        (lambda: op.ca(DUNE), ("profiles", "categories")),
        (lambda: op.mca(ENV[["Use", "Management"]]), ("sites", "categories")),
        (lambda: op.cmds(load("eurodist")), ("objects", "variables")),
        (lambda: op.eigen(load("dune"), of="pearson"), ("species", "variables")),
        (lambda: op.nmds(op.distances(load("dune"), "bray")), ("sites", "species")),
        (lambda: op.pca(load("dune").groupby(ENV["Use"]).sum()), ("observations", "species")),
        (lambda: op.ca(load("dune").T), ("species", "sites")),
        (lambda: op.pca(op.transform(load("dune")[5:].T[:9].T, "sqrt")), ("sites", "species")),
        (lambda: op.pca(DUNE).name_sides("plots").name_sides(cols="herbs"), ("plots", "herbs")),
    ],
)
def test_the_sides_are_called_what_is_known_or_else_what_suits_the_method(make, expected):
    fit = quietly(make)
    assert names(fit) == expected
    assert names(op.read_fit(op.write_fit(fit, "fit.ordplot"))) == expected


def test_a_format_names_the_sides_whichever_way_its_table_is_turned():
    Path("otus.tsv").write_text("#OTU ID\ta\tb\tc\nx\t1\t2\t0\ny\t3\t1\t5\nz\t0\t4\t1\n", "utf-8")
    assert names(op.pca(op.read_table("otus.tsv", transpose=True))) == ("samples", "taxa")
    assert names(op.pca(op.read_table("otus.tsv").T)) == ("samples", "taxa")


@pytest.mark.parametrize(
    ("many", "a_single"),
    [
        ("species", "a species"),
        ("taxa", "a taxon"),
        ("OTUs", "an OTU"),
        ("families", "a family"),
        ("soil cores", "a soil core"),
        ("ditches", "a ditch"),
        ("units", "a unit"),
        ("groups of genes", "a group of genes"),
    ],
)
def test_the_singular_is_worked_out(many, a_single):
    assert noun(many).a == a_single


@pytest.mark.parametrize("name", ["", 3, ("a", "b", "c"), None])
def test_a_name_must_be_text(name):
    with pytest.raises(op.InputError, match="sites"):
        op.pca(DUNE).name_sides(name)


def test_legends_and_captions_use_the_names():
    fit = op.ca(DUNE[2:] + 0.01).supplement_rows(DUNE[:2]).name_sides("meadows", "$plants$")
    text = " ".join(artists.words(artists.drawn(op.biplot(fit, top=5))))
    assert "supplementary meadows" in text and re.search(r"5 of 30 \\?\$plants", text)
    assert not PLAIN_WORDS.search(text)


@pytest.mark.parametrize(
    "make",
    [
        lambda: op.pca(DUNE, transform="hellinger").join_rows(ENV),
        lambda: op.nmds(DUNE).join_rows(ENV),
        lambda: op.cca(DUNE, "A1 + Use", data=ENV),
        lambda: op.mca(ENV[["Use", "Moisture", "Manure"]]).join_rows(ENV[["Management"]]),
    ],
)
def test_the_report_uses_the_names(make, tmp_path):
    fit = quietly(make).name_sides(("louse", "lice"), "alleles")
    page = undrawn(fit, tmp_path, color="Management")
    prose = " ".join(
        text for name, text in page.sections.items() if name not in ("head", "code", "downloads")
    )
    assert "Each point is one louse" in prose and "20 lice" in prose and "alleles" in prose
    assert not PLAIN_WORDS.findall(prose) and "species" not in prose.partition("Legendre, P")[0]


def test_the_linked_view_uses_the_names():
    view = op.explore(op.pca(DUNE).name_sides("meadows"))
    assert "20 meadows" in repr(view)
    assert '"heading":"Meadows"' in view.save("view.html").read_text(encoding="utf-8")
