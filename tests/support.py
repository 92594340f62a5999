"""Data and reference values for the tests."""

import json
import os
import warnings
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import ordplot as op

ROOT = Path(__file__).parents[1]
# Results of R 4.2 (stats, MASS, vegan 2.6, ca, smacof 2.1); each entry names its call.
R = json.loads((ROOT / "tests/reference/r.json").read_text())
R2 = json.loads((ROOT / "tests/reference/r2.json").read_text())
R3 = json.loads((ROOT / "tests/reference/r3.json").read_text())
DESIGNS = json.loads((ROOT / "tests/reference/designs.json").read_text())  # from designs.R
FAMILY = json.loads((ROOT / "tests/reference/family.json").read_text())
TESTDATA = Path(os.environ.get("ORDPLOT_TESTDATA", ROOT.parent / "shared" / "testdata"))
ARRESTS = ["Murder", "Assault", "UrbanPop", "Rape"]
GUERRY = ["Crime_pers", "Crime_prop", "Literacy", "Donations", "Infants", "Suicides"]
load = op.datasets.load


def absent(reason):
    """Skip for want of something outside the project, which CI must have."""
    (pytest.fail if os.environ.get("CI") == "true" else pytest.skip)(reason)


def published_path(name):
    if not (TESTDATA / name).exists():
        absent(f"{name} is not in {TESTDATA}; set ORDPLOT_TESTDATA")
    return TESTDATA / name


def published(name):
    return pd.read_csv(published_path(f"{name}.csv"), index_col=0)


def quietly(function, *args, **kwargs):
    with warnings.catch_warnings(action="ignore", category=op.OrdinationWarning):
        return function(*args, **kwargs)


def penguins():
    return quietly(op.pca, load("penguins").drop(columns="year"), scale=True, missing="drop")


def arrests(**options):
    return op.pca(load("us_arrests"), columns=ARRESTS, scale=True, **options)


def noise(n, p, seed=0):
    return np.random.default_rng(seed).normal(size=(n, p))


def assert_same_axes(actual, expected, atol=1e-8):
    """Equal up to the sign of each axis."""
    actual, expected = np.asarray(actual), np.asarray(expected)
    flips = np.sign(np.sum(actual * expected, axis=0))
    np.testing.assert_allclose(actual * flips, expected, rtol=0, atol=atol)


def ekman():
    return op.from_similarity(published("ekman_similarity"), 1)


def doubs():
    """The fish and the environment, without the site that has no fish."""
    return tuple(load(f"doubs_{part}").drop("s8") for part in ("fish", "env"))


def as_sources(table):
    """Three sources of dissimilarities among a table's rows."""
    return {name: op.distances(table, name) for name in ("euclidean", "manhattan", "chebyshev")}
