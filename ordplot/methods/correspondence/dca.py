"""Detrended correspondence analysis."""

from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd
from scipy import sparse

from ordplot.errors import InputError, check_count
from ordplot.inputs.hints import TableLike
from ordplot.inputs.scaling import Scale, scaling_name
from ordplot.inputs.table import Columns, as_table
from ordplot.inputs.transforms import amounts, require_filled, require_nonnegative
from ordplot.methods.correspondence.profiles import Profiles, with_mass
from ordplot.numerics import detrending
from ordplot.numerics.arrays import Array
from ordplot.ordination.assembly import assemble, axes_wanted, method, note_fewer_axes
from ordplot.ordination.findings import Statement
from ordplot.ordination.model import Model
from ordplot.ordination.ordination import Ordination
from ordplot.ordination.parts import Description, Geometry, Placement
from ordplot.ordination.side import Block
from ordplot.ordination.supplement import new_variables
from ordplot.tags import part, stored

_TITLE = "Detrended correspondence analysis"
_USUAL_AXES = 4
_SHORT, _LONG = 3, 4  # standard deviations: the usual rule of thumb
_NEGLIGIBLE = 1e-9


@method()
def dca(
    x: TableLike,
    n_axes: int | None = None,
    *,
    segments: int = 26,
    columns: Columns = None,
    scale: Scale = False,
    missing: str = "raise",
) -> Ordination:
    """Detrended correspondence analysis: `ca` without its arch, in units of species turnover.

    At each step of reciprocal averaging, the site scores lose their local means along every
    earlier axis. Each axis is then stretched, piece by piece, until the scores of the species
    within a site have a variance near 1 all along it (Hill and Gauch 1980). A site is at the
    weighted average of its species, and the origin at that of the sites. Rare species are not
    downweighted.

    Sites 4 standard deviations apart share few species. By rule of thumb, a gradient under 3
    suits `pca` and `rda`, and one over 4 `ca` and `cca`. The axes do not divide the inertia among
    them, so ``explained`` is None.

    Parameters
    ----------
    x : table
        Sites by species: none negative, and no row or column all zero.
    n_axes : int, optional
        By default four, or as many as there are.
    segments : int
        The number into which an axis is cut to detrend later ones.
    columns : list, optional
        The variables. The other columns become annotations.
    scale : bool or str
        Divide each variable by its standard deviation (True or ``"z"``), or scale it by ``"mad"``,
        ``"range"``, ``"range_adjust"`` or ``"demean"``; see `transform`.
    missing : {"raise", "drop", "mean"}
        Refuse missing cells, drop their rows with a warning, or fill them with column means.

    Returns
    -------
    Ordination
        With axes ``DCA1``, ``DCA2``, … Its `details` hold the ``lengths``, which are the ranges of
        the site scores, and the ``eigenvalues`` before rescaling (vegan's "decorana values").

    See Also
    --------
    ca, nmds

    References
    ----------
    Hill, M. O. and Gauch, H. G. (1980). Detrended correspondence analysis: an improved ordination
    technique. Vegetatio, 42, 47-58.

    Examples
    --------
    >>> op.dca(op.datasets.load("dune")).details["lengths"].round(1).tolist()
    [3.7, 3.1, 1.3, 1.5]
    """
    check_count("segments", segments, 10, 1000)
    stays_sparse = not scaling_name(scale)
    table = as_table(x, columns=columns, scale=scale, missing=missing, keep_sparse=stays_sparse)
    space = Profiles.of(table, _TITLE)
    most = min(space.counts.shape) - 1
    wanted = axes_wanted(n_axes, most)
    shares = sparse.csr_array(space.counts / space.counts.sum())
    values, sources, species = _solve(shares, wanted or min(_USUAL_AXES, most), segments)
    note_fewer_axes(len(values), wanted)
    sites = shares @ species / space.r[:, None]
    axes = [f"DCA{a + 1}" for a in range(len(values))]
    lengths = pd.Series(np.ptp(sites, axis=0), axes, name="length")
    listed = ", ".join(f"{axis} {length:.2f}" for axis, length in lengths.items())
    said = f"Axis lengths, in standard deviations (SD) of species turnover: {listed}"
    advice, headline = _advice(lengths.max()), (f"{lengths.max():.2f} SD", "longest gradient")
    about = Description(
        _TITLE,
        aims_at_distances=False,
        solving=(f"Axes were detrended by {segments} segments, and rescaled by Hill's method.",),
        findings=(Statement(f"{said}. {advice}.", headline),),
    )
    weights = space.r * len(sites)
    rules = Placement(_NewSites(space, species), _NewSpecies(space, sources, species), weights)
    rows = replace(space.rows(sites), squares=None)
    cols = Block(species, "point", with_mass(space.categories, space.c), mass=space.c)
    return assemble(
        Model(about, table, space, rules, Geometry(averages=True)),
        axes,
        rows,
        [cols],
        details={"lengths": lengths, "eigenvalues": pd.Series(values, axes, name="eigenvalue")},
        remarks=[said, advice],
    )


