"""Noticing a table whose samples are not its rows, to turn it or to warn of it."""

import re
from dataclasses import replace

import pandas as pd

from ordplot.cli.loading import Data, load
from ordplot.cli.metadata import offered_labels
from ordplot.cli.notes import Log
from ordplot.cli.options import Reading, Variables
from ordplot.errors import collected, listing, warn
from ordplot.files.tables.long import apparent_keys

# A heading that says that the rows are variables, such as "#OTU ID" or "gene_name".
_FEATURE_HEADING = re.compile(
    r"#?(z?otu|asv|feature|gene|transcript|probe|clade|taxon|taxonomy)s?([ _.-]?(id|name))?", re.I
)
# A heading that may: species are the variables of abundances, but the samples of traits.
_SPECIES_HEADING = re.compile(r"species|taxa|genus", re.IGNORECASE)
# One variable's name: an OTU, an Ensembl identifier, a lineage or a DNA sequence.
_FEATURE_LABEL = re.compile(r"(?i:z?otu|asv)[ _.-]?\w+|ENS[A-Z]*[GT]\d+.*|[kd]__.*|[ACGT]{50,}")
_LABELS_INSPECTED = 50
_ZEROS_OF_ABUNDANCES = 0.2  # abundances, unlike traits, have at least this share of zeros


def _lists_features(frame: pd.DataFrame) -> bool:
    """Whether the rows are called what variables usually are."""
    name = str(frame.index.name)
    if _FEATURE_HEADING.fullmatch(name):
        return True
    if all(_FEATURE_LABEL.fullmatch(str(label)) for label in frame.index[:_LABELS_INSPECTED]):
        return True
    if not _SPECIES_HEADING.fullmatch(name):
        return False
    values = frame.select_dtypes("number").to_numpy()
    return bool(values.size and (values >= 0).all() and (values == 0).mean() > _ZEROS_OF_ABUNDANCES)


def _metadata_names_columns(frame: pd.DataFrame, variables: Variables) -> bool:
    """Tell whether the metadata names most of a table's columns, and not most of its rows."""
    if variables.metadata is None:
        return False
    offered = offered_labels(variables.metadata, variables.metadata_option)
    rows = frame.index.astype(str)
    columns = frame.select_dtypes("number").columns.astype(str)
    if not len(columns) or any(rows.isin(labels).mean() > 0.5 for labels in offered):
        return False
    return any(columns.isin(labels).mean() > 0.5 for labels in offered)


def load_samples(
    log: Log,
    file: str,
    how: Reading,
    variables: Variables,
    metric: str | None,
    needs: str | None,
) -> Data:
    """Read FILE, and check that its samples are its rows unless the options state its shape."""
    if how.transpose or how.long is not None or how.matrix is not None:
        return load(log, file, how, variables, metric, needs)
    trial = Log()
    with collected() as doubts:
        data = load(trial, file, how, variables, metric, needs)
    frame = data.content
    by_rows = not data.is_matrix and needs != "associations"
    if by_rows and _metadata_names_columns(frame, variables):
        warn(
            f"The labels of {variables.metadata} match the columns of {file}, so the samples are "
            "in the columns and the table was turned, as with --transpose."
        )
        return load(log, file, replace(how, transpose=True), variables, metric, needs)
    log.notes += trial.notes
    if not data.is_matrix and (keys := apparent_keys(frame)):
        doubts.append(
            f"{file} looks like a list of records ({listing(keys)}), and each record was taken "
            "for a sample. Give --long to spread it into a table, or --table to keep it as it is."
        )
    elif not data.is_matrix and _lists_features(frame):
        doubts.append(
            f"The samples of {file} seem to be in the columns, but its rows "
            f"({listing(frame.index, 3)}) were taken for them. Give --transpose to turn it, or "
            "--table to keep it as it is."
        )
    for doubt in doubts:
        warn(doubt)
    return data
