"""Unfolding against R's smacof, known configurations and finite differences."""

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from scipy.optimize import approx_fprime, isotonic_regression
from scipy.spatial import procrustes
from scipy.spatial.distance import cdist
from scipy.stats import spearmanr

import ordplot as op
from ordplot.numerics.cells import Cells
from ordplot.numerics.disparities import Level
from ordplot.numerics.unfolding import PenalisedStress, Penalty
from tests.support import R2, load, noise, published

ROCK, EXPECTED = load("rock_ranks"), R2["unfolding"]
PEOPLE, ITEMS = noise(40, 2, 1), noise(15, 2, 2)
TRUE = cdist(PEOPLE, ITEMS)


def distances(fit):
    return cdist(fit.row_coords, fit.col_coords)


def with_gaps(values):
    return np.where(np.random.default_rng(0).random(values.shape) < 0.1, np.nan, values)


@pytest.fixture(scope="module")
def by_row():
    return op.unfold(ROCK, level="ordinal", conditional=True, n_starts=1)


@pytest.mark.parametrize("name", ["breakfast", "rock_ranks"])
def test_ratio_stress_is_as_low_as_in_r(name):
    table = ROCK if name == "rock_ranks" else published("breakfast_ranks")
    fit = op.unfold(table)
    stress = np.linalg.norm(table - distances(fit)) / np.linalg.norm(table)
    assert stress <= EXPECTED[f"{name}_ratio"] + 0.0005
    assert_allclose([fit.details["stress"], op.goodness(fit)["stress1"]], stress)


def test_breakfast_by_row_keeps_the_order_as_well_as_r_and_does_not_collapse():
    table, expected = published("breakfast_ranks"), EXPECTED["breakfast_ordinal_by_row"]
    fit = op.unfold(table, level="ordinal", conditional=True)
    d = distances(fit)
    rho = np.mean([spearmanr(*pair).statistic for pair in zip(table.to_numpy(), d, strict=True)])
    assert rho >= expected["rho"]
    assert d.std() / d.mean() > 0.8 * expected["distance_cv"]
    assert_allclose(op.goodness(fit)["rank_correlation"], rho)


@pytest.mark.parametrize(
    ("level", "conditional", "values", "error"),
    [
        ("ratio", False, TRUE, 1e-8),
        ("ratio", True, TRUE * np.arange(1, 41)[:, None], 1e-8),
        ("interval", False, 3 * TRUE - 7, 1e-8),
        ("interval", True, TRUE + noise(40, 1), 1e-6),
        ("ordinal", False, np.exp(TRUE), 0.01),
        ("ordinal", True, TRUE.argsort(axis=1).argsort(axis=1), 0.05),
    ],
)
def test_ideal_points_are_recovered_despite_missing_cells(level, conditional, values, error):
    fit = op.unfold(with_gaps(values), level=level, conditional=conditional, n_starts=3)
    found = np.vstack([fit.row_coords, fit.col_coords])
    assert procrustes(np.vstack([PEOPLE, ITEMS]), found)[2] < error


@pytest.mark.parametrize("compiled", [False, True])
@pytest.mark.parametrize("conditional", [False, True])
@pytest.mark.parametrize("level", ["ratio", "interval", "ordinal"])
def test_gradients_match_finite_differences(level, conditional, compiled):
    cells = Cells(with_gaps(TRUE[:6, :7].round(1)), Level(level), conditional)
    stress = PenalisedStress(cells, Penalty(0.4, 0.7))
    stress.compiled = compiled
    z = np.append(noise(2, 13), noise(stress.n_spreads, 1) / 3 - 1)
    _, gradient, slopes = stress(z[:26].reshape(2, 13), z[26:])
    expected = approx_fprime(z, lambda z: stress(z[:26].reshape(2, 13), z[26:])[0], 1e-7)
    assert_allclose(np.append(gradient, slopes), expected, atol=1e-5 * abs(expected).max())


@pytest.mark.parametrize("level", ["interval", "ordinal"])
def test_a_collapse_without_the_penalty_is_reported(level):
    with pytest.warns(op.OrdinationWarning, match="degenerate"):
        op.unfold(ROCK, level=level, penalty_weight=0, n_starts=1)
    assert not op.unfold(ROCK, level=level, n_starts=1).details["degenerate"]


def test_verbs_move_rows_and_columns_together(by_row):
    assert_allclose(distances(by_row.rotate(30).negate(1).orient("U2")), distances(by_row))
    shear = np.array([[1, 0.5], [0, 2]])
    assert_allclose(by_row.rotate(shear).col_coords, by_row.col_coords @ shear)


def test_shepard_pairs_and_stress_shares_are_of_the_cells(by_row):
    d, pairs = distances(by_row), op.shepard(by_row)
    fitted = np.empty(d.shape)
    for i, order in enumerate(ROCK.to_numpy().argsort(axis=1)):
        fitted[i, order] = isotonic_regression(d[i, order]).x
    assert pairs.iloc[11, :3].tolist() == ["p2", "Guns.n.Roses", 9]
    assert_allclose(pairs["disparity"], fitted.ravel())
    squares = (fitted * np.sum(d**2) / np.sum(fitted**2) - d) ** 2
    for side, axis, labels in (("rows", 1, ROCK.index), ("cols", 0, ROCK.columns)):
        shares = op.stress_per_point(by_row, side=side)[labels]
        assert_allclose(shares, 100 * squares.sum(axis=axis) / squares.sum())


@pytest.mark.parametrize("conditional", [False, True])
@pytest.mark.parametrize("level", ["ratio", "interval"])
def test_new_people_and_items_land_at_their_true_distances(level, conditional):
    table = pd.DataFrame(TRUE).add_prefix("item")
    fit = op.unfold(table.iloc[:-1, :-1], level=level, conditional=conditional, n_starts=3)
    d = distances(fit.supplement_cols(table.iloc[:-1, -1:]).supplement_rows(table.iloc[-1:, :-1]))
    assert_allclose(d * TRUE[0, 0] / d[0, 0], TRUE, atol=1e-3)


def test_the_report_reads_distances_from_rows_to_columns(by_row):
    op.report(by_row, "report.html")
    with open("report.html", encoding="utf-8") as file:
        page = file.read()
    assert "The nearer a student lies to a band" in page
    assert "no meaning of its own" not in page and "Pairs of rows" not in page


@pytest.mark.parametrize(
    ("table", "options", "message"),
    [
        (ROCK - 5, {}, "negative"),
        (ROCK * 0 + 1, {}, "no variation"),
        (
            ROCK.clip(upper=ROCK.index.map({"p1": 1}), axis=0),
            {"level": "ordinal", "conditional": True},
            "p1",
        ),
        (ROCK.assign(U2=ROCK["U2"][:2]), {}, "Too few cells.*U2"),
        (np.kron([[1, np.nan], [np.nan, 1]], TRUE[:4, :4]), {}, "unconnected"),
        (ROCK, {"penalty_power": 2}, "penalty_power"),
    ],
)
def test_what_cannot_be_unfolded_is_refused(table, options, message):
    with pytest.raises(op.InputError, match=message):
        op.unfold(table, **options)
