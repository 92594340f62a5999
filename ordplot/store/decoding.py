"""From the entries of a manifest to a fit. Each entry is built from earlier ones, and checked."""

import math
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
from ordplot.store.fields import conforms, hints
from ordplot.store.kinds import BUILDERS, SHARED, builds
from ordplot.store.layout import Layout, laid_out
from ordplot.tags import PARTS, stored_fields


@builds("ordination", shared=True)
def _ordination(core: Core) -> Ordination:
    return Ordination(core)


@builds("dissimilarity", shared=True)
def _dissimilarity(objects: Objects) -> Dissimilarity:
    return Dissimilarity(objects)


class Decoder:
    """Entries refer only to earlier ones, so that none can contain itself."""

    def __init__(self, archive: Archive) -> None:
        self.archive = archive
        self.built: list[Any] = []
        self.chains: list[int] = []  # for each entry, the longest line of references from it
        self.arrays: dict[int, Array] = {}
        self.spent = archive.unpacked

    def add(self, entry: Any) -> None:
        """Build the next entry."""
        if not isinstance(entry, list) or not isinstance(entry[0], str):
            raise limits.damaged("an entry of the manifest has no kind")
        if entry[0] not in SHARED:
            raise limits.unknown("an entry of the kind", entry[0])
        self.chains.append(0)
        self.built.append(self.decode(entry))

    def decode(self, node: Any, depth: int = 0) -> Any:
        """The value that some JSON stands for."""
        if scalars.is_json(node):
            return node
        if depth >= limits.MAX_NESTING:
            raise limits.too_deep()
        match node:
            case ["ref", int(number)] if 0 <= number < len(self.built):
                self.chains[-1] = max(self.chains[-1], self.chains[number] + 1)
                if self.chains[-1] > limits.MAX_CHAIN:
                    raise limits.too_deep()
                return self.built[number]
            case ["ref", *_]:
                raise limits.damaged("an entry refers to one that does not come before it")
            case ["part", str(tag), dict(given)]:
                return _part(tag, {name: self.decode(v, depth + 1) for name, v in given.items()})
            case [str(kind), *args]:
                return self.build(kind, [self.decode(arg, depth + 1) for arg in args])
        raise limits.damaged("a value in the manifest has no kind")

    def build(self, kind: str, args: list[Any]) -> Any:
        """Call a kind's builder, if these are arguments that it takes."""
        if kind in scalars.CONTAINERS:
            return scalars.CONTAINERS[kind](args)
        if kind != "array" and kind not in BUILDERS:
            raise limits.unknown("a value of the kind", kind)
        *wanted, _ = hints(Decoder.array if kind == "array" else BUILDERS[kind]).values()
        if len(args) != len(wanted) or not all(map(conforms, args, wanted)):
            raise limits.damaged(f"a value of the kind {kind!r} is made of the wrong things")
        if kind in SHARED:
            self.spend(_weight(args))
        return self.array(*args) if kind == "array" else BUILDERS[kind](*args)

    def array(self, number: int, layout: Layout | None, is_read_only: bool) -> Array:
        """One of the zip's arrays, as it lay in memory."""
        if number not in self.arrays:
            self.arrays[number] = self.archive.array(number)
        array = self.arrays[number]
        if layout is not None or not array.size:
            self.spend(_weight(array))
        array = array if layout is None else laid_out(array, layout)
        return frozen(array) if is_read_only else array

    def spend(self, size: int) -> None:
        """Count copies too, or a small file could ask for one array a million times."""
        self.spent += size
        limits.check_unpacked(self.spent)


def _weight(value: Any) -> int:
    """About the bytes of a copy. An empty array counts for its other axes."""
    if isinstance(value, np.ndarray):
        return value.itemsize * math.prod(max(size, 1) for size in value.shape)
    if isinstance(value, pd.Index | ExtensionArray | range):
        return 8 * len(value)
    return sum(map(_weight, value)) if isinstance(value, list) else 0


def _part(tag: str, given: dict[str, Any]) -> Any:
    if tag not in PARTS:
        raise limits.unknown("the part", tag)
    kind = PARTS[tag]
    # A method is never a value: it is a name, which only a call looks up.
    method = given.pop("method", None) if kind is Call else None
    names = {declared.key: name for name, declared in stored_fields(kind).items()}
    for key, value in given.items():
        if key not in names:
            raise limits.unknown(f"in its part {tag!r} the field", key)
        if not conforms(value, hints(kind)[names[key]]):
            raise limits.damaged(
                f"the part {tag!r} cannot have this {type(value).__name__} as {key}"
            )
    part = kind(**{names[key]: value for key, value in given.items()})
    consistency.check(tag, part)
    return part if method is None else _call(method, part.settings)


def _call(name: Any, settings: dict[str, Any]) -> Call:
    if not isinstance(name, str) or name not in METHODS:
        raise limits.unknown("the method", name)
    taken = list(signature(METHODS[name]).parameters)[1:]
    for setting in settings:
        if setting not in taken:
            raise limits.unknown(f"for {name} the setting", setting)
    return Call(METHODS[name], settings)
