"""What ggplot users type gives the figure that they mean, or an error that says what to type."""

import matplotlib as mpl
import numpy as np
import pandas as pd
import plotnine as p9
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose
from plotnine import aes, element_blank, labs, theme
from plotnine.exceptions import PlotnineWarning

import ordplot as op
from tests.artists import drawn, labels, paths, points, tips, words
from tests.support import arrests, load, noise, quietly

PEN = load("penguins").drop(columns="year").dropna()
FIT = op.pca(PEN, scale=True)


def finished(**options):
    return op.biplot(FIT, color="species", **options)


def names(ax):
    return sorted(text.get_text() for text in labels(ax))


def inks(ax):
    clouds = [c for c in ax.collections if isinstance(c, mpl.collections.PathCollection)]
    return np.vstack(
        [np.broadcast_to(c.get_facecolor(), (len(c.get_offsets()), 4)) for c in clouds]
    )


def picture(plot):
    """Everything that a reader could measure."""
    figure = drawn(plot)
    found = [sorted(words(figure)), tuple(figure.get_size_inches())]
    for ax in figure.axes:
        found += [ax.bbox.bounds, ax.get_xlim(), ax.get_ylim()]
        found += [[(t.get_text(), *np.round(t.get_position(), 8)) for t in labels(ax)]]
        for layer in ax.collections:
            found += [layer.get_offsets(), layer.get_facecolor(), layer.get_edgecolor()]
            found += [path.vertices for path in layer.get_paths()]
        found += [line.get_xydata() for line in ax.lines]
    return [part if isinstance(part, list) else np.round(part, 8).tolist() for part in found]


def grouped(fit):
    return fit.assign_rows(g=np.resize(list("abc"), len(fit.rows)))


FITS = {
    "pca": lambda: grouped(arrests()),
    "ca": lambda: grouped(op.ca(load("dune"))),
    "rda": lambda: grouped(op.rda(load("dune"), load("dune_env")[["A1", "Management"]])),
    "nmds": lambda: grouped(op.nmds(load("dune"), 3, n_starts=1)),
}


def by_hand(fit, mapping=None, **options):
    plot = op.ggbiplot(fit, mapping, **options) + op.geom_rows_point() + op.geom_cols_vector()
    return plot + op.stat_rows_ellipse()


def shuffled(fit):
    return fit.rows["g"].sample(frac=1, random_state=0)


def from_outside(fit):
    table = shuffled(fit).to_frame()  # noqa: F841
    return by_hand(fit, aes(color="factor(table.g)")) + labs(color="g")


SAME = {
    "numbers": lambda f: (by_hand(f, aes(x=2, y=3)), by_hand(f, axes=(2, 3))),
    "names": lambda f: (by_hand(f, aes(*f.axes[1:3])), by_hand(f, axes=(2, 3))),
    "added": lambda f: (op.biplot(f, top=3) + aes(x=3, y=1), op.biplot(f, top=3, axes=(3, 1))),
    "one at a time": lambda f: (by_hand(f) + aes(x=2) + aes(y=1), by_hand(f, axes=(2, 1))),
    "in the layer": lambda f: (
        op.ggbiplot(f) + op.geom_rows_point(aes(*f.axes[1:3])) + theme(figure_size=(4, 4)),
        op.ggbiplot(f, axes=(2, 3)) + op.geom_rows_point() + theme(figure_size=(4, 4)),
    ),
    "series": lambda f: (by_hand(f, aes(color=shuffled(f))), by_hand(f, aes(color="g"))),
    "expression": lambda f: (from_outside(f), by_hand(f, aes(color="g"))),
    "series in a subset": lambda f: (
        op.ggbiplot(f, aes(color=shuffled(f))) + op.geom_rows_point(subset="g != 'a'"),
        op.ggbiplot(f) + op.geom_rows_point(aes(color="g"), subset="g != 'a'"),
    ),
    "colour": lambda f: (op.biplot(f, colour="g"), op.biplot(f, color=shuffled(f))),
    "added colour": lambda f: (
        op.biplot(f, hull=True) + aes(color="g"),
        op.biplot(f, hull=True, color="g"),
    ),
    "unnamed palette": lambda f: (
        op.biplot(f, color="g") + p9.scale_color_discrete(),
        op.biplot(f, color="g"),
    ),
    "limits": lambda f: (
        by_hand(f) + p9.xlim(-0.3, 0.4) + p9.ylim(-0.2, 0.3),
        by_hand(f) + p9.coord_cartesian((-0.3, 0.4), (-0.2, 0.3)),
    ),
}


