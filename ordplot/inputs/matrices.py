"""Symmetric matrices in the forms that people hold them: square, triangle, vector, pairs.

All become a *condensed* vector, which has the pairs i < j, row by row, as in SciPy and R.
"""

from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from ordplot.errors import InputError, listing, quoted
from ordplot.inputs import annotated, frames
from ordplot.inputs.dtypes import distinct_dtypes
from ordplot.numerics.arrays import Array
from ordplot.numerics.pairs import n_objects, n_pairs, pair_at, row_slices
from ordplot.remedies import Step

ROUNDING = 1e-6  # of the largest value: what single precision or six printed digits leave

_BAND_ROWS = 128  # rows that are compared with their mirror image at a time, to spare memory
_CORNER_SIZE = 200  # rows and columns that are enough to tell a symmetric matrix from a table
_FILLED_TRIANGLE = 0.9  # the share of a triangle's cells above which it is no table of counts


class Pairs(NamedTuple):
    """A symmetric matrix: its condensed values, its diagonal (NaN if not given), its labels."""

    values: Array
    diagonal: Array
    labels: pd.Index


def read_pairs(x: Any, labels: Any = None, *, may_be_list: bool = True) -> Pairs:
    """Read a symmetric matrix in any of its forms. `labels` replace those that it has.

    A caller that knows x to be square turns `may_be_list` off, because a matrix of three objects
    can look like a list of pairs.
    """
    pairs = _read_any_form(frames.received(x), labels, may_be_list)
    labels = _relabel(pairs.labels, labels)
    if len(labels) < 2:
        raise InputError("A matrix of pairs needs at least 2 objects.")
    is_infinite = np.isinf(pairs.values)
    if is_infinite.any():
        pair = name_pair(int(np.argmax(is_infinite)), labels)
        raise InputError(f"The value for {pair} is infinite. Correct it, or make it missing.")
    return Pairs(pairs.values, pairs.diagonal, labels)


def _read_any_form(x: Any, labels: Any, may_be_list: bool) -> Pairs:
    """Tell which form a matrix has, and read it. `labels` name the objects in errors."""
    if hasattr(x, "condensed_form") and hasattr(x, "ids"):  # scikit-bio's DistanceMatrix
        return _without_diagonal(np.array(x.condensed_form(), dtype=float), pd.Index(x.ids))
    if is_vector(x):
        return _from_vector(x)
    frame = frames.as_frame(x)
    if may_be_list and is_pair_list(frame, numbered=True):
        return _from_pair_list(frame)
    matrix, own_labels = _square_matrix(_with_row_labels(frame, x))
    labels = _relabel(own_labels, labels)
    return Pairs(_condense(matrix, labels), matrix.diagonal().copy(), labels)


def name_pair(position: int, labels: pd.Index) -> str:
    """Name the two objects at a position of a condensed vector."""
    i, j = pair_at(position, len(labels))
    return f"{quoted(labels[i])} and {quoted(labels[j])}"


def _relabel(own_labels: pd.Index, labels: Any) -> pd.Index:
    """Return the labels that the user gave, if any, or else the matrix's own."""
    if labels is None:
        return own_labels
    if len(labels) != len(own_labels):
        raise InputError(
            f"There are {len(labels)} labels for {len(own_labels)} objects. Give one each."
        )
    return pd.Index(labels)


def _without_diagonal(values: Array, labels: pd.Index) -> Pairs:
    return Pairs(values, np.full(len(labels), np.nan), labels)


def is_vector(x: Any) -> bool:
    """Tell whether x is one-dimensional."""
    if isinstance(x, list | tuple):
        return len(x) > 0 and np.ndim(x[0]) == 0
    return getattr(x, "ndim", 2) == 1


def _from_vector(x: Any) -> Pairs:
    """Copy a condensed vector, and number its objects."""
    values = np.array(x)
    if values.dtype != float:
        values = _numbers(pd.DataFrame({"values": values}))[:, 0].copy()
    n = n_objects(len(values))
    if n_pairs(n) != len(values):
        raise InputError(
            f"A condensed vector has n(n − 1)/2 values, such as {n_pairs(n):,} or "
            f"{n_pairs(n + 1):,}, but this has {len(values):,}. Give one value for each pair."
        )
    return _without_diagonal(values, pd.RangeIndex(n))


