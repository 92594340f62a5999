"""What every reader of a file returns."""

from typing import NamedTuple

import pandas as pd


class Contents(NamedTuple):
    """The data that a file holds, with what the reader has to say of them.

    Attributes
    ----------
    frame : pandas.DataFrame
        A table of variables, or a square matrix with both its triangles.
    notes : list of str
        Sentences on how the file was read, which the command line prints.
    """

    frame: pd.DataFrame
    notes: list[str]
