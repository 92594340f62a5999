"""Read QIIME 2's artifacts: zips of one folder, whose metadata.yaml states the type of its data."""

import re
import shutil
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory

from ordplot.errors import InputError
from ordplot.files.contents import Contents
from ordplot.files.formats import binary, biom
from ordplot.files.formats.format import FileFormat, Head
from ordplot.files.matrices.matrix import MatrixOptions, load_matrix
from ordplot.files.sheets.opening import ReadOptions
from ordplot.files.tables.table import TableOptions
from ordplot.remedies import Message, Step

_NAME = "a QIIME 2 artifact"
_METADATA = re.compile(r"[^/]+/metadata\.yaml")
_TYPE = re.compile(r"^type:\s*['\"]?([^'\"\r\n]+)", re.MULTILINE)
_MOST_METADATA = 4096  # bytes; the type is on the second line
_MOST_PACKING = 500  # deflate reaches 1,000 to 1 on a run of one byte
_ALWAYS_UNPACKED = 100_000_000  # bytes, however tightly they are packed
# The advice for each type of artifact that can be read.
_READERS = {
    "FeatureTable": "Read it with op.read_table.",
    "DistanceMatrix": Message(Step.READ_AS_DISSIMILARITY, "."),
    "PCoAResults": "Read it with op.read_ordination.",
}
_EXPORT = "Give a FeatureTable, DistanceMatrix or PCoAResults, or use 'qiime tools export'."


def _metadata_name(archive: zipfile.ZipFile) -> str | None:
    """Find the metadata.yaml in the archive's top folder, if there is one."""
    return next(filter(_METADATA.fullmatch, archive.namelist()), None)


def type_of(path: Path) -> str | None:
    """Read an artifact's type, such as ``FeatureTable[Frequency]``. Any other zip gives None."""
    with binary.as_damage("a zip archive"), zipfile.ZipFile(path) as archive:
        name = _metadata_name(archive)
        if name is None:
            return None
        with archive.open(name) as file:
            metadata = file.read(_MOST_METADATA).decode()
    match = _TYPE.search(metadata)
    return match[1].strip() if match else None


def wrong_type(kind: str) -> InputError:
    """Make the error that refuses an artifact, which names its type and its reader."""
    advice = next((text for name, text in _READERS.items() if kind.startswith(name)), _EXPORT)
    return InputError(f"This is {_NAME} of type {kind}. ", advice)


def _check_size(unpacked: int, packed: int) -> None:
    """Refuse a member that is too large, in itself or for the archive that holds it."""
    binary.check_unpacked(unpacked)
    if unpacked > max(_ALWAYS_UNPACKED, _MOST_PACKING * packed):
        raise InputError(
            f"It unpacks to over {_MOST_PACKING} times its size, which is the limit. If "
            "you trust it, use 'qiime tools export'."
        )


@contextmanager
def _extracted(path: Path, wanted_type: str, name: str) -> Iterator[Path]:
    """Copy one file of data out of an artifact of the wanted type, into a temporary folder."""
    kind = type_of(path) or ""
    if not kind.startswith(wanted_type):
        raise wrong_type(kind)
    with TemporaryDirectory() as folder:
        target = Path(folder, name)
        with binary.as_damage(_NAME), zipfile.ZipFile(path) as archive:
            root = (_metadata_name(archive) or "").partition("/")[0]
            member = archive.getinfo(f"{root}/data/{name}")
            _check_size(member.file_size, path.stat().st_size)
            with archive.open(member) as source, target.open("wb") as file:
                shutil.copyfileobj(source, file)
        yield target


def _recognises(head: Head) -> bool:
    is_zip = head.start.startswith(b"PK") and zipfile.is_zipfile(head.path)
    return is_zip and bool(type_of(head.path))


def _table(path: Path, form: ReadOptions, roles: TableOptions) -> Contents:
    with _extracted(path, "FeatureTable", "feature-table.biom") as file:
        return biom.read_hdf5(file, form, roles)


def _matrix(path: Path, form: ReadOptions) -> Contents:
    with _extracted(path, "DistanceMatrix", "distance-matrix.tsv") as file:
        as_written = ReadOptions(encoding="utf-8", sep="\t", decimal=".", header=1)
        contents = load_matrix(file, as_written, MatrixOptions(labels=True, pairs=False))
        # The notes would describe a temporary file that the user never sees.
        return Contents(contents.frame, [])


def _holds_matrix(path: Path) -> bool:
    return (type_of(path) or "").startswith("DistanceMatrix")


QZA = FileFormat(_NAME, _recognises, _table, _matrix, _holds_matrix, binary=True)
