"""Read SPSS's .sav and Stata's .dta, whose values may have labels."""

import re
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from ordplot.errors import listing
from ordplot.files.contents import Contents
from ordplot.files.formats import binary
from ordplot.files.sheets.opening import several
from ordplot.files.tables.table import TableOptions
from ordplot.inputs import column_notes

_SPSS = re.compile(rb"\$FL[23]@\(#\)")
_STATA = re.compile(rb"<stata_dta>|[\x68-\x73][\x01\x02]\x01\x00")  # release, byte order, type


def _is_categorical(is_labelled: pd.Series, measure: str | None) -> bool:
    """Decide by a variable's declared level of measurement, or else by whether all have labels."""
    if measure in ("scale", "ordinal"):
        return False
    if measure == "nominal":
        return bool(is_labelled.any())
    return bool(is_labelled.all())


def _read(reader: str, extra: str, path: Path, roles: TableOptions) -> Contents:
    """Read a file with the function of pyreadstat's that `reader` names."""
    read = getattr(binary.library("pyreadstat", extra), reader)
    _, metadata = read(str(path), metadataonly=True)
    binary.check_shape(metadata.number_rows or 0, metadata.number_columns)
    frame, metadata = read(str(path))  # which makes the declared missing values NaN
    frame = frame.infer_objects()

    categorical = []
    numeric = []
    for name, labels in metadata.variable_value_labels.items():
        is_labelled = frame[name].dropna().isin(list(labels))
        measure = metadata.variable_measure.get(name)
        if _is_categorical(is_labelled, measure) and name not in several(roles.numeric):
            frame[name] = _categories(frame[name], labels)
            categorical.append(name)
        elif is_labelled.any():
            numeric.append(name)
    notes = []
    if categorical:
        notes.append(f"The labelled values of {listing(categorical)} became categories.")
    if numeric:
        notes.append(f"Kept the values of {listing(numeric)}, and not their labels.")
    titles = pd.DataFrame({"label": pd.Series(metadata.column_names_to_labels, dtype=object)})
    return Contents(column_notes.attach(frame, titles.dropna(axis=1, how="all")), notes)


def _categories(column: pd.Series, labels: dict[Any, str]) -> pd.Categorical:
    """Replace values by their labels, in the values' order. Those that share a label stay apart."""
    codes, values = pd.factorize(column, sort=True)
    numerals = [str(value).removesuffix(".0") for value in values]
    names = [labels.get(value, numeral) for value, numeral in zip(values, numerals, strict=True)]
    for k in np.flatnonzero(pd.Index(names).duplicated(keep=False)):
        names[k] += f" ({numerals[k]})"
    return pd.Categorical.from_codes(codes, names)


SPSS = binary.plain_format(
    "an SPSS file", lambda head: bool(_SPSS.match(head.start)), partial(_read, "read_sav", "spss")
)
STATA = binary.plain_format(
    "a Stata file", lambda head: bool(_STATA.match(head.start)), partial(_read, "read_dta", "stata")
)
