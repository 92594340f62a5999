"""The path of a written page, which a notebook shows as a link."""

import os
from html import escape
from pathlib import Path
from typing import TYPE_CHECKING
from urllib.parse import quote

if TYPE_CHECKING:
    _LocalPath = Path
else:
    _LocalPath = type(Path())  # before Python 3.12, Path itself cannot be subclassed


class PagePath(_LocalPath):
    """A `pathlib.Path` that a notebook shows as a link, if it is that of a web page."""

    def __repr__(self) -> str:
        return repr(Path(self))

    def _repr_html_(self) -> str | None:
        if self.suffix.lower() not in (".html", ".htm"):  # such as its parent
            return None
        try:  # Jupyter serves files by their place relative to the notebook
            address = quote(os.fsencode(Path(os.path.relpath(self)).as_posix()))
        except ValueError:  # on another drive
            address = self.absolute().as_uri()
        return f'<a href="{address}" target="_blank">{escape(str(self))}</a>'
