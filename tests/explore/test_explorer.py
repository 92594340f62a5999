"""What goes into the page, and what is refused."""

import sys

import numpy as np
import pandas as pd
import pytest
from scipy import sparse

import ordplot as op
from ordplot.plot.figures.animation import history_frames
from tests.explore.reading import columns, payload
from tests.support import ARRESTS, arrests, load, noise, quietly
from tests.test_every_method import SOURCES, fitted

STATES = load("us_arrests")
FIT = arrests()


@pytest.mark.parametrize("method", SOURCES)
def test_every_method_puts_its_rows_and_columns_in_the_page(method):
    fit = fitted(method)
    view = op.explore(fit)
    axes, (panel,) = fit.axes[:8], payload(view)["panels"]
    np.testing.assert_array_equal(columns(view)[axes], fit.row_coords[axes])
    marks = panel["planes"]["0,1" if len(axes) > 1 else "0"]["marks"]
    assert sorted(mark["name"] for mark in marks) == sorted(map(str, fit.cols["name"]))


def test_fits_are_linked_by_label_and_not_by_position():
    backwards = op.cmds(STATES[::-1], columns=ARRESTS, scale=True)
    found = columns(op.explore({"a": FIT, "b": backwards})).set_index("state")
    np.testing.assert_array_equal(found["b: PCo1"], backwards.rows.loc[found.index, "PCo1"])
    assert list(found.columns[:7]) == ["region", "lon", "lat", *ARRESTS]


def test_a_row_that_one_fit_lacks_stays_in_the_others_with_a_warning():
    with pytest.warns(op.OrdinationWarning, match="'few' lacks 2 rows.*'Alabama', 'Alaska'"):
        view = op.explore({"few": FIT.filter_rows(STATES.index[2:]), "all": FIT})
    found = columns(view).set_index("state")
    assert list(found.index[found["few: PC1"].isna()]) == ["Alabama", "Alaska"]
    assert found.loc["Alaska", ["region", "Murder"]].tolist() == ["West", 10]
    assert payload(view)["panels"][0]["notes"] == ["This fit lacks 2 states."]


def test_columns_of_one_name_that_differ_between_fits_are_both_kept():
    doubled = op.pca(STATES[ARRESTS].assign(Rape=2 * STATES["Rape"]))
    found = columns(op.explore({"a": FIT, "b": doubled}))
    assert (found["Rape (b)"] == 2 * found["Rape"]).all() and "Murder (b)" not in found


def test_past_the_limit_a_fixed_sample_is_shown_and_the_page_says_so():
    fit = op.pca(noise(60_000, 2))
    with pytest.warns(op.OrdinationWarning, match="sample of 50,000 of the 60,000 observations"):
        view = op.explore(fit, color=np.arange(60_000.0))
    found = columns(view)
    rows = found["label"].astype(int)
    assert len(set(rows)) == 50_000 and rows.max() > 59_900 and (found["color"] == rows).all()
    np.testing.assert_array_equal(found["PC1"], fit.rows.loc[rows, "PC1"])
    assert "50,000 of the 60,000" in payload(view)["notes"][0]
    assert view._html() == quietly(op.explore, fit, color=np.arange(60_000.0))._html()


def test_a_wide_table_is_cut_with_a_note_but_keeps_what_was_asked_for():
    fit = op.pca(sparse.random_array((60, 300), density=0.3, rng=0), 12)
    view = op.explore(fit, color="V250", axes=(1, 11))
    found = payload(view)
    assert found["notes"] == ["The page holds the first 40 of the 300 variables."]
    assert found["columns"][found["color"]]["name"] == "V250"
    (panel,) = found["panels"]
    assert panel["axes"][panel["start"][1]]["title"].startswith("PC11 (")
    assert "top 25 of 300 variables by contribution" in panel["planes"]["0,8"]["notes"][0]


@pytest.mark.parametrize("color", ["region", "Rape", "PC3", "name", "supplementary"])
def test_whatever_colours_a_biplot_colours_the_page(color):
    found = payload(op.explore(FIT, color=color))
    column = found["columns"][found["color"]]
    assert column["name"] == color and ("colors" in column or "values" in column)


def test_a_discriminant_fit_opens_coloured_by_its_groups():
    found = payload(op.explore(fitted("lda")))
    assert found["columns"][found["color"]]["name"] == "Region"


def test_annotations_of_any_type_reach_the_table():
    notes = {
        "day": pd.to_datetime(["2020-01-01", None, "2020-01-03"]),
        "flag": pd.array([True, None, False]),
        "code": pd.array([2**60 + 1, None, 3]),
        "items": pd.Series([[1], [2, 3], None]),
        "endless": [np.inf, 0.5, np.nan],
        "empty": [None] * 3,
    }
    found = columns(op.explore(op.pca(noise(3, 2)).assign_rows(**notes), color="day"))
    assert found.iloc[0, 1:6].tolist() == ["2020-01-01", "True", str(2**60 + 1), "[1]", np.inf]
    assert found.iloc[1].isna().sum() == 4


