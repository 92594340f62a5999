"""What a fit knows of its own method, so that nothing else has to branch on a method's name."""

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cached_property
from inspect import signature
from typing import TYPE_CHECKING, Any

from ordplot.errors import InputError, collected
from ordplot.inputs.dissimilarity import Dissimilarity
from ordplot.inputs.table import Table
from ordplot.numerics.arrays import Array
from ordplot.numerics.disparities import Level
from ordplot.ordination.side import Block

if TYPE_CHECKING:
    from ordplot.ordination.ordination import Ordination

_READING = ("columns", "scale", "missing", "metric")


@dataclass(frozen=True, eq=False)
class Model:
    """Every callable here is a module-level function or a partial of one, so that fits pickle."""

    title: str
    table: Table | None = None
    # What the distances among the rows stand for, or how to get that when it is asked for.
    objects: Dissimilarity | Callable[[], Dissimilarity] | None = None
    inner_products: Array | None = None  # what rows times rows' stands for
    row_weights: Array | None = None
    level: Level = field(default_factory=Level)
    pair_weights: Array | None = None
    place_rows: Callable[[Any], Block] | None = None
    place_cols: Callable[[Any], Block] | None = None  # by default, regression on the rows
    # The principal length of a standardised variable that lies wholly in the fitted space.
    # It is given by axis where the principal rows, and not the standard ones, are standardised.
    unit: float | Array | None = None
    groups: str | None = None  # the annotation that the axes were fitted to separate
    rows_are_a_sample: bool = False  # whether the table's rows can be resampled and refitted
    # The method's own test: a statistic's name, and its value as fitted or permuted by a seed.
    test: tuple[str, Callable[[int | None], float]] | None = None
    interpolates: bool = False  # whether a row is its scaled values times V
    is_map: bool = False  # whether the axes were asked for, and are all to be read together
    has_units: bool = True  # whether lengths along the axes mean anything
    least_axes: int = 1
    most_axes: int = 1000
    solver_state: Any = None  # for a later fit to continue from
    method: Callable[..., "Ordination"] | None = None
    settings: dict[str, Any] = field(default_factory=dict)

    @cached_property
    def dissimilarity(self) -> Dissimilarity:
        """The dissimilarities of the fitted rows."""
        if self.objects is None:
            raise InputError(
                f"This fit ({self.title}) has no dissimilarities to compare its distances with. "
                "Use quality(fit), or give as_ordination the data."
            )
        return self.objects if isinstance(self.objects, Dissimilarity) else self.objects()

    @property
    def fresh_start(self) -> dict[str, Any]:
        """The change of settings that drops a given start, which suits only the same problem."""
        if isinstance(self.settings.get("init", ""), str) or self.method is None:
            return {}
        return {"init": signature(self.method).parameters["init"].default}

    def refit(self, data: Table | Dissimilarity, **changes: Any) -> "Ordination":
        """The same method and settings on checked data, with warnings kept in the details."""
        if self.method is None:
            raise InputError(
                f"This fit ({self.title}) was made elsewhere and cannot be refitted. Fit the data "
                "with one of ordplot's methods."
            )
        settings = {k: v for k, v in self.settings.items() if k not in _READING}
        quiet = {k: v for k, v in (("progress", False), ("n_jobs", 1)) if k in settings}
        with collected():
            return self.method(data, **(settings | quiet | changes))
