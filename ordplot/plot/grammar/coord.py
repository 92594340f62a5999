"""Equal units on both axes, whatever coordinates and limits are added."""

from collections.abc import Callable
from copy import copy
from typing import Any
from warnings import warn

import numpy as np
from mizani.bounds import censor
from plotnine import (
    coord_cartesian,
    coord_fixed,
    coord_flip,
    coord_trans,
    facet_wrap,
    geom_point,
    theme,
)
from plotnine.exceptions import PlotnineWarning

from ordplot.errors import InputError
from ordplot.numerics.arrays import Array
from ordplot.plot import internals
from ordplot.plot.grammar.ticks import common_ticks
from ordplot.plot.style.lettering import BASE_SIZE

# The least and greatest height of a panel, as a share of its width.
SHAPES = (0.55, 1.1)
FREE_SHAPE = 0.85  # the one shape of all facets whose scales are free
_NARROW = 300  # points


class EqualUnits:
    """Makes a coordinate system keep its units equal, in a panel that is never a sliver."""

    shapes = SHAPES
    most_ticks = 0  # on one axis, if both are to have the same step
    ratio: float = 1
    limits: Any
    expand: Any

    def aspect(self, panel: Any) -> float:
        return float(np.ptp(panel.y.range) / np.ptp(panel.x.range) * self.ratio)

    def setup_panel_params(self, scale_x: Any, scale_y: Any) -> Any:
        panel = super().setup_panel_params(scale_x, scale_y)  # type: ignore[misc]
        width, height = np.ptp(panel.x.range), np.ptp(panel.y.range) * self.ratio
        least = (height / self.shapes[1], width * self.shapes[0] / self.ratio)
        views = (panel.x, panel.y)
        ranges = np.array(
            [self._widened(view, size) for view, size in zip(views, least, strict=True)]
        )
        panel.x, panel.y = (
            self._over(view, ends) for view, ends in zip(views, ranges, strict=True)
        )
        if self.most_ticks and all(_has_default_ticks(view.scale) for view in views):
            signs = [
                float(view.scale.transform(np.ones(1))[0]) * self._sign(view) for view in views
            ]
            ticks = common_ticks(np.sort(ranges * np.c_[signs]), self.most_ticks, 0.01)
            for view, sign, (values, numbers) in zip((panel.x, panel.y), signs, ticks, strict=True):
                view.breaks, view.labels = sign * values, numbers
                view.minor_breaks = sign * (values[:-1] + values[1:]) / 2
        return panel

    def _widened(self, view: Any, least: float) -> tuple[float, float]:
        """Only a range that the user has left free."""
        low, high = view.range
        set_by_user = view.scale.limits is not None or getattr(self.limits, view.aesthetics[0])
        if abs(high - low) >= least or set_by_user or not self.expand:
            return low, high
        return (low + high - least) / 2, (low + high + least) / 2

    def _sign(self, view: Any) -> float:
        turn = getattr(self, f"trans_{view.aesthetics[0]}", None)
        return 1 if turn is None else float(turn.transform(np.ones(1))[0])

    def _over(self, view: Any, ends: Array) -> Any:
        """An axis over another range."""
        sign = self._sign(view)
        view = view.scale.view(range=tuple(np.sort(sign * ends)))
        view.range = tuple(ends)
        view.breaks, view.minor_breaks = (
            sign * np.array(b) for b in (view.breaks, view.minor_breaks)
        )
        return view


def _has_default_ticks(scale: Any) -> bool:
    return scale.breaks is True and scale.labels is True and scale.minor_breaks is True


class coord_biplot(EqualUnits, coord_fixed):
    """The coordinates of a map. A plot that has once had them keeps its units equal."""

    def __radd__(self, other: Any) -> Any:
        other.is_map = True
        return super().__radd__(other)


class _flipped(EqualUnits, coord_flip):
    pass


class _transformed(EqualUnits, coord_trans):
    pass


_EQUAL = {
    coord_cartesian: coord_biplot,
    coord_fixed: coord_biplot,
    coord_flip: _flipped,
    coord_trans: _transformed,
}


