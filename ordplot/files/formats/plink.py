"""PLINK's .eigenvec with a header: identifiers, and then principal components."""

from pathlib import Path

from ordplot.files.contents import Contents
from ordplot.files.formats import headed
from ordplot.files.formats.format import Head
from ordplot.files.formats.headed import Header
from ordplot.files.sheets.opening import ReadOptions
from ordplot.files.tables.table import TableOptions

_IDS = ("#FID", "FID", "#IID", "IID", "SID")


def _fits(names: list[str]) -> bool:
    return names[0] in _IDS and "PC1" in names[1:4] and bool({"IID", "#IID"} & set(names[:2]))


def _header(head: Head) -> Header | None:
    return headed.find_header(head, _fits, "\t,; ")


def _read(path: Path, header: Header, form: ReadOptions, roles: TableOptions) -> Contents:
    labels = "#IID" if "#IID" in header.names else "IID"
    others = [name for name in header.names if name in _IDS and name != labels]
    return headed.declared_table(path, header, form, roles, labels=labels, text=others)


EIGENVEC = headed.headed_format("PLINK's principal components", _header, _read)
