"""`contribution_plot`, read back from the drawn bars."""

import numpy as np
import plotnine as p9
import pytest
from numpy.testing import assert_allclose

import ordplot as op
from tests.artists import drawn, segments, words
from tests.support import ARRESTS, arrests, load, noise

TABLE = load("us_arrests")[ARRESTS]
# The squares of R's prcomp(USArrests, scale.=TRUE)$rotation[, 1].
FIRST_AXIS = {"Assault": 34.010, "Rape": 29.532, "Murder": 28.719, "UrbanPop": 7.739}


def bars(plot):
    """Each name and the length of the bar beside it, from the top down."""
    ax = drawn(plot).axes[0]
    boxes = [path.get_extents() for path in ax.collections[0].get_paths()]
    lengths = {round(box.intervaly.mean()): box.x1 for box in boxes}
    ticks = sorted(ax.get_yticklabels(), key=lambda tick: -tick.get_position()[1])
    return [(tick.get_text(), lengths[round(tick.get_position()[1])]) for tick in ticks]


def assert_bars(plot, expected):
    names, lengths = zip(*bars(plot), strict=True)
    assert list(names) == list(expected.keys())
    assert_allclose(lengths, list(dict(expected).values()), atol=1e-3)


def text(plot):
    return " ".join(words(drawn(plot))).replace("\n", " ")


@pytest.mark.parametrize(
    "plot",
    [
        lambda: op.contribution_plot(arrests(), axes=1),
        lambda: op.contribution_plot(arrests().confer_inertia("cols"), axes="PC1"),
        lambda: op.contribution_plot(arrests(n_axes=1)),
        lambda: op.contribution_plot(op.eigen(TABLE.corr()), axes=[1]),
    ],
)
def test_contributions_to_one_axis_are_the_squared_loadings(plot):
    assert_bars(plot(), FIRST_AXIS)


@pytest.mark.parametrize("measure", ["contribution", "cos2"])
@pytest.mark.parametrize("side", ["rows", "cols"])
def test_either_measure_of_either_side_is_that_of_the_svd(side, measure):
    u, d, vt = np.linalg.svd((TABLE - TABLE.mean()) / TABLE.std(), False)
    squares = ((u if side == "rows" else vt.T) * d) ** 2
    shown = squares[:, 1:3].sum(1)
    percent = 100 * shown / (squares.sum(1) if measure == "cos2" else shown.sum())
    labels = TABLE.index if side == "rows" else TABLE.columns
    plot = op.contribution_plot(arrests(), axes=(2, 3), side=side, measure=measure, top=3)
    assert_bars(plot, {labels[i]: percent[i] for i in np.argsort(-percent)[:3]})
    assert f"The top 3 of {len(labels)}" in text(plot)
    assert len(segments(drawn(plot).axes[0])) == (measure == "contribution")


def test_the_equal_share_counts_every_fitted_column_and_no_other():
    fit = op.cca(load("dune"), load("dune_env")[["A1", "Management"]])
    plot = op.contribution_plot(fit.filter_cols(["Poaprat", "Salirepe", "A1"]))
    (line,) = segments(drawn(plot).axes[0])
    assert_allclose(line[:, 0], 100 / 30)
    assert [name for name, _ in bars(plot)] == ["Salirepe", "Poaprat"]
    assert "2 kept from 30 species" in text(plot) and "Not ranked: 1 " in text(plot)
    assert "The top" not in text(op.contribution_plot(arrests()))


def test_repeated_names_keep_their_own_bars_and_annotations_can_be_mapped():
    fit = arrests().assign_cols(name="same", kind=["crime", "crime", "town", "crime"])
    plot = op.contribution_plot(fit, axes=1) + p9.aes(fill="kind")
    assert_allclose([length for _, length in bars(plot)], list(FIRST_AXIS.values()), atol=1e-3)
    assert len(np.unique(drawn(plot).axes[0].collections[0].get_facecolor(), axis=0)) == 2


@pytest.mark.parametrize("millimetres", [89, 183])
def test_long_names_leave_room_for_the_bars_and_all_text_is_on_the_page(millimetres):
    names = ["How satisfied are you with your job overall?", "first_" + "taxon;" * 30 + "last"]
    plot = op.contribution_plot(arrests().assign_cols(name=[*names, "x" * 70, "y"]), axes=(1, 2, 3))
    figure = drawn(plot + p9.theme(figure_size=(millimetres / 25.4, 2.4)))
    ax = figure.axes[0]
    assert ax.bbox.width > 0.45 * figure.bbox.width
    for piece in [*ax.get_yticklabels(), *figure.texts]:
        box = piece.get_window_extent()
        assert box.x0 >= 0 and box.x1 <= figure.bbox.x1, piece
    shown = [tick.get_text().replace("\n", " ") for tick in ax.get_yticklabels()]
    assert names[0] in shown
    assert any(s.startswith("first") and "…" in s and s.endswith("last") for s in shown)


def test_very_many_bars_have_no_names_and_say_so():
    plot = op.contribution_plot(op.pca(noise(150, 3)), side="rows", top=150)
    assert not drawn(plot).axes[0].get_yticklabels() and "Names are left out" in text(plot)


@pytest.mark.parametrize(
    ("fit", "options", "message"),
    [
        (lambda: TABLE, {}, "contribution_plot"),
        (arrests, {"axes": 5}, "no axis 5"),
        (arrests, {"axes": (1, 1)}, "different axes"),
        (arrests, {"side": "both"}, "'cols', 'rows'"),
        (arrests, {"measure": "contrib"}, "'cos2', 'contribution'"),
        (arrests, {"top": 0}, "at least 1"),
        (lambda: arrests().filter_cols("PC1 > 9"), {}, "Filter fewer"),
        (lambda: op.cmds(load("eurodist")), {}, "side='rows'"),
        (lambda: op.smacof(load("voting")), {"side": "rows", "measure": "cos2"}, "every cos² is 1"),
    ],
)
def test_what_cannot_be_ranked_is_refused(fit, options, message):
    with pytest.raises(op.InputError, match=message):
        op.contribution_plot(fit(), **options)
