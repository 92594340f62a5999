"""This module finds which legends a built plot will have, and what they are called."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from typing import Any, NamedTuple

from ordplot.errors import warn
from ordplot.plot import internals
from ordplot.plot.style.default_scales import scale_levels
from ordplot.plot.style.palette import LINETYPES, SHAPES


class Legend(NamedTuple):
    """This holds the scale behind a legend or a colour bar, and the guide that draws it."""

    scale: Any
    guide: Any  # one of plotnine's guides, or the name of one


def legend_title(plot: Any, aesthetic: str) -> Any:
    """Give the title of an aesthetic's legend: its guide's, or its scale's, or else its label."""
    guide = getattr(plot.guides, aesthetic, None)
    if getattr(guide, "title", None) is not None:
        return getattr(plot.guides, aesthetic).title
    scale = plot.scales.get_scales(aesthetic)
    if scale is not None and scale.name is not None:
        return scale.name
    return getattr(plot.labels, aesthetic, None)


def legends_of(plot: Any) -> dict[str, Legend]:
    """Find the legends that a built plot will draw, by aesthetic."""
    built = internals.built(plot)
    legends = {}
    for scale in built.scales.non_position_scales():
        aesthetic = scale.aesthetics[0]
        guide = getattr(plot.guides, aesthetic, None)
        if guide is None:
            guide = scale.guide
        has_keys = any(_gives_keys(layer, aesthetic) for layer in built.layers)
        if has_keys and guide not in (None, False, "none") and not scale.is_empty():
            legends[aesthetic] = Legend(scale, guide)
    return legends


def _gives_keys(layer: Any, aesthetic: str) -> bool:
    """Tell whether a layer draws its marks in the legend of an aesthetic."""
    if layer.show_legend is False:
        return False
    is_mapped = aesthetic in layer.mapping or aesthetic in layer.stat.DEFAULT_AES
    return is_mapped and aesthetic in layer.geom.DEFAULT_AES


def legend_side(plot: Any) -> str | None:
    """Give the side of the panel that has the legends, or None if they are inside or absent."""
    side = plot.theme.getp("legend_position")
    if side in ("left", "right", "top", "bottom") and legends_of(plot):
        return side
    return None


def legends_by_content(plot: Any) -> dict[Any, list[str]]:
    """Sum up what each legend of a built plot says, and list the aesthetics that are merged in it.

    Two legends with the same summary tell a reader the same thing, in whichever plots they are.
    """
    merged: dict[Any, dict[str, Any]] = {}
    for aesthetic, (scale, guide) in legends_of(plot).items():
        if getattr(guide, "position", None) is not None:  # the user has placed this one
            continue
        breaks = scale.get_bounded_breaks()
        wording = (str(legend_title(plot, aesthetic)), *map(str, scale.get_labels(breaks)))
        merged.setdefault(wording, {})[aesthetic] = _marks(plot, aesthetic, scale, breaks)
    return {(wording, frozenset(marks.values())): list(marks) for wording, marks in merged.items()}


def _marks(plot: Any, aesthetic: str, scale: Any, breaks: Any) -> tuple[str, ...]:
    """Sum up how the entries of a legend look. A fill and a colour that are alike look alike."""
    if aesthetic == "key":
        return tuple(map(repr, plot.key))
    kind = "color" if aesthetic == "fill" else aesthetic
    return kind, *map(str, scale.map(breaks))


def legends_written(plot: Any, names: Iterable[Any]) -> list[str]:
    """List the aesthetics whose legends have no entry that is not among some groups' names."""
    written = {part for name in map(str, set(names)) for part in (name, *name.split(", "))}
    return [
        aesthetic
        for aesthetic, (scale, _) in legends_of(plot).items()
        if isinstance(scale, internals.scale_discrete)
        and getattr(plot.guides, aesthetic, None) is None  # The user has not asked for it.
        and written.issuperset(map(str, scale.get_labels(scale.get_bounded_breaks())))
    ]


def hide_legends(plot: Any, aesthetics: list[str]) -> None:
    """Keep a built plot from drawing the legends of some aesthetics."""
    for aesthetic in aesthetics:
        internals.built(plot).scales.get_scales(aesthetic).guide = None
        setattr(plot.guides, aesthetic, None)


@contextmanager
def without_legends(plot: Any, aesthetics: list[str]) -> Iterator[None]:
    """Hide some legends of a plot whose scales another plot shares, and restore the scales."""
    scales = [internals.built(plot).scales.get_scales(aesthetic) for aesthetic in aesthetics]
    guides = [scale.guide for scale in scales]
    hide_legends(plot, aesthetics)
    try:
        yield
    finally:
        for scale, guide in zip(scales, guides, strict=True):
            scale.guide = guide


def warn_of_repeats(plot: Any) -> None:
    """Warn if groups share a shape or a line type, and no colour tells them apart."""
    built = internals.built(plot)
    for name, marks in (("shape", SHAPES), ("linetype", LINETYPES)):
        scale = built.scales.get_scales(name)
        if not isinstance(scale, scale_levels):
            continue
        marks_used = set(scale.map(scale.levels))
        if len(marks_used) == len(scale.levels):
            continue
        mappings = [layer.mapping for layer in built.layers if name in layer.mapping]
        if all(str(mapping[name]) == str(mapping.get("color")) for mapping in mappings):
            continue
        warn(
            f"{legend_title(plot, name)!r} has {len(scale.palette_order)} groups and there are "
            f"{len(marks)} {name}s, so {name}s repeat. Merge the rare groups, use facets, or map "
            "it to color too."
        )
