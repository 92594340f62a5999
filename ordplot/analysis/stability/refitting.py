"""What the resampling analyses share: refitting changed data, and counting what fails."""

from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from ordplot.analysis.quality.pairing import MAX_PAIRS, compare_pairs
from ordplot.errors import InputError, collected, warn
from ordplot.inputs.dissimilarity import Measured, Objects, measure
from ordplot.inputs.table import Table, as_table
from ordplot.methods.linear.eigen import ASSOCIATIONS, association
from ordplot.numerics.arrays import Array
from ordplot.numerics.repeat import repeat
from ordplot.ordination.assembly import resampled_methods
from ordplot.ordination.model import Model
from ordplot.ordination.ordination import Ordination, core_of
from ordplot.ordination.parts import Resampling
from ordplot.ordination.sampling import Redrawn


def resampled_model(fit: Ordination, caller: str, table: Any = None) -> Model:
    """The model, if it can be refitted to changed data. `table` is the source of a matrix."""
    model = core_of(fit, caller).model
    if not model.geometry.has_units:
        raise InputError(
            f"{caller} compares distances, which mean nothing in this fit ({model.title}). "
            "Compare fits from several seeds with neighbor_match."
        )
    model.require_collected(caller)
    scheme = model.resampling
    if caller == "permutation_test" and isinstance(scheme, Redrawn) and scheme.untested:
        raise InputError(scheme.untested)
    if not _serves(scheme, caller):
        methods = [name for name, kind in resampled_methods().items() if _serves(kind, caller)]
        own = " or one that has a test of its own" if caller == "permutation_test" else ""
        raise InputError(
            f"{caller} cannot refit this fit ({model.title}) to resampled data. It takes "
            f"{', '.join(methods)}{own}: use one of those, or procrustes on your own "
            "refits."
        )
    if table is not None:
        return _with_source(model, table)
    if model.table is None and isinstance(scheme, Redrawn):
        raise InputError(
            f"{caller} needs the table whose rows these dissimilarities compare. Fit the table "
            "itself, with metric=."
        )
    if model.table is None and not model.scales_dissimilarities:
        raise InputError(
            f"{caller} needs the table behind this matrix. Pass it as table=, or fit it with "
            "op.eigen(table, of='pearson')."
        )
    return model


def _serves(scheme: Resampling | None, caller: str) -> bool:
    return caller == "bootstrap" if isinstance(scheme, Redrawn) else scheme is not None


def _with_source(model: Model, table: Any) -> Model:
    if model.inner_products is None:
        raise InputError("table= is for an eigen fit of a matrix. Others remember their table.")
    names = model.dissimilarity.labels
    source = as_table(table, columns=None if isinstance(names, pd.RangeIndex) else names)
    for kind in ASSOCIATIONS:
        matrix = association(source, kind)
        if matrix.shape == model.inner_products.shape and np.allclose(
            matrix, model.inner_products, 1e-3, 1e-3
        ):
            return replace(
                model,
                table=source,
                call=replace(model.call, settings=model.call.settings | {"of": kind}),
            )
    raise InputError("The fitted matrix is not this table's correlations or covariances.")


def remeasured(measured: Measured, table: Table, columns: Array | None = None) -> Objects:
    """The same dissimilarities of a changed table, with its scaling estimated afresh.

    `columns` are the positions that its variables had, if they were resampled.
    """
    options = measured.metric.options_to_remake(columns)
    return measure(
        table.rescaled(table.scaling.name), measured.metric.name, measured.between, options
    )


def refit_rows(model: Model, rows: Array, n_axes: int | None) -> Ordination:
    """A table's method on some of its rows, which may repeat."""
    assert model.table is not None
    table = model.table.take(rows)
    given = model.call.settings.get("weights")
    weights = {} if given is None else {"weights": given[rows]}
    return model.refit(table.rescaled(table.scaling.name), n_axes=n_axes, **weights)


def stress_of_fit(fit: Ordination) -> float:
    """Stress-1, from the solver if it reports it."""
    if (stress := core_of(fit).model.stress) is not None:
        return stress
    with collected():
        return compare_pairs(fit, None, MAX_PAIRS, 0).stress1


def leading(fit: Ordination, k: int, side: str = "rows") -> Array:
    """A replicate's principal coordinates on k axes."""
    if len(fit.axes) < k:
        raise InputError(f"The replicate spans fewer than {k} axes.")
    core = core_of(fit)
    return core.side(side).blocks[0].standard[:, :k] * core.basis.singular[:k]


def replicate(
    task: Callable[[Any, Any], tuple[Ordination, Any]],
    data: Any,
    items: Sequence[Any],
    title: str,
    n_jobs: int | None,
    progress: bool,
) -> tuple[list[Any], dict[str, int]]:
    """The results of the replicates that worked, and a count of each reason that others failed.

    `task` returns its refit and what to keep of it.
    """
    outcomes = repeat(_attempt, (task, data), items, title, n_jobs, progress)
    failures = Counter(outcome for outcome in outcomes if isinstance(outcome, str))
    worked = [outcome for outcome in outcomes if not isinstance(outcome, str)]
    if failures:
        message = (
            f"{failures.total():,} of {len(items):,} replicates failed. The commonest reason: "
            f"{failures.most_common(1)[0][0]}"
        )
        if len(worked) < 3:
            raise InputError(message)
        warn(message)
    if unfinished := sum(not converged for converged, _ in worked):
        warn(f"{unfinished:,} of {len(items):,} replicates hit the iteration limit, and were kept.")
    return [result for _, result in worked], dict(failures)


def _attempt(shared: tuple[Callable[..., Any], Any], item: Any) -> Any:
    task, data = shared
    try:
        refit, result = task(data, item)
    except (InputError, np.linalg.LinAlgError) as error:
        return str(error)
    search = core_of(refit).model.search
    return search is None or search.converged is not False, result
