"""The kinds of value that a manifest can name, each with the function that builds it.

A file can cause no other function to be called.
"""

from collections.abc import Callable
from typing import Any, TypeVar

Builder = TypeVar("Builder", bound=Callable[..., Any])

# A value that was taken apart: the name of its kind, and then the arguments of its builder.
Pieces = tuple[Any, ...]

BUILDERS: dict[str, Callable[..., Any]] = {}

# Values of these kinds may be large. Each is written once, as an entry that others refer to.
SHARED = {"part", "array"}


def builds(kind: str, *, shared: bool = False) -> Callable[[Builder], Builder]:
    """Register the function that builds a kind of value.

    Its arguments come from a file, so the decoder checks them against its type annotations.
    """

    def register(builder: Builder) -> Builder:
        BUILDERS[kind] = builder
        if shared:
            SHARED.add(kind)
        return builder

    return register
