"""Reading GeoJSON, from a file, a dict or any object that offers it."""

import json
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from os import PathLike
from pathlib import Path
from typing import Any

import numpy as np

from ordplot.errors import InputError, quoted
from ordplot.numerics.arrays import Array

# Each type's kind of part, and how many lists deep its parts lie.
_TYPES = {
    "Point": ("point", 0),
    "MultiPoint": ("point", 1),
    "LineString": ("line", 0),
    "MultiLineString": ("line", 1),
    "Polygon": ("area", 0),
    "MultiPolygon": ("area", 1),
}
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
    """The features of any form of GeoJSON."""
    if isinstance(geometry, str | PathLike):
        geometry = _read_file(Path(geometry).expanduser())
    content = _interface(geometry)
    if not isinstance(content, Mapping):
        raise InputError(f"geometry cannot be a {type(content).__name__}. {FORMS}")
    kind = content.get("type")
    if not isinstance(kind, str):
        found: Any = [{"id": label, "geometry": shape} for label, shape in content.items()]
    elif kind in ("FeatureCollection", "Feature"):
        found = [content] if kind == "Feature" else content.get("features")
    else:
        raise InputError(f"The geometry is a {kind}, which has no labelled features. {FORMS}")
    if not isinstance(found, list | tuple) or not found:
        raise InputError(f"The geometry has no features. {FORMS}")
    features = [_feature(feature, number) for number, feature in enumerate(found, 1)]
    # A GeoDataFrame's index arrives as the ids, without its name.
    if (name := getattr(getattr(geometry, "index", None), "name", None)) is not None:
        for feature in features:
            feature.keys[name] = feature.keys.pop(None)
    return features


def _interface(thing: Any) -> Any:
    return getattr(thing, "__geo_interface__", thing)


def _read_file(path: Path) -> Any:
    try:
        return json.loads(path.read_bytes())
    except OSError as error:
        raise InputError(
            f"Cannot read the geometry {quoted(str(path)[:200])}: {error.strerror}. {FORMS}"
        ) from None
    except (ValueError, RecursionError) as error:
        place = f" (line {error.lineno})" if isinstance(error, json.JSONDecodeError) else ""
        raise InputError(
            f"{path} is not GeoJSON{place}. Export it as GeoJSON, or give "
            "geopandas.read_file(path) as the geometry."
        ) from None


def _feature(given: Any, number: int) -> Feature:
    try:
        given = _interface(given)
        keys = {**(given.get("properties") or {}), None: given.get("id")}
        return Feature(keys, list(_parts(given["geometry"])))
    except (AttributeError, KeyError, TypeError, ValueError):
        raise InputError(
            f"Feature {number} of the geometry is not valid GeoJSON: it needs a point, a line or "
            "a polygon whose positions are finite numbers. Repair or remove it."
        ) from None


def _parts(shape: Any) -> Iterator[Part]:
    if (shape := _interface(shape)) is None:
        return
    if shape["type"] == "GeometryCollection":
        for inner in shape["geometries"]:
            yield from _parts(inner)
        return
    kind, depth = _TYPES[shape["type"]]
    for part in shape["coordinates"] if depth else [shape["coordinates"]]:
        if len(part):
            paths = {"point": [[part]], "line": [part], "area": part}[kind]
            if kept := [_positions(path) for path in paths if len(path)]:
                yield Part(kind, kept)


def _positions(path: Any) -> Array:
    positions = np.array([position[:2] for position in path], dtype=float)
    if positions.shape[1:] != (2,) or not np.isfinite(positions).all():
        raise ValueError
    return positions
