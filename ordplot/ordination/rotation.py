"""Working out the new basis for `Ordination.rotate` and `Ordination.orient`."""

from dataclasses import replace
from numbers import Real
from typing import Any

import numpy as np
import pandas as pd

from ordplot.errors import InputError, check_choice, check_count, quoted, suggestion, warn
from ordplot.inputs import frames
from ordplot.numerics.arrays import Array
from ordplot.numerics.decomposition import principal_axes, signs
from ordplot.numerics.rotations import CRITERIA, onto_first_axis, planar
from ordplot.ordination.basis import Basis
from ordplot.ordination.core import Core
from ordplot.ordination.side import Block

# A turn this close to whole numbers is made exact, so that a rotation and its reverse cancel.
_ROUNDING = 1e-12
# The inverse of a matrix with a larger condition number keeps under half of its digits.
_WORST_CONDITION = 1e8
# Rotated axes whose spreads agree to this many digits are tied, and keep their order.
_SPREAD_DIGITS = 12
# A misspelt name is compared with only so many row labels.
_MOST_ROWS_SUGGESTED = 999


def rotated(fit: Core, how: Any, n_axes: int | None) -> Basis:
    """Turn a fit's basis by a named criterion, an angle in degrees or a matrix."""
    if n_axes is None:
        # Factors are defined only up to a rotation of them all.
        has_factors = fit.basis.rest is not None
        n_axes = len(fit.axes) if isinstance(how, str) and has_factors else 2
    if isinstance(how, str):
        basis = _by_criterion(fit, check_choice("how", how, ("principal", *CRITERIA)), n_axes)
    elif isinstance(how, Real) and np.isfinite(float(how)):
        if _checked_count(fit, n_axes) != 2:
            raise InputError("An angle turns the first two axes. For more, give a matrix.")
        basis = _turned(fit.basis, planar(np.radians(float(how))))
    else:
        basis = _turned(fit.basis, _checked_matrix(how, len(fit.axes)))
    _warn_of_added_stress(fit, basis)
    return basis


def oriented(fit: Core, toward: Any, n_axes: int | None) -> Basis:
    """Turn a fit's basis so that its first axis points toward an element or a variable."""
    if n_axes is not None:
        k = _checked_count(fit, n_axes)
    elif fit.model.geometry.is_map:
        k = len(fit.axes)
    else:
        k = min(len(fit.axes), 2)
    direction = _direction(fit, toward, k)
    if not direction.any():
        raise InputError("That has no direction on these axes. Choose something off the origin.")
    turn = onto_first_axis(direction) if k > 1 else np.sign([direction])
    basis = _turned(fit.basis, turn)
    _warn_of_added_stress(fit, basis)
    return basis


def axis_correlations(fit: Core) -> Array:
    """Give Φ, the correlations of the standardised axes."""
    # The axes correlate as the scores do, and the scores are the side that is not the loadings.
    columns = _fitted_columns(fit)
    columns_are_loadings = columns is not None and not columns.moves_with_rows
    axes = fit.basis.turn if columns_are_loadings else fit.basis.dual
    axes = axes / np.linalg.norm(axes, axis=0)
    return axes.T @ axes


def _fitted_columns(fit: Core) -> Block | None:
    """Give the block of the table's own columns, if the fit has one."""
    if fit.cols.blocks and not fit.cols.blocks[0].supplementary:
        return fit.cols.blocks[0]
    return None


def _checked_count(fit: Core, n_axes: int) -> int:
    """Refuse a number of axes that this fit cannot rotate."""
    if len(fit.axes) < 2:
        raise InputError("A fit with one axis cannot be rotated. Use negate to flip it.")
    return check_count("n_axes", n_axes, 2, len(fit.axes))


def _checked_matrix(how: Any, most_axes: int) -> Array:
    """Refuse anything but an invertible matrix that suits the fit's axes."""
    matrix = np.array(how, dtype=float)
    is_square = matrix.ndim == 2 and matrix.shape[0] == matrix.shape[1]
    is_usable = is_square and 2 <= len(matrix) <= most_axes and np.isfinite(matrix).all()
    if not is_usable or np.linalg.cond(matrix) > _WORST_CONDITION:
        raise InputError(
            "Rotate by a number of degrees, the name of a criterion, or an invertible square "
            f"matrix of 2 to {most_axes} axes."
        )
    return matrix


def _turned(basis: Basis, turn: Array) -> Basis:
    """Turn the leading axes of a basis further, by a matrix of as many axes."""
    k = len(turn)
    combined = basis.turn.copy()
    combined[:, :k] = combined[:, :k] @ turn
    if abs(combined - combined.round()).max() < _ROUNDING:
        combined = combined.round()
    return replace(basis, turn=combined)


