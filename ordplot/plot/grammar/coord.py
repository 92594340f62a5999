"""This module keeps equal units on both axes, whatever coordinates and limits are added.

A panel's shape is its height as a share of its width. An `axis` here is plotnine's view of one
position scale in one panel, with a range, breaks and labels.
"""

from collections.abc import Callable
from copy import copy
from dataclasses import dataclass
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
from ordplot.plot.style.minus import use_minus_signs

FLATTEST = 0.55
TALLEST = 1.1
FREE_SHAPE = 0.85  # the one shape of all facets whose scales are free
_FLATTEST_WHEN_NARROW = 0.72  # in a narrow figure height is cheap, and the names need it
_NARROW_PANEL = 300  # points
_TICK_TEXT_SHARE = 0.8  # the usual size of tick labels, as a share of the theme's base size
_ROOM_PER_TICK = 30  # points, at the usual size of text
_FEWEST_TICKS = 4
_MOST_TICKS = 9
_CLEAR_SHARE = 0.01  # of each end of an axis, which gets no tick


class _OwnShape(float):
    """This marks a shape in the theme as ordplot's choice, and not the user's."""


class EqualUnits:
    """This mixin keeps the units of plotnine's coordinates equal, in a panel that is no sliver."""

    flattest = FLATTEST
    tallest = TALLEST
    most_ticks = 0  # on one axis, if both are to have the same step
    # These change a panel's ranges, which are the rows of an array: the first before it has its
    # shape, and the others in turn after that.
    crop: Callable[[Array], Array] | None = None
    zooms: tuple[Callable[[Array], Array], ...] = ()
    # These three are plotnine's.
    ratio: float = 1
    limits: Any
    expand: Any

    def aspect(self, panel: Any) -> float:
        return float(np.ptp(panel.y.range) / np.ptp(panel.x.range) * self.ratio)

    def setup_panel_params(self, scale_x: Any, scale_y: Any) -> Any:
        panel = super().setup_panel_params(scale_x, scale_y)  # type: ignore[misc]
        if self.crop:
            panel.x.range, panel.y.range = self.crop(np.array([panel.x.range, panel.y.range]))
        width = np.ptp(panel.x.range)
        height = np.ptp(panel.y.range) * self.ratio
        x_range = self._widened(panel.x, least=height / self.tallest)
        y_range = self._widened(panel.y, least=width * self.flattest / self.ratio)
        for zoom in self.zooms:
            x_range, y_range = zoom(np.array([x_range, y_range]))
        panel.x = self._with_range(panel.x, x_range)
        panel.y = self._with_range(panel.y, y_range)
        if self.most_ticks and _has_default_ticks(panel.x) and _has_default_ticks(panel.y):
            self._share_tick_step([panel.x, panel.y])
        use_minus_signs(panel)
        return panel

    def _widened(self, axis: Any, least: float) -> Array:
        """Widen an axis's range about its middle to `least`, unless the user has set it."""
        low, high = axis.range
        set_by_user = axis.scale.limits is not None or getattr(self.limits, axis.aesthetics[0])
        if abs(high - low) >= least or set_by_user or not self.expand:
            return np.array([low, high])
        return np.array([(low + high - least) / 2, (low + high + least) / 2])

    def _direction(self, axis: Any) -> float:
        """Give -1 if these coordinates reverse an axis, as `coord_trans` can, and 1 otherwise."""
        transform = getattr(self, f"trans_{axis.aesthetics[0]}", None)
        return 1 if transform is None else _image_of_one(transform)

    def _with_range(self, axis: Any, ends: Array) -> Any:
        """Make an axis like this one over another range, with breaks to suit it."""
        direction = self._direction(axis)
        axis = axis.scale.view(range=tuple(np.sort(direction * ends)))
        axis.range = tuple(ends)
        axis.breaks = direction * np.array(axis.breaks)
        axis.minor_breaks = direction * np.array(axis.minor_breaks)
        return axis

    def _share_tick_step(self, axes: list[Any]) -> None:
        """Give both axes ticks that are the same distance apart."""
        # Either the scale or the coordinates may reverse an axis.
        directions = [_image_of_one(axis.scale) * self._direction(axis) for axis in axes]
        ranges = np.array([axis.range for axis in axes]) * np.array(directions)[:, None]
        ticks = common_ticks(np.sort(ranges), self.most_ticks, _CLEAR_SHARE)
        for axis, direction, (values, labels) in zip(axes, directions, ticks, strict=True):
            axis.breaks = direction * values
            axis.minor_breaks = direction * (values[:-1] + values[1:]) / 2
            axis.labels = labels


