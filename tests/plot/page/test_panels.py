"""Pages of panels, read back from their drawn artists."""

import re

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from matplotlib.text import Text
from PIL import Image
from plotnine import aes, composition, facet_wrap, geom_point, ggplot, labs, theme, xlim, ylim

import ordplot as op
from ordplot.plot.page.grid import slots_of_rows
from ordplot.plot.page.tracks import Tracks
from tests.artists import assert_labels_clear, drawn, labels, points, words
from tests.support import load, noise

FIT = op.pca(noise(40, 4) * [6, 2, 1, 1]).assign_rows(g=["oak", "elm"] * 20, h=list("wxyz") * 10)
A = op.biplot(FIT, color="g", ellipse=True)
B = op.biplot(FIT, color="g", axes=(2, 3), ellipse=True) + labs(title="Later axes")
C = op.biplot(FIT, color="h", show=False) + labs(caption="Of my own.")
SCREE = op.screeplot(FIT)


def frames(figure):
    """Left, bottom, right and top of each frame, in inches."""
    return np.array([ax.bbox.extents for ax in figure.axes]) / figure.dpi


def text(figure, wanted):
    (found,) = [each for each in figure.findobj(Text) if each.get_text() == wanted]
    return found


def caption(figure):
    (found,) = [each for each in words(figure) if each.startswith("(")]
    return " ".join(found.split())


def assert_equal_units(ax):
    across, up = np.diff(ax.transData.transform([(0, 0), (1, 1)]), axis=0)[0]
    assert abs(across) == pytest.approx(abs(up), rel=1e-4)


@pytest.fixture(scope="module")
def four():
    return drawn(op.panels([[A, B], [C, SCREE]]))


def test_frames_and_tags_line_up(four):
    a, b, c, d = frames(four)
    np.testing.assert_allclose([*a[::2], *b[::2]], [*c[::2], *d[::2]], atol=1e-4)
    np.testing.assert_allclose([*a[1::2], *c[1::2]], [*b[1::2], *d[1::2]], atol=1e-4)
    np.testing.assert_allclose(a[2:] - a[:2], d[2:] - d[:2], atol=1e-4)
    a, b, c, d = (text(four, tag).get_position() for tag in "abcd")
    np.testing.assert_allclose([a[0], b[0], a[1], c[1]], [c[0], d[0], b[1], d[1]])


def test_maps_fill_their_cells_with_equal_units_and_lose_no_point(four):
    for ax in four.axes[:3]:
        assert_equal_units(ax)
        assert all(ax.viewLim.contains(*point) for point in points(ax))
        assert_labels_clear(ax)


def test_no_text_leaves_the_page_or_meets_another_panel(four):
    boxes = [ax.get_tightbbox() for ax in four.axes]
    boxes += [each.get_window_extent() for each in four.texts if each.get_text().strip()]
    for box in boxes:
        assert four.bbox.contains(*box.p0) and four.bbox.contains(*box.p1)
        assert sum(box.overlaps(ax.bbox) for ax in four.axes) <= 1


def test_a_common_legend_is_drawn_once_and_another_stays_with_its_panel(four):
    shared, own = (text(four, name).get_window_extent() for name in ("oak", "w"))
    assert shared.y1 < own.y0 < own.y1 < four.axes[2].bbox.y0
    assert own.x1 < four.axes[2].bbox.x1


@pytest.mark.parametrize(("legend", "count"), [("shared", 1), ("each", 2), ("none", 0)])
def test_the_legend_option(legend, count):
    assert words(op.panels([[A, B]], legend=legend).draw()).count("oak") == count


def test_legends_with_the_same_words_and_other_colours_are_not_merged():
    grey = B + op.theme_biplot(greyscale=True)
    assert words(op.panels([[A, grey]]).draw()).count("oak") == 2


