"""This package sizes, lays out, captions and saves a figure."""
