"""The view of a decomposition: singular values, conference and rotation.

Rows are U·Dᵖ·T and columns V·D^q·T⁻ᵀ, so their product never depends on T.
"""

from dataclasses import replace
from functools import cached_property
from numbers import Real
from typing import Any

import numpy as np

from ordplot.errors import InputError, check_choice
from ordplot.numerics.arrays import Array, divide
from ordplot.ordination.side import Block
from ordplot.remedies import Option, Step
from ordplot.tags import part, stored

_CONFERENCES = {"rows": (1, 0), "cols": (0, 1), "symmetric": (0.5, 0.5), "both": (1, 1)}
# Turns that agree to this many decimals differ only by rounding.
_TURN_DECIMALS = 10
_ORTHOGONAL_TOLERANCE = 1e-9


@part("basis")
class Basis:
    """What turns a fit's standard coordinates into those that users see.

    Attributes
    ----------
    fitted_names
        The names of the axes before any rotation.
    singular
        The singular values D. A map with no inertia has ones.
    total
        The total inertia, or None for such a map.
    turn
        T, the product of every flip and rotation so far.
    conference
        The powers (p, q) of D that the rows and the columns take.
    rest
        The turn that the method itself made, if its axes are not principal, as in `fa`.
    """

    fitted_names: tuple[str, ...] = stored("fitted_names", shape="axes")
    singular: Array = stored("singular", shape="axes")
    total: float | None = stored("total")
    turn: Array = stored("turn", shape="axes axes")
    conference: tuple[float, float] = stored("conference", default=(1, 0))
    rest: Array | None = stored("rest", shape="axes axes", default=None)

    @cached_property
    def is_diagonal(self) -> bool:
        """Whether the axes were at most flipped."""
        return np.count_nonzero(self.turn) == np.count_nonzero(self.turn.diagonal())

    @cached_property
    def names(self) -> tuple[str, ...]:
        """The names of the axes. Those that a verb has rotated become RC1, RC2, …"""
        if self.total is None:  # A map's axes had no meaning to lose.
            return tuple(self.fitted_names)
        by_verbs = self.turn
        if self.rest is not None:
            by_verbs = (self.rest.T @ self.turn).round(_TURN_DECIMALS)
        names = list(self.fitted_names)
        for axis in range(len(names)):
            has_other_axes_in_it = np.delete(by_verbs[:, axis], axis).any()
            if has_other_axes_in_it:
                names[axis] = f"RC{axis + 1}"
        return tuple(names)

    @cached_property
    def is_orthogonal(self) -> bool:
        """Whether distances are as they were fitted."""
        return bool(np.allclose(self.turn, self.dual, rtol=0, atol=_ORTHOGONAL_TOLERANCE))

    @cached_property
    def dual(self) -> Array:
        """The matrix T⁻ᵀ, which turns the columns."""
        if self.is_diagonal:
            return np.diag(1 / self.turn.diagonal())
        return np.linalg.inv(self.turn).T

    @property
    def inertia(self) -> Array:
        """The inertia along each axis, which adds up as D² does however the axes are turned.

        It is diag(Φ·L′L), for the principal columns L and the axis correlations Φ = T′T.
        """
        if self.is_diagonal:
            return self.singular**2
        return np.einsum("ij,i,ij->j", self.turn, self.singular**2, self.dual)

    @property
    def fitted_inertia(self) -> Array:
        """The inertia of the axes before any verb turned them."""
        return self.singular**2 if self.rest is None else self.singular**2 @ self.rest**2

    def coords(self, block: Block, side: str) -> Array:
        """Give the coordinates of a block's elements in this view."""
        p, q = self.conference
        if side == "rows" or block.moves_with_rows:
            return self._apply(block.standard, p, self.turn)
        if block.centroids is not None:  # numbers and categories in one block
            means = self._apply(block.standard, p, self.turn)
            vectors = self._apply(block.standard, q, self.dual)
            return np.where(block.centroids[:, None], means, vectors)
        if block.role != "gradient":
            return self._apply(block.standard, q, self.dual)
        if block.length is None:  # a constraint, which shrinks along each axis as the rows do
            return self._apply(block.standard, p, self.turn) / self.singular[0] ** p
        # Stretching the rows along an axis flattens a variable's slope along it. The arrow then
        # gets its set length back.
        slopes = block.standard / (self.singular / self.singular[0]) ** p
        slopes *= divide(block.length, np.linalg.norm(slopes, axis=1))[:, None]
        return self._apply(slopes, 0, self.dual)

    def _apply(self, standard: Array, power: float, turn: Array) -> Array:
        """Compute standard · D^power · turn, with no matrix product if the turn is diagonal."""
        if self.is_diagonal:
            return standard * (self.singular**power * turn.diagonal())
        return standard @ (self.singular[:, None] ** power * turn)

    def conferred(self, share: Any) -> "Basis":
        """Share out the inertia afresh, as `Ordination.confer_inertia` describes."""
        return replace(self, conference=shares(share))

    def position(self, axis: Any) -> int:
        """Find the index of an axis, which is given by name or by number from 1."""
        if isinstance(axis, str) and axis in self.names:
            return self.names.index(axis)
        is_whole = isinstance(axis, int | np.integer) and not isinstance(axis, bool)
        if is_whole and 1 <= axis <= len(self.names):
            return int(axis) - 1
        available = self.names[0]
        if len(self.names) > 1:
            available += f" to {self.names[-1]}"
        raise InputError(
            f"There is no axis {axis!r}: the fit has {available}. Give a name or a number counted "
            "from 1, or refit with ",
            Step.MORE_AXES,
            ".",
        )

    def plane(self, axes: Any) -> list[int]:
        """Find the indices of two different axes."""
        if isinstance(axes, str) or not hasattr(axes, "__len__") or len(axes) != 2:
            raise InputError(f"axes must be a pair such as (1, 2), not {axes!r}.")
        first, second = map(self.position, axes)
        if first == second:
            raise InputError(
                Option("axes", axes), " names one axis twice. Give two different axes."
            )
        return [first, second]


def shares(share: Any) -> tuple[float, float]:
    """Read the powers (p, q) from any of the forms that `confer_inertia` takes."""
    if isinstance(share, str):
        name = "cols" if share == "columns" else share
        return _CONFERENCES[check_choice("p", name, _CONFERENCES)]
    pair: Any = (share, 1 - float(share)) if isinstance(share, Real) else share
    if np.shape(pair) != (2,) or not all(map(_is_share, pair)):
        raise InputError(
            "Confer inertia on 'rows', 'cols', 'symmetric' or 'both', or give the rows' share "
            f"or a pair of shares from 0 to 1, not {share!r}."
        )
    return float(pair[0]), float(pair[1])


def _is_share(value: Any) -> bool:
    return isinstance(value, Real) and 0 <= float(value) <= 1
