"""The tests in a biplot's caption and in the report."""

import numpy as np
import pandas as pd
import pytest

import ordplot as op
from tests.artists import drawn, words
from tests.report.pages import undrawn
from tests.support import R2, load, noise

DUNE, ENV = load("dune"), load("dune_env")
FIT = op.cmds(DUNE, 2, metric="bray").join_rows(ENV)


def caption(fit, **options):
    return " ".join(" ".join(words(drawn(op.biplot(fit, **options)))).split())


def test_the_caption_has_the_test_of_the_dissimilarities():
    r2 = R2["permanova"]["one_way"][0]["R2"]
    said = caption(FIT, color="Management", test=True)
    assert f"R² = {r2:.3f}" in said
    assert f"p = {op.permanova(FIT, 'Management').p_value:.3f}" in said
    assert "spread" not in said


def test_groups_that_differ_in_spread_are_said_to():
    groups = np.repeat([1, 2], [10, 40])
    fit = op.pca(noise(50, 4) * np.where(groups == 1, 6, 1)[:, None])
    said = caption(fit, color=groups, test=True)
    assert "F(1, 48)" in said
    assert "differ in spread" in said


def test_only_the_rows_that_are_shown_and_known_are_tested():
    fit = FIT.assign_rows(kind=ENV["Management"].mask(ENV.index == 1))
    said = caption(fit.filter_rows("Management != 'NM'"), color="kind", test=True)
    rows = ENV.index[(ENV["Management"] != "NM") & (ENV.index != 1)]
    alone = op.permanova(DUNE.loc[rows], ENV["Management"][rows], metric="bray")
    assert f"R² = {alone.r2:.3f}, F(2, 10)" in said
    assert "1 row with gaps" in said


def test_axes_that_were_fitted_to_groups_or_constraints_get_their_own_test():
    assert "Pillai" in caption(op.lda(load("diabetes"), "group"), test=True)
    assert "A1, R²" in caption(op.rda(DUNE, ENV[["A1", "Use"]]), test=True)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"test": True}, "nothing to test"),
        ({"test": True, "color": "PCo1"}, "comes from the fit"),
        ({"test": True, "color": "Achimill"}, "against itself"),
        ({"strata": "Use"}, "test=True"),
        ({"test": 3}, "must be"),
    ],
)
def test_a_test_with_no_meaning_is_refused(options, message):
    with pytest.raises(op.InputError, match=message):
        op.biplot(FIT, **options)


def test_the_report_has_the_tables_and_the_code_that_gives_them(tmp_path):
    page = undrawn(FIT, tmp_path, color="Management", strata="Use", stability=False)
    for said in ("Management explains 34.2%", "BF vs NM", "spread", "within their strata"):
        assert said in page.text
    assert f"{page.run()['groups'].p_value:.3f}" in page.sections["tests"]
    page = undrawn(op.cca(DUNE, ENV[["A1", "Management"]]), tmp_path)
    assert "CCA2" in page.sections["tests"]
    assert isinstance(page.run()["terms"].table, pd.DataFrame)
