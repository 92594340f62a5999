"""Reading FILE as a table or as a matrix, by what it holds and what the methods need."""

from dataclasses import dataclass
from pathlib import Path
from typing import Any

import pandas as pd

import ordplot as op
from ordplot.cli import values
from ordplot.cli.notes import Log
from ordplot.cli.options import Reading, Variables
from ordplot.cli.values import stated
from ordplot.errors import InputError, plural, warn
from ordplot.files.formats.registry import holds_matrix, load_matrix, load_table
from ordplot.files.long_lists import load_records
from ordplot.files.matrices.matrix import MatrixOptions
from ordplot.files.recognition import lists_every_pair
from ordplot.files.sheets.opening import ReadOptions, reading
from ordplot.files.sheets.workbook import sheet_names
from ordplot.files.tables.bookkeeping import doubt_names
from ordplot.files.tables.table import TableOptions
from ordplot.inputs import frames
from ordplot.inputs.history import record_reading
from ordplot.inputs.proximities import dissimilarity, from_similarity
from ordplot.remedies import message_of


@dataclass(frozen=True)
class Data:
    """What was read: a table, dissimilarities, or a square frame of associations."""

    content: Any
    is_matrix: bool


def sheet_of(path: Path, text: str | None) -> str | int | None:
    """Read --sheet as a sheet's name, which may be a year, or else as its number."""
    if text and text.isdecimal() and text not in sheet_names(path):
        return int(text)
    return text


def _format(path: Path, how: Reading) -> dict[str, Any]:
    """Give the reader's arguments on how the file is laid out."""
    if how.no_header and how.header is not None:
        raise InputError("--header and --no-header contradict each other. Give one.")
    return stated(
        sheet=sheet_of(path, how.sheet),
        encoding=how.encoding,
        sep=values.separator(how.sep),
        decimal=how.decimal,
        header=False if how.no_header else how.header,
        skip=[values.number_or_text(line) for line in values.names(how.skip)],
        na=how.na,
        rank=how.rank,
    )


def _flags_set(**options: Any) -> list[str]:
    """List, as flags, the options that are set."""
    return [f"--{name}" for name, value in options.items() if value]


def _stated_kind(how: Reading, variables: Variables, metric: str | None) -> bool | None:
    """Whether the options say that the file is a matrix; None if they leave that open."""
    of_matrix = _flags_set(
        matrix=how.matrix,
        similarity=variables.similarity,
        diagonal=how.diagonal is not None,
        pairs=how.pairs is not None,
        **{"metric precomputed": metric == "precomputed"},
    )
    of_table = _flags_set(
        table=how.matrix is False,
        metric=metric not in (None, "precomputed"),
        pseudocount=variables.pseudocount is not None,
        tree=variables.tree,
        long=how.long is not None,
        aggregate=variables.aggregate,
        rarefy=variables.rarefy is not None,
        **{name: getattr(variables, name) for name in ("columns", "exclude", "transform", "scale")},
        **{name: getattr(how, name) for name in ("transpose", "text", "numeric", "totals")},
    )
    if of_matrix and of_table:
        raise InputError(
            f"{of_matrix[0]} is for a matrix of pairs, and {of_table[0]} for a table of variables. "
            "Leave one out."
        )
    if of_matrix:
        return True
    if of_table:
        return False
    return None


