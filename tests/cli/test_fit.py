"""`ordplot fit` gives what the library gives, and says what it did."""

import io
import sys
import zipfile
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import ordplot as op
from ordplot.cli.methods import NAMES
from tests.support import ARRESTS, load, quietly

DUNE, ENV, STATES, ROADS = map(load, ("dune", "dune_env", "us_arrests", "eurodist"))
DIABETES, QS = load("diabetes"), load("qs_kendall")
FACTORS = "--metadata dune_env.csv --metadata-option text=Moisture,Manure"
CASES = {
    "us_arrests.csv --scale --exclude lon,lat": lambda: op.pca(STATES, columns=ARRESTS, scale=True),
    "diabetes.csv -m svd --n-axes 3": lambda: op.svd(DIABETES, 3),
    "dune.csv -m dca": lambda: op.dca(load("dune")),
    "qs_kendall.csv -m eigen --rotate varimax": lambda: op.eigen(QS).rotate("varimax"),
    "diabetes.csv -m eigen --metric spearman": lambda: op.eigen(DIABETES, of="spearman"),
    "eurodist.csv --rotate -30": lambda: op.cmds(ROADS).rotate(-30),
    "eurodist.csv -m cmds --method-option correction=lingoes": lambda: op.cmds(
        ROADS, correction="lingoes"
    ),
    "eurodist.csv -m cmds --table": lambda: op.cmds(ROADS, metric="euclidean"),
    "qs_kendall.csv -m pcoa --similarity correlation": lambda: op.cmds(
        op.from_similarity(QS, "correlation")
    ),
    "qs_kendall.csv --similarity 1": lambda: op.cmds(op.from_similarity(QS, 1)),
    "dune.csv --metric bray --transform sqrt": lambda: op.cmds(
        op.transform(DUNE, "sqrt"), metric="bray"
    ),
    "dune_env.csv --metric gower --text Moisture,Manure": lambda: op.cmds(ENV, metric="gower"),
    "voting.csv -m smacof --level interval": lambda: op.smacof(load("voting"), level="interval"),
    "dune.csv -m nmds --seed 4 --method-option n_starts=3": lambda: op.nmds(
        DUNE, n_starts=3, seed=4
    ),
    "dune.csv -m tsne --perplexity 4": lambda: op.tsne(DUNE, perplexity=4),
    "caith.csv -m ca --transpose --inertia cols": lambda: op.ca(load("caith").T).confer_inertia(
        "cols"
    ),
    "dune_env.csv -m famd --text Moisture,Manure": lambda: op.famd(ENV),
    "dune_env.csv -m mfa --text Manure --groups a=A1,Manure;b=Use": lambda: op.mfa(
        ENV, {"a": ["A1", "Manure"], "b": ["Use"]}
    ),
    "dune_env.csv -m mca --text Moisture,Manure": lambda: op.mca(ENV),
    "dune_env.csv -m mca --text Manure --exclude Use": lambda: op.mca(
        ENV, columns=["Management", "Manure"]
    ),
    "caith.csv -m lra --method-option weighted=false": lambda: op.lra(
        load("caith"), weighted=False
    ),
    "guerry.csv -m fa --n-axes 3 --rotate promax": lambda: op.fa(load("guerry"), 3).rotate(
        "promax", 3
    ),
    "rock_ranks.csv -m unfold --method-option conditional=true": lambda: op.unfold(
        load("rock_ranks"), conditional=True
    ),
    "diabetes.csv -m lda --groups group": lambda: op.lda(DIABETES, "group"),
    "us_arrests.csv -m cancor --y-columns lon,lat": lambda: op.cancor(STATES, ["lon", "lat"]),
    f"dune.csv -m rda --transform hellinger {FACTORS}": lambda: op.rda(
        op.transform(DUNE, "hellinger"), ENV
    ),
    "us_arrests.csv -m dbrda --metric bray --constraints lon,lat": lambda: op.dbrda(
        load("us_arrests"), ["lon", "lat"], metric="bray"
    ),
    "us_arrests.csv -m rda --transform log1p --constraints lon,lat": lambda: op.rda(
        op.transform(STATES, "log1p", columns=ARRESTS), ["lon", "lat"]
    ),
    f"dune.csv -m cca {FACTORS} --constraints A1,Management": lambda: op.cca(
        DUNE, ENV[["A1", "Management"]]
    ),
}


def written(path="out.csv"):
    return pd.read_csv(path, index_col=0)


@pytest.mark.parametrize("arguments", CASES)
def test_every_method_writes_the_library_s_coordinates(run, arguments):
    run(f"fit {arguments} -o out.csv")
    expected = quietly(CASES[arguments]).row_coords
    assert list(written().index) == list(expected.index)
    np.testing.assert_allclose(written().iloc[:, : expected.shape[1]], expected, rtol=0, atol=1e-8)


@pytest.mark.parametrize("arguments", CASES)
def test_the_code_given_to_a_report_makes_the_same_fit(run, arguments, monkeypatch):
    given = {}
    monkeypatch.setattr(op, "report", lambda fit, path, **options: given.update(options, fit=fit))
    run(f"report {arguments} -o out.html")
    names = {}
    quietly(exec, given["code"], names)
    pd.testing.assert_frame_equal(names["fit"].rows, given["fit"].rows, check_exact=True)


def test_the_cases_cover_every_method():
    words = " ".join(CASES).split()
    named = {words[k + 1] for k, word in enumerate(words) if word == "-m"}
    assert named | {"pca", "indscal"} == set(NAMES)  # the default, and that of test_sources.py