def _image_of_one(transform: Any) -> float:
    return float(transform.transform(np.ones(1))[0])


def _has_default_ticks(axis: Any) -> bool:
    scale = axis.scale
    return scale.breaks is True and scale.labels is True and scale.minor_breaks is True


class coord_biplot(EqualUnits, coord_fixed):
    """These are the coordinates of a map. A plot that has once had them keeps its units equal."""

    def __radd__(self, other: Any) -> Any:
        other.is_map = True
        return super().__radd__(other)


class _equal_flip(EqualUnits, coord_flip):
    """This is `coord_flip` with equal units."""


class _equal_trans(EqualUnits, coord_trans):
    """This is `coord_trans` with equal units, for transformations that at most reverse an axis."""


_WITH_EQUAL_UNITS = {
    coord_cartesian: coord_biplot,
    coord_fixed: coord_biplot,
    coord_flip: _equal_flip,
    coord_trans: _equal_trans,
}


def keep_units_equal(plot: Any) -> None:
    """Adapt the plot's coordinates, and make the limits of its scales clip and not delete."""
    coord = copy(plot.coordinates)
    plot.coordinates = coord
    if isinstance(coord, coord_trans) and not is_linear(plot):
        return
    coord.__class__ = _WITH_EQUAL_UNITS.get(type(coord), type(coord))

    # With larger text a panel holds as little as a narrower one would.
    text_size = plot.theme.getp(("axis_text", "size"), _TICK_TEXT_SHARE * BASE_SIZE)
    width = plot.room[0] * BASE_SIZE / text_size * _TICK_TEXT_SHARE
    coord.most_ticks = 0
    if is_linear(plot):
        coord.most_ticks = int(np.clip(width / _ROOM_PER_TICK, _FEWEST_TICKS, _MOST_TICKS))
    if width < _NARROW_PANEL:
        coord.flattest = _FLATTEST_WHEN_NARROW

    if has_free_facets(plot) and not has_unequal_facets(plot) and _theme_shape(plot) is None:
        plot += theme(aspect_ratio=_OwnShape(FREE_SHAPE))  # Each facet's ranges widen to it.
    shape = _theme_shape(plot)
    if shape is not None:
        coord.flattest = coord.tallest = shape

    for scale in plot.scales.position_scales():
        if getattr(scale, "oob", None) is censor:
            scale.oob = _keep_out_of_bounds


def reshape(plot: Any, shape: float) -> bool:
    """Have a built map widen its ranges to a panel of this shape, and tell whether it can."""
    coord = plot.coordinates
    set_shape = _theme_shape(plot)
    if not isinstance(coord, EqualUnits) or not isinstance(set_shape, _OwnShape | None):
        return False
    if set_shape:
        plot.theme += theme(aspect_ratio=_OwnShape(shape))
    coord.flattest = coord.tallest = shape
    internals.built(plot).layout.setup_panel_params(coord)
    return True


def has_free_ranges(plot: Any) -> bool:
    """Tell whether a plot is a map whose ranges are ordplot's to choose."""
    coord = plot.coordinates
    is_limited = _have_limits(plot.scales) or _has_zoom(plot) or not coord.expand
    return isinstance(coord, EqualUnits) and not is_limited


def _theme_shape(plot: Any) -> float | None:
    """Give the shape that the theme sets for the panels, if it sets one."""
    shape = plot.theme.getp("aspect_ratio")
    return shape if isinstance(shape, int | float) else None


def _keep_out_of_bounds(values: Any, *_: Any) -> Any:
    return values


def has_free_facets(plot: Any) -> bool:
    """Tell whether the facets have ranges of their own, on either axis."""
    return any(getattr(plot.facet, "free", {}).values())


def has_unequal_facets(plot: Any) -> bool:
    """Tell whether a map has free facets that cannot keep their units equal.

    They can only if each facet may widen both of its ranges, whatever the others do.
    """
    if not has_free_facets(plot):
        return False
    are_independent = isinstance(plot.facet, facet_wrap) and all(plot.facet.free.values())
    is_linear_map = getattr(plot, "is_map", False) and is_linear(plot)
    has_limits = _have_limits(plot.scales) or _has_zoom(plot)
    can_widen = plot.coordinates.expand and not has_limits
    return not (are_independent and is_linear_map and can_widen)


