"""The variables of a fit as an ordination of their own, which a monoplot draws."""

from dataclasses import replace

import numpy as np

from ordplot.errors import InputError
from ordplot.ordination.core import Core
from ordplot.ordination.model import Model
from ordplot.ordination.ordination import Ordination, core_of
from ordplot.ordination.parts import (
    Description,
    Geometry,
)
from ordplot.ordination.side import Block, Side


def variables_as_rows(fit: Ordination) -> Ordination:
    """Make the fit that `eigen` of the variables' covariances would give, on this fit's axes."""
    core = core_of(fit)
    if "vector" in core.rows.each("role", "U8"):  # The rows are variables already.
        return fit.confer_inertia("rows")
    variables = core.cols.filtered(core.cols.each("role", "U8") == "vector")
    basis = core.basis
    if not len(variables.notes) or core.basis.total is None:
        raise InputError(
            f"This fit ({core.model.title}) has no variables to draw as a monoplot. Use biplot, or "
            "give a correlation matrix."
        )

    unit = core.model.geometry.unit
    if isinstance(unit, np.ndarray):  # The standard columns are already correlations.
        basis = replace(basis, turn=basis.dual, conference=(0, 1))
    else:
        # Shrink the variables so that a standardised one has length 1.
        length = float(unit or 1.0)
        total = core.basis.total / length**2
        singular = basis.singular / length
        basis = replace(basis, singular=singular, total=total, turn=basis.dual, conference=(1, 0))
        unit = 1.0 if unit is not None and _are_standardised(variables.blocks[0], total) else None
        blocks = tuple(_in_units(block, length) for block in variables.blocks)
        variables = replace(variables, blocks=blocks)
    model = Model(Description(core.model.title), geometry=Geometry(unit))
    return Ordination(Core(variables, Side(), basis, model, {}))


def _are_standardised(variables: Block, total: float) -> bool:
    """Say whether each variable has a variance of 1, judging by their total variance."""
    if variables.centroids is not None:  # A mixed fit's total also counts its categories.
        return True
    return bool(np.isclose(total, len(variables.standard)))


def _in_units(block: Block, length: float) -> Block:
    """Measure a block's squared lengths in units of `length`."""
    squares = block.whole_squares()
    return block if squares is None else replace(block, squares=squares / length**2)
