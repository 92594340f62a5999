"""Tell a saved fit from the files that hold data."""

from pathlib import Path

SUFFIX = "ordplot"
MANIFEST = "ordplot.json"
_FIRST_NAME_AT = 30  # In a zip, the first member's name follows a header of so many bytes.


def is_saved_fit(path: Path) -> bool:
    """Tell whether this is a zip that begins with the manifest, whatever its name."""
    with path.open("rb") as file:
        head = file.read(_FIRST_NAME_AT + len(MANIFEST))
    return head.startswith(b"PK\x03\x04") and head.endswith(MANIFEST.encode())
