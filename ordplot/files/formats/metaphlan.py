"""MetaPhlAn's profiles, single or merged: a line for each clade, at every rank."""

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
    header = headed.find_header(head, lambda names: names[0] in ("clade_name", "#clade_name"))
    if header is None and any(map(_LINEAGE.match, head.lines)):
        return headed.find_header(head, lambda names: names[0] in ("ID", "#SampleID"))
    return header


def _rank(clade: str) -> str | None:
    """Name the rank of a clade's last part. A line such as UNCLASSIFIED has none."""
    letter, mark, _ = clade.rpartition("|")[2].partition("__")
    return _RANKS.get(letter) if mark else None


def _read(path: Path, header: Header, form: ReadOptions, roles: TableOptions) -> Contents:
    clades = {line: trimmed(cells[0]) for line, cells in headed.rows_below(path, header, form)}
    skip = [line for line, clade in clades.items() if clade.startswith("#")]
    ranks = {line: rank for line, clade in clades.items() if (rank := _rank(clade))}
    parents = {clade.rpartition("|")[0] for clade in clades.values() if "|" in clade}
    present = [rank for rank in _RANKS.values() if rank in ranks.values()]
    if form.rank is not None:
        if form.rank not in present:
            raise InputError(
                "No clade has that rank. Give ", Option("rank"), f" one of {listing(present, 8)}."
            )
        skip += [line for line, rank in ranks.items() if rank != form.rank]
    elif parents.intersection(clades.values()):
        finest = "species" if "species" in present or not present else present[-1]
        warn(
            "MetaPhlAn's ranks are nested, so each read counts once at every rank. Choose "
            "one, such as ",
            Option("rank", finest),
            ".",
        )
    if header.names[-1] == "additional_species":
        form = replace(form, least_cells=len(header.names) - 1)
    samples = {name: name for name in header.names[1:] if name and name not in _ABOUT}
    frame, notes = headed.feature_table(
        path, header, form, roles, about=list(_ABOUT), samples=samples, skip=skip
    )
    if form.rank is not None:
        notes.append(f"Kept the clades of rank {form.rank}, and any unclassified share.")
    return Contents(frame, notes)


PROFILE = headed.headed_format("a MetaPhlAn profile", _header, _read, takes=("rank",))
