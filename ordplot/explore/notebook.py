"""The view in a notebook: a frame that needs no kernel, and a widget that links it to one.

The widget is never displayed. A notebook that is opened again has lost its widgets, and would
show an error in place of the view.
"""

import sys
from html import escape
from importlib.util import find_spec
from typing import Any
from uuid import uuid4

from ordplot.explore.page import asset

# The height leaves room for JupyterLab's bars, so that all the panels are in sight together.
_STYLE = "width:100%;height:clamp(520px,100vh - 180px,860px);border:0"


def frame(title: str, page: str, token: str) -> str:
    """Wrap the page in an iframe, which keeps its script and style apart from the notebook's."""
    return (
        f'<iframe title="{escape(title)}" data-ordplot="{token}" style="{_STYLE}" '
        f'sandbox="allow-scripts allow-downloads" onload="{escape(asset("frame.js"))}" '
        f'srcdoc="{escape(page)}">Trust this notebook to see the linked view.</iframe>'
    )


def in_kernel() -> bool:
    """Say whether this process is a notebook's kernel."""
    ipython = sys.modules.get("IPython")
    return ipython is not None and hasattr(ipython.get_ipython(), "kernel")


def is_open(widget: Any) -> bool:
    """Say whether a widget exists, and was closed neither from Python nor by the browser."""
    if widget is None or widget.comm is None:
        return False
    return not getattr(widget.comm, "_closed", False)


def link(rows: list[int], closed: Any = None) -> Any:
    """Make a widget whose `rows` follow the frames that bear its `token`.

    Outside a kernel, or without anywidget, give None.

    It takes over the token of a `closed` widget, so that the frames already shown follow too.
    """
    if not in_kernel() or find_spec("anywidget") is None:
        return None
    import anywidget
    import traitlets

    class Link(anywidget.AnyWidget):
        _esm = asset("widget.js")
        token = traitlets.Unicode().tag(sync=True)
        rows = traitlets.List(traitlets.Int()).tag(sync=True)

    token = uuid4().hex if closed is None else closed.token
    return Link(token=token, rows=rows)
