"""Fitting external variables to a finished map."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd

from ordplot.analysis.coordinates import axis_positions
from ordplot.analysis.inference.engine import batches, p_value, shuffles
from ordplot.errors import InputError, check_choice, check_positive, listing, warn
from ordplot.inputs import frames
from ordplot.inputs.hints import TableLike, Values
from ordplot.inputs.paired import column_names
from ordplot.inputs.table import Columns, Table, as_table, require_columns
from ordplot.numerics.arrays import Array, Seed
from ordplot.numerics.repeat import repeat
from ordplot.ordination.ordination import Ordination, core_of, require_fit, with_block
from ordplot.ordination.side import Block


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
    power = 0.5 if check_choice("length", length, ("r", "r2")) == "r" else 1
    if alpha is not None and check_positive("alpha", alpha) and not permutations:
        raise InputError("alpha needs p-values. Give some permutations.")
    core = core_of(fit)
    active = ~core.rows.each("supplementary", bool)
    data, groups = _external(fit, active, table, columns, strata)
    x = core.coords("rows")[active][:, plane]
    w = np.nan_to_num(core.rows.each("mass")[active], nan=1.0)
    tests = _tests(data, x, w, groups)
    nulls = repeat(
        _null,
        tests,
        batches(permutations, len(x) * (len(plane) + 1), seed),
        "Permutations",
        n_jobs,
        progress,
    )
    blocks: dict[str, list[Block]] = {"gradient": [], "centroid": []}
    for t, test in enumerate(tests):
        r2 = test.r2(np.arange(len(test.x))[None])[0]
        facts = pd.DataFrame({"variable": test.names, "r2": r2}, test.names)
        if nulls:
            facts["p_value"] = p_value(r2, np.vstack([null[t] for null in nulls]))
        facts["n"] = len(test.x)
        if test.levels is None:
            blocks["gradient"] += _arrows(fit, plane, test, facts, power)
        else:
            blocks["centroid"].append(_centroids(fit, active, test, facts))
    blocks["gradient"].sort(key=lambda block: data.variables.get_loc(block.notes.index[0]))
    for block in [*blocks["gradient"], *blocks["centroid"]]:
        if alpha is None or block.notes["p_value"].iloc[0] <= alpha:
            tested = {n: block.notes[n].to_numpy() for n in ("r2", "p_value") if n in block.notes}
            fit = with_block(fit, "cols", replace(block, **tested))
    return fit


def _external(
    fit: Ordination, active: Array, table: Any, columns: Columns, strata: Any
) -> tuple[Table, Array | None]:
    """The variables and the strata, in the order of the active rows."""
    core = core_of(fit)
    notes, source = core.rows.notes[active], core.rows.blocks[0].table
    dropped = source.dropped if source and core.rows.keep is None else None
    if (names := column_names(table, notes.columns)) is not None:
        require_columns(notes, names)
        table = notes[names]
    frame = frames.aligned(
        table, notes.index, "the table of variables", dropped, core.rows.whole_labels
    )
    if isinstance(strata, str):
        require_columns(frame if strata in frame else notes, [strata])
        frame, strata = (
            frame.drop(columns=strata, errors="ignore"),
            (frame if strata in frame else notes)[strata],
        )
    if strata is not None:
        strata = pd.factorize(
            frames.aligned(strata, notes.index, "the strata", dropped, core.rows.whole_labels).iloc[
                :, 0
            ]
        )[0]
        if (strata < 0).any():
            raise InputError(f"The strata are missing for {listing(notes.index[strata < 0])}.")
    return as_table(frame, columns=columns, missing="pairwise", mixed=True, pairwise=True), strata


@dataclass(frozen=True, eq=False)
class _Test:
    """Numeric variables that are known for the same rows, or one factor as indicators."""

    names: list[Any]
    known: Array
    x: Array
    w: Array
    y: Array
    strata: Array | None
    levels: pd.Index | None = None

    def r2(self, orders: Array) -> Array:
        """R² for each permutation and variable. The map is permuted, as it is the narrower."""
        root = np.sqrt(self.w / self.w.sum())[:, None]
        x, y = root * (self.x - root[:, 0] ** 2 @ self.x), self.y
        if self.levels is None:
            u, d, _ = np.linalg.svd(x, full_matrices=False)
            x, y = u[:, d > 1e-12 * d[0]], y - y.mean(axis=0)
        weights = (root[:, 0] ** 2)[orders]
        squares, sums = sum((column[orders] @ y) ** 2 for column in (root * x).T), weights @ y
        if self.levels is None:
            return squares / (weights @ y**2 - sums**2)
        return np.sum(squares / np.maximum(sums, 1e-300), axis=1, keepdims=True) / np.vdot(x, x)


def _tests(data: Table, x: Array, w: Array, strata: Array | None) -> list[_Test]:
    patterns: dict[Any, list[int]] = {}
    useless = []
    for j, name in enumerate(data.variables):
        known = ~np.isnan(data.raw[:, j])
        distinct, factor = len(np.unique(data.raw[known, j])), name in data.levels
        if distinct < 2 or known.sum() <= (distinct if factor else x.shape[1] + 1):
            useless.append(name)
        else:
            patterns.setdefault(j if factor else known.tobytes(), []).append(j)
    if useless:
        message = f"{listing(useless)} cannot be embedded: constant, or known for too few rows."
        if not patterns:
            raise InputError(message)
        warn(message)
    tests = []
    for members in patterns.values():
        known, names = ~np.isnan(data.raw[:, members[0]]), list(data.variables[members])
        y, levels = data.raw[known][:, members], data.levels.get(names[0])
        if levels is not None:
            codes = np.unique(y).astype(int)
            y, levels = (y == codes).astype(float), levels[codes]
        within = None if strata is None else strata[known]
        tests.append(_Test(names, known, x[known], w[known], y, within, levels))
    return tests


def _null(tests: list[_Test], batch: tuple[int, int]) -> list[Array]:
    return [test.r2(shuffles(batch, len(test.x), test.strata)) for test in tests]


def _arrows(
    fit: Ordination, plane: list[int], test: _Test, facts: pd.DataFrame, power: float
) -> list[Block]:
    root = np.sqrt(test.w)[:, None]
    x0, y0 = (np.average(m, axis=0, weights=test.w) for m in (test.x, test.y))
    b = np.linalg.lstsq(root * (test.x - x0), root * (test.y - y0))[0].T
    facts = facts.assign(slope=np.linalg.norm(b, axis=1), intercept=y0 - b @ x0)
    facts[[f"coef_{fit.axes[a]}" for a in plane]] = b
    basis = core_of(fit).basis  # coefficients on the standard axes, which later verbs leave true
    standard = b @ basis.turn[:, plane].T * basis.singular ** basis.conference[0]
    lengths, centers = facts["r2"].to_numpy() ** power, facts["intercept"].to_numpy()
    return [
        Block(standard[[j]], "gradient", facts.iloc[[j]], length=lengths[[j]], center=centers[[j]])
        for j in range(len(b))
    ]


def _centroids(fit: Ordination, active: Array, test: _Test, facts: pd.DataFrame) -> Block:
    assert test.levels is not None
    rows = core_of(fit).rows
    standard = rows.gather([block.standard for block in rows.blocks])[active][test.known]
    shares = test.y * test.w[:, None] / np.maximum(test.w @ test.y, 1e-300)
    labels = [f"{test.names[0]}: {level}" for level in test.levels]
    return Block(shares.T @ standard, "centroid", facts.iloc[[0] * len(labels)].set_axis(labels))