@pytest.mark.filterwarnings("ignore:.*outside the limits")
@pytest.mark.parametrize("spelling", SAME)
@pytest.mark.parametrize("method", FITS)
def test_two_spellings_draw_one_figure(method, spelling):
    first, second = SAME[spelling](FITS[method]())
    assert picture(first) == picture(second)


def test_layers_that_use_the_plane_follow_the_mapping():
    fit = arrests()
    layers = [op.geom_cols_axis(), op.geom_unit_circle(), op.geom_rows_point(aes(size="cos2"))]
    mapped = op.ggbiplot(fit) + layers + aes("PC2", "PC3")
    assert picture(mapped) == picture(op.ggbiplot(fit, axes=(2, 3)) + layers)
    stars = op.jackknife(op.smacof(load("voting"), 3))
    assert picture(op.autoplot(stars) + aes(3, 1)) == picture(op.autoplot(stars, axes=(3, 1)))


def reader(ax, direction):
    """From pixels to values, by an axis's tick marks and the numbers printed at them."""
    axis, column = (ax.xaxis, 0) if direction == "x" else (ax.yaxis, 1)
    at = ax.transData.transform(np.outer(axis.get_ticklocs(), (1, 1)))[:, column]
    printed = axis.get_major_formatter().format_ticks(axis.get_ticklocs())
    printed = [float(text.replace("−", "-")) for text in printed]
    line = np.polyfit(at, printed, 1)
    assert_allclose(np.polyval(line, at), printed, atol=1e-9)
    return lambda pixels: np.polyval(line, pixels[:, column])


SCALES = [
    None,
    p9.scale_x_reverse(),
    p9.scale_y_continuous(trans="reverse"),
    p9.xlim(40, -40),
    p9.ylim(-30, 30),
]
COORDS = [
    None,
    p9.coord_flip(),
    p9.coord_trans(x="reverse"),
    p9.coord_trans(y="reverse"),
    p9.coord_cartesian(),
    p9.coord_fixed(),
]


@settings(max_examples=40)
@given(
    st.sampled_from(SCALES),
    st.sampled_from(COORDS),
    st.booleans(),
    st.sampled_from([1, 0.5, 0, "both"]),
    st.sampled_from([0, 35, "varimax", "promax"]),
    st.sampled_from([(1, 2), (3, 1)]),
)
def test_every_point_and_tip_reads_back_from_its_scale(scale, coord, facets, share, turn, axes):
    fit = arrests().confer_inertia(share).rotate(turn).assign_rows(all="all")
    plot = op.ggbiplot(fit, aes(*axes)) + op.geom_rows_point() + op.geom_cols_vector()
    ax = drawn(plot + scale + coord + (p9.facet_wrap("all") if facets else None)).axes[0]
    shown = [axis - 1 for axis in (axes[::-1] if isinstance(coord, p9.coord_flip) else axes)]
    for direction, axis, edge in zip("xy", shown, ax.child_axes or [ax, ax], strict=True):
        rows, cols = ax.transData.transform(points(ax)), ax.transData.transform(tips(ax))
        assert_allclose(reader(ax, direction)(rows), fit.row_coords.iloc[:, axis], atol=1e-7)
        assert_allclose(reader(edge, direction)(cols), fit.col_coords.iloc[:, axis], atol=1e-7)
    step = np.diff(ax.transData.transform([(0, 0), (1, 1)]), axis=0)[0]
    assert step[0] == pytest.approx(step[1], rel=5e-3)


@pytest.mark.parametrize("index", [PEN.index, [f"bird {i}" for i in PEN.index]])
def test_a_series_is_matched_by_label_wherever_it_is_given(index):
    pen = PEN.set_axis(index)
    fit, species = op.pca(pen, scale=True), pen["species"].iloc[::-1]
    red = species.eq("Adelie").map({True: "red", False: "blue"})
    for plot in (
        op.ggbiplot(fit, aes(color=species)) + p9.geom_point(),
        op.ggbiplot(fit) + op.geom_rows_point(color=red),
        op.ggbiplot(fit, aes(color=species)) + p9.geom_point(data=fit.rows),
        op.pairs_plot(fit, axes=(1, 2)) + aes(color=species),
    ):
        colours = inks(drawn(plot).axes[0])
        assert ((colours == colours[0]).all(axis=1) == (pen["species"] == "Adelie")).all()


def test_a_series_that_only_counts_is_positional_or_refused():
    counted = PEN["species"].reset_index(drop=True)
    with pytest.raises(op.InputError, match="to_numpy"):
        (op.ggbiplot(FIT, aes(color=counted)) + op.geom_rows_point()).draw()
    named = op.pca(PEN.rename(index="bird {}".format), scale=True)
    assert picture(op.biplot(named, color=counted)) == picture(op.biplot(named, color="species"))


