import json

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose
from scipy.spatial.distance import pdist

import ordplot as op
from tests.support import ARRESTS, ROOT, R, arrests, assert_same_axes, load, noise

GPA = json.loads((ROOT / "tests/reference/rotations.json").read_text())
ORTHOGONAL = st.one_of(st.floats(-360, 360), st.sampled_from(["varimax", "quartimax", "principal"]))
ANY = st.one_of(ORTHOGONAL, st.sampled_from(["promax", "oblimin", [[1, 0.5], [0.2, 2]]]))


def chained(fit, steps):
    for how, flip in steps:
        fit = fit.rotate(how, 3 if isinstance(how, str) else 2).negate(flip)
    return fit


def chains(rotations):
    return st.lists(st.tuples(rotations, st.integers(1, 4)), min_size=1, max_size=3)


@pytest.mark.parametrize("how", ["varimax", "promax"])
def test_us_arrests_equals_r(how):
    expected = R["pca_us_arrests"][how]
    if how == "promax":  # R's promax stops its inner varimax early, which costs it 2e-4
        converged = np.reshape(GPA["promax"], (4, 2))
        assert_allclose(converged, expected, atol=3e-4)
        expected = converged
    assert_same_axes(
        arrests().confer_inertia("cols").rotate(how).col_coords.iloc[:, :2] / 7, expected, 1e-6
    )
    assert_same_axes(
        op.eigen(load("us_arrests")[ARRESTS].corr(), 2).rotate(how).row_coords, expected, 1e-6
    )


@pytest.mark.parametrize("how", ["varimax", "quartimax", "oblimin"])
def test_three_axes_equal_gparotation(how):
    fit = op.pca(load("guerry"), 3, scale=True).rotate(how, 3).confer_inertia("cols")
    assert_same_axes(fit.col_coords / np.sqrt(85), np.reshape(GPA[how], (8, 3)), 1e-6)
    phi = np.reshape(GPA["oblimin_phi"], (3, 3)) if how == "oblimin" else np.eye(3)
    assert_allclose(abs(fit.axis_correlations), abs(phi), atol=1e-6)
    assert_allclose(fit.axis_correlations, fit.row_coords.corr(), atol=1e-9)


@given(chains(ANY), st.floats(0, 1), st.integers(0, 99))
def test_any_chain_keeps_the_matrix_and_commutes_with_conference(steps, share, seed):
    x = noise(12, 5, seed)
    fit = (
        chained(op.pca(x).supplement_rows(x[:1]), steps)
        .confer_inertia(share)
        .supplement_rows(x[:1])
    )
    rows = fit.row_coords.to_numpy()
    assert_allclose(rows[:12] @ fit.col_coords.to_numpy().T, x - x.mean(axis=0), atol=1e-8)
    assert_allclose(rows[12:], rows[[0, 0]], atol=1e-8)
    assert_allclose(
        chained(op.pca(x).confer_inertia(share), steps).row_coords, rows[:12], atol=1e-8
    )
    assert fit.explained.sum() == pytest.approx(1)
    assert op.goodness(fit).equals(op.goodness(op.pca(x)))


@given(chains(ORTHOGONAL), st.integers(0, 99))
def test_orthogonal_chains_keep_distances_and_report_true_percentages(steps, seed):
    x = noise(12, 5, seed)
    fit = chained(op.pca(x), steps)
    assert_allclose(pdist(fit.row_coords), pdist(x))
    assert_allclose(fit.explained, fit.row_coords.var() / x.var(axis=0, ddof=1).sum())


def test_degrees_turn_anticlockwise_and_principal_undoes_them():
    fit = arrests()
    turned = fit.rotate(90)
    assert_allclose(turned.row_coords["RC2"], fit.row_coords["PC1"])
    assert op.ggbiplot(turned).labels.x == "RC1 (24.7%)"
    assert fit.rotate(33).rotate("principal").row_coords.equals(fit.row_coords)


def test_orient_takes_elements_and_variables():
    assert_allclose(arrests().orient("Rape").col_coords.loc["Rape", "RC2"], 0, atol=1e-12)
    env = load("dune_env")
    fit = op.nmds(load("dune"), 3, n_starts=1).orient(env["A1"][::-1])
    arrow = op.embed_variables(fit, env["A1"], 0).cols.loc["A1"]
    assert_allclose(arrow[fit.axes].astype(float), [np.sqrt(arrow["r2"]), 0, 0], atol=1e-9)
    with pytest.raises(op.InputError, match="Did you mean 'Rape'"):
        arrests().orient("rape")


def test_orient_turns_as_many_axes_as_it_is_told():
    fit = op.pca(noise(20, 4))
    label = fit.cols.index[0]
    a, b, c, d = fit.col_coords.loc[label]
    turned = fit.orient(label, n_axes=3).col_coords.loc[label]
    assert_allclose(turned, [np.linalg.norm([a, b, c]), 0, 0, d], atol=1e-12)


def test_a_fit_with_constraints_and_no_columns_turns_back_to_principal_axes():
    fit = op.dbrda(pdist(noise(12, 4)), noise(12, 2, 1), metric="precomputed")
    back = fit.rotate(30).rotate("principal")
    assert_allclose(abs(back.row_coords), abs(fit.row_coords), atol=1e-10)
