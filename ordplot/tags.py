"""How the parts of a fit are named in a saved file. A file can make no other class.

A part's tag and its fields' keys belong to the file format, and never change. The names of the
class and of its fields belong to the code, and may::

    @part("scaling")
    class Scaling:
        center: Array = stored("center", shape="columns")

A field that is added later needs a default, since older files lack it.
"""

from collections.abc import Callable, Mapping
from dataclasses import MISSING, dataclass, field, fields
from typing import Any, NamedTuple, TypeVar, dataclass_transform

T = TypeVar("T", bound=type)
PARTS: dict[str, type] = {}


class Stored(NamedTuple):
    """What a field declares about its saved form. See `stored`."""

    key: str
    shape: str | None
    inner: Mapping[str, str]


def stored(
    key: str,
    *,
    shape: str | None = None,
    inner: Mapping[str, str] | None = None,
    default: Any = MISSING,
    default_factory: Any = MISSING,
    kw_only: bool = False,
) -> Any:
    """Declare a field of a part, with the key under which it is saved.

    Parameters
    ----------
    key
        The field's name in a saved file.
    shape
        A word for each dimension of the value, as in ``"rows axes"``. When a file is read, each
        word must stand for one size throughout the part. Three words are special: ``axes``
        counts the fit's own axes, ``pairs`` counts the pairs of ``rows``, and ``any`` is free.
    inner
        The shapes of what the value holds, by key, where those must agree with this part.
    default, default_factory, kw_only
        As for `dataclasses.field`.
    """
    return field(
        default=default,
        default_factory=default_factory,
        kw_only=kw_only,
        metadata={Stored: Stored(key, shape, inner or {})},
    )


@dataclass_transform(frozen_default=True, eq_default=False, field_specifiers=(stored,))
def part(tag: str) -> Callable[[T], T]:
    """Make a class a frozen dataclass that is saved under `tag`. Each field must be `stored`."""

    def register(kind: T) -> T:
        assert tag not in PARTS or PARTS[tag].__qualname__ == kind.__qualname__, tag
        PARTS[tag] = dataclass(frozen=True, eq=False, repr=False)(kind)
        keys = {declared.key for declared in stored_fields(kind).values()}
        assert len(keys) == len(stored_fields(kind)), f"Two fields of {tag!r} share a key."
        return kind

    return register


def stored_fields(kind: type) -> dict[str, Stored]:
    """Give what each field of a part declares, by the field's name in the code."""
    declared = {}
    for one in fields(kind):
        assert Stored in one.metadata, f"Declare {kind.__name__}.{one.name} with stored()."
        declared[one.name] = one.metadata[Stored]
    return declared
