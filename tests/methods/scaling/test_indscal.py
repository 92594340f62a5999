"""Individual differences scaling, against R's smacof and against sources that are made to order."""

from functools import cache

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from scipy.optimize import approx_fprime
from scipy.spatial.distance import pdist, squareform

import ordplot as op
from ordplot.numerics import stretched
from ordplot.numerics.disparities import Level
from ordplot.ordination.ordination import core_of
from tests import legibility
from tests.support import R2, assert_same_axes, load, noise, published_path

LEVELS = ["ratio", "interval", "ordinal"]
SPACE = noise(12, 2) * [1.5, 1]
WEIGHTS = np.array([[1, 0.3], [0.9, 0.6], [0.7, 0.7], [0.5, 1], [0.2, 1.1]])
LABELS = list("abcdefghijkl")


def judges(error=0.0, gaps=0.0, answer=lambda d: d):
    rng, made = np.random.default_rng(1), {}
    for s, weights in enumerate(WEIGHTS):
        d = answer(pdist(SPACE * weights)) * np.exp(error * rng.normal(size=66)) * 10**s
        made[f"J{s}"] = op.dissimilarity(np.where(rng.random(66) < gaps, np.nan, d), LABELS)
    return made


@cache
def noisy():
    return op.indscal(judges(0.15, 0.1))


def listed():
    return core_of(noisy()).model.sources.to_frame()


@cache
def helm(level="ratio"):
    return op.indscal(pd.read_csv(published_path("helm_colours.csv")), level=level)


@pytest.mark.parametrize("level", LEVELS)
def test_helms_stress_is_rs(level):
    assert helm(level).details["stress"] == pytest.approx(R2["indscal_helm"][level], abs=1e-5)


def test_helms_weights_are_rs_but_for_the_size_of_each_axis():
    theirs = pd.DataFrame(R2["indscal_helm"]["ratio_weights"]).T
    ours = helm().details["source_weights"].loc[theirs.index]
    assert_allclose(ours, theirs / np.sqrt((theirs**2).mean()), atol=0.005)


@pytest.mark.parametrize(
    ("level", "answer", "within"),
    [("ratio", np.abs, 1e-4), ("interval", lambda d: d + 3, 1e-4), ("ordinal", np.exp, 0.05)],
)
def test_known_weights_and_axes_are_recovered_despite_missing_pairs(level, answer, within):
    fit = op.indscal(judges(gaps=0.15, answer=answer), level=level)
    weights, x = fit.details["source_weights"].to_numpy(), fit.row_coords.to_numpy()
    order = np.argsort(-abs(np.corrcoef(SPACE[:, 0], x.T)[0, 1:]))
    assert_same_axes((x / x.std(0))[:, order], (SPACE - SPACE.mean(0)) / SPACE.std(0), 2 * within)
    spreads = weights[:, order] * x.std(0)[order], WEIGHTS * SPACE.std(0)
    assert_allclose(*(np.arctan2(*spread.T) for spread in spreads), atol=within)


@pytest.mark.parametrize("compiled_from", [0, 10**9])
@pytest.mark.parametrize("level", LEVELS)
def test_gradients_match_finite_differences(level, compiled_from, monkeypatch):
    monkeypatch.setattr(stretched, "_COMPILED_FROM", compiled_from)
    stress = stretched.StretchedStress(core_of(noisy()).model.sources.values, Level(level))
    both = np.vstack([SPACE + 0.3 * noise(12, 2, 5), WEIGHTS])
    slopes = approx_fprime(both.ravel(), lambda v: stress(*np.split(v.reshape(-1, 2), [12]))[0])
    assert_allclose(np.vstack(stress(both[:12], both[12:])[1:]).ravel(), slopes, atol=1e-4)


def test_every_measure_is_of_each_sources_own_map():
    fit, squares, counts = noisy(), {}, []
    pairs = op.shepard(fit.negate(1))
    for name, given in judges(0.15, 0.1).items():
        delta, d = (
            given.condensed(),
            pdist(fit.row_coords * fit.details["source_weights"].loc[name]),
        )
        known = ~np.isnan(delta)
        own = pairs[pairs["source"] == name]
        assert_allclose(own[["dissimilarity", "distance"]].T, [delta[known], d[known]])
        squares[name] = np.nan_to_num((delta / np.sqrt(np.nanmean(delta**2)) - d) ** 2)
        counts.append(known.sum())
    squares = pd.DataFrame(squares)
    assert_allclose(fit.details["source_stress"], np.sqrt(squares.sum() / counts), rtol=1e-5)
    total, found = squares.sum().sum(), op.goodness(fit)
    stresses = [fit.details["stress"], found["stress1"], pairs.attrs["stress"]]
    assert_allclose(stresses, np.sqrt(total / sum(counts)), rtol=1e-6)
    assert found["raw_stress"] == pytest.approx(total / 2)
    shares = 50 * squareform(squares.sum(axis=1)).sum(axis=1) / total
    assert_allclose(op.stress_per_point(fit), shares, rtol=1e-3)
    one_axis = op.indscal(judges(0.15, 0.1), 1).details["stress"]
    assert_allclose(op.stress_by_dimension(fit, 2)["stress1"], [one_axis, stresses[0]])