def _have_limits(scales: Any) -> bool:
    return any(scale.limits is not None for scale in scales.position_scales())


def _has_zoom(plot: Any) -> bool:
    """Tell whether the coordinates, as opposed to the scales, have limits."""
    return any(vars(plot.coordinates.limits).values())


@dataclass(frozen=True)
class AxisTransform:
    """This is the way from values of x or y to the panel's own units, and back."""

    steps: list[Any]  # the scale and the coordinates' transformation, where the plot has them

    @classmethod
    def of(cls, plot: Any, name: str) -> "AxisTransform":
        """Find the transformation of a plot's "x" or "y"."""
        steps = [plot.scales.get_scales(name), getattr(plot.coordinates, f"trans_{name}", None)]
        return cls([step for step in steps if step is not None])

    def forward(self, values: Any) -> Array:
        """Turn values into the panel's units."""
        return _apply_in_turn([step.transform for step in self.steps], values)

    def inverse(self, places: Any) -> Array:
        """Turn the panel's units into values."""
        return _apply_in_turn([step.inverse for step in reversed(self.steps)], places)


def _apply_in_turn(functions: list[Any], values: Any) -> Array:
    """Pass an array of any shape through functions of flat arrays, which may give NaN."""
    flat = np.ravel(values).astype(float)
    if flat.size:
        with np.errstate(all="ignore"):
            for function in functions:
                flat = np.asarray(function(flat), dtype=float)
    return flat.reshape(np.shape(values))


def transforms(plot: Any) -> list[AxisTransform]:
    """Give the transformation across the panel, and then the one up it."""
    names = "yx" if isinstance(plot.coordinates, coord_flip) else "xy"
    return [AxisTransform.of(plot, name) for name in names]


def is_linear(plot: Any) -> bool:
    """Tell whether the scales and coordinates at most reverse an axis."""
    probe = np.array([-3.0, 0.0, 0.5, 40.0])  # any other transformation changes one's size
    return all(np.allclose(abs(each.forward(probe)), abs(probe)) for each in transforms(plot))


def require_domain(plot: Any, bounds: Array) -> None:
    """Refuse a scale, such as a logarithmic one, that has no place for some coordinates."""
    for name, ends in zip("xy", bounds.T, strict=True):
        places = AxisTransform.of(plot, name).forward(ends)
        if not np.isfinite(places).all():
            raise InputError(
                f"The {name} scale has no place for coordinates from {ends[0]:.3g} to "
                f"{ends[1]:.3g}, since a map's axes run through 0. Leave the scale linear, and "
                "transform the table before the fit with op.transform."
            )


def outside_note(plot: Any) -> str | None:
    """Write a sentence on the points that limits hide, or give None if they hide none.

    As in plotnine, a scale's limits also warn, and those of the coordinates do not.
    """
    scales_have_limits = _have_limits(internals.built(plot).scales)
    if not scales_have_limits and not _has_zoom(plot):
        return None
    n_hidden, n_points = _count_hidden_points(plot)
    if not n_hidden:
        return None
    verb = "lies" if n_hidden == 1 else "lie"
    note = f"{n_hidden:,} of {n_points:,} points {verb} outside the limits."
    if scales_have_limits:
        warn(note, PlotnineWarning, stacklevel=2)
    return note


def _count_hidden_points(plot: Any) -> tuple[int, int]:
    """Count a built plot's points that lie outside their panels, and all of its points."""
    built = internals.built(plot)
    n_hidden = 0
    n_points = 0
    for layer in built.layers:
        if not isinstance(layer.geom, geom_point) or not len(layer.data):
            continue
        for number, points in layer.data.groupby("PANEL", observed=True):
            panel = built.layout.panel_params[int(number) - 1]
            places = plot.coordinates.transform(points[["x", "y"]].copy(), panel)
            inside = places["x"].between(*sorted(panel.x.range))
            inside &= places["y"].between(*sorted(panel.y.range))
            n_hidden += int((~inside).sum())
            n_points += len(points)
    return n_hidden, n_points