def load(
    log: Log,
    file: str,
    how: Reading,
    variables: Variables,
    metric: str | None,
    needs: str | None,
) -> Data:
    """Read what the methods `need`: "table", "associations", "sources", or None for a matrix."""
    is_matrix = _stated_kind(how, variables, metric)
    if needs == "sources":
        if is_matrix is False:
            raise InputError("This method reads dissimilarities. Leave out the options for tables.")
        return Data(_sources(log, file, how, variables), True)
    if is_matrix and needs == "table":
        raise InputError(
            "This method needs a table of variables, not a matrix of pairs. Use --method cmds, "
            "smacof, nmds, tsne or eigen."
        )
    labels = values.column_or_switch(how.index, how.no_index, "index")
    with reading(file) as path:
        options = _format(path, how)
        form = ReadOptions(**options)
        undecided = how.matrix is None and how.long is None
        looks_square = is_matrix or (undecided and holds_matrix(path, form))
        if is_matrix or (looks_square and is_matrix is None and needs != "table"):
            if isinstance(labels, str):
                raise InputError("A matrix has its labels first. Give --index with no column.")
            shape = MatrixOptions(labels, how.diagonal, how.pairs)
            return Data(_matrix(log, file, path, options, shape, variables, needs), True)
        roles = stated(
            labels=labels,
            transpose=how.transpose or None,
            text=values.names(how.text),
            numeric=values.names(how.numeric),
            totals=how.totals or None,
        )
        if how.long is None:
            frame, notes = load_table(path, form, TableOptions(**roles))
            if not variables.columns:
                settled = values.names(how.numeric) + values.names(variables.exclude, frame.columns)
                doubt_names(frame, settled, how.totals)
        else:
            long = tuple(values.names([how.long])) or True
            frame, notes = load_records(path, form, TableOptions(**roles), long)
            roles["long"] = long
        if is_matrix is None and needs != "table" and lists_every_pair(frame):
            raise InputError(
                "The three columns may be variables, or a list of numbered pairs with their "
                "values. Give --table or --pairs."
            )
    if looks_square:
        warn(
            f"{file} looks like a matrix of pairs, and was fitted as a table of variables. For "
            "dissimilarities give only --method cmds; to keep it as it is, add --table."
        )
    record_reading(frame, op.read_table, "read_table", file, **roles, **options)
    log.notes += [f"Read {_size(frame)} from {file}.", *notes]
    if frames.is_unlabelled(frame.index):
        log.notes.append("The rows have no labels, and are numbered from 0.")
    return Data(frame, False)


def _sources(log: Log, file: str, how: Reading, variables: Variables) -> Any:
    """Read several sources: a matrix on each sheet, or a list of pairs with a source column."""
    with reading(file) as path:
        options = _format(path, how)
        sheets = sheet_names(path) if how.sheet is None else []
        if len(sheets) > 1:
            labels = False if how.no_index else None
            shape = MatrixOptions(labels, how.diagonal, how.pairs)
            each = {}
            for name in sheets:
                try:
                    of_sheet = options | {"sheet": name}
                    each[name] = _matrix(Log(), file, path, of_sheet, shape, variables, None)
                except InputError as error:
                    raise InputError(
                        f"Sheet {name!r} was taken for a source. ", message_of(error)
                    ) from None
            log.notes.append(f"Read {len(each):,} sources from the sheets of {file}.")
            return each
        if variables.similarity:
            raise InputError(
                "--similarity needs a sheet for each source. Convert the list's values first."
            )
        frame, notes = load_table(path, ReadOptions(**options), TableOptions(labels=False))
    log.notes += [f"Read {plural(len(frame), 'pair')} from {file}.", *notes]
    return record_reading(frame, op.read_table, "read_table", file, labels=False, **options)


def _size(frame: pd.DataFrame) -> str:
    return f"{plural(len(frame), 'row')} and {plural(frame.shape[1], 'column')}"


def _matrix(
    log: Log,
    file: str,
    path: Path,
    options: dict[str, Any],
    shape: MatrixOptions,
    variables: Variables,
    needs: str | None,
) -> Any:
    """Read a square matrix: as it is for eigen, and otherwise as dissimilarities."""
    similarity = variables.similarity and values.number_or_text(variables.similarity)
    if needs == "associations" and similarity is not None:
        raise InputError("eigen takes similarities as they are. Leave --similarity out.")
    frame, notes = load_matrix(path, ReadOptions(**options), shape)
    options = stated(labels=shape.labels, diagonal=shape.diagonal, pairs=shape.pairs) | options
    log.notes += [f"Read a matrix of {plural(len(frame), 'object')} from {file}.", *notes]
    if needs == "associations":
        return record_reading(frame, op.read_table, "read_table", file, matrix=True, **options)
    options |= stated(similarity=similarity)
    made = dissimilarity(frame) if similarity is None else from_similarity(frame, similarity)
    return record_reading(made, op.read_dissimilarity, "read_dissimilarity", file, **options)
