"""FILE as a fit that was saved, to which no option of fitting or reading can apply."""

from contextlib import suppress
from dataclasses import fields
from pathlib import Path

import ordplot as op
from ordplot.cli.options import Fitting, Reading, Variables
from ordplot.errors import InputError
from ordplot.files.formats.ordination_text import is_ordination
from ordplot.files.saved import SUFFIX, is_saved_fit
from ordplot.files.sheets.opening import reading
from ordplot.ordination.ordination import Ordination

_AFTER_FITTING = (
    *("rotate", "inertia", "name_sides"),
    *("metadata", "metadata_option", "col_metadata", "col_metadata_option"),
)
_NEGATIONS = {"matrix": "table", "diagonal": "no-diagonal", "pairs": "no-pairs"}


def is_saved(file: str) -> bool:
    """Tell whether a file is a saved fit, by its suffix (it may be damaged) or its first bytes."""
    if Path(file).suffix.lower() == f".{SUFFIX}":
        return True
    with suppress(InputError), reading(file) as path:  # the reader will say what is wrong
        return is_saved_fit(path) or is_ordination(path)
    return False


def open_saved(file: str) -> Ordination:
    """Open a saved fit, in ordplot's format or in scikit-bio's."""
    is_text = False
    with suppress(InputError), reading(file) as path:
        is_text = is_ordination(path)
    return op.read_ordination(file) if is_text else op.read_fit(file)


def refuse_fitting_options(file: str, *groups: Fitting | Variables | Reading) -> None:
    """Name every option that would otherwise pass unnoticed."""
    given = []
    for group in groups:
        for field in fields(group):
            value = getattr(group, field.name)
            if field.name not in _AFTER_FITTING and value not in (field.default, []):
                name = _NEGATIONS[field.name] if value is False else field.name
                given.append("--" + name.replace("_", "-"))
    if given:
        raise InputError(
            f"{file} is already fitted, so {', '.join(given)} cannot apply. Leave "
            f"{'it' if len(given) == 1 else 'them'} out, or give the file of data."
        )
