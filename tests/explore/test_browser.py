"""The browser tests would notice what they promise to."""

import pytest

from tests.browser import opened


@pytest.mark.parametrize(
    ("body", "fault"),
    [
        ("<script>console.error('amiss')</script>", "console error: amiss"),
        ("<script>absent()</script>", "page error"),
        ("<img src='beside.png'>", "request for .*beside.png"),
    ],
)
def test_an_error_or_a_request_fails_the_page(tab, tmp_path, body, fault):
    (tmp_path / "page.html").write_text(body)
    with pytest.raises(AssertionError, match=fault), opened(tmp_path / "page.html", tab=tab):
        pass