def _solve(shares: sparse.csr_array, k: int, segments: int) -> tuple[list[float], Array, Array]:
    """Eigenvalues, the detrended sites, and the rescaled species."""
    mass = shares.sum(axis=1)
    profiles = sparse.csr_array(sparse.diags_array(1 / mass) @ shares)
    values, sources, species, earlier = [], [], [], list[Array]()
    for _ in range(k):
        value, scores = detrending.leading_axis(shares, earlier)
        if value > 1 - _NEGLIGIBLE:
            raise InputError(
                "The sites fall into groups that share no species, so the gradient between them "
                "has no length. Fit each group on its own; the first axis of ca shows them."
            )
        if value < _NEGLIGIBLE:
            break
        values.append(value)
        sources.append(detrending.detrended(profiles @ scores, mass, earlier))
        scores = detrending.rescaled(profiles, scores)
        species.append(scores - shares.sum(axis=0) @ scores)
        earlier.append(detrending.segment_of(profiles @ scores, segments))
    if not values:
        raise InputError("There is no variation to show: all the rows have the same profile.")
    return values, np.column_stack(sources), np.column_stack(species)


def _advice(longest: float) -> str:
    if longest < _SHORT:
        return f"No gradient reaches {_SHORT} SD, which by rule of thumb suits PCA and RDA"
    if longest > _LONG:
        return f"A gradient is over {_LONG} SD, which by rule of thumb suits CA and CCA"
    return f"The longest is {_SHORT} to {_LONG} SD, where by rule of thumb RDA and CCA both serve"


@part("detrended sites")
class _NewSites:
    profiles: Profiles = stored("profiles")
    species: Array = stored("species")

    def __call__(self, new: Any) -> Block:
        rows = self.profiles.table.conform(new).dense()
        counts = amounts(rows, _TITLE)
        sites = counts @ self.species / counts.sum(axis=1, keepdims=True)
        return Block(sites, "point", rows.notes, table=rows)


@part("detrended species")
class _NewSpecies:
    """Averages the detrended sites, and reads the rescaling off the fitted species."""

    profiles: Profiles = stored("profiles")
    sources: Array = stored("sources")
    species: Array = stored("species")

    def __call__(self, new: Any) -> Block:
        fitted = self.profiles.table
        table = new_variables(new, fitted.labels, fitted, False)
        counts = require_filled(
            require_nonnegative(table, _TITLE).T, table.variables, _TITLE, "columns"
        )
        known, found = (
            c @ self.sources / c.sum(axis=1)[:, None] for c in (self.profiles.counts.T, counts)
        )
        placed = [_along(*axis) for axis in zip(found.T, known.T, self.species.T, strict=True)]
        return Block(np.column_stack(placed), "point", pd.DataFrame(index=table.variables))


def _along(x: Array, before: Array, after: Array) -> Array:
    """Interpolate a rising function, and go on past its ends at its mean slope."""
    beyond = x - np.clip(x, before.min(), before.max())
    return np.interp(x, np.sort(before), np.sort(after)) + beyond * np.ptp(after) / np.ptp(before)
