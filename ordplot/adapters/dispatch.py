"""This module finds the adapter for another library's result."""

from collections.abc import Callable
from functools import singledispatch
from typing import Any

import numpy as np
import pandas as pd

from ordplot.adapters import anndata, linalg, prince, skbio, sklearn
from ordplot.adapters.coordinates import from_coordinates
from ordplot.errors import InputError
from ordplot.inputs.annotated import kind_of
from ordplot.inputs.foreign import is_frame
from ordplot.inputs.hints import Fitted, MatrixLike
from ordplot.inputs.proximities import MetricName
from ordplot.ordination.ordination import Ordination
from ordplot.ordination.recipe.recording import adapter
from ordplot.remedies import Option

# By package and class name, so that no library is imported just to be recognised.
_ADAPTERS: dict[tuple[str, str], Callable[[Any, Any, MetricName], Ordination]] = {
    **{("sklearn", name): sklearn.wrap for name in (*sklearn.ESTIMATORS, "Pipeline")},
    ("prince", "PCA"): prince.of_pca,
    ("prince", "CA"): prince.of_ca,
    ("prince", "MCA"): prince.of_mca,
    ("skbio", "OrdinationResults"): skbio.from_skbio,
    ("openTSNE", "TSNEEmbedding"): sklearn.of_opentsne,
}


@adapter
@singledispatch
def as_ordination(
    model: Fitted,
    data: MatrixLike | None = None,
    *,
    metric: MetricName = None,
    key: str | None = None,
) -> Ordination:
    """Wrap another library's fitted result, without refitting it.

    ================  ========================================================================
    scikit-learn      ``PCA``, ``TruncatedSVD``, ``KernelPCA``, ``FactorAnalysis``,
                      ``LinearDiscriminantAnalysis``, ``PLSRegression``, ``SparsePCA``, ``NMF``,
                      ``KMeans``, ``MDS``, ``ClassicalMDS``, ``Isomap`` and ``TSNE``, alone or in
                      a ``Pipeline``
    umap-learn        ``UMAP``, alone or in a ``Pipeline``
    openTSNE          an embedding
    scikit-bio        ``OrdinationResults``
    anndata           the PCA, UMAP or other coordinates stored in an ``AnnData``
    prince            ``PCA``, ``CA`` and ``MCA``
    NumPy, SciPy      what ``svd`` and ``eigh`` return
    anything else     a frame or array of coordinates, or an object with ``embedding_``
    ================  ========================================================================

    Linear decompositions get ordplot's conventions: signs by rule, principal rows whether or not
    the model whitens, and percentages of the whole trace. Maps keep their coordinates, and so do
    ``PLSRegression``, ``SparsePCA`` and ``NMF``. ``KMeans`` has an axis for each cluster: the rows
    are 0 or 1 for membership, and the columns are the centres.

    The percentages stored in an ``AnnData`` are used only if the stored variances are those of the
    scores. A map whose metric cannot be computed here is kept, without measures of its fit. Both
    cases give a warning.

    Add a type with ``@op.as_ordination.register(Type)`` on a function ``(model, data=None)`` that
    returns `from_coordinates` or any other Ordination.

    Parameters
    ----------
    model
    data : table or Dissimilarity, optional
        What the model was fitted to, before any pipeline steps. It gives the labels and
        annotations, and the dissimilarities for `goodness` and Shepard plots. A model that keeps
        no scores needs it.
    metric : str, optional
        For a map: how to measure `data`, if the model does not say. By default Euclidean.
    key : str, optional
        For an ``AnnData``: which of its ``obsm``, such as ``"umap"``. By default its PCA, or else
        its UMAP.

    Returns
    -------
    Ordination

    Examples
    --------
    >>> from sklearn.decomposition import PCA
    >>> table = op.datasets.load("dune")
    >>> op.as_ordination(PCA(2, whiten=True).fit(table), table).explained.round(3).tolist()
    [0.295, 0.216]
    """
    if kind_of(model) == "anndata":
        return anndata.of_anndata(model, data, metric, key)
    if key is not None:
        raise InputError(
            Option("key"), " chooses among the coordinates of an AnnData. Leave it out."
        )
    if isinstance(model, Ordination):
        return model
    for kind in _lineage(model):
        if kind in _ADAPTERS:
            return _ADAPTERS[kind](model, data, metric)
    if isinstance(model, tuple):
        adapter = linalg.adapter_of(model)
        if adapter is not None:
            return adapter(model, data)
    if hasattr(model, "embedding_"):
        return sklearn.of_embedding(model, data, metric)
    if isinstance(model, np.ndarray | pd.Series | list) or is_frame(model):
        return from_coordinates(model, data=data, metric=metric)
    raise InputError(
        f"There is no adapter for {type(model).__name__}, or it has not been fitted. Give its "
        "coordinates to op.from_coordinates, or add one with op.as_ordination.register."
    )


def _lineage(model: Any) -> list[tuple[str, str]]:
    """List the package and name of each class whose adapter would suit a model, nearest first."""
    kinds = [(kind.__module__.split(".")[0], kind.__name__) for kind in type(model).__mro__]
    package, _ = kinds[0]
    if package == "prince":  # its other methods are subclasses that mean something else
        return kinds[:1]
    return kinds
