"""Default figures edit themselves for the size at which they are saved."""

import xml.etree.ElementTree as ET
from functools import cache

import matplotlib as mpl
import numpy as np
import pandas as pd
import plotnine as p9
import plotnine.data
import pytest
from numpy.testing import assert_allclose
from pypdf import PdfReader
from sklearn.datasets import load_breast_cancer, load_wine

import ordplot as op
from tests.artists import drawn, outline, paths, points, segments, tips, words
from tests.legibility import faults, names, placed, saved
from tests.support import arrests, load, noise, penguins

DUNE, MEADOWS = load("dune"), load("dune_env")


def community(taxa=400, seed=0):
    """Sites along a gradient, with a few common taxa and very many rare ones."""
    rng = np.random.default_rng(seed)
    place, optimum, rate = rng.random(40), rng.random(taxa), np.exp(rng.normal(-1, 2.2, taxa))
    counts = rng.poisson(5 * rate * np.exp(-(((place[:, None] - optimum) / 0.3) ** 2)))
    table = pd.DataFrame(counts).add_prefix("taxon_")
    return table.loc[:, table.any()]


def survey():
    return plotnine.data.mpg[["class", "drv", "manufacturer"]]


def scaled(table):
    return op.pca(table, scale=True)


# Each figure, and the fewest names that it must show at 89 mm and at 183 mm.
FIGURES = {
    "penguins": (lambda: op.biplot(penguins(), color="species", ellipse=True), 4, 4),
    "guerry": (lambda: op.biplot(scaled(load("guerry")), color="Region"), 8, 8),
    "wine": (lambda: op.biplot(scaled(load_wine(as_frame=True).data)), 13, 13),
    "cancer": (lambda: op.biplot(scaled(load_breast_cancer(as_frame=True).data)), 8, 20),
    "cities": (lambda: op.biplot(op.smacof(load("eurodist"))), 21, 21),
    "rankings": (lambda: op.monoplot(load("qs_kendall")), 6, 6),
    "cca": (lambda: op.biplot(op.cca(DUNE, MEADOWS[["A1", "Management"]])), 20, 45),
    "rda": (lambda: op.biplot(op.rda(DUNE, MEADOWS[["A1", "Use"]])), 15, 40),
    "mca": (lambda: op.biplot(op.mca(survey())), 12, 20),
    "taxa": (lambda: op.biplot(op.nmds(community(), n_starts=1)), 8, 20),
    "facets": (lambda: op.biplot(penguins(), color="sex") + p9.facet_wrap("island"), 9, 12),
    "pairs": (lambda: op.pairs_plot(penguins(), color="species"), 9, 12),
    "cube": (lambda: op.plot_3d(penguins(), color="species"), 7, 7),
}


@cache
def plot_of(name):
    return FIGURES[name][0]()


def caption(figure):
    return " ".join(" ".join(words(figure)).split())


@pytest.mark.parametrize("name", FIGURES)
def test_default_figures_can_be_read_and_show_more_when_wider(name):
    narrow, wide = (saved(plot_of(name), width=width) for width in ("single", "double"))
    assert faults(narrow) == faults(wide) == []
    assert FIGURES[name][1] <= len(names(narrow)) <= len(names(wide)) >= FIGURES[name][2]


def test_a_composition_and_a_notebook_figure_can_be_read():
    both = plot_of("penguins") | plot_of("cca")
    assert faults(saved(both)) == faults(drawn(plot_of("cancer") + p9.theme(dpi=300))) == []


def test_the_same_labels_stand_in_the_same_places_in_every_format():
    files = [("a.png", 72), ("a.png", 150), ("a.tiff", 300), ("a.pdf", 300), ("a.svg", 300)]
    figures = [saved(plot_of("rda"), name, width="single", dpi=dpi) for name, dpi in files]
    shown = [[(t.get_text(), t.get_position()) for t in placed(f.axes[0])] for f in figures]
    assert all(each == shown[0] for each in shown)


def test_columns_are_ranked_by_contribution_weighted_by_abundance():
    table = community()
    fit = op.nmds(table, n_starts=1)
    weighted = table.sum() * (fit.col_coords**2).sum(axis=1)
    assert set(names(saved(op.biplot(fit, top=6)))) == set(weighted.nlargest(6).index)
    loadings = np.linalg.svd(table - table.mean(), full_matrices=False)
    size = pd.Series(((loadings.Vh[:2].T * loadings.S[:2]) ** 2).sum(axis=1), table.columns)
    figure = saved(op.biplot(op.pca(table)), width="single")
    assert set(size.nlargest(5).index) <= set(names(figure))
    count = len(names(figure))
    assert f"{count} of {table.shape[1]} variables, ranked by contribution" in caption(figure)
    assert len(tips(figure.axes[0])) < 25


