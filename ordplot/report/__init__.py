"""One self-contained HTML page about a fit."""

from ordplot.report.page import report

__all__ = ["report"]
