"""Building a fit from the entries of a manifest, and checking each one as it is built."""

import math
from collections.abc import Callable
from inspect import signature
from typing import Any

import numpy as np
import pandas as pd
from pandas.api.extensions import ExtensionArray

from ordplot.inputs.dissimilarity import Dissimilarity, Objects
from ordplot.numerics.arrays import Array, frozen
from ordplot.ordination.assembly import METHODS
from ordplot.ordination.core import Core
from ordplot.ordination.model import Call
from ordplot.ordination.ordination import Ordination
from ordplot.store import consistency, limits, scalars
from ordplot.store.archive import Archive
from ordplot.store.kinds import BUILDERS, SHARED, builds
from ordplot.store.memory_layout import MemoryLayout, laid_out
from ordplot.store.type_checks import annotations_of, conforms
from ordplot.tags import PARTS, stored_fields


@builds("ordination", shared=True)
def _ordination(core: Core) -> Ordination:
    return Ordination(core)


@builds("dissimilarity", shared=True)
def _dissimilarity(objects: Objects) -> Dissimilarity:
    return Dissimilarity(objects)


class Decoder:
    """Builds the entries of one file in order.

    An entry may refer only to earlier ones, so that none can contain itself.

    Attributes
    ----------
    built
        The value of each entry so far.
    """

    def __init__(self, archive: Archive) -> None:
        self.built: list[Any] = []
        self._archive = archive
        self._arrays: dict[int, Array] = {}
        self._chain_lengths: list[int] = []  # For each entry, the longest line of references.
        self._bytes_spent = archive.unpacked_bytes

    def add(self, entry: Any) -> None:
        """Build the next entry."""
        if not isinstance(entry, list) or not isinstance(entry[0], str):
            raise limits.damaged("an entry of the manifest has no kind")
        if entry[0] not in SHARED:
            raise limits.unknown("an entry of the kind", entry[0])
        self._chain_lengths.append(0)
        self.built.append(self._decode(entry))

    def _decode(self, node: Any, depth: int = 0) -> Any:
        """Give the value that some JSON stands for."""
        if scalars.is_json(node):
            return node
        if depth >= limits.MAX_NESTING:
            raise limits.too_deep()
        match node:
            case ["ref", int(number)] if 0 <= number < len(self.built):
                return self._follow_reference(number)
            case ["ref", *_]:
                raise limits.damaged("an entry refers to one that does not come before it")
            case ["part", str(tag), dict(encoded)]:
                by_key = {key: self._decode(value, depth + 1) for key, value in encoded.items()}
                return _build_part(tag, by_key)
            case [str(kind), *encoded]:
                return self._build(kind, [self._decode(value, depth + 1) for value in encoded])
        raise limits.damaged("a value in the manifest has no kind")

    def _follow_reference(self, number: int) -> Any:
        """Give an earlier entry. Too long a line of them would overflow the stack on use."""
        length = max(self._chain_lengths[-1], self._chain_lengths[number] + 1)
        if length > limits.MAX_CHAIN:
            raise limits.too_deep()
        self._chain_lengths[-1] = length
        return self.built[number]

    def _build(self, kind: str, arguments: list[Any]) -> Any:
        """Call the builder of a kind, after checking that it takes these arguments."""
        if kind in scalars.CONTAINERS:
            return scalars.CONTAINERS[kind](arguments)
        if kind == "array":
            _check_arguments(kind, Decoder._array, arguments)
            return self._array(*arguments)
        if kind not in BUILDERS:
            raise limits.unknown("a value of the kind", kind)
        _check_arguments(kind, BUILDERS[kind], arguments)
        if kind in SHARED:
            self._spend(_bytes_of_copy(arguments))
        return BUILDERS[kind](*arguments)

    def _array(self, number: int, layout: MemoryLayout | None, is_read_only: bool) -> Array:
        """Give one of the zip's arrays, as it lay in memory."""
        if number not in self._arrays:
            self._arrays[number] = self._archive.array(number)
        array = self._arrays[number]
        if layout is not None or array.size == 0:
            self._spend(_bytes_of_copy(array))
        if layout is not None:
            array = laid_out(array, layout)
        return frozen(array) if is_read_only else array

    def _spend(self, n_bytes: int) -> None:
        """Count a copy against the limit, or a small file could ask for millions of them."""
        self._bytes_spent += n_bytes
        limits.check_unpacked(self._bytes_spent)


def _check_arguments(kind: str, builder: Callable[..., Any], arguments: list[Any]) -> None:
    """Refuse arguments that are not what the builder's annotations declare."""
    declared = [hint for name, hint in annotations_of(builder).items() if name != "return"]
    if len(arguments) != len(declared) or not all(map(conforms, arguments, declared)):
        raise limits.damaged(f"a value of the kind {kind!r} is made of the wrong things")


def _bytes_of_copy(value: Any) -> int:
    """Estimate the bytes that a copy of a value takes."""
    if isinstance(value, np.ndarray):
        # An empty array counts for its other axes, from which pandas may make an index.
        return value.itemsize * math.prod(max(size, 1) for size in value.shape)
    if isinstance(value, pd.Index | ExtensionArray | range):
        return limits.BYTES_A_NUMBER * len(value)
    if isinstance(value, list):
        return sum(_bytes_of_copy(item) for item in value)
    return 0


def _build_part(tag: str, by_key: dict[str, Any]) -> Any:
    """Build a registered part from its saved fields, and check it."""
    if tag not in PARTS:
        raise limits.unknown("the part", tag)
    kind = PARTS[tag]
    # A method is never a value in a file. It is a name, which only a call may look up.
    method_name = by_key.pop("method", None) if kind is Call else None

    names = {declared.key: name for name, declared in stored_fields(kind).items()}
    for key, value in by_key.items():
        if key not in names:
            raise limits.unknown(f"in its part {tag!r} the field", key)
        if not conforms(value, annotations_of(kind)[names[key]]):
            raise limits.damaged(
                f"the part {tag!r} cannot have this {type(value).__name__} as {key}"
            )
    part = kind(**{names[key]: value for key, value in by_key.items()})
    consistency.check(tag, part)
    if method_name is not None:
        return _build_call(method_name, part.settings)
    return part


def _build_call(method_name: Any, settings: dict[str, Any]) -> Call:
    """Look a method up in the registry, and check that it takes these settings."""
    if not isinstance(method_name, str) or method_name not in METHODS:
        raise limits.unknown("the method", method_name)
    method = METHODS[method_name]
    _data, *parameters = signature(method).parameters
    for setting in settings:
        if setting not in parameters:
            raise limits.unknown(f"for {method_name} the setting", setting)
    return Call(method, settings)
