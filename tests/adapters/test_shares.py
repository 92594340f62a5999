"""A wrapped fit has the percentages of the scores that it shows, or none."""

import anndata
import numpy as np
import pytest
from numpy.testing import assert_allclose
from sklearn.decomposition import PCA, KernelPCA, TruncatedSVD
from sklearn.discriminant_analysis import LinearDiscriminantAnalysis
from sklearn.metrics.pairwise import sigmoid_kernel
from sklearn.preprocessing import KernelCenterer

import ordplot as op
from tests.support import load

DUNE = load("dune").to_numpy("float32")


def store(adata, model, key=None):
    """Keep a PCA where scanpy does."""
    scores, loadings, facts = ("X_pca", "PCs", "pca") if key is None else [key] * 3
    adata.obsm[scores] = model.fit_transform(adata.X)
    adata.varm[loadings] = model.components_.T
    adata.uns[facts] = {
        "variance": model.explained_variance_,
        "variance_ratio": model.explained_variance_ratio_,
    }
    return model


@pytest.mark.parametrize("key", [None, "second", "X_pca_2"])
@pytest.mark.parametrize("kind", [PCA, TruncatedSVD])
def test_a_stored_pca_has_the_shares_under_its_own_key(kind, key):
    adata = anndata.AnnData(DUNE)
    store(adata, PCA(4, whiten=True))
    model = store(adata, kind(3), key)
    fit = op.as_ordination(adata, key=key)
    assert_allclose(fit.explained, model.explained_variance_ratio_, rtol=1e-5)
    assert_allclose(fit.col_coords, model.components_.T)


def test_a_subset_keeps_its_loadings_and_loses_its_shares():
    adata = anndata.AnnData(DUNE)
    model = store(adata, PCA(3))
    with pytest.warns(op.OrdinationWarning, match="the percentages are left out"):
        fit = op.as_ordination(adata[1:])
    assert fit.explained is None
    assert_allclose(fit.row_coords, adata.obsm["X_pca"][1:])
    assert_allclose(fit.col_coords, model.components_.T)


def test_scores_that_were_written_over_lose_the_shares_and_the_loadings():
    adata = anndata.AnnData(DUNE)
    store(adata, PCA(3))
    adata.obsm["X_pca"] = PCA(3).fit_transform(np.sqrt(DUNE))
    with pytest.warns(op.OrdinationWarning, match="percentages and loadings are left out"):
        fit = op.as_ordination(adata)
    assert fit.explained is None and fit.cols.empty


@pytest.mark.parametrize("precomputed", [False, True])
def test_an_indefinite_kernel_has_shares_of_its_positive_eigenvalues(precomputed):
    x = np.random.default_rng(0).normal(size=(40, 4))
    kernel = sigmoid_kernel(x, gamma=2)
    values = np.linalg.eigvalsh(KernelCenterer().fit_transform(kernel))[::-1]
    if precomputed:
        model = KernelPCA(4, kernel="precomputed").fit(kernel)
    else:
        model = KernelPCA(4, kernel="sigmoid", gamma=2).fit(x)
    assert_allclose(op.as_ordination(model).explained, values[:4] / values[values > 0].sum())


@pytest.mark.parametrize("shrinkage", [0.5, "auto"])
@pytest.mark.parametrize("n_axes", [1, 2])
def test_a_shrunken_lda_has_shares_of_the_variance_between_groups(shrinkage, n_axes):
    table = load("diabetes")
    x, groups = table.drop(columns="group"), table["group"]
    model = LinearDiscriminantAnalysis("eigen", shrinkage, n_components=n_axes).fit(x, groups)
    means = (x.groupby(groups, observed=True).transform("mean") - x.mean()).to_numpy()
    between = np.sum((means @ model.scalings_[:, :n_axes]) ** 2, axis=0)
    total = np.trace(np.linalg.solve(model.covariance_, means.T @ means))
    assert_allclose(op.as_ordination(model, table).explained, between / total)
