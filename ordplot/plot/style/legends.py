"""Keeping legends whole, and where they cost the panel least."""

from typing import Any

from plotnine import element_text, guide_colorbar, guide_legend, theme

from ordplot.errors import warn
from ordplot.plot import internals
from ordplot.plot.grammar.mappings import LEGENDS, full_mapping
from ordplot.plot.page.colorbar import fit_level_bar, fit_upright_bar
from ordplot.plot.style.lettering import text_width
from ordplot.plot.style.palette import LINETYPES, SHAPES, scale_levels
from ordplot.plot.style.theme import DefaultSide

_SIDE_SHARE = 0.24  # the most of a figure's width that a legend beside the panel may take
_NARROW, _MARGINS = 300, 45  # points


def keep_merged(plot: Any) -> None:
    """Aesthetics that show one variable share the title and the entries that the user gave one."""
    shown: dict[str, dict[str, None]] = {}
    for layer in plot.layers:
        for name, expression in full_mapping(plot, layer).items():
            if name in LEGENDS and isinstance(expression, str):
                shown.setdefault(expression, {})[name] = None
    for expression, names in shown.items():
        scales = [s for name in names if (s := plot.scales.get_scales(name)) is not None]
        titles = {name: _title(plot, name) for name in names}
        own = [name for name, title in titles.items() if title not in (None, expression)]
        for name in names if own else ():
            if name not in own:
                setattr(plot.labels, name, titles[own[0]])
        if scales and isinstance(scales[0], internals.scale_discrete):
            entries = {key: getattr(scales[0], key) for key in ("breaks", "labels", "limits")}
            plot.scales.entries = plot.scales.entries | dict.fromkeys(names, entries)


def _title(plot: Any, name: str) -> Any:
    given = getattr(getattr(plot.guides, name, None), "title", None)
    named = getattr(plot.scales.get_scales(name), "name", None)
    return next((t for t in (given, named) if t is not None), getattr(plot.labels, name, None))


def _legends(plot: Any) -> dict[str, tuple[Any, Any]]:
    """The scale and the guide of each aesthetic that will have a legend."""
    built, found = internals.built(plot), {}
    for scale in built.scales.non_position_scales():
        name = scale.aesthetics[0]
        guide = getattr(plot.guides, name, None)
        guide = scale.guide if guide is None else guide
        keyed = any(
            name in {*layer.mapping, *layer.stat.DEFAULT_AES} and name in layer.geom.DEFAULT_AES
            for layer in built.layers
            if layer.show_legend is not False
        )
        if keyed and guide not in (None, False, "none") and not scale.is_empty():
            found[name] = (scale, guide)
    return found


def legend_side(plot: Any) -> str | None:
    """The side of the panel that has the legends, if any does."""
    side = plot.theme.getp("legend_position")
    return side if side in ("left", "right", "top", "bottom") and _legends(plot) else None


def place(plot: Any) -> float:
    """Unless the user chose, put legends underneath if they would narrow the panel too much.

    Returns the width in points that they then take beside it.
    """
    if (side := legend_side(plot)) is None:
        return 0
    getp, width = plot.theme.getp, internals.size_in_points(plot)[0]
    size, key = getp(("legend_text", "size"), 7), getp("legend_key_width", 12)
    measured = {}
    for name, (scale, _) in _legends(plot).items():
        entries = scale.get_labels(scale.get_bounded_breaks())
        title = text_width(str(_title(plot, name) or ""), getp(("legend_title", "size"), 8))
        measured[name] = title, [key + 7 + text_width(str(entry), size) for entry in entries]
    beside = max(
        max(title, max(entries, default=0) * -(-len(entries) // 15))
        for title, entries in measured.values()
    )
    if isinstance(side, DefaultSide) and (width < _NARROW or beside > _SIDE_SHARE * width):
        side = "bottom"
        plot += theme(legend_position=side, legend_key_spacing_x=5, legend_spacing=14)
    if side in ("left", "right"):
        for scale, guide in _legends(plot).values():
            if isinstance(guide, guide_colorbar):
                fit_upright_bar(scale, guide, size, plot.theme)
        return beside
    room, merged = width - 24, {(title, *entries) for title, entries in measured.values()}
    if getp("legend_box") is None and sum(map(sum, merged)) + 14 * (len(merged) - 1) > room:
        plot += theme(legend_box="vertical", legend_box_just="center", legend_spacing=2)
    widest = 0.0
    for name, (scale, guide) in _legends(plot).items():
        guide = guide_legend() if guide == "legend" else guide
        title, entries = measured[name]
        if isinstance(guide, guide_colorbar):
            widest = max(widest, fit_level_bar(scale, guide, size, title, room))
        elif isinstance(guide, guide_legend) and guide.nrow is None and guide.ncol is None:
            widest = max(widest, _fit(guide, title, entries, room))
        if hasattr(plot.guides, name):
            setattr(plot.guides, name, guide)
        else:
            scale.guide = guide
    if getp("legend_box") != "vertical" and len(merged) > 1:
        widest = sum(map(sum, merged))
    if widest > width - _MARGINS and side == "bottom":  # centred on the panel it would run off
        plot += theme(legend_justification_bottom="right")
    return 0


def _fit(guide: Any, title: float, entries: list[float], room: float) -> float:
    """Give a legend the fewest rows that fit, with its title above if that saves one.

    Returns its width.
    """

    def width_in(rows: int) -> float:
        return sum(max(entries[i : i + rows]) for i in range(0, len(entries), rows)) - 5

    def rows_within(width: float) -> int:
        return next((n for n in range(1, len(entries)) if width_in(n) <= width), len(entries) or 1)

    guide.nrow = rows_within(room - title)
    if guide.nrow > 1 and (guide.nrow > rows_within(room) or title > room / 3):
        guide.nrow, title = rows_within(room), 0
        guide.theme = (
            theme(legend_title_position="top", legend_title=element_text(ha="left")) + guide.theme
        )
    return title + width_in(guide.nrow)


def warn_of_repeats(plot: Any) -> None:
    """Say so when groups share a mark and no colour tells them apart."""
    built = internals.built(plot)
    for name, marks in (("shape", SHAPES), ("linetype", LINETYPES)):
        scale = built.scales.get_scales(name)
        if not isinstance(scale, scale_levels):
            continue
        if len(set(scale.map(scale.levels))) == len(scale.levels):
            continue
        n = len(scale.palette_order)
        mappings = [layer.mapping for layer in built.layers if name in layer.mapping]
        if any(str(m[name]) != str(m.get("color")) for m in mappings):
            warn(
                f"{_title(plot, name)!r} has {n} groups and there are {len(marks)} {name}s, so "
                f"{name}s repeat. Merge the rare groups, use facets, or map it to color too."
            )
