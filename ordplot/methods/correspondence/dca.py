"""Detrended correspondence analysis."""

from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from scipy import sparse

from ordplot.errors import InputError, check_count
from ordplot.inputs.amounts import amounts, require_filled, require_nonnegative
from ordplot.inputs.door import as_table
from ordplot.inputs.hints import TableLike
from ordplot.inputs.scaling import Scale, scaling_name
from ordplot.inputs.transformation import Transform
from ordplot.inputs.variables import Columns
from ordplot.methods.correspondence.profiles import Profiles, with_mass
from ordplot.numerics import detrending
from ordplot.numerics.arrays import Array
from ordplot.ordination.assembly import assemble, axes_wanted, axis_names, method, note_fewer_axes
from ordplot.ordination.findings import Statement
from ordplot.ordination.model import Model
from ordplot.ordination.ordination import Ordination
from ordplot.ordination.parts import Description, Geometry, Placement
from ordplot.ordination.side import Block
from ordplot.ordination.supplement import new_variables
from ordplot.tags import part, stored

_TITLE = "Detrended correspondence analysis"
_USUAL_AXES = 4  # as in Hill's DECORANA
_FEWEST_SEGMENTS = 10
_MOST_SEGMENTS = 1000
# By the usual rule of thumb, in standard deviations, species respond linearly along a gradient
# that is short, and rise and fall along one that is long.
_SHORT = 3
_LONG = 4
# An eigenvalue this close to 0 or to 1 differs from it only by rounding.
_NEGLIGIBLE = 1e-9


