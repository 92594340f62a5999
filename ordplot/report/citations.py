"""The sources that a page has cited."""

from collections.abc import Iterable

from ordplot.ordination.citations import CITATIONS


class Citations:
    """A record of what the page's sentences cite, so that each source is also listed."""

    def __init__(self) -> None:
        self._keys: set[str] = set()

    def __call__(self, keys: Iterable[str]) -> str:
        """Cite sources, as in ' (Torgerson 1952; Gower 1966)'.

        Unknown keys, which a saved fit may hold, are passed over.
        """
        known = [key for key in dict.fromkeys(keys) if key in CITATIONS]
        self._keys.update(known)
        return f" ({'; '.join(CITATIONS[key].short for key in known)})" if known else ""

    @property
    def references(self) -> list[str]:
        """The full references of all that was cited, in alphabetical order."""
        return sorted((CITATIONS[key].full for key in self._keys), key=str.casefold)