@pytest.mark.parametrize("side", ["left", "right", "top"])
def test_a_shared_legend_goes_where_the_theme_says(side):
    figure = drawn(op.panels([[A, B]]) & theme(legend_position=side))
    box = text(figure, "oak").get_window_extent()
    first, last = (ax.get_tightbbox() for ax in figure.axes)
    assert {"left": box.x1 < first.x0, "right": box.x0 > last.x1, "top": box.y0 > last.y1}[side]


def test_the_captions_become_one_by_tag(four):
    assert caption(four) == "(a, b) Ellipses: 95% of each group. (c) Of my own."


def test_operators_are_laid_out_alike_and_keep_their_own_tags_and_captions():
    by_operators = ((A | B) / (C | SCREE)).draw()
    untagged = op.panels([[A, B], [C, SCREE]], tags=None).draw()
    np.testing.assert_allclose(frames(by_operators), frames(untagged))
    assert words(by_operators).count("oak") == 1
    assert "Of my own." in words(by_operators) and "a" not in words(by_operators)
    assert "(ii) Of my own." in caption((A + labs(tag="i") | C + labs(tag="ii")).draw())


def test_widths_heights_gaps_and_spans():
    page = op.panels([[A, SCREE], [A, None], [B, C]], widths=[2, 1], heights=[1, 1, 3])
    a, scree, b, c = frames(page.draw())
    assert (b[2] - b[0]) / (c[2] - c[0]) == pytest.approx(2)
    assert (b[3] - b[1]) / (scree[3] - scree[1]) == pytest.approx(3)
    assert a[3] == pytest.approx(scree[3]) and b[3] < a[1] < scree[1]


def test_a_nested_page_or_composition_shares_its_cell():
    inner = op.panels([[SCREE], [C]])
    for page in (op.panels([[A, SCREE / C]]), op.panels([[A, inner]]), A | inner):
        a, scree, c = frames(page.draw())
        np.testing.assert_allclose([a[3], a[1], scree[0]], [scree[3], c[1], c[0]])


@settings(max_examples=40, deadline=None, derandomize=True)
@given(st.lists(st.integers(1, 4), min_size=1, max_size=3), st.integers(0, 99))
def test_the_frames_of_a_row_are_equal_and_apart_however_other_rows_are_cut(counts, seed):
    slots = slots_of_rows([[object() for _ in range(n)] for n in counts], None, None)
    before, after = np.random.default_rng(seed).uniform(2, 25, (2, len(slots)))
    across, down = zip(*((slot.across, slot.down) for slot in slots), strict=True)
    found = Tracks(list(across), list(down), before, after).frames(520)
    for row in np.split(np.arange(len(slots)), np.cumsum(counts)[:-1]):
        assert np.ptp(np.diff(found[row])) < 0.01
        cells = np.column_stack([found[row, 0] - before[row], found[row, 1] + after[row]])
        assert (np.diff([0, *cells.ravel(), 520]) > -0.01).all()


def test_a_function_is_a_panel_in_the_same_fonts_and_a_map_of_its_own_widens():
    calls = []

    def coast(ax):
        calls.append(ax)
        ax.plot([0, 10], [0, 1])
        ax.set(aspect="equal", xlabel="East $1_$")

    figure = drawn(op.panels([[A, coast]]) & op.theme_biplot(11, "DejaVu Serif"))
    (own,) = calls
    (plot,) = [ax for ax in figure.axes if ax is not own]
    np.testing.assert_allclose(own.bbox.intervaly, plot.bbox.intervaly)
    assert_equal_units(own)
    ours, theirs = plot.get_xticklabels()[-1], own.get_xticklabels()[-1]
    assert (theirs.get_fontname(), theirs.get_size()) == ("DejaVu Serif", ours.get_size())


def test_a_functions_colour_bar_moves_with_it():
    def image(ax):
        ax.figure.colorbar(ax.pcolormesh(noise(3, 3)), ax=ax)

    figure = drawn(op.panels([[image, SCREE]]))
    mesh, bar, scree = frames(figure)
    assert mesh[2] < bar[0] < bar[2] < scree[0] and bar[3] == pytest.approx(scree[3])


