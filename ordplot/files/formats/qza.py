"""QIIME 2's artifacts: zips of one folder, whose metadata.yaml states the type of its data."""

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
_MOST_METADATA = 4096
_MOST_PACKING = 500  # deflate reaches 1,000 to 1 on a run of one byte
_ALWAYS_UNPACKED = 100_000_000
_READERS = {
    "FeatureTable": "Read it with op.read_table.",
    "DistanceMatrix": Message(Step.READ_AS_DISSIMILARITY, "."),
    "PCoAResults": "Read it with op.read_ordination.",
}
_EXPORT = "Give a FeatureTable, DistanceMatrix or PCoAResults, or use 'qiime tools export'."


def type_of(path: Path) -> str | None:
    """The semantic type, such as ``FeatureTable[Frequency]``; None for any other zip."""
    with binary.as_damage("a zip archive"), zipfile.ZipFile(path) as archive:
        for name in filter(_METADATA.fullmatch, archive.namelist()):
            with archive.open(name) as file:
                found = _TYPE.search(file.read(_MOST_METADATA).decode())
            return found[1].strip() if found else None
    return None


def wrong_type(kind: str) -> InputError:
    """The refusal of an artifact, which names its type and its reader."""
    advice = next((text for name, text in _READERS.items() if kind.startswith(name)), _EXPORT)
    return InputError(f"This is {_NAME} of type {kind}. ", advice)


@contextmanager
def _extracted(path: Path, wanted: str, name: str) -> Iterator[Path]:
    if not (kind := type_of(path) or "").startswith(wanted):
        raise wrong_type(kind)
    with TemporaryDirectory() as folder:
        target = Path(folder, name)
        with binary.as_damage(_NAME), zipfile.ZipFile(path) as archive:
            root = next(filter(_METADATA.fullmatch, archive.namelist())).partition("/")[0]
            member = archive.getinfo(f"{root}/data/{name}")
            binary.check_unpacked(member.file_size)
            if member.file_size > max(_ALWAYS_UNPACKED, _MOST_PACKING * path.stat().st_size):
                raise InputError(
                    f"It unpacks to over {_MOST_PACKING} times its size, which is the limit. If "
                    "you trust it, use 'qiime tools export'."
                )
            with archive.open(member) as source, target.open("wb") as file:
                shutil.copyfileobj(source, file)
        yield target


def _recognises(head: Head) -> bool:
    return (
        head.start.startswith(b"PK") and zipfile.is_zipfile(head.path) and bool(type_of(head.path))
    )


def _table(path: Path, form: ReadOptions, roles: TableOptions) -> Contents:
    with _extracted(path, "FeatureTable", "feature-table.biom") as file:
        return biom.read_hdf5(file, form, roles)


def _matrix(path: Path, form: ReadOptions) -> Contents:
    with _extracted(path, "DistanceMatrix", "distance-matrix.tsv") as file:
        layout = ReadOptions(encoding="utf-8", sep="\t", decimal=".", header=1)
        return Contents(load_matrix(file, layout, MatrixOptions(labels=True, pairs=False))[0], [])


def _holds_matrix(path: Path) -> bool:
    return (type_of(path) or "").startswith("DistanceMatrix")


QZA = FileFormat(_NAME, _recognises, _table, _matrix, _holds_matrix, binary=True)
