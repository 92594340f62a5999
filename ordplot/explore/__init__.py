"""The linked view: one page in which a selection in any panel lights up in all.

Python gathers the data, and the script in ``assets/`` draws it. `explorer` is the entry point.
It matches the fits' rows into one `roster`, gathers the `columns` that describe those rows, and
has `panels`, `geography` and `links` each write their piece of the page's JSON, its payload.
"""

from ordplot.explore.explorer import Explorer, explore

__all__ = ["Explorer", "explore"]
