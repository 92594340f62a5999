"""SPSS's .sav and Stata's .dta, whose values may have labels."""

import re
from functools import partial
from pathlib import Path
from typing import Any

import pandas as pd

from ordplot.errors import listing
from ordplot.files.contents import Contents
from ordplot.files.formats import binary
from ordplot.files.sheets.opening import several
from ordplot.files.tables.table import Roles
from ordplot.inputs import column_notes

_SPSS = re.compile(rb"\$FL[23]@\(#\)")
_STATA = re.compile(rb"<stata_dta>|[\x68-\x73][\x01\x02]\x01\x00")  # release, byte order, type


def _read(reader: str, extra: str, path: Path, roles: Roles) -> Contents:
    read = getattr(binary.library("pyreadstat", extra), reader)
    _, facts = read(str(path), metadataonly=True)
    binary.check_shape(facts.number_rows or 0, facts.number_columns)
    frame, facts = read(str(path))  # which makes the declared missing values NaN
    frame, coded, kept = frame.infer_objects(), [], []
    for name, labels in facts.variable_value_labels.items():
        measure, present = facts.variable_measure.get(name), frame[name].dropna()
        labelled = present.isin(list(labels))
        nominal = labelled.any() if measure == "nominal" else labelled.all()
        if nominal and measure not in ("scale", "ordinal") and name not in several(roles.numeric):
            frame[name] = _categories(frame[name], labels)
            coded.append(name)
        elif labelled.any():
            kept.append(name)
    notes = [f"The labelled values of {listing(coded)} became categories."] if coded else []
    if kept:
        notes.append(f"Kept the values of {listing(kept)}, and not their labels.")
    titles = pd.DataFrame({"label": pd.Series(facts.column_names_to_labels, dtype=object)})
    return Contents(column_notes.attach(frame, titles.dropna(axis=1, how="all")), notes)


def _categories(column: pd.Series, labels: dict[Any, str]) -> pd.Categorical:
    """In the order of the codes. Those that share a label stay apart."""
    codes, values = pd.factorize(column, sort=True)
    written = [str(value).removesuffix(".0") for value in values]
    names = pd.Index([labels.get(value, text) for value, text in zip(values, written, strict=True)])
    shared = names.duplicated(keep=False)
    levels = [
        f"{n} ({text})" if s else n for n, text, s in zip(names, written, shared, strict=True)
    ]
    return pd.Categorical.from_codes(codes, levels)


SPSS = binary.plain_format(
    "an SPSS file", lambda head: bool(_SPSS.match(head.start)), partial(_read, "read_sav", "spss")
)
STATA = binary.plain_format(
    "a Stata file", lambda head: bool(_STATA.match(head.start)), partial(_read, "read_dta", "stata")
)
