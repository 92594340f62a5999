"""Bracken's abundances: one sample's, or several merged as a count and a fraction for each."""

from pathlib import Path

from ordplot.files.contents import Contents
from ordplot.files.formats import headed
from ordplot.files.formats.format import Head
from ordplot.files.formats.headed import Header
from ordplot.files.sheets.opening import ReadOptions
from ordplot.files.tables.table import TableOptions

_ABOUT = ["taxonomy_id", "taxonomy_lvl"]


def _samples(names: list[str]) -> dict[str, str]:
    return {n: n.removesuffix("_num") for n in names if n.endswith("_num") or n == "new_est_reads"}


def _header(head: Head) -> Header | None:
    return headed.find_header(head, lambda n: n[:3] == ["name", *_ABOUT] and bool(_samples(n)))


def _read(path: Path, header: Header, form: ReadOptions, roles: TableOptions) -> Contents:
    samples = _samples(header.names)
    return headed.feature_table(path, header, form, roles, about=_ABOUT, samples=samples)


ABUNDANCES = headed.headed_format("a Bracken table", _header, _read)