def test_conditions_and_mappings_see_true_values():
    plot = op.ggbiplot(FIT) + op.geom_cols_vector(subset="abs(PC1) > 0.5")
    assert len(tips(drawn(plot).axes[0])) == len(FIT.filter_cols("abs(PC1) > 0.5").cols) == 2
    text = op.geom_cols_text(aes(x="PC1 * 2", label="PC1.round(2)"))
    ax = drawn(op.ggbiplot(FIT, stretch=3) + op.geom_rows_point() + text).axes[0]
    assert_allclose([float(t.get_text()) for t in labels(ax)], FIT.cols["PC1"].round(2))
    assert_allclose([t.get_position()[0] for t in labels(ax)], 6 * FIT.cols["PC1"])


def test_off_the_plane_titles_follow_and_layers_that_need_it_refuse():
    plot = op.ggbiplot(FIT, aes(x="body_mass_g", y=1)) + op.geom_rows_point()
    figure = drawn(plot)
    assert {"body_mass_g", "PC1 (68.6%)"} <= set(words(figure))
    assert figure.axes[0].bbox.height > 0.4 * figure.axes[0].bbox.width
    for layer in (op.geom_cols_vector(), op.geom_unit_circle(), op.geom_cols_axis()):
        with pytest.raises(op.InputError, match="two axes of the fit"):
            (plot + layer).draw()
    with pytest.raises(op.InputError, match="whole plot"):
        (finished() + op.geom_rows_text(aes(x="PC3"))).draw()
    with pytest.raises(op.InputError, match="no place for coordinates"):
        (finished() + p9.scale_x_log10()).draw()
    with pytest.raises(op.InputError, match="Did you mean 'species'"):
        (finished() + aes(color="Species")).draw()


def test_limits_clip_arrows_and_ellipses_and_count_the_points_that_they_hide():
    whole = drawn(finished(ellipse=True)).axes[0]
    with pytest.warns(PlotnineWarning, match="of 333 points lie outside"):
        figure = drawn(finished(ellipse=True) + p9.xlim(-1, 1) + p9.ylim(-1, 1))
    ax = figure.axes[0]
    assert_allclose(tips(ax), tips(whole))
    assert_allclose(np.vstack(paths(ax)), np.vstack(paths(whole)))
    assert names(ax) == sorted(FIT.cols.index)
    hidden = (abs(FIT.row_coords.iloc[:, :2]) > 1.1).any(axis=1).sum()
    assert any(f"{hidden} of 333 points" in text for text in words(figure))


def test_added_layers_inherit_the_groups_and_see_the_callers_names():
    assert len(paths(drawn(finished() + op.stat_rows_ellipse()).axes[0])) == 3
    other = pd.DataFrame({"PC1": [0.0], "PC2": [1.0]})
    assert len(points(drawn(finished() + p9.geom_point(data=other)).axes[0])) == 334
    shift = 9  # noqa: F841
    ax = drawn(finished() + aes(size="shift - np.log(body_mass_g)")).axes[0]
    assert ax.collections[1].get_sizes().argmin() == PEN["body_mass_g"].argmax()


@pytest.mark.parametrize("unit", ["D", "s"])
@pytest.mark.parametrize("greyscale", [False, True])
def test_a_date_is_a_colour_bar_of_dates(unit, greyscale):
    days = pd.Timestamp("2020-01-01") + pd.to_timedelta(np.arange(333) * 5, unit)
    figure = drawn(op.biplot(FIT, color=days) + op.theme_biplot(greyscale=greyscale))
    assert any(("2021" if unit == "D" else "00:") in text for text in words(figure))
    assert len(np.unique(inks(figure.axes[0]), axis=0)) > 100


def test_labels_follow_the_themes_text_size_unless_theirs_is_given():
    def sizes(plot):
        ax = drawn(plot + theme(figure_size=(10, 8))).axes[0]
        return np.array([text.get_fontsize() for text in labels(ax)])

    plot = finished() + op.geom_cols_axis(subset=["body_mass_g"], ticks=2)
    assert set(sizes(plot + op.theme_biplot(18))) == set(2 * sizes(plot))
    fixed = op.ggbiplot(FIT) + op.geom_cols_text_radiate(size=8) + op.theme_biplot(18)
    assert set(sizes(fixed)) == {8}


