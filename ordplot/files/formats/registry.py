"""Choose the reader for a file: that of a format known by its content, or the general one."""

from dataclasses import fields, replace
from pathlib import Path

from ordplot.errors import InputError
from ordplot.files import recognition
from ordplot.files.contents import Contents
from ordplot.files.formats import (
    arrow,
    biom,
    bracken,
    canoco,
    featurecounts,
    h5ad,
    mega,
    metaphlan,
    mothur,
    npy,
    ordination_text,
    past,
    plink,
    qiime_text,
    qualtrics,
    qza,
    readstat,
    unread,
)
from ordplot.files.formats.format import FileFormat, Head
from ordplot.files.formats.roles import with_roles
from ordplot.files.matrices import matrix
from ordplot.files.matrices.matrix import MatrixOptions
from ordplot.files.sheets.opening import ReadOptions
from ordplot.files.tables import table
from ordplot.files.tables.table import TableOptions
from ordplot.inputs.declarations import NOTHING, declare
from ordplot.remedies import Option, Step

# One line a format. The first that recognises a file reads it.
FORMATS: tuple[FileFormat, ...] = (
    metaphlan.PROFILE,  # before QIIME's metadata, whose #SampleID it shares
    qiime_text.METADATA,
    qiime_text.FEATURES,
    mothur.SHARED,
    bracken.ABUNDANCES,
    featurecounts.COUNTS,
    plink.EIGENVEC,
    qualtrics.SURVEY,
    past.DATA,
    mega.DISTANCES,
    canoco.CEP,
    ordination_text.ORDINATION,
    arrow.PARQUET,
    arrow.FEATHER,
    biom.BIOM_JSON,
    biom.BIOM_HDF5,
    h5ad.H5AD,
    npy.NPY,
    qza.QZA,
    readstat.SPSS,
    readstat.STATA,
    *unread.UNREAD,
)


def recognise(path: Path, form: ReadOptions) -> FileFormat | None:
    """Find the file's format. None leaves it to the general readers, as does a stated layout."""
    head = Head(path, form.encoding)
    layout_is_stated = form.sep is not None or form.header is not None or bool(form.skip)
    for candidate in FORMATS:
        if (candidate.binary or not layout_is_stated) and candidate.recognises(head):
            return candidate
    return None


def _refuse_options(known: FileFormat, options: ReadOptions | MatrixOptions) -> None:
    """Refuse any option that was given and that the format would ignore."""
    for field in fields(options):
        value = getattr(options, field.name)
        is_empty_list = isinstance(value, list) and not value
        if value is None or is_empty_list or field.name in known.takes:
            continue
        if field.name == "encoding" and not known.binary:
            continue
        raise InputError(
            f"This is {known.name}, to which ", Option(field.name), " cannot apply. Leave it out."
        )


def _refuse_rank(form: ReadOptions) -> None:
    """Refuse the option `rank`, which the general readers would ignore."""
    if form.rank is not None:
        raise InputError(
            Option("rank"),
            " applies to MetaPhlAn's and mothur's tables, read without ",
            Option("sep"),
            ", ",
            Option("header"),
            " or ",
            Option("skip"),
            ". Leave it out.",
        )


def holds_matrix(path: Path, form: ReadOptions) -> bool:
    """Tell whether the file has values for pairs of objects, and not variables."""
    known = recognise(path, form)
    if known is None or known.delimited:
        return recognition.holds_matrix(path, form)
    if known.holds_matrix:
        return known.holds_matrix(path)
    return known.table is None and known.matrix is not None


def load_table(path: Path, form: ReadOptions, roles: TableOptions) -> Contents:
    """Read a table from a file of any format."""
    known = recognise(path, form)
    if known is None or (known.table is None and known.delimited):
        _refuse_rank(form)
        return table.load_table(path, form, roles)
    if known.table is None:
        raise InputError(
            f"This is {known.name}, not a table of variables. ", Step.READ_AS_DISSIMILARITY, "."
        )
    _refuse_options(known, form)
    frame, notes = known.table(path, form, roles)
    # The roles that the format has applied itself go back to their defaults.
    defaults = {field.name: field.default for field in fields(roles) if field.name in known.takes}
    frame = with_roles(frame, notes, replace(roles, **defaults))  # type: ignore[arg-type]
    if known.declares != NOTHING:
        declare(frame, known.declares.turned() if roles.transpose else known.declares)
    return Contents(frame, [f"The file is {known.name}.", *notes])


def load_matrix(path: Path, form: ReadOptions, shape: MatrixOptions) -> Contents:
    """Read a symmetric matrix, with both its triangles, from a file of any format."""
    known = recognise(path, form)
    if known is None or (known.matrix is None and known.delimited):
        _refuse_rank(form)
        return matrix.load_matrix(path, form, shape)
    if known.matrix is None:
        raise InputError(
            f"This is {known.name}, not a matrix of pairs. To compute dissimilarities from it, ",
            Step.READ_AS_TABLE,
            ".",
        )
    _refuse_options(known, form)
    _refuse_options(replace(known, takes=()), shape)
    frame, notes = known.matrix(path, form)
    return Contents(frame, [f"The file is {known.name}.", *notes])
