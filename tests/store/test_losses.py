"""What cannot be saved is named once, and the rest still works."""

from dataclasses import replace
from pathlib import PurePosixPath

import numpy as np
import pandas as pd
import polars as pl
import pytest
from sklearn.decomposition import KernelPCA

import ordplot as op
from ordplot.ordination.ordination import changed, core_of
from ordplot.store import encoding
from tests.store.samples import DUNE, TABLE, fitted


def taxicab(a, b):
    return np.abs(a - b).sum()


def saved(fit):
    with pytest.warns(op.OrdinationWarning) as caught:
        op.write_fit(fit, "fit.ordplot")
    (warning,) = caught
    return op.read_fit("fit.ordplot"), str(warning.message)


def test_a_function_s_dissimilarities_are_kept():
    old = op.smacof(DUNE, metric=taxicab, n_starts=1)
    new, said = saved(old)
    assert said.count("taxicab") == 1
    pd.testing.assert_series_equal(op.goodness(new), op.goodness(old))
    np.testing.assert_array_equal(op.jackknife(new).replicates, op.jackknife(old).replicates)
    given = op.distances(DUNE, "manhattan").to_frame()[:1] + 1
    assert new.supplement_rows(given).row_coords.equals(old.supplement_rows(given).row_coords)
    for use in (lambda: new.supplement_rows(DUNE[:2]), lambda: op.bootstrap(new, 30)):
        with pytest.raises(op.InputError, match="function taxicab, which could not be saved"):
            use()
    assert "the function taxicab" in op.report(new, "a.html", stability=False).read_text()
    op.write_fit(new, "again.ordplot")  # with nothing more to warn of


def test_pairs_that_landmarks_spared_are_not_measured_just_to_be_saved(monkeypatch):
    monkeypatch.setattr(encoding, "_MOST_OBJECTS_MEASURED", 10)
    old = op.cmds(DUNE, metric=taxicab, landmarks=8)
    new, said = saved(old)
    assert "nor its dissimilarities among 20 objects" in said
    assert new.row_coords.equals(old.row_coords)


def test_a_wrapped_model_is_lost_and_its_result_is_not():
    old = op.as_ordination(KernelPCA(2).fit(DUNE), DUNE)
    new, said = saved(old)
    assert "model that places new rows" in said
    assert op.goodness(new).equals(op.goodness(old))
    with pytest.raises(op.InputError, match="could not be saved"):
        new.supplement_rows(DUNE[:2])


def test_one_warning_names_a_generator_and_odd_annotations():
    paths = [PurePosixPath(f"sites/{n}") for n in range(20)]
    old = op.smacof(DUNE, n_starts=1, seed=np.random.default_rng(0)).assign_rows(file=paths)
    new, said = saved(old)
    assert "seed (a Generator)" in said and "PurePosixPath objects in column 'file'" in said
    assert list(new.rows["file"]) == list(map(str, paths))
    assert op.permutation_test(new, 3).failures == {}


def test_a_refit_says_which_setting_is_lost():
    model = core_of(fitted("pca")).model
    call = replace(model.call, settings=model.call.settings | {"weights": object()})
    new, said = saved(changed(fitted("pca"), model=replace(model, call=call)))
    assert "weights (object)" in said
    with pytest.raises(op.InputError, match=r"needs weights \(object\)"):
        op.permutation_test(new, 3)


def test_a_setting_from_polars_is_kept():
    fit = op.lda(TABLE, pl.Series("g", list(TABLE["Region"])))
    settings = core_of(op.read_fit(op.write_fit(fit, "a.ordplot"))).model.call.settings
    assert list(settings["groups"]) == list(TABLE["Region"])
