"""A wrapped map is judged against the dissimilarities that it was made from."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.spatial.distance import pdist, squareform
from sklearn import manifold
from sklearn.base import BaseEstimator, TransformerMixin
from sklearn.neighbors import KNeighborsClassifier, KNeighborsTransformer
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import StandardScaler

import ordplot as op
from ordplot.ordination.ordination import core_of
from tests.support import ARRESTS, load


def seen(fit):
    return core_of(fit).model.dissimilarity.condensed()


@pytest.mark.skipif(not hasattr(manifold, "ClassicalMDS"), reason="needs scikit-learn 1.8")
def test_classical_scaling_keeps_its_metric_and_its_shares():
    dune = load("dune")
    model = manifold.ClassicalMDS(metric="cityblock").fit(dune)
    for data in (dune, None):
        fit = op.as_ordination(model, data)
        assert_allclose(seen(fit), pdist(dune, "cityblock"))
        assert_allclose(fit.explained, op.cmds(dune, 2, metric="manhattan").explained)


@pytest.mark.parametrize("metric", ["cosine", "precomputed"])
def test_opentsne_keeps_its_metric(metric):
    from openTSNE import TSNE

    x = load("dune").to_numpy(float)
    expected = pdist(x, "cosine")
    x = squareform(expected) if metric == "precomputed" else x
    options = {"n_iter": 5, "early_exaggeration_iter": 5, "initialization": "random"}
    embedding = TSNE(perplexity=4, metric=metric, negative_gradient_method="bh", **options).fit(x)
    assert_allclose(seen(op.as_ordination(embedding, x)), expected)


def test_an_unknown_estimator_keeps_its_metric():
    class Map:
        metric, embedding_ = "manhattan", np.arange(40.0).reshape(20, 2) % 7

    assert_allclose(seen(op.as_ordination(Map(), load("dune"))), pdist(load("dune"), "cityblock"))


class UMAP(TransformerMixin, BaseEstimator):
    """Has the attributes of umap-learn's estimator that the adapter reads."""

    def __init__(self, metric="euclidean"):
        self.metric = metric

    def fit(self, x, y=None):
        self.embedding_ = self.transform(x)
        return self

    def transform(self, x):
        return np.asarray(x)[:, :2] + np.asarray(x)[:, 2:4]


@pytest.mark.parametrize("last", [[], [KNeighborsClassifier()]])
def test_a_umap_in_a_pipeline_is_judged_on_its_own_input_and_places_new_rows(last):
    table = load("diabetes")
    x = table.drop(columns="group")
    model = make_pipeline(StandardScaler(), UMAP("taxicab"), *last).fit(x, table["group"])
    fit = op.as_ordination(model, table)
    assert_allclose(seen(fit), pdist(model[0].transform(x), "cityblock"))
    assert_allclose(fit.supplement_rows(table[:3]).row_coords[-3:], model[1].embedding_[:3])


@pytest.mark.parametrize(
    "model",
    [
        UMAP("poincare"),
        make_pipeline(StandardScaler(), UMAP("ll_dirichlet")),
        manifold.Isomap(n_neighbors=20, metric="nan_euclidean"),
        make_pipeline(
            KNeighborsTransformer(n_neighbors=30),
            manifold.Isomap(n_neighbors=20, metric="precomputed"),
        ),
    ],
)
def test_a_map_whose_metric_is_unknown_is_kept_and_not_judged(model):
    table = load("us_arrests")
    model.fit(table[ARRESTS])
    with pytest.warns(op.OrdinationWarning, match="no measures of its fit"):
        fit = op.as_ordination(model, table)
    assert_allclose(fit.row_coords, (model[-1] if hasattr(model, "steps") else model).embedding_)
    assert fit.rows.loc["Texas", "region"] == "South"
    with pytest.raises(op.InputError, match="no dissimilarities"):
        op.goodness(fit)
    assert op.goodness(op.as_ordination(model, table, metric="euclidean"))["trustworthiness"] > 0.5
