"""The readers' messages carry their remedies as data, under the name of the file."""

import pytest

from ordplot.errors import InputError, collected
from ordplot.remedies import Option, Step, message_of


@pytest.mark.parametrize(
    ("content", "options", "remedies"),
    [
        ("id,x,y\na,1,2\nb,low,3\nc,4,5\n", {}, [Option("na", "low"), Option("text", "x")]),
        (
            "id,x,y\na,1,2\nb,3\nc,4,5\n",
            {},
            [Option("skip", 3), Option("sep"), Option("header")],
        ),
        ("id;x\na;1,234\nb;2,345\n", {}, [Option("decimal", "."), Option("decimal", ",")]),
        ("id,x\na,1\nb,2\n", {"sheet": 1}, [Option("sheet")]),
        ("id,x\na,1\nb,2\n", {"long": "x"}, [Option("long", ("site", "species", "count"))]),
        ("#mega\n#a\n#b\n1\n", {}, [Step.READ_AS_DISSIMILARITY]),
        ("Eigvals\t2\n", {}, [Step.READ_AS_ORDINATION]),
    ],
)
def test_an_error_keeps_its_remedies(table, content, options, remedies):
    with pytest.raises(InputError) as error:
        table(content, **options)
    assert message_of(error.value).remedies == remedies


def test_a_warning_keeps_its_remedies(table):
    with collected() as warnings:
        table("id,x,y\na,1,2\nb,3,7\nc,5,1\nTotal,9,10\n")
    assert [warning.remedies for warning in warnings] == [[Option("totals", True)]]