def _warn_of_added_stress(fit: Core, basis: Basis) -> None:
    """Warn of the stress that turning costs, where sources weigh the axes as they were fitted."""
    sources = fit.model.sources
    mixes_axes = np.count_nonzero(basis.turn) > len(basis.turn)
    if sources is None or not mixes_axes:
        return
    stress = sources.stress_on(basis.coords(fit.rows.blocks[0], "rows"))
    warn(
        "These axes are not arbitrary: the sources' weights hold only along them. With the "
        f"best weights on the rotated axes, stress-1 would be {stress:.4f} in place of "
        f"{fit.model.stress:.4f}. The weights and the measures of fit still describe the axes "
        "as fitted. negate costs nothing."
    )


def _by_criterion(fit: Core, name: str, n_axes: int) -> Basis:
    """Rotate to simple loadings by a criterion such as varimax, or back to principal axes."""
    k = _checked_count(fit, n_axes)
    basis = fit.basis
    if not basis.is_orthogonal:  # The criteria assume uncorrelated axes.
        basis = replace(basis, turn=np.eye(len(basis.turn)))

    # The loadings are the principal coordinates of the columns or, with none, of the rows.
    block = _fitted_columns(fit)
    side = "cols"
    # `dbrda` of a matrix has an empty block of columns, which cannot give the axes their signs.
    if block is None or (name == "principal" and not len(block.standard)):
        block = fit.rows.blocks[0]
        side = "rows"
    principal = replace(basis, conference=(1, 1))
    loadings = principal.coords(block.as_loadings(basis.singular), side)[:, :k]
    moves_as_rows = side == "rows" or block.moves_with_rows

    def turning_loadings_by(turn: Array) -> Basis:
        # A basis holds the rows' turn T, and the columns are turned by T⁻ᵀ.
        return _turned(basis, turn if moves_as_rows else np.linalg.inv(turn).T)

    if name != "principal":
        if np.linalg.matrix_rank(loadings) < k:
            raise InputError(f"The variables span fewer than {k} axes. Rotate fewer.")
        turn = CRITERIA[name](loadings)
        if basis.total is None:
            spread = np.diag(np.linalg.solve(turn, loadings.T @ loadings @ turn))
        else:
            spread = turning_loadings_by(turn).inertia[:k]
        decimals = _SPREAD_DIGITS - int(np.log10(spread.max()))
        largest_first = np.argsort(-spread.round(decimals), kind="stable")
        turn = turn[:, largest_first]
    elif basis.total is None:
        turn = principal_axes(principal.coords(fit.rows.blocks[0], "rows")[:, :k])
    else:
        _, _, vt = np.linalg.svd(basis.singular[:, None] * basis.turn[:, :k])
        turn = vt.T
    return turning_loadings_by(turn * signs(loadings @ turn))


def _direction(fit: Core, toward: Any, k: int) -> Array:
    """Find the direction on k axes of a column, a row, a named variable or a list of values."""
    if pd.api.types.is_list_like(toward):
        values = frames.aligned(toward, fit.rows.notes.index, "the variable").iloc[:, 0]
        return _gradient(fit, values, k)
    for side in ("cols", "rows"):
        labels = fit.side(side).notes.index.astype(str)
        positions = np.flatnonzero(labels == str(toward))
        if len(positions):
            return fit.coords(side)[positions, :k].mean(axis=0)
    return _gradient(fit, _named_variable(fit, toward), k)


def _named_variable(fit: Core, name: Any) -> pd.Series:
    """Look a name up among the rows' annotations, and then among the table's variables."""
    rows = fit.rows
    table = rows.blocks[0].table
    variables = [] if table is None else list(table.variables)
    if name not in [*rows.notes.columns, *variables]:
        some_rows = rows.notes.index[:_MOST_ROWS_SUGGESTED]
        known = [*fit.cols.notes.index, *rows.notes.columns, *variables, *some_rows]
        raise InputError(
            f"{quoted(name)} is not a row, column or variable. {suggestion(name, known)}"
        )
    return rows.notes[name] if name in rows.notes else pd.Series(rows.variable(name))


def _gradient(fit: Core, values: pd.Series, k: int) -> Array:
    """Find the direction in which a variable grows: its regression on the rows' coordinates."""
    if not frames.holds_numbers(values) or values.nunique() < 2:
        raise InputError("A variable to orient by must be numeric, and must vary.")
    y = frames.to_floats(values.to_frame())[:, 0]
    is_known = np.isfinite(y)
    x = fit.coords("rows")[is_known, :k]
    y = y[is_known]
    return np.linalg.lstsq(x - x.mean(axis=0), y - y.mean())[0]
