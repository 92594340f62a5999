"""scikit-bio's OrdinationResults and its text format, in and out."""

from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from ordplot.adapters.coordinates import from_coordinates
from ordplot.errors import InputError
from ordplot.files.formats import ordination_text
from ordplot.files.formats.ordination_text import Sections
from ordplot.files.writing import PathLike, write_whole
from ordplot.inputs.dissimilarity import Dissimilarity
from ordplot.inputs.hints import MatrixLike, SkbioObject
from ordplot.inputs.proximities import MetricName
from ordplot.numerics.arrays import Array
from ordplot.ordination.ordination import Ordination, changed, core_of, require_fit
from ordplot.ordination.recipe.recording import adapter
from ordplot.ordination.side import Block

_ROUNDED_SHARE = 1e-4  # a file's shares may have been rounded to this
_NULL_EIGENVALUE = 1e-12  # an eigenvalue this small beside the largest is only rounding
_ALIKE_AXES = 1e-3  # singular values whose logarithms differ by less cannot show a conference
_EXACT_MISFIT = 1e-10
# The titles of the scikit-bio methods in which one side averages the other.
_AVERAGING_METHODS = ("Correspondence Analysis", "Canonical Correspondence Analysis")


def from_skbio(results: Any, data: Any, metric: MetricName) -> Ordination:
    """Wrap an ``OrdinationResults``, and keep its coordinates as they are."""
    shares = results.proportion_explained
    if shares is not None:
        shares = np.asarray(shares, dtype=float)
    sections = Sections(
        np.asarray(results.eigvals, dtype=float),
        shares,
        _optional_frame(results.features),
        _optional_frame(results.samples),
        _optional_frame(results.biplot_scores),
        _optional_frame(results.sample_constraints),
    )
    method = results.short_method_name
    cols_as = "points" if method in ("CA", "CCA") else "vectors"
    fit = _fit_from(sections, data, metric, cols_as, results.long_method_name or "Ordination")
    if method == "RDA" and _are_singular_values(sections):
        remark = "scikit-bio's RDA gives shares of singular values, not of variance: see op.rda"
        return changed(fit, remarks=(remark,))
    return fit


def _optional_frame(scores: Any) -> pd.DataFrame | None:
    return None if scores is None else pd.DataFrame(scores)


def _are_singular_values(sections: Sections) -> bool:
    """Say whether some side's axes are as long as the "eigenvalues", and not as their roots."""
    for side in (sections.species, sections.site_constraints):
        if side is None:
            continue
        ratios = np.linalg.norm(side, axis=0) / sections.eigenvalues
        if np.allclose(ratios, ratios[0]):
            return True
    return False


def _power(coords: Array, singular: Array, default: float) -> float:
    """Judge the share p of the inertia that a side has: its axes' lengths go as singularᵖ."""
    lengths = np.linalg.norm(coords, axis=0)
    if not lengths.all() or np.ptp(np.log(singular)) < _ALIKE_AXES:
        return default

    def misfit(power: float) -> float:
        return float(np.var(np.log(lengths / singular**power)))

    if misfit(0.5) < _EXACT_MISFIT:
        return 0.5
    return min((1.0, 0.0), key=misfit)


def _conference(
    rows: pd.DataFrame, cols: pd.DataFrame | None, singular: Array, title: str
) -> tuple[float, float]:
    """Work out the shares of the inertia that the rows and the columns have."""
    if cols is None:
        return 1.0, 0.0
    if title in _AVERAGING_METHODS:
        # Unequal masses blur the axes' lengths. But the side that has the inertia lies at
        # weighted averages of the other, and so has the narrower range.
        if np.ptp(rows.to_numpy()[:, 0]) <= np.ptp(cols.to_numpy()[:, 0]):
            return 1.0, 0.0
        return 0.0, 1.0
    row_power = _power(rows.to_numpy(), singular, default=1.0)
    return row_power, _power(cols.to_numpy(), singular, default=1 - row_power)


def _inertia(sections: Sections, kept: Array) -> tuple[Array, float]:
    """Give each kept axis's inertia and the total, such that their ratios are the stated shares."""
    values = sections.eigenvalues[kept]
    if sections.shares is None or not sections.shares[kept[0]] > 0:
        return values, sections.eigenvalues.sum()
    shares = sections.shares[kept]
    total = values[0] / shares[0]
    if np.allclose(values / total, shares, rtol=0, atol=_ROUNDED_SHARE):
        return values, total
    return total * np.maximum(shares, np.finfo(float).eps), total


