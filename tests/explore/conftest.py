from contextlib import contextmanager

import pytest

from tests.browser import launched, opened


@pytest.fixture(scope="module")
def browser():
    with launched() as running:
        yield running


@pytest.fixture
def shown(browser, tmp_path):
    """Opens an Explorer, and waits until it is drawn."""

    @contextmanager
    def show(view, **options):
        with opened(view.save(tmp_path / "page.html"), browser=browser, **options) as page:
            page.wait_for_selector("body.ready")
            yield page

    return show
