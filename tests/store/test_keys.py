"""A field is saved under its declared key, whatever the code calls it."""

from dataclasses import replace

import numpy as np
import pytest

import ordplot as op
from ordplot.numerics.arrays import Array
from ordplot.ordination.ordination import core_of
from ordplot.tags import PARTS, part, stored


@pytest.fixture
def saved():
    """A fit that holds a part of its own, whose tag is then free for another class."""

    @part("trial")
    class Before:
        first: Array = stored("a")
        second: Array = stored("b")

    core = core_of(op.pca(op.datasets.load("diabetes")))
    fit = op.Ordination(replace(core, details={"trial": Before(np.arange(2), np.arange(3))}))
    path = op.write_fit(fit, "trial.ordplot")
    del PARTS["trial"]
    yield path
    del PARTS["trial"]


def test_a_file_opens_after_its_class_and_fields_are_renamed(saved):
    @part("trial")
    class After:
        longer: Array = stored("b")
        shorter: Array = stored("a")

    found = op.read_fit(saved).details["trial"]
    assert (found.shorter.tolist(), found.longer.tolist()) == ([0, 1], [0, 1, 2])


def test_the_shapes_that_a_part_declares_are_checked(saved):
    @part("trial")
    class After:
        first: Array = stored("a", shape="rows")
        second: Array = stored("b", shape="rows")

    with pytest.raises(op.InputError, match=r"the shape \(3,\) of b does not fit"):
        op.read_fit(saved)
