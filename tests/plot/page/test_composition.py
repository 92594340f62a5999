from base64 import b64decode
from io import BytesIO

import matplotlib.pyplot as plt
import numpy as np
import pytest
from plotnine import aes, composition, geom_point, ggplot, labs, theme, theme_bw

import ordplot as op
from tests.artists import drawn, words
from tests.support import noise
from tests.viewers import pixels

FIT = op.pca(noise(20, 3)).assign_rows(g=list("ab") * 10)
A, B = op.biplot(FIT, color="g"), op.screeplot(FIT)
PLAIN = ggplot(FIT.rows, aes("PC1", "PC2")) + geom_point()
SIZE = theme(figure_size=(6, 3))
recent = pytest.mark.skipif(not hasattr(composition, "Wrap"), reason="needs plotnine 0.16")


def inches(plot):
    return plot.draw().get_size_inches()


@pytest.mark.parametrize(
    ("make", "columns", "rows"),
    [
        (lambda: A | B, 2, 1),
        (lambda: A - B, 2, 1),
        (lambda: B / B / B, 1, 3),
        (lambda: (B | B) / (B | B), 2, 2),
        (lambda: ((A | B) & theme_bw()) * labs(x="x") + labs(y="y"), 2, 1),
        (lambda: (A | B) & op.theme_biplot(10), 2, 1),
        (lambda: (A | A) / B, 2, 2),
        (lambda: PLAIN | B, 2, 1),
        (lambda: B / PLAIN, 1, 2),
        pytest.param(lambda: PLAIN + B + B + B, 2, 2, marks=recent),
        pytest.param(lambda: (B + B) + composition.plot_layout(ncol=1), 1, 2, marks=recent),
    ],
)
def test_a_composition_is_a_journals_width_and_its_frames_line_up(make, columns, rows):
    figure = make().draw()
    assert figure.get_figwidth() * 25.4 == pytest.approx(183)
    assert figure.get_figheight() * 25.4 <= 247
    corners = np.array([ax.get_position().p0 for ax in figure.axes]).round(6)
    assert (len(set(corners[:, 0])), len(set(corners[:, 1]))) == (columns, rows)


@pytest.mark.parametrize(
    "make",
    [
        lambda: (A | B) & SIZE,
        lambda: (A | B) + SIZE,
        lambda: (A | B) * SIZE,
        lambda: A | (B + SIZE),
        lambda: A | (PLAIN + SIZE),
        lambda: (A | B) & (theme_bw() + SIZE),
        pytest.param(lambda: (A | B) + composition.plot_annotation(theme=SIZE), marks=recent),
    ],
)
def test_the_users_size_is_kept(make):
    assert tuple(inches(make())) == (6, 3)


def test_a_notebook_and_save_get_the_fitting_size():
    both = A | B
    data, metadata = both._repr_mimebundle_()
    both.save("a.png")
    shown, png = metadata["image/png"], data["image/png"]  # bytes in plotnine 0.15.3
    for down, across in (
        pixels(BytesIO(png if isinstance(png, bytes) else b64decode(png))).shape[:2],
        pixels("a.png").shape[:2],
        (shown["height"], shown["width"]),
    ):
        assert across / down == pytest.approx(np.divide(*inches(both)), rel=0.01)
        assert across > 800
    assert tuple(inches(both & SIZE)) == (6, 3)


def test_drawing_twice_gives_the_same_picture():
    both = A | B
    first, second = drawn(both), drawn(both)
    assert first is not second
    np.testing.assert_array_equal(first.canvas.buffer_rgba(), second.canvas.buffer_rgba())


@pytest.mark.parametrize(
    "make", [lambda: A | B, lambda: composition.Beside([A, B]), lambda: (PLAIN | PLAIN) / A]
)
def test_a_composition_that_was_drawn_is_saved_like_a_new_one(make):
    used = make()
    drawn(used)
    old, new = (
        op.save(plot, f"{i}.png", height=90, dpi=60) for i, plot in enumerate((used, make()))
    )
    assert old.read_bytes() == new.read_bytes()


@pytest.mark.parametrize("plot", [B + labs(title="$\\dleta$"), B | (B + labs(title="$\\dleta$"))])
def test_show_hands_pyplot_the_finished_figure(plot, monkeypatch):
    shown = []
    monkeypatch.setattr(plt, "show", lambda: shown.append(plt.gcf()))
    figure = plot.draw(show=True)
    plt.close(figure)
    assert shown == [figure]
    assert "$\\dleta$" in words(figure)
    with pytest.raises(op.InputError):
        (plot + op.mathtext()).draw(show=True)
    assert shown == [figure]