def test_a_theme_without_numbers_has_none_for_the_arrows():
    assert not drawn(finished() + p9.theme_void()).axes[0].child_axes
    assert not drawn(finished() + theme(axis_text=element_blank())).axes[0].child_axes
    assert len(drawn(finished() + theme(axis_text_x=element_blank())).axes[0].child_axes) == 1


def test_theme_set_is_honoured_and_left_as_it_was():
    dark = p9.theme_dark()
    before = p9.theme_set(dark)
    try:
        ax = drawn(finished()).axes[0]
    finally:
        p9.options.set_option("current_theme", before)
    assert ax.get_facecolor()[0] < 0.6
    assert dark == p9.theme_dark()
    assert mpl.colors.to_hex(inks(ax)[0]) == "#0072b2"


def test_a_legend_inside_the_panel_stays_inside():
    figure = drawn(finished() + theme(legend_position=(1, 1)))
    (legend,) = figure.findobj(mpl.offsetbox.AnchoredOffsetbox)
    box, panel = legend.get_window_extent(), figure.axes[0].bbox
    assert box.x1 <= panel.x1 + 1 and box.y1 <= panel.y1 + 1


@pytest.mark.parametrize(
    "renamed",
    [labs(color="Kind"), p9.scale_color_discrete(name="Kind", labels=["A", "Chinstrap", "G"])],
)
@pytest.mark.parametrize("greyscale", [False, True])
def test_renaming_keeps_one_legend_and_the_palette(renamed, greyscale):
    plot = finished(shape=None if greyscale else "species") + op.theme_biplot(greyscale=greyscale)
    figure = drawn(plot + renamed)
    shown = words(figure)
    assert (shown.count("Kind"), shown.count("Chinstrap"), shown.count("species")) == (1, 1, 0)
    assert_allclose(inks(figure.axes[0]), inks(drawn(plot).axes[0]))


def test_the_ticks_of_tsne_can_be_asked_back():
    plot = op.biplot(op.tsne(noise(40, 3), max_iter=20))
    assert not drawn(plot + op.theme_biplot(8)).axes[0].get_xticklabels()
    assert drawn(plot + theme(axis_text=p9.element_text())).axes[0].get_xticklabels()


def test_repeated_shapes_get_a_warning():
    fit = op.pca(noise(60, 3)).assign_rows(g=[f"g{i % 14}" for i in range(60)])
    with pytest.warns(op.OrdinationWarning, match="14 groups and there are 13 shapes"):
        op.biplot(fit, shape="g").draw()


def test_fixed_styles_and_plotnines_arguments_are_taken():
    ax = drawn(op.biplot(FIT, color="red", size=3, alpha=0.4, col_color="blue")).axes[0]
    assert_allclose(np.unique(inks(ax), axis=0), [[1, 0, 0, 0.4]])
    assert all(mpl.colors.same_color(text.get_color(), "blue") for text in labels(ax))
    boxed = op.geom_rows_label(subset=[0], fill="yellow", nudge_x=1.5)
    plot = op.ggbiplot(FIT) + op.geom_cols_vector(arrow=p9.arrow(30, 0.1)) + boxed
    ax = drawn(plot).axes[0]
    (label,) = labels(ax)
    assert mpl.colors.same_color(label.get_bbox_patch().get_facecolor(), "yellow")
    assert_allclose(label.get_position(), FIT.row_coords.iloc[0, :2] + (1.5, 0))
    head = ax.transData.transform(ax.collections[1].get_paths()[0].vertices)
    assert np.hypot(*(head[0] - head[2])) == pytest.approx(0.1 * ax.figure.dpi)


def test_hulls_of_other_groups_differ_and_have_a_key():
    figure = drawn(finished(hull="island"))
    assert {"island", "Dream", "species"} <= set(words(figure))
    hulls = next(c for c in figure.axes[0].collections if len(c.get_paths()) == 3)
    assert len(set(map(str, hulls.get_linestyle()))) == 3


@pytest.mark.parametrize("measure", ["cos2", "contribution"])
def test_measures_are_those_of_the_plane_drawn_unless_the_user_has_the_name(measure):
    table = PEN[FIT.cols.index]
    _, d, vt = np.linalg.svd((table - table.mean()) / table.std(), False)
    squares = (vt.T * d) ** 2
    expected = squares[:, 1:3].sum(1) / (
        squares.sum(1) if measure == "cos2" else (d[1:3] ** 2).sum()
    )
    text = op.geom_cols_text(aes(label=measure))
    ax = drawn(op.ggbiplot(FIT, aes(2, 3)) + text).axes[0]
    assert_allclose([float(t.get_text()) for t in labels(ax)], expected)
    ax = drawn(
        op.monoplot(FIT, axes=(2, 3), show=False) + op.geom_rows_text(aes(label=measure))
    ).axes[0]
    assert_allclose([float(t.get_text()) for t in labels(ax)], expected)
    ax = drawn(op.ggbiplot(FIT.assign_cols(**{measure: "mine"})) + text).axes[0]
    assert names(ax) == ["mine"] * 4


