"""Lines that are shorter or longer than their header are read or refused, and never crash."""

from contextlib import suppress
from pathlib import Path

import pytest

from ordplot.errors import InputError, collected

INPUTS = Path(__file__).parents[1] / "inputs"
TEXTS = {
    "featureCounts": "Geneid\tChr\tStart\tEnd\tStrand\tLength\ta\tb\ng\t1\t1\t9\t+\t9\t3\t4\n",
    "QIIME": "sample-id\tx\ty\n#q2:types\tnumeric\tcategorical\na\t1\t2\nb\t3\t4\n",
    "PAST": ":\t\t\t-\tGroup\n\t\t\tx\ty\nRed\tDot\ta\t1\tp\nRed\tDot\tb\t2\tq\n",
    "Qualtrics": (INPUTS / "qualtrics.csv").read_text(),
    "mothur": (INPUTS / "mothur.shared").read_text(),
    "matrix": ",a,b,c\na,0,1,2\nb,1,0,3\nc,2,3,0\n",
    "pairs": "from,to,d\na,b,1\na,c,2\nb,c,3\n",
}


@pytest.mark.parametrize("name", TEXTS)
def test_a_ragged_line_raises_no_error_but_ours(table, name):
    lines = TEXTS[name].splitlines()
    sep = "\t" if "\t" in lines[0] else ","
    options = {"matrix": name in ("matrix", "pairs")}
    assert not table(TEXTS[name], **options).empty
    for k, line in enumerate(lines[:4]):
        for ragged in (line.rpartition(sep)[0], line + sep, line + sep + "7"):
            content = "\n".join([*lines[:k], ragged, *lines[k + 1 :]])
            with collected(), suppress(InputError):
                assert not table(content, **options).empty