def test_limits_that_the_user_set_are_kept():
    ax = op.panels([[A + xlim(-20, 20) + ylim(-5, 5), SCREE]]).draw().axes[0]
    np.testing.assert_allclose(ax.viewLim.size, [44, 11])
    assert_equal_units(ax)


def test_facets_and_plain_plots_line_up_too():
    plain = ggplot(FIT.rows, aes("PC1", "PC2")) + geom_point()
    figure = op.panels([[A + facet_wrap("g")], [plain]]).draw()
    left, right, below = frames(figure)
    np.testing.assert_allclose([left[0], right[2]], below[::2], atol=1e-4)
    assert_equal_units(figure.axes[1])


def test_labels_are_chosen_for_the_size_that_a_panel_gets():
    fit = op.ca(load("dune"))
    figure = drawn(op.panels([[op.biplot(fit), op.biplot(fit)]], widths=[3, 1]))
    wide, narrow = figure.axes
    assert len(labels(wide)) > len(labels(narrow)) + 10
    assert_labels_clear(narrow)
    assert re.search(rf"\(b\) Named: {len(labels(narrow))} of 30 species", caption(figure))


def test_a_tall_page_fits_a_journal_and_keeps_its_text_in_every_format():
    page = op.panels([[A], [B], [C], [SCREE]], tags="A")
    with Image.open(op.save(page, "page.png", dpi=50)) as image:
        assert image.width == 360 and 400 < image.height <= 247 / 25.4 * 50
    assert ">Later axes<" in op.save(page, "page.svg").read_text()
    for name in ("page.pdf", "page.eps", "page.tif"):
        assert op.save(op.panels([[A, SCREE]]), name, dpi=50).stat().st_size > 1000


def test_quarto_is_told_a_size_that_its_column_holds(monkeypatch):
    monkeypatch.setenv("QUARTO_FIG_WIDTH", "7")
    for page in (A | SCREE, op.panels([[A, SCREE]])):
        assert page._repr_mimebundle_()[1]["image/png"]["width"] == 672


def test_a_page_is_not_changed_by_additions_or_by_drawing():
    page = op.panels([[A, SCREE]])
    before = frames(page.draw())
    assert tuple((page & theme(figure_size=(6, 2))).draw().get_size_inches()) == (6, 2)
    assert words((page + labs(title="Last")).draw()).count("Last") == 1
    np.testing.assert_array_equal(frames(page.draw()), before)


def test_a_page_that_is_too_small_says_so():
    with pytest.warns(op.OrdinationWarning, match="too small"):
        op.save(op.panels([[SCREE], [op.screeplot(FIT)]]), "a.png", height=25, dpi=50)


@pytest.mark.skipif(not hasattr(composition, "Wrap"), reason="needs plotnine 0.16")
def test_plotnines_ratios_and_annotations_still_work():
    a, b = frames(((A | SCREE) + composition.plot_layout(widths=[3, 1])).draw())
    assert (a[2] - a[0]) / (b[2] - b[0]) == pytest.approx(3)
    assert "Both" in words(((A | SCREE) + composition.plot_annotation(title="Both")).draw())


@pytest.mark.parametrize(
    ("rows", "options", "message"),
    [
        ([A, B], {}, "list of rows"),
        ([[None]], {}, "needs a plot"),
        ([[A, FIT]], {}, "not Ordination"),
        ([[A, A], [A, B]], {}, "rectangle"),
        ([[A, B]], {"widths": [1, 2, 3]}, "3 numbers"),
        ([[A, B]], {"heights": [0]}, "heights"),
        ([[A, B]], {"tags": ["x"]}, "1 tags for 2"),
        ([[A, B]], {"legend": "collect"}, "shared"),
        ([[A] * 101], {}, "at most 100"),
    ],
)
def test_mistakes_are_refused_at_once(rows, options, message):
    with pytest.raises(op.InputError, match=message):
        op.panels(rows, **options)
