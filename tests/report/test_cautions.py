"""A report leads with what can be trusted, and states all that was done to the data."""

import numpy as np
import pandas as pd
import pytest

import ordplot as op
from tests.report.pages import assert_same_fit, undrawn
from tests.support import arrests, load, quietly

DUNE, ENV = load("dune"), load("dune_env")
NOISE = pd.DataFrame(np.random.default_rng(1).normal(size=(20, 12)), DUNE.index).add_prefix("n")


@pytest.mark.parametrize("method", [op.pca, op.cmds, lambda x: op.rda(x, ENV[["A1"]])])
def test_transforms_are_stated_in_order_and_the_code_does_not_repeat_them(method, tmp_path):
    fit = method(op.transform(op.transform(DUNE, "log1p"), "hellinger"))
    page = undrawn(fit, tmp_path)
    for section in ("input", "methods"):
        assert "ln(1 + x), and then Hellinger-transformed" in page.sections[section]
    assert 'op.transform(op.transform(raw, "log1p"), "hellinger")' in page.code
    assert_same_fit(page.run()["fit"], fit)


def test_no_transform_is_claimed_of_values_that_were_changed_since(tmp_path):
    assert "ellinger" not in undrawn(op.pca(op.transform(DUNE, "hellinger") ** 2), tmp_path).text


def test_rows_that_a_transform_dropped_are_counted(tmp_path):
    logs = quietly(op.transform, load("penguins"), "log1p", missing="drop")
    assert "excludes 2 penguins" in undrawn(op.pca(logs), tmp_path).sections["methods"]


def test_a_constrained_fit_leads_with_its_adjusted_share_and_its_test(tmp_path):
    fit = op.cca(DUNE, ENV[["A1", "Management"]])
    top = undrawn(fit, tmp_path, stability=True).sections["header"]
    share = f"{fit.details['adjusted_r2']:.1%}"
    assert f"axes The constraints (A1 and Management) explain {share} of the inertia after" in top
    assert "p = 0.00" in top and top.count(share) == 1


@pytest.mark.parametrize(
    "make",
    [
        lambda: op.cca(DUNE, NOISE),
        lambda: op.rda(DUNE, NOISE),
        lambda: op.cancor(NOISE.iloc[:, :4], NOISE.iloc[:, 4:]),
        lambda: op.lda(NOISE.iloc[:, :4], ENV["Use"]),
    ],
)
def test_axes_fitted_to_noise_are_warned_of(make, tmp_path):
    assert "than chance could" in undrawn(make(), tmp_path, stability=True).sections["header"]


def test_a_negative_adjusted_share_is_warned_of_without_the_test(tmp_path):
    page = undrawn(op.cca(DUNE, NOISE), tmp_path)
    assert "no more than chance" in page.sections["header"]
    assert "explain none of the inertia after adjustment" in page.sections["header"]


def test_shares_that_are_not_what_they_seem_say_so(tmp_path):
    for fit, words in (
        (op.mca(ENV), "run low"),
        (op.mca(ENV, adjust="benzecri"), "run high"),
        (op.svd(DUNE), "not centred"),
    ):
        page = undrawn(fit, tmp_path)
        assert words in page.sections["header"] and page.text.count(words) == 1
    for fit in (op.mca(ENV, adjust=True), op.svd(DUNE, scale=True)):
        top = undrawn(fit, tmp_path).sections["header"]
        assert "run low" not in top and "not centred" not in top


def test_stress_leads_only_where_it_was_minimised(tmp_path):
    assert "stress" not in undrawn(arrests(), tmp_path).sections["header"]
    assert " stress-1" in undrawn(op.smacof(DUNE), tmp_path).sections["header"]


def test_masses_are_listed_as_annotations_only_if_they_are_the_users(tmp_path):
    assert "mass" not in undrawn(op.ca(DUNE), tmp_path).sections["input"]
    weighed = op.ca(DUNE.assign(mass=ENV["A1"]), columns=DUNE.columns)
    assert "Annotations mass" in undrawn(weighed, tmp_path).sections["input"]
