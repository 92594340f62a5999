"""Fitting external variables to a finished map."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from ordplot.analysis.coordinates import axis_positions
from ordplot.analysis.inference.designs.orders import RandomBatch, RandomOrders, random_batches
from ordplot.analysis.inference.engine import Engine
from ordplot.analysis.inference.p_values import p_value
from ordplot.errors import InputError, check_choice, check_positive, listing, warn
from ordplot.inputs import frames
from ordplot.inputs.door import as_table
from ordplot.inputs.hints import TableLike, Values
from ordplot.inputs.paired import column_names
from ordplot.inputs.table import Table
from ordplot.inputs.variables import Columns, require_columns
from ordplot.numerics.arrays import Array, Seed
from ordplot.ordination.ordination import Ordination, core_of, require_fit, with_block
from ordplot.ordination.recipe.recording import verb
from ordplot.ordination.side import Block

_POWER_OF_R2 = {"r": 0.5, "r2": 1}  # that gives an arrow's length
_FLAT_AXIS = 1e-12  # a smaller share of the largest singular value is rounding
_TINY_WEIGHT = 1e-300  # stands in for a level's weight of zero, which would give 0 / 0


@verb
def embed_variables(
    fit: Ordination,
    table: TableLike,
    permutations: int = 999,
    *,
    columns: Columns = None,
    axes: Sequence[int | str] | None = None,
    strata: Values | None = None,
    length: str = "r",
    alpha: float | None = None,
    seed: Seed = 0,
    n_jobs: int | None = None,
    progress: bool = True,
) -> Ordination:
    """Add external variables as supplementary columns, as vegan's ``envfit`` does.

    A numeric variable is regressed on the axes, and becomes an arrow along its coefficients. Any
    other becomes the centroids of its levels, named ``variable: level``, and its R² is the share
    of the rows' spread that lies between them. Each variable uses the active rows for which it
    is known, with their weights if the fit has any. `geom_cols_line` draws arrows as lines.

    Parameters
    ----------
    fit : Ordination
    table : table, Series or names of annotations
        Pandas objects are matched by label.
    permutations : int
        For p = (1 + count) / (1 + permutations); with 0 there is no ``p_value``.
    columns : list, optional
        The columns of `table` to use.
    axes : sequence, optional
        By default all axes of a map, and the first two of a decomposition.
    strata : str, Series or sequence, optional
        Permute only within these groups: a column of `table`, an annotation, or values.
    length : {"r", "r2"}
        An arrow's length is √R² or R².
    alpha : float, optional
        Keep only the variables with p ≤ alpha.
    seed : int or numpy.random.Generator
        The same seed gives the same result.
    n_jobs : int, optional
        The number of workers, through joblib. The result does not depend on it.
    progress : bool
        Show a progress bar once the work has taken two seconds.

    Returns
    -------
    Ordination
        Its new columns are annotated ``variable``, ``r2``, ``p_value`` and ``n``. Arrows also have
        ``intercept``, ``coef_<axis>`` for the axes as they were at this call, and ``slope``, the
        change in the variable for one unit along the arrow.

    Examples
    --------
    >>> fit = op.cmds(op.datasets.load("dune"), metric="bray")
    >>> fit = op.embed_variables(fit, op.datasets.load("dune_env"), columns=["A1", "Management"])
    >>> fit.cols.loc[["A1", "Management: NM"], "r2"].round(3).tolist()
    [0.384, 0.448]
    """
    plane = axis_positions(require_fit(fit, "embed_variables"), axes)
    check_choice("length", length, tuple(_POWER_OF_R2))
    if alpha is not None:
        check_positive("alpha", alpha)
        if not permutations:
            raise InputError("alpha needs p-values. Give some permutations.")
    core = core_of(fit)
    active = ~core.rows.each("supplementary", bool)
    variables, strata_codes = _read_variables(fit, active, table, columns, strata)
    coords = core.coords("rows")[active][:, plane]
    weights = np.nan_to_num(core.rows.each("mass")[active], nan=1.0)
    regressions = _regressions(variables, coords, weights, strata_codes)

    batches = random_batches(permutations, len(coords) * (len(plane) + 1), seed)
    draws = _OrdersOfEach(batches, regressions)
    nulls_by_batch = Engine(n_jobs, progress).each_batch(partial(_r2_of_each, regressions), draws)

    arrows = []
    centroids = []
    for position, regression in enumerate(regressions):
        n_rows = len(regression.coords)
        r2 = regression.r2(np.arange(n_rows)[None])[0]
        notes = pd.DataFrame({"variable": regression.names, "r2": r2}, regression.names)
        if nulls_by_batch:
            null = np.vstack([nulls[position] for nulls in nulls_by_batch])
            notes["p_value"] = p_value(r2, null)
        notes["n"] = n_rows
        if regression.levels is None:
            arrows += _arrows(fit, plane, regression, notes, _POWER_OF_R2[length])
        else:
            centroids.append(_centroids(fit, active, regression, notes))
    arrows.sort(key=lambda block: variables.variables.get_loc(block.notes.index[0]))

    for block in [*arrows, *centroids]:
        if alpha is None or block.notes["p_value"].iloc[0] <= alpha:
            p = block.notes["p_value"].to_numpy() if nulls_by_batch else None
            fit = with_block(
                fit, "cols", replace(block, r2=block.notes["r2"].to_numpy(), p_value=p)
            )
    return fit


def _read_variables(
    fit: Ordination, active: Array, table: Any, columns: Columns, strata: Any
) -> tuple[Table, Array | None]:
    """Read the variables and the strata's codes, in the order of the active rows."""
    rows = core_of(fit).rows
    notes = rows.notes[active]
    fitted_table = rows.blocks[0].table
    dropped = fitted_table.dropped if fitted_table and rows.keep is None else None
    names = column_names(table, notes.columns)
    if names is not None:
        require_columns(notes, names)
        table = notes[names]
    frame = frames.aligned(table, notes.index, "the table of variables", dropped, rows.whole_labels)

    if isinstance(strata, str):
        name = strata
        holder = frame if name in frame else notes
        require_columns(holder, [name])
        strata = holder[name]
        frame = frame.drop(columns=name, errors="ignore")
    codes = None
    if strata is not None:
        aligned = frames.aligned(strata, notes.index, "the strata", dropped, rows.whole_labels)
        gaps = aligned.isna().any(axis=1).to_numpy()
        if gaps.any():
            raise InputError(f"The strata are missing for {listing(notes.index[gaps])}.")
        # With several columns, each combination of their values is a stratum.
        codes, _ = pd.MultiIndex.from_frame(aligned).factorize()
    return as_table(frame, columns=columns, missing="pairwise", mixed=True, pairwise=True), codes