def test_unnamed_arrows_are_pale_and_named_ones_are_not():
    ax = saved(plot_of("cancer"), width="single").axes[0]
    shafts = next(c for c in ax.collections if c.get_gid() == "ordplot-arrow")
    named = {tuple(np.round(text.xy, 9)) for text in placed(ax)}
    dark = {tuple(tip) for tip in tips(ax).round(9)[shafts.get_color()[:, 3] == 1]}
    assert named == dark and len(tips(ax)) == 30 > len(named)


def test_what_is_asked_for_comes_first_and_a_shortfall_is_said():
    fit = op.rda(DUNE, MEADOWS[["A1", "Management"]])
    shown = names(saved(op.biplot(fit, show=["Chenalbu"], label=False), width="single"))
    assert sorted(shown) == ["A1", "BF", "Chenalbu", "HF", "NM", "SF"]
    with pytest.warns(op.OrdinationWarning, match="of 86 labels left out"):
        figure = saved(op.biplot(scaled(load("guerry")), label=True), width="single")
    assert f"Named: {len(names(figure)) - 8} of 86 departments." in caption(figure)


def test_a_halo_leaves_text_editable_and_appears_only_over_marks():
    figure = saved(plot_of("wine"), "a.svg", width="single")
    assert {bool(text.halo) for text in placed(figure.axes[0])} == {True, False}
    texts = ["".join(e.itertext()) for e in ET.parse("a.svg").iterfind(".//{*}text")]
    page = PdfReader(op.save(plot_of("wine"), "a.pdf", width="single")).pages[0].extract_text()
    assert all(texts.count(name) == 1 and name in page for name in names(figure))


def test_short_names_stay_level():
    fit = op.pca(pd.DataFrame(noise(30, 4), columns=["P", "wt", "a long name", "another one"]))
    plot = op.ggbiplot(fit) + op.geom_rows_point() + op.geom_cols_text_radiate()
    turned = {text.get_text(): text.get_rotation() != 0 for text in placed(drawn(plot).axes[0])}
    assert not turned["P"] and not turned["wt"] and any(turned.values())


@pytest.mark.parametrize("name", ["wine", "cancer", "rankings", "cca"])
def test_the_data_keep_the_panel(name):
    ax = saved(plot_of(name), width="single").axes[0]
    marks = np.vstack(paths(ax)) if name == "rankings" else points(ax)
    assert (np.ptp(marks, axis=0) / ax.viewLim.size).max() > 0.88
    assert ax.bbox.width > 0.75 * ax.figure.bbox.width


def test_a_long_legend_goes_below_a_narrow_panel_and_stays_on_the_page():
    fit = op.pca(noise(60, 3)).assign_rows(g=[f"a long group name {i % 9}" for i in range(60)])
    figure = saved(op.biplot(fit, color="g"), width="single")
    (legend,) = figure.findobj(mpl.offsetbox.AnchoredOffsetbox)
    box = legend.get_window_extent(figure.canvas.get_renderer())
    assert box.y1 < figure.axes[0].bbox.y0 and 0 <= box.x0 < box.x1 <= figure.bbox.x1


@pytest.mark.parametrize("name", ["penguins", "cities", "cca"])
def test_both_axes_have_one_step_and_one_format(name):
    ax = saved(plot_of(name), width="single").axes[0]
    steps = np.concatenate([np.diff(ax.get_xticks()), np.diff(ax.get_yticks())])
    assert_allclose(steps, steps[0])
    numbers = [t.get_text() for t in [*ax.get_xticklabels(), *ax.get_yticklabels()]]
    assert len({len(number.partition(".")[2]) for number in numbers}) == 1


def test_a_category_goes_without_its_variable_unless_that_is_vague():
    rng = np.random.default_rng(0)
    levels = {"where": ["tea shop", "chain"], "milk": ["yes", "no"], "a": ["red", "oak"]}
    levels |= {"b": ["red", "elm"], "cups": [1, 2]}
    table = pd.DataFrame({name: rng.choice(values, 80) for name, values in levels.items()})
    assert set(names(saved(op.biplot(op.mca(table, columns=list(table)))))) == {
        *("tea shop", "chain", "milk: yes", "milk: no", "a: red", "oak", "b: red", "elm"),
        *("cups: 1", "cups: 2"),
    }


def brightness(layer):
    return np.dot(layer.get_facecolor()[0, :3], (0.3, 0.59, 0.11))


