"""Formulas, conditions and dbrda, against vegan."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

import ordplot as op
from ordplot.ordination.ordination import core_of
from tests.support import R2, assert_same_axes, doubs, load

DUNE, ENV = load("dune"), load("dune_env")
FISH, RIVER = doubs()
HELLINGER = op.transform(FISH, "hellinger")
FITS = {
    "rda_doubs": lambda: op.rda(HELLINGER, "alt + oxy + bdo", data=RIVER),
    "partial_rda_doubs": lambda: op.rda(HELLINGER, "oxy + bdo", data=RIVER, condition="alt + slo"),
    "cca_dune": lambda: op.cca(DUNE, "A1 + Management", data=ENV),
    "partial_cca_dune": lambda: op.cca(DUNE, ENV["Management"], condition=ENV["A1"]),
    "dbrda_dune": lambda: op.dbrda(DUNE, "A1 + Management", data=ENV, metric="bray"),
}


@pytest.mark.parametrize("name", FITS)
def test_shares_f_and_inflation_are_vegans(name):
    fit, r = FITS[name](), R2[name]
    found, core = fit.details, core_of(fit)
    assert_allclose(fit.explained[: found["n_constrained"]], r["axis_shares"], atol=1e-8)
    assert_allclose(found["conditioned_inertia"] / core.basis.total, r["conditioned"], atol=1e-8)
    assert_allclose(op.anova(fit, permutations=9).statistic, r["F"])
    assert {k.replace(": ", ""): v for k, v in found["vif"].items()} == pytest.approx(r["vif"])
    if "adjusted_r2" in r:  # vegan samples permutations for cca
        assert_allclose(
            found["adjusted_r2"], r["adjusted_r2"], atol=5e-3 if "cca" in name else 1e-8
        )


@pytest.mark.parametrize("scores", ["wa", "lc"])
@pytest.mark.parametrize("name", ["rda", "cca", "dbrda"])
def test_copies_of_rows_and_columns_land_on_them_under_a_condition(name, scores):
    sites = DUNE.join(ENV[["A1", "Management", "Use"]])
    options = {"metric": "bray"} if name == "dbrda" else {}
    fit = getattr(op, name)(
        sites, "Management * A1", condition="Use", site_scores=scores, **options
    )
    copies = sites[:3].set_axis(list("abc"))
    assert_allclose(fit.supplement_rows(copies).row_coords[-3:], fit.row_coords[:3], atol=1e-8)
    more = fit.supplement_cols(DUNE.iloc[:, :2].add_prefix("new "))
    assert_allclose(more.col_coords[-2:], fit.col_coords[:2], atol=1e-8)
    with pytest.raises(op.InputError, match=r"condition.*Use"):
        fit.supplement_rows(copies.drop(columns="Use"))


def test_dbrda_of_euclidean_distances_is_rda():
    a, b = (f(DUNE, "Management", data=ENV, condition="A1") for f in (op.rda, op.dbrda))
    assert_same_axes(b.row_coords, a.row_coords)
    assert_same_axes(b.col_coords, a.col_coords)


def test_dbrda_takes_a_matrix_or_a_fit():
    d = op.distances(DUNE, "bray")
    bare = op.dissimilarity(d.condensed(), DUNE.index)
    fits = (
        op.dbrda(bare, ENV[["A1", "Management"]]),
        op.dbrda(op.cmds(d).join_rows(ENV), "A1 + Management"),
    )
    for fit in fits:
        assert_allclose(fit.explained[:4], R2["dbrda_dune"]["axis_shares"], atol=1e-8)


def test_dbrda_drops_rows_without_constraints():
    gaps = ENV["A1"].mask(np.arange(20) == 3)
    with pytest.warns(op.OrdinationWarning, match="Dropped 1"):
        fit = op.dbrda(DUNE, gaps, metric="bray", missing="drop")
    rest = op.dbrda(DUNE[gaps.notna()], gaps.dropna(), metric="bray")
    assert_allclose(fit.row_coords, rest.row_coords, atol=1e-8)


def test_constraints_within_the_condition_are_refused():
    with pytest.raises(op.InputError, match="add nothing to the condition"):
        op.rda(DUNE, "A1", data=ENV, condition="A1 + Use")


def test_a_partial_dbrda_of_a_bare_matrix_is_saved_and_reported(tmp_path):
    bare = op.dissimilarity(op.distances(DUNE, "bray").condensed(), DUNE.index)
    op.write_fit(op.dbrda(bare, "Management", data=ENV, condition="A1"), tmp_path / "a.ordplot")
    fit = op.read_fit(tmp_path / "a.ordplot")
    assert_allclose(fit.details["wa_scores"], fit.row_coords.iloc[:, :3])
    op.report(fit, tmp_path / "a.html")
    assert "The condition (A1) was partialled out" in (tmp_path / "a.html").read_text("utf-8")


def test_a_variable_that_was_partialled_out_is_not_drawn_at_the_origin():
    taxa, design = op.datasets.load("pyrifos"), op.datasets.load("pyrifos_env")
    fit = op.rda(taxa, "dose:week", 2, data=design, condition="week")
    assert set(fit.cols["variable"].dropna()) == {"dose"}
