"""Detrended correspondence analysis, against R's decorana and simulated gradients."""

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from scipy import sparse

import ordplot as op
from tests.support import R2, R3, load, published


def gradient(length, species=150):
    """Gaussian responses of unit tolerance, so that the true length is in standard deviations."""
    sites, optima = np.linspace(0, length, 60), np.linspace(-3, length + 3, species)
    return np.exp(-0.5 * (sites[:, None] - optima) ** 2)


def test_dune_agrees_with_decorana():
    fit, known = op.dca(load("dune")), R2["dca_dune"]
    sites = pd.DataFrame(known["sites"]).T.to_numpy()
    recorded_axes = fit.row_coords.to_numpy()[:, : sites.shape[1]]
    for ours, theirs in zip(recorded_axes.T, sites.T, strict=True):
        assert abs(np.corrcoef(ours, theirs)[0, 1]) > 0.995
    assert_allclose(fit.details["lengths"], known["lengths"], rtol=1e-3)
    assert_allclose(fit.details["eigenvalues"], known["decorana_values"], rtol=0.03)
    assert fit.explained is None and "%" not in repr(fit)


@pytest.mark.parametrize(
    ("length", "second", "advice"), [(2, 0.003129, "PCA and RDA"), (8, 0.03512, "CA and CCA")]
)
def test_a_known_gradient_has_its_length_and_no_arch(length, second, advice):
    """`second` is decorana's second eigenvalue, about a tenth of that of the arch in `ca`."""
    fit = op.dca(sparse.csr_array(gradient(length)), 2)
    assert fit.details["lengths"]["DCA1"] == pytest.approx(length, rel=0.05)
    assert fit.details["eigenvalues"]["DCA2"] == pytest.approx(second, rel=0.03)
    assert advice in repr(fit)


@pytest.mark.parametrize(
    ("x", "reason"),
    [(np.kron(np.eye(2), [[1, 2], [3, 1]]), "share no species"), (np.ones((4, 3)), "no variation")],
)
def test_a_table_with_no_gradient_to_measure_is_refused(x, reason):
    with pytest.raises(op.InputError, match=reason):
        op.dca(x)


@pytest.mark.parametrize(("segments", "second"), [(10, 0.328082), (46, 0.224460)])
def test_the_number_of_segments_acts_as_in_decorana(segments, second):
    """`second` is from vegan's ``decorana(dune, mk=segments)``. With the default it is 0.287."""
    fit = op.dca(load("dune"), 2, segments=segments)
    assert fit.details["eigenvalues"]["DCA2"] == pytest.approx(second, rel=0.03)


@pytest.mark.parametrize(
    ("length", "advice"),
    [(2.8, "PCA and RDA"), (3.2, "both serve"), (3.8, "both serve"), (4.2, "CA and CCA")],
)
def test_the_advice_changes_at_three_and_four_standard_deviations(length, advice):
    assert advice in repr(op.dca(gradient(length, species=60), 1))


def test_a_weak_gradient_and_a_weak_link_still_have_their_axis():
    """The eigenvalue of [[a, b], [b, a]] is ((a − b)/(a + b))², here near 0 and near 1."""
    for a, b in [(1001, 999), (100_000, 1)]:
        eigenvalue = op.dca([[a, b], [b, a]]).details["eigenvalues"]["DCA1"]
        assert eigenvalue == pytest.approx(((a - b) / (a + b)) ** 2)


@pytest.mark.parametrize("name", ["macroloire", "vegtf", "mafragh"])
def test_tables_with_sites_of_one_species_have_decoranas_lengths_in_any_order(name):
    table = published(f"dca/{name}")
    shuffled = table.sample(frac=1, random_state=0).sample(frac=1, axis=1, random_state=0)
    for given in (table, shuffled):
        assert_allclose(op.dca(given).details["lengths"], R3["dca"][name], rtol=0.01)


def test_the_doubs_fish_have_decoranas_lengths():
    lengths = op.dca(load("doubs_fish").drop("s8")).details["lengths"]
    assert_allclose(lengths, [3.855, 1.467, 2.392, 1.790], rtol=0.01)
