"""The public readers of tables and of dissimilarities."""

from collections.abc import Iterable, Sequence

import pandas as pd

from ordplot.errors import InputError
from ordplot.files.formats.registry import load_matrix, load_table
from ordplot.files.long_lists import load_records
from ordplot.files.matrices.matrix import MatrixOptions
from ordplot.files.sheets.opening import ReadOptions, reading, several
from ordplot.files.tables.bookkeeping import doubt_names
from ordplot.files.tables.table import TableOptions
from ordplot.files.writing import PathLike
from ordplot.inputs import history
from ordplot.inputs.dissimilarity import Dissimilarity
from ordplot.inputs.proximities import dissimilarity, from_similarity
from ordplot.remedies import Option


@history.reader("read_table")
def read_table(
    path: PathLike,
    *,
    labels: str | bool | None = None,
    transpose: bool = False,
    long: bool | Sequence[str] = False,
    text: str | Iterable[str] | None = None,
    numeric: str | Iterable[str] | None = None,
    totals: bool = False,
    matrix: bool = False,
    diagonal: bool | None = None,
    pairs: bool | None = None,
    sheet: str | int | None = None,
    encoding: str | None = None,
    sep: str | None = None,
    decimal: str | None = None,
    header: int | bool | None = None,
    skip: int | Iterable[int] | None = None,
    na: str | float | Iterable[str | float] | None = None,
    rank: str | float | None = None,
) -> pd.DataFrame:
    """Read a table from CSV, TSV or aligned text (compressed or not), or from a workbook.

    The encoding, the separator, the marks in numbers, the header and the labels are worked out
    from the contents, and each option overrides one guess. What the file leaves open, such as
    whether ``1,234`` is over a thousand, is an error, and so is a word in a column of numbers.

    Text may have up to 8 GB and 500 million cells; a workbook, 1 GB unpacked and 50 million
    cells on a sheet.

    Parameters
    ----------
    path : path
    labels : str or bool, optional
        The column that names the rows; True for the first, False for none. By default it is the
        first if that has no name or counts the rows, or else the first of unique text or codes.
    transpose : bool
        The samples are in the columns, as in QIIME's ``#OTU ID`` tables.
    long : bool or (str, str, str)
        The file is a list of records, to be spread into a table with zeros for what is absent.
        Name the columns that give the row, the variable and the value, or give True to have them
        guessed. Repeated records are added up, with a warning.
    text, numeric : str or list of str, optional
        Columns that are annotations, or variables, whatever they look like.
    totals : bool
        Keep last rows of totals, means and the like, and a column of totals, as data. By default
        such rows go and the column is an annotation, with a warning, if the arithmetic agrees.
    matrix : bool
        The file has a value for each pair of objects, such as correlations for `eigen`, in any
        form that `read_dissimilarity` takes. The result is square, with both triangles.
    diagonal : bool, optional
        Whether a triangle with no labels includes the diagonal. By default it does if its edge
        is empty or constant.

        Used with `matrix`.
    pairs : bool, optional
        Whether the file is a list of pairs.

        Used with `matrix`.
    sheet : str or int, optional
        A name, or a number counted from 1. By default, the first visible sheet with numbers.
    encoding : str, optional
        By default UTF-8, UTF-16 or Windows-1252.
    sep : str, optional
        One character; ``" "`` is any run of white space.
    decimal : {".", ","}, optional
        The other mark, spaces and apostrophes may then group thousands.
    header : int or bool, optional
        The number of the line with the columns' names, counted from 1; False if there is none.
    skip : int or list of int, optional
        The numbers of lines to leave out.
    na : str, float or list of them, optional
        What marks a missing cell besides an empty one, in place of ``NA``, ``n/a``, ``-`` and
        the other usual spellings. Labels are never missing.
    rank : str, optional
        The one level to keep of a file that has several: a rank of MetaPhlAn's, such as
        ``"species"``, or a label of mothur's, such as ``"0.03"``.

    Returns
    -------
    pandas.DataFrame
        With the labels as its index. Annotations that look like numbers are categories.

    Examples
    --------
    >>> from pathlib import Path
    >>> _ = Path("soil.csv").write_text("Survey\\n\\nplot;pH;mass\\n007;6,5;1.200\\nNA;7;980\\n")
    >>> op.read_table("soil.csv")
           pH  mass
    plot
    007   6.5  1200
    NA    7.0   980
    """
    form = ReadOptions(sheet, encoding, sep, decimal, header, skip, na, rank)
    if matrix and (transpose or totals or text is not None or numeric is not None):
        raise InputError(
            "transpose, totals, text and numeric do not apply with ", Option("matrix", True), "."
        )
    if matrix and long is not False:
        raise InputError(
            "long does not apply with ",
            Option("matrix", True),
            ". For a list of pairs give ",
            Option("pairs", True),
            ".",
        )
    if (diagonal is not None or pairs is not None) and not matrix:
        raise InputError(
            "diagonal and pairs apply to a matrix. Add ", Option("matrix", True), ", or omit them."
        )
    with reading(path) as file:
        if matrix:
            return load_matrix(file, form, MatrixOptions(labels, diagonal, pairs)).frame
        roles = TableOptions(labels, text, numeric, transpose, totals)
        if long is not False:
            return load_records(file, form, roles, long).frame
        frame = load_table(file, form, roles).frame
        doubt_names(frame, several(roles.numeric), totals)
        return frame


