"""Set-up shared by the tests and by the examples in docstrings."""

import matplotlib
import pytest
from hypothesis import settings

import ordplot

matplotlib.use("Agg")
settings.register_profile("seeded", derandomize=True, max_examples=30, deadline=None, database=None)
settings.load_profile("seeded")


@pytest.fixture(autouse=True)
def _examples(doctest_namespace, tmp_path, monkeypatch):
    doctest_namespace["op"] = ordplot
    monkeypatch.chdir(tmp_path)
