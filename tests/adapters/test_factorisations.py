"""PLS, sparse PCA, NMF and k-means keep scikit-learn's scores and loadings."""

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from scipy import sparse
from sklearn.cluster import KMeans
from sklearn.cross_decomposition import PLSRegression
from sklearn.decomposition import NMF, MiniBatchNMF, SparsePCA
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import MinMaxScaler, StandardScaler

import ordplot as op
from tests.support import load

TABLE = load("diabetes")
OLD, NEW = TABLE[::2], TABLE[1::2]
X, NEW_X = OLD.drop(columns="group"), NEW.drop(columns="group")
Y = pd.get_dummies(OLD["group"]).astype(float)
MODELS = {
    "pls": lambda: PLSRegression(3),
    "unscaled pls": lambda: PLSRegression(2, scale=False),
    "pls after a scaler": lambda: make_pipeline(StandardScaler(), PLSRegression(2)),
    "sparse pca": lambda: make_pipeline(StandardScaler(), SparsePCA(2, alpha=2, random_state=0)),
    "nmf": lambda: NMF(2, init="nndsvda", tol=1e-2, alpha_W=0.1, l1_ratio=0.5, random_state=0),
}


@pytest.mark.parametrize("name", MODELS)
def test_old_and_new_rows_lie_where_transform_puts_them_after_saving(name):
    model = MODELS[name]().fit(X, Y)
    fit = op.read_fit(op.write_fit(op.as_ordination(model, OLD), "fit.ordplot"))
    expected = np.vstack([model.transform(X), model.transform(NEW_X)])
    assert_allclose(fit.supplement_rows(NEW).row_coords, expected, atol=1e-7)
    last = model[-1] if hasattr(model, "steps") else model
    loadings = last.x_loadings_ if "pls" in name else last.components_.T
    assert_allclose(fit.col_coords, loadings)
    assert list(fit.cols.index) == list(X) and list(fit.rows["group"]) == list(OLD["group"])


def test_pls_shares_and_cos2_are_what_regression_on_the_scores_explains():
    model = PLSRegression(2).fit(X, Y)
    fit = op.as_ordination(model, OLD)
    z = ((X - X.mean()) / X.std()).to_numpy()
    for k in (1, 2):
        residuals = np.linalg.lstsq(model.x_scores_[:, :k], z)[1]
        assert fit.explained[:k].sum() == pytest.approx(1 - residuals.sum() / np.sum(z**2))
    cos2 = op.quality(fit).query("side == 'cols'")["cos2"]
    assert_allclose(cos2, 1 - residuals / np.sum(z**2, axis=0))


def test_pls_refuses_other_data_than_it_was_fitted_to():
    with pytest.raises(op.InputError, match="not the data"):
        op.as_ordination(PLSRegression(2).fit(X, Y), TABLE[: len(X)])


@pytest.mark.filterwarnings("ignore::sklearn.exceptions.ConvergenceWarning")
@pytest.mark.parametrize("kind", [NMF, MiniBatchNMF])
def test_nmf_takes_a_sparse_table_in_single_precision_and_refuses_negative_rows(kind):
    x = sparse.csr_matrix(load("dune").to_numpy("float32"))
    model = kind(3, init="nndsvda", random_state=0).fit(x)
    fit = op.as_ordination(model, x)
    assert_allclose(fit.row_coords, model.transform(x), atol=1e-3)
    assert fit.explained is None
    with pytest.raises(op.InputError, match=r"[Nn]egative"):
        fit.supplement_rows(-x[:2])


@pytest.mark.parametrize("scaler", [StandardScaler, MinMaxScaler])
def test_kmeans_rows_times_columns_are_the_centres_of_the_rows_clusters(scaler):
    model = make_pipeline(scaler(), KMeans(3, n_init=1, random_state=0)).fit(X)
    fit = op.as_ordination(model, OLD).supplement_rows(NEW)
    labels = np.concatenate([model[-1].labels_, model.predict(NEW_X)])
    assert list(fit.rows["cluster"]) == list(labels)
    assert_allclose(fit.row_coords @ fit.col_coords.T, model[-1].cluster_centers_[labels])


def test_a_report_does_not_test_clusters_on_the_data_that_made_them():
    fit = op.as_ordination(KMeans(3, n_init=1, random_state=0).fit(X), OLD)
    fit = op.read_fit(op.write_fit(fit, "fit.ordplot"))
    page = op.report(fit, "a.html", stability=False).read_text()
    assert "K-means" in page and "PERMANOVA" not in page
