"""This module puts the legends where they cost the panel least, and fits them there.

All lengths are in points. They are estimates, since nothing has been drawn yet.
"""

from math import ceil
from typing import Any, NamedTuple

from plotnine import element_text, guide_colorbar, guide_legend, theme

from ordplot.plot import internals
from ordplot.plot.page.colorbar import fit_level_bar, fit_upright_bar
from ordplot.plot.page.facet_grid import AXIS_ROOM
from ordplot.plot.style.legends import legend_side, legend_title, legends_of
from ordplot.plot.style.lettering import text_width
from ordplot.plot.style.theme import DefaultSide

_SIDE_SHARE = 0.24  # the most of a figure's width that a legend beside the panel may take
_NARROW_FIGURE = 300  # one that is narrower has no room for a legend beside its panel
_OUTER_MARGINS = 24  # on both sides of a row of legends together
_ENTRY_PADDING = 7  # around an entry's key and text
_ENTRY_GAP = 5  # between the entries of a row
_LEGEND_GAP = 14  # between legends in a row
_ENTRIES_PER_COLUMN = 15  # after which plotnine starts another column
_LONG_TITLE_PARTS = 3  # a title is long if it takes more than one part in so many of the room


class LegendWidths(NamedTuple):
    """These are the widths of a legend's title and of each of its entries."""

    title: float
    entries: tuple[float, ...]

    @property
    def upright(self) -> float:
        """Return the legend's width with its entries in columns below the title."""
        n_columns = ceil(len(self.entries) / _ENTRIES_PER_COLUMN)
        return max(self.title, max(self.entries, default=0) * n_columns)

    @property
    def level(self) -> float:
        """Return the legend's width with its title and all its entries in one row."""
        return sum((self.title, *self.entries))


def place_legends(plot: Any, *, underneath: bool = False) -> float:
    """Fit a plot's legends, and return the width that they take beside the panel.

    Unless the user chose their side, they go underneath if they would narrow the panel too much,
    or if that is asked for.
    """
    side = legend_side(plot)
    if side is None:
        return 0
    figure_width = internals.size_in_points(plot)[0]
    widths = _measure(plot)
    width_beside = max(legend.upright for legend in widths.values())

    is_cramped = figure_width < _NARROW_FIGURE or width_beside > _SIDE_SHARE * figure_width
    if isinstance(side, DefaultSide) and (is_cramped or underneath):
        side = "bottom"
        plot += theme(
            legend_position=side, legend_key_spacing_x=_ENTRY_GAP, legend_spacing=_LEGEND_GAP
        )

    if side in ("left", "right"):
        for scale, guide in legends_of(plot).values():
            if isinstance(guide, guide_colorbar):
                fit_upright_bar(scale, guide, _text_size(plot), plot.theme)
        return width_beside

    width_used = _fit_level_legends(plot, widths, room=figure_width - _OUTER_MARGINS)
    if side == "bottom" and width_used > figure_width - AXIS_ROOM:
        # Centred on the panel, the legends would run off the figure.
        plot += theme(legend_justification_bottom="right")
    return 0


def _text_size(plot: Any) -> float:
    return plot.theme.getp(("legend_text", "size"), 7)


def _measure(plot: Any) -> dict[str, LegendWidths]:
    """Estimate the widths in each of a plot's legends, by aesthetic."""
    text_size = _text_size(plot)
    title_size = plot.theme.getp(("legend_title", "size"), 8)
    key_width = plot.theme.getp("legend_key_width", 12) + _ENTRY_PADDING
    widths = {}
    for aesthetic, (scale, _) in legends_of(plot).items():
        title = str(legend_title(plot, aesthetic) or "")
        labels = scale.get_labels(scale.get_bounded_breaks())
        entries = tuple(key_width + text_width(str(label), text_size) for label in labels)
        widths[aesthetic] = LegendWidths(text_width(title, title_size), entries)
    return widths


def _fit_level_legends(plot: Any, widths: dict[str, LegendWidths], room: float) -> float:
    """Fit the legends above or below the panel into `room`, and return the width that they use."""
    merged = set(widths.values())  # plotnine draws legends that are alike as one
    total_width = sum(legend.level for legend in merged)
    gaps = _LEGEND_GAP * (len(merged) - 1)
    if plot.theme.getp("legend_box") is None and total_width + gaps > room:
        plot += theme(legend_box="vertical", legend_box_just="center", legend_spacing=2)

    widest = 0.0
    for aesthetic, (scale, guide) in legends_of(plot).items():
        if guide == "legend":
            guide = guide_legend()
        if isinstance(guide, guide_colorbar):
            width = fit_level_bar(scale, guide, _text_size(plot), widths[aesthetic].title, room)
            widest = max(widest, width)
        elif isinstance(guide, guide_legend) and guide.nrow is None and guide.ncol is None:
            widest = max(widest, _fit_rows(guide, widths[aesthetic], room))
        if hasattr(plot.guides, aesthetic):
            setattr(plot.guides, aesthetic, guide)
        else:  # the key, an aesthetic that plotnine does not know
            scale.guide = guide

    are_side_by_side = len(merged) > 1 and plot.theme.getp("legend_box") != "vertical"
    return total_width if are_side_by_side else widest


def _fit_rows(guide: Any, widths: LegendWidths, room: float) -> float:
    """Give a legend the fewest rows that fit, and return its width.

    The title goes above the entries if that saves a row, or if it is long.
    """
    rows_beside_title = _fewest_rows(widths.entries, room - widths.title)
    rows_below_title = _fewest_rows(widths.entries, room)
    saves_row = rows_below_title < rows_beside_title
    has_long_title = widths.title > room / _LONG_TITLE_PARTS
    if rows_beside_title > 1 and (saves_row or has_long_title):
        title_above = theme(legend_title_position="top", legend_title=element_text(ha="left"))
        guide.theme = title_above + guide.theme
        guide.nrow = rows_below_title
        return _width_in_rows(widths.entries, guide.nrow)
    guide.nrow = rows_beside_title
    return widths.title + _width_in_rows(widths.entries, guide.nrow)


def _fewest_rows(entries: tuple[float, ...], room: float) -> int:
    for n_rows in range(1, len(entries)):
        if _width_in_rows(entries, n_rows) <= room:
            return n_rows
    return max(len(entries), 1)


def _width_in_rows(entries: tuple[float, ...], n_rows: int) -> float:
    """Give the width of entries that fill one column of `n_rows` after another."""
    columns = [entries[start : start + n_rows] for start in range(0, len(entries), n_rows)]
    return sum(max(column) for column in columns) - _ENTRY_GAP
