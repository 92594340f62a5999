"""Turning a fit into the entries of a manifest, and the arrays that they refer to."""

import hashlib
import json
from dataclasses import replace
from typing import Any

import numpy as np
from pandas.api.extensions import ExtensionArray

from ordplot.inputs.dissimilarity import Dissimilarity, Objects, objects_of
from ordplot.inputs.lost import Lost
from ordplot.numerics.arrays import Array
from ordplot.ordination.assembly import METHODS
from ordplot.ordination.core import Core
from ordplot.ordination.model import Call
from ordplot.ordination.ordination import Ordination, core_of
from ordplot.ordination.parts import Placement
from ordplot.ordination.recipe.paths import shareable
from ordplot.remedies import Message
from ordplot.store import columns, frames, limits, npy, scalars
from ordplot.store.kinds import SHARED, Pieces
from ordplot.store.memory_layout import layout_of
from ordplot.tags import PARTS, stored_fields

# A metric that is a Python function takes about a minute for the pairs of this many objects.
_MOST_OBJECTS_MEASURED = 5_000


class Encoder:
    """Gathers the entries and arrays of one file.

    Equal values are written once, whether or not they are the same object. The file's bytes then
    depend only on the fit's values.

    Attributes
    ----------
    entries
        The manifest's entries, each of which refers only to earlier ones.
    arrays
        The arrays, by number.
    losses
        What could not be saved, in words for the user.
    """

    def __init__(self) -> None:
        self.entries: list[Any] = []
        self.arrays: list[Array] = []
        self.losses: list[str] = []
        self._tags = {kind: tag for tag, kind in PARTS.items()}
        self._entry_numbers: dict[str, int] = {}  # By the entry's JSON.
        self._array_numbers: dict[bytes, int] = {}  # By the digest of the array's bytes.
        # By id. The value is held too, or Python could give its id to another object.
        self._references: dict[int, tuple[Any, list[Any]]] = {}

    def encode(self, value: Any, where: str = "the fit", depth: int = 0) -> Any:
        """Give the JSON for a value. `where` names it to the user, should it be lost."""
        if isinstance(value, Message):
            return str(value)  # A saved fit keeps the words of a warning, and not its remedies.
        if scalars.is_json(value):
            return value
        if id(value) in self._references:
            _, reference = self._references[id(value)]
            return reference
        if depth >= limits.MAX_NESTING:
            raise limits.too_deep()

        kind, *arguments = self._take_apart(value, where)
        if kind not in SHARED:
            return [kind, *self._encode_arguments(kind, arguments, where, depth + 1)]
        # A shared value has an entry of its own, in which the nesting starts afresh.
        reference = self._add_entry([kind, *self._encode_arguments(kind, arguments, where, 1)])
        self._references[id(value)] = (value, reference)
        return reference

    def _encode_arguments(
        self, kind: str, arguments: list[Any], where: str, depth: int
    ) -> list[Any]:
        """Encode a value's pieces. Those of a part or a dict are named to the user by their key."""
        if kind == "part":
            tag, by_key = arguments
            return [tag, {key: self.encode(value, key, depth) for key, value in by_key.items()}]
        encoded = []
        for position, argument in enumerate(arguments):
            if kind == "dict" and position % 2 == 0:  # Keys and values take turns.
                where = str(argument)
            encoded.append(self.encode(argument, where, depth))
        return encoded

    def _add_entry(self, entry: list[Any]) -> list[Any]:
        """Add an entry unless there is an equal one, and give the reference to it."""
        number = self._entry_numbers.setdefault(json.dumps(entry), len(self.entries))
        if number == len(self.entries):
            self.entries.append(entry)
        return ["ref", number]

    def _take_apart(self, value: Any, where: str) -> Pieces:
        """Give the kind of any value, and what it is built from."""
        if type(value) in self._tags:
            return "part", self._tags[type(value)], self._fields_by_key(value)
        if isinstance(value, Ordination):
            return "ordination", core_of(value)
        if isinstance(value, Dissimilarity):
            return "dissimilarity", objects_of(value)
        if isinstance(value, np.ndarray | ExtensionArray):
            values = columns.storable(value, where, self.losses.append)
            if isinstance(values, np.ndarray) and values.dtype != object:
                return self._add_array(np.asarray(values))
            return columns.take_apart(values)
        pieces = scalars.take_apart(value) or frames.take_apart(value, self.losses.append)
        if pieces is not None:
            return pieces
        stand_in = self._lose(value, f"{where} ({_name(value)})")
        return self._take_apart(stand_in, where)

    def _add_array(self, array: Array) -> Pieces:
        """Add an array unless there is an equal one, and give the pieces that stand for it."""
        digest = hashlib.sha256()
        for chunk in npy.chunks(array):
            digest.update(chunk)
        number = self._array_numbers.setdefault(digest.digest(), len(self.arrays))
        if number == len(self.arrays):
            self.arrays.append(array)
        is_read_only = not array.flags.writeable
        return "array", number, layout_of(array), is_read_only

    def _lose(self, value: Any, what: str, outcome: str = "") -> Lost:
        """Note that a value cannot be saved, and give what stands in its place."""
        self.losses.append(what + outcome)
        return Lost(what, _name(value))

    def _fields_by_key(self, part: Any) -> dict[str, Any]:
        """Give a part's fields under their saved keys. A cache is no field, and is left out."""
        if isinstance(part, Objects):
            part = self._without_metric_function(part)
        declared = stored_fields(type(part))
        by_key = {field.key: getattr(part, name) for name, field in declared.items()}
        if isinstance(part, Core):
            by_key["history"] = shareable(part.history)
        if isinstance(part, Call):
            by_key["method"] = self._method_name(part)
            by_key["settings"] = self._storable_settings(part)
        if isinstance(part, Placement):
            for side in ("rows", "cols"):
                rule = by_key[side]
                if rule is not None and type(rule) not in self._tags:
                    what = f"the other library's model that places new {side}"
                    by_key[side] = self._lose(rule, what)
        return by_key

    def _method_name(self, call: Call) -> str | None:
        """Give the name under which a call's method is registered, if it is."""
        for name, method in METHODS.items():
            if method is call.method:
                return name
        if call.method is not None:
            self.losses.append(f"the method {_name(call.method)}, so there can be no refit")
        return None

    def _storable_settings(self, call: Call) -> dict[str, Any]:
        """Give a call's settings in a form that can be saved, and that a refit can still use."""
        settings = dict(call.settings)
        metric = settings.get("metric")
        if callable(metric) and not isinstance(metric, Lost):
            # This loss is noted once, where the metric's dissimilarities are kept.
            settings["metric"] = Lost(_metric_in_words(metric), _name(metric))
        seed = settings.get("seed")
        if type(seed).__module__.startswith("numpy.random"):
            self.losses.append(f"the seed (a {_name(seed)}), so refits draw a fresh one")
            settings["seed"] = None
        return settings

    def _without_metric_function(self, objects: Objects) -> Objects:
        """Replace a metric that is the user's own function by the dissimilarities that it gives."""
        measured = objects.measured
        if measured is None:
            return objects
        function = measured.metric.kernel
        if measured.metric.is_built_in or isinstance(function, Lost):
            return objects

        if objects.is_computed or len(objects) <= _MOST_OBJECTS_MEASURED:
            known = objects.condensed()
            outcome = ", so its dissimilarities are kept but no others can be measured"
        else:
            known = None
            outcome = f", nor its dissimilarities among {len(objects):,} objects"
        lost = self._lose(function, _metric_in_words(function), outcome)
        metric = replace(measured.metric, name=lost, kernel=lost, options={})
        return replace(objects, source=replace(measured, metric=metric, known=known))


def _name(value: Any) -> str:
    """Name a function by its own name, and any other value by its type."""
    return str(getattr(value, "__name__", type(value).__name__))


def _metric_in_words(metric: Any) -> str:
    """Say what is lost of a metric. Of one that has a name, only the options can be."""
    if isinstance(metric, str):
        return f"the options of the metric {metric}"
    return f"the metric function {_name(metric)}"
