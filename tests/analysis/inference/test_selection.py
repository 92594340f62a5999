"""Forward selection, against vegan's ordiR2step and on noise."""

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

import ordplot as op
from tests.support import DESIGNS, doubs, load, noise, quietly

FISH, RIVER = doubs()
DUNE, ENV = load("dune"), load("dune_env")


@pytest.mark.parametrize(("method", "options"), [("rda", {"transform": "hellinger"}), ("cca", {})])
def test_the_terms_are_those_that_vegan_chooses(method, options):
    known = DESIGNS["selection"][method]
    whole = getattr(op, method)(FISH, RIVER, **options)
    selection = op.select_constraints(whole, permutations=4999)
    assert selection.table.index.tolist() == known["terms"]
    assert_allclose(selection.table["f"], known["f"], rtol=1e-6)
    # For a CCA, vegan estimates the adjustment by permutation.
    assert_allclose(
        selection.table["adjusted_r2"], known["adjusted_r2"], atol=2e-3 if method == "cca" else 1e-8
    )
    direct = getattr(op, method)(FISH, RIVER[known["terms"]], **options)
    assert_allclose(selection.fit.row_coords, direct.row_coords, atol=1e-10)


def test_the_search_stops_before_it_passes_the_whole_models_adjusted_r2():
    selection = op.select_constraints(quietly(op.rda, DUNE, ENV))
    assert selection.table.index.tolist() == ["Management"]
    assert "with 'Moisture' the adjusted R² would pass" in selection.sentence


def test_the_smaller_fit_keeps_the_condition_the_scaling_and_the_recipe():
    whole = op.dbrda(
        DUNE, "Management + Use + Moisture", data=ENV, condition="A1", metric="bray", scale="range"
    )
    smaller = op.select_constraints(whole.name_sides("meadows").negate(1), alpha=0.2).fit
    assert smaller.details["conditioned_inertia"] == pytest.approx(
        whole.details["conditioned_inertia"]
    )
    sentence = smaller.recipe.sentence
    assert "20 meadows" in sentence and "forward selection at α = 0.2" in sentence
    assert "reflected" not in sentence
    names = {}
    exec(op.read_fit(op.write_fit(smaller, "a.ordplot")).recipe.code, names)
    assert names["fit"].rows.equals(smaller.rows)


def test_an_interaction_waits_for_the_terms_within_it():
    x = pd.DataFrame(noise(60, 2), columns=["a", "b"])
    y = noise(60, 3, 1) + np.outer(4 * x["a"] * x["b"] + x["a"] + 0.8 * x["b"], [1, 1, 1])
    chosen = op.select_constraints(op.rda(y, "a * b", data=x), alpha=0.9).table.index
    assert chosen[-1] == "a:b" and len(chosen) == 3


def test_on_noise_something_is_seldom_chosen():
    """With no first test of all eight terms, about a third of these would choose one."""
    found = [
        op.select_constraints(
            op.rda(noise(25, 4, seed), noise(25, 8, 1000 + seed), 1), permutations=99
        )
        for seed in range(150)
    ]
    assert np.mean([selection.fit is not None for selection in found]) <= 0.08
    assert "chose no term" in repr(next(one for one in found if one.fit is None))