def test_columns_have_a_colour_scale_and_a_legend_of_their_own():
    fit = FIT.assign_cols(part=["bill", "bill", "wing", "body"], short=list("LDFM"))
    figure = drawn(op.biplot(fit, color="species", col_color="part", col_label="short"))
    ax = figure.axes[0]
    assert {"species", "Gentoo", "part", "wing"} <= set(words(figure))
    colours = {text.get_text(): tuple(text.get_color()[:3]) for text in labels(ax)}
    assert colours["L"] == colours["D"] and len(set(colours.values())) == 3
    assert not set(colours.values()) & set(map(tuple, inks(ax)[:, :3]))
    figure = drawn(finished(col_color="cos2") + p9.scale_fill_gradient(low="red", high="blue"))
    assert {"species", "cos2"} <= set(words(figure))
    best = next(t for t in labels(figure.axes[0]) if t.get_text() == "bill_depth_mm")
    assert mpl.colors.same_color(best.get_color(), "blue")


def test_show_and_by_choose_the_columns():
    fit = FIT.assign_cols(liking=[1, 4, 3, 2])
    for options, expected in [
        ({"show": ["body_mass_g"]}, ["body_mass_g"]),
        ({"show": "PC1 < 0"}, ["bill_depth_mm"]),
        ({"top": 2, "by": "liking"}, ["bill_depth_mm", "flipper_length_mm"]),
    ]:
        assert names(drawn(op.biplot(fit, **options)).axes[0]) == expected
    with pytest.raises(op.InputError, match="Did you mean 'liking'"):
        op.biplot(fit, by="likng")


@pytest.mark.parametrize(
    ("options", "squared"),
    [
        ({"ellipse_kind": "sd"}, 1),
        ({"ellipse_kind": "se"}, 1 / 50),
        ({"ellipse_kind": "se", "level": 0.95}, 5.991464547 / 50),
    ],
)
def test_sd_and_se_ellipses_have_vegans_radii(options, squared):
    fit = arrests()
    outline = paths(drawn(op.biplot(fit, **options)).axes[0])[0]
    assert_allclose(np.sum(outline**2 / fit.row_coords.var()[:2].to_numpy(), axis=1), squared)


def test_a_surface_survives_a_flip():
    fit = quietly(op.cmds, op.distances(load("dune"), "bray"), 2)
    plot = op.ggbiplot(fit) + op.geom_surface(load("dune_env")["A1"], levels=[5])
    lines = [np.vstack(paths(drawn(p).axes[0])) for p in (plot, plot + p9.coord_flip())]
    assert_allclose(lines[0].mean(axis=0), lines[1].mean(axis=0)[::-1], atol=1e-3)


def test_facets_by_an_outside_series_repeat_the_arrows():
    birds = PEN.iloc[::-1]  # noqa: F841
    figure = drawn(op.biplot(FIT, col_label=False) + p9.facet_wrap("birds.sex"))
    assert [len(tips(ax)) for ax in figure.axes] == [4, 4]
    assert_allclose(points(figure.axes[0]), FIT.row_coords[PEN["sex"] == "female"].iloc[:, :2])


def test_a_layer_of_some_rows_leaves_the_colours_as_they_were():
    ax = drawn(finished() + op.geom_rows_point(subset="species == 'Gentoo'")).axes[0]
    assert_allclose(inks(ax)[:333], inks(drawn(finished()).axes[0]))


@pytest.mark.parametrize(
    ("layer", "title"), [(p9.geom_density(), "density"), (p9.geom_histogram(bins=9), "count")]
)
def test_a_computed_axis_does_not_take_an_axis_title(layer, title):
    shown = words(drawn(op.ggbiplot(FIT) + layer))
    assert title in shown and "PC2 (19.5%)" not in shown


def test_the_arrows_numbers_keep_clear_of_a_computed_legend():
    figure = drawn(op.ggbiplot(FIT) + p9.geom_bin_2d() + op.geom_cols_vector())
    (legend,) = figure.findobj(mpl.offsetbox.AnchoredOffsetbox)
    assert figure.axes[0].child_axes[1].get_tightbbox().x1 < legend.get_window_extent().x0
