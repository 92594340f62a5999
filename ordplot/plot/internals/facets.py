"""This module reads and changes a plot's facets."""

from typing import Any

# `facet_wrap` keeps its expressions in the first attribute, and `facet_grid` in the other two.
_TERM_ATTRIBUTES = ("vars", "rows", "cols")


def facet_terms(plot: Any) -> list[str]:
    """List the expressions that a plot is facetted by."""
    terms: list[str] = []
    for attribute in _TERM_ATTRIBUTES:
        terms.extend(getattr(plot.facet, attribute, None) or ())
    return terms


def rename_facet_terms(plot: Any, names: dict[str, str]) -> None:
    """Replace each expression that a plot is facetted by with its entry in `names`."""
    for attribute in _TERM_ATTRIBUTES:
        terms = getattr(plot.facet, attribute, None)
        if terms:
            setattr(plot.facet, attribute, [names[term] for term in terms])


def wrap_shape(plot: Any) -> tuple[int | None, int | None]:
    """Give the numbers of rows and of columns that were asked of a `facet_wrap`, if any were."""
    return getattr(plot.facet, "_nrow", None), getattr(plot.facet, "_ncol", None)


def set_wrap_columns(plot: Any, count: int) -> None:
    """Ask a `facet_wrap` for a number of columns."""
    plot.facet._ncol = count


def strip_backgrounds(plot: Any, axis: str) -> list[Any]:
    """List the drawn patches behind the facets' titles along "x" or "y"."""
    patches = []
    for name, artists in vars(plot.theme.targets).items():
        if name.startswith(f"strip_background_{axis}"):
            patches.extend(artists)
    return patches
