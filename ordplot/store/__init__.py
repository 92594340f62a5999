"""Saved fits: a zip of a JSON manifest and arrays, which is read without running any of it.

`fits` has the two public functions. To write a fit, `encoding` takes each value apart into the
name of its kind and simpler values, until only JSON and plain arrays are left, and `archive` zips
those. To read one, `decoding` calls the builder of each kind, and `type_checks` and `consistency`
check what it builds. The kinds are in `scalars`, `times`, `columns`, `arrow` and `frames`.
``docs/saved-fits.md`` describes the format.
"""

from ordplot.store.fits import read_fit, write_fit

__all__ = ["read_fit", "write_fit"]
