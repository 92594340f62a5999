"""Load the example data. Their sources and terms are in the README beside the files."""

from pathlib import Path

import pandas as pd

from ordplot.errors import check_choice
from ordplot.inputs import history
from ordplot.inputs.declarations import NOTHING, Declared, declare

__all__ = ["load", "names"]

# The data sets whose first column does not name the rows.
_UNLABELLED = ("diabetes", "penguins")
# The columns whose numbers are codes for categories.
_FACTORS = {"dune_env": ["Moisture", "Manure"], "pyrifos_env": ["dose", "week"]}
# What the rows and the columns of each table are.
_SIDES = {
    "caith": Declared("eye colours", "hair colours"),
    "diabetes": Declared("adults"),
    "doubs_env": Declared("sites"),
    "doubs_fish": Declared("sites", "species"),
    "dune": Declared("sites", "species"),
    "dune_env": Declared("sites"),
    "guerry": Declared("departments"),
    "loire_wines": Declared("wines"),
    "penguins": Declared("penguins"),
    "pyrifos": Declared("samples", "taxa"),
    "pyrifos_env": Declared("samples"),
    "rock_ranks": Declared("students", "bands"),
    "us_arrests": Declared("states"),
}


def _folder() -> Path:
    """Find the data, which are inside the package in a wheel and beside it in a checkout."""
    package = Path(__file__).parents[1]
    if (package / "data").is_dir():
        return package / "data"
    return package.parent / "data"


def names() -> list[str]:
    """The names that `load` takes.

    Examples
    --------
    >>> op.datasets.names()[:2]
    ['caith', 'diabetes']
    """
    return sorted(path.stem for path in _folder().glob("*.csv"))


@history.reader("datasets.load")
def load(name: str) -> pd.DataFrame:
    """An example data set, with its labels as the index.

    Parameters
    ----------
    name : str
        One of `names`.

    Returns
    -------
    pandas.DataFrame

    Examples
    --------
    >>> op.datasets.load("dune").shape
    (20, 30)
    """
    check_choice("name", name, names())
    label_column = None if name in _UNLABELLED else 0
    frame = pd.read_csv(_folder() / f"{name}.csv", index_col=label_column)
    factors = _FACTORS.get(name, [])
    frame = frame.astype(dict.fromkeys(factors, "category"))
    return declare(frame, _SIDES.get(name, NOTHING))