def test_a_long_history_is_thinned_but_keeps_its_ends(monkeypatch):
    monkeypatch.setattr(sys.modules["ordplot.explore.film"], "MOST_COORDINATES", 300)
    fit = op.tsne(STATES, columns=ARRESTS, max_iter=40, history=2, progress=False).negate(1)
    film = payload(op.explore(fit))["panels"][0]["film"]
    assert film["iterations"] == [0, 20, 40] and "3 of the 21" in film["notes"][1]
    frames = film["steps"].reshape(3, 2, 50).transpose(0, 2, 1) * film["step"]
    assert abs(frames - history_frames(fit, [0, 1])[::10]).max() <= film["step"] * 0.5001


def test_a_number_of_neighbours_gives_each_fit_its_own_graph():
    fits = {"a": FIT, "b": op.cmds(STATES[::-1], columns=ARRESTS)}
    for graph, (name, fit) in zip(
        payload(op.explore(fits, neighbors=2))["graphs"], fits.items(), strict=True
    ):
        links = set(zip(STATES.index[graph["tails"]], STATES.index[graph["heads"]], strict=True))
        assert links == set(op.neighbors(fit, 2).to_frame().itertuples(index=False, name=None))
        assert graph["name"] == f"2 nearest in {name}"


def test_links_to_objects_that_are_not_shown_are_left_out_with_a_warning():
    with pytest.warns(op.OrdinationWarning, match="1 object that no fit has.*'Alabama'"):
        view = op.explore(FIT.filter_rows(STATES.index[1:]), neighbors=op.neighbors(FIT, 1))
    kept = (op.neighbors(FIT, 1).to_frame() != "Alabama").all(axis=1)
    assert len(payload(view)["graphs"][0]["tails"]) == kept.sum()


TWICE = op.pca(pd.DataFrame(noise(3, 2), ["Ohio", "Ohio", "Utah"]))


@pytest.mark.parametrize(
    ("given", "options", "message"),
    [
        (STATES, {}, "takes an Ordination, not DataFrame"),
        ([FIT], {}, "as a dict"),
        ({}, {}, "empty"),
        ({"a": FIT, "b": 3}, {}, "In 'b': explore takes an Ordination"),
        ({1: FIT, "1": FIT}, {}, "read the same"),
        ({"a": FIT, "b": op.pca(noise(5, 2))}, {}, "'b' shares no row with 'a'"),
        ({"a": FIT, "b": TWICE}, {}, "Labels repeat in 'b'"),
        ({"a": TWICE, "b": FIT}, {}, "Labels repeat in 'a'"),
        (FIT.filter_rows("PC1 > 99"), {}, "no rows"),
        ({"a": FIT, "b": arrests(n_axes=2)}, {"axes": (1, 3)}, "In 'b': There is no axis 3"),
        (FIT, {"axes": (2, 2)}, "twice"),
        (FIT, {"color": "regoin"}, "Did you mean 'region'"),
        (FIT, {"color": [1, 2]}, "2 values"),
        (FIT, {"neighbors": True}, "number of nearest"),
        (FIT, {"neighbors": 50}, "neighbors must be a whole number from 1 to 49"),
        (FIT, {"neighbors": op.neighbors(noise(5, 2), 1)}, "graph's labels"),
    ],
)
def test_bad_input_is_refused_with_its_cause(given, options, message):
    with pytest.raises(op.InputError, match=message):
        op.explore(given, **options)


def test_saving_gives_the_same_bytes_and_only_to_html(tmp_path):
    first, second = (op.explore(FIT).save(tmp_path / name) for name in ("a.html", "b.HTM"))
    assert first.read_bytes() == second.read_bytes()
    for name, message in (("a.csv", "End .* in .html"), ("absent/a.html", "does not exist")):
        with pytest.raises(op.InputError, match=message):
            op.explore(FIT).save(tmp_path / name)
    assert sorted(tmp_path.iterdir()) == [first, second]


def test_without_the_extra_a_small_page_is_shown_and_saved(tmp_path, monkeypatch):
    for name in ("plotly", "anywidget"):
        monkeypatch.setitem(sys.modules, name, None)
    monkeypatch.setattr(sys.modules["ordplot.explore.notebook"], "in_kernel", lambda: True)
    view = op.explore(FIT)
    assert view.save(tmp_path / "a.html").stat().st_size < len(view._repr_html_()) < 200_000
    with pytest.warns(op.OrdinationWarning, match=r"ordplot\[explore\]"):
        assert view.selection == []