def test_the_subject_is_darkest_and_several_kinds_of_mark_have_a_key():
    clouds = [c for c in saved(plot_of("mca")).axes[0].collections if len(c.get_offsets()) > 1]
    assert brightness(clouds[0]) > 0.6 > 0.3 > brightness(clouds[1])
    assert {"sites", "species", "Management (centroids)", "constraints"} <= set(
        words(saved(plot_of("cca")))
    )
    assert "variables" not in words(saved(plot_of("wine")))


def test_the_two_sides_share_no_shape():
    ax = drawn(op.biplot(op.ca(DUNE), shape=MEADOWS["Management"])).axes[0]
    clouds = [c for c in ax.collections if isinstance(c, mpl.collections.PathCollection)]
    assert len({c.get_paths()[0].vertices.tobytes() for c in clouds}) == len(clouds) == 5


def test_rows_that_coincide_grow_in_area_and_have_a_key():
    table = np.vstack([noise(20, 3), np.repeat(noise(1, 3, 1), 9, axis=0)])
    figure = drawn(op.biplot(op.pca(table)))
    sizes = next(c for c in figure.axes[0].collections if len(c.get_offsets()) == 29).get_sizes()
    assert sizes.max() / sizes.min() == pytest.approx(9)
    assert {"1 observation", "3 observations", "9 observations"} <= set(words(figure))


def test_a_map_prints_its_stress_and_a_pcoa_can_show_its_taxa():
    assert "Stress-1 0.118." in caption(drawn(op.biplot(op.nmds(DUNE))))
    fit = op.cmds(DUNE, 2, metric="bray")
    averages = DUNE.T @ fit.row_coords / DUNE.sum().to_numpy()[:, None]
    for options in ({"show": ["Poatriv", "Agrostol"]}, {"top": 4}, {"show": True}):
        shown = placed(drawn(op.biplot(fit, label=False, **options)).axes[0])
        assert len(shown) >= 2
        assert_allclose([t.xy for t in shown], averages.loc[[t.get_text() for t in shown]])
    with pytest.raises(op.InputError, match="embed_variables"):
        op.biplot(op.cmds(load("eurodist")), show=True)


def test_the_scree_plot_tells_constrained_axes_apart_and_shows_the_broken_stick():
    figure = drawn(op.screeplot(op.rda(DUNE, MEADOWS[["A1", "Management"]])))
    assert {"constrained", "residual"} <= set(words(figure))
    _, counts = np.unique(figure.axes[0].collections[0].get_facecolor(), axis=0, return_counts=True)
    assert sorted(counts) == [4, 15]
    stick = points(drawn(op.screeplot(arrests(), broken_stick=True)).axes[0])[:, 1]
    assert_allclose(stick, np.array([25, 13, 7, 3]) / 48 * 100)
    with pytest.raises(op.InputError, match="every axis"):
        op.screeplot(arrests(n_axes=2), broken_stick=True)


def test_only_named_categories_have_bootstrap_regions():
    answers = pd.DataFrame((noise(300, 1) + noise(300, 10, 1)).round().clip(-1, 1).astype(int))
    figure = saved(op.autoplot(op.bootstrap(op.mca(answers), 20)), width="single")
    assert 6 <= len(segments(figure.axes[0])) == len(names(figure)) <= 12


def test_a_circle_whose_radius_is_not_one_says_what_it_is():
    plot = op.biplot(arrests().confer_inertia("cols")) + op.geom_unit_circle()
    assert "The circle is where" in caption(drawn(plot))
    assert "circle" not in caption(drawn(op.monoplot(arrests())))


@pytest.mark.parametrize("angle", [0, 20, 45, 70])
def test_no_calibrated_axis_runs_through_its_own_name(angle):
    plot = op.ggbiplot(arrests().rotate(angle)) + op.geom_rows_point()
    ax = drawn(plot + op.geom_cols_axis(subset=["Murder"])).axes[0]
    name = next(text for text in placed(ax) if text.get_text() == "Murder")
    line = mpl.path.Path(ax.transData.transform(segments(ax)[0]))
    assert not line.intersects_path(outline(name), filled=False)


def test_on_one_axis_an_ellipse_is_an_interval_and_groups_of_two_are_explained():
    fit = op.pca(noise(30, 2), 1)
    bars = np.vstack(segments(drawn(op.biplot(fit, ellipse_kind="sd", top=0)).axes[0])[1:])
    assert_allclose([bars[:, 0].min(), bars[:, 0].max()], fit.rows["PC1"].std() * np.r_[-1, 1])
    figure = drawn(op.biplot(op.pca(noise(12, 3)), color=list("aa" + "b" * 10), ellipse=True))
    assert len(paths(figure.axes[0])) == 1 and "one or two have no ellipse" in caption(figure)
