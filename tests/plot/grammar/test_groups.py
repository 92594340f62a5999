"""A group keeps its marks in every view of a fit."""

from copy import deepcopy

import numpy as np
import pandas as pd
import pytest
from matplotlib.colors import to_hex
from plotnine import aes, facet_wrap, geom_point, scale_color_discrete, scale_color_manual

import ordplot as op
from ordplot.explore.colouring import coloured
from ordplot.explore.columns import gather
from ordplot.explore.roster import enrol
from ordplot.plot import internals
from ordplot.plot.style.palette import COLORS, LINETYPES, SHAPES, column_colors
from tests.artists import words

TABLE = pd.DataFrame(np.random.default_rng(0).normal(size=(36, 4)), columns=list("wxyz"))
TABLE.index = [f"r{i}" for i in range(36)]
SITE = pd.Series(np.repeat(["ash", "elm", "oak"], 12), TABLE.index, name="site")
FIT = op.pca(TABLE).assign_rows(
    site=SITE,
    ranked=pd.Categorical(SITE, ["elm", "unused", "oak", "ash"]),
    wet=SITE == "oak",
    code=np.repeat([1, 2, 3], 12),
    plot=np.repeat(list("abcdefghijkl"), 3),
)
OAKS = FIT.filter_rows("site == 'oak'")
BARE_OAKS = op.pca(TABLE).filter_rows(SITE == "oak")


def marks(plot, aesthetic="color"):
    """The entries of a legend, with the mark of each."""
    plot = deepcopy(plot)
    plot.draw_in_place()
    scale = internals.built(plot).scales.get_scales(aesthetic)
    entries = list(scale.get_breaks())
    return dict(zip(entries, scale.map(entries), strict=True))


def test_the_drawn_points_keep_their_colour_and_absent_groups_leave_the_legend():
    figure = op.biplot(OAKS, color="site", label=False).draw()
    layers = [c for c in figure.axes[0].collections if len(c.get_offsets()) == 12]
    assert {to_hex(ink) for ink in layers[0].get_facecolors()} == {COLORS[2].lower()}
    assert {"ash", "elm", "oak"} & set(words(figure)) == {"oak"}


@pytest.mark.parametrize(
    ("fit", "color", "group", "place"),
    [
        (OAKS, "ranked", "oak", 1),
        (OAKS, "wet", True, 1),
        (OAKS, "code", 3, 2),
        (OAKS, "factor(code)", 3, 2),
        (OAKS, "code > 2", True, 1),
        (FIT.filter_rows("code > 1").filter_rows("code > 2"), "site", "oak", 2),
        (BARE_OAKS, SITE, "oak", 2),
        (BARE_OAKS, SITE[::-1].astype("category"), "oak", 2),
        (BARE_OAKS.join_rows(SITE), "site", "oak", 2),
        (BARE_OAKS.assign_rows(tree=SITE), "tree", "oak", 2),
        (OAKS.assign_rows(site="oak"), "site", "oak", 0),
    ],
)
def test_any_kind_of_group_keeps_its_place_in_the_palette(fit, color, group, place):
    expected = {group: COLORS[place].lower()}
    assert marks(op.biplot(fit, color=color)) == expected
    if not isinstance(color, str) or color != "code":  # to plotnine, numbers are no groups
        assert marks(op.ggbiplot(fit, aes(color=color)) + op.geom_rows_point()) == expected


@pytest.mark.parametrize(
    "make",
    [
        lambda: op.pairs_plot(OAKS, color="site"),
        lambda: op.plot_3d(OAKS, color="site"),
        lambda: op.parallel_plot(OAKS, color="site"),
        lambda: op.parallel_plot(FIT, "site == 'oak'", color="site"),
        lambda: op.contribution_plot(OAKS, side="rows") + aes(color="site"),
        lambda: op.biplot(op.pca(TABLE, n_axes=1).filter_rows(SITE == "oak"), color=SITE),
        lambda: op.biplot(OAKS, color="site") + facet_wrap("plot"),
        lambda: op.biplot(OAKS, color="site") + scale_color_discrete(name="Tree"),
        lambda: op.ggbiplot(FIT, aes(color="site")) + op.geom_rows_point(subset="wet"),
        lambda: op.ggbiplot(FIT) + geom_point(aes(color="site"), OAKS.rows),
    ],
)
def test_every_figure_gives_a_group_the_same_colour(make):
    assert marks(make()) == {"oak": COLORS[2].lower()}