@method()
def dca(
    x: TableLike,
    n_axes: int | None = None,
    *,
    segments: int = 26,
    columns: Columns = None,
    transform: Transform = None,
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
    transform : str or list of str, optional
        A name that `transform` knows, such as ``"hellinger"``, or several in order. It comes before
        `scale`. New rows and resamples are given untransformed, and get it too.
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
    check_count("segments", segments, _FEWEST_SEGMENTS, _MOST_SEGMENTS)
    stays_sparse = not scaling_name(scale)
    table = as_table(
        x,
        columns=columns,
        transform=transform,
        scale=scale,
        missing=missing,
        keep_sparse=stays_sparse,
    )
    profiles = Profiles.of(table, _TITLE)
    most_axes = min(profiles.counts.shape) - 1
    wanted = axes_wanted(n_axes, most_axes)

    totals = profiles.counts.sum(axis=1)
    shares = sparse.csr_array(profiles.counts / totals.sum())
    solution = _solve(shares, totals, wanted or min(_USUAL_AXES, most_axes), segments)
    note_fewer_axes(len(solution.eigenvalues), wanted)
    species = solution.species
    sites = shares @ species / profiles.r[:, None]

    axes = axis_names("DCA", len(solution.eigenvalues))
    lengths = pd.Series(np.ptp(sites, axis=0), axes, name="length")
    listed = ", ".join(f"{axis} {length:.2f}" for axis, length in lengths.items())
    on_lengths = f"Axis lengths, in standard deviations (SD) of species turnover: {listed}"
    advice = _advice(lengths.max())
    headline = (f"{lengths.max():.2f} SD", "longest gradient")
    about = Description(
        _TITLE,
        aims_at_distances=False,
        solving=(f"Axes were detrended by {segments} segments, and rescaled by Hill's method.",),
        findings=(Statement(f"{on_lengths}. {advice}.", headline),),
    )
    placement = Placement(
        rows=_NewSites(profiles, species),
        cols=_NewSpecies(profiles, solution.detrended_sites, species),
        row_weights=profiles.r * len(sites),
    )
    # The axes are stretched, so distances in the whole space say nothing of a row's quality.
    rows = replace(profiles.rows(sites), squares=None)
    cols = Block(species, "point", with_mass(profiles.categories, profiles.c), mass=profiles.c)
    eigenvalues = pd.Series(solution.eigenvalues, axes, name="eigenvalue")
    return assemble(
        Model(about, table, profiles, placement, Geometry(averages=True)),
        axes,
        rows,
        [cols],
        details={"lengths": lengths, "eigenvalues": eigenvalues},
        remarks=[on_lengths, advice],
    )


class _Solution(NamedTuple):
    """The detrended axes, with a column for each in both arrays."""

    eigenvalues: list[float]
    detrended_sites: Array  # before rescaling
    species: Array  # after rescaling, and centred


def _solve(shares: sparse.csr_array, totals: Array, n_axes: int, segments: int) -> _Solution:
    """Find the axes one by one, each detrended against the segments of all the earlier ones."""
    mass = shares.sum(axis=1)
    profiles = sparse.csr_array(sparse.diags_array(1 / mass) @ shares)
    eigenvalues = []
    detrended_sites = []
    species = []
    earlier_segments: list[Array] = []
    for _ in range(n_axes):
        eigenvalue, scores = detrending.leading_axis(shares, earlier_segments)
        if eigenvalue > 1 - _NEGLIGIBLE:
            raise InputError(
                "The sites fall into groups that share no species, so the gradient between them "
                "has no length. Fit each group on its own; the first axis of ca shows them."
            )
        if eigenvalue < _NEGLIGIBLE:
            break
        eigenvalues.append(eigenvalue)
        detrended_sites.append(detrending.detrended(profiles @ scores, mass, earlier_segments))
        scores = detrending.rescaled(profiles, totals, scores)
        species.append(scores - shares.sum(axis=0) @ scores)
        earlier_segments.append(detrending.segment_of(profiles @ scores, segments))
    if not eigenvalues:
        raise InputError("There is no variation to show: all the rows have the same profile.")
    return _Solution(eigenvalues, np.column_stack(detrended_sites), np.column_stack(species))


def _advice(longest: float) -> str:
    """Say which methods suit a table whose longest gradient has this length."""
    if longest < _SHORT:
        return f"No gradient reaches {_SHORT} SD, which by rule of thumb suits PCA and RDA"
    if longest > _LONG:
        return f"A gradient is over {_LONG} SD, which by rule of thumb suits CA and CCA"
    return f"The longest is {_SHORT} to {_LONG} SD, where by rule of thumb RDA and CCA both serve"


@part("detrended sites")
class _NewSites:
    """The rule that places a new site at the weighted average of its species."""

    profiles: Profiles = stored("profiles")
    species: Array = stored("species")

    def __call__(self, new: Any) -> Block:
        rows = self.profiles.table.conform(new).dense()
        counts = amounts(rows, _TITLE)
        sites = counts @ self.species / counts.sum(axis=1, keepdims=True)
        return Block(sites, "point", rows.notes, table=rows)


@part("detrended species")
class _NewSpecies:
    """The rule that places a new species at the average of its detrended sites, rescaled.

    The rescaling is read off the fitted species, whose places before and after it are known.
    """

    profiles: Profiles = stored("profiles")
    detrended_sites: Array = stored("sources")
    species: Array = stored("species")

    def __call__(self, new: Any) -> Block:
        fitted = self.profiles.table
        table = new_variables(new, fitted.labels, fitted)
        counts = require_nonnegative(table, _TITLE).T
        counts = require_filled(counts, table.variables, _TITLE, "columns")
        fitted_averages = self._averages(self.profiles.counts.T)
        averages = self._averages(counts)
        scores = [
            _interpolate(averages[:, axis], fitted_averages[:, axis], self.species[:, axis])
            for axis in range(self.species.shape[1])
        ]
        return Block(np.column_stack(scores), "point", pd.DataFrame(index=table.variables))

    def _averages(self, counts: Any) -> Array:
        """Average the detrended sites for each line of a species × sites table."""
        return counts @ self.detrended_sites / counts.sum(axis=1)[:, None]


def _interpolate(x: Array, before: Array, after: Array) -> Array:
    """Interpolate a rising function, and go on past its ends at its mean slope."""
    beyond = x - np.clip(x, before.min(), before.max())
    within = np.interp(x, np.sort(before), np.sort(after))
    return within + beyond * np.ptp(after) / np.ptp(before)
