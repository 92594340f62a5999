"""New rows with gaps, and new rows that were not prepared as the fitted table was."""

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from scipy import sparse

import ordplot as op
from tests.support import load, noise, quietly

DUNE, ENV = load("dune"), load("dune_env")
DIABETES = load("diabetes").drop(columns="group")
PENGUINS = load("penguins").dropna().drop(columns="year")
MEASURES = PENGUINS.select_dtypes("number")


def place(fit, new, **options):
    return fit.supplement_rows(new, **options).row_coords.to_numpy()[len(fit.rows) :]


def with_gap(row, *columns):
    return row.rename(lambda label: f"new {label}").assign(**dict.fromkeys(columns, np.nan))


@pytest.mark.parametrize("options", [{}, {"scale": True}, {"transform": "log1p", "scale": True}])
def test_a_row_with_gaps_is_placed_by_least_squares(options):
    fit = op.pca(DIABETES, 2, **options)
    x = np.log1p(DIABETES) if "transform" in options else DIABETES
    z = (x - x.mean()) / (x.std() if options else 1)
    known = ["relwt", "glutest", "sspg"]
    expected = np.linalg.lstsq(fit.col_coords.loc[known], z.loc[7, known])[0]
    new = with_gap(DIABETES.loc[[7]], "glufast", "instest")
    assert_allclose(place(fit, new, missing="available")[0], expected)


def test_with_more_axes_than_cells_the_gap_is_regressed_on_the_cells():
    fit = op.pca(DIABETES, scale=True)
    others = np.column_stack([np.ones(145), DIABETES.drop(columns="glutest")])
    predicted = others @ np.linalg.lstsq(others, DIABETES["glutest"])[0]
    expected = place(fit, DIABETES.assign(glutest=predicted))
    assert_allclose(place(fit, with_gap(DIABETES, "glutest"), missing="available"), expected)


def test_an_uncentred_fit_recovers_a_row_that_lies_in_its_plane():
    table = pd.DataFrame(noise(20, 2) @ noise(2, 6, 1), columns=list("abcdef"))
    fit = op.svd(table + 0.0, 2)
    found = place(fit, with_gap(table[:3], "a", "d"), missing="available")
    assert_allclose(found, fit.row_coords[:3])


def test_a_sparse_fit_places_rows_as_the_dense_one_does():
    new = DUNE.to_numpy(float)[:2]
    new[:, 3] = np.nan
    tables = (DUNE.to_numpy(), sparse.csr_array(DUNE.to_numpy()))
    dense, lean = (place(op.pca(x, 2, scale=True), new, missing="available") for x in tables)
    assert_allclose(lean, dense)


def test_a_profile_is_recovered_though_its_total_is_unknown():
    # Mixtures of three profiles span two axes exactly.
    table = pd.DataFrame(abs(noise(15, 3)) @ abs(noise(3, 7, 1)), columns=list("abcdefg"))
    fit = op.ca(table, 2)
    found = place(fit, with_gap(5 * table[:4], "b", "f"), missing="available")
    assert_allclose(found, fit.row_coords[:4], atol=1e-7)


@pytest.mark.parametrize(
    ("make", "table", "gap"),
    [
        (lambda: op.mca(PENGUINS, 2, columns=["species", "island", "sex"]), PENGUINS, "island"),
        (lambda: op.famd(PENGUINS, 2), PENGUINS, "species"),
        (lambda: op.famd(PENGUINS, 2), PENGUINS, "body_mass_g"),
        (lambda: op.lda(PENGUINS, "species"), PENGUINS, "body_mass_g"),
        (lambda: op.fa(MEASURES, 1), MEASURES, "body_mass_g"),
        (lambda: op.lra(MEASURES, 2), MEASURES, "bill_depth_mm"),
        (lambda: op.cmds(PENGUINS, 2, metric="gower"), PENGUINS, "island"),
        (lambda: op.nmds(DUNE), DUNE, "Poatriv"),
        (lambda: op.dca(DUNE), DUNE, "Poatriv"),
        (lambda: op.pca(DUNE, 2, transform="hellinger"), DUNE, "Poatriv"),
        (lambda: op.cca(DUNE, ENV[["A1"]], 2), DUNE.join(ENV), "Poatriv"),
    ],
)
def test_every_kind_of_fit_places_rows_with_a_gap_near_their_whole_selves(make, table, gap):
    fit = quietly(make)
    whole = place(fit, with_gap(table))
    found = place(fit, with_gap(table, gap), missing="available")
    assert np.corrcoef(found[:, 0], whole[:, 0])[0, 1] > 0.9
    assert not np.allclose(found, whole)
    assert_allclose(place(fit, with_gap(table), missing="available"), whole, atol=1e-8)


def test_gaps_can_also_be_filled_or_dropped_and_an_empty_row_is_refused():
    fit = op.pca(DIABETES, 2)
    new = with_gap(DIABETES[:1], "sspg")
    filled = new.fillna(DIABETES.mean())
    assert_allclose(place(fit, new, missing="mean"), place(fit, filled))
    with pytest.warns(op.OrdinationWarning, match="Dropped 1 of 2"):
        assert len(place(fit, pd.concat([new, DIABETES[:1]]), missing="drop")) == 1
    with pytest.raises(op.InputError, match="Every cell is missing"):
        place(fit, new * np.nan, missing="available")
    with pytest.raises(op.InputError, match="applies to new rows of a fitted table"):
        place(op.cmds(load("eurodist")), load("eurodist")[:1], missing="mean")


BY_ROW = ["hellinger", "chord", "relative", "wisconsin", "rclr"]
OTHERS = ["sqrt", "log1p", "z", "mad", "range", "demean", "pareto"]


@pytest.mark.parametrize("table", [DUNE, MEASURES], ids=["counts", "measures"])
@pytest.mark.parametrize("how", BY_ROW + OTHERS)
def test_raw_rows_are_never_placed_in_silence_after_a_transform(how, table):
    transformed = op.transform(table, how)
    fit = op.pca(transformed, 2)
    with pytest.warns(op.OrdinationWarning, match=f"their places are wrong.*transform='{how}'"):
        fit.supplement_rows(table.iloc[[0]])
    # Rows that were transformed by other means carry no record, and may have been rounded.
    assert_allclose(place(fit, transformed.to_numpy()), fit.row_coords, atol=1e-9)
    place(fit, transformed.to_numpy().round(3))


def test_rows_that_would_be_transformed_twice_are_warned_of():
    with pytest.warns(op.OrdinationWarning, match="transformed twice"):
        op.pca(DUNE, transform="sqrt").supplement_rows(op.transform(DUNE, "sqrt")[:2])
