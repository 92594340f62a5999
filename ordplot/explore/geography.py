"""The geographic map: a place for each row, and outlines if there are any."""

from collections.abc import Mapping
from os import PathLike
from typing import Any

import numpy as np
import pandas as pd

from ordplot.analysis.quality.neighbors import _geographic
from ordplot.errors import InputError, listing, plural, quoted, suggestion, warn
from ordplot.explore.encoding import Payload, packed
from ordplot.explore.features import FORMS, Feature, Part, read_features
from ordplot.explore.matching import match_features
from ordplot.explore.roster import Roster
from ordplot.inputs.foreign import is_frame
from ordplot.inputs.frames import as_frame, holds_numbers, locate, to_floats
from ordplot.numerics.arrays import Array
from ordplot.ordination.ordination import Ordination, core_of
from ordplot.plot.grammar.view import View

_GRID = 20_000  # outlines are kept to one part in so many of the map's width


def geography(roster: Roster, geometry: Any) -> Payload | None:
    """The map of any form of `geometry`, in plane coordinates with equal units."""
    if geometry is None:
        return None
    if isinstance(geometry, list | tuple) and all(map(pd.api.types.is_scalar, geometry)):
        return _point_map(roster, _named_columns(roster, geometry))
    if isinstance(geometry, str | PathLike | Mapping) or hasattr(geometry, "__geo_interface__"):
        return _feature_map(roster, read_features(geometry), getattr(geometry, "crs", None))
    if is_frame(geometry) and (places := as_frame(geometry)).shape[1] == 2:
        return _point_map(roster, places)
    raise InputError(f"This geometry ({type(geometry).__name__}) cannot be used. {FORMS}")


def _named_columns(roster: Roster, names: Any) -> pd.DataFrame:
    if len(names) != 2 or names[0] == names[1]:
        raise InputError(
            f"geometry={names!r} must name two different columns, as in ('lon', 'lat')."
        )
    names = [str(name) for name in names]
    views = [View(member.whole, [0, 0], 1) for member in roster.members]
    for view in views:
        if set(names) <= view.columns("rows"):
            return view.whole("rows", names)[names]
    known = views[0].columns("rows")
    absent = next(name for name in names if name not in known)
    raise InputError(
        f"geometry names {quoted(absent)}, which is neither an annotation of the rows nor a fitted "
        f"variable. {suggestion(absent, sorted(known))}"
    )


def _point_map(roster: Roster, frame: pd.DataFrame) -> Payload:
    for name, column in frame.items():
        if not holds_numbers(column):
            raise InputError(f"The coordinate {quoted(name)} is not numeric. Give numbers.")
    frame = pd.DataFrame(to_floats(frame), frame.index, frame.columns)
    frame = frame.where(np.isfinite(frame).all(axis=1), axis=0)
    starts = {str(name).lower()[:3] for name in frame.columns}
    if degrees := starts in ({"lon", "lat"}, {"lng", "lat"}):
        try:
            frame = _geographic(frame)
        except InputError:
            raise InputError(
                f"{listing(frame.columns)} are named as degrees but lie beyond 360 or 90. Swap "
                "them if they are mixed up, or call them x and y if they are projected."
            ) from None
    found = locate(roster.everyone, frame.index, "the geometry")
    places = frame.reset_index(drop=True).reindex(found).to_numpy()
    notes = _unplaced(roster, ~np.isnan(places[:, 0]))
    places = _Projection(places[~np.isnan(places[:, 0])], degrees)(places)
    return _payload(places[roster.shown], [], notes)


