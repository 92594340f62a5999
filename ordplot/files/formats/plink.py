"""Read PLINK's .eigenvec with a header: identifiers, and then principal components."""

from pathlib import Path

from ordplot.files.contents import Contents
from ordplot.files.formats import headed
from ordplot.files.formats.format import Head
from ordplot.files.formats.headed import Header
from ordplot.files.sheets.opening import ReadOptions
from ordplot.files.tables.table import TableOptions
from ordplot.inputs.declarations import Declared

# The identifiers of a family, an individual and a sample. PLINK 2 puts # before the first.
_IDS = ("#FID", "FID", "#IID", "IID", "SID")


def _is_header(names: list[str]) -> bool:
    """Tell whether up to three identifiers, among them the individual's, come before PC1."""
    names_individuals = "IID" in names[:2] or "#IID" in names[:2]
    return names[0] in _IDS and names_individuals and "PC1" in names[1:4]


def _header(head: Head) -> Header | None:
    return headed.find_header(head, _is_header, "\t,; ")


def _read(path: Path, header: Header, form: ReadOptions, roles: TableOptions) -> Contents:
    """Label the rows by individual, and keep the other identifiers as annotations."""
    labels = "#IID" if "#IID" in header.names else "IID"
    others = [name for name in header.names if name in _IDS and name != labels]
    return headed.declared_table(path, header, form, roles, labels=labels, text=others)


EIGENVEC = headed.headed_format(
    "PLINK's principal components", _header, _read, declares=Declared("individuals")
)