def is_pair_list(frame: pd.DataFrame, numbered: bool = False) -> bool:
    """Tell whether a frame is two columns of labels and one of values.

    `numbered` is for a frame that is known to hold pairs in some form. Its labels may then be
    numbers, and its two columns need share none.
    """
    if frame.shape[1] != 3 or not frames.holds_numbers(frame.iloc[:, 2]):
        return False
    first, second = frame.iloc[:, 0], frame.iloc[:, 1]
    are_numbers = [frames.holds_numbers(first), frames.holds_numbers(second)]
    if not any(are_numbers):
        return numbered or bool(set(first) & set(second))
    if numbered and all(are_numbers):
        return _lists_numbered_pairs(frames.to_floats(frame))
    return False


def _lists_numbered_pairs(cells: Array) -> bool:
    """Tell whether three columns of numbers are pairs of numbered objects, with their values."""
    if len(cells) == 3:
        has_empty_diagonal = not np.nan_to_num(cells.diagonal()).any()
        if has_empty_diagonal or np.allclose(cells, cells.T):
            return False  # it is the square matrix of three objects
    ends = cells[:, :2]
    if not (np.isfinite(ends).all() and (ends % 1 == 0).all()):
        return False
    no_pair_repeats = len(np.unique(ends, axis=0)) == len(cells)
    return no_pair_repeats and len(cells) >= len(np.unique(ends))


