"""The sources that a page has cited."""

from collections.abc import Iterable

from ordplot.ordination.citations import SOURCES


class Citations:
    """Whatever is cited in a sentence is also listed."""

    def __init__(self) -> None:
        self._keys: set[str] = set()

    def __call__(self, keys: Iterable[str]) -> str:
        """' (Torgerson 1952; Gower 1966)', or nothing. A saved fit may name unknown sources."""
        known = [key for key in dict.fromkeys(keys) if key in SOURCES]
        self._keys.update(known)
        return f" ({'; '.join(SOURCES[key].short for key in known)})" if known else ""

    @property
    def references(self) -> list[str]:
        """In alphabetical order."""
        return sorted((SOURCES[key].full for key in self._keys), key=str.casefold)
