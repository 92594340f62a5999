import ordplot as op


def test_the_theme_takes_its_size_and_its_font():
    theme = op.theme_biplot(20, "DejaVu Serif")
    assert theme.getp(("text", "size")) == 20
    assert theme.getp(("plot_caption", "size")) == 15
    assert theme.getp(("text", "family")) == "DejaVu Serif"
