"""A saved page, opened in a real browser."""

import os
import shutil
from contextlib import closing, contextmanager, nullcontext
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
def opened(path, *, width=1280, height=800, browser=None, **options):
    """Yield the Playwright page of an HTML file. `options` go to Playwright's ``new_page``.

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

    with (
        nullcontext(browser) if browser else launched() as running,
        closing(running.new_page(viewport={"width": width, "height": height}, **options)) as page,
    ):
        try:
            page.set_default_timeout(PATIENCE_MS)
            page.on("console", on_console)
            page.on("pageerror", lambda error: faults.append(f"page error: {error.stack or error}"))
            page.context.route("**/*", on_request)
            page.goto(address)
            yield page
            page.evaluate("0")  # a round trip delivers the events that are still on their way
        except Exception as error:
            for fault in faults:  # often the real cause of a timeout
                error.add_note(fault)
            raise
    assert not faults, "\n".join(faults)