def keep_units_equal(plot: Any) -> None:
    """Adapt the plot's coordinates, and make the limits of its scales clip and not delete."""
    coord = plot.coordinates = copy(plot.coordinates)
    if isinstance(coord, coord_trans) and not is_linear(plot):
        return
    coord.__class__ = _EQUAL.get(type(coord), type(coord))
    across = plot.room[0] * BASE_SIZE / plot.theme.getp(("axis_text", "size"), 7.2) * 0.8
    coord.most_ticks = int(np.clip(across / 30, 4, 9)) if is_linear(plot) else 0
    if across < _NARROW:  # where height is cheap, and names need it
        coord.shapes = (0.72, SHAPES[1])
    has_own_shape = isinstance(plot.theme.getp("aspect_ratio"), int | float)
    if has_free_facets(plot) and not has_unequal_facets(plot) and not has_own_shape:
        plot += theme(aspect_ratio=FREE_SHAPE)  # to which each facet's ranges are widened
    if isinstance(shape := plot.theme.getp("aspect_ratio"), int | float):
        coord.shapes = (shape, shape)
    for scale in plot.scales.position_scales():
        if getattr(scale, "oob", None) is censor:
            scale.oob = _kept


def has_free_facets(plot: Any) -> bool:
    """Whether the facets have ranges of their own, on either axis."""
    return any(getattr(plot.facet, "free", {}).values())


def has_unequal_facets(plot: Any) -> bool:
    """Whether a map has free facets that cannot keep their units equal.

    They can only if each facet may widen both of its ranges, whatever the others do.
    """
    if not has_free_facets(plot):
        return False
    is_alone = isinstance(plot.facet, facet_wrap) and all(plot.facet.free.values())
    is_map = getattr(plot, "is_map", False) and is_linear(plot)
    can_widen = plot.coordinates.expand and not _has_limits(plot)
    return not (is_alone and is_map and can_widen)


def _has_limits(plot: Any) -> bool:
    on_scales = any(scale.limits is not None for scale in plot.scales.position_scales())
    return on_scales or any(vars(plot.coordinates.limits).values())


def _kept(values: Any, *_: Any) -> Any:
    return values


def _transform(plot: Any, name: str) -> tuple[Callable[[Any], Array], Callable[[Any], Array]]:
    """From values of x or y to the panel's own units, and back."""
    steps = [plot.scales.get_scales(name), getattr(plot.coordinates, f"trans_{name}", None)]
    steps = [step for step in steps if step is not None]

    def through(values: Any, direction: str, order: list[Any]) -> Array:
        flat = np.ravel(values).astype(float)
        with np.errstate(all="ignore"):
            for step in order if flat.size else ():
                flat = np.asarray(getattr(step, direction)(flat), dtype=float)
        return flat.reshape(np.shape(values))

    return lambda v: through(v, "transform", steps), lambda v: through(v, "inverse", steps[::-1])


def transforms(plot: Any) -> list[tuple[Callable[[Any], Array], Callable[[Any], Array]]]:
    """`_transform` across the panel, and then up it."""
    names = "yx" if isinstance(plot.coordinates, coord_flip) else "xy"
    return [_transform(plot, name) for name in names]


def is_linear(plot: Any) -> bool:
    """Whether the scales and coordinates at most reverse an axis."""
    probe = np.array([-3.0, 0.0, 0.5, 40.0])
    return all(np.allclose(abs(forth(probe)), abs(probe)) for forth, _ in transforms(plot))


def require_domain(plot: Any, bounds: Array) -> None:
    """Refuse a scale, such as a logarithmic one, that has no place for some coordinates."""
    for name, ends in zip("xy", bounds.T, strict=True):
        if not np.isfinite(_transform(plot, name)[0](ends)).all():
            raise InputError(
                f"The {name} scale has no place for coordinates from {ends[0]:.3g} to "
                f"{ends[1]:.3g}, since a map's axes run through 0. Leave the scale linear, and "
                "transform the table before the fit with op.transform."
            )


def outside_note(plot: Any) -> str | None:
    """A sentence on the points that limits hide. As in plotnine, a scale's limits also warn."""
    built = internals.built(plot)
    limited = any(scale.limits is not None for scale in built.scales.position_scales())
    if not limited and not any(vars(plot.coordinates.limits).values()):
        return None
    hidden = total = 0
    for layer in built.layers:
        if not isinstance(layer.geom, geom_point) or not len(layer.data):
            continue
        for number, points in layer.data.groupby("PANEL", observed=True):
            panel = built.layout.panel_params[int(number) - 1]
            places = plot.coordinates.transform(points[["x", "y"]].copy(), panel)
            inside = places["x"].between(*sorted(panel.x.range))
            inside &= places["y"].between(*sorted(panel.y.range))
            hidden, total = hidden + int((~inside).sum()), total + len(points)
    if not hidden:
        return None
    note = f"{hidden:,} of {total:,} points {'lies' if hidden == 1 else 'lie'} outside the limits."
    if limited:
        warn(note, PlotnineWarning, stacklevel=2)
    return note
