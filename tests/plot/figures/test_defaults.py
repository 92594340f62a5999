"""Default figures that need no retouching: constraints, far points, tests, groups and signs."""

import numpy as np
import pandas as pd
import pytest
from plotnine import coord_fixed, labs, scale_x_reverse
from scipy.spatial.distance import pdist, squareform
from scipy.stats import rankdata

import ordplot as op
from tests.artists import drawn, labels, points, segments, words
from tests.support import load, noise

DUNE, ENV = load("dune"), load("dune_env")


def caption(figure):
    return " ".join(" ".join(words(figure)).split())


def with_odd_site():
    table = DUNE.rename(str).assign(Rarus=0)
    table.loc["odd"] = 0
    table.loc["odd", ["Rarus", "Poaprat"]] = [6, 1]
    return op.ca(table)


def test_constraints_reach_well_into_the_species():
    fish, river = load("doubs_fish").loc[lambda x: x.sum(axis=1) > 0], load("doubs_env")
    for fit in (op.cca(fish, "alt + oxy + bdo", data=river), op.cca(DUNE, "A1 + Use", data=ENV)):
        ax = drawn(op.biplot(fit)).axes[0]
        longest = max(np.hypot(*shaft[1]) for shaft in segments(ax, "ordplot-arrow"))
        assert longest > 0.55 * np.quantile(np.hypot(*points(ax).T), 0.95)


@pytest.mark.parametrize("extra", [None, scale_x_reverse()])
def test_far_points_of_a_ca_are_marked_on_the_frame_and_listed(extra):
    fit = with_odd_site()
    figure = drawn(op.biplot(fit) + extra)
    ax = figure.axes[0]
    x, y = fit.row_coords.loc["odd"].iloc[:2]
    assert ax.viewLim.width < abs(x) / 2
    assert sum(not ax.viewLim.contains(*point) for point in points(ax)) == 2
    tips = [shaft[1] for shaft in segments(ax, "ordplot-arrow")]
    assert len(tips) == 2
    assert all(abs(tip[0] - ax.viewLim.intervalx).min() < 0.02 * ax.viewLim.width for tip in tips)
    assert f"odd ({x:.3g}, {y:.3g})".replace("-", "−") in caption(figure)
    assert "Rarus" in [label.get_text() for label in labels(ax)]


def test_nothing_is_left_beyond_a_pca_an_ordinary_ca_or_the_users_own_coordinates():
    far = np.vstack([noise(40, 3), [[50, 0, 0]]])
    plots = [
        op.biplot(op.pca(far)),
        op.biplot(op.ca(DUNE)),
        op.biplot(with_odd_site()) + coord_fixed(),
    ]
    for plot in plots:
        ax = drawn(plot).axes[0]
        assert all(ax.viewLim.contains(*point) for point in points(ax))


def test_mantels_figure_has_the_pairs_matched_by_label():
    a, b = (pd.DataFrame(noise(9, n), list("abcdefghi")) for n in (2, 3))
    test = op.mantel(a, b[::-1], permutations=99)
    figure = drawn(op.autoplot(test))
    np.testing.assert_allclose(
        np.sort(points(figure.axes[0]), axis=0), np.sort(np.c_[pdist(b), pdist(a)], axis=0)
    )
    assert test.sentence in caption(figure)
    assert test.pairs.corr().iloc[0, 1] == pytest.approx(test.statistic)


def test_a_partial_tests_pairs_have_its_correlation():
    test = op.mantel(noise(9, 2), noise(9, 3), given=noise(9, 4), permutations=9)
    assert test.pairs.corr().iloc[0, 1] == pytest.approx(test.statistic)


def test_anosims_figure_has_the_ranks_between_and_within():
    groups = ENV["Management"].to_numpy()
    test = op.anosim(DUNE, ENV["Management"], metric="bray", permutations=99)
    ranks = rankdata(op.distances(DUNE, "bray").condensed())
    is_between = squareform(groups[:, None] != groups, checks=False)
    in_nm = squareform(np.outer(groups == "NM", groups == "NM"), checks=False)
    medians = test.ranks["median"][["Between groups", "NM"]]
    assert list(medians) == [np.median(ranks[is_between]), np.median(ranks[in_nm])]
    figure = drawn(op.autoplot(test))
    assert "Within NM" in words(figure) and test.sentence in caption(figure)


def test_a_permanovas_figure_has_each_terms_share_with_its_f_and_p():
    test = op.permanova(DUNE, "A1 + Management", ENV, metric="bray", permutations=99)
    ax = drawn(op.autoplot(test)).axes[0]
    bars = [path.vertices[:, 0].max() for layer in ax.collections for path in layer.get_paths()]
    np.testing.assert_allclose(sorted(bars), sorted(100 * test.table["r2"].iloc[:3]))
    for f in test.statistic:
        assert any(text.get_text().startswith(f"F = {f:.2f}\np ") for text in ax.texts)


@pytest.mark.parametrize("test", [op.anosim, op.permdisp, op.permanova])
def test_the_permutations_are_still_drawn_on_request(test):
    result = test(DUNE, ENV["Management"], metric="bray", permutations=99)
    for kind in ("null", "histogram"):
        assert "Permutations" in words(op.autoplot(result, kind=kind).draw())


def test_an_mfas_variables_take_their_groups_colour():
    table = pd.DataFrame(noise(30, 4), columns=["one", "two", "six", "ten"])
    figure = drawn(op.biplot(op.mfa(table, {"left": ["one", "two"], "right": ["six", "ten"]})))
    ink = {label.get_text(): label.get_color() for label in labels(figure.axes[0])}
    assert ink["one"] == ink["two"] != ink["six"] == ink["ten"]
    assert {"left", "right"} <= set(words(figure))


def test_a_dcas_axes_give_their_unit():
    assert "DCA1 (SD of turnover)" in words(op.biplot(op.dca(DUNE)).draw())


def test_the_rows_of_a_ca_have_the_regions_of_the_transposed_tables_columns():
    table = load("caith")
    of_rows = op.bootstrap(op.ca(table), 60, side="rows")
    of_transposed = op.bootstrap(op.ca(table.T), 60)
    ours, theirs = (
        each.replicates.groupby("name")[["CA1", "CA2"]].std() for each in (of_rows, of_transposed)
    )
    pd.testing.assert_frame_equal(ours, theirs)
    assert set(ours.index) == set(table.index)
    assert len(segments(drawn(op.autoplot(of_rows)).axes[0])) == len(table)
    assert len(op.bootstrap(op.ca(DUNE), 20, side="rows").outline()["name"].unique()) == 20
    with pytest.raises(op.InputError, match="side='cols'"):
        op.bootstrap(op.pca(noise(20, 3)), 20, side="rows")


def test_negative_numbers_have_a_minus_sign_and_names_keep_their_hyphens():
    fit = op.pca(noise(30, 3)).assign_rows(change=np.linspace(-9, 3, 30), code=["-1", "1"] * 15)
    plot = op.biplot(fit, color="change", shape="code") + labs(title="-5")
    shown = words(plot.draw())
    assert {text for text in shown if text.startswith("-")} == {"-1", "-5"}
    assert sum(text.startswith("−") for text in shown) >= 5
    chart = op.autoplot(op.mantel(noise(9, 2), noise(9, 3)), kind="null")
    assert any(text.startswith("−") for text in words(chart.draw()))
