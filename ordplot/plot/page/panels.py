"""`panels` makes a page of plots, whose frames line up and whose legends are shared."""

from collections.abc import Sequence
from copy import copy, deepcopy
from dataclasses import replace
from typing import Any, Literal

from matplotlib.figure import Figure
from plotnine import ggplot, theme
from plotnine.composition import Compose

from ordplot.errors import InputError, check_choice, plural
from ordplot.inputs.hints import Drawable, Setting
from ordplot.plot.page.composition import slots_in
from ordplot.plot.page.display import Displayed
from ordplot.plot.page.grid import Slot, slots_of_rows
from ordplot.plot.page.sheet import Sheet
from ordplot.plot.page.sizing import size_chosen_in
from ordplot.plot.style.theme import default_theme

MOST_PANELS = 100  # At 183 by 247 mm, each would have less than 2 by 2.5 cm.
_EXAMPLE = "op.panels([[a, b], [c, d]])"


class Page(Displayed):
    """The result of `panels`. `save` and notebooks take it as they take a plot.

    ``page & x`` adds a theme, a scale or a layer to every plot, and ``page + x`` to the last one.
    ``|`` and ``/`` put it beside or above something else. ``page & theme(figure_size=…)`` sets
    its size.

    Examples
    --------
    >>> fit = op.pca(op.datasets.load("diabetes"), scale=True)
    >>> page = op.panels([[op.biplot(fit), op.screeplot(fit)]]) & op.theme_biplot(8)
    >>> round(page.draw().get_figwidth() * 25.4)
    183
    """

    def __init__(self, sheet: Sheet) -> None:
        self._sheet = sheet

    def __and__(self, addition: Setting) -> "Page":
        sheet = self._adding(addition, self._sheet.slots)
        if isinstance(addition, theme):
            sheet = replace(sheet, theme=deepcopy(sheet.theme) + addition)
        return Page(sheet)

    def __add__(self, addition: Setting) -> "Page":
        plots = [slot for slot in self._sheet.slots if isinstance(slot.item, ggplot)]
        return Page(self._adding(addition, plots[-1:]))

    def _adding(self, addition: Any, chosen: list[Slot]) -> Sheet:
        if isinstance(addition, ggplot | Compose | Page):
            raise InputError("To add a panel to a page, use | or /, or put it in a row of panels.")
        slots = [
            replace(slot, item=slot.item + deepcopy(addition))
            if slot in chosen and isinstance(slot.item, ggplot)
            else slot
            for slot in self._sheet.slots
        ]
        return replace(self._sheet, slots=slots, size=size_chosen_in(addition) or self._sheet.size)

    def __or__(self, other: Drawable) -> "Page":
        return self._among([[self, other]])

    def __ror__(self, other: Drawable) -> "Page":
        return self._among([[other, self]])

    def __truediv__(self, other: Drawable) -> "Page":
        return self._among([[self], [other]])

    def __rtruediv__(self, other: Drawable) -> "Page":
        return self._among([[other], [self]])

    def _among(self, rows: list[list[Any]]) -> "Page":
        """Make a larger page with this one's options. Copies keep ``a | a`` from being a span."""
        slots = _slots([list(map(copy, row)) for row in rows])
        tags = "a" if _is_list(self._sheet.tags) else self._sheet.tags
        return Page(replace(self._sheet, slots=slots, tags=tags, size=None))

    def __repr__(self) -> str:
        return f"<Page of {plural(len(self._sheet.slots), 'panel')}>"

    def draw(self, *, show: bool = False) -> Figure:
        """Draw the page, and return its matplotlib figure."""
        return self._sheet.draw(show=show)


def sheet_of(page: Page) -> Sheet:
    """Give what is needed to draw a page at any size."""
    return page._sheet  # noqa: SLF001