def _fit_from(
    sections: Sections, data: Any, metric: MetricName, cols_as: str, title: str
) -> Ordination:
    """Make a fit of the axes that have a positive eigenvalue."""
    if sections.sites is None:
        raise InputError("The ordination has no site scores, so there is nothing to draw.")
    values = sections.eigenvalues[: sections.sites.shape[1]]
    kept = np.flatnonzero(values > _NULL_EIGENVALUE * values.max())
    if not len(kept):
        raise InputError("The ordination has no axis with a positive eigenvalue.")
    rows = sections.sites.iloc[:, kept]
    cols = None
    if sections.species is not None:
        cols = sections.species.iloc[:, kept]
    conference = _conference(rows, cols, np.sqrt(values[kept]), title)
    inertia, total = _inertia(sections, kept)
    fit = from_coordinates(
        rows,
        cols,
        inertia=inertia,
        total=total,
        conference=conference,
        cols_as=cols_as,
        data=data,
        metric=metric,
        title=title,
        prefix=None if isinstance(rows.columns[0], str) else "Axis",
    )
    if not np.array_equal(inertia, values[kept]):
        remark = "the stated shares are not in the ratio of the eigenvalues: inertia follows them"
        stated = {"eigenvalues": pd.Series(values[kept], fit.axes)}
        fit = changed(fit, details=core_of(fit).details | stated, remarks=(remark,))
    if sections.site_constraints is not None:
        fitted_scores = {"lc_scores": sections.site_constraints.copy()}
        fit = changed(fit, details=core_of(fit).details | fitted_scores)
    if sections.biplot is None:
        return fit

    # Biplot scores may stop at the constrained axes, and are zero on the others.
    numbered = sections.biplot.set_axis(range(sections.biplot.shape[1]), axis=1)
    arrows = numbered.reindex(columns=kept).fillna(0.0).to_numpy()
    standard = arrows / np.sqrt(inertia / inertia[0]) ** conference[0]
    gradients = Block(standard, "gradient", pd.DataFrame(index=sections.biplot.index))
    core = core_of(fit)
    model = replace(core.model, about=replace(core.model.about, aims_at_distances=False))
    return changed(fit, cols=core.cols.extended(gradients), model=model)


def _sections_of(fit: Ordination) -> Sections:
    """Lay a fit out as scikit-bio does. For a map, sums of squares stand in for the inertia."""
    inertia, shares, sites = fit.inertia, fit.explained, fit.row_coords
    if inertia is None or shares is None:
        inertia = ((sites - sites.mean()) ** 2).sum()
        shares = inertia / inertia.sum()
    external = np.isin(core_of(fit).cols.each("role", "U8"), ("gradient", "centroid"))
    species, biplot = (
        fit.col_coords[mask] if mask.any() else None for mask in (~external, external)
    )
    return Sections(inertia.to_numpy(), shares.to_numpy(), species, sites, biplot, None)


def to_skbio(fit: Ordination | Dissimilarity) -> SkbioObject:
    """A fit, as it now stands, as scikit-bio's ``OrdinationResults``.

    Rows become the samples and columns the features; constraints and embedded variables become
    the biplot scores. Annotations are left behind. That type requires eigenvalues, so a map that
    has no inertia gives each axis's sum of squares.

    A `Dissimilarity` becomes a ``DistanceMatrix``, whose labels are text. No pair may be missing.

    Examples
    --------
    >>> op.to_skbio(op.cmds(op.datasets.load("eurodist"))).samples.shape
    (21, 2)
    """
    if isinstance(fit, Dissimilarity):
        return _distance_matrix(fit)
    s = _sections_of(require_fit(fit, "to_skbio"))
    try:
        from skbio import OrdinationResults
    except ImportError as error:
        raise ImportError(
            "to_skbio needs scikit-bio. Install it, or use op.write_ordination, which does not."
        ) from error
    core = core_of(fit)
    return OrdinationResults(
        core.basis.fitted_names[0].rstrip("0123456789"),
        core.model.title,
        pd.Series(s.eigenvalues, fit.axes),
        s.sites,
        features=s.species,
        biplot_scores=s.biplot,
        proportion_explained=pd.Series(s.shares, fit.axes),
    )


def _distance_matrix(d: Dissimilarity) -> Any:
    labels = d.labels.astype(str)
    if labels.has_duplicates or np.isnan(d.condensed()).any():
        raise InputError(
            "scikit-bio allows neither missing pairs nor repeated labels. Leave those objects out."
        )
    try:
        from skbio import DistanceMatrix
    except ImportError as error:
        raise ImportError("to_skbio needs scikit-bio. Install it.") from error
    return DistanceMatrix(d.to_frame().to_numpy(copy=True), labels.tolist())


def write_ordination(fit: Ordination, path: PathLike) -> None:
    """Write the ``ordination.txt`` that QIIME 2 and Emperor read, with the content of `to_skbio`.

    Numbers keep all their digits. The format has no place for annotations, nor for the names of
    axes, constraints or embedded variables.

    Examples
    --------
    >>> op.write_ordination(op.cmds(op.datasets.load("eurodist")), "ordination.txt")
    """
    text = ordination_text.as_text(_sections_of(require_fit(fit, "write_ordination")))
    write_whole(path, text.encode())


@adapter
def read_ordination(
    path: PathLike,
    data: MatrixLike | None = None,
    *,
    metric: MetricName = None,
    cols_as: str = "vectors",
) -> Ordination:
    """Read an ``ordination.txt``, alone or inside a QIIME 2 ``.qza``.

    Axes are named ``Axis1``, …, and those with no positive eigenvalue are left out. The file
    does not say how the inertia is conferred, so where it has species that is judged from how
    each side's axes shrink. The shares are the file's own: where they are not in the ratio of its
    eigenvalues, `inertia` follows the shares, and ``details["eigenvalues"]`` keeps those.

    Parameters
    ----------
    path : str or path
        Of up to 2 GB.
    data : table or Dissimilarity, optional
        What the rows stand for. It is matched by label if both have labels, and otherwise by
        position.
    metric : str, optional
        How to measure `data`: a measure that `distances` knows, or ``"precomputed"``.
    cols_as : {"vectors", "points"}

    Returns
    -------
    Ordination

    Examples
    --------
    >>> op.write_ordination(op.cmds(op.datasets.load("eurodist")), "ordination.txt")
    >>> op.read_ordination("ordination.txt").explained.round(3).tolist()
    [0.637, 0.386]
    """
    return _fit_from(ordination_text.read(path), data, metric, cols_as, "Ordination")
