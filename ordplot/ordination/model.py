"""The parts that a fit declares, so that nothing else has to know which method made it."""

from collections.abc import Callable
from functools import cached_property
from inspect import signature
from typing import Any

from ordplot.errors import InputError, collected
from ordplot.inputs.dissimilarity import Objects
from ordplot.inputs.lost import Lost
from ordplot.inputs.table import Table
from ordplot.numerics.arrays import Array
from ordplot.ordination.individual_differences import SourceSpace
from ordplot.ordination.partials import Partials
from ordplot.ordination.parts import (
    Description,
    Geometry,
    Given,
    InnerProducts,
    Null,
    Placement,
    Resampling,
    RowsToColumns,
    Search,
    Space,
)
from ordplot.ordination.regression import Regression
from ordplot.tags import part, stored

# The arguments that say how to read a table.
READING = ("columns", "transform", "scale", "missing", "metric")


@part("call")
class Call:
    """The call that made a fit: one of the registry's methods, and its arguments after the data.

    `method` is None for a result that another library made.
    """

    method: Callable[..., Any] | None = stored("method", default=None)
    settings: dict[str, Any] = stored("settings", default_factory=dict)

    @property
    def name(self) -> str | None:
        """Return the method's name, such as "pca"."""
        return getattr(self.method, "__name__", None)


@part("model")
class Model:
    """The parts that a fit declares. A part that is left out is something that it cannot do.

    Attributes
    ----------
    about
        How the fit is named and described.
    table
        The table that was fitted.
    space
        What the distances among the rows stand for.
    placement
        How new rows and columns are placed.
    geometry
        How the axes are read.
    resampling
        What varies between samples, for the bootstrap and the jackknife.
    null
        The null hypothesis of the method's own permutation test.
    search
        The course of the iterations.
    call
        What it takes to fit other data in the same way.
    left_on_cluster
        Whether there is a table, but it was fitted in chunks and never collected.
    partials
        How each group of variables sees the rows, in `mfa`.
    """

    about: Description = stored("about")
    table: Table | None = stored("table", default=None)
    space: Space | None = stored("space", default=None)
    placement: Placement = stored("placement", default_factory=Placement)
    geometry: Geometry = stored("geometry", default_factory=Geometry)
    resampling: Resampling | None = stored("resampling", default=None)
    null: Null | Regression | None = stored("null", default=None)
    search: Search | None = stored("search", default=None)
    call: Call = stored("call", default_factory=Call)
    left_on_cluster: bool = stored("left_on_cluster", default=False)
    partials: Partials | None = stored("partials", default=None)

    def require_collected(self, caller: str = "This") -> None:
        """Refuse what needs the table, if that was fitted in chunks."""
        if self.left_on_cluster:
            raise InputError(
                f"{caller} needs the table, which was fitted in chunks with Dask and never "
                "collected. Fit it in memory with table.compute(), or fit a sample of its rows."
            )

    @property
    def title(self) -> str:
        """The method's name in words, with its variant."""
        about = self.about
        return f"{about.title} ({about.variant})" if about.variant else about.title

    @property
    def scales_dissimilarities(self) -> bool:
        """Whether the input was dissimilarities, or a table and a metric to measure them by."""
        return isinstance(self.space, Given)

    @property
    def sources(self) -> SourceSpace | None:
        """The `space`, if several sources share it."""
        return self.space if isinstance(self.space, SourceSpace) else None

    @property
    def inner_products(self) -> Array | None:
        """The matrix that was decomposed, if the rows are variables."""
        return self.space.square if isinstance(self.space, InnerProducts) else None

    @property
    def rows_to_columns(self) -> RowsToColumns | None:
        """The `space`, if it is the distances from the rows to the columns that were fitted."""
        return self.space if isinstance(self.space, RowsToColumns) else None

    @property
    def stress(self) -> float | None:
        """Stress-1, if it was the method's own criterion."""
        return None if self.search is None else self.search.stress

    @property
    def pairs(self) -> Space:
        """The `space`, for an analysis that needs one."""
        self.require_collected()
        if self.space is None:
            raise InputError(
                f"This fit ({self.title}) has no dissimilarities to compare its distances with. "
                "Use quality(fit), or give as_ordination the data."
            )
        return self.space

    @cached_property
    def dissimilarity(self) -> Objects:
        """The dissimilarities of the fitted rows."""
        return self.pairs.objects()

    @property
    def fresh_start(self) -> dict[str, Any]:
        """The change of settings that drops a given start, which suits only the same problem."""
        if isinstance(self.call.settings.get("init", ""), str) or self.call.method is None:
            return {}
        return {"init": signature(self.call.method).parameters["init"].default}

    def refit(self, data: Table | Objects | dict[Any, Objects], /, **changes: Any) -> Any:
        """Fit checked data with the same method and settings, but for some `changes`.

        Warnings are not issued, and are kept in the new fit's details.
        """
        if self.call.method is None:
            raise InputError(
                f"This fit ({self.title}) was made elsewhere and cannot be refitted. Fit the data "
                "with one of ordplot's methods."
            )
        # The data are checked already, so the arguments on reading them no longer apply.
        settings = {
            name: value for name, value in self.call.settings.items() if name not in READING
        }
        # A refit is one of many, whose caller shows the progress and shares out the work.
        if "progress" in settings:
            settings["progress"] = False
        if "n_jobs" in settings:
            settings["n_jobs"] = 1
        settings |= changes
        for value in settings.values():
            if isinstance(value, Lost):
                value()  # This raises an error that says why the setting could not be saved.
        with collected():
            return self.call.method(data, **settings)
