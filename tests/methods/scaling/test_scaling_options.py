"""Each option of the scaling methods has an effect."""

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from scipy.spatial.distance import pdist

import ordplot as op

# The tests stop the descents early, and drop rows on purpose.
pytestmark = pytest.mark.filterwarnings("ignore::ordplot.errors.OrdinationWarning")

# Small whole numbers give tied distances.
TABLE = pd.DataFrame(np.random.default_rng(0).integers(1, 6, (12, 5)), columns=list("abcde"))
QUICK = {
    "cmds": {},
    "smacof": {"max_iter": 15},
    "nmds": {"max_iter": 15, "n_starts": 1},
    "tsne": {"max_iter": 15, "perplexity": 3},
    "indscal": {"max_iter": 15, "n_starts": 1},
    "unfold": {"max_iter": 15, "n_starts": 1},
}


def coordinates(method, table=TABLE, **options):
    if method == "indscal":
        table = {metric: pdist(table, metric) for metric in ("cityblock", "chebyshev")}
    return getattr(op, method)(table, **QUICK[method] | options).row_coords.to_numpy()


@pytest.mark.parametrize(
    ("method", "setting", "change"),
    [
        ("smacof", {"level": "ordinal"}, {"ties": "secondary"}),
        ("smacof", {"level": "spline"}, {"spline_degree": 1}),
        ("smacof", {"level": "spline"}, {"spline_knots": 4}),
        ("nmds", {}, {"ties": "secondary"}),
        ("nmds", {}, {"weights": np.arange(1.0, 67)}),
        ("nmds", {}, {"init": "random"}),
        ("nmds", {}, {"tol": 0.5}),
        ("nmds", {}, {"scale": True}),
        ("tsne", {}, {"metric": "cityblock"}),
        ("tsne", {"init": "random"}, {"seed": 1}),
        ("indscal", {"level": "ordinal"}, {"ties": "secondary"}),
        ("indscal", {}, {"max_iter": 1}),
        ("unfold", {"level": "ordinal"}, {"ties": "secondary"}),
        ("unfold", {"level": "ordinal"}, {"penalty_power": 0.9}),
        ("unfold", {}, {"tol": 0.5}),
    ],
)
def test_an_option_changes_the_map(method, setting, change):
    assert not np.allclose(coordinates(method, **setting), coordinates(method, **setting | change))


@pytest.mark.parametrize("method", QUICK)
def test_n_axes_is_the_number_of_coordinates(method):
    assert coordinates(method, n_axes=3).shape == (12, 3)


@pytest.mark.parametrize("method", ["nmds", "unfold"])
def test_columns_choose_the_variables(method):
    chosen = list("abcd")
    assert_allclose(coordinates(method, columns=chosen), coordinates(method, TABLE[chosen]))


@pytest.mark.parametrize("method", ["cmds", "smacof", "nmds", "tsne", "unfold"])
def test_incomplete_rows_can_be_dropped(method):
    table = TABLE.astype(float)
    table.iloc[0, 0] = np.nan
    assert len(coordinates(method, table, missing="drop")) == 11


def test_a_pseudocount_is_added_before_the_logarithms():
    logs = np.log(TABLE - 1 + 0.5).to_numpy()
    expected = pdist(logs - logs.mean(axis=1, keepdims=True))
    assert_allclose(op.distances(TABLE - 1, "aitchison", pseudocount=0.5).condensed(), expected)


def test_similarities_take_labels():
    d = op.from_similarity([0.5, 0.2, 0.1], 1, labels=["x", "y", "z"])
    assert list(d.labels) == ["x", "y", "z"]
