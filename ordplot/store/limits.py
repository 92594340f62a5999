"""How much a saved fit may hold, and the errors for a file that cannot be opened.

Each limit is checked before the memory is asked for.
"""

from ordplot.errors import InputError
from ordplot.numerics.arrays import require_memory
from ordplot.remedies import Message, Option

MAX_BYTES = 8_000_000_000
MAX_MANIFEST_BYTES = 50_000_000
MAX_DIRECTORY_BYTES = 8_000_000  # the zip's list of members: over 100,000 arrays
MAX_NESTING = 32  # of values within one entry of the manifest
MAX_CHAIN = 200  # of entries that refer to entries

BYTES_A_NUMBER = 8  # For estimates: floats, integers and pointers all take this.

REMEDY = Message(
    "Save a fit with fewer rows or annotations, or one made with ", Option("landmarks", 1000), "."
)


def check_bytes(size: float, limit: int, what: str) -> None:
    """Refuse a size past its limit."""
    if size > limit:
        raise InputError(f"{what} is over the limit of {limit / 1e6:,g} MB. ", REMEDY)


def check_unpacked(size: float) -> None:
    """Refuse a fit past the limit, or past the memory that is free."""
    check_bytes(size, MAX_BYTES, "The fit's unpacked size")
    require_memory(size, "The saved fit", REMEDY)


def damaged(how: str) -> InputError:
    """Make the error for a file that is not as it was written."""
    return InputError(f"This saved fit is damaged: {how}. Copy or write it again.")


def unknown(what: str, name: object) -> InputError:
    """Make the error for something that a later release may have added."""
    return InputError(
        f"This saved fit has {what} {str(name)[:60]!r}, which this ordplot does not know. "
        "Upgrade ordplot; if that does not help, the file is damaged."
    )


def too_deep() -> InputError:
    """Make the error for values or entries that are nested too deeply."""
    return InputError(
        f"The fit is nested past the limit of {MAX_NESTING} values or {MAX_CHAIN} objects within "
        "each other. If it continues a long line of fits, give ",
        Option("init"),
        " the last one's row_coords.",
    )