def test_shapes_fills_and_line_types_are_kept():
    plot = op.ggbiplot(OAKS, aes(shape="site", fill="site", linetype="site"))
    plot += [op.geom_rows_point(), op.stat_rows_ellipse()]
    assert marks(plot, "shape") == {"oak": SHAPES[2]}
    assert marks(plot, "fill") == {"oak": COLORS[2].lower()}
    assert marks(plot, "linetype") == {"oak": LINETYPES[2]}


def test_few_of_many_groups_keep_the_shapes_that_tell_them_apart():
    for aesthetic in ("color", "shape"):
        whole = marks(op.biplot(FIT, color="plot"), aesthetic)
        assert marks(op.biplot(OAKS, color="plot"), aesthetic) == {g: whole[g] for g in "ijkl"}


def test_two_shown_groups_with_one_shape_are_warned_of():
    fit = FIT.assign_rows(pair=[f"p{i // 2:02}" for i in range(36)])
    with pytest.warns(op.OrdinationWarning, match="shapes repeat"):
        op.biplot(fit.filter_rows("pair in ['p00', 'p13']"), shape="pair").draw()


def test_groups_of_columns_keep_their_colours():
    fit = FIT.assign_cols(kind=["leaf", "leaf", "root", "stem"])
    expected = {"stem": column_colors(3)[2]}
    assert marks(op.biplot(fit.filter_cols(["z"]), col_color="kind"), "fill") == expected
    assert marks(op.biplot(fit, col_color="kind", show=["z"]), "fill") == expected


def test_a_supplementary_group_moves_no_colour():
    table = TABLE.assign(site=SITE)
    fit = op.pca(table[12:])
    before = marks(op.biplot(fit, color="site"))
    after = marks(op.biplot(fit.supplement_rows(table[:12]), color="site"))
    assert after == before | {"ash": COLORS[2].lower()}


def test_a_saved_fit_remembers_the_groups_that_were_filtered_out(tmp_path):
    op.write_fit(OAKS, tmp_path / "oaks.ordplot")
    reopened = op.read_fit(tmp_path / "oaks.ordplot")
    assert marks(op.biplot(reopened, color="site")) == {"oak": COLORS[2].lower()}


def test_the_users_own_scales_win():
    plot = op.biplot(OAKS, color="site")
    assert marks(plot + scale_color_manual(["red"])) == {"oak": "red"}
    assert marks(plot + scale_color_discrete(limits=["oak"])) == {"oak": COLORS[0].lower()}


@pytest.mark.parametrize(
    ("fit", "color", "place"),
    [
        (OAKS, "site", 2),
        (OAKS, "ranked", 1),
        (OAKS, "wet", 1),
        (OAKS, "code", 2),
        (BARE_OAKS, SITE, 2),
    ],
)
def test_the_linked_view_gives_a_group_the_same_colour(fit, color, place):
    fits, chosen = coloured({"PCA": fit}, color)
    columns = gather(enrol(fits, chosen), {"PCA": [0, 1]}, chosen).payload()
    column = next(column for column in columns if column["name"] == chosen[1])
    assert column["colors"] == [COLORS[place].lower()]


def test_the_reports_biplot_gives_a_group_the_same_colour():
    from ordplot.report.page import _topic

    subject = _topic(BARE_OAKS, (1, 2), SITE, None, 0)
    assert marks(op.biplot(subject.fit, color=subject.color)) == {"oak": COLORS[2].lower()}
