import numpy as np
import pandas as pd
import pytest
from plotnine import aes, element_rect, geom_point, geom_raster, ggplot, scale_fill_identity, theme

import ordplot as op
from tests.support import noise
from tests.viewers import ghostscript, pixels

RED, BLUE = (255, 0, 0), (0, 0, 255)


def share(image, color):
    return np.mean(np.abs(image - color).max(axis=2) < 60)


@pytest.mark.parametrize("points_first", [False, True])
@pytest.mark.parametrize(("n", "raster"), [(6000, False), (100, True)])
def test_a_rasterised_layer_hides_only_what_its_marks_cover(n, raster, points_first):
    layers = [
        op.stat_rows_ellipse(geom="path", color="red", size=2, level=0.99),
        op.geom_rows_point(color="blue", size=0.6, raster=raster),
    ]
    plot = op.ggbiplot(op.pca(noise(n, 2))) + (layers[::-1] if points_first else layers)
    eps = ghostscript(op.save(plot, "a.eps", width=100), dpi=300)
    png = pixels(op.save(plot, "a.png", width=100))
    for color in (RED, BLUE):
        assert share(eps, color) == pytest.approx(share(png, color), rel=0.2)


def test_plotnines_save_also_leaves_the_holes_open():
    plot = op.ggbiplot(op.pca(noise(100, 2))) + op.geom_rows_point(raster=True)
    (plot + theme(panel_background=element_rect(fill="red"))).save("a.eps", verbose=False)
    assert share(ghostscript("a.eps"), RED) > 0.4


def test_an_image_is_upright_and_its_white_is_not_a_hole():
    cells = pd.DataFrame({"x": [0, 1, 0, 1], "y": [0, 0, 1, 1], "fill": ["white"] * 3 + ["blue"]})
    plot = ggplot(cells, aes("x", "y", fill="fill")) + geom_raster(show_legend=False)
    plot += scale_fill_identity()
    image = ghostscript(op.save(plot + theme(panel_background=element_rect(fill="red")), "a.eps"))
    assert share(image, RED) < 0.2
    down, across = np.argwhere((image == BLUE).all(axis=2)).mean(axis=0) / image.shape[:2]
    assert down < 0.4 < 0.6 < across


def test_faint_rasterised_points_still_add_up():
    pile = pd.DataFrame({"x": np.zeros(60), "y": 0})
    plot = ggplot(pile, aes("x", "y")) + geom_point(color="blue", alpha=0.1, size=20, raster=True)
    assert share(ghostscript(op.save(plot, "a.eps", width=60)), BLUE) > 0.01


def test_rasterised_marks_have_no_white_halo():
    plot = op.ggbiplot(op.pca(noise(6000, 2))) + op.geom_rows_point(color="blue", size=0.5)
    plot += theme(panel_background=element_rect(fill="red"))
    image = ghostscript(op.save(plot, "a.eps", width=100, height=100), dpi=300)
    assert share(image[300:-400, 400:-300], (255, 255, 255)) < 0.005


@pytest.mark.parametrize(("alpha", "expected"), [(1, RED), (0.5, (255, 128, 128))])
def test_a_vector_mark_has_the_colour_that_it_would_have_on_white(alpha, expected):
    dot = geom_point(color="red", alpha=alpha, size=30, stroke=0)
    plot = ggplot(pd.DataFrame({"x": [0], "y": [0]}), aes("x", "y")) + dot
    assert share(ghostscript(op.save(plot, "a.eps", width=60)), expected) > 0.02