@pytest.mark.parametrize(
    "arranged",
    [
        lambda x: x.dropna().sample(frac=1, random_state=0),
        lambda x: x[["first", "second", "value", "source"]].rename(columns={"source": "who"}),
        lambda x: x[["first", "second", "source", "value"]].rename(columns={"source": "who"}),
        lambda x: x.set_index("source"),
    ],
)
def test_a_list_of_pairs_is_the_same_sources(arranged):
    fit = op.indscal(arranged(listed()))
    assert_allclose(fit.row_coords.loc[LABELS], noisy().row_coords, atol=1e-4)


def test_an_object_that_a_source_lacks_is_reported():
    sources = judges() | {"J0": judges()["J0"].to_frame().iloc[:0:-1, :0:-1]}
    with pytest.warns(op.OrdinationWarning, match="'J0' lacks 'a'"):
        assert op.indscal(sources).details["stress"] < 1e-4


@pytest.mark.parametrize(
    ("sources", "message"),
    [
        ({"a": pdist(SPACE)}, "At least 2 sources"),
        ([pdist(SPACE)] * 2, "does not name its sources"),
        ({"a": pdist(SPACE), "b": pdist(SPACE[1:])}, "Label the objects"),
        ({"a": pdist(SPACE), "b": -pdist(SPACE)}, "Source 'b'.*negative"),
        ({"a": pdist(SPACE), "b": np.zeros(66)}, "Too few.*'b'"),
        (pd.DataFrame(np.ones((9, 4))), "Call that column 'source'"),
    ],
)
def test_bad_sources_are_refused(sources, message):
    with pytest.raises(op.InputError, match=message):
        op.indscal(sources)


def test_sources_that_agree_do_not_fix_the_axes():
    with pytest.warns(op.OrdinationWarning, match="arbitrary"):
        op.indscal({"a": pdist(SPACE), "b": 2 * pdist(SPACE)})


def test_rotating_says_what_it_costs_and_a_quarter_turn_is_free():
    fit = op.indscal(judges())
    with pytest.warns(op.OrdinationWarning, match=r"would be 0\.[12]\d+ in place of 0\.0000"):
        fit.rotate(45)
    assert_allclose(abs(fit.rotate(90).row_coords), abs(fit.row_coords.iloc[:, ::-1]))


def test_the_default_figure_can_be_read_in_one_column():
    figure = legibility.saved(op.autoplot(helm()), width="single")
    assert not legibility.faults(figure)
    assert len(legibility.names(figure)) == 10
    named = [text.get_text() for text in figure.axes[-1].get_yticklabels()]
    assert set(named[-2:]) == {"CD3", "CD4"}  # those who see least of red against green


def test_long_names_put_the_weights_below_the_space():
    names = [f"Product {label}" for label in LABELS]
    fit = op.indscal({f"Assessor {s}": op.dissimilarity(d, names) for s, d in judges().items()})
    figure = legibility.saved(op.autoplot(fit), width="single")
    assert sorted(legibility.names(figure)) == names and not legibility.faults(figure)


def test_the_report_and_the_saved_fit_keep_the_sources(tmp_path):
    op.write_fit(noisy(), tmp_path / "fit.ordplot")
    fit = op.read_fit(tmp_path / "fit.ordplot")
    pd.testing.assert_frame_equal(op.shepard(fit), op.shepard(noisy()))
    op.report(fit, tmp_path / "page.html")
    page = (tmp_path / "page.html").read_text(encoding="utf-8")
    assert all(words in page for words in ("from 5 sources", "Source weights", "op.indscal(pairs"))
    assert "mirrored freely" not in page and "did not give the same" not in page


def test_the_default_escapes_minima_in_which_fresh_starts_are_caught():
    table = load("pyrifos")[:36]
    sources = {name: op.distances(table, name) for name in ("bray", "euclidean", "manhattan")}
    found, other = (op.indscal(sources, seed=seed, progress=False) for seed in (0, 1))
    stresses = found.details["start_stresses"]
    assert found.details["stress"] < stresses[:10].min() - 0.001
    assert not np.allclose(stresses, other.details["start_stresses"])
