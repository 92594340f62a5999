"""Example data. Their sources and terms are in the README beside the files."""

from pathlib import Path

import pandas as pd

from ordplot.errors import check_choice
from ordplot.inputs import history

__all__ = ["load", "names"]

_UNLABELLED = ("diabetes", "penguins")
_FACTORS = {"dune_env": ["Moisture", "Manure"]}


def _folder() -> Path:
    """Inside the package in a wheel, and beside it in a checkout."""
    package = Path(__file__).parents[1]
    return package / "data" if (package / "data").is_dir() else package.parent / "data"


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
    frame = pd.read_csv(_folder() / f"{name}.csv", index_col=None if name in _UNLABELLED else 0)
    return frame.astype(dict.fromkeys(_FACTORS.get(name, []), "category"))
