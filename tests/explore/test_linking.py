"""Selections, made with the mouse in a real browser and read back from its pixels."""

import numpy as np
import pandas as pd
import pytest
from matplotlib.path import Path

import ordplot as op
from tests.explore.reading import (
    Panel,
    collection,
    downloaded,
    drag,
    label_faults,
    listed,
    painted,
    settle,
    square,
)
from tests.support import ARRESTS, GUERRY, arrests, load, noise, published, published_path

STATES = load("us_arrests")
FIT = arrests(n_axes=2)
XY = FIT.row_coords
TITLE = "Principal component analysis"


def inside(outline, points=XY):
    return list(points.index[Path(outline).contains_points(points)])


def corners(low, high):
    return [low, (high[0], low[1]), high, (low[0], high[1])]


def depths(table):
    """Each value's distance from the top of the parallel coordinates, as a share."""
    z = (table - table.mean()) / table.std()
    return (z.max(axis=None) - z) / (z.max(axis=None) - z.min(axis=None))


def assert_lines(page, expected):
    """Lines cross each parallel axis at these depths, and at no others."""
    ink = painted(page.locator(".parallel canvas.lit"))
    for j, (_, column) in enumerate(expected.items()):
        crossed = np.flatnonzero(ink[:, int((j + 0.5) * ink.shape[1] / expected.shape[1])]) + 0.5
        gaps = abs(crossed[:, None] - column.to_numpy() * len(ink))
        assert gaps.min(axis=0).max() < 2 and gaps.min(axis=1).max() < 5


def test_a_box_on_the_map_of_france_lights_the_same_departments_everywhere(shown):
    table, path = published("guerry85"), published_path("guerry85.geojson")
    options = dict(columns=GUERRY, scale=True)
    fits = {
        "classical": op.cmds(table, 3, **options),
        "t-SNE": op.tsne(table[::-1], max_iter=300, history=50, progress=False, **options),
    }
    centres, box = table[["x", "y"]], [(420_000, 1_845_000), (720_000, 2_095_000)]
    expected = inside(corners(*box), centres)
    assert {"Cantal", "Dordogne"} < set(expected) and 8 < len(expected) < 20
    with shown(op.explore(fits, geometry=path, color="Region")) as page:
        Panel(page, "Map").drag(box)
        assert listed(page) == expected
        assert page.locator("#count").inner_text() == f"{len(expected)} of 85 selected"
        assert list(centres.index[Panel(page, "Map").opacity(centres) > 200]) == expected
        for name, fit in fits.items():
            Panel(page, name).assert_marks(fit.row_coords.loc[expected].iloc[:, :2])
        assert_lines(page, depths(table[GUERRY]).loc[expected])
        assert painted(page.locator(".cube canvas.lit")).any()
        assert list(pd.read_csv(downloaded(page))["Department"]) == expected
        Panel(page, "Map").click(centres.loc["Gironde"] + 15_000)
        assert listed(page) == ["Gironde"]
        assert label_faults(page) == []


def test_box_lasso_and_click_select_and_shift_adds(shown):
    box, lasso = [(0.3, -2.4), (3, -0.6)], [(-2.9, -1.6), (-1.2, -1.6), (-2.2, -0.5), (-1.2, 0.9)]
    with shown(op.explore(FIT, geometry=("lon", "lat"))) as page:
        panel = Panel(page, TITLE)
        panel.drag(box)
        assert listed(page) == inside(corners(*box)) != []
        page.get_by_text("Lasso").click()
        page.keyboard.down("Shift")
        panel.drag([*lasso, (-3.1, 0.9)])
        both = {*inside(corners(*box)), *inside([*lasso, (-3.1, 0.9)])}
        assert set(listed(page)) == both > set(inside(corners(*box)))
        panel.click(XY.loc["Mississippi"])
        assert set(listed(page)) == both - {"Mississippi"}
        page.keyboard.up("Shift")
        panel.click(XY.loc["California"])
        assert listed(page) == ["California"]
        assert Panel(page, "Map").card.locator(".names span").all_text_contents() == ["California"]
        panel.click((-2.8, 1.8))
        assert len(listed(page)) == 50 and not painted(panel.card.locator("canvas.lit")).any()


