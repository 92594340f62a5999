import numpy as np
import pandas as pd
import pytest

import ordplot as op
from ordplot.remedies import Option, message_of
from tests.artists import drawn, labels, words
from tests.support import noise


def table():
    """Make four variables from uncorrelated parts z of equal length."""
    z = np.linalg.qr(noise(30, 4) - noise(30, 4).mean(axis=0))[0].T
    columns = {
        "large": 10 * z[0] + 2 * z[2],
        "twin": 10 * z[0] - 2 * z[2],
        "second": 5 * z[1] + z[3],
        "exact": 0.1 * z[0],
    }
    return pd.DataFrame(columns)


# The axes are z[0] and nearly z[1], so "exact" lies in the plane but adds almost nothing to it.
@pytest.mark.parametrize(
    ("by", "named", "rule"),
    [
        ("contribution", {"large", "twin"}, "contribution"),
        ("cos2", {"exact", "second"}, "cos²"),
        ("price", {"exact", "twin"}, "price"),
    ],
)
def test_by_ranks_the_columns(by, named, rule):
    fit = op.pca(table()).assign_cols(price=[1, 3, 2, 4])
    figure = drawn(op.biplot(fit, by=by, top=2))
    assert {text.get_text() for text in labels(figure.axes[0])} == named
    assert any(rule in text for text in words(figure))


def test_by_ranks_the_variables_of_a_monoplot():
    ax = drawn(op.monoplot(table().cov(), by="cos2", top=2)).axes[0]
    assert {text.get_text() for text in labels(ax)} == {"exact", "second"}


def test_an_unknown_ranking_is_named_as_an_option():
    with pytest.raises(op.InputError) as error:
        op.biplot(op.pca(table()), by="prize")
    assert message_of(error.value).remedies == [Option("by", "prize")]
