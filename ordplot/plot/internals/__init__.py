"""Reading and setting plotnine's private parts, for versions 0.15 and 0.16."""

import sys
from collections.abc import Collection, Iterator
from copy import copy
from dataclasses import dataclass
from types import ModuleType
from typing import Any

import pandas as pd
from plotnine import ggplot
from plotnine._utils import SIZE_FACTOR
from plotnine.mapping._env import Environment
from plotnine.mapping.evaluation import EVAL_ENVIRONMENT
from plotnine.scales.scale_discrete import scale_discrete
from plotnine.scales.scales import Scales

__all__ = ["SIZE_FACTOR", "Environment", "Scales", "scale_discrete"]

_LIBRARIES = ("ordplot", "plotnine", "functools")


@dataclass(frozen=True, eq=False)
class _OtherVariables:
    """The user's variables, less those that are named like a column."""

    variables: Any
    columns: Collection[str]

    def __getitem__(self, name: str) -> Any:
        value = self.variables[name]
        # Functions and modules hold no data, so ``pd.cut(…)`` works beside a column called "pd".
        is_code = callable(value) or isinstance(value, ModuleType)
        if name in self.columns and not is_code:
            raise KeyError(name)
        return value

    def __iter__(self) -> Iterator[str]:
        return (name for name in self.variables if name not in self.columns)


def without_columns(environment: Any, columns: Collection[str]) -> Any:
    """The environment in which no variable can stand in for one of these columns.

    plotnine lets a column win only in a frame that has it. A biplot has a frame for each side, and
    the side that lacks the column would otherwise find the variable.
    """
    return Environment([_OtherVariables(environment.namespace, columns)])


def with_caller(environment: Any) -> Any:
    """The namespaces in which mappings are evaluated, and after them the calling user's."""
    if any(isinstance(space, _OtherVariables) for space in environment.namespaces):
        return environment  # adding the caller again would bring back the hidden variables
    frame: Any = sys._getframe()
    while frame.f_back and frame.f_globals.get("__name__", "").split(".")[0] in _LIBRARIES:
        frame = frame.f_back
    spaces = [*environment.namespaces, frame.f_locals, frame.f_globals]
    return Environment(list({id(space): space for space in spaces}.values()))


def evaluate(expression: str, frame: Any, environment: Any, **first: Any) -> Any:
    """A mapped expression's value. Names are looked up in the frame, in `first`, then outside."""
    if expression in frame:
        return frame[expression]
    return Environment([first, *environment.namespaces, EVAL_ENVIRONMENT]).eval(expression, frame)


@dataclass(frozen=True, eq=False)
class _Bound:
    """A layer's frame, as a function, which spares a large one plotnine's copies."""

    frame: pd.DataFrame

    def __call__(self, _: Any) -> pd.DataFrame:
        return self.frame.copy(deep=False)

    def __deepcopy__(self, memo: Any) -> "_Bound":
        return self


def layer_source(layer: Any) -> Any:
    """A layer's `data`."""
    return layer._data.frame if isinstance(layer._data, _Bound) else layer._data


def set_layer_source(layer: Any, data: Any) -> None:
    """Replace a layer's `data`."""
    layer._data = _Bound(data) if isinstance(data, pd.DataFrame) else data


def layers_of(*additions: Any) -> list[Any]:
    """The layers that some geoms and stats make."""
    plot = ggplot()
    plot += [addition for addition in additions if addition is not None]
    return list(plot.layers)


def built(plot: Any) -> Any:
    """The ``layers``, ``scales`` and ``layout`` of a plot that is being drawn."""
    return plot._build_objs


def facet_terms(plot: Any) -> list[str]:
    """The expressions that a plot is facetted by."""
    parts = (getattr(plot.facet, name, None) or () for name in ("vars", "rows", "cols"))
    return [term for part in parts for term in part]


def rename_facet_terms(plot: Any, names: dict[str, str]) -> None:
    """Facet by other columns."""
    for part in ("vars", "rows", "cols"):
        if terms := getattr(plot.facet, part, None):
            setattr(plot.facet, part, [names[term] for term in terms])


def wrap_shape(plot: Any) -> tuple[int | None, int | None]:
    """The numbers of rows and of columns that were asked of a `facet_wrap`."""
    return getattr(plot.facet, "_nrow", None), getattr(plot.facet, "_ncol", None)


def set_wrap_columns(plot: Any, count: int) -> None:
    """Ask a `facet_wrap` for a number of columns."""
    plot.facet._ncol = count


def strip_backgrounds(plot: Any, axis: str) -> list[Any]:
    """The drawn patches of the strips along "x" or "y"."""
    targets = vars(plot.theme.targets)
    return [
        p for name in targets if name.startswith(f"strip_background_{axis}") for p in targets[name]
    ]


def size_in_points(plot: Any) -> tuple[float, float]:
    """The room that a plot has, alone or in a composition."""
    width, height = plot.theme.getp("figure_size")
    if hasattr(plot, "_gridspec"):
        share = plot._gridspec.bbox_relative
        width, height = width * share.width, height * share.height
    return 72 * width, 72 * height


def rewrite_caption(plot: Any, words: str) -> bool:
    """Change a drawn caption, which takes no room when it is empty. Returns whether it changed."""
    text = vars(plot).setdefault("_caption", plot.theme.targets.plot_caption)
    if text is None or is_blank(plot, "plot_caption") or text.get_text() == words:
        return False
    text.set(text=words, visible=bool(words))
    plot.theme.targets.plot_caption = text if words else None
    return True


def is_blank(plot: Any, element: str) -> bool:
    """Whether the theme leaves an element out."""
    return bool(plot.theme.themeables.is_blank(element))


def forget_renderer(figure: Any) -> None:
    """Texts and colour bars remember the resolution at which they were last measured."""
    for artist in figure.findobj():
        for name, fresh in (("_renderer", None), ("_dpi_corrected", False)):
            if name in vars(artist):
                setattr(artist, name, fresh)


def mend_margins(plot: Any) -> None:
    """plotnine 0.15 multiplies the upright margins of headings by the figure's aspect ratio."""
    if hasattr(ggplot, "build"):
        return
    for name in ("plot_title", "plot_subtitle", "plot_caption", "axis_title_x"):
        if (margin := plot.theme.get_margin(name)) is not None:
            margin.figure_size = (margin.figure_size[0],) * 2


def grid_shape(composition: Any) -> tuple[int, int]:
    """The numbers of rows and columns."""
    if not hasattr(composition, "layout"):
        return composition.nrow, composition.ncol
    layout = copy(composition.layout)  # plotnine 0.16 settles them only as it draws
    layout._setup(copy(composition))
    return layout.nrow, layout.ncol


def plots_in(item: Any) -> Iterator[Any]:
    """A plot, or every plot of a composition."""
    if isinstance(item, ggplot):
        yield item
    else:
        for part in item:
            yield from plots_in(part)
