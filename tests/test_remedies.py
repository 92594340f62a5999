"""Messages keep their remedies as data, and read as Python."""

import pickle

import pytest

import ordplot as op
from ordplot.errors import collected, warn
from ordplot.remedies import Message, Option, Step, joined, message_of

DROP = Option("missing", "drop")


def test_an_error_reads_as_python_and_keeps_its_remedies():
    error = op.InputError("Give ", DROP, " or ", Option("skip"), ", or ", Step.GIVE_METRIC, ".")
    assert str(error) == "Give missing='drop' or skip=, or give a metric."
    assert message_of(error).remedies == [DROP, Option("skip"), Step.GIVE_METRIC]


def test_remedies_survive_nesting_joining_and_a_trip_to_a_worker():
    inner = Message("Give ", DROP, ".")
    error = op.InputError("a.csv: " + joined(" ", [inner, inner]) + " Done.")
    returned = message_of(pickle.loads(pickle.dumps(error)))
    assert returned.worded(lambda _: "X") == "a.csv: Give X. Give X. Done."


def test_text_that_only_looks_like_an_option_is_left_alone():
    assert Message("The cell is skip=3.").worded(lambda _: "X") == "The cell is skip=3."


def test_a_warning_keeps_its_remedies_whether_it_is_issued_or_collected():
    with pytest.warns(op.OrdinationWarning) as issued:
        warn("Give ", DROP)
    with collected() as gathered:
        warn("Give ", DROP)
    assert message_of(issued[0].message).remedies == gathered[0].remedies == [DROP]
