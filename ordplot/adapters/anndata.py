"""This module wraps the PCA, UMAP or other map that is stored in an AnnData."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from ordplot.adapters.coordinates import from_coordinates
from ordplot.adapters.projections import citing, with_model
from ordplot.errors import InputError, listing, suggestion, warn
from ordplot.inputs.door import as_table
from ordplot.inputs.proximities import MetricName
from ordplot.numerics.arrays import Array
from ordplot.ordination.ordination import Ordination, changed, core_of
from ordplot.ordination.side import Side
from ordplot.remedies import Option

_TITLES = {"pca": "Principal component analysis", "umap": "UMAP", "tsne": "t-SNE"}
# Stored results are usually in single precision, and are compared to this relative error.
_TOLERANCE = 1e-4
_MOST_ROWS_CHECKED = 200


def of_anndata(adata: Any, data: Any, metric: MetricName, key: str | None = None) -> Ordination:
    """Wrap the coordinates as they are, with the annotations of the rows and of the variables."""
    key = _chosen(list(adata.obsm), key)
    name = key.removeprefix("X_")
    table = as_table(adata.obsm[key], min_rows=1, missing="pairwise", pairwise=True)
    scores = table.raw
    notes = table.notes.set_axis(adata.obs_names)
    if metric is not None and data is None:
        data = adata
    parts = _decomposition(adata, key, scores)
    method = "pca" if parts else name
    fit = from_coordinates(
        pd.DataFrame(scores, adata.obs_names),
        **parts,
        data=data,
        metric=metric,
        title=_TITLES.get(method, name),
        prefix="PC" if name == "pca" else name.upper(),
        has_units=name not in ("umap", "tsne"),
    )
    if method in _TITLES:
        fit = citing(fit, method)
    if method == "pca":  # with or without shares, the leading axes can be read alone
        fit = with_model(fit, geometry=replace(core_of(fit).model.geometry, is_map=False))
    core = core_of(fit)
    rows = Side().extended(core.rows.blocks[0].described_by(adata.obs).described_by(notes))
    cols = Side()
    if core.cols.size:
        cols = cols.extended(core.cols.blocks[0].described_by(adata.var))
    return changed(fit, rows=rows, cols=cols)


def _chosen(stored: list[str], key: str | None) -> str:
    """Choose among the keys of obsm: the one asked for, or else the PCA, UMAP or only entry."""
    if not stored:
        raise InputError("This AnnData stores no coordinates in obsm. Fit it with op.pca.")
    wanted = ["X_pca", "X_umap"] if key is None else [key, f"X_{key}"]
    for name in wanted:
        if name in stored:
            return name
    if key is not None:
        raise InputError(f"There is no {key!r} in obsm. {suggestion(key, stored)}")
    if len(stored) > 1:
        raise InputError(
            f"This AnnData stores {listing(stored)}. Choose one with ", Option("key"), "."
        )
    return stored[0]


def _decomposition(adata: Any, key: str, scores: Array) -> dict[str, Any]:
    """Collect the inertia and loadings that scanpy stored, if they can be confirmed.

    Slicing an AnnData, or writing other scores over these, leaves the stored ones as they were.
    """
    # scanpy writes X_pca, pca and PCs, or with key_added= uses that one name for all three.
    is_default = key == "X_pca" or (key == "pca" and key not in adata.varm)
    facts_key, loadings_key = ("pca", "PCs") if is_default else (key, key)
    facts = adata.uns.get(facts_key)
    has_shares = isinstance(facts, Mapping) and {"variance", "variance_ratio"} <= set(facts)
    if not has_shares:
        return {}

    parts: dict[str, Any] = {}
    n_axes = scores.shape[1]
    variance = np.asarray(facts["variance"], dtype=float)[:n_axes]
    confirmed = _are_variances_of(variance, scores)
    if confirmed:
        inertia = variance * (len(scores) - 1)
        parts = {"inertia": inertia, "total": inertia[0] / float(facts["variance_ratio"][0])}

    left_out = "percentages"
    if loadings_key in adata.varm:
        loadings = np.asarray(adata.varm[loadings_key], dtype=float)[:, :n_axes]
        if confirmed or _give_scores(loadings, adata, facts, scores):
            frame = pd.DataFrame(loadings, adata.var_names)
            parts["cols"] = frame[frame.any(axis=1)]  # genes that were masked out are zero
        else:
            left_out = "percentages and loadings"
    if not confirmed:
        warn(
            f"The variances in uns[{facts_key!r}] are not those of the scores in obsm[{key!r}], "
            f"so the {left_out} are left out. The AnnData may be a subset, or the PCA may have "
            "been run again or in chunks. For these rows' own, use op.pca(adata)."
        )
    return parts


def _are_variances_of(variance: Array, scores: Array) -> bool:
    """Say whether these are the scores' variances. The divisor is n if scanpy did not centre."""
    if len(variance) != scores.shape[1]:
        return False
    squares = np.sum((scores - scores.mean(axis=0)) ** 2, axis=0)
    rounding = _TOLERANCE**2 * squares.max()
    divisors = (len(scores) - 1, len(scores))
    return any(np.allclose(variance * n, squares, _TOLERANCE, rounding) for n in divisors)


def _give_scores(loadings: Array, adata: Any, facts: Mapping[str, Any], scores: Array) -> bool:
    """Say whether the table times the loadings gives the scores, but for a shift of centre."""
    if loadings.shape[1] != scores.shape[1]:
        return False
    layer = facts.get("params", {}).get("layer")
    try:
        values = adata.layers.get(layer) if layer else adata.X
    except AttributeError:  # some versions of anndata cannot slice a sparse file
        return False
    if values is None:
        return False
    values = values[:_MOST_ROWS_CHECKED]
    if hasattr(values, "compute"):
        values = values.compute()
    scores = scores[:_MOST_ROWS_CHECKED]
    shifts = np.asarray(values @ loadings) - scores
    return bool(np.ptp(shifts, axis=0).max() <= _TOLERANCE * np.ptp(scores, axis=0).max())
