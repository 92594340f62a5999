"""Read the Biological Observation Matrix: version 1 in JSON, and version 2 in HDF5.

The identifiers, the metadata and the matrix are taken from the file here, because the biom
library's readers refuse what R's biomformat writes. Its JSON has metadata without names and no
brackets round a single value, and its HDF5 leaves out the groups that would be empty.
"""

import json
import re
from pathlib import Path
from typing import Any

import numpy as np
from scipy import sparse

from ordplot.errors import InputError
from ordplot.files.contents import Contents
from ordplot.files.formats import binary, hdf5
from ordplot.files.formats.format import FileFormat, Head
from ordplot.files.sheets.decoding import text_file
from ordplot.files.sheets.opening import ReadOptions
from ordplot.files.tables.table import TableOptions
from ordplot.inputs.annotated import unpacked

_NAME = "a BIOM table"
_SIDES = ["observation", "sample"]
# A BIOM 1 file opens as a JSON object, and soon has a key or a phrase of its own.
_OPENING = re.compile(rb'(\xef\xbb\xbf)?\s*\{\s*"\w+"\s*:')
_OWN_KEY = re.compile(rb'"matrix_(element_)?type"\s*:|Biological Observation Matrix|"metadata"\s*:')
_CHUNK = 1 << 20  # characters read at a time
_GROWTH = 8  # from JSON text to Python's lists
# A lineage begins like k__Bacteria (Greengenes) or D_0__Bacteria (SILVA), or with a kingdom.
_LINEAGE = re.compile(
    r"([a-z]{1,2}|D_\d+)__|(bacteria|archaea|eukaryota|fungi|viruses)\s*(;|$)", re.IGNORECASE
)

Record = dict[str, Any]  # the metadata of one sample or one observation


def _is_json(head: Head) -> bool:
    return bool(_OPENING.match(head.start) and _OWN_KEY.search(head.start))


def _read_json(path: Path, form: ReadOptions, roles: TableOptions) -> Contents:
    """Read a BIOM 1 table, with its samples as the rows."""
    biom = binary.library("biom", "biom")
    source = text_file(path, None)
    with binary.as_damage(_NAME):
        # The file may be compressed, so its length is known only by reading it through.
        n_characters = 0
        with source.open() as text:
            while chunk := text.read(_CHUNK):
                n_characters += len(chunk)
        binary.check_unpacked(_GROWTH * n_characters)
        with source.open() as text:
            content = json.load(text)

        taxa = content["rows"]
        samples = content["columns"]
        shape = (len(taxa), len(samples))
        binary.require_cells(shape)
        if tuple(content["shape"]) != shape:
            raise ValueError("its shape does not match its rows and columns")
        table = biom.Table(
            _json_matrix(content, shape),
            [str(taxon["id"]) for taxon in taxa],
            [str(sample["id"]) for sample in samples],
            _json_records(taxa, may_be_lineages=True),
            _json_records(samples, may_be_lineages=False),
        )
        frame, notes = _contents(table)
        if any(_unnamed_values(entry) for entry in [*taxa, *samples]):
            notes.append(
                "Its metadata have no names. A lineage is split into ranks, and other values are "
                "called metadata1, metadata2 and so on."
            )
        return Contents(frame, notes)


def _json_matrix(content: dict[str, Any], shape: tuple[int, int]) -> Any:
    """Read the values as floats, whatever their declared type: R calls fractions "int" too."""
    if content.get("matrix_element_type") == "unicode":
        raise InputError("Its cells hold text, not numbers. Export a table of abundances.")
    rows = [_as_list(row) for row in content["data"]]
    # R writes a missing number as the text "NA".
    cells = np.array([[None if cell == "NA" else cell for cell in row] for row in rows], float)
    if content.get("matrix_type") == "dense":
        if cells.shape != shape:
            raise ValueError("its values do not match its rows and columns")
        return sparse.csr_matrix(cells)
    # Each entry of a sparse table is [row, column, value].
    taxon, sample, values = cells.reshape(len(rows), 3).T
    if (taxon % 1).any() or (sample % 1).any():
        raise ValueError("the position of a value is not a whole number")
    return sparse.csr_matrix((values, (taxon.astype(int), sample.astype(int))), shape)


def _json_records(entries: list[Any], *, may_be_lineages: bool) -> list[Record]:
    """Collect each entry's metadata by name. Unnamed values are a lineage, or are numbered."""
    unnamed = [_unnamed_values(entry) for entry in entries]
    are_lineages = may_be_lineages and any(
        _LINEAGE.match(str(values[0])) for values in unnamed if values
    )
    records = []
    for entry, values in zip(entries, unnamed, strict=True):
        if not values:
            records.append(entry.get("metadata") or {})
        elif are_lineages:
            records.append({"taxonomy": ";".join(str(value or "") for value in values)})
        else:
            # R pads numbers with spaces when it turns a table of metadata into text.
            trimmed = [value.strip() if isinstance(value, str) else value for value in values]
            records.append({f"metadata{k}": value for k, value in enumerate(trimmed, 1)})
    return records


def _unnamed_values(entry: dict[str, Any]) -> list[Any]:
    """List an entry's metadata if they have no names, as when R wrote them."""
    metadata = entry.get("metadata")
    if metadata is None or isinstance(metadata, dict):
        return []
    return _as_list(metadata)


def _as_list(value: Any) -> list[Any]:
    return value if isinstance(value, list) else [value]


def read_hdf5(path: Path, form: ReadOptions, roles: TableOptions) -> Contents:
    """Read a BIOM 2 table, with its samples as the rows."""
    biom = binary.library("biom", "biom")
    with hdf5.opened(path, _NAME) as file:
        hdf5.check_contents(file, _SIDES)
        taxa, samples = (len(file[side]["ids"]) for side in _SIDES)
        binary.require_cells((taxa, samples))
        if tuple(file.attrs["shape"]) != (taxa, samples):
            raise ValueError("its shape does not match its identifiers")
        by_sample = hdf5.compressed_rows(file["sample/matrix"], (samples, taxa))
        labels = [_decoded(file[side]["ids"]) for side in _SIDES]
        records = [_hdf5_records(file[side]) for side in _SIDES]
        return _contents(biom.Table(sparse.csr_matrix(by_sample.T), *labels, *records))


def _hdf5_records(side: Any) -> list[Record]:
    """Read the metadata of each sample, or of each observation."""
    records: list[Record] = [{} for _ in range(len(side["ids"]))]
    for stored_name, dataset in side.get("metadata", {}).items():
        name = stored_name.replace("@@SLASH@@", "/")  # a slash would begin a group
        for record, value in zip(records, _decoded(dataset), strict=True):
            # Lists, such as lineages, are padded to one length with empty text.
            while isinstance(value, list) and value and value[-1] == "":
                value.pop()
            record[name] = None if value == [] else value
    return records


def _decoded(dataset: Any) -> list[Any]:
    """Read a dataset's values. Text is UTF-8 even where it is declared ASCII, as R declares it."""
    if dataset.dtype.kind in "OS":
        return dataset.asstr("utf-8")[:].tolist()
    return dataset[:].tolist()


def _contents(table: Any) -> Contents:
    return Contents(unpacked(table).to_frame(), ["Its samples are the rows."])


BIOM_JSON = FileFormat(_NAME, _is_json, _read_json, binary=True)
BIOM_HDF5 = FileFormat(_NAME, lambda head: hdf5.has_groups(head, *_SIDES), read_hdf5, binary=True)