def panels(
    rows: Sequence[Sequence[Drawable]],
    *,
    widths: Sequence[float] | None = None,
    heights: Sequence[float] | None = None,
    legend: Literal["shared", "each", "none"] = "shared",
    tags: str | Sequence[str] | None = "a",
) -> Page:
    """Make one figure of several plots, 183 mm wide and at most 247 mm high unless you say so.

    Frames line up across rows and columns, and the tags with them. A map keeps equal units, and
    fills its cell by widening its limits, unless you have set them. Each panel's labels are chosen
    for the size that it gets. The captions of tagged panels become one, under the page.

    Parameters
    ----------
    rows : list of lists
        The items of each row, of which a page has at most 100. An item is a plot, a composition,
        another page, None for a gap, or a function that draws on the matplotlib ``Axes`` that it
        is given, in the fonts and colours of the first plot's theme. One object in neighbouring
        cells spans them. A row with fewer items shares the whole width among them.
    widths, heights : list of float, optional
        The relative sizes of the columns' and the rows' frames. By default they are equal.
    legend : {"shared", "each", "none"}
        With "shared", a legend whose title, entries and marks are the same in several panels is
        drawn once: under the page, unless the theme's ``legend_position`` names a side. Other
        legends stay with their panels.
    tags : {"a", "A", "1"}, list of str, or None
        The first of a series, or a tag for each panel in reading order. A plot's own
        ``labs(tag=)`` takes the place of the page's.

    Returns
    -------
    Page

    See Also
    --------
    inset, save

    Examples
    --------
    >>> fit = op.pca(op.datasets.load("diabetes"), scale=True)
    >>> large, scree = op.biplot(fit, color="group"), op.screeplot(fit)
    >>> page = op.panels([[large, scree], [large, op.contribution_plot(fit)]], widths=[2, 1])
    >>> op.save(page, "page.pdf").name
    'page.pdf'
    """
    check_choice("legend", legend, ("shared", "each", "none"))
    slots = _slots(_checked_rows(rows), widths, heights)
    plots = [slot.item for slot in slots if isinstance(slot.item, ggplot)]
    page_theme = plots[0].theme if plots else default_theme()
    return Page(Sheet(slots, page_theme, legend, _checked_tags(tags, len(slots))))


def _checked_rows(rows: Any) -> list[list[Any]]:
    """Check that there are rows of items, and few enough."""
    if not _is_list(rows) or not all(map(_is_list, rows)):
        raise InputError(
            f"panels takes a list of rows, each a list of plots, as in {_EXAMPLE}. For one row, "
            "write [[a, b]], and for one column [[a], [b]]."
        )
    listed = [list(row) for row in rows]
    if not all(listed) or all(item is None for row in listed for item in row):
        raise InputError(f"panels needs a plot, and an item in every row, as in {_EXAMPLE}.")
    if sum(map(len, listed)) > MOST_PANELS:
        raise InputError(f"A page holds at most {MOST_PANELS} panels. Make several, or use facets.")
    return listed


def _is_list(value: Any) -> bool:
    return isinstance(value, Sequence) and not isinstance(value, str)


def _slots(rows: list[list[Any]], widths: Any = None, heights: Any = None) -> list[Slot]:
    """Give a slot to every plot and function in some rows, however deeply it is nested."""
    slots = []
    for outer in slots_of_rows(rows, widths, heights):
        item = outer.item
        if isinstance(item, Page):
            slots += [slot.within(outer) for slot in sheet_of(item).slots]
        elif isinstance(item, Compose):
            slots += [slot.within(outer) for slot in slots_in(item)]
        elif isinstance(item, ggplot) or callable(item):
            slots.append(outer)
        else:
            raise InputError(
                "A panel is a plot, a function of a matplotlib Axes, or None for a gap, not "
                f"{type(item).__name__}. For a fit or a test, give op.autoplot of it."
            )
    return sorted(slots, key=lambda slot: (slot.down.start, slot.across.start))


def _checked_tags(tags: Any, count: int) -> str | list[str] | None:
    if tags is None or tags is False:
        return None
    if not _is_list(tags):
        return check_choice("tags", tags, ("a", "A", "1"))
    if len(tags) != count:
        raise InputError(
            f"There are {len(tags)} tags for {count} panels. Give one for each, and '' for none."
        )
    return ["" if tag is None else str(tag) for tag in tags]
