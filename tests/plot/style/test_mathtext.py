import pytest
from matplotlib.text import Text
from plotnine import (
    aes,
    annotate,
    facet_wrap,
    geom_label,
    geom_text,
    ggplot,
    labs,
    scale_x_continuous,
    theme_bw,
)
from pypdf import PdfReader

import ordplot as op
from tests.artists import drawn
from tests.support import noise

DELTA = r"$\delta^{13}$C"
FIT = op.pca(noise(6, 3)).assign_rows(g=["$a_1$", "$a_2$"] * 3, tex=r"\beta")


def printed(plot):
    return PdfReader(op.save(plot, "a.pdf")).pages[0].extract_text()


def parsed(plot):
    texts = drawn(plot).findobj(Text)
    return {t.get_text(): t.get_parse_math() for t in texts if "$" in t.get_text()}


def titled(title):
    return op.biplot(FIT) + labs(title=title)


def test_mathtext_reaches_all_text_and_only_when_added():
    plot = op.biplot(FIT, color="g") + facet_wrap("g") + labs(title=DELTA, y="$R^2$")
    plot += scale_x_continuous(breaks=[0], labels=["$x_0$"])
    text = printed(plot + op.mathtext() + theme_bw())
    assert "δ" in text and "$" not in text
    assert parsed(plot) == dict.fromkeys([DELTA, "$R^2$", "$a_1$", "$a_2$", "$x_0$"], False)


def test_each_plot_of_a_composition_has_its_own_setting():
    a, b = titled("$a$"), titled("$b$")
    assert parsed((a + op.mathtext()) | b) == {"$a$": True, "$b$": False}
    assert parsed((a | b) + op.mathtext()) == {"$a$": False, "$b$": True}
    assert parsed((a | b / b) & op.mathtext()) == {"$a$": True, "$b$": True}


def test_a_plain_ggplot_is_saved_with_mathematics_if_it_asks():
    plot = ggplot(FIT.rows, aes("PC1", "PC2")) + labs(title=DELTA)
    assert DELTA in printed(plot)
    assert "δ" in printed(plot + op.mathtext())


@pytest.mark.parametrize(
    "layer",
    [
        geom_text(aes(label="tex"), parse=True),
        geom_label(aes(label="tex"), parse=True),
        annotate("text", x=0, y=0, label=r"\beta", parse=True),
        annotate("label", x=[0, 1], y=[0, 0], label=[r"\beta"] * 2, parse=True),
        op.geom_rows_text(label=r"\beta", parse=True),
        op.geom_rows_text(aes(label="tex"), parse=True),
    ],
)
def test_parse_makes_one_layer_mathematics(layer):
    plot = op.ggbiplot(FIT) + layer + annotate("text", x=1, y=1, label="$5 or $6")
    assert parsed(plot) == {r"$\beta$": True, "$5 or $6": False}


@pytest.mark.parametrize("where", ["title", "color", "x"])
def test_bad_mathematics_is_quoted(where):
    plot = op.biplot(FIT, color="g") + labs(**{where: r"$\dleta$"}) + op.mathtext()
    with pytest.raises(op.InputError, match=r"mathematics in .*dleta.*Unknown symbol"):
        plot.draw()
