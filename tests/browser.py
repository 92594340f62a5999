"""A saved page, opened in a real browser."""

import os
import shutil
from contextlib import ExitStack, closing, contextmanager
from pathlib import Path

from tests.support import absent

PATIENCE_MS = 120_000  # a busy machine is slow to parse a large page
NAMES = ["chromium", "chromium-browser", "google-chrome", "chrome"]
FLAGS = [
    "--disable-quic",
    "--no-first-run",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
    "--enable-unsafe-swiftshader",  # WebGL in software, for machines with no graphics card
]


def chromium():
    """The browser that ORDPLOT_CHROMIUM names, or else the first one on PATH."""
    chosen = os.environ.get("ORDPLOT_CHROMIUM")
    return next(filter(None, map(shutil.which, [chosen] if chosen else NAMES)), None)


@contextmanager
def launched():
    """Yield a browser, for several pages to share."""
    executable = chromium()
    if executable is None:
        absent("no Chromium on PATH; install it or set ORDPLOT_CHROMIUM")
    try:
        from playwright.sync_api import sync_playwright
    except ImportError:
        absent("Playwright is not installed; install the test extra")
    with (
        sync_playwright() as playwright,
        closing(playwright.chromium.launch(executable_path=executable, args=FLAGS)) as browser,
    ):
        yield browser


@contextmanager
def opened(path, *, width=1280, height=800, tab=None):
    """Yield the Playwright page of an HTML file. Reusing a `tab` is much quicker than a launch.

    On leaving, fail if the page logged an error, threw, or asked for anything but itself.
    Such requests are stopped before they leave the browser.
    """
    address = Path(path).resolve().as_uri()
    faults = []

    def on_console(message):
        if message.type == "error":
            faults.append(f"console error: {message.text}")

    def on_request(route):
        url = route.request.url
        if url == address or url.startswith(("data:", "blob:")):
            route.continue_()
        else:
            faults.append(f"request for {url}")
            route.abort()

    def on_error(error):
        faults.append(f"page error: {error.stack or error}")

    with ExitStack() as stack:
        page = tab or stack.enter_context(launched()).new_page()
        page.set_default_timeout(PATIENCE_MS)
        page.set_viewport_size({"width": width, "height": height})
        stack.callback(page.goto, "about:blank")
        for event, listener in (("console", on_console), ("pageerror", on_error)):
            page.on(event, listener)
            stack.callback(page.remove_listener, event, listener)
        page.context.route("**/*", on_request)
        stack.callback(page.context.unroute, "**/*", on_request)
        try:
            page.goto(address)
            yield page
            page.evaluate("0")  # a round trip delivers the events that are still on their way
        except Exception as error:
            for fault in faults:  # often the real cause of a timeout
                error.add_note(fault)
            raise
    assert not faults, "\n".join(faults)
