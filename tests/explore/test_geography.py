"""The forms of geometry, and how they are matched to rows."""

import json

import numpy as np
import pandas as pd
import pytest

import ordplot as op
from tests.explore.reading import collection, columns, payload, square
from tests.support import absent, arrests, load, noise

TABLE = pd.DataFrame(noise(3, 2), ["a", "b", "c"], ["u", "v"])
FIT = op.pca(TABLE)
SHAPES = [square(x, 0, 100) for x in (3000, 1000, 2000)]
NAMES = ["c", "a", "b"]
GEOJSON = collection(SHAPES, kind=["a"] * 3, name=NAMES)
EASTINGS = [1050, 2050, 3050]


def the_map(geometry, fit=FIT):
    return payload(op.explore(fit, geometry=geometry))["map"]


class Shaped:
    def __init__(self, content):
        self.__geo_interface__ = content


FORMS = {
    "properties": GEOJSON,
    "ids": GEOJSON
    | {"features": [{"id": n, "geometry": s} for n, s in zip(NAMES, SHAPES, strict=True)]},
    "interface": Shaped(GEOJSON),
    "dict": {name: Shaped(shape) for name, shape in zip(NAMES, SHAPES, strict=True)},
    "frame": pd.DataFrame({"x": [3050, 1050, 2050], "y": 50}, NAMES),
}


@pytest.mark.parametrize("form", FORMS)
def test_every_form_is_matched_by_label(form):
    found = the_map(FORMS[form])
    assert list(found["x"]) == EASTINGS and list(found["y"]) == [50] * 3


@pytest.mark.parametrize("kind", [str, lambda path: path])
def test_a_file_is_read_with_or_without_a_byte_order_mark(tmp_path, kind):
    for encoding in ("utf-8", "utf-8-sig"):
        (tmp_path / "map.json").write_text(json.dumps(GEOJSON), encoding)
        assert list(the_map(kind(tmp_path / "map.json"))["x"]) == EASTINGS


def test_a_geodataframe_is_both_the_table_and_the_map():
    try:
        import geopandas
    except ImportError:
        absent("geopandas is not installed; install the test extra")
    frame = geopandas.GeoDataFrame.from_features(GEOJSON).set_index("name").join(TABLE)
    view = op.explore(op.pca(frame.sort_index()), geometry=frame)
    assert list(payload(view)["map"]["x"]) == EASTINGS and "geometry" not in columns(view)
    coded = frame.set_axis(pd.Index([3, 1, 2], name="code")).assign(rank=[1, 2, 3])
    assert list(the_map(coded, op.pca(coded.sort_index()))["x"]) == EASTINGS
    small = frame.set_geometry(frame.scale(0.01, 0.01, origin=(0, -5000)).translate(0, 5010))
    assert the_map(small.set_crs(3857))["x"] == pytest.approx([10.5, 20.5, 30.5])
    assert the_map(small.set_crs(4326))["x"][0] == pytest.approx(10.5 * np.cos(np.radians(60.5)))


def test_numbered_rows_are_matched_by_a_column_of_names():
    features = [f | {"id": i} for i, f in enumerate(GEOJSON["features"])]
    found = the_map(GEOJSON | {"features": features}, op.pca(TABLE.reset_index(names="place")))
    assert list(found["x"]) == EASTINGS
    assert found["notes"] == ["Matched by 'place' and the property 'name'."]


def test_matching_mere_row_numbers_warns():
    with pytest.warns(op.OrdinationWarning, match="only numbered.*the property 'n'"):
        the_map(collection(SHAPES, n=[0, 1, 2]), op.pca(TABLE.to_numpy()))


def test_two_keys_that_disagree_are_refused_until_the_index_names_one():
    geometry = collection(SHAPES, rank=[1, 2, 3], code=[3.0, "1", 2])
    table = TABLE.set_axis(pd.Index([1, 2, 3], name="number"))
    with pytest.raises(op.InputError, match=r"both the property 'rank' and the property 'code'"):
        the_map(geometry, op.pca(table))
    assert list(the_map(geometry, op.pca(table.rename_axis("code")))["x"]) == EASTINGS


def test_serial_ids_do_not_outvote_a_code_with_one_gap():
    features = collection(SHAPES, code=[3, 1, None])["features"]
    geometry = GEOJSON | {"features": [f | {"id": i} for i, f in enumerate(features, 1)]}
    with pytest.raises(op.InputError, match="both the features' ids and the property 'code'"):
        the_map(geometry, op.pca(TABLE.set_axis(pd.Index([1, 2, 3], name="site"))))


def test_rows_without_a_feature_warn_and_features_without_a_row_are_background():
    with pytest.warns(op.OrdinationWarning, match="no place for 2 observations: 'b', 'c'"):
        found = the_map(collection([*SHAPES[:2], None], name=["z", "a", "b"]))
    assert [shape["row"] for shape in found["shapes"]] == [-1, 0]
    assert found["notes"][1:] == [
        "Not on the map: 2 observations.",
        "Without data, and left blank: 1 feature.",
    ]


def test_a_row_in_several_features_is_placed_in_its_largest_area():
    island = {"type": "GeometryCollection", "geometries": [square(9000, 0, 10)]}
    found = the_map(collection([island, *SHAPES], name=["a", *NAMES]))
    assert list(found["x"]) == EASTINGS and len(found["shapes"][0]["parts"]) == 2


def test_degrees_are_true_to_scale_at_the_middle_latitude_in_either_order():
    states = load("us_arrests")
    squeeze = np.cos(np.radians((states["lat"].min() + states["lat"].max()) / 2))
    for names in (("lon", "lat"), ["lat", "lon"]):
        found = the_map(names, arrests())
        np.testing.assert_allclose(
            [found["x"], found["y"]], [states["lon"] * squeeze, states["lat"]]
        )


def test_places_across_the_date_line_stay_together():
    places = pd.DataFrame({"lon": [178, -179, 179], "lat": 0}, TABLE.index)
    assert list(the_map(places)["x"]) == [178, 181, 179]


BROKEN = {"type": "Polygon", "coordinates": [[[0, 0], [1, None], [1, 1]]]}


@pytest.mark.parametrize(
    ("geometry", "message"),
    [
        (collection(SHAPES), "never by position"),
        (collection(SHAPES, name=["A", "B", "C"]), "labels \\('a', 'b', 'c'\\).* has name='A'"),
        (collection([SHAPES[0], BROKEN], name=NAMES), "Feature 2 "),
        (collection([None] * 3, name=NAMES), "none of the rows"),
        (collection([]), "no features"),
        (SHAPES[0], "is a Polygon"),
        ({"type": "Topology"}, "is a Topology"),
        ("absent.geojson", "Cannot read the geometry 'absent.geojson'"),
        (__file__, r"is not GeoJSON \(line 1\)"),
        (noise(3, 2), "ndarray"),
        (pd.DataFrame(noise(3, 2)), "never by position"),
        (("u",), "two different columns"),
        (("u", "w"), "names 'w'"),
        (("u", "name"), "'name' is not numeric"),
        (pd.DataFrame({"lon": 5, "lat": 500}, NAMES), "named as degrees"),
    ],
)
def test_bad_geometry_is_refused_with_its_cause(geometry, message):
    with pytest.raises(op.InputError, match=message):
        the_map(geometry)
