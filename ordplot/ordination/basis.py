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
from ordplot.tags import part, stored

_CONFERENCES = {"rows": (1, 0), "cols": (0, 1), "symmetric": (0.5, 0.5), "both": (1, 1)}


@part("basis")
class Basis:
    """A map with no inertia has singular values of 1 and no `total`."""

    fitted_names: tuple[str, ...] = stored("fitted_names", shape="axes")
    singular: Array = stored("singular", shape="axes")
    total: float | None = stored("total")
    turn: Array = stored("turn", shape="axes axes")
    conference: tuple[float, float] = stored("conference", default=(1, 0))
    # the turn that the method itself made, if its axes are not principal
    rest: Array | None = stored("rest", shape="axes axes", default=None)

    @cached_property
    def is_diagonal(self) -> bool:
        """Whether the axes were at most flipped."""
        return np.count_nonzero(self.turn) == np.count_nonzero(self.turn.diagonal())

    @cached_property
    def names(self) -> tuple[str, ...]:
        """A decomposition's rotated axes are RC1, RC2, …; a map's had no meaning to lose."""
        since = self.turn if self.rest is None else (self.rest.T @ self.turn).round(10)
        moved = np.count_nonzero(since, axis=0) > (since.diagonal() != 0)
        renamed = moved & (self.total is not None)
        return tuple(f"RC{a + 1}" if renamed[a] else n for a, n in enumerate(self.fitted_names))

    @cached_property
    def is_orthogonal(self) -> bool:
        """Whether distances are as they were fitted."""
        return bool(np.allclose(self.turn, self.dual, rtol=0, atol=1e-9))

    @cached_property
    def dual(self) -> Array:
        """T⁻ᵀ, which turns the columns."""
        return np.diag(1 / self.turn.diagonal()) if self.is_diagonal else np.linalg.inv(self.turn).T

    @property
    def inertia(self) -> Array:
        """diag(Φ·L′L) for principal columns L and axis correlations Φ = T′T; sums as D² does."""
        if self.is_diagonal:
            return self.singular**2
        return np.einsum("ij,i,ij->j", self.turn, self.singular**2, self.dual)

    @property
    def fitted_inertia(self) -> Array:
        """The inertia of the axes before any verb turned them."""
        return self.singular**2 if self.rest is None else self.singular**2 @ self.rest**2

    def coords(self, block: Block, side: str) -> Array:
        """Where a block's elements are in this view."""
        p, q = self.conference
        if side == "rows" or block.moves_with_rows:
            return self._apply(block.standard, p, self.turn)
        if block.centroids is not None:
            means = self._apply(block.standard, p, self.turn)
            vectors = self._apply(block.standard, q, self.dual)
            return np.where(block.centroids[:, None], means, vectors)
        if block.role != "gradient":
            return self._apply(block.standard, q, self.dual)
        if block.length is None:  # a constraint, which shrinks along each axis as the rows do
            return self._apply(block.standard, p, self.turn) / self.singular[0] ** p
        slopes = block.standard / (self.singular / self.singular[0]) ** p
        slopes *= divide(block.length, np.linalg.norm(slopes, axis=1))[:, None]
        return self._apply(slopes, 0, self.dual)

    def _apply(self, standard: Array, power: float, turn: Array) -> Array:
        if self.is_diagonal:
            return standard * (self.singular**power * turn.diagonal())
        return standard @ (self.singular[:, None] ** power * turn)

    def conferred(self, share: Any) -> "Basis":
        """With the inertia shared out as `confer_inertia` describes."""
        return replace(self, conference=shares(share))

    def position(self, axis: Any) -> int:
        """The index of an axis, given by name or by number from 1."""
        if isinstance(axis, str) and axis in self.names:
            return self.names.index(axis)
        whole = isinstance(axis, int | np.integer) and not isinstance(axis, bool)
        if whole and 1 <= axis <= len(self.names):
            return int(axis) - 1
        span = self.names[0] + (f" to {self.names[-1]}" if len(self.names) > 1 else "")
        raise InputError(
            f"There is no axis {axis!r}: the fit has {span}. Give a name or a number counted "
            "from 1, or refit with a larger n_axes."
        )

    def plane(self, axes: Any) -> list[int]:
        """The indices of two different axes."""
        if isinstance(axes, str) or not hasattr(axes, "__len__") or len(axes) != 2:
            raise InputError(f"axes must be a pair such as (1, 2), not {axes!r}.")
        pair = [self.position(axis) for axis in axes]
        if pair[0] == pair[1]:
            raise InputError(f"axes={axes!r} names one axis twice. Give two different axes.")
        return pair


def shares(share: Any) -> tuple[float, float]:
    """(p, q) from any of the forms that `confer_inertia` takes."""
    if isinstance(share, str):
        return _CONFERENCES[
            check_choice("p", "cols" if share == "columns" else share, _CONFERENCES)
        ]
    pair: Any = (share, 1 - float(share)) if isinstance(share, Real) else share
    if np.shape(pair) != (2,) or not all(isinstance(s, Real) and 0 <= float(s) <= 1 for s in pair):
        raise InputError(
            "Confer inertia on 'rows', 'cols', 'symmetric' or 'both', or give the rows' share "
            f"or a pair of shares from 0 to 1, not {share!r}."
        )
    return float(pair[0]), float(pair[1])