@dataclass(frozen=True, eq=False)
class _Regression:
    """Numeric variables that are known for the same rows, or one factor, against the map.

    `known` marks those rows among the active ones, and the other arrays hold them alone. A factor
    has `levels`, and its `values` are their indicators.
    """

    names: list[Any]
    known: Array
    coords: Array
    weights: Array
    values: Array
    strata: Array | None
    levels: pd.Index | None = None

    def r2(self, orders: Array) -> Array:
        """Compute R² for each order and variable. The map is permuted, as it is the narrower."""
        root_weights = np.sqrt(self.weights / self.weights.sum())[:, None]
        weights = root_weights[:, 0] ** 2
        axes = root_weights * (self.coords - weights @ self.coords)
        values = self.values
        if self.levels is None:
            # On orthonormal axes, the explained sum of squares is that of the projections.
            u, singular, _ = np.linalg.svd(axes, full_matrices=False)
            axes = u[:, singular > _FLAT_AXIS * singular[0]]
            values = values - values.mean(axis=0)
        permuted_weights = weights[orders]
        squares = sum((axis[orders] @ values) ** 2 for axis in (root_weights * axes).T)
        sums = permuted_weights @ values
        if self.levels is None:
            variances = permuted_weights @ values**2 - sums**2
            return squares / variances
        between_levels = np.sum(squares / np.maximum(sums, _TINY_WEIGHT), axis=1, keepdims=True)
        return between_levels / np.vdot(axes, axes)


