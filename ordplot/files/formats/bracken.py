"""Read Bracken's abundances: one sample's, or several merged, with a count and a fraction each."""

from pathlib import Path

from ordplot.files.contents import Contents
from ordplot.files.formats import headed
from ordplot.files.formats.format import Head
from ordplot.files.formats.headed import Header
from ordplot.files.sheets.opening import ReadOptions
from ordplot.files.tables.table import TableOptions
from ordplot.inputs.declarations import Declared

_ABOUT = ["taxonomy_id", "taxonomy_lvl"]


def _samples(names: list[str]) -> dict[str, str]:
    """Map each column of counts to the name of its sample."""
    samples = {}
    for name in names:
        # A merged table has <sample>_num, and a single sample's has new_est_reads.
        if name.endswith("_num") or name == "new_est_reads":
            samples[name] = name.removesuffix("_num")
    return samples


def _is_header(names: list[str]) -> bool:
    return names[:3] == ["name", *_ABOUT] and bool(_samples(names))


def _header(head: Head) -> Header | None:
    return headed.find_header(head, _is_header)


def _read(path: Path, header: Header, form: ReadOptions, roles: TableOptions) -> Contents:
    samples = _samples(header.names)
    return headed.feature_table(path, header, form, roles, about=_ABOUT, samples=samples)


ABUNDANCES = headed.headed_format(
    "a Bracken table", _header, _read, declares=Declared("samples", "taxa", "columns")
)
