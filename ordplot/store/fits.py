"""Writing a fit to a file, and reading it back."""

import io
import zipfile
from pathlib import Path
from typing import IO

from ordplot.errors import InputError, warn
from ordplot.files.saved import is_saved_fit
from ordplot.files.sheets.opening import reading
from ordplot.files.writing import PathLike, destination, write_whole
from ordplot.ordination.ordination import Ordination, require_fit
from ordplot.remedies import message_of
from ordplot.store import limits
from ordplot.store.archive import NOT_A_FIT, Archive, opened, packed
from ordplot.store.decoding import Decoder
from ordplot.store.encoding import Encoder

FORMAT = "ordplot fit"
VERSION = 2


def write_fit(fit: Ordination, path: PathLike) -> Path:
    """Save a fit, with its data and annotations, in a file that later releases can read.

    The same fit gives the same bytes, and the file is written whole or not at all.

    Parameters
    ----------
    fit : Ordination
        Of any method, after any verbs.
    path : path
        By custom it ends in ``.ordplot``.

    Returns
    -------
    pathlib.Path

    Warns
    -----
    OrdinationWarning
        Once, naming all that cannot be saved: a metric that is a function (its dissimilarities
        are kept), another library's model, a generator as the seed, or odd objects among the
        annotations (their text is kept). The rest of the fit still works.

    See Also
    --------
    read_fit

    Examples
    --------
    >>> fit = op.pca(op.datasets.load("diabetes"), scale=True)
    >>> op.write_fit(fit.rotate("varimax"), "diabetes.ordplot").name
    'diabetes.ordplot'
    """
    require_fit(fit, "write_fit")
    destination(path)  # This refuses a path that cannot be written, before the work is done.
    encoder = Encoder()
    try:
        encoder.encode(fit)
    except RecursionError:
        raise limits.too_deep() from None
    manifest = {"format": FORMAT, "version": VERSION, "entries": encoder.entries}
    content = packed(manifest, encoder.arrays)
    try:
        # If the file would not open, it is better to learn that while the fit still exists.
        _read_archive(io.BytesIO(content))
    except InputError as error:
        raise InputError(
            "This fit was not saved, since it would not open again. ", message_of(error)
        ) from None
    if encoder.losses:
        losses = "; ".join(dict.fromkeys(encoder.losses))
        warn(f"These cannot be saved: {losses}.")
    return write_whole(path, content)


def read_fit(path: PathLike) -> Ordination:
    """Open a fit that `write_fit` or ``ordplot fit`` saved.

    It draws, places new rows and is resampled as the original was. Reading runs no code from
    the file: nothing is unpickled, imported by name or evaluated.

    Parameters
    ----------
    path : path

    Returns
    -------
    Ordination

    Raises
    ------
    InputError
        If the file is not a saved fit, is damaged, needs a newer ordplot, or would unpack to
        more than 8 GB or than the memory that is free.

    See Also
    --------
    write_fit

    Examples
    --------
    >>> table = op.datasets.load("diabetes")
    >>> path = op.write_fit(op.pca(table[:100], scale=True), "diabetes.ordplot")
    >>> len(op.read_fit(path).supplement_rows(table[100:]).rows)
    145
    """
    with reading(path) as source, source.open("rb", buffering=0) as file:
        if not is_saved_fit(source) and not zipfile.is_zipfile(source):
            raise InputError(NOT_A_FIT)
        return _read_archive(file)


def _read_archive(file: IO[bytes]) -> Ordination:
    """Read the fit in an open file, and report any failure as damage."""
    try:
        with opened(file) as archive:
            return _decoded(archive)
    except (InputError, MemoryError):
        raise
    except zipfile.BadZipFile:
        raise limits.damaged("it is cut short, or some of its bytes have changed") from None
    except Exception as error:  # zipfile, json, NumPy and pandas each have their own
        raise limits.damaged(f"{type(error).__name__}, {str(error)[:200].rstrip('.')}") from error


def _decoded(archive: Archive) -> Ordination:
    """Check the manifest's format and version, and build its entries. The last is the fit."""
    manifest = archive.manifest()
    if not isinstance(manifest, dict) or manifest.get("format") != FORMAT:
        raise InputError(NOT_A_FIT)
    version = manifest.get("version")
    if type(version) is not int or version < 1:
        raise limits.damaged("it has no version")
    if version > VERSION:
        raise InputError(
            f"This fit was saved in version {version} of the format, and this ordplot reads up to "
            f"version {VERSION}. Upgrade ordplot."
        )
    decoder = Decoder(archive)
    for entry in manifest["entries"]:
        decoder.add(entry)
    if not decoder.built or not isinstance(decoder.built[-1], Ordination):
        raise limits.damaged("its last entry is not a fit")
    return decoder.built[-1]