def test_the_other_panels_follow_while_the_brush_still_moves(shown):
    box = [(-1, -1), (1.5, 1.2)]
    with shown(op.explore({"a": FIT, "b": FIT.negate(1)})) as page:
        start, end = Panel(page, "a").on_screen(box)
        page.mouse.move(*start)
        page.mouse.down()
        page.mouse.move(*end)
        settle(page)
        Panel(page, "b").assert_marks(XY.loc[inside(corners(*box))] * [-1, 1])
        page.mouse.up()


def test_ranges_on_parallel_axes_intersect(shown):
    places = depths(STATES[ARRESTS])
    with shown(op.explore(FIT)) as page:

        def sweep(j, low, high):
            rail = page.locator(".rail").nth(j).bounding_box()
            drag(page, [(rail["x"] + 15, rail["y"] + d * rail["height"]) for d in (low, high)])

        sweep(0, 0.02, 0.46)
        violent = places["Murder"] < 0.46
        assert listed(page) == list(STATES.index[violent])
        sweep(2, 0.98, 0.5)
        expected = list(STATES.index[violent & places["UrbanPop"].between(0.5, 0.98)])
        assert listed(page) == expected and 0 < len(expected) < violent.sum()
        Panel(page, TITLE).assert_marks(XY.loc[expected])
        page.locator(".rail").nth(2).click()
        assert listed(page) == list(STATES.index[violent])
        page.keyboard.press("Escape")
        assert len(listed(page)) == 50 and not page.locator(".rail b:visible").count()


def test_search_legend_and_table_select_too(shown):
    fit = op.pca(STATES.rename(index={"Nevada": "Névada"}), columns=ARRESTS, scale=True)
    with shown(op.explore(fit, color="region")) as page:
        page.fill("#search", "VIRGINIA")
        assert listed(page) == ["Virginia", "West Virginia"]
        page.press("#search", "Enter")
        assert listed(page) == ["Virginia"]
        page.fill("#search", "neva")
        assert listed(page) == ["Névada"]
        page.fill("#search", "Atlantis")
        assert page.locator("#count").inner_text() == "0 of 50 selected"
        page.locator("#legend").get_by_text("South").click()
        south = STATES[STATES["region"] == "South"]
        assert listed(page) == list(south.index) and page.input_value("#search") == ""
        for _ in range(2):
            page.locator("th").get_by_text("Rape").click()
        assert listed(page) == list(south.sort_values("Rape", ascending=False, kind="stable").index)
        page.locator("td").get_by_text("Texas").click()
        assert listed(page) == ["Texas"]


def test_marks_stay_on_the_axes_through_zoom_pan_and_resizing(shown):
    def visible(panel):
        size = np.array(painted(panel.card.locator("canvas.all")).shape[::-1])
        return XY[(abs(panel.pixels(XY) - size / 2) < size / 2 - 1).all(axis=1)]

    def assert_true_picture(panel):
        settle(page)
        origin, unit = panel.pixels([(0, 0), (100, 100)])
        assert unit[0] - origin[0] == pytest.approx(origin[1] - unit[1], rel=1e-4)
        assert (panel.opacity(visible(panel), "all") > 190).all()
        ticks = panel.card.locator(".xtick").all()
        values = [float(tick.text_content().replace("−", "-")) for tick in ticks]
        places = [float(tick.get_attribute("x")) for tick in ticks]
        assert len(ticks) > 2 and places == pytest.approx(panel.pixels(np.c_[values, values])[:, 0])

    with shown(op.explore(FIT)) as page:
        panel = Panel(page, TITLE)
        assert_true_picture(panel)
        page.get_by_text("Zoom", exact=True).click()
        panel.drag([(-1.5, -1), (1, 1)])
        page.wait_for_selector(".reset")
        assert_true_picture(panel)
        assert 5 < len(visible(panel)) < 35
        before = list(visible(panel).index)
        page.get_by_text("Pan", exact=True).click()
        panel.drag([(0.5, 0), (-0.8, 0.3)])
        assert_true_picture(panel)
        assert list(visible(panel).index) != before
        page.get_by_text("Box", exact=True).click()
        panel.click(visible(panel).iloc[0])
        assert listed(page) == [visible(panel).index[0]]
        page.get_by_text("Reset zoom").click()
        page.set_viewport_size({"width": 700, "height": 700})
        page.wait_for_function("document.querySelector('canvas.all').width < 700")
        assert_true_picture(panel)
        assert len(visible(panel)) == 50


