"""Counts, and distances, written in each format of text."""

import json

import numpy as np
import pandas as pd


def _lines(rows, sep="\t"):
    return "".join(sep.join(map(str, row)) + "\n" for row in rows)


def _labelled(labels, values):
    return [[label, *row] for label, row in zip(labels, values.tolist(), strict=True)]


def delimited(sep):
    return lambda values, rows, columns: _lines([["site", *columns], *_labelled(rows, values)], sep)


def aligned(values, rows, columns):
    return pd.DataFrame(values, rows, columns).to_string() + "\n"


def square(values, labels):
    return _lines([["", *labels], *_labelled(labels, values)])


def phylip(values, labels):
    return f"{len(labels):5}\n" + _lines(_labelled([f"{s:10}" for s in labels], values), " ")


def lower_phylip(values, labels):
    rows = _labelled([f"{s:10}" for s in labels], values)
    return f"{len(labels):5}\n" + _lines([row[: k + 1] for k, row in enumerate(rows)], " ")


def pairs(values, labels):
    ends = zip(*np.triu_indices(len(labels), 1), strict=True)
    return _lines([["a", "b", "d"], *([labels[i], labels[j], values[i, j]] for i, j in ends)], ",")


def panels(values, labels):
    return pd.DataFrame(values, labels, labels).to_string(line_width=40) + "\n"


def mothur(values, rows, columns):
    body = (["0.03", name, len(row), *row] for name, *row in _labelled(rows, values))
    return _lines([["label", "Group", "numOtus", *columns], *body])


def qiime(values, rows, columns):
    types = ["#q2:types", *["numeric"] * len(columns)]
    return _lines([["sample-id", *columns], types, *_labelled(rows, values)])


def past(values, rows, columns):
    top = [[":", "", "", *"-" * len(columns)], ["", "", "", *columns]]
    return _lines([*top, *(["Black", "Dot", *row] for row in _labelled(rows, values))])


def metaphlan(values, rows, columns):
    body = _labelled([f"k__{name}" for name in columns], values.T)
    return "#mpa_v30\n" + _lines([["clade_name", *rows], *body])


def bracken(values, rows, columns):
    shares = (values / np.maximum(values.sum(axis=1, keepdims=True), 1)).round(5)
    header = [f"{name}_{what}" for name in rows for what in ("num", "frac")]
    body = (
        [
            name,
            900 + 7 * j,
            "S",
            *(x for pair in zip(values[:, j], shares[:, j], strict=True) for x in pair),
        ]
        for j, name in enumerate(columns)
    )
    return _lines([["name", "taxonomy_id", "taxonomy_lvl", *header], *body])


def featurecounts(values, rows, columns):
    header = ["Geneid", "Chr", "Start", "End", "Strand", "Length", *rows]
    body = ([name, "chr1", 100, 199, "+", 100, *row] for name, *row in _labelled(columns, values.T))
    return "# Program:featureCounts v2.0.1\n" + _lines([header, *body])


def _cep_names(*groups):
    tens = (names[at : at + 10] for names in groups for at in range(0, len(names), 10))
    return _lines(([f"{name:8}" for name in ten] for ten in tens), "")


def condensed_cep(values, rows, columns):
    text = "Title\n(I5,3(I5,F6.0))\n3\n"
    for i, row in enumerate(values, 1):
        couplets = [f"{j:5}{x:6}" for j, x in enumerate(row, 1) if x or j == len(row)]
        threes = ([f"{i:5}", *couplets[at : at + 3]] for at in range(0, len(couplets), 3))
        text += _lines(threes, "")
    return text + "    0\n" + _cep_names(columns, rows)


def free_cep(values, rows, columns):
    top = f"Title\nFREE\n{len(columns)} {len(rows)}\n"
    return top + _lines(values, " ") + _cep_names(columns, rows)


def biom(values, rows, columns):
    return json.dumps(
        {
            "id": None,
            "format": "Biological Observation Matrix 1.0.0",
            "format_url": "http://biom-format.org",
            "type": "OTU table",
            "generated_by": "a test",
            "date": "2020-01-01T00:00:00",
            "rows": [{"id": name, "metadata": None} for name in columns],
            "columns": [{"id": name, "metadata": None} for name in rows],
            "matrix_type": "sparse",
            "matrix_element_type": "int",
            "shape": values.T.shape,
            "data": [[j, i, int(values[i, j])] for i, j in np.argwhere(values).tolist()],
        },
        indent=0,
    )


def mega(values, labels):
    top = f"#mega\n!Format DataType=Distance DataFormat=LowerLeft NTaxa={len(labels)};\n"
    names = _lines(([f"[{k}]", f"#{label}"] for k, label in enumerate(labels, 1)), " ")
    return top + names + _lines(([f"[{k + 1}]", *row[:k]] for k, row in enumerate(values)), " ")


TABLES = {
    "CSV": delimited(","),
    "semicolons": delimited(";"),
    "TSV": delimited("\t"),
    "aligned": aligned,
    "mothur": mothur,
    "QIIME": qiime,
    "PAST": past,
    "MetaPhlAn": metaphlan,
    "Bracken": bracken,
    "featureCounts": featurecounts,
    "condensed CEP": condensed_cep,
    "free CEP": free_cep,
    "BIOM": biom,
}
MATRICES = {
    "square": square,
    "PHYLIP": phylip,
    "lower PHYLIP": lower_phylip,
    "pairs": pairs,
    "panels": panels,
    "MEGA": mega,
}
