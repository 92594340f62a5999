"""The PCA, UMAP or other map that is stored in an AnnData."""

from typing import Any

import numpy as np
import pandas as pd

from ordplot.adapters.coordinates import from_coordinates
from ordplot.adapters.projections import citing
from ordplot.errors import InputError, listing, suggestion
from ordplot.inputs.proximities import MetricName
from ordplot.inputs.table import as_table
from ordplot.ordination.ordination import Ordination, changed, core_of
from ordplot.ordination.side import Side

_TITLES = {"pca": "Principal component analysis", "umap": "UMAP", "tsne": "t-SNE"}


def of_anndata(adata: Any, data: Any, metric: MetricName, key: str | None = None) -> Ordination:
    """The coordinates as they are, with the annotations of both sides."""
    key = _chosen(list(adata.obsm), key)
    name, stored = key.removeprefix("X_"), adata.obsm[key]
    table = as_table(stored, min_rows=1, missing="pairwise", pairwise=True)
    scores, notes = table.raw, table.notes.set_axis(adata.obs_names)
    if metric is not None and data is None:
        data = adata
    fit = from_coordinates(
        pd.DataFrame(scores, adata.obs_names),
        **(_decomposition(adata, scores) if name == "pca" else {}),
        data=data,
        metric=metric,
        title=_TITLES.get(name, name),
        prefix="PC" if name == "pca" else name.upper(),
        has_units=name not in ("umap", "tsne"),
    )
    fit = citing(fit, name) if name in _TITLES else fit
    core = core_of(fit)
    rows = Side().extended(core.rows.blocks[0].described_by(adata.obs).described_by(notes))
    cols = (
        Side().extended(core.cols.blocks[0].described_by(adata.var)) if core.cols.size else Side()
    )
    return changed(fit, rows=rows, cols=cols)


def _chosen(stored: list[str], key: str | None) -> str:
    if not stored:
        raise InputError("This AnnData stores no coordinates in obsm. Fit it with op.pca.")
    wanted = ["X_pca", "X_umap"] if key is None else [key, f"X_{key}"]
    if found := [name for name in wanted if name in stored]:
        return found[0]
    if key is not None:
        raise InputError(f"There is no {key!r} in obsm. {suggestion(key, stored)}")
    if len(stored) > 1:
        raise InputError(f"This AnnData stores {listing(stored)}. Choose one with key=.")
    return stored[0]


def _decomposition(adata: Any, scores: Any) -> dict[str, Any]:
    """What scanpy keeps beside the scores. Without the shares, the total is unknown."""
    facts, k = adata.uns.get("pca", {}), scores.shape[1]
    if "variance" not in facts or "variance_ratio" not in facts:
        return {}
    variance = np.asarray(facts["variance"], dtype=float)[:k]
    inertia = variance * (len(scores) - 1)
    parts = {"inertia": inertia, "total": inertia[0] / float(facts["variance_ratio"][0])}
    if "PCs" in adata.varm:
        loadings = pd.DataFrame(np.asarray(adata.varm["PCs"])[:, :k], adata.var_names)
        parts["cols"] = loadings[loadings.any(axis=1)]  # genes that were masked out are zero
    return parts
