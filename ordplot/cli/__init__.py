"""The command line: arguments in, files out."""

from ordplot.cli.app import main

__all__ = ["main"]
