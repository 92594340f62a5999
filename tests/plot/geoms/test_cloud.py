import numpy as np
import pandas as pd
from matplotlib.collections import PathCollection

import ordplot as op
from tests.artists import drawn, labels


def test_columns_that_are_points_are_drawn_in_a_panel_that_has_no_labels_yet():
    answers = pd.DataFrame({"pet": list("aaabbbcc"), "home": list("xxyyyxxy")})
    fit = op.mca(answers)
    ax = drawn(op.biplot(fit)).axes[0]
    clouds = [artist for artist in ax.collections if isinstance(artist, PathCollection)]
    np.testing.assert_allclose(clouds[-1].get_offsets(), fit.col_coords.iloc[:, :2], atol=1e-9)
    assert len(labels(ax)) == 5