def _feature_map(roster: Roster, features: list[Feature], crs: Any) -> Payload:
    names = _text_annotations(roster.members[0].whole)
    rows, matched_by = match_features(features, roster.everyone, names)
    parts: dict[int, list[Part]] = {}
    for row, feature in zip(rows.tolist(), features, strict=True):
        if feature.parts:
            parts.setdefault(row, []).extend(feature.parts)
    notes = [matched_by, *_unplaced(roster, np.isin(np.arange(len(roster.everyone)), list(parts)))]
    if strangers := int((rows < 0).sum()):
        notes.append(f"Without a row, and left blank: {plural(strangers, 'feature')}.")
    vertices = np.vstack([path for own in parts.values() for part in own for path in part.paths])
    in_range = bool((abs(vertices).max(axis=0) <= (360.001, 90.001)).all())
    project = _Projection(vertices, in_range and getattr(crs, "is_geographic", True))
    cell = np.ptp(project(vertices), axis=0).max() / _GRID or 1.0
    places, shapes = np.full((len(roster.shown), 2), np.nan), []
    for place, own in zip(
        pd.Index(roster.shown).get_indexer(list(parts)), parts.values(), strict=True
    ):
        flat = [Part(part.kind, [project(path) for path in part.paths]) for part in own]
        if place >= 0:
            places[place] = _anchor(flat)
        if place < 0 or len(flat) > 1 or flat[0].kind != "point":
            shapes.append({"row": int(place), "parts": [_outline(part, cell) for part in flat]})
    return _payload(places, shapes, notes) | {"cell": cell}


def _text_annotations(fit: Ordination) -> dict[str, pd.Series]:
    columns = core_of(fit).rows.notes.items()
    return {str(name): column for name, column in columns if column.dtype.kind in "OUT"}


def _unplaced(roster: Roster, placed: Array) -> list[str]:
    """Refuse a map that has no row on it, and tell of the rows that it lacks."""
    if not placed[roster.shown].any():
        raise InputError(
            f"The geometry has a place for none of the rows ({listing(roster.everyone, 3)}). It is "
            "matched by label and never by position: give it the rows' labels, and coordinates."
        )
    if placed.all():
        return []
    count = plural(int((~placed).sum()), "row")
    warn(f"The geometry has no place for {count}: {listing(roster.everyone[~placed])}.")
    return [f"Not on the map: {count}."]


class _Projection:
    """Degrees become equirectangular, true to scale at the middle latitude. Other units stay."""

    def __init__(self, positions: Array, degrees: bool) -> None:
        x, y = positions.T
        # Land on both sides of the date line is drawn in one piece.
        self.wraps = degrees and np.ptp(x % 360) < 180 < np.ptp(x)
        middle = np.radians((y.min() + y.max()) / 2)
        self.squeeze = max(np.cos(middle), 0.1) if degrees else 1.0

    def __call__(self, positions: Array) -> Array:
        x, y = positions.T
        return np.column_stack([(x % 360 if self.wraps else x) * self.squeeze, y])


def _anchor(parts: list[Part]) -> Array:
    """The centroid of the largest area, or else the middle vertex of the longest part."""
    longest = max((part.paths[0] for part in parts), key=len)
    largest, anchor = 0.0, longest[len(longest) // 2]
    for ring in (part.paths[0] for part in parts if part.kind == "area"):
        here = ring - ring[0]
        after = np.roll(here, -1, axis=0)
        cross = here[:, 0] * after[:, 1] - here[:, 1] * after[:, 0]
        if abs(cross.sum()) > largest:
            largest, anchor = abs(cross.sum()), ring[0] + cross @ (here + after) / (3 * cross.sum())
    return anchor


def _outline(part: Part, cell: float) -> Payload:
    """Each path as whole steps on the grid: its first position, and then differences."""
    paths = []
    for path in part.paths:
        steps = np.diff(np.round(path / cell).astype(np.int64), axis=0, prepend=0)
        paths.append(np.vstack([steps[:1], steps[1:][steps[1:].any(axis=1)]]).ravel().tolist())
    return {"kind": part.kind, "paths": paths}


def _payload(places: Array, shapes: list[Payload], notes: list[str]) -> Payload:
    return {"x": packed(places[:, 0]), "y": packed(places[:, 1]), "shapes": shapes, "notes": notes}