def test_links_leave_the_selected_rows_and_the_selection_grows_along_them(shown):
    near = op.neighbors(STATES[["lon", "lat"]], 3, lonlat=True)
    with shown(op.explore(FIT, neighbors=near)) as page:
        panel = Panel(page, TITLE)
        page.fill("#search", "Maine")
        middles = (XY.loc[near["Maine"]] + XY.loc["Maine"]) / 2
        assert (panel.opacity(middles) > 0).all()
        page.get_by_text("Add neighbours").click()
        assert listed(page) == sorted(["Maine", *near["Maine"]])
        page.select_option("#links", "None")
        panel.assert_marks(XY.loc[listed(page)])


def test_a_click_in_a_hole_selects_the_enclave_and_lines_can_be_clicked(shown):
    ring, hole = square(1000, 0, 900), square(1300, 300, 300)
    ring["coordinates"] += hole["coordinates"]
    road = {"type": "LineString", "coordinates": [[2000, 0], [2000, 900], [2400, 900]]}
    shapes = [ring, hole, road, {"type": "Point", "coordinates": [1100, 100]}, square(0, 0, 900)]
    names = ["ring", "enclave", "road", "town", "abroad"]
    fit = op.pca(pd.DataFrame(noise(4, 2), names[:4]))
    with shown(op.explore(fit, geometry=collection(shapes, name=names))) as page:
        for name, place in zip(
            names[:4], [(1800, 800), (1500, 500), (2000, 200), (1100, 100)], strict=True
        ):
            Panel(page, "Map").click(place)
            assert listed(page) == [name]
        Panel(page, "Map").click((450, 450))
        assert page.locator("#count").inner_text() == "None selected"


def test_a_finger_brushes_on_a_phone(shown, tab):
    phone = tab.context.browser.new_page(has_touch=True, device_scale_factor=2)
    box = [(-2.5, -0.5), (2.5, 0.7)]
    with shown(op.explore(FIT), tab=phone, width=390) as page:
        points = Panel(page, TITLE).on_screen(box)
        session = page.context.new_cdp_session(page)
        touches = [[{"x": x, "y": y}] for x, y in np.linspace(*points, 5).tolist()]
        for kind, touch in zip(["Start", *["Move"] * 4, "End"], [*touches, []], strict=True):
            session.send("Input.dispatchTouchEvent", {"type": f"touch{kind}", "touchPoints": touch})
        page.get_by_text("Selected states").wait_for()
        page.wait_for_selector(".brush polygon[points='']", state="attached")
        assert listed(page) == inside(corners(*box))


def test_twenty_thousand_rows_are_all_selectable_and_all_downloaded(shown):
    fit = op.pca(np.vstack([noise(15_000, 4), noise(5_000, 4, 1) + 12]), 2)
    far = fit.row_coords[15_000:]
    with shown(op.explore(fit)) as page:
        Panel(page, TITLE).drag([far.min() - 0.3, far.max() + 0.3])
        assert page.locator("#count").inner_text() == "5,000 of 20,000 selected"
        assert "first 100 of 5,000" in page.locator(".table .caption").inner_text()
        assert "random lines are drawn" in page.locator(".parallel .caption").inner_text()
        saved = pd.read_csv(downloaded(page), index_col=0, dtype=str)
        np.testing.assert_array_equal(saved[["PC1", "PC2"]].map(float), far)
