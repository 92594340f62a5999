"""The widget that carries the selection between a notebook's kernel and the view."""

import pytest

import ordplot as op
from ordplot.explore import notebook
from tests.support import arrests

anywidget = pytest.importorskip("anywidget")
ipywidgets = pytest.importorskip("ipywidgets")

CLOSINGS = {"widget": lambda widget: widget.close(), "channel": lambda widget: widget.comm.close()}


@pytest.mark.parametrize("closing", CLOSINGS)
def test_a_view_whose_widget_was_closed_links_up_when_shown_again(closing, monkeypatch):
    monkeypatch.setattr(notebook, "in_kernel", lambda: True)
    widgets = []

    def note(widget):
        if isinstance(widget, anywidget.AnyWidget):  # and not its layout
            widgets.append(widget)

    monkeypatch.setattr(ipywidgets.Widget, "_widget_construction_callback", note)
    view = op.explore(arrests())
    view._repr_html_()
    view._repr_html_()
    (first,) = widgets
    first.rows = [1]  # as the browser sets it
    CLOSINGS[closing](first)

    page = view._repr_html_()
    _, second = widgets
    assert second.token == first.token and f'data-ordplot="{second.token}"' in page
    assert view.selection == ["Alaska"]
    second.rows = [0]
    assert view.selection == ["Alabama"]
