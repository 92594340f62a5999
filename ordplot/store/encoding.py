"""From a fit to the entries of a manifest, and their arrays."""

import hashlib
import json
from dataclasses import fields, replace
from typing import Any

import numpy as np
from pandas.api.extensions import ExtensionArray

from ordplot.inputs.dissimilarity import Dissimilarity, Objects, objects_of
from ordplot.inputs.lost import Lost
from ordplot.numerics.arrays import Array
from ordplot.ordination.assembly import METHODS
from ordplot.ordination.model import Call
from ordplot.ordination.ordination import Ordination, core_of
from ordplot.ordination.parts import Placement
from ordplot.remedies import Message
from ordplot.store import columns, frames, limits, npy, scalars
from ordplot.store.kinds import SHARED, Apart
from ordplot.store.layout import layout_of
from ordplot.tags import PARTS, stored_fields

_MOST_MEASURED = 5_000  # objects, whose pairs take a Python function about a minute


class Encoder:
    """What is equal is written once, so that the bytes depend only on the fit's values."""

    def __init__(self) -> None:
        self.entries: list[Any] = []
        self.arrays: list[Array] = []
        self.losses: list[str] = []
        self.tags = {kind: tag for tag, kind in PARTS.items()}
        self.entry_numbers: dict[str, int] = {}
        self.array_numbers: dict[bytes, int] = {}
        self.seen: dict[int, tuple[Any, Any]] = {}  # holds each value, or its id could be reused

    def encode(self, value: Any, where: str = "the fit", depth: int = 0) -> Any:
        """JSON for a value. `where` names it to the user, should it be lost."""
        if isinstance(value, Message):
            return str(value)  # A saved fit keeps the words of a warning, and not its remedies.
        if scalars.is_json(value):
            return value
        if id(value) in self.seen:
            return self.seen[id(value)][1]
        if depth >= limits.MAX_NESTING:
            raise limits.too_deep()
        kind, *args = self.apart(value, where)
        if kind == "part":
            tag, given = args
            node = [kind, tag, {name: self.encode(v, name, 1) for name, v in given.items()}]
        else:
            depth = 1 if kind in SHARED else depth + 1
            places = [args[i - i % 2] if kind == "dict" else where for i in range(len(args))]
            node = [
                kind,
                *(self.encode(v, str(at), depth) for v, at in zip(args, places, strict=True)),
            ]
        if kind not in SHARED:
            return node
        number = self.entry_numbers.setdefault(json.dumps(node), len(self.entries))
        if number == len(self.entries):
            self.entries.append(node)
        self.seen[id(value)] = value, ["ref", number]
        return ["ref", number]

    def apart(self, value: Any, where: str) -> Apart:
        """The kind of a value, and what it is built from."""
        if type(value) in self.tags:
            return "part", self.tags[type(value)], self.fields_of(value)
        if isinstance(value, Ordination):
            return "ordination", core_of(value)
        if isinstance(value, Dissimilarity):
            return "dissimilarity", objects_of(value)
        if isinstance(value, np.ndarray | ExtensionArray):
            values = columns.storable(value, where, self.losses.append)
            if isinstance(values, np.ndarray) and values.dtype != object:
                return self.array_apart(np.asarray(values))
            return columns.apart(values)
        found = scalars.apart(value) or frames.apart(value, self.losses.append)
        return found or self.apart(self.lose(value, f"{where} ({_name(value)})"), where)

    def array_apart(self, array: Array) -> Apart:
        """Its number, measured it lies in memory, and whether it is read-only."""
        digest = hashlib.sha256()
        for piece in npy.pieces(array):
            digest.update(piece)
        number = self.array_numbers.setdefault(digest.digest(), len(self.arrays))
        if number == len(self.arrays):
            self.arrays.append(array)
        return "array", number, layout_of(array), not array.flags.writeable

    def lose(self, value: Any, what: str, outcome: str = "") -> Lost:
        """Note a loss, and give what stands in its place."""
        self.losses.append(what + outcome)
        return Lost(what, _name(value))

    def fields_of(self, part: Any) -> dict[str, Any]:
        """Only fields are written, and so no cache is."""
        if isinstance(part, Objects):
            part = self.without_function(part)
        given = {field.name: getattr(part, field.name) for field in fields(part)}
        if isinstance(part, Call):
            given = self.call_fields(part)
        if isinstance(part, Placement):
            for side in ("rows", "cols"):
                if given[side] is not None and type(given[side]) not in self.tags:
                    what = f"the other library's model that places new {side}"
                    given[side] = self.lose(given[side], what)
        declared = stored_fields(type(part))
        return {declared[name].key: value for name, value in given.items()}

    def call_fields(self, call: Call) -> dict[str, Any]:
        """The method by its name in the registry, and settings that a refit can still use."""
        name = next((name for name, method in METHODS.items() if method is call.method), None)
        if name is None and call.method is not None:
            self.losses.append(f"the method {_name(call.method)}, so there can be no refit")
        settings = dict(call.settings)
        if callable(metric := settings.get("metric")) and not isinstance(metric, Lost):
            # It is noted where its pairs are kept.
            settings["metric"] = Lost(_metric_in_words(metric), _name(metric))
        if type(seed := settings.get("seed")).__module__.startswith("numpy.random"):
            self.losses.append(f"the seed (a {_name(seed)}), so refits draw a fresh one")
            settings["seed"] = None
        return {"method": name, "settings": settings}

    def without_function(self, objects: Objects) -> Objects:
        """A function's dissimilarities are kept in its place."""
        measured = objects.measured
        if (
            measured is None
            or measured.metric.is_built_in
            or isinstance(measured.metric.kernel, Lost)
        ):
            return objects
        keeps = objects.is_computed or len(objects) <= _MOST_MEASURED
        outcome = (
            ", so its dissimilarities are kept but no others can be measured"
            if keeps
            else f", nor its dissimilarities among {len(objects):,} objects"
        )
        lost = self.lose(measured.metric.kernel, _metric_in_words(measured.metric.kernel), outcome)
        metric = replace(measured.metric, name=lost, kernel=lost, options={})
        known = objects.condensed() if keeps else None
        return replace(objects, source=replace(measured, metric=metric, known=known))


def _name(value: Any) -> str:
    return str(getattr(value, "__name__", type(value).__name__))


def _metric_in_words(function: Any) -> str:
    if isinstance(function, str):
        return f"the options of the metric {function}"
    return f"the metric function {_name(function)}"
