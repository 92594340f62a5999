"""Names for the kinds of argument that public functions take. `help` shows them by name."""

from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from typing import TYPE_CHECKING, Any, Protocol

import pandas as pd
from typing_extensions import TypeAliasType

if TYPE_CHECKING:
    from ordplot.inputs.dissimilarity import Dissimilarity


class Shaped(Protocol):
    """An array, a sparse matrix, an AnnData, or a polars, Arrow or Dask frame."""

    @property
    def shape(self) -> Any: ...


# Rows by columns.
TableLike = TypeAliasType(
    "TableLike", pd.DataFrame | Shaped | Sequence[Any] | Mapping[Any, Iterable[Any]]
)
# A value for each pair of objects, or a table from which to measure them.
MatrixLike = TypeAliasType("MatrixLike", "Dissimilarity | TableLike")
# A value for each element: a Series by label, a sequence by position, or a column's name.
Values = TypeAliasType("Values", str | pd.Series | Shaped | Iterable[Any])
# A formula, the names of columns, or the variables themselves.
Terms = TypeAliasType("Terms", str | Sequence[str] | pd.Series | TableLike)
# An expression, a function of the frame, booleans or labels.
Selection = TypeAliasType("Selection", str | Callable[[pd.DataFrame], Any] | Iterable[Hashable])
# One colour, size or shape, or else what it is to follow.
Style = TypeAliasType("Style", float | Values | None)

# These are `Any`, because other libraries and users can add to the types that are accepted.
Setting = TypeAliasType("Setting", Any)  # passed on to the function or layer that is named
Fitted = TypeAliasType("Fitted", Any)  # a model that `as_ordination` has an adapter for
Result = TypeAliasType("Result", Any)  # what a method, an analysis or a test returns
Tree = TypeAliasType("Tree", Any)  # a phylogeny
Geometry = TypeAliasType("Geometry", Any)  # the rows' places or shapes on the ground
Drawable = TypeAliasType("Drawable", Any)  # a plot, a composition or a matplotlib figure
SkbioObject = TypeAliasType("SkbioObject", Any)  # scikit-bio is optional, so cannot be named
