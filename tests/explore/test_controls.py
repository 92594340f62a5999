"""Hiding groups, the keyboard, SVG, the theme and the fit to a laptop's screen."""

from importlib import import_module
from xml.etree import ElementTree

import numpy as np
import pytest

import ordplot as op
from tests.explore.reading import Panel, label_faults, listed
from tests.support import arrests, load

FIT, STATES = arrests(n_axes=2), load("us_arrests")
XY, SOUTH = FIT.row_coords, STATES["region"] == "South"


def test_a_hidden_group_is_not_drawn_selected_or_saved(shown):
    view = op.explore({"PCA": FIT}, color="region")
    view.selection = ["Texas", "Ohio"]
    with shown(view) as page:
        panel = Panel(page, "PCA")
        assert listed(page) == ["Ohio", "Texas"]
        page.get_by_label("Show South").uncheck()
        assert listed(page) == ["Ohio"]
        panel.assert_marks(XY[~SOUTH], "all")
        with page.expect_download() as waiting:
            panel.card.get_by_label("Save as SVG").click()
        root = ElementTree.parse(waiting.value.path()).getroot()
        texts = {text.text for text in root.findall(".//{*}text")}
        assert {"Ohio", "Murder", "PC1 (62.0%)", "West"} <= texts and "South" not in texts
        discs = root.find("{*}g/{*}svg/{*}g").findall("{*}path[@fill-rule]")
        heights = [float(disc.get("d").split("a")[0].split()[1]) for disc in discs]
        np.testing.assert_allclose(
            sorted(heights), sorted(panel.pixels(XY[~SOUTH])[:, 1]), atol=0.01
        )
        panel.drag([XY.min() - 0.1, XY.max() + 0.1])
        assert listed(page) == list(XY.index[~SOUTH])
        page.get_by_label("Show South").check()
        panel.assert_marks(XY, "all")


def test_the_table_is_worked_by_keyboard(shown):
    with shown(op.explore(FIT)) as page:
        page.locator("th button").last.focus()
        for key in ("Tab", "ArrowDown", "ArrowDown", "Enter"):
            page.keyboard.press(key)
        assert listed(page) == ["Arizona"]
        for key in ("Escape", "ArrowUp", "Space"):
            page.keyboard.press(key)
        assert listed(page) == ["Alaska"]


def test_six_panels_fit_a_laptop_and_follow_the_systems_theme(shown):
    fits = {"a": arrests(n_axes=3), "b": arrests()}
    view = op.explore(fits, color="region", geometry=("lon", "lat"), neighbors=3)
    with shown(view, width=1366, height=620) as page:
        assert page.locator("section:visible").count() == 6
        assert page.evaluate("document.documentElement.scrollHeight") == 620
        assert label_faults(page) == []
        arrow = page.locator(".plot line").first
        light = arrow.get_attribute("stroke")
        page.emulate_media(color_scheme="dark")
        page.wait_for_selector("html[data-theme=dark]")
        assert arrow.get_attribute("stroke") != light
        page.emulate_media(color_scheme="light")


def test_a_rare_group_is_sampled_and_drawn_last(shown, monkeypatch):
    monkeypatch.setattr(import_module("ordplot.explore.roster"), "MOST_ROWS", 600)
    groups = np.where(np.arange(2000) < 20, "rare", "usual")
    fit = op.pca(np.random.default_rng(0).normal(size=(2000, 2)))
    with pytest.warns(op.OrdinationWarning, match="the 20 of the rarest colours"):
        view = op.explore({"PCA": fit}, color=groups)
    with shown(view) as page:
        assert page.get_by_text("Rare groups are drawn on top.").is_visible()
        panel = Panel(page, "PCA")
        with page.expect_download() as waiting:
            panel.card.get_by_label("Save as SVG").click()
        root = ElementTree.parse(waiting.value.path()).getroot()
        last = root.find("{*}g/{*}svg/{*}g").findall("{*}path[@fill-rule]")[-20:]
        heights = [float(disc.get("d").split("a")[0].split()[1]) for disc in last]
        expected = panel.pixels(fit.row_coords.iloc[:20])[:, 1]
        np.testing.assert_allclose(sorted(heights), sorted(expected), atol=0.01)
