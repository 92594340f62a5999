"""One geom a file, named as users type it."""
