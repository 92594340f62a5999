"""Nonmetric scaling as ecologists use it."""

from dataclasses import replace
from typing import Any

import numpy as np

from ordplot.inputs.dissimilarity import Objects
from ordplot.inputs.door import MetricName, as_dissimilarity
from ordplot.inputs.hints import MatrixLike, TableLike
from ordplot.inputs.scaling import Scale
from ordplot.inputs.table import Table
from ordplot.inputs.transformation import Transform
from ordplot.inputs.variables import Columns
from ordplot.methods.scaling.smacof import smacof
from ordplot.numerics.arrays import Array, Seed
from ordplot.numerics.decomposition import principal_axes
from ordplot.ordination.assembly import assemble, method
from ordplot.ordination.ordination import Ordination, core_of
from ordplot.ordination.parts import (
    ObjectSample,
    Placement,
    Rule,
)
from ordplot.ordination.side import Block
from ordplot.ordination.supplement import Averaged, weighted_averages
from ordplot.tags import part, stored


@method(ObjectSample())
def nmds(
    x: MatrixLike,
    n_axes: int = 2,
    *,
    n_starts: int = 20,
    ties: str = "primary",
    weights: MatrixLike | None = None,
    init: str | TableLike | Ordination = "classical",
    max_iter: int = 2000,
    tol: float | None = None,
    metric: MetricName = None,
    columns: Columns = None,
    transform: Transform = None,
    scale: Scale = False,
    missing: str = "raise",
    seed: Seed = 0,
    n_jobs: int | None = None,
    progress: bool = True,
) -> Ordination:
    """Ordinal `smacof` from several starts, on its principal axes.

    A table with no negative values and no `scale` is taken as abundances: it is measured by
    Bray-Curtis unless `metric` says otherwise, and each column is placed at the average of the
    rows, weighted by its abundances. Other tables are measured by Euclidean distance. Unlike
    vegan's ``metaMDS`` it transforms nothing: use `transform` for that.

    Parameters
    ----------
    x : Dissimilarity, matrix or table
        With no `metric`, a square matrix with a zero or empty diagonal is read as
        dissimilarities, and any other table is measured by Euclidean distance.

        Missing pairs are left out; a zero is data.
    n_axes : int
        The number of axes of the map.
    n_starts : int
        The best of this many starts is returned.
    ties : {"primary", "secondary"}
        At the ordinal level, whether equal dissimilarities may get different disparities.
    weights : matrix or vector, optional
        A weight for each pair, in any form that `dissimilarity` takes.
    init : {"classical", "random"}, Ordination or coordinates
        The first start. Any others are random.
    max_iter : int
        The most steps that a start may take.
    tol : float, optional
        Stop when σ falls by less than this share. By default 1e-10, or 1e-6 above 300 objects.
        The default may also stop a start at 1e-6 if its σ is over 1% above another's.
    metric : str, optional
        A measure that `distances` knows, or ``"precomputed"``.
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
    seed : int or numpy.random.Generator
        The same seed gives the same result.
    n_jobs : int, optional
        The number of workers, through joblib. The result does not depend on it.
    progress : bool
        Show a progress bar once the work has taken two seconds.

    Returns
    -------
    Ordination
        With axes ``NMDS1``, ``NMDS2``, … and the `details` of `smacof`.

    See Also
    --------
    smacof, cmds, shepard_plot, stress_by_dimension

    References
    ----------
    Kruskal, J. B. (1964). Multidimensional scaling by optimizing goodness of fit to a nonmetric
    hypothesis. Psychometrika, 29, 1-27.

    Examples
    --------
    >>> round(op.nmds(op.datasets.load("dune")).details["stress"], 4)
    0.1183
    """
    d = as_dissimilarity(
        x, metric, columns, scale, missing, transform=transform, default_metric=_usual_metric
    )
    fit = smacof(
        d,
        n_axes,
        level="ordinal",
        ties=ties,
        weights=weights,
        init=init,
        n_starts=n_starts,
        max_iter=max_iter,
        tol=tol,
        seed=seed,
        n_jobs=n_jobs,
        progress=progress,
    )
    core = core_of(fit)
    model = core.model

    # smacof has put the map on its principal axes already, unless the start was given.
    rows = core.rows.blocks[0]
    turn = np.eye(n_axes) if isinstance(init, str) else principal_axes(rows.standard)
    rows = replace(rows, standard=rows.standard @ turn)

    species = []
    rule_for_species = None
    abundances = _abundances(d)
    if abundances is not None:
        species = [weighted_averages(abundances, rows.standard)]
        rule_for_species = Averaged(abundances, rows.standard)

    assert model.placement.rows is not None
    placement = Placement(_Turned(model.placement.rows, turn), rule_for_species)
    metric_title = d.measured.metric.title if d.measured else None
    about = replace(model.about, title="Nonmetric scaling", variant=metric_title)
    model = replace(model, about=about, placement=placement)
    return assemble(model, "NMDS", rows, species, details=core.details, remarks=core.remarks)


def _holds_abundances(table: Table) -> bool:
    """Tell whether a table is unscaled numbers, of which none is negative or missing."""
    if table.scaling.name or table.levels:
        return False
    return bool(table.raw.min() >= 0)


def _usual_metric(table: Table) -> str:
    """Choose the metric for a table when the user gave none."""
    return "bray" if _holds_abundances(table) else "euclidean"


def _abundances(d: Objects) -> Table | None:
    """Return the table whose rows are the objects, if there is one and it holds abundances."""
    table = d.table_of_rows
    if table is not None and _holds_abundances(table):
        return table
    return None


@part("turned")
class _Turned:
    """Places new rows by another `rule`, and then rotates them by `turn`, as the map was."""

    rule: Rule = stored("rule")
    turn: Array = stored("turn", shape="axes axes")

    def __call__(self, new: Any) -> Block:
        block = self.rule(new)
        return replace(block, standard=block.standard @ self.turn)