def test_it_says_which_columns_it_used_and_which_rows_it_dropped(run):
    said = run("fit penguins.csv --columns bill_length_mm,body_mass_g -o out.csv")
    assert "using 2 columns: 'bill_length_mm', 'body_mass_g'." in said.err
    assert "Warning: Dropped 2 of 344 rows with missing values: 3, 271." in said.err
    assert "342 rows" in said.out
    assert Path("out.csv").read_text().startswith("label,PC1,PC2,species,island,")


def test_quiet_keeps_only_the_warnings(run):
    said = run("fit penguins.csv -q -o out.csv")
    assert (said.out, said.err) == (
        "",
        "Warning: Dropped 2 of 344 rows with missing values: 3, 271.\n",
    )


def test_progress_shows_only_on_a_terminal(run, monkeypatch):
    assert "Fitting" not in run("fit dune.csv -o out.csv").err
    monkeypatch.setattr(sys.stderr, "isatty", lambda: True)
    assert "\rFitting pca…" in run("fit dune.csv -o out.csv").err


def test_metadata_are_joined_by_label_and_not_by_position(run):
    ENV.iloc[::-1].drop(index=3).to_csv("env.csv", sep=";", decimal=",")
    said = run("fit dune.csv --metadata env.csv -o out.csv")
    assert written()["A1"].drop(index=3).to_dict() == ENV["A1"].drop(index=3).to_dict()
    assert "No match in the joined table for 1 label, left missing: 3." in said.err


def test_the_metadata_s_key_is_the_column_that_holds_the_labels(run):
    pd.DataFrame({"name": STATES.index, "size": range(50)}).to_csv("counted.csv")
    run("fit us_arrests.csv --metadata counted.csv -o out.csv")
    assert written().loc["Alaska", "size"] == 1


def test_groups_can_come_from_the_metadata(run):
    STATES[ARRESTS].to_csv("x.csv")
    STATES[["region"]].iloc[::-1].to_csv("regions.csv")
    run("fit x.csv -m lda --metadata regions.csv --groups region -o out.csv")
    expected = op.lda(STATES, "region", columns=ARRESTS).rows
    pd.testing.assert_frame_equal(
        written(), expected[["LD1", "LD2", "LD3", "region"]].astype({"region": str})
    )


def test_the_reader_s_guesses_can_be_overridden(run):
    Path("odd.txt").write_bytes(
        "a:b:c\nx:имя:y\n1,5:p:2\nstray\n3:q:-9\n4:r:1\n9:s:7".encode("cp1251")
    )
    run(
        "fit odd.txt --encoding cp1251 --sep : --decimal , --header 2 --skip 4 --na -9 "
        "--index имя -o out.csv"
    )
    assert list(written().index) == ["p", "r", "s"]
    assert Path("out.csv").read_bytes().startswith("\ufeffимя,PC1".encode())


@pytest.mark.parametrize(("sheet", "rows"), [("2", 50), ("2024", 50), ("1", 20)])
def test_a_sheet_is_named_or_numbered(run, sheet, rows):
    with pd.ExcelWriter("book.xlsx", engine="xlsxwriter") as book:
        DUNE.to_excel(book, sheet_name="dune")
        STATES.to_excel(book, sheet_name="2024")
    run(f"fit book.xlsx --sheet {sheet} -o out.csv")
    assert len(written()) == rows


def test_a_matrix_that_is_fitted_as_a_table_warns_unless_that_was_meant(run):
    assert "looks like a matrix" in run("fit eurodist.csv -m pca -o out.csv").err
    assert "Warning" not in run("fit eurodist.csv --table -o out.csv").err


def test_a_workbook_has_the_rows_the_cols_and_the_axes(run):
    run("fit us_arrests.csv --scale -o out.xlsx")
    fit, sheets = (
        op.pca(STATES, scale=True),
        pd.read_excel("out.xlsx", None, index_col=0, engine="calamine"),
    )
    assert list(sheets) == ["rows", "cols", "axes"]
    assert sheets["rows"].pop("region").to_dict() == STATES["region"].to_dict()
    for sheet, expected in zip(
        sheets.values(), (fit.row_coords, fit.col_coords, fit.summary()), strict=True
    ):
        pd.testing.assert_frame_equal(sheet, expected, check_names=False, rtol=1e-14)


FORMULAS = ["=1+1", "+A1", "-2+3", "@SUM(A1)", "{=A1}", "<r>x</r>", "007"]


@pytest.fixture
def formulas():
    columns = {"=x": [5, 1, 4, 2, 8, 3, 3], "y": [2, 7, 1, 8, 2, 8, 1], "=note": FORMULAS}
    pd.DataFrame(columns, FORMULAS).to_csv("formulas.csv")


def test_text_like_a_formula_stays_text_in_csv_and_reads_back_as_it_was(run, formulas):
    run("fit formulas.csv -o out.csv")
    assert list(written().index[:4]) == list(written()["'=note"][:4])
    assert list(written().index[:4]) == ["'" + text for text in FORMULAS[:4]]
    assert list(op.read_table("out.csv").index) == FORMULAS


def test_text_like_a_formula_stays_text_in_a_workbook(run, formulas):
    run("fit formulas.csv -o out.xlsx")
    with zipfile.ZipFile("out.xlsx") as book:
        assert not any(b"<f" in book.read(f"xl/worksheets/sheet{k}.xml") for k in (1, 2, 3))
    rows = op.read_table("out.xlsx")
    assert list(rows.index) == list(rows["=note"]) == FORMULAS


def test_the_summary_prints_where_the_output_is_ascii(run, monkeypatch):
    monkeypatch.setattr(sys, "stdout", stream := io.TextIOWrapper(io.BytesIO(), "ascii"))
    run("fit dune.csv -o out.csv")
    stream.seek(0)
    assert "cumulative" in stream.read()
