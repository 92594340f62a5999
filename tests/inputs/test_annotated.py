"""AnnData and biom.Table as tables."""

import numpy as np
import pandas as pd
import pytest
from scipy import sparse

import ordplot as op
from ordplot.inputs.door import as_table
from tests.annotated import COUNTS, OBS, VAR, anndata, as_anndata, as_biom, write_h5ad

FITS = {
    "pca": lambda x: op.pca(x, 2),
    "svd": lambda x: op.svd(x, 2),
    "ca": op.ca,
    "lra": op.lra,
    "fa": lambda x: op.fa(x, 1),
    "cmds": lambda x: op.cmds(x, metric="bray"),
    "no metric": op.cmds,
    "gower": lambda x: op.cmds(x, metric="gower"),
    "columns": lambda x: op.pca(x, 2, columns=["d", "a", "c"]),
    "transform": lambda x: op.pca(op.transform(x, "hellinger")),
    "new rows": lambda x: op.ca(COUNTS).supplement_rows(x),
    "second set": lambda x: op.cancor(np.log(COUNTS).add_prefix("log")[["loga", "logb"]], x),
}


@pytest.fixture(params=["dense", "sparse", "view", "backed", "backed view", "biom"])
def table(request, tmp_path):
    if request.param == "biom":
        return as_biom()
    adata = as_anndata(dense=request.param == "dense")
    if "backed" in request.param:
        adata = anndata.read_h5ad(write_h5ad(tmp_path / "x", adata), backed="r")
    return adata[:, list(COUNTS)] if "view" in request.param else adata


@pytest.mark.filterwarnings("ignore::ordplot.OrdinationWarning")
@pytest.mark.parametrize("name", FITS)
def test_fits_are_those_of_the_counts(name, table):
    fit, expected = FITS[name](table), FITS[name](COUNTS)
    np.testing.assert_allclose(fit.row_coords, expected.row_coords, atol=1e-6)
    assert fit.rows.index.tolist() == expected.rows.index.tolist()


def test_annotations_of_both_sides_serve_models_and_are_saved(table, tmp_path):
    frame = COUNTS.join(OBS)
    for method, model in ((op.rda, "pH"), (op.cca, "soil"), (op.lda, "soil")):
        op.write_fit(method(table, model), tmp_path / "fit")
        fit, expected = op.read_fit(tmp_path / "fit"), method(frame, model, columns=list(COUNTS))
        np.testing.assert_allclose(fit.row_coords, expected.row_coords, atol=1e-9)
        assert fit.rows["pH"].tolist() == OBS["pH"].tolist()
        assert fit.cols["phylum"].tolist()[:5] == VAR["phylum"].tolist()


def test_permanova_finds_its_terms_among_the_annotations(table):
    found = op.permanova(table, "soil", metric="bray", permutations=19)
    expected = op.permanova(COUNTS.join(OBS["soil"]), "soil", metric="bray", permutations=19)
    assert str(found) == str(expected)


def test_annotations_serve_as_the_data_of_another_table(table):
    fit = op.rda(COUNTS, "pH", data=table)
    np.testing.assert_allclose(fit.row_coords, op.rda(COUNTS, OBS[["pH"]]).row_coords)


def test_sparse_values_stay_sparse():
    for x in (as_anndata(), as_biom(), COUNTS.astype(pd.SparseDtype(float, 0))):
        assert sparse.issparse(as_table(x, keep_sparse=True).raw)


def test_stored_coordinates_are_wrapped():
    from sklearn.decomposition import PCA

    adata, model = as_anndata(), PCA(2).fit(COUNTS)
    adata.obsm["X_pca"], adata.varm["PCs"] = model.transform(COUNTS), model.components_.T
    adata.obsm["X_umap"] = COUNTS.to_numpy()[:, :2]
    adata.uns["pca"] = dict(
        variance=model.explained_variance_, variance_ratio=model.explained_variance_ratio_
    )
    fit = op.as_ordination(adata)
    np.testing.assert_allclose(fit.explained, model.explained_variance_ratio_)
    np.testing.assert_allclose(fit.inertia, op.pca(COUNTS, 2).inertia)
    np.testing.assert_allclose(fit.col_coords, model.components_.T)
    assert fit.cols["phylum"].tolist() == VAR["phylum"].tolist()
    umap = op.as_ordination(adata, key="umap")
    assert umap.rows["UMAP2"].tolist() == COUNTS["b"].tolist()
    assert umap.rows["pH"].tolist() == OBS["pH"].tolist()
    with pytest.raises(op.InputError, match="no 'tsne' in obsm"):
        op.as_ordination(adata, key="tsne")


def test_a_dissimilarity_converts_to_scikit_bio():
    assert op.to_skbio(op.dissimilarity([3, 4, 5], list("abc")))["c", "a"] == 4
    with pytest.raises(op.InputError, match="missing pairs"):
        op.to_skbio(op.dissimilarity([3, np.nan, 5]))


def test_a_text_column_in_obsm_is_an_annotation():
    from anndata import AnnData

    cells = AnnData(np.eye(3))
    places = {"x": [0.0, 1, 5], "region": list("aab"), "y": [2.0, 4, 3]}
    cells.obsm["spatial"] = pd.DataFrame(places, cells.obs_names)
    fit = op.as_ordination(cells)
    assert fit.row_coords.to_numpy().tolist() == [[0, 2], [1, 4], [5, 3]]
    assert list(fit.rows["region"]) == places["region"]
    cells.obsm["spatial"] = cells.obsm["spatial"][["region"]]
    with pytest.raises(op.InputError, match="no numeric column"):
        op.as_ordination(cells)
