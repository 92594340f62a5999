"""`ordplot plot`, `report` and `explore`."""

import base64
import html
import json
import re
from pathlib import Path

import pandas as pd
import pytest
from PIL import Image

import ordplot as op
from tests.support import ARRESTS, load, penguins, quietly

PENGUINS = (
    "penguins.csv --scale --color species "
    "--columns bill_length_mm,bill_depth_mm,flipper_length_mm,body_mass_g"
)


def texts(path="out.svg"):
    return [html.unescape(text) for text in re.findall(r">([^<]+)</text>", Path(path).read_text())]


def test_the_figure_is_the_library_s_byte_for_byte(run):
    run(f"plot {PENGUINS} --ellipse -o out.svg")
    op.save(op.biplot(penguins(), color="species", ellipse=True), "expected.svg")
    assert Path("out.svg").read_bytes() == Path("expected.svg").read_bytes()


def test_the_size_is_in_millimetres(run):
    run("plot qs_kendall.csv --method eigen --width 127 --height 101.6 --dpi 50 -o out.png")
    with Image.open("out.png") as image:
        assert image.size == (250, 200)


@pytest.mark.parametrize(
    ("options", "shown", "hidden"),
    [
        ("us_arrests.csv --label", "Texas", "South"),
        ("us_arrests.csv --label region", "South", "Texas"),
        ("us_arrests.csv --label state", "Texas", "South"),
        ("us_cities.csv --no-label --title Flights", "Flights", "Miami"),
        ("voting.csv -m smacof --axes 1,3", "MDS3", "MDS2"),
        ("dune.csv --metadata dune_env.csv --color Use --top 3", "Pasture", "Cirsarve"),
        ("diabetes.csv --scale --kind monoplot", "sspg", "Normal"),
        ("diabetes.csv --kind scree", "PC5", "sspg"),
    ],
)
def test_options_choose_what_is_drawn(run, options, shown, hidden):
    run(f"plot {options} -o out.svg")
    assert shown in texts() and hidden not in texts()


def test_the_code_in_a_report_runs_and_gives_its_fit(run):
    run(f"report {PENGUINS} -o out.html")
    page = Path("out.html").read_text(encoding="utf-8")
    names = {}
    quietly(exec, base64.b64decode(re.search(r'x-python[^,]*,([^"]+)"', page)[1]), names)
    pd.testing.assert_frame_equal(names["fit"].row_coords, penguins().row_coords)
    assert "Dropped 2 of 344 rows" in page and "separated by commas" in page


def test_a_report_gets_the_reader_s_warnings_and_code_for_any_name(run, monkeypatch):
    given = {}
    monkeypatch.setattr(op, "report", lambda fit, path, **options: given.update(options))
    Path("it's.csv").write_text('s,"a"")#",y\n,(g),(m)\np,1,5\nq,4,2\nr,2,2\n')
    run("""report "it's.csv" --columns 'a")#,y' -o out.html""")
    assert "row of units" in given["warnings"][0]
    names = {}
    quietly(exec, given["code"], names)
    assert list(names["fit"].cols.index) == ['a")#', "y"]


@pytest.fixture
def explored(monkeypatch):
    calls, explore = [], op.explore

    def spy(fits, **options):
        calls.append((fits, options))
        return explore(fits, **options)

    monkeypatch.setattr(op, "explore", spy)
    return calls


def test_explore_links_several_methods_and_keeps_coordinates_out_of_the_fit(run, explored):
    run("explore us_arrests.csv --scale -m pca,tsne --perplexity 5 --geometry lon,lat -o out.html")
    [(fits, options)] = explored
    assert list(fits) == ["pca", "tsne"] and list(fits["pca"].cols.index) == ARRESTS
    assert len(fits["tsne"].details["history"]) > 1
    assert options["geometry"] == ["lon", "lat"]
    assert "Wyoming" in Path("out.html").read_text(encoding="utf-8")


def test_explore_reads_geojson(run, explored):
    features = [
        {
            "type": "Feature",
            "properties": {"state": state},
            "geometry": {"type": "Point", "coordinates": [row.lon, row.lat]},
        }
        for state, row in load("us_arrests").iterrows()
    ]
    places = {"type": "FeatureCollection", "features": features}
    Path("states.geojson").write_text(json.dumps(places), encoding="utf-8-sig")
    run("explore us_arrests.csv --geometry states.geojson --neighbors 3 -o out.html")
    assert explored[0][1] == {"axes": (1, 2), "geometry": "states.geojson", "neighbors": 3}
    assert Path("out.html").exists()
