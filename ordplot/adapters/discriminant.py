"""This module wraps scikit-learn's linear discriminant analysis.

The model keeps neither its groups' labels nor their sizes, so whatever is measured within the
groups is found by difference: within = total − between.
"""

from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from ordplot.adapters.pipeline import Steps
from ordplot.adapters.projections import Transformed
from ordplot.errors import warn
from ordplot.inputs.proximities import MetricName
from ordplot.inputs.table import Table
from ordplot.methods.linear import canonical
from ordplot.methods.linear.projection import ScaledRows
from ordplot.numerics.arrays import Array, divide
from ordplot.ordination.assembly import assemble
from ordplot.ordination.citations import OF_FUNCTION
from ordplot.ordination.model import Model
from ordplot.ordination.ordination import Ordination
from ordplot.ordination.parts import Description, Geometry, Placement
from ordplot.ordination.side import Block
from ordplot.ordination.supplement import Correlated

_LEAST_VARIANCE = 1e-300  # lets a constant column be divided by its spread


def of_lda(steps: Steps, data: Any, metric: MetricName) -> Ordination:
    """Wrap the model's scores, with the variables at their correlations within the groups."""
    model = steps.estimator
    table = steps.required_table(data).dense()
    n = len(table.labels)
    n_groups = len(model.classes_)
    n_axes = len(model.explained_variance_ratio_)
    freedom = n - n_groups

    mean = model.priors_ @ model.means_
    centred = table.values - mean
    group_means = model.means_ - mean
    scalings = model.scalings_[:, :n_axes]
    scores = centred @ scalings
    group_scores = group_means @ model.scalings_

    # The variance between the groups along every discriminant, kept or not. The model's own
    # explained_variance_ratio_ is the same without shrinkage. With it, that ratio also counts what
    # shrinking adds to the covariances, along directions in which no groups differ.
    between = n / (n_groups - 1) * model.priors_ @ group_scores**2
    singular = np.sqrt(between[:n_axes])

    # Sums of squares split by the groups' shares of the rows, whatever the priors are.
    shares = _group_shares(model, centred, group_means)
    squares = np.sum(centred**2, axis=0)
    within = (squares - n * shares @ group_means**2) / freedom
    total = np.maximum(squares / n, _LEAST_VARIANCE)
    spread = np.sqrt(np.where(within > 0, within, total))

    # The scores' spread within the groups is measured, since releases of scikit-learn differ in
    # the divisor that makes it 1.
    spread_between = np.sqrt(n / (n_groups - 1) * shares @ group_scores**2)[:n_axes]
    unit = np.sqrt((np.sum(scores**2, axis=0) - (n_groups - 1) * spread_between**2) / freedom)

    if model.priors is None:
        # Regression on the scores then has the same slopes over all rows as within the groups.
        structure = np.linalg.lstsq(scores, centred / spread)[0].T
    else:
        products_between = n * (group_means.T * shares) @ group_scores[:, :n_axes]
        covariances = (centred.T @ scores - products_between) / freedom
        structure = covariances / spread[:, None] / unit**2

    col_squares = np.sum((structure * singular) ** 2, axis=1)
    cols = replace(
        canonical.variables(table, structure, spread, col_squares),
        center=table.scaling.center + table.scaling.spread * mean,
        spread=table.scaling.spread * spread,
    )
    new_rows = Transformed(partial(_scores, steps, mean, scalings), singular)
    new_cols = Correlated(table, scores / unit, freedom, 1 / unit, singular / unit)
    wrapped = Model(
        Description("Linear discriminant analysis", OF_FUNCTION["lda"], aims_at_distances=False),
        table,
        ScaledRows(table),
        Placement(new_rows, new_cols),
        Geometry(unit=singular),
    )
    rows = Block(scores / singular, "point", table.notes, table=table)
    return assemble(wrapped, "LD", rows, [cols], singular=singular, total=between.sum())


def _group_shares(model: Any, centred: Array, group_means: Array) -> Array:
    """Find the share of the rows that each group has.

    These are the priors unless the user set others. Then they solve Σ shareₖ·meanₖ = the table's
    mean with Σ shareₖ = 1, which has one solution if the groups' means span enough dimensions.
    """
    priors = np.asarray(model.priors_)
    if model.priors is None:
        return priors
    sizes = np.sqrt(np.mean(centred**2, axis=0))  # so that no variable's unit matters
    equations = np.vstack([divide(group_means, sizes).T, np.ones(len(priors))])
    # The data are centred where the priors put their mean, so what is left is the priors' error.
    misfit = np.append(divide(centred.mean(axis=0), sizes), 0)
    correction, _, rank, _ = np.linalg.lstsq(equations, misfit)
    if rank < len(priors) and not np.allclose(misfit, 0):
        warn(
            "This model has its own priors, and its groups' sizes cannot be recovered from so few "
            "variables. The scores are exact, but the variables' arrows are approximate. For exact "
            "arrows, use op.lda."
        )
    return priors + correction


def _scores(steps: Steps, mean: Array, scalings: Array, new: Any) -> tuple[Array, Table]:
    """Give the discriminant scores of new rows, and the table that the estimator would see."""
    table = steps.table(new).dense()
    return (table.values - mean) @ scalings, table