@history.reader("read_dissimilarity")
def read_dissimilarity(
    path: PathLike,
    *,
    similarity: str | float | None = None,
    labels: bool | None = None,
    diagonal: bool | None = None,
    pairs: bool | None = None,
    sheet: str | int | None = None,
    encoding: str | None = None,
    sep: str | None = None,
    decimal: str | None = None,
    header: int | bool | None = None,
    skip: int | Iterable[int] | None = None,
    na: str | float | Iterable[str | float] | None = None,
) -> Dissimilarity:
    """Read dissimilarities among up to 20,000 objects from text or from a workbook.

    The file may hold a full matrix; either triangle, with or without the diagonal, or with dashes
    on it; PHYLIP's form; R's print-out; or a list of pairs in three columns. Labels may be above
    the values, beside them, both or neither.

    Parameters
    ----------
    path : path
    similarity : str or float, optional
        The file has similarities, to be converted by this method of `from_similarity`.
    labels : bool, optional
        Whether each row begins with its label.
    diagonal : bool, optional
        Whether a triangle with no labels includes the diagonal. By default it does if its edge
        is empty or constant.
    pairs : bool, optional
        Whether the file is a list of pairs.
    sheet : str or int, optional
        A name, or a number counted from 1. By default, the first visible sheet with numbers.
    encoding : str, optional
        By default UTF-8, UTF-16 or Windows-1252.
    sep : str, optional
        One character; ``" "`` is any run of white space.
    decimal : {".", ","}, optional
        The other mark, spaces and apostrophes may then group thousands.
    header : int or bool, optional
        The number of the line with the columns' names, counted from 1; False if there is none.
    skip : int or list of int, optional
        The numbers of lines to leave out.
    na : str, float or list of them, optional
        What marks a missing cell besides an empty one, in place of ``NA``, ``n/a``, ``-`` and
        the other usual spellings. Labels are never missing.

    Returns
    -------
    Dissimilarity

    Examples
    --------
    >>> from pathlib import Path
    >>> _ = Path("roads.txt").write_text("Oslo\\nBergen 463\\nNew Town 500 120\\n")
    >>> op.read_dissimilarity("roads.txt").to_frame()
               Oslo  Bergen  New Town
    Oslo        0.0   463.0     500.0
    Bergen    463.0     0.0     120.0
    New Town  500.0   120.0       0.0
    """
    form = ReadOptions(sheet, encoding, sep, decimal, header, skip, na)
    with reading(path) as file:
        frame, _ = load_matrix(file, form, MatrixOptions(labels, diagonal, pairs))
        return dissimilarity(frame) if similarity is None else from_similarity(frame, similarity)
