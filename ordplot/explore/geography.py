"""The geographic map: a place for each row, and outlines if there are any."""

from collections.abc import Mapping
from itertools import chain
from os import PathLike
from typing import Any

import numpy as np
import pandas as pd

from ordplot.analysis.quality.neighbors import longitude_first
from ordplot.errors import InputError, listing, plural, quoted, suggestion, warn
from ordplot.explore.encoding import Payload, packed
from ordplot.explore.features import FORMS, Feature, Part, read_features
from ordplot.explore.matching import match_features
from ordplot.explore.outlines import MapProjection, anchor, outline
from ordplot.explore.roster import Roster
from ordplot.inputs.foreign import is_frame
from ordplot.inputs.frames import as_frame, holds_numbers, locate, to_floats
from ordplot.numerics.arrays import Array
from ordplot.ordination.ordination import Ordination, core_of
from ordplot.plot.grammar.view import View
from ordplot.remedies import Option

_GRID_CELLS = 20_000  # Outlines are kept to one part in this many of the map's width.
_MOST_DEGREES = (360.001, 90.001)  # Of longitude and latitude, with room for rounding.


def geography(roster: Roster, geometry: Any) -> Payload | None:
    """Give the map of any form of `geometry`, in plane coordinates with equal units."""
    if geometry is None:
        return None
    if isinstance(geometry, list | tuple) and all(map(pd.api.types.is_scalar, geometry)):
        return _point_map(roster, _named_columns(roster, geometry))
    if isinstance(geometry, str | PathLike | Mapping) or hasattr(geometry, "__geo_interface__"):
        crs = getattr(geometry, "crs", None)
        return _feature_map(roster, read_features(geometry), crs)
    if is_frame(geometry):
        places = as_frame(geometry)
        if places.shape[1] == 2:
            return _point_map(roster, places)
    raise InputError(f"This geometry ({type(geometry).__name__}) cannot be used. {FORMS}")


def _named_columns(roster: Roster, names: Any) -> pd.DataFrame:
    """Give two columns of coordinates from the first fit that has both."""
    if len(names) != 2 or names[0] == names[1]:
        raise InputError(
            Option("geometry", names), " must name two different columns, as in ('lon', 'lat')."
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
    """Give a map of points, from two columns of coordinates that are indexed by label."""
    for name, column in frame.items():
        if not holds_numbers(column):
            raise InputError(f"The coordinate {quoted(name)} is not numeric. Give numbers.")
    frame = pd.DataFrame(to_floats(frame), frame.index, frame.columns)
    frame = frame.where(np.isfinite(frame).all(axis=1), axis=0)
    starts = {str(name).lower()[:3] for name in frame.columns}
    in_degrees = starts in ({"lon", "lat"}, {"lng", "lat"})
    if in_degrees:
        try:
            frame = longitude_first(frame)
        except InputError:
            raise InputError(
                f"{listing(frame.columns)} are named as degrees but lie beyond 360 or 90. Swap "
                "them if they are mixed up, or call them x and y if they are projected."
            ) from None
    positions = locate(roster.everyone, frame.index, "the geometry")
    places = frame.reset_index(drop=True).reindex(positions).to_numpy()
    is_placed = ~np.isnan(places[:, 0])
    notes = _check_placed(roster, is_placed)
    project = MapProjection(places[is_placed], in_degrees)
    return _payload(project(places)[roster.shown], [], notes)


def _feature_map(roster: Roster, features: list[Feature], crs: Any) -> Payload:
    """Give a map of outlines. `crs` is a GeoDataFrame's reference system, if it has one."""
    names = _text_annotations(roster.members[0].whole)
    rows, how_matched = match_features(features, roster.everyone, names)
    parts_by_row: dict[int, list[Part]] = {}  # Features that have no row are under −1.
    for row, feature in zip(rows.tolist(), features, strict=True):
        if feature.parts:
            parts_by_row.setdefault(row, []).extend(feature.parts)

    is_placed = np.isin(np.arange(len(roster.everyone)), list(parts_by_row))
    notes = [how_matched, *_check_placed(roster, is_placed)]
    n_unmatched = int((rows < 0).sum())
    if n_unmatched:
        notes.append(f"Without data, and left blank: {plural(n_unmatched, 'feature')}.")

    all_parts = chain.from_iterable(parts_by_row.values())
    vertices = np.vstack([path for part in all_parts for path in part.paths])
    may_be_degrees = bool((abs(vertices).max(axis=0) <= _MOST_DEGREES).all())
    project = MapProjection(vertices, may_be_degrees and getattr(crs, "is_geographic", True))
    cell = np.ptp(project(vertices), axis=0).max() / _GRID_CELLS or 1.0

    places = np.full((len(roster.shown), 2), np.nan)
    shapes = []
    on_page = pd.Index(roster.shown).get_indexer(list(parts_by_row))
    for position, parts in zip(on_page, parts_by_row.values(), strict=True):
        flat = [Part(part.kind, [project(path) for path in part.paths]) for part in parts]
        is_shown = position >= 0
        if is_shown:
            places[position] = anchor(flat)
        is_lone_point = len(flat) == 1 and flat[0].kind == "point"
        if not (is_shown and is_lone_point):  # The row's own mark already shows such a point.
            shapes.append({"row": int(position), "parts": [outline(part, cell) for part in flat]})
    return _payload(places, shapes, notes) | {"cell": cell}


def _text_annotations(fit: Ordination) -> dict[str, pd.Series]:
    """Give the annotations that could hold the rows' names."""
    columns = core_of(fit).rows.notes.items()
    return {str(name): column for name, column in columns if column.dtype.kind in "OUT"}


def _check_placed(roster: Roster, placed: Array) -> list[str]:
    """Refuse a map that has no row on it, and tell of the rows that it lacks."""
    if not placed[roster.shown].any():
        raise InputError(
            f"The geometry has a place for none of the rows ({listing(roster.everyone, 3)}). It is "
            "matched by label and never by position: give it the rows' labels, and coordinates."
        )
    if placed.all():
        return []
    count = roster.noun.counted(int((~placed).sum()))
    warn(f"The geometry has no place for {count}: {listing(roster.everyone[~placed])}.")
    return [f"Not on the map: {count}."]


def _payload(places: Array, shapes: list[Payload], notes: list[str]) -> Payload:
    return {"x": packed(places[:, 0]), "y": packed(places[:, 1]), "shapes": shapes, "notes": notes}
