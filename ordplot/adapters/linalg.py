"""This module wraps what NumPy's and SciPy's svd and eigh return."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from ordplot.adapters.projections import projected
from ordplot.errors import InputError
from ordplot.inputs import frames
from ordplot.inputs.door import as_table
from ordplot.methods.linear.eigen import eigen
from ordplot.ordination.ordination import Ordination
from ordplot.remedies import Step

_ORTHONORMAL = 1e-5  # loose enough for eigenvectors in single precision


def adapter_of(result: tuple[Any, ...]) -> Callable[[Any, Any], Ordination] | None:
    """Choose an adapter, if any, by the shapes of (U, S, Vh) or of (eigenvalues, eigenvectors)."""
    dimensions = tuple(np.ndim(part) for part in result)
    if dimensions == (2, 1, 2):
        return _of_svd
    if dimensions == (1, 2):
        return _of_eigh
    return None


def _of_svd(result: Any, data: Any) -> Ordination:
    """Wrap an SVD. It is multiplied out, since `data` may not be centred or scaled as it was."""
    u, d, vt = (np.asarray(part, dtype=float) for part in result)
    order = np.argsort(-d, kind="stable")
    u, d, v = u[:, order], d[order], vt[order].T
    table = as_table(u * d @ v.T)
    if data is not None:
        given = as_table(data).dense()
        if given.raw.shape != table.raw.shape:
            raise InputError(
                "The data are {:,} × {:,} and the decomposed matrix {:,} × {:,}. Give the table "
                "that was decomposed.".format(*given.raw.shape, *table.raw.shape)
            )
        # A truncated SVD does not multiply out to its table, so the data serve if they fit it.
        truncated = len(d) < min(given.raw.shape) and np.allclose(given.raw @ v, u * d)
        table = given if truncated else replace(given, raw=table.raw)
    total = float(np.sum(table.raw**2))
    return projected("Singular value decomposition", "SV", table, np.zeros(len(v)), v, d, total)


def _of_eigh(result: Any, data: Any) -> Ordination:
    """Wrap a whole eigendecomposition, by multiplying it out and giving the matrix to `eigen`."""
    values, vectors = (np.asarray(part) for part in result)
    square = vectors.shape == (len(values),) * 2 and not np.iscomplexobj(vectors)
    if not square or not np.allclose(vectors.T @ vectors, np.eye(len(values)), atol=_ORTHONORMAL):
        raise InputError(
            "These are not all the orthonormal eigenvectors of a symmetric matrix, so their "
            "percentages are unknown. Give the matrix to ",
            Step.EIGEN,
            ".",
        )
    names = frames.numbered_variables(len(values))
    if data is not None:
        names = as_table(data).variables
    if len(names) != len(values):
        raise InputError(
            f"The data have {len(names):,} variables and the matrix {len(values):,}. Give the "
            "matrix or the table that was decomposed."
        )
    return eigen(pd.DataFrame(vectors * values @ vectors.T, names, names))