@dataclass(frozen=True, eq=False)
class _OrdersOfEach:
    """The permutations of several regressions, each of which has its own rows."""

    batches: list[RandomBatch]
    regressions: list[_Regression]

    def draw(self, batch: RandomBatch) -> Iterator[Array]:
        for regression in self.regressions:
            yield RandomOrders(self.batches, len(regression.coords), regression.strata).draw(batch)


def _r2_of_each(regressions: list[_Regression], orders_of_each: Iterator[Array]) -> list[Array]:
    return [one.r2(orders) for one, orders in zip(regressions, orders_of_each, strict=True)]


def _regressions(
    table: Table, coords: Array, weights: Array, strata: Array | None
) -> list[_Regression]:
    """Set up a regression for each factor, and one for each pattern of gaps among the numbers."""
    regressions = []
    for members in _columns_fitted_together(table, coords.shape[1]):
        known = ~np.isnan(table.raw[:, members[0]])
        names = list(table.variables[members])
        values = table.raw[known][:, members]
        levels = table.levels.get(names[0])
        if levels is not None:
            codes = np.unique(values).astype(int)
            values = (values == codes).astype(float)
            levels = levels[codes]
        known_strata = None if strata is None else strata[known]
        regressions.append(
            _Regression(names, known, coords[known], weights[known], values, known_strata, levels)
        )
    return regressions


def _columns_fitted_together(table: Table, n_axes: int) -> list[list[int]]:
    """Group the columns' positions, and warn of columns that no regression can tell about."""
    groups: dict[int | bytes, list[int]] = {}
    unusable = []
    for position, name in enumerate(table.variables):
        known = ~np.isnan(table.raw[:, position])
        n_distinct = len(np.unique(table.raw[known, position]))
        is_factor = name in table.levels
        n_parameters = n_distinct if is_factor else n_axes + 1
        if n_distinct < 2 or known.sum() <= n_parameters:
            unusable.append(name)
        elif is_factor:
            groups[position] = [position]
        else:
            groups.setdefault(known.tobytes(), []).append(position)
    if unusable:
        message = f"{listing(unusable)} cannot be embedded: constant, or known for too few rows."
        if not groups:
            raise InputError(message)
        warn(message)
    return list(groups.values())


def _arrows(
    fit: Ordination, plane: list[int], regression: _Regression, notes: pd.DataFrame, power: float
) -> list[Block]:
    """Make a block for each numeric variable, along its weighted least-squares coefficients."""
    root_weights = np.sqrt(regression.weights)[:, None]
    mean_coords = np.average(regression.coords, axis=0, weights=regression.weights)
    mean_values = np.average(regression.values, axis=0, weights=regression.weights)
    predictors = root_weights * (regression.coords - mean_coords)
    responses = root_weights * (regression.values - mean_values)
    coefficients = np.linalg.lstsq(predictors, responses)[0].T
    intercepts = mean_values - coefficients @ mean_coords
    notes = notes.assign(slope=np.linalg.norm(coefficients, axis=1), intercept=intercepts)
    notes[[f"coef_{fit.axes[axis]}" for axis in plane]] = coefficients

    # Coefficients on the standard axes stay true whatever verbs are applied later.
    basis = core_of(fit).basis
    standard = coefficients @ basis.turn[:, plane].T * basis.singular ** basis.conference[0]
    lengths = notes["r2"].to_numpy() ** power
    blocks = []
    for position in range(len(notes)):
        one = [position]
        blocks.append(
            Block(
                standard[one],
                "gradient",
                notes.iloc[one],
                length=lengths[one],
                center=intercepts[one],
            )
        )
    return blocks


def _centroids(
    fit: Ordination, active: Array, regression: _Regression, notes: pd.DataFrame
) -> Block:
    """Make the block of a factor's levels, each at the weighted mean of its rows."""
    assert regression.levels is not None
    rows = core_of(fit).rows
    standard = rows.gather([block.standard for block in rows.blocks])[active][regression.known]
    level_weights = np.maximum(regression.weights @ regression.values, _TINY_WEIGHT)
    shares = regression.values * regression.weights[:, None] / level_weights
    labels = [f"{regression.names[0]}: {level}" for level in regression.levels]
    level_notes = notes.iloc[[0] * len(labels)].set_axis(labels)
    return Block(shares.T @ standard, "centroid", level_notes)
