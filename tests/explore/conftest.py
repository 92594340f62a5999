from contextlib import contextmanager

import pytest

from tests.browser import launched, opened


@pytest.fixture(scope="module")
def tab():
    with launched() as browser:
        yield browser.new_page()


@pytest.fixture
def shown(tab, tmp_path):
    """Opens an Explorer, and waits until it is drawn."""

    @contextmanager
    def show(view, tab=tab, **size):
        with opened(view.save(tmp_path / "page.html"), tab=tab, **size) as page:
            page.wait_for_selector("body.ready")
            yield page

    return show