def _from_pair_list(frame: pd.DataFrame) -> Pairs:
    """Read rows of label, label and value. Pairs that are not listed are missing."""
    ends = frame.iloc[:, :2].astype(object).to_numpy().ravel()
    lacks_label = pd.isna(ends)
    if lacks_label.any():
        row = frame.index[np.argmax(lacks_label) // 2]
        raise InputError(f"Row {quoted(row)} of the list of pairs lacks a label. Fill it in.")
    codes, unique = pd.factorize(ends)
    labels = pd.Index(list(unique))
    n = len(labels)
    i, j = np.sort(codes.reshape(-1, 2), axis=1).T
    listed = frames.to_floats(frame.iloc[:, 2:])[:, 0]

    on_diagonal = i == j
    diagonal = np.full(n, np.nan)
    diagonal[i[on_diagonal]] = listed[on_diagonal]

    # A pair may be listed both ways round, and its values must then agree.
    positions = n * i - i * (i + 1) // 2 + j - i - 1  # of (i, j) in the condensed vector
    by_pair = pd.Series(listed[~on_diagonal]).groupby(positions[~on_diagonal])
    low, high = by_pair.min(), by_pair.max()
    clashes = low.index[high - low > ROUNDING * high.abs().max()]
    if len(clashes):
        first = clashes[0]
        raise InputError(
            f"The pair {name_pair(int(first), labels)} is listed with different values "
            f"({low[first]:g} and {high[first]:g}). Keep one, or average them."
        )
    values = np.full(n_pairs(n), np.nan)
    values[low.index] = (low + high) / 2
    return Pairs(values, diagonal, labels)


def _numbers(frame: pd.DataFrame) -> Array:
    """Return a matrix's cells as floats, sharing its memory where they already are."""
    if distinct_dtypes(frame.dtypes) == {np.dtype(float)}:
        return frame.to_numpy()
    for name, column in frame.items():
        if not (frames.holds_numbers(column) or column.dtype.kind == "b" or column.isna().all()):
            frames.refuse_numbers_as_text(name, column)
            raise InputError(
                f"Column {quoted(name)} of the matrix is not numeric. Put labels in the index."
            )
    return frames.to_floats(frame)


def _with_row_labels(frame: pd.DataFrame, original: Any) -> pd.DataFrame:
    """Move a matrix's leading column of labels into its index.

    If the `original` was an array, its columns are numbered like its rows.
    """
    if isinstance(original, np.ndarray | list | tuple) or hasattr(original, "toarray"):
        return frame.set_axis(pd.RangeIndex(frame.shape[1]), axis=1)
    if frame.shape[1] == len(frame) + 1 and frames.is_unlabelled(frame.index):
        first = frame.iloc[:, 0]
        repeats_headings = set(first.astype(str)) == set(frame.columns[1:].astype(str))
        if repeats_headings or first.dtype.kind == "O":
            return frame.iloc[:, 1:].set_axis(pd.Index(first))
    return frame


def _square_matrix(frame: pd.DataFrame) -> tuple[Array, pd.Index]:
    """Return a matrix's cells, with the columns in the order of the rows, and its labels."""
    if frame.shape[0] != frame.shape[1]:
        raise InputError(
            f"The matrix is {frame.shape[0]:,} × {frame.shape[1]:,}, not square. For a table of "
            "variables ",
            Step.MEASURE_TABLE,
            ".",
        )
    row_labels = frame.index.rename(None)
    column_labels = frame.columns.rename(None)
    if frames.is_unlabelled(row_labels):
        return _numbers(frame), column_labels

    # Headings are read from a file as text, even where the row labels are read as numbers.
    row_text = row_labels.astype(str)
    column_text = column_labels.astype(str)
    if not frames.is_unlabelled(column_labels) and not row_text.equals(column_text):
        if set(row_text) != set(column_text) or column_text.has_duplicates:
            only_rows = listing(row_text.difference(column_text)) or "none"
            only_columns = listing(column_text.difference(row_text)) or "none"
            raise InputError(
                f"The rows and columns are labelled differently: only the rows have {only_rows}; "
                f"only the columns have {only_columns}. Give both the same labels."
            )
        frame = frame.iloc[:, column_text.get_indexer(row_text)]
    return _numbers(frame), row_labels


def _is_blank_above(matrix: Array) -> bool:
    """Tell whether every cell above the diagonal is zero or missing."""
    rows = (matrix[i, i + 1 :] for i in range(len(matrix) - 1))
    return not any(np.nan_to_num(row).any() for row in rows)


def _condense(matrix: Array, labels: pd.Index) -> Array:
    """Condense a symmetric or triangular matrix. Its two halves may differ by rounding."""
    n = len(matrix)
    condensed = np.empty(n_pairs(n))
    slices = [where for _, where in row_slices(n)]
    filled_above = [half for half in (matrix, matrix.T) if not _is_blank_above(half)]
    if len(filled_above) == 1:
        for i, where in enumerate(slices):
            condensed[where] = filled_above[0][i, i + 1 :]
        return condensed

    tolerance = None  # it costs a pass over the matrix, so it is found only if needed
    for start in range(0, n - 1, _BAND_ROWS):
        stop = start + _BAND_ROWS
        band = matrix[start:stop, start:]
        mirror = matrix[start:, start:stop].T
        if not np.array_equal(band, mirror):
            if tolerance is None:
                largest = max(np.nanmax(matrix, initial=0), -np.nanmin(matrix, initial=0))
                tolerance = ROUNDING * largest
            with np.errstate(invalid="ignore"):
                is_unequal = abs(band - mirror) > tolerance
            if is_unequal.any():
                i, j = np.argwhere(is_unequal)[0] + start
                raise _asymmetry_error(matrix, labels, i, j)
            # This is the mean of the two halves, or the one that is not missing.
            band = (np.fmin(band, mirror) + np.fmax(band, mirror)) / 2
        for i, where in enumerate(slices[start:stop]):
            condensed[where] = band[i, i + 1 :]
    return condensed


def _asymmetry_error(matrix: Array, labels: pd.Index, i: int, j: int) -> InputError:
    a, b = quoted(labels[i]), quoted(labels[j])
    return InputError(
        f"The matrix is not symmetric: {a} to {b} is {matrix[i, j]:.8g}, but {b} to {a} is "
        f"{matrix[j, i]:.8g}. Correct it, or average it: (m + m.T) / 2. If it is a table of "
        "variables, ",
        Step.GIVE_METRIC,
        ".",
    )


def holds_dissimilarities(cells: Array) -> bool:
    """Tell whether the cells of a supposed table are plainly dissimilarities.

    They are then square, not negative, zero on the diagonal, and symmetric or one filled triangle.
    """
    n = len(cells)
    if cells.shape != (n, n) or not cells.any():
        return False
    slack = ROUNDING * cells.max()
    if cells.min() < -slack or cells.diagonal().max() > slack:
        return False
    if _is_blank_above(cells) or _is_blank_above(cells.T):
        return bool(np.count_nonzero(cells) > _FILLED_TRIANGLE * n_pairs(n))
    return all(abs(cells[i] - cells[:, i]).max() <= slack for i in range(n))


def is_matrix_of_pairs(x: Any) -> bool:
    """Tell whether x is meant as a value for each pair of objects, and not as variables."""
    if hasattr(x, "condensed_form") or is_vector(x):
        return True
    is_oblong_sparse = hasattr(x, "toarray") and x.shape[0] != x.shape[1]
    if annotated.kind_of(x) or is_oblong_sparse:
        return False
    frame = frames.as_frame(x)
    if is_pair_list(frame):
        return True

    frame = _with_row_labels(frame, x)
    if frame.shape[0] != frame.shape[1] or len(frame) < 2:
        return False
    has_labels = not frames.is_unlabelled(frame.index)
    if has_labels and set(frame.index.astype(str)) == set(frame.columns.astype(str)):
        return True
    try:
        matrix = _numbers(frame)
    except InputError:
        return False
    if not np.nan_to_num(matrix.diagonal()).any():
        return True
    corner = matrix[:_CORNER_SIZE, :_CORNER_SIZE]
    return bool(np.allclose(corner, corner.T, atol=0, equal_nan=True))
