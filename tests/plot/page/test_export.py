import os
import re
import xml.etree.ElementTree as ET

import numpy as np
import pandas as pd
import pytest
from PIL import Image
from plotnine import labs
from pypdf import PdfReader

import ordplot as op
from tests.artists import drawn
from tests.support import load, noise, penguins

AWKWARD = ["cost ($) vs price ($)", "a_b^c", "Côtes-du-Nord"]


def figure():
    return op.biplot(penguins(), color="species", ellipse=True)


def millimetres(path):
    if path.suffix == ".pdf":
        return float(PdfReader(path).pages[0].mediabox.width) / 72 * 25.4
    if path.suffix in (".svg", ".eps"):
        pattern = r'width="([\d.]+)pt"|HiResBoundingBox: \S+ \S+ (\S+)'
        return float("".join(re.search(pattern, path.read_text("latin-1")).groups(""))) / 72 * 25.4
    with Image.open(path) as image:
        return image.width / float(image.info["dpi"][0]) * 25.4


@pytest.mark.parametrize("kind", ["pdf", "svg", "eps", "png", "tiff"])
def test_the_width_is_exact_and_the_bytes_repeat(kind, caplog):
    first, second = (op.save(figure(), f"{name}.{kind}", width="single") for name in "ab")
    assert millimetres(first) == pytest.approx(
        89, abs=25.4 / 600 if kind in ("png", "tiff") else 1e-3
    )
    assert first.read_bytes() == second.read_bytes()
    assert not caplog.records


@pytest.mark.parametrize(
    "make",
    [
        figure,
        lambda: op.biplot(op.cmds(load("us_cities"))),
        lambda: figure() | figure(),
        lambda: figure() / op.screeplot(penguins()),
    ],
)
def test_there_is_no_empty_band_and_nothing_is_cut_off(make):
    with Image.open(op.save(make(), "a.png", width=150, dpi=100)) as image:
        ink = np.asarray(image.convert("L")) < 250
    assert ink.shape[1] == 591
    assert np.diff(np.flatnonzero(np.r_[True, ink.any(axis=1), True])).max() < 35
    assert ink.any(axis=0).mean() > 0.8
    assert not (ink[[0, -1]].any() or ink[:, [0, -1]].any())


def test_text_stays_editable_and_as_typed():
    table = pd.DataFrame(noise(9, 3), columns=AWKWARD).assign(
        **{"$g$": [f"${s}" for s in AWKWARD] * 3}
    )
    plot = op.biplot(op.pca(table), color="$g$") + labs(title="$5 or $6")
    texts = {"".join(e.itertext()) for e in ET.parse(op.save(plot, "a.svg")).iterfind(".//{*}text")}
    assert {*AWKWARD, "$g$", "$5 or $6", "$cost ($) vs price ($)"} <= texts
    page = PdfReader(op.save(plot, "a.pdf")).pages[0]
    assert {font.get_object()["/Subtype"] for font in page["/Resources"]["/Font"].values()} == {
        "/Type0"
    }
    assert "Côtes-du-Nord" in page.extract_text()


@pytest.mark.parametrize("kind", ["pdf", "svg"])
def test_dense_layers_keep_vector_files_small(kind):
    fit = op.pca(noise(100_000, 3)).assign_rows(g=np.arange(100_000) % 5)
    assert op.save(op.biplot(fit, color="g"), f"a.{kind}").stat().st_size < 2e6


def test_no_group_is_buried_by_drawing_order():
    fit = op.pca(noise(60_000, 2)).assign_rows(g=np.repeat(["a", "b"], 30_000))
    rgb = np.asarray(
        drawn(op.biplot(fit, color="g", shape="g", top=0)).canvas.buffer_rgba()
    ).astype(int)
    lean = rgb[..., 0] - rgb[..., 2]
    assert 0.6 < np.sum(lean > 60) / np.sum(lean < -60) < 1.6


def marks(ax):
    layers = [c for c in ax.collections if len(c.get_offsets()) > 1 and c.get_gid() is None]
    return {
        (c.get_paths()[0].vertices.tobytes(), tuple(rgb))
        for c in layers
        for rgb in c.get_facecolor()[:, :3]
    }


def test_greyscale_and_many_groups_still_get_distinct_marks():
    grey = drawn(figure() + op.theme_biplot(greyscale=True))
    assert len({shape for shape, _ in marks(grey.axes[0])}) == 3
    assert np.ptp(np.asarray(grey.canvas.buffer_rgba())[..., :3], axis=2).max() == 0
    many = drawn(op.biplot(op.pca(noise(60, 2)), color=[f"g{i % 20}" for i in range(60)]))
    assert len({color for _, color in marks(many.axes[0])}) == 20


def test_a_failed_save_leaves_the_old_file(monkeypatch, tmp_path):
    (tmp_path / "a.png").write_text("old")
    monkeypatch.setattr(os, "fsync", lambda _: os.close(-1))
    with pytest.raises(OSError, match=r"a\.png"):
        op.save(figure(), "a.png", dpi=50)
    assert [path.read_text() for path in tmp_path.iterdir()] == ["old"]
    with pytest.raises(op.InputError, match="millimetres"):
        op.save(figure(), "a.png", width=7)


def test_a_colour_bar_keeps_an_svg_small():
    plot = op.biplot(op.pca(op.datasets.load("guerry"), scale=True), color="Literacy")
    assert op.save(plot, "bar.svg").stat().st_size < 250_000


def test_arguments_in_ggsaves_order_are_named():
    with pytest.raises(op.InputError, match="plot comes first"):
        op.save("a.png", figure())
