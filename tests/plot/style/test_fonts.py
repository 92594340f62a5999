import warnings
from io import BytesIO

import numpy as np
import pandas as pd
import pytest
from matplotlib import font_manager
from matplotlib.font_manager import fontManager
from PIL import Image
from plotnine import aes, element_blank, element_text, facet_wrap, ggplot, labs, theme, theme_bw
from plotnine.composition import Beside

import ordplot as op
from ordplot.plot.style import fonts
from tests.artists import drawn
from tests.support import absent, noise
from tests.viewers import ghostscript, pixels, poppler, run

NOTO = "Noto Sans CJK JP"
UNASSIGNED = "\u0378\u0379"
pytestmark = pytest.mark.filterwarnings("error:Glyph")


@pytest.fixture
def noto():
    if not any("NotoSansCJK" in path for path in font_manager.findSystemFonts()):
        absent("Noto Sans CJK is not installed")


def figure():
    table = pd.DataFrame(
        noise(8, 3), columns=["温度", "しつど", "기압"], index=list("甲乙丙丁戊己庚辛")
    )
    fit = op.pca(table.assign(地域=["東京", "北京"] * 4))
    return op.biplot(fit, color="地域", label=True) + facet_wrap("地域") + labs(title="主成分")


def latin(title="Côtes-du-Nord, 5 µm"):
    return op.biplot(op.pca(noise(8, 3))) + labs(title=title)


ROUTES = {
    "op.save": lambda plot: op.save(plot, "a.pdf"),
    "save": lambda plot: plot.save("a.png", verbose=False),
    "draw": drawn,
    "notebook": lambda plot: plot._repr_mimebundle_(),
    "theme": lambda plot: drawn(plot + theme_bw() + theme(text=element_text(weight="bold"))),
    "composition": lambda plot: op.save(plot | plot, "a.png", dpi=50),
    "plotnine's composition": lambda plot: drawn(Beside([plot, plot])),
}


@pytest.mark.parametrize("route", ROUTES)
def test_every_text_finds_its_glyphs(noto, route, caplog):
    ROUTES[route](figure())
    assert not caplog.records


def test_ticks_and_plain_neighbours_find_their_glyphs(noto):
    drawn(ggplot(pd.DataFrame({"x": ["東", "西"], "y": [1, 2]}), aes("x", "y")) | latin())


def test_text_beside_mathematics_finds_its_glyphs(noto, caplog):
    drawn(latin(r"濃度 $\delta^{13}$C") + op.mathtext())
    assert not caplog.records


@pytest.mark.parametrize("family", [None, NOTO])
def test_a_font_newer_than_matplotlibs_list_is_found(noto, family, monkeypatch, caplog):
    bundled = [font for font in fontManager.ttflist if "mpl-data" in font.fname]
    monkeypatch.setattr(fontManager, "ttflist", bundled)
    fontManager._findfont_cached.cache_clear()
    drawn(latin("Latin" if family else "主成分") + theme_bw(base_family=family or "DejaVu Sans"))
    assert not caplog.records


def title_ink(image):
    """The red title, cropped and brought to a fixed coarse grid."""
    ink = image[..., 0] - image[..., 2] > 100
    rows, columns = np.nonzero(ink)
    crop = ink[rows.min() : rows.max() + 1, columns.min() : columns.max() + 1]
    return np.asarray(Image.fromarray(crop.astype(np.float32)).resize((60, 10))).ravel()


@pytest.mark.parametrize(
    ("title", "family"), [("主成分 ab", None), ("기압 温度 a", None), ("主成分 ab", NOTO)]
)
def test_viewers_show_the_glyphs_that_the_png_has(noto, title, family):
    plot = op.screeplot(op.pca(noise(8, 3))) + labs(title=title) + op.theme_biplot(9, family)
    plot += theme(plot_title=element_text(color="red", size=40))
    expected = title_ink(pixels(op.save(plot, "a.png", dpi=150)))
    plot.save("b.eps", verbose=False)
    pdf = op.save(plot, "a.pdf")
    shown = [poppler(pdf), *map(ghostscript, (pdf, op.save(plot, "a.eps"), "b.eps"))]
    assert min(np.corrcoef(title_ink(image), expected)[0, 1] for image in shown) > 0.9
    run("pdffonts", pdf)


@pytest.mark.parametrize("route", ROUTES)
def test_characters_that_no_font_has_get_one_warning(route):
    with warnings.catch_warnings(record=True, action="always") as caught:
        ROUTES[route](latin(UNASSIGNED) + labs(x=UNASSIGNED))
    (warning,) = [w for w in caught if issubclass(w.category, UserWarning)]
    assert warning.category is op.OrdinationWarning
    assert "U+0378" in str(warning.message) and "U+0379" in str(warning.message)


def test_a_blank_title_needs_no_glyphs():
    drawn(latin(UNASSIGNED) + theme(plot_title=element_blank()))


def test_latin_text_starts_no_search(monkeypatch):
    monkeypatch.delattr(fonts, "register_new_fonts")
    latin().draw().savefig(BytesIO())
    op.save(latin() + theme_bw(), "a.pdf")


@pytest.mark.parametrize("suffix", ["png", "pdf", "svg", "eps"])
def test_missing_characters_leave_the_warning_filters_alone(suffix):
    names = [f"{UNASSIGNED}{i}" for i in range(8)]
    table = pd.DataFrame(noise(8, 3), names, names[:3]).assign(group=names[:2] * 4)
    fit = op.pca(table)
    plot = op.biplot(fit, color="group", label=True) + facet_wrap("group")
    latin().draw()  # libraries add filters of their own when they are first imported
    with warnings.catch_warnings(record=True, action="always") as caught:
        before = list(warnings.filters)
        figure = plot.draw()
        assert warnings.filters == before
        figure.savefig(f"a.{suffix}", bbox_inches="tight", dpi=40)
        assert [w.category for w in caught if "Glyph" in str(w.message)] == []
        figure.text(0, 0, UNASSIGNED)
        figure.savefig("b.png", dpi=40)
    assert any("Glyph" in str(w.message) for w in caught)
