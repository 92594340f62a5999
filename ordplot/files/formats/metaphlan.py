"""Read MetaPhlAn's profiles, single or merged, which have a line for each clade at every rank."""

import re
from dataclasses import replace
from pathlib import Path

from ordplot.errors import InputError, listing, warn
from ordplot.files.contents import Contents
from ordplot.files.formats import headed
from ordplot.files.formats.format import Head
from ordplot.files.formats.headed import Header
from ordplot.files.sheets.opening import ReadOptions
from ordplot.files.sheets.sheet import trimmed
from ordplot.files.tables.table import TableOptions
from ordplot.inputs.declarations import Declared
from ordplot.remedies import Option

# A clade is written k__Bacteria|p__Firmicutes, with a letter for each rank.
_RANKS = {
    "k": "kingdom",
    "p": "phylum",
    "c": "class",
    "o": "order",
    "f": "family",
    "g": "genus",
    "s": "species",
    "t": "strain",
}
# The columns that describe a clade, and are not samples.
_ABOUT = (
    "NCBI_tax_id",
    "clade_taxid",
    "additional_species",
    "coverage",
    "estimated_number_of_reads_from_the_clade",
)
_LINEAGE = re.compile(r'"?k__[^\t,;|]*\|p__')


def _header(head: Head) -> Header | None:
    """Find the header. Before version 3 its names are common, so the clades must confirm it."""
    header = headed.find_header(
        head, lambda names: names[0] in ("clade_name", "#clade_name"), certain=False
    )
    if header is None and any(map(_LINEAGE.match, head.lines)):
        return headed.find_header(
            head, lambda names: names[0] in ("ID", "#SampleID"), certain=False
        )
    return header


def _rank(clade: str) -> str | None:
    """Name the rank of a clade's last part. A line such as UNCLASSIFIED has none."""
    letter, mark, _ = clade.rpartition("|")[2].partition("__")
    return _RANKS.get(letter) if mark else None


def _ranks_present(clades: dict[int, str]) -> list[str]:
    """List the ranks that the clades have, from the coarsest to the finest."""
    present = set(map(_rank, clades.values()))
    return [rank for rank in _RANKS.values() if rank in present]


def _lines_of_other_ranks(clades: dict[int, str], rank: str) -> list[int]:
    """List the lines to leave out so that one rank remains, with any unclassified share."""
    present = _ranks_present(clades)
    if rank not in present:
        choices = listing(present, len(_RANKS))
        raise InputError("No clade has that rank. Give ", Option("rank"), f" one of {choices}.")
    return [line for line, clade in clades.items() if _rank(clade) not in (None, rank)]


def _warn_if_nested(clades: dict[int, str]) -> None:
    """Warn if the file lists both a clade and its parent."""
    parents = {clade.rpartition("|")[0] for clade in clades.values() if "|" in clade}
    if parents.isdisjoint(clades.values()):
        return
    present = _ranks_present(clades)
    advised = "species"
    if present and advised not in present:
        advised = present[-1]
    warn(
        "MetaPhlAn's ranks are nested, so each read counts once at every rank. Choose "
        "one, such as ",
        Option("rank", advised),
        ".",
    )


def _read(path: Path, header: Header, form: ReadOptions, roles: TableOptions) -> Contents:
    """Read the profile, at one rank if the user has chosen one."""
    clades = {line: trimmed(cells[0]) for line, cells in headed.rows_below(path, header, form)}
    skip = [line for line, clade in clades.items() if clade.startswith("#")]
    if form.rank is None:
        _warn_if_nested(clades)
    else:
        skip += _lines_of_other_ranks(clades, form.rank)
    # Lines leave this last cell off when it is empty.
    if header.names[-1] == "additional_species":
        form = replace(form, least_cells=len(header.names) - 1)
    samples = {name: name for name in header.names[1:] if name and name not in _ABOUT}
    frame, notes = headed.feature_table(
        path, header, form, roles, about=list(_ABOUT), samples=samples, skip=skip
    )
    if form.rank is not None:
        notes.append(f"Kept the clades of rank {form.rank}, and any unclassified share.")
    return Contents(frame, notes)


PROFILE = headed.headed_format(
    "a MetaPhlAn profile",
    _header,
    _read,
    takes=("rank",),
    declares=Declared("samples", "taxa", "columns"),
)
