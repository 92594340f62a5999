"""Reading GeoJSON, from a file, a dict or any object that offers it."""

import json
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from os import PathLike
from pathlib import Path
from typing import Any

import numpy as np

from ordplot.errors import InputError, quoted
from ordplot.numerics.arrays import Array

# The kind of shape that each GeoJSON type holds. Those whose name starts with Multi hold several.
_KINDS = {
    "Point": "point",
    "MultiPoint": "point",
    "LineString": "line",
    "MultiLineString": "line",
    "Polygon": "area",
    "MultiPolygon": "area",
}
_MOST_PATH_CHARACTERS = 200  # GeoJSON's own text can be mistaken for a path, and be very long.
FORMS = (
    "Give GeoJSON features (a dict or a file), an object with __geo_interface__, a dict of shapes "
    "by label, the names of two coordinate columns, or a frame of two columns indexed by label."
)


@dataclass(frozen=True, eq=False)
class Part:
    """A point, a line, or an area with its outer ring first and then its holes."""

    kind: str
    paths: list[Array]


@dataclass(frozen=True, eq=False)
class Feature:
    """Something on the map. Its `keys` are its properties, and its id under None."""

    keys: dict[str | None, Any]
    parts: list[Part]


def read_features(geometry: Any) -> list[Feature]:
    """Read the features of GeoJSON in any of the `FORMS`."""
    if isinstance(geometry, str | PathLike):
        geometry = _read_file(Path(geometry).expanduser())
    listed = _listed_features(_as_geojson(geometry))
    features = [_feature(feature, number) for number, feature in enumerate(listed, 1)]

    # A GeoDataFrame's index arrives as the ids, without its name, so the name is put back.
    index_name = getattr(getattr(geometry, "index", None), "name", None)
    if index_name is not None:
        for feature in features:
            feature.keys[index_name] = feature.keys.pop(None)
    return features


def _listed_features(content: Any) -> Sequence[Any]:
    """Give the GeoJSON features in a collection, a lone feature, or a dict of shapes by label."""
    if not isinstance(content, Mapping):
        raise InputError(f"geometry cannot be a {type(content).__name__}. {FORMS}")
    kind = content.get("type")
    listed: Any
    if not isinstance(kind, str):
        listed = [{"id": label, "geometry": shape} for label, shape in content.items()]
    elif kind == "Feature":
        listed = [content]
    elif kind == "FeatureCollection":
        listed = content.get("features")
    else:
        raise InputError(f"The geometry is a {kind}, which has no labelled features. {FORMS}")
    if not isinstance(listed, list | tuple) or not listed:
        raise InputError(f"The geometry has no features. {FORMS}")
    return listed


def _as_geojson(thing: Any) -> Any:
    """Give the GeoJSON that an object of shapely or GeoPandas offers, or else the thing itself."""
    return getattr(thing, "__geo_interface__", thing)


def _read_file(path: Path) -> Any:
    try:
        return json.loads(path.read_bytes())
    except OSError as error:
        name = quoted(str(path)[:_MOST_PATH_CHARACTERS])
        raise InputError(f"Cannot read the geometry {name}: {error.strerror}. {FORMS}") from None
    except (ValueError, RecursionError) as error:
        place = f" (line {error.lineno})" if isinstance(error, json.JSONDecodeError) else ""
        raise InputError(
            f"{path} is not GeoJSON{place}. Export it as GeoJSON, or give "
            "geopandas.read_file(path) as the geometry."
        ) from None


def _feature(given: Any, number: int) -> Feature:
    try:
        given = _as_geojson(given)
        keys = {**(given.get("properties") or {}), None: given.get("id")}
        return Feature(keys, list(_parts(given["geometry"])))
    except (AttributeError, KeyError, TypeError, ValueError):
        raise InputError(
            f"Feature {number} of the geometry is not valid GeoJSON: it needs a point, a line or "
            "a polygon whose positions are finite numbers. Repair or remove it."
        ) from None


def _parts(shape: Any) -> Iterator[Part]:
    """Yield the points, lines and areas of one GeoJSON geometry, but not the empty ones."""
    shape = _as_geojson(shape)
    if shape is None:
        return
    if shape["type"] == "GeometryCollection":
        for inner in shape["geometries"]:
            yield from _parts(inner)
        return

    kind = _KINDS[shape["type"]]
    is_several = shape["type"].startswith("Multi")
    pieces = shape["coordinates"] if is_several else [shape["coordinates"]]
    for coordinates in pieces:
        if len(coordinates) == 0:
            continue
        # A point is one position, a line is one path of positions, and an area is several paths.
        paths = {"point": [[coordinates]], "line": [coordinates], "area": coordinates}[kind]
        checked = [_positions(path) for path in paths if len(path)]
        if checked:
            yield Part(kind, checked)


def _positions(path: Any) -> Array:
    """Give a path's x and y, without any altitude. Raise ValueError unless they are finite."""
    positions = np.array([position[:2] for position in path], dtype=float)
    if positions.shape[1:] != (2,) or not np.isfinite(positions).all():
        raise ValueError
    return positions
