"""The hint at --scale, when one variable's units make up the first axis."""

import numpy as np
import pandas as pd
import pytest


@pytest.mark.parametrize(
    ("arguments", "variable"),
    [
        ("penguins.csv", "body_mass_g"),
        ("us_arrests.csv --exclude lon,lat -m cmds --metric euclidean", "Assault"),
    ],
)
def test_a_variable_in_small_units_is_named(run, arguments, variable):
    said = run(f"fit {arguments} -o out.csv").err
    assert f"little more than '{variable}'" in said and "give --scale." in said


@pytest.mark.parametrize(
    "arguments",
    [
        "penguins.csv --scale",
        "penguins.csv --transform log1p",
        "penguins.csv -m lda --groups species",
        "dune.csv",
        "counts.csv",
        "shares.csv",
    ],
)
def test_counts_shares_and_scaled_data_get_no_hint(run, arguments):
    means = np.outer(np.arange(1, 21), [200, 2, 1, 0.1])
    counts = pd.DataFrame(np.random.default_rng(0).poisson(means), columns=list("abcd"))
    counts.to_csv("counts.csv", index=False)
    (counts + 1).div((counts + 1).sum(axis=1), axis=0).to_csv("shares.csv", index=False)
    assert "--scale" not in run(f"fit {arguments} -o out.csv").err
